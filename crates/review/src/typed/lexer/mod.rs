//! Text to tokens. A character, word or command that no table lists is refused here.

mod latex;
mod names;

use super::token::{Bracket, Name, Read, Space, Symbol, Token, Word, refusal, two_readings};
use super::words::{self, MARKS};
use oneprice_notation::lookalike::is_raised;
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

struct Lexer<'a> {
    /// All that was typed in one place, up to the end of the part that is being read.
    text: &'a str,
    offset: usize,
    /// Whether any of the input is LaTeX, in which `xy` is a product.
    is_latex: bool,
    tokens: Vec<Token>,
    /// What has been passed over since the last token.
    space: Space,
    /// For each open brace, whether it belongs to `\text` or the like.
    braces: Vec<bool>,
}

/// The tokens of `part` of `text`, with [`Symbol::End`] last.
pub(super) fn tokens(text: &str, part: Range<usize>, is_latex: bool) -> Read<Vec<Token>> {
    let (text, offset) = (&text[..part.end], part.start);
    let mut lexer = Lexer { text, offset, is_latex, tokens: vec![], space: Space::None, braces: vec![] };
    while let Some(next) = lexer.peek() {
        lexer.token(next)?;
    }
    // A formula that is pasted brings its number, as in `\qquad (3)`, and its punctuation.
    if let [.., before, open, number, close] = &lexer.tokens[..]
        && (before.symbol.ends_factor() || matches!(before.symbol, Symbol::Comma | Symbol::Period))
        && open.symbol == Symbol::Open(Bracket::Round)
        && text[before.end.min(open.at)..open.at].contains("quad")
        && matches!(number.symbol, Symbol::Number(_))
        && close.symbol == Symbol::Close(Bracket::Round)
    {
        lexer.tokens.truncate(lexer.tokens.len() - 3);
    }
    while lexer.tokens.pop_if(|last| matches!(last.symbol, Symbol::Comma | Symbol::Period)).is_some() {}
    lexer.push(lexer.tokens.last().map_or(offset, |last| last.end), Symbol::End);
    Ok(lexer.tokens)
}

