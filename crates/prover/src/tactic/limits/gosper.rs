//! Hypergeometric terms, whose neighbours have a rational ratio, and Gosper's algorithm for their sums.

use super::super::every_n::gcd;
use super::fraction::{Fraction, small_integer};
use super::shape::{exp, expanded, is_call};
use crate::algebra::monomial;
use crate::terms::number;
use crate::{Algebra, Rational};
use oneprice_kernel::{Atoms, Expr, Op, Polynomial, Variable};

/// Factors of the ratio that are further apart than this are not matched.
const FURTHEST: i64 = 12;
/// The number of the index's atom.
const INDEX: u32 = 0;

/// `polynomial*kernel`, where the kernel at k + 1 is `ratio` times that at k.
pub(super) struct Hypergeometric {
    polynomial: Polynomial,
    kernel: Fraction,
    ratio: Fraction,
}

/// Terms in one index.
pub(super) struct Summation {
    pub atoms: Atoms,
    index: Variable,
}

fn shifted(value: &Polynomial, step: i64) -> Polynomial {
    let moved = &Polynomial::variable(INDEX) + &Polynomial::integer(step);
    Polynomial::homogeneous(&value.coefficients_in(INDEX), &moved, &Polynomial::integer(1))
}

fn leading(value: &Polynomial) -> Option<Polynomial> {
    value.coefficients_in(INDEX).pop()
}

/// The coefficients of the powers of the index, if they are rational numbers.
pub(super) fn rational_coefficients(value: &Polynomial) -> Option<Vec<Rational>> {
    value.coefficients_in(INDEX).iter().map(Rational::of_constant).collect()
}

impl Summation {
    pub fn new(index: &Variable) -> Option<Self> {
        let mut atoms = Atoms::default();
        atoms.polynomial(&Expr::variable(index)).ok()?;
        Some(Self { atoms, index: index.clone() })
    }

    fn is_special(&self, atom: u32) -> bool {
        atom != INDEX && self.atoms.term(atom).is_some_and(|term| term.mentions(&self.index))
    }

    /// By how much the term grows in one step, if that is constant.
    fn slope(&self, term: &Expr) -> Option<Expr> {
        let next = Expr::variable(&self.index).plus(&number(1)).ok()?;
        let next = term.substitute(std::slice::from_ref(&self.index), &[next]).ok()?;
        expanded(&next.minus(term).ok()?).filter(|own| !own.mentions(&self.index))
    }

    /// `(x + steps)!/x!`.
    fn factorial_ratio(&mut self, x: &Expr) -> Option<Fraction> {
        let (steps, x) = (small_integer(&self.slope(x)?)?, self.atoms.polynomial(x).ok()?);
        let factors = (steps.min(0) + 1..=steps.max(0)).map(|step| &x + &Polynomial::integer(step));
        Fraction::whole(factors.fold(Polynomial::integer(1), |all, own| &all * &own)).power(steps.signum())
    }

    fn ratio_of_atom(&mut self, atom: u32) -> Option<Fraction> {
        let term = self.atoms.term(atom)?.clone();
        match term.operation()? {
            (Op::Raise, [base, exponent]) if !base.mentions(&self.index) => {
                Fraction::of(base, &mut self.atoms)?.power(small_integer(&self.slope(exponent)?)?)
            }
            (Op::Exp, [exponent]) => Fraction::of(&exp(&self.slope(exponent)?)?, &mut self.atoms),
            (op, [x]) if is_call(op, "factorial") => self.factorial_ratio(x),
            (op, [top, k]) if is_call(op, "binom") => {
                let below = self.factorial_ratio(k)?.times(&self.factorial_ratio(&top.minus(k).ok()?)?)?;
                self.factorial_ratio(top)?.times(&below.power(-1)?)
            }
            _ => None,
        }
    }

    /// Each product of powers and factorials in `value`, with the polynomial that it multiplies.
    fn grouped(&self, value: &Polynomial) -> Vec<(Vec<(u32, u32)>, Polynomial)> {
        let mut groups = Vec::<(Vec<(u32, u32)>, Polynomial)>::new();
        for (powers, coefficient) in value.terms() {
            let (special, plain): (Vec<_>, Vec<_>) =
                powers.iter().copied().partition(|own| self.is_special(own.0));
            let plain = Polynomial::new(vec![(plain, coefficient.clone())], value.denominator().clone());
            match groups.iter_mut().find(|group| group.0 == special) {
                Some(group) => group.1 = &group.1 + &plain,
                None => groups.push((special, plain)),
            }
        }
        groups
    }

