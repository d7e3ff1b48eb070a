//! The main claims as a drawing, each above what it rests on, and each a link to its section.

use oneprice_verifier::{Audit, Status, summary};
use std::collections::BTreeSet;
use std::fmt::Write;

const WIDTH: f64 = 940.0;
const ROW: f64 = 92.0;
const BOX_HEIGHT: f64 = 26.0;
const LETTER: f64 = 7.3;

struct Node<'a> {
    id: &'a str,
    status: Status,
    /// The drawn claims that it rests on, directly or through others.
    below: BTreeSet<usize>,
    middle: (f64, f64),
}

impl Node<'_> {
    fn width(&self) -> f64 {
        self.id.len() as f64 * LETTER + 16.0
    }
}

/// The theorems and assumptions, and what the paper names or numbers on the way from one to the other.
fn main_claims<'a>(audit: &'a Audit) -> Vec<Node<'a>> {
    let beneath = |index: usize| {
        audit.outcomes[&index].theorem().map(|theorem| audit.rests_on(theorem)).unwrap_or_default()
    };
    let theorems = audit.shown().filter(|shown| summary::is_theorem(shown.1));
    let used: BTreeSet<_> = theorems
        .flat_map(|(index, claim, _)| beneath(index).into_iter().chain([claim.id.as_str()]))
        .collect();
    let named = [
        "lemma-",
        "eq-",
        "jensen-step",
        "truncation",
        "r2-",
        "r3-",
        "h-beta-max",
        "change-of",
        "small-load",
        "service-ratio",
        "load-bound",
    ];
    let steps = ["-algebra", "-scaled", "-sign", "-expansion", "creasing"];
    let is_named = |id: &str| {
        named.iter().any(|start| id.starts_with(start)) && !steps.iter().any(|end| id.ends_with(end))
    };
    let drawn = audit.shown().filter(|(_, claim, outcome)| {
        used.contains(claim.id.as_str())
            && (summary::is_theorem(claim) || is_named(&claim.id) || outcome.status() == Status::Assumed)
    });
    let drawn: Vec<_> = drawn.collect();
    let place = |id: &str| drawn.iter().position(|drawn| drawn.1.id == id);
    let node =
        |(index, claim, outcome): &(usize, &'a oneprice_kernel::Claim, &oneprice_verifier::Outcome)| Node {
            id: &claim.id,
            status: outcome.status(),
            below: beneath(*index).into_iter().filter_map(place).collect(),
            middle: (0.0, 0.0),
        };
    drawn.iter().map(node).collect()
}

/// The edges that no longer path implies.
fn edges(nodes: &[Node]) -> Vec<(usize, usize)> {
    let direct = |above: &Node, below: &usize| {
        !above.below.iter().any(|between| nodes[*between].below.contains(below))
    };
    let of = |(index, above): (usize, &Node)| {
        above
            .below
            .iter()
            .filter(|below| direct(above, below))
            .map(|below| (index, *below))
            .collect::<Vec<_>>()
    };
    nodes.iter().enumerate().flat_map(of).collect()
}

/// Fills rows from the top with the claims whose users are all placed, each near the middle of its users.
fn lay_out(nodes: &mut [Node], edges: &[(usize, usize)]) -> f64 {
    let (mut waiting, mut top): (BTreeSet<_>, _) = ((0..nodes.len()).collect(), 20.0);
    while !waiting.is_empty() {
        let users = |node: usize| edges.iter().filter(move |edge| edge.1 == node).map(|edge| edge.0);
        let pull = |node: usize| {
            users(node).map(|user| nodes[user].middle.0).sum::<f64>() / users(node).count().max(1) as f64
        };
        let mut row: Vec<_> = waiting
            .iter()
            .copied()
            .filter(|node| users(*node).all(|user| !waiting.contains(&user)))
            .collect();
        while row.len() > 1 && row.iter().map(|node| nodes[*node].width() + 14.0).sum::<f64>() > WIDTH {
            row.pop();
        }
        let mut row: Vec<_> = row.into_iter().map(|node| (pull(node), node)).collect();
        row.sort_by(|a, b| a.0.total_cmp(&b.0));
        let gap = (WIDTH - row.iter().map(|entry| nodes[entry.1].width()).sum::<f64>()) / row.len() as f64;
        let mut left = gap / 2.0;
        for (_, node) in row {
            nodes[node].middle = (left + nodes[node].width() / 2.0, top);
            left += nodes[node].width() + gap;
            waiting.remove(&node);
        }
        top += ROW;
    }
    top - ROW + 20.0
}

pub(crate) fn svg(audit: &Audit) -> String {
    let mut nodes = main_claims(audit);
    let edges = edges(&nodes);
    let height = lay_out(&mut nodes, &edges).max(1.0);
    let mut out = format!(
        "<svg id=\"dependencies\" viewBox=\"0 0 {WIDTH} {height}\" aria-label=\"What the theorems rest on\">"
    );
    for (above, below) in edges {
        let ((x1, y1), (x2, y2)) = (nodes[above].middle, nodes[below].middle);
        let (y1, y2) = (y1 + BOX_HEIGHT / 2.0, y2 - BOX_HEIGHT / 2.0);
        let _ =
            write!(out, "<path d=\"M{x1:.0} {y1}C{x1:.0} {0} {x2:.0} {0} {x2:.0} {y2}\"/>", y1.midpoint(y2));
    }
    for node in &nodes {
        let (Node { id, middle: (x, y), .. }, width) = (node, node.width());
        let _ = write!(
            out,
            "<a href=\"#{id}\" class=\"{}\"><rect x=\"{:.0}\" y=\"{}\" width=\"{width:.0}\" height=\"{BOX_HEIGHT}\" rx=\"5\"/><text x=\"{x:.0}\" y=\"{}\">{id}</text></a>",
            node.status.word(),
            x - width / 2.0,
            y - BOX_HEIGHT / 2.0,
            y + 4.0,
        );
    }
    out + "</svg>"
}
