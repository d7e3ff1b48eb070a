//! Recognises limits, suprema and the formulas that say that they exist.

use crate::sampling::{self, Truth};
use crate::terms::{has, is, number, parts, rational};
use crate::{Rational, print};
use oneprice_kernel::{Atoms, Expr, Op, Relation, Sort, Variable, builtins};

pub(super) fn is_call(op: &Op, name: &str) -> bool {
    matches!(op, Op::Call(own) if print::is_builtin(own, name))
}

pub(super) fn call(name: &str, argument: &Expr) -> Option<Expr> {
    let definition = builtins().iter().find(|own| *own.name == *name)?;
    Expr::new(Op::Call(definition.clone()), [argument.clone()]).ok()
}

pub(super) fn is_limit_or_supremum(op: &Op, _: &[Expr]) -> bool {
    *op == Op::Supremum || is_call(op, "limit")
}

/// Whether it has a limit, an infinite series, a supremum or an infimum, at any depth.
pub fn has_limit(expr: &Expr) -> bool {
    has(expr, &is_limit_or_supremum)
}

/// Whether it has a floor or a ceiling, at any depth.
pub fn has_floor(expr: &Expr) -> bool {
    has(expr, &|op, _| is_call(op, "floor"))
}

pub(super) fn minus(term: &Expr) -> Option<Expr> {
    Expr::new(Op::Neg, [term.clone()]).ok()
}

pub(super) fn over(above: &Expr, below: &Expr) -> Option<Expr> {
    Expr::new(Op::Div, [above.clone(), below.clone()]).ok()
}

pub(super) fn ln(term: &Expr) -> Option<Expr> {
    Expr::new(Op::Ln, [term.clone()]).ok()
}

pub(super) fn exp(term: &Expr) -> Option<Expr> {
    Expr::new(Op::Exp, [term.clone()]).ok()
}

/// Multiplied out, with its atoms as they stand.
pub(super) fn expanded(term: &Expr) -> Option<Expr> {
    let mut atoms = Atoms::default();
    let value = atoms.polynomial(term).ok()?;
    atoms.write(&value).ok()
}

pub(super) fn is_zero(term: &Expr) -> bool {
    rational(term).is_some_and(|value| value.signum() == 0)
}

/// The comparisons of a formula that stand under no quantifier.
pub(super) fn comparisons(formula: &Expr) -> Vec<Expr> {
    match formula.operation() {
        Some((Op::Compare(_), _)) => vec![formula.clone()],
        Some((Op::And | Op::Or | Op::Implies, parts)) => parts.iter().flat_map(comparisons).collect(),
        _ => vec![],
    }
}

/// A quantifier's variable and body. The variable has a name that no text can spell.
pub(super) fn opened(formula: &Expr, quantifier: &Op) -> Option<(Variable, Expr)> {
    let property = parts(formula).first().filter(|_| is(formula, quantifier))?;
    let hidden = |own: &Variable| Variable::new(&format!("%{}", own.spelling()), own.full_sort());
    let mut variable = hidden(property.binder()?);
    while property.find_variable(&|free| free.name == variable.name).is_some() {
        variable = hidden(&variable);
    }
    Some((variable.clone(), property.at(&Expr::variable(&variable)).ok()?))
}

/// The second of the two parts that `link` joins.
pub(super) fn second(formula: &Expr, link: &Op) -> Option<Expr> {
    if let [_, second] = parts(formula) { is(formula, link).then(|| second.clone()) } else { None }
}

/// P at `n`, if the formula is `exists first: forall n: n >= first implies P`.
pub(super) fn eventual_body(formula: &Expr, n: &Expr) -> Option<Expr> {
    let (first, each) = opened(formula, &Op::Exists).filter(|own| own.0.sort == Sort::Int)?;
    opened(&each, &Op::Forall).filter(|own| own.0.sort == Sort::Int)?;
    let here = parts(&each)[0].at(n).ok()?;
    let body = second(&here, &Op::Implies).filter(|body| !body.mentions(&first))?;
    (parts(&here)[0] == n.compare(Relation::AtLeast, &Expr::variable(&first)).ok()?).then_some(body)
}

/// The parts of `exists l: tends_to(a, l)`, which may also ask that the terms are defined.
pub(super) struct Convergence {
    pub sequence: Expr,
    variables: [Variable; 4],
    near: Expr,
}

impl Convergence {
    pub fn of(formula: &Expr) -> Option<Self> {
        let (l, body) = opened(formula, &Op::Exists)?;
        let (epsilon, body) = opened(&body, &Op::Forall)?;
        let (m, body) = opened(&second(&body, &Op::Implies)?, &Op::Exists)?;
        let (n, body) = opened(&body, &Op::Forall)?;
        let body = second(&body, &Op::Implies)?;
        let near = second(&body, &Op::And).filter(|last| is(last, &Op::And)).unwrap_or(body);
        let term = parts(parts(parts(&near).get(1)?).first()?).first()?;
        let sequence = term.bind_as(&n, &"n".into()).ok()?;
        let variables = [l, epsilon, m, n];
        variables.iter().all(|own| !sequence.mentions(own)).then_some(Self { sequence, variables, near })
    }

