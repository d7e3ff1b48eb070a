//! Refuses marks that papers use in two ways: the star of `p*`, the minus of `x^-`, and `∧` between names.

use super::token::{Bracket, Read, Space, Symbol, Token, Word, refusal, two_readings};
use super::words;
use oneprice_kernel::Relation::{AtLeast, AtMost, Greater, Less};

/// A `*` after a name may be a part of it, as in the optimal price p*.
fn star(text: &str, tokens: &[Token], readings: &mut Vec<String>) -> Read<()> {
    let [name, star, next, rest @ ..] = tokens else { return Ok(()) };
    let written = &text[star.at..star.end];
    if name.symbol.name().is_none() || !words::lists("* ∗ \\ast", written) {
        return Ok(());
    }
    let (name, is_glued) = (&text[name.at..name.end], star.space == Space::None && written != "\\ast");
    let is_doubtful = match (&next.symbol, rest.first()) {
        (Symbol::Plus, _) => true,
        (Symbol::Minus, Some(operand)) => {
            let is_number = matches!(operand.symbol, Symbol::Number(_));
            operand.space > Space::None
                || is_glued && (next.space > Space::None || written != "*" || !is_number)
        }
        (symbol, _) if !symbol.starts_factor() && *symbol != Symbol::Bar => is_glued,
        _ => is_glued && (written != "*" || matches!(next.space, Space::Plain | Space::Deliberate)),
    };
    if is_doubtful {
        return refusal(
            star.at,
            format!("this could be a star or a product: write `{name}^*` or `{name}*(...)`"),
        );
    }
    if is_glued && next.symbol == Symbol::Minus {
        readings.push(format!("{name}*- is read as a product; for a starred name, write {name}^*"));
    }
    Ok(())
}

/// The negative part `x^-` has both signs in the literature, and must not take the next term for an exponent.
fn negative_part(tokens: &[Token]) -> Read<()> {
    let is_alone = match tokens {
        [script, ..] if !matches!(script.symbol, Symbol::Caret | Symbol::Underscore) => false,
        [_, minus, next, ..] if minus.symbol == Symbol::Minus => {
            !(next.symbol.starts_factor() || matches!(next.symbol, Symbol::Bar | Symbol::Infinity))
                || (minus.space == Space::None && next.space > Space::None)
        }
        [_, open, minus, close, ..] => {
            open.symbol == Symbol::Open(Bracket::Group)
                && minus.symbol == Symbol::Minus
                && matches!(close.symbol, Symbol::Close(_))
        }
        _ => false,
    };
    if is_alone {
        let message = two_readings("max(-x, 0)", "min(x, 0)") + ", or `x^(-y)` for a power";
        return refusal(tokens[0].at, message);
    }
    Ok(())
}

/// In `0 ≤ D ∧ q ≤ D`, the sign may join two comparisons, or be a minimum in a chain.
fn lattice(text: &str, tokens: &[Token], readings: &mut Vec<String>) -> Read<()> {
    let [low, below, left, sign, right, above, high, ..] = tokens else { return Ok(()) };
    let written = &text[sign.at..sign.end];
    let is_chain = matches!(
        (&below.symbol, &above.symbol),
        (Symbol::Relation(Less | AtMost), Symbol::Relation(Less | AtMost))
            | (Symbol::Relation(Greater | AtLeast), Symbol::Relation(Greater | AtLeast))
    );
    let (Some(a), Some(b), Some(function)) =
        (left.symbol.name(), right.symbol.name(), words::lattice(written))
    else {
        return Ok(());
    };
    if !is_chain || a == b || low.symbol == right.symbol {
        return Ok(());
    }
    let word = if sign.symbol == Symbol::Word(Word::And) { "and" } else { "or" };
    let (a, b) = (a.id(), b.id());
    if low.symbol.name().is_none()
        || low.symbol == left.symbol
        || [left, right].iter().any(|own| own.symbol == high.symbol)
    {
        return refusal(
            sign.at,
            two_readings(&format!("{function}({a}, {b})"), &format!("... {a} {word} {b} ...")),
        );
    }
    readings.push(format!("{written} is read as \"{word}\"; between terms, write {function}({a}, {b})"));
    Ok(())
}

pub(super) fn check(text: &str, tokens: &[Token], readings: &mut Vec<String>) -> Read<()> {
    (0..tokens.len()).map(|place| &tokens[place..]).try_for_each(|rest| {
        star(text, rest, readings)?;
        negative_part(rest)?;
        lattice(text, rest, readings)
    })
}
