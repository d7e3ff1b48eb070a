//! A checked proof as a Coq script, a tactic for each step.

use super::algebra::{Abstraction, Fact, Lemmas, Statement};
use super::axioms;
use super::reify::Reifier;
use super::syntax::{Syntax, part_of, relation_name, theorem_name};
use oneprice_kernel::{Claim, Expr, Fault, Name, Op, Proof, Rule, Sort, Step, Variable};
use oneprice_notation::print;
use oneprice_verifier::Audit;
use std::fmt::Write;

pub(super) struct Script<'a> {
    audit: &'a Audit<'a>,
    /// The claim whose proof this is.
    index: usize,
    syntax: &'a Syntax,
    lemmas: &'a mut Lemmas,
    facts: Vec<Fact>,
    names: usize,
    depth: usize,
    pub text: String,
}

fn parts(formula: &Expr) -> Result<&[Expr], Fault> {
    formula.operation().map(|found| found.1).ok_or(Fault::WrongShape("a formula"))
}

/// The sort that a quantified formula binds, and the formula at `term`.
fn opened(formula: &Expr, term: &Expr) -> Result<(Sort, Expr), Fault> {
    let property = &parts(formula)?[0];
    Ok((property.binder().ok_or(Fault::WrongArity)?.sort, property.at(term)?))
}

/// `[a | [b | c]]`.
fn alternatives(names: &[String]) -> String {
    names.iter().rev().cloned().reduce(|rest, name| format!("[{name} | {rest}]")).unwrap_or("[]".into())
}

fn conjunction(proofs: impl DoubleEndedIterator<Item = String>) -> String {
    proofs.rev().reduce(|rest, proof| format!("(conj {proof} {rest})")).unwrap_or("I".into())
}

/// A proof of `wanted`, if it is one of the conjuncts, however deep, of what `proof` proves.
fn find(proof: &str, formula: &Expr, wanted: &Expr) -> Option<String> {
    match formula.operation() {
        _ if formula == wanted => Some(proof.into()),
        Some((Op::And, parts)) => parts
            .iter()
            .enumerate()
            .find_map(|(index, part)| find(&part_of(proof, index, parts.len()), part, wanted)),
        _ => None,
    }
}

impl<'a> Script<'a> {
    pub fn new(audit: &'a Audit<'a>, index: usize, syntax: &'a Syntax, lemmas: &'a mut Lemmas) -> Self {
        Self { audit, index, syntax, lemmas, facts: vec![], names: 0, depth: 1, text: String::new() }
    }

    fn say(&mut self, tactic: &str) {
        let _ = writeln!(self.text, "{}{tactic}", " ".repeat(self.depth.min(20) + 1));
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("H'{}", self.names)
    }

    fn fact(&self, label: &Name) -> Result<(String, Expr), Fault> {
        match self.facts.iter().rev().find(|fact| fact.label == *label) {
            Some(Fact { name, statement: Statement::Formula(formula), .. }) => {
                Ok((name.clone(), formula.clone()))
            }
            _ => Err(Fault::UnknownFact(label.clone())),
        }
    }

    fn braced(&mut self, inside: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        let facts = self.facts.len();
        self.say("{");
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        self.say("}");
        self.facts.truncate(facts);
        Ok(())
    }

    /// After `deny` the goal is `False` in Coq, and no later step looks at it here.
    pub fn prove(&mut self, goal: &Expr, proof: &Proof) -> Result<(), Fault> {
        let mut goal = goal.clone();
        for step in proof {
            let name = self.name();
            if let Some(statement) = self.step(step, &name, &mut goal)? {
                self.facts.push(Fact { label: step.label.clone(), name, statement });
            }
        }
        Ok(())
    }

