//! Logs that break the model, each beside a twin that does not.

use crate::world::*;
use oneprice_analyst::fit::Rental;
use oneprice_analyst::log::{Labels, RentalLog};
use oneprice_analyst::plan::{Doubt, Group, NoPrice, Plan, Question, Stopped};

const SHORT: World = World { weeks: 12, ..TOWN };
/// Ten erlangs.
const COUNTER: World = World { weeks: 8, rate: 80.0, stay_spread: 0.8, ..STEADY };

fn refusal(world: World) -> Option<NoPrice> {
    plan(Question { units: Some(8), ..Question::default() }, served(&world.customers(1), 8)).price.err()
}

fn queues(plan: &Plan) -> bool {
    plan.doubts.iter().any(|doubt| matches!(doubt, Doubt::Queue { .. }))
}

#[test]
fn one_pass_gives_every_fleet_what_its_own_replay_gives() {
    let customers = SHORT.customers(1);
    for patience in [0.0, 0.02] {
        let found = plan(Question { patience, ..for_95(Some(100)) }, customers.clone());
        assert_eq!(found.sizes.last().unwrap().served, 1.0);
        for size in &found.sizes {
            let own = served_waiting(&customers, size.units, patience);
            assert!((size.served * customers.len() as f64 - own.len() as f64).abs() < 1e-6, "{size:?}");
            assert!((size.profit.unwrap() - 10.0 * own.len() as f64 / 84.0).abs() < 1e-9, "{size:?}");
        }
        assert_eq!((found.need.low, found.need.high), (found.need.size.units, found.need.size.units));
    }
}

#[test]
fn a_large_fleet_with_waiting_is_played_exactly_where_it_is_chosen() {
    let customers = World { weeks: 2, rate: 600.0, ..TOWN }.customers(1);
    let found = plan(Question { patience: 0.01, ..for_95(Some(1000)) }, customers.clone()).need.size;
    let share = |units| served_waiting(&customers, units, 0.01).len() as f64 / customers.len() as f64;
    assert!(
        found.units > 100
            && (found.served - share(found.units)).abs() < 1e-9
            && share(found.units - 1) < 0.95
    );
}

#[test]
fn the_range_widens_with_the_share_that_is_inferred() {
    let customers = World { rate: 90.0, ..SHORT }.customers(2);
    let widths = [26, 20, 12]
        .map(|had| plan(for_95(Some(had)), served(&customers, had)).need)
        .map(|fleet| fleet.high - fleet.low);
    assert!(widths[0] < widths[1] && widths[1] < widths[2], "{widths:?}");
}

#[test]
fn the_same_seed_gives_the_same_plan() {
    let rentals = served(&SHORT.customers(1), 6);
    let sizes = |seed| plan(Question { seed, ..for_95(None) }, rentals.clone()).sizes;
    assert!(sizes(7) == sizes(7) && sizes(7) != sizes(8));
}

#[test]
fn growth_gives_the_fleet_of_a_busier_world() {
    for growth in [0.5, 2.0] {
        let needed = need(&World { rate: growth * TOWN.rate, ..TOWN }.customers(3), 0.95);
        let found = plan(Question { growth, ..for_95(None) }, TOWN.customers(3)).need.size.units;
        assert!(found.abs_diff(needed) <= 1, "{found} for {needed}");
    }
}

#[test]
fn says_what_the_recent_weeks_need() {
    let trend = |growth| plan(for_95(None), World { growth, ..TOWN }.customers(1)).trend;
    let recent = World { growth: 3.0, ..TOWN }.customers(1).into_iter().filter(|own| own.start >= 126.0);
    let (grown, needed) = (trend(3.0).unwrap(), need(&Vec::from_iter(recent), 0.95));
    assert!(grown.factor > 1.5 && grown.units.abs_diff(needed) <= 1 && grown.served < 0.93, "{grown:?}");
    assert!(trend(0.3).unwrap().factor < 0.7 && trend(1.0).is_none());
}

