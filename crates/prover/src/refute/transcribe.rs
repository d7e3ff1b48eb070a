//! Writes the certificate of a form as steps of a proof.

use super::coordinates::Chart;
use super::orthant::nested;
use super::{Refuter, Row, absurd, power, product, sum, unlabelled};
use crate::positivity::{Certificate, Lemma, Multiplier, Summand};
use crate::{Algebra, Rational};
use oneprice_kernel::{Expr, Name, Op, Polynomial, Proof, Relation, Rule, Sign, Sort, Variable};
use std::rc::Rc;

/// The lemmas that are facts already.
type Stated = Vec<(Rc<Lemma>, Name)>;

fn lemmas(certificate: &Certificate, found: &mut Vec<(Rc<Lemma>, usize)>) {
    match certificate {
        Certificate::Sign(_, cases) | Certificate::Cut(_, cases) => {
            cases.iter().for_each(|case| lemmas(case, found))
        }
        Certificate::Shared(lemma, order) if !found.iter().any(|known| Rc::ptr_eq(&known.0, lemma)) => {
            found.push((lemma.clone(), order.len()));
        }
        _ => {}
    }
}

/// `value` with these terms for its variables.
fn written(value: &Polynomial, term: &dyn Fn(u32) -> Option<Expr>) -> Option<Expr> {
    if value.is_zero() {
        return Some(Expr::natural(0));
    }
    let scale = value.normaliser();
    product([(&1.into() / &scale).expr(), nested((value * &scale.polynomial()).terms(), 0, term)?])
}

fn combination(value: &Polynomial, rows: &[Row]) -> Option<Expr> {
    written(value, &|coordinate| Some(rows[coordinate as usize].reason.clone()))
}

impl Refuter {
    pub(super) fn transcribe(&mut self, certificate: &Certificate, chart: &Chart) -> Option<Proof> {
        let (mut proof, mut shared, mut stated) = (Proof::new(), Vec::new(), Stated::new());
        lemmas(certificate, &mut shared);
        for (lemma, count) in shared {
            let rule = self.state(&lemma, count)?;
            stated.push((lemma, self.push(&mut proof, rule)));
        }
        proof.extend(self.steps(certificate, chart, &stated)?);
        Some(proof)
    }

    fn state(&mut self, lemma: &Lemma, count: usize) -> Option<Rule> {
        let (stem, zero) = (self.label().replace('$', "gap"), Expr::natural(0));
        let gaps: Vec<_> = (0..count)
            .map(|index| Variable { name: format!("{stem}_{index}").into(), sort: Sort::Real })
            .collect();
        let signs = gaps
            .iter()
            .map(|gap| Expr::variable(gap).compare(Relation::AtLeast, &zero).ok())
            .collect::<Option<Vec<_>>>()?;
        let bound = written(&lemma.value, &|index| Some(Expr::variable(&gaps[index as usize])))?
            .compare(Relation::AtLeast, &zero)
            .ok()?;
        let body = Expr::new(Op::And, &signs[..]).ok()?.implies(bound.clone()).ok()?;
        let formula = gaps
            .iter()
            .rev()
            .try_fold(body, |body, gap| Expr::new(Op::Forall, [body.bind(gap).ok()?]).ok())?;
        let mut proof: Proof = gaps.into_iter().map(|gap| unlabelled(Rule::Fix(gap))).collect();
        let (all, mut coordinates) = (self.push(&mut proof, Rule::Assume), Vec::new());
        for (index, sign) in signs.iter().enumerate() {
            let label = self.push(&mut proof, Rule::Part(all.clone(), index));
            coordinates.push(self.row(&label, sign)?);
        }
        let denial = self.push(&mut proof, Rule::Deny);
        let chart = Chart { coordinates, sides: vec![], goal: self.row(&denial, &bound.negation().ok()?)? };
        proof.extend(self.steps(&lemma.certificate, &chart, &vec![])?);
        Some(Rule::Have(formula, proof))
    }

