//! Workbooks, read and written.

use crate::catalog::{HEADER, rows};
use crate::{Folder, assert_near};
use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

/// A sheet with the cells of `csv`, from its third row and second column.
fn sheet(name: &str, csv: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap().write(0, 0, "A title").unwrap();
    let shown = |format: &str| Format::new().set_num_format(format);
    for (row, line) in (2..).zip(csv.lines()) {
        for (column, cell) in (1..).zip(line.split(',')) {
            match (cell.parse::<f64>(), cell.strip_suffix('%'), ExcelDateTime::parse_from_str(cell)) {
                (Ok(number), ..) => sheet.write(row, column, number),
                (_, Some(percent), _) => sheet.write_with_format(
                    row,
                    column,
                    percent.parse::<f64>().unwrap() / 100.0,
                    &shown("0%"),
                ),
                (.., Ok(date)) if cell.contains(':') => {
                    sheet.write_with_format(row, column, &date, &shown("m/d/yy h:mm"))
                }
                _ => sheet.write(row, column, cell.trim_start_matches('\'')),
            }
            .unwrap();
        }
    }
    sheet
}

fn book(sheets: impl IntoIterator<Item = Worksheet>) -> Folder {
    let mut book = Workbook::new();
    for sheet in sheets {
        book.push_worksheet(sheet);
    }
    Folder::with("in.xlsx", book.save_to_buffer().unwrap())
}

fn cells(folder: &Folder, name: &str) -> Vec<Vec<Data>> {
    let mut book: Xlsx<_> = calamine::open_workbook(folder.path(name)).unwrap();
    assert!(book.worksheet_formula("priced").unwrap().is_empty());
    book.worksheet_range("priced").unwrap().rows().map(<[Data]>::to_vec).collect()
}

#[test]
fn a_workbook_is_read_wherever_csv_is() {
    for (csv, command) in [
        ("price,rate\n1.125,9\n20,7\n44,0", "price --units 2 --mean-usage 1 --demand table:FILE"),
        ("name,mean_usage,demand,a,b\nDay,1.125,linear,1,5\nWeek,7,linear,0.1,2", "classes FILE --units 3"),
        ("price,sales,available\n10,90,50%\n20,60,75%", "fit FILE --units 500 --mean-usage 1"),
        (
            "start,end\n2024-03-01 08:00:00,2024-03-02 20:00:00\n2024-03-04 00:00:00,2024-03-04 12:00:00",
            "fit FILE --units 1",
        ),
    ] {
        let folder = book([sheet("Notes", "nothing here"), sheet("Data", csv)]);
        folder.write("in.csv", csv);
        assert_eq!(
            folder.json(&command.replace("FILE", "in.xlsx")),
            folder.json(&command.replace("FILE", "in.csv"))
        );
    }
}

#[test]
fn names_the_sheet_and_the_cell_that_cannot_be_read() {
    let products = |row: &str| format!("{HEADER},cost\n{row}");
    let mut broken = sheet("Broken", &products("Van,1,1,linear,1,5,20%\nCar,1,1,linear,1,5"));
    broken.write_formula(4, 7, rust_xlsxwriter::Formula::new("=1/0").set_result("#DIV/0!")).unwrap();
    let folder = book([sheet("Parts", &products("Van,1,1e-12,linear,1,50,10")), broken]);
    assert_near(&folder.json("catalog in.xlsx")["rows"][0]["best_price"], 30.0, 1e-9);
    let run = folder.run("catalog in.xlsx --sheet broken");
    run.says(1, "sheet Broken, row 4, column 8 (cost): `0.2` is shown as a percentage")
        .says(1, "row 5, column 8 (cost): `#DIV/0!`");
    folder.run("catalog in.xlsx --sheet Vans").says(2, "name one of Parts, Broken");
    folder.run("catalog in.xlsx --out in.xlsx").says(2, "this is an input");
    folder.run("catalog in.xlsx --out out.xls").says(2, "ends in .xlsx or .csv");
    let whole = std::fs::read(folder.path("in.xlsx")).unwrap();
    folder.write("cut.xlsx", &whole[..whole.len() / 2]);
    folder.run("catalog cut.xlsx").says(2, "cannot be read as .xlsx");
}

#[test]
fn text_stays_text_in_a_workbook() {
    let folder = Folder::with(
        "in.csv",
        format!("{HEADER},code,stock\n=1+1,1,1e-12,linear,1,\"1,000.5\",007,-4\n12,1,1,cubic,1,1,1e3,@a\n"),
    );
    folder.run("catalog in.csv --out out.XLSX").says(1, "Priced 1 of 2 rows");
    let (cells, text) = (cells(&folder, "out.XLSX"), |text: &str| Data::String(text.into()));
    assert_eq!(
        [&cells[1][0], &cells[1][6], &cells[2][0], &cells[2][6], &cells[2][7]],
        ["=1+1", "007", "12", "1e3", "@a"].map(text).each_ref()
    );
    assert_eq!(
        ([&cells[1][5], &cells[1][7]], &cells[0][8]),
        ([&Data::Float(1000.5), &Data::Float(-4.0)], &text("best_price"))
    );
    assert!(matches!(cells[1][8], Data::Float(price) if (price - 500.25).abs() < 1e-3));
    let [again, first] =
        ["out.XLSX", "in.csv"].map(|name| rows(&folder.run(&format!("catalog {name}")).stdout));
    assert_eq!(again[0]["best_price"], first[0]["best_price"]);
}

#[test]
fn a_workbooks_own_cells_keep_their_kinds() {
    let folder = book([sheet(
        "Parts",
        &format!("{HEADER},code,bought,margin\nVan,1,1,linear,1,5,'12,2024-03-01 08:00:00,5%,unheaded"),
    )]);
    folder.run("catalog in.xlsx --out out.xlsx").says(0, "");
    let row = &cells(&folder, "out.xlsx")[1];
    assert!(
        matches!(&row[6..10], [Data::String(_), Data::DateTime(_), Data::Float(0.05), Data::String(_)]),
        "{row:?}"
    );
}
