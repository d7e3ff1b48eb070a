//! An audit as lines for people.

use crate::record::{ORPHAN, constant, statement};
use crate::terminal::wrapped;
use crate::{Audit, Outcome, Status, assignments};
use oneprice_kernel::{Claim, Role};
use oneprice_notation::print;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The theorems and numbered lemmas, the misprints and the assumptions.
    Main,
    /// Every claim that was asked for, with notes, witnesses and all that the theorems rest on.
    All,
}

/// The lists of a summary, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Theorems,
    Lemmas,
    Others,
    Refuted,
    Assumptions,
}

const GROUPS: [(Group, &str); 5] = [
    (Group::Theorems, "Theorems"),
    (Group::Lemmas, "Lemmas"),
    (Group::Others, "Other claims"),
    (Group::Refuted, "Wrong as printed, each with a checked witness"),
    (Group::Assumptions, "Assumed, and not proved"),
];

fn group(claim: &Claim, outcome: &Outcome) -> Group {
    match (outcome.status(), claim.prose.role) {
        (Status::Refuted, _) => Group::Refuted,
        (Status::Assumed, _) => Group::Assumptions,
        (_, Role::Theorem) => Group::Theorems,
        (_, Role::Lemma) => Group::Lemmas,
        _ => Group::Others,
    }
}

fn short_constant(claim: &Claim) -> String {
    let constant = constant(claim).unwrap_or_default();
    if constant.chars().count() > 10 {
        constant.chars().take(7).chain("...".chars()).collect()
    } else {
        constant
    }
}

impl Audit<'_> {
    /// Whether these are oneprice's own claims, all of them and as it states them.
    pub fn is_ours(&self) -> bool {
        self.paper.own.is_none() && self.comparison.absent == 0
    }

    /// Whether no claim is marked as mattering more than another.
    pub fn is_flat(&self) -> bool {
        self.shown().all(|(_, claim, _)| claim.prose.role == Role::Helper)
    }

    fn entry(&self, index: usize, [ids, constants]: [usize; 2], detail: Detail) -> String {
        let (claim, outcome) = (self.claim(index), &self.outcomes[&index]);
        let words = [&claim.prose.title, &claim.source].into_iter().find(|words| !words.is_empty());
        let label = format!(
            "  {:7} {:ids$}  {:constants$}",
            outcome.status().word(),
            claim.id,
            short_constant(claim)
        );
        let mut out = wrapped(&label, words.map_or("", |words| words));
        let mut say = |label: &str, words: &str| {
            out.extend((!words.is_empty()).then(|| wrapped(&format!("{:10}{label}:", ""), words)))
        };
        // A title from someone else's file is not checked, so the statement goes beside it.
        if self.comparison.foreign.contains(&index) {
            say("statement", &statement(claim));
        }
        self.warnings(index).iter().for_each(|warning| say("warning", warning));
        if let Some(theorem) = outcome.theorem().filter(|_| outcome.status() != Status::Assumed) {
            if detail == Detail::All && claim.prose.role == Role::Theorem {
                say("rests on", &self.rests_on(theorem).join(", "));
            }
            say("assumes", &Vec::from_iter(theorem.assumptions().iter().cloned()).join(", "));
        }
        if detail == Detail::All && outcome.status() == Status::Refuted {
            say("note", &claim.note);
            say("witness", &assignments(&self.point(index).0));
            say("corrected by", claim.correction.as_deref().unwrap_or_default());
        }
        out
    }

    /// Each claim that did not pass, with the reason in full.
    pub fn failures(&self) -> String {
        let failures = self.shown().filter_map(|(index, claim, outcome)| {
            let (word, reason) =
                (outcome.status().word().to_uppercase(), outcome.reason()?.replace('\n', "\n  "));
            Some(format!("\n{word} {} at {}\n  {reason}\n", claim.id, self.paper.place(index)))
        });
        failures.collect::<String>() + &self.gone()
    }

    /// The certificates that have no claim.
    pub fn gone(&self) -> String {
        self.orphans.iter().map(|id| format!("\nFAILED {id}\n  {ORPHAN}\n")).collect()
    }

    pub fn text(&self, detail: Detail) -> String {
        let top = self.paper.top();
        let mut out = match &top.heading {
            Some(heading) if heading.by.is_empty() => wrapped("Audit of", &heading.title),
            Some(heading) => wrapped("Audit of", &heading.title) + &wrapped("by", &heading.by),
            None => format!("Audit of the claims in {}\n", top.name),
        };
        out.extend(self.cautions().iter().map(|caution| wrapped("warning:", caution)));
        let (all, mut listed) = (detail == Detail::All || self.is_flat(), Vec::new());
        for (wanted, title) in GROUPS {
            let is_listed = |(index, claim, outcome): &(usize, &Claim, &Outcome)| {
                group(claim, outcome) == wanted
                    && (all || wanted != Group::Others || !self.warnings(*index).is_empty())
            };
            let members: Vec<_> = self.shown().filter(is_listed).collect();
            let widest = |width: fn(&Claim) -> usize| {
                members.iter().map(|(_, claim, _)| width(claim)).max().unwrap_or(0)
            };
            let widths =
                [widest(|claim| claim.id.len()), widest(|claim| short_constant(claim).chars().count())];
            out.extend((!members.is_empty()).then(|| format!("\n{title}\n")));
            out.extend(members.iter().map(|(index, ..)| self.entry(*index, widths, detail)));
            listed.extend(members.into_iter().map(|(index, ..)| index));
        }
        let foreign = listed.iter().filter(|index| self.comparison.foreign.contains(index));
        let definitions =
            self.paper.definitions_in(foreign.flat_map(|index| print::parts(self.claim(*index))));
        if !definitions.is_empty() {
            out += "\nDefinitions\n";
            out.extend(definitions.iter().map(|definition| wrapped(" ", &print::definition(definition))));
        }
        out += &self.failures();
        let mut statuses = vec![Status::Proved, Status::Refuted, Status::Assumed, Status::Failed];
        statuses.extend((self.count(Status::Undecided) > 0).then_some(Status::Undecided));
        let counts = statuses.iter().map(|status| format!("{} {}", self.count(*status), status.word()));
        let counts = counts.collect::<Vec<_>>().join(", ");
        let more = match self.shown.len() - listed.len() {
            0 => String::new(),
            unlisted => format!(" --all lists {unlisted} more claims."),
        };
        out +=
            &format!("\nTitles are not checked: `oneprice explain ID` shows the statement that is.{more}\n");
        out + &match self.passed() {
            true => format!("PASSED: {counts}. Every claim has the status that its file declares.\n"),
            false => format!("FAILED: {counts}. Not every claim has the status that its file declares.\n"),
        }
    }
}
