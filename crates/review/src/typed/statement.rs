//! The trees of a request, sorted into what is claimed and what is assumed.

use super::token::{Kind, Name};
use super::tree::{Head, Tree};

/// A tree, and the text that it comes from.
pub(super) struct Part {
    pub text: usize,
    pub tree: Tree,
}

pub(super) struct Statement {
    /// The conclusions, or the one term.
    pub shown: Vec<Part>,
    pub given: Vec<Part>,
    /// The variables of the quantifiers around the claim, which are its own.
    pub outermost: Vec<Name>,
}

fn parts(text: usize, tree: Tree) -> impl Iterator<Item = Part> {
    tree.conditions().into_iter().map(move |tree| Part { text, tree })
}

impl Statement {
    /// The variables of a claim range over all values anyway, so `for all` and `if` around it give hypotheses.
    pub fn new(mut trees: Vec<Tree>) -> Self {
        let (mut claim, mut given) = (trees.remove(0), Vec::new());
        let mut outermost = Vec::new();
        while let Head::Quantified(own) = &claim.head
            && own.is_universal
            && !own.is_formal
        {
            outermost.extend(own.names.iter().cloned());
            given.extend(parts(0, claim.parts.remove(0)));
            claim = claim.parts.remove(0);
        }
        if claim.head == Head::Implies {
            let is_declaration = |own: &Tree| matches!(own.head, Head::Declare(..));
            let (kinds, rest): (Vec<_>, _) =
                claim.parts.remove(0).conditions().into_iter().partition(is_declaration);
            given.extend(kinds.into_iter().map(|tree| Part { text: 0, tree }));
            if rest.is_empty() {
                claim = claim.parts.remove(0);
            } else {
                claim.parts.insert(0, Tree::joined(claim.at, Head::And, rest));
            }
        }
        given.extend(trees.into_iter().enumerate().flat_map(|(place, tree)| parts(place + 1, tree)));
        // That a variable is real needs no proof.
        let shown =
            parts(0, claim).filter(|part| !matches!(part.tree.head, Head::Declare(_, Some(Kind::Real))));
        Self { shown: shown.collect(), given, outermost }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.shown.iter().chain(&self.given)
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Part> {
        self.shown.iter_mut().chain(&mut self.given)
    }

    /// The hypotheses, and the premises of the conclusions.
    pub fn premises(&self) -> impl Iterator<Item = &Tree> {
        let implications = self.shown.iter().filter(|part| part.tree.head == Head::Implies);
        self.given.iter().map(|part| &part.tree).chain(implications.map(|part| &part.tree.parts[0]))
    }

    /// Whether a hypothesis mentions `id` and no other name.
    pub fn is_constrained(&self, id: &str) -> bool {
        fn is_about(tree: &Tree, id: &str) -> bool {
            tree.free().iter().eq([id])
                || (tree.head == Head::And && tree.parts.iter().any(|own| is_about(own, id)))
        }
        self.given.iter().any(|part| is_about(&part.tree, id))
    }
}
