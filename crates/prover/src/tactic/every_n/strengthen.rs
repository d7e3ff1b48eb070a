//! A bound that is not itself inductive may become so with room left for the tail: `sum(1/k^2) < 2` follows from
//! `sum(1/k^2) + 1/n <= 2`. The room is chosen numerically, from a few shapes.

use super::super::Tactic;
use super::super::sample::{Approximate, Samples};
use super::context::{Context, Goal, Problem};
use super::induction::MOST_CASES;
use super::shape::shifted;
use crate::Rational;
use crate::refute::Row;
use crate::terms::{fill, rational, variables_in};
use oneprice_kernel::{Expr, Polynomial, Variable};

/// How many indices are looked at. The stronger bound must hold from the first half of them on.
const WATCHED: usize = 100;
/// Multiples of the room, as fractions.
const SIZES: [(i64, i64); 10] =
    [(1, 1), (2, 1), (1, 2), (3, 2), (3, 1), (4, 1), (1, 4), (1, 8), (1, 12), (8, 1)];

/// The values of the goal, of its positive part and of the room, index by index.
type Table = Vec<[Approximate; 3]>;

/// How many first indices must be left out for the stronger bound to hold, and to gain in size or in share.
fn delay(table: &Table, size: f64) -> usize {
    let stronger = |[goal, _, room]: &[Approximate; 3]| goal.minus(room.times(Approximate::new(size)));
    let falls = |now: Approximate, next: Approximate| next.minus(now).signum() == Some(-1);
    let last = |test: &dyn Fn(&[[Approximate; 3]]) -> bool| {
        table.windows(2).rposition(test).map_or(0, |place| place + 1)
    };
    let holds = last(&|pair| {
        stronger(&pair[0]).signum().is_some_and(|own| own <= 0) || pair[0][2].signum() == Some(-1)
    });
    let in_size = last(&|pair| falls(stronger(&pair[0]), stronger(&pair[1])));
    let in_share =
        last(&|pair| falls(stronger(&pair[0]).over(pair[0][1]), stronger(&pair[1]).over(pair[1][1])));
    holds.max(in_size.min(in_share))
}

fn table(samples: &Samples, place: usize, variable: &Variable, start: f64, terms: [&Expr; 3]) -> Table {
    (0..WATCHED)
        .map(|step| terms.map(|term| samples.moved(term, place, variable, start + step as f64)))
        .collect()
}

impl Tactic<'_> {
    pub(super) fn by_strengthening(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let (goal, samples) = (&problem.goal, context.samples());
        let variable = self
            .induction_variables(context, [&goal.value])
            .into_iter()
            .next()
            .filter(|_| goal.is_inequality())?;
        let (n, whole, start) =
            (Expr::variable(&variable), self.written(&goal.value)?, self.start_of(context, &variable)?);
        let gains = goal.value.terms().iter().filter(|term| term.1.signum() > 0).cloned().collect();
        let gains = self.written(&Polynomial::new(gains, goal.value.denominator().clone()))?;
        let next = whole.bind(&variable).ok()?.at(&shifted(&n, 1)?).ok()?;
        let is_alone = variables_in([&whole]).len() == 1;
        let (places, most) = if is_alone { (1, WATCHED / 2) } else { (4, MOST_CASES as usize) };
        let mut choices = Vec::new();
        // The next loss, that times the index, and a share of all the losses.
        for shape in ["a - b", "(a - b)*(d + 1)", "(c - a)/d"] {
            let room = fill(shape, &[&whole, &next, &gains, &n]).ok()?;
            let first = rational(&start)?.to_f64();
            let tables: Vec<_> = (0..places.min(samples.len()))
                .map(|place| table(&samples, place, &variable, first, [&whole, &gains, &room]))
                .collect();
            (tables.first()?[1][0].signum().is_some()).then_some(())?;
            let sizes = SIZES.iter().filter_map(|(above, below)| {
                let delay = tables.iter().map(|table| delay(table, *above as f64 / *below as f64)).max()?;
                let delay = delay.max(usize::from(shape.ends_with("/d") && first < 1.0));
                (delay <= most).then(|| (delay, Rational::ratio(*above, *below)))
            });
            choices.extend(sizes.min_by_key(|own| own.0).map(|(delay, size)| (delay, size.expr(), room)));
        }
        choices.sort_by_key(|choice| choice.0);
        choices.into_iter().find_map(|(delay, size, room)| {
            self.with_room(context, problem, &variable, &size.times(&room).ok()?, delay as i64)
        })
    }

    /// Proves the first `delay` values one by one, and after them that the goal holds with `room` to spare.
    pub(super) fn with_room(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        variable: &Variable,
        room: &Expr,
        delay: i64,
    ) -> Option<Row> {
        let stronger = self.written(&problem.goal.value)?.minus(room).ok()?;
        let property = vec![(stronger.bind(variable).ok()?, problem.goal.sign)];
        let (n, later) = (Expr::variable(variable), shifted(&self.start_of(context, variable)?, delay)?);
        self.after_first_values(context, problem, variable, delay, &mut |this, context| {
            let stronger = this.induct(context, &property, [&later, &n], problem.credit)?.pop()?;
            let room = Goal::above_zero(this.expanded(room)?, false);
            stronger.plus(&this.solve(context, &Problem::new(room, problem.credit))?)
        })
    }
}
