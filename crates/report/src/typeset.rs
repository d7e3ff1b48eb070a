//! Formulas as boxes, which become MathML where they fit a phone, and HTML that wraps where they do not.
//! A `<math>` element cannot wrap, and browsers typeset it with no script and no download.

use maud::{Markup, html};

/// The widest box, in letters, that is kept whole.
const WHOLE: usize = 24;
/// The widest run of heads, such as `f(g(h(`, that stays on the line of what follows it.
const UNBROKEN: usize = 32;

#[derive(Clone)]
pub(crate) enum Type {
    Letter(String),
    /// The name of a function, set upright.
    Word(String),
    Number(String),
    Infix(&'static str),
    /// A bracket or a prefix, with no space around it.
    Sign(&'static str),
    Text(&'static str),
    Gap,
    /// It may break between its parts, and inside one only if that alone is too wide.
    Row(Vec<Type>),
    /// Parts that stay on one line.
    Bound(Vec<Type>),
    Fraction(Box<[Type; 2]>),
    Root(Box<Type>),
    Raised(Box<[Type; 2]>),
    Lowered(Box<[Type; 2]>),
    /// A large operator, with what stands under and over it.
    Limits(&'static str, Box<[Type; 2]>),
}

use Type::{
    Bound, Fraction, Gap, Infix, Letter, Limits, Lowered, Number, Raised, Root, Row, Sign, Text, Word,
};

impl Type {
    fn width(&self) -> usize {
        match self {
            Letter(text) | Word(text) | Number(text) => text.chars().count(),
            Infix(",") | Sign(_) => 1,
            Infix(_) => 2,
            Text(text) => text.chars().count() + 1,
            Gap => 0,
            Row(parts) | Bound(parts) => parts.iter().map(Self::width).sum(),
            Fraction(pair) | Limits(_, pair) => 1 + pair[0].width().max(pair[1].width()),
            Root(inside) => 2 + inside.width(),
            Raised(pair) | Lowered(pair) => pair[0].width() + pair[1].width(),
        }
    }

    fn is_wide(&self) -> bool {
        self.width() > WHOLE
    }

    /// With `head` before it, on the line where it starts.
    pub fn after(self, head: Self) -> Self {
        match self {
            Row(mut parts)
                if !parts.is_empty()
                    && head.width() + parts.iter().map(Self::width).sum::<usize>() > WHOLE =>
            {
                parts[0] = std::mem::replace(&mut parts[0], Gap).after(head);
                Row(parts)
            }
            whole if !whole.wraps() && head.width() + whole.width() > UNBROKEN => Row(vec![head, whole]),
            whole => Bound(vec![head, whole]),
        }
    }

    /// With `tail` after it, on the line where it ends.
    pub fn before(self, tail: Self) -> Self {
        match self {
            Row(mut parts) if parts.iter().map(Self::width).sum::<usize>() > WHOLE => {
                let last = parts.pop().unwrap_or(Gap).before(tail);
                parts.push(last);
                Row(parts)
            }
            whole => Bound(vec![whole, tail]),
        }
    }

    pub fn bracketed(self) -> Self {
        self.after(Sign("(")).before(Sign(")"))
    }

    fn mathml(&self) -> Markup {
        html! { @match self {
            Letter(text) => mi { (text) },
            Word(text) => mi mathvariant="normal" { (text) },
            Number(text) => mn { (text) },
            Infix(",") => mo lspace="0" rspace="0.2em" { "," },
            Infix(sign) => mo form="infix" stretchy="false" lspace="0.22em" rspace="0.22em" { (sign) },
            Sign(sign) => mo stretchy="false" lspace="0" rspace="0" { (sign) },
            Text(text) => mtext { @if !text.starts_with(',') { "\u{a0}" } (text) "\u{a0}" },
            Gap => mspace width="0.12em" {},
            Row(parts) | Bound(parts) => mrow { @for part in parts { (part.mathml()) } },
            Fraction(pair) => mfrac { (pair[0].mathml()) (pair[1].mathml()) },
            Root(inside) => msqrt { (inside.mathml()) },
            Raised(pair) => msup { (pair[0].mathml()) (pair[1].mathml()) },
            Lowered(pair) => msub { (pair[0].mathml()) (pair[1].mathml()) },
            Limits(sign, pair) => munderover { mo { (sign) } (pair[0].mathml()) (pair[1].mathml()) },
        } }
    }

    /// Whether it must be set as HTML, so that something in it can wrap.
    fn wraps(&self) -> bool {
        match self {
            Bound(parts) => parts.iter().any(Self::wraps),
            Limits(..) | Letter(_) | Word(_) => false,
            _ => self.is_wide(),
        }
    }

    pub fn html(&self) -> Markup {
        html! { @match self {
            _ if !self.wraps() => math displaystyle="true" { (self.mathml()) },
            Row(parts) => span.row { @for part in parts { (part.html()) wbr; } },
            Bound(parts) => span.bound { @for part in parts { (part.html()) } },
            Fraction(pair) => span.fraction { span { (pair[0].html()) } span { (pair[1].html()) } },
            Root(inside) => span.bound { "√" span.radicand { (inside.html()) } },
            Raised(pair) => span.bound { (pair[0].html()) span.raised { (pair[1].html()) } },
            Lowered(pair) => span.bound { (pair[0].html()) span.lowered { (pair[1].html()) } },
            Number(digits) => span.digits { (digits) },
            _ => {},
        } }
    }
}

/// A paper's notation, in which `_` and `^` lower and raise one character, or what is in braces.
pub(crate) fn notation(text: &str) -> Markup {
    let mut pieces = Vec::new();
    // A relation stays with what follows it.
    let text = text.replace("≥ ", "≥\u{a0}").replace("≤ ", "≤\u{a0}");
    let mut rest = &text[..];
    while let Some(place) = rest.find(['_', '^']).filter(|place| place + 1 < rest.len()) {
        let after = &rest[place + 1..];
        let braced = after.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        let (script, next) =
            braced.unwrap_or_else(|| after.split_at(after.chars().next().map_or(0, char::len_utf8)));
        pieces.push((&rest[..place], rest[place..].starts_with('^'), script));
        rest = next;
    }
    html! { @for (plain, raised, script) in pieces { (plain) @if raised { sup { (script) } } @else { sub { (script) } } } (rest) }
}
