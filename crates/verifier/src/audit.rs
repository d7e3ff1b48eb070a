//! Replays certificates through the kernel, each claim after those that it uses.

use crate::{InputError, Paper, Source, assumptions};
use oneprice_kernel::{
    Claim, Fault, Obligation, Proof, Rejection, Rule, Scanner, SyntaxError, Theorem, Verdict,
};
use oneprice_notation::{certificate, fingerprint, print};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    Refuted,
    Assumed,
    Failed,
    Undecided,
}

impl Status {
    pub fn word(self) -> &'static str {
        ["proved", "refuted", "assumed", "failed", "undecided"][self as usize]
    }
}

/// What became of one claim.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// Only the kernel makes the theorem, so only it can make a claim proved or refuted.
    Checked(Theorem, Vec<Proof>),
    Failed(String),
    Undecided(String),
}

impl Outcome {
    pub fn theorem(&self) -> Option<&Theorem> {
        if let Self::Checked(theorem, _) = self { Some(theorem) } else { None }
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Checked(theorem, _) => match theorem.claim().verdict {
                Verdict::Proved => Status::Proved,
                Verdict::Refuted => Status::Refuted,
                Verdict::Assumed => Status::Assumed,
            },
            Self::Failed(_) => Status::Failed,
            Self::Undecided(_) => Status::Undecided,
        }
    }
}

pub struct Audit<'a> {
    pub paper: &'a Paper,
    /// By the claim's index: those asked for, and all that they rest on.
    pub outcomes: BTreeMap<usize, Outcome>,
    /// Those asked for, and any beneath them that did not pass.
    pub shown: Vec<usize>,
    /// Certificates whose claims are gone, when all the claims were asked for.
    pub orphans: Vec<&'a str>,
}

/// Proofs to check, and the file whose lines their steps name.
pub struct Loaded {
    pub proofs: Vec<Proof>,
    pub file: String,
}

pub fn uses(proofs: &[Proof]) -> BTreeSet<&str> {
    let mut ids = BTreeSet::new();
    certificate::walk(proofs, &mut |step| {
        ids.extend(if let Rule::Use(id) = &step.rule { Some(id.as_str()) } else { None })
    });
    ids
}

pub fn abridged(text: &str) -> String {
    const LONGEST: usize = 300;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{} ... ({} more characters)", &text[..end], text[end..].chars().count()),
        None => text.to_owned(),
    }
}

fn read_certificate(paper: &Paper, claim: &Claim, source: &Source, offset: usize) -> Result<Loaded, String> {
    let at_place = |error: SyntaxError| {
        let truncated = if source.text[offset..].contains("qed") || error.message.contains("truncated") {
            ""
        } else {
            "the certificate is truncated: "
        };
        format!("{}: {truncated}{}", source.place(error.offset), error.message)
    };
    let mut scanner = Scanner::new(&source.text, offset);
    scanner.expect("certificate").map_err(at_place)?;
    let header = certificate::read_header(&mut scanner).map_err(at_place)?;
    let (proofs, end) = certificate::read_proofs(&source.text, scanner.offset(), &paper.definitions)
        .map_err(|error| {
            if header.id == claim.id
                && header.fingerprint != fingerprint::of_claim(claim)
                && source.text.contains("qed")
            {
                stale(source, offset)
            } else {
                at_place(error)
            }
        })?;
    if header.id != claim.id {
        return Err(format!(
            "{}: the certificate is another claim's: it is for `{}`",
            source.place(offset),
            header.id
        ));
    }
    if header.fingerprint != fingerprint::of_claim(claim) {
        return Err(stale(source, offset));
    }
    if claim.certificate.is_none() && end < source.text.len() {
        return Err(format!("{}: text follows the certificate's `qed`", source.place(end)));
    }
    Ok(Loaded { proofs, file: source.name.clone() })
}

fn stale(source: &Source, offset: usize) -> String {
    format!(
        "{}: the certificate is stale: the claim, or a definition in it, has changed since it was written",
        source.place(offset)
    )
}

/// The saved certificate of a claim: in its own file, or else in the folder.
pub fn load(paper: &Paper, index: usize) -> Result<Loaded, String> {
    let claim = &paper.claims[index];
    match (&claim.certificate, paper.certificates.get(&claim.id)) {
        (Some(inline), _) => {
            read_certificate(paper, claim, paper.file(index), inline.start - "certificate".len())
        }
        (None, Some(source)) => read_certificate(paper, claim, source, 0),
        (None, None) => {
            Err(format!("the certificate is missing: there is no certificates/{}.cert", claim.id))
        }
    }
}

fn describe(rejection: &Rejection, loaded: &Loaded) -> String {
    let part = match rejection.obligation {
        Obligation::Defined => "the proof that its denominators, roots and indices are defined",
        Obligation::Example => "the proof that its hypotheses can hold",
        Obligation::Statement => "its proof",
        Obligation::Counterexample => "the proof of its witness",
    };
    let place =
        if rejection.line == 0 { loaded.file.clone() } else { format!("{}:{}", loaded.file, rejection.line) };
    let mut lines = vec![format!("{place}: the kernel rejects {part}: {rejection}")];
    certificate::walk(&loaded.proofs, &mut |step| {
        if step.line == rejection.line && step.line > 0 {
            lines.push(format!("step: {}", abridged(&certificate::step_text(step))));
        }
    });
    let detail = match &rejection.fault {
        Fault::LeftOver(rest) => Some(("left over", rest)),
        Fault::NegativeMultiplier(term) => Some(("of no sure sign", term)),
        Fault::NotTheGoal(goal) | Fault::Unfinished(Some(goal)) => Some(("left to prove", goal)),
        _ => None,
    };
    lines.extend(detail.map(|(what, expr)| format!("{what}: {}", abridged(&print::text(expr)))));
    lines.join("\n")
}

