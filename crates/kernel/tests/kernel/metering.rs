//! What a watcher hears of work and memory.

use oneprice_kernel::meter::{self, Held};
use oneprice_kernel::{Expr, Integer, Polynomial};
use std::hash::{BuildHasher, RandomState};
use std::ops::{AddAssign, MulAssign};
use std::{cell::RefCell, rc::Rc};

/// The growth of memory in each report that `work` leads to, and what was left unreported.
fn heard(work: impl FnOnce()) -> (Vec<isize>, isize) {
    // Starts a new period.
    meter::spend(u64::MAX);
    let reports = Rc::new(RefCell::new(Vec::new()));
    let own = reports.clone();
    meter::watch(Some(Rc::new(move |growth| own.borrow_mut().push(growth))));
    work();
    let (watcher, unreported) = meter::watch(None);
    assert!(watcher.is_some());
    (reports.take(), unreported)
}

/// The bytes that `make`'s result holds, which are all given back when it is dropped.
fn held_by<T>(make: impl FnOnce() -> T) -> isize {
    let total = |(reports, rest): (Vec<isize>, isize)| reports.iter().sum::<isize>() + rest;
    let mut made = None;
    let held = total(heard(|| made = Some(make())));
    assert_eq!(total(heard(|| drop(made))), -held);
    held
}

#[test]
fn a_report_comes_once_in_each_period() {
    assert_eq!(heard(|| meter::spend((1 << 14) - 1)).0.len(), 0);
    assert_eq!(heard(|| (0..3 << 10).for_each(|_| meter::spend(16))).0.len(), 3);
    assert_eq!(heard(|| std::mem::forget(Held::new(8 << 14))), (vec![0], 8 << 14));
    assert_eq!(heard(|| std::mem::forget(Held::new(7 << 14))), (vec![], 7 << 14));
}

#[test]
fn long_numbers_cost_work_by_their_length() {
    let long = &Integer::from(1) << (64 << 10);
    // Each operation is on about a thousand words, which it reads or writes once or twice.
    let reports = |operate: &dyn Fn()| heard(|| (0..64).for_each(|_| operate())).0.len();
    assert_eq!(reports(&|| drop(&long + &long)), 8);
    assert_eq!(reports(&|| AddAssign::add_assign(&mut Integer::from(1), &long)), 4);
    assert_eq!(reports(&|| MulAssign::mul_assign(&mut Integer::from(1), &long)), 4);
}

#[test]
#[cfg(not(feature = "gmp"))]
fn a_gcd_costs_work_by_the_square_of_the_length() {
    let power = |base: i64, count: usize| (0..count).fold(Integer::from(1), |own, _| &own * &base.into());
    // Each has about a thousand words, and each step takes one off.
    let (a, b) = (power(3, 41_000), power(5, 28_000));
    assert!((20..50).contains(&heard(|| drop(a.gcd(&b))).0.len()));
}

#[test]
fn short_numbers_cost_work_too() {
    let one = Integer::from(1);
    for operate in [AddAssign::add_assign, MulAssign::mul_assign] {
        assert_eq!(heard(|| (0..1 << 15).for_each(|_| operate(&mut Integer::from(1), &one))).0.len(), 2);
    }
}

#[test]
fn a_product_reports_its_memory_while_it_grows() {
    let powers_of = |variable| {
        Polynomial::new(Vec::from_iter((1..=200).map(|power| (vec![(variable, power)], 1.into()))), 1.into())
    };
    let (left, right) = (powers_of(0), powers_of(1));
    let reports = heard(|| drop(&left * &right)).0;
    assert!(reports.iter().filter(|growth| **growth > 0).count() > 10, "{reports:?}");
}

#[test]
fn a_value_holds_about_its_size_until_it_is_dropped() {
    assert_eq!(held_by(|| [Held::new(10).clone(), Held::new(5)]), 15);
    let long = &Integer::from(1) << 80_000;
    assert!((10_000..10_400).contains(&held_by(|| Expr::decimal(&long, 0))));
    assert!((10_100..10_200).contains(&held_by(|| Polynomial::integer(long.clone()))));
    let monomial = Vec::from_iter((0..1_000).map(|variable| (variable, 1)));
    assert!((8_100..8_200).contains(&held_by(|| Polynomial::new(vec![(monomial, 1.into())], 1.into()))));
    let parts = vec![Expr::natural(1); 1_000];
    assert!((8_100..8_400).contains(&held_by(|| Expr::new(oneprice_kernel::Op::Add, &parts[..]))));
}

#[test]
fn what_is_held_is_no_part_of_a_value() {
    let (hasher, small, large) = (RandomState::new(), Held::new(1), Held::new(2));
    assert_eq!((&small, hasher.hash_one(&small)), (&large, hasher.hash_one(&large)));
}
