//! A section for each claim and each definition, typeset from what the kernel checked.

use crate::formula::Setter;
use crate::outline::{self, Depth};
use crate::page::{badge, links};
use crate::typeset::{Type, notation};
use maud::{Markup, html};
use oneprice_kernel::{Axiom, Body, Claim, Definition, Expr, Op};
use oneprice_notation::print;
use oneprice_verifier::terminal::abridged;
use oneprice_verifier::{Audit, Outcome, Status, assignments};
use std::{collections::BTreeMap, sync::Arc};

/// A long proof's further steps are left to `explain`.
const MOST_STEPS: usize = 60;

fn entry(term: &str, description: Markup) -> Markup {
    html! { @if !description.0.is_empty() { dt { (term) } dd { (description) } } }
}

fn formulas(formulas: impl IntoIterator<Item = Type>) -> Markup {
    html! { @for formula in formulas { div.formula { (formula.html()) } } }
}

pub(crate) fn statement(claim: &Claim) -> Markup {
    let setter = Setter::new(print::parts(claim));
    let all = |exprs: &[Expr]| formulas(exprs.iter().map(|expr| setter.set(expr)));
    html! { dl.statement {
        (entry("for all", formulas((!claim.variables.is_empty()).then(|| setter.declarations(&claim.variables)))))
        (entry("given", formulas((!claim.hypotheses.is_empty()).then(|| setter.list(&claim.hypotheses)))))
        (entry("then", all(print::conclusions(claim))))
    } }
}

pub(crate) fn point(audit: &Audit, index: usize) -> Markup {
    let claim = audit.claim(index);
    let (setter, mut found) = (Setter::new(print::parts(claim)), audit.point(index).0);
    found.retain(|(name, _)| claim.point.iter().all(|(stated, _)| stated.spelling() != name));
    let stated = claim.point.iter().map(|(variable, value)| {
        setter.related(&Expr::variable(variable), "=", value).before(Type::Text("\u{2002}"))
    });
    html! { @if !claim.point.is_empty() { (formulas([Type::Row(stated.collect())])) } (assignments(&found)) }
}

fn steps(audit: &Audit, index: usize) -> Markup {
    let lines = outline::steps(audit, index, Depth::Outline);
    html! { details { summary { "Steps" } ul.steps {
        @for line in lines.iter().take(MOST_STEPS) {
            li style={ "margin-left:" (line.depth) "em" } {
                (line.words) " " (links(line.applies.as_deref()))
                @if let Some(formula) = &line.formula { code { (abridged(&print::text(formula))) } }
            }
        }
        @if lines.len() > MOST_STEPS { li { "For the rest: " code { "oneprice explain " (audit.claim(index).id) } } }
    } } }
}

/// For the id of each claim, the ids of those whose proofs use it.
pub(crate) type Users<'a> = BTreeMap<&'a str, Vec<&'a str>>;

pub(crate) fn users<'a>(audit: &'a Audit) -> Users<'a> {
    let mut users = Users::new();
    for theorem in audit.outcomes.values().filter_map(Outcome::theorem) {
        for used in theorem.depends_on() {
            users.entry(used).or_default().push(&theorem.claim().id);
        }
    }
    users
}

fn facts(audit: &Audit, index: usize, users: &Users) -> Markup {
    let (outcome, claim) = (&audit.outcomes[&index], audit.claim(index));
    let definitions = audit.paper.definitions_of(claim).into_iter().map(|used| audit.paper.name_of(used));
    html! { dl.facts {
        (entry("definitions", html! { @for (place, name) in definitions.enumerate() { @if place > 0 { ", " } a href={ "#define_" (name) } { (name) } } }))
        @if let Some(theorem) = outcome.theorem() {
            (entry(if outcome.status() == Status::Refuted { "witness" } else { "example" }, point(audit, index)))
            (entry("corrected by", links(audit.correction(index).map(|other| audit.claim(other).id.as_str()))))
            (entry("uses", links(theorem.depends_on().iter().map(String::as_str))))
            (entry("used by", links(users.get(claim.id.as_str()).into_iter().flatten().copied())))
            (entry("assumes", links(theorem.assumptions().iter().map(String::as_str))))
        }
    } }
}

pub(crate) fn section(audit: &Audit, index: usize, users: &Users) -> Markup {
    let (outcome, claim) = (&audit.outcomes[&index], audit.claim(index));
    let (id, prose) = (&claim.id, &claim.prose);
    let has_words = !prose.says.is_empty() || !prose.formula.is_empty();
    html! { article id=(id) {
        h4 { a href={ "#" (id) } { @if prose.title.is_empty() { (id) } @else { (prose.title) } } " " (badge(outcome.status())) }
        p.place { code { (id) } " · " @if !claim.source.is_empty() { (claim.source) " · " } (audit.paper.place(index)) }
        @for warning in audit.warnings(index) { p.warning { "Warning: " (warning) "." } }
        @if has_words {
            div.words { @if !prose.says.is_empty() { p { (prose.says) } } @if !prose.formula.is_empty() { p.notation { (notation(&prose.formula)) } } }
            p.place { "The description above is not checked. The formal statement is:" }
        }
        (statement(claim))
        @if !claim.note.is_empty() { p { (claim.note) } }
        (facts(audit, index, users))
        @match outcome.reason() { Some(reason) => pre { (reason) }, None => (steps(audit, index)) }
    } "\n" }
}

fn definition(audit: &Audit, definition: &Arc<Definition>) -> Markup {
    let name = audit.paper.name_of(definition);
    let shown = if *name == *definition.name { Ok(definition.clone()) } else { definition.qualified() };
    let call = shown.and_then(|shown| {
        Expr::new(Op::Call(shown), Vec::from_iter(definition.parameters.iter().map(Expr::variable)))
    });
    let meaning = call.and_then(|call| {
        let setter = Setter::new(print::bodies(definition).into_iter().chain([&call]));
        Ok(match &definition.body {
            Body::Abbreviation(body) | Body::Sealed { body, .. } => formulas([setter.related(&call, ":=", body)]),
            Body::Recurrence { .. } | Body::Recursion { .. } => formulas(
                print::children(&Axiom::Unfold.formula(&[call])?).iter().map(|clause| setter.set(clause)),
            ),
            _ => html! { (formulas([setter.set(&call)])) p.place { "It is known only through the assumptions." } },
        })
    });
    let words = audit.paper.explanation(definition).map(|(_, words)| words).filter(|words| !words.is_empty());
    html! { div.definition id={ "define_" (name) } {
        @if let Some(words) = words { p { (words) } }
        (meaning.unwrap_or_default())
    } "\n" }
}

/// Each of `used`, under the heading of the section that it stands in.
pub(crate) fn definitions(audit: &Audit, used: &[&Arc<Definition>]) -> Markup {
    let section = |definition| audit.paper.explanation(definition).map_or("", |(section, _)| section);
    html! { @for group in used.chunk_by(|one, next| section(one) == section(next)) {
        @if !section(group[0]).is_empty() { h3 { (section(group[0])) } }
        @else if !std::ptr::eq(group, &used[..group.len()]) { h3 { "Other definitions" } }
        @for own in group { (definition(audit, own)) }
    } }
}
