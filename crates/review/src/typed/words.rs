//! The words that typed input knows.

pub(super) const FUNCTIONS: [&str; 9] = ["exp", "ln", "log", "log2", "log10", "abs", "min", "max", "sqrt"];

#[rustfmt::skip]
pub(super) const GREEK: [(&str, char); 23] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("eta", 'η'),
    ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'),
    ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'),
    ("psi", 'ψ'), ("omega", 'ω'),
];

/// LaTeX's commands, and what each stands for.
#[rustfmt::skip]
pub(super) const SYMBOLS: [(&str, &str); 17] = [
    ("le leq leqslant leqq", " <= "), ("ge geq geqslant geqq", " >= "), ("ne neq", " != "), ("lt", " < "),
    ("gt", " > "), ("cdot times ast", "*"), ("div", "/"), ("lvert rvert vert", "|"), ("{", "("), ("}", ")"),
    ("land wedge", " and "), ("lor vee", " or "), ("implies Rightarrow Longrightarrow", " implies "),
    ("in", " in "), ("infty", " inf "), ("forall", " for "), ("ell", " ell "),
];

/// Commands for sizes and spaces, and the brackets around a formula.
#[rustfmt::skip]
pub(super) const IGNORED: [&str; 27] = [
    "left", "right", "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr", "biggl", "biggr", "Biggl", "Biggr",
    "displaystyle", "textstyle", "quad", "qquad", ",", ";", ":", "!", " ", "(", ")", "[", "]",
];

pub(super) const ACCENTS: [&str; 5] = ["bar", "tilde", "hat", "overline", "underline"];

pub(super) const BIG_OPERATORS: [(&str, &str); 4] = [
    ("sum", "sum(k in 1..n: term)"),
    ("prod", "product(k in 1..n: term)"),
    ("partial", "derivative(t -> term, x)"),
    ("choose", "binom(n, k)"),
];

/// Read as variables, these would silently mean something else than the user does. Some have a spelling.
pub(super) const FOREIGN: [(&str, &str); 9] = [
    ("sin cos tan arcsin arccos arctan atan erf mod nan NaN", ""),
    ("sinh", "(exp(x) - exp(-x))/2"),
    ("cosh", "(exp(x) + exp(-x))/2"),
    ("tanh", "(exp(2*x) - 1)/(exp(2*x) + 1)"),
    ("floor ceil", "a variable k, with --given \"k integer\" and its bounds"),
    ("inf Inf infinity oo", "a range with no end, such as x >= 0"),
    ("not", "the opposite comparison"),
    ("pow", "x^y"),
    ("cbrt", "x^(1/3)"),
];
