//! A row of a catalogue, or of a file of classes, as an instance of the model.

use crate::file::Row;
use crate::sheet::{Column, Kind, Sheet, Wanted, key, printable};
use crate::{Notice, Source, Unreadable};
use oneprice_model::{Demand, Instance, Invalid, MOST_UNITS, Weights};

const COLUMNS: [Column; 11] = [
    Column::new("name", Kind::Text).or("class"),
    Column::new("mean_usage", Kind::Duration),
    Column::new("demand", Kind::Text),
    Column::new("a", Kind::Ratio),
    Column::new("b", Kind::Rate),
    Column::new("p0", Kind::Money).hinted("po midpoint"),
    Column::new("cost", Kind::Money).hinted("cogs expense expenses kosten coût costo"),
    Column::new("units", Kind::Count).adding_up(),
    Column::new("w_profit", Kind::Ratio).or("profit_weight weight_profit weight_on_profit").hinted("profit"),
    Column::new("w_share", Kind::Ratio)
        .or("w_market_share share_weight market_share_weight weight_share weight_market_share weight_on_market_share")
        .hinted("share"),
    Column::new("w_service", Kind::Ratio)
        .or("w_service_level service_weight service_level_weight weight_service weight_service_level weight_on_service_level")
        .hinted("service"),
];
const PRODUCTS: Wanted =
    Wanted { columns: &COLUMNS, required: &[&["name", "units", "mean_usage", "demand", "a", "b"]] };
const CLASSES: Wanted =
    Wanted { columns: COLUMNS.split_at(7).0, required: &[&["name", "mean_usage", "demand", "a", "b"]] };
const OPTIONAL: [&str; 5] = ["p0", "cost", "w_profit", "w_share", "w_service"];
const MOST_CLASSES: u64 = 1_000_000;

pub(crate) struct Products {
    pub sheet: Sheet,
    per_time: bool,
}

impl Products {
    /// `ours` are the keys of headings that need no remark.
    fn open(source: &Source, wanted: &'static Wanted, ours: &[&str]) -> Result<Self, Unreadable> {
        let mut sheet = Sheet::open(source, wanted)?;
        let timed: &[&str] =
            if source.per_time { &["mean_usage", "b", "p0", "cost"] } else { &["mean_usage", "b"] };
        sheet.check_one_unit(timed).map_err(|problem| source.fault(problem))?;
        if let Some(problem) = sheet.timed_money("cost").filter(|_| !source.per_time) {
            return Err(source.fault(sheet.at(sheet.header(), "cost", problem.message)));
        }
        let is_priced_already = sheet.unread().any(|heading| key(heading) == "best_price");
        sheet.note_near_misses(if is_priced_already { &OPTIONAL[..2] } else { &OPTIONAL });
        let is_named = |heading: &&str| {
            sheet.notices.iter().any(|notice| notice.message.contains(&format!("`{heading}`")))
        };
        let unread: Vec<_> = sheet
            .unread()
            .filter(|heading| !ours.contains(&key(heading).as_str()) && !is_named(heading))
            .collect();
        let notice = (!unread.is_empty()).then(|| {
            let more =
                if unread.len() > 8 { format!(" and {} more", unread.len() - 8) } else { String::new() };
            let names = unread[..unread.len().min(8)].join(", ");
            Notice::new("columns_unused", format!("these columns play no part in the prices: {names}{more}"))
        });
        sheet.notices.extend(notice);
        let mut products = Self { sheet, per_time: source.per_time };
        products.note_stray_p0().map_err(|problem| source.fault(problem))?;
        Ok(products)
    }

    pub fn of_catalogue(source: &Source, added: &[&str]) -> Result<Self, Unreadable> {
        Self::open(source, &PRODUCTS, added)
    }

    /// The `p0` of a curve that has none, unless it is empty or zero.
    fn stray_p0(&self, row: &Row) -> Option<f64> {
        let is_logistic = self.sheet.cell(row, "demand").eq_ignore_ascii_case("logistic");
        (!is_logistic).then(|| self.sheet.optional(row, "p0").ok()?.filter(|p0| *p0 != 0.0))?
    }

    /// Whether the row looks as if a later cell, or part of an earlier one, has slipped into `p0`.
    fn has_slipped_into_p0(&self, row: &Row) -> bool {
        let (sheet, place) = (&self.sheet, self.sheet.place("p0").unwrap_or(0));
        let mut later = sheet.found().filter(|found| found.1 > place).peekable();
        let ends_there = later.peek().is_some() && later.all(|found| row.shown(found.1).is_empty());
        ends_there && (sheet.is_short(row) || sheet.filled("p0") < sheet.row_count())
    }

