//! The functions that every file has, unless it gives their names to something else. All but the first three
//! are definitions in the claim language.

use crate::{Body, Definition, Definitions, Document, Expr, Op, Sort, Variable};
use std::sync::{Arc, LazyLock};

const DEFINED: &str = "format 3
    define e = exp(1)
    define abs(x) = sqrt(x^2)
    define max(a, b) = (a + b + abs(a - b))/2
    define min(a, b) = (a + b - abs(a - b))/2
    recurrence factorial(0) = 1, factorial(n + 1) = (n + 1)*factorial(n)
    recurrence binom(n, 0) = 1, binom(n, k + 1) = binom(n, k)*(n - k)/(k + 1)
    sealed floor(x) = supremum(int k: k <= x)
    define ceil(x) = -floor(-x)
    define tends_to(seq a, l) = forall epsilon: epsilon > 0 implies
        exists int m: forall int n: n >= m implies -epsilon < a(n) - l < epsilon
    sealed limit(seq a) = supremum(l: tends_to(a, l))
    define series(int low, seq a) = limit(n -> sum(k in low..n: a(k)))";

pub(crate) static PRIMITIVES: LazyLock<[Arc<Definition>; 3]> = LazyLock::new(|| {
    let x = Variable { name: "x".into(), sort: Sort::Real };
    let primitives = [("exp", Op::Exp, vec![x.clone()]), ("ln", Op::Ln, vec![x]), ("pi", Op::Pi, vec![])];
    primitives.map(|(name, op, parameters)| {
        let body = Expr::new(op, Vec::from_iter(parameters.iter().map(Expr::variable)))
            .expect("it has its arguments");
        Arc::new(Definition::new(name.into(), parameters, Body::Abbreviation(body)))
    })
});

static BUILTINS: LazyLock<Vec<Arc<Definition>>> = LazyLock::new(|| {
    let mut known: Definitions = PRIMITIVES.iter().map(|own| (own.name.clone(), own.clone())).collect();
    let defined = Document::parse(DEFINED, &mut known).expect("the text is in the language").definitions;
    [PRIMITIVES.to_vec(), defined].concat()
});

/// `exp`, `ln` and `pi`, and then those that are defined, each after those that it uses.
pub fn builtins() -> &'static [Arc<Definition>] {
    &BUILTINS
}

pub(crate) fn builtin(name: &str) -> Option<&'static Arc<Definition>> {
    builtins().iter().find(|definition| *definition.name == *name)
}

/// `limit` is the one sealed definition that has an obligation.
pub(crate) fn is_limit(definition: &Arc<Definition>) -> bool {
    *definition.name == *"limit" && Some(definition) == builtin("limit")
}
