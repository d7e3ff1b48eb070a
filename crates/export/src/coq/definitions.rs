//! Definitions and assumptions in Coq. An assumption brings in the opaque functions that it speaks of, so
//! that `Print Assumptions` lists nothing of ours but the assumptions' own names.

use super::statement;
use super::syntax::{Syntax, comment, theorem_name};
use oneprice_kernel::{Body, Claim, Definition, LIBRARY, Sort, Verdict};
use oneprice_notation::print;
use oneprice_verifier::Paper;
use std::sync::Arc;

fn parameters(syntax: &Syntax, definition: &Arc<Definition>) -> String {
    definition.parameters.iter().map(|parameter| format!(" {}", syntax.typed(parameter))).collect()
}

fn opaque_type(syntax: &Syntax, definition: &Arc<Definition>) -> String {
    if definition.parameters.is_empty() {
        "R".into()
    } else {
        format!("forall{}, R", parameters(syntax, definition))
    }
}

fn definition(syntax: &Syntax, definition: &Arc<Definition>) -> String {
    let (name, parameters) = (syntax.global(definition), parameters(syntax, definition));
    match (&definition.body, definition.parameters.last()) {
        (Body::Abbreviation(body) | Body::Sealed { body, .. }, _) => {
            let kind = if body.sort() == Sort::Formula { "Prop" } else { "R" };
            format!("Definition {name}{parameters} : {kind} :=\n  {}.\n\n", syntax.text(body))
        }
        (Body::Recurrence { first, next, previous, .. }, Some(index)) => {
            let (n, before) = (syntax.local(index), syntax.local(previous));
            let (first, next) = (syntax.atom(first), syntax.text(next));
            format!(
                "Definition {name}{parameters} : R :=\n  recur {first} (fun {n} {before} : R => {next}) {n}.\n\n"
            )
        }
        (Body::Recursion { firsts, next, .. }, _) => {
            let arguments = syntax.recursion(&definition.parameters, firsts, next);
            format!("Definition {name}{parameters} : R :=\n  recursion {arguments}.\n\n")
        }
        _ => format!("Parameter {name} : {}.\n\n", opaque_type(syntax, definition)),
    }
}

fn assumption(syntax: &Syntax, claim: &Claim, functions: &[&Arc<Definition>]) -> String {
    let (name, statement) = (theorem_name(&claim.id), statement(syntax, claim));
    let (mut binders, mut projections, mut rest) = (String::new(), String::new(), name.clone());
    for function in functions {
        let own = syntax.global(function);
        binders += &format!("{{ {own} : {} &\n  ", opaque_type(syntax, function));
        projections += &format!("Definition {own} := projT1 {rest}.\n");
        rest = format!("(projT2 {rest})");
    }
    format!(
        "{}Axiom {name} :\n  {binders}{statement}{}.\n\n{projections}\nLemma {name}'holds :\n  {statement}.\nProof. exact {rest}. Qed.\n\n",
        comment(&format!("Assumed. {}. {}", claim.source, claim.note)),
        " }".repeat(functions.len()),
    )
}

fn calls(caller: &Definition, callee: &Definition) -> bool {
    print::bodies(caller).into_iter().any(|body| {
        print::calls(body, &callee.name) || print::calls(body, &format!("{LIBRARY}{}", callee.name))
    })
}

/// The definitions that are `waiting`, in their order, and the assumptions among `claims`.
pub(super) fn text(
    paper: &Paper,
    syntax: &Syntax,
    mut waiting: Vec<&Arc<Definition>>,
    claims: &[&Claim],
) -> String {
    let mut out = String::new();
    for claim in claims.iter().filter(|claim| claim.verdict == Verdict::Assumed) {
        let mentioned = paper.definitions_of(claim);
        let needed: Vec<_> =
            waiting.extract_if(.., |own| mentioned.iter().any(|other| Arc::ptr_eq(other, own))).collect();
        // A function that a definition in the statement calls must be declared before it.
        let (own, before): (Vec<_>, Vec<_>) = needed.iter().partition(|callee| {
            callee.body == Body::Opaque && !needed.iter().any(|caller| calls(caller, callee))
        });
        out.extend(before.into_iter().map(|needed| definition(syntax, needed)));
        out += &assumption(syntax, claim, &own);
    }
    out.extend(waiting.into_iter().map(|rest| definition(syntax, rest)));
    out
}
