//! Functional equations and inequalities: takes a `forall` hypothesis at the arguments that the goal gives an unknown
//! function.

use super::super::Tactic;
use super::super::state::instance;
use super::context::{Context, Problem};
use super::matching::Bindings;
use crate::refute::Row;
use crate::terms::{is, parts, subterms};
use oneprice_kernel::{Expr, Op, Rule, Sort};

/// The most lists of values that are tried for one hypothesis.
const MOST_LISTS: usize = 400;
const MOST_ARGUMENTS: usize = 12;

/// The values of unknown functions and sequences of one argument.
pub(super) fn values_in<'e>(terms: impl IntoIterator<Item = &'e Expr>) -> Vec<Expr> {
    let mut found = subterms(terms, |op, all| *op == Op::Apply && all[0].operation().is_none());
    found.retain(|value| value.expect(Sort::Real).is_ok());
    found
}

impl Tactic<'_> {
    /// The rows of the hypotheses at `arguments`, where they have at most `most_new` values beside those `known`.
    fn instances_at(
        &mut self,
        context: &mut Context,
        known: &[Expr],
        arguments: &[Expr],
        most_new: usize,
    ) -> Option<Vec<Row>> {
        let known: Vec<_> = known.iter().filter_map(|value| self.atom_of(value)).collect();
        let mut rows: Vec<Row> = Vec::new();
        for (label, fact) in context.state.facts.clone().into_iter().filter(|fact| is(&fact.1, &Op::Forall)) {
            let (Bindings(variables), _) = Bindings::open(fact.clone())?;
            // The other methods take a sequence's hypotheses in one index.
            if matches!(&variables[..], [(only, _)] if only.sort == Sort::Int) {
                continue;
            }
            let lists = variables.iter().fold(vec![vec![]], |lists: Vec<Vec<Expr>>, (variable, _)| {
                let own = arguments.iter().filter(|own| own.expect_full(variable.full_sort()).is_ok());
                let longer =
                    own.flat_map(|own| lists.iter().map(|list| [list, std::slice::from_ref(own)].concat()));
                longer.take(MOST_LISTS).collect()
            });
            for values in lists {
                self.refuter.in_time()?;
                let Ok(formula) = instance(&fact, &values) else { continue };
                let mut atoms: Vec<_> =
                    values_in([&formula]).iter().filter_map(|own| self.atom_of(own)).collect();
                let count = atoms.len();
                atoms.retain(|atom| !known.contains(atom));
                if count == 0 || atoms.len() > most_new {
                    continue;
                }
                let label = self.step(context, Rule::Instance(label.clone(), values));
                let Some((label, formula)) = self.discharge(context, (label, formula), 0) else { continue };
                for row in self.rows_of(context, &label, &formula) {
                    rows.extend(rows.iter().all(|own| own.value != row.value).then_some(row));
                }
            }
        }
        Some(rows)
    }

    /// First at the goal's own values, and then with those that are one instance away.
    pub(super) fn by_instances(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let terms: Vec<_> = problem.polynomials().map(|own| self.written(own)).collect::<Option<_>>()?;
        let mut known = values_in(&terms);
        known.first()?;
        let mut helped = problem.clone();
        for most_new in [0, 1, 0] {
            let mut arguments = vec![Expr::natural(0), Expr::natural(1)];
            for value in known.iter().take(MOST_ARGUMENTS) {
                let argument = self.expanded(&parts(value)[1]).and_then(|own| self.written(&own))?;
                arguments.extend((!arguments.contains(&argument)).then_some(argument));
            }
            let mut rows = self.instances_at(context, &known, &arguments, most_new)?;
            rows.retain(|row| helped.hypotheses.iter().all(|own| own.value != row.value));
            let is_first = helped.hypotheses.len() == problem.hypotheses.len() && most_new == 0;
            if rows.is_empty() {
                continue;
            }
            helped.hypotheses.append(&mut rows);
            let row = self.by_linear_hypotheses(context, &helped);
            if let Some(row) = row.or_else(|| is_first.then(|| self.solve(context, &helped))?) {
                return Some(row);
            }
            known =
                values_in(&helped.polynomials().map(|own| self.written(own)).collect::<Option<Vec<_>>>()?);
        }
        None
    }
}
