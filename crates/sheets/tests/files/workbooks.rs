//! Workbooks whose cells do not show what they hold.

use crate::formats::zipped;
use crate::*;
use oneprice_sheets::Values;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

fn shown(code: &str) -> Format {
    Format::new().set_num_format(code)
}

fn sheet(csv: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    for (row, line) in (0..).zip(csv.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    sheet
}

fn book(sheets: impl IntoIterator<Item = Worksheet>) -> Source {
    let mut book = Workbook::new();
    for sheet in sheets {
        book.push_worksheet(sheet);
    }
    source(book.save_to_buffer().unwrap())
}

/// Two products, of which the first costs 10, after `change`.
fn products(change: impl FnOnce(&mut Worksheet)) -> Source {
    let mut sheet = sheet(&format!("{PRODUCT_HEADER}\nVan,{IDLE},10\nCar,{IDLE}"));
    change(&mut sheet);
    book([sheet])
}

fn merge(sheet: &mut Worksheet, (top, left): (u32, u16), (bottom, right): (u32, u16), value: f64) {
    sheet.merge_range(top, left, bottom, right, "", &Format::new()).unwrap().write(top, left, value).unwrap();
}

#[test]
fn a_merged_cell_gives_its_value_to_each_row_unless_it_would_count_twice() {
    assert_eq!(prices(&products(|_| {})), [Ok(30.0), Ok(25.0)]);
    assert_eq!(prices(&products(|sheet| merge(sheet, (1, 6), (2, 6), 10.0))), [Ok(30.0), Ok(30.0)]);
    assert_refused(
        prices(&products(|sheet| merge(sheet, (1, 1), (2, 1), 1.0))).remove(1),
        "would count twice",
    );
    assert_refused(
        prices(&products(|sheet| merge(sheet, (2, 5), (2, 6), 50.0))).remove(1),
        "merged with the cell to its left",
    );
    let mut log = sheet("start,end,note\n1,2,a\n,,b\n3,4,c");
    merge(&mut log, (1, 0), (2, 0), 1.0);
    merge(&mut log, (1, 1), (2, 1), 2.0);
    assert_refused(
        read(&book([log]), in_hours()),
        "row 3, column 1 (start): all the cells that are read in this row are merged",
    );
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let with = |formula: Formula| {
        prices(&products(|sheet| _ = sheet.write_formula(2, 6, formula).unwrap())).remove(1)
    };
    assert_refused(with(Formula::new("=G2")), "`=G2` has no value");
    assert_eq!(with(Formula::new("=G2").set_result("10")), Ok(30.0));
}

#[test]
fn a_percent_sign_that_is_only_shown_scales_nothing() {
    let cost = |code| {
        prices(&products(|sheet| _ = sheet.write_with_format(2, 6, 10, &shown(code)).unwrap())).remove(1)
    };
    for code in ["0\\%", "0\"%\"", "0.00_%", "#,##0.00_%_);(#,##0.00)_%"] {
        assert_eq!(cost(code), Ok(30.0), "{code}");
    }
    assert_refused(cost("0.0%"), "is shown as a percentage");
}

#[test]
fn other_sheets_with_the_columns_are_named() {
    let sheets = || ["notes", "start,end\n1,2", "start,end\n1,3", "start,end\n1,4"].map(sheet);
    let mut all = sheets();
    all[3].set_hidden(true);
    let first = read(&book(all), in_hours()).unwrap();
    assert_eq!((stays(&first), codes(&first.notices)), (vec![1.0], vec!["other_sheets"]));
    assert!(first.notices[0].message.contains("`Sheet3`, `Sheet4` (hidden)"));
    let named = read(&Source { sheet: Some("sheet3".into()), ..book(sheets()) }, in_hours()).unwrap();
    assert_eq!((stays(&named), named.notices), (vec![2.0], vec![]));
    let [notes, mut hidden, ..] = sheets();
    hidden.set_hidden(true);
    assert_refused(
        read(&book([notes, hidden]), in_hours()),
        "to read `Sheet2` (hidden), name it with --sheet",
    );
}

#[test]
fn times_of_24_hours_and_more_are_no_dates() {
    for (header, last, code, hours) in [
        ("Day,From,To", 1.0, "hh:mm", 6.0),
        ("Day,From,Duration", 3.25, "h:mm:ss", 78.0),
        ("Day,From,Duration", 70.0, "[h]:mm", 1680.0),
    ] {
        let mut log = sheet(header);
        for (column, (value, code)) in (0..).zip([(45_658.0, "yyyy-mm-dd"), (0.75, "hh:mm"), (last, code)]) {
            log.write_with_format(1, column, value, &shown(code)).unwrap();
        }
        let read = read(&book([log]), in_hours()).unwrap();
        assert_eq!(
            (read.log.calendar.origin, read.log.rentals[0].start, stays(&read)),
            (Some(20_089), 18.0, vec![hours])
        );
    }
}

#[test]
fn cells_that_pass_through_keep_their_types() {
    let input = products(|sheet| {
        for (column, (value, code)) in
            (7..).zip([(2_958_465.0, "yyyy-mm-dd"), (0.5, "h:mm"), (1.5, "[h]:mm"), (-0.25, "[h]:mm")])
        {
            sheet.write_with_format(1, column, value, &shown(code)).unwrap();
        }
        sheet.write(1, 11, true).unwrap().write(1, 12, " a_x000D_<b>&\u{1b}\r\n").unwrap();
    });
    let mut output = Vec::new();
    Catalog::read(&input).unwrap().price_into_workbook(&mut output, &mut |_| {}).unwrap();
    let [before, after] = [input, source(output)]
        .map(|source| Vec::from_iter(priced(&source).columns.drain(7..13).map(|column| column.values)));
    assert_eq!(before, after);
    assert!(matches!(
        after[..],
        [
            Values::Timestamps { .. },
            Values::Times(_),
            Values::Durations(_),
            Values::Durations(_),
            Values::Booleans(_),
            Values::Text { .. }
        ]
    ));
}

#[test]
fn a_full_disk_under_a_workbook_is_an_error() {
    let written =
        Catalog::read(&products(|_| {})).unwrap().price_into_workbook(&mut &mut [0; 100][..], &mut |_| {});
    assert_eq!(written.unwrap_err().kind(), std::io::ErrorKind::WriteZero);
}

/// An OpenDocument spreadsheet. A cell is text, or else its attributes.
fn ods(rows: &[&str]) -> Source {
    let cell = |cell: &str| match cell {
        "covered" => "<table:covered-table-cell/>".into(),
        _ if cell.contains('=') => format!("<table:table-cell {cell}/>"),
        _ => format!(
            "<table:table-cell office:value-type='string'><office:annotation><text:p>1</text:p></office:annotation><text:p>{cell}</text:p></table:table-cell>"
        ),
    };
    let rows = String::from_iter(rows.iter().map(|row| {
        format!("<table:table-row>{}</table:table-row>", String::from_iter(row.split(',').map(cell)))
    }));
    let rest = "<table:table-row table:number-rows-repeated='1048000'><table:table-cell table:number-columns-repeated='16384'/></table:table-row>";
    let content = format!(
        "<office:spreadsheet><table:table table:name='One'>{rows}{rest}</table:table></office:spreadsheet>"
    );
    source(zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("content.xml", &content),
    ]))
}

