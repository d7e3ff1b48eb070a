//! An answer of the library, whose words and charts are made when Python asks for them.

use crate::tables;
use oneprice::{Warning, catalog};
use pyo3::types::{PyDict, PyList};
use pyo3::{IntoPyObjectExt, exceptions::PyRuntimeError, prelude::*};
use serde_json::Value;
use std::any::Any;

/// [`oneprice::Answer`] for a trait object.
pub trait Shown: Any + Send + Sync {
    fn json(&self) -> serde_json::Result<Value>;
    fn text(&self) -> String;
    fn plot(&self) -> Option<String>;
    fn page(&self) -> Option<String>;
    fn exit_code(&self) -> u8;
    fn warnings(&self) -> &[Warning];
}

impl<A: oneprice::Answer + Send + Sync + 'static> Shown for A {
    fn json(&self) -> serde_json::Result<Value> {
        serde_json::to_value(self)
    }

    fn text(&self) -> String {
        oneprice_notation::visible::text(&self.to_string()).into_owned()
    }

    fn plot(&self) -> Option<String> {
        oneprice::Answer::plot(self)
    }

    fn page(&self) -> Option<String> {
        oneprice::Answer::page(self)
    }

    fn exit_code(&self) -> u8 {
        self.outcome() as u8
    }

    fn warnings(&self) -> &[Warning] {
        oneprice::Answer::warnings(self)
    }
}

/// What `json.loads` would give.
fn object<'py>(python: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(python.None().into_bound(python)),
        Value::Bool(truth) => truth.into_bound_py_any(python),
        Value::Number(number) => match number.as_i128() {
            Some(whole) => whole.into_bound_py_any(python),
            None => number.as_f64().into_bound_py_any(python),
        },
        Value::String(text) => text.into_bound_py_any(python),
        Value::Array(items) => {
            let items = items.iter().map(|item| object(python, item)).collect::<PyResult<Vec<_>>>()?;
            Ok(PyList::new(python, items)?.into_any())
        }
        Value::Object(fields) => {
            let dict = PyDict::new(python);
            fields.iter().try_for_each(|(name, value)| dict.set_item(name, object(python, value)?))?;
            Ok(dict.into_any())
        }
    }
}

fn coded(warnings: &[Warning]) -> Vec<(&'static str, &str)> {
    warnings.iter().map(|warning| (warning.code, warning.message.as_str())).collect()
}

#[pyclass(frozen, module = "oneprice._native")]
pub struct Answer {
    answer: Box<dyn Shown>,
    notes: Vec<Warning>,
}

impl Answer {
    pub fn new(answer: impl Shown, notes: Vec<Warning>) -> Self {
        Self { answer: Box::new(answer), notes }
    }
}

#[pymethods]
impl Answer {
    fn json<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        object(python, &self.answer.json().map_err(|error| PyRuntimeError::new_err(error.to_string()))?)
    }

    fn text(&self) -> String {
        self.answer.text()
    }

    fn plot(&self, python: Python<'_>) -> Option<String> {
        python.detach(|| self.answer.plot())
    }

    fn page(&self, python: Python<'_>) -> Option<String> {
        python.detach(|| self.answer.page())
    }

    fn exit_code(&self) -> u8 {
        self.answer.exit_code()
    }

    fn warnings(&self) -> Vec<(&'static str, &str)> {
        coded(self.answer.warnings())
    }

    fn notes(&self) -> Vec<(&'static str, &str)> {
        coded(&self.notes)
    }

    /// A priced catalogue's columns, with their types.
    fn columns<'py>(&self, python: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let catalogue = (&*self.answer as &dyn Any).downcast_ref::<catalog::Answer>();
        catalogue
            .iter()
            .flat_map(|catalogue| &catalogue.columns)
            .map(|own| tables::column(python, own))
            .collect()
    }
}
