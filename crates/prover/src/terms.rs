//! Building terms, and looking into them.

use crate::{Rational, print};
use oneprice_kernel::{
    Atoms, Definitions, Expr, Fault, Node, Op, Parser, Relation, Scanner, Sign, Sort, Variable, enclose,
    limits,
};

/// The term or formula `text`, with `values` for a, b, c and d.
pub(crate) fn fill(text: &str, values: &[&Expr]) -> Result<Expr, Fault> {
    let none = Definitions::new();
    let mut parser = Parser::new(Scanner::new(text, 0), &none);
    parser.scope.extend(
        ["a", "b", "c", "d"]
            .iter()
            .zip(values)
            .map(|(name, _)| Variable { name: (*name).into(), sort: Sort::Real }),
    );
    let template = parser.expression().map_err(|_| Fault::WrongShape("a template"))?;
    template.substitute(&parser.scope, &Vec::from_iter(values.iter().map(|value| (*value).clone())))
}

/// `term` with `hole` wherever it has `old`.
pub(crate) fn replace(term: &Expr, old: &Expr, hole: &Expr) -> Result<Expr, Fault> {
    if term == old {
        return Ok(hole.clone());
    }
    if let Some((variable, body)) = print::open(term) {
        return replace(&body, old, hole)?.bind(&variable);
    }
    let Node::Op(op, _) = term.node() else { return Ok(term.clone()) };
    Expr::new(
        op.clone(),
        print::children(term).iter().map(|part| replace(part, old, hole)).collect::<Result<Vec<_>, _>>()?,
    )
}

/// `term` with its abbreviations written out, outside any binder.
pub(crate) fn inlined(term: &Expr) -> Result<Expr, Fault> {
    match term.operation() {
        Some((op, parts)) => Expr::new(op.clone(), parts.iter().map(inlined).collect::<Result<Vec<_>, _>>()?),
        None => Ok(if let Node::Op(_, parts) = term.node() { inlined(&parts[0])? } else { term.clone() }),
    }
}

/// `term` multiplied out, inside its atoms too.
pub(crate) fn tidied(term: &Expr) -> Result<Expr, Fault> {
    fn inside(term: &Expr) -> Result<Expr, Fault> {
        let Some((op, parts)) = term.operation() else { return Ok(term.clone()) };
        let part = if matches!(op, Op::Add | Op::Mul | Op::Neg | Op::Power(_)) { inside } else { tidied };
        Expr::new(op.clone(), parts.iter().map(part).collect::<Result<Vec<_>, _>>()?)
    }
    let mut atoms = Atoms::default();
    let polynomial = atoms.polynomial(&inside(term)?)?;
    atoms.write(&polynomial)
}

/// The distinct parts of `terms` that pass `test`, outside any binder, each after its own parts.
pub(crate) fn subterms<'a>(
    terms: impl IntoIterator<Item = &'a Expr>,
    test: impl Fn(&Op, &[Expr]) -> bool,
) -> Vec<Expr> {
    fn collect(term: &Expr, test: &dyn Fn(&Op, &[Expr]) -> bool, found: &mut Vec<Expr>) {
        if let Some((op, parts)) = term.operation() {
            parts.iter().for_each(|part| collect(part, test, found));
            found.extend((test(op, parts) && !found.contains(term)).then(|| term.clone()));
        }
    }
    let mut found = Vec::new();
    terms.into_iter().for_each(|term| collect(term, &test, &mut found));
    found
}

/// Whether some part passes `test`, at any depth.
pub(crate) fn has(expr: &Expr, test: &impl Fn(&Op, &[Expr]) -> bool) -> bool {
    match expr.meaning() {
        Node::Op(op, parts) => test(op, parts) || parts.iter().any(|part| has(part, test)),
        Node::Lambda(_, body) => has(body, test),
        _ => false,
    }
}

pub(crate) fn parts(term: &Expr) -> &[Expr] {
    term.operation().map_or(&[], |(_, parts)| parts)
}

pub(crate) fn is(term: &Expr, wanted: &Op) -> bool {
    term.operation().is_some_and(|(op, _)| op == wanted)
}

