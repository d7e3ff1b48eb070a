//! Decides the tokens whose meaning depends on the rest of the input: `2e-1`, `n!=1`, `d/dx` and `xy`.

use super::runs::Runs;
use super::token::{Bracket, Name, Read, Space, Symbol, Token, refusal, two_readings};
use super::words::{self, lists};
use oneprice_kernel::{Definitions, Relation};
use std::collections::BTreeSet;

/// What the whole input shows, hypotheses included.
pub(super) struct Evidence {
    /// The letters that stand by themselves.
    letters: BTreeSet<String>,
    /// The names that stand somewhere with no exponent.
    unraised: BTreeSet<String>,
    /// The names that stand somewhere with no factor beside them.
    apart: BTreeSet<String>,
    runs: Runs,
    has_e: bool,
    has_factorial: bool,
}

fn symbol(tokens: &[Token], place: usize) -> &Symbol {
    tokens.get(place).map_or(&Symbol::End, |token| &token.symbol)
}

/// Whether a factor ends just before `place`. The base of a logarithm is none.
fn follows_factor(tokens: &[Token], place: usize) -> bool {
    symbol(tokens, place.wrapping_sub(1)).ends_factor()
        && *symbol(tokens, place.wrapping_sub(2)) != Symbol::Underscore
        && tokens[place].space < Space::Wide
}

fn precedes_factor(tokens: &[Token], place: usize) -> bool {
    symbol(tokens, place + 1).starts_factor() && tokens[place + 1].space < Space::Wide
}

impl Evidence {
    pub fn new(texts: &[Vec<Token>], is_latex: bool) -> Self {
        let (letters, unraised, apart, runs) = Default::default();
        let mut found = Self { letters, unraised, apart, runs, has_e: false, has_factorial: false };
        for tokens in texts {
            found.runs.gather(tokens);
            for (place, token) in tokens.iter().enumerate() {
                found.has_e |= token.symbol == Symbol::Euler;
                found.has_factorial |=
                    matches!(token.symbol, Symbol::Bang | Symbol::Binom | Symbol::Operator("product"));
                let Some(name) = token.symbol.name() else { continue };
                let is_base = *symbol(tokens, place + 1) == Symbol::Caret;
                found.has_e |= name.is("e") || (is_latex && is_base && name.stem.ends_with('e'));
                found.has_factorial |= lists("factorial product binom", &name.stem);
                let is_letter = !name.is_word() && !name.accents.contains(&"bb");
                found.letters.extend(is_letter.then(|| name.stem.clone()));
                found.unraised.extend((!is_base).then(|| name.id()));
                let is_apart = !follows_factor(tokens, place) && !precedes_factor(tokens, place);
                found.apart.extend(is_apart.then(|| name.id()));
            }
        }
        found
    }

    fn has_letter(&self, letter: char) -> bool {
        let letter = letter.to_string();
        self.letters.contains(words::greek(&letter).unwrap_or(&letter)) || self.letters.contains(&letter)
    }
}

/// `symbols` in the place of `token`.
fn pieces(token: &Token, symbols: impl IntoIterator<Item = (usize, Symbol)>) -> Vec<Token> {
    let mut at = token.at;
    let piece = |(length, symbol)| {
        let space = if at == token.at { token.space } else { Space::None };
        let piece = Token { symbol, at, end: token.end.min(at + length), space };
        at = piece.end;
        piece
    };
    symbols.into_iter().map(piece).collect()
}

