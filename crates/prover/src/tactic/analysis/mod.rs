//! Contradictions among facts with exp, ln, pi, real powers and absolute values. The facts are rewritten until
//! algebra settles them, or they are in one variable, or tangents bound what is left.

mod bounds;
mod calculus;
mod line;
mod normal;
mod piece;
mod several;
mod sign;

use super::state::State;
use super::{Stuck, Tactic};
use crate::refute::{Effort, Row, Value, absurd, unlabelled};
use crate::sampling::{self, Truth};
use crate::terms::{self, fill, is, is_closed, parts, subterms, variables_in};
use crate::{Algebra, float::simplest};
use oneprice_kernel::{Axiom, Expr, Fault, Node, Op, Proof, Rule, Sign, evaluate, limits};

/// A term of known sign, and the row that shows it.
#[derive(Clone)]
struct Literal {
    term: Expr,
    row: Row,
}

fn terms_of(literals: &[Literal]) -> impl Iterator<Item = &Expr> {
    literals.iter().map(|literal| &literal.term)
}

/// The one step that proves a closed formula, if intervals confirm it within `work`.
pub(super) fn evaluated(formula: &Expr, bits: u32, halvings: u32, work: u64) -> Option<Proof> {
    evaluate(formula, bits, halvings, work).ok().map(|()| vec![unlabelled(Rule::Evaluate { bits, halvings })])
}

/// A closed goal that algebra would find long or could not settle, by intervals.
pub(super) fn plainly_true(goal: &Expr) -> Option<Proof> {
    let is_long = |op: &Op, parts: &[Expr]| {
        let length = if *op == Op::Sum || *op == Op::Product {
            parts.get(1)
        } else {
            parts.last().filter(|_| matches!(op, Op::Call(_)))
        };
        length.and_then(terms::rational).is_some_and(|length| length > 12.into())
    };
    let is_hard =
        || terms::is_analytic(goal) || super::has_floor(goal) || !subterms([goal], is_long).is_empty();
    (is_closed(goal) && is_hard()).then_some(())?;
    evaluated(goal, 96, 0, 20_000_000)
}

/// A closed inequality on which intervals lose too many bits for `plainly_true`, with as many as it needs.
pub(super) fn true_with_more_bits(goal: &Expr) -> Option<Proof> {
    (is_closed(goal) && terms::is_analytic(goal) && crate::is_discrete(goal)).then_some(())?;
    (sampling::truth(goal) == Truth::True).then_some(())?;
    let lost = terms::lost_bits(&Sign::of_comparison(goal).ok()?.1)?;
    evaluated(goal, 96 + lost, 0, limits::WORK)
}

