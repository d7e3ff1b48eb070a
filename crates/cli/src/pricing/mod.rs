//! The analyst's commands.

pub mod catalog;
mod fleet;
mod plot;
pub mod price;
pub mod simulate;
pub mod tables;

use oneprice_model::Performance;
use serde_json::{Value, json};

fn performance_json(performance: Performance) -> Value {
    json!({
        "objective": performance.objective,
        "profit": performance.profit,
        "market_share": performance.market_share,
        "service_level": performance.service_level,
    })
}
