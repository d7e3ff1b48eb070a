//! R(z) for a given capacity, multiplied out from the steady state and eq. (9).
//!
//! State i has the weight a_i z_(i+1), and sells at mu z_i / z_(i+1). So the load of eq. (9) is `sales / stocked`,
//! where `sales` is the sum of a_i z_i and `stocked` that of a_i z_(i+1). At that load, times `stocked`^C, state
//! i has the static weight a_i `sales`^(C-i) `stocked`^i. R is then a quotient of forms in those two sums, and
//! each coefficient is a repeated derivative of them at z = 0, over factorials.

use oneprice_kernel::{Integer, Monomial};
use oneprice_prover::Rational;
use rayon::prelude::*;
use std::fmt::Write;

/// R has C(2C, C) terms: 184,756 at this capacity, and nearly four times as many at each one more.
pub const MOST_UNITS: u32 = 10;

/// Forms of at least this degree are worth a task of their own.
const PARALLEL_DEGREE: usize = 6;

/// A monomial in the variables 1 to C, with its coefficients above and below the line.
pub struct Term {
    pub monomial: Monomial,
    pub coefficients: [Integer; 2],
}

/// R, with the factor C^C taken out above and below.
pub struct Derivation {
    pub terms: Vec<Term>,
}

/// The coefficient of `stocked`^k at the place k; `sales` makes up the degree.
type Form = Vec<Integer>;

/// a_i / C at the place i, from 1 to C, with a zero on each side.
struct Weights(Vec<i64>);

impl Weights {
    /// In z_`variable`, which has one weight in `sales` and the one before in `stocked`.
    fn derivative(&self, form: &Form, variable: usize) -> Form {
        let (degree, in_sales, in_stocked) = (form.len() as i64 - 1, self.0[variable], self.0[variable - 1]);
        let each = (0..).zip(form.windows(2)).map(|(k, pair)| {
            let mut sum = &pair[0] * &(in_sales * (degree - k)).into();
            sum += &(&pair[1] * &(in_stocked * (k + 1)).into());
            sum
        });
        each.collect()
    }

    /// The term of `monomial`, whose derivatives `forms` are, and of its multiples by `first` and later variables.
    fn expand(&self, forms: &[Form; 2], monomial: &Monomial, first: usize, terms: &mut Vec<Term>) {
        let (degree, units) = (forms[0].len() - 1, self.0.len() - 2);
        // At z = 0, `sales` is zero and `stocked` is the last weight.
        let stocked = Integer::from(self.0[units]).pow(degree as u32);
        let factorials =
            Integer::from(monomial.iter().flat_map(|power| 1..=i64::from(power.1)).product::<i64>());
        let coefficients = forms.each_ref().map(|form| &(&form[degree] * &stocked) / &factorials);
        terms.push(Term { monomial: monomial.clone(), coefficients });
        let multiply = |variable: usize, terms: &mut Vec<Term>| {
            let mut longer = monomial.clone();
            match longer.last_mut().filter(|last| last.0 == variable as u32) {
                Some(last) => last.1 += 1,
                None => longer.push((variable as u32, 1)),
            }
            self.expand(
                &forms.each_ref().map(|form| self.derivative(form, variable)),
                &longer,
                variable,
                terms,
            );
        };
        match degree {
            0 => {}
            1..PARALLEL_DEGREE => (first..=units).for_each(|variable| multiply(variable, terms)),
            _ => terms.extend(in_parallel(first..=units, multiply)),
        }
    }
}

fn in_parallel(
    range: std::ops::RangeInclusive<usize>,
    work: impl Fn(usize, &mut Vec<Term>) + Sync,
) -> impl Iterator<Item = Term> {
    let own = |index| {
        let mut terms = Vec::new();
        work(index, &mut terms);
        terms
    };
    range.into_par_iter().map(own).collect::<Vec<_>>().into_iter().flatten()
}

pub fn derive(units: u32) -> Derivation {
    let count = i64::from(units);
    let falling: Vec<i64> = (0..count).map(|index| (count - index..count).product()).collect();
    let weights = Weights([&[0], &falling[..], &[0]].concat());
    let with_none_free = |weight: i64| -> Form {
        [weight].into_iter().chain(falling.iter().map(|a| a * count)).map(Integer::from).collect()
    };
    // R is the static service level, `in_stock` / `total`, over the policy's, which is C stocked / (z_1 + C stocked).
    // So its numerator is `in_stock` + z_1 `open`, where `open` is `in_stock` / (C stocked).
    let (in_stock, total, open) =
        (with_none_free(0), with_none_free(1), falling.iter().copied().map(Integer::from).collect());
    let in_z1 =
        |form: &Form, times: usize| (0..times).fold(form.clone(), |form, _| weights.derivative(&form, 1));
    let terms = in_parallel(0..=units as usize, |power, terms| {
        let (mut above, mut monomial) = (in_z1(&in_stock, power), vec![]);
        if power > 0 {
            above
                .iter_mut()
                .zip(in_z1(&open, power - 1))
                .for_each(|(sum, own)| *sum += &(&own * &(power as i64).into()));
            monomial.push((1, power as u32));
        }
        weights.expand(&[above, in_z1(&total, power)], &monomial, 2, terms);
    });
    Derivation { terms: terms.collect() }
}

/// The powers of a monomial, each after a `*`.
fn write_factors(out: &mut String, monomial: &Monomial) {
    const NUMERALS: [&str; MOST_UNITS as usize + 1] =
        ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10"];
    for &(variable, exponent) in monomial {
        out.extend(["*z", NUMERALS[variable as usize]]);
        if exponent > 1 {
            out.extend(["^", NUMERALS[exponent as usize]]);
        }
    }
}

pub fn monomial_text(monomial: &Monomial) -> String {
    let mut factors = String::new();
    write_factors(&mut factors, monomial);
    factors.strip_prefix('*').unwrap_or("1").into()
}

impl Derivation {
    /// The numerator and the denominator, in z1, z2 and so on.
    pub fn texts(&self) -> [String; 2] {
        let chunks = self.terms.par_chunks(2048).map(|terms| {
            [0, 1].map(|side| {
                let mut text = String::new();
                for Term { monomial, coefficients } in terms {
                    text.push_str(if monomial.is_empty() { "" } else { " + " });
                    if coefficients[side].is_one() {
                        text += &monomial_text(monomial);
                    } else {
                        let _ = write!(text, "{}", coefficients[side]);
                        write_factors(&mut text, monomial);
                    }
                }
                text
            })
        });
        let chunks: Vec<_> = chunks.collect();
        let whole = |side: usize| Vec::from_iter(chunks.iter().map(|texts| texts[side].as_str())).concat();
        rayon::join(|| whole(0), || whole(1)).into()
    }

    /// The least ratio of two matching coefficients, which bounds R from below, and its monomial.
    pub fn least_ratio(&self) -> (Rational, &Monomial) {
        let candidates = self
            .terms
            .par_iter()
            .filter(|term| term.coefficients[0] < term.coefficients[1] || term.monomial.is_empty());
        let cross = |a: &Term, b: &Term| &a.coefficients[0] * &b.coefficients[1];
        let least = candidates.min_by(|a, b| cross(a, b).cmp(&cross(b, a))).expect("R has a constant term");
        (Rational::new(&least.coefficients[0], &least.coefficients[1]), &least.monomial)
    }
}
