//! Refuses names that could be taken for each other, for a product, or for more than one value.

use super::parser::Findings;
use super::statement::{Part, Statement};
use super::token::Name;
use super::tree::{Head, Tree};
use super::variables::{self, Free};
use super::words::{self, lists};
use super::{Located, refuse};
use oneprice_kernel::Relation;
use std::collections::{BTreeMap, BTreeSet};

/// Commands, each with a letter that is the other form of the one that it prints.
const OTHER_FORMS: &str =
    "\\varepsilonϵ \\varphiϕ \\thetaϑ \\varthetaθ \\rhoϱ \\varrhoρ \\sigmaς \\varsigmaσ";

/// What two names share if a writer could have meant them as one.
fn likeness(name: &Name) -> String {
    let accents = name
        .accents
        .iter()
        .map(|own| if *own == "overline" { "bar" } else { own.trim_start_matches("wide") });
    let stem = words::greek(&name.stem).unwrap_or(&name.stem).into();
    Name { stem, accents: accents.collect(), ..name.clone() }.underscored()
}

fn are_one(first: &Name, second: &Name) -> bool {
    let alphabet = |name: &Name| (name.written.starts_with('\\'), name.written.is_ascii());
    let is_other_form = |a: &Name, b: &Name| lists(OTHER_FORMS, &format!("{}{}", a.written, b.written));
    let has_one_form = first.written == second.written
        || (alphabet(first) != alphabet(second)
            && !is_other_form(first, second)
            && !is_other_form(second, first));
    let marks = |name: &Name| (name.stem.clone(), name.accents.clone(), name.label.clone(), name.is_starred);
    has_one_form && marks(first) == marks(second) && first.lowered == second.lowered
}

/// A name as LaTeX would have it.
fn shown(name: &Name) -> String {
    let accented =
        name.accents.iter().fold(name.written.clone(), |inner, accent| format!("\\{accent}{{{inner}}}"));
    let subscript = name.label.as_ref().map_or(String::new(), |label| format!("_{{{label}}}"));
    format!("{accented}{subscript}{}", if name.is_starred { "^*" } else { "" })
}

fn twins(statement: &Statement) -> Located<()> {
    let mut seen: BTreeMap<String, Vec<&Name>> = BTreeMap::new();
    for Part { text, tree } in statement.parts() {
        let mut names = Vec::new();
        tree.walk(&mut |part, _| match &part.head {
            Head::Name(name) | Head::Apply(name) | Head::Declare(name, _) | Head::Lambda(name) => {
                names.push((name, part.at))
            }
            Head::Quantified(own) => names.extend(own.names.iter().map(|name| (name, part.at))),
            _ => {}
        });
        for (name, at) in names {
            let alike = seen.entry(likeness(name)).or_default();
            if let Some(other) = alike.iter().find(|other| !are_one(other, name)) {
                let (first, second) = (shown(other), shown(name));
                return refuse(
                    *text,
                    at,
                    format!(
                        "`{first}` and `{second}` could be one name or two: write `{first}` for both, or rename one"
                    ),
                );
            }
            if alike.iter().all(|other| other.written != name.written) {
                alike.push(name);
            }
        }
    }
    Ok(())
}

/// `name` as a product of `factors`, the longest first.
fn factored(name: &str, factors: &[&str]) -> Option<String> {
    let (mut rest, mut found) = (name, Vec::new());
    while !rest.is_empty() {
        let fitting = factors.iter().filter(|factor| **factor != name && rest.starts_with(**factor));
        let factor = fitting.max_by_key(|factor| factor.len())?;
        rest = &rest[factor.len()..];
        found.push(*factor);
    }
    Some(found.join("*"))
}

/// `name` as a function on a number or a variable, with any factors before it: `ln2`, `xlogx`.
fn applied(name: &str, factors: &[&str]) -> Option<String> {
    let is_term =
        |part: &str| factors.contains(&part) || factored(part, factors).is_some() || lists("x y z n", part);
    ["sqrt", "ln", "log", "exp", "abs", "sin", "cos", "tan"].iter().find_map(|function| {
        let (before, after) =
            name.split_once(function).filter(|(_, after)| !after.is_empty() && name != "cost")?;
        let is_argument = is_term(after) || after.bytes().all(|c| c.is_ascii_digit()) || *function == "sqrt";
        let factor = if before.is_empty() { String::new() } else { format!("{before}*") };
        (is_argument && is_term(before)).then(|| format!("{factor}{function}({after})"))
    })
}

