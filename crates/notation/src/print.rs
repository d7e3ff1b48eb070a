//! Expressions and claims as text that the kernel's parser reads back to the same meaning.

use oneprice_kernel::{
    Body, Claim, Definition, Expr, FullSort, Node, Op, Relation, Role, Sort, Variable, Verdict, builtins,
};
use std::sync::Arc;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Binder,
    Or,
    And,
    Comparison,
    Sum,
    Negation,
    Product,
    Power,
    Atom,
}

pub fn level(expr: &Expr) -> Level {
    match expr.node() {
        Node::Lambda(..) | Node::Op(Op::Forall | Op::Exists | Op::Implies, _) => Level::Binder,
        Node::Op(Op::Or, _) => Level::Or,
        Node::Op(Op::And, parts) if chain(parts).is_none() => Level::And,
        Node::Op(Op::And | Op::Compare(_), _) => Level::Comparison,
        Node::Op(Op::Add, _) => Level::Sum,
        Node::Op(Op::Neg, _) => Level::Negation,
        Node::Op(Op::Mul | Op::Div, _) => Level::Product,
        Node::Op(Op::Power(_) | Op::Raise, _) => Level::Power,
        _ => Level::Atom,
    }
}

pub fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "<",
        Relation::AtMost => "<=",
        Relation::Equal => "=",
        Relation::Unequal => "!=",
        Relation::AtLeast => ">=",
        Relation::Greater => ">",
    }
}

/// Comparisons that can be written `a <= b <= c`: the first term, then each relation and the term after it.
pub fn chain(parts: &[Expr]) -> Option<(&Expr, Vec<(Relation, &Expr)>)> {
    let (mut first, mut links) = (None, Vec::<(Relation, &Expr)>::new());
    for part in parts {
        let Node::Op(Op::Compare(relation), sides) = part.node() else { return None };
        if links.last().is_some_and(|link| *link.1 != sides[0]) {
            return None;
        }
        first = first.or(Some(&sides[0]));
        links.push((*relation, &sides[1]));
    }
    Some((first?, links))
}

/// The body of a lambda at a variable whose name means nothing else in it.
pub fn open(lambda: &Expr) -> Option<(Variable, Expr)> {
    let mut variable = lambda.binder()?.clone();
    while lambda.find_variable(&|free| free.spelling() == variable.spelling()).is_some()
        || calls(lambda, variable.spelling())
    {
        variable.name = format!("{}_", variable.name).into();
    }
    let body = lambda.at(&Expr::variable(&variable)).ok()?;
    Some((variable, body))
}

/// The parts of an expression as it is written: an abbreviation's are its arguments.
pub fn children(expr: &Expr) -> &[Expr] {
    match expr.node() {
        Node::Op(Op::Named(_), parts) => &parts[1..],
        Node::Op(_, parts) => parts,
        Node::Lambda(_, body) => std::slice::from_ref(body),
        _ => &[],
    }
}

/// The definition whose name `expr` is written with.
pub fn head(expr: &Expr) -> Option<&Arc<Definition>> {
    match expr.node() {
        Node::Op(Op::Call(definition) | Op::Named(definition), _) => Some(definition),
        Node::Op(op, _) => {
            [Op::Exp, Op::Ln, Op::Pi].iter().position(|own| own == op).map(|place| &builtins()[place])
        }
        _ => None,
    }
}

/// Calls `visit` on `expr` and on all its parts, as they are written.
pub fn walk<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
    visit(expr);
    children(expr).iter().for_each(|child| walk(child, visit));
}

/// The expressions that a definition is made of.
pub fn bodies(definition: &Definition) -> Vec<&Expr> {
    definition.bodies()
}

/// The expressions that a claim is made of.
pub fn parts(claim: &Claim) -> impl Iterator<Item = &Expr> {
    claim.hypotheses.iter().chain([&claim.conclusion]).chain(claim.point.iter().map(|(_, value)| value))
}

