//! The definitions and claims of a folder of proofs, and of any user's file read after it.

use crate::{InputError, Source, Sources};
use oneprice_kernel::{
    Claim, Definition, Definitions, Document, Expr, Meaning, Node, Op, Scanner, SyntaxError,
};
use oneprice_notation::print;
use std::{collections::BTreeMap, sync::Arc};

/// The longest id of a claim, which must also serve as a file's name.
const LONGEST_ID: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Paper {
    pub files: Vec<Source>,
    pub certificates: BTreeMap<String, Source>,
    pub definitions: Definitions,
    /// Each after those that it uses.
    pub ordered_definitions: Vec<Arc<Definition>>,
    pub claims: Vec<Claim>,
    /// The file of each claim.
    origins: Vec<usize>,
    by_id: BTreeMap<String, usize>,
}

/// `; did you mean ...?`, if one of `known` is near to `unknown`.
pub fn suggestion<'a>(unknown: &str, known: impl Iterator<Item = &'a str>) -> String {
    let unknown: String = unknown.chars().take(LONGEST_ID).collect::<String>().to_lowercase();
    let scored = known.map(|name| (strsim::normalized_damerau_levenshtein(&unknown, name), name));
    let nearest = scored.filter(|scored| scored.0 >= 0.5).min_by(|a, b| b.0.total_cmp(&a.0));
    nearest.map_or(String::new(), |(_, name)| format!("; did you mean `{name}`?"))
}

impl Paper {
    pub fn new(sources: Sources) -> Result<Self, InputError> {
        let mut paper = Self { certificates: sources.certificates, ..Self::default() };
        sources.claims.into_iter().try_for_each(|source| paper.add(source))?;
        if paper.claims.is_empty() {
            return Err(InputError("there are no claims to check".into()));
        }
        Ok(paper)
    }

    /// Reads one more file. It may use all that is here, and replace none of it.
    pub fn add(&mut self, source: Source) -> Result<(), InputError> {
        let document = Document::parse(&source.text, &mut self.definitions)
            .map_err(|error| self.explain(&source, error))?;
        self.ordered_definitions.extend(document.definitions);
        self.files.push(source);
        document.claims.into_iter().try_for_each(|claim| self.add_claim(claim))
    }

    fn add_claim(&mut self, claim: Claim) -> Result<(), InputError> {
        let same = self.claims.iter().position(|known| known.id.eq_ignore_ascii_case(&claim.id));
        let message = match same {
            Some(index) => format!("`{}` is already a claim, at {}", claim.id, self.place(index)),
            None if claim.id.len() > LONGEST_ID => {
                format!("over the limit of {LONGEST_ID} on the length of an id")
            }
            None => {
                self.by_id.insert(claim.id.clone(), self.claims.len());
                self.origins.push(self.files.len() - 1);
                self.claims.push(claim);
                return Ok(());
            }
        };
        Err(self.files[self.files.len() - 1].point_at(&SyntaxError { offset: claim.offset, message }))
    }

    /// A syntax error at its place, with the near name where one is unknown.
    pub fn explain(&self, source: &Source, mut error: SyntaxError) -> InputError {
        if error.message.starts_with("unknown name") {
            let known =
                self.definitions.keys().map(|name| &**name).chain(["sqrt", "sum", "product", "derivative"]);
            error.message += &suggestion(Scanner::new(&source.text, error.offset).word(), known);
        }
        source.point_at(&error)
    }

    pub fn index(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    pub fn find(&self, id: &str) -> Result<usize, InputError> {
        let known = self.claims.iter().map(|claim| claim.id.as_str());
        self.index(id).ok_or_else(|| InputError(format!("there is no claim `{id}`{}", suggestion(id, known))))
    }

    /// The claims with these ids, in the paper's order; or all, if there are no ids.
    pub fn select(&self, ids: &[String]) -> Result<Vec<usize>, InputError> {
        let wanted = ids.iter().map(|id| self.find(id)).collect::<Result<Vec<_>, _>>()?;
        Ok((0..self.claims.len()).filter(|index| ids.is_empty() || wanted.contains(index)).collect())
    }

    pub fn file(&self, claim: usize) -> &Source {
        &self.files[self.origins[claim]]
    }

    pub fn place(&self, claim: usize) -> String {
        self.file(claim).place(self.claims[claim].offset)
    }

    /// The definitions that `claim` mentions, with those that they mention, each after those that it uses.
    pub fn definitions_of(&self, claim: &Claim) -> Vec<&Arc<Definition>> {
        fn collect<'a>(expr: &'a Expr, found: &mut Vec<&'a str>) {
            if let Node::Op(Op::Call(definition) | Op::Named(definition), _) = expr.node()
                && !found.contains(&&*definition.name)
            {
                found.push(&definition.name);
                match &definition.meaning {
                    Meaning::Abbreviation(body) => collect(body, found),
                    Meaning::Recurrence { first, next, .. } => {
                        [first, next].iter().for_each(|part| collect(part, found))
                    }
                    Meaning::Opaque => {}
                }
            }
            print::children(expr).iter().for_each(|child| collect(child, found));
        }
        let (mut found, values) = (Vec::new(), claim.point.iter().map(|given| &given.1));
        claim
            .hypotheses
            .iter()
            .chain([&claim.conclusion])
            .chain(values)
            .for_each(|expr| collect(expr, &mut found));
        self.ordered_definitions.iter().filter(|definition| found.contains(&&*definition.name)).collect()
    }
}
