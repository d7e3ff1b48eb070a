//! What may follow `in`: intervals, finite sets, ranges of integers and the sets of numbers.

use super::Parser;
use crate::typed::token::{Bracket, Kind, Name, Read, Symbol, refusal, two_readings};
use crate::typed::tree::{Head, Tree};
use oneprice_kernel::Relation::{self, AtLeast, AtMost, Equal, Greater, Less, Unequal};

#[derive(Clone)]
pub(super) enum Set {
    /// Each end with the relation that holds from the lower to the higher.
    Interval([(Tree, Relation); 2]),
    /// The integers from one end to the other; or, with no kind, `a..b`.
    Range(Tree, Tree, Option<Kind>),
    Finite(Vec<Tree>),
    /// All the numbers of a kind, or those in a relation to a bound.
    Numbers(Kind, Option<(Relation, Tree)>),
    Union(Vec<Set>),
    Intersection(Vec<Set>),
    Complement(Box<Set>),
    /// One set for each place of a tuple.
    Product(Vec<Set>),
}

fn is_infinite(end: &Tree, is_low: bool) -> bool {
    let size = if is_low { end.parts.first().filter(|_| end.head == Head::Neg) } else { Some(end) };
    size.is_some_and(|size| size.head == Head::Infinity)
}

/// The ends of a range, each with the relation that holds from the lower to the higher.
type Ends = [(Tree, Relation); 2];

impl Set {
    /// The ends of a range, and its kind if it says.
    pub fn ends(self, at: usize) -> Option<(Ends, Option<Kind>)> {
        let endless = Tree::new(at, Head::Infinity, []);
        Some(match self {
            Self::Range(low, high, kind) => ([(low, AtMost), (high, AtMost)], kind),
            Self::Interval(ends) => (ends, None),
            Self::Numbers(kind, bound) => {
                let low = match bound {
                    None => (endless.clone().negative(), Less),
                    Some((AtLeast, low)) => (low, AtMost),
                    Some((Greater, low)) => (low, Less),
                    Some(_) => return None,
                };
                ([low, (endless, Less)], Some(kind))
            }
            _ => return None,
        })
    }
}