pub fn calls(expr: &Expr, name: &str) -> bool {
    head(expr).is_some_and(|definition| *definition.name == *name)
        || children(expr).iter().any(|child| calls(child, name))
}

/// The `low`, `high` and `rest` of a quantifier's body that reads `variable in low..high: rest`.
pub fn range<'a>(quantifier: &Op, variable: &Variable, body: &'a Expr) -> Option<[&'a Expr; 3]> {
    let Node::Op(link, parts) = body.node() else { return None };
    let [guard, rest] = parts.as_slice() else { return None };
    let Node::Op(Op::And, bounds) = guard.node() else { return None };
    let (low, links) = chain(bounds)?;
    let [(Relation::AtMost, middle), (Relation::AtMost, high)] = links[..] else { return None };
    let linked = *link == if *quantifier == Op::Forall { Op::Implies } else { Op::And };
    let free = !low.mentions(variable) && !high.mentions(variable);
    (linked && free && *middle == Expr::variable(variable)).then_some([low, high, rest])
}

/// From the parts of an [`Op::Apply`], the sequence or function and all its arguments.
pub fn application(parts: &[Expr]) -> (&Expr, Vec<Expr>) {
    match parts[0].node() {
        Node::Op(Op::Apply, inner) => (&inner[0], vec![inner[1].clone(), parts[1].clone()]),
        _ => (&parts[0], vec![parts[1].clone()]),
    }
}

/// A supremum that is written `sup(x in low..high: term)`, or with `inf`.
pub struct Extreme {
    pub is_infimum: bool,
    pub variable: Variable,
    /// `None` where the range has no such end.
    pub low: Option<Expr>,
    pub high: Option<Expr>,
    pub term: Expr,
}

/// `expr` taken apart, if it is a `sup` or an `inf`.
pub fn extreme(expr: &Expr) -> Option<Extreme> {
    extreme_over_any_range(expr).and_then(|(own, is_open)| (is_open == [false; 2]).then_some(own))
}

/// The same where the range may leave out its ends, with whether it leaves out the lower, and the upper.
pub fn extreme_over_any_range(expr: &Expr) -> Option<(Extreme, [bool; 2])> {
    let Some((Op::Supremum, [property])) = expr.operation() else { return None };
    // The member of the set is never shown, so it takes no name that the range's variable might want.
    let value = Variable { name: "%member".into(), sort: Sort::Real };
    let body = property.at(&Expr::variable(&value)).ok()?;
    let Node::Op(quantifier @ (Op::Forall | Op::Exists), inner) = body.node() else { return None };
    let (variable, body) = open(&inner[0])?;
    let (is_infimum, x) = (*quantifier == Op::Forall, Expr::variable(&variable));
    let sides = |formula: &Expr| match formula.node() {
        Node::Op(Op::Compare(relation @ (Relation::AtMost | Relation::Less)), sides) => {
            Some((sides[0].clone(), sides[1].clone(), *relation == Relation::Less))
        }
        _ => None,
    };
    let is_end = |end: &Expr| !end.mentions(&variable) && !end.mentions(&value);
    let below = |guard: &Expr| {
        sides(guard).and_then(|(low, own, is_open)| (own == x && is_end(&low)).then_some((low, is_open)))
    };
    let above = |guard: &Expr| {
        sides(guard).and_then(|(own, high, is_open)| (own == x && is_end(&high)).then_some((high, is_open)))
    };
    let (low, high, comparison) = match body.node() {
        Node::Op(link, parts)
            if *link == if is_infimum { Op::Implies } else { Op::And } && parts.len() == 2 =>
        {
            match (parts[0].node(), below(&parts[0])) {
                (Node::Op(Op::And, ends), _) if ends.len() == 2 => {
                    (Some(below(&ends[0])?), Some(above(&ends[1])?), &parts[1])
                }
                (_, Some(low)) => (Some(low), None, &parts[1]),
                _ => (None, Some(above(&parts[0])?), &parts[1]),
            }
        }
        _ => (None, None, &body),
    };
    let (own, term, is_strict) = sides(comparison)?;
    (own == Expr::variable(&value) && !is_strict && !term.mentions(&value)).then_some(())?;
    let ((low, lacks_low), (high, lacks_high)) = (low.unzip(), high.unzip());
    let is_open = [lacks_low, lacks_high].map(|lacks| lacks == Some(true));
    Some((Extreme { is_infimum, variable, low, high, term }, is_open))
}

