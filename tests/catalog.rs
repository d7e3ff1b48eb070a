//! `catalog`.

use crate::{Folder, in_checkout, json, utf16};
use std::collections::BTreeMap;

pub const HEADER: &str = "name,units,mean_usage,demand,a,b";

pub type Row = BTreeMap<String, String>;

pub fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn priced(bytes: impl AsRef<[u8]>, flags: &str) -> crate::Run {
    Folder::with("in.csv", bytes).run(format!("catalog in.csv {flags}").trim())
}

#[test]
fn prices_each_row_as_price_does() {
    let rows =
        rows(&priced(std::fs::read(in_checkout("examples/parts.csv")).unwrap(), "").says(0, "").stdout);
    let alone = json("price --units 24 --mean-usage 7 --demand logistic:a=0.01,b=12,p0=700 --cost 90");
    assert_eq!((rows.len(), &*rows[2]["name"], &*rows[2]["error"]), (4, "Camper van", ""));
    for (column, value) in [
        ("best_price", &alone["best_static"]["price"]),
        ("best_objective", &alone["best_static"]["objective"]),
        ("dynamic_objective", &alone["dynamic"]["objective"]),
    ] {
        assert!((rows[2][column].parse::<f64>().unwrap() / value.as_f64().unwrap() - 1.0).abs() < 1e-14);
    }
}

#[test]
fn reads_a_catalogue_as_people_save_it() {
    let plain = format!("{HEADER},cost\nPompe à eau,1200,12.5,linear,0.002,3500.25,150\n");
    let expected = &rows(&priced(&plain, "").says(0, "").stdout)[0];
    for (bytes, flags) in [
        (format!("\u{feff}{}", plain.replace('\n', "\r\n")).into_bytes(), ""),
        (plain.replace('\n', "\r").into_bytes(), ""),
        (utf16(&format!("\u{feff}{}", plain.replace(',', "\t")), u16::to_le_bytes), ""),
        (utf16(&plain, u16::to_be_bytes), ""),
        (b"sep=;\nname;units;mean_usage;demand;a;b;cost\nPompe \xe0 eau;1.200;12,5;linear;0,002;3.500,25;150 \x80".to_vec(), ""),
        (format!("Spare parts,,\n\n{HEADER},cost\n,,,\nPompe à eau,\"1,200\",12.5,Linear,2E-3,\"3,500.25\",$150\n\n").into_bytes(), ""),
        (plain.replace(',', ";").into_bytes(), "--decimal point"),
    ] {
        let row = &rows(&priced(&bytes, flags).says(0, "").stdout)[0];
        assert!(["name", "units", "b", "best_price"].iter().all(|column| row[*column] == expected[*column]), "{row:?}");
    }
    let shouted = rows(&priced(plain.replace(HEADER, "NAME,Units,Mean Usage (days),Demand,A,B"), "").stdout);
    assert_eq!(shouted[0]["best_price"], expected["best_price"]);
    let russian = priced(
        [HEADER.as_bytes(), b"\n\xcd\xe0\xf1\xee\xf1,1,1,linear,1,1\n"].concat(),
        "--encoding windows-1251",
    );
    assert_eq!(rows(&russian.stdout)[0]["name"], "Насос");
}

#[test]
fn keeps_a_bad_row_with_its_line_and_column() {
    let text = format!(
        "{HEADER},shelf\n\"Two\nlines\",2,1,linear,1,5,A\n\nHalf,2.5,1,linear,1,5,B\nOdd,2,1,cubic,1,5,C\nShort,2,1,logistic,1,5\nLong, wide,2,1,linear,1,5,E\nLast,2,1,linear,1,5,F\n"
    );
    let run = priced(text, "");
    let rows = rows(&run.says(1, "").stdout);
    let errors = [
        "",
        "line 5, column 2 (units): units must be a whole number",
        "line 6, column 4 (demand): `cubic` is not linear",
        "line 7: p0 is missing",
        "line 8, column 8: more cells than the header has: [\"E\"]",
        "",
    ];
    assert_eq!(rows.len(), errors.len());
    for (row, error) in rows.iter().zip(errors) {
        assert!(row["error"].starts_with(error) && run.stderr.contains(error), "{row:?}");
        assert_eq!(row["best_price"].is_empty(), !error.is_empty());
    }
    assert_eq!((&*rows[0]["name"], &*rows[1]["shelf"], &*rows[5]["shelf"]), ("Two\nlines", "B", "F"));
}

#[test]
fn names_the_cause_where_a_file_is_ambiguous_or_unreadable() {
    priced("name;units;mean_usage;demand;a;b\nPump;2;1;linear;1;1.250\n", "")
        .says(1, "`1.250` is ambiguous, 1.250 or 1250");
    assert!(
        priced([HEADER.as_bytes(), b"\nCaf\xe9,1,1,linear,1,1\n"].concat(), "")
            .stderr
            .contains("read as Windows-1252")
    );
    assert!(
        priced(format!("{HEADER},costs\nPump,1,1,linear,1,1,9\n"), "")
            .stderr
            .contains("did you mean `cost`?")
    );
    for (text, cause) in [
        ("name,units,demand,a,b\n".to_owned(), "line 1: the header has no column mean_usage"),
        (format!("{HEADER},A\n"), "the header has the column a twice"),
        (
            format!("{HEADER}\n\"Pump,1,1,linear,1,1\nVan,1,1,linear,1,1\n"),
            "line 2: a quotation mark is never closed",
        ),
        (format!("{HEADER}\n{}", "x".repeat(2 << 20)), "over the limit of 1 MiB on a row"),
        ("PK\u{3}\u{4}".into(), "this is a workbook"),
        (String::new(), "no header"),
    ] {
        priced(text, "").says(2, cause);
    }
}

#[test]
fn text_stays_text_in_a_spreadsheet() {
    let rows = rows(
        &priced(format!("{HEADER},=note,stock\n=1+1,1,1,linear,1,1,@cmd,-4\n-5,1,1,=x,1,1,+a,\n"), "").stdout,
    );
    assert_eq!([&rows[0]["name"], &rows[0]["'=note"], &rows[0]["stock"]], ["'=1+1", "'@cmd", "-4"]);
    assert_eq!([&rows[1]["name"], &rows[1]["demand"], &rows[1]["'=note"]], ["'-5", "'=x", "'+a"]);
}

#[test]
fn keeps_the_order_of_many_rows_and_replaces_the_output_whole() {
    let many: String =
        (0..20_000).map(|index| format!("item {index},{},1,linear,1,5\n", index % 7 + 1)).collect();
    let folder = Folder::with("in.csv", format!("{HEADER}\n{many}"));
    folder.run("catalog in.csv --out in.csv").says(0, "Priced 20000 of 20000 rows");
    let output = folder.read("in.csv");
    let rows = rows(&output);
    assert!(
        rows.len() == 20_000
            && rows.iter().enumerate().all(|(index, row)| row["name"] == format!("item {index}")
                && row["best_price"] == rows[index % 7]["best_price"])
    );
    folder.write("bad.csv", "nothing");
    folder.run("catalog bad.csv --out in.csv").says(2, "no header");
    assert_eq!((folder.read("in.csv"), std::fs::read_dir(folder.path("")).unwrap().count()), (output, 2));
    let again = folder.run("catalog in.csv --format json").says(0, "").json();
    assert!(
        again["rows"][19_999]["best_price"].is_number() && again["rows"][0]["input_best_price"].is_string()
    );
}
