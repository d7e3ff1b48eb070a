//! Rows that stand for several rentals, or for none.

use crate::*;

fn log(heading: &str, cells: [&str; 3]) -> String {
    format!("start,end,{heading}\n0,2,{}\n1,4,{}\n5,6,{}", cells[0], cells[1], cells[2])
}

fn lines(text: &str, columns: &[(&str, &str)]) -> Result<Vec<u32>, String> {
    read(&with_columns(text, columns), in_hours()).map(|read| read.log.lines)
}

#[test]
fn a_quantity_is_counted() {
    for heading in ["Quantity", "QTY", "Anzahl"] {
        let read = rentals(log(heading, ["3", "", "0"]));
        assert_eq!(
            (stays(&read), codes(&read.notices)),
            (vec![2.0, 2.0, 2.0, 3.0], vec!["quantity_counted"])
        );
    }
    assert_eq!(lines(&log("Quantity", ["3", "1", "2"]), &[("quantity", "none")]).unwrap(), [2, 3, 4]);
    assert_eq!(lines(&log("Quantity (kWh)", ["3.5", "1.2", "2"]), &[]).unwrap(), [2, 3, 4]);
    for cell in ["-1", "10001"] {
        assert_refused(lines(&log("Qty", ["1", cell, "2"]), &[]), "a quantity is a whole number");
    }
    assert_eq!(lines(&log("Qty,Price", ["1,5", "2,5", "1,6"]), &[]).unwrap(), [2, 3, 3, 4]);
    let totals = log("Qty,Price", ["1,5", "2,10", "1,5"]);
    assert_refused(lines(&totals, &[]), "may be for the whole row");
    assert_eq!(lines(&totals, &[("price", "Price")]).unwrap(), [2, 3, 3, 4]);
}

#[test]
fn a_column_that_may_count_units_must_be_named() {
    for heading in ["Units", "Bikes", "count", "No. of rooms", "Qty rented"] {
        let text = log(heading, ["1", "1", "2"]);
        assert_refused(lines(&text, &[]), &format!("give --columns \"quantity={heading}\""));
        assert_eq!(lines(&text, &[("quantity", heading)]).unwrap(), [2, 3, 4, 4]);
        assert_eq!(lines(&text, &[("quantity", "none")]).unwrap(), [2, 3, 4]);
        assert_eq!(lines(&log(heading, ["1"; 3]), &[]).unwrap(), [2, 3, 4]);
    }
    for heading in ["Room number", "Unit", "Passenger count", "Bikes available"] {
        assert_eq!(lines(&log(heading, ["4", "1", "2"]), &[]).unwrap(), [2, 3, 4]);
    }
    assert_eq!(codes(&rentals(log("units", ["2"; 3])).notices), ["quantity_unread"]);
    assert_refused(lines(&log("units", ["3"; 3]), &[]), "may be the number of units");
}

#[test]
fn cancelled_rows_are_left_out() {
    for (heading, cells) in [
        ("Status", ["Done", "Cancelled", "Not cancelled"]),
        ("bookingStatus", ["ok", "CANCELED_BY_USER", ""]),
        ("Remark", ["", "No-show", "late"]),
        ("Cancelled", ["N", "Y", ""]),
        ("isCanceled", ["0", "1", "false"]),
    ] {
        let read = rentals(log(heading, cells));
        assert_eq!(
            (&read.log.lines[..], codes(&read.notices)),
            (&[2, 4][..], vec!["cancelled_rows"]),
            "{heading}"
        );
        assert_eq!(lines(&log(heading, cells), &[("cancelled", "none")]).unwrap(), [2, 3, 4]);
    }
    let dated = ["", "2024-03-01 10:00", "1900-01-01"].map(|cell| format!("\n2024-03-04,2024-03-05,{cell}"));
    assert_eq!(lines(&format!("start,end,Cancelled at{}", dated.concat()), &[]).unwrap(), [2, 4]);
    for heading in ["Payment status", "Stop reason"] {
        assert_eq!(lines(&log(heading, ["ok", "Cancelled", "ok"]), &[]).unwrap(), [2, 3, 4]);
    }
    assert_refused(lines(&log("Cancelled", ["N", "maybe", "N"]), &[]), "`maybe` is not yes, no or a date");
    assert_refused(lines(&log("Cancelled", ["Y"; 3]), &[]), "each row is cancelled");
    let late = format!("start,end,Status\n{},,Cancelled", "0,1,Done\n".repeat(400));
    assert_eq!(lines(&late, &[]).unwrap().len(), 400);
    let chosen = Selection { only: vec![("Status".into(), "void".into())], ..Selection::default() };
    let read = oneprice_sheets::read_rentals(&source(log("Status", ["a", "void", "a"])), in_hours(), &chosen);
    assert_eq!(read.unwrap().log.lines, [3]);
}
