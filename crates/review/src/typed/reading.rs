//! From all the texts of one request to their trees. They are read together, since a hypothesis can settle what a
//! name in the claim is.

use super::parser::{self, Context, Findings, Role};
use super::regroup::{self, Evidence};
use super::token::{Kind, Name, Read, Space, Symbol, Token, refusal};
use super::tree::Tree;
use super::{Located, Refusal, lexer, marks};
use oneprice_kernel::Definitions;
use std::collections::{BTreeMap, BTreeSet};

const MOST_BYTES: usize = 1_000_000;

pub(super) struct Parsed {
    pub trees: Vec<Tree>,
    pub findings: Vec<Findings>,
    /// The variables that are sequences or functions.
    pub applied: BTreeMap<String, Kind>,
    pub readings: Vec<String>,
}

fn is_latex(text: &str) -> bool {
    text.contains(['\\', '$'])
}

/// `step` on each text, with its place in the list.
fn each<T>(count: usize, mut step: impl FnMut(usize) -> Read<T>) -> Located<Vec<T>> {
    (0..count).map(|text| step(text).map_err(|error| Refusal { text, error })).collect()
}

fn tokens(texts: &[&str], definitions: &Definitions, readings: &mut Vec<String>) -> Located<Vec<Vec<Token>>> {
    let (count, has_latex) = (texts.len(), texts.iter().copied().any(is_latex));
    let tokens = each(count, |text| match texts[text] {
        text if text.len() > MOST_BYTES => {
            refusal(0, format!("over the limit of {MOST_BYTES} on the bytes of typed input"))
        }
        text => regroup::derivatives(&lexer::tokens(text, 0..text.len(), has_latex)?),
    })?;
    let evidence = Evidence::new(&tokens, has_latex);
    let mut tokens = each(count, |text| {
        let is_latex = is_latex(texts[text]);
        marks::check(texts[text], &tokens[text], readings)?;
        regroup::factorial_or_unequal(texts[text], &tokens[text], &evidence, is_latex, readings)?;
        regroup::scientific(&tokens[text], &evidence, is_latex, readings)
    })?;
    // The letters of `ab` and `cd` show in turn that `abcd` is a product.
    for _ in 0..2 {
        let evidence = Evidence::new(&tokens, has_latex);
        tokens = each(count, |text| {
            regroup::products(&tokens[text], &evidence, has_latex, definitions, readings)
        })?;
    }
    share_lowered(&mut tokens);
    Ok(tokens)
}

/// Makes `x_1` the same name as an `x₁` beside it.
fn share_lowered(texts: &mut [Vec<Token>]) {
    let all = texts.iter_mut().flatten().flat_map(|token| match &mut token.symbol {
        Symbol::Name(name) => std::slice::from_mut(name),
        Symbol::Derivative(variables) => variables.as_mut_slice(),
        _ => &mut [],
    });
    let all: Vec<&mut Name> = all.collect();
    let lowered: BTreeMap<_, _> = all
        .iter()
        .filter_map(|name| Some((name.label.clone()?, name.stem.clone())).zip(name.lowered.clone()))
        .collect();
    for name in all {
        name.lowered = name.label.clone().and_then(|label| lowered.get(&(label, name.stem.clone())).cloned());
    }
}

fn names(tokens: &[Token]) -> impl Iterator<Item = &Name> {
    tokens.iter().filter_map(|token| token.symbol.name())
}

/// The names that stand somewhere with no bracket after them.
fn standing(texts: &[Vec<Token>], has_latex: bool) -> BTreeSet<String> {
    let mut standing = BTreeSet::from(["e".to_owned(), "pi".to_owned()]);
    for tokens in texts {
        for (place, pair) in tokens.windows(2).enumerate() {
            // In LaTeX an exponent with no braces is one letter.
            let is_exponent = has_latex && place > 0 && tokens[place - 1].symbol == Symbol::Caret;
            let is_called = pair[1].symbol.opens_arguments() && pair[1].space < Space::Wide && !is_exponent;
            standing.extend(pair[0].symbol.name().filter(|_| !is_called).map(Name::id));
        }
    }
    standing
}

/// Whether a subscript has one of `indices` in it, as `k`, `k+1`, `2k` and `ik` have k.
fn has_index(label: &str, indices: &BTreeSet<&String>) -> bool {
    let is_in = |run: &str, index: &str| run == index || (run.len() == 2 && run.contains(index));
    label.split(|c: char| !c.is_alphabetic()).any(|run| indices.iter().any(|index| is_in(run, index)))
        || indices.iter().any(|index| index.len() > 1 && label.contains(index.as_str()))
}

/// The first text is read in `role`, and the others as hypotheses.
pub(super) fn parse(texts: &[&str], role: Role, definitions: &Definitions) -> Located<Parsed> {
    let (mut readings, has_latex) = (Vec::new(), texts.iter().copied().any(is_latex));
    let tokens = tokens(texts, definitions, &mut readings)?;
    let evidence = Evidence::new(&tokens, has_latex);
    each(texts.len(), |text| regroup::stray_words(&tokens[text], &evidence))?;
    let mut context = Context {
        definitions,
        is_latex: has_latex,
        standing: standing(&tokens, has_latex),
        constrained: tokens[1..].iter().flat_map(|own| names(own)).map(Name::id).collect(),
        applied: Default::default(),
    };
    // What is a sequence or a function shows only in the trees, and changes them, so parse until that is settled.
    loop {
        let mut findings: Vec<_> = texts.iter().map(|_| Findings::default()).collect();
        let parse = |(text, found): (usize, &mut Findings)| {
            parser::parse(
                texts[text],
                &tokens[text],
                if text == 0 { role } else { Role::Hypothesis },
                &context,
                found,
            )
        };
        let trees: Vec<_> = findings.iter_mut().enumerate().map(parse).collect();
        let (known, indices) =
            (context.applied.len(), findings.iter().flat_map(|found| &found.indices).collect());
        let is_entry = |name: &&Name| name.label.as_ref().is_some_and(|label| has_index(label, &indices));
        let indexed = tokens.iter().flat_map(|own| names(own)).filter(is_entry);
        let declared = findings.iter().flat_map(|found| found.applied.clone());
        for (id, kind) in declared.chain(indexed.map(|name| (name.without_subscript().id(), Kind::Sequence)))
        {
            context.applied.entry(id).or_insert(kind);
        }
        if context.applied.len() == known {
            let trees = each(texts.len(), |text| trees[text].clone())?;
            readings.extend(findings.iter_mut().flat_map(|found| std::mem::take(&mut found.readings)));
            return Ok(Parsed { trees, findings, applied: context.applied, readings });
        }
    }
}
