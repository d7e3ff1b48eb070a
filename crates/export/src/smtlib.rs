//! Each quantifier-free claim as a search for a counterexample, with no proof and no witness.

use super::Export;
use oneprice_kernel::{Axiom, Claim, Expr, Node, Obligation, Op, Relation, Sort, Variable, Verdict};
use oneprice_notation::{print, visible};
use oneprice_verifier::{Audit, Outcome, Status, record};

#[derive(Default)]
struct Script {
    declarations: String,
    roots: Vec<Expr>,
}

/// The prefix keeps a name clear of SMT-LIB's own, and the bars admit its escapes.
fn symbol(variable: &Variable) -> String {
    format!("|_{}|", variable.name.escape_default().to_string().replace('\\', "%"))
}

impl Script {
    fn term(&mut self, expr: &Expr) -> Option<String> {
        let (op, parts) = match expr.meaning() {
            Node::Number(digits, scale) => {
                return Some(print::number(digits, *scale) + if *scale == 0 { ".0" } else { "" });
            }
            Node::Free(variable) if variable.sort == Sort::Int => {
                return Some(format!("(to_real {})", symbol(variable)));
            }
            Node::Free(variable) if variable.sort == Sort::Real => return Some(symbol(variable)),
            Node::Op(Op::Derivative, _) => {
                let unfolded = Axiom::Unfold.formula(std::slice::from_ref(expr)).ok()?;
                return self.term(&unfolded.operation()?.1[1].operation()?.1[1]);
            }
            Node::Op(op, parts) => (op, parts),
            _ => return None,
        };
        let texts = parts.iter().map(|part| self.term(part)).collect::<Option<Vec<_>>>()?;
        let name = match op {
            Op::Add => "+",
            Op::Neg => "-",
            Op::Mul => "*",
            Op::Div => "/",
            Op::Power(0) => return Some("1.0".into()),
            Op::Power(1) => return texts.into_iter().next(),
            Op::Power(exponent) if !texts[0].starts_with('(') => {
                return Some(format!("(*{})", format!(" {}", texts[0]).repeat(*exponent as usize)));
            }
            Op::Power(exponent) => {
                return Some(format!(
                    "(let ((base {})) (*{}))",
                    texts[0],
                    " base".repeat(*exponent as usize)
                ));
            }
            Op::Sqrt => return Some(self.root(&parts[0], &texts[0])),
            Op::Compare(Relation::Unequal) => "distinct",
            Op::Compare(relation) => print::symbol(*relation),
            Op::And if parts.is_empty() => return Some("true".into()),
            Op::And => "and",
            Op::Or => "or",
            Op::Implies => "=>",
            _ => return None,
        };
        Some(format!("({name} {})", texts.join(" ")))
    }

    fn root(&mut self, radicand: &Expr, text: &str) -> String {
        let known = self.roots.iter().position(|known| known == radicand);
        let name = format!("root{}", known.unwrap_or(self.roots.len()));
        if known.is_none() {
            self.roots.push(radicand.clone());
            self.declarations += &format!(
                "(declare-const {name} Real)\n(assert (=> (>= {text} 0.0) (and (>= {name} 0.0) (= (* {name} {name}) {text}))))\n"
            );
        }
        name
    }
}

/// Where the claim is defined, each condition under the guards that stand before it.
fn defined(claim: &Claim) -> Option<Expr> {
    let mut asserted = claim.clone();
    asserted.verdict = Verdict::Proved;
    let (_, all) = asserted.obligations().ok()?.into_iter().find(|(kind, _)| *kind == Obligation::Defined)?;
    claim
        .variables
        .iter()
        .try_fold(all, |formula, variable| formula.operation()?.1[0].at(&Expr::variable(variable)).ok())
}

fn script(claim: &Claim, outcome: &Outcome) -> Option<String> {
    let mut script = Script::default();
    for variable in &claim.variables {
        let sort =
            [(Sort::Int, "Int"), (Sort::Real, "Real")].into_iter().find(|sort| sort.0 == variable.sort)?.1;
        script.declarations += &format!("(declare-const {} {sort})\n", symbol(variable));
    }
    let mut assertions =
        claim.hypotheses.iter().map(|hypothesis| script.term(hypothesis)).collect::<Option<Vec<_>>>()?;
    assertions.push(format!("(not {})", script.term(&claim.conclusion)?));
    let is_unconditional = outcome.theorem().is_some_and(|theorem| theorem.assumptions().is_empty());
    let status = match outcome.status() {
        _ if claim.verdict == Verdict::Assumed => return None,
        Status::Proved if is_unconditional => "unsat",
        Status::Refuted if is_unconditional => "sat",
        _ => "unknown",
    };
    // A point that divides by zero would be no counterexample.
    if let Some(defined) = defined(claim).filter(|_| status != "unsat") {
        assertions.push(script.term(&defined)?);
    }
    let logic =
        if claim.variables.iter().any(|variable| variable.sort == Sort::Int) { "QF_NIRA" } else { "QF_NRA" };
    let assertions: String = assertions.iter().map(|assertion| format!("(assert {assertion})\n")).collect();
    Some(format!(
        "; {}: {}\n; {}\n(set-logic {logic})\n(set-info :status {status})\n{}{assertions}(check-sat)\n",
        claim.id,
        visible::line(&claim.source),
        visible::line(&record::statement(claim)),
        script.declarations,
    ))
}

/// A file `<id>.smt2` for each claim that has no quantifier, sequence, sum or recurrence.
pub fn smtlib(audit: &Audit) -> Export {
    let mut export = Export::default();
    for (_, claim, outcome) in audit.shown() {
        match script(claim, outcome) {
            Some(text) => export.files.push((format!("{}.smt2", claim.id), text)),
            None => export.left_out.push(claim.id.clone()),
        }
    }
    export
}
