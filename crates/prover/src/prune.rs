//! Drops the steps that a proof does not need, so that a claim depends only on what it uses, and numbers
//! the rest in order.

use oneprice_kernel::{Expr, Name, Node, Op, Proof, Rule, Step, Variable};
use oneprice_notation::certificate::contents;
use rustc_hash::{FxHashMap, FxHashSet};

/// Labels and variables alike.
type Needed = FxHashSet<Name>;

pub(crate) fn tidy(proof: Proof) -> Proof {
    let mut proof = prune(proof, &mut Needed::default());
    renumber(&mut proof, &mut FxHashMap::default());
    proof
}

fn mention(expr: &Expr, needed: &mut Needed) {
    if let Node::Free(variable) = expr.node() {
        needed.insert(variable.name.clone());
    }
    crate::print::children(expr).iter().for_each(|child| mention(child, needed));
}

fn prune(proof: Proof, needed: &mut Needed) -> Proof {
    let mut kept = Vec::new();
    for mut step in proof.into_iter().rev() {
        let wanted = match &step.rule {
            Rule::Assume | Rule::Deny | Rule::Cases(..) => true,
            Rule::Obtain(_, variable) if needed.contains(&variable.name) => true,
            _ => step.label.is_empty() || needed.contains(&step.label),
        };
        if wanted {
            let (fact, exprs, proofs) = contents(&mut step.rule);
            needed.extend(fact.cloned());
            exprs.iter().for_each(|expr| mention(expr, needed));
            proofs.iter_mut().for_each(|proof| *proof = prune(std::mem::take(proof), needed));
            kept.push(step);
        }
    }
    kept.reverse();
    kept
}

fn relabel(expr: &Expr, names: &FxHashMap<Name, Name>) -> Expr {
    match expr.node() {
        Node::Free(variable) => match names.get(&variable.name) {
            Some(name) => Expr::variable(&Variable { name: name.clone(), sort: variable.sort }),
            None => expr.clone(),
        },
        Node::Op(op @ (Op::Add | Op::Mul | Op::Neg | Op::Power(_)), parts) => {
            let parts: Vec<_> = parts.iter().map(|part| relabel(part, names)).collect();
            Expr::new(op.clone(), parts).unwrap_or_else(|_| expr.clone())
        }
        _ => expr.clone(),
    }
}

fn renumber(proof: &mut Proof, names: &mut FxHashMap<Name, Name>) {
    for Step { label, rule, .. } in proof {
        if !label.is_empty() {
            let next = format!("${}", names.len() + 1).into();
            *label = names.entry(label.clone()).or_insert(next).clone();
        }
        let (fact, exprs, proofs) = contents(rule);
        if let Some(fact) = fact {
            *fact = names.get(fact).unwrap_or(fact).clone();
        }
        exprs.iter_mut().for_each(|expr| *expr = relabel(expr, names));
        proofs.iter_mut().for_each(|proof| renumber(proof, names));
    }
}
