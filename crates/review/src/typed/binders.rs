//! Whether a bound variable runs over the integers or the reals, where its range does not say.
//!
//! As a free variable does, it runs over the integers if it is declared so or stands where only an integer can.
//! Otherwise a letter that counts by custom is refused: unlike a counterexample, no answer would show the misreading.

use super::statement::Statement;
use super::token::{Kind, Name, Read, refusal, two_readings};
use super::tree::{Extreme, Head, Quantifier, Tree};
use super::variables::{Uses, declared, narrowest};
use super::{Located, Refusal, words};
use oneprice_kernel::Relation::{AtMost, Less};
use std::collections::{BTreeMap, BTreeSet};

/// A letter that counts by custom. Time may be continuous.
fn is_index(name: &Name) -> bool {
    name.is_counter() && name.stem != "t"
}

/// An index, or a capacity. After `exists`, C and K are mostly real constants.
fn is_count(name: &Name) -> bool {
    is_index(name) || words::lists("C K", &name.stem)
}

struct Binders<'a> {
    uses: &'a Uses<'a>,
    /// What the hypotheses declare, and the free variables that must be integers.
    kinds: BTreeMap<String, Kind>,
    /// The names that a hypothesis bounds, and that stand free beside no other.
    idle: BTreeSet<String>,
    readings: &'a mut Vec<String>,
}

