//! What a file says in words. It is for readers: no proof depends on it, and nothing checks that it is true.

use crate::{Expr, Scanner, SyntaxError};

/// The paper that a file's claims are from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    pub title: String,
    pub by: String,
    pub note: String,
}

/// How much a claim matters to a reader, the most first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    Theorem,
    /// A lemma that the paper numbers.
    Lemma,
    /// A step that the paper names or displays.
    Step,
    #[default]
    Helper,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Prose {
    /// The title of the last `section` before the claim in its file.
    pub section: String,
    pub title: String,
    pub role: Role,
    /// The claim as a sentence.
    pub says: String,
    /// The claim in the paper's notation.
    pub formula: String,
    /// A closed term, which should stand in the conclusion.
    pub constant: Option<Expr>,
}

impl Role {
    pub fn word(self) -> &'static str {
        ["theorem", "lemma", "step", "helper"][self as usize]
    }

    pub(crate) fn read(scanner: &mut Scanner) -> Result<Self, SyntaxError> {
        let found = [Self::Theorem, Self::Lemma, Self::Step, Self::Helper]
            .into_iter()
            .find(|role| scanner.eat(role.word()));
        found.ok_or_else(|| scanner.expected("`theorem`, `lemma`, `step` or `helper`"))
    }
}

/// The quotation that must stand here.
pub(crate) fn quotation(scanner: &mut Scanner) -> Result<String, SyntaxError> {
    if scanner.rest().starts_with('"') {
        scanner.quoted()
    } else {
        Err(scanner.expected("text in double quotes"))
    }
}

impl Heading {
    /// Reads what follows the word `paper`.
    pub(crate) fn read(scanner: &mut Scanner) -> Result<Self, SyntaxError> {
        let title = quotation(scanner)?;
        let mut after = |word| if scanner.eat(word) { quotation(scanner) } else { Ok(String::new()) };
        Ok(Self { title, by: after("by")?, note: after("note")? })
    }
}
