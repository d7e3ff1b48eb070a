//! Statements: conditions joined by commas, `and`, `or` and `implies`, under quantifiers and hypotheses.

use super::conditions::is_one_way;
use super::quantifiers::{SCOPE, mentions_any, narrowed};
use super::{Parser, Role};
use crate::typed::token::{Read, Space, Symbol, Word, refusal};
use crate::typed::tree::{Head, Quantifier, Tree};
use std::collections::BTreeSet;

/// One of a list of conditions.
pub(super) struct Item {
    tree: Tree,
    has_comma: bool,
    is_set_apart: bool,
}

pub(super) fn trees(items: Vec<Item>) -> Vec<Tree> {
    items.into_iter().map(|item| item.tree).collect()
}

fn listed(items: Vec<Item>) -> Tree {
    Tree::joined(items[0].tree.at, Head::List, trees(items))
}

/// Whether it only bounds a variable, as `x > -1`, `0 < x < y` and `x in {0, 1}` do.
fn is_bound(tree: &Tree) -> bool {
    let is_simple =
        |term: &Tree| term.name().is_some() || term.free().iter().all(|name| name == "e" || name == "pi");
    match tree.head {
        Head::Compare(_) => tree.parts.iter().all(is_simple) && !tree.free().is_empty(),
        Head::List | Head::And | Head::Or => tree.parts.iter().all(is_bound),
        _ => matches!(tree.head, Head::Declare(..)),
    }
}