    fn ratio_of_product(&mut self, powers: &[(u32, u32)]) -> Option<Fraction> {
        powers.iter().try_fold(Fraction::whole(Polynomial::integer(1)), |all, (atom, exponent)| {
            all.times(&self.ratio_of_atom(*atom)?.power((*exponent).into())?)
        })
    }

    /// Hypergeometric terms that add up to this one.
    pub fn split(&mut self, term: &Expr) -> Option<Vec<Hypergeometric>> {
        let whole = Fraction::of(term, &mut self.atoms)?;
        let parts = self.grouped(&whole.above).into_iter().map(|(special, polynomial)| {
            let part = Fraction::new(&(&monomial(special) * &polynomial), &whole.below)?;
            let [(above, polynomial)] = <[_; 1]>::try_from(self.grouped(&part.above)).ok()?;
            let [(below, plain)] = <[_; 1]>::try_from(self.grouped(&part.below)).ok()?;
            let ratio = self.ratio_of_product(&above)?.times(&self.ratio_of_product(&below)?.power(-1)?)?;
            let ratio = ratio.times(&Fraction::new(&plain, &shifted(&plain, 1))?)?;
            Some(Hypergeometric {
                polynomial,
                kernel: Fraction { above: monomial(above), below: part.below },
                ratio,
            })
        });
        parts.collect()
    }

    /// `(a*k + b)/a` as `k + shift`, with `a`.
    fn as_shifted_index(&self, value: &Polynomial) -> Option<(Polynomial, Expr)> {
        let [constant, slope] = <[_; 2]>::try_from(value.coefficients_in(INDEX)).ok()?;
        let shift = self.atoms.write(&constant.divided_by(&slope)?).ok()?;
        (shift.sort() == oneprice_kernel::Sort::Int).then_some((slope, shift))
    }

    /// Recognises a multiple of x^(k + shift)/(k + shift)! or x^(k + shift)/(k + shift), by its ratio.
    pub fn classical(&self, term: &Hypergeometric) -> Option<Classical> {
        let ratio = term.whole_ratio()?;
        let (below, next) = self.as_shifted_index(&ratio.below)?;
        let shift = expanded(&next.minus(&number(1)).ok()?)?;
        let is_exponential = ratio.above.degree_in(INDEX) == 0;
        let above = match is_exponential {
            true => ratio.above,
            false => self.as_shifted_index(&ratio.above).filter(|own| own.1 == shift)?.0,
        };
        Some(Classical { is_exponential, x: Fraction::new(&above, &below)?.write(&self.atoms)?, shift })
    }

    /// Recognises a multiple of x^k/(2k + shift)!.
    pub fn every_other(&self, term: &Hypergeometric) -> Option<Classical> {
        let ratio = term
            .whole_ratio()
            .filter(|own| own.above.degree_in(INDEX) == 0 && own.below.degree_in(INDEX) == 2)?;
        (-FURTHEST..=FURTHEST).find_map(|shift| {
            let factor = |step| {
                &(&Polynomial::variable(INDEX) * &Polynomial::integer(2)) + &Polynomial::integer(shift + step)
            };
            let below = ratio.below.divided_by(&(&factor(1) * &factor(2)))?;
            let x = Fraction::new(&ratio.above, &below)?.write(&self.atoms)?;
            Some(Classical { is_exponential: true, x, shift: number(shift) })
        })
    }

    /// Recognises a multiple of binom(j + order, j) x^j, for j = k - `low` and an order that varies.
    pub fn binomial(&self, term: &Hypergeometric, low: &Expr) -> Option<Binomial> {
        self.binomial_ratio(&term.whole_ratio()?, low)
    }