/// Reads `2e-1` as a number, or as 2e - 1. `is_latex` is said of this text alone.
pub(super) fn scientific(
    tokens: &[Token],
    evidence: &Evidence,
    is_latex: bool,
    readings: &mut Vec<String>,
) -> Read<Vec<Token>> {
    let (mut out, mut braces) = (Vec::new(), 0);
    for (place, token) in tokens.iter().enumerate() {
        braces += i32::from(token.symbol == Symbol::Open(Bracket::Group));
        braces -= i32::from(token.symbol == Symbol::Close(Bracket::Group));
        let Symbol::Number(number) = &token.symbol else {
            out.push(token.clone());
            continue;
        };
        let signed = number.split_once('e').filter(|(_, power)| power.starts_with(['+', '-']));
        let is_script =
            matches!(symbol(tokens, place.wrapping_sub(1)), Symbol::Caret | Symbol::Frac | Symbol::Sqrt);
        // Nobody multiplies e by 1, or pads an addend with a zero.
        let doubtful = signed.filter(|(factor, power)| {
            is_script || (*factor != "1" && !power[1..].starts_with('0') && !factor.contains('.'))
        });
        let Some((factor, power)) = doubtful else {
            out.push(token.clone());
            continue;
        };
        let (sign, size) = power.split_at(1);
        let (scaled, sum) = (format!("{factor}*10^({power})"), format!("{factor}*e {sign} {size}"));
        if is_latex && (braces > 0 || is_script || (evidence.has_e && size == "1")) {
            readings.push(format!(
                "{number} is read as {sum}, as LaTeX prints it; for the number, write {scaled}"
            ));
            let sign = if sign == "+" { Symbol::Plus } else { Symbol::Minus };
            let number = |digits: &str| (digits.len(), Symbol::Number(digits.into()));
            let sign = (token.end - token.at - factor.len() - 1 - size.len(), sign);
            out.extend(pieces(
                token,
                [number(factor), (1, Symbol::Name(Name::plain("e"))), sign, number(size)],
            ));
        } else if is_latex || evidence.has_e || is_script {
            return refusal(token.at, two_readings(&scaled, &sum));
        } else {
            readings.extend(
                (size == "1")
                    .then(|| format!("{number} is read as {scaled}; with Euler's number, write {sum}")),
            );
            out.push(token.clone());
        }
    }
    Ok(out)
}

/// Refuses a `!=` that may be a factorial and an equals sign.
pub(super) fn factorial_or_unequal(
    text: &str,
    tokens: &[Token],
    evidence: &Evidence,
    is_latex: bool,
    readings: &mut Vec<String>,
) -> Read<()> {
    for (place, token) in tokens.iter().enumerate().skip(1) {
        let is_glued = token.symbol == Symbol::Relation(Relation::Unequal) && token.space == Space::None;
        if !is_glued || !text[token.at..].starts_with("!=") {
            continue;
        }
        let (left, right) = (&tokens[place - 1], &tokens[place + 1]);
        let is_exponent = *symbol(tokens, place.wrapping_sub(2)) == Symbol::Caret;
        let is_whole = matches!(&left.symbol, Symbol::Number(digits) if !digits.contains('.'));
        let could_be_factorial = (is_whole || matches!(left.symbol, Symbol::Name(_) | Symbol::Close(_)))
            && !is_exponent
            && right.symbol != Symbol::Minus
            && right.symbol != Symbol::Number("0".into());
        let left = &text[left.at..left.end];
        if could_be_factorial && (is_whole || is_latex || evidence.has_factorial || right.space > Space::None)
        {
            return refusal(token.at, two_readings(&format!("{left}! = ..."), &format!("{left} != ...")));
        }
        readings.extend(
            could_be_factorial
                .then(|| "!= is read as \"is not equal to\"; for a factorial, write `! =`".into()),
        );
    }
    Ok(())
}

/// The order in `^2` or `^{2}` at `place`, or 1 if there is none, and the place after it.
fn order(tokens: &[Token], place: usize) -> Option<(usize, usize)> {
    let whole = |digits: &String| digits.parse().ok().filter(|order| (1..=20).contains(order));
    match [0, 1, 2, 3].map(|ahead| symbol(tokens, place + ahead)) {
        [Symbol::Caret, Symbol::Number(digits), ..] => Some((whole(digits)?, place + 2)),
        [Symbol::Caret, Symbol::Open(_), Symbol::Number(digits), Symbol::Close(_)] => {
            Some((whole(digits)?, place + 4))
        }
        [Symbol::Caret, ..] => None,
        _ => Some((1, place)),
    }
}

fn is_d(symbol: &Symbol) -> bool {
    *symbol == Symbol::Partial || symbol.name().is_some_and(|name| name.is("d"))
}

