//! The main claims as a drawing, each above what it rests on, and each a link to its section.

use layout::backends::svg::SVGWriter;
use layout::core::{base::Orientation, geometry::Point, style::StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::{Markup, html};
use oneprice_kernel::{Role, Theorem};
use oneprice_verifier::{Audit, Status};
use std::collections::BTreeSet;

const BOX_HEIGHT: f64 = 24.0;
const LETTER: f64 = 7.3;
/// More would be unreadable, and slow to lay out.
const MOST_NODES: usize = 80;

struct Node<'a> {
    id: &'a str,
    status: Status,
    /// The drawn claims that it rests on, directly or through others.
    below: BTreeSet<usize>,
}

impl Node<'_> {
    fn width(&self) -> f64 {
        self.id.len() as f64 * LETTER + 14.0
    }
}

/// Finds what a drawing has without walking the whole audit for each.
pub(crate) struct Dependencies<'a> {
    audit: &'a Audit<'a>,
    /// Whether any claim is drawn for its own sake.
    has_main_claims: bool,
}

fn is_main(audit: &Audit, index: usize) -> bool {
    audit.claim(index).prose.role != Role::Helper || audit.outcomes[&index].status() == Status::Assumed
}

impl<'a> Dependencies<'a> {
    pub fn new(audit: &'a Audit<'a>) -> Self {
        Self { audit, has_main_claims: audit.outcomes.keys().any(|index| is_main(audit, *index)) }
    }

    /// The claims under `tops` that pass `is_drawn`, or nothing if they are too many to draw.
    fn below(&self, tops: &[usize], is_drawn: impl Fn(usize) -> bool) -> Option<BTreeSet<usize>> {
        let (mut pending, mut seen, mut drawn) = (tops.to_vec(), BTreeSet::new(), BTreeSet::new());
        while let Some(index) = pending.pop() {
            let used = self.audit.outcomes[&index].theorem().into_iter().flat_map(Theorem::depends_on);
            for index in used.filter_map(|id| self.audit.paper.index(id)).filter(|index| seen.insert(*index))
            {
                drawn.extend(is_drawn(index).then_some(index));
                pending.push(index);
            }
            (drawn.len() <= MOST_NODES).then_some(())?;
        }
        Some(drawn)
    }

    /// The claims in `tops`, with the assumptions and the claims with a role that they depend on.
    fn nodes(&self, tops: &[usize]) -> Option<Vec<Node<'a>>> {
        let audit = self.audit;
        (tops.len() <= MOST_NODES && (tops.len() > 1 || self.has_main_claims)).then_some(())?;
        let mut drawn = self.below(tops, |index| is_main(audit, index))?;
        drawn.extend(tops);
        let drawn = Vec::from_iter(drawn);
        let place = |index: usize| drawn.binary_search(&index).ok();
        let node = |index: &usize| {
            let below = self.below(&[*index], |index| place(index).is_some())?;
            let (id, status) = (&audit.claim(*index).id, audit.outcomes[index].status());
            Some(Node { id, status, below: below.into_iter().filter_map(place).collect() })
        };
        drawn.iter().map(node).collect()
    }
}

/// The claims right under `above`: those that no longer path leads to.
fn directly_below<'a>(nodes: &'a [Node], above: &'a Node) -> impl Iterator<Item = usize> + 'a {
    above
        .below
        .iter()
        .copied()
        .filter(|below| !above.below.iter().any(|between| nodes[*between].below.contains(below)))
}

/// Nothing, unless one of the claims rests on another.
pub(crate) fn svg(dependencies: &Dependencies, tops: &[usize]) -> Option<Markup> {
    let nodes = dependencies.nodes(tops)?;
    (nodes.len() <= MOST_NODES && nodes.iter().any(|node| !node.below.is_empty())).then_some(())?;
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let element = |node: &Node| {
        // The layout adds a wide margin of its own.
        let size = Point::new((node.width() - 44.0).max(1.0), 16.0);
        Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size)
    };
    let handles: Vec<_> = nodes.iter().map(|node| graph.add_node(element(node))).collect();
    for (above, node) in handles.iter().zip(&nodes) {
        directly_below(&nodes, node)
            .for_each(|below| graph.add_edge(Arrow::simple(""), *above, handles[below]));
    }
    graph.do_it(false, false, false, &mut SVGWriter::new());
    // A long edge has a place of its own in each row that it passes. So it runs straight down through the
    // rows, bends only between them, and meets no box.
    let (half, centre) = (BOX_HEIGHT / 2.0, |handle| graph.pos(handle).center());
    let mut paths = Vec::new();
    for above in graph.iter_nodes() {
        for (from, to) in graph.succ(above).iter().map(|below| (centre(above), centre(*below))) {
            let (start, end) = (from.y + half, to.y - half);
            let through = if graph.is_connector(above) {
                format!("M{:.0} {:.0}V{start:.0}", from.x, from.y - half)
            } else {
                format!("M{:.0} {start:.0}", from.x)
            };
            paths.push(format!(
                "{through}C{0:.0} {1:.0} {2:.0} {1:.0} {2:.0} {end:.0}",
                from.x,
                start.midpoint(end),
                to.x
            ));
        }
    }
    let extent = |low: f64, high: f64, along: fn(Point) -> f64| {
        let reach = |handle| {
            nodes
                .get(handles.iter().position(|own| *own == handle).unwrap_or(usize::MAX))
                .map_or(0.0, Node::width)
                / 2.0
        };
        graph.iter_nodes().fold((low, high), |(low, high), handle| {
            let (middle, reach) = (along(centre(handle)), along(Point::new(reach(handle), half)) + 3.0);
            (low.min(middle - reach), high.max(middle + reach))
        })
    };
    let ((left, right), (top, bottom)) =
        (extent(f64::MAX, f64::MIN, |point| point.x), extent(f64::MAX, f64::MIN, |point| point.y));
    let (width, round) = (right - left, |value: f64| format!("{value:.0}"));
    Some(html! { div.scroll {
        svg.dependencies viewBox=(format!("{left:.0} {top:.0} {width:.0} {:.0}", bottom - top))
            style=(format!("max-width:{width:.0}px;min-width:{:.0}px", width * 0.7)) aria-label="Dependencies between the claims" {
            @for path in paths { path d=(path) {} }
            @for (node, middle) in nodes.iter().zip(handles.iter().map(|handle| centre(*handle))) {
                a href={ "#" (node.id) } class=(node.status.word()) {
                    rect x=(round(middle.x - node.width() / 2.0)) y=(round(middle.y - half)) width=(round(node.width())) height=(BOX_HEIGHT) rx="5" {}
                    text x=(round(middle.x)) y=(round(middle.y + 4.0)) { (node.id) }
                }
            }
        }
    } })
}
