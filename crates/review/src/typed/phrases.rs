//! Lists of conditions as people write them: `a, b >= 0`, `x in [0, 1)` and `k integer`.

use oneprice_kernel::{Expr, Fault, Node, Op, Parser, Relation, Sort, SyntaxError, Variable};
use oneprice_notation::print;

/// Words that start the hypotheses, in the middle of a claim.
pub(super) const GIVEN: [&str; 6] = ["for", "if", "when", "whenever", "where", "given"];
/// Words that say what kind of number a variable is.
pub(super) const KINDS: [&str; 10] =
    ["is", "are", "an", "integer", "integers", "int", "real", "reals", "positive", "nonnegative"];

#[derive(Default)]
pub(super) struct Conditions {
    pub formulas: Vec<Expr>,
    /// The variables whose kind is stated, and whether as integers.
    pub declared: Vec<(Variable, bool)>,
    pub readings: Vec<String>,
}

/// One end of an interval, unless it is infinite.
fn end(parser: &mut Parser) -> Result<Option<Expr>, SyntaxError> {
    let mut ahead = parser.scanner.clone();
    let _ = ahead.eat("-") || ahead.eat("+");
    if ["inf", "oo", "infinity"].iter().any(|word| ahead.eat(word)) {
        parser.scanner = ahead;
        return Ok(None);
    }
    parser.of_sort(Sort::Real).map(Some)
}

impl Conditions {
    fn bound(&mut self, subjects: &[Expr], relation: Relation, bound: &Expr) -> Result<(), Fault> {
        subjects.iter().try_for_each(|subject| {
            subject.compare(relation, bound).map(|formula| self.formulas.push(formula))
        })
    }

    fn declare(&mut self, subjects: &[Expr], is_integer: bool) -> Result<(), Fault> {
        for subject in subjects {
            let Node::Free(variable) = subject.node() else {
                return Err(Fault::WrongShape("the name of a variable"));
            };
            self.declared.push((variable.clone(), is_integer));
        }
        Ok(())
    }

    /// What follows `in`.
    fn set(&mut self, parser: &mut Parser, subjects: &[Expr]) -> Result<Result<(), Fault>, SyntaxError> {
        let named = [("R", "ℝ"), ("Z", "ℤ"), ("N", "ℕ")]
            .into_iter()
            .find(|(plain, bold)| parser.scanner.eat(plain) || parser.scanner.eat(bold));
        if let Some((set, _)) = named {
            self.readings.extend(
                (set == "N").then(|| "N is read as 0, 1, 2, ...; to leave 0 out, add a bound".into()),
            );
            let naturals = if set == "N" { subjects } else { &[] };
            return Ok(self
                .declare(subjects, set != "R")
                .and_then(|()| self.bound(naturals, Relation::AtLeast, &Expr::natural(0))));
        }
        let has_low = parser.scanner.eat("[");
        if !has_low && !parser.scanner.eat("(") {
            return Err(parser.scanner.expected("an interval such as [0, 1), or Z, N or R"));
        }
        let low = end(parser)?;
        parser.scanner.expect(",")?;
        let (high, has_high) = (end(parser)?, parser.scanner.eat("]"));
        if !has_high {
            parser.scanner.expect(")")?;
        }
        let relation = |is_closed| if is_closed { Relation::AtMost } else { Relation::Less };
        Ok(subjects.iter().try_for_each(|subject| {
            let above = low.iter().map(|low| low.compare(relation(has_low), subject));
            let sides = above
                .chain(high.iter().map(|high| subject.compare(relation(has_high), high)))
                .collect::<Result<Vec<_>, _>>()?;
            self.formulas.extend(if sides.is_empty() { None } else { Some(Expr::new(Op::And, sides)?) });
            Ok(())
        }))
    }

    /// `positive integers` and the like.
    fn kind(&mut self, parser: &mut Parser, subjects: &[Expr]) -> Result<(), Fault> {
        while let Some(word) = KINDS.into_iter().find(|word| parser.scanner.eat(word)) {
            match word {
                "positive" => self.bound(subjects, Relation::Greater, &Expr::natural(0))?,
                "nonnegative" => self.bound(subjects, Relation::AtLeast, &Expr::natural(0))?,
                "is" | "are" | "an" => {}
                _ => self.declare(subjects, word.starts_with("int"))?,
            }
        }
        Ok(())
    }

    /// `formula` ends a list that began with `subjects`, as in `a, b >= 0` and in `0 < a, b, c < 1`.
    fn distribute(&mut self, subjects: &[Expr], formula: Expr) -> Result<(), Fault> {
        let is_name = |term: &Expr| matches!(term.node(), Node::Free(_));
        let opening = self.formulas.last().and_then(|last| match last.operation()? {
            (Op::Compare(relation), [low, name]) if is_name(name) && !is_name(low) => {
                Some((*relation, low.clone(), name.clone()))
            }
            _ => None,
        });
        match (formula.operation(), opening) {
            (Some((Op::Compare(relation), [last, high])), Some((opens, low, first)))
                if is_name(last)
                    && first != *last
                    && opens as u8 / 2 == *relation as u8 / 2
                    && opens as u8 / 2 != 1 =>
            {
                if subjects.is_empty() {
                    let [first, last, low, high] = [&first, last, &low, high].map(print::text);
                    self.readings.push(format!("{first} and {last} get one bound each; for both bounds on both, write {first}, {last} in [{low}, {high}]"));
                } else {
                    subjects.iter().chain([last]).try_for_each(|name| {
                        low.compare(opens, name).map(|formula| self.formulas.push(formula))
                    })?;
                    self.bound(&[&[first], subjects].concat(), *relation, high)?;
                }
            }
            (Some((Op::Compare(relation), [_, bound])), _) => self.bound(subjects, *relation, bound)?,
            _ if subjects.is_empty() => {}
            _ => return Err(Fault::WrongShape("one comparison after a list of names")),
        }
        self.formulas.push(formula);
        Ok(())
    }

    /// Reads to the end of the text, or to a word that starts hypotheses.
    pub fn read(&mut self, parser: &mut Parser) -> Result<(), SyntaxError> {
        let mut subjects = Vec::new();
        loop {
            let (start, expr) = (parser.scanner.clone(), parser.expression()?);
            let read = if expr.sort() == Sort::Formula {
                self.distribute(&std::mem::take(&mut subjects), expr)
            } else {
                subjects.push(expr);
                if parser.scanner.eat("in") {
                    self.set(parser, &std::mem::take(&mut subjects))?
                } else if KINDS.contains(&parser.scanner.word()) {
                    self.kind(parser, &std::mem::take(&mut subjects))
                } else {
                    Ok(())
                }
            };
            read.map_err(|fault| start.error(fault.to_string().replace("the rule needs", "expected")))?;
            let goes_on = parser.scanner.eat(",") || (subjects.is_empty() && parser.scanner.eat("and"));
            if parser.scanner.rest().is_empty() || GIVEN.contains(&parser.scanner.word()) {
                return if subjects.is_empty() {
                    Ok(())
                } else {
                    Err(parser.scanner.expected("a comparison, such as `>= 0`"))
                };
            }
            if !goes_on {
                return Err(parser.scanner.expected("an operator or the end"));
            }
        }
    }
}
