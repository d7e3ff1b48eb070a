//! Terms and formulas. Every expression is well sorted and within the limits, by construction.
//!
//! A bound variable is a de Bruijn index, not a name, so substitution cannot capture it.

use crate::meter::Held;
use crate::{Body, Fault, FullSort, Integer, Name, Node, Op, Sort, Variable, limits};
use std::hash::{BuildHasher, Hash, Hasher};
use std::{borrow::Cow, sync::Arc};

/// With what the allocator adds.
const NODE_BYTES: usize = size_of::<Shared>() + 48;

#[derive(Debug)]
struct Shared {
    node: Node,
    sort: FullSort,
    size: usize,
    depth: usize,
    /// How many enclosing binders it refers to.
    loose: usize,
    /// How deeply binders nest inside it.
    binders: usize,
    hash: u64,
    _held: Held,
}

/// Equality ignores the names of bound variables, and looks through abbreviations.
#[derive(Clone, Debug)]
pub struct Expr(Arc<Shared>);

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || match (self.meaning(), other.meaning()) {
                (Node::Number(a, x), Node::Number(b, y)) => (a, x) == (b, y),
                (Node::Free(a), Node::Free(b)) => a == b,
                (Node::Bound(a, _), Node::Bound(b, _)) => a == b,
                (Node::Lambda(a, x), Node::Lambda(b, y)) => (a.full_sort(), x) == (b.full_sort(), y),
                (Node::Op(a, x), Node::Op(b, y)) => (a, x) == (b, y),
                _ => false,
            }
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

fn fit(arguments: &[Expr], expected: impl ExactSizeIterator<Item = FullSort>) -> Result<(), Fault> {
    (expected.len() == arguments.len()).then_some(()).ok_or(Fault::WrongArity)?;
    arguments.iter().zip(expected).try_for_each(|(argument, sort)| argument.expect_full(sort))
}

fn sort_of(op: &Op, arguments: &[Expr]) -> Result<FullSort, Fault> {
    use Sort::{Formula, Function, Int, Property, Real, Sequence};
    let whole = if arguments.iter().all(|argument| argument.sort() == Int) { Int } else { Real };
    let first = arguments.first().map(Expr::full_sort);
    let exactly = |expected: &[Sort]| fit(arguments, expected.iter().map(|&sort| sort.into()));
    let each = |sort: Sort| arguments.iter().try_for_each(|argument| argument.expect(sort));
    let (fits, sort) = match op {
        Op::Add | Op::Mul if arguments.len() < 2 => return Err(Fault::WrongArity),
        Op::Add | Op::Mul => (each(Real), whole),
        Op::Neg | Op::Power(_) => (exactly(&[Real]), whole),
        Op::Div | Op::Raise => (exactly(&[Real, Real]), Real),
        Op::Sqrt | Op::Exp | Op::Ln => (exactly(&[Real]), Real),
        Op::Pi => (exactly(&[]), Real),
        Op::Table(_) => (exactly(&[Int]), Real),
        Op::Apply => match first.and_then(|first| Some((first, first.signature()?))) {
            Some((function, (argument, value))) => {
                return fit(arguments, [function, argument.into()].into_iter()).map(|()| value);
            }
            None => (exactly(&[Function, Real]), Real),
        },
        Op::Derivative => (exactly(&[Function, Real]), Real),
        Op::Sum | Op::Product => (exactly(&[Int, Int, Sequence]), Real),
        Op::Call(definition) => {
            let sort = if let Body::Sealed { body, .. } = &definition.body { body.sort() } else { Real };
            (fit(arguments, definition.parameters.iter().map(Variable::full_sort)), sort)
        }
        Op::Supremum => match arguments.first().and_then(Expr::binder).map(|binder| binder.sort) {
            Some(sort @ (Int | Real)) => (exactly(&[Property]), sort),
            _ => return Err(Fault::WrongShape("a property of numbers")),
        },
        Op::Recur => (Ok(()), Real),
        Op::Named(_) => return first.ok_or(Fault::WrongArity),
        Op::Compare(_) => (exactly(&[Real, Real]), Formula),
        Op::And | Op::Or => (each(Formula), Formula),
        Op::Implies => (exactly(&[Formula, Formula]), Formula),
        Op::Forall | Op::Exists => (exactly(&[Property]), Formula),
    };
    fits.map(|()| sort.into())
}