#[test]
fn doubtful_rows_are_named_and_leave_the_fleet_alone() {
    let clean = served(&TOWN.customers(1), 9);
    let with = |change: fn(Rental) -> Rental| {
        let rentals =
            clean.iter().enumerate().map(|(row, own)| if row % 400 == 5 { change(*own) } else { *own });
        for_95(None).plan(&log(rentals.collect()), &|_| true).unwrap()
    };
    let [same, open, late, early] = [
        with(|own| own),
        with(|own| Rental { end: f64::INFINITY, ..own }),
        with(|own| Rental { end: own.end + 365.0, ..own }),
        with(|own| Rental { start: own.start - 9000.0, end: own.end - 9000.0, ..own }),
    ]
    .map(|mut plans| (plans.left_out, plans.groups.remove(0).plan.unwrap()));
    assert!(same.0.is_none() && matches!(same.1.doubts[..], [Doubt::TurnedAway { .. }]));
    assert!(
        matches!(&open.1.doubts[0], Doubt::NeverClosed(ends) if ends.rows.lines[0] == 7 && ends.otherwise > ends.as_taken + 5)
    );
    assert!(matches!(&late.1.doubts[0], Doubt::ImpossibleStays(ends) if ends.otherwise > ends.as_taken + 5));
    assert!(matches!(&early.0, Some(Doubt::FarDates(rows)) if rows.count == clean.len().div_ceil(400)));
    for (_, plan) in [open, late, early] {
        assert!(plan.need.size.units.abs_diff(same.1.need.size.units) <= 1 && plan.peak == 9);
    }
    let long = with(|own| Rental { end: own.start + 12.0, ..own }).groups.remove(0).plan.unwrap();
    assert!(matches!(&long.doubts[0], Doubt::OutlyingStays(ends) if ends.otherwise < ends.as_taken));
}

#[test]
fn rentals_that_are_open_at_the_end_are_still_out() {
    let open = |own: Rental| Rental { end: if own.end > 84.0 { f64::INFINITY } else { own.end }, ..own };
    let found = plan(for_95(None), World { stay: 2.0, ..SHORT }.customers(1).into_iter().map(open).collect());
    assert!(matches!(found.doubts[0], Doubt::StillOut(10..)), "{:?}", found.doubts);
}

#[test]
fn a_queue_is_seen_and_sized_as_its_customers_came() {
    let customers = COUNTER.customers(1);
    assert!(!queues(&plan(for_95(Some(11)), served(&customers, 11))));
    for (had, patience) in [(10, 0.0), (11, 0.0), (12, 0.02)] {
        let found = plan(
            Question { patience, ..for_95(Some(had)) },
            served_waiting(&customers, had, if patience > 0.0 { patience } else { 1e3 }),
        );
        let is_enough = |units: &u32| {
            served_waiting(&customers, *units, patience).len() as f64 >= 0.95 * customers.len() as f64
        };
        let needed = (1..).find(is_enough).unwrap();
        assert!(
            queues(&found) && found.need.size.units.abs_diff(needed) <= 1,
            "{:?} for {needed}",
            found.need
        );
    }
}

#[test]
fn those_who_gave_up_waiting_are_added_back() {
    let customers = COUNTER.customers(2);
    let rentals = served_waiting(&customers, 8, 0.02);
    let lost = 1.0 - rentals.len() as f64 / customers.len() as f64;
    let found = plan(for_95(Some(8)), rentals);
    assert!(queues(&found) && (found.turned_away - lost).abs() < 0.06, "{} for {lost}", found.turned_away);
}

#[test]
fn whole_parties_are_added_back() {
    let customers = World { party: 3, ..TOWN }.customers(1);
    let found = plan(for_95(None), served(&customers, need(&customers, 0.75))).need.size.units;
    assert!(found.abs_diff(need(&customers, 0.95)) <= 1, "{found}");
}

#[test]
fn one_regular_customer_is_no_full_fleet() {
    let day = |day: u32| {
        let start = f64::from(day) + 0.3 + f64::from(day * 37 % 100) / 900.0;
        Rental { start, end: start + 0.2, price: 1.0 }
    };
    assert_eq!(plan(for_95(None), (0..200).map(day).collect()).need.size.units, 1);
    let crowd = World { rate: 3.0, ..TOWN }.customers(1);
    assert!(plan(for_95(None), served(&crowd, 1)).need.size.units >= need(&crowd, 0.93));
}

