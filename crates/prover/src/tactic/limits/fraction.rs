//! Terms as quotients of polynomials in their atoms. These only suggest what to prove.

use super::super::every_n::gcd;
use super::shape::{is_call, over};
use crate::terms::{number, rational};
use crate::{Algebra, Rational};
use oneprice_kernel::{Atoms, Expr, Op, Polynomial, Sort};

/// Powers, factorials and sums up to this size are written out.
const SMALL: i64 = 40;

#[derive(Clone)]
pub(super) struct Fraction {
    pub above: Polynomial,
    pub below: Polynomial,
}

impl Fraction {
    /// In lowest terms.
    pub fn new(above: &Polynomial, below: &Polynomial) -> Option<Self> {
        (!below.is_zero()).then_some(())?;
        let common = gcd(above, below);
        let (above, below) = (above.divided_by(&common)?, below.divided_by(&common)?);
        let signum = Rational::from(i64::from(below.terms().last()?.1.signum()));
        let scale = (&below.normaliser() * &signum).polynomial();
        Some(Self { above: &above * &scale, below: &below * &scale })
    }

    pub fn whole(above: Polynomial) -> Self {
        Self { above, below: Polynomial::integer(1) }
    }

    pub fn of(term: &Expr, atoms: &mut Atoms) -> Option<Self> {
        match term.operation() {
            Some((Op::Add, parts)) => {
                parts.iter().try_fold(Self::whole(Polynomial::integer(0)), |sum, part| {
                    let part = Self::of(part, atoms)?;
                    Self::new(
                        &(&(&sum.above * &part.below) + &(&part.above * &sum.below)),
                        &(&sum.below * &part.below),
                    )
                })
            }
            Some((Op::Mul, parts)) => {
                parts.iter().try_fold(Self::whole(Polynomial::integer(1)), |product, part| {
                    product.times(&Self::of(part, atoms)?)
                })
            }
            Some((Op::Neg, [inner])) => Self::of(inner, atoms).map(|own| Self { above: -&own.above, ..own }),
            Some((Op::Div, [above, below])) => {
                Self::of(above, atoms)?.times(&Self::of(below, atoms)?.power(-1)?)
            }
            Some((Op::Power(exponent), [base])) => Self::of(base, atoms)?.power((*exponent).into()),
            _ => atoms.polynomial(term).ok().map(Self::whole),
        }
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        Self::new(&(&self.above * &other.above), &(&self.below * &other.below))
    }

    pub fn power(&self, exponent: i64) -> Option<Self> {
        let size = u32::try_from(exponent.abs()).ok().filter(|size| i64::from(*size) <= SMALL)?;
        let (above, below) = (self.above.pow(size), self.below.pow(size));
        if exponent < 0 { Self::new(&below, &above) } else { Some(Self { above, below }) }
    }

    pub fn write(&self, atoms: &Atoms) -> Option<Expr> {
        let above = atoms.write(&self.above).ok()?;
        if self.below == Polynomial::integer(1) {
            Some(above)
        } else {
            over(&above, &atoms.write(&self.below).ok()?)
        }
    }
}

/// As one fraction in lowest terms.
pub(super) fn reduced(term: &Expr) -> Option<Expr> {
    let mut atoms = Atoms::default();
    Fraction::of(term, &mut atoms)?.write(&atoms)
}

pub(super) fn small_integer(term: &Expr) -> Option<i64> {
    let value = rational(term).filter(|value| value.denominator().is_one())?.to_f64();
    (value.abs() <= SMALL as f64).then_some(value as i64)
}

fn power(base: &Expr, exponent: i64) -> Option<Expr> {
    let size = Expr::new(Op::Power(u32::try_from(exponent.abs()).ok()?), [base.clone()]).ok()?;
    if exponent < 0 { over(&number(1), &size) } else { Some(size) }
}

/// With small powers, factorials and sums written out, and exp and ln where they undo each other.
pub(super) fn folded(term: &Expr) -> Option<Expr> {
    let Some((op, parts)) = term.operation().filter(|own| !super::shape::is_limit_or_supremum(own.0, own.1))
    else {
        return Some(term.clone());
    };
    let inner = parts.iter().map(folded).collect::<Option<Vec<_>>>()?;
    let integers =
        Vec::from_iter(inner.iter().map(|part| small_integer(part).filter(|_| part.binder().is_none())));
    match (op, &integers[..]) {
        (Op::Raise, [Some(1), _]) | (Op::Exp, [Some(0)]) => Some(number(1)),
        (Op::Raise, [_, Some(exponent)]) => power(&inner[0], *exponent),
        (Op::Ln, [Some(1)]) => Some(number(0)),
        (Op::Sum, [Some(low), Some(high), _]) => {
            let terms = (*low..=*high).map(|k| folded(&inner[2].at(&number(k)).ok()?));
            Expr::new(Op::Add, terms.chain([Some(number(0))]).collect::<Option<Vec<_>>>()?).ok()
        }
        (_, [Some(last @ 0..)]) if is_call(op, "factorial") => {
            Some((1..=*last).fold(Rational::from(1), |all, k| &all * &k.into()).expr())
        }
        (Op::Exp, _) if exp_of_ln(&inner[0]).is_some() => exp_of_ln(&inner[0]),
        _ if inner == parts || term.sort() == Sort::Formula => Some(term.clone()),
        _ => Expr::new(op.clone(), inner).ok(),
    }
}

/// `x^k`, if the exponent is `k*ln(x)`.
fn exp_of_ln(exponent: &Expr) -> Option<Expr> {
    let mut atoms = Atoms::default();
    let value = atoms.polynomial(exponent).ok()?;
    let atom = *value.variables().last()?;
    let (Op::Ln, [base]) = atoms.term(atom)?.operation()? else { return None };
    power(base, small_integer(&atoms.write(&value.divided_by(&Polynomial::variable(atom))?).ok()?)?)
}
