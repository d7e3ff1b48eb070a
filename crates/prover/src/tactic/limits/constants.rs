//! The signs and the simplest forms of terms that do not vary with the index.

use super::facts::Asymptotics;
use super::fraction::{folded, reduced};
use super::shape::{exp, expanded, has_limit, is_zero, ln, minus};
use crate::Rational;
use crate::sampling::{self, Truth};
use crate::terms::{bounds, fill, is_closed, number, parts, rational, replace, subterms, variables_in};
use oneprice_kernel::{Expr, Op, Relation, Sort, Variable};
use rand::{Rng, SeedableRng};

/// As numerators and denominators.
const PLAIN: [(i64, i64); 18] = [
    (1, 2),
    (2, 1),
    (1, 1),
    (0, 1),
    (-1, 1),
    (3, 1),
    (-1, 2),
    (1, 3),
    (3, 2),
    (-2, 1),
    (5, 1),
    (9, 10),
    (1, 10),
    (10, 1),
    (3, 4),
    (-3, 1),
    (30, 1),
    (200, 1),
];

pub(crate) type Point = Vec<(Variable, Expr)>;

pub(super) fn at_point(term: &Expr, point: &Point) -> Option<Expr> {
    let (variables, values): (Vec<_>, Vec<_>) = point.iter().cloned().unzip();
    term.substitute(&variables, &values).ok()
}

/// Up to `count` points of plain numbers at which floating point finds none of `facts` false.
pub(crate) fn plain_points(variables: &[Variable], facts: &[Expr], count: usize) -> Vec<Point> {
    let (mut random, mut found) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Vec::new());
    let rounds = match variables.len() {
        0 => 1,
        1 => PLAIN.len(),
        _ => 400,
    };
    for round in 0..rounds {
        let point = Point::from_iter(variables.iter().map(|variable| {
            let place = if variables.len() == 1 {
                round
            } else {
                random.random_range(0..PLAIN.len().min(4 + round / 4))
            };
            let (above, below) = PLAIN[place];
            (
                variable.clone(),
                Rational::ratio(above, if variable.sort == Sort::Int { 1 } else { below }).expr(),
            )
        }));
        let holds =
            |fact| at_point(fact, &point).is_some_and(|there| sampling::truth(&there) >= Truth::Unknown);
        if found.len() < count && !found.contains(&point) && facts.iter().all(holds) {
            found.push(point);
        }
    }
    found
}

/// The fraction with a small denominator that a closed term equals to 60 digits.
fn nearby_rational(term: &Expr) -> Option<Expr> {
    let ([low, high], slack) = (bounds(term, 256)?, Rational::power_of_two(-200));
    let found = Rational::simplest_between(&(&low - &slack), &(&high + &slack));
    (found.denominator().bits() < 40 && &high - &low < slack).then(|| found.expr())
}

impl Asymptotics<'_, '_> {
    /// Points that satisfy the hypotheses, to guess from.
    pub fn samples(&mut self) -> Vec<Point> {
        let state = &self.state;
        let points = self.samples.get_or_insert_with(|| {
            let is_number = |own: &&Variable| matches!(own.sort, Sort::Int | Sort::Real);
            let variables = Vec::from_iter(state.scope.iter().filter(is_number).cloned());
            plain_points(&variables, &Vec::from_iter(state.facts.iter().map(|fact| fact.1.clone())), 10)
        });
        points.clone()
    }

    /// The values of a constant at the samples.
    pub fn sampled(&mut self, term: &Expr) -> Vec<sampling::Ball> {
        let values = self.samples().into_iter().filter_map(|point| at_point(term, &point));
        values
            .map(|own| sampling::value(&own))
            .filter(|own| !own.is_unknown() && !own.is_undefined())
            .collect()
    }

    /// Proved, and known from then on.
    pub fn sign(&mut self, term: &Expr) -> Option<i32> {
        if let Some(value) = rational(term) {
            return Some(value.signum());
        }
        if let Some(known) = self.signs.get(term) {
            return *known;
        }
        self.order_logarithms(term).or_else(|| self.as_one_logarithm(term));
        let seen = Vec::from_iter(self.sampled(term).into_iter().map(|own| own.signum().unwrap_or(0)));
        let found = [(1, Relation::Greater), (-1, Relation::Less), (0, Relation::Equal)].into_iter().find(
            |(signum, relation)| {
                seen.iter().all(|own| own == signum)
                    && term.compare(*relation, &number(0)).ok().and_then(|fact| self.know(&fact)).is_some()
            },
        );
        self.signs.insert(term.clone(), found.map(|own| own.0));
        found.map(|own| own.0)
    }

