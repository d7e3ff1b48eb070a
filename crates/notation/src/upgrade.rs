//! Completes a certificate of formats 1 and 2, which never showed that a table's index is in range.
//! The kernel checks the result like any other proof, so nothing here is trusted.

use crate::print;
use oneprice_kernel::{
    Atoms, Axiom, Claim, Expr, Name, Op, Polynomial, Proof, Rule, Sign, Sort, Step, Variable, evaluate,
    limits,
};

/// The precision at which a range is checked. Indices are whole numbers, so this is for guards alone.
const BITS: u32 = 96;
/// The most inequalities that elimination may keep.
const MOST_ROWS: usize = 2_000;

/// `proofs` as they are, unless the claim has a table.
pub fn to_format_3(claim: &Claim, proofs: Vec<Proof>) -> Vec<Proof> {
    let mut seen = rustc_hash::FxHashSet::default();
    let (mut pending, mut has_table) = (Vec::from_iter(print::parts(claim)), false);
    while let Some(expr) = pending.pop() {
        print::walk(expr, &mut |part| {
            has_table |= matches!(part.operation(), Some((Op::Table(_), _)));
            let new = print::head(part).filter(|used| seen.insert(std::sync::Arc::as_ptr(used)));
            pending.extend(new.into_iter().flat_map(|used| print::bodies(used)));
        });
    }
    if has_table { completed(claim, &proofs).unwrap_or(proofs) } else { proofs }
}

fn completed(claim: &Claim, proofs: &[Proof]) -> Option<Vec<Proof>> {
    let old = claim.obligations_before_format_3().ok().filter(|old| old.len() == proofs.len())?;
    let complete = |(obligation, goal): (_, Expr)| {
        let mut prover = Prover::default();
        match old.iter().zip(proofs).find(|((own, _), _)| *own == obligation) {
            Some(((_, proved), proof)) if *proved == goal => Some(proof.clone()),
            Some(((_, proved), proof)) => prover.strengthen(proved.clone(), proof.clone(), goal),
            None => Some(prover.prove(&goal, vec![])),
        }
    };
    claim.obligations().ok()?.into_iter().map(complete).collect()
}

type Facts = Vec<(Name, Expr)>;

fn step(rule: Rule) -> Step {
    Step { line: 0, label: "".into(), rule }
}

/// Follows a goal's structure, down to what is known, evaluates, or follows by linear arithmetic.
#[derive(Default)]
struct Prover {
    names: usize,
}

impl Prover {
    /// A proof of `goal` from the `proof` of `proved`, which is the same but for some ranges.
    fn strengthen(&mut self, mut proved: Expr, mut proof: Proof, mut goal: Expr) -> Option<Proof> {
        let (mut steps, mut facts) = (Vec::new(), Vec::new());
        // A point keeps its values, so the steps that lead to them stay outside.
        while let (Some((Op::Exists, [old])), Some((Op::Exists, [new]))) =
            (proved.operation(), goal.operation())
        {
            steps.extend(proof.drain(..=proof.iter().position(|own| matches!(own.rule, Rule::Witness(_)))?));
            let Rule::Witness(value) = &steps.last()?.rule else { return None };
            (proved, goal) = (old.at(value).ok()?, new.at(value).ok()?);
        }
        self.learn(Rule::Have(proved.clone(), proof), &proved, &mut steps, &mut facts);
        Some([steps, self.prove(&goal, facts)].concat())
    }

    fn label(&mut self, rule: Rule, steps: &mut Proof) -> Name {
        self.names += 1;
        let label = Name::from(format!("$range{}", self.names));
        steps.push(Step { line: 0, label: label.clone(), rule });
        label
    }

    fn learn(&mut self, rule: Rule, formula: &Expr, steps: &mut Proof, facts: &mut Facts) {
        let label = self.label(rule, steps);
        facts.push((label.clone(), formula.clone()));
        if let Some((Op::And, parts)) = formula.operation() {
            for (index, part) in parts.iter().enumerate() {
                self.learn(Rule::Part(label.clone(), index), part, steps, facts);
            }
        }
        // Between integers, a strict inequality leaves a gap of one.
        if let Ok((Sign::Positive, gap)) = Sign::of_comparison(formula)
            && let Ok(whole) = Axiom::Whole.formula(std::slice::from_ref(&gap))
            && let [premise, conclusion] = print::children(&whole)
        {
            let shown = self.by_elimination(premise, &facts[facts.len() - 1..]);
            let axiom = self.label(Rule::Axiom(Axiom::Whole, vec![gap]), steps);
            self.learn(Rule::Detach(axiom, shown), conclusion, steps, facts);
        }
    }

