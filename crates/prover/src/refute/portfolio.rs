//! Runs the slower methods side by side. The answer is that of the first in the list to succeed, not of the first
//! to finish, so it is the same on any number of threads.

use super::{Refuter, Row, variables};
use oneprice_kernel::{Op, Proof, Sign};
use oneprice_notation::STACK_BYTES;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// Looks for a contradiction among the rows, of which the last denies the goal. It gives up when its own budget
/// is spent, or when `Refuter::in_time` says so.
type Method = fn(&mut Refuter, &[Row]) -> Option<Proof>;

/// The cheapest first. To add a method, write its module and list it here.
const METHODS: &[Method] = &[
    Refuter::projection,
    Refuter::cones::<0>,
    Refuter::by_elimination,
    Refuter::discriminant,
    Refuter::faces,
    Refuter::semidefinite::<0>,
    Refuter::between,
    Refuter::cones::<1>,
    Refuter::semidefinite::<1>,
    Refuter::semidefinite_in_order,
    Refuter::semidefinite::<2>,
    Refuter::lagrange,
];

/// Squaring several roots away has no useful bound on its work, so it comes last.
const METHODS_WITH_ROOTS: &[Method] =
    &[Refuter::cones::<0>, Refuter::semidefinite::<0>, Refuter::by_squaring];

/// Some methods call the portfolio in turn.
const MOST_NESTING: usize = 3;

/// A method's place in the list, and the least place that has succeeded.
#[derive(Clone)]
pub(super) struct Entry {
    place: usize,
    winner: Arc<AtomicUsize>,
}

impl Entry {
    pub fn is_beaten(&self) -> bool {
        self.winner.load(Relaxed) < self.place
    }
}

impl Refuter {
    /// How many atoms of this kind still have the equations that define them.
    fn count_defined(&self, rows: &[Row], op: &Op) -> usize {
        let equations = rows.iter().filter(|row| row.sign == Sign::Zero).cloned();
        variables(&Vec::from_iter(equations)).into_iter().filter(|atom| self.is_a(*atom, op)).count()
    }

    /// Quotients are cleared first, and so is a single root.
    pub(super) fn suits_the_portfolio(&self, rows: &[Row]) -> bool {
        self.is_thorough
            && self.entries.len() < MOST_NESTING
            && variables(rows).len() > 1
            && self.count_defined(rows, &Op::Div) == 0
            && match self.count_defined(rows, &Op::Sqrt) {
                0 => true,
                1 => false,
                _ => !self.is_squaring,
            }
    }

    fn by_squaring(&mut self, rows: &[Row]) -> Option<Proof> {
        self.is_squaring = true;
        self.refute_linked(rows, super::Effort::Full)
    }

    fn by_elimination(&mut self, rows: &[Row]) -> Option<Proof> {
        self.is_thorough = false;
        self.refute_linked(rows, super::Effort::Full)
    }

    pub(super) fn portfolio(&mut self, rows: &[Row]) -> Option<Proof> {
        let (next, winner, finished) =
            (AtomicUsize::new(0), Arc::new(AtomicUsize::new(usize::MAX)), Mutex::new(Vec::new()));
        let methods = if self.count_defined(rows, &Op::Sqrt) > 0 { METHODS_WITH_ROOTS } else { METHODS };
        let work = || {
            while let place = next.fetch_add(1, Relaxed)
                && let Some(method) = methods.get(place).filter(|_| place < winner.load(Relaxed))
            {
                let attempt = || {
                    let mut own = Self { clues: vec![], ..self.clone() };
                    own.entries.push(Entry { place, winner: winner.clone() });
                    let proof = method(&mut own, rows);
                    if proof.is_none() {
                        own.atoms = Default::default();
                    }
                    (proof, own)
                };
                let Ok((proof, own)) = self.budget.run(attempt) else { return };
                if proof.is_some() {
                    winner.fetch_min(place, Relaxed);
                }
                if let Ok(mut all) = finished.lock() {
                    all.push((place, proof, own));
                }
            }
        };
        // Outside a pool, asking for the number of threads would start rayon's global one.
        let has_threads = self.entries.is_empty() && rayon::current_thread_index().is_some();
        let helpers = if has_threads { rayon::current_num_threads().min(4) - 1 } else { 0 };
        std::thread::scope(|scope| {
            let start =
                |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (0..helpers).filter_map(start).collect();
            work();
            for helper in helpers {
                helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
        let mut finished = finished.into_inner().ok()?;
        finished.sort_by_key(|result| result.0);
        finished.into_iter().find_map(|(_, proof, own)| {
            match proof {
                Some(_) => (self.atoms, self.labels) = (own.atoms, own.labels),
                None => self.clues.extend(own.clues),
            }
            proof
        })
    }
}