    /// The same statement, with the conditions under which a term is defined before the term. So it has a
    /// meaning, and can be refuted, even if the first few terms have none.
    pub fn guarded(&self) -> Option<Expr> {
        let mut conditions = oneprice_kernel::side_conditions(&self.near).ok()?;
        conditions.dedup();
        let mut body = self.near.clone();
        if !conditions.is_empty() {
            body = Expr::new(Op::And, [Expr::new(Op::And, conditions).ok()?, body]).ok()?;
        }
        let under = |quantifier, own: &Variable, body: Expr| {
            Expr::new(quantifier, [body.bind_as(own, &own.spelling().trim_start_matches('%').into()).ok()?])
                .ok()
        };
        let [l, epsilon, m, n] = &self.variables;
        let reached = Expr::variable(n).compare(Relation::AtLeast, &Expr::variable(m)).ok()?;
        let late = under(Op::Exists, m, under(Op::Forall, n, reached.implies(body).ok()?)?)?;
        let is_positive = Expr::variable(epsilon).compare(Relation::Greater, &number(0)).ok()?;
        under(Op::Exists, l, under(Op::Forall, epsilon, is_positive.implies(late).ok()?)?)
    }
}

/// The supremum that the formula says has members and an upper bound.
pub(super) fn bounded_set(formula: &Expr) -> Option<Expr> {
    let members = parts(formula).first().filter(|first| is(formula, &Op::And) && is(first, &Op::Exists))?;
    let supremum = Expr::new(Op::Supremum, parts(members)).ok()?;
    (oneprice_kernel::side_conditions(&supremum).ok()?.last() == Some(formula)).then_some(supremum)
}

/// A side condition in a form that a counterexample can be stated for.
pub(crate) fn refutable(condition: &Expr) -> Expr {
    Convergence::of(condition).and_then(|own| own.guarded()).unwrap_or_else(|| condition.clone())
}

/// Whether the side condition says that a supremum exists. Its two parts are refuted as one.
pub(crate) fn is_about_supremum(condition: &Expr) -> bool {
    bounded_set(condition).is_some()
}

/// From the condition that the terms of a partial sum are defined, the first at which floating point sees it fail.
fn undefined_term(condition: &Expr) -> Option<String> {
    if is(condition, &Op::And) {
        return parts(condition).iter().find_map(undefined_term);
    }
    let (k, body) = print::open(parts(condition).first().filter(|_| is(condition, &Op::Forall))?)?;
    let [low, _, each] = print::range(&Op::Forall, &k, &body)?;
    let low = rational(low)?.to_f64() as i64;
    let fault = (low..low.saturating_add(1000)).find_map(|index| {
        let fails = |own: &Expr| {
            let there = own.substitute(std::slice::from_ref(&k), &[number(index)]);
            there.is_ok_and(|there| sampling::truth(&there) == Truth::False)
        };
        let conditions = if is(each, &Op::And) { parts(each) } else { std::slice::from_ref(each) };
        Some(match conditions.iter().find(|own| fails(own))?.operation()? {
            (Op::Compare(Relation::Unequal), _) => format!("the term with the index {index} divides by zero"),
            _ => format!(
                "the term with the index {index} has a root, logarithm, power or factorial outside its domain"
            ),
        })
    });
    Some(format!("in a series or a limit of sums, {}", fault?))
}

/// In words, what it means that this side condition of a limit, series or supremum fails.
pub fn why_no_value(condition: &Expr) -> Option<String> {
    if let Some(supremum) = bounded_set(condition) {
        let own = print::extreme_over_any_range(&supremum);
        let side = if own.as_ref().is_some_and(|own| own.0.is_infimum) { "below" } else { "above" };
        let has_points = own.is_some_and(|(own, is_open)| match (own.low, own.high) {
            (Some(low), Some(high)) => {
                high.minus(&low).ok().as_ref().and_then(rational).is_some_and(|width| {
                    let least = Rational::from(i64::from(own.variable.sort == Sort::Int));
                    width > least || (width == least && is_open == [false; 2])
                })
            }
            _ => true,
        });
        let fault = format!(
            "{}its values are not bounded {side}",
            if has_points { "" } else { "its range is empty, or " }
        );
        return Some(format!("{} does not exist: {fault}", print::text(&supremum)));
    }
    if let Some(convergence) = Convergence::of(condition) {
        let (n, term) = print::open(&convergence.sequence)?;
        return Some(match term.operation() {
            Some((Op::Sum, [low, high, terms])) if *high == Expr::variable(&n) && !terms.mentions(&n) => {
                let (k, term) = print::open(terms)?;
                format!(
                    "the series sum({} in {}..∞: {}) diverges",
                    k.name,
                    print::text(low),
                    print::text(&term)
                )
            }
            _ => format!("the sequence {} -> {} has no finite limit", n.name, print::text(&term)),
        });
    }
    let body = eventual_body(condition, &Expr::variable(&Variable { name: "n".into(), sort: Sort::Int }))?;
    if let Some(fault) = undefined_term(&body) {
        return Some(fault);
    }
    Some(format!(
        "a term of a limit or series is undefined, since {} fails at ever larger n",
        print::text(&body)
    ))
}