#[test]
fn a_limit_below_the_peak_is_pointed_out() {
    let mut rentals = served(&TOWN.customers(1), 7);
    rentals.extend(rentals.clone().into_iter().step_by(500));
    let is_limit = |doubt: &Doubt| {
        matches!(doubt, Doubt::BlurredLimit { limit: 7, .. } | Doubt::FleetChanged { least: 7, .. })
    };
    assert!(plan(for_95(None), rentals.clone()).doubts.iter().any(is_limit));
    assert!(plan(for_95(Some(20)), served(&TOWN.customers(1), 7)).doubts.contains(&Doubt::LowerLimit(7)));
    assert!(plan(for_95(Some(50)), TOWN.customers(1)).doubts.is_empty());
    assert!(plan(for_95(Some(7)), rentals).need.size.units >= need(&TOWN.customers(1), 0.94));
}

#[test]
fn gives_no_price_where_it_cannot_be_told_apart() {
    let year = World { weeks: 52, rate: 12.0, season: 0.5, ..TOWN };
    let cases: [(World, Option<NoPrice>); 8] = [
        (World { price: |_, lots| one_of_five(lots[0]), ..year }, None),
        (year, Some(NoPrice::OnePrice(10.0))),
        (World { price: |_, lots| one_of_five(lots[2]), ..year }, Some(NoPrice::ByCustomer)),
        (
            World { price: |time, _| if time % 7.0 < 5.0 { 12.0 } else { 8.0 }, ..year },
            Some(NoPrice::FollowsClock),
        ),
        (
            World { price: |time, _| if time.fract() < 0.5 { 12.0 } else { 8.0 }, ..year },
            Some(NoPrice::FollowsClock),
        ),
        (
            World { price: |time, _| 10.0 + 3.0 * season((time / 28.0).floor() * 28.0), ..year },
            Some(NoPrice::FollowsSeason),
        ),
        (World { price: |time, _| if time < 180.0 { 8.0 } else { 12.0 }, ..year }, Some(NoPrice::FewChanges)),
        (
            World { price: |_, lots| one_of_five(lots[0]), demand: |price| price / 10.0, ..year },
            Some(NoPrice::SalesRise),
        ),
    ];
    for (world, expected) in cases {
        assert_eq!(refusal(world), expected);
    }
}

#[test]
fn the_experiment_that_is_asked_for_gives_a_price() {
    let asked = plan(Question::default(), SHORT.customers(1)).experiment.unwrap();
    assert_eq!((asked.around, asked.spread), (Some(10.0), 0.2));
    let world = World {
        weeks: asked.weeks.unwrap() as usize,
        price: |_, lots| if lots[0] < 0.5 { 8.0 } else { 12.0 },
        ..TOWN
    };
    let found = (0..8).filter_map(|seed| plan(Question::default(), world.customers(seed)).price.ok());
    assert!(found.filter(|price| (price.elasticity + 1.5).abs() < 0.5).count() >= 6);
}

#[test]
fn the_price_and_the_fleet_are_chosen_together() {
    const UNIT_COST: f64 = 14.0;
    let world = World { price: |_, lots| one_of_five(lots[0]), ..TOWN };
    let found =
        plan(Question { unit_cost: Some(UNIT_COST), ..Question::default() }, served(&world.customers(1), 6));
    let profit = |price: f64, units: u32| {
        price * served(&world.customers_at(1, Some(price)), units).len() as f64 / 182.0
            - UNIT_COST * f64::from(units)
    };
    let best = (8..=12)
        .flat_map(|price| (5..=11).map(move |units| (f64::from(price), units)))
        .map(|own| profit(own.0, own.1));
    let (size, price) = (found.fleet.unwrap().size, found.price.unwrap().best);
    assert!(profit(price, size.units) > 0.97 * best.fold(0.0, f64::max), "{price} {size:?}");
    assert!((size.profit.unwrap() / profit(price, size.units) - 1.0).abs() < 0.08, "{size:?}");
}

#[test]
fn an_assumed_elasticity_stands_in_only_where_the_log_gives_none() {
    let question = Question { units: Some(8), elasticity: Some(-1.5), ..Question::default() };
    let assumed = plan(question, served(&TOWN.customers(1), 8)).price.unwrap();
    let takings = TOWN.takings(8, false, 1);
    assert!(assumed.assumed && takings.at(assumed.best) > 0.99 * takings.at(takings.best_price()));
    let own = plan(question, World { price: |_, lots| one_of_five(lots[0]), ..TOWN }.customers(1));
    assert!(!own.price.unwrap().assumed && own.doubts.contains(&Doubt::AssumptionUnused));
}