    /// Where it finds no proof it leaves the goal open, for the kernel to name.
    fn prove(&mut self, goal: &Expr, mut facts: Facts) -> Proof {
        if let Some((label, _)) = facts.iter().find(|fact| fact.1 == *goal) {
            return vec![step(Rule::Exact(label.clone()))];
        }
        if evaluate(goal, BITS, 0, limits::WORK / 100).is_ok() {
            return vec![step(Rule::Evaluate { bits: BITS, halvings: 0 })];
        }
        let mut steps = Vec::new();
        let rest = match goal.operation() {
            Some((Op::And, parts)) => {
                return vec![step(Rule::Parts(
                    parts.iter().map(|part| self.prove(part, facts.clone())).collect(),
                ))];
            }
            Some((Op::Implies, [premise, conclusion])) => {
                self.learn(Rule::Assume, premise, &mut steps, &mut facts);
                let exact = self.prove(premise, facts.clone());
                for (label, fact) in facts.clone() {
                    if let Some((Op::Implies, [own, then])) = fact.operation()
                        && own == premise
                    {
                        self.learn(Rule::Detach(label, exact.clone()), then, &mut steps, &mut facts);
                    }
                }
                conclusion.clone()
            }
            Some((Op::Forall, [property])) => {
                self.names += 1;
                let sort = property.binder().map_or(Sort::Real.into(), Variable::full_sort);
                let variable = Variable::new(&format!("in_range{}", self.names), sort);
                let value = Expr::variable(&variable);
                steps.push(step(Rule::Fix(variable)));
                for (label, fact) in facts.clone() {
                    if let Some((Op::Forall, [own])) = fact.operation()
                        && let Ok(instance) = own.at(&value)
                    {
                        self.learn(
                            Rule::Instance(label, vec![value.clone()]),
                            &instance,
                            &mut steps,
                            &mut facts,
                        );
                    }
                }
                property.at(&value).unwrap_or(goal.clone())
            }
            _ => return self.by_elimination(goal, &facts),
        };
        [steps, self.prove(&rest, facts)].concat()
    }

    fn by_elimination(&mut self, goal: &Expr, facts: &[(Name, Expr)]) -> Proof {
        let mut steps = Vec::new();
        let denial = self.label(Rule::Deny, &mut steps);
        let found =
            goal.negation().ok().and_then(|denied| contradiction(&[facts, &[(denial, denied)]].concat()));
        found.map_or(vec![], |combination| [steps, vec![step(Rule::Absurd(combination))]].concat())
    }
}

/// A combination of `facts` that is absurd, by Fourier-Motzkin elimination of their monomials.
fn contradiction(facts: &[(Name, Expr)]) -> Option<Expr> {
    let (mut atoms, mut rows) = (Atoms::default(), Vec::<(Sign, Polynomial, Expr)>::new());
    for (label, fact) in facts {
        let Ok((sign, difference)) = Sign::of_comparison(fact) else { continue };
        let reason = Expr::variable(&Variable { name: label.clone(), sort: Sort::Real });
        let value = atoms.polynomial(&difference).ok()?;
        if sign == Sign::Zero {
            rows.push((sign, -&value, Expr::new(Op::Neg, [reason.clone()]).ok()?));
        }
        rows.extend((sign != Sign::NonZero).then_some((sign, value, reason)));
    }
    loop {
        let is_absurd =
            |row: &&(Sign, Polynomial, _)| row.1.as_constant().is_some_and(|own| !row.0.allows(own.signum()));
        if let Some(row) = rows.iter().find(is_absurd) {
            return Some(row.2.clone());
        }
        let monomial = rows.iter().flat_map(|row| row.1.terms()).find(|term| !term.0.is_empty())?.0.clone();
        let weight = |value: &Polynomial| {
            value
                .terms()
                .iter()
                .find(|term| term.0 == monomial)
                .map(|term| term.1.clone())
                .unwrap_or_default()
        };
        let side =
            |signum| Vec::from_iter(rows.iter().filter(|row| weight(&row.1).signum() == signum).cloned());
        let (above, below, mut kept) = (side(1), side(-1), side(0));
        (kept.len() + above.len() * below.len() <= MOST_ROWS).then_some(())?;
        for (a, b) in above.iter().flat_map(|a| below.iter().map(move |b| (a, b))) {
            let scaled = |own: &(Sign, Polynomial, Expr), other: &Polynomial| {
                let factor = &weight(other).abs() * own.1.denominator();
                let reason = Expr::decimal(&factor, 0).times(&own.2).ok()?;
                Some((&own.1 * &Polynomial::fraction(factor, 1.into()), reason))
            };
            let (left, right) = (scaled(a, &b.1)?, scaled(b, &a.1)?);
            kept.push((a.0.plus(b.0), &left.0 + &right.0, left.1.plus(&right.1).ok()?));
        }
        rows = kept;
    }
}
