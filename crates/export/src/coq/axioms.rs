//! Proofs in Coq of the kernel's axioms, each an instance of a lemma in Rules.v.

use super::syntax::{Syntax, part_of, relation_name};
use oneprice_kernel::{Axiom, Expr, Fault, Node, Op, Sort, Variable, differentiate};

/// Mirrors the kernel's `differentiate`, rule for rule, and takes its conditions in the same order.
struct Slope<'a> {
    syntax: &'a Syntax,
    x: &'a Variable,
    conditions: usize,
    taken: usize,
}

impl Slope<'_> {
    fn condition(&mut self) -> String {
        self.taken += 1;
        part_of("smooth'", self.taken - 1, self.conditions)
    }

    fn proof(&mut self, term: &Expr) -> String {
        let x = self.syntax.local(self.x);
        let (op, parts) = match term.node() {
            _ if !term.mentions(self.x) => {
                return format!("(Rules.d_constant {} {x})", self.syntax.atom(term));
            }
            Node::Op(Op::Named(_), parts) => return self.proof(&parts[0]),
            Node::Op(op, parts) => (op, parts),
            _ => return format!("(Rules.d_variable {x})"),
        };
        let proofs: Vec<_> = parts.iter().map(|part| self.proof(part)).collect();
        let fold = |lemma: &str| {
            proofs[1..].iter().fold(proofs[0].clone(), |all, next| format!("(Rules.{lemma} {all} {next})"))
        };
        match op {
            Op::Add => fold("d_add"),
            Op::Mul => fold("d_mul"),
            Op::Div if !parts[1].mentions(self.x) => {
                format!("(Rules.d_scale {} {})", proofs[0], self.syntax.atom(&parts[1]))
            }
            Op::Div => format!("(Rules.d_div {} {} {})", proofs[0], proofs[1], self.condition()),
            Op::Power(exponent) => format!("(Rules.d_pow {} {exponent})", proofs[0]),
            Op::Sqrt => format!("(Rules.d_sqrt {} {})", proofs[0], self.condition()),
            Op::Exp => format!("(Rules.d_exp {})", proofs[0]),
            Op::Ln => format!("(Rules.d_ln {} {})", proofs[0], self.condition()),
            Op::Raise => format!("(Rules.d_power {} {} {})", proofs[0], proofs[1], self.condition()),
            _ => format!("(Rules.d_neg {})", proofs[0]),
        }
    }
}

/// Where `function` is smooth, its slope, and the proof that it is, each as a function of the point.
fn smoothness(syntax: &Syntax, function: &Expr) -> Result<[String; 3], Fault> {
    let (x, mut conditions) = (Variable { name: "point'".into(), sort: Sort::Real }, Vec::new());
    let body = function.at(&Expr::variable(&x))?;
    let slope = syntax.text(&differentiate(&body, &x, &mut conditions)?);
    let proof = Slope { syntax, x: &x, conditions: conditions.len(), taken: 0 }.proof(&body);
    let smooth = syntax.text(&Expr::new(Op::And, conditions)?);
    Ok([
        format!("(fun point' : R => {smooth})"),
        format!("(fun point' : R => {slope})"),
        format!("(fun (point' : R) (smooth' : {smooth}) => {proof})"),
    ])
}

fn unfold(syntax: &Syntax, term: &Expr) -> Result<String, Fault> {
    let atom = |expr| syntax.atom(expr);
    Ok(match term.operation() {
        Some((Op::Div, [a, b])) => format!("Rules.unfold_div {} {}", atom(a), atom(b)),
        Some((Op::Sqrt, [a])) => format!("Rules.unfold_sqrt {}", atom(a)),
        Some((Op::Ln, [a])) => format!("Rules.unfold_ln {}", atom(a)),
        Some((Op::Raise, [a, b])) if b.sort() == Sort::Int => {
            format!("Rules.unfold_integer_power {} {}", atom(a), syntax.integer_proof(b))
        }
        Some((Op::Raise, [a, b])) => format!("Rules.unfold_power {} {}", atom(a), atom(b)),
        Some((op @ (Op::Sum | Op::Product), [low, high, f])) => {
            let start = if *op == Op::Sum { "0 Rplus" } else { "1 Rmult" };
            format!(
                "Rules.unfold_range {start} {} {} {}",
                atom(f),
                syntax.integer_proof(low),
                syntax.integer_proof(high)
            )
        }
        Some((Op::Derivative, [f, point])) => {
            format!(
                "fun smooth' => Rules.derivative_is {} ({} {} smooth')",
                atom(f),
                smoothness(syntax, f)?[2],
                atom(point)
            )
        }
        Some((Op::Call(definition), arguments @ [.., index])) => {
            let oneprice_kernel::Meaning::Recurrence { first, next, previous, .. } = &definition.meaning
            else {
                return Err(Fault::WrongArity);
            };
            let names: Vec<_> =
                definition.parameters.iter().map(|parameter| syntax.local(parameter)).collect();
            let step = format!(
                "(fun {} {} : R => {})",
                names[names.len() - 1],
                syntax.local(previous),
                syntax.text(next)
            );
            let values: Vec<_> = arguments.iter().map(atom).collect();
            let general = format!(
                "(fun {} => @Rules.unfold_recur {} {step} {})",
                names.join(" "),
                atom(first),
                names[names.len() - 1]
            );
            format!("{general} {} {}", values.join(" "), syntax.integer_proof(index))
        }
        _ => return Err(Fault::WrongShape("a term that has a definition")),
    })
}

pub(super) fn proof(syntax: &Syntax, axiom: Axiom, arguments: &[Expr]) -> Result<String, Fault> {
    let atoms = |exprs: &[Expr]| exprs.iter().map(|expr| syntax.atom(expr)).collect::<Vec<_>>().join(" ");
    let first = arguments.first().ok_or(Fault::WrongArity)?;
    Ok(match (axiom, first.operation()) {
        (Axiom::Either, Some((Op::Compare(relation), sides))) => {
            format!("Rules.either_{} {}", relation_name(*relation), atoms(sides))
        }
        (Axiom::Whole, _) => format!("Rules.whole {}", syntax.integer_proof(first)),
        (Axiom::Unfold, _) => unfold(syntax, first)?,
        (Axiom::Rewrite, _) => format!("@f_equal R R {}", atoms(arguments)),
        (Axiom::InductUp, _) => {
            format!("Rules.induct_up {} {}", syntax.atom(first), syntax.integer_proof(&arguments[1]))
        }
        (Axiom::InductDown, _) => {
            format!("Rules.induct_down {} {}", syntax.atom(first), syntax.integer_proof(&arguments[1]))
        }
        (Axiom::MeanValue, _) => {
            format!("Rules.mean_value {} {}", atoms(arguments), smoothness(syntax, first)?.join(" "))
        }
        (Axiom::Root, _) => match smoothness(syntax, first)? {
            parts if parts[0].ends_with("=> True)") => {
                format!("Rules.root {} {} (fun _ => I)", atoms(arguments), parts.join(" "))
            }
            parts => format!("Rules.root_within {} {}", atoms(arguments), parts.join(" ")),
        },
        (Axiom::ExpSum, _) => format!("Exp_prop.exp_plus {}", atoms(arguments)),
        (Axiom::ExpBound, _) => format!("Rules.exp_bound {}", atoms(arguments)),
        _ => return Err(Fault::WrongShape("an axiom that Rules.v has")),
    })
}
