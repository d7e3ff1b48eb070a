//! The analyst's requests, from keywords.

use crate::keywords::{Keywords, amount, count, pairs, parsed, path, share, switch, text};
use crate::tables;
use oneprice::{Billing, DecimalMark, Demand, Product, Reading};
use oneprice::{catalog, classes, fit, plan, price, simulate, size, tables as testbed};
use pyo3::{prelude::*, types::PyString};

fn reading(given: &mut Keywords) -> PyResult<Reading> {
    let mut reading = Reading::default();
    reading.encoding = given.optional("encoding", text)?;
    reading.decimal = given.optional("decimal", |value| match text(value)?.as_str() {
        "point" | "." => Ok(DecimalMark::Point),
        "comma" | "," => Ok(DecimalMark::Comma),
        other => Err(format!("expected point or comma, not `{other}`")),
    })?;
    reading.sheet = given.optional("sheet", text)?;
    given.set("columns", pairs, &mut reading.columns)?;
    Ok(reading)
}

fn billing(given: &mut Keywords) -> PyResult<Billing> {
    let mut billing = Billing::default();
    given.set("cost", amount, &mut billing.cost)?;
    given.set("per_time", switch, &mut billing.per_time)?;
    Ok(billing)
}

/// A string is a curve, as for `--demand`, and anything else is a table.
fn demand(given: &mut Keywords) -> PyResult<Option<Demand>> {
    let Some(value) = given.value("demand")? else { return Ok(None) };
    Ok(Some(match value.cast::<PyString>() {
        Ok(curve) => curve.to_cow()?.parse().map_err(|error| given.exception(error))?,
        Err(_) => Demand::Table(tables::data("demand", &value)?),
    }))
}

fn product(given: &mut Keywords) -> PyResult<Product> {
    let mut product = Product::default();
    product.mean_usage = given.required("mean_usage", amount)?;
    product.demand = demand(given)?;
    product.current = given.parsed("current")?;
    product.curve = given.optional("curve", parsed)?;
    product.billing = billing(given)?;
    Ok(product)
}

/// A name that serde knows an enum's variant by.
fn variant<T: for<'de> serde::Deserialize<'de>>(value: &Bound<'_, PyAny>) -> Result<T, String> {
    serde_json::from_value(text(value)?.into())
        .map_err(|problem| problem.to_string().replace("variant", "choice"))
}

/// A number in the log's unit of time, text with a unit of its own, or a `timedelta`.
fn patience(value: &Bound<'_, PyAny>) -> Result<plan::Patience, String> {
    match value.call_method0("total_seconds") {
        Ok(seconds) => Ok(plan::Patience { amount: amount(&seconds)?, unit: Some("second".parse()?) }),
        Err(_) if value.is_instance_of::<PyString>() => parsed(value),
        Err(_) => amount(value).map(Into::into),
    }
}

pub fn plan(given: &mut Keywords) -> PyResult<plan::Request> {
    let mut request = plan::Request::default();
    request.log = given.required_table("log")?;
    request.units = given.optional("units", count)?;
    request.service_level = given.optional("service_level", share)?;
    request.unit_cost = given.optional("unit_cost", amount)?;
    request.billing = billing(given)?;
    request.by = given.optional("by", text)?;
    given.set("where", pairs, &mut request.only)?;
    request.from = given.optional("from_", text)?;
    request.to = given.optional("to", text)?;
    request.growth = given.optional("growth", amount)?;
    request.price = given.optional("price", amount)?;
    request.elasticity = given.optional("elasticity", amount)?;
    request.patience = given.optional("patience", patience)?;
    request.seed = given.optional("seed", count)?;
    request.out = given.optional("out", path)?;
    request.write_profile = given.optional("write_profile", path)?;
    request.time_unit = given.optional("time_unit", parsed)?;
    request.reading = reading(given)?;
    request.dates = given.optional("dates", parsed)?;
    given.set("skip_bad_rows", switch, &mut request.skip_bad_rows)?;
    Ok(request)
}

pub fn fit(given: &mut Keywords) -> PyResult<fit::Request> {
    let mut request = fit::Request::default();
    request.log = given.required_table("log")?;
    request.units = given.required("units", count)?;
    request.curve = given.optional("curve", parsed)?;
    request.time_unit = given.optional("time_unit", parsed)?;
    request.mean_usage = given.optional("mean_usage", amount)?;
    request.billing = billing(given)?;
    request.plot = given.optional("plot", path)?;
    request.reading = reading(given)?;
    request.dates = given.optional("dates", parsed)?;
    given.set("skip_bad_rows", switch, &mut request.skip_bad_rows)?;
    Ok(request)
}

pub fn price(given: &mut Keywords) -> PyResult<price::Request> {
    let mut request = price::Request::default();
    request.units = given.required("units", count)?;
    request.product = product(given)?;
    request.weights = given.parsed("weights")?.unwrap_or_default();
    request.at = given.optional("at", amount)?;
    request.profile = given.table("profile")?;
    request.bands = given.optional("bands", count)?;
    request.plot = given.optional("plot", path)?;
    request.reading = reading(given)?;
    Ok(request)
}

/// Whether it reads no file, and ends within some milliseconds.
pub fn is_quick(request: &price::Request) -> bool {
    let has_table = request.profile.is_some() || matches!(request.product.demand, Some(Demand::Table(_)));
    request.units <= 10_000 && !has_table && request.plot.is_none()
}

pub fn size(given: &mut Keywords) -> PyResult<size::Request> {
    let mut request = size::Request::default();
    request.product = product(given)?;
    request.rate = given.optional("rate", amount)?;
    request.price = given.optional("price", amount)?;
    request.units = given.optional("units", count)?;
    request.unit_cost = given.optional("unit_cost", amount)?;
    request.service_level = given.optional("service_level", share)?;
    request.within = given.optional("within", amount)?;
    request.profile = given.table("profile")?;
    request.plot = given.optional("plot", path)?;
    request.reading = reading(given)?;
    Ok(request)
}

pub fn classes(given: &mut Keywords) -> PyResult<classes::Request> {
    let mut request = classes::Request::default();
    request.file = given.required_table("file")?;
    request.units = given.required("units", count)?;
    given.set("per_time", switch, &mut request.per_time)?;
    request.plot = given.optional("plot", path)?;
    request.reading = reading(given)?;
    Ok(request)
}

pub fn catalog(given: &mut Keywords) -> PyResult<catalog::Request> {
    let mut request = catalog::Request::default();
    request.file = given.required_table("file")?;
    request.out = given.optional("out", path)?;
    given.set("bom", switch, &mut request.bom)?;
    given.set("per_time", switch, &mut request.per_time)?;
    request.reading = reading(given)?;
    Ok(request)
}

pub fn simulate(given: &mut Keywords) -> PyResult<simulate::Request> {
    let mut request = simulate::Request::default();
    request.units = given.required("units", count)?;
    request.product = product(given)?;
    request.weights = given.parsed("weights")?.unwrap_or_default();
    request.profile = given.table("profile")?;
    request.bands = given.optional("bands", count)?;
    given.set("policy", variant, &mut request.policy)?;
    given.set("usage", variant, &mut request.usage)?;
    given.set("seed", count, &mut request.seed)?;
    given.set("customers", count, &mut request.customers)?;
    request.reading = reading(given)?;
    Ok(request)
}

pub fn tables(given: &mut Keywords) -> PyResult<testbed::Request> {
    let mut request = testbed::Request::default();
    given.set("seed", count, &mut request.seed)?;
    given.set("instances", count, &mut request.instances)?;
    Ok(request)
}
