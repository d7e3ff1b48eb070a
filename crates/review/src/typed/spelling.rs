//! LaTeX, and other ways in which people write, respelled in the claim language. Each byte remembers where it
//! came from, so that an error points into what was typed.

use super::words::{ACCENTS, BIG_OPERATORS, FUNCTIONS, GREEK, IGNORED, SYMBOLS};
use oneprice_kernel::{SyntaxError, limits};
use oneprice_notation::lookalike::is_raised;
use unicode_normalization::UnicodeNormalization;

#[derive(Default)]
pub(super) struct Spelled {
    pub text: String,
    origins: Vec<usize>,
    /// Whether it has a `log` with no base.
    pub has_log: bool,
}

struct Speller<'a> {
    typed: &'a str,
    offset: usize,
    out: Spelled,
    /// Whether any of what was typed is LaTeX, in which `xy` is a product.
    is_latex: bool,
    /// Whether the last thing spelled ends a term.
    after_term: bool,
    depth: usize,
}

type Spelling = Result<(), SyntaxError>;

impl Spelled {
    pub fn new(typed: &str, is_latex: bool) -> Result<Self, SyntaxError> {
        let typed = typed.trim_end_matches(|c: char| c.is_whitespace() || "$.,;".contains(c));
        let mut speller =
            Speller { typed, offset: 0, out: Self::default(), is_latex, after_term: false, depth: 0 };
        while speller.peek().is_some() {
            speller.token()?;
        }
        speller.out.origins.push(typed.len());
        Ok(speller.out)
    }

    /// The offset in what was typed.
    pub fn origin(&self, offset: usize) -> usize {
        self.origins[offset.min(self.text.len())]
    }
}

fn is_superscript(c: char) -> bool {
    is_raised(c) || "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾".contains(c)
}

impl<'a> Speller<'a> {
    fn rest(&self) -> &'a str {
        &self.typed[self.offset..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let taken = &self.rest()[..self.rest().find(|c| !test(c)).unwrap_or(self.rest().len())];
        self.offset += taken.len();
        taken
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest().starts_with(text);
        self.offset += if is_there { text.len() } else { 0 };
        is_there
    }

    fn error(&self, offset: usize, message: impl Into<String>) -> Spelling {
        Err(SyntaxError { offset, message: message.into() })
    }

    fn put(&mut self, origin: usize, text: &str) {
        self.out.text += text;
        self.out.origins.resize(self.out.text.len(), origin);
        if let Some(last) = text.trim_end().chars().last() {
            let is_word = ["and", "or", "in", "implies", "for", "if"].contains(&text.trim())
                || FUNCTIONS.contains(&text.trim());
            self.after_term = (last.is_alphanumeric() || ")!".contains(last)) && !is_word;
        }
    }

    /// The start of a term that multiplies what stands before it.
    fn put_factor(&mut self, origin: usize, text: &str) {
        self.put(origin, &format!("{}{text}", if self.after_term { "*" } else { " " }));
    }

