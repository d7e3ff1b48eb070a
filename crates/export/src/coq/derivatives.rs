//! Proofs in Coq that a derivative is what the kernel's `differentiate` gives, rule for rule.

use super::syntax::{Syntax, part_of};
use oneprice_kernel::{Axiom, Expr, Fault, Node, Op, Relation, Sort, Variable, differentiate};

struct Slope<'a> {
    syntax: &'a Syntax,
    x: Variable,
    /// How many derivatives are around this one. It keeps their names apart.
    level: usize,
    conditions: Vec<Expr>,
    /// The index and the two ends of each sum around the term, the outermost first.
    ranges: Vec<(Variable, Expr, Expr)>,
}

fn parts(formula: &Expr) -> &[Expr] {
    formula.operation().map_or(&[], |(_, parts)| parts)
}

impl Slope<'_> {
    /// The proof of `wanted`, from the kernel's condition that it holds at every index of the sums around it.
    fn condition(&self, wanted: &Expr) -> Result<String, Fault> {
        let everywhere = self.ranges.iter().rev().try_fold(wanted.clone(), |inner, (k, low, high)| {
            Expr::new(Op::Forall, [Expr::variable(k).between(low, high)?.implies(inner)?.bind(k)?])
        })?;
        let place = self.conditions.iter().position(|own| *own == everywhere);
        let place = place.ok_or(Fault::WrongShape("a condition that the kernel has"))?;
        let proof = part_of(&format!("smooth'{}", self.level), place, self.conditions.len());
        let indices: String = self.ranges.iter().map(|(k, ..)| format!(" {}", self.inside(k))).collect();
        Ok(format!("({proof}{indices})"))
    }

    /// An index, and the names of the proofs that it is an integer and is in its range.
    fn inside(&self, index: &Variable) -> String {
        format!("{} {}'range", self.syntax.introduce(index), index.name)
    }

    fn new_index(&self) -> Variable {
        Variable { name: format!("index'{}'{}", self.level, self.ranges.len()).into(), sort: Sort::Int }
    }

    /// The arguments of a lemma over a range: `body` as a function of `k` and the point, and then `others`,
    /// the point, the ends' integrality, and what `prove` gives at each index.
    fn over_range(
        &mut self,
        (k, low, high): (Variable, &Expr, &Expr),
        body: &Expr,
        others: &str,
        prove: fn(&mut Self, &Expr) -> Result<String, Fault>,
    ) -> Result<String, Fault> {
        self.ranges.push((k.clone(), low.clone(), high.clone()));
        let each = prove(self, body)?;
        self.ranges.pop();
        let (syntax, x) = (self.syntax, &self.x.name);
        let ends = format!("{} {}", syntax.integer_proof(low), syntax.integer_proof(high));
        Ok(format!(
            "(fun {} {x} : R => {}) {others}{x} {ends} (fun {} => {each})",
            k.name,
            syntax.text(body),
            self.inside(&k)
        ))
    }

    /// That a condition holds all around the point.
    fn near(&mut self, condition: &Expr) -> Result<String, Fault> {
        let (lemma, term) = match condition.operation() {
            Some((Op::Forall, [property])) => {
                let k = self.new_index();
                let opened = property.at(&Expr::variable(&k))?;
                let [range, inner] = parts(&opened) else { return Err(Fault::WrongArity) };
                let (low, high) = (&parts(&parts(range)[0])[0], &parts(&parts(range)[1])[1]);
                return Ok(format!(
                    "(Analysis.near_range {})",
                    self.over_range((k, low, high), inner, "", Self::near)?
                ));
            }
            Some((Op::Compare(Relation::Greater), [term, _])) => ("near_positive", term),
            Some((Op::Compare(Relation::Unequal), [term, _])) => ("near_nonzero", term),
            Some((Op::Or, [nonzero, _])) => ("near_power", &parts(nonzero)[0]),
            _ => return Err(Fault::WrongShape("a condition of a derivative")),
        };
        Ok(format!("(Analysis.{lemma} {} {})", self.proof(term)?, self.condition(condition)?))
    }

    /// For a derivative, which is its unfolding all around the point.
    fn of_derivative(&mut self, term: &Expr, function: &Expr, point: &Expr) -> Result<String, Fault> {
        let unfolded = Axiom::Unfold.formula(std::slice::from_ref(term))?;
        let [smooth, equation] = parts(&unfolded) else { return Err(Fault::WrongArity) };
        let conditions = match smooth.operation() {
            Some((Op::And, all)) => all,
            _ => std::slice::from_ref(smooth),
        };
        let each = conditions.iter().map(|condition| self.near(condition)).collect::<Result<Vec<_>, _>>()?;
        let near = each.into_iter().rev().reduce(|rest, first| format!("(Analysis.near_and {first} {rest})"));
        let (syntax, x, inner) = (self.syntax, self.x.name.clone(), &parts(equation)[1]);
        let [outer, unfolding, smooth] =
            [term, inner, smooth].map(|own| format!("(fun {x} : R => {})", syntax.text(own)));
        Ok(format!(
            "(Analysis.d_near {outer} {unfolding} {smooth} {} (fun {x} : R => {}) {})",
            near.unwrap_or(format!("(Analysis.near_true {x})")),
            unfold(syntax, function, point, self.level + 1)?,
            self.proof(inner)?,
        ))
    }

    fn proof(&mut self, term: &Expr) -> Result<String, Fault> {
        let (syntax, x) = (self.syntax, self.x.clone());
        let (op, parts) = match term.node() {
            _ if !term.mentions(&x) => {
                return Ok(format!("(Rules.d_constant {} {})", syntax.atom(term), x.name));
            }
            Node::Op(Op::Named(_), parts) => return self.proof(&parts[0]),
            Node::Op(Op::Derivative, parts) => return self.of_derivative(term, &parts[0], &parts[1]),
            Node::Op(Op::Sum, parts) => {
                let k = self.new_index();
                let body = parts[2].at(&Expr::variable(&k))?;
                let arguments = self.over_range((k, &parts[0], &parts[1]), &body, "_ ", Self::proof)?;
                return Ok(format!("(Analysis.d_sum {arguments})"));
            }
            Node::Op(op, parts) => (op, parts),
            _ => return Ok(format!("(Rules.d_variable {})", x.name)),
        };
        let proofs = parts.iter().map(|part| self.proof(part)).collect::<Result<Vec<_>, _>>()?;
        let fold = |lemma: &str| {
            proofs[1..].iter().fold(proofs[0].clone(), |all, next| format!("(Rules.{lemma} {all} {next})"))
        };
        let sign = |place: usize, relation| parts[place].compare(relation, &Expr::natural(0));
        let positive = || self.condition(&sign(0, Relation::Greater)?);
        Ok(match op {
            Op::Add => fold("d_add"),
            Op::Mul => fold("d_mul"),
            Op::Div if !parts[1].mentions(&x) => {
                format!("(Rules.d_scale {} {})", proofs[0], syntax.atom(&parts[1]))
            }
            Op::Div => {
                format!(
                    "(Rules.d_div {} {} {})",
                    proofs[0],
                    proofs[1],
                    self.condition(&sign(1, Relation::Unequal)?)?
                )
            }
            Op::Power(exponent) => format!("(Rules.d_pow {} {exponent})", proofs[0]),
            Op::Sqrt => format!("(Rules.d_sqrt {} {})", proofs[0], positive()?),
            Op::Exp => format!("(Rules.d_exp {})", proofs[0]),
            Op::Ln => format!("(Rules.d_ln {} {})", proofs[0], positive()?),
            Op::Raise if !self.ranges.is_empty() && parts[1].sort() == Sort::Int => {
                let defined = Expr::new(Op::Or, [sign(0, Relation::Unequal)?, sign(1, Relation::AtLeast)?])?;
                let (whole, defined) = (syntax.integer_proof(&parts[1]), self.condition(&defined)?);
                format!("(Analysis.d_integer_power {} {whole} {defined})", proofs[0])
            }
            Op::Raise => format!("(Rules.d_power {} {} {})", proofs[0], proofs[1], positive()?),
            _ => format!("(Rules.d_neg {})", proofs[0]),
        })
    }
}

