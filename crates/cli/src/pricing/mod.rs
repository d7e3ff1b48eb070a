//! The analyst's commands.

pub mod catalog;
pub mod classes;
pub mod fit;
mod fleet;
mod plot;
pub mod price;
mod reading;
pub mod simulate;
pub mod size;
pub mod tables;
mod warnings;

use crate::output::figure;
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

fn price_text(price: Option<f64>) -> String {
    price.map_or("closed".into(), figure)
}

/// `a profit of 5`, or `a loss of 5`.
fn earnings(profit: f64) -> String {
    format!("a {} of {}", if profit < 0.0 { "loss" } else { "profit" }, figure(profit.abs()))
}

/// `1 unit`, or `2 units`.
fn counted<T: std::fmt::Display>(count: T, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

fn headings<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(String::from).into()
}