impl Expr {
    fn leaf(node: Node, sort: FullSort, loose: usize, identity: impl Hash) -> Self {
        let hash = rustc_hash::FxBuildHasher.hash_one(identity);
        let digits = if let Node::Number(digits, _) = &node { digits.bits() as usize / 8 } else { 0 };
        let _held = Held::new(NODE_BYTES + digits);
        Self(Arc::new(Shared { node, sort, size: 1, depth: 1, loose, binders: 0, hash, _held }))
    }

    fn branch(node: Node) -> Result<Self, Fault> {
        let hasher = rustc_hash::FxBuildHasher;
        let (sort, children, hash) = match &node {
            Node::Lambda(variable, body) => {
                let sort = match (variable.sort, body.sort()) {
                    (Sort::Formula | Sort::Property, _) => return Err(Fault::WrongShape("a variable")),
                    (_, Sort::Formula) => Sort::Property.into(),
                    (Sort::Int, Sort::Sequence) => {
                        body.expect(Sort::Sequence).map(|()| FullSort::Sequence2)?
                    }
                    (Sort::Real, Sort::Function) => {
                        body.expect(Sort::Function).map(|()| FullSort::Function2)?
                    }
                    (Sort::Int, _) => body.expect(Sort::Real).map(|()| Sort::Sequence.into())?,
                    (Sort::Real, _) => body.expect(Sort::Real).map(|()| Sort::Function.into())?,
                    _ => return Err(Fault::WrongShape("a function of a number")),
                };
                (sort, std::slice::from_ref(body), hasher.hash_one([body]))
            }
            Node::Op(op, arguments) => {
                (sort_of(op, arguments)?, &arguments[..], hasher.hash_one((op, arguments)))
            }
            _ => return Err(Fault::WrongShape("an operation")),
        };
        let most = |measure: fn(&Shared) -> usize| children.iter().map(|e| measure(&e.0)).max().unwrap_or(0);
        let size = 1 + children.iter().map(|child| child.0.size).sum::<usize>();
        let (mut depth, mut loose, mut binders, mut hash) =
            (1 + most(|e| e.depth), most(|e| e.loose), most(|e| e.binders), hash);
        match &node {
            Node::Lambda(..) => (loose, binders) = (loose.saturating_sub(1), binders + 1),
            Node::Op(Op::Named(_), arguments) => {
                (binders, hash) = (arguments[0].0.binders, arguments[0].0.hash)
            }
            // Definitions that call each other nest too.
            Node::Op(Op::Call(definition), _) => {
                depth = definition.bodies().iter().map(|body| 1 + body.0.depth).fold(depth, usize::max);
            }
            _ => {}
        }
        if size > limits::SIZE {
            return Err(Fault::TooLarge("the symbols of an expression", limits::SIZE as u64));
        }
        if depth > limits::DEPTH {
            return Err(Fault::TooLarge("the depth of an expression", limits::DEPTH as u64));
        }
        let _held = Held::new(NODE_BYTES + size_of_val(children));
        Ok(Self(Arc::new(Shared { node, sort, size, depth, loose, binders, hash, _held })))
    }

    /// `|digits|` with a decimal point `scale` places from its right.
    pub fn decimal(digits: &Integer, scale: u32) -> Self {
        let sort = if scale == 0 { Sort::Int } else { Sort::Real };
        Self::leaf(Node::Number(digits.abs(), scale), sort.into(), 0, (digits.abs(), scale))
    }

    pub fn natural(value: u32) -> Self {
        Self::decimal(&i64::from(value).into(), 0)
    }

    pub fn variable(variable: &Variable) -> Self {
        Self::leaf(Node::Free(variable.clone()), variable.full_sort(), 0, variable)
    }

    fn bound(index: usize, sort: FullSort) -> Self {
        Self::leaf(Node::Bound(index, sort.sort()), sort, index + 1, index)
    }

