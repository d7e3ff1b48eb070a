//! Encloses the maximum of h to any number of digits. Arithmetic here only proposes the numbers: they go
//! into a claim, which the kernel checks by way of `maximum-enclosure`.

use oneprice_kernel::{Atoms, Expr, Integer, Op, Sort, Variable};
use oneprice_notation::print;
use oneprice_prover::{Dense, Rational};
use oneprice_verifier::{
    Audit, Budget, Cancel, Limits, Paper, Rules, Source, Submission, terminal::abridged,
};

pub const MOST_DIGITS: u32 = 10_000;

/// Decimals below and above each value.
pub struct Enclosures {
    pub theta: [String; 2],
    pub beta: [String; 2],
    pub value: [String; 2],
}

fn critical_polynomial(paper: &Paper) -> Option<Dense> {
    let s = Expr::variable(&Variable { name: "s".into(), sort: Sort::Real });
    let call = Expr::new(Op::Call(paper.library.definitions.get("critical_scaled")?.clone()), [s]).ok()?;
    Some(Dense::from_polynomial(&Atoms::default().polynomial(&call).ok()?))
}

/// The enclosures, and the values of `maximum-enclosure`'s other variables.
fn propose(critical: &Dense, places: u32) -> (Enclosures, String) {
    let bits = places as usize * 10 / 3 + 24;
    let (unit, ten) = (&Integer::from(1) << bits, Integer::from(10).pow(places));
    let scaled = |value: &Rational| (value * &unit.clone().into()).floor();
    let over_unit = |value: Integer| Rational::new(&value, &unit);
    let (low, high) = critical.narrow_root(1.into(), 2.into(), bits as u64);
    let (one, two, half) = (Rational::from(1), Rational::from(2), Rational::ratio(1, 2));
    let root =
        |value: &Rational| [0, 1].map(|up| over_unit(&(&scaled(value) << bits).sqrt() + &(2 * up).into()));
    let [beta_low, beta_high] = [&low, &high].map(|s| &(s * s) * &half);
    let roots = root(&(&(&(&(&one + &beta_low) * &low) * &(&low + &two)) + &one));
    let gap = |root: &Rational| {
        let above = &(&(&(&low * &low) + &low) + &one) - root;
        let below = &(&low
            * &(&(&(&(&beta_low + &3.into()) * &low) + &(&two * &(&beta_low + root))) + &4.into()))
            + &two;
        over_unit(&(&scaled(&above) << bits) / &scaled(&below))
    };
    let margin = over_unit(8.into());
    let decimals = |low: &Rational, high: &Rational| {
        let rounded =
            |value: &Rational, up: i64| &(&(value.numerator() * &ten) / value.denominator()) + &up.into();
        [rounded(low, 0), rounded(high, 1)].map(|digits| print::number(&digits, places))
    };
    let enclosures = Enclosures {
        theta: decimals(&root(&beta_low)[0], &root(&beta_high)[1]),
        beta: decimals(&beta_low, &beta_high),
        value: decimals(&(&gap(&roots[1]) - &margin), &(&gap(&roots[0]) + &margin)),
    };
    (enclosures, format!("s_low = {low}, s_high = {high}, root_low = {}, root_high = {}", roots[0], roots[1]))
}

/// theta*, beta* and h(beta*), each between two decimals less than 10^-`digits` apart.
pub fn maximum(paper: &Paper, digits: u32, cancel: &Cancel) -> Result<Enclosures, String> {
    let limits = Limits::untimed(cancel);
    Budget::new(&limits).run(|| checked(paper, digits, &limits)).map_err(|stop| stop.to_string())?
}

fn checked(paper: &Paper, digits: u32, limits: &Limits) -> Result<Enclosures, String> {
    let critical = critical_polynomial(paper).ok_or("the proofs do not define `critical_scaled`")?;
    let (enclosures, others) = propose(&critical, digits + 1);
    let Enclosures { theta: [t0, t1], beta: [b0, b1], value: [v0, v1] } = &enclosures;
    // With h first, the search for where it is defined meets none of the long numbers.
    let text = format!(
        "format 1 claim maximum-to-digits show forall theta: is_theta_star(theta) implies
           {v0} <= h_beta(theta^2) <= {v1} and {t0} <= theta <= {t1} and {b0} <= theta^2 <= {b1}
         proof use maximum-enclosure with {others}, theta_low = {t0}, theta_high = {t1},
           beta_low = {b0}, beta_high = {b1}, value_low = {v0}, value_high = {v1}; at theta; qed"
    );
    let paper =
        paper.clone().with(Source::new("the enclosure", &text).into()).map_err(|error| error.to_string())?;
    let (index, budget) = (paper.claims.len() - 1, Budget::new(limits));
    let claim = &paper.claims[index];
    let beneath = ["h-beta-maximum".to_owned(), "maximum-enclosure".into()];
    let (audit, proofs) = rayon::join(
        || Audit::run(&paper, &beneath, Rules { limits: limits.clone(), ..Rules::default() }),
        || {
            budget.run(|| {
                oneprice_prover::search(claim, &text, oneprice_review::library(&paper, index), &budget)
            })
        },
    );
    let mut audit = audit.map_err(|error| error.to_string())?;
    let found = Submission::new(
        claim.clone(),
        proofs.map_err(|stop| stop.to_string())?.map_err(|stuck| abridged(&stuck.message))?,
    );
    audit.settle(&[], [(index, found)].into()).map_err(|error| error.to_string())?;
    if audit.passed() { Ok(enclosures) } else { Err(audit.failures()) }
}
