//! The ends of a sum that are given by comparisons, as in `\sum_{k > x}`, which need not be integers themselves.

use super::statement::Statement;
use super::token::{Kind, Name, Read, refusal};
use super::tree::{Head, Threshold, Tree};
use super::variables::Uses;
use super::{Located, Refusal, words};
use std::collections::BTreeMap;

/// What is declared of each name, or follows from its use. A name that nothing settles is absent.
type Kinds = BTreeMap<String, Kind>;

/// A letter that is as often a real threshold as a count.
fn is_measure(name: &Name) -> bool {
    words::lists("x y z", &name.stem) || words::is_greek(&name.stem)
}

/// Whether `end` is read as an integer. Names that nothing settles become integers, unless that could mislead.
fn is_whole(end: &Tree, kinds: &Kinds) -> Read<bool> {
    let all = |parts: &[Tree]| parts.iter().try_fold(true, |all, part| Ok(is_whole(part, kinds)? && all));
    match &end.head {
        Head::Number(_) => Ok(end.whole().is_some()),
        Head::Euler => Ok(false),
        Head::Name(name) if (name.is("e") || name.is("pi")) && !kinds.contains_key(&name.id()) => Ok(false),
        Head::Name(name) => match (kinds.get(&name.id()), name.id()) {
            (None, id) if is_measure(name) => refusal(
                end.at,
                format!(
                    "`{id}` could be an integer or a real: add --given \"{id} integer\" or --given \"{id} real\""
                ),
            ),
            (kind, _) => Ok(kind != Some(&Kind::Real)),
        },
        Head::Product(divides) if divides.contains(&true) => Ok(false),
        Head::Add | Head::Neg | Head::Product(_) => all(&end.parts),
        Head::Power => all(&end.parts[..1]),
        Head::Call(function) => Ok(!words::lists("sqrt ln exp", function)),
        _ => Ok(true),
    }
}

/// The first integer that passes the threshold `end`, or the last.
fn nearest_integer(end: Tree, Threshold { is_low, is_strict }: Threshold, kinds: &Kinds) -> Read<Tree> {
    let rounding = if is_low == is_strict { "floor" } else { "ceil" };
    let whole = if is_whole(&end, kinds)? { end } else { Tree::call(end.at, rounding, [end]) };
    Ok(if is_strict { whole.next_integer(is_low) } else { whole })
}

fn settle_in(tree: &mut Tree, kinds: &Kinds) -> Read<()> {
    let bound = match (&tree.head, tree.parts.last().map(|last| &last.head)) {
        (Head::Ranged(_, true) | Head::Limit, Some(Head::Lambda(name))) => Some(name.id()),
        _ => None,
    };
    let inner = bound.map(|id| Kinds::from_iter(kinds.clone().into_iter().chain([(id, Kind::Integer)])));
    for part in &mut tree.parts {
        let is_body = matches!(part.head, Head::Lambda(_));
        settle_in(part, inner.as_ref().filter(|_| is_body).unwrap_or(kinds))?;
    }
    if let Head::Threshold(own) = tree.head {
        *tree = nearest_integer(tree.parts.remove(0), own, kinds)?;
    }
    Ok(())
}

/// Turns each threshold into the integer at which its sum or product starts or ends.
pub(super) fn settle(statement: &mut Statement, uses: &Uses) -> Located<()> {
    let mut kinds = Kinds::new();
    for part in statement.parts() {
        part.tree.walk(&mut |tree, _| match &tree.head {
            Head::Declare(name, Some(Kind::Integer)) => drop(kinds.insert(name.id(), Kind::Integer)),
            Head::Declare(name, Some(Kind::Real)) => drop(kinds.entry(name.id()).or_insert(Kind::Real)),
            _ => {}
        });
        kinds.extend(uses.integers(&part.tree).into_keys().map(|id| (id, Kind::Integer)));
    }
    statement.parts_mut().try_for_each(|part| {
        settle_in(&mut part.tree, &kinds).map_err(|error| Refusal { text: part.text, error })
    })
}
