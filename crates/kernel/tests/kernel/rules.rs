//! Each rule accepts a proof that uses it well, and rejects each misuse for its own reason.

use crate::{check_text, document, parse, print, variable};
use oneprice_kernel::{Fault, Obligation, Rule, Sort, Step, check};

/// `$1` and `$2` are `x > 0` and `y >= x`.
const ORDERED: &str = "fix x; fix y; $0: suppose; $1: part $0 0; $2: part $0 1;";
const PLAIN: &str = "{ $d: deny; absurd $d; }";

fn outcome(statement: &str, proof: &str) -> Result<(), Fault> {
    let text = format!("claim c show {statement} certificate {{ {} }} qed", proof.replace("PLAIN", PLAIN));
    check_text(&text).map(drop).map_err(|rejection| rejection.fault)
}

fn ordered(goal: &str, proof: &str) -> Result<(), Fault> {
    outcome(&format!("forall x, y: x > 0 and y >= x implies {goal}"), &format!("{ORDERED} {proof}"))
}

#[track_caller]
fn rejects(outcome: Result<(), Fault>, reason: &str) {
    assert_eq!(outcome.map_err(|fault| fault.to_string()), Err(reason.into()));
}

#[test]
fn accepts_each_rule() {
    for (goal, proof) in [
        ("x > 0", "exact $1;"),
        ("y > 0", "$3: deny; absurd $1 + $2 + $3;"),
        ("x*y >= x^2", "$3: deny; $4: combine $1*$2; absurd $4 + $3;"),
        ("(x - 3)^2 >= 0", "$3: deny; absurd 0.5*$3 + 1/2*(x - 3)^2;"),
        ("x != 0", "$3: deny; absurd $1 - $3;"),
        ("x*(y - y) = 0", "$3: deny; absurd $3;"),
        ("x > 0 and y >= x", "parts { exact $1; } { exact $2; };"),
        ("x < 0 or x > 0", "choose 1; exact $1;"),
        ("exists t: t > 0", "take x; exact $1;"),
        (
            "x > 1 or x <= 1",
            "$3: either x > 1; $4: cases $3 { choose 0; exact $4; } { choose 1; exact $4; };",
        ),
        ("x > 0", "$3: have exists t: t > 0 { take x; exact $1; }; $4: obtain t from $3; exact $1;"),
        (
            "y^2 >= 0",
            "$3: have forall t: t^2 >= 0 { fix t; $d: deny; absurd $d + t^2; }; $4: instance $3 with y; exact $4;",
        ),
    ] {
        assert_eq!(ordered(goal, proof), Ok(()), "{goal}");
    }
    let whole = "fix int n; $1: suppose; $2: whole n; $3: detach $2 { exact $1; }; exact $3;";
    assert_eq!(outcome("forall int n: 0 < n implies 1 <= n", whole), Ok(()));
}

#[test]
fn rejects_multipliers_and_denominators_of_no_sure_sign() {
    for (combination, culprit) in [
        ("$3 + -1*$1 + $2", "-1*$1"),
        ("$3 + $2 + 1/-1*$1", "1/(-1)*$1"),
        ("$3 + $2 + 1/0*$1", "1/0*$1"),
        ("$3 + $2 + x*$1", "x*$1"),
        ("$3 + $2 + (x - 1)^3", "(x - 1)^3"),
        ("$3 + $2 + 0*$1", "0*$1"),
        ("$3 - $2", "-$2"),
        ("y*$2", "y*$2"),
    ] {
        match ordered("y > 1", &format!("$3: deny; absurd {combination};")) {
            Err(Fault::NegativeMultiplier(term)) => assert_eq!(print::text(&term), culprit),
            other => panic!("{combination}: {other:?}"),
        }
    }
    rejects(ordered("y > 1", "$3: deny; absurd $3/$1;"), "`$3` is not in scope");
}

#[test]
fn shows_what_a_combination_leaves_over() {
    for (goal, combination, rest) in
        [("y > 1", "$1 + $2 + $3", "1"), ("y > 0", "$1 + $3", "x - y"), ("y > x", "$2 + $3", "0")]
    {
        assert_eq!(
            ordered(goal, &format!("$3: deny; absurd {combination};")),
            Err(Fault::LeftOver(parse(rest)))
        );
    }
}

