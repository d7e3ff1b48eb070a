//! The point of a claim, read from the claim and the proofs that the kernel checked.

use oneprice_kernel::{Axiom, Expr, Name, Node, Obligation, Proof, Rule, Theorem};
use oneprice_notation::print;
use std::collections::BTreeMap;

fn root(arguments: &[Expr], name: &Name) -> Option<String> {
    let [function, low, high] = arguments else { return None };
    let variable = oneprice_kernel::Variable { name: name.clone(), sort: oneprice_kernel::Sort::Real };
    let body = print::text(&function.at(&Expr::variable(&variable)).ok()?);
    Some(format!("the root of {body} between {} and {}", print::text(low), print::text(high)))
}

/// What the proof takes for its `exists`, in order: a term, or the arguments of the root that it is.
fn taken(proof: &Proof) -> Vec<Result<&[Expr], &Expr>> {
    // Labels and variables alike, each with the root that it speaks of.
    let (mut roots, mut taken) = (BTreeMap::<&Name, Option<&[Expr]>>::new(), Vec::new());
    for step in proof {
        let of = |name: &Name| roots.get(name).copied().flatten();
        let (name, root) = match &step.rule {
            Rule::Axiom(Axiom::Root, arguments) => (&step.label, Some(&arguments[..])),
            Rule::Detach(fact, _) => (&step.label, of(fact)),
            Rule::Obtain(fact, variable) => (&variable.name, of(fact)),
            Rule::Witness(term) => {
                let root = if let Node::Free(variable) = term.node() { of(&variable.name) } else { None };
                taken.push(root.ok_or(term));
                continue;
            }
            _ => (&step.label, None),
        };
        roots.insert(&step.label, None);
        roots.insert(name, root);
    }
    taken
}

/// Each variable, and its value at the witness or the example.
pub fn values(theorem: &Theorem, proofs: &[Proof]) -> Vec<(String, String)> {
    let claim = theorem.claim();
    let obligations = if claim.point.len() < claim.variables.len() {
        claim.obligations().unwrap_or_default()
    } else {
        vec![]
    };
    let place = obligations
        .iter()
        .position(|(kind, _)| matches!(kind, Obligation::Example | Obligation::Counterexample));
    if place.is_none() && claim.point.is_empty() {
        return vec![];
    }
    let mut open = place.map_or(vec![], |place| taken(&proofs[place])).into_iter();
    let value = |variable: &oneprice_kernel::Variable| {
        let stated = claim.point.iter().find(|(given, _)| given == variable).map(|(_, value)| Err(value));
        let is_closed = |term: &&Expr| term.find_variable(&|_| true).is_none();
        let words = stated.or_else(|| open.next()).and_then(|found| match found {
            Ok(arguments) => {
                root(arguments, &variable.name).filter(|_| arguments.iter().all(|part| is_closed(&part)))
            }
            Err(term) => Some(term).filter(is_closed).map(print::text),
        });
        (variable.name.to_string(), words.unwrap_or("the value that its certificate constructs".into()))
    };
    claim.variables.iter().map(value).collect()
}

/// `x = 1, y = 2`.
pub fn assignments(values: &[(String, String)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}
