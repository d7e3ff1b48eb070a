//! Expressions as code for the [`super::Machine`]. Sums, products and recurrences all become routines.

use super::{Ball, extreme::Extreme};
use crate::{Rational, print, terms};
use oneprice_kernel::{Axiom, Expr, Integer, Node, Op, Sort, Variable};

pub(crate) enum Code {
    Constant(Ball),
    Slot(usize),
    /// One of the unknown sequences, at an index.
    Entry(usize, Box<Code>),
    Op(Op, Vec<Code>),
    /// A base and an exponent whose sort is integer.
    WholePower(Box<[Code; 2]>),
    Floor(Box<Code>),
    /// A routine on its arguments, of which the last is the index.
    Call(usize, Vec<Code>),
    Extreme(Box<Extreme>),
    /// Its variable takes the next slot. `range` is missing where it has none.
    Quantifier {
        every: bool,
        is_whole: bool,
        range: Option<Box<[Code; 2]>>,
        body: Box<Code>,
    },
}

/// A sequence by recursion. Its slots hold the arguments, the index, and the value at the index before.
#[derive(Default)]
pub(super) struct Routine {
    /// The first values, and last the rule for all the later ones.
    pub clauses: Vec<Code>,
    /// A sum or product has its first value at a negative index too.
    pub is_range: bool,
}

#[derive(Default)]
pub(super) struct Compiler {
    /// The unknown sequences.
    pub sequences: Vec<Variable>,
    pub routines: Vec<Routine>,
    /// The operation of each routine, and those of its arguments that are functions.
    known: Vec<(Op, Vec<Expr>)>,
    variables: usize,
    /// Whether some quantifier can be tried at only some of its values.
    pub is_sampled: bool,
}

pub(crate) fn is_number(sort: Sort) -> bool {
    matches!(sort, Sort::Int | Sort::Real)
}

/// The value in a clause `guard implies term = value`.
fn value_in(clause: &Expr) -> Option<&Expr> {
    terms::parts(terms::parts(clause).get(1)?).get(1)
}

impl Compiler {
    fn fresh(&mut self, sort: Sort) -> Variable {
        self.variables += 1;
        Variable { name: format!("#{}", self.variables).into(), sort }
    }

    fn all(&mut self, parts: &[Expr], scope: &[Variable]) -> Option<Vec<Code>> {
        parts.iter().map(|part| self.compile(part, scope)).collect()
    }

    fn pair(&mut self, parts: &[Expr], scope: &[Variable]) -> Option<Box<[Code; 2]>> {
        self.all(parts, scope)?.try_into().ok()
    }

    /// Code in which each variable of `scope` is the slot at its place.
    pub fn compile(&mut self, expr: &Expr, scope: &[Variable]) -> Option<Code> {
        let (op, parts) = match expr.meaning() {
            Node::Number(digits, scale) => {
                let value = Rational::new(digits, &Integer::from(10).pow(*scale));
                return Some(Code::Constant(Ball::of_rational(&value)));
            }
            Node::Free(variable) => return scope.iter().position(|known| known == variable).map(Code::Slot),
            Node::Op(op, parts) => (op, &parts[..]),
            Node::Lambda(..) | Node::Bound(..) => return None,
        };
        Some(match op {
            Op::Pi => Code::Constant(Ball::new(std::f64::consts::PI)),
            Op::Apply => {
                let sequence = self.sequences.iter().position(|own| Expr::variable(own) == parts[0])?;
                Code::Entry(sequence, self.compile(&parts[1], scope)?.into())
            }
            Op::Raise if parts[1].sort() == Sort::Int => Code::WholePower(self.pair(parts, scope)?),
            Op::Derivative => {
                let unfolded = Axiom::Unfold.formula(std::slice::from_ref(expr)).ok()?;
                self.compile(value_in(&unfolded)?, scope)?
            }
            Op::Sum | Op::Product => {
                let count = parts[1].minus(&parts[0]).ok()?.plus(&Expr::natural(1)).ok()?;
                self.call(op, &[parts[2].clone(), parts[0].clone(), count], scope)?
            }
            Op::Call(definition) if print::is_builtin(definition, "floor") => {
                Code::Floor(self.compile(&parts[0], scope)?.into())
            }
            Op::Call(_) => self.call(op, parts, scope)?,
            Op::Supremum => Code::Extreme(self.extreme(expr, scope)?.into()),
            Op::Forall | Op::Exists => self.quantifier(op, &parts[0], scope)?,
            Op::Add
            | Op::Neg
            | Op::Mul
            | Op::Div
            | Op::Power(_)
            | Op::Sqrt
            | Op::Exp
            | Op::Ln
            | Op::Raise
            | Op::Table(_)
            | Op::Compare(_)
            | Op::And
            | Op::Or
            | Op::Implies => Code::Op(op.clone(), self.all(parts, scope)?),
            _ => return None,
        })
    }

