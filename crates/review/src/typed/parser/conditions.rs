//! Single conditions: `0 <= x < 1`, `a, b >= 0`, `x in [0, 1)` and `k is a positive integer`.

use super::Parser;
use super::sets::Set;
use crate::typed::token::{Kind, Name, Read, Space, Symbol, Word, refusal};
use crate::typed::tree::{Head, Tree};
use crate::typed::words;
use oneprice_kernel::Relation::{self, AtLeast, AtMost, Equal, Greater, Less, Unequal};
use oneprice_notation::print;

/// Whether both point up, or both down.
pub(super) fn is_one_way(first: Relation, second: Relation) -> bool {
    matches!((first, second), (Less | AtMost, Less | AtMost) | (Greater | AtLeast, Greater | AtLeast))
}

impl Parser<'_> {
    /// `is a positive integer` and the like.
    pub(super) fn kinds(&mut self) -> Vec<Word> {
        let is_kind =
            |symbol: &Symbol| matches!(symbol, Symbol::Word(Word::Kind(_) | Word::Sign(_) | Word::Natural));
        let mut kinds = Vec::new();
        loop {
            let is_padding = *self.peek() == Symbol::Word(Word::Filler)
                && (!kinds.is_empty() || (1..4).any(|ahead| is_kind(self.ahead(ahead))));
            match *self.peek() {
                Symbol::Word(word) if is_kind(self.peek()) => kinds.push(word),
                _ if is_padding => {}
                _ => return kinds,
            }
            self.advance();
        }
    }

    pub(super) fn of_kinds(&mut self, subjects: &[Tree], kinds: &[Word]) -> Read<Vec<Tree>> {
        let mut conditions = Vec::new();
        for word in kinds {
            for subject in subjects {
                let signed = |relation| subject.clone().compared(relation, Tree::number(subject.at, 0));
                match *word {
                    Word::Sign(relation) => conditions.push(signed(relation)),
                    Word::Kind(kind) => conditions.push(self.declaration(subject, Some(kind))?),
                    _ => {
                        self.note(
                            "the natural numbers are read as 0, 1, 2, ...; to leave 0 out, add a bound",
                        );
                        conditions.extend([self.declaration(subject, Some(Kind::Integer))?, signed(AtLeast)]);
                    }
                }
            }
        }
        Ok(conditions)
    }

    /// In `fn g(x, y)`, the inner names mean nothing.
    pub(super) fn drop_parameters(&mut self, kinds: &[Word]) {
        let is_applied = matches!(kinds.last(), Some(Word::Kind(Kind::Function | Kind::Sequence)));
        if is_applied && self.peek().name().is_some() && self.ahead(1).opens_arguments() {
            let inside =
                self.level_from(2).take_while(|own| matches!(own, Symbol::Name(_) | Symbol::Comma)).count();
            if matches!(self.ahead(2 + inside), Symbol::Close(_)) {
                self.tokens.drain(self.place + 1..self.place + 3 + inside);
                let name = self.peek().name().map(Name::id);
                self.findings.applied.extend(name.map(|id| {
                    (
                        id,
                        if kinds.contains(&Word::Kind(Kind::Sequence)) {
                            Kind::Sequence
                        } else {
                            Kind::Function
                        },
                    )
                }));
            }
        }
    }

    /// Passes over a comma, an `and` or both.
    pub(super) fn eat_comma_or_and(&mut self) -> bool {
        self.eat(&Symbol::Comma) | self.eat_word(Word::And)
    }

    /// A condition on one subject or several, or a statement in brackets.
    pub(super) fn condition(&mut self) -> Read<Tree> {
        let (at, kinds) = (self.at(), self.kinds());
        self.drop_parameters(&kinds);
        let mut subjects = vec![self.sum()?];
        if subjects[0].is_formula() && kinds.is_empty() {
            return Ok(subjects.remove(0));
        }
        // With a kind before them, the names need no more, and what follows a comma may be another condition.
        let is_listed = |parser: &Self| {
            let is_name = parser.ahead(1).name().is_some() && !matches!(parser.ahead(2), Symbol::Relation(_));
            (kinds.is_empty() || is_name) && words::lattice(parser.written()).is_none()
        };
        while matches!(self.peek(), Symbol::Comma | Symbol::Word(Word::And)) && is_listed(self) {
            self.doubt_comma(self.place);
            if subjects.last().is_some_and(|last| matches!(last.head, Head::Number(_))) {
                return self.expected("a comparison, such as `>= 0`");
            }
            self.eat_comma_or_and();
            subjects.push(self.sum()?);
        }
        if !kinds.is_empty() && *self.peek() == Symbol::Comma && self.ahead(1).name().is_some() {
            self.doubt(
                self.at(),
                "the kind could cover the next name or not: write `m, n integers`, or `m integer, n > 0`",
            );
        }
        let mut conditions = self.of_kinds(&subjects, &kinds)?;
        match self.predicate(subjects)? {
            Some(more) => conditions.extend(more),
            None if !kinds.is_empty() => {}
            None if self.written() == "=>" => {
                return refusal(self.at(), "`=>` is `implies`: for a comparison, write `>=`");
            }
            None => return self.expected("a comparison, such as `>= 0`"),
        }
        Ok(Tree::joined(at, Head::List, conditions))
    }

    /// What is said of `subjects`, if anything is.
    pub(super) fn predicate(&mut self, subjects: Vec<Tree>) -> Read<Option<Vec<Tree>>> {
        let kinds = self.kinds();
        let mut conditions = self.of_kinds(&subjects, &kinds)?;
        let is_map = *self.peek() == Symbol::Colon
            && self.ahead(1).name().is_some_and(|set| ["R", "Z", "N"].contains(&set.stem.as_str()))
            && self.level_from(0).take(8).any(|symbol| *symbol == Symbol::Arrow);
        let set = match *self.peek() {
            Symbol::Colon if is_map => return self.map(&subjects).map(Some),
            Symbol::Word(word @ (Word::In | Word::NotIn)) => {
                self.advance();
                let set = self.set()?;
                if word == Word::In { set } else { Set::Complement(set.into()) }
            }
            Symbol::Relation(Equal) if self.lists_a_range() => {
                self.advance();
                self.members()?
            }
            Symbol::Relation(_) => {
                return self.chain(subjects).map(|links| Some([conditions, links].concat()));
            }
            _ => return Ok((!kinds.is_empty()).then_some(conditions)),
        };
        for subject in &subjects {
            conditions.push(self.membership(subject, &set)?);
        }
        Ok(Some(conditions))
    }

    /// Whether `= 1, ..., n` or `= 1..n` stands here.
    fn lists_a_range(&self) -> bool {
        let own: Vec<_> = self
            .level_from(1)
            .take_while(|own| !matches!(own, Symbol::Relation(_) | Symbol::Word(_)))
            .collect();
        own.windows(2).any(|pair| matches!(pair, [Symbol::Comma, Symbol::Dots] | [_, Symbol::Range]))
    }

    /// Whether `= 1, 2, 5` stands here, with no more of the list after it.
    pub(super) fn lists_numbers(&self) -> bool {
        let is_number = |ahead: usize| matches!(self.ahead(ahead), Symbol::Number(_));
        let is_listed = |count: &usize| *self.ahead(2 * count) == Symbol::Comma && is_number(2 * count + 1);
        let more = (1..).take_while(is_listed).count();
        *self.peek() == Symbol::Relation(Equal)
            && is_number(1)
            && more > 0
            && matches!(self.ahead(2 * more + 2), Symbol::End | Symbol::Close(_) | Symbol::Word(_))
    }

    /// `: R -> R`, after the names of functions or sequences.
    fn map(&mut self, subjects: &[Tree]) -> Read<Vec<Tree>> {
        self.advance();
        let (at, from) = (self.at(), self.set()?);
        self.expect(&Symbol::Arrow, "`->`")?;
        let kind = match (if let Set::Product(sets) = &from { &sets[0] } else { &from }, self.set()?) {
            (Set::Numbers(Kind::Real, None), Set::Numbers(Kind::Real, None)) => Kind::Function,
            (Set::Numbers(Kind::Integer, _), Set::Numbers(Kind::Real, None)) => Kind::Sequence,
            _ => {
                return refusal(
                    at,
                    "a function is from R to R, and a sequence from Z to R: state any bounds as hypotheses",
                );
            }
        };
        subjects.iter().map(|subject| self.declaration(subject, Some(kind))).collect()
    }

    /// How many names follow, each after a comma, and the symbol after the last of them.
    fn listed_names(&self) -> (usize, &Symbol) {
        let is_listed = |count: &usize| {
            *self.ahead(2 * count) == Symbol::Comma && self.ahead(2 * count + 1).name().is_some()
        };
        let count = (0..).take_while(is_listed).count();
        (count, self.ahead(2 * count))
    }

    /// How many of the names that follow `low relation first` share its place in the chain.
    fn sharing(&mut self, low: &Tree, relation: Relation, first: &Tree) -> usize {
        let (Some(first), (count @ 1.., after)) = (first.name(), self.listed_names()) else { return 0 };
        let names: Vec<_> =
            (0..count).filter_map(|place| self.ahead(2 * place + 1).name().cloned()).collect();
        let next = match *after {
            Symbol::End | Symbol::Close(_) | Symbol::Colon | Symbol::Word(Word::Implies | Word::Then) => {
                return if names.iter().any(|name| name.is_word()) || relation == Equal { 0 } else { count };
            }
            Symbol::Relation(next) if is_one_way(relation, next) => next,
            _ => return 0,
        };
        let high = self.ahead(2 * count + 1);
        let is_repeated = |name| name == first || low.mentions(name);
        // In `0 < a, 0 < b, a < 1`, a has its lower bound already.
        let is_bounded = self.tokens[..self.place].windows(2).any(|pair| {
            matches!(pair[0].symbol, Symbol::Relation(own) if is_one_way(own, relation))
                && pair[1].symbol.name() == names.last()
        });
        if is_bounded || names.iter().any(is_repeated) || high.name() == Some(first) {
            return 0;
        }
        if count > 1 && low.name().is_none() {
            return count;
        }
        let (a, b, [opens, closes]) =
            (first.id(), names[count - 1].id(), [relation, next].map(print::symbol));
        let (apart, both) =
            (format!("... {opens} {a} and {b} {closes} ..."), format!("{a}, {b} in [low, high]"));
        if count > 1 || low.free().is_empty() {
            self.doubt(
                self.at(),
                format!("{a} and {b} could have one bound each, or both: write `{apart}`, or write {both}"),
            );
        } else {
            self.note(format!("{a} and {b} get one bound each; for both bounds on both, write {both}"));
        }
        0
    }

    /// The comparisons that start with `subjects`.
    fn chain(&mut self, subjects: Vec<Tree>) -> Read<Vec<Tree>> {
        let (mut places, mut relations) = (vec![subjects], Vec::new());
        while let Symbol::Relation(relation) = *self.peek() {
            if relation == Unequal && relations.last() == Some(&Unequal) {
                self.doubt(self.at(), "this could say that all three differ, or only neighbours: write `a != b, b != c`, with `a != c` if you mean it");
            }
            self.advance();
            self.level.has_factor_after_bar = false;
            let (start, mut place) = (self.place, vec![self.sum()?]);
            if matches!(self.peek(), Symbol::Relation(_)) {
                self.doubt_gap(start);
            }
            if places.len() == 1 && !self.level.is_binder
                || !matches!(self.listed_names(), (1, Symbol::Relation(_)))
            {
                for _ in 0..self.sharing(&places[places.len() - 1][0], relation, &place[0]) {
                    self.advance();
                    place.push(self.primary()?);
                }
            }
            relations.push(relation);
            places.push(place);
        }
        // `0 < x < inf` says no more of a variable than `0 < x`.
        let are_names = |place: &[Tree]| place.iter().all(|term| term.name().is_some());
        if let [.., before, last] = &places[..]
            && last[0].head == Head::Infinity
            && are_names(before)
            && relations.last() == Some(&Less)
        {
            places.pop();
            relations.pop();
        }
        if let [first, after, ..] = &places[..]
            && first[0].head == Head::Neg
            && first[0].parts[0].head == Head::Infinity
            && are_names(after)
            && relations[0] == Less
        {
            places.remove(0);
            relations.remove(0);
        }
        if relations.is_empty() {
            return self.of_kinds(&places[0], &[Word::Kind(Kind::Real)]);
        }
        if places.iter().all(|place| place.len() == 1) {
            return Ok(vec![Tree::new(places[0][0].at, Head::Compare(relations), places.concat())]);
        }
        let mut links = Vec::new();
        for (sides, relation) in places.windows(2).zip(relations) {
            for left in &sides[0] {
                for right in &sides[1] {
                    links.push(self.copy(left)?.compared(relation, self.copy(right)?));
                }
            }
        }
        Ok(links)
    }

    /// Refuses a space in the middle of a chain that may part two conditions, as in `x > 1 \; y > 1`.
    fn doubt_gap(&mut self, start: usize) {
        let mut depth = 0;
        let gap = self.tokens[start..self.place].windows(2).find(|pair| {
            depth += i32::from(matches!(pair[0].symbol, Symbol::Open(_)));
            depth -= i32::from(matches!(pair[0].symbol, Symbol::Close(_)));
            let is_odd = pair[0].symbol == Symbol::Number("1".into()) || pair[0].symbol == pair[1].symbol;
            let least = if is_odd { Space::Plain } else { Space::Deliberate };
            depth == 0
                && pair[0].symbol.ends_factor()
                && pair[1].symbol.starts_factor()
                && pair[1].space >= least
        });
        if let Some(at) = gap.map(|pair| pair[1].at) {
            self.doubt(at, "this could be a factor or the start of another condition: write `*`, `and` or `if` before it");
        }
    }
}