fn is_superscript(c: char) -> bool {
    is_raised(c) || "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾".contains(c)
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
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

    fn push(&mut self, at: usize, symbol: Symbol) {
        let space = std::mem::replace(&mut self.space, Space::None);
        self.tokens.push(Token { symbol, at, end: self.offset.max(at), space });
    }

    fn last(&self) -> Option<&Symbol> {
        self.tokens.last().map(|token| &token.symbol)
    }

    fn widen(&mut self, space: Space) {
        self.space = self.space.max(space);
    }

    fn token(&mut self, next: char) -> Read<()> {
        let (at, rest) = (self.offset, self.rest());
        if self.layout(next) {
            return Ok(());
        }
        if is_superscript(next) {
            return self.superscript();
        }
        if digits(rest) > 0 || (next == '.' && digits(&rest[1..]) > 0) {
            return self.number();
        }
        if self.eat("\\") {
            return self.command(at);
        }
        if self.eat("∄") {
            self.none_exists(at);
            return Ok(());
        }
        if matches!(next, '¼'..='¾' | '⅐'..='⅞') {
            let spelled: String = [next].into_iter().nfkc().collect();
            let (above, below) = spelled.split_once('⁄').unwrap_or_default();
            self.offset += next.len_utf8();
            self.push(at, Symbol::Fraction(above.into(), below.into()));
            return Ok(());
        }
        if names::is_letter(next) {
            return self.word();
        }
        self.mark(next)
    }

    /// Passes over white space, a comment or a mark of layout, if one stands here.
    fn layout(&mut self, next: char) -> bool {
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2061}' | '\u{feff}');
        let space = match next {
            _ if is_blank(next) => match self.take(is_blank) {
                blanks if blanks.contains(['\n', '\u{2003}']) => Space::Wide,
                blanks if blanks.contains("  ") || blanks.contains('\t') => Space::Deliberate,
                _ => Space::Plain,
            },
            '#' if self.space > Space::None && self.rest().starts_with("# ") => {
                self.take(|c| c != '\n');
                Space::Wide
            }
            '$' if self.eat("$") => Space::Wide,
            '~' if self.is_latex && self.eat("~") => Space::Deliberate,
            '&' if self.is_latex && !self.rest().starts_with("&&") && self.eat("&") => Space::Wide,
            _ => return false,
        };
        self.widen(space);
        true
    }

    fn mark(&mut self, next: char) -> Read<()> {
        let (at, rest) = (self.offset, self.rest());
        let is_spaced = |length: usize| self.space > Space::None && rest[length..].starts_with(' ');
        let is_foreign = |mark: &&str| (*mark != "+-" || is_spaced(2)) && !rest.starts_with("<==>");
        if let Some(mark) = words::foreign_mark(rest).filter(is_foreign) {
            return refusal(at, words::unknown(mark));
        }
        let is_or = rest.starts_with("||") && is_spaced(2);
        let symbol = if is_or && self.eat("||") {
            Symbol::Word(Word::Or)
        } else if rest.starts_with("!==") && self.eat("!") {
            Symbol::Bang
        } else if self.eat("{") {
            self.braces.push(false);
            Symbol::Open(Bracket::Group)
        } else if self.eat("}") {
            if self.braces.pop() == Some(true) {
                self.widen(Space::Plain);
                return Ok(());
            }
            Symbol::Close(Bracket::Group)
        } else if self.eat("|_") {
            Symbol::At
        } else if let Some((_, symbol)) =
            MARKS.iter().find(|(marks, _)| marks.split(' ').any(|mark| self.eat(mark)))
        {
            symbol.clone()
        } else if self.eat("&") {
            Symbol::Word(Word::And)
        } else {
            return refusal(at, words::unknown(&next.escape_debug().to_string()));
        };
        let is_hyphen =
            symbol == Symbol::Minus && self.space == Space::None && self.braces.last() == Some(&true);
        if is_hyphen && self.last().and_then(Symbol::name).is_some_and(Name::is_word) {
            return refusal(
                at,
                "this could be a hyphen or a minus: write `a_b` for a name, or `a - b` outside the text",
            );
        }
        self.push(at, symbol);
        Ok(())
    }

    /// `xⁿ⁺¹` has the tokens of `x^{n+1}`.
    fn superscript(&mut self) -> Read<()> {
        let at = self.offset;
        let raised: String = self.take(is_superscript).nfkc().collect();
        let inside =
            tokens(&raised, 0..raised.len(), self.is_latex).or_else(|error| refusal(at, error.message))?;
        self.push(at, Symbol::Caret);
        self.push(at, Symbol::Open(Bracket::Group));
        for token in inside.into_iter().filter(|token| token.symbol != Symbol::End) {
            self.push(at, token.symbol);
        }
        self.push(at, Symbol::Close(Bracket::Group));
        Ok(())
    }

    fn number(&mut self) -> Read<()> {
        let at = self.offset;
        let mut number = self.take(|c| c.is_ascii_digit()).to_owned();
        // A thin space parts thousands, and nothing else.
        while let Some(group) = ["\\,", "\u{2009}", "\u{202f}"]
            .iter()
            .find_map(|space| self.rest().strip_prefix(space))
            .filter(|group| digits(group) == 3 && !group[3..].starts_with('^'))
        {
            number += &group[..3];
            self.offset = self.text.len() - group.len() + 3;
        }
        if let Some(after) = self.rest().strip_prefix("{,}") {
            let after = &after[..digits(after)];
            return refusal(at, two_readings(&format!("{number}{after}"), &format!("{number}.{after}")));
        }
        if let Some(after) = self.rest().strip_prefix('.') {
            let goes_on = after.trim_start().starts_with(['*', '/', '+', '-', ')', '<', '>', '=', '^']);
            let has_exponent =
                after.strip_prefix('e').is_some_and(|power| digits(power.trim_start_matches(['+', '-'])) > 0);
            if digits(after) > 0 || goes_on || has_exponent {
                self.offset += 1;
                number = format!("{number}.{}", self.take(|c| c.is_ascii_digit()));
            }
        }
        if let Some(after) = self.rest().strip_prefix(['e', 'E']) {
            let unsigned = after.strip_prefix(['+', '-', '−']).unwrap_or(after);
            if digits(unsigned) > 0 {
                let length = self.rest().len() - unsigned.len() + digits(unsigned);
                number += &self.rest()[..length].replace('−', "-");
                self.offset += length;
            }
        }
        self.push(at, Symbol::Number(number));
        Ok(())
    }
}