#[test]
fn a_peak_price_adds_what_the_replay_says() {
    let question = Question { units: Some(5), elasticity: Some(-1.5), ..Question::default() };
    let found = plan(question, served(&TOWN.customers(1), 5));
    let (bands, one) = (found.bands.unwrap(), found.price.unwrap().best);
    let band_at = |time: f64| bands.profile.bands()[(time * 24.0) as usize % 168];
    // Monday at 08:30 and at 03:00.
    assert!(bands.prices[band_at(0.354)] > one && one > bands.prices[band_at(0.125)]);
    let takings = |customers: Vec<Rental>| served(&customers, 5).iter().map(|own| own.price).sum::<f64>();
    let long = World { weeks: 200, ..TOWN };
    let in_band = |band: usize| {
        long.customers_at(5, Some(bands.prices[band]))
            .into_iter()
            .filter(move |own| band_at(own.start) == band)
    };
    let mut banded: Vec<_> = in_band(0).chain(in_band(1)).collect();
    banded.sort_by(|a, b| a.start.total_cmp(&b.start));
    let gain = takings(banded) / takings(long.customers_at(5, Some(one))) - 1.0;
    assert!(
        gain > 0.005 && (bands.gain_on_replay - gain).abs() < 0.012,
        "{} for {gain}",
        bands.gain_on_replay
    );
}

#[test]
fn sites_are_planned_apart_or_pointed_out() {
    let sites = [1, 2, 3].map(|seed| SHORT.customers(seed));
    let of_rental = (0..).zip(&sites).flat_map(|(site, own)| vec![site; own.len()]).collect();
    let labels = Labels { column: "site".into(), names: ["A", "B", "C"].map(String::from).into(), of_rental };
    let (question, apart) = (for_95(Some(100)), sites.iter().map(|own| need(own, 0.95)).sum::<u32>());
    let pooled = RentalLog { possible_sites: vec![labels.clone()], ..log(sites.concat()) };
    let pooled = question.plan(&pooled, &|_| true).unwrap().pooled.unwrap();
    assert!(pooled.sites == 3 && pooled.apart == apart && pooled.together < apart);
    let grouped = RentalLog { groups: Some(labels), ..log(sites.concat()) };
    let groups = question.plan(&grouped, &|_| true).unwrap().groups;
    assert_eq!(groups.iter().map(|group| group.plan.as_ref().unwrap().need.size.units).sum::<u32>(), apart);
    let mut closed = grouped.clone();
    closed.rentals[..sites[0].len()]
        .iter_mut()
        .for_each(|own| (own.start, own.end) = (own.start / 2.0, own.end / 2.0));
    let is_dormant = |group: &&Group| matches!(group.plan.as_ref().unwrap().doubts[..], [Doubt::Dormant(_)]);
    let closed = question.plan(&closed, &|_| true).unwrap().groups;
    assert_eq!(
        Vec::from_iter(closed.iter().filter(is_dormant).map(|group| group.name.as_deref())),
        [Some("A")]
    );
    assert_eq!(question.plan(&grouped, &|_| false).unwrap_err(), Stopped::Cancelled);
}

#[test]
fn a_fleet_that_grew_was_full_at_its_earlier_size() {
    let customers = World { growth: 1.0, ..TOWN }.customers(1);
    let (early, late) = customers.split_at(3 * customers.len() / 4);
    let found = plan(for_95(None), [served(early, 6), served(late, 14)].concat());
    assert!(
        matches!(found.doubts[0], Doubt::FleetChanged { least: 6, .. }) && found.trend.is_none(),
        "{:?}",
        found.doubts
    );
    assert!(
        found.need.size.units.abs_diff(need(&customers, 0.95)) <= 1
            && found.logged_need < need(&customers, 0.9)
    );
}

#[test]
fn repeated_rows_and_missing_weeks_are_pointed_out() {
    let customers = SHORT.customers(1);
    let twice = plan(for_95(Some(100)), customers.repeat(2));
    assert!(
        matches!(&twice.doubts[..], [Doubt::Duplicates(rows)] if rows.count == customers.len()),
        "{:?}",
        twice.doubts
    );
    let cut = customers.into_iter().filter(|own| !(30.0..51.0).contains(&own.start));
    assert!(matches!(plan(for_95(Some(100)), cut.collect()).doubts[..], [Doubt::Gap(21.0..23.0)]));
}