    /// Where the term is a multiple of ln(u) - ln(v), or of ln(u) for a compound u, brings in the tangent that orders the
    /// logarithms. Algebra compares u and v sooner, and more often, than the search compares their logarithms.
    fn order_logarithms(&mut self, term: &Expr) -> Option<()> {
        let (ln_u, ln_v) = match &subterms([term], |op, _| *op == Op::Ln)[..] {
            [only] if parts(only)[0].operation().is_some() => (only.clone(), ln(&number(1))?),
            [first, second] => (first.clone(), second.clone()),
            _ => return None,
        };
        let (u, v) = (&parts(&ln_u)[0], &parts(&ln_v)[0]);
        let equalled = if *v == number(1) { number(0) } else { ln_v.clone() };
        (!is_closed(term) && is_zero(&replace(term, &ln_u, &equalled).ok()?)).then_some(())?;
        let (low, high) = match self.sign(&u.minus(v).ok()?)? {
            0 => return None,
            1 => (v, u),
            _ => (u, v),
        };
        let ordered = self.apply("ln-below-tangent", &[low, high])?;
        let of_one = if *v == number(1) { Some(self.apply("ln-one", &[])?) } else { None };
        self.known.extend(of_one.into_iter().chain([ordered]));
        Some(())
    }

    /// Where the term is w + ln(u) or its negative, makes it known that this is ln(u exp(w)), if that product is below 1.
    fn as_one_logarithm(&mut self, term: &Expr) -> Option<()> {
        let [ln_u] = <[_; 1]>::try_from(subterms([term], |op, _| *op == Op::Ln)).ok()?;
        let rest = expanded(&replace(term, &ln_u, &number(0)).ok()?).filter(|own| !is_closed(own))?;
        let signed = [(rest.clone(), term.clone()), (expanded(&minus(&rest)?)?, minus(term)?)];
        let is_sum =
            |(w, whole): &(Expr, Expr)| fill("a + b - c", &[w, &ln_u, whole]).is_ok_and(|own| is_zero(&own));
        let (w, _) = signed.into_iter().find(is_sum)?;
        let (u, power) = (&parts(&ln_u)[0], exp(&w)?);
        let product = u.times(&power).ok()?;
        self.sign(&product.minus(&number(1)).ok()?).filter(|sign| *sign < 0)?;
        let facts = [
            self.apply("ln-of-product", &[u, &power])?,
            self.apply("ln-of-exp", &[&w])?,
            self.apply("ln-below-tangent", &[&product, &number(1)])?,
            self.apply("ln-one", &[])?,
        ];
        let negative = self.conclude(&fill("a + b < 0", &[&w, &ln_u]).ok()?, facts.into())?;
        self.known.push(negative);
        Some(())
    }

    /// A term that is known to be equal to this one.
    pub fn simplified(&mut self, term: &Expr) -> Option<Expr> {
        let plain = expanded(term)?;
        if rational(&plain).is_some() || has_limit(term) {
            return Some(plain);
        }
        if let Some(known) = self.simplest.get(&plain) {
            return Some(known.clone());
        }
        let numeric = is_closed(term).then(|| nearby_rational(term)).flatten();
        let size = |own: &Expr| (variables_in([own]).len(), crate::print::text(own).len());
        let folded = folded(&plain)?;
        let lowest = reduced(&folded).filter(|own| size(own) < size(&folded));
        let mut guesses = Vec::from_iter(numeric.into_iter().chain(lowest).chain(expanded(&folded)));
        guesses.dedup();
        let found = guesses.into_iter().find(|guess| {
            plain.minus(guess).is_ok_and(|difference| is_zero(&difference))
                || plain.compare(Relation::Equal, guess).ok().and_then(|fact| self.know(&fact)).is_some()
        });
        let found = found.unwrap_or_else(|| plain.clone());
        self.simplest.insert(plain, found.clone());
        Some(found)
    }
}
