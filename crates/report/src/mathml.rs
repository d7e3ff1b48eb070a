//! Expressions as MathML, which browsers typeset with no script and no download.

use crate::page::escape;
use oneprice_kernel::{Expr, Node, Op, Relation, Sort, Variable};
use oneprice_notation::print::{self, Level};

const GREEK: [(&str, &str); 8] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("theta", "θ"),
    ("lambda", "λ"),
    ("mu", "μ"),
];

/// Where a long formula may go on to the next line. It stands only outside every element.
const BREAK: char = '\n';

fn identifier(name: &str) -> String {
    format!(
        "<mi>{}</mi>",
        GREEK.iter().find(|letter| letter.0 == name).map_or(escape(name), |letter| letter.1.into())
    )
}

fn variable(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match stem.chars().count() {
        1 if stem != name => format!("<msub>{}<mn>{}</mn></msub>", identifier(stem), &name[stem.len()..]),
        _ => identifier(name),
    }
}

fn operator(symbol: &str) -> String {
    format!("<mo form=\"infix\">{symbol}</mo>")
}

fn words(text: &str) -> String {
    format!("<mtext>&#160;{text}&#160;</mtext>")
}

fn row(inside: &str) -> String {
    format!("<mrow>{}</mrow>", inside.replace(BREAK, ""))
}

fn bracketed(inside: &str) -> String {
    let bracket = |symbol| format!("<mo stretchy=\"false\" lspace=\"0\" rspace=\"0\">{symbol}</mo>");
    format!("{}{inside}{}", bracket('('), bracket(')'))
}

fn at_least(expr: &Expr, least: Level) -> String {
    // A fraction's line groups it, except under a power.
    let level = if matches!(expr.node(), Node::Op(Op::Div, _)) { Level::Power } else { print::level(expr) };
    let is_open = matches!(expr.node(), Node::Op(Op::Sum | Op::Product, _)) && least > Level::Product;
    if level < least || is_open { bracketed(&markup(expr)) } else { markup(expr) }
}

fn joined(parts: &[Expr], separator: &str, least: Level) -> String {
    parts.iter().map(|part| at_least(part, least)).collect::<Vec<_>>().join(separator)
}

fn relation(relation: Relation) -> String {
    format!("{BREAK}{}", operator(["&lt;", "≤", "=", "≠", "≥", "&gt;"][relation as usize]))
}

fn declaration(declared: &Variable) -> String {
    let set = match declared.sort {
        Sort::Int => "<mo>∈</mo><mi>ℤ</mi>",
        Sort::Sequence => "<mo>:</mo><mi>ℤ</mi><mo stretchy=\"false\">→</mo><mi>ℝ</mi>",
        Sort::Function => "<mo>:</mo><mi>ℝ</mi><mo stretchy=\"false\">→</mo><mi>ℝ</mi>",
        _ => "",
    };
    variable(&declared.name) + set
}

fn product(parts: &[Expr]) -> String {
    let is_symbol = |part: &Expr| matches!(part.node(), Node::Free(own) if own.name.trim_end_matches(char::is_numeric).chars().count() == 1 || GREEK.iter().any(|letter| *letter.0 == *own.name));
    let is_plain = |part: &Expr| {
        is_symbol(part) || matches!(part.node(), Node::Op(Op::Power(_), base) if is_symbol(&base[0]))
    };
    let mut out = at_least(&parts[0], Level::Power);
    for pair in parts.windows(2) {
        let adjoins =
            is_plain(&pair[1]) && (is_plain(&pair[0]) || matches!(pair[0].node(), Node::Number(..)));
        out +=
            &if adjoins { "<mspace width=\"0.1em\"/>".into() } else { format!("{BREAK}{}", operator("·")) };
        out += &at_least(&pair[1], Level::Power);
    }
    out
}

fn binder(op: &Op, parts: &[Expr]) -> Option<String> {
    let (bound, body) = print::open(parts.iter().find(|part| part.binder().is_some())?)?;
    let name = variable(&bound.name);
    Some(match op {
        Op::Sum | Op::Product => {
            let (sign, low, high) =
                (if *op == Op::Sum { '∑' } else { '∏' }, markup(&parts[0]), row(&markup(&parts[1])));
            format!(
                "<munderover><mo>{sign}</mo>{}{high}</munderover>{}",
                row(&format!("{name}<mo>=</mo>{low}")),
                at_least(&body, Level::Product)
            )
        }
        Op::Derivative => {
            let at = row(&format!("{name}<mo>=</mo>{}", markup(&parts[1])));
            format!(
                "<mfrac><mo>∂</mo><mrow><mo>∂</mo>{name}</mrow></mfrac>{}<msub><mo stretchy=\"false\">|</mo>{at}</msub>",
                at_least(&body, Level::Power)
            )
        }
        _ => {
            let head = format!(
                "<mo form=\"prefix\">{}</mo>{}",
                if *op == Op::Forall { '∀' } else { '∃' },
                declaration(&bound)
            );
            match print::range(op, &bound, &body) {
                Some([low, high, rest]) => {
                    let range = format!("{}<mo>≤</mo>{name}<mo>≤</mo>{}", markup(low), markup(high));
                    format!("{head}{}{}{}{BREAK}{}", words("with"), row(&range), words(":"), markup(rest))
                }
                None => format!("{head}{}{BREAK}{}", words(":"), markup(&body)),
            }
        }
    })
}

