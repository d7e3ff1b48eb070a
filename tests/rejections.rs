//! Tampered proofs fail, each for its own reason. The kernel's own tests have the rules one by one.

use crate::Folder;
use std::time::Duration;

const SMALL: &str = "proofs/paper/21-small-capacity.claims";
const LARGE: &str = "proofs/paper/22-large-capacity.claims";
const CELLS: &str = "proofs/near-optimal/21-cells.claims";
const COVER: &str = "proofs/near-optimal/certificates/exponential-cells.cert";
const PROCESS: &str = "proofs/paper/11-process.claims";
const R2_BOUND: &str = "proofs/paper/certificates/r2-bound.cert";

impl Folder {
    /// Asserts that verifying `id` fails for `reason`.
    #[track_caller]
    fn fails(&self, id: &str, reason: &str) {
        self.run(&format!("verify {id} --proofs proofs"))
            .says(1, &format!("FAILED {id} at proofs"))
            .says(1, reason);
    }

    /// What `cargo xtask prove` does. Gives the searches that failed.
    fn reprove(&self, id: &str) -> Vec<String> {
        let reprove = || oneprice_review::reprove(&self.path("proofs"), &[id.into()], Duration::from_secs(2));
        oneprice_verifier::with_deep_stacks(reprove).unwrap().unwrap()
    }

    /// Gives a stale certificate the fingerprint of its claim as it now stands, as a forger would.
    fn forge(&self, id: &str) {
        let paper =
            oneprice_verifier::Paper::new(oneprice_verifier::Sources::read(&self.path("proofs")).unwrap())
                .unwrap();
        let header = oneprice_notation::certificate::of_claim(
            &paper.claims[paper.find(id).unwrap()],
            &[],
            &paper.library.definitions,
        );
        let file = format!(
            "proofs/{}/certificates/{id}.cert",
            if id.ends_with("-cells") || id.starts_with("near-optimal") { "near-optimal" } else { "paper" }
        );
        self.edit(&file, self.read(&file).lines().next().unwrap(), header.lines().next().unwrap());
    }
}

#[test]
fn a_constant_made_too_strong() {
    for (id, file, old, new) in [
        ("r3-bound", SMALL, "r3(z1, z2, z3) >= 15/19", "r3(z1, z2, z3) >= 16/19"),
        ("r2-bound", SMALL, "r2(z1, z2) >= 4/5", "r2(z1, z2) >= 5/6"),
        (
            "lemma-3",
            LARGE,
            "truncated_ratio(C, 0, x, y) >= 104/131",
            "truncated_ratio(C, 0, x, y) >= 105/131",
        ),
        ("lemma-6", "proofs/paper/30-theorem-2.claims", "gap(beta, z2) <= 0.0433", "gap(beta, z2) <= 0.0432"),
        (
            "h-beta-maximum",
            "proofs/paper/31-lemma-6.claims",
            "h_beta(theta^2) < 0.0433",
            "h_beta(theta^2) < 0.0432",
        ),
        (
            "theorem-1",
            "proofs/paper/20-theorem-1.claims",
            "15/19*long_run_market_share",
            "16/19*long_run_market_share",
        ),
        ("theorem-2", "proofs/paper/30-theorem-2.claims", "0.955*optimal_profit", "0.9954*optimal_profit"),
    ] {
        let folder = Folder::of_proofs();
        folder.edit(file, old, new);
        folder.fails(id, "the certificate is stale");
        assert_eq!(folder.reprove(id).len(), 1, "{id}");
        folder.fails(id, "the certificate is stale");
        folder.forge(id);
        folder.fails(id, "the kernel rejects its proof");
    }
}

