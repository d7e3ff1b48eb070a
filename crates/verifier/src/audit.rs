//! Has the kernel check claims, each after those that it uses.

use crate::saved::Saved;
use crate::schedule::{self, Done};
use crate::terminal::abridged;
use crate::{
    Budget, Comparison, Failure, InputError, Limits, Outcome, Paper, Status, Stop, assumptions, uses,
};
use oneprice_kernel::{Claim, Fault, Obligation, Proof, Rejection, Theorem, Verdict};
use oneprice_notation::{certificate, fingerprint, print};
use petgraph::{algo, graphmap::DiGraphMap};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// However short the limit, the kernel gets this long, so that a saved file can replay with no search.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// What a run allows.
#[derive(Clone, Default)]
pub struct Rules {
    /// Whether the files under audit may assume what is not on the allow-list.
    pub any_assumption: bool,
    /// For each claim under audit.
    pub limits: Limits,
}

/// A claim with the verdict and the point that its proofs are for.
pub struct Submission {
    pub(crate) claim: Claim,
    pub(crate) proofs: Vec<Proof>,
    pub(crate) saved: Option<Saved>,
}

pub struct Audit<'a> {
    pub paper: &'a Paper,
    pub rules: Rules,
    /// By the claim's index: those asked for, and all that they rest on.
    pub outcomes: BTreeMap<usize, Outcome>,
    /// Those asked for, and any beneath them that did not pass.
    pub shown: Vec<usize>,
    /// Certificates whose claims are gone, when all the claims were asked for.
    pub orphans: Vec<&'a str>,
    pub comparison: Comparison,
}

impl Submission {
    pub fn new(claim: Claim, proofs: Vec<Proof>) -> Self {
        Self { claim, proofs, saved: None }
    }

    fn failure(&self, rejection: &Rejection) -> Failure {
        let place = match &self.saved {
            // The steps count their lines from the certificate's first.
            Some(saved) if rejection.line > 0 => {
                format!("{}:{}", saved.source.name, saved.source.line(saved.start) + rejection.line - 1)
            }
            Some(saved) => saved.source.name.clone(),
            None => "the certificate that was found".into(),
        };
        let part = match rejection.obligation {
            Obligation::Defined => "the proof that its denominators, roots and indices are defined",
            Obligation::Example => "the proof that its hypotheses can hold",
            Obligation::Statement => "its proof",
            Obligation::Counterexample => "the proof of its witness",
        };
        let mut detail = String::new();
        certificate::walk(&self.proofs, &mut |step| {
            if step.line == rejection.line && step.line > 0 && detail.lines().count() < 5 {
                detail += &format!("\nstep: {}", abridged(&certificate::step_text(step)));
            }
        });
        let left = match &rejection.fault {
            Fault::LeftOver(rest) => Some(("left over", rest)),
            Fault::NegativeMultiplier(term) => Some(("may be negative", term)),
            Fault::NotTheGoal(goal) | Fault::Unfinished(Some(goal)) => Some(("left to prove", goal)),
            _ => None,
        };
        detail.extend(left.map(|(what, expr)| format!("\n{what}: {}", abridged(&print::text(expr)))));
        let reason = Failure::Rejected { place, part, cause: rejection.to_string(), detail };
        match &self.saved {
            Some(saved) if saved.fingerprint != fingerprint::of_claim(&self.claim) => {
                Failure::Stale { place: saved.source.place(saved.start), reason: reason.into() }
            }
            _ => reason,
        }
    }
}

impl<'a> Audit<'a> {
    pub fn new(paper: &'a Paper, rules: Rules) -> Self {
        let (outcomes, shown, orphans, comparison) = Default::default();
        Self { paper, rules, outcomes, shown, orphans, comparison }
    }

    /// Replays the claims with these ids, or all of them if there are none.
    pub fn run(paper: &'a Paper, ids: &[String], rules: Rules) -> Result<Self, InputError> {
        let mut audit = Self::new(paper, rules);
        audit.settle(ids, BTreeMap::new()).map(|()| audit)
    }

    /// Checks and shows the claims with these ids, or all, by what was `found` for them or else was saved.
    pub fn settle(&mut self, ids: &[String], found: BTreeMap<usize, Submission>) -> Result<(), InputError> {
        let (paper, wanted) = (self.paper, self.paper.select(ids)?);
        self.check_all(wanted.clone(), found);
        let shown = self
            .outcomes
            .iter()
            .filter(|(index, outcome)| wanted.binary_search(index).is_ok() || outcome.theorem().is_none());
        self.shown = shown.map(|(index, _)| *index).collect();
        let is_gone = |id: &&str| {
            ids.is_empty() && paper.index(id).is_none_or(|index| !paper.top().claims.contains(&index))
        };
        self.orphans = paper.top().certificates.keys().map(String::as_str).filter(is_gone).collect();
        Ok(())
    }