fn markup(expr: &Expr) -> String {
    let parts = print::children(expr);
    let op = match expr.node() {
        Node::Number(digits, scale) => return format!("<mn>{}</mn>", print::number(digits, *scale)),
        Node::Free(free) => return variable(&free.name),
        Node::Op(op, _) => op,
        _ => {
            return print::open(expr).map_or(String::new(), |(bound, body)| {
                format!("{}<mo stretchy=\"false\">↦</mo>{}", variable(&bound.name), markup(&body))
            });
        }
    };
    match op {
        Op::Add => {
            parts[1..].iter().fold(at_least(&parts[0], Level::Negation), |sum, part| match part.node() {
                Node::Op(Op::Neg, inner) => {
                    format!("{sum}{BREAK}{}{}", operator("−"), at_least(&inner[0], Level::Product))
                }
                _ => format!("{sum}{BREAK}{}{}", operator("+"), at_least(part, Level::Product)),
            })
        }
        Op::Neg => format!("<mo form=\"prefix\">−</mo>{}", at_least(&parts[0], Level::Product)),
        Op::Mul => product(parts),
        Op::Div => format!("<mfrac>{}{}</mfrac>", row(&markup(&parts[0])), row(&markup(&parts[1]))),
        Op::Power(exponent) => {
            format!("<msup>{}<mn>{exponent}</mn></msup>", row(&at_least(&parts[0], Level::Atom)))
        }
        Op::Sqrt => format!("<msqrt>{}</msqrt>", row(&markup(&parts[0]))),
        Op::Apply if parts[0].sort() == Sort::Sequence => {
            format!("<msub>{}{}</msub>", row(&markup(&parts[0])), row(&markup(&parts[1])))
        }
        Op::Apply => markup(&parts[0]) + &bracketed(&markup(&parts[1])),
        Op::Call(definition) | Op::Named(definition) => {
            let arguments = joined(parts, &format!("<mo form=\"infix\">,</mo>{BREAK}"), Level::Binder);
            format!(
                "<mi mathvariant=\"normal\">{}</mi>{}",
                escape(&definition.name),
                if parts.is_empty() { arguments } else { bracketed(&arguments) }
            )
        }
        Op::Compare(sign) => joined(parts, &relation(*sign), Level::Sum),
        Op::And => match print::chain(parts) {
            Some((first, links)) => {
                links.iter().fold(markup(first), |all, link| all + &relation(link.0) + &markup(link.1))
            }
            None => joined(parts, &format!("{BREAK}{}", words("&#160;and&#160;")), Level::Comparison),
        },
        Op::Or => joined(parts, &format!("{BREAK}{}", words("&#160;or&#160;")), Level::Comparison),
        Op::Implies => format!(
            "{}{BREAK}{}{}",
            at_least(&parts[0], Level::Or),
            words("&#160;⇒&#160;"),
            markup(&parts[1])
        ),
        _ => binder(op, parts).unwrap_or_default(),
    }
}

/// A `<math>` element cannot wrap, so a formula is several, each of a few symbols.
fn pieces(markup: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for piece in markup.split(BREAK) {
        match pieces.last_mut().filter(|last| last.len() + piece.len() < 260) {
            Some(last) => last.push_str(piece),
            None => pieces.push(piece.into()),
        }
    }
    pieces
        .iter()
        .map(|piece| format!("<math displaystyle=\"true\">{piece}</math>"))
        .collect::<Vec<_>>()
        .join("<wbr>")
}

pub(crate) fn formula(expr: &Expr) -> String {
    pieces(&markup(expr))
}

pub(crate) fn equation(left: &Expr, right: &Expr) -> String {
    pieces(&format!("{}{}{}", markup(left), relation(Relation::Equal), markup(right)))
}

/// `left := right`.
pub(crate) fn defining(left: &Expr, right: &Expr) -> String {
    pieces(&format!("{}{}{BREAK}{}", markup(left), operator(":="), markup(right)))
}

pub(crate) fn declarations(variables: &[Variable]) -> String {
    pieces(
        &variables
            .iter()
            .map(declaration)
            .collect::<Vec<_>>()
            .join(&format!("<mo form=\"infix\">,</mo><mspace width=\"0.3em\"/>{BREAK}")),
    )
}
