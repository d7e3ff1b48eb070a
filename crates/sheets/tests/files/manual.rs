//! The examples in docs/files.md are read as it says.

use crate::*;
use std::{fs, path::Path};

/// The examples in the rows of the page's tables that begin with `label`.
fn examples(label: &str) -> Vec<String> {
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/files.md")).unwrap();
    let rows = page.lines().filter(|line| line.starts_with(&format!("| {label}")));
    let examples = Vec::from_iter(rows.flat_map(|row| row.split('`').skip(1).step_by(2)).map(String::from));
    assert!(examples.len() >= 5, "{examples:?}");
    examples
}

#[test]
fn each_date_is_half_past_two_on_25_march_2024() {
    for date in examples("a date ") {
        let log = rentals(format!("start;duration\n{date};1")).log;
        assert_eq!((log.calendar.origin, log.rentals[0].start), (Some(19_807), 14.5), "{date}");
    }
}

#[test]
fn each_duration_is_26_and_a_half_hours() {
    for duration in examples("a duration ") {
        assert_eq!(stays(&rentals(format!("start;duration\n2024-03-25;{duration}"))), [26.5], "{duration}");
    }
}
