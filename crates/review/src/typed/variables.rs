//! Which names are variables, and what each ranges over.

use super::statement::Statement;
use super::token::{Kind, Name, two_readings};
use super::tree::{Head, Tree};
use super::{Located, refuse, words};
use oneprice_kernel::{Definitions, Relation, Sort};
use std::collections::{BTreeMap, BTreeSet};

const MOST_VARIABLES: usize = 100;

/// A free name, where it first stands.
pub(super) struct Free<'a> {
    pub name: &'a Name,
    pub id: String,
    pub text: usize,
    pub at: usize,
}

/// The free names in the order in which they first stand.
pub(super) fn free(statement: &Statement) -> Vec<Free<'_>> {
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    for part in statement.parts() {
        part.tree.walk(&mut |tree, bound| {
            if let Head::Name(name) | Head::Apply(name) | Head::Declare(name, _) = &tree.head {
                let id = name.id();
                if !bound.contains(&id) && seen.insert(id.clone()) {
                    found.push(Free { name, id, text: part.text, at: tree.at });
                }
            }
        });
    }
    found
}

/// The names that make `term` an integer if they are integers.
fn whole_names<'a>(term: &'a Tree, names: &mut Vec<&'a Name>) {
    match &term.head {
        Head::Name(name) => names.push(name),
        Head::Product(divides) if divides.contains(&true) => {}
        Head::Add | Head::Neg | Head::Product(_) => {
            term.parts.iter().for_each(|part| whole_names(part, names))
        }
        Head::Power => whole_names(&term.parts[0], names),
        _ => {}
    }
}

/// What the use of a name says about it.
pub(super) struct Uses<'a> {
    pub definitions: &'a Definitions,
    pub sequences: BTreeSet<String>,
}

impl Uses<'_> {
    /// The free names in `tree` that stand where only an integer can, each with the reason.
    pub fn integers(&self, tree: &Tree) -> BTreeMap<String, &'static str> {
        let mut integers = BTreeMap::new();
        tree.walk(&mut |tree, bound| {
            let takes_integer = |place: usize| match &tree.head {
                Head::Call(name) => match self.definitions.get(name.as_str()) {
                    Some(own) => (own.parameters.get(place)?.sort == Sort::Int)
                        .then_some("it stands for one in a call"),
                    None => ((name == "factorial") || (name == "binom" && place == 1))
                        .then_some("it counts factors"),
                },
                Head::Ranged(_, true) if place < 2 => Some("it is an end of a range of integers"),
                Head::Table if place == 0 => Some("it is an index"),
                Head::Apply(name) if self.sequences.contains(&name.id()) => Some("it is an index"),
                _ => None,
            };
            for (place, part) in tree.parts.iter().enumerate() {
                let (Some(reason), mut names) = (takes_integer(place), Vec::new()) else { continue };
                whole_names(part, &mut names);
                // In `p_c` beside `p_k`, c may be a cost.
                names.retain(|name| name.is_counter() || !matches!(tree.head, Head::Apply(_)));
                integers.extend(
                    names.iter().map(|name| (name.id(), reason)).filter(|(id, _)| !bound.contains(id)),
                );
            }
        });
        integers
    }

    /// `id` as the claim language declares it. `trees` are all in which it is free.
    pub fn declaration<'a>(&self, id: &str, kind: Kind, trees: impl IntoIterator<Item = &'a Tree>) -> String {
        let has_two =
            |tree: &Tree| matches!(&tree.head, Head::Apply(name) if name.id() == id) && tree.parts.len() > 1;
        let is_binary = || trees.into_iter().any(|tree| tree.any(&has_two));
        match kind {
            Kind::Real => id.into(),
            Kind::Integer => format!("int {id}"),
            Kind::Sequence => format!("seq {id}{}", if is_binary() { "(i, j)" } else { "" }),
            Kind::Function => format!("fn {id}{}", if is_binary() { "(x, y)" } else { "" }),
        }
    }
}

/// The kinds that `conditions` declare for `id`.
pub(super) fn declared<'a>(id: &str, conditions: impl IntoIterator<Item = &'a Tree>) -> Vec<Option<Kind>> {
    let kind = |tree: &Tree| match &tree.head {
        Head::Declare(name, kind) if name.id() == id => Some(*kind),
        _ => None,
    };
    conditions.into_iter().filter_map(kind).collect()
}

/// The narrowest of the kinds that are declared, since an integer is a real number too.
pub(super) fn narrowest(kinds: &[Option<Kind>]) -> Option<Kind> {
    kinds.iter().flatten().copied().max_by_key(|kind| *kind as u8)
}

fn is_named(tree: &Tree, id: &str) -> bool {
    tree.name().is_some_and(|name| name.is(id))
}

fn has_variables(tree: &Tree) -> bool {
    tree.free().iter().any(|id| id != "e" && id != "pi")
}

/// Whether `tree` compares `id` itself with anything.
fn has_as_side(tree: &Tree, id: &str) -> bool {
    matches!(tree.head, Head::Compare(_)) && tree.parts.iter().any(|side| is_named(side, id))
}