#[test]
fn rejects_cases_and_parts_that_leave_a_gap() {
    let split = "$3: either x > 1; $4: cases $3";
    assert_eq!(
        ordered("x > 1", &format!("{split} {{ exact $4; }};")),
        Err(Fault::MissingCase { needed: 2, given: 1 })
    );
    assert_eq!(
        ordered("x > 1", &format!("{split} {{ exact $4; }} {{ exact $4; }};")),
        Err(Fault::NotTheGoal(parse("x > 1")))
    );
    assert_eq!(
        ordered("x > 0 and x > 1", "parts { exact $1; };"),
        Err(Fault::MissingCase { needed: 2, given: 1 })
    );
    assert_eq!(
        ordered("x > 0 and x > 1", "parts { exact $1; } { exact $1; };"),
        Err(Fault::NotTheGoal(parse("x > 1")))
    );
    rejects(
        ordered("x > 1", "$3: have x > 1 or x < 1 { choose 0; exact $1; }; exact $1;"),
        "the fact is not the goal",
    );
}

#[test]
fn rejects_a_step_on_the_wrong_shape() {
    for (goal, proof, needs) in [
        ("exists t: t > 0", "fix t; exact $1;", "a goal with `forall`"),
        ("forall t: t > 0", "take x; exact $1;", "a goal with `exists`"),
        ("x > 0 and x < 0", "choose 0; exact $1;", "a goal with `or`"),
        ("x > 0 or x < 0", "choose 2; exact $1;", "a part that exists"),
        ("x > 1", "$3: suppose; exact $3;", "a goal with `implies`"),
        ("x > 1 or x > 2", "$3: deny; exact $3;", "a comparison"),
        ("x > 1", "$3: deny; exact $3;", "a goal"),
        ("x > 1", "$3: deny; $4: deny; absurd $3 + $4;", "a goal"),
        ("x > 1", "parts;", "a goal with `and`"),
        ("x > 1", "$3: part $0 2; exact $3;", "a part that exists"),
        ("x > 1", "$3: either x > 1; $4: part $3 0; exact $4;", "a fact with `and`"),
        ("x > 1", "$3: cases $0 { exact $3; } { exact $3; };", "a fact with `or`"),
        ("x > 1", "$3: detach $0 { exact $1; }; exact $3;", "a fact with `implies`"),
        ("x > 1", "$3: instance $1 with 1; exact $3;", "a fact with `forall`"),
        ("x > 1", "$3: obtain t from $1; exact $3;", "a fact with `exists`"),
        ("x > 1", "$3: combine $1; exact $3;", "a formula, not a combination"),
        ("x > 1", "absurd $0;", "a comparison"),
    ] {
        assert_eq!(ordered(goal, proof), Err(Fault::WrongShape(needs)), "{proof}");
    }
}

#[test]
fn rejects_a_proof_that_ends_early_or_late() {
    assert_eq!(ordered("x > 1", ""), Err(Fault::Unfinished(Some(parse("x > 1")))));
    assert_eq!(ordered("x > 1", "$3: deny;"), Err(Fault::Unfinished(None)));
    assert_eq!(
        ordered("x > 0", "$3: have x > 1 { }; exact $1;"),
        Err(Fault::Unfinished(Some(parse("x > 1"))))
    );
    assert_eq!(ordered("x > 0", "exact $1; exact $1;"), Err(Fault::StepsAfterEnd));
}

#[test]
fn forgets_what_an_inner_proof_supposed() {
    let inner = "$3: have x > 1 implies x > 1 { $4: suppose; exact $4; }; exact $4;";
    rejects(ordered("x > 1", inner), "there is no fact `$4`");
    let cases = "$3: either x > 1; $5: have x > 0 { $4: cases $3 { exact $1; } { exact $1; }; }; exact $4;";
    rejects(ordered("x > 1", cases), "there is no fact `$4`");
    let twice = "$3: have forall t: x > 0 { fix t; exact $1; }; $4: have forall t: x > 0 { fix t; exact $1; }; exact $1;";
    assert_eq!(ordered("x > 0", twice), Ok(()));
}