/// The variable of `dx` or `d x` at `place`, and the place after it.
fn differential(tokens: &[Token], place: usize) -> Option<(Name, usize)> {
    if is_d(symbol(tokens, place)) {
        return Some((symbol(tokens, place + 1).name()?.clone(), place + 2));
    }
    let name = symbol(tokens, place).name()?;
    let stem = name.stem.strip_prefix('d')?;
    let variable = Name { stem: stem.into(), written: stem.into(), ..name.clone() };
    (stem.starts_with(char::is_alphabetic) && !variable.is_word()).then_some((variable, place + 1))
}

/// The variables of `d/dx`, `\frac{d^2}{dx^2}` or the like at `place`, and the place after it.
fn derivative(tokens: &[Token], place: usize) -> Read<Option<(Vec<Name>, usize)>> {
    let (open, close) = (Symbol::Open(Bracket::Group), Symbol::Close(Bracket::Group));
    let is_fraction = *symbol(tokens, place) == Symbol::Frac && *symbol(tokens, place + 1) == open;
    let above = if is_fraction { place + 2 } else { place };
    let is_operator = is_d(symbol(tokens, above));
    if !is_operator && differential(tokens, above).is_none() {
        return Ok(None);
    }
    let Some((total, after)) = order(tokens, above + 1) else { return Ok(None) };
    let mut depth = 0;
    let line = (after..tokens.len()).take(if is_fraction { 1000 } else { 2 }).find(|place| {
        depth += i32::from(tokens[*place].symbol == open) - i32::from(tokens[*place].symbol == close);
        if is_fraction { depth < 0 } else { tokens[*place].symbol == Symbol::Slash }
    });
    let Some(line) = line else { return Ok(None) };
    let (mut next, mut variables) = (line + if is_fraction { 2 } else { 1 }, Vec::new());
    while let Some((variable, end)) = differential(tokens, next).filter(|_| variables.len() < total) {
        let Some((times, end)) = order(tokens, end) else { return Ok(None) };
        variables.extend(std::iter::repeat_n(variable, times));
        next = end;
    }
    if variables.len() != total || (is_fraction && *symbol(tokens, next) != close) {
        return Ok(None);
    }
    if is_operator && line == after {
        return Ok(Some((variables, next + usize::from(is_fraction))));
    }
    if line == after || tokens[after].symbol.starts_factor() {
        let x = variables[0].id();
        return refusal(
            tokens[place].at,
            two_readings(&format!("d/d{x} (...)"), &format!("d*(...)/(d*{x})")),
        );
    }
    Ok(None)
}

pub(super) fn derivatives(tokens: &[Token]) -> Read<Vec<Token>> {
    let (mut out, mut place) = (Vec::<Token>::new(), 0);
    while let Some(token) = tokens.get(place) {
        let Some((variables, mut next)) = derivative(tokens, place)? else {
            out.push(token.clone());
            place += 1;
            continue;
        };
        // `(d/dx) f` is `d/dx f`.
        let is_closed = *symbol(tokens, next) == Symbol::Close(Bracket::Round);
        let opening = out.pop_if(|last| is_closed && last.symbol == Symbol::Open(Bracket::Round));
        next += usize::from(opening.is_some());
        let first = opening.unwrap_or_else(|| token.clone());
        out.push(Token { symbol: Symbol::Derivative(variables), end: tokens[next - 1].end, ..first });
        place = next;
    }
    Ok(out)
}

/// Whether the letters at `place` are a product, in LaTeX.
fn is_product(
    tokens: &[Token],
    place: usize,
    name: &Name,
    evidence: &Evidence,
    readings: &mut Vec<String>,
) -> Read<bool> {
    let letters: Vec<char> = name.stem.chars().collect();
    let is_symbol = |c: &char| c.is_ascii_alphabetic() || words::greek(&c.to_string()).is_some();
    let is_name = name.is_upright || lists(words::ABBREVIATIONS, &name.stem) && letters.len() > 2;
    let has_function = ["ln", "log", "exp"].iter().any(|function| name.stem.contains(function));
    if !name.is_word()
        || words::is_greek(&name.stem)
        || is_name
        || has_function
        || !letters.iter().all(is_symbol)
    {
        return Ok(false);
    }
    let known = letters.iter().filter(|letter| evidence.has_letter(**letter)).count();
    let is_after_space = follows_factor(tokens, place) && tokens[place].space > Space::None;
    let next = &tokens[place + 1];
    let is_before_argument = next.symbol.opens_arguments()
        || (next.space > Space::None && next.space < Space::Wide)
            && matches!(next.symbol, Symbol::Name(_) | Symbol::Number(_));
    let is_english = is_after_space && lists(words::SHORT_WORDS, &name.stem);
    let could_be_word = is_before_argument || (is_after_space && known == 0);
    if is_english || (known < letters.len() && (letters.len() > 3 || could_be_word)) {
        return Ok(false);
    }
    evidence.runs.is_product(tokens[place].at, name, known, next.symbol == Symbol::Caret, readings)
}

