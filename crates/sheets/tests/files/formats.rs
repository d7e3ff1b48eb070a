//! Kinds of file, quotation marks and encodings.

use crate::*;
use flate2::{Compression, write::GzEncoder};
use oneprice_sheets::Interrupt;
use std::io::{Cursor, Write};

const LOG: &str = "start,end\n0,2\n3,4\n";

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

pub fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_packed_file_is_unpacked_unless_it_is_cut_short() {
    let whole = gzip(LOG);
    assert_eq!(stays(&rentals(&whole)), [2.0, 1.0]);
    assert_eq!(stays(&rentals([gzip(LOG), gzip("5,9\n")].concat())), [2.0, 1.0, 4.0]);
    assert_eq!(stays(&rentals(zipped(&[("log.csv", LOG), ("__MACOSX/._log.csv", "x")]))), [2.0, 1.0]);
    assert_refused(read(&source(&whole[..whole.len() - 6]), skipping()), "damaged or cut short");
    assert_refused(read(&source(zipped(&[("a.csv", LOG), ("b.csv", LOG)])), in_hours()), "several files");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (bytes, name) in [
        (&b"PAR1\x15\x04start"[..], "a Parquet file"),
        (b"ARROW1\0\0", "Arrow"),
        (b"[\n  {\"start\": 1, \"end\": 2}\n]", "JSON"),
        (b"\xef\xbb\xbf{\"start\":1,\"end\":2}\n{\"start\":3,\"end\":4}", "JSON"),
        (&gzip("[[\"start\",\"end\"]]"), "JSON"),
        (b"<html><table>", "HTML"),
        (&zipped(&[("xl/workbook.bin", ""), ("a.xml", "")]), ".xlsb"),
    ] {
        assert_refused(read(&source(bytes), in_hours()), name);
    }
    assert_eq!(stays(&rentals(format!("[Rentals of 2024]\n{LOG}"))), [2.0, 1.0]);
}

#[test]
fn text_after_a_closing_quotation_mark_is_never_joined_to_a_number() {
    let cost = |cell: &str| prices(&source(format!("{PRODUCT_HEADER}\nVan,{IDLE},{cell}\n"))).remove(0);
    for cell in ["\"1\"0", "1\"0\"", "\"1\"\"0\"", "\"1\" 0"] {
        assert_refused(cost(cell), "is not a number");
    }
    for cell in ["\"10\"", " \"10\" ", "\"10,0\""] {
        assert_eq!(cost(cell), Ok(30.0), "{cell}");
    }
    for (cell, name) in
        [("\"Big\" van", "\"Big\" van"), ("15\" rim", "15\" rim"), ("\"a \"\"b\"\", c\"", "a \"b\", c")]
    {
        assert_eq!(priced(&source(format!("{PRODUCT_HEADER}\n{cell},{IDLE},0"))).rows[0]["name"], name);
    }
}

#[test]
fn an_open_quotation_mark_is_a_fault_of_the_whole_file() {
    let log = |first: &str, last: &str| {
        source(format!(
            "start,end,note\n2024-03-04,2024-03-05,{first}\n2024-03-06,2024-03-07,ok\n2024-03-08,2024-03-09,{last}\n2024-03-10,2024-03-11,ok"
        ))
    };
    assert_refused(read(&log("\"open", "ok"), skipping()), "line 2: a quotation mark is never closed");
    assert_refused(read(&log("\"open", "\"shut\""), skipping()), "not closed until line 4");
    assert_refused(read(&log("\"open", "15\""), skipping()), "not closed until line 4");
    assert_eq!(read(&log("\"two\nlines\"", "ok"), skipping()).unwrap().log.lines, [2, 4, 5, 6]);
}

#[test]
fn ascii_refuses_other_bytes() {
    let ascii = |name: &[u8]| Source {
        encoding: Some("US-ASCII".into()),
        ..source([b"start,end,who\n0,2,a\n3,4,", name].concat())
    };
    assert_refused(read(&ascii(b"Caf\xe9"), in_hours()), "line 3 is not ASCII");
    assert_refused(read(&ascii("Café".as_bytes()), in_hours()), "line 3 is not ASCII");
    assert_eq!(stays(&read(&ascii(b"Cafe"), in_hours()).unwrap()), [2.0, 1.0]);
}

#[test]
fn a_repeated_header_and_a_title_with_dates_are_passed_over() {
    assert_eq!(rentals(format!("{LOG}\u{feff}{LOG}")).log.lines, [2, 3, 5, 6]);
    assert_eq!(stays(&rentals(format!("From,2024-01-01,To,2024-02-01\n{LOG}"))), [2.0, 1.0]);
}

#[test]
fn blank_headings_get_short_distinct_keys() {
    let blanks = ",".repeat(3000);
    let row = priced(&source(format!("{PRODUCT_HEADER}{blanks}\nVan,{IDLE},0{blanks}"))).rows.remove(0);
    assert_eq!(row.len(), 7 + 3000 + 13);
    assert!(row.keys().all(|key| key.len() < 30));
}

#[test]
fn reading_can_be_cancelled() {
    let cancelled = Source { interrupt: Interrupt::when(|| true), ..source(LOG) };
    assert_refused(read(&cancelled, in_hours()), "cancelled");
}
