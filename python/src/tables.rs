//! Tables in and out, in the plain form that `oneprice/_tables.py` makes and reads.

use crate::errors;
use oneprice::{Data, Series, Values};
use pyo3::types::{PyBytes, PyList, PyTuple};
use pyo3::{IntoPyObjectExt, prelude::*};
use std::path::PathBuf;

/// Numbers that are packed in this machine's byte order.
fn unpacked<const N: usize, T>(packed: &Bound<'_, PyAny>, read: fn([u8; N]) -> T) -> PyResult<Vec<T>> {
    Ok(packed.cast::<PyBytes>()?.as_bytes().as_chunks().0.iter().copied().map(read).collect())
}

fn flags(packed: &Bound<'_, PyAny>) -> PyResult<Vec<bool>> {
    unpacked(packed, |[byte]| byte != 0)
}

fn series(column: &Bound<'_, PyAny>) -> PyResult<Series> {
    let (heading, kind, values, extra, missing): (String, String, Bound<PyAny>, Bound<PyAny>, Bound<PyAny>) =
        column.extract()?;
    let micros = || unpacked(&values, i64::from_ne_bytes);
    let values = match kind.as_str() {
        "number" => Values::Numbers(unpacked(&values, f64::from_ne_bytes)?),
        "integer" => Values::Integers(micros()?),
        "boolean" => Values::Booleans(flags(&values)?),
        "text" => {
            Values::Categories { names: extra.extract()?, codes: unpacked(&values, u32::from_ne_bytes)? }
        }
        "date" => Values::Dates(unpacked(&values, i32::from_ne_bytes)?),
        "timestamp" => {
            let offsets = (!extra.is_none()).then(|| unpacked(&extra, i32::from_ne_bytes)).transpose()?;
            Values::Timestamps { micros: micros()?, offsets }
        }
        "time" => Values::Times(micros()?),
        "duration" => Values::Durations(micros()?),
        _ => return Err(errors::argument(format!("column `{heading}` has the unknown kind `{kind}`"))),
    };
    Ok(Series::new(heading, values).with_missing(flags(&missing)?))
}

/// A path, a file's name with its bytes, or a list of columns.
pub fn data(keyword: &str, table: &Bound<'_, PyAny>) -> PyResult<Data> {
    if table.is_instance_of::<PyTuple>() {
        let (name, bytes): (String, Bound<PyBytes>) = table.extract()?;
        return Ok(Data::bytes(name, bytes.as_bytes()));
    }
    let Ok(columns) = table.cast::<PyList>() else { return Ok(table.extract::<PathBuf>()?.into()) };
    let columns = columns.iter().map(|column| series(&column)).collect::<PyResult<_>>()?;
    Data::frame(keyword, columns).map_err(|error| errors::argument(error.to_string()))
}

/// The heading, the kind, the values as a list, the offsets of timestamps, and which values are missing.
pub fn column<'py>(python: Python<'py>, column: &Series) -> PyResult<Bound<'py, PyAny>> {
    let mut zones = None;
    let (kind, values) = match &column.values {
        Values::Numbers(values) => ("number", PyList::new(python, values)),
        Values::Integers(values) => ("integer", PyList::new(python, values)),
        Values::Booleans(values) => ("boolean", PyList::new(python, values)),
        Values::Text { text, ends } => {
            let cell = |row: usize| &text[row.checked_sub(1).map_or(0, |before| ends[before])..ends[row]];
            ("text", PyList::new(python, (0..ends.len()).map(cell)))
        }
        Values::Categories { names, codes } => {
            ("text", PyList::new(python, codes.iter().map(|code| names.get(*code as usize))))
        }
        Values::Dates(days) => ("date", PyList::new(python, days)),
        Values::Timestamps { micros, offsets } => {
            zones = offsets.as_ref();
            ("timestamp", PyList::new(python, micros))
        }
        Values::Times(micros) => ("time", PyList::new(python, micros)),
        Values::Durations(micros) => ("duration", PyList::new(python, micros)),
        _ => return Err(errors::argument(format!("column `{}` is of an unknown kind", column.heading))),
    };
    (&column.heading, kind, values?, zones, &column.missing).into_bound_py_any(python)
}