    fn step(&mut self, step: &Step, name: &str, goal: &mut Expr) -> Result<Option<Statement>, Fault> {
        let syntax = self.syntax;
        match &step.rule {
            Rule::Fix(variable) => {
                self.say(&format!("intros {}.", syntax.introduce(variable)));
                *goal = opened(goal, &Expr::variable(variable))?.1;
            }
            Rule::Witness(term) => {
                let (sort, body) = opened(goal, term)?;
                let integer = if sort == Sort::Int {
                    format!(" refine (conj {} _).", syntax.integer_proof(term))
                } else {
                    String::new()
                };
                self.say(&format!("exists {}.{integer}", syntax.atom(term)));
                *goal = body;
            }
            Rule::Choose(index) => {
                let alternatives = parts(goal)?;
                self.say(
                    &("right. ".repeat(*index) + if index + 1 < alternatives.len() { "left." } else { "" }),
                );
                *goal = alternatives[*index].clone();
            }
            Rule::Exact(label) => self.say(&format!("exact {}.", self.fact(label)?.0)),
            Rule::Absurd(combination) => {
                let proof = Abstraction::new(syntax, &self.facts).absurd(self.lemmas, combination)?;
                self.say(&format!("exfalso. exact {proof}."));
            }
            Rule::Evaluate { bits, halvings } => self.say(&format!(
                "Evaluate.by_intervals {bits}%positive {halvings}%nat {}.",
                Reifier::new(syntax).text(goal)?
            )),
            Rule::Parts(proofs) => {
                self.say(&format!("refine {}.", conjunction(proofs.iter().map(|_| "_".into()))));
                parts(goal)?
                    .iter()
                    .zip(proofs)
                    .try_for_each(|(part, proof)| self.braced(|this| this.prove(part, proof)))?;
            }
            Rule::Cases(label, proofs) => {
                let (fact, formula) = self.fact(label)?;
                self.say(&format!(
                    "pose proof {fact} as {}.",
                    alternatives(&vec![name.to_owned(); proofs.len()])
                ));
                for (case, proof) in parts(&formula)?.iter().zip(proofs) {
                    self.braced(|this| {
                        this.facts.push(Fact {
                            label: step.label.clone(),
                            name: name.into(),
                            statement: Statement::Formula(case.clone()),
                        });
                        this.prove(goal, proof)
                    })?;
                }
            }
            Rule::Combine(combination) => {
                let (proof, statement) =
                    Abstraction::new(syntax, &self.facts).combine(self.lemmas, combination)?;
                self.say(&format!("pose proof {proof} as {name}."));
                return Ok(Some(statement));
            }
            rule => return self.derive(rule, name, goal).map(|formula| Some(Statement::Formula(formula))),
        }
        Ok(None)
    }

    fn derive(&mut self, rule: &Rule, name: &str, goal: &mut Expr) -> Result<Expr, Fault> {
        let syntax = self.syntax;
        let (tactic, formula) = match (rule, goal.clone().operation()) {
            (Rule::Assume, Some((_, [premise, conclusion]))) => {
                *goal = conclusion.clone();
                (format!("intro {name}."), premise.clone())
            }
            (Rule::Deny, Some((Op::Compare(relation), _))) => (
                format!("refine (Rules.deny_{} _ _ _). intro {name}.", relation_name(*relation)),
                goal.negation()?,
            ),
            (Rule::Have(formula, proof), _) => {
                self.say(&format!("assert ({name} : {}).", syntax.text(formula)));
                return self.braced(|this| this.prove(formula, proof)).map(|()| formula.clone());
            }
            (Rule::Use(id), _) => {
                let theorem = self
                    .audit
                    .paper
                    .layer(self.index)
                    .ids
                    .get(id)
                    .and_then(|used| self.audit.outcomes.get(used)?.theorem())
                    .filter(|theorem| theorem.claim().verdict != oneprice_kernel::Verdict::Refuted);
                let theorem = theorem.ok_or(Fault::UnknownClaim(id.clone()))?;
                let suffix =
                    if theorem.claim().verdict == oneprice_kernel::Verdict::Assumed { "'holds" } else { "" };
                (
                    format!("pose proof {}{suffix} as {name}.", theorem_name(&theorem.claim().id)),
                    theorem.formula().clone(),
                )
            }
            (Rule::Axiom(axiom, arguments), _) => {
                let formula = axiom.formula(arguments)?;
                (
                    format!(
                        "assert ({name} : {}) by exact ({}).",
                        syntax.text(&formula),
                        axioms::proof(syntax, *axiom, arguments)?
                    ),
                    formula,
                )
            }
            (Rule::Instance(label, terms), _) => {
                let (mut proof, mut formula) = self.fact(label)?;
                for term in terms {
                    let (sort, body) = opened(&formula, term)?;
                    (proof, formula) = (format!("{proof} {}", syntax.argument_for(sort, term)), body);
                }
                (format!("pose proof ({proof}) as {name}."), formula)
            }
            (Rule::Detach(label, proof), _) => {
                let (fact, formula) = self.fact(label)?;
                self.say(&format!("refine (Rules.detach {fact} _ _)."));
                self.braced(|this| this.prove(&parts(&formula)?[0], proof))?;
                (format!("intro {name}."), parts(&formula)?[1].clone())
            }
            (Rule::Part(label, index), _) => {
                let (fact, formula) = self.fact(label)?;
                (
                    format!("pose proof {} as {name}.", part_of(&fact, *index, parts(&formula)?.len())),
                    parts(&formula)?[*index].clone(),
                )
            }
            (Rule::Obtain(label, variable), _) => {
                let (fact, formula) = self.fact(label)?;
                (
                    format!("pose proof {fact} as {}.", syntax.unpack(variable, name)),
                    opened(&formula, &Expr::variable(variable))?.1,
                )
            }
            _ => return Err(Fault::WrongShape("a step that Coq can follow")),
        };
        self.say(&tactic);
        Ok(formula)
    }

