//! `roots`.

use crate::{cases, oneprice};

/// Each root's ends and multiplicity.
fn roots(polynomial: &str, flags: &[&str]) -> Vec<(String, String, u64)> {
    let found = oneprice(&[&["roots", polynomial, "--format", "json"], flags].concat()).says(0, "").json();
    let end = |root: &serde_json::Value, name: &str| root[name].as_str().unwrap().to_owned();
    found["roots"]
        .as_array()
        .unwrap()
        .iter()
        .map(|root| (end(root, "low"), end(root, "high"), root["multiplicity"].as_u64().unwrap()))
        .collect()
}

fn exact(polynomial: &str, flags: &[&str]) -> String {
    let each = roots(polynomial, flags)
        .into_iter()
        .map(|(low, high, times)| format!("{} x{times}", if low == high { &low } else { "?" }));
    each.collect::<Vec<_>>().join(", ")
}

#[test]
fn finds_the_roots_that_other_tools_got_wrong() {
    for case in cases("roots.json") {
        let flags = [0, 1].map(|end| {
            case["interval"][end].as_str().map(|value| format!("--{}={value}", ["from", "to"][end]))
        });
        let found = roots(
            case["polynomial"].as_str().unwrap(),
            &Vec::from_iter(flags.iter().flatten().map(String::as_str)),
        );
        assert_eq!(found.len(), case["roots"].as_array().unwrap().len(), "{case}");
        for ((low, high, times), known) in found.iter().zip(case["roots"].as_array().unwrap()) {
            assert_eq!(known["multiplicity"], *times);
            oneprice(&[
                "prove",
                &format!("{low} <= {} <= {high} < {low} + 1e-30", known["value"].as_str().unwrap()),
            ])
            .says(0, "proved");
        }
    }
}

#[test]
fn handles_ends_repeats_and_signs() {
    assert_eq!(exact("x^2 - 1", &["--from=-1", "--to=1"]), "-1 x1, 1 x1");
    assert_eq!(exact("x^2 - 1", &["--from", "-1", "--to", "-1"]), "-1 x1");
    assert_eq!(exact("x^2 - 2", &["--from=1.41421356237309504880168872420969807856967188", "--to=inf"]), "");
    assert_eq!(exact("-(x^2 - 2)^10*(3x - 1)^7*x^3", &[]), "? x10, 0 x3, 1/3 x7, ? x10");
    assert_eq!(exact("t^2 = 0.25", &[]), "-0.5 x1, 0.5 x1");
    assert_eq!(exact("5", &[]), "");
    let wilkinson = Vec::from_iter((1..=20).map(|root| format!("(x - {root})"))).concat();
    assert_eq!(exact(&wilkinson, &["--from=19"]), "19 x1, 20 x1");
    assert_eq!(roots(&format!("{wilkinson} - x^19/2^23"), &[]).len(), 10);
}

#[test]
fn separates_a_cluster_whatever_the_digits() {
    let found = roots("x^20 - 2*(100x - 1)^2", &["--digits", "2", "--from=0", "--to=1"]);
    assert_eq!(found.len(), 2);
    oneprice(&["prove", &format!("0.0099 < {} < {} < 0.0101", found[0].1, found[1].0)]).says(0, "proved");
    let (low, high, _) = &roots("x^3 - 2", &["--digits", "2000"])[0];
    oneprice(&["prove", &format!("{low}^3 < 2 < {high}^3 and {high} - {low} < 1e-2000")]).says(0, "proved");
}

#[test]
fn refuses_what_is_no_polynomial_or_no_interval() {
    for (arguments, cause) in [
        (&["x - x"][..], "every number is a root"),
        (&["x*y"], "expected one variable, found `x` and `y`"),
        (&["1/x - 1"], "expected a polynomial with rational coefficients"),
        (&["x", "--from=2", "--to=1"], "the interval is empty"),
        (&["x2 - 4"], "`x^2` or `x_2`"),
        (&["x", "--from=a"], "--from must be a number"),
        (&["(x^1000)^3"], "over the limit of 2000 on the degree"),
    ] {
        oneprice(&[&["roots"], arguments].concat()).says(2, cause);
    }
}
