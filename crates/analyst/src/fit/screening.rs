//! What `plan` sees in a log, and a steady model does not.

use super::{Fit, Question, Warning};
use crate::plan::{Doubt, NoPrice, Screening, USUAL_LEVEL};
use crate::search::first_whole;
use oneprice_model::{Erlang, MOST_UNITS};

pub fn has_queue(screening: &Screening) -> bool {
    screening.doubts.iter().any(|doubt| matches!(doubt, Doubt::Queue { .. }))
}

/// Why no curve may be fitted.
pub fn refusal(screening: &Screening, per_time: bool) -> Option<Warning> {
    match screening.response {
        Err(NoPrice::Unpriced) => Some(Warning::NoPrices),
        Err(NoPrice::OnePrice(price)) => Some(Warning::OnePrice(price)),
        Err(NoPrice::SalesRise) => Some(Warning::SalesRise),
        Err(refusal) => Some(Warning::Refused(refusal, Some(screening.experiment))),
        Ok(_) if has_queue(screening) => Some(Warning::Refused(NoPrice::Queue, None)),
        // One mean usage for all prices would overstate what a high price takes.
        Ok(_) => {
            let shorten = screening.doubts.iter().find(|doubt| matches!(doubt, Doubt::StaysShorten { .. }));
            shorten.filter(|_| per_time).cloned().map(Warning::Doubt)
        }
    }
}

/// Whether the fleet that steady demand would need serves clearly fewer of the logged customers than it should.
fn bunched(screening: &Screening, fit: &Fit) -> Option<Warning> {
    let is_enough =
        |units: u64| Erlang::new(units as u32, fit.rate * fit.mean_usage).service_level >= USUAL_LEVEL;
    let units = first_whole(0, MOST_UNITS.into(), is_enough) as u32;
    // Customers are lost in runs, so the share varies more than a binomial one.
    let chance = (f64::from(units).sqrt().max(3.0) * USUAL_LEVEL * (1.0 - USUAL_LEVEL) / fit.sales).sqrt();
    let served = screening.served.share(units);
    (served < USUAL_LEVEL - (3.0 * chance).max(0.02)).then_some(Warning::Bunched { units, served })
}

/// Whether the fitted curve is far flatter or steeper than the log allows once the calendar is held fixed.
fn is_confounded(screening: &Screening, question: &Question, fit: &Fit) -> Option<bool> {
    let ((centre, least, most), instance) =
        (screening.response.ok()?, question.instance(fit.curve?, fit.mean_usage).ok()?);
    let rate = |factor: f64| instance.offer_at_price(factor * centre).ok().map(|offer| offer.rate());
    let elasticity = (rate(0.9)? / rate(1.1)?).ln() / 0.2;
    Some(!(0.85 * least..=1.15 * most).contains(&elasticity))
}

/// Adds the screening's warnings to a fit, and takes away a price that they undo.
pub fn apply(screening: Screening, question: &Question, fit: &mut Fit) {
    fit.warnings
        .extend(bunched(&screening, fit).filter(|_| question.mean_usage.is_none() && fit.curve.is_none()));
    if !fit.is_steady() && is_confounded(&screening, question, fit) == Some(true) {
        (fit.curve, fit.advice) = (None, None);
        fit.warnings.retain(|warning| !matches!(warning, Warning::OutsidePrices { .. }));
        fit.warnings.insert(0, Warning::Refused(NoPrice::FollowsSeason, None));
    }
    fit.warnings.extend(screening.pooled.map(Warning::Pooled));
    for doubt in screening.doubts {
        let is_outlying = matches!(doubt, Doubt::OutlyingStays(_));
        let is_shared = matches!(
            doubt,
            Doubt::FarDates(_)
                | Doubt::NeverClosed(_)
                | Doubt::ImpossibleStays(_)
                | Doubt::Duplicates(_)
                | Doubt::Gap(_)
                | Doubt::Turnaround(_)
                | Doubt::BlurredLimit { .. }
                | Doubt::ClosedOnly
                | Doubt::Queue { .. }
                | Doubt::StaysShorten { .. }
        );
        let warning = Warning::Doubt(doubt);
        if (is_shared || is_outlying) && !fit.warnings.contains(&warning) {
            fit.warnings.push(warning);
        }
        if is_outlying && question.mean_usage.is_none() && screening.ordinary_stay < 0.95 * fit.mean_usage {
            fit.warnings.push(Warning::UsageWithoutOutliers(screening.ordinary_stay));
        }
    }
}
