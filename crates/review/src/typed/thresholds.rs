//! The ends of a sum that are given by comparisons, as in `\sum_{k > x}`, which need not be integers themselves.

use super::statement::{Part, Statement};
use super::token::{Kind, Name, Read, refusal};
use super::tree::{Head, Threshold, Tree};
use super::variables::{Uses, declared, narrowest};
use super::{Located, Refusal, words};
use std::collections::BTreeMap;

/// What is declared of each name, or follows from its use. A name that nothing settles is absent.
type Kinds = BTreeMap<String, Kind>;

/// A letter that counts by custom, wherever it stands.
fn is_count(name: &Name) -> bool {
    words::lists("i j k l m n ell C K M N", &name.stem)
}

/// Whether the claim language takes `end` for an integer. A name that could be either is refused, and
/// one that is taken for an integer because it counts is added to `counts`.
fn is_whole(end: &Tree, kinds: &Kinds, counts: &mut Vec<Name>) -> Read<bool> {
    if let Head::Name(name) = &end.head {
        let id = name.id();
        return match kinds.get(&id) {
            Some(kind) => Ok(*kind == Kind::Integer),
            None if name.is("e") || name.is("pi") => Ok(false),
            // These two are numbers of servers.
            None if is_count(name) || words::lists("c s", &name.stem) => {
                counts.push(name.clone());
                Ok(true)
            }
            None => refusal(
                end.at,
                format!(
                    "`{id}` could be an integer or a real: add --given \"{id} integer\" or --given \"{id} real\""
                ),
            ),
        };
    }
    let is_plain = match &end.head {
        Head::Number(_) => return Ok(end.whole().is_some()),
        Head::Call(function) if words::lists("floor ceil", function) => return Ok(true),
        Head::Add | Head::Neg => true,
        Head::Product(divides) => !divides.contains(&true),
        Head::Power => end.parts[1].whole().is_some(),
        Head::Call(_) => false,
        _ => return Ok(false),
    };
    end.parts.iter().try_fold(is_plain, |all, part| Ok(is_whole(part, kinds, counts)? && all))
}

/// The first integer that passes the threshold `end`, or the last.
fn nearest_integer(
    mut end: Tree,
    own: Threshold,
    kinds: &Kinds,
    rounded_counts: &mut Vec<Name>,
) -> Read<Tree> {
    let mut counts = Vec::new();
    if !is_whole(&end, kinds, &mut counts)? {
        // Once it is rounded, the end no longer shows that these are integers.
        rounded_counts.extend(counts);
        end = Tree::call(end.at, if own.is_low == own.is_strict { "floor" } else { "ceil" }, [end]);
    }
    Ok(if own.is_strict { end.next_integer(own.is_low) } else { end })
}

fn settle_in(tree: &mut Tree, kinds: &Kinds, counts: &mut Vec<Name>) -> Read<()> {
    let inner = under_binder(tree, kinds);
    let is_quantifier = matches!(tree.head, Head::Quantified(_));
    for part in &mut tree.parts {
        let is_in_scope = is_quantifier || matches!(part.head, Head::Lambda(_));
        settle_in(part, inner.as_ref().filter(|_| is_in_scope).unwrap_or(kinds), counts)?;
    }
    if let Head::Threshold(own) = tree.head {
        *tree = nearest_integer(tree.parts.remove(0), own, kinds, counts)?;
    }
    Ok(())
}

/// `kinds` with those of the variables that `tree` binds, if it binds any. One that does not count is real by default.
fn under_binder(tree: &Tree, kinds: &Kinds) -> Option<Kinds> {
    let lambda = tree
        .parts
        .iter()
        .find_map(|part| if let Head::Lambda(name) = &part.head { Some(name) } else { None });
    let bound = match (&tree.head, lambda) {
        (Head::Quantified(own), _) => {
            let conditions = tree.parts[0].clone().conditions();
            Vec::from_iter(own.names.iter().map(|name| (name, narrowest(&declared(&name.id(), &conditions)))))
        }
        (Head::Ranged(_, true) | Head::Limit | Head::Supremum(true), Some(name)) => {
            vec![(name, Some(Kind::Integer))]
        }
        (Head::Call(function), Some(name)) if function == "limit" => vec![(name, Some(Kind::Integer))],
        (Head::Extreme(own), Some(name)) => vec![(name, own.kind)],
        (_, name) => vec![(name?, None)],
    };
    let mut inner = kinds.clone();
    for (name, kind) in bound {
        let kind = kind.or(kinds.get(&name.id()).copied()).or((!is_count(name)).then_some(Kind::Real));
        inner.extend(kind.map(|kind| (name.id(), kind)));
    }
    Some(inner)
}

/// Turns each threshold into the integer at which its sum or product starts or ends.
pub(super) fn settle(statement: &mut Statement, uses: &Uses, readings: &mut Vec<String>) -> Located<()> {
    let mut kinds = Kinds::new();
    for part in statement.parts() {
        part.tree.walk(&mut |tree, bound| match &tree.head {
            Head::Declare(name, _) if bound.contains(&name.id()) => {}
            Head::Declare(name, Some(Kind::Integer)) => drop(kinds.insert(name.id(), Kind::Integer)),
            Head::Declare(name, Some(Kind::Real)) => drop(kinds.entry(name.id()).or_insert(Kind::Real)),
            _ => {}
        });
        kinds.extend(uses.integers(&part.tree).into_keys().map(|id| (id, Kind::Integer)));
    }
    let mut counts = Vec::new();
    statement.parts_mut().try_for_each(|part| {
        settle_in(&mut part.tree, &kinds, &mut counts).map_err(|error| Refusal { text: part.text, error })
    })?;
    for name in counts {
        readings.push(format!("{} is read as an integer, since it counts the terms of a sum", name.id()));
        let tree = Tree::new(0, Head::Declare(name, Some(Kind::Integer)), []);
        statement.given.push(Part { text: 0, tree });
    }
    Ok(())
}
