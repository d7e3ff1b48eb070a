//! Words and phrases, and names with their subscripts.

use super::{Lexer, is_superscript};
use crate::typed::token::{Name, Read, Symbol, Word, refusal, two_readings};
use crate::typed::words::{self, ACCENTS, FUNCTIONS, OPERATORS, WORDS, lists, look_up};
use oneprice_kernel::LIBRARY;
use unicode_normalization::UnicodeNormalization;

fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₋' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ')
}

pub(super) fn is_letter(c: char) -> bool {
    // Unicode counts these primes, accents and raised signs as letters.
    let is_mark =
        matches!(c, '\u{2b0}'..='\u{36f}' | '\u{1400}'..='\u{1429}' | '\u{1d2c}'..='\u{1dff}' | 'ℯ' | 'ⅇ');
    c.is_alphabetic() && !is_superscript(c) && !is_subscript(c) && !is_mark
}

/// The plain letter for the italic one that a PDF or an equation editor gives.
fn unslanted(c: char) -> char {
    let is_italic = matches!(c, '\u{1d434}'..='\u{1d467}' | '\u{1d6e2}'..='\u{1d714}' | 'ℎ' | 'µ');
    [c].into_iter().nfkc().next().filter(|_| is_italic).unwrap_or(c)
}

/// The length of `phrase` at the start of `text`, if it stands there. Only its first letter may be a capital.
fn phrase_length(text: &str, phrase: &str) -> Option<usize> {
    let mut rest = text;
    for (place, word) in phrase.split('-').enumerate() {
        let trimmed = rest.trim_start_matches(|c: char| place > 0 && (c.is_whitespace() || c == '-'));
        let own = trimmed.get(..word.len()).filter(|_| place == 0 || trimmed.len() < rest.len())?;
        (own.eq_ignore_ascii_case(word) && own[1..] == word[1..]).then_some(())?;
        rest = &trimmed[word.len()..];
    }
    let goes_on = rest.starts_with(|c: char| c.is_alphanumeric() || c == '_') && !phrase.ends_with('.');
    (!goes_on).then_some(text.len() - rest.len())
}

fn phrase(text: &str) -> Option<(usize, Word)> {
    let all = WORDS.iter().flat_map(|(phrases, word)| phrases.split(' ').map(move |phrase| (phrase, word)));
    let first = text.bytes().next()?;
    let all = all.filter(|(phrase, _)| phrase.as_bytes()[0].eq_ignore_ascii_case(&first));
    all.filter_map(|(phrase, word)| Some((phrase_length(text, phrase)?, *word))).max_by_key(|found| found.0)
}

fn is_kind(word: Word) -> bool {
    matches!(word, Word::Kind(_) | Word::Sign(_) | Word::Natural)
}

/// Whether `text` starts with kinds and then a name, as the end of `for a real x` does.
fn names_a_kind(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some((length, _)) = phrase(rest).filter(|(_, word)| is_kind(*word)) {
        rest = rest[length..].trim_start();
    }
    rest.len() < text.trim_start().len() && rest.starts_with(is_letter) && phrase(rest).is_none()
}

