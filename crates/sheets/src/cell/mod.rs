//! What one cell holds.

pub mod moment;
pub mod number;
mod time_unit;

pub use moment::DateOrder;
pub use number::DecimalMark;
pub use time_unit::TimeUnit;

/// Whether `cell` is what people and programs write for no value.
pub fn is_placeholder(cell: &str) -> bool {
    const PLACEHOLDERS: [&str; 13] =
        ["-", "--", "–", "—", "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "\\n"];
    cell.len() <= 4 && PLACEHOLDERS.iter().any(|placeholder| cell.eq_ignore_ascii_case(placeholder))
}
