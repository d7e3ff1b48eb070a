//! Warnings: names that hide or resemble others, built-in ids on other statements, and literals with two readings.

use crate::{Audit, Paper, Source, literals, record};
use oneprice_kernel::{Claim, LIBRARY, Node, Variable, builtins};
use oneprice_notation::{fingerprint, lookalike, print};
use std::collections::BTreeSet;
use std::{fmt, sync::Arc};

/// Something that a reader should know, with a stable code for scripts.
#[derive(Clone, Debug)]
pub struct Warning {
    pub code: &'static str,
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: String) -> Self {
        Self { code, message }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)
    }
}

fn messages(warnings: Vec<Warning>) -> Vec<String> {
    warnings.into_iter().map(|warning| warning.message).collect()
}

/// How the claims under audit stand to oneprice's own.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// Claims that have an id of ours, and another statement or verdict.
    pub differing: BTreeSet<usize>,
    /// Claims that are not ours, in their statements or in their titles.
    pub foreign: BTreeSet<usize>,
    /// How many of ours are not here as we state them.
    pub absent: usize,
    /// Whether the files take the title of our paper.
    pub same_title: bool,
}

impl Comparison {
    pub fn new(paper: &Paper, ours: &Paper) -> Self {
        let digest = |claim: &Claim| (claim.verdict, fingerprint::of_statement(claim));
        let mut comparison = Self { absent: ours.library.claims.len(), ..Self::default() };
        for index in paper.top().claims.clone() {
            let claim = &paper.claims[index];
            let namesake = ours.library.ids.get(&claim.id.to_lowercase()).map(|same| &ours.claims[*same]);
            let twin = namesake.filter(|namesake| digest(namesake) == digest(claim));
            comparison.absent -= usize::from(twin.is_some());
            comparison.differing.extend((namesake.is_some() && twin.is_none()).then_some(index));
            comparison
                .foreign
                .extend(twin.is_none_or(|twin| twin.prose.title != claim.prose.title).then_some(index));
        }
        let title = |layer: &crate::Layer| layer.heading.as_ref().map(|heading| heading.title.to_lowercase());
        Self {
            same_title: title(paper.top()).is_some() && title(paper.top()) == title(&ours.library),
            ..comparison
        }
    }
}

impl Audit<'_> {
    /// The warnings about the files as a whole, as text.
    pub fn cautions(&self) -> Vec<String> {
        messages(self.file_warnings())
    }

    /// The warnings about the claim at `index`, as text.
    pub fn warnings(&self, index: usize) -> Vec<String> {
        messages(self.claim_warnings(index))
    }

    /// Literals that could be misread in the definitions, which stand between the claims.
    fn definition_warnings(&self) -> Vec<Warning> {
        let (paper, mut warnings) = (self.paper, Vec::new());
        let is_same = |a: &Source, b: &Source| Arc::ptr_eq(&a.text, &b.text);
        for homes in paper.top().homes.chunk_by(is_same) {
            let source = &homes[0];
            let own = paper.top().claims.clone().filter(|index| is_same(paper.file(*index), source));
            let claims = own.map(|index| paper.claims[index].offset..paper.claims[index].end);
            let mut start = 0;
            for claim in claims.chain(std::iter::once(source.text.len()..source.text.len())) {
                for (at, Warning { code, message }) in literals::warnings(&source.text, start..claim.start) {
                    warnings.push(Warning::new(code, format!("{}: {message}", source.place(at))));
                }
                start = claim.end;
            }
        }
        warnings
    }

    pub fn file_warnings(&self) -> Vec<Warning> {
        let (paper, Comparison { absent, same_title, .. }) = (self.paper, &self.comparison);
        let own = paper.own.iter().flat_map(|own| &own.defined);
        let hiding = own.filter(|definition| {
            paper.library.definitions.contains_key(&definition.name)
                || builtins().iter().any(|own| own.name == definition.name)
        });
        let mut cautions: Vec<_> = hiding
            .map(|definition| {
                let name = &definition.name;
                Warning::new(
                    "hidden_definition",
                    format!("`{name}` is defined here, and hides oneprice's, which is `{LIBRARY}{name}`"),
                )
            })
            .collect();
        if *same_title && *absent > 0 {
            cautions.push(Warning::new("not_our_audit", format!(
                "this is not oneprice's audit of that paper: {absent} of its claims are missing or changed"
            )));
        }
        cautions.extend(self.definition_warnings());
        cautions
    }

    pub fn claim_warnings(&self, index: usize) -> Vec<Warning> {
        let (paper, claim) = (self.paper, self.claim(index));
        let definitions = paper.definitions_of(claim);
        fn names(variables: &[Variable]) -> impl Iterator<Item = &str> {
            variables.iter().map(Variable::spelling)
        }
        let mut own: BTreeSet<_> = names(&claim.variables).collect();
        own.extend(definitions.iter().flat_map(|used| names(&used.parameters).chain([&*used.name])));
        for expr in print::parts(claim).chain(definitions.iter().flat_map(|used| print::bodies(used))) {
            print::walk(expr, &mut |part| {
                if let Node::Lambda(bound, _) = part.node() {
                    own.insert(bound.spelling());
                }
            });
        }
        let stated = &paper.claims[index];
        let in_text = literals::warnings(&paper.file(index).text, stated.offset..stated.end);
        let mut warnings = Vec::from_iter(in_text.into_iter().map(|(_, warning)| warning));
        if own.iter().any(|name| !name.is_ascii()) {
            let defined = paper
                .layer(index)
                .definitions
                .keys()
                .chain(builtins().iter().map(|own| &own.name))
                .map(|name| &**name);
            let in_sight = lookalike::Names::new(own.iter().copied().chain(defined));
            warnings.extend(
                own.iter().filter_map(|name| Some(Warning::new("confusable_name", in_sight.warning(name)?))),
            );
        }
        if let Some(declared) = claim.prose.constant.as_ref().filter(|_| record::constant(claim).is_none()) {
            warnings.push(Warning::new(
                "constant_not_in_conclusion",
                format!("its `constant` {} does not stand in its conclusion", print::text(declared)),
            ));
        }
        let hidden = paper.library.ids.get(&claim.id.to_lowercase()).filter(|ours| **ours != index);
        let reach = hidden.map_or(String::new(), |ours| format!(", which is `{}`", paper.claims[*ours].id));
        if self.comparison.differing.contains(&index) {
            warnings.push(Warning::new(
                "other_statement",
                format!("this is another statement than oneprice's own `{}`{reach}", claim.id.to_lowercase()),
            ));
        } else if hidden.is_some() {
            warnings.push(Warning::new("hidden_claim", format!("its id hides the library's claim{reach}")));
        }
        warnings
    }
}
