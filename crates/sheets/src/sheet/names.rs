//! The distinct names in a column.

use std::collections::HashMap;

/// Names that differ only in case are one, as they are in a spreadsheet's filters.
#[derive(Default)]
pub struct Names {
    /// The first spelling of each.
    pub spellings: Vec<String>,
    /// A later spelling, and the index of the name that it was taken for.
    pub respelt: Option<(String, u32)>,
    as_written: HashMap<String, u32>,
    lower_case: HashMap<String, u32>,
}

impl Names {
    /// The index of `name` in `spellings`, to which it is added if it is new.
    pub fn index(&mut self, name: &str) -> u32 {
        if let Some(index) = self.as_written.get(name) {
            return *index;
        }
        let next = self.spellings.len() as u32;
        let index = *self.lower_case.entry(name.to_lowercase()).or_insert(next);
        if index == next {
            self.spellings.push(name.into());
        } else {
            self.respelt.get_or_insert_with(|| (name.into(), index));
        }
        self.as_written.insert(name.into(), index);
        index
    }
}
