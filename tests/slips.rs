//! Rows and headers that cannot be trusted, each beside a twin that can.

use crate::catalog::{HEADER, priced, rows};
use crate::{Folder, assert_near, json};

/// The best price of the last row.
#[track_caller]
fn price(text: impl AsRef<[u8]>, flags: &str) -> f64 {
    rows(&priced(text, flags).says(0, "").stdout).last().unwrap()["best_price"].parse().unwrap()
}

/// One unit is so seldom busy that the price is (b/a + cost)/2.
const IDLE: &str = "1,1e-12,linear";

#[test]
fn a_slipped_row_is_refused_and_its_twin_is_priced() {
    for (more, slipped, cause, twin, best) in [
        (",p0,cost", "1,50,10", "column 7 (p0): only logistic demand has a p0", "1,50,,10", 30.0),
        (",p0,cost", "1,1,200,", "has 200 slipped", "1,1200", 600.0),
        (",p0,cost", "1,1,200,,", "`1,200` may be one number", "1,1200,,,", 600.0),
        (",cost", "1,50,2,5", "more cells than the header", "1,50,\"2,5\"", 26.25),
        (",cost,w_profit", "1,50,5,,", "`50,5` may be one number", "1,50.5,,", 25.25),
        (",cost", "1,2,000", "`2,000` may be one number", "1,2000,0", 1000.0),
        (",note,cost", "1,50,10", "`10` may be its cost", "1,50,old", 25.0),
    ] {
        let first = if more.starts_with(",p0") || more.starts_with(",note") { "1,9,,1" } else { "1,9,1" };
        let file = |row: &str| format!("{HEADER}{more}\nFirst,1,1,linear,{first}\nVan,{IDLE},{row}\n");
        let run = priced(file(slipped), "");
        let refused = &rows(&run.says(1, "").notes("line 3").stdout)[1];
        assert!(refused["error"].contains(cause) && refused["best_price"].is_empty(), "{refused:?}");
        assert!((price(file(twin), "") - best).abs() < 1e-3, "{twin}");
    }
    priced(format!("{HEADER},p0,cost\nVan,{IDLE},1,50,7,10\n"), "")
        .says(0, "priced")
        .notes("has a cell slipped?");
    priced(format!("{HEADER}\nVan,{IDLE},1,50,\nCar,{IDLE},1,60,\n"), "")
        .says(0, "priced")
        .notes("every row has more cells");
}

#[test]
fn a_lost_quotation_mark_does_not_merge_rows() {
    let run = priced(format!("{HEADER}\n\"Big,{IDLE},1,5\nMid,{IDLE},1,5\n\"Small\",{IDLE},1,5\n"), "");
    run.says(1, "Mid")
        .notes("line 2, column 1 (name): a quotation mark opened here is not closed until line 4");
    priced(format!("{HEADER}\n\"Van, long\n2 seats, 1 door\",{IDLE},1,5\n"), "").says(0, "priced");
}

#[test]
fn a_heading_is_read_rightly_or_gets_a_message() {
    let weighted = json("price --units 3 --mean-usage 10 --demand linear:a=1,b=5 --weights 1,0,9 --cost 2");
    let file = format!("{HEADER},Profit Weight,service-level weight,COGS\nVan,3,10,linear,1,5,1,9,2\n");
    priced(&file, "").notes("`COGS` is not read: did you mean `cost`?");
    assert_near(&weighted["best_static"]["price"], price(&file, "--columns cost=COGS"), 1e-12);
    priced(format!("{HEADER},outlay\nVan,{IDLE},1,50,10\n"), "").notes("play no part in the prices: outlay");
    let file = |usage: &str, b: &str, cost: &str| {
        format!("name,units,{usage},demand,a,{b},{cost}\nVan,{IDLE},1,50,10\n")
    };
    priced(file("Mean usage (hours)", "b (per day)", "cost"), "")
        .says(2, "counts hours and `b (per day)` counts days");
    priced(file("mean_usage_weeks", "b [1/day]", "cost"), "").says(2, "counts weeks");
    priced(file("mean_usage", "b", "cost per day"), "").says(2, "give --per-time");
    priced(file("Mean usage (h)", "b", "Cost ($/day)"), "--per-time").says(2, "counts hours");
    assert!((price(file("MeanUsageDays", "b (per day)", "cost_usd"), "") - 30.0).abs() < 1e-6);
    assert!((price(file("Mean usage (days)", "b", "Cost (per day)"), "--per-time") - 30.0).abs() < 1e-6);
}

#[test]
fn reads_money_and_empty_cells_as_spreadsheets_write_them() {
    let file = |cells: &str| format!("{HEADER},p0,cost\nVan,{IDLE},1,50,{cells}\n");
    for (cells, best) in [(", $-   ", 25.0), ("-,10", 30.0), ("NA,USD 10", 30.0), ("n/a,10 kr", 30.0)] {
        assert!((price(file(cells), "") - best).abs() < 1e-6, "{cells}");
    }
    priced(file(",NA"), "").notes("line 2, column 8 (cost): `NA` is read as an empty cell");
    priced(file(",20%"), "").says(1, "`20%` is a percentage, but cost is an amount");
    priced(format!("{HEADER},w_profit,w_share\nVan,{IDLE},2%,50,80%,20%\n"), "").says(0, "priced");
    priced(format!("{HEADER}\nVan,{IDLE},NA,50\n"), "").says(1, "a is missing");
    let dollars = Folder::with("t.csv", "price,rate\n\"$0\",4\n\"$1,000\",2\n\"$2,000\",0\n");
    assert_near(
        &dollars.json("price --units 1 --mean-usage 1e-12 --demand table:t.csv")["best_static"]["price"],
        1000.0,
        1e-9,
    );
}

#[test]
fn takes_encodings_by_their_usual_names_and_garbles_none() {
    let file = |name: &[u8]| [HEADER.as_bytes(), b"\n", name, b",1,1,linear,1,1\n"].concat();
    for (name, label, text) in [
        (&b"Caf\xe9"[..], "latin-1", "Café"),
        (b"Caf\xe9", "ISO_8859_15", "Café"),
        (b"Caf\x8e", "mac_roman", "Café"),
        (b"\x8e\xd4", "cp932", "車"),
        ("Café".as_bytes(), "utf-8-sig", "Café"),
    ] {
        assert_eq!(
            rows(&priced(file(name), &format!("--encoding {label}")).stdout)[0]["name"],
            text,
            "{label}"
        );
    }
    priced(file(b"Caf\xe9"), "--encoding utf-8").says(2, "line 2 is not UTF-8");
    priced(file(b"Caf\xe9"), "--encoding cp932").says(2, "line 2 is not Shift_JIS");
    priced(file("Café".as_bytes()), "--encoding latin-1").notes("looks like UTF-8");
    priced(file(b"Van"), "--encoding klingon").says(2, "there is no encoding `klingon`");
}

#[test]
fn no_other_separator_makes_a_formula_of_text() {
    let run = priced(format!("{HEADER},note,margin\nx;=1+1;y,{IDLE},1,5,a;=2|@b;c,-\n"), "");
    run.says(0, "\n\"x;=1+1;y\",1,").says(0, ",\"a;'=2|'@b;c\",-,");
}
