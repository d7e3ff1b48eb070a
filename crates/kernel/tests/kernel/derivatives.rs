//! Derivatives of derivatives and of sums, against nested dual numbers in another library's fractions.

use crate::oracle::{Number, Random, number, ratio, seeded, shaped};
use crate::{conditions, print, refusal, term, unfolded};
use oneprice_kernel::{Axiom, Expr, Node, Op, Relation, Variable, side_conditions};
use rand::{Rng, seq::IndexedRandom};

/// A polynomial in infinitesimals whose squares are zero. The bits of a place say which ones it multiplies.
type Dual = Vec<Number>;

fn constant(value: Number, size: usize) -> Dual {
    [vec![value], vec![ratio(0, 1); size - 1]].concat()
}

fn plus(a: Dual, b: Dual) -> Dual {
    a.into_iter().zip(b).map(|(a, b)| a + b).collect()
}

fn times(a: &Dual, b: &Dual) -> Dual {
    let at = |place: usize| {
        (0..=place).filter(|own| own & place == *own).map(|own| &a[own] * &b[place ^ own]).sum()
    };
    (0..a.len()).map(at).collect()
}

fn power(a: &Dual, exponent: i64) -> Option<Dual> {
    let mut base = a.clone();
    if exponent < 0 {
        (a[0] != ratio(0, 1)).then_some(())?;
        base = constant(a[0].recip(), a.len());
        for place in 1..a.len() {
            base[place] = -&times(a, &base)[place] / &a[0];
        }
    }
    Some((0..exponent.abs()).fold(constant(ratio(1, 1), a.len()), |all, _| times(&all, &base)))
}

fn inside(lambda: &Expr, at: Dual, point: &[(Variable, Dual)]) -> (Expr, Vec<(Variable, Dual)>) {
    let variable =
        Variable { name: format!("bound{}", point.len()).into(), sort: lambda.binder().unwrap().sort };
    (lambda.at(&Expr::variable(&variable)).unwrap(), [point, &[(variable, at)]].concat())
}

fn whole(term: &Expr, point: &[(Variable, Dual)]) -> Option<i64> {
    value(term, point)?[0].to_integer().try_into().ok()
}

fn value(term: &Expr, point: &[(Variable, Dual)]) -> Option<Dual> {
    let size = point[0].1.len();
    let (op, parts) = match term.meaning() {
        Node::Number(digits, scale) => {
            return Some(constant(number(digits) / ratio(10, 1).pow(*scale as i32), size));
        }
        Node::Free(variable) => return Some(point.iter().find(|own| own.0 == *variable)?.1.clone()),
        Node::Op(op, parts) => (op, parts),
        node => panic!("{node:?} is no term"),
    };
    let (part, zero) = (|place: usize| value(&parts[place], point), constant(ratio(0, 1), size));
    match op {
        Op::Add => (0..parts.len()).try_fold(zero, |all, place| Some(plus(all, part(place)?))),
        Op::Mul => (1..parts.len()).try_fold(part(0)?, |all, place| Some(times(&all, &part(place)?))),
        Op::Neg => Some(part(0)?.into_iter().map(|own| -own).collect()),
        Op::Div => Some(times(&part(0)?, &power(&part(1)?, -1)?)),
        Op::Power(exponent) => power(&part(0)?, (*exponent).into()),
        Op::Raise => power(&part(0)?, whole(&parts[1], point)?),
        Op::Sum => (whole(&parts[0], point)?..=whole(&parts[1], point)?).try_fold(zero, |all, k| {
            let (body, point) = inside(&parts[2], constant(ratio(k, 1), size), point);
            Some(plus(all, value(&body, &point)?))
        }),
        Op::Derivative => {
            let wider = Vec::from_iter(
                point.iter().map(|(name, own)| (name.clone(), [own.clone(), zero.clone()].concat())),
            );
            let (body, point) = inside(&parts[0], [part(1)?, constant(ratio(1, 1), size)].concat(), &wider);
            Some(value(&body, &point)?.split_off(size))
        }
        _ => panic!("{op:?} is not used here"),
    }
}

/// Read from left to right. The ranges here are within -3 to 3.
fn holds(formula: &Expr, point: &[(Variable, Dual)]) -> bool {
    let (op, parts) = formula.operation().unwrap();
    match op {
        Op::And => parts.iter().all(|part| holds(part, point)),
        Op::Or => parts.iter().any(|part| holds(part, point)),
        Op::Implies => !holds(&parts[0], point) || holds(&parts[1], point),
        Op::Forall => (-3..=3)
            .map(|k| inside(&parts[0], vec![ratio(k, 1)], point))
            .all(|(body, point)| holds(&body, &point)),
        _ => value(&parts[0], point).zip(value(&parts[1], point)).is_some_and(|(a, b)| match op {
            Op::Compare(Relation::Unequal) => a != b,
            Op::Compare(Relation::Greater) => a > b,
            Op::Compare(Relation::AtLeast) => a >= b,
            Op::Compare(Relation::AtMost) => a <= b,
            _ => panic!("{op:?} is not used here"),
        }),
    }
}