#[test]
fn rejects_captured_variables() {
    rejects(
        ordered("forall t: t > 0", "fix x; exact $1;"),
        "`x` is not a fresh name: it would capture a variable",
    );
    let obtain = "$3: have exists t: t > 5 { take 6; $d: deny; absurd $d; }; $4: obtain x from $3; exact $4;";
    rejects(ordered("x > 5", obtain), "`x` is not a fresh name: it would capture a variable");
    // At y, the inner y must stay another variable.
    let larger = "$3: have forall t: exists y: y > t { fix t; take t + 1; $d: deny; absurd $d; }; $4: instance $3 with y; exact $4;";
    rejects(ordered("exists y: y > y", larger), "the fact is not the goal");
    assert_eq!(ordered("exists u: u > y", larger), Ok(()));
}

#[test]
fn rejects_variables_from_outside_the_proof() {
    let claim = &document("claim c show exists t: t = t").unwrap().claims[0];
    let stand_in = Rule::Fix(variable("%1", Sort::Real));
    for rule in [
        Rule::Witness(parse("x")),
        Rule::Have(parse("x = x"), vec![]),
        Rule::Absurd(parse("x^2 + 1")),
        Rule::Axiom(oneprice_kernel::Axiom::Either, vec![parse("x > 0")]),
    ] {
        let proof = vec![Step { line: 7, label: "$1".into(), rule }];
        let rejection = check(claim, &[proof], &|_| None).unwrap_err();
        assert_eq!((rejection.line, rejection.fault), (7, Fault::OutOfScope("x".into())));
    }
    let fragment = print::children(&parse("[t: t + 1]"))[0].clone();
    let proof = vec![Step { line: 1, label: "".into(), rule: Rule::Witness(fragment) }];
    assert_eq!(check(claim, &[proof], &|_| None).unwrap_err().fault, Fault::WrongShape("a whole expression"));
    let claim = &document("claim c show forall t: t = t").unwrap().claims[0];
    let proof = vec![Step { line: 1, label: "".into(), rule: stand_in }];
    assert_eq!(check(claim, &[proof], &|_| None).unwrap_err().fault, Fault::NotFresh("%1".into()));
}

#[test]
fn rejects_an_integer_fact_used_of_a_real() {
    let real = "expected an integer, found a real number";
    rejects(ordered("x >= 1", "$3: whole x; exact $3;"), real);
    rejects(ordered("exists int k: k > 0", "take x; exact $1;"), real);
    rejects(
        ordered(
            "x = x",
            "$3: have forall int k: k = k { fix int k; $d: deny; absurd $d; }; $4: instance $3 with x; exact $4;",
        ),
        real,
    );
    rejects(ordered("forall t: t > 0", "fix int t; exact $1;"), "expected a real number, found an integer");
    rejects(
        ordered(
            "x > 0",
            "$3: have exists t: t > 0 { take x; exact $1; }; $4: obtain int t from $3; exact $1;",
        ),
        "expected a real number, found an integer",
    );
    rejects(
        ordered(
            "forall t: t = t",
            "$3: have forall int k: k = k { fix int k; $d: deny; absurd $d; }; exact $3;",
        ),
        "the fact is not the goal",
    );
}

#[test]
fn induction_needs_its_base_and_every_step() {
    let induct = |property: &str, proofs: &str| {
        let proof =
            format!("$1: induct_up [int k: {property}], 0; $2: detach $1 {{ parts {proofs}; }}; exact $2;");
        outcome(&format!("forall int k: k >= 0 implies {property}"), &proof)
    };
    let step = "{ fix int k; $3: suppose; $4: suppose; $5: deny; absurd $4 + $5; }";
    assert_eq!(induct("k > -1", &format!("PLAIN {step}")), Ok(()));
    assert_eq!(induct("k > 0", step), Err(Fault::MissingCase { needed: 2, given: 1 }));
    assert_eq!(induct("k > 0", &format!("PLAIN {step}")), Err(Fault::LeftOver(parse("0"))));
    // The step from 0 to 1 fails, though every later one holds.
    let later = "$6: have forall int k: k >= 1 implies k != 1 implies k + 1 != 1 {
        fix int k; $3: suppose; $4: suppose; $5: deny; absurd $3 - $5; }; exact $6;";
    rejects(induct("k != 1", &format!("PLAIN {{ {later} }}")), "the fact is not the goal");
}

#[test]
fn an_index_out_of_range_gives_nothing() {
    let beyond =
        "fix seq a; $1: suppose; $2: instance $1 with 4; $3: detach $2 { parts PLAIN PLAIN; }; exact $3;";
    assert_eq!(outcome("forall seq a: (forall int i in 1..4: a(i) > 0) implies a(4) > 0", beyond), Ok(()));
    assert_eq!(
        outcome("forall seq a: (forall int i in 1..3: a(i) > 0) implies a(4) > 0", beyond),
        Err(Fault::LeftOver(parse("1")))
    );
}

