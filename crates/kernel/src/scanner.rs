//! Words, numbers and symbols, read from text as people type or paste it.

use crate::{Expr, Integer, SyntaxError, limits};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "and", "or", "implies", "forall", "exists", "in", "int", "real", "seq", "fn", "format", "define",
    "recurrence", "opaque", "claim", "refute", "assume", "note", "for", "given", "show", "example",
    "witness", "corrected", "proof", "certificate", "qed", "from", "to", "with",
];

/// Other spellings of symbols. Each is tried before the symbol itself, which may be the start of it.
const SPELLINGS: [(&str, &[&str]); 9] = [
    ("-", &["−", "–"]),
    ("*", &["·", "⋅", "×", "∗"]),
    ("/", &["÷", "∕"]),
    ("^", &["**"]),
    ("<=", &["≤", "⩽", "≦"]),
    (">=", &["≥", "⩾", "≧"]),
    ("!=", &["≠"]),
    ("=", &["=="]),
    ("sqrt", &["√"]),
];

/// Before a name or an id, this reaches the library's own, even where a file has one of that name.
pub const LIBRARY: &str = "oneprice.";

pub(crate) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

fn continues_word(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
}

/// A position in a text, always at the start of a token or at the end.
#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    /// Whether a line break stands between the last token and this one.
    new_line: bool,
}

impl<'a> Scanner<'a> {
    /// Starts `offset` bytes in, or at the end if that is no place in the text.
    pub fn new(text: &'a str, offset: usize) -> Self {
        let offset = if text.is_char_boundary(offset) { offset } else { text.len() };
        let mut scanner = Self { text, offset, new_line: false };
        scanner.advance(0);
        scanner
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn on_new_line(&self) -> bool {
        self.new_line
    }

    pub(crate) fn advance(&mut self, length: usize) -> &'a str {
        let token = &self.rest()[..length];
        self.offset += length;
        self.new_line = false;
        while let Some(next) = self.rest().chars().next() {
            self.new_line |= matches!(next, '\n' | '\r');
            self.offset += match next {
                '#' => self
                    .rest()
                    .find(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'])
                    .unwrap_or(self.rest().len()),
                _ if next.is_whitespace() || next == '\u{feff}' => next.len_utf8(),
                _ => break,
            };
        }
        token
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError { offset: self.offset, message: message.into() }
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        let found = match (self.word(), self.rest().chars().next()) {
            (_, None) => "the end".into(),
            ("", Some(symbol)) => format!("`{}`", symbol.escape_debug()),
            (word, _) => format!("`{word}`"),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// The word that stands here, if any. A fact's label starts with `$`.
    pub fn word(&self) -> &'a str {
        let rest = self.rest();
        let mut letters = rest.char_indices();
        if !letters.next().is_some_and(|(_, first)| first.is_alphabetic() || first == '$') {
            return "";
        }
        &rest[..letters.find(|(_, c)| !continues_word(*c)).map_or(rest.len(), |(end, _)| end)]
    }

    pub fn at_name(&self) -> bool {
        let word = self.word();
        word.starts_with('$') || (!word.is_empty() && !KEYWORDS.contains(&word))
    }

    /// Passes over `token`, a word or a symbol, if it stands here.
    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        // Most tries fail at the first byte. Of the ASCII spellings, only `**` for `^` has another first byte.
        let differs = |next: &u8| {
            next.is_ascii() && *next != b'*' && token.bytes().next().is_some_and(|first| first != *next)
        };
        !self.text.as_bytes().get(self.offset).is_some_and(differs) && self.eat_any_spelling(token)
    }

    fn eat_any_spelling(&mut self, token: &str) -> bool {
        let rest = self.rest();
        let others = SPELLINGS.iter().find(|entry| entry.0 == token).map_or(&[][..], |entry| entry.1);
        let found = others.iter().chain([&token]).find(|spelling| match spelling.as_bytes().first() {
            Some(first) if first.is_ascii_alphabetic() => {
                rest.starts_with(**spelling) && self.word() == **spelling
            }
            _ => rest.starts_with(**spelling),
        });
        found.map(|spelling| self.advance(spelling.len())).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), SyntaxError> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn name(&mut self) -> Result<&'a str, SyntaxError> {
        if self.at_name() { Ok(self.advance(self.word().len())) } else { Err(self.expected("a name")) }
    }

