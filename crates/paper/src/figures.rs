//! The coefficient tables, and plots of the proofs' own definitions.

use crate::{derive, guarantee};
use maud::{Markup, PreEscaped, html};
use oneprice_chart::{Chart, Series};
use oneprice_kernel::{Expr, Op};
use oneprice_prover::{Rational, approximate};
use oneprice_report::Section;
use oneprice_verifier::Paper;

fn coefficient_table(units: u32) -> Markup {
    let derivation = derive::derive(units);
    let (_, least) = derivation.least_ratio();
    html! { table.coefficients {
        caption { "C = " (units) }
        tr { @for title in ["term", "numerator", "denominator", "ratio"] { th { (title) } } }
        @for derive::Term { monomial, coefficients: [above, below] } in &derivation.terms {
            tr.least[monomial == least] {
                td {
                    @if monomial.is_empty() { "1" }
                    @for (variable, exponent) in monomial { i { "z" } sub { (variable) } @if *exponent > 1 { sup { (exponent) } } }
                }
                td { (above) }
                td { (below) }
                td { @if monomial == least { "least: " } (Rational::new(above, below)) }
            }
        }
    } }
}

/// The graph of a definition, which `arguments` applies to each of `inputs`.
fn graph(
    paper: &Paper,
    name: &str,
    inputs: impl Iterator<Item = Rational>,
    arguments: impl Fn(Expr) -> Option<Vec<Expr>>,
) -> Vec<(f64, f64)> {
    let point = |input: Rational| {
        let call =
            Expr::new(Op::Call(paper.library.definitions.get(name)?.clone()), arguments(input.expr())?)
                .ok()?;
        Some((input.to_f64(), approximate(&call)?))
    };
    inputs.filter_map(point).collect()
}

fn plots(paper: &Paper) -> [(Chart, &'static str); 3] {
    let betas = || (1..=110).map(|step| Rational::ratio(step * step, 4000));
    let with_root = |beta: Expr| {
        Some(vec![beta.clone(), Expr::new(Op::Sqrt, [Expr::natural(2).times(&beta).ok()?]).ok()?])
    };
    let level = |label: &str, height: f64, (from, to): (f64, f64)| {
        Series::line(label, [(from, height), (to, height)])
    };
    let h = vec![
        Series::line("corrected", graph(paper, "h_beta", betas(), |beta| Some(vec![beta]))),
        Series::line("as printed", graph(paper, "h_printed", betas(), with_root)),
        level("0.0433", 0.0433, (0.0, 3.0)),
    ];
    let capacities = (4..=30).map(Rational::from);
    let capacity = vec![
        Series::dots("H(C)", graph(paper, "h_capacity", capacities, |units| Some(vec![units]))),
        level("27/104", 27.0 / 104.0, (4.0, 30.0)),
    ];
    let floors = (1..=30).map(|units| (f64::from(units), guarantee::exact(units).to_f64()));
    let floor = vec![Series::dots("G(C)", floors), level("15/19", 15.0 / 19.0, (1.0, 30.0))];
    let chart = |title: &str, x_label, y_label, series| Chart {
        title: title.into(),
        x_label,
        y_label,
        counts: x_label == "C",
        series,
    };
    [
        (
            chart("h(β), printed and corrected", "β", "h", h),
            "As printed, h passes the bound of Lemma 6. With the missing + 2, it stays below.",
        ),
        (
            chart("H(C)", "C", "H", capacity),
            "H falls from its value at four units, which gives Lemma 3 its constant.",
        ),
        (
            chart("G(C) against 15/19", "C", "share kept", floor),
            "The sharp guarantee touches the paper's bound at three units.",
        ),
    ]
}

pub fn sections(paper: &Paper) -> Vec<Section> {
    let coefficients = html! {
        p { "R(z), multiplied out from the steady state and eq. (9). No coefficient is negative, so R is at least the least ratio." }
        div.pair { (coefficient_table(2)) (coefficient_table(3)) }
    };
    let plots = html! {
        p { "These are drawn in floating point, and prove nothing." }
        div.pair { @for (chart, caption) in crate::worst::charts().into_iter().chain(plots(paper)) { figure { (PreEscaped(oneprice_chart::svg(&[chart]))) figcaption { (caption) } } } }
    };
    vec![
        Section { anchor: "the_coefficients", title: "Matching coefficients", body: coefficients },
        Section { anchor: "the_plots", title: "Plots", body: plots },
    ]
}
