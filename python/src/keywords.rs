//! A function's keywords, read one by one. Text is read as the command reads its flags.

use crate::{errors, tables};
use oneprice::{Data, Error, number};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyString};
use std::{fmt::Display, path::PathBuf, str::FromStr, time::Duration};

pub struct Keywords<'py> {
    given: Bound<'py, PyDict>,
    /// The names that have been asked for.
    read: Vec<&'static str>,
}

/// How a keyword's value is read, or what was expected.
pub type Reader<T> = fn(&Bound<'_, PyAny>) -> Result<T, String>;

fn expected(what: &str, found: &Bound<'_, PyAny>) -> String {
    let kind = found.get_type().name().map_or("another type".into(), |name| name.to_string());
    format!("expected {what}, not {kind}")
}

pub fn text(value: &Bound<'_, PyAny>) -> Result<String, String> {
    match value.cast::<PyString>() {
        Ok(text) => text.to_str().map(String::from).map_err(|_| "it is not valid Unicode".into()),
        Err(_) => Err(expected("a string", value)),
    }
}

/// One string, or several.
pub fn texts(value: &Bound<'_, PyAny>) -> Result<Vec<String>, String> {
    if value.is_instance_of::<PyString>() {
        return Ok(vec![text(value)?]);
    }
    let items = value.try_iter().map_err(|_| expected("a string or a list of strings", value))?;
    items.map(|item| text(&item.map_err(|error| error.to_string())?)).collect()
}

pub fn parsed<T: FromStr<Err: Display>>(value: &Bound<'_, PyAny>) -> Result<T, String> {
    text(value)?.parse().map_err(|problem: T::Err| problem.to_string())
}

pub fn switch(value: &Bound<'_, PyAny>) -> Result<bool, String> {
    value.extract().map_err(|_| expected("True or False", value))
}

/// Python turns these into numbers, but they are not meant as any: nanoseconds would pass for days.
fn poses_as_number(value: &Bound<'_, PyAny>) -> bool {
    let is_time = || value.get_type().name().is_ok_and(|name| name == "timedelta64" || name == "datetime64");
    value.is_instance_of::<PyBool>() || !value.is_instance_of::<PyFloat>() && is_time()
}

pub fn amount(value: &Bound<'_, PyAny>) -> Result<f64, String> {
    if value.is_instance_of::<PyString>() {
        return number::amount(&text(value)?);
    }
    match value.extract::<f64>() {
        Ok(amount) if !poses_as_number(value) => match amount.is_finite() {
            true => Ok(amount),
            false => Err(format!("expected a finite number, not {amount}")),
        },
        _ => Err(expected("a number", value)),
    }
}

/// A number, or a percentage such as `"95%"`.
pub fn share(value: &Bound<'_, PyAny>) -> Result<f64, String> {
    if value.is_instance_of::<PyString>() { number::share(&text(value)?) } else { amount(value) }
}

pub fn count<T: TryFrom<u64>>(value: &Bound<'_, PyAny>) -> Result<T, String> {
    let exact = value.extract::<u64>().ok().filter(|_| !poses_as_number(value));
    let whole = match exact {
        Some(whole) => whole,
        None => match amount(value)? {
            amount if amount.fract() == 0.0 && (0.0..9e15).contains(&amount) => amount as u64,
            amount => return Err(format!("expected a whole number from 0 to 10^15, not {amount}")),
        },
    };
    whole.try_into().map_err(|_| format!("{whole} is too large"))
}

pub fn seconds(value: &Bound<'_, PyAny>) -> Result<Duration, String> {
    let seconds =
        value.call_method0("total_seconds").map_or_else(|_| amount(value), |seconds| amount(&seconds))?;
    Duration::try_from_secs_f64(seconds).map_err(|_| "expected seconds, above 0 and up to a million".into())
}

pub fn path(value: &Bound<'_, PyAny>) -> Result<PathBuf, String> {
    value.extract().map_err(|_| expected("a path", value))
}

/// A list of pairs of strings, which the Python function makes from a dict.
pub fn pairs(value: &Bound<'_, PyAny>) -> Result<Vec<(String, String)>, String> {
    value.extract().map_err(|_| expected("a dict of strings", value))
}

impl<'py> Keywords<'py> {
    pub fn new(given: Bound<'py, PyDict>) -> Self {
        Self { given, read: Vec::with_capacity(32) }
    }

    pub fn python(&self) -> Python<'py> {
        self.given.py()
    }

    pub fn value(&mut self, name: &'static str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.read.push(name);
        Ok(Some(self.given.as_any().get_item(name)?).filter(|value| !value.is_none()))
    }

    pub fn optional<T>(&mut self, name: &'static str, read: Reader<T>) -> PyResult<Option<T>> {
        let value = self.value(name)?;
        value
            .map(|value| read(&value).map_err(|problem| errors::argument(format!("`{name}`: {problem}"))))
            .transpose()
    }

    pub fn required<T>(&mut self, name: &'static str, read: Reader<T>) -> PyResult<T> {
        self.optional(name, read)?.ok_or_else(|| errors::argument(format!("`{name}` is needed")))
    }

    /// Leaves the request's own default in `field` unless the keyword is given.
    pub fn set<T>(&mut self, name: &'static str, read: Reader<T>, field: &mut T) -> PyResult<()> {
        if let Some(value) = self.optional(name, read)? {
            *field = value;
        }
        Ok(())
    }

    /// Text that the library parses, whose errors name the flag themselves.
    pub fn parsed<T: FromStr<Err = Error>>(&mut self, name: &'static str) -> PyResult<Option<T>> {
        let text = self.optional(name, text)?;
        text.map(|text| text.parse().map_err(|error| self.exception(error))).transpose()
    }

    pub fn table(&mut self, name: &'static str) -> PyResult<Option<Data>> {
        self.value(name)?.map(|value| tables::data(name, &value)).transpose()
    }

    pub fn required_table(&mut self, name: &'static str) -> PyResult<Data> {
        self.table(name)?.ok_or_else(|| errors::argument(format!("`{name}` is needed")))
    }

    pub fn exception(&self, error: Error) -> PyErr {
        errors::exception(error, &self.read)
    }

    /// A keyword that no request reads would be ignored in silence.
    pub fn assert_all_read(&self) {
        assert_eq!(
            self.read.len(),
            self.given.len(),
            "of {}, only {:?} are read",
            self.given.keys(),
            self.read
        );
    }
}
