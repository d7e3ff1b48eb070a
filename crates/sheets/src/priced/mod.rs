//! A catalogue's rows with their prices, and the forms in which they are written.

pub mod text;
pub mod workbook;

use crate::file::{Row, Stored, tables};
use crate::product::Products;
use crate::sheet::{Sheet, key};
use crate::{Options, Source};
use oneprice_solver::{ratio, solve};
use serde_json::{Value, json};
use std::{borrow::Cow, path::Path};

pub const ADDED: [&str; 13] = [
    "best_price",
    "best_rate",
    "best_objective",
    "best_profit",
    "best_service_level",
    "constructed_price",
    "dynamic_objective",
    "share_of_dynamic",
    "guarantee",
    "status",
    "error",
    "best_static_guarantee",
    "best_static_guarantee_claim",
];
const STATUS: usize = 9;
const ERROR: usize = 10;

pub struct Priced<'a> {
    /// The input's cells. The numbers that were read have decimal points, as the output has.
    pub cells: Vec<(Cow<'a, str>, Stored)>,
    pub results: [Value; ADDED.len()],
}

/// The values of the added columns.
fn results(products: &Products, row: &Row) -> [Value; ADDED.len()] {
    let mut values = [const { Value::Null }; ADDED.len()];
    match products.instance(row) {
        Ok(instance) => {
            let solution = solve(&instance);
            let (offer, best, dynamic) =
                (solution.best_static.offer, solution.best_static.performance, solution.dynamic.performance);
            let figures = [
                offer.price(),
                Some(offer.rate()),
                Some(best.objective),
                Some(best.profit),
                Some(best.service_level),
                solution.constructed_static.offer.price(),
                Some(dynamic.objective),
                ratio(best.objective, dynamic.objective),
                solution.guarantee,
            ];
            values.iter_mut().zip(figures).for_each(|(value, figure)| *value = json!(figure));
            values[STATUS] = json!(if offer.price().is_some() { "priced" } else { "closed" });
            if let Some(floor) = solution.best_static_guarantee {
                values[ERROR + 1..].clone_from_slice(&[json!(floor.share), json!(floor.claim)]);
            }
        }
        Err(error) => values[STATUS..=ERROR].clone_from_slice(&[json!("refused"), json!(error)]),
    }
    values
}

impl<'a> Priced<'a> {
    pub fn new(products: &Products, row: &'a Row) -> Self {
        let (sheet, results) = (&products.sheet, results(products, row));
        let cell = |place| (row.cells.get(place).unwrap_or("").into(), row.stored(place));
        let mut cells: Vec<_> = (0..sheet.header().cells.len()).map(cell).collect();
        for (column, place) in sheet.found().filter(|found| found.0.is_numeric() && results[ERROR].is_null())
        {
            if let Ok(Some((_, numeral))) = sheet.numeral(row, column, place) {
                cells[place] = (numeral, Stored::Number);
            }
        }
        Self { cells, results }
    }

    pub fn error(&self) -> Option<&str> {
        self.results[ERROR].as_str()
    }
}

/// The input's headings, made distinct from the added ones, and then those. As keys they are distinct from
/// each other too, and the columns that were read have our names.
pub fn headings(sheet: &Sheet, as_keys: bool) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for (place, heading) in sheet.header().cells.iter().enumerate() {
        let known = sheet.found().find(|found| as_keys && found.1 == place);
        let mut heading = known.map_or(heading.trim(), |found| found.0.name()).to_owned();
        while ADDED.contains(&key(&heading).as_str()) || (as_keys && headings.contains(&heading)) {
            heading = format!("input_{heading}");
        }
        headings.push(heading);
    }
    headings.into_iter().chain(ADDED.map(String::from)).collect()
}

/// Whether the file is a priced catalogue as it was written: one table, whose last columns are the added ones.
pub fn is_priced_catalogue(path: &Path) -> bool {
    let Ok(mut tables) = tables(&Source::new(path, &Options::default())) else { return false };
    let Some(Ok(table)) = tables.next() else { return false };
    let mut rows = table.rows();
    let Ok(Some(header)) = rows.advance() else { return false };
    let headings = Vec::from_iter(&header.cells);
    // Earlier releases ended at `error`.
    let ends_as_written = headings.ends_with(&ADDED) || headings.ends_with(&ADDED[..=ERROR]);
    ends_as_written && (table.sheet.is_none() || tables.next().is_none())
}
