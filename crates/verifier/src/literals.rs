//! Text in a claim file that has one meaning by the grammar, and another to many readers: `2e-1`, `3!=7`.

use crate::Warning;
use oneprice_kernel::Scanner;
use std::ops::Range;

/// A word, a number or one other character.
#[derive(Clone, Copy, Default)]
struct Token<'a> {
    text: &'a str,
    at: usize,
    /// Whether it follows the one before with no space.
    is_glued: bool,
}

impl Token<'_> {
    fn is_whole(&self) -> bool {
        !self.text.is_empty() && self.text.bytes().all(|c| c.is_ascii_digit())
    }

    fn is_word(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if end > 0 && text[end..].starts_with('.') && digits(end + 1) > end + 1 {
        end = digits(end + 1);
    }
    let sign = ["e-", "e+", "e−"].iter().find(|sign| end > 0 && text[end..].starts_with(**sign));
    sign.map(|sign| end + sign.len()).filter(|power| digits(*power) > *power).map_or(end, digits)
}

/// The tokens in `part` of `text`, without comments and quotations, and up to any proof.
fn tokens(text: &str, part: Range<usize>) -> Vec<Token<'_>> {
    let (text, mut end, mut tokens) = (&text[..part.end], part.start, Vec::new());
    loop {
        let scanner = Scanner::new(text, end);
        let (at, rest) = (scanner.offset(), scanner.rest());
        // A claim's id may be either word.
        let is_proof = tokens.len() > 1 && ["proof", "certificate"].contains(&scanner.word());
        let Some(first) = rest.chars().next().filter(|_| !is_proof) else { return tokens };
        let length = match first {
            '"' => rest[1..].find('"').map_or(rest.len(), |inside| inside + 2),
            _ => number_length(rest).max(scanner.word().len()).max(first.len_utf8()),
        };
        tokens.push(Token { text: &rest[..length], at, is_glued: at == end });
        end = at + length;
    }
}

/// The warning for the token at `place` of one claim or definition.
fn warning(tokens: &[Token], place: usize, [has_e, has_factorial]: [bool; 2]) -> Option<Warning> {
    let near = |step: isize| {
        place.checked_add_signed(step).and_then(|place| tokens.get(place)).copied().unwrap_or_default()
    };
    let (before, own, next, after) = (near(-1), near(0), near(1), near(2));
    let (left, right) = (before.text, next.text);
    let (code, typed, read, other) = match own.text {
        "!" if own.is_glued && right == "=" && next.is_glued && !["0", "-"].contains(&after.text) => {
            let is_integer = tokens.windows(2).any(|pair| pair[0].text == "int" && pair[1].text == left);
            let could_be = near(-2).text != "^" && (before.is_whole() || is_integer || has_factorial);
            could_be.then_some(())?;
            let (left, right) = (
                if left == ")" { "(...)" } else { left },
                if after.text == "(" { "(...)" } else { after.text },
            );
            (
                "factorial_or_unequal",
                format!("{left}!={right}"),
                format!("{left} != {right}"),
                format!("{left}! = {right}"),
            )
        }
        "," if before.is_whole()
            && own.is_glued
            && next.is_glued
            && right.len() > 1
            && right.starts_with('0')
            && next.is_whole() =>
        {
            (
                "comma_in_number",
                format!("{left},{right}"),
                format!("{left}, {right}"),
                format!("{left}{right}"),
            )
        }
        // `1/x^1` is how x^-1 is printed.
        "^" if right == "1"
            && after.text == "/"
            && near(3).is_whole()
            && near(-2).text != "/"
            && left != ")" =>
        {
            let below = near(3).text;
            (
                "short_exponent",
                format!("{left}^1/{below}"),
                format!("({left}^1)/{below}"),
                format!("{left}^(1/{below})"),
            )
        }
        "^" if (left == "e" || before.is_whole()) && next.is_whole() && after.is_glued && after.is_word() => {
            let factor = after.text;
            (
                "short_exponent",
                format!("{left}^{right}{factor}"),
                format!("({left}^{right})*{factor}"),
                format!("{left}^({right}*{factor})"),
            )
        }
        "√" if next.is_whole() && after.is_glued && after.is_word() => {
            let factor = after.text;
            (
                "short_root",
                format!("√{right}{factor}"),
                format!("sqrt({right})*{factor}"),
                format!("sqrt({right}*{factor})"),
            )
        }
        number if has_e && number.starts_with(|c: char| c.is_ascii_digit()) => {
            // Nobody multiplies e by 1.
            let (factor, power) = number.split_once('e').filter(|(factor, _)| *factor != "1")?;
            let (sign, size) = power.split_at(power.find(|c: char| c.is_ascii_digit())?);
            (
                "scientific_beside_e",
                number.into(),
                format!("{factor}*10^({power})"),
                format!("{factor}*e {sign} {size}"),
            )
        }
        _ => return None,
    };
    Some(Warning::new(code, format!("`{typed}` is read as `{read}`; if you mean `{other}`, write that")))
}

/// The warnings for `part` of `text`, which is one claim or some definitions, each with its offset.
pub(crate) fn warnings(text: &str, part: Range<usize>) -> Vec<(usize, Warning)> {
    let (tokens, mut found) = (tokens(text, part), Vec::<(usize, Warning)>::new());
    for item in tokens.chunk_by(|_, next| !["define", "recurrence", "sealed"].contains(&next.text)) {
        let has = |word: &str| item.iter().any(|token| token.text == word);
        let has_bang =
            item.windows(2).any(|pair| pair[0].text == "!" && !(pair[1].text == "=" && pair[1].is_glued));
        let evidence = [has("e") || has("exp") || has("ln"), has_bang || has("factorial") || has("product")];
        let own = (0..item.len()).filter_map(|place| Some((item[place].at, warning(item, place, evidence)?)));
        // A few say enough.
        found.extend(own.take(5));
    }
    found.dedup_by(|later, earlier| later.1.message == earlier.1.message);
    found
}
