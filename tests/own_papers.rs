//! Anyone's paper: its names, its titles, its assumptions, its report and its exports.

use crate::{Folder, strings};

const SHADOWING: &str = r#"
    define profit(x) = x*(1 - x)
    claim lemma-3 for x show profit(x) <= 1/4
    claim ours for C, x, y given C >= 4, x > 0, 0 <= y <= (C - 1)*x show truncated_ratio(C, 0, x, y) >= 3/4
      proof use oneprice.lemma-3; qed
    claim theirs for x show profit(x) < 1 proof use lemma-3; qed
    claim both for rate given rate >= 0
      show oneprice.profit(2, 1, x -> 2, 1, i -> rate) = rate*service_level(2, 1, i -> rate) + 0*profit(rate)
      proof
        defined { use weight-sums with C = 2, mu = 1, lambda = i -> rate; };
        use static-objectives with C = 2, mu = 1, p = x -> 2, c = 1;
      qed"#;

#[test]
fn a_users_names_win_and_ours_stay_within_reach() {
    let folder = Folder::of_claims(SHADOWING);
    folder
        .run("check own.claims --save saved.claims")
        .says(0, "`profit` is defined here, and hides oneprice's, which is `oneprice.profit`")
        .says(0, "where: define profit(x) = x*(1 - x)")
        .says(0, "another statement than oneprice's own `lemma-3`, which is `oneprice.lemma-3`");
    let checked = folder.run("check saved.claims --timeout 0.000001 --format json").says(0, "").json();
    assert_eq!(strings(&checked["claims"][1]["depends_on"]), ["oneprice.lemma-3"]);
    assert_eq!(strings(&checked["claims"][2]["depends_on"]), ["lemma-3"]);
}

#[test]
fn the_librarys_proofs_keep_their_own_meanings() {
    let text = "define weight = 0 claim weight-sums show 1 > 0 claim long-run-averages show 2 > 0
        claim c for int C, mu, seq lambda given system(C, mu, lambda) show service_level(C, mu, lambda) > 0
        example C = 1, mu = 1, lambda = i -> 1 proof defined { use model-defined; }; use model-defined; qed";
    Folder::of_claims(text).run("check own.claims").says(0, "proved c ");
}

#[test]
fn a_name_cannot_change_its_meaning_halfway() {
    let early = "claim c show r2(0, 0) = 1 define r2(a, b) = 0";
    Folder::of_claims(early).run("check own.claims").says(2, "`c` uses `r2` before that is defined here");
    Folder::of_claims(&early.replace("show ", "show oneprice."))
        .run("check own.claims")
        .says(0, "show oneprice.r2(0, 0) = 1");
    let inner = "define f = r2(0, 0) define r2 = 0 claim c show f = 1";
    Folder::of_claims(inner).run("check own.claims").says(2, "`f` uses `r2` before");
}

#[test]
fn the_words_of_format_2_are_still_names() {
    let text = "format 1 define title = 2 claim role for section, says, paper show 2 title section*0 + says*0 + paper*0 = 0";
    Folder::with("own.claims", text).run("check own.claims").says(0, "proved role");
}

#[test]
fn own_assumptions_need_the_flag_and_are_listed_above_it() {
    let folder = Folder::of_claims(
        "opaque f(x) assume rises for x given x > 0 show f(x) > 0
         claim a show f(1) > 0 proof use rises with x = 1; qed claim b show f(1) > -1 proof use a; qed",
    );
    folder.run("check own.claims").says(1, "add --allow-assumptions").says(1, "failed b");
    let checked = folder.run("check own.claims --allow-assumptions --format json").says(0, "").json();
    assert_eq!(strings(&checked["claims"][2]["assumptions"]), ["rises"]);
    folder.run("report own.claims --allow-assumptions").says(0, "");
    assert_eq!(folder.read("audit.html").matches("(assumes <a href=\"#rises\">").count(), 2);
}

#[test]
fn a_folder_is_checked_reported_and_exported_under_its_own_title() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("mine")).unwrap();
    folder.write("mine/1.claims", "format 2 paper \"Squares <i>\" by \"Nobody\" section \"First\" define sq(x) = x^2
        claim main title \"A square is small\" role theorem constant 1/4 says \"In words.\" formula \"x^2 ≤ 1/4\"
        for x given 0 <= x <= 1/2 show sq(x) <= 1/4 proof use helper; qed");
    folder.write(
        "mine/2.claims",
        "format 1 claim helper for x show sq(x) >= 0 proof use product-sign with u = 1, v = 1; qed",
    );
    let checked = folder.run("check mine --format json").says(0, "").json();
    assert_eq!(
        (&checked["title"], &checked["claims"][0]["constant"]),
        (&"Squares <i>".into(), &"1/4".into())
    );
    folder.run("report mine").says(0, "");
    let page = folder.read("audit.html");
    assert!(
        ["Squares &lt;i&gt;", "In words.", "x<sup>2</sup>", "1 helper lemma"]
            .iter()
            .all(|part| page.contains(part))
    );
    assert!(
        !page.contains("Besbes") && !page.contains("theorem-1") && !page.contains("Matching coefficients")
    );
    let written = folder.run("export mine --to smtlib --out smt --format json").says(0, "").json();
    assert_eq!(strings(&written["files"]), ["main.smt2", "helper.smt2"]);
    folder.run("export mine --to coq --out coq").says(0, "");
    assert!(
        folder.read("coq/Claims.v").contains("Theorem main")
            && !folder.read("coq/Definitions.v").contains("Axiom")
    );
    folder.run("explain main mine").says(0, "In words: In words.");
}

#[test]
fn another_folder_of_proofs_is_not_taken_for_ours() {
    let folder = Folder::of_claims(
        "claim theorem-1 role theorem title \"All is well\" show 1 > 0 claim other show 2 > 0",
    );
    std::fs::create_dir(folder.path("proofs")).unwrap();
    folder.run("check own.claims --save proofs/own.claims").says(0, "");
    let run = folder.run("verify --proofs proofs");
    run.says(0, "Audit of the claims in proofs")
        .says(0, "another statement than oneprice's own `theorem-1`")
        .says(0, "statement: show 1 > 0");
    folder.run("report --proofs proofs").says(0, "");
    assert!(
        !folder.read("audit.html").contains("Besbes")
            && folder.read("audit.html").contains("another statement")
    );
    folder.edit(
        "proofs/own.claims",
        "format 3",
        "format 3 paper \"Static Pricing: Universal Guarantees for Reusable Resources\"",
    );
    folder.run("verify --proofs proofs").says(0, "this is not oneprice's audit of that paper");
}

#[test]
fn a_constant_stands_in_the_conclusion() {
    let with = |constant: &str| {
        Folder::of_claims(&format!("claim c constant {constant} show 1 >= 3/4"))
            .run("check own.claims --format json")
    };
    with("3/4").says(0, "\"constant\": \"3/4\"");
    with("9/10")
        .says(0, "\"constant\": null")
        .says(0, "its `constant` 9/10 does not stand in its conclusion");
}
