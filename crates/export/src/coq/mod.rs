//! Statements and certificates as a Coq project. The translation is the same for every claim.

mod algebra;
mod axioms;
mod definitions;
mod derivatives;
mod reify;
mod script;
mod syntax;

use super::Export;
use algebra::Lemmas;
use oneprice_kernel::{Claim, Expr, Fault, Obligation, Op, Proof, Role, Sort};
use oneprice_notation::{certificate, print};
use oneprice_verifier::{Audit, InputError, Outcome};
use script::Script;
use syntax::{Syntax, comment, theorem_name, type_of};

/// The algebra is split among this many files, which Coq can check side by side.
const ALGEBRA_FILES: usize = 4;
const SCOPE: &str = "Open Scope R_scope.\n\n";

/// The statement with a line for its variables, for each hypothesis and for each conclusion.
fn statement(syntax: &Syntax, claim: &Claim) -> String {
    let binder = |variable: &oneprice_kernel::Variable| {
        let name = syntax.local(variable);
        let integer =
            if variable.sort == Sort::Int { format!(" (_ : integer {name})") } else { String::new() };
        format!(" ({name} : {}){integer}", type_of(variable))
    };
    let listed = |parts: &[Expr]| {
        let is_simple = |part: &Expr| {
            !matches!(
                part.node(),
                oneprice_kernel::Node::Op(Op::And | Op::Or | Op::Implies | Op::Forall | Op::Exists, _)
            )
        };
        parts
            .iter()
            .map(|part| if is_simple(part) { syntax.text(part) } else { syntax.atom(part) })
            .collect::<Vec<_>>()
            .join(" /\\\n    ")
    };
    let binders: String = claim.variables.iter().map(binder).collect();
    let head = if binders.is_empty() { binders } else { format!("forall{binders},\n    ") };
    let given = if claim.hypotheses.is_empty() {
        String::new()
    } else {
        format!("{} ->\n    ", listed(&claim.hypotheses))
    };
    format!("{head}{given}{}", listed(print::conclusions(claim)))
}

fn translate(
    audit: &Audit,
    syntax: &Syntax,
    lemmas: &mut Lemmas,
    index: usize,
    proofs: &[Proof],
) -> Result<String, Fault> {
    let claim = audit.claim(index);
    let (name, statement) = (theorem_name(&claim.id), statement(syntax, claim));
    let mut out = comment(format!("{}. {}", claim.source, claim.note).trim());
    for ((obligation, goal), proof) in claim.obligations()?.iter().zip(proofs).rev() {
        let mut script = Script::new(audit, index, syntax, lemmas);
        script.prove(goal, proof)?;
        let lemma = format!("{name}'{}", format!("{obligation:?}").to_lowercase());
        out += &match obligation {
            Obligation::Statement => {
                format!("Theorem {name} :\n  {statement}.\nProof.\n{}Qed.\n\n", script.text)
            }
            _ => format!("Lemma {lemma} :\n  {}.\nProof.\n{}Qed.\n\n", syntax.text(goal), script.text),
        };
        if *obligation == Obligation::Counterexample {
            let mut script = Script::new(audit, index, syntax, lemmas);
            script.refute(claim, &lemma, goal)?;
            out += &format!("Theorem {name} :\n  ~ ({statement}).\nProof.\n{}Qed.\n\n", script.text);
        }
    }
    Ok(out)
}

fn in_dependency_order(audit: &Audit, index: usize, order: &mut Vec<usize>) {
    if !order.contains(&index) {
        let used = audit.outcomes[&index].theorem().into_iter().flat_map(|theorem| theorem.depends_on());
        used.filter_map(|id| audit.paper.index(id)).for_each(|used| in_dependency_order(audit, used, order));
        order.push(index);
    }
}

/// `Print Assumptions` for each main theorem, and then for all the claims at once.
fn assumptions(claims: &[&Claim]) -> String {
    let mut out = String::from(
        "(* What the theorems rest on. *)\n\nFrom OnePrice Require Import Language Definitions Claims.\n\n",
    );
    for claim in claims.iter().filter(|claim| claim.prose.role == Role::Theorem) {
        out += &format!("Print Assumptions {}.\n", theorem_name(&claim.id));
    }
    let all: String =
        claims.iter().map(|claim| format!("  let _ := {} in\n", theorem_name(&claim.id))).collect();
    out + &format!("\nDefinition every'claim :=\n{all}  I.\nPrint Assumptions every'claim.\n")
}

/// A project with every claim that the audit has checked.
pub fn coq(audit: &Audit) -> Result<Export, InputError> {
    let (syntax, mut lemmas, mut order) = (Syntax::new(audit.paper), Lemmas::default(), Vec::new());
    audit.outcomes.keys().for_each(|index| in_dependency_order(audit, *index, &mut order));
    let algebra: Vec<_> = (1..=ALGEBRA_FILES).map(|number| format!("Algebra{number}")).collect();
    let mut claims = format!(
        "(* Every claim, after those that it uses. *)\n\nFrom OnePrice Require Rules Analysis Evaluate.\nFrom OnePrice Require Import Language {} Definitions.\n{SCOPE}",
        algebra.join(" "),
    );
    let (mut checked, mut written) = (Vec::new(), Vec::new());
    for index in order {
        if let Outcome::Checked(theorem, proofs) = &audit.outcomes[&index] {
            let failed = |fault| {
                InputError::Request(format!("`{}` cannot be translated: {fault}", theorem.claim().id))
            };
            claims += &translate(audit, &syntax, &mut lemmas, index, proofs).map_err(failed)?;
            checked.push(theorem.claim());
            written.extend(print::parts(theorem.claim()));
            certificate::walk(proofs, &mut |step| written.extend(certificate::expressions(&step.rule)));
        }
    }
    let mut definitions = audit.paper.definitions_in(written);
    // Two definitions that the kernel finds equal share a name, and are written once.
    let mut names = std::collections::BTreeSet::new();
    definitions.retain(|definition| names.insert(syntax.global(definition)));
    let definitions = definitions::text(audit.paper, &syntax, definitions, &checked);
    let mut files = vec![
        ("Language.v".to_owned(), include_str!("Language.v").to_owned()),
        ("Rules.v".into(), include_str!("Rules.v").into()),
        ("Analysis.v".into(), include_str!("Analysis.v").into()),
        ("Intervals.v".into(), include_str!("Intervals.v").into()),
        ("Folds.v".into(), include_str!("Folds.v").into()),
        ("Evaluate.v".into(), include_str!("Evaluate.v").into()),
        (
            "Definitions.v".into(),
            format!("From OnePrice Require Import Language.\n{SCOPE}{}{definitions}", syntax.tables()),
        ),
    ];
    for (start, name) in algebra.iter().enumerate() {
        let own: String = lemmas.texts.iter().skip(start).step_by(ALGEBRA_FILES).cloned().collect();
        files.push((
            format!("{name}.v"),
            format!("From OnePrice Require Import Language Rules.\n{SCOPE}{own}"),
        ));
    }
    files.extend([("Claims.v".into(), claims), ("Assumptions.v".into(), assumptions(&checked))]);
    let listed: String = files.iter().map(|file| format!("{}\n", file.0)).collect();
    files.push(("_CoqProject".into(), format!("-Q . OnePrice\n{listed}")));
    Ok(Export { files, left_out: vec![] })
}
