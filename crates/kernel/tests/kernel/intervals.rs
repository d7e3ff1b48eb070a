//! Enclosures against independent values: exact fractions, the standard library's floats, and published digits.

use crate::oracle::*;
use crate::parse;
use oneprice_kernel::{Expr, Fault, Op, differentiate, enclose};
use rand::{Rng, seq::IndexedRandom};

fn ends(text: &str, bits: u32) -> Result<[Number; 2], Fault> {
    Ok(enclose(&parse(text), bits, 200_000_000)?.map(|(above, below)| number(&above) / number(&below)))
}

fn unit(bits: u32) -> Number {
    ratio(1, 2).pow(bits as i32)
}

fn closed_term(random: &mut Random, shapes: &[&str], depth: u32) -> String {
    match depth {
        0 => format!("{}/{}", random.random_range(-9..=9), [1, 1, 2, 3, 7].choose(random).unwrap()),
        _ => shaped(random, shapes, &|random| closed_term(random, shapes, depth - 1)),
    }
}

#[test]
fn arithmetic_holds_the_exact_value_however_coarse() {
    let shapes = [
        "# + # - #",
        "#*#",
        "#*#*0.3",
        "#/#",
        "-#",
        "#^2",
        "#^3",
        "#^0",
        "sqrt(#^2)",
        "square(#)",
        "power(#, 3)",
        "harmonic(#, 2)",
        "sum(k in -1..2: #*k)",
        "product(k in 2..3: # + k)",
        "sum(k in 3..1: #)",
        "max(#, #)",
    ];
    let (mut random, mut compared) = (seeded(11), 0);
    for round in 0..3000 {
        let (text, bits) = (closed_term(&mut random, &shapes, 1 + round % 2), random.random_range(1..=9));
        match (ends(&text, bits), value(&parse(&text), &vec![])) {
            (Ok([low, high]), Ok(exact)) => {
                compared += u32::from(low <= exact && exact <= high || panic!("{text} at {bits}"))
            }
            (enclosed, exact) => assert!(enclosed.is_err() || exact != Err(NoValue::Undefined), "{text}"),
        }
        if let Ok(exact) = value(&parse(&text), &vec![])
            && let Ok([low, high]) = ends(&text, 120)
        {
            assert!(low <= exact && exact <= high && high - low < unit(40), "{text}");
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn one_operation_is_rounded_no_further_than_it_must_be() {
    for (text, low, high) in [
        ("1/3", 1, 2),
        ("-1/3", -2, -1),
        ("1/-3", -2, -1),
        ("0.75*0.75", 2, 3),
        ("-0.75*0.75", -3, -2),
        ("-1/2", -2, -2),
        ("sqrt(2)", 5, 6),
        ("sqrt(2.25)", 6, 6),
        ("sqrt(0)", 0, 0),
        ("(1/3 - 1/3)^2", 0, 1),
        ("(-7/3)^2", 20, 25),
        ("(7/3)/(1/3)", 18, 40),
        ("(-7/3)/(1/3)", -40, -18),
        ("exp(0)", 4, 4),
        ("(-2)^(1 + 2)", -32, -32),
        ("0^(1 - 1)", 4, 4),
        ("table(1 + 1: 5, 6, -7)", -28, -28),
        ("3!", 24, 24),
        ("binom(5, 2)", 40, 40),
    ] {
        assert_eq!(ends(text, 2), Ok([ratio(low, 4), ratio(high, 4)]), "{text}");
    }
}

/// From OEIS A001113, A002162, A000796, A002392, A068985 and A007507.
const DIGITS: [(&str, &str); 7] = [
    ("e", "2.71828182845904523536028747135266249775724709369995"),
    ("ln(2)", "0.69314718055994530941723212145817656807550013436025"),
    ("pi", "3.14159265358979323846264338327950288419716939937510"),
    ("ln(10)", "2.30258509299404568401799145468436420760110148862877"),
    ("-ln(0.001)/3", "2.30258509299404568401799145468436420760110148862877"),
    ("exp(-1)", "0.36787944117144232159552377016146086744581113103176"),
    ("2^sqrt(2)", "2.66514414269022518865029724987313984827421131371465"),
];

#[test]
fn known_constants_are_enclosed_narrowly_at_every_precision() {
    for (text, digits) in DIGITS {
        let truncated = value(&parse(digits), &vec![]).unwrap();
        for bits in 1..150 {
            let Ok([low, high]) = ends(text, bits).inspect_err(|_| assert!(bits < 24, "{text} at {bits}"))
            else {
                continue;
            };
            assert!(low <= truncated && truncated <= high, "{text} at {bits}");
            assert!(bits < 24 || high - low < unit(bits - bits.isqrt() - 13), "{text} at {bits}");
        }
    }
    let [low, high] = ends("ln(1e300) - 300*ln(10) + ln(1e-30) + 30*ln(10) + exp(-1e9)", 300).unwrap();
    assert!(low <= ratio(0, 1) && high - low < unit(150));
}

fn float(term: &Expr, x: f64) -> f64 {
    let Some((op, parts)) = term.operation() else {
        return if term.find_variable(&|_| true).is_some() {
            x
        } else {
            crate::print::text(term).parse().unwrap()
        };
    };
    let values: Vec<_> = parts.iter().map(|part| float(part, x)).collect();
    match op {
        Op::Add => values.iter().sum(),
        Op::Mul => values.iter().product(),
        Op::Neg => -values[0],
        Op::Div => values[0] / values[1],
        Op::Power(exponent) => values[0].powi(*exponent as i32),
        Op::Sqrt => values[0].sqrt(),
        Op::Exp => values[0].exp(),
        Op::Ln => values[0].ln(),
        Op::Raise => values[0].powf(values[1]),
        _ => std::f64::consts::PI,
    }
}

const FUNCTIONS: [&str; 7] = ["exp(#/3)", "ln(#)", "ln(#^2 + 1)", "#^(#/3)", "# + pi", "#*#", "sqrt(#)"];

#[test]
fn functions_agree_with_floating_point() {
    let (mut random, mut compared) = (seeded(12), 0);
    for round in 0..1500 {
        let (text, bits) = (closed_term(&mut random, &FUNCTIONS, 1 + round % 2), random.random_range(3..=30));
        let near = float(&parse(&text), 0.0);
        let Ok([low, high]) = ends(&text, bits) else { continue };
        assert!(!near.is_nan(), "{text}");
        let (Some(near), Some(slack)) =
            (Number::from_float(near), Number::from_float(1e-12 * (1.0 + near.abs())))
        else {
            continue;
        };
        assert!(low <= &near + &slack && near - slack <= high, "{text} at {bits}");
        compared += 1;
    }
    assert!(compared > 800, "{compared}");
}

#[test]
fn derivatives_agree_with_difference_quotients() {
    let (mut random, mut compared, x) = (seeded(13), 0, crate::variable("x", oneprice_kernel::Sort::Real));
    for _ in 0..600 {
        let inner = |random: &mut Random| {
            shaped(random, &FUNCTIONS, &|random| {
                ["x", "x^2", "2 - x", "1.5"].choose(random).unwrap().to_string()
            })
        };
        let (term, at, mut conditions) =
            (parse(&shaped(&mut random, &FUNCTIONS, &inner)), random.random_range(-1.0..3.0), vec![]);
        let slope = float(&differentiate(&term, &x, &mut conditions).unwrap(), at);
        let quotient = (float(&term, at + 1e-6) - float(&term, at - 1e-6)) / 2e-6;
        if quotient.is_finite()
            && conditions.iter().all(|condition| float(&crate::print::children(condition)[0], at) > 0.01)
        {
            assert!((slope - quotient).abs() < 1e-4 * (1.0 + slope.abs()), "{}", crate::print::text(&term));
            compared += 1;
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn what_may_be_undefined_has_no_enclosure() {
    let undefined = "1/0; 1/(1/3 - 1/3); sqrt(-1); sqrt(1/3 - 1/3); ln(0); ln(-1); (-1)^0.5; 0^(0 - 1); table(2: 1, 1); table(-1: 1, 1); exp(1e6)";
    for text in undefined.split("; ") {
        assert!(matches!(ends(text, 20), Err(Fault::Unconfirmed(_) | Fault::TooLarge(..))), "{text}");
    }
    assert_eq!(ends("(-1)^(999 + 1)", 20), Ok([ratio(1, 1), ratio(1, 1)]));
}

fn least_work(text: &str, bits: u32) -> u64 {
    let (term, mut too_little, mut enough) = (parse(text), 0, 1 << 24);
    while enough - too_little > 1 {
        let work = u64::midpoint(too_little, enough);
        *if enclose(&term, bits, work).is_ok() { &mut enough } else { &mut too_little } = work;
    }
    enough
}

#[test]
fn work_grows_with_the_lengths_of_the_numbers() {
    let extra = |text: &str, bits| least_work(text, bits) - least_work(text, 64);
    // A node costs 8 + bits/256, and a product (6 + a/192)(6 + b/192) for factors of a and b bits.
    assert_eq!(extra("3", 2560), 10);
    assert_eq!(extra("3*1e100", 2560), 3 * 10 + (6 + 13) * (6 + 15) - 6 * (6 + 2));
}

/// A saved certificate names its bits, so it would stop checking if an enclosure grew wider or dearer.
#[test]
fn enclosures_stay_as_narrow_and_as_cheap_as_saved_certificates_expect() {
    for (text, bits, width, work) in [
        ("exp(1)", 64, 5485, 1028),
        ("exp(-7/3)", 200, 38_103, 2468),
        ("ln(1)", 64, 0, 1712),
        ("ln(1.5)", 64, 770, 2576),
        ("ln(1e9)", 9, 6937, 1820),
        ("ln(1e-9)", 200, 1_003_155_039, 8480),
        ("pi", 64, 25, 384),
    ] {
        let [low, high] = ends(text, bits).unwrap();
        assert_eq!(((high - low) / unit(bits), least_work(text, bits)), (ratio(width, 1), work), "{text}");
    }
}