    fn note_stray_p0(&mut self) -> Result<(), String> {
        let mut rows = self.sheet.rows();
        while self.sheet.filled("p0") > 0
            && let Some(row) = rows.advance().map_err(|error| error.to_string())?
        {
            if self.stray_p0(row).is_some() && self.instance(row).is_ok() {
                let notice = "only logistic demand has a p0, so this one and any like it are not used: has a cell slipped?";
                self.sheet.notices.push(Notice::new("p0_unused", self.sheet.at(row, "p0", notice)));
                break;
            }
        }
        Ok(())
    }

    fn units(&self, row: &Row) -> Result<u32, String> {
        let units =
            if self.sheet.place("units").is_some() { self.sheet.required(row, "units")? } else { 1.0 };
        if units.fract() != 0.0 || !(1.0..=MOST_UNITS.into()).contains(&units) {
            return Err(self.sheet.at(
                row,
                "units",
                format!("units must be a whole number from 1 to {MOST_UNITS}, not {units}"),
            ));
        }
        Ok(units as u32)
    }

    fn read(&self, row: &Row) -> Result<Instance, String> {
        let sheet = &self.sheet;
        let invalid = |invalid: Invalid| sheet.at(row, invalid.field, &invalid);
        let (optional, required) = (|name| sheet.optional(row, name), |name| sheet.required(row, name));
        let (units, mean_usage, kind) =
            (self.units(row)?, required("mean_usage")?, sheet.cell(row, "demand"));
        let demand = match kind.to_ascii_lowercase().as_str() {
            "linear" => Demand::linear(required("a")?, required("b")?),
            "exponential" => Demand::exponential(required("a")?, required("b")?),
            "logistic" => Demand::logistic(required("a")?, required("b")?, required("p0")?),
            "" => {
                return Err(sheet.at(
                    row,
                    "demand",
                    "demand is missing: write linear, exponential or logistic",
                ));
            }
            _ => {
                return Err(sheet.at(
                    row,
                    "demand",
                    format!("`{kind}` is not linear, exponential or logistic"),
                ));
            }
        };
        optional("p0")?;
        let weights = match [optional("w_profit")?, optional("w_share")?, optional("w_service")?] {
            [None, None, None] => Weights::PROFIT,
            [profit, share, service] => {
                Weights::new(profit.unwrap_or(0.0), share.unwrap_or(0.0), service.unwrap_or(0.0))
                    .map_err(invalid)?
            }
        };
        let instance = demand.and_then(|demand| Instance::new(units, mean_usage, demand)).map_err(invalid)?;
        let instance = instance.with_weights(weights).with_per_time(self.per_time);
        instance.with_cost(optional("cost")?.unwrap_or(0.0)).map_err(invalid)
    }

    pub fn instance(&self, row: &Row) -> Result<Instance, String> {
        let instance = self.sheet.trusted(row, |row| self.read(row))?;
        match self.stray_p0(row).filter(|_| self.has_slipped_into_p0(row)) {
            Some(p0) => Err(self.sheet.at(
                row,
                "p0",
                format!("only logistic demand has a p0, and the cells after it are empty: has {p0} slipped from another column? If not, clear it"),
            )),
            None => Ok(instance),
        }
    }
}

pub struct Classes {
    pub names: Vec<String>,
    /// Each has one unit, which does not count.
    pub instances: Vec<Instance>,
    pub notices: Vec<Notice>,
}

/// The classes share a fleet, so one bad row refuses them all.
pub fn read_classes(source: &Source) -> Result<Classes, Unreadable> {
    let products = Products::open(source, &CLASSES, &[])?;
    let (sheet, mut names, mut instances) = (&products.sheet, Vec::new(), Vec::new());
    if !(1..=MOST_CLASSES).contains(&sheet.row_count()) {
        return Err(
            source.fault(format!("it needs from 1 to {MOST_CLASSES} classes, and has {}", sheet.row_count()))
        );
    }
    let read = sheet.each_row(|row| {
        names.push(printable(&sheet.cell(row, "name")));
        products.instance(row).map(|instance| instances.push(instance))
    });
    read.map_err(|problem| source.fault(problem))?;
    Ok(Classes { names, instances, notices: products.sheet.notices })
}
