//! What one cell holds.

pub mod calendar;
pub mod clock_figures;
pub mod duration;
pub mod moment;
pub mod number;
mod time_unit;
mod value;

pub use moment::DateOrder;
pub use number::DecimalMark;
pub use time_unit::TimeUnit;
pub use value::Value;

/// Whether `cell` is what people and programs write for no value.
pub fn is_placeholder(cell: &str) -> bool {
    const PLACEHOLDERS: [&str; 15] =
        ["-", "--", "–", "—", "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "<na>", "nil", "\\n"];
    cell.len() <= 4 && PLACEHOLDERS.iter().any(|placeholder| cell.eq_ignore_ascii_case(placeholder))
}