    /// A claim's id: ASCII letters, digits and hyphens.
    pub fn id(&mut self) -> Result<&'a str, SyntaxError> {
        match self.rest().bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'-').count() {
            0 => Err(self.expected("a claim's id")),
            length => Ok(self.advance(length)),
        }
    }

    /// An id, with [`LIBRARY`] before it if that stands here.
    pub fn reference(&mut self) -> Result<String, SyntaxError> {
        let prefix = if self.eat_library() { LIBRARY } else { "" };
        Ok(format!("{prefix}{}", self.id()?))
    }

    pub(crate) fn eat_library(&mut self) -> bool {
        let found =
            self.rest().strip_prefix(LIBRARY).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        self.offset += if found { LIBRARY.len() } else { 0 };
        found
    }

    /// Text in double quotes, with its white space folded; or nothing, if none stands here.
    pub fn quoted(&mut self) -> Result<String, SyntaxError> {
        let Some(inside) = self.rest().strip_prefix('"') else { return Ok(String::new()) };
        let length = inside.find('"').ok_or_else(|| self.error("this quotation is never closed"))?;
        self.advance(length + 2);
        Ok(inside[..length].split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// A number such as `12`, `0.5`, `.5` or `1e-3`, exactly, if one stands here.
    pub fn number(&mut self) -> Result<Option<Expr>, SyntaxError> {
        let rest = self.rest();
        let digits =
            |from: usize| &rest[from..from + rest[from..].bytes().take_while(u8::is_ascii_digit).count()];
        let whole = digits(0);
        let pointed = rest[whole.len()..].starts_with('.') && !rest[whole.len()..].starts_with("..");
        let fraction = if pointed { digits(whole.len() + 1) } else { "" };
        let mut length = whole.len() + usize::from(pointed) + fraction.len();
        if whole.is_empty() && fraction.is_empty() {
            return Ok(None);
        }
        let mut power = 0;
        if let Some(after) = rest[length..].strip_prefix(['e', 'E']) {
            let unsigned = after.strip_prefix(['+', '-', '−']).unwrap_or(after);
            let exponent = digits(rest.len() - unsigned.len());
            if !exponent.is_empty() {
                let size = exponent.parse::<u32>().map_or(i64::from(u32::MAX), i64::from);
                power = if after.starts_with(['-', '−']) { -size } else { size };
                length = rest.len() - unsigned.len() + exponent.len();
            }
        }
        if (whole.len() + fraction.len()) as i64 + power.abs() > limits::DIGITS as i64 {
            return Err(self.error(format!("over the limit of {} on the digits of a number", limits::DIGITS)));
        }
        let value =
            Integer::from_digits(&[whole, fraction].concat()).ok_or_else(|| self.expected("digits"))?;
        let scale = fraction.len() as i64 - power;
        self.advance(length);
        Ok(Some(Expr::decimal(
            &(&value * &Integer::from(10).pow((-scale).max(0) as u32)),
            scale.max(0) as u32,
        )))
    }

    /// A whole number up to `limit`.
    pub fn natural(&mut self, what: &str, limit: u32) -> Result<u32, SyntaxError> {
        let start = self.clone();
        let number = self.number()?;
        match number.as_ref().map(Expr::node) {
            Some(crate::Node::Number(digits, 0)) => (digits <= &i64::from(limit).into())
                .then(|| digits.to_string().parse().ok())
                .flatten()
                .ok_or_else(|| start.error(format!("over the limit of {limit} on {what}"))),
            _ => Err(start.expected(&format!("a whole number as {what}"))),
        }
    }
}
