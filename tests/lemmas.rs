//! Finding a lemma.

use crate::{Folder, oneprice};

fn found(words: &[&str]) -> Vec<String> {
    let answer = oneprice(&[&["lemmas", "--format", "json"], words].concat()).says(0, "").json();
    answer["lemmas"].as_array().unwrap().iter().map(|lemma| lemma["id"].as_str().unwrap().into()).collect()
}

#[test]
fn a_lemma_is_found_by_words_and_by_the_names_in_its_statement() {
    for (words, id) in [
        (&["Jensen's", "inequality"][..], "jensen"),
        (&["log of products"], "ln-of-product"),
        (&["exp", "tangent"], "exp-above-tangent"),
        (&["ln(sqrt(x)) = 0.5*ln(x)"], "ln-of-root"),
        (&["lost_load", "convex"], "lost-load-convex"),
        (&["geometric", "series"], "geometric-sum-closed-form"),
        (&["theorem", "2"], "theorem-2"),
    ] {
        let ids = found(words);
        assert!(ids.iter().take(5).any(|found| found == id), "{words:?} found {ids:?}");
    }
}

#[test]
fn a_false_claim_is_never_offered_and_a_former_name_only_when_asked_for() {
    let all = found(&[]);
    assert!(all.len() > 250 && all.iter().all(|id| !id.ends_with("-as-printed") && id != "margin-is"));
    assert_eq!(found(&["margin-is"])[0], "margin-is");
}

#[test]
fn it_says_when_words_are_missing() {
    oneprice(&["lemmas", "zebra"]).says(0, "No lemma has any of these words.");
    oneprice(&["lemmas", "zebra", "jensen"]).says(0, "No lemma has all of these words.");
    oneprice(&["lemmas", "Erlang", "C"]).says(0, "No lemma has all of these words.");
    assert!(!oneprice(&["lemmas", "Erlang", "B"]).stdout.contains("No lemma"));
    oneprice(&["lemmas", "x + y"]).says(2, "give a word");
    oneprice(&["lemmas", "sum"]).says(0, "--all lists");
    assert!(!oneprice(&["lemmas", "sum", "--all"]).stdout.contains("--all lists"));
}

#[test]
fn a_lemma_that_is_found_can_be_cited() {
    let (folder, id) = (Folder::new(), &found(&["lost", "load", "convex"])[0]);
    let claim = "for r, s given r >= 0, s >= 0 show 2*lost_load(3, 1/2*r + (1 - 1/2)*s) <= lost_load(3, r) + lost_load(3, s)";
    folder
        .write("own.claims", format!("format 2 claim mine {claim} proof use {id} with n = 3, t = 1/2; qed"));
    folder.run("check own.claims").says(0, "proved");
}