/// Whether `definition` is the built-in one of this name.
pub fn is_builtin(definition: &Arc<Definition>, name: &str) -> bool {
    *definition.name == *name && builtins().contains(definition)
}

/// `∞` cannot be hidden by a name, as `inf` can.
fn range_text(low: Option<&Expr>, high: Option<&Expr>) -> String {
    let end =
        |end: Option<&Expr>, infinite: &str| end.map_or(infinite.into(), |end| at_least(end, Level::Sum));
    format!("{}..{}", end(low, "-∞"), end(high, "∞"))
}

fn supremum(expr: &Expr) -> String {
    let Some(Extreme { is_infimum, variable, low, high, term }) = extreme(expr) else {
        let set = |(variable, body)| format!("supremum({}: {})", declaration(&variable), text(&body));
        return open(&children(expr)[0]).map_or("?".into(), set);
    };
    let range = match (&low, &high) {
        (None, None) => String::new(),
        _ => format!(" in {}", range_text(low.as_ref(), high.as_ref())),
    };
    format!("{}({}{range}: {})", if is_infimum { "inf" } else { "sup" }, declaration(&variable), text(&term))
}

pub fn number(digits: &oneprice_kernel::Integer, scale: u32) -> String {
    let (digits, scale) = (digits.to_string(), scale as usize);
    let mut text = "0".repeat((scale + 1).saturating_sub(digits.len())) + &digits;
    if scale > 0 {
        text.insert(text.len() - scale, '.');
    }
    text
}

pub fn declaration(variable: &Variable) -> String {
    let name = variable.spelling();
    match variable.full_sort() {
        FullSort::Plain(Sort::Int) => format!("int {name}"),
        FullSort::Plain(Sort::Sequence) => format!("seq {name}"),
        FullSort::Plain(Sort::Function) => format!("fn {name}"),
        FullSort::Sequence2 => format!("seq {name}(i, j)"),
        FullSort::Function2 => format!("fn {name}(x, y)"),
        _ => name.to_string(),
    }
}

fn at_least(expr: &Expr, least: Level) -> String {
    if level(expr) < least { format!("({})", text(expr)) } else { text(expr) }
}

fn joined(parts: &[Expr], separator: &str, least: Level) -> String {
    parts.iter().map(|part| at_least(part, least)).collect::<Vec<_>>().join(separator)
}

pub fn list(parts: &[Expr]) -> String {
    joined(parts, ", ", Level::Binder)
}

pub fn text(expr: &Expr) -> String {
    match expr.node() {
        Node::Number(digits, scale) => number(digits, *scale),
        Node::Free(variable) => variable.spelling().into(),
        Node::Bound(index, _) => format!("?{index}"),
        Node::Lambda(..) => {
            open(expr).map_or("?".into(), |(v, body)| format!("{} -> {}", v.spelling(), text(&body)))
        }
        Node::Op(Op::Supremum, _) => supremum(expr),
        Node::Op(op, _) => operation(op, children(expr)),
    }
}

fn is_numeral(term: &Expr) -> bool {
    match term.node() {
        Node::Op(Op::Neg, size) => matches!(size[0].node(), Node::Number(_, 0)),
        node => matches!(node, Node::Number(_, 0)),
    }
}