impl Parser<'_> {
    /// Whether hypotheses start `ahead`, after what they are for.
    pub(super) fn at_clause(&self, ahead: usize) -> bool {
        match self.ahead(ahead) {
            Symbol::Word(Word::ForAll) => !self.has_separator(ahead + 1),
            Symbol::Word(word) => {
                matches!(word, Word::For | Word::ForSome | Word::If | Word::Where | Word::SuchThat)
            }
            _ => false,
        }
    }

    pub(super) fn statement(&mut self) -> Read<Tree> {
        let tree = match self.peek() {
            Symbol::Word(Word::If | Word::Let | Word::Where) => self.prefixed(Self::conditional)?,
            _ => self.implication()?,
        };
        self.clauses(tree, |_| true)
    }

    /// `if A then B`, or `let A. Then B`.
    fn conditional(&mut self) -> Read<Tree> {
        self.advance();
        let mut items = self.list()?;
        while self.eat_word(Word::SuchThat) || self.eat_word(Word::Where) {
            items.extend(self.list()?);
        }
        if *self.peek() == Symbol::Word(Word::ForAll) && self.has_separator(1) {
            return self.quantified_premise(trees(items));
        }
        let has_stop = self.eat(&Symbol::Comma) || self.eat(&Symbol::Period) || self.eat(&Symbol::Colon);
        if self.eat_word(Word::Then) || has_stop {
            return Ok(self.statement()?.provided(trees(items)));
        }
        match items.pop() {
            Some(last) if self.role == Role::Hypothesis && items.is_empty() => Ok(last.tree),
            Some(last) if items.len() == 1 => Ok(last.tree.provided(trees(items))),
            _ => self.expected("`then` before the conclusion"),
        }
    }

    /// `tree` under the hypotheses and quantifiers that follow it, as long as they start with a `wanted` word.
    pub(super) fn clauses(&mut self, mut tree: Tree, wanted: fn(Word) -> bool) -> Read<Tree> {
        let (mut words, mut names, mut conditions) = (Vec::new(), Vec::new(), Vec::<Tree>::new());
        loop {
            let skipped = usize::from(*self.peek() == Symbol::Comma);
            let (at, start) = (self.at(), conditions.len());
            let word = match *self.ahead(skipped) {
                Symbol::Word(word) if self.at_clause(skipped) && wanted(word) => word,
                Symbol::Open(_) if self.opens_statement(skipped) && wanted(Word::Where) => {
                    self.place += skipped;
                    conditions.push(self.inside(Self::aside)?);
                    words.push((Word::Where, false));
                    continue;
                }
                _ => break,
            };
            // In `A if B and C if D`, C may be a conclusion.
            if words.last().is_some_and(|(last, is_list)| {
                *is_list && (*last == word || !conditions.last().is_some_and(is_bound))
            }) {
                self.doubt(at, "the condition before this could be a hypothesis or a second claim: write `(A if B) and (C if D)`, or `A if B, C, D`");
            }
            self.place += skipped + 1;
            if matches!(word, Word::For | Word::ForAll | Word::ForSome) {
                let known = names.len();
                let own = self.binders(&mut names, true, true)?;
                let is_after_hypothesis =
                    matches!(words.last(), Some((Word::If | Word::Where | Word::SuchThat, _)));
                if is_after_hypothesis
                    && word != Word::ForSome
                    && !mentions_any(&tree, &names[known..])
                    && conditions.iter().any(|own| mentions_any(own, &names[known..]))
                {
                    self.doubt(at, SCOPE);
                }
                conditions.extend(own);
            } else {
                conditions.extend(trees(self.list()?));
            }
            let is_list =
                conditions.len() > start + 1 || conditions.last().is_some_and(|last| last.head == Head::And);
            words.push((word, is_list && !(word == Word::ForAll && conditions.last().is_some_and(is_bound))));
        }
        let has = |word| words.iter().any(|(own, _)| *own == word);
        if has(Word::ForSome) && (has(Word::ForAll) || has(Word::For) || has(Word::If) || has(Word::Where)) {
            self.doubt(tree.at, "the quantifiers could stand in either order: write `forall x: exists y: ...` or `exists y: forall x: ...`");
        }
        if words.is_empty() {
            return Ok(tree);
        }
        self.find_indices(&names, &tree);
        if self.role == Role::Hypothesis {
            let is_indexed = tree.any(&|part| matches!(part.head, Head::Apply(_)));
            if !(has(Word::ForAll) || has(Word::ForSome) || has(Word::If) || (has(Word::For) && is_indexed)) {
                conditions.insert(0, tree);
                return Ok(Tree::new(conditions[0].at, Head::List, conditions));
            }
            if words.iter().all(|(word, _)| matches!(word, Word::For | Word::ForAll)) {
                return Ok(narrowed(tree, names, conditions));
            }
        }
        tree = tree.quantified(
            Quantifier { is_universal: !has(Word::ForSome), is_formal: false, names },
            conditions,
        );
        Ok(tree)
    }

    /// Hypotheses in brackets after a claim.
    fn aside(&mut self) -> Read<Tree> {
        let at = self.at();
        if self.role == Role::Claim && (self.eat_word(Word::For) || self.eat_word(Word::ForAll)) {
            return Ok(Tree::new(at, Head::List, self.binders(&mut Vec::new(), true, true)?));
        }
        let _ = self.eat_word(Word::Where) || (self.role == Role::Claim && self.eat_word(Word::If));
        self.list().map(listed)
    }

    pub(super) fn implication(&mut self) -> Read<Tree> {
        let items = self.list()?;
        let (at, written) = (self.at(), self.written());
        let is_iff = self.eat_word(Word::Iff);
        if !is_iff && !self.eat_word(Word::Implies) && !self.eat(&Symbol::Arrow) {
            return Ok(self.conclusions(items));
        }
        let (has_commas, left) = (items.len() > 1, listed(items));
        let right = self.prefixed(Self::implication)?;
        let is_bracketed = matches!(self.previous().symbol, Symbol::Close(_))
            && self.text[at + written.len()..].trim_start().starts_with(['(', '[', '\\']);
        if right.head == Head::Implies && (written != "implies" || has_commas) && !is_bracketed {
            self.doubt(at, "this could be `A implies (B implies C)` or `(A implies B) and (B implies C)`: write the one that you mean");
        } else if (self.role == Role::Hypothesis || is_iff) && (has_commas || right.head == Head::List) {
            self.doubt(at, format!("a comma could bind more or less tightly than `{written}`: write `(A and B) {written} C` or `A and (B {written} C)`"));
        }
        if !is_iff {
            return Ok(Tree::new(left.at, Head::Implies, [left, right]));
        }
        if matches!(self.peek(), Symbol::Word(Word::Iff))
            || right.any(&|part| part.head == Head::Implies) && !is_bracketed
        {
            self.doubt(at, "a chain of equivalences needs brackets: write `(A iff B) and (B iff C)`");
        }
        let back = Tree::new(at, Head::Implies, [self.copy(&right)?, self.copy(&left)?]);
        Ok(Tree::new(left.at, Head::And, [Tree::new(at, Head::Implies, [left, right]), back]))
    }

    /// In a claim, what follows a comma may be a second conclusion, or a hypothesis as papers write one.
    fn conclusions(&mut self, mut items: Vec<Item>) -> Tree {
        if self.role != Role::Claim {
            return listed(items);
        }
        // A kind is never a conclusion, so it starts the hypotheses.
        let declares = |item: &Item| {
            item.tree.clone().conditions().iter().any(|own| matches!(own.head, Head::Declare(..)))
        };
        let hypotheses = items.iter().skip(1).position(declares).map(|place| items.split_off(place + 1));
        let has_words = self.tokens.iter().any(|token| {
            matches!(
                token.symbol,
                Symbol::Word(
                    Word::Implies | Word::If | Word::For | Word::ForAll | Word::Where | Word::Exists
                )
            )
        });
        let (mut earlier, mut are_bounds) = (BTreeSet::new(), true);
        for Item { tree, has_comma, is_set_apart } in &items {
            let free = tree.free();
            let is_free = !has_words && !free.iter().all(|name| self.context.constrained.contains(name));
            let could_be_hypothesis =
                !free.is_disjoint(&earlier) && (*is_set_apart || (is_bound(tree) && !are_bounds && is_free));
            if could_be_hypothesis || !has_comma {
                self.doubt(
                    tree.at,
                    "this could be a hypothesis or a second conclusion: write `A if B` or `A and B`",
                );
            }
            are_bounds &= is_bound(tree);
            earlier.extend(free);
        }
        hypotheses.into_iter().map(trees).fold(listed(items), Tree::provided)
    }

    pub(super) fn list(&mut self) -> Read<Vec<Item>> {
        let mut items = vec![Item { tree: self.disjunction()?, has_comma: true, is_set_apart: false }];
        loop {
            let (comma, has_comma) = (self.place, *self.peek() == Symbol::Comma);
            let is_aside = self.opens_statement(usize::from(has_comma))
                && (!has_comma || self.token(1).space == Space::Wide);
            let goes_on = if has_comma {
                !self.at_clause(1) && *self.ahead(1) != Symbol::Word(Word::Then)
            } else {
                self.peek().starts_factor() || *self.peek() == Symbol::Bar
            };
            if !goes_on || is_aside {
                return Ok(items);
            }
            self.eat(&Symbol::Comma);
            let is_set_apart = !self.eat_word(Word::And) && self.space() == Space::Wide;
            let tree = self.disjunction().inspect_err(|_| self.doubt_comma(comma))?;
            // `x < 1,5 < y` may have a decimal comma, but `0 < x < 1,0 < y < 1` has none.
            if let (Head::Compare(left), Head::Compare(right)) =
                (&items[items.len() - 1].tree.head, &tree.head)
                && left.len() == 1
                && is_one_way(left[0], right[0])
                && self.digits_around(comma).is_some_and(|(_, after)| after != "0")
            {
                self.doubt_comma(comma);
            }
            items.push(Item { tree, has_comma, is_set_apart });
        }
    }

    pub(super) fn disjunction(&mut self) -> Read<Tree> {
        let (at, mut cases) = (self.at(), vec![self.conjunction()?]);
        while self.eat_word(Word::Or) {
            cases.push(self.conjunction()?);
        }
        Ok(Tree::joined(at, Head::Or, cases))
    }

    fn conjunction(&mut self) -> Read<Tree> {
        let (at, mut parts) = (self.at(), vec![self.literal()?]);
        while self.eat_word(Word::And) {
            parts.push(self.literal()?);
        }
        let is_list = parts.iter().any(|part| matches!(part.head, Head::List | Head::Declare(..)));
        Ok(Tree::joined(at, if is_list { Head::List } else { Head::And }, parts))
    }

    fn literal(&mut self) -> Read<Tree> {
        let at = self.at();
        match *self.peek() {
            Symbol::Word(Word::Not) => {
                self.advance();
                let denied = self.prefixed(Self::literal)?.negation();
                denied
                    .map_or_else(|| refusal(at, "that a number is not of a kind is not in the language"), Ok)
            }
            Symbol::Word(Word::For | Word::ForAll) => self.prefixed(|parser| parser.quantified(true)),
            Symbol::Word(Word::Exists | Word::ForSome) => self.prefixed(|parser| parser.quantified(false)),
            _ => self.condition(),
        }
    }
}