    /// `op` on `arguments`. An abbreviation takes just its own arguments, and is written out here.
    pub fn new(op: Op, arguments: impl Into<Vec<Self>>) -> Result<Self, Fault> {
        let mut arguments = arguments.into();
        match op {
            Op::Call(definition) | Op::Named(definition) => match &definition.body {
                Body::Abbreviation(body) => {
                    arguments.insert(0, body.substitute(&definition.parameters, &arguments)?);
                    Self::rebuild(Op::Named(definition), arguments)
                }
                _ => Self::rebuild(Op::Call(definition), arguments),
            },
            Op::Add | Op::Mul | Op::And | Op::Or if arguments.len() == 1 => Ok(arguments.remove(0)),
            _ => Self::rebuild(op, arguments),
        }
    }

    fn rebuild(op: Op, arguments: Vec<Self>) -> Result<Self, Fault> {
        match (&op, arguments.as_slice()) {
            (Op::Apply, [function, argument])
                if function.0.sort.signature().is_some() && function.binder().is_some() =>
            {
                function.at(argument)
            }
            _ => Self::branch(Node::Op(op, arguments)),
        }
    }

    /// This expression as it stands under binders of `variables`, the first outermost.
    fn with_bound(&self, variables: &[Variable]) -> Result<Self, Fault> {
        if self.0.loose > 0 {
            return Err(Fault::WrongShape("a whole expression"));
        }
        self.rewrite(0, &|e, depth| match e.node() {
            Node::Free(free) => {
                Some(Ok(Self::bound(depth + variables.iter().rev().position(|v| v == free)?, e.0.sort)))
            }
            _ => None,
        })
    }

    /// This formula under `quantifier` for each of `variables`, the first outermost.
    pub fn quantify(&self, quantifier: &Op, variables: &[Variable]) -> Result<Self, Fault> {
        variables.iter().rev().try_fold(self.with_bound(variables)?, |body, variable| {
            Self::new(quantifier.clone(), [Self::branch(Node::Lambda(variable.clone(), body))?])
        })
    }

    /// Binds `variable` in this expression, to be displayed as `name`.
    pub fn bind_as(&self, variable: &Variable, name: &Name) -> Result<Self, Fault> {
        let body = self.with_bound(std::slice::from_ref(variable))?;
        Self::branch(Node::Lambda(Variable::new(name, variable.full_sort()), body))
    }

    pub fn bind(&self, variable: &Variable) -> Result<Self, Fault> {
        self.bind_as(variable, &variable.name)
    }

    /// This function, sequence or property at `value`.
    pub fn at(&self, value: &Self) -> Result<Self, Fault> {
        let Node::Lambda(variable, body) = self.node() else {
            return Self::branch(Node::Op(Op::Apply, vec![self.clone(), value.clone()]));
        };
        value.expect_full(variable.full_sort())?;
        body.rewrite(0, &|e, depth| match e.node() {
            _ if e.0.loose <= depth => Some(Ok(e.clone())),
            Node::Bound(index, _) if *index == depth => Some(value.under_binders(depth)),
            Node::Bound(index, _) => Some(Ok(Self::bound(index - 1, e.0.sort))),
            _ => None,
        })
    }

    fn under_binders(&self, count: usize) -> Result<Self, Fault> {
        self.rewrite(0, &|e, depth| match e.node() {
            _ if e.0.loose <= depth => Some(Ok(e.clone())),
            Node::Bound(index, _) => Some(Ok(Self::bound(index + count, e.0.sort))),
            _ => None,
        })
    }

    /// Replaces all of `variables` at once.
    pub fn substitute(&self, variables: &[Variable], values: &[Self]) -> Result<Self, Fault> {
        fit(values, variables.iter().map(Variable::full_sort))?;
        self.rewrite(0, &|e, depth| match e.node() {
            Node::Free(free) => Some(values[variables.iter().position(|v| v == free)?].under_binders(depth)),
            _ => None,
        })
    }

    /// Replaces each [`Op::Recur`] with what `call` makes of its arguments.
    pub(crate) fn recurring(&self, call: &impl Fn(Vec<Self>) -> Result<Self, Fault>) -> Result<Self, Fault> {
        self.rewrite(0, &|e, _| match e.node() {
            Node::Op(Op::Recur, arguments) => {
                Some(arguments.iter().map(|own| own.recurring(call)).collect::<Result<_, _>>().and_then(call))
            }
            _ => None,
        })
    }

