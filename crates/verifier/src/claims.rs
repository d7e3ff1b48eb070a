//! A paper's claims. Built-in ones can be left unread until they are asked for, so that the time to start on a
//! user's claim does not grow with the library.

use crate::Source;
use oneprice_kernel::{Claim, Definitions, Document, FORMAT};
use std::ops::{Index, Range};
use std::sync::{Arc, OnceLock};

/// Where a claim stands in its file.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub id: String,
    span: Range<usize>,
    /// The line that opens its section, if there is one.
    section: Range<usize>,
}

/// A file whose items each start a line, as those of `proofs/` do: its text without the claims, and their places.
pub(crate) fn set_apart(text: &str) -> (String, Vec<Place>) {
    let (mut rest, mut places) = (String::new(), Vec::<Place>::new());
    let (mut start, mut section, mut is_claim) = (0, 0..0, false);
    for line in text.split_inclusive('\n') {
        let end = start + line.len();
        match if line.starts_with(' ') { None } else { line.split_once(' ') } {
            Some(("claim" | "refute" | "assume", after)) => {
                let id = after.split_whitespace().next().unwrap_or_default().into();
                places.push(Place { id, span: start..end, section: section.clone() });
                is_claim = true;
            }
            Some(("section", _)) => (section, is_claim) = (start..end, false),
            Some(("define" | "recurrence" | "sealed" | "opaque", _)) => is_claim = false,
            _ => {}
        }
        match places.last_mut().filter(|_| is_claim) {
            Some(place) => place.span.end = end,
            None => rest += line,
        }
        start = end;
    }
    (rest, places)
}

#[derive(Debug)]
struct Unread {
    place: Place,
    source: Source,
    definitions: Arc<Definitions>,
    claim: OnceLock<Claim>,
}

impl Unread {
    fn read(&self) -> Claim {
        let (Place { span, section, .. }, text) = (&self.place, &self.source.text);
        let head = format!("format {FORMAT}\n{}", &text[section.clone()]);
        let document =
            Document::parse(&(head.clone() + &text[span.clone()]), &mut (*self.definitions).clone());
        let mut claim = document.expect("the tests read every built-in claim this way").claims.remove(0);
        let in_file =
            |own: Range<usize>| own.start - head.len() + span.start..own.end - head.len() + span.start;
        Range { start: claim.offset, end: claim.end } = in_file(claim.offset..claim.end);
        (claim.hints, claim.certificate) = (claim.hints.map(in_file), claim.certificate.map(in_file));
        claim
    }
}

#[derive(Clone, Debug)]
enum Entry {
    Read(Arc<Claim>),
    Unread(Arc<Unread>),
}

#[derive(Clone, Debug, Default)]
pub struct Claims(Vec<Entry>);

impl Claims {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// This reads them all.
    pub fn iter(&self) -> impl Iterator<Item = &Claim> {
        (0..self.len()).map(|index| &self[index])
    }

    /// The id of a claim, which is not read for this.
    pub fn id(&self, index: usize) -> &str {
        match &self.0[index] {
            Entry::Read(claim) => &claim.id,
            Entry::Unread(unread) => &unread.place.id,
        }
    }

    pub(crate) fn push(&mut self, claim: Claim) {
        self.0.push(Entry::Read(claim.into()));
    }

    pub(crate) fn push_unread(&mut self, place: Place, source: Source, definitions: Arc<Definitions>) {
        self.0.push(Entry::Unread(Unread { place, source, definitions, claim: OnceLock::new() }.into()));
    }

    pub(crate) fn rename(&mut self, index: usize, id: String) {
        let mut claim = self[index].clone();
        claim.id = id;
        self.0[index] = Entry::Read(claim.into());
    }

    pub(crate) fn first(&self, count: usize) -> Self {
        Self(self.0[..count].to_vec())
    }
}

impl Index<usize> for Claims {
    type Output = Claim;

    fn index(&self, index: usize) -> &Claim {
        match &self.0[index] {
            Entry::Read(claim) => claim,
            Entry::Unread(unread) => unread.claim.get_or_init(|| unread.read()),
        }
    }
}
