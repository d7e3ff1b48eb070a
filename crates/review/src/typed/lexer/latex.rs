//! LaTeX's commands.

use super::Lexer;
use crate::typed::token::{Bracket, Name, Read, Space, Symbol, Word, refusal};
use crate::typed::tree::opposite;
use crate::typed::words::{self, ACCENTS, COMMANDS, FUNCTIONS, OPERATORS, lists, look_up};

/// The letter that a command such as `\varepsilon` prints.
fn letter(command: &str) -> Option<Name> {
    let stem = [command, command.strip_prefix("var").unwrap_or(command)]
        .into_iter()
        .find(|stem| words::is_greek(stem))?;
    Some(Name { written: format!("\\{command}"), ..Name::plain(stem) })
}

impl<'a> Lexer<'a> {
    /// After a backslash: the letters of a command, or its one other character.
    pub(super) fn command_name(&mut self) -> &'a str {
        match self.take(|c| c.is_ascii_alphabetic()) {
            "" => {
                let name = &self.rest()[..self.peek().map_or(0, char::len_utf8)];
                self.offset += name.len();
                name
            }
            name => name,
        }
    }

    /// The text inside the braces that open here.
    pub(super) fn braced(&mut self) -> Read<&'a str> {
        self.take(char::is_whitespace);
        let (at, rest, mut depth) = (self.offset, self.rest(), 0);
        if !rest.starts_with('{') {
            return refusal(at, "expected an argument in braces");
        }
        let closes = |c: char| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        };
        let Some(end) = rest.find(closes) else { return refusal(at, "this bracket is never closed") };
        self.offset += end + 1;
        Ok(&rest[1..end])
    }

    pub(super) fn command(&mut self, at: usize) -> Read<()> {
        let name = self.command_name();
        match name {
            "quad" | "qquad" | "\\" | "(" | ")" | "[" | "]" | "\n" => self.widen(Space::Wide),
            "," | "thinspace" => self.widen(Space::Plain),
            ";" | ":" | " " | "enspace" | "" => self.widen(Space::Deliberate),
            "label" | "tag" | "hspace" => self.braced().map(|_| self.widen(Space::Wide))?,
            "begin" | "end" => match self.braced()? {
                display if lists(words::DISPLAYS, display.trim_end_matches('*')) => self.widen(Space::Wide),
                _ => return refusal(at, words::unknown(&self.text[at..self.offset])),
            },
            "left" | "mleft" | "bigl" | "Bigl" | "biggl" | "Biggl" => {
                self.sided(at, Symbol::Open(Bracket::Bars))
            }
            "right" | "mright" | "bigr" | "Bigr" | "biggr" | "Biggr" => {
                self.sided(at, Symbol::Close(Bracket::Bars))
            }
            "nexists" => self.none_exists(at),
            "not" => return self.negated(at),
            "R" | "N" | "Z" => return self.marked(at, Name { accents: vec!["bb"], ..Name::plain(name) }),
            _ if lists(words::IGNORED, name) => {}
            _ if lists(words::TEXT, name) => return self.text(at),
            _ if look_up(ACCENTS, name).is_some() => {
                self.offset = at;
                return self.accented(0).and_then(|name| self.marked(at, name));
            }
            _ => {
                if let Some(name) = letter(name) {
                    return self.marked(at, name);
                }
                let symbol = look_up(COMMANDS, name)
                    .or_else(|| look_up(FUNCTIONS, name).map(Symbol::Function))
                    .or_else(|| look_up(OPERATORS, name).map(Symbol::Operator));
                let Some(symbol) = symbol else { return refusal(at, words::unknown(&format!("\\{name}"))) };
                self.push(at, symbol);
            }
        }
        Ok(())
    }

    /// After `\left` or `\right`, which say whether a bar opens or closes. Other brackets say so themselves.
    fn sided(&mut self, at: usize, bar: Symbol) {
        self.take(char::is_whitespace);
        if ["|", "\\|", "\\vert", "\\Vert"].iter().any(|spelling| self.eat(spelling)) {
            let symbol = if self.eat("_") { Symbol::At } else { bar };
            self.push(at, symbol);
        } else {
            self.eat(".");
        }
    }

    pub(super) fn none_exists(&mut self, at: usize) {
        self.push(at, Symbol::Word(Word::Not));
        self.push(at, Symbol::Word(Word::Exists));
    }

    /// After `\not`.
    fn negated(&mut self, at: usize) -> Read<()> {
        self.take(char::is_whitespace);
        let symbol = if self.eat("\\") {
            look_up(COMMANDS, self.command_name())
        } else {
            look_up(words::MARKS, self.take(|c| "<=>".contains(c)))
        };
        match symbol {
            Some(Symbol::Relation(relation)) => self.push(at, Symbol::Relation(opposite(relation))),
            Some(Symbol::Word(Word::Exists)) => self.none_exists(at),
            Some(Symbol::Word(Word::In)) => self.push(at, Symbol::Word(Word::NotIn)),
            _ => return refusal(at, "expected a comparison or `\\in` after `\\not`"),
        }
        Ok(())
    }

    /// After `\text` and the like: one name, or words that are read as if they stood outside it.
    fn text(&mut self, at: usize) -> Read<()> {
        self.eat("*");
        self.take(char::is_whitespace);
        if self.peek().is_some_and(|next| next == 'd' || next == 'e') {
            return Ok(());
        }
        let (open, inside) = (self.offset, self.braced()?.replace("\\_", "_"));
        let is_name = inside.starts_with(char::is_alphabetic)
            && inside.chars().all(|c| c.is_alphanumeric() || c == '_');
        if inside == "e" && !self.rest().starts_with('_') {
            self.push(at, Symbol::Euler);
        } else if is_name && look_up(words::WORDS, &inside.to_lowercase()).is_none() {
            return self.identifier(at, &inside, true);
        } else if self.braces.len() > oneprice_kernel::limits::NESTING {
            return refusal(at, format!("over the limit of {} on nesting", oneprice_kernel::limits::NESTING));
        } else {
            self.offset = open + 1;
            self.braces.push(true);
            self.widen(Space::Plain);
        }
        Ok(())
    }

    /// A letter under any accents, as in `\bar\lambda`, `\hat{x}` and `\tilde{x_1}`.
    fn accented(&mut self, depth: usize) -> Read<Name> {
        self.take(char::is_whitespace);
        let at = self.offset;
        let no_letter = || refusal(at, "an accent makes a new name, so it stands on one letter");
        if depth > 8 {
            return no_letter();
        }
        if self.eat("{") {
            let mut name = self.accented(depth + 1)?;
            self.subscript(&mut name)?;
            self.take(char::is_whitespace);
            return if self.eat("}") { Ok(name) } else { no_letter() };
        }
        if self.eat("\\") {
            let command = self.command_name();
            let Some(accent) = look_up(ACCENTS, command) else {
                return letter(command).map_or_else(no_letter, Ok);
            };
            let mut name = self.accented(depth + 1)?;
            name.accents.push(accent);
            return Ok(name);
        }
        let Some(next) = self.peek().filter(|next| next.is_alphabetic()) else { return no_letter() };
        self.offset += next.len_utf8();
        Ok(self.stem(&next.to_string()))
    }
}
