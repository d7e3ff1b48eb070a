//! How folders of claims are read.

use crate::{Folder, in_checkout, json, oneprice, strings};
use oneprice_notation::print;
use oneprice_verifier::{Embedded, Paper, Sources};

const TRUE: &str = "format 2\nclaim square for x show x^2 >= 0\n";

#[test]
fn the_library_checks_alone_and_is_read_first() {
    let folder = Folder::of_proofs();
    let alone = folder.run("verify --proofs proofs/library --format json").says(0, "").json();
    let (alone, all) = (alone["claims"].as_array().unwrap().clone(), json("verify"));
    assert!(alone.len() > 40);
    for (lemma, first) in alone.iter().zip(all["claims"].as_array().unwrap()) {
        assert_eq!((&lemma["id"], lemma["status"].as_str()), (&first["id"], Some("proved")));
        assert!(strings(&lemma["assumptions"]).is_empty());
        let title = lemma["title"].as_str().unwrap();
        assert!(title.split(' ').count() >= 4, "{} needs a sentence as its title", lemma["id"]);
    }
}

#[test]
fn a_former_name_has_the_statement_of_the_lemma_that_it_names() {
    let claims = json("verify")["claims"].as_array().unwrap().clone();
    let renamed = claims.iter().filter_map(|claim| {
        Some((claim, claim["title"].as_str()?.strip_prefix("This is the former name of ")?))
    });
    let compared = renamed.map(|(former, id)| {
        let current = claims.iter().find(|claim| claim["id"] == id).unwrap();
        assert_eq!(former["statement"], current["statement"]);
    });
    assert!(compared.count() >= 18);
}

#[test]
fn the_paper_needs_no_later_folder() {
    let folder = Folder::of_proofs();
    std::fs::remove_dir_all(folder.path("proofs/near-optimal")).unwrap();
    folder.write("proofs/folders.order", "library\npaper\n");
    folder.run("verify --proofs proofs").says(0, "0 assumed, 0 failed");
}

#[test]
fn a_claim_read_on_demand_is_the_claim_of_its_file() {
    let whole = Sources::read(&in_checkout("proofs")).unwrap();
    let files = whole.claims.iter().map(|own| (&*own.name.clone().leak(), &*own.text.to_string().leak()));
    let folder =
        Embedded { name: "all", defines: &[], claims: Vec::from_iter(files).leak(), certificates: &[] };
    let (whole, on_demand) = (Paper::new(whole).unwrap(), Paper::on_demand(&[folder]).unwrap());
    let definitions = |paper: &Paper| Vec::from_iter(paper.defined().map(|own| paper.definition_text(own)));
    assert_eq!(definitions(&on_demand), definitions(&whole));
    assert_eq!(
        (&on_demand.library.ids, &on_demand.library.heading),
        (&whole.library.ids, &whole.library.heading)
    );
    for (read, claim) in on_demand.claims.iter().zip(whole.claims.iter()) {
        assert_eq!(read.statement(), claim.statement(), "{}", claim.id);
        assert_eq!(print::claim(read), print::claim(claim));
        let [place, wanted] = [read, claim].map(|own| (own.offset..own.end, &own.hints, &own.prose.section));
        assert_eq!(place, wanted, "{}", claim.id);
    }
}

#[test]
fn a_typed_claim_reaches_the_library_and_the_paper() {
    oneprice(&["prove", "erlang_b(1, 1) = 1/2"]).says(0, "proved");
    oneprice(&["prove", "guarantee(2) = 4/5"]).says(0, "proved");
    oneprice(&["prove", "logistic_price(1, 2, 0, 1) = ln(3)"]).says(0, "proved");
    oneprice(&["prove", "guarante(2) = 4/5"]).says(2, "guarantee");
}

#[test]
fn a_flat_folder_is_still_read() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("flat/certificates")).unwrap();
    folder.write("flat/own.claims", TRUE);
    assert!(
        oneprice_review::reprove(&folder.path("flat"), &[], std::time::Duration::from_secs(20))
            .unwrap()
            .is_empty()
    );
    assert!(folder.path("flat/certificates/square.cert").exists());
    folder.run("verify --proofs flat").says(0, "1 proved");
}

#[test]
fn no_subfolder_of_claims_goes_unchecked() {
    let folder = Folder::of_proofs();
    std::fs::create_dir(folder.path("proofs/more")).unwrap();
    folder.write("proofs/more/own.claims", TRUE);
    folder.run("verify --proofs proofs").says(2, "it has claims, but folders.order does not list it");
    for wrong in ["absent", "../proofs", "library"] {
        folder.write("proofs/folders.order", format!("library\n{wrong}\n"));
        folder.run("verify --proofs proofs").says(2, "is no folder beside it, or is listed twice");
    }
    folder.write("proofs/folders.order", "library\npaper\nnear-optimal\nmore\n");
    folder.run("verify square --proofs proofs").says(1, "FAILED square at proofs");
}

#[test]
fn a_claim_has_one_certificate() {
    let folder = Folder::of_proofs();
    let certificate = folder.read("proofs/library/certificates/exp-zero.cert");
    folder.write("proofs/paper/certificates/exp-zero.cert", certificate);
    folder.run("verify --proofs proofs").says(2, "`exp-zero` has a certificate at");
}

#[test]
fn what_editors_leave_in_a_folder_is_passed_over() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("mine")).unwrap();
    folder.write("mine/own.claims", TRUE);
    for litter in
        ["._own.claims", ".#own.claims", "~$own.claims", ".~own.claims", "own.claims~", "#own.claims#"]
    {
        folder.write(&format!("mine/{litter}"), "\0\u{5}\u{16}\u{7}");
    }
    folder.run("check mine").says(0, "square");
    folder.write("mine/.hidden.claims", "format 2\nclaim wrong for x show x > 0\n");
    folder.run("check mine").says(1, "wrong");
}
