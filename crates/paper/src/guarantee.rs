//! G(C) as an exact fraction.

use oneprice_kernel::Integer;
use oneprice_prover::Rational;

/// Beyond this capacity the fraction has hundreds of digits.
pub const MOST_EXACT_UNITS: u32 = 100;

/// 1 - ErlangB(C, C - 1), by the recurrence of the claim `erlang-sum-step`.
pub fn exact(units: u32) -> Rational {
    let (load, mut power, mut sum) =
        (Integer::from(i64::from(units) - 1), Integer::from(1), Integer::from(1));
    for count in 1..=i64::from(units) {
        power *= &load;
        sum = &power + &(&sum * &count.into());
    }
    Rational::new(&(&sum - &power), &sum)
}