#[test]
fn a_lemma_keeps_its_hypotheses_and_its_assumptions() {
    let lemma = format!(
        "assume given-fact show mystery(1) > 0 certificate qed
         claim lemma for x given x > 0 show mystery(1) > 0 example x = 1
         certificate {PLAIN} {{ fix x; $1: suppose; $2: use given-fact; exact $2; }} qed
         claim c show mystery(1) > 0 certificate {{ $1: use lemma;"
    );
    let using = |steps: &str| check_text(&format!("{lemma} {steps} }} qed"));
    let theorem = using(&format!("$2: instance $1 with 1; $3: detach $2 {PLAIN}; exact $3;")).unwrap();
    assert_eq!(Vec::from_iter(theorem.depends_on()), ["lemma"]);
    assert_eq!(Vec::from_iter(theorem.assumptions()), ["given-fact"]);
    assert_eq!(theorem.formula(), &parse("mystery(1) > 0"));
    let fault = |steps: &str| using(steps).unwrap_err().fault;
    assert_eq!(fault("$2: instance $1 with 0; exact $2;"), Fault::NotTheGoal(parse("mystery(1) > 0")));
    assert_eq!(
        fault(&format!("$2: instance $1 with 0; $3: detach $2 {PLAIN}; exact $3;")),
        Fault::LeftOver(parse("0"))
    );
    assert_eq!(fault("$2: use c; exact $2;"), Fault::UnknownClaim("c".into()));
}

#[test]
fn a_refuted_claim_gives_its_negation() {
    let theorem =
        check_text(&format!("refute r for x show x > 0 witness x = 0 certificate {PLAIN} qed")).unwrap();
    assert_eq!(theorem.formula(), &parse("exists x: x <= 0"));
    let wrong =
        check_text(&format!("refute r for x show x > 0 witness x = 1 certificate {PLAIN} qed")).unwrap_err();
    assert_eq!((wrong.obligation, wrong.fault), (Obligation::Counterexample, Fault::LeftOver(parse("1"))));
}

#[test]
fn every_obligation_needs_its_proof() {
    let fault = |text: String| {
        check_text(&text).map(drop).map_err(|rejection| (rejection.obligation, rejection.fault))
    };
    let missing = |needed, given| Err((Obligation::Statement, Fault::MissingCase { needed, given }));
    assert_eq!(fault("claim c show 0 = 1 certificate qed".into()), missing(1, 0));
    assert_eq!(fault(format!("claim c for x show 1/x = 1/x certificate {PLAIN} qed")), missing(2, 1));
    let pole = fault(format!(
        "claim c for x show 1/x = 1/x certificate {{ fix x; $1: deny; absurd $1; }} {PLAIN} qed"
    ));
    assert_eq!(pole, Err((Obligation::Defined, Fault::LeftOver(parse("x")))));
    let vacuous = fault(format!(
        "claim c for x given x^2 < 0 show 0 = 1 example x = 0 certificate {PLAIN} {PLAIN} qed"
    ));
    assert_eq!(vacuous, Err((Obligation::Example, Fault::LeftOver(parse("0")))));
}

#[test]
fn limits_the_depth_of_a_proof_and_not_its_length() {
    let claim = &document("claim c show 0 = 0").unwrap().claims[0];
    let step = |rule| Step { line: 1, label: "$1".into(), rule };
    let plain = vec![step(Rule::Deny), step(Rule::Absurd(parse("$1")))];
    let wrap = |inner| vec![step(Rule::Have(parse("0 = 0"), inner)), step(Rule::Exact("$1".into()))];
    let nested = |depth| (1..depth).fold(plain.clone(), |inner, _| wrap(inner));
    let long = [vec![step(Rule::Have(parse("0 = 0"), plain.clone())); 500], plain.clone()].concat();
    let fault = |proof| check(claim, &[proof], &|_| None).err().map(|rejection| rejection.fault);
    let faults = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        thread.spawn_scoped(scope, || [long, nested(400), nested(401)].map(fault)).unwrap().join().unwrap()
    });
    assert_eq!(faults, [None, None, Some(Fault::TooLarge("the depth of a proof", 400))]);
}