    /// For a polynomial times such a term: its degree d, its multiple of j (j - 1) ... (j - d + 1), and the rest.
    pub fn factorial_moment(&mut self, term: &Hypergeometric, low: &Expr) -> Option<(i64, Expr, Expr)> {
        self.binomial_ratio(&term.ratio, low)?;
        let degree = Some(i64::from(term.polynomial.degree_in(INDEX))).filter(|own| *own > 0)?;
        let j = &Polynomial::variable(INDEX) - &self.atoms.polynomial(low).ok()?;
        let top = (0..degree).fold(leading(&term.polynomial)?, |all, step| &all * &shifted(&j, -step));
        let [rest, top] = [&term.polynomial - &top, top]
            .map(|own| term.kernel.times(&Fraction::whole(own))?.write(&self.atoms));
        Some((degree, top?, rest?))
    }

    fn binomial_ratio(&self, ratio: &Fraction, low: &Expr) -> Option<Binomial> {
        let ((above, top), (below, bottom)) =
            (self.as_shifted_index(&ratio.above)?, self.as_shifted_index(&ratio.below)?);
        (small_integer(&bottom.plus(low).ok()?)? == 1).then_some(())?;
        let order = expanded(&top.minus(&bottom).ok()?).filter(|own| small_integer(own).is_none())?;
        Some(Binomial { x: Fraction::new(&above, &below)?.write(&self.atoms)?, order })
    }

    /// A quotient of polynomials t for which the rational `term` is t(k + 1)/t(k).
    pub fn antiquotient(&mut self, term: &Expr) -> Option<Expr> {
        let Fraction { above, below } = Fraction::of(term, &mut self.atoms)?;
        above.variables().union(&below.variables()).all(|atom| !self.is_special(*atom)).then_some(())?;
        let (above, below, upper) = without_shifts(above, below)?;
        let (below, above, lower) = without_shifts(below, above)?;
        (above == below).then(|| Fraction::new(&upper, &lower)?.write(&self.atoms))?
    }
}

/// Gosper's form: a', b' and c for which a/b = a'/b' c(k + 1)/c(k), and a' shares no factor with a later b'.
fn without_shifts(mut a: Polynomial, mut b: Polynomial) -> Option<(Polynomial, Polynomial, Polynomial)> {
    let mut c = Polynomial::integer(1);
    for distance in 1..=FURTHEST {
        let common = gcd(&a, &shifted(&b, distance));
        if common.degree_in(INDEX) > 0 {
            (a, b) = (a.divided_by(&common)?, b.divided_by(&shifted(&common, -distance))?);
            c = (1..=distance).fold(c, |c, step| &c * &shifted(&common, -step));
        }
    }
    Some((a, b, c))
}

pub(super) struct Binomial {
    pub x: Expr,
    pub order: Expr,
}

pub(super) struct Classical {
    pub is_exponential: bool,
    pub x: Expr,
    pub shift: Expr,
}

impl Hypergeometric {
    pub fn value(&self) -> Option<Fraction> {
        self.kernel.times(&Fraction::whole(self.polynomial.clone()))
    }

    pub fn whole_ratio(&self) -> Option<Fraction> {
        self.ratio.times(&Fraction::new(&shifted(&self.polynomial, 1), &self.polynomial)?)
    }

    /// t and a rest, for which the term is t(k + 1) - t(k) + rest(k). The rest is zero if that can be.
    pub fn antidifference(&self) -> Option<(Fraction, Fraction)> {
        let (a, b, c) = without_shifts(self.ratio.above.clone(), self.ratio.below.clone())?;
        // Solves a(k) x(k + 1) - b(k - 1) x(k) + rest = scale*c*polynomial, from the highest power down.
        let b = shifted(&b, -1);
        let (mut x, mut rest, mut scale) =
            (Polynomial::integer(0), &c * &self.polynomial, Polynomial::integer(1));
        for power in (0..=rest.degree_in(INDEX) + 1).rev() {
            let trial = Polynomial::variable(INDEX).pow(power);
            let image = &(&a * &shifted(&trial, 1)) - &(&b * &trial);
            if !image.is_zero() && !rest.is_zero() && image.degree_in(INDEX) == rest.degree_in(INDEX) {
                let (own, wanted) = (leading(&image)?, leading(&rest)?);
                rest = &(&rest * &own) - &(&image * &wanted);
                (x, scale) = (&(&x * &own) + &(&trial * &wanted), &scale * &own);
            }
        }
        let below = &scale * &c;
        Some((
            self.kernel.times(&Fraction::new(&(&b * &x), &below)?)?,
            self.kernel.times(&Fraction::new(&rest, &below)?)?,
        ))
    }
}
