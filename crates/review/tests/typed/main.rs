//! Typed input: tables of spellings, random statements in many styles, and random damage to both.

mod styles;

use oneprice_kernel::Claim;
use oneprice_review::open_typed;
use oneprice_verifier::{Limits, Paper, record::statement, with_deep_stacks};
use rand::{Rng, SeedableRng, seq::IndexedRandom};

/// A row is a claim, each of its hypotheses after `;;`, and then `@`. After that stands the statement that is
/// meant, or `!` and a part of the refusal.
const TABLES: [&str; 3] =
    [include_str!("terms.txt"), include_str!("statements.txt"), include_str!("refused.txt")];

fn rows() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = TABLES
        .iter()
        .flat_map(|table| table.lines())
        .filter(|line| !line.is_empty() && !line.starts_with("# "));
    lines.map(|line| line.rsplit_once(" @ ").unwrap_or_else(|| panic!("no `@` in {line}")))
}

fn read(typed: &str) -> Result<Claim, String> {
    let mut texts: Vec<_> = typed.split(" ;; ").map(String::from).collect();
    let opened = open_typed(Paper::default(), &texts.remove(0), &texts, &Limits::default());
    opened.map(|(paper, _)| paper.claims[0].clone()).map_err(|error| error.to_string())
}

/// The row `typed @ meant`, if it is not so.
fn mistake(typed: &str, meant: &str) -> Option<String> {
    let found = read(typed).map(|claim| statement(&claim));
    let is_right = match (&found, meant.strip_prefix("! ")) {
        (Err(error), Some(part)) => error.lines().next().is_some_and(|message| message.contains(part)),
        // Most rows leave out the variables, if they are all real.
        (Ok(found), None) => {
            let (head, rest) = found.split_once("  ").unwrap_or_default();
            let are_real =
                head.starts_with("for ") && !["int ", "seq ", "fn "].iter().any(|sort| head.contains(sort));
            let short = if are_real { rest } else { found };
            found == meant || short.strip_prefix("show ").unwrap_or(short) == meant
        }
        _ => false,
    };
    let found = found.unwrap_or_else(|error| format!("! {}", error.lines().next().unwrap_or_default()));
    (!is_right).then(|| format!("{typed}\n    meant {meant}\n    found {found}\n"))
}

#[test]
fn each_spelling_is_read_as_meant_or_refused() {
    let mistakes: String = rows().filter_map(|(typed, meant)| mistake(typed, meant)).collect();
    assert!(mistakes.is_empty(), "{mistakes}");
}

#[test]
fn the_examples_in_the_manual_hold() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/typed-input.md")).unwrap();
    let (mut checked, mut mistakes, mut heading) = (0, String::new(), "");
    for line in manual.lines() {
        let cells: Vec<_> =
            line.split(" | ").map(|cell| cell.trim_matches(['|', ' ']).replace("\\|", "|")).collect();
        let code = |cell: &str| Vec::from_iter(cell.split('`').skip(1).step_by(2).map(String::from));
        // A term is tried as one side of a comparison.
        let claim =
            |text: &str| read(text).or_else(|_| read(&format!("{text} > 0"))).map(|claim| statement(&claim));
        if !line.starts_with("| `") {
            heading = if line.starts_with("|-") { heading } else { line };
        } else if heading.starts_with("| typed | read as") {
            for typed in code(&cells[0]) {
                let (found, meant) = (claim(&typed), claim(&code(&cells[1])[0]));
                mistakes.extend(
                    (found.is_err() || found != meant)
                        .then(|| format!("{typed}: {found:?}, not {meant:?}\n")),
                );
                checked += 1;
            }
        } else if heading.starts_with("| refused | write") {
            mistakes.extend(
                code(&cells[0])
                    .iter()
                    .filter(|typed| claim(typed).is_ok())
                    .map(|typed| format!("{typed} is read\n")),
            );
            mistakes.extend(code(&cells[1]).iter().filter_map(|typed| claim(typed).err()));
            checked += 1;
        }
    }
    assert!(mistakes.is_empty() && checked > 50, "{checked} checked: {mistakes}");
}

