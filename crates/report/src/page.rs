//! The audit as one HTML page, with no script and nothing to fetch.

use crate::{claims, graph};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use oneprice_kernel::Role;
use oneprice_notation::{print, visible};
use oneprice_verifier::{Audit, Status, record};
use std::collections::BTreeMap;

/// A part of the page. An id has no underscore, so an anchor with one is never a claim's.
pub struct Section {
    pub anchor: &'static str,
    pub title: &'static str,
    pub body: Markup,
}

pub(crate) fn badge(status: Status) -> Markup {
    html! { span.badge.(status.word()) { (status.word()) } }
}

pub(crate) fn links<'a>(ids: impl IntoIterator<Item = &'a str>) -> Markup {
    html! { @for (place, id) in ids.into_iter().enumerate() { @if place > 0 { ", " } a href={ "#" (id) } { (id) } } }
}

/// The claims that were checked, the library's among them, that have this status.
fn with_status(audit: &Audit, status: Status) -> Vec<usize> {
    let is_wanted = |index: &usize| {
        audit.outcomes[index].status() == status
            && (status == Status::Assumed || audit.shown.binary_search(index).is_ok())
    };
    audit.outcomes.keys().copied().filter(is_wanted).collect()
}

/// The theorems; or all that is proved, where no claim has a role.
fn results(audit: &Audit) -> Vec<usize> {
    let (mut proved, is_flat) = (with_status(audit, Status::Proved), audit.is_flat());
    proved.retain(|index| is_flat || audit.claim(*index).prose.role == Role::Theorem);
    proved
}

fn verdict(audit: &Audit) -> Markup {
    let item = |index: &usize| {
        let claim = audit.claim(*index);
        let assumed = audit.outcomes[index]
            .theorem()
            .into_iter()
            .flat_map(|theorem| theorem.assumptions())
            .filter(|id| **id != claim.id);
        let assumed: Vec<_> = assumed.map(String::as_str).collect();
        html! { li {
            (links([claim.id.as_str()]))
            @if let Some(constant) = record::constant(claim) { " " b { (constant) } }
            @if !claim.prose.title.is_empty() { ": " (claim.prose.title) }
            @if !assumed.is_empty() { " " span.place { "(assumes " (links(assumed)) ")" } }
        } }
    };
    let card = |status: Status, words: &str, listed: Vec<usize>| {
        let count = with_status(audit, status).len();
        html! { @if count > 0 { div.card.(status.word()) { h3 { (count) " " (status.word()) } p { (words) } ul { @for index in &listed { (item(index)) } } } } }
    };
    let surprises = audit
        .shown()
        .filter(|(index, ..)| !audit.is_as_declared(*index))
        .map(|(_, claim, _)| claim.id.as_str());
    let warned = audit
        .shown
        .iter()
        .flat_map(|index| audit.warnings(*index).into_iter().map(move |warning| (index, warning)));
    html! {
        @if audit.passed() {
            p.headline.proved { "The check passed: every claim has the status that its file declares." }
        } @else {
            p.headline.failed {
                "The check FAILED. These lack the status that their file declares: " (links(surprises)) "."
                @for id in &audit.orphans { " There is a certificate for " (id) ", but no such claim." }
            }
        }
        @for caution in audit.cautions() { p.warning { "Warning: " (caution) "." } }
        @for (index, warning) in warned { p.warning { "Warning, of " (links([audit.claim(*index).id.as_str()])) ": " (warning) "." } }
        (card(Status::Proved, "The kernel checked each for every value that it covers.", results(audit)))
        div.pair {
            (card(Status::Refuted, "Wrong as printed. Each has a checked witness.", with_status(audit, Status::Refuted)))
            (card(Status::Assumed, "Taken on trust, and not proved here.", with_status(audit, Status::Assumed)))
        }
    }
}

/// The claims in the order of their files, by section.
fn by_section<'a>(audit: &'a Audit, claims: &[usize]) -> Vec<(&'a str, Vec<usize>)> {
    let (mut sections, mut places) = (Vec::<(&str, Vec<usize>)>::new(), BTreeMap::new());
    for index in claims {
        let stated = &audit.claim(*index).prose.section;
        let title = if stated.is_empty() { &audit.paper.file(*index).name } else { stated };
        let place = *places.entry(title).or_insert_with(|| {
            sections.push((title, vec![]));
            sections.len() - 1
        });
        sections[place].1.push(*index);
    }
    sections
}

