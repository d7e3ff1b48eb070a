//! The bounds that hypotheses put on one variable, in terms of others.

use crate::{Algebra, Rational, terms};
use oneprice_kernel::{Atoms, Expr, Polynomial, Sign, Variable};

/// The comparisons that `fact` asserts outright.
pub(crate) fn conjuncts(fact: &Expr) -> Vec<Expr> {
    if terms::is(fact, &oneprice_kernel::Op::And) {
        terms::parts(fact).iter().flat_map(conjuncts).collect()
    } else {
        vec![fact.clone()]
    }
}

#[derive(Clone)]
pub(crate) struct Bound {
    pub term: Expr,
    pub is_upper: bool,
    pub is_strict: bool,
}

fn quotient(atoms: &Atoms, above: &Polynomial, below: &Polynomial) -> Option<Expr> {
    match above.divided_by(below) {
        Some(exact) => atoms.write(&exact).ok(),
        None => terms::fill("a/b", &[&atoms.write(above).ok()?, &atoms.write(below).ok()?]).ok(),
    }
}

/// What `fact` says of `variable`, if it is linear or quadratic in it, or has just one even power of it. An equation gives a bound on each side.
pub(crate) fn bounds(fact: &Expr, variable: &Variable) -> Option<Vec<Bound>> {
    let (sign, difference) = Sign::of_comparison(fact).ok().filter(|found| found.0 != Sign::NonZero)?;
    let mut atoms = Atoms::default();
    atoms.polynomial(&Expr::variable(variable)).ok()?;
    let value = atoms.polynomial(&difference).ok()?;
    let bound =
        |term: &Expr, is_upper| Bound { term: term.clone(), is_upper, is_strict: sign == Sign::Positive };
    let absolute = |atom: &u32| {
        let (op, parts) = atoms.term(*atom)?.operation()?;
        (terms::is_abs(op, parts) && terms::parts(&parts[0])[0] == Expr::variable(variable)).then_some(*atom)
    };
    let hides_it = |atom: &u32| *atom != 0 && atoms.term(*atom).is_some_and(|term| term.mentions(variable));
    let hiding: Vec<_> = value.variables().into_iter().filter(hides_it).collect();
    let unknown = match hiding[..] {
        [] => 0,
        [atom] if value.degree_in(0) == 0 && value.degree_in(atom) == 1 => absolute(&atom)?,
        _ => return None,
    };
    let coefficients = value.coefficients_in(unknown);
    let leading = Rational::of_constant(coefficients.last()?).map(|leading| leading.signum());
    let is_enclosed = sign == Sign::Zero || leading == Some(-1);
    match &coefficients[..] {
        [rest, slope] => {
            let root = quotient(&atoms, &-rest, slope)?;
            match sign {
                _ if unknown != 0 => is_enclosed
                    .then_some(vec![bound(&terms::signed(&root, -1).ok()?, false), bound(&root, true)]),
                Sign::Zero => Some(vec![bound(&root, false), bound(&root, true)]),
                _ => Some(vec![bound(&root, leading? < 0)]),
            }
        }
        [rest, slope, curve] if is_enclosed && leading.is_some() => {
            let centre = (-slope).divided_by(&(curve + curve))?;
            let square = &centre.pow(2) - &rest.divided_by(curve)?;
            let reach = terms::fill("sqrt(a)", &[&atoms.write(&square).ok()?]).ok()?;
            let ends = match centre.is_zero() {
                true => [terms::signed(&reach, -1).ok()?, reach],
                false => atoms
                    .write(&centre)
                    .and_then(|centre| Ok([centre.minus(&reach)?, centre.plus(&reach)?]))
                    .ok()?,
            };
            Some(vec![bound(&ends[0], false), bound(&ends[1], true)])
        }
        [rest, middle @ .., top]
            if is_enclosed
                && leading.is_some()
                && middle.len() % 2 == 1
                && middle.iter().all(Algebra::is_zero) =>
        {
            let exponent = Rational::ratio(1, middle.len() as i64 + 1).expr();
            let reach =
                Expr::new(oneprice_kernel::Op::Raise, [quotient(&atoms, &-rest, top)?, exponent]).ok()?;
            Some(vec![bound(&terms::signed(&reach, -1).ok()?, false), bound(&reach, true)])
        }
        _ => None,
    }
}

/// A bound at a point, as a short fraction if it seems to be one, and else multiplied out.
pub(crate) fn simplified(term: &Expr) -> Expr {
    let seeming = || {
        let [low, high] =
            terms::bounds(term, 256).filter(|[low, high]| high - low < Rational::power_of_two(-200))?;
        Some(Rational::simplest_between(&low, &high)).filter(|value| value.denominator().bits() < 32)
    };
    let fraction = terms::rational(term).or_else(seeming).map(|value| value.expr());
    fraction.or_else(|| terms::tidied(term).ok()).unwrap_or_else(|| term.clone())
}