#[test]
fn a_convention_that_may_surprise_is_noted() {
    let notes = |typed: &str| {
        let source = oneprice_verifier::Source::new("the term", typed);
        oneprice_review::objective(&Paper::default(), &source, &[]).unwrap().readings.join("\n")
    };
    for (typed, note, twin) in [
        ("x2 - 2x + 1", "write x^2", "x2 - 2*x1"),
        ("ρ2 - ρ", "write ρ^2", "ρ_2 - ρ"),
        ("\\sqrt{DK}", "read as D*K", "\\sqrt{DK} + D + K"),
        ("sup(x in 1..5: x)", "x runs over the reals", "sup(int x in 1..5: x)"),
        ("\\sup_{n \\ge 0} 1/n!", "n runs over the integers", "\\sup_{n \\in \\mathbb{Z}} -n^2"),
        ("limit(x -> 1/x)", "x runs over the integers", "limit(n -> 1/n)"),
        ("\\sum_{n \\in \\mathbb{N}} 2^{-n}", "0, 1, 2", "\\sum_{n \\in \\mathbb{N}_0} 2^{-n}"),
        ("p^H", "write p_H", "p^x"),
        ("2^n + floor(k/2)", "add --given \"k integer\"", "2^x + n^2"),
        ("2[x + 1/2]", "write floor(...)", "2[x + 1]"),
        ("p*-1", "write p^*", "p*(-1)"),
        ("ln(1 + x)^2", "ln((...)^n)", "ln(x)^2"),
        ("\\pi - \\pi_0", "3.14159", "\\pi r^2"),
    ] {
        assert!(notes(typed).contains(note), "{typed}: {}", notes(typed));
        assert_eq!(notes(twin), "", "{twin}");
    }
}

#[test]
fn the_limits_are_kept() {
    let refusal = |typed: String| with_deep_stacks(|| read(&typed)).unwrap().unwrap_err();
    for opener in [
        "(",
        "\\frac{",
        "-",
        "2^",
        "\\ln ",
        "√",
        "|x + ",
        "not ",
        "forall x: ",
        "\\sum_{k=1}^n ",
        "\\text{ ",
        "x > 0 => ",
        "if x > 0 then ",
    ] {
        let message = refusal(format!("{}x > 0{}", opener.repeat(3000), "}".repeat(3000)));
        assert!(message.contains("on nesting"), "{opener}: {message}");
    }
    assert!(
        refusal(format!("{}x > 0{}", "(".repeat(40), " iff x > 1)".repeat(40))).contains("on the symbols")
    );
    let terms =
        |count: usize, stem: &str| Vec::from_iter((1..=count).map(|k| format!("{stem}{k}"))).join(", ");
    assert_eq!(mistake(&format!("max({0}, x) > min({0}, -7)", terms(500, "")), "max(x, 500) > -7"), None);
    assert!(refusal(format!("max({}) > 0", terms(65, "x"))).contains("on the terms of a max"));
    assert!(refusal("x+".repeat(600_000)).contains("on the bytes"));
    let names =
        |count: usize| Vec::from_iter((0..count).map(|place| format!("x_{place}"))).join(" + ") + " > 0";
    assert!(read(&names(100)).is_ok() && refusal(names(101)).contains("on variables"));
}

#[test]
fn damaged_input_never_panics() {
    let rows: Vec<Vec<char>> = rows().map(|(typed, _)| typed.chars().collect()).collect();
    let (mut random, mut accepted) = (rand_chacha::ChaCha8Rng::seed_from_u64(16), 0);
    let rounds = std::env::var("ONEPRICE_FUZZ_ROUNDS").map_or(4000, |rounds| rounds.parse().unwrap());
    for _ in 0..rounds {
        let mut text = rows.choose(&mut random).unwrap().clone();
        for _ in 0..random.random_range(1..=2) {
            let other = rows.choose(&mut random).unwrap();
            let [start, from] = [text.len(), other.len()].map(|length| random.random_range(0..=length));
            let end = text.len().min(start + random.random_range(0..3));
            text.splice(start..end, other[from..].iter().take(random.random_range(0..6)).copied());
        }
        let text = String::from_iter(text);
        accepted += u32::from(
            std::panic::catch_unwind(|| read(&text)).unwrap_or_else(|_| panic!("on {text}")).is_ok(),
        );
    }
    assert!(accepted > rounds / 20, "{accepted}");
}