    /// The claims that `proofs` use, read as in the file of the claim at `index`.
    fn needs(&self, index: usize, proofs: &[Proof]) -> Vec<usize> {
        uses(proofs).into_iter().filter_map(|id| self.paper.layer(index).ids.get(id).copied()).collect()
    }

    /// Adds the outcomes of `wanted` and of all that they need.
    fn check_all(&mut self, mut wanted: Vec<usize>, mut found: BTreeMap<usize, Submission>) {
        let (paper, mut waiting, mut graph) = (self.paper, BTreeMap::new(), DiGraphMap::<usize, ()>::new());
        let mut seen = BTreeSet::from_iter(self.outcomes.keys().copied());
        // The certificates are all held at once, so they share one limit on memory.
        let Limits { memory, cancel, .. } = &self.rules.limits;
        let reading = Budget::new(&Limits { memory: Limits::MEMORY.max(*memory), ..Limits::untimed(cancel) });
        while !wanted.is_empty() {
            let new = wanted.drain(..).filter(|index| seen.insert(*index));
            let new: Vec<_> = new.map(|index| (index, found.remove(&index))).collect();
            let load = |(index, own): (usize, Option<Submission>)| {
                (index, reading.run(|| own.map_or_else(|| paper.load(index), Ok)))
            };
            for (index, loaded) in new.into_par_iter().with_max_len(1).map(load).collect::<Vec<_>>() {
                wanted.extend(self.correction(index));
                match loaded {
                    Ok(Ok(submission)) => {
                        graph.add_node(index);
                        for need in self.needs(index, &submission.proofs) {
                            graph.add_edge(index, need, ());
                            wanted.push(need);
                        }
                        waiting.insert(index, submission);
                    }
                    Ok(Err(failure)) => drop(self.outcomes.insert(index, Outcome::Failed(failure))),
                    Err(stop) => drop(self.outcomes.insert(index, Outcome::unchecked(stop))),
                }
            }
        }
        self.fail_cycles(&graph);
        waiting.retain(|index, _| !self.outcomes.contains_key(index));
        let checked = schedule::run(&graph, waiting, |index, own, done| self.check(index, own, done));
        self.outcomes.extend(checked);
        self.require_corrections();
    }

    fn fail_cycles(&mut self, graph: &DiGraphMap<usize, ()>) {
        for mut group in algo::kosaraju_scc(graph) {
            if group.len() > 1 || graph.contains_edge(group[0], group[0]) {
                group.sort_unstable();
                let (mut path, mut next) = (Vec::new(), Some(group[0]));
                while let Some(index) = next.filter(|index| !path.contains(index)) {
                    path.push(index);
                    next = graph.neighbors(index).find(|need| group.binary_search(need).is_ok());
                }
                let cycle = path.iter().skip_while(|index| Some(**index) != next).chain(&next);
                let cycle = Failure::Cycle(
                    cycle.take(50).map(|index| self.paper.claims[*index].id.clone()).collect(),
                );
                self.outcomes.extend(group.into_iter().map(|index| (index, Outcome::Failed(cycle.clone()))));
            }
        }
    }

    /// The claim that corrects the one at `index`.
    pub fn correction(&self, index: usize) -> Option<usize> {
        self.paper.layer(index).ids.get(self.paper.claims[index].correction.as_ref()?).copied()
    }

    fn require_corrections(&mut self) {
        let uncorrected = self.outcomes.iter().filter_map(|(index, outcome)| {
            let id = outcome.theorem()?.claim().correction.as_ref()?;
            let correction = self.correction(*index).and_then(|other| self.outcomes.get(&other));
            let is_proved = correction.is_some_and(|outcome| outcome.status() == Status::Proved);
            (!is_proved).then(|| (*index, Outcome::Failed(Failure::Uncorrected(id.clone()))))
        });
        self.outcomes.extend(uncorrected.collect::<Vec<_>>());
    }

    /// Has the kernel check a claim that was made up beside the one at `index`, such as a side condition.
    pub fn check_beside(&mut self, index: usize, submission: Submission) -> Outcome {
        let mut needs = self.needs(index, &submission.proofs);
        needs.retain(|need| self.paper.library.claims.contains(need));
        self.check_all(needs, BTreeMap::new());
        self.by_kernel(index, submission, &|_| None)
    }

