//! The point of a claim, read from the claim and the proofs that the kernel checked.

use oneprice_kernel::{Axiom, Expr, Name, Node, Obligation, Proof, Rule, Theorem, Variable};
use oneprice_notation::print;
use std::collections::BTreeMap;

fn root(arguments: &[Expr], name: &Name, named: &dyn Fn(&Expr) -> Option<Expr>) -> Option<String> {
    let [function, low, high] = arguments else { return None };
    let unknown = Expr::variable(&Variable { name: name.clone(), sort: oneprice_kernel::Sort::Real });
    let [body, low, high] =
        [named(function)?.at(&unknown).ok()?, named(low)?, named(high)?].map(|term| print::text(&term));
    Some(format!("the root of {body} between {low} and {high}"))
}

/// What the proof takes for its `exists`, in order: a term, and the arguments of the root that it is, if any.
fn taken(proof: &Proof) -> Vec<(&Expr, Option<&[Expr]>)> {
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
                taken.push((term, root));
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
    let taken = place.map_or(vec![], |place| taken(&proofs[place]));
    let is_open = |variable: &&Variable| claim.point.iter().all(|(given, _)| given != *variable);
    let open: Vec<_> = claim.variables.iter().filter(is_open).zip(taken).collect();
    // A root goes by the name of the variable whose value it is.
    let (roots, names): (Vec<_>, Vec<_>) = open
        .iter()
        .filter_map(|(variable, (term, root))| match term.node() {
            Node::Free(own) if root.is_some() => Some((own.clone(), Expr::variable(variable))),
            _ => None,
        })
        .unzip();
    let value = |variable: &Variable| {
        let stated = claim.point.iter().find(|(given, _)| given == variable).map(|(_, value)| (value, None));
        let found = stated.or_else(|| open.iter().find(|(own, _)| *own == variable).map(|(_, found)| *found));
        let named = |term: &Expr| {
            term.find_variable(&|own| !roots.contains(own))
                .is_none()
                .then(|| term.substitute(&roots, &names).ok())?
        };
        let words = found.and_then(|found| match found {
            (_, Some(arguments)) => root(arguments, &variable.name, &named),
            (term, None) => named(term).as_ref().map(print::text),
        });
        (variable.spelling().to_owned(), words.unwrap_or("the value that its certificate constructs".into()))
    };
    claim.variables.iter().map(value).collect()
}

/// `x = 1, y = 2`.
pub fn assignments(values: &[(String, String)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}