#[test]
fn a_true_change_passes_once_it_is_proved_again() {
    let folder = Folder::of_proofs();
    folder.edit(SMALL, "r2(z1, z2) >= 4/5", "r2(z1, z2) >= 3/4");
    assert_eq!(folder.reprove("r2-bound"), [""; 0]);
    folder.run("verify r2-bound --proofs proofs").says(0, "3/4");
    // The theorem above it needs the old constant.
    folder.fails("service-ratio-bound", "the kernel rejects its proof");
    folder.fails("theorem-1", "which did not pass");
}

#[test]
fn a_failure_names_the_place_the_step_and_what_is_left() {
    let folder = Folder::of_proofs();
    folder.edit(R2_BOUND, "absurd 5*$8", "absurd 6*$8");
    insta::assert_snapshot!(folder.run("verify r2-bound --proofs proofs").says(1, "left over").stdout);
}

#[test]
fn a_certificate_that_is_missing_cut_short_or_not_its_own() {
    let folder = Folder::of_proofs();
    let whole = folder.read(R2_BOUND);
    for length in [0, 20, whole.len() / 2, whole.len() - 4] {
        folder.write(R2_BOUND, &whole[..length]);
        folder.fails("r2-bound", "the certificate is truncated");
    }
    folder.write(R2_BOUND, whole.clone() + "{}");
    folder.fails("r2-bound", "text follows the certificate's `qed`");
    folder.write(R2_BOUND, whole.replace("certificate 1", "certificate 4"));
    folder.fails("r2-bound", "this release reads certificate formats 1 to 3, not format 4");
    folder.write(R2_BOUND, folder.read("proofs/paper/certificates/r3-bound.cert"));
    folder.fails("r2-bound", "the certificate is another claim's: it is for `r3-bound`");
    std::fs::remove_file(folder.path(R2_BOUND)).unwrap();
    folder.fails("r2-bound", "the certificate is missing");
}

#[test]
fn a_changed_definition_makes_certificates_stale_and_layout_does_not() {
    let folder = Folder::of_proofs();
    folder.edit(LARGE, "claim lemma-3 ", "# A comment.\r\n\r\nclaim   lemma-3 ");
    folder.run("verify lemma-3 --proofs proofs").says(0, "proved");
    folder.edit(LARGE, "= w^4 + x*four_terms", "= 2*w^4 + x*four_terms");
    folder.fails("lemma-3", "the certificate is stale");
}

#[test]
fn a_negative_multiplier_or_denominator() {
    for tampered in ["(-2 + $2*(7", "(2/-1 + $2*(7"] {
        let folder = Folder::of_proofs();
        folder.edit(R2_BOUND, "(2 + $2*(7", tampered);
        folder.fails("r2-bound", "a multiplier or a denominator may be negative");
    }
}

#[test]
fn a_case_split_with_a_gap() {
    let folder = Folder::of_proofs();
    folder.edit(
        R2_BOUND,
        "$7: unfold",
        "$20: either z1 > 1; $21: have z1 > 1 { $22: cases $20 { exact $22; }; }; $7: unfold",
    );
    folder.fails("r2-bound", "2 parts or cases need a proof, and 1 have one");
}

#[test]
fn a_denominator_that_can_be_zero() {
    let folder = Folder::of_proofs();
    folder.edit(
        LARGE,
        "x > 0, 0 <= y <= (C - 1)*x, y <= C*z1\n  show truncated_ratio",
        "x >= 0, 0 <= y <= (C - 1)*x, y <= C*z1\n  show truncated_ratio",
    );
    assert!(folder.reprove("lemma-4")[0].contains("a denominator, root or index may be undefined"));
    folder.forge("lemma-4");
    folder.fails(
        "lemma-4",
        "the kernel rejects the proof that its denominators, roots and indices are defined",
    );
}

#[test]
fn a_cycle() {
    let folder = Folder::of_proofs();
    folder.edit(R2_BOUND, "$7: unfold", "$20: use theorem-1; $7: unfold");
    folder.fails("r2-bound", "its proof is part of a cycle");
    folder.edit(R2_BOUND, "use theorem-1", "use r2-bound");
    folder.fails("r2-bound", "cycle: r2-bound -> r2-bound");
}

