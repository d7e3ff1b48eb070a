//! Quantifiers: their variables, their conditions and how far they reach.

use super::statements::trees;
use super::{Parser, Role};
use crate::typed::token::{Kind, Name, Read, Space, Symbol, Token, Word};
use crate::typed::tree::{Head, Quantifier, Tree};
use crate::typed::variables::{declared, narrowest};

/// The variables that a quantifier's condition introduces: x in `x > y` and in `a < x < b`.
fn introduced(tree: &Tree) -> Vec<Name> {
    match &tree.head {
        Head::Declare(name, _) => vec![name.clone()],
        Head::Compare(relations) if relations.len() > 1 => {
            tree.parts[1..relations.len()].iter().filter_map(Tree::name).cloned().collect()
        }
        Head::Compare(_) => tree.parts.iter().find_map(Tree::name).cloned().into_iter().collect(),
        _ => tree.parts.iter().flat_map(introduced).collect(),
    }
}

pub(super) const SCOPE: &str = "`for all` could cover the hypothesis or the whole claim: write `A if (B for all x)` or `forall x: B implies A`";

pub(super) fn mentions_any(tree: &Tree, names: &[Name]) -> bool {
    let free = tree.free();
    names.iter().any(|name| free.contains(&name.id()))
}

/// A list of hypotheses with `for all` in it. That covers only those that have its variables, so that in
/// `a sequence, a(0) = 1, a(k + 1) = 2*a(k) for all k >= 0, n >= 1` the others stand alone.
pub(super) fn narrowed(body: Tree, mut names: Vec<Name>, conditions: Vec<Tree>) -> Tree {
    let (at, conditions) = (body.at, Tree::new(body.at, Head::List, conditions).conditions());
    let later = names.split_off(names.len().min(1));
    for name in later {
        let kind = narrowest(&declared(&name.id(), &conditions));
        let is_tied = |own: &Tree| own.mentions(&name) && mentions_any(own, &names);
        if !matches!(kind, Some(Kind::Sequence | Kind::Function))
            && (body.mentions(&name) || conditions.iter().any(is_tied))
        {
            names.push(name);
        }
    }
    let quantifier = |names| Quantifier { is_universal: true, is_formal: false, names };
    if !mentions_any(&body, &names) {
        return body.quantified(quantifier(names), conditions);
    }
    let sorted = |trees: Vec<Tree>| trees.into_iter().partition::<Vec<_>, _>(|own| mentions_any(own, &names));
    let ((covered, before), (conditions, after)) = (sorted(body.conditions()), sorted(conditions));
    let each = Tree::joined(at, Head::List, covered).quantified(quantifier(names), conditions);
    Tree::joined(at, Head::List, [before, vec![each], after].concat())
}

