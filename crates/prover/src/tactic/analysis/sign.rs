//! Shows that a function of one variable is positive, or not negative, on a piece of the line. Intervals do
//! that away from its zeros, its poles and infinity. Near those it is simplified, and left to `calculus` and
//! to `bounds`.

use super::super::state::State;
use super::super::{Stuck, Tactic};
use super::normal::Split;
use super::piece::{Behaviour, End, Piece};
use super::{Literal, clash, evaluated};
use crate::float::Curve;
use crate::refute::{Effort, Row};
use crate::terms::{self, above_zero, fill, is, parts, subterms};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Op, Proof, Rule};

/// For one try of intervals: some hundreds of pieces, which Coq too can check in seconds.
const WORK: u64 = 1_500_000;

/// That `term > 0` on `piece`, or without `strict` that `term >= 0`.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub piece: &'a Piece,
    pub term: &'a Expr,
    pub strict: bool,
}

/// A way to prove what is wanted.
pub(super) type Method<'a, T> = &'a dyn Fn(&mut T, State, Wanted) -> Result<Proof, Stuck>;

impl Wanted<'_> {
    /// The values of exp and ln in it that vary, each after those inside it.
    pub fn functions(&self) -> Vec<Expr> {
        subterms([self.term], |op, parts| matches!(op, Op::Exp | Op::Ln) && parts[0].mentions(&self.piece.x))
    }
}

