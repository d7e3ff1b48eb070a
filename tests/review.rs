//! `prove` and `check`.

use crate::{Folder, Run, cases, in_checkout, oneprice, strings, utf16};

pub fn prove(claim: &str, given: &[&str]) -> Run {
    let given = given.iter().flat_map(|hypothesis| ["--given", hypothesis]);
    oneprice(&Vec::from_iter(
        ["prove", claim, "--format", "json", "--timeout", "120"].into_iter().chain(given),
    ))
}

/// Asserts the verdict; and that a rational witness, put back as hypotheses, makes the rest false.
#[track_caller]
fn decides(claim: &str, given: &[&str], holds: bool) {
    let (code, status) = if holds { (0, "\"proved\"") } else { (1, "\"refuted\"") };
    let answer = prove(claim, given).says(code, status).json();
    assert_eq!(answer["witness"].is_object(), !holds, "{claim}");
    let values = answer["witness"].as_object().into_iter().flatten();
    let values: Vec<_> =
        values.map(|(name, value)| format!("{name} = {}", value.as_str().unwrap())).collect();
    if !holds && values.iter().all(|value| !value.contains("root")) && !values.is_empty() {
        let hypotheses = Vec::from_iter(values.iter().map(String::as_str).chain(given.iter().copied()));
        prove(&format!("({claim}) implies 0 = 1"), &hypotheses).says(0, "\"proved\"");
    }
}

pub fn all_decided(table: &[(&str, &str, bool)]) {
    for (claim, given, holds) in table {
        decides(claim, &Vec::from_iter(given.split("; ").filter(|part| !part.is_empty())), *holds);
    }
}

#[test]
fn decides_the_public_cases() {
    for case in cases("inequalities.json") {
        decides(case["claim"].as_str().unwrap(), &strings(&case["given"]), case["holds"] == true);
    }
}

#[test]
fn is_complete_in_one_variable() {
    all_decided(&[
        ("x^4 - 4x^2 + 4 >= 0", "", true),
        ("x^4 - 4x^2 + 4 > 0", "", false),
        ("x^3 - 6x >= -4*sqrt(2)", "x >= 0", true),
        ("x^3 - 6x > -4*sqrt(2)", "x >= 0", false),
        ("x/(x^2 + 2) <= sqrt(2)/4", "", true),
        ("1/(x^2 - 2)^2 > 0", "x^2 != 2", true),
        ("sqrt(x) + sqrt(1 - x) <= sqrt(2)", "0 <= x <= 1", true),
        ("sqrt(x) + sqrt(1 - x) < sqrt(2)", "0 <= x <= 1", false),
        ("sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)", "", true),
        ("x > 0", "x^2 = 2", false),
        ("x^100 - x + 1 > 0", "", true),
        ("x^2 >= 1e-300", "x > 0", false),
        ("x < 1e400", "", false),
        ("(6x + 1)*sqrt((4x^2 - 1)^2 + 2) != 25", "", false),
        ("sqrt(5) != sqrt((x^2 + 3x + 3)^2)", "", false),
        ("sqrt(2) <= 0", "2x^3 = x^2 + 5x - 1", false),
        ("(3x^2 + 3x - 2)/(9x^2) != sqrt(3 + x^2)", "5x > 1 + x^2 + x^3", true),
        ("sqrt(3 + x^2) >= (4x - 3)/(x + 1)^2", "sqrt((5 - 4x - 2x^2)^2 + 1) >= 1 - 3x + 5x^2", true),
        ("sqrt((2 + x + 5x^2)/((1 + 3x)^2 + 2)^2 + 1) >= -1 - x - x^2", "", true),
    ]);
}

/// Heart dipole, Magnetism and Lotka-Volterra are from the Bernstein benchmarks of the NASA PVS library.
#[test]
fn decides_tight_bounds_on_boxes() {
    let cube = |count: u32, low: &str, high: &str| {
        Vec::from_iter((1..=count).map(|i| format!("{low} <= x{i} <= {high}"))).join("; ")
    };
    let eight = |term: &str| Vec::from_iter((1..=8).map(|i| term.replace('#', &format!("x{i}")))).join(" + ");
    for (polynomial, given, below, above) in [
        (
            "-x1*x6^3 + 3*x1*x6*x7^2 - x3*x7^3 + 3*x3*x7*x6^2 - x2*x5^3 + 3*x2*x5*x8^2 - x4*x8^3 + 3*x4*x8*x5^2 - 0.9563453".into(),
            "-0.1<=x1<=0.4; 0.4<=x2<=1; -0.7<=x3<=-0.4; -0.7<=x4<=0.4; 0.1<=x5<=0.2; -0.1<=x6<=0.2; -0.3<=x7<=1.1; -1.1<=x8<=-0.3".into(),
            "-1.7435",
            "-1.7434",
        ),
        ("x1^2 + 2x2^2 + 2x3^2 + 2x4^2 + 2x5^2 + 2x6^2 + 2x7^2 - x1".into(), cube(7, "-1", "1"), "-0.25001", "-0.2499"),
        ("x1*x2^2 + x1*x3^2 + x1*x4^2 - 1.1*x1 + 1".into(), cube(4, "-2", "2"), "-20.801", "-20.799"),
        ("4x1^2 - 2.1x1^4 + x1^6/3 + x1*x2 - 4x2^2 + 4x2^4".into(), cube(2, "-2", "2"), "-1.0316285", "-1.0316284"),
        (eight("#^3 - #"), cube(8, "0", "1"), "-3.0793", "-3.0791"),
    ] {
        all_decided(&[(&format!("{polynomial} >= {below}"), &given, true), (&format!("{polynomial} >= {above}"), &given, false)]);
    }
}