impl Parser<'_> {
    pub(super) fn set(&mut self) -> Read<Set> {
        let mut sets = vec![self.simple_set()?];
        let link = self.peek().clone();
        while matches!(link, Symbol::Union | Symbol::Intersection | Symbol::Without | Symbol::Times)
            && self.eat(&link)
        {
            let next = self.simple_set()?;
            sets.push(if link == Symbol::Without { Set::Complement(next.into()) } else { next });
        }
        Ok(match link {
            Symbol::Union => Set::Union(sets),
            Symbol::Times => Set::Product(sets),
            Symbol::Intersection | Symbol::Without => Set::Intersection(sets),
            _ => sets.remove(0),
        })
    }

    fn simple_set(&mut self) -> Read<Set> {
        let is_end = |own: &&Symbol| {
            matches!(own, Symbol::Comma | Symbol::Colon | Symbol::Word(_) | Symbol::Relation(_))
        };
        let is_range = self.level_from(0).take_while(|own| !is_end(own)).any(|own| *own == Symbol::Range);
        let set = match self.peek().clone() {
            _ if is_range => {
                let low = self.sum()?;
                self.expect(&Symbol::Range, "`..`")?;
                return Ok(Set::Range(low, self.sum()?, None));
            }
            Symbol::Name(name) => self.numbers(&name)?,
            Symbol::Open(Bracket::Group | Bracket::Curly) => self.inside(Self::members)?,
            Symbol::Open(Bracket::Round | Bracket::Square) | Symbol::Close(Bracket::Square) => {
                self.interval()?
            }
            _ => return self.expected("a set, such as [0, 1), {0, 1}, Z, N or R"),
        };
        if !self.eat(&Symbol::Caret) {
            return Ok(set);
        }
        match self.script()?.whole().and_then(|digits| digits.parse().ok()) {
            Some(count @ 2..=100) => Ok(Set::Product(vec![set; count])),
            _ => refusal(self.previous().at, "expected the number of variables, as in `(x, y) in R^2`"),
        }
    }

    fn interval(&mut self) -> Read<Set> {
        let (at, opening) = (self.at(), self.advance());
        let low = self.prefixed(Self::sum)?;
        let is_square = opening == Symbol::Open(Bracket::Square);
        if is_square && self.eat(&Symbol::Close(Bracket::Square)) {
            return Ok(Set::Range(Tree::number(at, 1), low, Some(Kind::Integer)));
        }
        if is_square && self.eat(&Symbol::Range) {
            let high = self.sum()?;
            self.expect(&Symbol::Close(Bracket::Square), "`]`")?;
            return Ok(Set::Range(low, high, None));
        }
        self.expect(&Symbol::Comma, "`,`")?;
        // In `]0, 1[` the last bracket opens nothing, so it must not be taken for the start of a factor.
        let is_reversed = |ahead: &usize| {
            *self.ahead(*ahead) == Symbol::Open(Bracket::Square)
                && matches!(
                    self.ahead(ahead + 1),
                    Symbol::End | Symbol::Comma | Symbol::Colon | Symbol::Word(_) | Symbol::Union
                )
        };
        if let Some(ahead) = (0..self.tokens.len() - self.place).take(100).find(is_reversed) {
            self.tokens[self.place + ahead].symbol = Symbol::Close(Bracket::Round);
        }
        let high = self.prefixed(Self::sum)?;
        let is_closed = self.eat(&Symbol::Close(Bracket::Square));
        if !is_closed {
            self.expect(&Symbol::Close(Bracket::Round), "`]` or `)`")?;
        }
        let relation = |is_closed| if is_closed { AtMost } else { Less };
        Ok(Set::Interval([(low, relation(is_square)), (high, relation(is_closed))]))
    }

    /// `1, 2, 5`, `1, ..., n` or `0, 1, 2, ...`.
    pub(super) fn members(&mut self) -> Read<Set> {
        let (at, mut listed) = (self.at(), vec![self.sum()?]);
        loop {
            let has_comma = self.eat(&Symbol::Comma);
            if self.eat(&Symbol::Dots) || self.eat(&Symbol::Range) {
                break;
            } else if !has_comma {
                return Ok(Set::Finite(listed));
            }
            listed.push(self.sum()?);
        }
        let value = |term: &Tree| match term.head {
            Head::Neg => term.parts[0].whole()?.parse::<i64>().ok().map(|size| -size),
            _ => term.whole()?.parse().ok(),
        };
        if !listed
            .windows(2)
            .all(|pair| value(&pair[0]).is_some_and(|first| first.checked_add(1) == value(&pair[1])))
        {
            return refusal(at, "`...` stands for consecutive integers, as in `1, 2, ..., n`");
        }
        let has_last =
            self.ahead(1).starts_factor() && self.eat(&Symbol::Comma) || self.peek().starts_factor();
        let high = if has_last { self.sum()? } else { Tree::new(at, Head::Infinity, []) };
        if listed[0].any(&|part| {
            matches!(part.head, Head::Number(_)) && part.whole().is_none()
                || matches!(&part.head, Head::Product(divides) if divides.contains(&true))
        }) {
            return refusal(at, "`...` stands for consecutive integers, as in `1, 2, ..., n`");
        }
        Ok(Set::Range(listed.remove(0), high, Some(Kind::Integer)))
    }

    /// R, Z or N, with any mark that bounds it.
    fn numbers(&mut self, name: &Name) -> Read<Set> {
        let (at, set) = (self.at(), name.stem.as_str());
        if !["R", "Z", "N"].contains(&set) || name.accents.iter().any(|font| !["bb", "bf"].contains(font)) {
            return self.expected("a set, such as [0, 1), {0, 1}, Z, N or R");
        }
        self.advance();
        let raised = match [0, 1, 2, 3].map(|ahead| self.ahead(ahead)) {
            [Symbol::Caret, Symbol::Plus, ..] => 2,
            [Symbol::Caret, Symbol::Open(_), Symbol::Plus, Symbol::Close(_)] => 4,
            [Symbol::Plus, ..] => 1,
            _ => 0,
        };
        self.place += raised;
        let label = name
            .label
            .as_deref()
            .map(|label| label.replace("\\geq", "≥").replace("\\ge", "≥").replace(">=", "≥"));
        let relation = match (set, label.as_deref(), raised > 0, name.is_starred) {
            ("N", None, false, false) => {
                self.note("N is read as 0, 1, 2, ...; to leave 0 out, add a bound");
                Some(AtLeast)
            }
            (_, None, false, false) => None,
            ("R", Some("+"), false, false) => {
                self.note("R_+ is read as the reals from 0 on; to leave 0 out, write `> 0`");
                Some(AtLeast)
            }
            ("R", None, true, false) => {
                self.note("R^+ is read as the reals above 0; to take 0 in, write `>= 0`");
                Some(Greater)
            }
            (_, Some("≥0"), false, false) | ("N", Some("0"), false, false) | (_, Some("0"), true, false) => {
                Some(AtLeast)
            }
            (_, Some(">0" | "++"), false, false) | (_, None, true, false) | (_, Some("+"), false, true) => {
                Some(Greater)
            }
            ("N", Some("+"), false, false)
            | ("N", None, false, true)
            | ("N" | "Z", Some("≥1"), false, false) => Some(Greater),
            (_, None, false, true) => Some(Unequal),
            _ => return refusal(at, two_readings(&format!("{set}_{{>=0}}"), &format!("{set}_{{>0}}"))),
        };
        let kind = if set == "R" { Kind::Real } else { Kind::Integer };
        Ok(Set::Numbers(kind, relation.map(|relation| (relation, Tree::number(at, 0)))))
    }

    pub(super) fn declaration(&mut self, subject: &Tree, kind: Option<Kind>) -> Read<Tree> {
        let Some(name) = subject.name() else {
            // Every term is a real number.
            let nothing = Tree::new(subject.at, Head::List, []);
            return if kind == Some(Kind::Real) {
                Ok(nothing)
            } else {
                refusal(subject.at, "expected the name of a variable")
            };
        };
        if let Some(kind @ (Kind::Sequence | Kind::Function)) = kind {
            self.findings.applied.insert(name.id(), kind);
        }
        Ok(Tree::new(subject.at, Head::Declare(name.clone(), kind), []))
    }

    /// That `subject` is between two ends, of which either may be infinite.
    fn between(
        &mut self,
        subject: &Tree,
        [(low, below), (high, above)]: [(&Tree, Relation); 2],
    ) -> Read<Tree> {
        let (mut parts, mut relations) = (vec![self.copy(subject)?], Vec::new());
        if !is_infinite(low, true) {
            parts.insert(0, self.copy(low)?);
            relations.push(below);
        }
        if !is_infinite(high, false) {
            parts.push(self.copy(high)?);
            relations.push(above);
        }
        Ok(if relations.is_empty() {
            self.declaration(subject, Some(Kind::Real))?
        } else {
            Tree::new(subject.at, Head::Compare(relations), parts)
        })
    }

    /// The condition that `subject` is in `set`.
    pub(super) fn membership(&mut self, subject: &Tree, set: &Set) -> Read<Tree> {
        let at = subject.at;
        let (head, parts): (_, Read<Vec<Tree>>) = match set {
            Set::Product(sets) if subject.head == Head::Tuple && subject.parts.len() == sets.len() => (
                Head::List,
                subject.parts.iter().zip(sets).map(|(own, set)| self.membership(own, set)).collect(),
            ),
            Set::Product(_) => {
                return refusal(
                    at,
                    "expected one variable for each factor of the set, as in `(x, y) in R^2`",
                );
            }
            Set::Interval([(low, below), (high, above)]) => {
                return self.between(subject, [(low, *below), (high, *above)]);
            }
            Set::Range(low, high, kind) => {
                let bounds = self.between(subject, [(low, AtMost), (high, AtMost)])?;
                (Head::List, Ok(vec![self.declaration(subject, *kind)?, bounds]))
            }
            Set::Finite(members) => {
                let equal = |member: &Tree| Ok(self.copy(subject)?.compared(Equal, self.copy(member)?));
                (Head::Or, members.iter().map(equal).collect())
            }
            Set::Numbers(kind, bound) => {
                let bound =
                    bound.iter().map(|(relation, bound)| subject.clone().compared(*relation, bound.clone()));
                (Head::List, Ok([self.declaration(subject, Some(*kind))?].into_iter().chain(bound).collect()))
            }
            Set::Union(sets) => (Head::Or, sets.iter().map(|set| self.membership(subject, set)).collect()),
            Set::Intersection(sets) => {
                (Head::List, sets.iter().map(|set| self.membership(subject, set)).collect())
            }
            Set::Complement(set) => {
                let outside = self.membership(subject, set)?.negation();
                return outside.map_or_else(
                    || refusal(at, "that a number is not of a kind is not in the language"),
                    Ok,
                );
            }
        };
        Ok(Tree::joined(at, head, parts?))
    }
}