impl Tactic<'_> {
    /// Continues on each side of `cut`, and tells `then` which side it is on.
    pub(super) fn cut(
        &mut self,
        mut state: State,
        piece: &Piece,
        cut: &Rational,
        mut then: impl FnMut(&mut Self, usize, State, &Piece) -> Result<Proof, Stuck>,
    ) -> Result<Proof, Stuck> {
        let either = self.axiom(
            &mut state,
            Axiom::Either,
            vec![fill("a <= b", &[&Expr::variable(&piece.x), &cut.expr()])?],
        )?;
        self.by_cases(state, &either, |this, side, state| {
            let end = this.need(End::new(cut.expr(), side == 0))?;
            then(this, side, state, &piece.with_end(1 - side, end))
        })
    }

    /// The piece's bounds, which `state` knows, as literals.
    pub(super) fn ends(&mut self, state: &mut State, piece: &Piece) -> Result<Vec<Literal>, Stuck> {
        piece.bounds()?.iter().map(|bound| self.literal(state, bound)).collect()
    }

    /// Learns the sign of `term`, and gives its row.
    pub(super) fn show(
        &mut self,
        state: &mut State,
        piece: &Piece,
        term: &Expr,
        strict: bool,
    ) -> Result<Row, Stuck> {
        let goal = above_zero(term, strict)?;
        if state.facts.iter().any(|(_, known)| *known == goal) {
            return self.fact(state, &goal, Effort::Linear);
        }
        let proof = self.sign_proof(state.inner(), Wanted { piece, term, strict })?;
        self.granted(state, &goal, proof)
    }

    /// Learns the strict sign that the samples show, and gives it with the row of the term's size.
    pub(super) fn show_size(
        &mut self,
        state: &mut State,
        piece: &Piece,
        term: &Expr,
    ) -> Result<(i32, Row), Stuck> {
        let signum = self.need(piece.signum(term))?;
        Ok((signum, self.show(state, piece, &terms::signed(term, signum)?, true)?))
    }

    /// Denies what is wanted.
    pub(super) fn deny(&mut self, state: &mut State, wanted: Wanted) -> Result<Literal, Stuck> {
        let denial = above_zero(wanted.term, wanted.strict)?.negation()?;
        self.add(state, Rule::Deny, &denial)?;
        Ok(Literal { term: terms::signed(wanted.term, -1)?, ..self.literal(state, &denial)? })
    }

    pub(super) fn sign_proof(&mut self, mut state: State, wanted: Wanted) -> Result<Proof, Stuck> {
        let proof = self.deeper(|this| this.by_any_method(state.inner(), wanted))?;
        Ok(state.then(proof))
    }

    fn by_any_method(&mut self, mut state: State, wanted: Wanted) -> Result<Proof, Stuck> {
        let Wanted { piece, term, strict } = wanted;
        if !term.mentions(&piece.x) {
            return self.prove(state.bare(), above_zero(term, strict)?, None, Effort::Full);
        }
        if is(term, &Op::Exp) {
            self.lemma(&mut state, "exp-positive", &[&parts(term)[0]])?;
            return self.finish(state, &above_zero(term, strict)?, Effort::Linear);
        }
        let is_algebraic = wanted.functions().is_empty();
        let is_rational = is_algebraic
            && subterms([term], |op, parts| *op == Op::Sqrt || terms::is_transcendental(op, parts))
                .is_empty();
        let behaviours = if is_rational {
            [Behaviour::Singular; 2]
        } else {
            [0, 1].map(|side| piece.behaviour(term, side))
        };
        self.need((!behaviours.contains(&Behaviour::Negative)).then_some(()))?;
        if behaviours == [Behaviour::Positive; 2]
            && let Ok(proof) = self.by_halving(state.inner(), wanted)
        {
            return Ok(proof);
        }
        if is_algebraic {
            let mut own = state.inner();
            let mut literals = self.ends(&mut own, piece)?;
            literals.push(self.deny(&mut own, wanted)?);
            match self.aside(|this| this.by_algebra(&own, &literals, Effort::Full)) {
                Ok(proof) => return Ok(own.then(proof)),
                Err(stuck)
                    if is_rational
                        && piece.ends.iter().flatten().all(|end| terms::rational(&end.at).is_some()) =>
                {
                    return Err(stuck);
                }
                Err(_) => {}
            }
        }
        if let Some(proof) = self.by_a_simpler_term(state.inner(), wanted)? {
            return Ok(proof);
        }
        let side = match [0, 1].map(|side| piece.behaviour(term, side) == Behaviour::Positive) {
            [true, true] => return self.isolated(state, wanted, &[0, 1], &Self::by_monotone_parts),
            [true, false] => 1,
            [false, true] => 0,
            [false, false] => {
                let middle = self.need(piece.middle())?;
                return self.cut(state, piece, &middle, |this, _, state, piece| {
                    this.sign_proof(state, Wanted { piece, ..wanted })
                });
            }
        };
        let mut proof =
            self.need((piece.behaviour(term, side) == Behaviour::Zero).then_some(())).and_then(|()| {
                self.isolated(state.inner(), wanted, &[0, 1], &|this, state, wanted| {
                    this.rise_from_a_zero(state, wanted, side)
                })
            });
        for method in [Self::by_logarithms, Self::toward_the_end, Self::by_bounds] {
            proof = proof.or_else(|_| method(self, state.inner(), wanted, side));
        }
        proof
    }

    /// Uses `method` next to the end at `side`, as far as `positive` seem so, and any method on the rest.
    pub(super) fn near_the_end(
        &mut self,
        state: State,
        (wanted, side): (Wanted, usize),
        positive: &[&Expr],
        method: Method<Self>,
    ) -> Result<Proof, Stuck> {
        let Some(cut) = self.need(wanted.piece.reach(side, positive))? else {
            return method(self, state, wanted);
        };
        self.cut(state, wanted.piece, &cut, |this, part, state, piece| {
            if part == side {
                method(this, state, Wanted { piece, ..wanted })
            } else {
                this.sign_proof(state, Wanted { piece, ..wanted })
            }
        })
    }

    /// By intervals, on a bounded piece.
    pub(super) fn by_halving(&mut self, mut state: State, wanted: Wanted) -> Result<Proof, Stuck> {
        let (piece, goal) = (wanted.piece, above_zero(wanted.term, wanted.strict)?);
        let (throughout, curve) =
            (self.need(piece.throughout(&goal))?, self.need(Curve::new(wanted.term, &piece.x))?);
        let ends = piece
            .ends
            .iter()
            .flatten()
            .filter_map(|end| terms::bounds(&piece.at(wanted.term, &end.at).ok()?, 256));
        let inner = piece.samples().into_iter().filter(|x| curve.signum(*x).is_some()).map(|x| curve.at(x));
        let least = inner.chain(ends.map(|[low, _]| low.to_f64())).fold(1.0, f64::min);
        let bits = 48 + (-1.3 * least.max(1e-200).log2()) as u32;
        let proof = self.need(evaluated(&throughout, bits, bits.min(300), WORK).filter(|_| least > 0.0))?;
        let mut own = State {
            rows: self.ends(&mut state, piece)?.into_iter().map(|end| end.row).collect(),
            ..state.bare()
        };
        self.add(&mut own, Rule::Have(throughout.clone(), proof), &throughout)?;
        self.instantiate(&mut own, &[Expr::variable(&piece.x)])?;
        self.finish(own, &goal, Effort::Linear).map(|proof| state.then(proof))
    }

    /// `denial` with no quotient outside its atoms, and the positive rows that it was multiplied by.
    fn cleared(
        &mut self,
        state: &mut State,
        piece: &Piece,
        mut denial: Row,
    ) -> Result<(Row, Vec<Row>), Stuck> {
        let mut sizes = Vec::new();
        while let Some(atom) =
            denial.value.variables().into_iter().rfind(|atom| self.refuter.is_a(*atom, &Op::Div))
        {
            let quotient = self.need(self.refuter.atoms.term(atom))?.clone();
            let [above, below] = [&parts(&quotient)[0], &parts(&quotient)[1]];
            let (signum, size) = self.show_size(state, piece, below)?;
            let mut own = State { rows: vec![size.clone()], ..state.bare() };
            self.unfold(&mut own, &quotient, Effort::Linear)?;
            let equation =
                self.fact(&mut own, &fill("a*b = c", &[below, &quotient, above])?, Effort::Linear)?;
            state.steps.append(&mut own.steps);
            let equation = self.need(Row::constant(&i64::from(signum).into()).times(&equation))?;
            let reduced = self.refuter.reduce(&mut state.steps, &denial, &equation, atom, &size);
            denial = self.need(reduced)?;
            sizes.push(size);
        }
        Ok((denial, sizes))
    }

    /// By way of a term with exp and ln in normal form, no denominator and no plainly positive factor; unless it
    /// is such a term already.
    fn by_a_simpler_term(&mut self, mut state: State, wanted: Wanted) -> Result<Option<Proof>, Stuck> {
        let (known, original) = (self.ends(&mut state, wanted.piece)?, self.deny(&mut state, wanted)?);
        let exps = wanted.functions().iter().filter(|function| is(function, &Op::Exp)).count();
        let split = if exps > 1 { Split::All } else { Split::Nothing };
        let denial = self
            .normalised(&mut state, &known, std::slice::from_ref(&original), split)
            .and_then(|mut all| all.pop());
        let (denial, mut sizes) =
            self.cleared(&mut state, wanted.piece, denial.unwrap_or(original.clone()).row)?;
        let common = denial
            .value
            .variables()
            .into_iter()
            .filter(|atom| denial.value.coefficients_in(*atom)[0].is_zero());
        for factor in common.filter_map(|atom| self.refuter.atoms.term(atom).cloned()).collect::<Vec<_>>() {
            let mut own = state.inner();
            if denial.value.terms().len() + denial.value.degree() as usize > 2
                && let Ok((_, size)) = self.show_size(&mut own, wanted.piece, &factor)
            {
                state.steps.append(&mut own.steps);
                sizes.push(size);
            }
        }
        let (mut rest, mut factor) = (-&*denial.value, Row::constant(&1.into()));
        for size in sizes.iter().filter(|size| size.value.degree() > 0) {
            while let Some(quotient) = rest.divided_by(&size.value).filter(|_| !rest.is_zero()) {
                (rest, factor) = (quotient, self.need(factor.times(size))?);
            }
        }
        if rest == -&*original.row.value {
            return Ok(None);
        }
        let simpler = terms::tidied(&self.refuter.atoms.write(&rest)?)?;
        let shown = self.show(&mut state, wanted.piece, &simpler, wanted.strict)?;
        Ok(Some(state.then(clash(&denial, &self.need(factor.times(&shown))?)?)))
    }
}
