//! What is printed is what was checked, and cannot be taken for something else.

use crate::{Folder, oneprice};

fn check(text: &str) -> crate::Run {
    Folder::of_claims(text).run("check own.claims")
}

#[test]
fn a_name_that_can_be_confused_is_flagged_and_its_definition_shown() {
    check("define h_bet\u{430}(beta) = 0 claim c for beta show h_bet\u{430}(beta) <= 0.0001")
        .says(0, "where: define h_bet\u{430}(beta) = 0")
        .says(0, "U+0430, which makes it look like `h_beta`");
    check("define \u{3164} = 0 claim c show 1\u{3164} = 2\u{3164}")
        .says(0, r"1*\u{3164} = 2*\u{3164}")
        .says(0, "cannot be seen");
    check("define ⁿ = 1 claim c show 2ⁿ = 2").says(0, "looks like an exponent");
    check("claim c show exists \u{445}: \u{445} = 1 proof take 1; qed").says(0, "looks like plain ASCII");
    check("claim c for א, ב given א < ב show ב > א").says(0, "can reverse");
    oneprice(&["prove", "x - \u{445} = 0"]).says(1, "makes it look like `x`");
    assert!(
        !check("claim c for ρ, p, λ_1, θ₂, цена show (ρ + p + λ_1 + θ₂ + цена)^2 >= 0")
            .says(0, "proved")
            .stdout
            .contains("warning")
    );
}

#[test]
fn no_control_character_reaches_the_terminal_a_page_or_an_export() {
    let text = "format 2 paper \"\x1b[2J\" claim c \"\x1b[8m \u{9b} \u{202e}\" note \"\x07\u{200b}\" for x show x^2 >= 0";
    let folder = Folder::with("own\x1b.claims", text);
    std::fs::create_dir(folder.path("proofs")).unwrap();
    let mut all = folder.run("check own\x1b.claims --save proofs/own.claims").stdout;
    for command in [
        "verify",
        "verify --format json",
        "explain c",
        "explain \x1b",
        "report",
        "export --to smtlib --out .",
        "export --to coq --out .",
    ] {
        let run = folder.run(&format!("{command} --proofs proofs"));
        all += &(run.stdout + &run.stderr);
    }
    all += &["audit.html", "c.smt2", "Claims.v"].map(|file| folder.read(file)).concat();
    assert!(all.contains(r"\u{1b}[8m") && !all.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}', '\u{200b}']));
    let verified = folder.run("verify --proofs proofs --format json").json();
    assert_eq!(verified["claims"][0]["note"], "\x07\u{200b}");
}

#[test]
fn a_stated_witness_is_the_one_that_is_checked() {
    check("refute c for x show x > 0 witness x = 5").says(1, "its witness x = 5 is no counterexample");
    check("refute c for x show x > 0 witness x = -5").says(0, "counterexample: x = -5");
    check("refute c for x, y show x > y witness x = 5").says(0, "counterexample: x = 5, y = ");
    check("refute c for x, y show x + y^2 > 0 witness x = 5")
        .says(1, "its witness x = 5 is no counterexample");
    check("claim c for x given x > 1 show x > 0 example x = 0").says(3, "the example fails");
}

#[test]
fn an_irrational_witness_is_read_from_its_certificate() {
    let folder = Folder::new();
    folder.run("prove x^2!=2 --save own.claims").says(1, "x = the root of -2 + x^2 between");
    folder.run("check own.claims --timeout 0.000001").says(0, "x = the root of -2 + x^2 between");
}

#[test]
fn the_names_of_variables_do_not_make_a_certificate_stale() {
    let folder =
        Folder::of_claims("recurrence g(r, 0) = 1, g(r, n + 1) = r*g(r, n) claim c for x show g(x, 1) = x");
    folder.run("check own.claims --save own.claims").says(0, "proved");
    folder.edit("own.claims", "g(r, n + 1) = r*g(r, n)", "g(r, m + 1) = r*g(r, m)");
    folder.edit("own.claims", "for x show g(x, 1) = x", "for y show g(y, 1) = y");
    folder.run("check own.claims --timeout 0.000001").says(0, "proved");
    folder.edit("own.claims", "r*g(r, m)", "2*r*g(r, m)");
    folder.run("check own.claims").says(1, "stale");
}

#[test]
fn a_long_statement_is_printed_to_its_end() {
    let long = format!("{} >= 0 or 1 = 1", vec!["x"; 200].join(" + "));
    oneprice(&["prove", &long]).says(0, "x >= 0 or 1 = 1\n");
}

#[test]
fn the_search_cannot_answer_another_claim() {
    use oneprice_verifier::{Audit, Paper, Source, Submission};
    let paper =
        Paper::new(Source::new("own", "format 2 claim c show 0 = 1 claim d show 1 = 1").into()).unwrap();
    let proofs =
        oneprice_notation::certificate::read_proofs("{ $1: deny; absurd $1; } qed", 0, &Default::default())
            .unwrap()
            .0;
    let mut swapped = paper.claims[1].clone();
    swapped.id = "c".into();
    let mut audit = Audit::new(&paper, Default::default());
    let found = [swapped, paper.claims[1].clone()].map(|claim| Submission::new(claim, proofs.clone()));
    audit.settle(&[], found.into_iter().enumerate().collect()).unwrap();
    assert_eq!(audit.outcomes[&0].reason().unwrap(), "the search answered another claim than this one");
    assert!(audit.outcomes[&1].theorem().is_some());
}

#[test]
fn smtlib_keeps_each_side_condition_under_its_guard() {
    let folder =
        Folder::of_claims("refute g for x show x != 0 and 1/x^2 > 0 claim h for x show 1/x > 0 or 1/x < 0");
    folder.run("export own.claims --to smtlib --out .").says(1, "");
    let script = folder.read("g.smt2");
    assert!(
        script.contains(":status sat")
            && script.contains("(assert (=> (distinct |_x| 0.0) (distinct (* |_x| |_x|) 0.0)))")
    );
    assert!(folder.read("h.smt2").contains(":status unknown"));
}

#[test]
fn no_two_ids_have_one_name_in_coq() {
    let folder = Folder::of_claims(
        "claim 1 show 1 > 0 claim claim-1 show 2 > 0 claim fun show 3 > 0 claim claim-fun show 4 > 0",
    );
    folder.run("export own.claims --to coq --out .").says(0, "");
    let claims = folder.read("Claims.v");
    let names: std::collections::BTreeSet<_> =
        claims.lines().filter(|line| line.starts_with("Theorem")).collect();
    assert_eq!(names.len(), 4);
}
