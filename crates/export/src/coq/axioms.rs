//! Proofs in Coq of the kernel's axioms, each an instance of a lemma in Rules.v or Analysis.v.

use super::derivatives::{self, smoothness};
use super::syntax::{Syntax, relation_name};
use oneprice_kernel::{Axiom, Body, Definition, Expr, Fault, Op, Sort};

/// A proof for each clause of a recurrence, in its parameters.
fn clauses(syntax: &Syntax, definition: &Definition) -> Result<String, Fault> {
    let index = definition.parameters.last().ok_or(Fault::WrongArity)?;
    let n = syntax.local(index);
    match &definition.body {
        Body::Recurrence { first, next, previous, .. } => {
            let step = format!("(fun {n} {} : R => {})", syntax.local(previous), syntax.text(next));
            Ok(format!("@Rules.unfold_recur {} {step} {n}", syntax.atom(first)))
        }
        Body::Recursion { firsts, next, .. } => {
            let all = syntax.recursion(&definition.parameters, firsts, next);
            let proof = (0..firsts.len())
                .rev()
                .fold(format!("(Analysis.unfold_next {all} eq_refl whole')"), |rest, place| {
                    format!("(conj (Analysis.unfold_first {all} {place} eq_refl) {rest})")
                });
            Ok(format!("fun whole' : integer {n} => {proof}"))
        }
        _ => Err(Fault::WrongShape("a recurrence")),
    }
}

fn unfold(syntax: &Syntax, term: &Expr) -> Result<String, Fault> {
    let atom = |expr| syntax.atom(expr);
    Ok(match term.operation() {
        Some((Op::Div, [a, b])) => format!("Rules.unfold_div {} {}", atom(a), atom(b)),
        Some((Op::Sqrt, [a])) => format!("Rules.unfold_sqrt {}", atom(a)),
        Some((Op::Ln, [a])) => format!("Rules.unfold_ln {}", atom(a)),
        Some((Op::Raise, [a, b])) if b.sort() == Sort::Int => {
            format!("Rules.unfold_integer_power {} {}", atom(a), syntax.integer_proof(b))
        }
        Some((Op::Raise, [a, b])) => format!("Rules.unfold_power {} {}", atom(a), atom(b)),
        Some((op @ (Op::Sum | Op::Product), [low, high, f])) => {
            let start = if *op == Op::Sum { "0 Rplus" } else { "1 Rmult" };
            format!(
                "Rules.unfold_range {start} {} {} {}",
                atom(f),
                syntax.integer_proof(low),
                syntax.integer_proof(high)
            )
        }
        Some((Op::Derivative, [f, point])) => derivatives::unfold(syntax, f, point, 0)?,
        Some((Op::Supremum, [property])) => format!(
            "Analysis.unfold_{} {}",
            syntax.head(&Op::Supremum, std::slice::from_ref(property)).unwrap_or_default(),
            atom(property)
        ),
        Some((Op::Call(definition), _)) if matches!(definition.body, Body::Sealed { .. }) => {
            "fun _ => eq_refl".into()
        }
        Some((Op::Call(definition), arguments @ [.., index])) => {
            let names: Vec<_> =
                definition.parameters.iter().map(|parameter| syntax.typed(parameter)).collect();
            let values: Vec<_> = arguments.iter().map(atom).collect();
            let general = format!("(fun {} => {})", names.join(" "), clauses(syntax, definition)?);
            format!("{general} {} {}", values.join(" "), syntax.integer_proof(index))
        }
        _ => return Err(Fault::WrongShape("a term that has a definition")),
    })
}

pub(super) fn proof(syntax: &Syntax, axiom: Axiom, arguments: &[Expr]) -> Result<String, Fault> {
    let atoms = |exprs: &[Expr]| exprs.iter().map(|expr| syntax.atom(expr)).collect::<Vec<_>>().join(" ");
    let first = arguments.first().ok_or(Fault::WrongArity)?;
    Ok(match (axiom, first.operation()) {
        (Axiom::Either, Some((Op::Compare(relation), sides))) => {
            format!("Rules.either_{} {}", relation_name(*relation), atoms(sides))
        }
        (Axiom::Whole, _) => format!("Rules.whole {}", syntax.integer_proof(first)),
        (Axiom::Unfold, _) => unfold(syntax, first)?,
        (Axiom::Rewrite, _) => format!("@f_equal R R {}", atoms(arguments)),
        (Axiom::InductUp, _) => {
            format!("Rules.induct_up {} {}", syntax.atom(first), syntax.integer_proof(&arguments[1]))
        }
        (Axiom::InductDown, _) => {
            format!("Rules.induct_down {} {}", syntax.atom(first), syntax.integer_proof(&arguments[1]))
        }
        (Axiom::MeanValue, _) => {
            format!("Rules.mean_value {} {}", atoms(arguments), smoothness(syntax, first, 0)?.join(" "))
        }
        (Axiom::Root, _) => match smoothness(syntax, first, 0)? {
            parts if parts[0].ends_with("=> True)") => {
                format!("Rules.root {} {} (fun _ => I)", atoms(arguments), parts.join(" "))
            }
            parts => format!("Rules.root_within {} {}", atoms(arguments), parts.join(" ")),
        },
        (Axiom::ExpSum, _) => format!("Exp_prop.exp_plus {}", atoms(arguments)),
        (Axiom::ExpBound, _) => format!("Rules.exp_bound {}", atoms(arguments)),
        _ => return Err(Fault::WrongShape("an axiom that Rules.v has")),
    })
}
