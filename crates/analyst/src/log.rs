//! A log of rentals in memory, as `plan` takes it.

use crate::fit::Rental;

/// What the numbers in a log's times mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Calendar {
    /// The length of a day, in the log's unit of time. `None` if the times are bare numbers in no named unit.
    pub day: Option<f64>,
    /// Time zero is the local midnight that begins this day, counted from 1970-01-01. `None` for bare numbers.
    pub origin: Option<i64>,
}

/// A column that sorts the rentals into sites or products.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels {
    /// Its heading, as the file spells it.
    pub column: String,
    pub names: Vec<String>,
    /// For each rental, an index into `names`.
    pub of_rental: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RentalLog {
    /// In any order. No end is before its start.
    pub rentals: Vec<Rental>,
    /// The line of each rental in its file. It is empty if there is no file.
    pub lines: Vec<u32>,
    /// For each rental, when its customer asked for a unit. It is empty if the log does not say.
    pub arrivals: Vec<f64>,
    pub priced: bool,
    pub calendar: Calendar,
    /// The column that the user chose to plan by.
    pub groups: Option<Labels>,
    /// Other columns that look like sites, the likeliest first. Pooling sites understates the fleet.
    pub possible_sites: Vec<Labels>,
}
