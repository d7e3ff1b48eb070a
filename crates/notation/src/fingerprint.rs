//! A digest of what a claim means, definitions included. Saved certificates carry it, so its
//! method is part of their format. It only explains a rejection: the kernel alone accepts a certificate.

use crate::print;
use oneprice_kernel::{Body, Claim, Expr, FullSort, Node, Op};
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

type Hash = [u8; 32];

#[derive(Default)]
struct Hasher {
    known: FxHashMap<Expr, Hash>,
    /// Whether a sealed definition's body counts. If not, it hashes as the opaque one that it may have replaced.
    opens_seals: bool,
}

impl Hasher {
    fn node(&mut self, tag: &str, parts: &[Expr]) -> Hash {
        let start = Sha256::new().chain_update(tag).chain_update([0]);
        parts.iter().fold(start, |sum, part| sum.chain_update(self.expr(part))).finalize().into()
    }

    fn expr(&mut self, expr: &Expr) -> Hash {
        if let Some(known) = self.known.get(expr) {
            return *known;
        }
        let hash = match expr.meaning() {
            Node::Number(digits, scale) => self.node(&print::number(digits, *scale), &[]),
            Node::Free(variable) => self.node(&format!("free {}", print::declaration(variable)), &[]),
            Node::Bound(index, _) => self.node(&format!("bound {index}"), &[]),
            Node::Lambda(variable, body) => {
                let sort = match variable.full_sort() {
                    FullSort::Plain(sort) => sort as u8,
                    FullSort::Sequence2 => 6,
                    _ => 7,
                };
                self.node(&format!("lambda {sort}"), std::slice::from_ref(body))
            }
            Node::Op(Op::Call(definition), arguments) => {
                let mut parts: Vec<_> =
                    definition.parameters.iter().map(Expr::variable).chain(arguments.clone()).collect();
                if self.opens_seals || !matches!(definition.body, Body::Sealed { .. }) {
                    parts.extend(definition.bodies().into_iter().cloned());
                }
                self.node(&format!("call {}", definition.name), &parts)
            }
            Node::Op(Op::Table(table), index) => {
                self.node(&Vec::from_iter(table.0.iter().map(ToString::to_string)).join(","), index)
            }
            Node::Op(op, arguments) => self.node(&format!("{op:?}"), arguments),
        };
        *self.known.entry(expr.clone()).insert_entry(hash).get()
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The digest of the statement alone, with the body of each sealed definition. It tells whether two claims state one thing.
pub fn of_statement(claim: &Claim) -> String {
    let mut hasher = Hasher { opens_seals: true, ..Hasher::default() };
    claim.statement().map_or(String::new(), |statement| hex(&hasher.expr(&statement)))
}

/// The digest of the statement, its verdict and its point: all that a certificate is written for.
pub fn of_claim(claim: &Claim) -> String {
    let parts: Vec<_> =
        claim.statement().into_iter().chain(claim.point.iter().map(|given| given.1.clone())).collect();
    hex(&Hasher::default().node(&format!("{:?}", claim.verdict), &parts)[..8])
}
