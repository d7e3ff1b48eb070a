//! What a paper writes with ∞, in the claim language, where every term is a real number.

use super::tree::{Head, Tree};
use oneprice_kernel::Relation::{self, Equal, Greater, Less};

fn is_limit(tree: &Tree) -> bool {
    matches!(&tree.head, Head::Call(name) if name == "limit")
        && matches!(&tree.parts[..], [Tree { head: Head::Lambda(_), .. }])
}

/// An infinite sum or product as the limit of the finite ones.
fn as_limit(tree: &Tree) -> Option<Tree> {
    if !matches!(tree.head, Head::Ranged("sum" | "product", _)) || tree.parts[1].head != Head::Infinity {
        return is_limit(tree).then(|| tree.clone());
    }
    let (mut finite, last) = (tree.clone(), tree.unused_name(&["n", "m", "N"]));
    finite.parts[1] = Tree::variable(tree.at, &last);
    Some(Tree::call(tree.at, "limit", [finite.lambda(&last)]))
}

/// Whether it has a value only if it converges, or is bounded.
fn may_be_infinite(tree: &Tree) -> bool {
    matches!(tree.head, Head::Ranged("sup" | "inf", _) | Head::Supremum(_)) || as_limit(tree).is_some()
}

/// `t < ∞`, `t > -∞`, `t = ∞` or `t = -∞`, with how it was read.
fn compared(tree: &Tree) -> Option<(Tree, &'static str)> {
    let (Head::Compare(relations), [term, end], at) = (&tree.head, &tree.parts[..], tree.at) else {
        return None;
    };
    (end.is_infinite() && may_be_infinite(term)).then_some(())?;
    match (relations[0], end.head == Head::Infinity) {
        // A supremum is never -∞, nor an infimum ∞, so neither comparison asks whether it is bounded.
        (Greater, false) if matches!(term.head, Head::Ranged("sup", _)) => None,
        (Less, true) if matches!(term.head, Head::Ranged("inf", _)) => None,
        (Less, true) | (Greater, false) => {
            let above = Tree::new(at, Head::Add, [term.clone(), Tree::number(at, 1)]);
            Some((
                term.clone().compared(Less, above),
                "a comparison of t with ∞ is read as saying that t is finite, on both sides: t < t + 1",
            ))
        }
        (Equal, is_rising) => {
            let mut limit = as_limit(term)?;
            let own = limit.parts[0].parts.remove(0);
            // This is bounded, so it has a limit even where t tends to the other infinity.
            let power = Tree::call(at, "exp", [if is_rising { own } else { own.negative() }]);
            let below = Tree::new(at, Head::Add, [Tree::number(at, 1), power]);
            limit.parts[0].parts.push(Tree::number(at, 1).over(below));
            let reading = if is_rising {
                "t tends to ∞ just if 1/(1 + exp(t)) tends to 0"
            } else {
                "t tends to -∞ just if 1/(1 + exp(-t)) tends to 0"
            };
            Some((limit.compared(Equal, Tree::number(at, 0)), reading))
        }
        _ => None,
    }
}

/// A chain with an infinite end, such as `0 < t < ∞` or `∞ > t`, as links that each have it on the right.
fn links(tree: &Tree) -> Option<Tree> {
    let Head::Compare(relations) = &tree.head else { return None };
    let (first, last) = (tree.parts.first()?, tree.parts.last()?);
    (first.is_infinite() || last.is_infinite()).then_some(())?;
    let link = |(sides, relation): (&[Tree], &Relation)| match (sides[0].is_infinite(), *relation) {
        (true, Less) => sides[1].clone().compared(Greater, sides[0].clone()),
        (true, Greater) => sides[1].clone().compared(Less, sides[0].clone()),
        (true, Equal) => sides[1].clone().compared(Equal, sides[0].clone()),
        _ => sides[0].clone().compared(*relation, sides[1].clone()),
    };
    Some(Tree::joined(tree.at, Head::And, tree.parts.windows(2).zip(relations).map(link).collect()))
}

/// Rewrites the infinite products in `tree`, and in a conclusion the comparisons with ∞ too. A hypothesis must have a
/// value, so it cannot suppose that a term has one.
pub(super) fn rewrite(tree: &mut Tree, is_conclusion: bool, readings: &mut Vec<String>) {
    if let Some(links) = links(tree).filter(|_| is_conclusion) {
        *tree = links;
    }
    if let Some((plain, reading)) = is_conclusion.then(|| compared(tree)).flatten() {
        readings.push(reading.into());
        *tree = plain;
    } else if matches!(tree.head, Head::Ranged("product", _))
        && let Some(limit) = as_limit(tree)
    {
        *tree = limit;
    }
    let count = tree.parts.len();
    for (place, part) in tree.parts.iter_mut().enumerate() {
        let is_concluded = match tree.head {
            Head::And | Head::List => true,
            Head::Implies | Head::Quantified(_) => place + 1 == count,
            _ => false,
        };
        rewrite(part, is_conclusion && is_concluded, readings);
    }
}
