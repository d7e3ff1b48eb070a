//! One row of a catalogue as an instance of the model.

use crate::sheet::{Column, Row, Sheet};
use oneprice_model::{Demand, Instance, Invalid, MOST_UNITS, Weights};

pub(crate) const COLUMNS: [Column; 11] = [
    Column { names: &["name"], required: true, numeric: false },
    Column { names: &["units"], required: true, numeric: true },
    Column { names: &["mean_usage"], required: true, numeric: true },
    Column { names: &["demand"], required: true, numeric: false },
    Column { names: &["a"], required: true, numeric: true },
    Column { names: &["b"], required: true, numeric: true },
    Column { names: &["p0"], required: false, numeric: true },
    Column { names: &["cost"], required: false, numeric: true },
    Column { names: &["w_profit"], required: false, numeric: true },
    Column { names: &["w_share"], required: false, numeric: true },
    Column { names: &["w_service"], required: false, numeric: true },
];

fn column(name: &str) -> usize {
    COLUMNS.iter().position(|column| column.names[0] == name).unwrap_or(0)
}

pub(crate) fn instance(sheet: &Sheet, row: &Row) -> Result<Instance, String> {
    sheet.check_width(row)?;
    let at = |name: &str, problem: &str| sheet.at(row, column(name), problem);
    let invalid = |invalid: Invalid| at(invalid.field, &invalid.to_string());
    let optional = |name: &str| Ok::<_, String>(sheet.number(row, column(name))?.map(|read| read.0));
    let required = |name: &str| optional(name)?.ok_or_else(|| at(name, &format!("{name} is missing")));
    let units = required("units")?;
    if units.fract() != 0.0 || !(1.0..=MOST_UNITS.into()).contains(&units) {
        return Err(at(
            "units",
            &format!("units must be a whole number from 1 to {MOST_UNITS}, not {units}"),
        ));
    }
    let (mean_usage, kind) = (required("mean_usage")?, sheet.cell(row, column("demand")));
    let demand = match kind.to_ascii_lowercase().as_str() {
        "linear" => Demand::linear(required("a")?, required("b")?),
        "exponential" => Demand::exponential(required("a")?, required("b")?),
        "logistic" => Demand::logistic(required("a")?, required("b")?, required("p0")?),
        _ => return Err(at("demand", &format!("`{kind}` is not linear, exponential or logistic"))),
    };
    optional("p0")?;
    let weights = match [optional("w_profit")?, optional("w_share")?, optional("w_service")?] {
        [None, None, None] => Weights::PROFIT,
        [profit, share, service] => {
            Weights::new(profit.unwrap_or(0.0), share.unwrap_or(0.0), service.unwrap_or(0.0))
                .map_err(invalid)?
        }
    };
    let instance =
        demand.and_then(|demand| Instance::new(units as u32, mean_usage, demand)).map_err(invalid)?;
    instance.with_weights(weights).with_cost(optional("cost")?.unwrap_or(0.0)).map_err(invalid)
}
