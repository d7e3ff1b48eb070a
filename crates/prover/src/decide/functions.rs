//! Closed forms to try for a claim's unknown sequences and functions.

use oneprice_kernel::{Claim, Definitions, Expr, FullSort, Parser, Scanner, Sort, Variable};

const OF_ONE: [&str; 22] = [
    "1",
    "k",
    "0",
    "-k",
    "k^2",
    "2",
    "-1",
    "k + 1",
    "1/2",
    "k^2 + 1",
    "1/(k^2 + 1)",
    "2^k",
    "(1/2)^k",
    "2*k",
    "-k^2",
    "k^3",
    "(k - 2)^2",
    "k/2",
    "1 - k",
    "2*k + 1",
    "3^k",
    "k/(k^2 + 1)",
];
const OF_AN_INTEGER: [&str; 3] = ["(-1)^k", "2 + (-1)^k", "k*(-1)^k"];
const OF_A_REAL: [&str; 3] = ["abs(k)", "exp(k)", "-exp(-k)"];
const OF_TWO: [&str; 9] = ["1", "i", "j", "0", "i + j", "i - j", "i*j", "-1", "(i - j)^2"];

fn forms(sort: FullSort) -> Vec<Expr> {
    let texts: Vec<_> = match sort {
        FullSort::Plain(Sort::Sequence) => {
            OF_ONE.iter().chain(&OF_AN_INTEGER).map(|body| format!("k -> {body}")).collect()
        }
        FullSort::Plain(Sort::Function) => {
            OF_ONE.iter().chain(&OF_A_REAL).map(|body| format!("x -> {}", body.replace('k', "x"))).collect()
        }
        _ => OF_TWO.iter().map(|body| format!("i -> j -> {body}")).collect(),
    };
    let none = Definitions::new();
    texts
        .iter()
        .filter_map(|text| Parser::new(Scanner::new(text, 0), &none).of_full_sort(sort).ok())
        .collect()
}

/// Values for `functions`, the likeliest first: those of `stated`'s example, one form for all, and then mixtures.
pub(super) fn assignments(functions: &[Variable], stated: &Claim) -> Vec<Vec<Expr>> {
    let forms: Vec<_> = functions.iter().map(|function| forms(function.full_sort())).collect();
    let in_example = |function: &Variable| {
        stated.point.iter().find(|given| given.0 == *function).map(|given| given.1.clone())
    };
    let mut all = Vec::from_iter(functions.iter().map(in_example).collect::<Option<Vec<_>>>());
    let longest = forms.iter().map(Vec::len).max().unwrap_or(0);
    let shifts = if functions.len() > 1 { 0..4 } else { 0..1 };
    for (shift, first) in
        shifts.flat_map(|shift| (0..longest >> shift.min(1)).map(move |first| (shift, first)))
    {
        let pick =
            |(place, own): (usize, &Vec<Expr>)| own.get((first + place * shift) % own.len().max(1)).cloned();
        all.extend(
            forms.iter().enumerate().map(pick).collect::<Option<Vec<_>>>().filter(|own| !all.contains(own)),
        );
    }
    all
}
