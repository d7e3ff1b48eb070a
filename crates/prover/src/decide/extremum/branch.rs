//! Proves an upper bound by interval branch and bound, with the monotonicity test: where a partial derivative
//! keeps its sign on a box, the mean value theorem moves the question to one face. So the number of boxes grows
//! with the digits, not with the precision. What lies outside the first box is left to the general search.

use super::super::Session;
use crate::refute::{absurd, unlabelled};
use crate::sampling::conjuncts;
use crate::{Rational, prune, terms};
use oneprice_kernel::{
    Axiom, Claim, Expr, Name, Obligation, Op, Proof, Relation, Rule, Sort, Step, Variable, evaluate, limits,
};

const MOST_BOXES: usize = 30_000;
const WORK: u64 = 3_000_000;

/// A fact's label, as it stands in a combination.
fn row(label: &Name) -> Expr {
    Expr::variable(&Variable { name: label.clone(), sort: Sort::Real })
}

fn exactly(label: &Name) -> Proof {
    vec![unlabelled(Rule::Exact(label.clone()))]
}

#[derive(Clone)]
struct Side {
    variable: Variable,
    ends: [Rational; 2],
    /// Of `low <= variable` and `variable <= high`.
    labels: [Name; 2],
    halvings: usize,
}

struct Search<'a> {
    session: &'a Session<'a>,
    claim: &'a Claim,
    bound: &'a Expr,
    bits: u32,
    /// The hypotheses, with their labels.
    given: Vec<(Expr, Name)>,
    /// Proofs about what is outside the first box. They come before the variables are fixed.
    lemmas: Proof,
    labels: usize,
    boxes: usize,
}