    fn check(&self, index: usize, submission: Submission, done: Done<Outcome>) -> Outcome {
        let (stated, claim) = (&self.paper.claims[index], &submission.claim);
        let is_same = (&stated.id, &stated.variables, &stated.hypotheses, &stated.conclusion)
            == (&claim.id, &claim.variables, &claim.hypotheses, &claim.conclusion)
            && (stated.verdict == Verdict::Assumed) == (claim.verdict == Verdict::Assumed)
            && (stated.verdict != claim.verdict
                || stated.point.iter().all(|given| claim.point.contains(given)));
        if is_same {
            self.by_kernel(index, submission, done)
        } else {
            Outcome::Failed(Failure::OtherStatement)
        }
    }

    /// `done` has the outcomes that are not yet among this audit's.
    fn by_kernel(&self, index: usize, submission: Submission, done: Done<Outcome>) -> Outcome {
        let (Submission { claim, proofs, .. }, ids) = (&submission, &self.paper.layer(index).ids);
        if claim.verdict == Verdict::Assumed
            && !self.rules.any_assumption
            && let Err(failure) = assumptions::allow(claim)
        {
            return Outcome::Failed(failure);
        }
        let outcome = |id: &str| {
            let need = *ids.get(id)?;
            self.outcomes.get(&need).or_else(|| done(need))
        };
        let theorem = |id: &str| outcome(id)?.theorem().cloned();
        if let Some(id) = uses(proofs).into_iter().find(|id| theorem(id).is_none()) {
            if outcome(id).and_then(Outcome::stop) == Some(Stop::Cancelled) {
                return Outcome::unchecked(Stop::Cancelled);
            }
            let failure = if ids.contains_key(id) { Failure::UsesFailed } else { Failure::UsesUnknown };
            return Outcome::Failed(failure(id.into()));
        }
        let limits = match self.rules.limits.clone() {
            own if self.paper.top().claims.contains(&index) => {
                Limits { time: own.time.max(LEAST_TIME), ..own }
            }
            Limits { cancel, .. } => Limits { cancel, ..Limits::default() },
        };
        match Budget::new(&limits).run(|| oneprice_kernel::check(claim, proofs, &theorem)) {
            Ok(Ok(theorem)) => Outcome::Checked(theorem, submission.proofs),
            Ok(Err(rejection)) => Outcome::Failed(submission.failure(&rejection)),
            Err(stop) => Outcome::unchecked(stop),
        }
    }

    pub fn theorem(&self, id: &str) -> Option<&Theorem> {
        self.outcomes.get(&self.paper.index(id)?)?.theorem()
    }

    /// The claim as the kernel checked it; or as its file has it, if it has no theorem.
    pub fn claim(&self, index: usize) -> &Claim {
        self.outcomes.get(&index).and_then(Outcome::theorem).map_or(&self.paper.claims[index], Theorem::claim)
    }

    pub fn shown(&self) -> impl Iterator<Item = (usize, &Claim, &Outcome)> {
        self.shown.iter().map(|index| (*index, self.claim(*index), &self.outcomes[index]))
    }

    pub fn count(&self, status: Status) -> usize {
        let orphans = if status == Status::Failed { self.orphans.len() } else { 0 };
        orphans + self.shown().filter(|(_, _, outcome)| outcome.status() == status).count()
    }

    pub fn is_as_declared(&self, index: usize) -> bool {
        self.outcomes[&index]
            .theorem()
            .is_some_and(|theorem| theorem.claim().verdict == self.paper.claims[index].verdict)
    }

    /// The worst status among the claims that lack the one that their file declares.
    pub fn surprise(&self) -> Option<Status> {
        let statuses = self
            .shown()
            .filter(|(index, ..)| !self.is_as_declared(*index))
            .map(|(.., outcome)| outcome.status());
        statuses.chain(self.orphans.first().map(|_| Status::Failed)).min()
    }

    pub fn passed(&self) -> bool {
        self.surprise().is_none()
    }

    /// The ids of all that a checked claim rests on, in the paper's order.
    pub fn rests_on(&self, theorem: &Theorem) -> Vec<&'a str> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(theorem.depends_on()));
        while let Some(id) = pending.pop() {
            if self.paper.index(id).is_some_and(|index| found.insert(index)) {
                pending.extend(self.theorem(id).into_iter().flat_map(Theorem::depends_on));
            }
        }
        found.into_iter().map(|index| self.paper.claims[index].id.as_str()).collect()
    }
}
