//! A catalogue's rows with their prices, and the forms in which they are written.

pub mod columns;
pub mod text;
pub mod workbook;

use crate::Source;
use crate::cell::Value;
use crate::file::{self, Contents, Row, Table, Typed};
use crate::product::Products;
use crate::sheet::{Sheet, key};
use oneprice_solver::{ratio, solve};
use serde_json::{Value as Json, json};
use std::collections::HashSet;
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
const CLAIM: usize = 12;

/// A cell's text, and its type.
pub type Cell<'a> = (Cow<'a, str>, Typed);

pub struct Priced<'a> {
    /// The input's cells. The numbers that were read have decimal points, as the output has.
    pub cells: Vec<Cell<'a>>,
    pub results: [Json; ADDED.len()],
}

/// The values of the added columns.
fn results(products: &Products, row: &Row) -> [Json; ADDED.len()] {
    let mut values = [const { Json::Null }; ADDED.len()];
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
            if let Some(guarantee) = solution.best_static_guarantee {
                values[ERROR + 1..].clone_from_slice(&[json!(guarantee.share), json!(guarantee.claim)]);
            }
        }
        Err(error) => values[STATUS..=ERROR].clone_from_slice(&[json!("refused"), json!(error)]),
    }
    values
}

impl<'a> Priced<'a> {
    pub fn new(products: &Products, row: &'a Row) -> Self {
        let (sheet, results) = (&products.sheet, results(products, row));
        let cell =
            |place| (row.value(place).text().map_or(row.raw(place).into(), Cow::from), row.typed(place));
        let mut cells: Vec<Cell> = (0..sheet.header().width()).map(cell).collect();
        for (column, place) in sheet.found().filter(|found| found.0.is_numeric() && results[ERROR].is_null())
        {
            if row.value(place) == Value::Text
                && let Ok(Some((number, numeral))) = sheet.numeral(row, column, place)
            {
                cells[place] = (numeral, Value::Number(number).into());
            }
        }
        Self { cells, results }
    }

    pub fn error(&self) -> Option<&str> {
        self.results[ERROR].as_str()
    }

    /// All its cells, for an output that has types. The name is text whatever it looks like. So is any other cell
    /// of a text file, unless a number would be shown just as it was written, which `007` and a long code would not.
    pub fn into_typed(self, sheet: &Sheet) -> Vec<Cell<'static>> {
        let (name, is_text) = (sheet.place("name"), sheet.separator().is_some());
        let inputs = self.cells.into_iter().enumerate().map(|(place, (text, mut typed))| {
            if is_text
                && name != Some(place)
                && text.len() <= 15
                && let Ok(number) = text.parse::<f64>()
                && number.abs() < 1e11
                && number.to_string() == text
            {
                typed.value = Value::Number(number);
            }
            (text.into_owned().into(), typed)
        });
        let results = self.results.into_iter().map(|result| match result {
            Json::String(text) => (text.into(), Typed::default()),
            other => ("".into(), other.as_f64().map_or(Value::Text, Value::Number).into()),
        });
        inputs.chain(results).collect()
    }
}

/// The input's headings, made distinct from the added ones, and then those. As keys they are distinct from
/// each other too, and the columns that were read have our names.
pub fn headings(sheet: &Sheet, as_keys: bool) -> Vec<String> {
    let ours = |place| sheet.found().find(|found| as_keys && found.1 == place).map(|found| found.0.name());
    let places = 0..sheet.header().width();
    let mut taken: HashSet<String> = places.clone().filter_map(ours).map(String::from).collect();
    let headings = places.map(|place| {
        if let Some(name) = ours(place) {
            return name.to_owned();
        }
        let own = sheet.header().shown(place);
        let prefixed = ["", "input_", "input_input_"].map(|prefix| format!("{prefix}{own}"));
        let numbered = (place + 1..).map(|number| format!("input_{own}_{number}"));
        let is_free = |heading: &String| {
            !ADDED.contains(&key(heading).as_str()) && (!as_keys || taken.insert(heading.clone()))
        };
        prefixed.into_iter().chain(numbered).find(is_free).unwrap_or_default()
    });
    headings.chain(ADDED.map(String::from)).collect()
}

/// Whether the file is a priced catalogue as it was written: one table, whose last columns are the added ones.
pub fn is_priced_catalogue(path: &Path) -> bool {
    let table = match file::open(&Source::new(path)) {
        Ok(Contents::Tables(tables, _)) => tables.into_iter().next(),
        Ok(Contents::Workbook(mut book)) if book.tabs.len() == 1 => book.top(0, 1).ok().map(Table::Sheet),
        _ => None,
    };
    let Some(mut rows) = table.map(|table| table.rows()) else { return false };
    let Ok(Some(header)) = rows.advance() else { return false };
    let headings = Vec::from_iter((0..header.width()).map(|place| header.raw(place)));
    // Earlier releases ended at `error`.
    headings.ends_with(&ADDED) || headings.ends_with(&ADDED[..=ERROR])
}