impl Lexer<'_> {
    /// A name with no marks. Beside LaTeX, `λ` and `\lambda` are one name.
    pub(super) fn stem(&self, written: &str) -> Name {
        let set = ["ℝ", "ℤ", "ℕ", "ℚ", "ℂ"].contains(&written);
        if set {
            return Name { accents: vec!["bb"], ..Name::plain(&written.nfkc().collect::<String>()) };
        }
        let stem = match written {
            "π" | "PI" | "Pi" => "pi",
            _ => words::greek(written).filter(|_| self.is_latex).unwrap_or(written),
        };
        Name { written: written.into(), ..Name::plain(stem) }
    }

    /// Whether `word`, which has just been passed, only pads a kind, as in `n is a natural number`.
    fn is_filler(&self, word: &str) -> bool {
        let after = self.rest().trim_start();
        let before_kind = phrase(after).is_some_and(|(_, word)| is_kind(word));
        match (word, self.last()) {
            ("number" | "numbers", Some(Symbol::Word(last))) => is_kind(*last),
            ("be", _) => before_kind || after.starts_with("a ") || after.starts_with("an "),
            ("an", _) | ("a", Some(Symbol::Word(Word::Filler | Word::Exists) | Symbol::Name(_))) => {
                before_kind
            }
            _ => false,
        }
    }

    pub(super) fn word(&mut self) -> Read<()> {
        let at = self.offset;
        // `In` and `Or` are more likely names than the start of a sentence.
        let is_name = ["In", "Or", "Is"].iter().any(|name| self.rest().starts_with(name))
            && !self.rest().starts_with("Int");
        if let Some((length, word)) = phrase(self.rest()).filter(|_| !is_name) {
            self.offset += length;
            self.push(at, Symbol::Word(word));
            return Ok(());
        }
        if self.eat(LIBRARY) {
            self.take(|c| c.is_alphanumeric() || c == '_');
            self.push(
                at,
                Symbol::Name(Name { is_upright: true, ..Name::plain(&self.text[at..self.offset]) }),
            );
            return Ok(());
        }
        let word: String = self.take(|c| is_letter(c) || c.is_ascii_digit()).chars().map(unslanted).collect();
        if lists("a an", &word) && self.last() == Some(&Symbol::Word(Word::For)) && names_a_kind(self.rest())
        {
            return refusal(at, two_readings("for all ...", "for some ..."));
        }
        if self.is_filler(&word) {
            self.push(at, Symbol::Word(Word::Filler));
            return Ok(());
        }
        self.identifier(at, &word, self.braces.last() == Some(&true))
    }

    /// A function, an operator or a name, whose letters have just been passed.
    pub(super) fn identifier(&mut self, at: usize, word: &str, is_upright: bool) -> Read<()> {
        let (rest, lower) = (self.rest(), word.to_lowercase());
        let is_call = rest.trim_start().starts_with(['(', '[']);
        let has_limits = rest.starts_with("_{") || rest.starts_with("_(") || rest.starts_with("\\limits");
        // `max_rate` is a name.
        let is_longer = rest.starts_with('_') && !has_limits && word != "log";
        let base = lower
            .strip_prefix("log")
            .filter(|base| !base.is_empty() && base.bytes().all(|c| c.is_ascii_digit()));
        if let Some(base) = base.filter(|base| !is_longer && (is_call || lists("2 10", base))) {
            self.push(at, Symbol::Function("log"));
            self.push(at, Symbol::Underscore);
            self.push(at, Symbol::Number(base.into()));
        } else if let Some(function) =
            look_up(FUNCTIONS, &lower).filter(|_| !is_longer && (is_call || lower == word))
        {
            self.push(at, Symbol::Function(function));
            if function == "log" {
                self.base();
            }
        } else if let Some(operator) = look_up(OPERATORS, word).filter(|_| has_limits) {
            self.push(at, Symbol::Operator(operator));
        } else if lists("inf Inf infinity Infinity infty oo", word)
            && !is_longer
            && !(word == "inf" && is_call)
        {
            self.push(at, Symbol::Infinity);
        } else if words::foreign_word(word).is_some() && !is_longer {
            return refusal(at, words::unknown(word));
        } else {
            return self.marked(at, Name { is_upright, ..self.stem(word) });
        }
        Ok(())
    }

    /// The lowered digits of `log₂`.
    fn base(&mut self) {
        let at = self.offset;
        let base: String = self.take(|c| matches!(c, '₀'..='₉')).nfkc().collect();
        if !base.is_empty() {
            self.push(at, Symbol::Underscore);
            self.push(at, Symbol::Number(base));
        }
    }

    /// Ends a name with the accent, subscript and star that follow it.
    pub(super) fn marked(&mut self, at: usize, mut name: Name) -> Read<()> {
        if let Some(accent) =
            self.peek().filter(|c| !c.is_ascii()).and_then(|c| look_up(ACCENTS, &c.to_string()))
        {
            self.offset += self.peek().map_or(0, char::len_utf8);
            name.accents.push(accent);
        }
        self.subscript(&mut name)?;
        let stars = ["^*", "^{*}", "^\\ast", "^{\\ast}", "^\\star", "^{\\star}", "^∗", "^{∗}", "^⋆", "^{⋆}"];
        name.is_starred = stars.iter().any(|star| self.eat(star));
        if name.is_starred {
            self.subscript(&mut name)?;
        }
        self.push(at, Symbol::Name(name));
        Ok(())
    }

    pub(super) fn subscript(&mut self, name: &mut Name) -> Read<()> {
        let at = self.offset;
        if self.is_latex && self.rest().trim_start().starts_with('_') {
            self.take(char::is_whitespace);
        }
        let part = if !self.take(is_subscript).is_empty() {
            at..self.offset
        } else if !self.eat("_") {
            return Ok(());
        } else if self.rest().starts_with('{') {
            let inside = self.braced()?;
            self.offset - 1 - inside.len()..self.offset - 1
        } else {
            let start = self.offset;
            self.bare_subscript(name)?;
            start..self.offset
        };
        if name.label.is_some() {
            return refusal(at, "a name has one subscript: write `x_{i,j}`");
        }
        let typed = &self.text[part.clone()];
        let is_lowered = |c: char| is_subscript(c) && c.is_alphanumeric();
        name.lowered = (!typed.is_empty() && typed.chars().all(is_lowered)).then(|| typed.into());
        let mut label: String =
            if typed.starts_with(is_subscript) { typed.nfkc().collect() } else { typed.into() };
        for font in
            ["\\textrm", "\\textit", "\\text", "\\mathrm", "\\mathit", "\\operatorname", "\\rm", "\\,"]
        {
            label = label.replace(font, "");
        }
        // A command that is no letter, such as `\cdot`, keeps its backslash, which no label may have.
        let commands = label.split('\\').enumerate().map(|(place, piece)| {
            let command = &piece[..piece.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(piece.len())];
            let is_letter =
                words::is_greek(command.trim_start_matches("var")) || lists("min max infty", command);
            format!("{}{piece}", if place == 0 || is_letter { "" } else { "\\" })
        });
        let label = commands.collect::<String>().replace([' ', '{', '}'], "");
        name.label = Some(words::greek(&label).filter(|_| self.is_latex).map_or(label, String::from));
        name.subscript = part;
        Ok(())
    }

    /// Passes over a subscript that has no braces.
    fn bare_subscript(&mut self, name: &Name) -> Read<()> {
        let start = self.offset;
        if self.eat("\\") {
            if lists(words::TEXT, self.command_name()) {
                self.braced()?;
            }
            return Ok(());
        }
        if self.eat("+") || (self.is_latex && !self.take(|c| c.is_ascii_digit()).is_empty()) {
            return Ok(());
        }
        let run = self.take(|c| is_letter(c) || c.is_ascii_digit() || c == '_');
        let mut letters = run.chars();
        match (letters.next(), letters.next(), letters.next()) {
            (None, ..) => refusal(start, "expected a subscript, such as `x_1` or `x_{i,j}`"),
            (Some(first), Some(second), third)
                if self.is_latex && !name.is_word() && second.is_alphabetic() =>
            {
                if third == Some('_') {
                    self.offset = start + first.len_utf8();
                } else if third.is_none() && !words::is_greek(run) && !self.rest().starts_with('(') {
                    let stem = &name.written;
                    return refusal(
                        start,
                        two_readings(&format!("{stem}_{{{run}}}"), &format!("{stem}_{first} {second}")),
                    );
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