fn operation(op: &Op, parts: &[Expr]) -> String {
    let bounds = |low: &Expr, high: &Expr| range_text(Some(low), Some(high));
    match op {
        Op::Add => {
            parts[1..].iter().fold(at_least(&parts[0], Level::Negation), |sum, part| match part.node() {
                Node::Op(Op::Neg, inner) => sum + " - " + &at_least(&inner[0], Level::Product),
                _ => sum + " + " + &at_least(part, Level::Product),
            })
        }
        Op::Neg => format!("-{}", at_least(&parts[0], Level::Product)),
        Op::Mul => {
            let first =
                if matches!(parts[0].node(), Node::Op(Op::Div, _)) { Level::Product } else { Level::Power };
            format!("{}*{}", at_least(&parts[0], first), joined(&parts[1..], "*", Level::Power))
        }
        Op::Div => format!("{}/{}", at_least(&parts[0], Level::Product), at_least(&parts[1], Level::Power)),
        Op::Power(exponent) => format!("{}^{exponent}", at_least(&parts[0], Level::Atom)),
        // With one pair of brackets, a whole number would be read as the other kind of power.
        Op::Raise if is_numeral(&parts[1]) => {
            format!("{}^(({}))", at_least(&parts[0], Level::Atom), text(&parts[1]))
        }
        // `e^x` would be read as `exp(x)`.
        Op::Raise if head(&parts[0]) == Some(&builtins()[3]) => format!("oneprice.e^({})", text(&parts[1])),
        Op::Raise => format!("{}^{}", at_least(&parts[0], Level::Atom), at_least(&parts[1], Level::Atom)),
        Op::Exp => format!("exp({})", list(parts)),
        Op::Ln => format!("ln({})", list(parts)),
        Op::Pi => "pi".into(),
        Op::Recur => format!("?({})", list(parts)),
        Op::Table(table) => format!(
            "table({}: {})",
            list(parts),
            Vec::from_iter(table.0.iter().map(ToString::to_string)).join(", ")
        ),
        Op::Sqrt => format!("sqrt({})", list(parts)),
        Op::Derivative => format!("derivative({})", list(parts)),
        Op::Apply => {
            let (function, arguments) = application(parts);
            format!("{}({})", text(function), list(&arguments))
        }
        Op::Sum | Op::Product => {
            let name = if *op == Op::Sum { "sum" } else { "product" };
            open(&parts[2]).map_or("?".into(), |(index, body)| {
                format!("{name}({} in {}: {})", index.name, bounds(&parts[0], &parts[1]), text(&body))
            })
        }
        Op::Named(definition) if is_builtin(definition, "series") && parts[1].binder().is_some() => {
            open(&parts[1]).map_or("?".into(), |(index, body)| {
                format!("sum({} in {}: {})", index.name, range_text(Some(&parts[0]), None), text(&body))
            })
        }
        Op::Call(definition) | Op::Named(definition) if parts.is_empty() => definition.name.to_string(),
        Op::Call(definition) | Op::Named(definition) => format!("{}({})", definition.name, list(parts)),
        Op::Compare(relation) => joined(parts, &format!(" {} ", symbol(*relation)), Level::Sum),
        Op::And if parts.is_empty() => "0 = 0".into(),
        Op::And => match chain(parts) {
            Some((first, links)) => links
                .iter()
                .fold(text(first), |all, link| format!("{all} {} {}", symbol(link.0), text(link.1))),
            None => joined(parts, " and ", Level::Comparison),
        },
        Op::Or => joined(parts, " or ", Level::And),
        Op::Implies => format!("{} implies {}", at_least(&parts[0], Level::Or), text(&parts[1])),
        _ => open(&parts[0]).map_or("?".into(), |(variable, body)| {
            let head =
                format!("{} {}", if *op == Op::Forall { "forall" } else { "exists" }, declaration(&variable));
            match range(op, &variable, &body) {
                Some([low, high, rest]) => format!("{head} in {}: {}", bounds(low, high), text(rest)),
                None => format!("{head}: {}", text(&body)),
            }
        }),
    }
}

