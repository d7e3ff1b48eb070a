//! The grammar of a recurrence, and the check that it is well founded.

use crate::defined::Conditions;
use crate::document::{closed, declare};
use crate::{Body, Definition, Expr, Fault, Name, Node, Op, Parser, Scanner, Sort, SyntaxError, Variable};

const ILL_FOUNDED: &str = "the recurrence is not well founded: it may use only its values from the index n up to \
                           the one before its own, with the same sequences and functions";

/// `f(x, 0) = first, f(x, 1) = second, f(x, n + 2) = next given x > 0`, with one first value or more.
pub(crate) fn recurrence(parser: &mut Parser, name: Name) -> Result<Definition, SyntaxError> {
    let start = parser.scanner.clone();
    let value = |parser: &mut Parser| {
        [")", "="].iter().try_for_each(|token| parser.scanner.expect(token))?;
        closed(parser, |parser| parser.of_sort(Sort::Real))
    };
    parser.scanner.expect("(")?;
    while !parser.scanner.eat("0") {
        declare(parser)?;
        parser.scanner.expect(",")?;
    }
    let mut firsts = Vec::new();
    while firsts.is_empty() || parser.scanner.eat(&firsts.len().to_string()) {
        firsts.push(value(parser)?);
        parser.scanner.expect(",")?;
        repeat(&mut parser.scanner, &name, "(")?;
        parser
            .scope
            .iter()
            .try_for_each(|parameter| repeat(&mut parser.scanner, parameter.spelling(), ","))?;
    }
    declare(parser)?;
    ["+", &firsts.len().to_string()].iter().try_for_each(|token| parser.scanner.expect(token))?;
    let last = parser.scope.len() - 1;
    parser.scope[last] = Variable::new(parser.scope[last].spelling(), Sort::Int.into());
    let parameters = parser.scope.clone();
    if parameters.iter().any(|parameter| *parameter.spelling() == *name) {
        return Err(start.error(format!("`{name}` is declared twice")));
    }
    parser.recursion = Some((name.clone(), parameters.clone()));
    let (step, next) = (parser.scanner.clone(), value(parser)?);
    let changing = changing(&next, &parameters, firsts.len()).ok_or_else(|| step.error(ILL_FOUNDED))?;
    (parser.recursion, parser.scope) = (None, parameters[..last].to_vec());
    let mut given = Vec::new();
    if parser.scanner.eat("given") {
        given = parser.list(|parser| closed(parser, |parser| parser.of_sort(Sort::Formula)))?;
    }
    let previous = Variable { name: name.clone(), sort: Sort::Real };
    let body = || -> Result<Body, Fault> {
        let side_conditions =
            Conditions::ALL.of_recurrence(&parameters, &changing, &given, &firsts, &next)?;
        if firsts.len() > 1 || !changing.is_empty() || !given.is_empty() {
            return Ok(Body::Recursion { firsts, next, given, side_conditions });
        }
        let next = next.recurring(&|_| Ok(Expr::variable(&previous)))?;
        Ok(Body::Recurrence { first: firsts[0].clone(), next, previous, side_conditions })
    };
    let body = body().map_err(|fault| start.error(fault.to_string()))?;
    Ok(Definition::new(name, parameters, body))
}

/// Passes over a name that the first clause gave, and the symbol after it.
fn repeat(scanner: &mut Scanner, name: &str, symbol: &str) -> Result<(), SyntaxError> {
    if scanner.word() != name {
        return Err(scanner.expected(&format!("`{name}`")));
    }
    scanner.name().and_then(|_| scanner.expect(symbol))
}

/// The parameters to which `next` gives other values when it calls itself; or `None`, unless those are numbers
/// and each call's index is n, n + 1 or so on, below n + `order`.
fn changing(next: &Expr, parameters: &[Variable], order: usize) -> Option<Vec<Variable>> {
    let (index, others) = parameters.split_last()?;
    let n = Expr::variable(index);
    let is_earlier =
        |at: &Expr| *at == n || (1..order).any(|ahead| n.plus(&Expr::count(ahead)).as_ref() == Ok(at));
    let (mut pending, mut calls) = (vec![next], Vec::new());
    while let Some(expr) = pending.pop() {
        match expr.node() {
            Node::Lambda(_, body) => pending.push(body),
            Node::Op(op, parts) => {
                calls.extend((*op == Op::Recur).then_some(parts));
                pending.extend(parts);
            }
            Node::Number(..) | Node::Free(_) | Node::Bound(..) => {}
        }
    }
    let changes =
        |(place, own): &(usize, &Variable)| calls.iter().any(|call| call[*place] != Expr::variable(own));
    let changing = Vec::from_iter(others.iter().enumerate().filter(changes).map(|(_, own)| own.clone()));
    let are_numbers = changing.iter().all(|own| own.full_sort().signature().is_none());
    (are_numbers && calls.iter().all(|call| is_earlier(&call[others.len()]))).then_some(changing)
}