impl<'a> Audit<'a> {
    /// Checks the claims with these ids, or all of them if there are none.
    pub fn run(paper: &'a Paper, ids: &[String]) -> Result<Self, InputError> {
        let mut audit = Self::of(paper, paper.select(ids)?);
        if ids.is_empty() {
            audit.orphans = paper
                .certificates
                .keys()
                .map(String::as_str)
                .filter(|id| paper.index(id).is_none())
                .collect();
        }
        Ok(audit)
    }

    pub fn of(paper: &'a Paper, wanted: Vec<usize>) -> Self {
        let mut audit = Self { paper, outcomes: BTreeMap::new(), shown: vec![], orphans: vec![] };
        audit.replay(wanted.clone());
        let shown = audit
            .outcomes
            .iter()
            .filter(|(index, outcome)| wanted.contains(index) || outcome.theorem().is_none());
        audit.shown = shown.map(|entry| *entry.0).collect();
        audit
    }

    /// Adds the outcomes of `wanted` and of all that they need, from their saved certificates.
    pub fn replay(&mut self, mut wanted: Vec<usize>) {
        let paper = self.paper;
        let mut waiting: BTreeMap<usize, (Loaded, Vec<usize>)> = BTreeMap::new();
        let mut refuted = Vec::new();
        loop {
            wanted.sort_unstable();
            wanted.dedup();
            wanted.retain(|index| !waiting.contains_key(index) && !self.outcomes.contains_key(index));
            if wanted.is_empty() {
                break;
            }
            let loaded: Vec<_> = std::mem::take(&mut wanted)
                .into_par_iter()
                .map(|index| (index, load(paper, index)))
                .collect();
            for (index, loaded) in loaded {
                if let Some(id) = &paper.claims[index].correction {
                    wanted.extend(paper.index(id));
                    refuted.push((index, id));
                }
                match loaded {
                    Ok(loaded) => {
                        let needs: Vec<_> =
                            uses(&loaded.proofs).into_iter().filter_map(|id| paper.index(id)).collect();
                        wanted.extend(&needs);
                        waiting.insert(index, (loaded, needs));
                    }
                    Err(reason) => drop(self.outcomes.insert(index, Outcome::Failed(reason))),
                }
            }
        }
        while !waiting.is_empty() {
            let is_ready = |entry: &(usize, (Loaded, Vec<usize>))| {
                entry.1.1.iter().all(|need| self.outcomes.contains_key(need))
            };
            let (ready, later): (Vec<_>, Vec<_>) = waiting.into_iter().partition(is_ready);
            waiting = later.into_iter().collect();
            let mut checked: Vec<_> = ready
                .into_par_iter()
                .with_max_len(1)
                .map(|(index, (loaded, _))| (index, self.check(&paper.claims[index], loaded)))
                .collect();
            if checked.is_empty() {
                checked = self.break_cycle(&mut waiting);
            }
            self.outcomes.extend(checked);
        }
        for (index, id) in refuted {
            if self.theorem(id).is_none_or(|theorem| theorem.claim().verdict != Verdict::Proved)
                && self.outcomes[&index].theorem().is_some()
            {
                self.outcomes.insert(index, Outcome::Failed(format!("its correction `{id}` is not proved")));
            }
        }
    }

    /// Fails the claims of one cycle. Every waiting claim waits for another, so following them finds one.
    fn break_cycle(&self, waiting: &mut BTreeMap<usize, (Loaded, Vec<usize>)>) -> Vec<(usize, Outcome)> {
        let (mut path, mut next) = (Vec::new(), waiting.keys().next().copied());
        while let Some(index) = next.filter(|index| !path.contains(index)) {
            path.push(index);
            next = waiting[&index].1.iter().copied().find(|need| waiting.contains_key(need));
        }
        let cycle = &path[path.iter().position(|index| Some(*index) == next).unwrap_or(0)..];
        let ids: Vec<_> =
            cycle.iter().chain(&next).map(|index| self.paper.claims[*index].id.as_str()).collect();
        waiting.retain(|index, _| !cycle.contains(index));
        cycle
            .iter()
            .map(|index| {
                (*index, Outcome::Failed(format!("its proof is part of a cycle: {}", ids.join(" -> "))))
            })
            .collect()
    }

    pub fn theorem(&self, id: &str) -> Option<&Theorem> {
        self.outcomes.get(&self.paper.index(id)?)?.theorem()
    }

    /// Has the kernel check `claim`, with the claims that have passed so far.
    pub fn check(&self, claim: &Claim, loaded: Loaded) -> Outcome {
        if claim.verdict == Verdict::Assumed
            && let Some(objection) = assumptions::objection(claim)
        {
            return Outcome::Failed(objection);
        }
        if let Some(id) = uses(&loaded.proofs).into_iter().find(|id| self.theorem(id).is_none()) {
            let cause = if self.paper.index(id).is_some() {
                "which did not pass"
            } else {
                "and there is no such claim"
            };
            return Outcome::Failed(format!("it uses `{id}`, {cause}"));
        }
        match oneprice_kernel::check(claim, &loaded.proofs, &|id| self.theorem(id).cloned()) {
            Ok(theorem) => Outcome::Checked(theorem, loaded.proofs),
            Err(rejection) => Outcome::Failed(describe(&rejection, &loaded)),
        }
    }

    /// Whether every claim has the status that its file declares.
    pub fn passed(&self) -> bool {
        self.orphans.is_empty() && self.outcomes.values().all(|outcome| outcome.theorem().is_some())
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