/// The parts of a conclusion that its `show` lists.
pub fn conclusions(claim: &Claim) -> &[Expr] {
    match claim.conclusion.node() {
        Node::Op(Op::And, parts) if chain(parts).is_none() => parts,
        _ => std::slice::from_ref(&claim.conclusion),
    }
}

fn declarations(variables: &[Variable]) -> String {
    variables.iter().map(declaration).collect::<Vec<_>>().join(", ")
}

/// The lines `for`, `given` and `show` of a claim.
pub fn statement(claim: &Claim) -> Vec<String> {
    let lines = [
        ("for", declarations(&claim.variables)),
        ("given", list(&claim.hypotheses)),
        ("show", list(conclusions(claim))),
    ];
    lines.iter().filter(|line| !line.1.is_empty()).map(|(word, rest)| format!("{word} {rest}")).collect()
}

/// `x = 1, y = 2`, for a claim's example or witness.
pub fn point(claim: &Claim) -> String {
    let values =
        claim.point.iter().map(|(variable, value)| format!("{} = {}", variable.spelling(), text(value)));
    values.collect::<Vec<_>>().join(", ")
}

/// A claim as a file has it, less its hints and certificate.
pub fn claim(claim: &Claim) -> String {
    let (keyword, point_word) = match claim.verdict {
        Verdict::Proved => ("claim", "example"),
        Verdict::Refuted => ("refute", "witness"),
        Verdict::Assumed => ("assume", "example"),
    };
    let source = if claim.source.is_empty() { String::new() } else { format!(" \"{}\"", claim.source) };
    let mut lines = vec![format!("{keyword} {}{source}", claim.id)];
    let prose = &claim.prose;
    let texts =
        [("title", &prose.title), ("says", &prose.says), ("formula", &prose.formula), ("note", &claim.note)];
    lines.extend(
        texts.iter().filter(|(_, text)| !text.is_empty()).map(|(word, text)| format!("{word} \"{text}\"")),
    );
    lines.extend((prose.role != Role::Helper).then(|| format!("role {}", prose.role.word())));
    lines.extend(prose.constant.iter().map(|constant| format!("constant {}", text(constant))));
    lines.extend(statement(claim));
    lines.extend((!claim.point.is_empty()).then(|| format!("{point_word} {}", point(claim))));
    lines.extend(claim.correction.iter().map(|id| format!("corrected {id}")));
    lines.join("\n  ") + "\n"
}

pub fn definition(definition: &Arc<Definition>) -> String {
    let (name, parameters) = (&definition.name, &definition.parameters[..]);
    let head = if parameters.is_empty() {
        name.to_string()
    } else {
        format!("{name}({})", declarations(parameters))
    };
    match (&definition.body, parameters) {
        (Body::Abbreviation(body), _) => format!("define {head} = {}", text(body)),
        (Body::Sealed { body, .. }, _) => format!("sealed {head} = {}", text(body)),
        (Body::Recurrence { .. } | Body::Recursion { .. }, [fixed @ .., index]) => {
            let Ok((firsts, next)) = definition.clauses() else { return "?".into() };
            let declared: String = fixed.iter().map(|parameter| declaration(parameter) + ", ").collect();
            let named: String = fixed.iter().map(|parameter| format!("{}, ", parameter.spelling())).collect();
            let first = |(place, first)| {
                format!("{name}({}{place}) = {}, ", if place == 0 { &declared } else { &named }, text(first))
            };
            let (order, firsts) = (firsts.len(), String::from_iter(firsts.iter().enumerate().map(first)));
            let given = match &definition.body {
                Body::Recursion { given, .. } if !given.is_empty() => format!(" given {}", list(given)),
                _ => String::new(),
            };
            format!("recurrence {firsts}{name}({named}{} + {order}) = {}{given}", index.name, text(&next))
        }
        _ => format!("opaque {head}"),
    }
}
