//! The paper's section 5 rerun, beside the printed values.

use crate::number::check_count;
use crate::text::columns;
use crate::{Command, Error, Run};
use oneprice_model::{Weights, guarantee};
use oneprice_paper::printed::{TABLE_1, TABLE_2};
use oneprice_solver::{Family, Table1Row, Table2Row, Worst, table1_while, table2_while};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::{fmt, ops::RangeInclusive};

/// How many instances a cell may have.
pub const INSTANCES: RangeInclusive<u64> = 1..=1_000_000;

/// Rerun the paper's Tables 1 and 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The same seed gives the same instances.
    pub seed: u64,
    /// How many random instances each cell has.
    pub instances: u32,
}

impl Default for Request {
    fn default() -> Self {
        Self { seed: 1, instances: 1000 }
    }
}

/// The worst instance of each cell.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// As it was asked for.
    pub seed: u64,
    /// As it was asked for.
    pub instances: u32,
    /// Profit, for each capacity and kind of demand.
    pub table1: Vec<Row>,
    /// The price of eq. (9), with random weights and linear demand.
    pub table2: Vec<Row>,
}

/// A row of either table.
pub struct Row {
    /// The capacity.
    pub units: u32,
    family: Option<Family>,
    /// Each column's name, what was found, and what is printed.
    cells: Vec<(&'static str, Option<Worst>, f64)>,
}

fn printed<T: Copy>(table: &[(u32, T)], units: u32) -> T {
    table.iter().find(|row| row.0 == units).expect("the testbed has the paper's capacities").1
}

impl Row {
    fn first(row: &Table1Row) -> Self {
        let [constructed, best] = printed(&TABLE_1, row.units)[row.family as usize];
        Self {
            units: row.units,
            family: Some(row.family),
            cells: vec![("constructed", row.constructed, constructed), ("best", row.best, best)],
        }
    }

    fn second(row: &Table2Row) -> Self {
        let found = [
            ("objective", row.objective),
            ("profit", row.profit),
            ("market_share", row.market_share),
            ("service_level", row.service_level),
        ];
        let cells = found
            .into_iter()
            .zip(printed(&TABLE_2, row.units))
            .map(|((name, worst), printed)| (name, worst, printed));
        Self { units: row.units, family: None, cells: cells.collect() }
    }

    /// The worst ratio to dynamic pricing in a column, such as `best` or `profit`.
    pub fn ratio(&self, column: &str) -> Option<f64> {
        Some(self.cells.iter().find(|cell| cell.0 == column)?.1?.ratio)
    }

    /// The kind of demand, such as `linear`.
    pub fn demand(&self) -> String {
        format!("{:?}", self.family.unwrap_or(Family::Linear)).to_lowercase()
    }

    fn json(&self) -> Value {
        let mut value = json!({ "units": self.units, "demand": self.demand() });
        for (name, worst, _) in &self.cells {
            value[name] = json!(worst.map(|worst| worst.ratio));
        }
        for (name, worst, printed) in &self.cells {
            value["printed"][name] = json!((printed * 100.0).round() / 1e4);
            value["worst_instances"][name] = json!(worst.map(|Worst { sample, .. }| json!({
                "mean_usage": sample.mean_usage, "a": sample.a, "b": sample.b,
                "p0": (self.family == Some(Family::Logistic)).then_some(sample.p0), "weights": weights(sample.weights),
            })));
        }
        value["guarantee"] = json!(guarantee(self.units));
        value
    }

    fn lines(&self) -> impl Iterator<Item = Vec<String>> {
        self.cells.iter().map(|(name, worst, printed)| {
            let kind = self.family.map_or(format!("{:.2}", 100.0 * guarantee(self.units)), |_| self.demand());
            let mut line = vec![self.units.to_string(), kind, name.replace('_', " ")];
            let Some(Worst { ratio, sample, .. }) = worst else {
                return [line, vec!["none".into(), format!("{printed:.2}")]].concat();
            };
            line.extend([
                format!("{:.2}", 100.0 * ratio),
                format!("{printed:.2}"),
                format!("{:+.2}", 100.0 * ratio - printed),
            ]);
            line.extend([sample.mean_usage, sample.a, sample.b].map(|value| format!("{value:.3}")));
            line.push(match self.family {
                Some(Family::Logistic) => format!("{:.3}", sample.p0),
                Some(_) => String::new(),
                None => weights(sample.weights).map(|weight| format!("{weight:.4}")).join(","),
            });
            line
        })
    }
}

fn weights(weights: Weights) -> [f64; 3] {
    [weights.profit(), weights.market_share(), weights.service_level()]
}

fn table(rows: &[Row], [kind, measure, last]: [&str; 3]) -> String {
    let header = ["C", kind, measure, "found", "printed", "difference", "mean usage", "a", "b", last]
        .map(String::from)
        .into();
    columns(&[header].into_iter().chain(rows.iter().flat_map(Row::lines)).collect::<Vec<_>>())
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json().serialize(serializer)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { seed, instances, table1, table2 } = self;
        write!(
            out,
            "The worst of {instances} random instances in each cell, with seed {seed}, in per cent of the optimal dynamic policy.\n\
             The columns from the mean usage on give that worst instance.\n\n\
             Table 1: profit\n{}\nTable 2: the price of eq. (9), with random weights and linear demand\n{}\n\
             Profit counts only the instances whose optimal policy makes one.\n",
            table(table1, ["demand", "price", "p0"]),
            table(table2, ["G(C)", "measure", "weights"]),
        )
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let Self { seed, instances } = *self;
        check_count("--instances", instances, INSTANCES)?;
        run.on_threads(|| {
            let goes_on = || !run.is_cancelled();
            let table1 = table1_while(seed, instances, &goes_on).iter().map(Row::first).collect();
            let table2 = table2_while(seed, instances, &goes_on).iter().map(Row::second).collect();
            Ok(Answer { seed, instances, table1, table2 })
        })
    }
}