#[test]
fn a_hypothesis_dropped_when_a_lemma_is_used() {
    let folder = Folder::of_proofs();
    let claim = "claim lemma-2-values \"After Lemma 3, section 3.1\"";
    let text = folder.read(LARGE);
    let (before, after) = text.split_once(claim).unwrap();
    folder.write(LARGE, [before, claim, &after.replacen("y <= (C - 1)*x", "y <= C*C*x", 1)].concat());
    assert_eq!(folder.reprove("lemma-2-values").len(), 1);
    folder.forge("lemma-2-values");
    folder.fails("lemma-2-values", "the kernel rejects");
}

#[test]
fn a_theorem_whose_lemma_was_deleted() {
    let folder = Folder::of_proofs();
    folder.edit(LARGE, "claim lemma-3 ", "claim lemma-three ");
    folder.fails("theorem-1", "it uses `lemma-3`, and there is no such claim");
    folder
        .run("verify --proofs proofs")
        .says(1, "FAILED lemma-3\n  its certificate is here, but the claim is gone");
}

#[test]
fn hypotheses_that_nothing_satisfies() {
    let folder = Folder::of_proofs();
    folder.edit(
        SMALL,
        "given z1 >= 0, z2 >= 0\n  show r2(z1, z2) >= 4/5",
        "given z1 >= 0, z2 >= 0, z1 + z2 < 0\n  show r2(z1, z2) >= 4/5",
    );
    assert!(folder.reprove("r2-bound")[0].contains("the example may not satisfy the hypotheses"));
    folder.forge("r2-bound");
    folder.fails("r2-bound", "the kernel rejects the proof that its hypotheses can hold");
}

#[test]
fn an_assumption_that_is_not_on_the_list() {
    let folder = Folder::of_proofs();
    folder.edit(SMALL, "claim r2-bound", "assume r2-bound");
    assert_eq!(folder.reprove("r2-bound"), [""; 0]);
    folder.fails("r2-bound", "this assumption is not on the allow-list");
    folder.edit("proofs/paper/13-long-run.claims", "claim long-run-averages", "assume long-run-averages");
    assert_eq!(folder.reprove("long-run-averages"), [""; 0]);
    folder.fails("long-run-averages", "this assumption is not the one on the allow-list");
}

#[test]
fn a_wrong_chance_in_the_process() {
    for (right, wrong) in [
        ("= d*(C - i)*mu", "= d*(C - i)*mu/2"),
        ("= d*in_stock(i)*rates(i, h)", "= 2*d*in_stock(i)*rates(i, h)"),
    ] {
        let folder = Folder::of_proofs();
        folder.edit(PROCESS, right, wrong);
        assert_eq!(folder.reprove("drift-of-one-tick").len(), 1, "{wrong}");
        folder.forge("drift-of-one-tick");
        folder.fails("drift-of-one-tick", "the kernel rejects its proof");
        let run = folder.run("verify near-optimal --proofs proofs");
        run.says(1, "FAILED drift-of-one-tick").says(1, "FAILED near-optimal at");
    }
}

#[test]
fn another_process_is_not_taken_for_ours() {
    let folder = Folder::of_proofs();
    folder.edit(PROCESS, "sealed in_stock(int i) = min(i, 1)", "sealed in_stock(int i) = 1");
    let run = folder.run("verify theorem-1 --proofs proofs");
    run.says(1, "this is another statement than oneprice's own `theorem-1`");
}

