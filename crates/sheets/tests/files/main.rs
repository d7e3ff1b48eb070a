//! Tables as people and programs save them, each with the values that it must give.

mod formats;
mod frames;
mod logs;
mod manual;
mod periods;
mod profile_starts;
mod rows;
mod selection;
mod times;
mod workbooks;

use oneprice_analyst::fit::{Log, Period};
use oneprice_sheets::{Catalog, Data, LogOptions, Notice, PricedTable, Rentals, Selection, Source, TimeUnit};

const PRODUCT_HEADER: &str = "name,units,mean_usage,demand,a,b,cost";
/// One unit is so seldom busy that the price is 25 + cost/2.
const IDLE: &str = "1,1e-12,linear,1,50";

fn source(bytes: impl AsRef<[u8]>) -> Source {
    Source::new(Data::bytes("in", bytes.as_ref()))
}

fn with_columns(text: &str, columns: &[(&str, &str)]) -> Source {
    Source { columns: columns.iter().map(|pair| (pair.0.into(), pair.1.into())).collect(), ..source(text) }
}

fn in_hours() -> LogOptions {
    LogOptions { unit: Some("hour".parse::<TimeUnit>().unwrap()), ..LogOptions::default() }
}

fn skipping() -> LogOptions {
    LogOptions { skip_bad_rows: true, ..in_hours() }
}

fn read(source: &Source, options: LogOptions) -> Result<Rentals, String> {
    oneprice_sheets::read_rentals(source, options, &Selection::default()).map_err(|error| error.to_string())
}

/// With times in hours.
#[track_caller]
fn rentals(bytes: impl AsRef<[u8]>) -> Rentals {
    read(&source(bytes), in_hours()).unwrap()
}

/// To the nearest millionth.
fn stays(read: &Rentals) -> Vec<f64> {
    read.log.rentals.iter().map(|rental| ((rental.end - rental.start) * 1e6).round() / 1e6).collect()
}

fn periods(source: &Source, options: LogOptions) -> Result<Vec<Period>, String> {
    match oneprice_sheets::read_log(source, options).map_err(|error| error.to_string())?.log {
        Log::Periods(periods) => Ok(periods),
        Log::Rentals(_) => panic!("it is read as a log of rentals"),
    }
}

#[track_caller]
fn priced(source: &Source) -> PricedTable {
    Catalog::read(source).unwrap().price_in_memory(&mut |_| {}).unwrap()
}

/// For each row its best price to the cent, or its error.
#[track_caller]
fn prices(source: &Source) -> Vec<Result<f64, String>> {
    let rows = priced(source).rows.into_iter();
    rows.map(|row| {
        row["best_price"]
            .as_f64()
            .map(|price| (price * 100.0).round() / 100.0)
            .ok_or(row["error"].to_string())
    })
    .collect()
}

fn codes(notices: &[Notice]) -> Vec<&str> {
    notices.iter().map(|notice| notice.code).collect()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, impl ToString>, cause: &str) {
    let error =
        result.err().unwrap_or_else(|| panic!("it is read, and not refused for `{cause}`")).to_string();
    assert!(error.contains(cause), "wanted `{cause}`, got: {error}");
}
