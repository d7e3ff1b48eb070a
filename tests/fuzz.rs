//! Seeded fuzzing of the claim and certificate parsers, and of all that runs on what they accept.
//! `ONEPRICE_FUZZ_ROUNDS` sets a longer run.

use crate::in_checkout;
use oneprice_export as export;
use oneprice_report::{
    self as report,
    explain::{Depth, Explanation},
};
use oneprice_verifier::{Audit, Detail, Paper, Source, Sources};
use rand::{Rng, SeedableRng, seq::IndexedRandom};

const PIECES: &[&str] = &[
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ";",
    ",",
    ":",
    "\"",
    "#",
    "\n",
    "-",
    "^",
    "/",
    "..",
    "->",
    "0",
    "1e999",
    "4294967296",
    "$1",
    "$",
    "²",
    "é",
    "\u{feff}",
    "\u{0}",
    "√",
    "≤",
    " qed ",
    " forall ",
    " int ",
    " seq ",
    " fn ",
    " sum",
    " claim ",
    " certificate ",
    " x ",
    " and ",
];

fn mutated(text: &str, random: &mut impl Rng) -> String {
    let mut tokens: Vec<_> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    for _ in 0..random.random_range(1..=3) {
        let (place, other) = (random.random_range(0..tokens.len()), random.random_range(0..tokens.len()));
        match random.random_range(0..9) {
            0 | 1 => tokens[place] = "",
            2 | 3 => tokens[place] = tokens[other],
            4 | 5 => tokens.insert(place, PIECES.choose(random).unwrap()),
            6 | 7 => tokens[place] = PIECES.choose(random).unwrap(),
            _ => tokens.truncate(place + 1),
        }
    }
    tokens.concat()
}

/// Whether the text parses, and whether it then passes.
fn exercise(text: &str) -> (bool, bool) {
    let sources = Sources::from(Source::new("fuzzed.claims", text));
    let paper = match Paper::new(sources) {
        Ok(paper) => paper,
        Err(error) => {
            assert!(error.to_string().starts_with("fuzzed.claims:"), "{error}");
            return (false, false);
        }
    };
    let audit = Audit::run(&paper, &[], Default::default()).unwrap();
    drop((audit.text(Detail::All), audit.records(|_, record| record), export::smtlib(&audit)));
    drop([Depth::Outline, Depth::Full].map(|depth| Explanation::new(&audit, 0, depth).text()));
    if audit.passed() {
        drop((export::coq(&audit), report::page(&audit, Default::default())));
    }
    (true, audit.passed())
}

#[test]
fn mutated_files_never_panic() {
    let whole = std::fs::read_to_string(in_checkout("tests/formats/1/every-rule.claims")).unwrap();
    let (head, claims) = whole.split_at(whole.find("\nclaim ").unwrap());
    let claims: Vec<_> = claims.split("\n\n").collect();
    let rounds = std::env::var("ONEPRICE_FUZZ_ROUNDS").map_or(4000, |rounds| rounds.parse().unwrap());
    let (mut random, mut parsed, mut passed) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0, 0);
    oneprice_verifier::with_deep_stacks(|| {
        for round in 0..rounds {
            let claim = claims.choose(&mut random).unwrap();
            let text = if round % 8 == 0 {
                mutated(head, &mut random) + claim
            } else {
                format!("{head}{}", mutated(claim, &mut random))
            };
            let outcome =
                std::panic::catch_unwind(|| exercise(&text)).unwrap_or_else(|_| panic!("on {text:?}"));
            (parsed, passed) = (parsed + u32::from(outcome.0), passed + u32::from(outcome.1));
        }
    })
    .unwrap();
    assert!(parsed > rounds / 10 && passed > 0 && passed < parsed, "{parsed} parsed, {passed} passed");
}