/// What else the variable `own` may be short for.
fn other_reading(own: &Free, free: &[Free], statement: &Statement) -> Option<String> {
    let (id, stem) = (own.id.as_str(), own.name.stem.as_str());
    if words::is_greek(stem) && own.name.label.as_ref().is_none_or(|label| !label.contains('_')) {
        return None;
    }
    let is_base =
        |tree: &Tree| tree.head == Head::Power && tree.parts[0].name().is_some_and(|name| name.id() == id);
    let is_raised = statement.parts().any(|part| part.tree.any(&is_base));
    let mut factors: Vec<_> = free.iter().map(|other| other.id.as_str()).chain(["pi", "π"]).collect();
    factors.extend(is_raised.then_some("e"));
    if let Some(meant) = factored(id, &factors).or_else(|| applied(id, &factors)) {
        return Some(meant);
    }
    // The rest is no more than likely, so a hypothesis about the name alone settles it.
    let letters: Vec<String> = stem.chars().map(String::from).collect();
    let is_known = |letter: &String| free.iter().any(|other| other.name.stem == *letter);
    let is_short = |name: &Name| {
        name.stem.bytes().all(|c| c.is_ascii_lowercase())
            && name.is_word()
            && !name.is_upright
            && !lists(words::ABBREVIATIONS, &name.stem)
    };
    let shares_a_letter = |other: &Free| {
        other.name.stem != stem
            && other.name.stem.len() == 2
            && is_short(other.name)
            && letters.iter().any(|letter| other.name.stem.contains(letter))
    };
    let is_likely = match letters.len() {
        2 if is_short(own.name) => {
            is_raised || letters.iter().any(is_known) || free.iter().any(shares_a_letter)
        }
        3 if is_short(own.name) => {
            letters.iter().filter(|letter| is_known(letter)).count() >= if is_raised { 1 } else { 2 }
        }
        2 | 3 => {
            let is_greek = |letter: &String| words::greek(letter).is_some();
            letters.iter().any(is_greek) && !stem.starts_with('Δ') && stem.chars().all(char::is_alphabetic)
        }
        _ => false,
    };
    (is_likely && !statement.is_constrained(id))
        .then(|| format!("{}{}", letters.join("*"), &id[stem.len()..]))
}

/// Whether each entry of a sequence is the one at the free variable `index`, so that no other entry matters.
fn is_only_index(statement: &Statement, index: &String) -> bool {
    let mut is_only = true;
    for part in statement.parts() {
        part.tree.walk(&mut |tree, bound| {
            let is_index =
                |own: &Tree| own.name().is_some_and(|name| name.id() == *index) && !bound.contains(index);
            is_only &= !matches!(tree.head, Head::Apply(_)) || tree.parts.iter().all(is_index);
        });
    }
    is_only
}

/// A hypothesis such as `a_k > 0` is meant for every k, though it reads as one about a single value.
fn open_indices(statement: &Statement, findings: &[Findings], free: &[Free]) -> Located<()> {
    let claimed: BTreeSet<_> = statement.shown.iter().flat_map(|part| part.tree.free()).collect();
    for Part { text, tree } in &statement.given {
        let mut open = None;
        tree.walk(&mut |part, bound| {
            if let Head::Apply(name) = &part.head
                && findings[*text].entries.contains(&part.at)
            {
                let index = part.parts.iter().flat_map(Tree::free).find(|id| !bound.contains(id));
                open = open.take().or(index.map(|index| (part.at, name.id(), index)));
            }
        });
        if let Some((at, name, index)) = open
            && !(claimed.contains(&index) && is_only_index(statement, &index))
        {
            return refuse(
                *text,
                at,
                format!(
                    "this could be about every {index} or about one: add `for all {index}` to this hypothesis, or write `{name}({index})`"
                ),
            );
        }
    }
    for own in free.iter().filter(|own| !claimed.contains(&own.id)) {
        let is_sibling = |other: &&Free| {
            claimed.contains(&other.id) && other.name.stem == own.name.stem && other.name.label.is_some()
        };
        if let Some(index) = own.name.label.as_ref().filter(|label| lists("i j k n", label))
            && let Some(sibling) = free.iter().find(is_sibling)
        {
            let message = format!(
                "`{}` could be a variable of its own or stand for `{}` too: add `for all {index}` to it in a --given, or rename it",
                own.id, sibling.id
            );
            return refuse(own.text, own.at, message);
        }
    }
    Ok(())
}