impl Tactic<'_> {
    fn atom(&mut self, variable: &oneprice_kernel::Variable) -> Result<u32, Stuck> {
        let atom = self.refuter.atoms.polynomial(&Expr::variable(variable))?.variables().pop_first();
        self.need(atom)
    }

    /// Learns an axiom that has no premise.
    fn postulate(&mut self, state: &mut State, axiom: Axiom, arguments: &[&Expr]) -> Result<(), Stuck> {
        let (label, formula) =
            self.axiom(state, axiom, arguments.iter().map(|argument| (*argument).clone()).collect())?;
        self.learn(state, &label, &formula)
    }

    /// The row of a comparison that is known, or is proved here.
    fn fact(&mut self, state: &mut State, formula: &Expr, effort: Effort) -> Result<Row, Stuck> {
        if !state.facts.iter().any(|(_, known)| known == formula) {
            let proof = self.prove(state.inner(), formula.clone(), None, effort)?;
            self.add(state, Rule::Have(formula.clone(), proof), formula)?;
        }
        let label = self.need(state.facts.iter().find(|(_, known)| known == formula))?.0.clone();
        let row = self.refuter.row(&label, formula);
        self.need(row)
    }

    /// Learns `formula` by `proof`, and gives its row.
    fn granted(&mut self, state: &mut State, formula: &Expr, proof: Proof) -> Result<Row, Stuck> {
        self.add(state, Rule::Have(formula.clone(), proof), formula)?;
        self.fact(state, formula, Effort::Linear)
    }

    fn literal(&mut self, state: &mut State, formula: &Expr) -> Result<Literal, Stuck> {
        Ok(Literal {
            term: terms::inlined(&Sign::of_comparison(formula)?.1)?,
            row: self.fact(state, formula, Effort::Linear)?,
        })
    }

    /// Learns narrow rational bounds on each value of exp or ln that is a constant, and on pi.
    fn enclose_constants(&mut self, state: &mut State, literals: &[Literal]) -> Result<(), Stuck> {
        let last = state.rows.last().cloned();
        for term in subterms(terms_of(literals), terms::is_transcendental).into_iter().filter(is_closed) {
            let Some(value) = terms::bounds(&term, 96).map(|[low, _]| low.to_f64()) else { continue };
            let margin = 1e-13 * value.abs().max(1e-9);
            let ends = simplest(value - 2.0 * margin, value - margin)
                .zip(simplest(value + margin, value + 2.0 * margin));
            let Some((low, high)) = ends else { continue };
            let between = fill("a < b < c", &[&low.expr(), &term, &high.expr()])?;
            if let Some(proof) = evaluated(&between, 96, 0, 5_000_000) {
                self.add(state, Rule::Have(between.clone(), proof), &between)?;
            }
        }
        state.rows.extend(last);
        Ok(())
    }

    /// A contradiction from the literals alone, by algebra.
    fn by_algebra(&mut self, state: &State, literals: &[Literal], effort: Effort) -> Result<Proof, Stuck> {
        let mut own =
            State { rows: literals.iter().map(|literal| literal.row.clone()).collect(), ..state.bare() };
        let mut proof = self.refuter.refute(&own.rows, Effort::Linear);
        if proof.is_none() && effort > Effort::Linear {
            self.enclose_constants(&mut own, literals)?;
            let (goal, outer) =
                (&self.need(literals.last())?.term, std::mem::replace(&mut self.is_algebraic, true));
            let found = self.refute_algebraically(&mut own, goal, effort);
            self.is_algebraic = outer;
            proof = found?;
        }
        Ok(own.then(self.need(proof)?))
    }

    /// A contradiction from what is known, in which the denial of `goal` came last.
    pub(super) fn analyse(&mut self, state: &mut State, goal: &Expr) -> Option<Proof> {
        // Hints have brought in what is needed wherever there are sums, recurrences, unknown functions or unfolded powers.
        let is_opaque = |op: &Op, _: &[Expr]| {
            matches!(op, Op::Apply | Op::Call(_) | Op::Sum | Op::Product | Op::Derivative)
        };
        let comparisons: Vec<_> = state
            .facts
            .iter()
            .map(|(_, fact)| fact.clone())
            .filter(|fact| Sign::of_comparison(fact).is_ok())
            .collect();
        let mut plain = state.inner();
        let is_unfolded = |fact: &Expr| {
            is(fact, &Op::Compare(oneprice_kernel::Relation::Equal)) && is(&parts(fact)[0], &Op::Raise)
        };
        let is_hinted = !subterms(&comparisons, is_opaque).is_empty() || comparisons.iter().any(is_unfolded);
        if is_hinted && let Ok(Some(proof)) = self.refute_algebraically(&mut plain, goal, Effort::Algebraic) {
            return Some(plain.then(proof));
        }
        let mut literals: Vec<_> =
            comparisons.iter().map(|fact| self.literal(state, fact).ok()).collect::<Option<_>>()?;
        let denial =
            comparisons.iter().position(|fact| goal.negation().is_ok_and(|denial| denial == *fact))?;
        literals[denial..].rotate_left(1);
        self.contradict(state.bare(), literals).ok().or_else(|| {
            // Without the library, as in its own first lemmas, an absolute value is a square root like any other.
            let has_lemmas = self.citable("abs-of-negative").is_some();
            (!has_lemmas || is_hinted)
                .then(|| self.refute_algebraically(state, goal, Effort::Full).ok()?)?
        })
    }

    fn contradict(&mut self, state: State, literals: Vec<Literal>) -> Result<Proof, Stuck> {
        self.deeper(|this| {
            let mut state = state;
            let proof = this
                .by_algebra(&state, &literals, Effort::Linear)
                .or_else(|_| this.by_a_closed_literal(&state, &literals, 96));
            let proof = proof.or_else(|_| this.by_rewriting(state.inner(), literals))?;
            Ok(state.then(proof))
        })
    }

    /// A literal with no variable that intervals show to be false.
    fn by_a_closed_literal(
        &mut self,
        state: &State,
        literals: &[Literal],
        bits: u32,
    ) -> Result<Proof, Stuck> {
        let (literal, opposite, proof) =
            self.need(literals.iter().filter(|literal| is_closed(&literal.term)).find_map(|literal| {
                let opposite = terms::with_sign(&literal.term, literal.row.sign).ok()?.negation().ok()?;
                evaluated(&opposite, bits, 0, 50_000_000).map(|proof| (literal, opposite, proof))
            }))?;
        let mut state = state.bare();
        let row = self.granted(&mut state, &opposite, proof)?;
        let proof = self.refuter.refute(&[row, literal.row.clone()], Effort::Linear);
        Ok(state.then(self.need(proof)?))
    }

    fn by_rewriting(&mut self, mut state: State, literals: Vec<Literal>) -> Result<Proof, Stuck> {
        if let Some(rewritten) = self.with_a_variable_solved(&mut state, &literals) {
            return self.contradict(state, rewritten);
        }
        if let Some(term) =
            subterms(terms_of(&literals), |op, parts| terms::is_abs(op, parts) || *op == Op::Raise).first()
        {
            return if is(term, &Op::Raise) {
                self.by_the_base(state, &literals, term)
            } else {
                self.by_the_sign(state, &literals, term)
            };
        }
        if let Some(rewritten) = self.with_a_root_named(&mut state, &literals) {
            return self.contradict(state, rewritten);
        }
        let varying = subterms(terms_of(&literals), terms::is_transcendental);
        if varying.is_empty() {
            return self.by_algebra(&state, &literals, Effort::Full).map(|proof| state.then(proof));
        }
        let in_goal = variables_in(terms_of(&literals[literals.len() - 1..]));
        let alone = if in_goal.is_empty() { variables_in(terms_of(&literals)) } else { in_goal };
        let mut proof = Err(self.stuck("found no proof"));
        if let [x] = &alone[..] {
            let own: Vec<_> = literals
                .iter()
                .filter(|literal| variables_in([&literal.term]) == [x.clone()])
                .cloned()
                .collect();
            let clues = self.refuter.clues.len();
            proof = self.on_the_line(state.bare(), &own, x);
            let holds_at = |value: &Value| {
                let Value::Exact(value) = value else { return false };
                let there = |literal: &Literal| {
                    terms::with_sign(
                        &terms::replace(&literal.term, &Expr::variable(x), &value.expr())?,
                        literal.row.sign,
                    )
                };
                literals.iter().all(|literal| {
                    there(literal).is_ok_and(|formula| evaluated(&formula, 256, 0, 5_000_000).is_some())
                })
            };
            if proof.is_err()
                && self.refuter.clues[clues..].iter().flatten().any(|(_, value)| holds_at(value))
            {
                return proof;
            }
        }
        let is_true = |literal: &Literal| {
            terms::with_sign(&literal.term, literal.row.sign)
                .is_ok_and(|own| evaluated(&own, 128, 0, 5_000_000).is_some())
        };
        self.need((!literals.iter().all(is_true)).then_some(()))?;
        let proof = proof.or_else(|_| self.in_several(&state, &literals));
        let finely = |this: &mut Self, bits| this.by_a_closed_literal(&state, &literals, bits);
        let proof = proof.or_else(|_| finely(self, 1_024)).or_else(|_| finely(self, 8_192))?;
        Ok(state.then(proof))
    }

    /// Where an equation gives a variable that stands inside a function, the literals with its value put in.
    fn with_a_variable_solved(&mut self, state: &mut State, literals: &[Literal]) -> Option<Vec<Literal>> {
        let inside = variables_in(&subterms(terms_of(literals), terms::is_transcendental));
        literals.iter().enumerate().filter(|(_, literal)| literal.row.sign == Sign::Zero).find_map(
            |(place, equation)| {
                inside.iter().find_map(|variable| {
                    let x = Expr::variable(variable);
                    let atom = self.atom(variable).ok()?;
                    let [rest, slope] = <[_; 2]>::try_from(equation.row.value.coefficients_in(atom)).ok()?;
                    let value = self
                        .refuter
                        .atoms
                        .write(&(-&rest).divided_by(Some(&slope).filter(|slope| slope.degree() == 0)?)?)
                        .ok()?;
                    (!value.mentions(variable)).then_some(())?;
                    let mut known = State { rows: vec![equation.row.clone()], ..state.bare() };
                    self.fact(&mut known, &fill("a = b", &[&x, &value]).ok()?, Effort::Linear).ok()?;
                    let others = [&literals[..place], &literals[place + 1..]].concat();
                    let rewritten = self
                        .rewrite_all(&mut known, &others, &x, &value)
                        .ok()
                        .filter(|rest| !rest.is_empty())?;
                    state.steps.append(&mut known.steps);
                    Some(rewritten)
                })
            },
        )
    }

    /// Continues on each side of `comparison`, which joins the literals.
    fn either(
        &mut self,
        mut state: State,
        literals: &[Literal],
        comparison: &Expr,
        mut then: impl FnMut(&mut Self, bool, State, Vec<Literal>) -> Result<Proof, Stuck>,
    ) -> Result<Proof, Stuck> {
        let either = self.axiom(&mut state, Axiom::Either, vec![comparison.clone()])?;
        self.by_cases(state, &either, |this, case, mut state| {
            let all = [&[this.literal(&mut state, &parts(&either.1)[case])?], literals].concat();
            let plain = this.by_algebra(&state, &[&all[1..], &all[..1]].concat(), Effort::Linear);
            match plain
                .or_else(|_| this.by_algebra(&state, &all, Effort::Linear))
                .or_else(|_| this.by_a_closed_literal(&state, &all[..1], 96))
            {
                Ok(proof) => Ok(state.then(proof)),
                Err(_) => then(this, case == 0, state, all),
            }
        })
    }

    /// Continues with `old` rewritten to `new`, whose equation `state` knows.
    fn contradict_with(
        &mut self,
        mut state: State,
        literals: &[Literal],
        old: &Expr,
        new: &Expr,
    ) -> Result<Proof, Stuck> {
        let rewritten = self.rewrite_all(&mut state, literals, old, new)?;
        let proof = self.contradict(state.bare(), rewritten)?;
        Ok(state.then(proof))
    }

    /// Removes an absolute value, by cases on the sign of what is in it.
    fn by_the_sign(&mut self, state: State, literals: &[Literal], abs: &Expr) -> Result<Proof, Stuck> {
        self.refuter.start("cases on the signs in absolute values");
        let inside = &parts(&parts(abs)[0])[0];
        self.either(state, literals, &fill("a >= 0", &[inside])?, |this, is_positive, mut state, literals| {
            let lemma = if is_positive { "abs-of-positive" } else { "abs-of-negative" };
            let value = this.rewritten_by(&mut state, lemma, &[inside])?;
            this.contradict_with(state, &literals, abs, &value)
        })
    }

    /// Removes a real power, by cases on its base.
    fn by_the_base(&mut self, state: State, literals: &[Literal], power: &Expr) -> Result<Proof, Stuck> {
        let [base, exponent] = parts(power) else { return Err(Fault::WrongArity.into()) };
        self.either(state, literals, &fill("a > 0", &[base])?, |this, is_positive, mut state, literals| {
            let is_without =
                |literal: &&Literal| !subterms([&literal.term], |op, _| *op == Op::Raise).contains(power);
            let others: Vec<_> = literals.iter().filter(is_without).cloned().collect();
            let value = if is_positive {
                fill("exp(b*ln(a))", &[base, exponent])?
            } else if let Ok(proof) = this.contradict(state.bare(), [&others[1..], &others[..1]].concat()) {
                return Ok(state.then(proof));
            } else if this.follows(&mut state, &others, &fill("a = 0", &[base])?).is_err() {
                return Err(this.stuck("found no proof for a negative base"));
            } else {
                let vanished = this.literal(&mut state, &fill("a = 0", &[base])?)?;
                let literals = [&[vanished], &literals[..]].concat();
                return this.either(
                    state,
                    &literals,
                    &fill("a > 0", &[exponent])?,
                    |this, is_raised, mut state, literals| {
                        if !is_raised {
                            this.follows(&mut state, &others, &fill("a = 0", &[exponent])?)?;
                        }
                        this.unfold(&mut state, power, Effort::Linear)?;
                        this.contradict_with(state, &literals, power, &Expr::natural((!is_raised).into()))
                    },
                );
            };
            this.unfold(&mut state, power, Effort::Linear)?;
            this.contradict_with(state, &literals, power, &value)
        })
    }

    /// Learns `formula` from the literals and what `state` knows.
    fn follows(&mut self, state: &mut State, literals: &[Literal], formula: &Expr) -> Result<Row, Stuck> {
        if let Some(proof) = plainly_true(formula) {
            return self.granted(state, formula, proof);
        }
        let mut inner = state.bare();
        self.add(&mut inner, Rule::Deny, &formula.negation()?)?;
        let denial = self.literal(&mut inner, &formula.negation()?)?;
        let known = state.rows.iter().filter(|row| matches!(row.reason.node(), Node::Free(_)));
        let known = known.filter_map(|row| {
            Some(Literal { term: self.refuter.atoms.write(&row.value).ok()?, row: row.clone() })
        });
        let all: Vec<_> = known.chain(literals.iter().cloned()).chain([denial]).collect();
        let proof = self.by_algebra(&inner, &all, Effort::Algebraic)?;
        self.granted(state, formula, inner.then(proof))
    }
}

/// A contradiction from two rows whose sum is zero, though neither is negative and one is positive.
fn clash(row: &Row, opposite: &Row) -> Result<Proof, Stuck> {
    Ok(absurd(row.reason.plus(&opposite.reason)?))
}
