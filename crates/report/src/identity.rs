//! The idea of a combination of signs: which facts become its variables, and what inequality is left.

use oneprice_kernel::{Atoms, Expr, Name, Node, Op, Relation, Sign, Sort, Variable};
use oneprice_notation::print;

/// What a label stands for.
#[derive(Clone)]
pub(crate) enum Known {
    Formula(Expr),
    /// The opposite of the goal.
    Denial(Expr),
    /// With the combinations that it cites written out.
    Combination(Expr),
}

pub(crate) type Facts = [(Name, Known)];

pub(crate) fn lookup<'a>(facts: &'a Facts, label: &str) -> Option<&'a Known> {
    facts.iter().rev().find(|(own, _)| **own == *label).map(|(_, known)| known)
}

fn labels(expr: &Expr) -> Vec<Variable> {
    let mut found = Vec::new();
    print::walk(expr, &mut |part| match part.node() {
        Node::Free(label) if label.name.starts_with('$') && !found.contains(label) => {
            found.push(label.clone())
        }
        _ => {}
    });
    found
}

/// `combination` in terms of formulas alone.
pub(crate) fn written_out(combination: &Expr, facts: &Facts) -> Option<Expr> {
    let inner = |label: Variable| match lookup(facts, &label.name)? {
        Known::Combination(inner) => Some((label, inner.clone())),
        _ => None,
    };
    let (labels, values): (Vec<_>, Vec<_>) = labels(combination).into_iter().filter_map(inner).unzip();
    combination.substitute(&labels, &values).ok()
}

/// `s1 = C - 4 >= 0`, for the fact `C >= 4`.
fn slack(name: &Variable, fact: &Expr) -> Option<String> {
    let (sign, difference) = Sign::of_comparison(fact).ok()?;
    let (_, [greater, less]) = difference.operation()? else { return None };
    let difference = if print::children(less) == [Expr::natural(0)] { greater } else { &difference };
    let relation = match sign {
        Sign::Zero => Relation::Equal,
        Sign::Positive => Relation::Greater,
        Sign::NonNegative => Relation::AtLeast,
        _ => Relation::Unequal,
    };
    Some(format!("{} = {} {} 0", name.name, print::text(difference), print::symbol(relation)))
}

/// `expr` with a new variable for each fact that it cites, and what each of those is.
fn in_slacks(expr: &Expr, facts: &Facts) -> Option<(Expr, Vec<String>)> {
    let mut cited = labels(expr);
    cited.sort_by_key(|label| facts.iter().rposition(|(own, _)| *own == label.name));
    let formula = |label: &Variable| match lookup(facts, &label.name)? {
        Known::Formula(formula) | Known::Denial(formula) => Some(formula),
        Known::Combination(_) => None,
    };
    let formulas: Vec<_> = cited.iter().map(formula).collect::<Option<_>>()?;
    let is_taken = |stem: &str| {
        let is_alike =
            |own: &Variable| own.name.strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok());
        formulas.iter().chain([&expr]).any(|part| part.find_variable(&is_alike).is_some())
    };
    let stem = ["s", "u", "slack"].into_iter().find(|stem| !is_taken(stem))?;
    let names = Vec::from_iter(
        (1..=cited.len()).map(|count| Variable { name: format!("{stem}{count}").into(), sort: Sort::Real }),
    );
    let meanings = names.iter().zip(formulas).map(|(name, fact)| slack(name, fact)).collect::<Option<_>>()?;
    Some((expr.substitute(&cited, &Vec::from_iter(names.iter().map(Expr::variable))).ok()?, meanings))
}

/// The whole identity, and what each of its letters is.
pub(crate) fn in_full(combination: &Expr, facts: &Facts) -> Option<Vec<(String, Option<Expr>)>> {
    let (identity, meanings) = in_slacks(&written_out(combination, facts)?, facts)?;
    let mut lines: Vec<_> = meanings.into_iter().map(|meaning| (format!("let {meaning}"), None)).collect();
    lines.push(("these signs rule out the constant that this expands to:".into(), Some(identity)));
    Some(lines)
}

/// In words, with the inequality that is left once the opposite of the goal is set apart.
pub(crate) fn idea(combination: &Expr, facts: &Facts) -> Option<Vec<(String, Option<Expr>)>> {
    let summands = match combination.node() {
        Node::Op(Op::Add, parts) => &parts[..],
        _ => std::slice::from_ref(combination),
    };
    let is_plain = |label: &Variable| matches!(lookup(facts, &label.name), Some(Known::Formula(_)));
    let rest: Vec<_> = summands.iter().filter(|part| labels(part).iter().all(is_plain)).cloned().collect();
    if rest.is_empty() {
        return Some(vec![("the two sides expand to polynomials that settle it".into(), None)]);
    }
    let (left, meanings) = in_slacks(&Expr::new(Op::Add, rest).ok()?, facts)?;
    let expanded = Atoms::default().polynomial(&left).ok()?;
    if expanded.degree() <= 1 {
        return Some(vec![("add up the known inequalities, each times a constant".into(), None)]);
    }
    let mut has_squares = false;
    print::walk(&left, &mut |part| {
        has_squares |= matches!(part.node(), Node::Op(Op::Power(_), base) if base[0].operation().is_some())
    });
    let reason = if has_squares {
        "it is a sum of squares, and of products of known sign".into()
    } else if expanded.terms().iter().all(|(_, coefficient)| coefficient.signum() > 0) {
        format!("none of its {} terms is negative", expanded.terms().len())
    } else {
        "each of its products has a known sign".into()
    };
    let mut lines = Vec::from_iter(
        (!meanings.is_empty()).then(|| (format!("change variables to {}", meanings.join(", ")), None)),
    );
    lines.push((
        "up to a positive factor, what is left is".into(),
        left.compare(Relation::AtLeast, &Expr::natural(0)).ok(),
    ));
    lines.push((format!("which holds, as {reason}"), None));
    Some(lines)
}