#[test]
fn finds_the_change_of_variables() {
    let region = "C >= 4; x > 0; 0 <= y <= (C - 1)*x";
    all_decided(&[
        ("derivative(z -> truncated_ratio(C, z, x, y), z1) >= 0", &format!("{region}; 0 <= C*z1 <= y"), true),
        ("truncated_ratio(C, 0, x, y) >= 104/131", region, true),
        ("truncated_ratio(C, 0, x, y) >= 105/131", region, false),
        ("truncated_ratio(C, 0, x, y) >= 104/131", "C >= 3; x > 0; 0 <= y <= (C - 1)*x", false),
        ("truncated_ratio(C, z1, x, y) >= 6/7", &format!("{region}; y <= C*z1"), true),
        ("h_beta(beta) <= 0.0433", "beta >= 0", true),
        ("h_beta(beta) <= 0.0432", "beta >= 0", false),
        ("a/(b + c) + b/(a + c) + c/(a + b) >= 3/2", "a > 0; b > 0; c > 0", true),
        ("sqrt(x*y) <= (x + y)/2", "x >= 0; y >= 0", true),
        ("(a^2 + b^2)*(c^2 + d^2) >= (a*c + b*d)^2", "", true),
        ("x + y <= 1.42", "x^2 + y^2 = 1", true),
        ("x + y <= 1.41", "x^2 + y^2 = 1", false),
    ]);
}

#[test]
fn accepts_what_people_type() {
    all_decided(&[
        ("-x**2 ≤ 0", "", true),
        ("2x − 1e-3 < 2x", "", true),
        ("\u{feff}θ² ≥ 2θ − 1\r\n", "", true),
        ("0 <= x(1 - x) <= 1/4", "-0 ≤ x ≤ 1", true),
        ("0.1 + 0.2 = 0.3", "", true),
        ("1/x > 0", "1/x < 2; x > 0", true),
    ]);
}

#[test]
fn a_name_that_could_be_a_product_or_a_root_is_refused() {
    prove("2xy <= x^2 + y^2", &[]).says(2, "the claim:1:2: `xy` could be one variable, or x*y");
    prove("√(αβ) >= 0", &["α >= 0", "β >= 0"]).says(2, "or α*β");
    prove("x1x2 >= x1 + x2", &[]).says(2, "or x1*x2");
    prove("sqrt2 > 1", &[]).says(2, "or sqrt(2)");
    prove("beta^2 + b^2 + a^2 + x1^2 + x^2 >= 0", &[]).says(0, "proved");
}

#[test]
fn reports_what_is_undefined_or_vacuous() {
    prove("x/x = 1", &[]).says(1, "the denominator x is zero at x = 0");
    prove("1/(x^2 - 2)^2 > 0", &[]).says(1, "is zero at x = the root of -2 + x^2");
    prove("sqrt(x) >= 0", &[]).says(1, "undefined, since x >= 0 fails");
    prove("1/x > 0", &[]).says(1, "\"refuted\"").says(1, "undefined_at");
    prove("x > 0", &["x > 1", "x < 0"]).says(1, "nothing satisfies the hypotheses");
    prove("y > 0", &["x^2 + 1 < x"]).says(1, "nothing satisfies the hypotheses");
}

#[test]
fn says_when_time_runs_out() {
    oneprice(&["prove", "h_beta(b) <= 0.0433", "--given", "b >= 0", "--timeout", "0.000001"])
        .says(3, "the time limit was reached");
}

#[test]
fn bad_claims_are_refused_at_their_place() {
    let deep = "(".repeat(5000);
    let claims = [
        "x +* 2 > 0",
        "x^100000 > 0",
        "(a+b+c+d+e+f+1)^200 > 0",
        &deep,
        "x + 1",
        "sin(x) < 2",
        "h_betta(x) > 0",
        "1/2x > 0",
    ];
    insta::assert_snapshot!(
        claims.map(|claim| prove(claim, &[]).says(2, "the claim:1:").stderr.clone()).concat()
    );
}

