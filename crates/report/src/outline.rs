//! The main steps of a checked proof, in words.

use crate::identity::{self, Known};
use oneprice_kernel::{Axiom, Expr, Name, Obligation, Op, Proof, Rule, Step};
use oneprice_notation::certificate::{subproofs, walk};
use oneprice_verifier::{Audit, Outcome};

/// In an outline, proofs nested deeper than this are summed up in one line.
const DEEPEST: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Outline,
    /// Every step, with each identity whole.
    Full,
}

/// A step of a checked proof, in words, and the formula that it is about.
#[derive(PartialEq)]
pub(crate) struct Line {
    pub depth: usize,
    pub words: String,
    pub formula: Option<Expr>,
    /// The id of the claim that it applies.
    pub applies: Option<String>,
}

/// Follows a proof as the kernel did, to know what each label stands for.
struct Tracer<'a> {
    audit: &'a Audit<'a>,
    index: usize,
    wanted: Depth,
    facts: Vec<(Name, Known)>,
    lines: Vec<Line>,
}

fn size(proofs: &[Proof]) -> usize {
    let mut steps = 0;
    walk(proofs, &mut |_| steps += 1);
    steps
}

fn parts(formula: &Expr) -> &[Expr] {
    formula.operation().map_or(&[], |(_, parts)| parts)
}

fn at(quantified: &Expr, term: &Expr) -> Option<Expr> {
    parts(quantified).first()?.at(term).ok()
}

fn words_for(axiom: Axiom, first: &Expr) -> Option<&'static str> {
    Some(match (axiom, first.operation()) {
        (Axiom::InductUp | Axiom::InductDown, _) => "by induction on",
        (Axiom::MeanValue, _) => "apply the mean value theorem to",
        (Axiom::Root, _) => "apply the intermediate value theorem to",
        (Axiom::Unfold, Some((Op::Div, _))) => "clear the denominator of",
        (Axiom::Unfold, _) => "use the definition of",
        (Axiom::Either, _) => "split into cases on",
        _ => return None,
    })
}