/// `a_n` beside `a_2` or `a_{2n}`, where n is a variable, is meant as one sequence, though it reads as two names.
fn unrelated_entries(free: &[Free]) -> Located<()> {
    let counters = Vec::from_iter(free.iter().filter(|own| own.name.is_counter()).map(|own| &own.id));
    let is_entry = |own: &&Free| {
        let runs = own.name.label.iter().flat_map(|label| label.split(|c: char| !c.is_alphabetic()));
        runs.into_iter().any(|run| counters.iter().any(|counter| *counter == run))
    };
    for own in free.iter().filter(is_entry) {
        let stem = own.name.without_subscript().id();
        let is_sibling = |other: &&Free| {
            other.id != own.id && other.name.label.is_some() && other.name.without_subscript().id() == stem
        };
        if let Some(sibling) = free.iter().find(is_sibling) {
            let message = format!(
                "`{}` and `{}` could be two variables or terms of one sequence: add --given \"{stem} sequence\", or rename one",
                own.id, sibling.id
            );
            return refuse(own.text, own.at, message);
        }
    }
    Ok(())
}

/// The index of `\sum` and the like must not also stand outside it, where it would be another variable.
fn escaped_indices(statement: &Statement, findings: &[Findings]) -> Located<()> {
    for Part { text, tree } in statement.parts() {
        let mut escaped = None;
        tree.walk(&mut |part, bound| {
            let is_escaped = |id: &String| findings[*text].unbracketed.contains(id) && !bound.contains(id);
            escaped = escaped.take().or(part.name().map(Name::id).filter(is_escaped).map(|id| (id, part.at)));
        });
        if let Some((id, at)) = escaped {
            return refuse(
                *text,
                at,
                format!(
                    "this `{id}` could be inside the operator that binds {id}, or another variable: put brackets around all that the operator covers, or rename it"
                ),
            );
        }
    }
    Ok(())
}

/// `d/dx` is unclear if d is a variable, or if an equation makes another variable depend on x.
fn derivatives(statement: &Statement, findings: &[Findings], free: &[Free]) -> Located<()> {
    for (text, found) in findings.iter().enumerate() {
        for (at, x, names) in &found.derivatives {
            if free.iter().any(|own| own.id == "d") {
                return refuse(
                    text,
                    *at,
                    format!(
                        "d is a variable here, so this could be `derivative({x} -> ..., {x})` or `d/(d*{x})`: write the one that you mean"
                    ),
                );
            }
            let equations =
                statement.given.iter().filter(|part| part.tree.head == Head::Compare(vec![Relation::Equal]));
            let mut tied = equations.map(|part| part.tree.free()).filter(|own| own.contains(x)).flatten();
            if let Some(y) = tied.find(|y| {
                y != x && names.contains(y) && free.iter().any(|own| own.id == *y) && y != "e" && y != "pi"
            }) {
                return refuse(
                    text,
                    *at,
                    format!(
                        "`{y}` could be held fixed or vary with {x}: write `∂/∂{x}`, or write out {y}'s formula"
                    ),
                );
            }
        }
    }
    Ok(())
}

pub(super) fn check(statement: &Statement, findings: &[Findings]) -> Located<()> {
    let free = variables::free(statement);
    twins(statement)?;
    escaped_indices(statement, findings)?;
    open_indices(statement, findings, &free)?;
    unrelated_entries(&free)?;
    derivatives(statement, findings, &free)?;
    for own in &free {
        if let Some(meant) = other_reading(own, &free, statement) {
            return refuse(
                own.text,
                own.at,
                format!("`{}` could be one variable, or {meant}: write that, or rename it", own.id),
            );
        }
    }
    Ok(())
}