/// Where `function` is smooth, its slope, and the proof that it is, each as a function of the point.
pub(super) fn smoothness(syntax: &Syntax, function: &Expr, level: usize) -> Result<[String; 3], Fault> {
    let (name, mut conditions) = (format!("point'{level}"), Vec::new());
    let x = Variable { name: name.as_str().into(), sort: Sort::Real };
    let body = function.at(&Expr::variable(&x))?;
    let slope = syntax.text(&differentiate(&body, &x, &mut conditions)?);
    let smooth = syntax.text(&Expr::new(Op::And, conditions.clone())?);
    let proof = Slope { syntax, x, level, conditions, ranges: vec![] }.proof(&body)?;
    Ok([
        format!("(fun {name} : R => {smooth})"),
        format!("(fun {name} : R => {slope})"),
        format!("(fun ({name} : R) (smooth'{level} : {smooth}) => {proof})"),
    ])
}

/// The proof of the kernel's unfolding of the derivative of `function` at `point`.
pub(super) fn unfold(syntax: &Syntax, function: &Expr, point: &Expr, level: usize) -> Result<String, Fault> {
    let [_, _, proof] = smoothness(syntax, function, level)?;
    Ok(format!(
        "fun holds' => Rules.derivative_is {} ({proof} {} holds')",
        syntax.atom(function),
        syntax.atom(point)
    ))
}