    fn steps(&mut self, certificate: &Certificate, chart: &Chart, stated: &Stated) -> Option<Proof> {
        self.in_time()?;
        let coordinates = &chart.coordinates;
        let (gap, places, cases) = match certificate {
            Certificate::Sum { value, multiplier, summands } => {
                return self.sum_up(value, *multiplier, summands, chart);
            }
            Certificate::Empty { side, value } => {
                return Some(absurd(
                    chart.sides[*side].reason.plus(&combination(&-value, coordinates)?).ok()?,
                ));
            }
            Certificate::Shared(lemma, order) => {
                let (_, label) = stated.iter().find(|known| Rc::ptr_eq(&known.0, lemma))?;
                return self.apply(
                    label,
                    &Vec::from_iter(order.iter().map(|place| &coordinates[*place])),
                    &chart.goal,
                );
            }
            Certificate::Sign(place, cases) => ((*coordinates[*place].value).clone(), [*place; 2], cases),
            Certificate::Cut(cut, cases) => {
                let gap = &*coordinates[cut.first].value
                    - &(&*coordinates[cut.second].value * &cut.ratio.polynomial());
                (gap, [cut.first, cut.second], cases)
            }
        };
        self.split(&gap, Relation::AtLeast, |this, holds, slack| {
            let (mut chart, case) = (chart.clone(), usize::from(!holds));
            chart.coordinates[places[case]] = slack;
            this.steps(&cases[case], &chart, stated)
        })
    }

    fn apply(&mut self, lemma: &Name, gaps: &[&Row], goal: &Row) -> Option<Proof> {
        let (mut proof, mut premises) = (Proof::new(), Vec::new());
        let terms = gaps.iter().map(|gap| self.atoms.write(&gap.value).ok()).collect::<Option<_>>()?;
        let instance = self.push(&mut proof, Rule::Instance(lemma.clone(), terms));
        let fact = |label: Name| Expr::variable(&Variable { name: label, sort: Sort::Real });
        for gap in gaps {
            let mut inner = Proof::new();
            let denial = fact(self.push(&mut inner, Rule::Deny));
            premises.push([inner, absurd(denial.plus(&gap.reason).ok()?)].concat());
        }
        let bound = self.push(&mut proof, Rule::Detach(instance, vec![unlabelled(Rule::Parts(premises))]));
        Some([proof, absurd(goal.reason.plus(&fact(bound)).ok()?)].concat())
    }

    /// The sum of the coordinates' powers is positive: if it were not, all would be zero, and so would the goal.
    fn positive_base(
        &mut self,
        proof: &mut Proof,
        inner: u32,
        chart: &Chart,
        value: &Polynomial,
    ) -> Option<Row> {
        let total = |rows: Vec<Row>| rows.into_iter().map(Some).reduce(|sum, row| sum?.plus(&row?))?;
        let powers = chart.coordinates.iter().map(|row| row.pow(inner)).collect::<Option<Vec<_>>>()?;
        let base = total(powers.clone())?;
        if base.sign == Sign::Positive {
            return Some(base);
        }
        self.have(proof, &base.value, Relation::Greater, &mut |this, denial| {
            let (mut proof, mut zeros) = (Proof::new(), Vec::new());
            for (place, own) in chart.coordinates.iter().enumerate() {
                let at_most_zero =
                    total([&powers[..place], &powers[place + 1..], std::slice::from_ref(&denial)].concat())?;
                let at_most_zero = if inner == 1 { at_most_zero.times(own)? } else { at_most_zero };
                zeros.push(this.have(&mut proof, &own.value, Relation::Equal, &mut |_, nonzero| {
                    Some(absurd(at_most_zero.plus(&nonzero.pow(2)?)?.reason))
                })?);
            }
            Some([proof, absurd(chart.goal.reason.plus(&combination(value, &zeros)?).ok()?)].concat())
        })
    }

    fn sum_up(
        &mut self,
        value: &Polynomial,
        multiplier: Multiplier,
        summands: &[Summand],
        chart: &Chart,
    ) -> Option<Proof> {
        let (mut proof, mut goal) = (Proof::new(), chart.goal.reason.clone());
        if let (inner, outer @ 1..) = multiplier.powers() {
            let base = self.positive_base(&mut proof, inner, chart, value)?;
            goal = product([power(&base.reason, outer)?, goal])?;
        }
        let summand = |Summand { weight, sides, root }: &Summand| {
            let mut factors = vec![combination(weight, &chart.coordinates)?];
            factors.extend(sides.iter().map(|side| chart.sides[*side].reason.clone()));
            if let Some(root) = root.as_ref().filter(|root| Rational::of_constant(root).is_none()) {
                factors.push(power(&combination(root, &chart.coordinates)?, 2)?);
            }
            product(factors)
        };
        let summands = summands.iter().filter(|own| !own.weight.is_zero()).map(summand);
        Some([proof, absurd(sum([Some(goal)].into_iter().chain(summands).collect::<Option<_>>()?)?)].concat())
    }
}
