//! The audit as one HTML page, with no script and nothing to fetch.

use crate::{claims, graph};
use oneprice_kernel::Claim;
use oneprice_verifier::{Audit, Status, summary};

/// An anchor, a title and a body.
pub type Section = (&'static str, &'static str, String);

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(crate) fn badge(status: Status) -> String {
    format!("<span class=\"badge {0}\">{0}</span>", status.word())
}

pub(crate) fn links<'a>(ids: impl IntoIterator<Item = &'a str>) -> String {
    ids.into_iter().map(|id| format!("<a href=\"#{0}\">{0}</a>", escape(id))).collect::<Vec<_>>().join(", ")
}

fn with_status<'a>(audit: &'a Audit, status: Status) -> impl Iterator<Item = &'a Claim> {
    audit.shown().filter(move |shown| shown.2.status() == status).map(|shown| shown.1)
}

fn verdict(audit: &Audit) -> String {
    let item = |claim: &Claim, remark: String| format!("<li>{}{remark}", links([claim.id.as_str()]));
    let constant = |claim: &Claim| {
        summary::constant(claim).map_or(String::new(), |constant| format!(": <b>{}</b>", escape(&constant)))
    };
    let theorems = with_status(audit, Status::Proved).filter(|claim| summary::is_theorem(claim));
    let cards = [
        (
            Status::Proved,
            "proved",
            "The kernel checked each for every value that it covers. The theorems:",
            theorems.map(|claim| item(claim, constant(claim))).collect::<String>(),
        ),
        (
            Status::Refuted,
            "misprinted",
            "Wrong as printed in our copy. Each has a checked witness and a proved correction.",
            with_status(audit, Status::Refuted).map(|claim| item(claim, String::new())).collect(),
        ),
        (
            Status::Assumed,
            "assumed",
            "Modelling facts that are not proved here.",
            with_status(audit, Status::Assumed)
                .map(|claim| item(claim, format!(": {}", escape(&claim.note))))
                .collect(),
        ),
    ];
    let card = |(status, title, words, items): (Status, &str, &str, String)| {
        format!(
            "<div class=\"card {}\"><h3>{} {title}</h3><p>{words}</p><ul>{items}</ul></div>",
            status.word(),
            audit.count(status)
        )
    };
    let headline = match audit.passed() {
        true => "<p class=\"headline proved\">The check passed: every claim has the status that its file declares.</p>".into(),
        false => {
            let failed = links(with_status(audit, Status::Failed).map(|claim| claim.id.as_str()));
            let gone: String = audit.orphans.iter().map(|id| format!(" The claim {} is gone.", escape(id))).collect();
            format!("<p class=\"headline failed\">The check FAILED. {} did not pass: {failed}{gone}</p>", audit.count(Status::Failed))
        }
    };
    format!("{headline}<div class=\"cards\">{}</div>", cards.map(card).concat())
}

fn misprint(audit: &Audit, claim: &Claim) -> String {
    let correction =
        claim.correction.as_deref().and_then(|id| audit.theorem(id)).map_or(String::new(), |theorem| {
            format!(
                "<div class=\"card proved\"><h4>Corrected: {}</h4>{}</div>",
                links([theorem.claim().id.as_str()]),
                claims::statement(theorem.claim())
            )
        });
    format!(
        "<article class=\"misprint\"><h3>{}</h3><p class=\"place\">{}</p><p>{}</p><div class=\"pair\">\
         <div class=\"card refuted\"><h4>As printed in our copy</h4>{}<h4>Witness</h4>{}</div>{correction}</div></article>\n",
        links([claim.id.as_str()]),
        escape(&claim.source),
        escape(&claim.note),
        claims::statement(claim),
        claims::point(claim),
    )
}

pub fn page(audit: &Audit, [coefficients, plots]: [Section; 2]) -> String {
    // An id has no underscore, so these anchors are never a claim's.
    let sections = [
        ("the_verdict", "Verdict", verdict(audit)),
        (
            "the_graph",
            "What rests on what",
            format!(
                "<p>Each claim stands above those that its proof uses. Click one to read it. The lesser steps between them are linked from each claim.</p><div class=\"scroll\">{}</div>",
                graph::svg(audit),
            ),
        ),
        coefficients,
        plots,
        (
            "the_misprints",
            "Misprints",
            with_status(audit, Status::Refuted).map(|claim| misprint(audit, claim)).collect(),
        ),
        (
            "the_claims",
            "Every claim",
            audit.shown.iter().map(|index| claims::section(audit, *index)).collect(),
        ),
        (
            "the_definitions",
            "Definitions",
            audit.paper.ordered_definitions.iter().map(claims::definition).collect(),
        ),
    ];
    let contents: String =
        sections.iter().map(|(anchor, title, _)| format!("<a href=\"#{anchor}\">{title}</a> ")).collect();
    let sections: String = sections
        .iter()
        .map(|(anchor, title, body)| format!("<section id=\"{anchor}\"><h2>{title}</h2>\n{body}</section>\n"))
        .collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <title>Audit of Static Pricing: Universal Guarantees for Reusable Resources</title><style>\n{}</style></head>\n<body><header>\
         <h1>An audit of <cite>Static Pricing: Universal Guarantees for Reusable Resources</cite></h1>\
         <p class=\"place\">By Besbes, Elmachtoub and Sun, arXiv 1905.00731. The sharp bounds are due to Elmachtoub and Shi, arXiv 2302.11723. \
         Checked in exact arithmetic by oneprice {}. Our copy is machine-extracted, so a slip may be the extraction's.</p>\
         <nav>{contents}</nav></header>\n<main>{sections}</main></body></html>\n",
        include_str!("style.css"),
        env!("CARGO_PKG_VERSION"),
    )
}