    /// Proves that the statement is false, from the theorem `lemma` of its `counterexample`.
    pub fn refute(&mut self, claim: &Claim, lemma: &str, counterexample: &Expr) -> Result<(), Fault> {
        let (mut found, mut formula, mut instance) =
            (self.name(), counterexample.clone(), String::from("claim'"));
        self.say(&format!("intro claim'. pose proof {lemma} as {found}."));
        let mut values = Vec::new();
        for variable in &claim.variables {
            let given = claim.point.iter().find(|given| given.0 == *variable);
            let value = given.map_or(Expr::variable(variable), |given| given.1.clone());
            if given.is_none() {
                let packed = std::mem::replace(&mut found, self.name());
                self.say(&format!("pose proof {packed} as {}.", self.syntax.unpack(variable, &found)));
                formula = opened(&formula, &value)?.1;
            }
            instance += &format!(" {}", self.syntax.argument_for(variable.sort, &value));
            values.push(value);
        }
        let here = |part: &Expr| part.substitute(&claim.variables, &values);
        let proof_of =
            |wanted: &Expr| find(&found, &formula, wanted).ok_or(Fault::NotTheGoal(wanted.clone()));
        if !claim.hypotheses.is_empty() {
            let proofs = claim
                .hypotheses
                .iter()
                .map(|hypothesis| proof_of(&here(hypothesis)?))
                .collect::<Result<Vec<_>, _>>()?;
            instance += &format!(" {}", conjunction(proofs.into_iter()));
        }
        let conclusion = here(&claim.conclusion)?;
        self.clash(&conclusion, &format!("({instance})"), &proof_of(&conclusion.negation()?)?)
    }

    /// Proves `False` from proofs of `formula` and of its negation.
    fn clash(&mut self, formula: &Expr, holds: &str, fails: &str) -> Result<(), Fault> {
        let (op, parts) = formula.operation().ok_or(Fault::WrongShape("a formula"))?;
        let name = self.name();
        match op {
            Op::Compare(relation) => {
                self.say(&format!("exact (Rules.clash_{} _ _ {holds} {fails}).", relation_name(*relation)))
            }
            Op::Implies => {
                return self.clash(
                    &parts[1],
                    &format!("({holds} (proj1 {fails}))"),
                    &format!("(proj2 {fails})"),
                );
            }
            Op::And | Op::Or => {
                let (all, any) = if *op == Op::And { (holds, fails) } else { (fails, holds) };
                self.say(&format!("pose proof {any} as {}.", alternatives(&vec![name.clone(); parts.len()])));
                for (index, part) in parts.iter().enumerate() {
                    let own = part_of(all, index, parts.len());
                    self.braced(|this| {
                        if *op == Op::And {
                            this.clash(part, &own, &name)
                        } else {
                            this.clash(part, &name, &own)
                        }
                    })?;
                }
            }
            _ => {
                let (binder, _) = print::open(&parts[0]).ok_or(Fault::WrongArity)?;
                let variable = Variable { name: format!("{}'{}", binder.name, self.names).into(), ..binder };
                let (all, any) = if *op == Op::Forall { (holds, fails) } else { (fails, holds) };
                self.say(&format!("pose proof {any} as {}.", self.syntax.unpack(&variable, &name)));
                let (own, body) = (
                    format!("({all} {})", self.syntax.introduce(&variable)),
                    parts[0].at(&Expr::variable(&variable))?,
                );
                return if *op == Op::Forall {
                    self.clash(&body, &own, &name)
                } else {
                    self.clash(&body, &name, &own)
                };
            }
        }
        Ok(())
    }
}
