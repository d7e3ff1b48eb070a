//! A program written for format 2 builds these types whole, and matches on them with no wildcard.

use crate::{claim, term};
use oneprice_kernel::*;

fn kind(expr: &Expr) -> &'static str {
    let Node::Op(Op::Call(definition) | Op::Named(definition), _) = expr.node() else { return "no call" };
    match &definition.meaning {
        Meaning::Abbreviation(_) => "abbreviation",
        Meaning::Recurrence { first: _, next: _, previous: _, side_conditions: _ } => "recurrence",
        Meaning::Opaque => "opaque",
    }
}

#[test]
fn a_body_of_format_3_means_an_unknown_function() {
    let later = "sealed hidden(x) = x  recurrence fib(0) = 0, fib(1) = 1, fib(n + 2) = fib(n) + fib(n + 1)";
    let kinds =
        ["square(2)", "power(2, 3)", "mystery(2)", "hidden(2)", "fib(5)"].map(|own| kind(&term(later, own)));
    assert_eq!(kinds, ["abbreviation", "recurrence", "opaque", "opaque", "opaque"]);
}

#[test]
fn every_variable_has_a_released_sort() {
    let word = |Variable { name: _, sort }: &Variable| match sort {
        Sort::Int => "int",
        Sort::Real => "real",
        Sort::Sequence => "seq",
        Sort::Function => "fn",
        Sort::Formula | Sort::Property => "no variable",
    };
    let variables = claim("", "for int n, x, seq a, fn f, seq b(i, j), fn g(x, y) show 0 = 0").variables;
    assert_eq!(Vec::from_iter(variables.iter().map(word)), ["int", "real", "seq", "fn", "seq", "fn"]);
    assert_eq!(variables[2], Variable { name: "a".into(), sort: Sort::Sequence });
    assert_eq!(Vec::from_iter(variables.iter().map(Variable::spelling)), ["n", "x", "a", "f", "b", "g"]);
}

#[test]
fn the_other_closed_types_have_their_released_cases() {
    let stated = claim("", "for x given x > 0 show 1/x > 0");
    let verdict = match stated.verdict {
        Verdict::Proved => "proved",
        Verdict::Refuted | Verdict::Assumed => "other",
    };
    let place = |(obligation, _): &(Obligation, Expr)| match obligation {
        Obligation::Defined => 0,
        Obligation::Example => 1,
        Obligation::Statement => 2,
        Obligation::Counterexample => 3,
    };
    let relation = match stated.conclusion.node() {
        Node::Op(Op::Compare(relation), _) => match relation {
            Relation::Greater => ">",
            Relation::Less | Relation::AtMost | Relation::Equal | Relation::Unequal | Relation::AtLeast => {
                "other"
            }
        },
        Node::Op(..) | Node::Number(..) | Node::Free(_) | Node::Bound(..) | Node::Lambda(..) => "none",
    };
    let places = Vec::from_iter(stated.obligations().unwrap().iter().map(place));
    assert_eq!((verdict, places, relation), ("proved", vec![0, 1, 2], ">"));
}
