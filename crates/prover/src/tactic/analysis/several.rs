//! exp and ln in any number of variables: by tangents, by a change to one variable, or on a box.

use super::super::state::State;
use super::super::{Stuck, Tactic};
use super::normal::Split;
use super::{Literal, evaluated, terms_of};
use crate::refute::{Effort, Row};
use crate::terms::{self, fill, is, parts, replace, subterms, variables_in};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Op, Proof, Rule, Sign, Sort, Variable};

/// Tangents are taken between all pairs of at most this many points.
const MOST_POINTS: usize = 8;
/// The ranges on which a function of one subterm is tried, the widest first.
const RANGES: [&str; 10] = [
    "0 = 0",
    "a > -1",
    "a >= 0",
    "a > 0",
    "a <= 0",
    "a >= 1",
    "a > 1",
    "0 <= a <= 1",
    "0 < a <= 1",
    "0 < a < 1",
];

impl Tactic<'_> {
    /// Points `(t, exp(t))` on the graph of exp that the literals speak of, with each equation known.
    fn points(&mut self, state: &mut State, literals: &[Literal]) -> Result<Vec<[Expr; 2]>, Stuck> {
        let mut points = vec![[Expr::natural(0), Expr::natural(1)]];
        self.lemma(state, "exp-zero", &[])?;
        for term in subterms(terms_of(literals), |op, _| matches!(op, Op::Exp | Op::Ln)) {
            let inside = parts(&term)[0].clone();
            if is(&term, &Op::Exp) {
                points.push([inside, term]);
            } else if self.follows(state, literals, &fill("a > 0", &[&inside])?).is_ok() {
                self.unfold(state, &term, Effort::Linear)?;
                points.push([term, inside]);
            }
        }
        for (monomial, _) in self.need(literals.last())?.row.value.terms() {
            let factors = monomial.iter().filter_map(|(atom, power)| {
                self.refuter.atoms.term(*atom).filter(|term| *power == 1 && is(term, &Op::Exp))
            });
            if let [left, right] = &factors.cloned().collect::<Vec<_>>()[..] {
                self.postulate(state, Axiom::ExpSum, &[&parts(left)[0], &parts(right)[0]])?;
                points.push([parts(left)[0].plus(&parts(right)[0])?, left.times(right)?]);
            }
        }
        Ok(points)
    }

    /// exp is positive, and if `convex` it lies above its tangents too.
    fn by_tangents(
        &mut self,
        state: &State,
        literals: &[Literal],
        convex: bool,
        effort: Effort,
    ) -> Result<Proof, Stuck> {
        let (mut own, mut added) = (state.bare(), Vec::new());
        for exp in subterms(terms_of(literals), |op, _| *op == Op::Exp) {
            let bound = self.lemma(&mut own, "exp-positive", &[&parts(&exp)[0]])?;
            added.push(self.literal(&mut own, &bound)?);
        }
        added.extend(self.roots(&mut own, literals));
        let points = if convex { self.points(&mut own, &[&added, literals].concat())? } else { vec![] };
        self.need(self.refuter.start("tangents of exp and ln").filter(|()| points.len() <= MOST_POINTS))?;
        for ([a, u], [b, v]) in points
            .iter()
            .flat_map(|first| points.iter().map(move |second| (first, second)))
            .filter(|(p, q)| p != q)
        {
            let bound = self.lemma(&mut own, "exp-above-tangent", &[a, u, b, v])?;
            added.push(self.literal(&mut own, &bound)?);
            if self.need(literals.last())?.row.sign != Sign::Positive
                && self.follows(&mut own, literals, &fill("a != b", &[a, b])?).is_ok()
            {
                let bound = self.lemma(&mut own, "exp-off-tangent", &[a, u, b, v])?;
                added.push(self.literal(&mut own, &bound)?);
            }
        }
        let proof = self.by_algebra(&own, &[&added, literals].concat(), effort)?;
        Ok(own.then(proof))
    }

    /// The goal as a function of `argument` alone: the other variables are set to 1, and one is solved for.
    fn reduced(goal: &Expr, argument: &Expr, t: &Variable) -> Option<Expr> {
        let direct = replace(goal, argument, &Expr::variable(t)).ok()?;
        let variables = variables_in([goal]);
        if variables_in([&direct]).len() == 1 || variables.len() == 1 {
            return Some(direct).filter(|direct| variables_in([direct]).len() == 1);
        }
        variables.iter().find_map(|x| {
            let with = |term: &Expr, value: &Expr| {
                variables.iter().try_fold(term.clone(), |term, own| {
                    replace(
                        &term,
                        &Expr::variable(own),
                        &if own == x { value.clone() } else { Expr::natural(1) },
                    )
                })
            };
            let mut atoms = oneprice_kernel::Atoms::default();
            atoms.polynomial(&Expr::variable(t)).ok()?;
            let line = atoms.polynomial(&with(argument, &Expr::variable(t)).ok()?).ok()?.coefficients_in(0);
            let [rest, slope] = <[_; 2]>::try_from(line).ok()?.map(|part| Rational::of_constant(&part));
            let value = fill("(a - b)/c", &[&Expr::variable(t), &rest?.expr(), &slope?.expr()]).ok()?;
            terms::tidied(&with(goal, &value).ok()?).ok()
        })
    }

    /// Proves a bound in one variable, and applies it to what stands inside a function.
    fn by_substitution(&mut self, state: &State, literals: &[Literal]) -> Result<Proof, Stuck> {
        let goal = self.need(literals.last().filter(|goal| goal.row.is_inequality()))?;
        self.need(self.refuter.start("a change to one variable"))?;
        let t = state.bare().declare(&Variable { name: "t".into(), sort: Sort::Real });
        let functions = subterms([&goal.term], |op, _| matches!(op, Op::Exp | Op::Ln));
        let inner = functions.iter().map(|function| parts(function)[0].clone());
        let inner = inner.flat_map(|argument| {
            [subterms([&argument], |op, _| matches!(op, Op::Mul | Op::Div)), vec![argument]].concat()
        });
        let mut arguments: Vec<_> = inner
            .filter(|argument| {
                variables_in([argument]).len() > 1
                    || (terms::is_analytic(argument) && !terms::is_closed(argument))
            })
            .collect();
        if let [x, y] = &variables_in([&goal.term])[..] {
            arguments.push(fill("a/b", &[&Expr::variable(x), &Expr::variable(y)])?);
        }
        for argument in arguments {
            let Some(reduced) = Self::reduced(&goal.term, &argument, &t) else { continue };
            let bound = terms::with_sign(&reduced, goal.row.sign)?.negation()?;
            for range in RANGES {
                let (mut own, here) = (state.bare(), fill(range, &[&argument])?);
                let sides = if is(&here, &Op::And) { parts(&here).to_vec() } else { vec![here] };
                let lemma = fill(range, &[&Expr::variable(&t)])?
                    .implies(bound.clone())?
                    .quantify(&Op::Forall, std::slice::from_ref(&t))?;
                if !sides
                    .iter()
                    .all(|side| self.entailed(&mut own, &literals[..literals.len() - 1], side).is_ok())
                {
                    continue;
                }
                let Ok(proof) =
                    self.aside(|this| this.prove(state.bare(), lemma.clone(), None, Effort::Full))
                else {
                    continue;
                };
                self.add(&mut own, Rule::Have(lemma.clone(), proof), &lemma)?;
                self.instantiate(&mut own, std::slice::from_ref(&argument))?;
                self.settle(&mut own);
                let instance = self.literal(
                    &mut own,
                    &bound.substitute(std::slice::from_ref(&t), std::slice::from_ref(&argument))?,
                )?;
                let all = [&[instance], literals].concat();
                let all = self.normalised(&mut own, &[], &all, Split::All).unwrap_or(all);
                match self.by_tangents(&own, &all, false, Effort::Full) {
                    Ok(proof) => return Ok(own.then(proof)),
                    Err(_) => break,
                }
            }
        }
        self.need(None)
    }

    /// [`Self::follows`], by every method where `formula` has exp or ln.
    fn entailed(&mut self, state: &mut State, literals: &[Literal], formula: &Expr) -> Result<Row, Stuck> {
        if !terms::is_analytic(formula) {
            return self.follows(state, literals, formula);
        }
        let mut inner = state.bare();
        self.add(&mut inner, Rule::Deny, &formula.negation()?)?;
        let all = [literals, &[self.literal(&mut inner, &formula.negation()?)?]].concat();
        let proof = self.aside(|this| this.contradict(inner, all))?;
        self.granted(state, formula, proof)
    }

    /// Runs a search about other variables. The points that it finds are no counterexamples to this claim.
    pub(in super::super) fn aside<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let clues = self.refuter.clues.len();
        let result = search(self);
        self.refuter.clues.truncate(clues);
        result
    }

    /// Where each variable of the goal lies between constants, by intervals.
    fn on_a_box(&mut self, state: &State, literals: &[Literal]) -> Result<Proof, Stuck> {
        let goal = self.need(literals.last())?;
        let (rows, variables): (Vec<_>, _) =
            (literals.iter().map(|literal| literal.row.clone()).collect(), variables_in([&goal.term]));
        let opposite = terms::with_sign(&goal.term, goal.row.sign)?.negation()?;
        let mut formula = opposite.clone();
        for variable in variables.iter().rev() {
            let atom = self.atom(variable)?;
            let [low, high] = self.need(crate::refute::constant_range(&rows, atom))?;
            formula = Expr::variable(variable)
                .between(&low.expr(), &high.expr())?
                .implies(formula)?
                .quantify(&Op::Forall, std::slice::from_ref(variable))?;
        }
        self.need(self.refuter.start("intervals on a box").filter(|()| variables.len() > 1))?;
        let proof = [6, 12].into_iter().find_map(|halvings| evaluated(&formula, 48, halvings, 40_000_000));
        let mut own = State { rows, ..state.bare() };
        self.add(&mut own, Rule::Have(formula.clone(), self.need(proof)?), &formula)?;
        for variable in &variables {
            self.instantiate(&mut own, &[Expr::variable(variable)])?;
            self.settle(&mut own);
        }
        let rows = [self.fact(&mut own, &opposite, Effort::Linear)?, goal.row.clone()];
        let proof = self.refuter.refute(&rows, Effort::Linear);
        Ok(own.then(self.need(proof)?))
    }

    pub(super) fn in_several(&mut self, state: &State, literals: &[Literal]) -> Result<Proof, Stuck> {
        let mut own = state.bare();
        let mut forms = vec![literals.to_vec()];
        for split in [Split::Nothing, Split::Logarithms, Split::All] {
            let simpler = self.normalised(&mut own, &[], &forms[forms.len() - 1], split);
            forms.drain(..usize::from(simpler.is_some() && split == Split::Nothing));
            forms.extend(simpler);
        }
        let last = &forms[forms.len() - 1];
        let mut proof = self.by_tangents(&own, last, false, Effort::Algebraic);
        for form in forms.iter().filter(|form| !terms_of(form).all(terms::is_closed)) {
            proof = proof.or_else(|_| self.by_tangents(&own, form, true, Effort::Algebraic));
        }
        if let [first, second] =
            &subterms(terms_of(&forms[0][forms[0].len() - 1..]), |op, _| *op == Op::Exp)[..]
        {
            let order = fill("a <= b", &[&parts(first)[0], &parts(second)[0]])?;
            let tangents = |this: &mut Self, _, state: State, literals: Vec<_>| {
                this.by_tangents(&state, &literals, true, Effort::Algebraic).map(|proof| state.then(proof))
            };
            proof = proof.or_else(|_| self.either(own.bare(), &forms[0], &order, tangents));
        }
        let proof = proof
            .or_else(|_| self.by_substitution(&own, &forms[0]))
            .or_else(|_| self.on_a_box(&own, &forms[0]));
        let proof = proof.or_else(|_| self.by_tangents(&own, last, false, Effort::Full))?;
        Ok(own.then(proof))
    }
}
