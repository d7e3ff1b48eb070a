//! What is undefined or unknown stays so, from a claim file to its verdict and its export.

use crate::{Folder, oneprice};

#[test]
fn an_undefined_term_is_not_enclosed() {
    for (defined, undefined) in [("binom(5, 0)", "binom(5, -1)"), ("0!", "(-1)!")] {
        oneprice(&["enclose", defined]).says(0, ">= 1");
        assert_eq!(oneprice(&["enclose", undefined]).code, 1, "{undefined}");
    }
}

#[test]
fn a_certificate_of_format_2_holds_only_within_its_table() {
    let saved = |last: u32| {
        let file = format!(
            "claim entry for int k given 0 <= k <= {last} show table(k: 1, 2)^2 >= 0 example k = 1
             certificate 2 entry \"\"
             {{ parts {{ $1: deny; absurd $1; }} {{ $2: deny; absurd $2; }}; }}
             {{ fix int k; $1: suppose; $2: deny; absurd $2 + table(k: 1, 2)^2; }} qed"
        );
        Folder::of_claims(&file).run("check own.claims")
    };
    saved(1).says(0, "proved entry");
    saved(2).says(1, "failed entry").says(1, "< 2");
}

#[test]
fn an_opaque_function_is_not_the_one_that_it_hides() {
    let folder = Folder::with(
        "own.claims",
        "format 3 opaque f(x)
         claim both show f(1)^2 + oneprice.f(1)^2 >= 0
         claim same show f(1) = oneprice.f(1)",
    );
    std::fs::create_dir(folder.path("ours")).unwrap();
    folder.write(
        "ours/f.claims",
        "format 3 opaque f(x) claim plain show 0 = 0 certificate 3 plain \"\" { $1: deny; absurd $1; } qed",
    );
    let checked = folder.run("check own.claims --proofs ours --timeout 5");
    assert!(
        checked.stdout.contains("proved both") && checked.stdout.contains("undecided same"),
        "{}",
        checked.stdout
    );
    folder.edit("own.claims", "claim same show f(1) = oneprice.f(1)", "");
    assert_eq!(folder.run("export own.claims --proofs ours --to coq --out coq").code, 0);
    let definitions = folder.read("coq/Definitions.v");
    assert!(
        definitions.contains("Parameter f :") && definitions.contains("Parameter oneprice'f :"),
        "{definitions}"
    );
}