/// Whether the hypotheses make a variable of `e` or `pi`: one is about it alone, or defines it, as `pi = p*q` does.
fn is_made_variable(statement: &Statement, Free { id, text, at, .. }: &Free) -> Located<bool> {
    let defines = |tree: &Tree| {
        matches!(&tree.head, Head::Compare(relations) if relations[0] == Relation::Equal)
            && is_named(&tree.parts[0], id)
            && tree.parts[1].name().is_none()
            && has_variables(&tree.parts[1])
    };
    if statement.is_constrained(id) || statement.premises().any(|tree| tree.any(&defines)) {
        return Ok(true);
    }
    // Nobody needs a hypothesis on variables to bound the number itself.
    let is_tied =
        statement.premises().any(|tree| tree.any(&|own| has_as_side(own, id) && has_variables(own)));
    let is_asked = |tree: &Tree| is_named(tree, id) || (has_as_side(tree, id) && !has_variables(tree));
    if is_tied && statement.shown.iter().any(|part| is_asked(&part.tree)) {
        return refuse(
            *text,
            *at,
            format!(
                "`{id}` could be the number or a variable: drop the hypothesis on it, or add --given \"{id} real\""
            ),
        );
    }
    Ok(false)
}

/// A name such as `x2` as the power that it may be, since a power that is copied from a page loses its height.
pub(super) fn flattened(id: &str) -> Option<(&str, &str)> {
    let base = id.strip_suffix(|c| matches!(c, '2'..='9'))?;
    (base.chars().count() == 1 || words::is_greek(base)).then(|| id.split_at(base.len()))
}

/// Whether `e` is a variable, and not Euler's number.
fn is_e_variable(statement: &Statement, free: &[Free], e: &Free) -> Located<bool> {
    let has = |id: &str| free.iter().any(|own| own.id == id);
    let anywhere = |test: &dyn Fn(&Tree) -> bool| statement.parts().any(|part| part.tree.any(&test));
    let is_exponential = anywhere(&|tree| {
        tree.head == Head::Power
            && tree.parts[0].name().is_some_and(|name| name.is("e"))
            && tree.parts[1].whole().is_none()
    });
    if is_made_variable(statement, e)? {
        return Ok(true);
    }
    if is_exponential || !(has("d") || has("f")) {
        return Ok(false);
    }
    let is_analytic =
        anywhere(&|tree| matches!(&tree.head, Head::Call(name) if name == "ln" || name == "exp"));
    if is_analytic || !(has("d") && (has("f") || (has("b") && has("c")))) {
        return refuse(
            e.text,
            e.at,
            "`e` could be Euler's number or a variable: write `exp(1)`, or add --given \"e real\"",
        );
    }
    Ok(true)
}

/// Whether `id` is in an exponent or is rounded, where a claim for whole numbers often fails between them.
fn may_count(tree: &Tree, id: &str) -> bool {
    tree.any(&|own| {
        let is_rounded = matches!(&own.head, Head::Call(name) if name == "floor" || name == "ceil");
        let part = own.parts.last().filter(|_| is_rounded || own.head == Head::Power);
        part.is_some_and(|part| part.free().contains(id))
    })
}

/// The variables as the claim language declares them, in the order in which they first stand.
pub(super) fn declarations(
    statement: &Statement,
    uses: &Uses,
    readings: &mut Vec<String>,
) -> Located<Vec<String>> {
    let (free, mut declarations) = (free(statement), Vec::new());
    let integers: BTreeMap<_, _> = statement.parts().flat_map(|part| uses.integers(&part.tree)).collect();
    for own @ Free { id, text, at, .. } in &free {
        let is_sequence = uses.sequences.contains(id);
        if id == "e" && !is_sequence {
            if !is_e_variable(statement, &free, own)? {
                readings.push(
                    "e is read as Euler's number; to make it a variable, add --given \"e real\"".into(),
                );
                continue;
            }
            readings.push("e is read as a variable; for Euler's number, write exp(1)".into());
        } else if id == "pi" && !is_sequence {
            if !is_made_variable(statement, own)? {
                let is_side = |tree: &Tree| has_as_side(tree, id) && has_variables(tree);
                if statement.parts().any(|part| part.tree.any(&is_side))
                    || free.iter().any(|other| other.name.stem == "pi" && other.id != "pi")
                {
                    readings.push(
                        "pi is read as 3.14159...; to make it a variable, add --given \"pi real\"".into(),
                    );
                }
                continue;
            }
            readings.push("pi is read as a variable, since a hypothesis is about it".into());
        }
        if let Some((base, power)) = flattened(id)
            && free.iter().all(|other| other.id != format!("{base}1"))
        {
            readings
                .push(format!("{id} is read as a variable of its own; for a power, write {base}^{power}"));
        }
        if declarations.len() == MOST_VARIABLES {
            return refuse(*text, *at, format!("over the limit of {MOST_VARIABLES} on variables"));
        }
        let kinds = declared(id, statement.given.iter().map(|part| &part.tree));
        let kind = match (narrowest(&kinds), integers.get(id)) {
            (Some(Kind::Real), Some(reason)) => {
                return refuse(
                    *text,
                    *at,
                    format!("`{id}` is declared real, but must be an integer, since {reason}"),
                );
            }
            (Some(kind), _) => kind,
            (None, _) if is_sequence => {
                readings.push(format!("{id} is read as a sequence, since its subscript is an index"));
                Kind::Sequence
            }
            (None, Some(reason)) => {
                readings.push(format!("{id} is read as an integer, since {reason}"));
                Kind::Integer
            }
            (None, None) if kinds.contains(&None) => {
                return refuse(
                    *text,
                    *at,
                    two_readings(&format!("{id} in {{a..b}}"), &format!("{id} in [a, b]")),
                );
            }
            (None, None) => {
                if own.name.is_counter()
                    && id != "t"
                    && statement.parts().any(|part| may_count(&part.tree, id))
                {
                    readings.push(format!(
                        "{id} is read as a real number; for whole numbers, add --given \"{id} integer\""
                    ));
                }
                Kind::Real
            }
        };
        declarations.push(uses.declaration(id, kind, statement.parts().map(|part| &part.tree)));
    }
    Ok(declarations)
}
