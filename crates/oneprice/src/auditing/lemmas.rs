//! Find the lemmas that a proof can cite, by words or by the names in their statements.

use crate::{Command, Error, Proofs, Run};
use oneprice_kernel::{Claim, Verdict};
use oneprice_verifier::{record::statement, terminal::wrapped};
use serde::Serialize;
use std::{cmp::Reverse, collections::BTreeSet, fmt};

/// How many lemmas the text shows, unless all are asked for.
const SHOWN: usize = 15;

/// The source of a claim that only keeps a former id valid.
const FORMER_NAME: &str = "Former name";

/// Words that tell no lemma from another.
const FILLERS: &str =
    "an and are bound for function identity in inequality is lemma of on the theorem to with";

/// Other words for the names in a statement, as `words` leaves them.
const SYNONYMS: [(&str, &str); 11] = [
    ("log", "ln"),
    ("logarithm", "ln"),
    ("exponential", "exp"),
    ("binomial", "binom"),
    ("choose", "binom"),
    ("absolute", "abs"),
    ("root", "sqrt"),
    ("prod", "product"),
    ("serie", "sum"),
    ("lim", "limit"),
    ("sup", "supremum"),
];

/// Search the lemmas. Nothing is checked: `verify` and `explain` do that.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Words of a lemma's id or sentence, or names in its statement. With none, every lemma matches.
    pub words: Vec<String>,
    /// Whether the text shows every match, and not the best few. The JSON always has them all.
    pub all: bool,
    /// The proofs to search.
    pub proofs: Proofs,
}

/// A claim that a hint can cite.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lemma {
    /// For the hint `use`.
    pub id: String,
    /// What it states, in words.
    pub title: String,
    /// Its variables, hypotheses and conclusions.
    pub statement: String,
    /// Its file and line.
    pub place: String,
}

/// The lemmas that match.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The best match first.
    pub lemmas: Vec<Lemma>,
    /// Whether they have all of the words. If no lemma does, these are the ones with the most.
    pub has_all_words: bool,
    #[serde(skip)]
    shown: usize,
}

/// The words of `text` in lower case and in the singular. A letter alone is a variable, and is left out, but for
/// the one that names a formula of Erlang's: "Erlang C" has the word `erlang_c`.
fn words(text: &str) -> BTreeSet<String> {
    let text = text.to_lowercase().replace("!=", " ").replace('!', " factorial ").replace('√', " sqrt ");
    let all = Vec::from_iter(text.split(|symbol: char| !symbol.is_alphanumeric() && symbol != '_'));
    let formulas = all.windows(2).filter(|pair| matches!(pair, ["erlang", "a" | "b" | "c"]));
    let words = all
        .iter()
        .filter(|word| word.chars().count() > 1 || word.starts_with(|first: char| first.is_numeric()));
    words
        .map(|word| word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word).to_owned())
        .chain(formulas.map(|pair| pair.join("_")))
        .collect()
}

/// Whether one of `found` is `wanted`, or starts with it: `convex` finds `convexity`.
fn has(found: &BTreeSet<String>, wanted: &str) -> bool {
    let starts = |word: &str| word == wanted || (wanted.len() > 3 && word.starts_with(wanted));
    found.iter().any(|word| starts(word) || word.split('_').any(starts))
        || SYNONYMS.iter().any(|(word, name)| *word == wanted && found.contains(*name))
}

/// For each word that the claim has, how prominent it is there.
fn weights(claim: &Claim, wanted: &BTreeSet<String>) -> Vec<usize> {
    let prose = &claim.prose;
    let places = [
        (4, words(&claim.id)),
        (2, words(&prose.title)),
        (2, words(&statement(claim))),
        (1, words(&format!("{} {} {}", prose.says, prose.section, claim.source))),
    ];
    let weight =
        |word: &String| places.iter().filter(|(_, found)| has(found, word)).map(|place| place.0).sum();
    wanted.iter().map(weight).filter(|weight| *weight > 0).collect()
}

impl Request {
    /// The words to look for. Fillers and numbers count only where there is nothing else.
    fn wanted(&self) -> BTreeSet<String> {
        let all = words(&self.words.join(" "));
        let is_formula = self.words.iter().any(|word| word.contains(['(', '=', '<', '>', '^']));
        let is_telling = |word: &&String| {
            let is_number = is_formula && word.starts_with(|first: char| first.is_numeric());
            !is_number && !FILLERS.split(' ').any(|filler| filler == *word)
        };
        let telling: BTreeSet<_> = all.iter().filter(is_telling).cloned().collect();
        if telling.is_empty() { all } else { telling }
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        let (wanted, asked) = (self.wanted(), self.words.join("-").replace(' ', "-").to_lowercase());
        if wanted.is_empty() && !asked.trim_matches('-').is_empty() {
            return Err(Error::Argument("give a word, or the name of a function such as `exp`".into()));
        }
        run.on_threads(|| {
            let (paper, mut found) = (self.proofs.load()?, Vec::new());
            for (index, claim) in paper.claims.iter().enumerate() {
                let is_asked = claim.id == asked;
                if claim.verdict != Verdict::Proved || (claim.source == FORMER_NAME && !is_asked) {
                    continue;
                }
                let weights = weights(claim, &wanted);
                let is_general = paper.file(index).name.contains("library");
                let rank = Reverse((is_asked, is_general, weights.iter().sum::<usize>()));
                found.push((weights.len(), rank, index));
            }
            let most = found.iter().map(|(count, ..)| *count).max().unwrap_or(0);
            found.retain(|(count, ..)| *count == most && (most > 0 || wanted.is_empty()));
            found.sort_unstable();
            let lemma = |(.., index): (_, _, usize)| {
                let claim = &paper.claims[index];
                let (id, title) = (claim.id.clone(), claim.prose.title.clone());
                Lemma { id, title, statement: statement(claim), place: paper.place(index) }
            };
            Ok(Answer {
                lemmas: found.into_iter().map(lemma).collect(),
                has_all_words: most == wanted.len(),
                shown: if self.all { usize::MAX } else { SHOWN },
            })
        })
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.lemmas.is_empty() {
            return writeln!(out, "No lemma has any of these words.");
        }
        if !self.has_all_words {
            writeln!(out, "No lemma has all of these words. These have the most of them.\n")?;
        }
        for Lemma { id, title, statement, .. } in self.lemmas.iter().take(self.shown) {
            let heading =
                if title.is_empty() { format!("{id}\n") } else { wrapped(&format!("{id}:"), title) };
            writeln!(out, "{heading}{}", wrapped(" ", statement))?;
        }
        if let Some(more @ 1..) = self.lemmas.len().checked_sub(self.shown) {
            write!(out, "--all lists {more} more. ")?;
        }
        writeln!(out, "The hint `use ID with x = ...;` cites one, and `oneprice explain ID` checks it.")
    }
}

impl crate::Answer for Answer {}
