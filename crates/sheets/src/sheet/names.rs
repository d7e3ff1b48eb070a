//! The distinct names in a column.

use crate::Notice;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// `name` on one line, and without what would control a terminal.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, " ").trim().into()
}

/// What is left of a name without its case, its spacing, a final full stop and the form of its accents.
pub fn folded(name: &str) -> String {
    let plain = printable(&name.nfkc().collect::<String>()).to_lowercase();
    Vec::from_iter(plain.trim_end_matches('.').split_whitespace()).join(" ")
}

/// Names are one if they are the same when [`folded`], as case is ignored in a spreadsheet's filters.
#[derive(Default)]
pub struct Names {
    /// The first spelling of each.
    pub spellings: Vec<String>,
    /// A later spelling, and the index of the name that it was taken for.
    respelt: Option<(String, u32)>,
    as_written: HashMap<String, u32>,
    as_folded: HashMap<String, u32>,
}

impl Names {
    /// The index of `name` in `spellings`, to which it is added if it is new.
    pub fn index(&mut self, name: &str) -> u32 {
        if let Some(index) = self.as_written.get(name) {
            return *index;
        }
        let next = self.spellings.len() as u32;
        let index = *self.as_folded.entry(folded(name)).or_insert(next);
        if index == next {
            self.spellings.push(printable(name));
        } else {
            self.respelt.get_or_insert_with(|| (printable(name), index));
        }
        self.as_written.insert(name.into(), index);
        index
    }

    pub fn notice(&self) -> Option<Notice> {
        let (spelling, index) = self.respelt.as_ref()?;
        let first = &self.spellings[*index as usize];
        let message =
            format!("`{spelling}` is taken for `{first}`: names that differ only in case or spacing are one");
        Some(Notice::new("names_merged", message))
    }
}
