//! What a reader could mistake: names that hide or resemble others, and our ids on other statements.

use crate::{Audit, Paper, record};
use oneprice_kernel::{Claim, LIBRARY, Node, Variable, builtins};
use oneprice_notation::{fingerprint, lookalike, print};
use std::collections::BTreeSet;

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
    /// What to say of the files as a whole.
    pub fn cautions(&self) -> Vec<String> {
        let (paper, Comparison { absent, same_title, .. }) = (self.paper, &self.comparison);
        let own = paper.own.iter().flat_map(|own| &own.defined);
        let hiding = own.filter(|definition| {
            paper.library.definitions.contains_key(&definition.name)
                || builtins().iter().any(|own| own.name == definition.name)
        });
        let mut cautions: Vec<_> = hiding
            .map(|definition| {
                format!(
                    "`{0}` is defined here, and hides oneprice's, which is `{LIBRARY}{0}`",
                    definition.name
                )
            })
            .collect();
        if *same_title && *absent > 0 {
            cautions.push(format!(
                "this is not oneprice's audit of that paper: {absent} of its claims are missing or changed"
            ));
        }
        cautions
    }

    /// What to say beside the claim at `index`.
    pub fn warnings(&self, index: usize) -> Vec<String> {
        let (paper, claim) = (self.paper, self.claim(index));
        let definitions = paper.definitions_of(claim);
        fn names(variables: &[Variable]) -> impl Iterator<Item = &str> {
            variables.iter().map(|variable| &*variable.name)
        }
        let mut own: BTreeSet<_> = names(&claim.variables).collect();
        own.extend(definitions.iter().flat_map(|used| names(&used.parameters).chain([&*used.name])));
        for expr in print::parts(claim).chain(definitions.iter().flat_map(|used| print::bodies(used))) {
            print::walk(expr, &mut |part| {
                if let Node::Lambda(bound, _) = part.node() {
                    own.insert(&bound.name);
                }
            });
        }
        let mut warnings = Vec::new();
        if own.iter().any(|name| !name.is_ascii()) {
            let defined = paper
                .layer(index)
                .definitions
                .keys()
                .chain(builtins().iter().map(|own| &own.name))
                .map(|name| &**name);
            let in_sight = lookalike::Names::new(own.iter().copied().chain(defined));
            warnings.extend(own.iter().filter_map(|name| in_sight.warning(name)));
        }
        if let Some(declared) = claim.prose.constant.as_ref().filter(|_| record::constant(claim).is_none()) {
            warnings
                .push(format!("its `constant` {} does not stand in its conclusion", print::text(declared)));
        }
        let hidden = paper.library.ids.get(&claim.id.to_lowercase()).filter(|ours| **ours != index);
        let reach = hidden.map_or(String::new(), |ours| format!(", which is `{}`", paper.claims[*ours].id));
        if self.comparison.differing.contains(&index) {
            warnings.push(format!(
                "this is another statement than oneprice's own `{}`{reach}",
                claim.id.to_lowercase()
            ));
        } else if hidden.is_some() {
            warnings.push(format!("its id hides the library's claim{reach}"));
        }
        warnings
    }
}
