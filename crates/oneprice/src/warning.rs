//! Doubts about an answer.

use oneprice_verifier::terminal::wrapped;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::{fmt, ops::Deref};

/// Something that the user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind, such as `one_price`. A code keeps its meaning in later releases.
    pub code: &'static str,
    /// Its words, which a later release may change.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// An answer's warnings. In JSON they are two lists, `warnings` and `warning_codes`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Warnings(pub(crate) Vec<Warning>);

impl Deref for Warnings {
    type Target = [Warning];

    fn deref(&self) -> &[Warning] {
        &self.0
    }
}

impl Serialize for Warnings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(Some(2))?;
        fields.serialize_entry("warnings", &Vec::from_iter(self.iter().map(|warning| &warning.message)))?;
        fields.serialize_entry("warning_codes", &Vec::from_iter(self.iter().map(|warning| warning.code)))?;
        fields.end()
    }
}

impl fmt::Display for Warnings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.iter().try_for_each(|warning| out.write_str(&wrapped("warning:", &warning.message)))
    }
}