#[test]
fn a_fault_of_the_whole_claim_points_at_what_was_typed() {
    prove("derivative(t -> power(t, 2), x) > 0", &[])
        .says(2, "the claim:1:1: the rule needs a function made of");
}

#[test]
fn a_saved_claim_replays_with_no_search_and_no_other_claim() {
    let folder = Folder::new();
    folder.run("prove x*y>=x+y-1 --given x>=1 --given y>=1 --save own.claims").says(0, "proved");
    folder.run("check own.claims --timeout 0.000001").says(0, "proved my-claim");
    folder.run("check own.claims --save missing/own.claims").says(2, "there is no such folder");
    folder.edit("own.claims", "y - 1\n", "y\n");
    folder.run("check own.claims").says(1, "the certificate is stale");
    folder.run("prove x^2>x --save false.claims").says(1, "counterexample");
    folder.run("check false.claims --timeout 0.000001").says(0, "refuted my-claim");
}

#[test]
fn files_saved_in_each_format_still_replay() {
    for (file, claims) in [
        ("1/every-rule.claims", 12),
        ("1/with-the-paper.claims", 4),
        ("1/own-names.claims", 3),
        ("2/names.claims", 7),
        ("2/every-rule.claims", 16),
        ("2/several-variables.claims", 10),
        ("2/with-the-model.claims", 4),
        ("2/tables.claims", 8),
        ("3/every-rule.claims", 18),
    ] {
        let path = in_checkout("tests/formats").join(file);
        let checked = oneprice(&[
            "check",
            path.to_str().unwrap(),
            "--timeout",
            "0.000001",
            "--allow-assumptions",
            "--format",
            "json",
        ])
        .says(0, "")
        .json();
        assert_eq!(checked["claims"].as_array().unwrap().len(), claims);
    }
}

#[test]
fn checks_the_example_however_it_is_saved() {
    let text = std::fs::read_to_string(in_checkout("examples/own.claims")).unwrap();
    let expected = Folder::with("own.claims", &text)
        .run("check own.claims")
        .says(0, "uses: model-defined, service-ratio-bound")
        .stdout
        .clone();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [
        windows.clone().into_bytes(),
        utf16(&windows, u16::to_le_bytes),
        text.replace('\n', "\r").into_bytes(),
    ] {
        assert_eq!(Folder::with("own.claims", bytes).run("check own.claims").stdout, expected);
    }
    Folder::with("own.claims", b"format 1\n# caf\xe9\n")
        .run("check own.claims")
        .says(2, "line 2 is not UTF-8");
}

#[test]
fn a_file_cannot_define_twice_or_assume_unseen() {
    let check = |text: &str| Folder::with("own.claims", format!("format 1\n{text}")).run("check own.claims");
    check("define r2 = 1 define r2 = 2 claim c show r2 = 1").says(2, "`r2` is already defined");
    check("claim mine show 1 > 0 claim Mine show 2 > 0")
        .says(2, "`Mine` is already a claim, at own.claims:2");
    check("assume mine show 0 = 1 claim c show 1 = 2 proof use mine; qed").says(1, "not on the allow-list");
    check("claim false show 0 = 1 claim c for x show x = x + 1 proof use false; qed").says(1, "refuted c");
    check("claim c show 1 > 0 proof use lemma-6-as-printed; qed")
        .says(3, "`lemma-6-as-printed` is refuted, so it cannot be used");
    check("refute c for x show x^2 >= 0").says(1, "the file declares it refuted");
    check("").says(2, "there are no claims to check");
    check("claim c for int C, mu, seq lambda given system(C, mu, lambda)
        show long_run_service_level(C, mu, lambda) = service_level(C, mu, lambda) example C = 1, mu = 1, lambda = i -> 1
        proof defined { use model-defined; }; use long-run-averages with p = x -> 1, c = 0; qed")
    .says(0, "uses: long-run-averages");
}

#[test]
fn a_slip_in_a_hint_is_shown_at_its_line() {
    let folder =
        Folder::with("own.claims", "format 1\nclaim c for x show x^2 >= 0\nproof\n  hav x = x;\nqed\n");
    folder.run("check own.claims").says(3, "own.claims:4: expected a hint");
}

#[test]
fn the_examples_in_the_manual_pass() {
    let manual = std::fs::read_to_string(in_checkout("docs/language.md")).unwrap();
    let blocks: Vec<_> = manual.split("```").skip(1).step_by(2).collect();
    let claim = "claim my-claim for x, y given x >= 1, y >= 1 show x*y >= x + y - 1 example x = 1, y = 1";
    let folder = Folder::with("own.claims", [blocks[0], blocks[1], claim, blocks[2]].concat());
    folder.run("check own.claims").says(0, "proved my-bound").says(0, "proved my-claim");
}