pub(crate) fn is_abs(op: &Op, parts: &[Expr]) -> bool {
    *op == Op::Sqrt && is(&parts[0], &Op::Power(2))
}

pub(crate) fn is_transcendental(op: &Op, _: &[Expr]) -> bool {
    matches!(op, Op::Exp | Op::Ln | Op::Pi | Op::Raise)
}

/// Whether it has exp, ln, pi, a real power or an absolute value, for which the search cites lemmas.
pub fn is_analytic(expr: &Expr) -> bool {
    match expr.meaning() {
        Node::Op(op, parts) => {
            is_transcendental(op, parts) || is_abs(op, parts) || parts.iter().any(is_analytic)
        }
        Node::Lambda(_, body) => is_analytic(body),
        _ => false,
    }
}

pub(crate) fn is_closed(term: &Expr) -> bool {
    term.find_variable(&|_| true).is_none()
}

/// In the order in which they first appear.
pub(crate) fn variables_in<'a>(terms: impl IntoIterator<Item = &'a Expr>) -> Vec<Variable> {
    let mut found = Vec::new();
    for term in terms {
        while let Some(new) = term.find_variable(&|variable| !found.contains(variable)) {
            found.push(new.clone());
        }
    }
    found
}

/// `term > 0` if `strict`, and else `term >= 0`.
pub(crate) fn above_zero(term: &Expr, strict: bool) -> Result<Expr, Fault> {
    term.compare(if strict { Relation::Greater } else { Relation::AtLeast }, &Expr::natural(0))
}

/// That `term` has this sign.
pub(crate) fn with_sign(term: &Expr, sign: Sign) -> Result<Expr, Fault> {
    match sign {
        Sign::Zero => fill("a = 0", &[term]),
        Sign::NonZero => fill("a != 0", &[term]),
        _ => above_zero(term, sign == Sign::Positive),
    }
}

/// `term`, or with a `signum` below zero its negative.
pub(crate) fn signed(term: &Expr, signum: i32) -> Result<Expr, Fault> {
    if signum < 0 { Expr::new(Op::Neg, [term.clone()]) } else { Ok(term.clone()) }
}

pub(crate) fn number(value: i64) -> Expr {
    Rational::from(value).expr()
}

pub(crate) fn whole_number(term: &Expr) -> Option<i64> {
    let value = rational(term).filter(|own| own.denominator().is_one() && own.numerator().bits() < 40)?;
    Some(value.to_f64() as i64)
}

pub(crate) fn rational(term: &Expr) -> Option<Rational> {
    Rational::of_constant(&Atoms::default().polynomial(term).ok()?)
}

/// The ends of an interval around a closed term, unless it is undefined or dear to work out.
pub(crate) fn bounds(term: &Expr, bits: u32) -> Option<[Rational; 2]> {
    Some(enclose(term, bits, 5_000_000).ok()?.map(|(above, below)| Rational::new(&above, &below)))
}

/// About how many bits intervals lose on a closed term. Their ends have a fixed point, so a product such as
/// exp(-500)*500^k loses hundreds.
pub(crate) fn lost_bits(term: &Expr) -> Option<u32> {
    // With too few bits, a tiny denominator seems to be zero.
    let (bits, ends) =
        [64, 512, 4_096].into_iter().find_map(|bits| match enclose(term, bits, limits::WORK) {
            Err(Fault::Unconfirmed(_)) => None,
            found => Some((bits, found)),
        })?;
    let [low, high] = ends.ok()?.map(|(above, below)| Rational::new(&above, &below));
    let width = &high - &low;
    u32::try_from((u64::from(bits) + width.numerator().bits()).saturating_sub(width.denominator().bits()))
        .ok()
}

/// The sign of a closed term, which is 0 if it is too near zero to tell; or `None` if it is undefined.
pub(crate) fn closed_signum(term: &Expr) -> Option<i32> {
    let [(low, _), (high, _)] = enclose(term, 256, 5_000_000).ok()?;
    Some(i32::from(low.signum() > 0) - i32::from(high.signum() < 0))
}