    fn rewrite(
        &self,
        depth: usize,
        change: &impl Fn(&Self, usize) -> Option<Result<Self, Fault>>,
    ) -> Result<Self, Fault> {
        change(self, depth).unwrap_or_else(|| match self.node() {
            Node::Lambda(variable, body) => {
                Self::branch(Node::Lambda(variable.clone(), body.rewrite(depth + 1, change)?))
            }
            Node::Op(op, arguments) => {
                // Most parts stay the same, so the list is copied only at its first change.
                let mut changed = Cow::from(arguments);
                for (place, old) in arguments.iter().enumerate() {
                    let new = old.rewrite(depth, change)?;
                    if !Arc::ptr_eq(&new.0, &old.0) {
                        changed.to_mut()[place] = new;
                    }
                }
                match changed {
                    Cow::Owned(changed) => Self::rebuild(op.clone(), changed),
                    Cow::Borrowed(_) => Ok(self.clone()),
                }
            }
            _ => Ok(self.clone()),
        })
    }

    /// The body of this lambda at a stand-in variable. Its name is one that no text can spell and that no
    /// enclosing lambda gets, since those have more binders inside them; and the body does not mention it.
    pub(crate) fn open(&self) -> Result<(Variable, Self), Fault> {
        let sort = self.binder().ok_or(Fault::WrongShape("a bound variable"))?.full_sort();
        let mut variable = Variable::new(&format!("%{}", self.0.binders), sort);
        while self.mentions(&variable) {
            variable.name = format!("{}%", variable.name).into();
        }
        self.at(&Self::variable(&variable)).map(|body| (variable, body))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// The node behind any abbreviations.
    pub fn meaning(&self) -> &Node {
        match self.node() {
            Node::Op(Op::Named(_), arguments) => arguments[0].meaning(),
            node => node,
        }
    }

    /// The operation behind any abbreviations, and its arguments.
    pub fn operation(&self) -> Option<(&Op, &[Self])> {
        if let Node::Op(op, arguments) = self.meaning() { Some((op, arguments)) } else { None }
    }

    pub fn binder(&self) -> Option<&Variable> {
        if let Node::Lambda(variable, _) = self.node() { Some(variable) } else { None }
    }

    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    pub fn sort(&self) -> Sort {
        self.0.sort.sort()
    }

    pub fn full_sort(&self) -> FullSort {
        self.0.sort
    }

    /// A sequence or a function that is expected here takes one argument.
    pub fn expect(&self, expected: Sort) -> Result<(), Fault> {
        self.expect_full(expected.into())
    }

    /// An integer is a real number too, and nothing else changes sort.
    pub fn expect_full(&self, expected: FullSort) -> Result<(), Fault> {
        let found = self.0.sort;
        let fits = found == expected || (found, expected) == (Sort::Int.into(), Sort::Real.into());
        if fits { Ok(()) } else { Err(Fault::wrong_sort(expected, found)) }
    }

    /// The first free variable that passes `test`.
    pub fn find_variable(&self, test: &impl Fn(&Variable) -> bool) -> Option<&Variable> {
        match self.node() {
            Node::Free(variable) => test(variable).then_some(variable),
            Node::Lambda(_, body) => body.find_variable(test),
            Node::Op(_, arguments) => arguments.iter().find_map(|argument| argument.find_variable(test)),
            Node::Number(..) | Node::Bound(..) => None,
        }
    }

    pub fn mentions(&self, variable: &Variable) -> bool {
        self.find_variable(&|free| free == variable).is_some()
    }

    /// Checks that this is no fragment from under a binder, and that `scope` has all its variables.
    pub(crate) fn within(&self, scope: &[Variable]) -> Result<&Self, Fault> {
        match self.find_variable(&|variable| !scope.contains(variable)) {
            Some(stranger) => Err(Fault::OutOfScope(stranger.spelling().into())),
            None if self.0.loose > 0 => Err(Fault::WrongShape("a whole expression")),
            None => Ok(self),
        }
    }
}
