//! Logs whose times hide a full fleet, or their long stays.

use crate::world::*;
use oneprice_analyst::fit::Rental;
use oneprice_analyst::plan::Doubt;

/// Ten erlangs, of which eight units serve two thirds.
const BUSY: World = World { weeks: 13, rate: 40.0, stay: 0.25, ..STEADY };
const HOUR: f64 = 1.0 / 24.0;

fn later(rentals: &[Rental], by: impl Fn(usize) -> f64) -> Vec<Rental> {
    rentals.iter().enumerate().map(|(row, own)| Rental { end: own.end + by(row), ..*own }).collect()
}

#[test]
fn ends_that_are_logged_late_do_not_hide_a_full_fleet() {
    let customers = BUSY.customers(1);
    let (rentals, needed) = (served(&customers, 8), need(&customers, 0.95));
    let round = |own: &Rental| Rental {
        start: (own.start * 24.0).floor() * HOUR,
        end: (own.end * 24.0).ceil() * HOUR,
        ..*own
    };
    let logs = [
        later(&rentals, |_| HOUR / 4.0),
        later(&rentals, |row| if row % 33 == 0 { 8.0 * HOUR } else { 0.0 }),
        rentals.iter().map(round).collect(),
    ];
    for (log, units) in logs.iter().flat_map(|log| [(log, None), (log, Some(8))]) {
        let found = plan(for_95(units), log.clone());
        // Times cut to the hour lose moments of a full fleet for good, so only the range must hold there.
        let (fleet, is_rounded) = (found.need, found.doubts.contains(&Doubt::Rounded(HOUR)));
        assert!(
            (is_rounded || fleet.size.units.abs_diff(needed) <= 2)
                && (fleet.low..=fleet.high).contains(&needed),
            "{fleet:?} for {needed}: {:?}",
            found.doubts
        );
    }
    assert!(plan(for_95(Some(8)), logs[2].clone()).doubts.contains(&Doubt::Rounded(HOUR)));
    assert!(matches!(plan(for_95(None), rentals).doubts[..], [Doubt::TurnedAway { .. }]));
    assert_eq!(plan(for_95(None), customers).doubts, []);
}

#[test]
fn a_turnaround_is_found_and_planned_for() {
    for turnaround in [HOUR / 4.0, HOUR] {
        let customers = later(&BUSY.customers(1), |_| turnaround);
        let found = plan(for_95(Some(8)), later(&served(&customers, 8), |_| -turnaround));
        assert!(
            matches!(found.doubts[0], Doubt::Turnaround(own) if (own / turnaround - 1.0).abs() < 0.1),
            "{:?}",
            found.doubts
        );
        assert!(found.need.size.units.abs_diff(need(&customers, 0.95)) <= 1);
    }
}

#[test]
fn a_turnaround_that_varies_is_pointed_out() {
    let delay = |own: &Rental| 4.0 * HOUR * (own.start * 1e4).fract();
    let customers: Vec<_> =
        BUSY.customers(1).iter().map(|own| Rental { end: own.end + delay(own), ..*own }).collect();
    let logged = served(&customers, 8).into_iter().map(|own| Rental { end: own.end - delay(&own), ..own });
    let doubts = plan(for_95(Some(8)), logged.collect()).doubts;
    assert!(doubts.iter().any(|doubt| matches!(doubt, Doubt::Taper(_))), "{doubts:?}");
}

#[test]
fn long_stays_that_were_still_out_are_counted_or_missed() {
    let customers = World { weeks: 18, rate: 2.0, stay: 40.0, ..STEADY }.customers(1);
    let open = customers
        .iter()
        .map(|own| Rental { end: if own.end > 126.0 { f64::INFINITY } else { own.end }, ..*own });
    let with_open = plan(for_95(None), open.clone().collect());
    assert!(
        (36.0..52.0).contains(&with_open.mean_stay) && !with_open.doubts.contains(&Doubt::ClosedOnly),
        "{}",
        with_open.mean_stay
    );
    let closed = plan(for_95(None), open.filter(|own| own.end.is_finite()).collect());
    assert!(closed.doubts.contains(&Doubt::ClosedOnly) && closed.trend.is_none());
    assert!(!plan(for_95(None), customers).doubts.contains(&Doubt::ClosedOnly));
}
