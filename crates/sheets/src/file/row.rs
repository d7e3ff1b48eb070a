//! One row of a table.

use crate::cell::{Value, is_placeholder, moment::Moment};
use std::borrow::Cow;

/// What a workbook or a DataFrame says of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Typed {
    pub value: Value,
    /// An index into the table's number formats. The first is the general one.
    pub format: u16,
    /// Whether it is covered by a merged cell, whose value it repeats.
    pub merged: bool,
}

impl From<Value> for Typed {
    fn from(value: Value) -> Self {
        Self { value, ..Self::default() }
    }
}

#[derive(Clone, Default)]
pub struct Row {
    /// Its line in a text file, or its number in a sheet or a DataFrame.
    pub line: u64,
    /// The text of each cell, with one byte between it and the next.
    pub(super) text: String,
    pub(super) ends: Vec<usize>,
    /// Empty in a text file.
    pub(super) typed: Vec<Typed>,
}

impl Row {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
        self.typed.clear();
    }

    pub fn push_text(&mut self, text: &str) {
        if !self.ends.is_empty() {
            self.text.push(',');
        }
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    pub(super) fn push(&mut self, text: &str, typed: Typed) {
        self.push_text(text);
        self.typed.push(typed);
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.text.len() + 8 * self.ends.len() + size_of_val(&self.typed[..])
    }

    pub fn typed(&self, place: usize) -> Typed {
        self.typed.get(place).copied().unwrap_or_default()
    }

    pub fn value(&self, place: usize) -> Value {
        self.typed.get(place).map_or(Value::Text, |typed| typed.value)
    }

    /// The cell's text as it was saved. It is empty for a typed value, and beyond the row's end.
    pub fn raw(&self, place: usize) -> &str {
        let Some(end) = self.ends.get(place) else { return "" };
        &self.text[place.checked_sub(1).map_or(0, |before| self.ends[before] + 1)..*end]
    }

    /// As [`Self::raw`], without the space around it.
    pub fn text(&self, place: usize) -> &str {
        self.raw(place).trim()
    }

    /// The cell in words, whatever its type.
    pub fn shown(&self, place: usize) -> Cow<'_, str> {
        self.value(place).text().map_or(self.text(place).into(), Cow::from)
    }

    pub fn moment(&self, place: usize) -> Option<Moment> {
        Moment::of(self.value(place), self.text(place))
    }

    pub fn is_percent(&self, place: usize) -> bool {
        matches!(self.value(place), Value::Percent(_)) || self.text(place).contains('%')
    }

    /// Whether the cell is empty, or says that it has no value.
    pub fn is_missing(&self, place: usize) -> bool {
        let text = self.text(place);
        self.value(place) == Value::Text && (text.is_empty() || is_placeholder(text))
    }

    pub fn has_line_break(&self) -> bool {
        self.text.contains('\n')
    }

    pub(super) fn is_blank(&self) -> bool {
        // DOS ends a file with Ctrl-Z.
        let is_blank = |place| self.text(place).trim_matches('\u{1a}').is_empty();
        (0..self.width()).all(|place| self.value(place) == Value::Text && is_blank(place))
    }
}