    /// A search over the reals may miss the best point. So only a recurrence gets one, having no other way to a value.
    fn extreme(&mut self, whole: &Expr, scope: &[Variable]) -> Option<Extreme> {
        let own = print::extreme(whole)?;
        let (is_whole, is_infimum) = (own.variable.sort == Sort::Int, own.is_infimum);
        let is_in_routine = self.routines.iter().any(|routine| routine.clauses.is_empty());
        (if is_whole { own.high.is_some() } else { is_in_routine }).then_some(())?;
        let low = self.compile(own.low.as_ref()?, scope)?;
        let high = own.high.map_or(Some(None), |end| self.compile(&end, scope).map(Some))?;
        let variable = self.fresh(own.variable.sort);
        let term = own.term.substitute(&[own.variable], &[Expr::variable(&variable)]).ok()?;
        Some(Extreme {
            is_whole,
            is_infimum,
            low,
            high,
            term: self.compile(&term, &[scope, &[variable]].concat())?,
        })
    }

    fn quantifier(&mut self, op: &Op, property: &Expr, scope: &[Variable]) -> Option<Code> {
        let variable = self.fresh(property.binder().map(|own| own.sort).filter(|sort| is_number(*sort))?);
        let whole = property.at(&Expr::variable(&variable)).ok()?;
        let (range, body) = match print::range(op, &variable, &whole) {
            Some([low, high, rest]) => (Some(self.pair(&[low.clone(), high.clone()], scope)?), rest),
            None => (None, &whole),
        };
        let (every, is_whole) = (*op == Op::Forall, variable.sort == Sort::Int);
        self.is_sampled |= !is_whole || range.is_none();
        let body = self.compile(body, &[scope, &[variable]].concat())?.into();
        Some(Code::Quantifier { every, is_whole, range, body })
    }

    /// The routine is made for the functions among the `arguments`, and their variables become arguments too.
    fn call(&mut self, op: &Op, arguments: &[Expr], scope: &[Variable]) -> Option<Code> {
        let (numbers, functions): (Vec<_>, Vec<_>) =
            arguments.iter().cloned().partition(|own| is_number(own.sort()));
        let mut slots = terms::variables_in(&functions);
        slots.retain(|variable| is_number(variable.sort));
        let values = [Vec::from_iter(slots.iter().map(Expr::variable)), numbers].concat();
        let key = (op.clone(), functions);
        let place = match self.known.iter().position(|known| *known == key) {
            Some(place) => place,
            None => {
                let place = self.known.len();
                self.known.push(key);
                self.routines.push(Routine::default());
                self.routines[place] = self.routine(op, arguments, slots)?;
                place
            }
        };
        Some(Code::Call(place, self.all(&values, scope)?))
    }

    fn routine(&mut self, op: &Op, arguments: &[Expr], mut slots: Vec<Variable>) -> Option<Routine> {
        let mut general = arguments.to_vec();
        for (place, argument) in general.iter_mut().enumerate().filter(|(_, own)| is_number(own.sort())) {
            let sort =
                if let Op::Call(definition) = op { definition.parameters[place].sort } else { Sort::Int };
            slots.push(self.fresh(sort));
            *argument = Expr::variable(slots.last()?);
        }
        slots.push(self.fresh(Sort::Real));
        let (previous, (index, fixed)) = (Expr::variable(slots.last()?), general.split_last()?);
        let before = index.minus(&Expr::natural(1)).ok()?;
        let clauses = if let Op::Call(_) = op {
            let unfolded = Axiom::Unfold.formula(&[Expr::new(op.clone(), &general[..]).ok()?]).ok()?;
            terms::is(&unfolded, &Op::And).then_some(())?;
            let earlier = Expr::new(op.clone(), [fixed, &[before]].concat()).ok()?;
            let clause = |clause| terms::replace(value_in(clause)?, &earlier, &previous).ok();
            terms::parts(&unfolded).iter().map(clause).collect::<Option<_>>()?
        } else {
            let (empty, join) = if *op == Op::Sum { (0, Op::Add) } else { (1, Op::Mul) };
            let term = fixed[0].at(&fixed[1].plus(&before).ok()?).ok()?;
            vec![Expr::natural(empty), Expr::new(join, [previous, term]).ok()?]
        };
        Some(Routine { clauses: self.all(&clauses, &slots)?, is_range: !matches!(op, Op::Call(_)) })
    }
}
