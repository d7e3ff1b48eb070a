//! What an analyst should know before acting on a price.

use super::product::Market;
use crate::Warning;
use crate::text::figure;

/// Where the advice to charge `price`, or not to sell, goes beyond what is known of the demand.
pub fn of_advice(market: &Market, price: Option<f64>) -> Vec<Warning> {
    let (instance, mut warnings) = (&market.instance, Vec::new());
    if let Some((lowest, highest)) = instance.demand().price_range() {
        let sells_at_highest = instance.offer_at_price(highest).is_ok_and(|offer| offer.rate() > 0.0);
        let is_at = |edge: f64| price.is_some_and(|price| (price - edge).abs() <= 1e-9 * edge);
        if sells_at_highest && (is_at(highest) || price.is_none()) {
            warnings.push(Warning::new("table_ends", format!(
                "The table ends at {}, where customers still buy. The best price may lie beyond it: add higher prices.",
                figure(highest)
            )));
        } else if lowest > 0.0 && is_at(lowest) {
            warnings.push(Warning::new(
                "table_starts",
                format!(
                    "The table starts at {}. The best price may lie below it: add lower prices.",
                    figure(lowest)
                ),
            ));
        }
    }
    if let (Some((today, _)), Some(price)) = (market.today, price)
        && (price / today.price - 1.0).abs() > 0.25
    {
        warnings.push(Warning::new("far_from_current", format!(
            "The advice is {:.0}% from today's price, and an elasticity holds only near that. The rest is the curve's shape: \
             compare --curve linear with exponential, and move in steps.",
            (price / today.price - 1.0).abs() * 100.0
        )));
    }
    warnings
}