#[test]
fn one_digit_more_against_every_policy() {
    for (id, right, wrong) in
        [("near-optimal", "0.9755", "0.9756"), ("near-optimal-concave", "0.985", "0.9851")]
    {
        let (folder, certificate) =
            (Folder::of_proofs(), format!("proofs/near-optimal/certificates/{id}.cert"));
        let conclusion = |share| format!("i -> rate) >= {share}*optimal_value(C, mu, top,");
        folder.edit("proofs/near-optimal/60-every-policy.claims", &conclusion(right), &conclusion(wrong));
        folder.write(&certificate, folder.read(&certificate).replace(right, wrong));
        folder.forge(id);
        folder.fails(id, "the kernel rejects its proof");
    }
}

#[test]
fn a_misprint_with_a_false_witness_or_no_correction() {
    let (folder, file) = (Folder::of_proofs(), "proofs/paper/30-theorem-2.claims");
    folder.edit(file, "corrected lemma-6\n", "corrected lemma-60\n");
    folder.fails("lemma-6-as-printed", "its correction `lemma-60` is not proved");
    folder.edit(file, "witness beta = 0, z2 = 1", "witness beta = 1, z2 = 1");
    folder.forge("lemma-6-as-printed");
    folder.fails("lemma-6-as-printed", "the kernel rejects the proof of its witness");
}

#[test]
fn a_folder_with_nothing_to_check() {
    let folder = Folder::new();
    folder.run("verify --proofs proofs").says(2, "proofs: ");
    std::fs::create_dir(folder.path("proofs")).unwrap();
    folder.run("verify --proofs proofs").says(2, "there are no claims here");
    folder.write("proofs/empty.claims", "format 1\n");
    folder.run("verify --proofs proofs").says(2, "there are no claims to check");
}

/// The rows of the exponential cover's band from 22 units, as its certificate has them.
fn band(folder: &Folder) -> Vec<String> {
    let text = folder.read(CELLS);
    let own = text.lines().take_while(|line| !line.contains("claim linear-cells"));
    own.filter(|line| line.starts_with("    22, ")).map(|line| line[3..].to_owned()).collect()
}

#[test]
fn a_cover_with_a_hole() {
    for (rows, reason) in [(3..4, "cells_adjoin"), (0..usize::MAX, "bands_adjoin")] {
        let folder = Folder::of_proofs();
        folder.run("verify exponential-cells --proofs proofs").says(0, "PASSED");
        let gone: Vec<_> = band(&folder).into_iter().take(rows.end).skip(rows.start).collect();
        let last = folder
            .read(CELLS)
            .split("), ")
            .find_map(|rest| rest.split_once(";\n")?.0.parse::<usize>().ok())
            .unwrap();
        folder.edit(COVER, &gone.concat(), "");
        folder.edit(COVER, &format!("take {last};"), &format!("take {};", last - gone.len()));
        folder.fails("exponential-cells", reason);
    }
}

#[test]
fn a_cell_nudged_too_far() {
    let (rate, ceiling) = (4, 6);
    for (column, by, reason) in
        [(rate, 300, "rate_is_served"), (rate, -300, "cell_keeps_share"), (ceiling, -1000, "has_ceiling")]
    {
        let folder = Folder::of_proofs();
        let row = &band(&folder)[5];
        let mut numbers: Vec<_> = row.split(',').map(String::from).collect();
        numbers[column] = format!(" {}", numbers[column].trim().parse::<i64>().unwrap() + by);
        folder.edit(COVER, row, &numbers.join(","));
        folder.fails("exponential-cells", reason);
    }
}

#[test]
fn a_cover_for_one_digit_more() {
    for (id, old, new) in [("exponential-cells", "0.9755", "0.9756"), ("linear-cells", "0.985", "0.9851")] {
        let (folder, certificate) =
            (Folder::of_proofs(), format!("proofs/near-optimal/certificates/{id}.cert"));
        folder.edit(CELLS, &format!("{old}, t"), &format!("{new}, t"));
        folder.write(&certificate, folder.read(&certificate).replace(old, new));
        folder.forge(id);
        folder.fails(id, "the intervals do not confirm it");
        folder.fails(id, "keeps_share");
    }
}