/// Parts `xy` into its factors where there is LaTeX, and `n2^n` into n and a power of 2.
pub(super) fn products(
    tokens: &[Token],
    evidence: &Evidence,
    is_latex: bool,
    definitions: &Definitions,
    readings: &mut Vec<String>,
) -> Read<Vec<Token>> {
    let mut out = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        let is_call = |name: &&Name| {
            symbol(tokens, place + 1).opens_arguments() && definitions.contains_key(&*name.id())
        };
        let Some(name) = token.symbol.name().filter(|name| !is_call(name)) else {
            out.push(token.clone());
            continue;
        };
        let (letter, base) = name.stem.split_at(name.stem.chars().next().map_or(0, char::len_utf8));
        let has_exponent = *symbol(tokens, place + 1) == Symbol::Caret && order(tokens, place + 1).is_none();
        let is_power = has_exponent && name.is(&name.stem) && base.parse::<u32>().is_ok_and(|base| base > 1);
        // In `\frac n2`, each is an argument.
        let is_two_arguments = matches!(symbol(tokens, place.wrapping_sub(1)), Symbol::Frac | Symbol::Binom)
            && name.is(&name.stem)
            && base.parse::<u32>().is_ok();
        if is_two_arguments
            || (is_power && evidence.letters.contains(letter) && !evidence.unraised.contains(&name.stem))
        {
            if !is_latex {
                return refusal(
                    token.at,
                    two_readings(&format!("{letter}*{base}^..."), &format!("({})^...", name.stem)),
                );
            }
            let factors = [
                (letter.len(), Symbol::Name(Name::plain(letter))),
                (base.len(), Symbol::Number(base.into())),
            ];
            out.extend(pieces(token, factors));
        } else if is_latex && is_product(tokens, place, name, evidence, readings)? {
            let last = name.stem.chars().count() - 1;
            let factor = |(place, letter): (usize, char)| {
                let written = letter.to_string();
                let stem = words::greek(&written).unwrap_or(&written).to_owned();
                // The marks belong to the last letter.
                let (length, marks) =
                    if place == last { (token.end, name.clone()) } else { (written.len(), Name::default()) };
                (length, Symbol::Name(Name { stem, written, ..marks }))
            };
            out.extend(pieces(token, name.stem.chars().enumerate().map(factor)));
        } else {
            out.push(token.clone());
        }
    }
    Ok(out)
}

/// Refuses a unit, and a word that only stands beside factors, as `lg` does in `lg x`, or that opens a sentence.
pub(super) fn stray_words(tokens: &[Token], evidence: &Evidence) -> Read<()> {
    for (place, token) in tokens.iter().enumerate() {
        let Some(name) = token.symbol.name() else { continue };
        let id = name.id();
        if !name.is_word() {
            let is_unit = name.is_upright && follows_factor(tokens, place) && !evidence.apart.contains(&id);
            // In `\text{if 2x > 1}`, all is upright, and x is typed as one letter.
            if is_unit && (token.space > Space::None || token.end - token.at > id.len()) {
                let message =
                    format!("`{id}` could be a unit or a variable: leave it out, or write `*` before it");
                return refusal(token.at, message);
            }
            continue;
        }
        let is_known = evidence.apart.contains(&id) || symbol(tokens, place + 1).opens_arguments();
        let is_of_letters = name.stem.chars().all(|letter| evidence.has_letter(letter));
        // One that is made of other variables is refused later, with their product as its other reading.
        if !is_known && (name.is_upright || !is_of_letters) {
            let message =
                format!("`{id}` is not a known word or function: if it is a variable, write `*` beside it");
            return refusal(token.at, message);
        }
    }
    Ok(())
}
