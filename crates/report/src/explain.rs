//! One claim in full: what it says, where, why it holds and what it rests on. Or one definition.

pub use crate::outline::Depth;
use crate::outline::{self, Line};
use oneprice_kernel::Verdict;
use oneprice_notation::print;
use oneprice_verifier::record::{Point, Record};
use oneprice_verifier::terminal::{abridged, wrapped};
use oneprice_verifier::{Audit, Paper, assignments};
use serde::Serialize;

#[derive(Serialize)]
pub struct Explanation<'a> {
    #[serde(flatten)]
    record: Record,
    definitions: Vec<String>,
    steps: Vec<String>,
    rests_on: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    example: Option<Point>,
    #[serde(skip)]
    subject: (&'a Audit<'a>, usize, Depth),
}

impl<'a> Explanation<'a> {
    pub fn new(audit: &'a Audit<'a>, index: usize, depth: Depth) -> Self {
        let (claim, theorem) = (audit.claim(index), audit.outcomes[&index].theorem());
        let step = |line: Line| {
            let formula = line.formula.map(|formula| print::text(&formula));
            let formula = formula.map(|text| if depth == Depth::Full { text } else { abridged(&text) });
            let about = line.applies.or(formula).map_or(String::new(), |about| format!(" {about}"));
            format!("{}{}{about}", "  ".repeat(line.depth), line.words)
        };
        Self {
            record: audit.record(index),
            definitions: audit
                .paper
                .definitions_of(claim)
                .into_iter()
                .map(|used| audit.paper.definition_text(used))
                .collect(),
            steps: outline::steps(audit, index, depth).into_iter().map(step).collect(),
            rests_on: theorem.map_or(vec![], |theorem| audit.rests_on(theorem)),
            example: (claim.verdict != Verdict::Refuted).then(|| audit.point(index)),
            subject: (audit, index, depth),
        }
    }

    pub fn text(&self) -> String {
        let ((audit, index, depth), record) = (self.subject, &self.record);
        let claim = audit.claim(index);
        let mut out =
            format!("{}: {}\n{} ({})\n", claim.id, record.status, claim.source, audit.paper.place(index));
        let words =
            [("Title:", &claim.prose.title), ("In words:", &claim.prose.says), ("Note:", &claim.note)];
        out.extend(
            words.iter().filter(|(_, text)| !text.is_empty()).map(|(label, text)| wrapped(label, text)),
        );
        out.extend(record.warnings.iter().map(|warning| wrapped("warning:", warning)));
        let mut section = |title: &str, lines: &[String]| {
            let fold = |line: &String| {
                let indent = " ".repeat(1 + line.len() - line.trim_start().len());
                wrapped(&indent, line.trim_start()).trim_end().replace('\n', "\n    ") + "\n"
            };
            out.extend(
                (!lines.is_empty())
                    .then(|| format!("\n{title}\n{}", lines.iter().map(fold).collect::<String>())),
            );
        };
        section("Statement", &print::statement(claim));
        section("Definitions", &self.definitions);
        if let Some(reason) = &record.reason {
            section("Why it failed", &Vec::from_iter(reason.lines().map(String::from)));
            return out;
        }
        let point = |point: &Option<Point>| {
            Vec::from_iter(
                point.iter().filter(|point| !point.0.is_empty()).map(|point| assignments(&point.0)),
            )
        };
        section("Witness", &point(&record.witness));
        section("Corrected by", claim.correction.as_slice());
        section("The hypotheses hold at", &point(&self.example));
        section(
            if depth == Depth::Full { "Steps" } else { "Steps (--full shows them all, with each identity)" },
            &self.steps,
        );
        let or = |ids: String, none: &str| [if ids.is_empty() { none.into() } else { ids }];
        section("Uses", &or(record.depends_on.join(", "), "no other claim"));
        section("Rests on, in all", &or(self.rests_on.join(", "), "the kernel's rules alone"));
        section("Assumes", &or(record.assumptions.join(", "), "nothing"));
        out
    }
}

/// A definition, with the fields of a claim that it has nothing for left empty.
#[derive(Serialize)]
pub struct Defined {
    id: String,
    status: &'static str,
    statement: String,
    says: String,
    /// Those that it uses, at any depth, each after those that it uses in turn.
    definitions: Vec<String>,
    depends_on: [String; 0],
    assumptions: [String; 0],
    steps: [String; 0],
    rests_on: [String; 0],
    warnings: [String; 0],
    #[serde(skip)]
    pub text: String,
}

impl Defined {
    /// The definition that the files under audit reach by `name`.
    pub fn new(paper: &Paper, name: &str) -> Option<Self> {
        let own = paper.defined().filter(|own| paper.name_of(own) == name).last()?;
        let mut used = paper.definitions_in(print::bodies(own));
        used.retain(|other| *other != own);
        let words = |definition| paper.explanation(definition).map_or(String::new(), |(_, words)| words);
        let entry = |definition| {
            let (formula, words) = (wrapped(" ", &paper.definition_text(definition)), words(definition));
            format!("\n{formula}{}", if words.is_empty() { words } else { wrapped("     ", &words) })
        };
        let mut text = format!("{name}: a definition\n{}", entry(own));
        text.extend((!used.is_empty()).then_some("\nIt uses\n"));
        text.extend(used.iter().rev().map(|other| entry(other)));
        Some(Self {
            id: name.into(),
            status: "defined",
            statement: paper.definition_text(own),
            says: words(own),
            definitions: used.iter().map(|other| paper.definition_text(other)).collect(),
            depends_on: [],
            assumptions: [],
            steps: [],
            rests_on: [],
            warnings: [],
            text,
        })
    }
}