    /// Spells up to the bracket that closes the one before, and passes over that.
    fn until(&mut self, start: usize, closers: &[&str]) -> Spelling {
        self.depth += 1;
        if self.depth > 2 * limits::NESTING {
            return self.error(start, format!("over the limit of {} on nesting", limits::NESTING));
        }
        while !closers.iter().any(|closer| self.eat(closer)) {
            if self.peek().is_none() {
                return self.error(start, "this bracket is never closed");
            }
            self.token()?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// A command's argument, in brackets: a group, or one character or command.
    fn argument(&mut self) -> Spelling {
        self.take(char::is_whitespace);
        let start = self.offset;
        self.put(start, "(");
        match self.peek() {
            Some('{') => {
                self.offset += 1;
                self.until(start, &["}"])?
            }
            Some('\\') if self.depth < limits::NESTING => {
                self.depth += 1;
                self.token().map(|()| self.depth -= 1)?
            }
            Some(single) if single.is_alphanumeric() => {
                self.offset += single.len_utf8();
                self.put(start, &single.to_string());
            }
            _ => return self.error(start, "expected an argument in braces"),
        }
        self.put(start, ")");
        Ok(())
    }

    /// What a function applies to, in brackets. With none typed, that is one symbol with its exponent.
    fn operand(&mut self) -> Spelling {
        while self.eat(" ")
            || ["\\left", "\\bigl", "\\Bigl", "\\big", "\\Big", "\\!", "\\,"]
                .iter()
                .any(|size| self.eat(size))
        {}
        let start = self.offset;
        self.put(start, "(");
        if self.eat("(") || self.eat("{") || self.eat("[") || self.eat("\\{") {
            return self.until(start, &[")", "}", "]", "\\}"]).map(|()| self.put(start, ")"));
        }
        if !self.peek().is_some_and(|next| next.is_alphanumeric() || next == '\\')
            || self.depth >= limits::NESTING
        {
            return self.error(start, "expected an argument in brackets");
        }
        self.depth += 1;
        self.token()?;
        self.depth -= 1;
        if self.eat("^") {
            self.put(start, "^");
            self.argument()?;
        }
        if self.peek().is_some_and(|next| next.is_alphanumeric() || next == '/') {
            return self.error(start, "the function could apply to more or less of this: add brackets");
        }
        self.put(start, ")");
        Ok(())
    }

    fn function(&mut self, start: usize, name: &str) -> Spelling {
        if !name.starts_with("log") {
            self.put(start, &format!(" {name}"));
            return self.operand();
        }
        let (outer, after_term) = (std::mem::take(&mut self.out), self.after_term);
        if self.eat("_") {
            self.argument()?
        } else {
            self.put(start, &name["log".len()..])
        }
        let base = std::mem::replace(&mut self.out, outer).text;
        (self.out.has_log, self.after_term) = (self.out.has_log || base.is_empty(), after_term);
        if base.is_empty() {
            return self.function(start, "ln");
        }
        self.put_factor(start, "(ln");
        self.operand().map(|()| self.put(start, &format!("/ln({base}))")))
    }

    /// A name with its subscript, which becomes part of it.
    fn name(&mut self, start: usize, stem: &str) -> Spelling {
        let mut name = stem.to_owned();
        if self.eat("_") {
            let subscript = if self.eat("{") {
                let inside = self.take(|c| c != '}');
                self.eat("}");
                let inner = ["\\text{", "\\mathrm{"].iter().find_map(|command| inside.strip_prefix(command));
                inner.filter(|_| self.eat("}")).unwrap_or(inside).replace(['\\', ' ', ','], "")
            } else if self.is_latex && self.peek().is_some_and(|next| next.is_ascii_digit()) {
                self.take(|c| c.is_ascii_digit()).into()
            } else {
                self.eat("\\");
                self.take(|c| (c.is_alphanumeric() && !is_superscript(c)) || c == '_').into()
            };
            if !subscript.chars().all(|c| c.is_alphanumeric() || c == '_') {
                return self.error(start, "a subscript is part of a name, so it has only letters and digits");
            }
            name += &format!("_{subscript}");
        }
        if self.eat("^*") || self.eat("^{*}") {
            name += "_star";
        }
        self.put(start, &format!(" {name} "));
        Ok(())
    }

    fn word(&mut self) -> Spelling {
        let (start, is_latex) = (self.offset, self.is_latex);
        let word = self.take(|c| {
            (c.is_alphabetic() && !is_superscript(c)) || c.is_ascii_digit() || ('₀'..='₉').contains(&c)
        });
        let lower = word.to_lowercase();
        let is_call = self.rest().trim_start().starts_with('(');
        if FUNCTIONS.contains(&&*lower)
            && (is_call || (lower == word && (!self.rest().starts_with('_') || word == "log")))
        {
            return self.function(start, &lower);
        }
        let is_known = ["and", "or", "in", "for", "if", "is", "an", "int", "inf", "all", "sum", "pi", "oo"]
            .contains(&word)
            || GREEK.iter().any(|(name, _)| *name == word);
        let first = word.chars().next().filter(|_| {
            is_latex && !is_known && word.chars().count() <= 3 && word.chars().all(char::is_alphabetic)
        });
        let Some(first) = first else { return self.name(start, if lower == "pi" { "pi" } else { word }) };
        self.offset = start + first.len_utf8();
        self.name(
            start,
            &GREEK
                .iter()
                .find(|(_, letter)| *letter == first)
                .map_or(first.to_string(), |(name, _)| (*name).into()),
        )
    }

    fn command(&mut self, start: usize) -> Spelling {
        let name = match self.take(|c| c.is_ascii_alphabetic()) {
            "" => &self.rest()[..self.peek().map_or(0, char::len_utf8)],
            name => name,
        };
        self.offset = start + 1 + name.len();
        let greek = name.strip_prefix("var").unwrap_or(name);
        match name {
            "frac" | "dfrac" | "tfrac" | "binom" | "dbinom" | "tbinom" => {
                let is_fraction = name.ends_with("frac");
                self.put_factor(start, if is_fraction { "(" } else { "binom(" });
                self.argument()?;
                self.put(start, if is_fraction { "/" } else { "," });
                self.argument().map(|()| self.put(start, ")"))
            }
            "sqrt" if self.eat("[") => {
                let degree = self.take(|c| c.is_alphanumeric());
                self.eat("]");
                self.put_factor(start, "(");
                self.argument().map(|()| self.put(start, &format!("^(1/{degree}))")))
            }
            "sqrt" => {
                self.put(start, " sqrt");
                self.argument()
            }
            "mathrm" | "operatorname" | "text" | "textrm" | "mathit" | "mathbb" if self.eat("{") => {
                let inside = self.take(|c| c != '}').trim();
                self.eat("}");
                if FUNCTIONS.contains(&inside) {
                    self.function(start, inside)
                } else {
                    self.name(start, inside)
                }
            }
            _ if ACCENTS.contains(&name) => {
                self.take(|c| c == ' ' || c == '{' || c == '\\');
                let stem = self.take(char::is_alphabetic);
                self.eat("}");
                self.name(start, &format!("{stem}_{name}"))
            }
            _ if FUNCTIONS.contains(&name) => self.function(start, name),
            _ if GREEK.iter().any(|(own, _)| own.eq_ignore_ascii_case(greek)) => self.name(start, greek),
            _ if IGNORED.contains(&name) => self.finish(start, " "),
            _ => match SYMBOLS.iter().find(|(commands, _)| commands.split(' ').any(|own| own == name)) {
                Some((_, " in ")) => self.membership(start),
                Some((_, symbol)) => self.finish(start, symbol),
                None => {
                    let spelling = BIG_OPERATORS
                        .iter()
                        .find(|(own, _)| *own == name)
                        .map_or(String::new(), |(_, own)| format!(": write {own}"));
                    self.error(start, format!("`\\{name}` is not in the language{spelling}"))
                }
            },
        }
    }

    /// Ends a token by writing `text` for it.
    fn finish(&mut self, start: usize, text: &str) -> Spelling {
        self.put(start, text);
        Ok(())
    }

    /// `in`, and an interval, whose brackets keep their shapes.
    fn membership(&mut self, start: usize) -> Spelling {
        self.put(start, " in ");
        while self.eat(" ") || self.eat("\\left") {}
        let Some(open) = self.peek().filter(|open| "[(".contains(*open) && !self.rest().contains(".."))
        else {
            return Ok(());
        };
        self.offset += 1;
        self.put(start, &open.to_string());
        self.until(start, &[")", "]"])?;
        self.put(self.offset - 1, &self.typed[self.offset - 1..self.offset]);
        Ok(())
    }

    fn token(&mut self) -> Spelling {
        let (start, Some(next)) = (self.offset, self.peek()) else { return Ok(()) };
        if is_superscript(next) {
            let raised: String = self.take(is_superscript).nfkc().collect();
            return self.finish(start, &if raised == "+" { "^+".into() } else { format!("^({raised})") });
        }
        if next.is_ascii_digit() {
            let mut scanner = oneprice_kernel::Scanner::new(self.typed, start);
            scanner.number()?;
            self.offset = start
                + self.typed[start..scanner.offset()].split('#').next().unwrap_or_default().trim_end().len();
            return self.finish(start, &self.typed[start..self.offset]);
        }
        if self.eat("∈")
            || (self.rest().starts_with("in")
                && !self.rest()[2..].starts_with(|c: char| c.is_alphanumeric() || c == '_')
                && self.eat("in"))
        {
            return self.membership(start);
        }
        if next.is_alphabetic() {
            return self.word();
        }
        if self.eat("^{+}") {
            return self.finish(start, "^+");
        }
        self.offset += next.len_utf8();
        match next {
            '\\' => self.command(start),
            '(' | '{' | '[' => {
                self.put(start, "(");
                self.until(
                    start,
                    &[if next == '(' {
                        ")"
                    } else if next == '{' {
                        "}"
                    } else {
                        "]"
                    }],
                )
                .map(|()| self.put(start, ")"))
            }
            '$' | '~' | '&' if !self.eat("&") => self.finish(start, " "),
            '&' | '∧' => self.finish(start, " and "),
            '∞' => self.finish(start, " inf "),
            _ => self.finish(start, &next.to_string()),
        }
    }
}
