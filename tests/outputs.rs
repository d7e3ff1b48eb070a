//! No output destroys an input or a file that was written by hand. It may replace an earlier one of its own.

use crate::{Folder, command, finish, in_checkout};
use std::fs;

const OWN: &str = "format 1\n\n# Why this matters.\nclaim square \"Notes #1\"\n  for x\n  show x^2 >= 0  # surely\n\n\
    # Too good to be true.\nclaim cube\n  for x  # any real\n  show x^3 >= 0\n\n# The end.\n";
const PRICE: &str = "price --units 3 --mean-usage 10 --demand linear:a=1,b=5";

fn example(name: &str) -> Vec<u8> {
    fs::read(in_checkout("examples").join(name)).unwrap()
}

/// Asserts that `line` is refused with `words`, and leaves the file `name` as it was.
#[track_caller]
fn keeps(folder: &Folder, line: &str, name: &str, words: &str) {
    let before = fs::read(folder.path(name)).unwrap();
    folder.run(line).says(2, words).notes(name.rsplit('/').next().unwrap());
    assert!(fs::read(folder.path(name)).unwrap() == before, "{name} has changed");
}

#[test]
fn an_input_is_never_an_output() {
    let folder = Folder::with("own.claims", OWN);
    folder.write("log", example("rentals.csv"));
    folder.write("demand", example("demand.csv"));
    folder.write("parts.csv", [&b"Prices for March\n"[..], &example("parts.csv")].concat());
    for (line, name) in [
        ("report own.claims --out own.claims", "own.claims"),
        ("report . --out own.claims", "own.claims"),
        ("check . --save own.claims", "own.claims"),
        ("fit log --units 6 --plot ./log", "log"),
        ("catalog parts.csv --out parts.csv", "parts.csv"),
        ("price --units 3 --mean-usage 1 --demand table:demand --plot demand", "demand"),
    ] {
        keeps(&folder, line, name, "this is an input");
    }
    folder.run("check . --save all.claims").says(2, "each claim twice");
    folder.run("check . --save all.txt").says(1, "refuted cube");
    fs::hard_link(folder.path("own.claims"), folder.path("linked.html")).unwrap();
    keeps(&folder, "report own.claims --out linked.html", "linked.html", "this is an input");
}

#[test]
fn an_earlier_output_is_replaced_and_a_hand_written_file_is_not() {
    let folder = Folder::of_claims("claim square for x show x^2 >= 0");
    folder.write("parts.csv", example("parts.csv"));
    for (line, name) in [
        ("report own.claims --out a.html", "a.html"),
        ("check own.claims --save a.claims", "a.claims"),
        ("prove x^2>=0 --save b.claims", "b.claims"),
        ("catalog parts.csv --out a.csv --bom", "a.csv"),
        ("catalog parts.csv --out a.xlsx", "a.xlsx"),
        (&format!("{PRICE} --plot a.svg"), "a.svg"),
        ("export own.claims --to smtlib --out smt", "smt/square.smt2"),
        ("export own.claims --to coq --out coq", "coq/_CoqProject"),
    ] {
        folder.run(line).says(0, "");
        folder.run(line).says(0, "");
        folder.write(name, OWN);
        let before = folder.read(name);
        folder.run(line).says(2, "as oneprice wrote it");
        assert_eq!(folder.read(name), before);
    }
}

#[test]
fn a_saved_file_that_was_edited_is_kept() {
    let folder = Folder::new();
    folder.run("prove x^2>=0 --save a.claims").says(0, "proved");
    folder.run("prove x^4>=0 --save a.claims").says(0, "proved");
    folder.write("a.claims", folder.read("a.claims").replace('\n', "\r\n"));
    folder.run("prove x^2>=0 --save a.claims").says(0, "proved");
    folder.write("a.claims", folder.read("a.claims") + "claim mine show 1 < 2\n");
    keeps(&folder, "prove x^4>=0 --save a.claims", "a.claims", "as oneprice wrote it");
}

#[test]
fn a_page_or_a_plot_that_was_edited_is_kept() {
    let folder = Folder::of_claims("claim square for x show x^2 >= 0");
    folder.write("log.csv", example("rentals.csv"));
    for (line, name, end) in [
        ("report own.claims --out a.html", "a.html", "</body>"),
        ("plan log.csv --out b.html", "b.html", "</body>"),
        (&format!("{PRICE} --plot a.svg"), "a.svg", "</svg>"),
    ] {
        folder.run(line).says(0, "");
        folder.run(line).says(0, "");
        folder.edit(name, end, &format!("My notes.{end}"));
        keeps(&folder, line, name, "as oneprice wrote it");
    }
}

#[test]
fn a_file_saved_with_no_seal_gives_way_only_to_its_own_claims() {
    let folder = Folder::of_claims("claim square for x show x^2 >= 0");
    folder.run("check own.claims --save a.claims").says(0, "proved");
    let saved = folder.read("a.claims");
    let (_, claims) = saved[..saved.rfind("\n# Saved").unwrap()].split_once('\n').unwrap();
    let unsealed = format!("format 2\n{claims}");
    for edited in [format!("{unsealed}# Mine.\n"), unsealed.replacen("x^2", "x^4", 1)] {
        folder.write("a.claims", edited);
        keeps(&folder, "check own.claims --save a.claims", "a.claims", "as oneprice wrote it");
    }
    folder.write("a.claims", unsealed);
    keeps(&folder, "prove x^2>=0 --save a.claims", "a.claims", "as oneprice wrote it");
    folder.run("check own.claims --save a.claims").says(0, "proved");
    assert_eq!(folder.read("a.claims"), saved);
}

#[test]
fn saving_in_place_keeps_every_comment() {
    let folder = Folder::with("own.claims", OWN);
    folder.run("check own.claims --save own.claims").says(1, "refuted cube");
    let saved = folder.read("own.claims");
    for kept in [
        "# Why this matters.\nclaim square \"Notes #1\"\n  for x\n  show x^2 >= 0  # surely\ncertificate",
        "# Too good to be true.\n# any real\nrefute cube",
        "qed\n\n# The end.\n",
    ] {
        assert!(saved.contains(kept), "{saved}");
    }
    assert_eq!(saved.matches('#').count(), OWN.matches('#').count());
    folder.run("check own.claims --save own.claims").says(0, "refuted cube");
    assert_eq!(folder.read("own.claims"), saved);
    keeps(&folder, "prove x^2>=0 --save own.claims", "own.claims", "as oneprice wrote it");
}

#[test]
fn a_read_only_file_is_kept() {
    let folder = Folder::of_claims("claim square for x show x^2 >= 0");
    folder.run("report own.claims --out a.html").says(0, "Wrote");
    for (line, name) in
        [("report own.claims --out a.html", "a.html"), ("check own.claims --save own.claims", "own.claims")]
    {
        let mut permissions = fs::metadata(folder.path(name)).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(folder.path(name), permissions).unwrap();
        keeps(&folder, line, name, "read-only");
    }
}

#[test]
#[cfg(unix)]
fn standard_output_is_continued() {
    let folder = Folder::with("log", "earlier\n");
    let log = fs::File::options().append(true).open(folder.path("log")).unwrap();
    finish(command().args(["prove", "x^2>=0", "--save", "/dev/stdout"]).stdout(log)).says(0, "");
    let log = folder.read("log");
    assert!(log.starts_with("earlier\n") && log.contains("certificate") && log.contains("proved: "), "{log}");
}
