//! Rewrites exp and ln toward a normal form, in which identities between them are identities of polynomials.

use super::super::state::State;
use super::super::unfold::hole;
use super::super::{Stuck, Tactic};
use super::{Literal, terms_of};
use crate::refute::{Effort, Row};
use crate::terms::{self, fill, is, is_closed, parts, replace, subterms};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Integer, Monomial, Op, Polynomial};

/// exp(k x) is written as a power of exp(x) up to this k.
const MOST_FACTORS: i64 = 16;
const MOST_REWRITES: usize = 120;

/// What to take apart. Plain values such as exp(0) and ln(exp(x)) are always put in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Split {
    Nothing,
    Logarithms,
    All,
}

fn least_factor(number: &Integer) -> Option<Integer> {
    (2..100).map(Integer::from).find(|factor| factor < number && (number % factor).signum() == 0)
}

impl Tactic<'_> {
    /// `literal` with `new` for `old`, whose equation `state` knows.
    fn rewrite_one(
        &mut self,
        state: &mut State,
        literal: &Literal,
        old: &Expr,
        new: &Expr,
    ) -> Result<Literal, Stuck> {
        let hole = hole(&literal.term, old, new);
        let open = replace(&literal.term, old, &Expr::variable(&hole))?;
        if !open.mentions(&hole) {
            return Ok(literal.clone());
        }
        let context = open.bind(&hole)?;
        let (term, implication) =
            (context.at(new)?, self.axiom(state, Axiom::Rewrite, vec![context, old.clone(), new.clone()])?);
        self.detach(state, &implication, Effort::Linear)?;
        let equation = self.fact(state, &parts(&implication.1)[1], Effort::Linear)?;
        let changed =
            Row::constant(&(-1).into()).times(&equation).and_then(|change| literal.row.plus(&change));
        let changed = self.need(changed)?;
        let label = self.refuter.push(&mut state.steps, oneprice_kernel::Rule::Combine(changed.reason));
        Ok(Literal { term, row: Row::labelled(&label, (*changed.value).clone(), changed.sign) })
    }

    pub(super) fn rewrite_all(
        &mut self,
        state: &mut State,
        literals: &[Literal],
        old: &Expr,
        new: &Expr,
    ) -> Result<Vec<Literal>, Stuck> {
        literals.iter().map(|literal| self.rewrite_one(state, literal, old, new)).collect()
    }

    /// The greatest fraction of `monomial` of which each of its multiples in an exp of `literals` is a multiple.
    fn unit(&mut self, literals: &[Literal], monomial: &Monomial) -> Result<Rational, Stuck> {
        let mut shares = Vec::new();
        for term in subterms(terms_of(literals), |op, _| *op == Op::Exp) {
            let argument = self.refuter.atoms.polynomial(&parts(&term)[0])?;
            let own = argument.terms().iter().filter(|(own, _)| own == monomial);
            shares.extend(own.map(|(_, coefficient)| Rational::new(coefficient, argument.denominator())));
        }
        let spread =
            shares.iter().zip(0..).map(|(share, place)| &share.polynomial() * &Polynomial::variable(place));
        Ok(&1.into() / &Polynomial::sum(spread).normaliser())
    }

    /// A simpler form of exp(`argument`), and the facts that show it.
    fn simpler_exp(
        &mut self,
        state: &mut State,
        literals: &[Literal],
        argument: &Expr,
        split: Split,
    ) -> Result<Option<Expr>, Stuck> {
        let value = self.refuter.atoms.polynomial(argument)?;
        let Some((monomial, coefficient)) = value.terms().first() else {
            return self.rewritten_by(state, "exp-zero", &[]).map(Some);
        };
        let share = Rational::new(coefficient, value.denominator());
        let whole = crate::algebra::monomial(monomial.clone());
        let logarithm = self.refuter.atoms.write(&whole).ok().filter(|term| is(term, &Op::Ln));
        let is_single = value.terms().len() == 1;
        if let Some(logarithm) = logarithm.as_ref().filter(|_| is_single && share == 1.into()) {
            self.follows(state, literals, &fill("a > 0", &[&parts(logarithm)[0]])?)?;
            return self.unfold(state, logarithm, Effort::Linear).map(|()| Some(parts(logarithm)[0].clone()));
        }
        if split < Split::All {
            return Ok(None);
        }
        if is_single && share.signum() < 0 {
            let size = self.refuter.atoms.write(&-&value)?;
            return self.rewritten_by(state, "exp-of-negative", &[&size]).map(Some);
        }
        let unit = match logarithm {
            Some(_) if share > 1.into() => 1.into(),
            Some(_) => Rational::new(&1.into(), self.unit(literals, monomial)?.denominator()),
            None => self.unit(literals, monomial)?,
        };
        if is_single && (share == unit || &share / &unit > MOST_FACTORS.into()) {
            return Ok(None);
        }
        let first = &whole * &if is_single { unit } else { share }.polynomial();
        let (a, b) = (self.refuter.atoms.write(&first)?, self.refuter.atoms.write(&(&value - &first))?);
        self.postulate(state, Axiom::ExpSum, &[&a, &b])?;
        Ok(Some(fill("exp(a)*exp(b)", &[&a, &b])?))
    }

    /// A simpler form of ln(`argument`), and the facts that show it.
    fn simpler_ln(
        &mut self,
        state: &mut State,
        literals: &[Literal],
        argument: &Expr,
        split: Split,
    ) -> Result<Option<Expr>, Stuck> {
        let constant = terms::rational(argument).filter(|constant| constant.signum() > 0);
        let argument = terms::tidied(argument)
            .ok()
            .filter(|tidy| !is(tidy, &Op::Add) || !is(argument, &Op::Mul))
            .unwrap_or(argument.clone());
        let (lemma, a, b) = match (&constant, argument.operation()) {
            (Some(one), _) if *one == 1.into() => {
                return self.rewritten_by(state, "ln-one", &[]).map(Some);
            }
            (_, Some((Op::Exp, [inside]))) => {
                return self.rewritten_by(state, "ln-of-exp", &[inside]).map(Some);
            }
            _ if split < Split::Logarithms => return Ok(None),
            (Some(whole), _) if whole.denominator().is_one() => match least_factor(whole.numerator()) {
                Some(factor) => (
                    "ln-of-product",
                    Expr::decimal(&factor, 0),
                    Expr::decimal(&(whole.numerator() / &factor), 0),
                ),
                None => return Ok(None),
            },
            (_, Some((Op::Div, [a, b]))) => ("ln-of-quotient", a.clone(), b.clone()),
            (_, Some((Op::Mul, [a, rest @ ..]))) => ("ln-of-product", a.clone(), Expr::new(Op::Mul, rest)?),
            (_, Some((Op::Power(exponent @ 2..), [base]))) => {
                ("ln-of-product", base.clone(), Expr::new(Op::Power(exponent - 1), [base.clone()])?)
            }
            (_, Some((Op::Sqrt, [a]))) => ("ln-of-root", a.clone(), a.clone()),
            _ => return Ok(None),
        };
        for part in [&a, &b] {
            subterms([part], |op, _| *op == Op::Exp)
                .iter()
                .try_for_each(|exp| self.lemma(state, "exp-positive", &[&parts(exp)[0]]).map(drop))?;
            self.follows(state, literals, &fill("a > 0", &[part])?)?;
        }
        let values = if lemma == "ln-of-root" { vec![&a] } else { vec![&a, &b] };
        self.rewritten_by(state, lemma, &values).map(Some)
    }

    /// A simpler form of `term`, once `state` knows that they are equal.
    fn simpler(
        &mut self,
        state: &mut State,
        literals: &[Literal],
        term: &Expr,
        split: Split,
    ) -> Result<Option<Expr>, Stuck> {
        let mut effort = Effort::Linear;
        let simpler = match term.operation() {
            Some((Op::Exp, [argument])) => self.simpler_exp(state, literals, argument, split)?,
            Some((Op::Ln, [argument])) => self.simpler_ln(state, literals, argument, split)?,
            Some((Op::Sqrt, [square])) => terms::rational(square).and_then(|square| {
                let root = Rational::new(&square.numerator().sqrt(), &square.denominator().sqrt());
                effort = Effort::Full;
                (&root * &root == square).then(|| root.expr())
            }),
            Some((Op::Div, [above, below])) if is_closed(below) && terms::rational(below).is_none() => {
                let [above, below] =
                    [self.refuter.atoms.polynomial(above)?, self.refuter.atoms.polynomial(below)?];
                effort = Effort::Full;
                above.divided_by(&below).map(|quotient| self.refuter.atoms.write(&quotient)).transpose()?
            }
            _ => None,
        };
        let Some(simpler) = simpler else { return Ok(None) };
        let equation = fill("a = b", &[term, &simpler])?;
        if effort == Effort::Full && is(term, &Op::Div) {
            self.fact(state, &fill("a != 0", &[&parts(term)[1]])?, Effort::Full)?;
        }
        match effort {
            Effort::Full if is(term, &Op::Sqrt) => self.fact(state, &equation, effort)?,
            Effort::Full => self.follows(state, &[], &equation)?,
            _ => self.fact(state, &equation, effort)?,
        };
        Ok(Some(simpler))
    }

    /// The literals in normal form, if that is another than they have. `known` may show what is positive.
    pub(super) fn normalised(
        &mut self,
        state: &mut State,
        known: &[Literal],
        literals: &[Literal],
        split: Split,
    ) -> Option<Vec<Literal>> {
        let (mut literals, mut settled, mut is_changed) = (literals.to_vec(), Vec::new(), false);
        for _ in 0..MOST_REWRITES {
            let candidates =
                subterms(terms_of(&literals), |op, _| matches!(op, Op::Exp | Op::Ln | Op::Sqrt | Op::Div));
            let Some(term) = candidates.into_iter().find(|term| !settled.contains(term)) else { break };
            let mut own = state.bare();
            self.refuter.in_time()?;
            match self.simpler(&mut own, &[known, &literals].concat(), &term, split) {
                Ok(Some(simpler)) => {
                    (literals, is_changed) =
                        (self.rewrite_all(&mut own, &literals, &term, &simpler).ok()?, true);
                    state.steps.append(&mut own.steps);
                    settled.retain(|term| !is(term, &Op::Exp));
                }
                _ => settled.push(term),
            }
        }
        is_changed.then_some(literals)
    }

    /// Where a variable has a rational exponent, the literals in a new variable of which it is a power.
    pub(super) fn with_a_root_named(
        &mut self,
        state: &mut State,
        literals: &[Literal],
    ) -> Option<Vec<Literal>> {
        let is_root = |op: &Op, parts: &[Expr]| {
            let share =
                |logarithm: &Expr| terms::rational(&replace(&parts[0], logarithm, &Expr::natural(1)).ok()?);
            let logarithms = if *op == Op::Exp {
                subterms(parts, |op, parts| {
                    *op == Op::Ln && parts[0].operation().is_none() && !is_closed(&parts[0])
                })
            } else {
                vec![]
            };
            logarithms
                .iter()
                .filter_map(share)
                .any(|share| !share.denominator().is_one() && *share.denominator() <= MOST_FACTORS.into())
        };
        subterms(terms_of(literals), is_root).first()?;
        let mut own = state.bare();
        let literals = self.normalised(&mut own, &[], literals, Split::All).unwrap_or(literals.to_vec());
        let root = subterms(terms_of(&literals), is_root).into_iter().next()?;
        let positive = self.lemma(&mut own, "exp-positive", &[&parts(&root)[0]]).ok()?;
        let positive = self.literal(&mut own, &positive).ok()?;
        let equations = self.roots(&mut own, &literals);
        equations.first()?;
        let named = fill("exists root: a = root", &[&root]).ok()?;
        let proof = self
            .prove(State { witnesses: vec![root.clone()], ..own.bare() }, named.clone(), None, Effort::Linear)
            .ok()?;
        self.add(&mut own, oneprice_kernel::Rule::Have(named.clone(), proof), &named).ok()?;
        let name = Expr::variable(own.scope.last()?);
        let rewritten =
            self.rewrite_all(&mut own, &[vec![positive], equations, literals].concat(), &root, &name).ok()?;
        state.steps.append(&mut own.steps);
        state.scope = own.scope;
        Some(rewritten)
    }

    /// `r^k = a`, for each `r = exp(ln(a)/k)` in the literals.
    pub(super) fn roots(&mut self, state: &mut State, literals: &[Literal]) -> Vec<Literal> {
        let mut equation = |root: &Expr| {
            let share = &parts(root)[0];
            let value = self.refuter.atoms.polynomial(share).ok()?;
            let logarithm = self
                .refuter
                .atoms
                .write(&(&value * &Polynomial::integer(value.denominator().clone())))
                .ok()?;
            let count = (2..=MOST_FACTORS as u32)
                .find(|count| *value.denominator() == i64::from(*count).into() && is(&logarithm, &Op::Ln))?;
            let mut own = state.bare();
            self.follows(&mut own, literals, &fill("a > 0", &[&parts(&logarithm)[0]]).ok()?).ok()?;
            self.unfold(&mut own, &logarithm, Effort::Linear).ok()?;
            for done in 1..count {
                self.postulate(&mut own, Axiom::ExpSum, &[share, &Expr::natural(done).times(share).ok()?])
                    .ok()?;
            }
            let equation = fill(&format!("a^{count} = b"), &[root, &parts(&logarithm)[0]]).ok()?;
            self.fact(&mut own, &equation, Effort::Algebraic).ok()?;
            let literal = self.literal(&mut own, &equation).ok()?;
            state.steps.append(&mut own.steps);
            Some(literal)
        };
        subterms(terms_of(literals), |op, _| *op == Op::Exp).iter().filter_map(&mut equation).collect()
    }
}
