//! The paper's claims, and the numbers that come from them.

use crate::{Folder, command, finish, json, oneprice, strings};
use oneprice_verifier::{Paper, Sources};
use serde_json::Value;

fn claims() -> Vec<Value> {
    json("verify")["claims"].as_array().unwrap().clone()
}

#[test]
fn every_statement_status_and_constant_is_pinned() {
    let entry = |claim: &Value| {
        let field = |name: &str| claim[name].as_str().unwrap_or("-").to_owned();
        let assumed = strings(&claim["assumptions"]).join(", ");
        format!(
            "{}: {}; constant {}; assumes [{assumed}]\n  {}\n",
            field("id"),
            field("status"),
            field("constant"),
            field("statement")
        )
    };
    insta::assert_snapshot!(claims().iter().map(entry).collect::<String>());
}

/// A statement can be weakened through a definition too.
#[test]
fn every_definition_is_pinned() {
    let paper = Paper::new(Sources::read(&crate::in_checkout("proofs")).unwrap()).unwrap();
    let lines = paper.defined().map(|definition| oneprice_notation::print::definition(definition) + "\n");
    insta::assert_snapshot!(lines.collect::<String>());
}

#[test]
fn the_audit_reads_the_same_on_any_number_of_threads_and_from_the_folder() {
    let on = |threads: &str| {
        finish(command().arg("verify").env("RAYON_NUM_THREADS", threads)).says(0, "0 failed").stdout.clone()
    };
    let text = on("1");
    assert_eq!(text, on("5"));
    assert_eq!(text, Folder::of_proofs().run("verify --proofs proofs").stdout);
    assert!(text.lines().count() <= 80);
    insta::assert_snapshot!(text);
}

#[test]
fn the_long_audit_lists_every_claim() {
    let text = oneprice(&["verify", "--all"]).says(0, "witness: beta = 0, z2 = 1").stdout.clone();
    let listed: Vec<_> = text.lines().filter_map(|line| line.split_whitespace().nth(1)).collect();
    assert!(claims().iter().all(|claim| listed.contains(&claim["id"].as_str().unwrap())));
}

#[test]
fn colour_is_for_terminals() {
    let with = |variable: &str| finish(command().args(["verify", "lemma-3"]).env(variable, "1")).stdout;
    assert!(with("CLICOLOR_FORCE").contains("\x1b[1;32mproved\x1b[0m"));
    assert!(!with("NO_COLOR").contains('\x1b') && !with("NEITHER").contains('\x1b'));
}

#[test]
fn every_theorem_and_lemma_is_said_in_words() {
    let main = claims().into_iter().filter(|claim| claim["role"] == "theorem" || claim["role"] == "lemma");
    assert!(main.map(|claim| assert!(claim["title"] != "" && claim["says"] != "", "{claim}")).count() >= 13);
}

#[test]
fn the_theorems_follow_the_paper() {
    for (theorem, steps) in [
        (
            "theorem-1",
            "jensen-step change-of-variables r1-value r2-bound r3-bound truncation lemma-2 lemma-3 lemma-4 long-run-averages",
        ),
        ("theorem-2", "lemma-5 lemma-6 r2-monotone small-load-bound h-beta-maximum optimal-policy"),
        ("lemma-1", "unit-values"),
        ("sharp-bound", "change-of-variables"),
        ("near-optimal", "best-price-exists optimal-policy extreme-value exponential-cells"),
    ] {
        let explained = json(&format!("explain {theorem}"));
        let beneath = strings(&explained["rests_on"]);
        assert!(steps.split(' ').all(|step| beneath.contains(&step)), "{theorem} rests on {beneath:?}");
    }
}

#[test]
fn nothing_is_assumed_and_nothing_is_opaque() {
    assert!(
        claims()
            .iter()
            .all(|claim| claim["status"] != "assumed" && strings(&claim["assumptions"]).is_empty())
    );
    let paper = Paper::new(Sources::read(&crate::in_checkout("proofs")).unwrap()).unwrap();
    assert!(paper.defined().all(|definition| !definition.bodies().is_empty()));
}

#[test]
fn the_report_explains_each_definition_of_the_process() {
    let (folder, paper) =
        (Folder::new(), Paper::new(Sources::read(&crate::in_checkout("proofs")).unwrap()).unwrap());
    folder.run("report --out audit.html").says(0, "");
    let page = folder.read("audit.html");
    let explained =
        paper.defined().filter_map(|definition| Some((&definition.name, paper.explanation(definition)?)));
    let of_the_process = explained.filter(|(_, (section, _))| section.starts_with("The process"));
    let shown = of_the_process.map(|(name, (_, words))| {
        assert!(
            words.ends_with('.') && page.contains(&format!("id=\"define_{name}\"><p>{words}</p>")),
            "{name}"
        );
    });
    assert!(shown.count() >= 15);
}