fn random_term(random: &mut Random, depth: u32) -> String {
    let shapes = [
        "# + #",
        "#*#",
        "#/#",
        "#^3",
        "sum(k in 1..n: #*k + t^k)",
        "sum(k in -1..1: #^k)",
        "derivative(t -> #, #)",
        "derivative(x -> #*x, t)",
    ];
    match depth {
        0 => ["t", "t", "x", "2", "t - y"].choose(random).unwrap().to_string(),
        _ => shaped(random, &shapes, &|random| random_term(random, depth - 1)),
    }
}

#[test]
fn a_derivative_unfolds_to_its_true_value_wherever_it_is_defined() {
    let (mut random, mut compared) = (seeded(20), 0);
    for _ in 0..150 {
        let text = format!("derivative(t -> {}, x)", random_term(&mut random, 2));
        let derivative = term("", &text);
        let point =
            crate::oracle::scope().into_iter().map(|own| (own, vec![ratio(random.random_range(-1..=3), 1)]));
        let point = Vec::from_iter(point);
        if side_conditions(&derivative).unwrap().iter().all(|condition| holds(condition, &point)) {
            let unfolded = Axiom::Unfold.formula(std::slice::from_ref(&derivative)).unwrap();
            let truth = value(&derivative, &point).unwrap_or_else(|| panic!("{text} is undefined"));
            // 0*0^-1 is 0 to the kernel, and has no value here.
            if let Some(slope) = value(&print::children(&print::children(&unfolded)[1])[1], &point) {
                assert_eq!(slope, truth, "{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 60, "{compared}");
}

#[test]
fn states_the_conditions() {
    assert_eq!(
        unfolded(&term("", "derivative(t -> sum(k in 0..n: t^k), x)")),
        "(forall int k in 0..n: x != 0 or k >= 0) implies \
         derivative(t -> sum(k in 0..n: t^k), x) = sum(k in 0..n: (k*x^(k - 1))*1)"
    );
    for (text, needed) in [
        ("derivative(t -> t^n, x)", "x != 0 or n >= 0; x > 0"),
        ("derivative(t -> sum(k in 1..2: t^y), x)", "x > 0 or x = 0 and y > 0; forall int k in 1..2: x > 0"),
        ("derivative(u -> derivative(v -> ln(v), u), x)", "x > 0; x != 0"),
        // The slope in v is 1, and has no trace of the root.
        ("derivative(u -> derivative(v -> v + sqrt(u), 1), x)", "x >= 0; x > 0"),
        ("derivative(u -> derivative(v -> v, sqrt(u)), x)", "x >= 0; x > 0"),
    ] {
        assert_eq!(conditions(&term("", text)), needed, "{text}");
    }
}

#[test]
fn rejects_a_wrong_second_derivative_and_one_that_does_not_exist() {
    let second = |function: &str, value: i32, premise: &str| {
        let derivative = format!("derivative(u -> derivative(v -> {function}, u), 0)");
        let steps =
            format!("$1: unfold {derivative}; $2: detach $1 {{ {premise}; }}; $3: deny; absurd $3 - $2;");
        let inner = format!("$0: have {derivative} = {value} {{ {steps} }};");
        refusal(&format!("claim c show 0 = 0 certificate {{ {inner} $4: deny; absurd $4; }} qed"))
    };
    assert_eq!(second("(v + 1)^3", 6, "parts"), "");
    assert_eq!(second("(v + 1)^3", 3, "parts"), "the combination is no contradiction");
    assert_eq!(second("v*abs(v)", 0, "evaluate 8, 0"), "the intervals do not confirm it");
}

#[test]
fn refuses_what_it_cannot_differentiate() {
    let nested = |order| (0..order).fold("t".to_owned(), |inner, _| format!("derivative(t -> {inner}, t)"));
    let outcome = |text: &str| {
        side_conditions(&term("", &format!("derivative(t -> {text}, x)"))).map_err(|fault| fault.to_string())
    };
    assert_eq!(outcome(&nested(7)), Ok(vec![]));
    assert_eq!(outcome(&nested(8)), Err("over the limit of 8 on the order of a derivative".into()));
    assert_eq!(outcome("sum(k in floor(y)..floor(x): t)"), Ok(vec![]));
    for text in [
        "sum(k in 1..floor(t): k)",
        "sum(k in floor(t)..9: k)",
        "sum(k in 1..inf: t^k)",
        "sum(k in 1..2: 2^floor(t))",
    ] {
        assert!(outcome(text).unwrap_err().starts_with("the rule needs a function made of"), "{text}");
    }
}