impl Tracer<'_> {
    fn say(&mut self, depth: usize, words: impl Into<String>, formula: Option<Expr>) {
        self.lines.push(Line { depth, words: words.into(), formula, applies: None });
    }

    fn formula(&self, label: &Name) -> Option<Expr> {
        match identity::lookup(&self.facts, label)? {
            Known::Formula(formula) | Known::Denial(formula) => Some(formula.clone()),
            Known::Combination(_) => None,
        }
    }

    fn follow(&mut self, mut goal: Expr, proof: &Proof, depth: usize) -> Option<()> {
        let before = self.facts.len();
        for step in proof {
            let known = self.step(step, &mut goal, depth)?;
            self.facts.extend(known.map(|known| (step.label.clone(), known)));
            let nested = subproofs(&step.rule);
            if depth == DEEPEST
                && self.wanted == Depth::Outline
                && !matches!(step.rule, Rule::Parts(_))
                && size(nested) > 10
            {
                self.say(depth + 1, format!("{} further steps", size(nested)), None);
            }
        }
        self.facts.truncate(before);
        Some(())
    }

    fn inside(&mut self, goal: &Expr, proof: &Proof, depth: usize) -> Option<()> {
        if depth <= DEEPEST || self.wanted == Depth::Full {
            self.follow(goal.clone(), proof, depth)
        } else {
            Some(())
        }
    }

    /// Says the step, and gives the fact that it adds.
    fn step(&mut self, step: &Step, goal: &mut Expr, depth: usize) -> Option<Option<Known>> {
        let formula = match &step.rule {
            Rule::Fix(variable) => {
                return at(goal, &Expr::variable(variable)).map(|body| *goal = body).map(|()| None);
            }
            Rule::Choose(place) => {
                return parts(goal).get(*place).cloned().map(|part| *goal = part).map(|()| None);
            }
            Rule::Witness(term) => {
                self.say(depth, "take", Some(term.clone()));
                return at(goal, term).map(|body| *goal = body).map(|()| None);
            }
            Rule::Deny => return Some(Some(Known::Denial(goal.negation().ok()?))),
            Rule::Combine(combination) => {
                return Some(identity::written_out(combination, &self.facts).map(Known::Combination));
            }
            Rule::Absurd(combination) => {
                let lines = match self.wanted {
                    Depth::Full => identity::in_full(combination, &self.facts),
                    Depth::Outline => {
                        identity::idea(combination, &self.facts).filter(|lines| depth == 0 || lines.len() > 1)
                    }
                };
                lines.into_iter().flatten().for_each(|(words, formula)| self.say(depth, words, formula));
                return Some(None);
            }
            Rule::Evaluate { .. } => {
                self.say(depth, "by interval arithmetic", None);
                return Some(None);
            }
            Rule::Parts(proofs) => {
                return parts(goal)
                    .iter()
                    .zip(proofs)
                    .try_for_each(|(part, proof)| self.inside(part, proof, depth))
                    .map(|()| None);
            }
            Rule::Cases(label, proofs) => {
                for (case, proof) in parts(&self.formula(label)?).iter().zip(proofs) {
                    self.facts.push((step.label.clone(), Known::Formula(case.clone())));
                    self.inside(goal, proof, depth + 1)?;
                    self.facts.pop();
                }
                return Some(None);
            }
            Rule::Assume => {
                let [premise, conclusion] = <[Expr; 2]>::try_from(parts(goal).to_vec()).ok()?;
                *goal = conclusion;
                premise
            }
            Rule::Have(formula, proof) => {
                self.say(depth, "show", Some(formula.clone()));
                self.inside(formula, proof, depth + 1).map(|()| formula.clone())?
            }
            Rule::Use(id) => {
                let theorem =
                    self.audit.outcomes.get(self.audit.paper.layer(self.index).ids.get(id)?)?.theorem()?;
                self.lines.push(Line {
                    depth,
                    words: "apply".into(),
                    formula: None,
                    applies: Some(theorem.claim().id.clone()),
                });
                theorem.formula().clone()
            }
            Rule::Axiom(axiom, arguments) => {
                words_for(*axiom, arguments.first()?)
                    .into_iter()
                    .for_each(|words| self.say(depth, words, arguments.first().cloned()));
                axiom.formula(arguments).ok()?
            }
            Rule::Instance(label, terms) => {
                terms.iter().try_fold(self.formula(label)?, |formula, term| at(&formula, term))?
            }
            Rule::Detach(label, proof) => {
                let [premise, conclusion] =
                    <[Expr; 2]>::try_from(parts(&self.formula(label)?).to_vec()).ok()?;
                self.inside(&premise, proof, depth + 1).map(|()| conclusion)?
            }
            Rule::Part(label, place) => parts(&self.formula(label)?).get(*place)?.clone(),
            Rule::Obtain(label, variable) => at(&self.formula(label)?, &Expr::variable(variable))?,
            _ => return Some(None),
        };
        Some(Some(Known::Formula(formula)))
    }
}

/// The main steps of the proofs that the kernel checked for the claim at `index`.
pub(crate) fn steps(audit: &Audit, index: usize, wanted: Depth) -> Vec<Line> {
    let Outcome::Checked(theorem, proofs) = &audit.outcomes[&index] else { return vec![] };
    let mut lines = Vec::new();
    for ((obligation, goal), proof) in
        theorem.claim().obligations().unwrap_or_default().into_iter().zip(proofs)
    {
        let (what, is_main) = match obligation {
            Obligation::Defined => ("every denominator, root and index is defined", false),
            Obligation::Example => ("the hypotheses hold at the example", false),
            Obligation::Statement => ("the statement", true),
            Obligation::Counterexample => {
                ("at the witness all is defined, the hypotheses hold and the conclusion fails", true)
            }
        };
        let words = format!("{what}: {} kernel steps", size(std::slice::from_ref(proof)));
        lines.push(Line { depth: 0, words, formula: None, applies: None });
        let mut tracer = Tracer { audit, index, wanted, facts: vec![], lines: vec![] };
        if (is_main || wanted == Depth::Full) && tracer.follow(goal, proof, 0).is_none() {
            tracer.say(0, "the further steps are too large to follow here: see the certificate", None);
        }
        tracer.lines.dedup();
        lines.extend(tracer.lines.into_iter().map(|line| Line { depth: line.depth + 1, ..line }));
    }
    lines
}