impl Parser<'_> {
    /// Whether a colon, `then` or `we have` is still to come before any other quantifier.
    pub(super) fn has_separator(&self, ahead: usize) -> bool {
        let is_quantifier =
            |own: &&Symbol| matches!(own, Symbol::Word(Word::ForAll | Word::Exists | Word::For));
        let mut own = self.level_from(ahead).take_while(|own| !is_quantifier(own));
        own.any(|own| matches!(own, Symbol::Colon | Symbol::Word(Word::Then)))
    }

    /// From the `for all` of `if A for all x then B` on.
    pub(super) fn quantified_premise(&mut self, mut premises: Vec<Tree>) -> Read<Tree> {
        let (at, mut names) = (self.at(), Vec::new());
        self.advance();
        let conditions = self.binders(&mut names, true, true)?;
        self.eat(&Symbol::Comma);
        self.expect(&Symbol::Word(Word::Then), "`then` before the conclusion")?;
        let conclusion = self.statement()?;
        if mentions_any(&conclusion, &names) {
            self.doubt(at, SCOPE);
        }
        let first = premises.iter().position(|own| mentions_any(own, &names)).unwrap_or(0);
        let body = Tree::joined(at, Head::List, premises.split_off(first));
        self.find_indices(&names, &body);
        premises
            .push(body.quantified(Quantifier { is_universal: true, is_formal: false, names }, conditions));
        Ok(conclusion.provided(premises))
    }

    /// Records those of a quantifier's `names` that a subscript in `body` would stand for.
    pub(super) fn find_indices(&mut self, names: &[Name], body: &Tree) {
        let free = body.free();
        // In a claim, a t that is used as a number too may be continuous time, and must stay real.
        let is_counter = |name: &Name| name.is_counter() && !(self.role == Role::Claim && name.is("t"));
        let indices = names.iter().filter(|name| is_counter(name) || !free.contains(&name.id()));
        let indices = Vec::from_iter(indices.map(Name::id));
        self.findings.indices.extend(indices);
    }

    /// A quantifier, its variables and conditions, and the statement that it is about.
    pub(super) fn quantified(&mut self, is_universal: bool) -> Read<Tree> {
        let (at, has_separator) = (self.at(), self.has_separator(1));
        let is_formal = has_separator && ["forall", "exists"].contains(&self.written());
        self.advance();
        let mut names = Vec::new();
        let mut conditions = self.binders(&mut names, has_separator, false)?;
        while is_universal && (self.eat_word(Word::SuchThat) || self.eat_word(Word::Where)) {
            conditions.extend(if has_separator { trees(self.list()?) } else { vec![self.disjunction()?] });
        }
        if self.role == Role::Hypothesis && is_universal && *self.peek() == Symbol::End {
            return Ok(Tree::new(at, Head::List, conditions));
        }
        // These count even if the body cannot be read before its sequences are known.
        if self.role == Role::Hypothesis || is_formal || !is_universal {
            self.findings.indices.extend(names.iter().filter(|name| name.is_counter()).map(Name::id));
        }
        let _ = self.eat(&Symbol::Comma) || self.eat(&Symbol::Period) || self.eat(&Symbol::Colon);
        let is_parted = self.eat_word(Word::Then) || self.eat_word(Word::SuchThat) || has_separator;
        let (start, outer) = (self.at(), self.bound.len());
        self.bound.extend(names.iter().cloned());
        let body = if is_formal && !is_universal {
            self.formal_body()?
        } else if is_universal {
            if is_formal {
                self.formal_body().and_then(|body| self.clauses(body, |_| true))?
            } else {
                self.statement()?
            }
        } else {
            self.implication().and_then(|body| self.clauses(body, |word| word == Word::ForAll))?
        };
        self.bound.truncate(outer);
        self.find_indices(&names, &body);
        if is_universal
            && !is_formal
            && body.head == Head::Implies
            && mentions_any(&body.parts[0], &names)
            && !mentions_any(&body.parts[1], &names)
        {
            if is_parted {
                self.note("`for all` covers the whole implication; for its premise alone, write `A if (B for all x)`");
            } else {
                self.doubt(at, SCOPE);
            }
        }
        if is_universal && !is_parted && body.head == Head::List {
            self.doubt(
                start,
                "this could be a hypothesis or a conclusion: put `:` after the last hypothesis",
            );
        }
        let is_bound = |token: &Token| token.symbol.name().is_some_and(|own| names.contains(own));
        let clause = usize::from(*self.peek() == Symbol::Comma);
        if is_formal && clause > 0 {
            self.findings.unbracketed.extend(names.iter().map(Name::id));
        }
        let is_for = matches!(self.ahead(clause), Symbol::Word(Word::For | Word::ForAll));
        if !is_universal
            && self.at_clause(clause)
            && (is_for || self.tokens[self.place..].iter().any(is_bound))
        {
            self.doubt(self.at(), "this could be inside `exists` or outside it: write `exists y: (... for all x)` or `(exists y: ...) for all x`");
        }
        Ok(Tree { at, ..body.quantified(Quantifier { is_universal, is_formal, names }, conditions) })
    }

    /// As in the claim language, a comma ends it, unless it parts the hypotheses of an implication.
    fn formal_body(&mut self) -> Read<Tree> {
        if self
            .level_from(0)
            .any(|own| matches!(own, Symbol::Word(Word::Implies | Word::Iff) | Symbol::Arrow))
        {
            let is_end =
                |own: &&Symbol| matches!(own, Symbol::Word(Word::Implies | Word::Iff) | Symbol::Arrow);
            if !self.level_from(0).take_while(|own| !is_end(own)).any(|own| *own == Symbol::Comma) {
                let left = self.disjunction()?;
                if self.eat_word(Word::Implies) {
                    return Ok(Tree::new(left.at, Head::Implies, [left, self.prefixed(Self::formal_body)?]));
                }
                return Ok(left);
            }
            return self.implication();
        }
        self.disjunction()
    }

    /// How many new variables are listed here.
    fn new_names(&self, known: &[Name]) -> usize {
        let mut seen: Vec<String> = known.iter().map(Name::id).collect();
        for count in 0.. {
            let (name, after) = (self.ahead(2 * count).name(), self.token(2 * count + 1));
            let is_apart = after.symbol.starts_factor()
                && (after.space > Space::None || self.opens_statement(2 * count + 1));
            let is_whole = (is_apart && (count > 0 || known.is_empty()))
                || matches!(
                    after.symbol,
                    Symbol::Comma | Symbol::Colon | Symbol::Period | Symbol::End | Symbol::Close(_)
                )
                || matches!(after.symbol, Symbol::Relation(_) | Symbol::Word(_));
            // In `exists y such that for all x, y > x`, the second y starts the statement.
            let is_outer = |name: &Name| {
                self.level.is_binder && (count > 0 || !known.is_empty()) && self.bound.contains(name)
            };
            let Some(name) = name.filter(|name| is_whole && !is_outer(name) && !seen.contains(&name.id()))
            else {
                return count;
            };
            seen.push(name.id());
            if !matches!(after.symbol, Symbol::Comma | Symbol::Word(Word::And)) {
                return count + 1;
            }
        }
        0
    }

    /// A quantifier's variables, which are added to `names`, and its conditions. Unless `is_delimited`, they
    /// end before the first condition that brings no new variable.
    pub(super) fn binders(
        &mut self,
        names: &mut Vec<Name>,
        is_delimited: bool,
        is_last: bool,
    ) -> Read<Vec<Tree>> {
        let (mut conditions, outer) = (Vec::new(), self.level);
        self.level.is_binder = !is_delimited;
        for round in 0.. {
            self.eat_word(Word::All);
            // The claim language's `int` is for one name.
            let is_for_one = ["int", "seq", "fn"].contains(&self.written()) && !is_last;
            let kinds = self.kinds();
            self.drop_parameters(&kinds);
            let count = self.new_names(names).min(if is_for_one { 1 } else { usize::MAX });
            if count > 0 {
                let mut subjects = Vec::new();
                for place in 0..count {
                    self.place += usize::from(place > 0);
                    let (at, name) = (self.at(), self.name()?);
                    subjects.push(Tree::variable(at, &name));
                    names.push(name);
                }
                conditions.extend(self.of_kinds(&subjects, &kinds)?);
                if is_last && names.last().is_some_and(Name::is_counter) && self.lists_numbers() {
                    self.advance();
                    let set = self.members()?;
                    for subject in &subjects {
                        conditions.push(self.membership(subject, &set)?);
                    }
                } else {
                    conditions.extend(self.predicate(subjects)?.into_iter().flatten());
                }
            } else if round == 0 || is_delimited {
                let condition = if is_last { self.disjunction()? } else { self.condition()? };
                let subjects: Vec<_> =
                    introduced(&condition).iter().map(|name| Tree::variable(condition.at, name)).collect();
                conditions.extend(self.of_kinds(&subjects, &kinds)?);
                for name in introduced(&condition) {
                    names.extend(names.iter().all(|known| known.id() != name.id()).then_some(name));
                }
                conditions.push(condition);
            } else {
                break;
            }
            if *self.peek() == Symbol::Word(Word::Or)
                && let Some(last) = conditions.pop()
            {
                if count > 1 || !conditions.iter().all(|own| matches!(own.head, Head::Declare(..))) {
                    self.doubt(
                        self.at(),
                        "`or` could reach more or less far: write `(A and B) or C` or `A and (B or C)`",
                    );
                }
                self.advance();
                conditions.push(Tree::new(last.at, Head::Or, [last, self.disjunction()?]));
            }
            let is_end = self.at_clause(1)
                || matches!(self.ahead(1), Symbol::Word(Word::Then | Word::Exists | Word::ForAll));
            if *self.peek() == Symbol::Word(Word::And) && self.at_clause(1) && is_last {
                self.advance();
            }
            if is_end || !self.eat_comma_or_and() {
                break;
            }
        }
        self.level = outer;
        Ok(conditions)
    }
}
