//! Seeded property tests of the search and the kernel together, against an independent evaluator.

#[allow(dead_code)]
#[path = "../../kernel/tests/kernel/oracle.rs"]
mod oracle;

use oneprice_kernel::{Claim, Definitions, Document, Proof, Verdict, check};
use oneprice_notation::certificate::{self, Header};
use oneprice_prover::{Budget, Decision, Evidence, Library, Limits, Tried, decide};
use oracle::{NoValue, Point, Random, holds, random_point, random_term, seeded, shaped};
use rand::{Rng, seq::IndexedRandom};

const TERMS: &[&str] = &["# + #", "# - #", "#*#", "#^2", "#^2 + #^2", "#/(1 + #^2)", "#/#", "sqrt(#^2)"];

fn parse(statement: &str) -> Claim {
    let text = format!("format 1 claim c for x, y, z, int m, int n {statement}");
    Document::parse(&text, &mut Definitions::new()).unwrap().claims.remove(0)
}

fn evidence(claim: &Claim) -> Option<Evidence> {
    let library = Library::EMPTY;
    match decide(claim, "", library, &Budget::new(&Limits::default()), Tried::default()) {
        Decision::Proved(evidence) | Decision::Refuted(evidence) => Some(evidence),
        _ => None,
    }
}

fn holds_at(claim: &Claim, point: &Point) -> Result<bool, NoValue> {
    let applies =
        claim.hypotheses.iter().try_fold(true, |all, hypothesis| Ok(all && holds(hypothesis, point)?))?;
    Ok(!applies || holds(&claim.conclusion, point)?)
}

#[test]
fn whatever_the_kernel_accepts_holds_at_random_rational_points() {
    let (mut random, mut proved, mut refuted) = (seeded(1), 0, 0);
    let comparison = |random: &mut Random, depth| {
        shaped(random, &["# >= #", "# > #", "# >= 0", "# != #"], &|random| random_term(random, TERMS, depth))
    };
    for _ in 0..400 {
        let text = format!(
            "given {}, {} show {}",
            comparison(&mut random, 0),
            comparison(&mut random, 1),
            comparison(&mut random, 1)
        );
        let Some(Evidence { claim, proofs, .. }) = evidence(&parse(&text)) else { continue };
        check(&claim, &proofs, &|_| None).unwrap_or_else(|rejection| panic!("{text}: {rejection}"));
        if claim.verdict == Verdict::Proved {
            assert!((0..60).all(|_| holds_at(&claim, &random_point(&mut random)) == Ok(true)), "{text}");
            proved += 1;
        } else if claim.point.len() == claim.variables.len() {
            let witness = claim
                .point
                .iter()
                .map(|(variable, value)| (variable.clone(), oracle::value(value, &vec![]).unwrap()));
            assert_eq!(holds_at(&claim, &witness.collect()), Ok(false), "{text}");
            refuted += 1;
        }
    }
    assert!(proved > 40 && refuted > 40, "{proved} proved, {refuted} refuted");
}

/// Swaps numbers, labels, signs and steps of a certificate for others of their kind.
fn mutated(text: &str, random: &mut Random) -> Option<Vec<Proof>> {
    let mut words: Vec<_> = text.split_inclusive([' ', '*', '(', ')', ';', '\n']).map(String::from).collect();
    for _ in 0..random.random_range(0..=3) {
        let place = random.random_range(0..words.len());
        let kind = |word: &str| {
            (word.chars().next().map(|c| if c.is_ascii_digit() { '0' } else { c }), word.chars().last())
        };
        let alike: Vec<_> = words.iter().filter(|word| kind(word) == kind(&words[place])).cloned().collect();
        words[place] = match (words[place].as_str(), random.random_range(0..4)) {
            ("+ " | "- ", _) => ["+ ", "- ", "* "].choose(random)?.to_string(),
            (">= " | "> " | "<= " | "= ", _) => [">= ", "> ", "<= ", "!= "].choose(random)?.to_string(),
            (word, 0) => format!("-{word}"),
            (_, 1) => String::new(),
            _ => alike.choose(random)?.clone(),
        };
    }
    certificate::read_proofs(&words.concat(), 0, &Definitions::new()).ok().map(|read| read.0)
}

#[test]
fn mutated_certificates_never_prove_a_false_claim() {
    let (mut random, mut checked) = (seeded(2), 0);
    for (statement, right, wrong) in [
        ("given x >= 1, y >= 1 show x*y #", ">= x + y - 1", "> x + y - 1"),
        ("given 0 <= x <= 1 show x*(1 - x) <= #", "1/4", "0.24"),
        ("given x > 0 show x + 1/x #", ">= 2", "> 2"),
        ("given x # show 1/x^2 > 0", "> 0", ">= 0"),
        ("given x >= 0 show sqrt(x) <= (x + #)/2", "1", "0.9"),
        ("given # > 0 show #^2 >= #", "n", "x"),
        ("given 0 <= x <= 1, 0 <= y <= 1 show x*y*(1 - x*y) < #", "0.26", "0.25"),
    ] {
        let Evidence { claim, proofs, .. } = evidence(&parse(&statement.replace('#', right))).unwrap();
        assert!(claim.verdict == Verdict::Proved && check(&claim, &proofs, &|_| None).is_ok(), "{statement}");
        let mut false_claim = parse(&statement.replace('#', wrong));
        assert!(
            (0..500).any(|_| holds_at(&false_claim, &random_point(&mut random)) != Ok(true)),
            "{statement}"
        );
        false_claim.point = claim.point;
        let text = certificate::write(
            &Header { format: certificate::FORMAT, id: "c".into(), fingerprint: String::new() },
            &proofs,
        );
        for proofs in (0..1500).filter_map(|_| mutated(text.split_once('\n').unwrap().1, &mut random)) {
            assert!(check(&false_claim, &proofs, &|_| None).is_err(), "{statement}: {proofs:?}");
            checked += 1;
        }
    }
    assert!(checked > 4000, "{checked}");
}
