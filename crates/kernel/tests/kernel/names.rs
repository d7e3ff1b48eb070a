//! A file's names win over the library's and the built-in ones, which stay within reach.

use crate::{document, print, try_parse};
use oneprice_kernel::{Definitions, Document, Role};

fn conclusion(text: &str) -> String {
    print::text(&document(text).unwrap().claims[0].conclusion)
}

#[test]
fn a_symbol_keeps_its_meaning_where_its_name_is_taken() {
    assert_eq!(conclusion("define abs(x) = 0 claim c show |1| = abs(1)"), "oneprice.abs(1) = abs(1)");
    assert_eq!(conclusion("claim c for abs show |abs| > 0"), "oneprice.abs(abs) > 0");
    assert_eq!(conclusion("claim c for x show |x| > 0"), "abs(x) > 0");
    assert_eq!(conclusion("claim c for exp, pi show e^exp > π*pi"), "oneprice.exp(exp) > oneprice.pi*pi");
    assert_eq!(conclusion("define e = 2 claim c for x show e^x > oneprice.e"), "e^x > oneprice.e");
    let own = document("define exp(x) = x claim c show exp(1) = 1, exp(1) = oneprice.exp(1)").unwrap();
    let sides = |place: usize| print::children(&print::children(&own.claims[0].conclusion)[place]).to_vec();
    assert!(sides(0)[0] == sides(0)[1] && sides(1)[0] != sides(1)[1]);
}

#[test]
fn a_definition_is_replaced_only_where_it_stays_within_reach() {
    let mut definitions = Definitions::new();
    Document::parse("format 2 define f = 1", &mut definitions).unwrap();
    let again = |definitions: &mut Definitions| {
        Document::parse("format 2 define f = oneprice.f + 1", definitions)
            .map(drop)
            .map_err(|error| error.message)
    };
    assert_eq!(again(&mut definitions), Err("unknown name `oneprice.f`".into()));
    definitions.insert("oneprice.f".into(), definitions["f"].clone());
    assert_eq!(again(&mut definitions), Ok(()));
    assert_eq!(again(&mut definitions), Err("`f` is already defined".into()));
}

#[test]
fn reads_what_is_said_in_words() {
    let text = r#"format 2 paper "P" by "B" note "N" section "S"
        claim c role lemma constant 1/2 title "T" formula "F" says "W" note "n" show 1 > 1/2 section "Z" claim d show 1 > 0"#;
    let Document { heading: Some(heading), claims, .. } =
        Document::parse(text, &mut Definitions::new()).unwrap()
    else {
        panic!()
    };
    let prose = &claims[0].prose;
    let words = [
        &heading.title,
        &heading.by,
        &heading.note,
        &prose.section,
        &prose.title,
        &prose.formula,
        &prose.says,
        &claims[0].note,
        &claims[1].prose.section,
    ];
    assert_eq!(words.map(String::as_str).concat(), "PBNSTFWnZ");
    assert_eq!(
        (prose.role, claims[1].prose.role, prose.constant.as_ref().map(print::text)),
        (Role::Lemma, Role::Helper, Some("1/2".into()))
    );
    for (claim, cause) in [
        ("role main", "expected `theorem`, `lemma`, `step` or `helper`"),
        ("title T", "expected text in double quotes"),
        ("role step role step", "expected `show`"),
    ] {
        assert!(document(&format!("claim c {claim} show 1 > 0")).unwrap_err().message.starts_with(cause));
    }
}

#[test]
fn a_word_of_the_format_is_a_name_where_a_file_makes_it_one() {
    for word in ["title", "role", "says", "formula", "section"] {
        assert_eq!(conclusion(&format!("claim c for {word} show 2 {word} > 0")), format!("2*{word} > 0"));
        assert_eq!(
            conclusion(&format!("define {word} = 1 claim c show 2 {word} > 0")),
            format!("2*{word} > 0")
        );
    }
}

#[test]
fn an_error_tells_which_name_is_unknown() {
    let unknown = |text| try_parse(text).unwrap_err().unknown_name().map(str::to_owned);
    assert_eq!(unknown("x + width").as_deref(), Some("width"));
    assert_eq!(unknown("x +"), None);
}

#[test]
fn the_abbreviations_of_a_file_are_limited_in_all() {
    // `d{k}` stands for 6*2^k - 2 symbols. With these uses the file has 4,000,000.
    let doublings = String::from_iter((1..=17).map(|k| format!("define d{k} = d{0} + d{0}\n", k - 1)));
    let uses = [17, 17, 17, 13, 11, 10, 5, 4, 3, 1, 0, 0].iter().enumerate();
    let claims = String::from_iter(uses.map(|(place, k)| format!("claim c{place} show d{k} > 0\n")));
    let full = format!("define d0 = 1 + 1\n{doublings}{claims}");
    assert_eq!(document(&full).unwrap().claims.len(), 12);
    assert_eq!(
        document(&format!("{full}claim last show d0 > 0")).unwrap_err().message,
        "over the limit of 4000000 on the symbols of a file with its definitions written out"
    );
}