#[test]
fn every_misprint_names_a_proved_correction() {
    let claims = claims();
    let corrections: Vec<_> = claims
        .iter()
        .filter(|claim| claim["status"] == "refuted")
        .map(|claim| &claim["corrected_by"])
        .collect();
    assert!(corrections.len() >= 8);
    assert!(
        corrections
            .iter()
            .all(|id| claims.iter().any(|claim| claim["id"] == **id && claim["status"] == "proved"))
    );
}

#[test]
fn explains_a_bound_and_a_misprint() {
    insta::assert_snapshot!(
        ["lemma-3", "lemma-6-as-printed"].map(|id| oneprice(&["explain", id]).stdout).join("\n")
    );
}

#[test]
fn explains_a_definition() {
    let run = oneprice(&["explain", "optimal_value"]);
    run.says(0, "sealed optimal_value(").says(0, "V* of eq. (3)").says(0, "recurrence expected_reward(");
    let tick = json("explain tick");
    assert_eq!((&tick["status"], &tick["definitions"]), (&"defined".into(), &serde_json::json!([])));
    oneprice(&["explain", "optimal_valu"]).says(2, "there is no claim");
    let folder =
        crate::Folder::of_claims("define twice(x) = 2*x claim twice show twice(1) = 2 define half(x) = x/2");
    folder.run("explain half own.claims").says(0, "define half(x) = x/2");
    folder.run("explain twice own.claims").says(0, "twice: proved");
}

#[test]
fn offers_each_identity_in_full() {
    oneprice(&["explain", "lemma-3", "--full"])
        .says(0, "these signs rule out the constant")
        .says(0, "24597*");
}

#[test]
fn an_unknown_id_suggests_the_near_one() {
    oneprice(&["verify", "lema-2"]).says(2, "there is no claim `lema-2`; did you mean `lemma-2`?");
    oneprice(&["explain", "Theorem 1"]).says(2, "did you mean `theorem-1`?");
}

#[test]
fn derives_the_least_ratios() {
    for (units, terms, least) in
        [(1, 2, "1"), (2, 6, "4/5"), (3, 20, "15/19"), (4, 70, "104/131"), (6, 924, "13164/16289")]
    {
        let derived = json(&format!("derive --units {units}"));
        assert_eq!((derived["terms"].as_u64(), derived["least_ratio"].as_str()), (Some(terms), Some(least)));
        assert_eq!(json(&format!("bound --units {units}"))["exact"], least);
    }
    oneprice(&["derive", "--units", "11"]).says(2, "from 1 to 10");
}

#[test]
fn the_kernel_agrees_with_what_is_derived() {
    for (units, variables) in [(2, "z1, z2"), (3, "z1, z2, z3")] {
        let derived = json(&format!("derive --units {units}"));
        for part in ["numerator", "denominator"] {
            oneprice(&[
                "prove",
                &format!("r{units}_{part}({variables}) = {}", derived[part].as_str().unwrap()),
            ])
            .says(0, "proved");
        }
    }
}

#[test]
fn encloses_the_maximum_to_a_thousand_digits() {
    let enclosures = json("maximum --digits 1000");
    for (name, start) in [
        ("theta", "0.76898674417341816957319"),
        ("beta", "0.59134061271443408317113"),
        ("value", "0.04329158551308172195906"),
    ] {
        let [low, high] = strings(&enclosures[name])[..] else { panic!("two ends") };
        assert!(low.starts_with(start) && low < high, "{name}");
        oneprice(&["prove", &format!("{high} - {low} < 1e-1000")]).says(0, "proved");
    }
    for digits in 1..8 {
        assert!(json(&format!("maximum --digits {digits}"))["beta"][0].as_str().unwrap().starts_with("0.59"));
    }
    oneprice(&["maximum", "--digits", "10001"]).says(2, "from 1 to 10");
}

#[test]
fn bounds_any_fleet() {
    let bound = |units: u32| json(&format!("bound --units {units}"))["guarantee"].as_f64().unwrap();
    assert!((bound(20) - 0.866_238_55).abs() < 1e-8);
    assert!((bound(144) - (1.0 - 0.059_622_533_163_802_3)).abs() < 1e-14);
    // B(C, C - 1) tends to sqrt(2 / (pi C)).
    assert!((1.0 - bound(1_000_000) - (2.0 / std::f64::consts::PI).sqrt() / 1e3).abs() < 2e-6);
    oneprice(&["bound", "--units", "0"]).says(2, "from 1 to 1");
}