impl Search<'_> {
    fn label(&mut self) -> Name {
        self.labels += 1;
        format!("$box{}", self.labels).into()
    }

    fn push(&mut self, proof: &mut Proof, rule: Rule) -> Name {
        let label = self.label();
        proof.push(Step { line: 0, label: label.clone(), rule });
        label
    }

    /// Learns a comparison whose denial, added to these facts, is absurd.
    fn by_adding(&mut self, proof: &mut Proof, comparison: Expr, facts: &[&Name]) -> Option<Name> {
        let mut inner = Proof::new();
        let denial = self.push(&mut inner, Rule::Deny);
        inner.extend(absurd(
            Expr::new(Op::Add, Vec::from_iter(facts.iter().copied().chain([&denial]).map(row))).ok()?,
        ));
        Some(self.push(proof, Rule::Have(comparison, inner)))
    }

    /// That `formula` holds throughout the box, if intervals confirm it.
    fn throughout(&self, formula: Expr, sides: &[Side]) -> Option<Rule> {
        let all = sides.iter().rev().try_fold(formula, |body, Side { variable, ends: [low, high], .. }| {
            let inside = Expr::variable(variable).between(&low.expr(), &high.expr())?;
            inside.implies(body)?.quantify(&Op::Forall, std::slice::from_ref(variable))
        });
        let (all, bits, halvings) = (all.ok()?, self.bits, u32::from(sides.len() < 3));
        evaluate(&all, bits, halvings, WORK).ok()?;
        Some(Rule::Have(all, vec![unlabelled(Rule::Evaluate { bits, halvings })]))
    }

    /// Takes a fact about the whole box at the variables of `sides`.
    fn here(&mut self, proof: &mut Proof, fact: &Name, sides: &[Side]) -> Name {
        sides.iter().fold(fact.clone(), |fact, side| {
            let instance = self.push(proof, Rule::Instance(fact, vec![Expr::variable(&side.variable)]));
            let inside = vec![unlabelled(Rule::Parts(side.labels.iter().map(exactly).collect()))];
            self.push(proof, Rule::Detach(instance, inside))
        })
    }

    /// The goal `term <= bound` is to be closed. `open` has the hypotheses that may fail in the box.
    fn cover(&mut self, term: &Expr, sides: &[Side], open: &[(Expr, Name)], depth: usize) -> Option<Proof> {
        self.boxes += 1;
        self.session
            .budget
            .check()
            .ok()
            .filter(|()| self.boxes < MOST_BOXES && depth < limits::DEPTH - 10)?;
        let mut proof = Proof::new();
        if let Some(rule) = self.throughout(term.compare(Relation::AtMost, self.bound).ok()?, sides) {
            let fact = self.push(&mut proof, rule);
            let fact = self.here(&mut proof, &fact, sides);
            return Some([proof, exactly(&fact)].concat());
        }
        let mut still_open = Vec::new();
        for (hypothesis, label) in open {
            if let Some(rule) = self.throughout(hypothesis.negation().ok()?, sides) {
                let fact = self.push(&mut proof, rule);
                let fact = self.here(&mut proof, &fact, sides);
                return Some([proof, absurd(row(&fact).plus(&row(label)).ok()?)].concat());
            }
            still_open.extend(
                self.throughout(hypothesis.clone(), sides)
                    .is_none()
                    .then(|| (hypothesis.clone(), label.clone())),
            );
        }
        let is_unconstrained =
            |place: &usize| still_open.iter().all(|(fact, _)| !fact.mentions(&sides[*place].variable));
        for place in (0..sides.len()).filter(is_unconstrained) {
            if let Some((is_rising, rule)) = self.monotone(term, sides, place) {
                return self.on_a_face(term, sides, place, (is_rising, rule), &still_open, depth);
            }
        }
        let place = (0..sides.len()).min_by_key(|place| sides[*place].halvings)?;
        let middle = sides[place].ends[0].midpoint(&sides[place].ends[1]);
        let x = Expr::variable(&sides[place].variable);
        let either = self.push(
            &mut proof,
            Rule::Axiom(Axiom::Either, vec![x.compare(Relation::AtMost, &middle.expr()).ok()?]),
        );
        let (case, mut halves) = (self.label(), Vec::new());
        for end in [1, 0] {
            let (mut half, mut sides) = (Proof::new(), sides.to_vec());
            sides[place].labels[end] = match end {
                1 => case.clone(),
                _ => {
                    self.by_adding(&mut half, middle.expr().compare(Relation::AtMost, &x).ok()?, &[&case])?
                }
            };
            (sides[place].ends[end], sides[place].halvings) = (middle.clone(), sides[place].halvings + 1);
            half.extend(self.cover(term, &sides, &still_open, depth + 1)?);
            halves.push(half);
        }
        proof.push(Step { line: 0, label: case, rule: Rule::Cases(either, halves) });
        Some(proof)
    }

    /// Whether the term rises or falls along one side, and the fact that it is smooth there with a slope of that sign.
    fn monotone(&self, term: &Expr, sides: &[Side], place: usize) -> Option<(bool, Rule)> {
        let x = &sides[place].variable;
        let derivative = Expr::new(Op::Derivative, [term.bind(x).ok()?, Expr::variable(x)]).ok()?;
        let unfolded = Axiom::Unfold.formula(&[derivative]).ok()?;
        let [smooth, equation] = terms::parts(&unfolded) else { return None };
        [(true, Relation::AtLeast), (false, Relation::AtMost)].into_iter().find_map(
            |(is_rising, relation)| {
                let sign = terms::parts(equation).get(1)?.compare(relation, &Expr::natural(0)).ok()?;
                Some((is_rising, self.throughout(Expr::new(Op::And, [smooth.clone(), sign]).ok()?, sides)?))
            },
        )
    }

    /// Takes the `slope` at a new variable, which `inside` puts between the side's variable and the face.
    fn slope_at(
        &mut self,
        proof: &mut Proof,
        slope: &Name,
        sides: &[Side],
        (place, is_rising): (usize, bool),
        point: &Variable,
        inside: &Name,
    ) -> Option<Name> {
        let (mut sides, c) = (sides.to_vec(), Expr::variable(point));
        let mut labels = [0, 1].map(|part| self.push(proof, Rule::Part(inside.clone(), part)));
        let (far, side) = (usize::from(!is_rising), &sides[place]);
        let (end, at_most) = (side.ends[far].expr(), Relation::AtMost);
        let comparison = if is_rising { end.compare(at_most, &c) } else { c.compare(at_most, &end) };
        labels[far] = self.by_adding(proof, comparison.ok()?, &[&labels[far], &side.labels[far]])?;
        (sides[place].variable, sides[place].labels) = (point.clone(), labels);
        Some(self.here(proof, slope, &sides))
    }

    fn on_a_face(
        &mut self,
        term: &Expr,
        sides: &[Side],
        place: usize,
        (is_rising, slope): (bool, Rule),
        open: &[(Expr, Name)],
        depth: usize,
    ) -> Option<Proof> {
        let (mut proof, side, near) = (Proof::new(), &sides[place], usize::from(is_rising));
        let (function, x, end) =
            (term.bind(&side.variable).ok()?, Expr::variable(&side.variable), side.ends[near].expr());
        let on_face = function.at(&end).ok()?;
        let rest = self.cover(&on_face, &[&sides[..place], &sides[place + 1..]].concat(), open, depth + 1)?;
        let face =
            self.push(&mut proof, Rule::Have(on_face.compare(Relation::AtMost, self.bound).ok()?, rest));
        let slope = self.push(&mut proof, slope);
        let point = Variable { name: "between#".into(), sort: Sort::Real };

        let mut smooth = vec![unlabelled(Rule::Fix(point.clone()))];
        let inside = self.push(&mut smooth, Rule::Assume);
        let both = self.slope_at(&mut smooth, &slope, sides, (place, is_rising), &point, &inside)?;
        let first = self.push(&mut smooth, Rule::Part(both, 0));
        let premise = vec![unlabelled(Rule::Parts(vec![
            exactly(&side.labels[near]),
            [smooth, exactly(&first)].concat(),
        ]))];
        let arguments =
            if is_rising { vec![function.clone(), x, end] } else { vec![function.clone(), end, x] };
        let axiom = self.push(&mut proof, Rule::Axiom(Axiom::MeanValue, arguments));
        let exists = self.push(&mut proof, Rule::Detach(axiom, premise));
        let found = self.push(&mut proof, Rule::Obtain(exists, point.clone()));
        let [inside, mean] = [0, 1].map(|part| self.push(&mut proof, Rule::Part(found.clone(), part)));

        let both = self.slope_at(&mut proof, &slope, sides, (place, is_rising), &point, &inside)?;
        let [smooth, sign] = [0, 1].map(|part| self.push(&mut proof, Rule::Part(both.clone(), part)));
        let derivative = Expr::new(Op::Derivative, [function, Expr::variable(&point)]).ok()?;
        let unfolded = self.push(&mut proof, Rule::Axiom(Axiom::Unfold, vec![derivative]));
        let value = self.push(&mut proof, Rule::Detach(unfolded, exactly(&smooth)));
        let denial = self.push(&mut proof, Rule::Deny);
        let way = row(&side.labels[near]);
        let equations = terms::signed(
            &row(&mean).plus(&row(&value).times(&way).ok()?).ok()?,
            if is_rising { 1 } else { -1 },
        )
        .ok()?;
        let all = [row(&denial), row(&face), equations, row(&sign).times(&way).ok()?];
        Some([proof, absurd(Expr::new(Op::Add, all).ok()?)].concat())
    }

    /// The goal where `beyond`, which has this label, puts a variable outside the box.
    fn outside(&mut self, beyond: Expr, label: &Name) -> Option<Proof> {
        let mut refuter = crate::refute::Refuter::new(&self.session.budget);
        let facts = [&self.given[..], &[(beyond, label.clone())]].concat();
        let rows: Vec<_> = facts.iter().filter_map(|(fact, label)| refuter.row(label, fact)).collect();
        if let Some(proof) = refuter.refute(&rows, crate::refute::Effort::Linear) {
            return Some(proof);
        }
        let mut part = self.claim.clone();
        part.hypotheses = facts.iter().map(|fact| fact.0.clone()).collect();
        let statement = part.statement().ok()?;
        let found = self.session.prove(&part, Obligation::Statement, &statement).ok()?;
        let (lemma, mut proof) = (self.label(), Proof::new());
        self.lemmas.push(Step { line: 0, label: lemma.clone(), rule: Rule::Have(statement, found) });
        let instance =
            self.push(&mut proof, Rule::Instance(lemma, part.variables.iter().map(Expr::variable).collect()));
        let premise = match &facts[..] {
            [(_, label)] => exactly(label),
            _ => vec![unlabelled(Rule::Parts(facts.iter().map(|fact| exactly(&fact.1)).collect()))],
        };
        let fact = self.push(&mut proof, Rule::Detach(instance, premise));
        Some([proof, exactly(&fact)].concat())
    }

    /// Splits off what is beyond each end of the box, from the `next` end on, and then covers the box.
    fn around(&mut self, term: &Expr, sides: &mut [Side], next: usize) -> Option<Proof> {
        let Some(side) = sides.get_mut(next / 2) else {
            let is_inequality = |fact: &&(Expr, Name)| {
                oneprice_kernel::Sign::of_comparison(&fact.0)
                    .is_ok_and(|(sign, _)| !sign.allows(-1) && sign.allows(1))
            };
            let is_an_end = |fact: &Expr| {
                oneprice_kernel::Sign::of_comparison(fact).is_ok_and(|(_, difference)| {
                    oneprice_kernel::Atoms::default().polynomial(&difference).is_ok_and(|value| {
                        value.degree() == 1 && crate::Algebra::variables(&value).len() == 1
                    }) && terms::subterms([&difference], |op, _| {
                        matches!(op, Op::Sqrt | Op::Exp | Op::Ln | Op::Raise)
                    })
                    .is_empty()
                })
            };
            let open: Vec<_> =
                self.given.iter().filter(is_inequality).filter(|fact| !is_an_end(&fact.0)).cloned().collect();
            return self.cover(term, sides, &open, next + 2);
        };
        let (x, end) = (Expr::variable(&side.variable), side.ends[next % 2].expr());
        let inside = if next.is_multiple_of(2) {
            end.compare(Relation::AtMost, &x)
        } else {
            x.compare(Relation::AtMost, &end)
        }
        .ok()?;
        let mut proof = Proof::new();
        let (either, case) =
            (self.push(&mut proof, Rule::Axiom(Axiom::Either, vec![inside.clone()])), self.label());
        side.labels[next % 2] = case.clone();
        let cases = vec![self.around(term, sides, next + 1)?, self.outside(inside.negation().ok()?, &case)?];
        proof.push(Step { line: 0, label: case, rule: Rule::Cases(either, cases) });
        Some(proof)
    }

    fn learn(&mut self, proof: &mut Proof, fact: &Expr, label: Name) {
        if conjuncts(fact) == [fact.clone()] {
            return self.given.push((fact.clone(), label));
        }
        for (place, part) in terms::parts(fact).iter().enumerate() {
            let own = self.push(proof, Rule::Part(label.clone(), place));
            self.learn(proof, part, own);
        }
    }
}

/// A proof of `claim`, whose conclusion is `term <= bound`. `core` has a range for each variable.
pub(super) fn prove(
    session: &Session,
    claim: &Claim,
    core: &[(Variable, [Rational; 2])],
    bits: u32,
) -> Option<Proof> {
    let [term, bound] = terms::parts(&claim.conclusion) else { return None };
    let mut search =
        Search { session, claim, bound, bits, given: vec![], lemmas: vec![], labels: 0, boxes: 0 };
    let mut proof: Proof =
        claim.variables.iter().map(|variable| unlabelled(Rule::Fix(variable.clone()))).collect();
    if !claim.hypotheses.is_empty() {
        let all = search.push(&mut proof, Rule::Assume);
        search.learn(&mut proof, &Expr::new(Op::And, &claim.hypotheses[..]).ok()?, all);
    }
    let side = |(variable, ends): &(Variable, [Rational; 2])| Side {
        variable: variable.clone(),
        ends: ends.clone(),
        labels: Default::default(),
        halvings: 0,
    };
    proof.extend(search.around(term, &mut Vec::from_iter(core.iter().map(side)), 0)?);
    Some(prune::tidy([search.lemmas, proof].concat()))
}
