//! Runs of letters in LaTeX that are one name, as `MR` is once it is declared, and not a product.

use super::token::{Name, Read, Symbol, Token, Word, refusal};
use std::collections::BTreeSet;

/// What the whole input shows about its runs of letters.
#[derive(Default)]
pub(super) struct Runs {
    all: BTreeSet<String>,
    /// Those that are given a kind, or set as text.
    declared: BTreeSet<String>,
    /// Those that are put in a set, or follow a quantifier.
    introduced: BTreeSet<String>,
}

fn is_capitals(run: &str) -> bool {
    run.bytes().all(|c| c.is_ascii_uppercase())
}

impl Runs {
    /// Takes in the names of one text.
    pub fn gather(&mut self, tokens: &[Token]) {
        let is_link = |token: &Token| matches!(token.symbol, Symbol::Comma | Symbol::Word(Word::And));
        let is_kind = |symbol: &Symbol| matches!(symbol, Symbol::Word(Word::Kind(_) | Word::Natural));
        let mut start = 0;
        while let Some(token) = tokens.get(start) {
            if token.symbol.name().is_none() {
                start += 1;
                continue;
            }
            // A list of names, as in `MR, MC real`.
            let mut end = start + 1;
            while is_link(&tokens[end]) && tokens[end + 1].symbol.name().is_some() {
                end += 2;
            }
            let before = start.checked_sub(1).map(|place| &tokens[place].symbol);
            let mut after = tokens[end..].iter().map(|token| &token.symbol);
            let after = after.find(|own| !matches!(own, Symbol::Word(Word::Filler | Word::Sign(_))));
            // In `x < ab, n integer`, the first name is no subject.
            let opens = matches!(before, None | Some(Symbol::Comma | Symbol::Word(_)));
            for (place, token) in tokens[start..end].iter().enumerate() {
                let Some(name) = token.symbol.name().filter(|name| name.is_word()) else { continue };
                let (run, is_subject) = (|| name.stem.clone(), opens || place > 0);
                let is_declared = is_subject && after.is_some_and(is_kind) || before.is_some_and(is_kind);
                let is_introduced = is_subject && after == Some(&Symbol::Word(Word::In))
                    || matches!(before, Some(Symbol::Word(Word::ForAll | Word::Exists)));
                self.all.insert(run());
                self.declared.extend((is_declared || name.is_upright).then(run));
                self.introduced.extend(is_introduced.then(run));
            }
            start = end;
        }
    }

    /// Whether `name`, which looks like a product, is one. `known` of its letters stand alone somewhere.
    pub fn is_product(
        &self,
        at: usize,
        name: &Name,
        known: usize,
        is_raised: bool,
        readings: &mut Vec<String>,
    ) -> Read<bool> {
        let run = name.stem.as_str();
        if self.declared.contains(run) {
            return Ok(false);
        }
        if known == run.chars().count() {
            return Ok(true);
        }
        let shares = |other: &String| other != run && other.len() <= 3 && other.contains(|c| run.contains(c));
        let is_shared = known > 0 || self.all.iter().any(shares);
        if self.introduced.contains(run) && (is_capitals(run) || !is_shared) {
            return Ok(false);
        }
        let product = Vec::from_iter(run.chars().map(String::from)).join("*");
        if is_capitals(run) && (is_shared || is_raised) {
            return refusal(
                at,
                format!("`{run}` could be one variable, or {product}: write that, or `\\mathrm{{{run}}}`"),
            );
        }
        readings.push(format!("{run} is read as {product}; for one variable, write \\mathrm{{{run}}}"));
        Ok(true)
    }
}
