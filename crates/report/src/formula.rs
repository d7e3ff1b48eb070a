//! Expressions in mathematical notation.

use crate::typeset::Type::{
    self, Bound, Fraction, Gap, Infix, Letter, Limits, Lowered, Number, Raised, Root, Row, Sign, Text, Word,
};
use oneprice_kernel::{Definition, Expr, FullSort, Node, Op, Relation, Sort, Variable};
use oneprice_notation::print::{self, Level};
use std::sync::Arc;

const GREEK: [(&str, &str); 8] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("theta", "θ"),
    ("lambda", "λ"),
    ("mu", "μ"),
];

/// Sets the expressions of one statement.
pub(crate) struct Setter {
    /// Whether a variable is itself a Greek letter or has a subscript, so that `mu` or `x1` must stay as it is.
    literal: bool,
}

fn relation(relation: Relation) -> Type {
    Infix(["<", "≤", "=", "≠", "≥", ">"][relation as usize])
}

/// Each item with `separator` after it, but for the last.
fn listed(items: Vec<Type>, separator: &Type) -> Type {
    let last = items.len().saturating_sub(1);
    Row(items
        .into_iter()
        .enumerate()
        .map(|(place, item)| if place < last { item.before(separator.clone()) } else { item })
        .collect())
}

impl Setter {
    pub fn new<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        Self { literal: exprs.into_iter().any(|expr| !print::text(expr).is_ascii()) }
    }

    fn variable(&self, name: &str) -> Type {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        match GREEK.iter().find(|(word, _)| *word == name) {
            _ if self.literal => Letter(name.into()),
            Some((_, letter)) => Letter((*letter).into()),
            None if stem.len() == 1 && stem != name => {
                Lowered([Letter(stem.into()), Number(name[1..].into())].into())
            }
            None => Letter(name.into()),
        }
    }

    fn at_least(&self, expr: &Expr, least: Level) -> Type {
        // A fraction's line groups it, except under a power.
        let level =
            if matches!(expr.node(), Node::Op(Op::Div, _)) { Level::Power } else { print::level(expr) };
        let is_open = matches!(expr.node(), Node::Op(Op::Sum | Op::Product | Op::Derivative, _))
            && least > Level::Product;
        if level < least || is_open { self.set(expr).bracketed() } else { self.set(expr) }
    }

    fn joined(&self, parts: &[Expr], separator: &Type, least: Level) -> Type {
        let part = |(place, part)| {
            let own = self.at_least(part, least);
            if place == 0 { own } else { own.after(separator.clone()) }
        };
        Row(parts.iter().enumerate().map(part).collect())
    }

    fn declaration(&self, declared: &Variable) -> Type {
        let set = |name: &str| Word(name.into());
        let range = match declared.full_sort() {
            FullSort::Plain(Sort::Int) => vec![Infix("∈"), set("ℤ")],
            FullSort::Plain(Sort::Sequence) => vec![Infix(":"), set("ℤ"), Infix("→"), set("ℝ")],
            FullSort::Plain(Sort::Function) => vec![Infix(":"), set("ℝ"), Infix("→"), set("ℝ")],
            FullSort::Sequence2 => vec![Infix(":"), set("ℤ²"), Infix("→"), set("ℝ")],
            FullSort::Function2 => vec![Infix(":"), set("ℝ²"), Infix("→"), set("ℝ")],
            _ => vec![],
        };
        Bound([vec![self.variable(declared.spelling())], range].concat())
    }

    pub fn declarations(&self, variables: &[Variable]) -> Type {
        listed(
            variables.iter().map(|variable| self.declaration(variable)).collect(),
            &Bound(vec![Infix(","), Gap, Gap]),
        )
    }

    pub fn list(&self, formulas: &[Expr]) -> Type {
        listed(formulas.iter().map(|formula| self.at_least(formula, Level::Or)).collect(), &Text(",\u{2002}"))
    }

    fn product(&self, parts: &[Expr]) -> Type {
        let is_symbol = |part: &Expr| match part.node() {
            Node::Free(own) => {
                !matches!(self.variable(own.spelling()), Letter(text) if text.chars().count() > 1)
            }
            _ => false,
        };
        let is_plain = |part: &Expr| {
            is_symbol(part) || matches!(part.node(), Node::Op(Op::Power(_), base) if is_symbol(&base[0]))
        };
        let mut factors = vec![self.at_least(&parts[0], Level::Power)];
        for pair in parts.windows(2) {
            let is_number = matches!(pair[0].node(), Node::Number(..));
            let sign =
                if is_plain(&pair[1]) && (is_plain(&pair[0]) || is_number) { Gap } else { Infix("·") };
            let factor = self.at_least(&pair[1], Level::Power).after(sign);
            // A constant stays with what it multiplies.
            let constant = factors
                .pop_if(|_| print::text(&pair[0]).len() < 8 && pair[0].find_variable(&|_| true).is_none());
            factors.push(match constant {
                Some(constant) => factor.after(constant),
                None => factor,
            });
        }
        Row(factors)
    }

    fn binder(&self, op: &Op, parts: &[Expr]) -> Option<Type> {
        let (bound, body) = print::open(parts.iter().find(|part| part.binder().is_some())?)?;
        let name = self.variable(&bound.name);
        let at = |value: &Expr| Bound(vec![name.clone(), Sign("="), self.set(value)]);
        Some(match op {
            Op::Sum | Op::Product => {
                let sign = Limits(
                    if *op == Op::Sum { "∑" } else { "∏" },
                    [at(&parts[0]), self.set(&parts[1])].into(),
                );
                self.at_least(&body, Level::Product).after(sign)
            }
            Op::Derivative => {
                let slope = Fraction([Sign("∂"), Bound(vec![Sign("∂"), name.clone()])].into());
                self.at_least(&body, Level::Power)
                    .after(slope)
                    .before(Lowered([Sign("|"), at(&parts[1])].into()))
            }
            _ => {
                let head =
                    self.declaration(&bound).after(Sign(if *op == Op::Forall { "∀" } else { "∃" }));
                match print::range(op, &bound, &body) {
                    Some([low, high, rest]) => {
                        let range = Row(vec![
                            self.set(low),
                            name.after(Infix("≤")),
                            self.set(high).after(Infix("≤")),
                        ]);
                        Row(vec![head.before(Text("with")), range.before(Text(":")), self.set(rest)])
                    }
                    None => Row(vec![head.before(Text(":")), self.set(&body)]),
                }
            }
        })
    }

    /// `sup` or `inf` with its range below it, or else `sup` of a set.
    fn supremum(&self, expr: &Expr) -> Option<Type> {
        let Some(print::Extreme { is_infimum, variable, low, high, term }) = print::extreme(expr) else {
            let (member, property) = print::open(print::children(expr).first()?)?;
            let set = Row(vec![
                self.declaration(&member).after(Sign("{")).before(Text(":")),
                self.set(&property).before(Sign("}")),
            ]);
            return Some(set.after(Word("sup".into())));
        };
        let (low, high) = (
            low.map(|low| self.set(&low).before(Infix("≤"))),
            high.map(|high| self.set(&high).after(Infix("≤"))),
        );
        let range = Bound(low.into_iter().chain([self.declaration(&variable)]).chain(high).collect());
        let name = Word(if is_infimum { "inf" } else { "sup" }.into());
        Some(self.applied(Lowered([name, range].into()), &[term]))
    }

    /// A limit or a series of a sequence that is written out.
    fn infinite(&self, definition: &Arc<Definition>, parts: &[Expr]) -> Option<Type> {
        let is_series = print::is_builtin(definition, "series");
        let (index, body) =
            print::open(parts.last().filter(|_| is_series || print::is_builtin(definition, "limit"))?)?;
        let (index, infinity) = (self.variable(&index.name), Word("∞".into()));
        let sign = match is_series {
            true => Limits("∑", [Bound(vec![index, Sign("="), self.set(&parts[0])]), infinity].into()),
            false => Lowered([Word("lim".into()), Bound(vec![index, Sign("→"), infinity])].into()),
        };
        Some(self.applied(sign, &[body]))
    }

    /// `left`, a sign and `right`.
    pub fn related(&self, left: &Expr, sign: &'static str, right: &Expr) -> Type {
        Row(vec![self.set(left), self.set(right).after(Infix(sign))])
    }

    fn applied(&self, name: Type, arguments: &[Expr]) -> Type {
        if arguments.is_empty() {
            return name;
        }
        listed(arguments.iter().map(|part| self.set(part)).collect(), &Infix(","))
            .after(name.before(Sign("(")))
            .before(Sign(")"))
    }

    pub fn set(&self, expr: &Expr) -> Type {
        let parts = print::children(expr);
        let op = match expr.node() {
            Node::Number(digits, scale) => return Number(print::number(digits, *scale)),
            Node::Free(free) => return self.variable(free.spelling()),
            Node::Op(op, _) => op,
            _ => {
                return print::open(expr).map_or(Gap, |(bound, body)| {
                    self.set(&body).after(self.variable(&bound.name).before(Infix("↦")))
                });
            }
        };
        match op {
            Op::Add => {
                let summand = |part: &Expr| match part.node() {
                    Node::Op(Op::Neg, inner) => self.at_least(&inner[0], Level::Product).after(Infix("−")),
                    _ => self.at_least(part, Level::Product).after(Infix("+")),
                };
                Row([self.at_least(&parts[0], Level::Negation)]
                    .into_iter()
                    .chain(parts[1..].iter().map(summand))
                    .collect())
            }
            Op::Neg => self.at_least(&parts[0], Level::Product).after(Sign("−")),
            Op::Mul => self.product(parts),
            Op::Div => Fraction([self.set(&parts[0]), self.set(&parts[1])].into()),
            Op::Power(exponent) => {
                Raised([self.at_least(&parts[0], Level::Atom), Number(exponent.to_string())].into())
            }
            Op::Raise => Raised([self.at_least(&parts[0], Level::Atom), self.set(&parts[1])].into()),
            Op::Exp => self.applied(Word("exp".into()), parts),
            Op::Ln => self.applied(Word("ln".into()), parts),
            Op::Pi => Word(if self.literal { "pi" } else { "π" }.into()),
            Op::Table(table) => {
                let entries =
                    listed(table.0.iter().map(|entry| Number(entry.to_string())).collect(), &Infix(","));
                Lowered([entries.bracketed(), self.set(&parts[0])].into())
            }
            Op::Sqrt => Root(self.set(&parts[0]).into()),
            Op::Apply => match print::application(parts) {
                (sequence, _) if sequence.full_sort() == Sort::Sequence.into() => {
                    Lowered([self.set(sequence), self.set(&parts[1])].into())
                }
                (function, arguments) => self.applied(self.set(function), &arguments),
            },
            Op::Call(definition) | Op::Named(definition) => self
                .infinite(definition, parts)
                .unwrap_or_else(|| self.applied(Word(definition.name.to_string()), parts)),
            Op::Supremum => self.supremum(expr).unwrap_or(Gap),
            Op::Compare(sign) => self.joined(parts, &relation(*sign), Level::Sum),
            Op::And => match print::chain(parts) {
                Some((first, links)) => {
                    let links = links.into_iter().map(|(sign, side)| self.set(side).after(relation(sign)));
                    Row([self.set(first)].into_iter().chain(links).collect())
                }
                None => self.joined(parts, &Text("\u{a0}and\u{a0}"), Level::Comparison),
            },
            Op::Or => self.joined(parts, &Text("\u{a0}or\u{a0}"), Level::Comparison),
            Op::Implies => {
                Row(vec![self.at_least(&parts[0], Level::Or), self.set(&parts[1]).after(Text("⇒"))])
            }
            _ => self.binder(op, parts).unwrap_or(Gap),
        }
    }
}