fn graphs(audit: &Audit) -> Markup {
    let dependencies = graph::Dependencies::new(audit);
    let drawings = by_section(audit, &results(audit))
        .into_iter()
        .filter_map(|(title, tops)| Some((title, graph::svg(&dependencies, &tops)?)));
    let drawings: Vec<_> = drawings.collect();
    html! {
        @if !drawings.is_empty() { p { "Each claim is drawn above those that its proof depends on. Click one to read it. Helper lemmas are left out." } }
        @for (title, drawing) in drawings { h3 { (title) } (drawing) }
    }
}

fn misprint(audit: &Audit, index: usize) -> Markup {
    let (claim, correction) = (audit.claim(index), audit.correction(index).map(|other| audit.claim(other)));
    html! { article.misprint {
        h3 { (links([claim.id.as_str()])) }
        p.place { (claim.source) }
        p { (claim.note) }
        div.pair {
            div.card.refuted { h4 { "As printed" } (claims::statement(claim)) h4 { "Witness" } (claims::point(audit, index)) }
            @if let Some(correction) = correction {
                div.card.proved { h4 { "Corrected: " (links([correction.id.as_str()])) } (claims::statement(correction)) }
            }
        }
    } "\n" }
}

/// Helper lemmas that passed are folded away, if `fold`.
fn chapters(audit: &Audit, claims: &[usize], fold: bool) -> Markup {
    let users = claims::users(audit);
    let is_helper = |index: &usize| {
        let is_plain = audit.outcomes[index].status() == Status::Proved && audit.is_as_declared(*index);
        fold && is_plain && audit.claim(*index).prose.role == Role::Helper
    };
    html! { @for (title, mut members) in by_section(audit, claims) {
        @let () = members.sort_by_key(|index| audit.claim(*index).prose.role);
        @let (helpers, main): (Vec<_>, Vec<_>) = members.into_iter().partition(is_helper);
        h3.chapter { (title) }
        @for index in main { (claims::section(audit, index, &users)) }
        @if !helpers.is_empty() {
            details.helpers {
                summary { (helpers.len()) " helper " (if helpers.len() == 1 { "lemma" } else { "lemmas" }) }
                @for index in helpers { (claims::section(audit, index, &users)) }
            }
        }
    } }
}

fn sections(audit: &Audit, figures: Vec<Section>) -> Vec<Section> {
    let (paper, section) = (audit.paper, |anchor, title, body| Section { anchor, title, body });
    let (own, beneath): (Vec<_>, Vec<_>) =
        audit.outcomes.keys().partition(|index| paper.top().claims.contains(*index));
    let definitions =
        paper.definitions_in(audit.outcomes.keys().flat_map(|index| print::parts(audit.claim(*index))));
    let mut sections = vec![
        section("the_verdict", "Verdict", verdict(audit)),
        section("the_graph", "Dependencies", graphs(audit)),
        section("the_claims", "The claims", chapters(audit, &own, !audit.is_flat())),
        section(
            "the_misprints",
            "Misprints",
            html! { @for index in with_status(audit, Status::Refuted) { (misprint(audit, index)) } },
        ),
    ];
    sections.extend(figures);
    sections.push(section("the_library", "From oneprice's library", chapters(audit, &beneath, true)));
    sections.push(section("the_definitions", "Definitions", claims::definitions(audit, &definitions)));
    sections.retain(|section| !section.body.0.is_empty());
    sections
}

/// `figures` are further sections, about this paper alone.
pub fn page(audit: &Audit, figures: Vec<Section>) -> String {
    let (top, sections) = (audit.paper.top(), sections(audit, figures));
    let page = html! { (DOCTYPE) html lang="en" {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
            title { "Audit of " (top.heading.as_ref().map_or(&top.name, |heading| &heading.title)) }
            style { (PreEscaped(include_str!("style.css"))) }
        }
        body {
            header {
                h1 { "An audit of " @match &top.heading { Some(heading) => cite { (heading.title) }, None => { "the claims in " (top.name) } } }
                p.place {
                    @if let Some(heading) = &top.heading { @if !heading.by.is_empty() { "By " (heading.by) ". " } (heading.note) " " }
                    "Checked in exact arithmetic by oneprice " (env!("CARGO_PKG_VERSION")) "."
                }
                nav { @for section in &sections { a href={ "#" (section.anchor) } { (section.title) } " " } }
            }
            main { @for Section { anchor, title, body } in &sections { section id=(anchor) { h2 { (title) } (body) } "\n" } }
        }
    } "\n" };
    visible::text(&page.0).into()
}
