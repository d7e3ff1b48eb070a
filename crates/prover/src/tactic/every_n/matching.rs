//! Finds values for the variables of a lemma or a `forall` fact under which it speaks of the goal's terms. Any
//! instance is true, so a poor match costs time and nothing else.

use super::super::Tactic;
use super::shape::tidy_indices;
use crate::terms::{is, parts, variables_in};
use crate::{Algebra, Rational, print};
use oneprice_kernel::{Expr, Node, Op, Sort, Variable};

/// A value for each of the variables to be matched, where one is found.
#[derive(Clone, PartialEq)]
pub(super) struct Bindings(pub Vec<(Variable, Option<Expr>)>);

impl Bindings {
    /// The body of a formula that starts with `forall`, in variables that no text can spell.
    pub fn open(mut formula: Expr) -> Option<(Self, Expr)> {
        let mut variables = Vec::new();
        while is(&formula, &Op::Forall) {
            let property = &parts(&formula)[0];
            let variable = Variable::new(&format!("?{}", variables.len()), property.binder()?.full_sort());
            formula = property.at(&Expr::variable(&variable)).ok()?;
            variables.push((variable, None));
        }
        Some((Self(variables), formula))
    }

    pub fn values(&self) -> Option<Vec<Expr>> {
        self.0.iter().map(|own| own.1.clone()).collect()
    }

    /// Those of the pattern that have no value yet.
    pub fn open_in(&self, pattern: &Expr) -> Vec<Variable> {
        self.0
            .iter()
            .filter(|own| own.1.is_none() && pattern.mentions(&own.0))
            .map(|own| own.0.clone())
            .collect()
    }

    pub fn applied(&self, pattern: &Expr) -> Option<Expr> {
        let known = self.0.iter().filter_map(|(variable, value)| Some((variable.clone(), value.clone()?)));
        let (variables, values): (Vec<_>, Vec<_>) = known.unzip();
        pattern.substitute(&variables, &values).ok()
    }

    pub fn with(&self, variable: &Variable, value: Expr) -> Option<Self> {
        let is_loose = value.find_variable(&|own| own.spelling().starts_with('?')).is_some();
        (value.expect_full(variable.full_sort()).is_ok() && !is_loose).then_some(())?;
        let mut more = self.clone();
        more.0.iter_mut().find(|own| own.0 == *variable)?.1 = Some(value);
        Some(more)
    }
}

impl Tactic<'_> {
    /// The ways to extend `bindings` so that `pattern` is `target`.
    pub(super) fn matches(&mut self, pattern: &Expr, target: &Expr, bindings: &Bindings) -> Vec<Bindings> {
        self.ways(pattern, target, bindings).unwrap_or_default()
    }

    fn ways(&mut self, pattern: &Expr, target: &Expr, bindings: &Bindings) -> Option<Vec<Bindings>> {
        let (open, pattern) = (bindings.open_in(pattern), bindings.applied(pattern)?);
        if open.is_empty() {
            return (self.expanded(&pattern)? == self.expanded(target)?).then(|| vec![bindings.clone()]);
        }
        match (pattern.meaning(), target.meaning()) {
            (Node::Free(variable), _) => Some(vec![bindings.with(variable, target.clone())?]),
            (Node::Lambda(binder, _), _) => {
                let depth = variables_in([&pattern, target]).len();
                let index = Expr::variable(&Variable::new(&format!("?bound{depth}"), binder.full_sort()));
                self.ways(&pattern.at(&index).ok()?, &target.at(&index).ok()?, bindings)
            }
            // A sequence at a bound variable matches any term, as a function of that variable.
            (Node::Op(Op::Apply, both), _) if matches!(both[0].node(), Node::Free(own) if open.contains(own)) =>
            {
                let Node::Free(sequence) = both[0].node() else { return None };
                if let Node::Free(index) = both[1].node()
                    && index.name.starts_with("?bound")
                {
                    return Some(vec![bindings.with(sequence, target.bind_as(index, &"k".into()).ok()?)?]);
                }
                let (family, index) = as_a_sequence(target)?;
                self.ways(&both[1], &index, &bindings.with(sequence, family)?)
            }
            (Node::Op(op, own), other) => {
                let mut found = Vec::from_iter(self.solved_for(&pattern, target, &open, bindings));
                if let Node::Op(same, others) = other
                    && same == op
                    && found.is_empty()
                {
                    for order in orders(op, own.len(), others) {
                        let mut ways = vec![bindings.clone()];
                        for (pattern, target) in own.iter().zip(&order) {
                            ways =
                                ways.iter().flat_map(|known| self.matches(pattern, target, known)).collect();
                        }
                        found.append(&mut ways);
                    }
                }
                Some(found)
            }
            _ => None,
        }
    }

    /// Where the pattern is linear in its one open variable, as `n + 1` is.
    fn solved_for(
        &mut self,
        pattern: &Expr,
        target: &Expr,
        open: &[Variable],
        bindings: &Bindings,
    ) -> Option<Bindings> {
        let [variable @ Variable { sort: Sort::Int | Sort::Real, .. }] = open else { return None };
        matches!(pattern.operation()?.0, Op::Add | Op::Mul | Op::Neg).then_some(())?;
        let atom = self.atom_of(&Expr::variable(variable))?;
        let [rest, slope] = <[_; 2]>::try_from(self.expanded(pattern)?.coefficients_in(atom)).ok()?;
        Rational::of_constant(&slope)?;
        let value = (&self.expanded(target)? - &rest).divided_by(&slope)?;
        bindings.with(variable, self.written(&value)?)
    }
}

/// A call as a sequence in its last integer argument, and that argument.
fn as_a_sequence(call: &Expr) -> Option<(Expr, Expr)> {
    if let Node::Op(Op::Apply, both) = call.node() {
        return Some((both[0].clone(), both[1].clone()));
    }
    let Node::Op(op @ (Op::Named(definition) | Op::Call(definition)), _) = call.node() else { return None };
    let place = definition.parameters.iter().rposition(|own| own.sort == Sort::Int)?;
    let (index, mut arguments) =
        (Variable { name: "?index".into(), sort: Sort::Int }, print::children(call).to_vec());
    let own = std::mem::replace(&mut arguments[place], Expr::variable(&index));
    Some((
        Expr::new(op.clone(), arguments).ok()?.bind_as(&index, &"k".into()).ok()?,
        tidy_indices(&own).ok()?,
    ))
}

/// The ways to give `count` parts of a pattern the parts of a target.
fn orders(op: &Op, count: usize, all: &[Expr]) -> Vec<Vec<Expr>> {
    if !matches!(op, Op::Add | Op::Mul) || count == 1 {
        let whole = if count == all.len() {
            Ok(all.to_vec())
        } else {
            Expr::new(op.clone(), all).map(|own| vec![own])
        };
        return whole.into_iter().filter(|order| order.len() == count).collect();
    }
    let firsts = (0..all.len()).filter(|_| (count..=4).contains(&all.len()));
    let each = firsts.flat_map(|first| {
        let rest = orders(op, count - 1, &[&all[..first], &all[first + 1..]].concat());
        rest.into_iter().map(move |rest| [vec![all[first].clone()], rest].concat())
    });
    each.collect()
}
