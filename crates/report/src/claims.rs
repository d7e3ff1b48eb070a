//! A section for each claim and each definition, typeset from what the kernel checked.

use crate::page::{badge, escape, links};
use crate::{explain, mathml};
use oneprice_kernel::{Axiom, Claim, Definition, Expr, Meaning, Op};
use oneprice_notation::print;
use oneprice_verifier::{Audit, Outcome, Status};
use std::{fmt::Write, sync::Arc};

fn entry(term: &str, description: &str) -> String {
    if description.is_empty() { String::new() } else { format!("<dt>{term}<dd>{description}") }
}

fn formulas(formulas: &[Expr]) -> String {
    formulas
        .iter()
        .map(|formula| format!("<div class=\"formula\">{}</div>", mathml::formula(formula)))
        .collect()
}

pub(crate) fn statement(claim: &Claim) -> String {
    let variables = if claim.variables.is_empty() {
        String::new()
    } else {
        format!("<div class=\"formula\">{}</div>", mathml::declarations(&claim.variables))
    };
    let entries = [
        entry("for all", &variables),
        entry("given", &formulas(&claim.hypotheses)),
        entry("then", &formulas(print::conclusions(claim))),
    ];
    format!("<dl class=\"statement\">{}</dl>", entries.concat())
}

pub(crate) fn point(claim: &Claim) -> String {
    let values =
        claim.point.iter().map(|(variable, value)| mathml::equation(&Expr::variable(variable), value));
    let values = values.collect::<Vec<_>>().join(",&ensp;");
    format!(
        "<div class=\"formula\">{}</div>",
        if values.is_empty() { oneprice_verifier::summary::witness(claim) } else { values }
    )
}

fn steps(claim: &Claim, proofs: &[oneprice_kernel::Proof]) -> String {
    let mut out = String::from("<details><summary>Steps</summary><ul class=\"steps\">");
    for line in explain::steps(claim, proofs) {
        let words = line
            .words
            .strip_prefix("apply ")
            .filter(|id| !id.contains(' '))
            .map_or(escape(&line.words), |id| format!("apply {}", links([id])));
        let formula = line.formula.map_or(String::new(), |formula| {
            format!(" <code>{}</code>", escape(&oneprice_verifier::abridged(&print::text(&formula))))
        });
        let _ = write!(out, "<li style=\"margin-left:{}em\">{words}{formula}", line.depth);
    }
    out + "</ul></details>"
}

pub(crate) fn section(audit: &Audit, index: usize) -> String {
    let outcome = &audit.outcomes[&index];
    let claim = outcome.theorem().map_or(&audit.paper.claims[index], |theorem| theorem.claim());
    let definitions = audit
        .paper
        .definitions_of(claim)
        .into_iter()
        .map(|definition| format!("<a href=\"#define_{0}\">{0}</a>", escape(&definition.name)));
    let mut facts = entry("definitions", &definitions.collect::<Vec<_>>().join(", "));
    let body = match outcome {
        Outcome::Checked(theorem, proofs) => {
            if outcome.status() == Status::Refuted {
                facts += &(entry("witness", &point(claim))
                    + &entry("corrected by", &links(claim.correction.as_deref())));
            } else if !claim.hypotheses.is_empty() {
                facts += &entry("example", &point(claim));
            }
            let uses_it = |other: &&Outcome| {
                other.theorem().is_some_and(|other| other.depends_on().contains(&claim.id))
            };
            let users = audit
                .outcomes
                .values()
                .filter(uses_it)
                .filter_map(|other| Some(other.theorem()?.claim().id.as_str()));
            facts += &entry("uses", &links(theorem.depends_on().iter().map(String::as_str)));
            facts += &entry("used by", &links(users));
            facts += &entry("assumes", &links(theorem.assumptions().iter().map(String::as_str)));
            steps(claim, proofs)
        }
        Outcome::Failed(reason) | Outcome::Undecided(reason) => format!("<pre>{}</pre>", escape(reason)),
    };
    let note = if claim.note.is_empty() { String::new() } else { format!("<p>{}</p>", escape(&claim.note)) };
    format!(
        "<article id=\"{0}\"><h3><a href=\"#{0}\">{0}</a> {1}</h3><p class=\"place\">{2} · {3}</p>{4}{note}<dl class=\"facts\">{facts}</dl>{body}</article>\n",
        claim.id,
        badge(outcome.status()),
        escape(&claim.source),
        escape(&audit.paper.place(index)),
        statement(claim),
    )
}

pub(crate) fn definition(definition: &Arc<Definition>) -> String {
    let call = Expr::new(
        Op::Call(definition.clone()),
        Vec::from_iter(definition.parameters.iter().map(Expr::variable)),
    );
    let meaning = call.and_then(|call| match &definition.meaning {
        Meaning::Abbreviation(body) => Ok(mathml::defining(&call, body)),
        Meaning::Recurrence { .. } => {
            Axiom::Unfold.formula(&[call]).map(|clauses| formulas(print::children(&clauses)))
        }
        Meaning::Opaque => Ok(mathml::formula(&call) + " is known only through the assumptions."),
    });
    format!(
        "<div class=\"formula definition\" id=\"define_{}\">{}</div>\n",
        escape(&definition.name),
        meaning.unwrap_or_default()
    )
}