#[test]
fn an_open_document_spreadsheet_is_read_with_the_same_care() {
    let costs = [
        "office:value-type='currency' office:value='10' table:number-rows-spanned='2'",
        "covered",
        "office:value-type='percentage' office:value='0.2'",
        "table:formula='of:=[.G2]'",
    ];
    let rows = costs.map(|cost| format!("R&amp;D<text:s/>van,{IDLE},{cost}"));
    let catalogue = ods(&Vec::from_iter([PRODUCT_HEADER].into_iter().chain(rows.iter().map(String::as_str))));
    let mut prices = prices(&catalogue);
    assert_refused(prices.remove(3), "`=[.G2]` has no value");
    assert_refused(prices.remove(2), "sheet One, row 4, column 7 (cost): `0.2` is shown as a percentage");
    assert_eq!((prices, &priced(&catalogue).rows[0]["name"]), (vec![Ok(30.0); 2], &"R&D van".into()));
    let log = ods(&[
        "start,duration",
        "office:value-type='date' office:date-value='2025-01-06T09:00:00',office:value-type='time' office:time-value='PT26H30M00S'",
    ]);
    assert_eq!(stays(&read(&log, in_hours()).unwrap()), [26.5]);
}

/// The file has the log `start,end,price` with two rentals, and one merged cell for both prices. xlwt wrote it.
#[test]
fn a_workbook_of_excel_97_is_read() {
    let whole = include_bytes!("merged-price.xls");
    let read = rentals(whole);
    assert_eq!(
        (stays(&read), read.log.rentals[1].price, read.log.calendar.origin),
        (vec![1.5, 25.0], 60.0, Some(20_094))
    );
    assert_refused(crate::read(&source(&whole[..600]), in_hours()), "cannot be read as .xls");
}