impl Binders<'_> {
    /// The kind of `name`, if its use in `scope` or the rest of the input settles it.
    fn kind(&mut self, name: &Name, scope: &[Tree]) -> Option<Kind> {
        let id = name.id();
        let reason = scope.iter().find_map(|part| self.uses.integers(part).get(&id).copied());
        let kind = reason.map(|_| Kind::Integer).or(self.kinds.get(&id).copied())?;
        if kind == Kind::Integer {
            let reason = reason.unwrap_or("it is an integer elsewhere");
            self.readings.push(format!("{id} runs over the integers, since {reason}"));
        }
        Some(kind)
    }

    fn note_real(&mut self, name: &Name) {
        self.readings.push(format!("{0} runs over the reals; for the integers, write `int {0}`", name.id()));
    }

    /// A hypothesis on a name that is only ever bound was meant for its range, which it does not reach.
    fn check_idle(&self, at: usize, name: &Name) -> Read<()> {
        let id = name.id();
        if !self.idle.contains(&id) {
            return Ok(());
        }
        refusal(
            at,
            format!(
                "the hypothesis on `{id}` does not reach the {id} that is bound here: put it in the range, or rename one"
            ),
        )
    }

    fn quantifier(&mut self, at: usize, own: &Quantifier, parts: &mut [Tree]) -> Read<()> {
        for name in &own.names {
            let (id, conditions) = (name.id(), parts[0].clone().conditions());
            if !conditions.iter().any(|own| matches!(own.head, Head::Compare(_)) && own.mentions(name)) {
                self.check_idle(at, name)?;
            }
            let is_used_whole = parts.iter().any(|part| self.uses.integers(part).contains_key(&id));
            let kinds = declared(&id, &conditions);
            if is_used_whole || narrowest(&kinds).is_some() {
                continue;
            }
            match self.kind(name, &[]) {
                Some(kind) => parts[0].parts.push(Tree::new(at, Head::Declare(name.clone(), Some(kind)), [])),
                None if !is_index(name) => {}
                None if own.is_formal => self.note_real(name),
                None if kinds.is_empty() => {
                    return refusal(
                        at,
                        format!("`{id}` could be an integer or a real: write `{id} in Z` or `{id} in R`"),
                    );
                }
                None => {}
            }
        }
        Ok(())
    }

    fn limit(&mut self, at: usize, name: &Name, scope: &[Tree]) -> Read<()> {
        let id = name.id();
        match self.kind(name, scope) {
            Some(Kind::Integer) => {}
            None if is_index(name) => {}
            None if is_count(name) => self.readings.push(format!("{id} runs over the integers")),
            _ => {
                return refusal(
                    at,
                    format!(
                        "a limit over the reals is not in the language: for one over the integers, write `limit({id} -> ...)`"
                    ),
                );
            }
        }
        Ok(())
    }

    fn extreme(&mut self, at: usize, own: Extreme, mut parts: Vec<Tree>) -> Read<Tree> {
        let Head::Lambda(name) = parts[2].head.clone() else { return refusal(at, "expected a variable") };
        let is_endless = [parts[0].is_infinite(), parts[1].is_infinite()];
        if is_endless[0] {
            self.check_idle(at, &name)?;
        } else if self.idle.contains(&name.id()) {
            self.readings
                .push(format!("the bounds on {} in the hypotheses do not narrow its range", name.id()));
        }
        let (operator, kind) = (own.operator, own.kind.or_else(|| self.kind(&name, &parts[2].parts)));
        let spelled = |kind: &str| format!("{operator}({kind} {} in a..b: ...)", name.id());
        let readings = two_readings(&spelled("int"), &spelled("real"));
        let is_whole = kind == Some(Kind::Integer);
        if own.must_be_attained && (!is_whole || is_endless.contains(&true)) {
            return refusal(
                at,
                format!(
                    "a maximum or minimum may not exist, unless its range is finite and declared to be of integers: write `{}` or `{}`",
                    spelled("int"),
                    spelled("real")
                ),
            );
        }
        if kind.is_none() {
            // In the claim language's own spelling, m and l are as often a mean and a length.
            if is_count(&name) && !(own.is_formal && words::lists("m l ell", &name.stem)) {
                return refusal(at, readings);
            }
            self.note_real(&name);
        }
        let mut is_open = [0, 1].map(|side| own.is_open[side] && !is_endless[side]);
        for side in [0, 1] {
            if is_open[side] && is_whole && parts[side].whole().is_some() {
                (parts[side], is_open[side]) = (parts[side].clone().next_integer(side == 0), false);
            }
        }
        if is_open == [false; 2] {
            return Ok(Tree::new(at, Head::Ranged(operator, is_whole), parts));
        }
        self.readings.push(format!("{operator} over an open range is written out as a `supremum`"));
        let level = Tree::new(at, Head::List, parts.clone()).unused_name(&["y", "z", "w"]);
        let x = Tree::variable(at, &name);
        let [below, above] = is_open.map(|is_open| if is_open { Less } else { AtMost });
        let mut conditions = vec![Tree::new(at, Head::Declare(name.clone(), kind.or(Some(Kind::Real))), [])];
        conditions.extend((!is_endless[0]).then(|| parts[0].clone().compared(below, x.clone())));
        conditions.extend((!is_endless[1]).then(|| x.compared(above, parts[1].clone())));
        let guard = Tree::joined(at, Head::And, conditions.split_off(1));
        conditions.push(guard);
        let quantifier = Quantifier { is_universal: operator == "inf", is_formal: true, names: vec![name] };
        let is_member = Tree::variable(at, &level).compared(AtMost, parts[2].parts.remove(0));
        Ok(Tree::new(
            at,
            Head::Supremum(false),
            [is_member.quantified(quantifier, conditions).lambda(&level)],
        ))
    }

    /// From the inside out, since the ends of an inner range of integers are integers.
    fn settle(&mut self, tree: &mut Tree) -> Read<()> {
        tree.parts.iter_mut().try_for_each(|part| self.settle(part))?;
        let (at, inner) = (tree.at, tree.parts.first().map(|first| first.head.clone()));
        match (tree.head.clone(), inner) {
            (Head::Quantified(own), _) => self.quantifier(at, &own, &mut tree.parts)?,
            (Head::Extreme(own), _) => *tree = self.extreme(at, own, std::mem::take(&mut tree.parts))?,
            (Head::Limit, Some(Head::Lambda(name))) => {
                self.limit(at, &name, &tree.parts[0].parts)?;
                tree.head = Head::Call("limit".into());
            }
            (Head::Call(function), Some(Head::Lambda(name))) if function == "limit" && !is_index(&name) => {
                self.readings.push(format!("{} runs over the integers", name.id()));
            }
            (Head::Supremum(false), Some(Head::Lambda(name))) => {
                self.check_idle(at, &name)?;
                match self.kind(&name, &tree.parts[0].parts) {
                    Some(kind) => tree.head = Head::Supremum(kind == Kind::Integer),
                    None if is_index(&name) => self.note_real(&name),
                    None => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Gives each bound variable its kind.
pub(super) fn settle(statement: &mut Statement, uses: &Uses, readings: &mut Vec<String>) -> Located<()> {
    let (mut kinds, mut idle, mut busy) = (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
    for part in &statement.given {
        let free = part.tree.free();
        match &part.tree.head {
            Head::Declare(name, Some(Kind::Integer)) => drop(kinds.insert(name.id(), Kind::Integer)),
            Head::Declare(name, Some(Kind::Real)) => drop(kinds.entry(name.id()).or_insert(Kind::Real)),
            Head::Declare(..) => {}
            _ if free.len() == 1 => idle.extend(free),
            _ => busy.extend(free),
        }
    }
    busy.extend(statement.shown.iter().flat_map(|part| part.tree.free()));
    let integers = statement.parts().flat_map(|part| uses.integers(&part.tree).into_keys());
    kinds.extend(integers.map(|id| (id, Kind::Integer)));
    // These are the claim's own variables. A proof for the reals covers the integers, and a counterexample is shown.
    for id in statement.outermost.iter().filter(|name| is_index(name)).map(Name::id) {
        readings
            .extend((!kinds.contains_key(&id)).then(|| {
                format!("{id} runs over the reals; for the integers, add --given \"{id} integer\"")
            }));
    }
    let mut binders = Binders { uses, kinds, idle: &idle - &busy, readings };
    statement.parts_mut().try_for_each(|part| {
        binders.settle(&mut part.tree).map_err(|error| Refusal { text: part.text, error })
    })
}
