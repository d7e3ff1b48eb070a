//! `report` and `export`, as far as text shows. `cargo xtask crosscheck` runs the other tools on them.

use crate::{Folder, json, strings};

fn ids(status: &str) -> Vec<String> {
    let claims = json("verify");
    let claims = claims["claims"].as_array().unwrap().iter().filter(|claim| claim["status"] == status);
    claims.map(|claim| claim["id"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_report_has_every_claim_and_fetches_nothing() {
    let folder = Folder::new();
    folder.run("report --out audit.html").says(0, "Wrote audit.html");
    let page = folder.read("audit.html");
    assert!(page.find("The check passed").unwrap() < page.find("<article").unwrap());
    assert!(
        ["proved", "refuted", "assumed"]
            .iter()
            .flat_map(|status| ids(status))
            .all(|id| page.contains(&format!("<article id=\"{id}\">")))
    );
    for target in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(
            target.strip_prefix('#').is_some_and(|anchor| page.contains(&format!("id=\"{anchor}\""))),
            "{target}"
        );
    }
    assert!(["<script", "src=", "url(", "@import"].iter().all(|fetch| !page.contains(fetch)));
    assert!(page.contains("least: 4/5") && page.contains("least: 15/19"));
}

#[test]
fn the_report_shows_a_failure_and_keeps_text_as_text() {
    let folder = Folder::of_proofs();
    folder.edit("proofs/paper/21-small-capacity.claims", "r2(z1, z2) >= 4/5", "r2(z1, z2) >= 5/6");
    folder.edit(
        "proofs/paper/21-small-capacity.claims",
        "note \"By matching",
        "note \"<script>alert(1)</script> By matching",
    );
    folder.run("report --proofs proofs").says(1, "FAILED");
    let page = folder.read("audit.html");
    assert!(
        page.contains("The check FAILED") && page.contains("&lt;script&gt;") && !page.contains("<script")
    );
    folder.run("export --to coq --out coq --proofs proofs").says(1, "");
    assert!(!folder.path("coq").exists());
}

#[test]
fn coq_gets_a_theorem_for_each_claim_and_no_axiom() {
    let folder = Folder::of_proofs();
    folder.edit(
        "proofs/paper/21-small-capacity.claims",
        "note \"By matching",
        "note \"*) Axiom cheat : False. (* By matching",
    );
    folder.run("export --to coq --out coq --proofs proofs").says(0, "coq_makefile");
    let project: String = folder
        .read("coq/_CoqProject")
        .lines()
        .skip(1)
        .map(|file| folder.read(&format!("coq/{file}")))
        .collect();
    assert!(
        [ids("proved"), ids("refuted")]
            .concat()
            .iter()
            .all(|id| project.contains(&format!("\nTheorem {} :", id.replace('-', "_"))))
    );
    let axioms: Vec<_> = project.lines().filter_map(|line| line.strip_prefix("Axiom ")).collect();
    assert_eq!(axioms, [""; 0]);
    assert!(["Admitted", "admit.", "Parameter ", "*) Axiom"].iter().all(|hole| !project.contains(hole)));
}

#[test]
fn smtlib_gets_each_quantifier_free_claim() {
    let folder = Folder::new();
    let written = folder.run("export --to smtlib --out smt --format json").says(0, "").json();
    assert!(
        strings(&written["left_out"]).contains(&"theorem-1")
            && strings(&written["files"]).contains(&"lemma-2.smt2")
    );
    insta::assert_snapshot!(
        folder.read("smt/small-load-bound.smt2") + &folder.read("smt/lemma-6-as-printed.smt2")
    );
}
