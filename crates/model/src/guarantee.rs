//! The guarantees that are proved for the best one price, and where their hypotheses hold.

use crate::demand::Form;
use crate::{Instance, Weights};

/// A share of the best dynamic objective that the best one price is proved to keep.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guarantee {
    /// As a fraction of one.
    pub share: f64,
    /// The id of the claim that proves it, for `oneprice explain`.
    pub claim: &'static str,
}

/// The former name of [`Guarantee`].
#[deprecated(note = "use `Guarantee`")]
pub type Floor = Guarantee;

impl Guarantee {
    /// The strongest for `instance`. `guarantee` is G(C), if that applies.
    pub fn strongest(instance: &Instance, guarantee: Option<f64>) -> Option<Self> {
        let general = guarantee.map(|share| Self { share, claim: "sharp-bound-optimal" });
        by_demand(instance).into_iter().chain(general).max_by(|a, b| a.share.total_cmp(&b.share))
    }
}

fn by_demand(instance: &Instance) -> Option<Guarantee> {
    let weights = instance.weights();
    (weights.service_level() == 0.0 && weights.profit() > 0.0).then_some(())?;
    // A weight on market share lowers the cost, perhaps below zero, which only the general claims allow.
    let (share, claim) = match (&instance.demand().0, weights == Weights::PROFIT) {
        (Form::Linear { .. }, true) if instance.units() == 2 => (0.9953, "two-units-linear-sharp"),
        (Form::Linear { .. }, true) => (0.985, "linear-demand-bound"),
        (Form::Exponential { .. }, true) => (0.9755, "exponential-demand-bound"),
        (Form::Logistic { .. }, true) => (0.9755, "logistic-demand-bound"),
        (Form::Exponential { .. } | Form::Logistic { .. }, false) => (0.9755, "monotone-hazard-optimal"),
        (Form::Table(table), _) if !table.is_concave() => return None,
        // The claim needs a price for every rate. Giving the rates below a table's least one its highest price
        // keeps the curve concave, and adds no offer that is ever best.
        (Form::Linear { .. } | Form::Table(_), _) => (0.985, "concave-demand-bound"),
    };
    Some(Guarantee { share, claim })
}
