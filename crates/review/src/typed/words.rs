//! The words, commands and marks that typed input knows. In each table, blanks part the spellings of one entry.

use super::token::{Bracket, Kind, Symbol, Word};
use oneprice_kernel::Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};

pub(super) fn lists(spellings: &str, word: &str) -> bool {
    spellings.split(' ').any(|own| own == word)
}

pub(super) fn look_up<T: Clone>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(spellings, _)| lists(spellings, word)).map(|(_, entry)| entry.clone())
}

#[rustfmt::skip]
const GREEK: &[(&str, &str)] = &[
    ("α", "alpha"), ("β", "beta"), ("γ", "gamma"), ("δ", "delta"), ("ε ϵ", "epsilon"), ("ζ", "zeta"), ("η", "eta"),
    ("θ ϑ", "theta"), ("ι", "iota"), ("κ ϰ", "kappa"), ("λ", "lambda"), ("μ", "mu"), ("ν", "nu"), ("ξ", "xi"),
    ("π", "pi"), ("ρ ϱ", "rho"), ("σ ς", "sigma"), ("τ", "tau"), ("υ", "upsilon"), ("φ ϕ", "phi"), ("χ", "chi"),
    ("ψ", "psi"), ("ω", "omega"), ("Γ", "Gamma"), ("Δ", "Delta"), ("Θ", "Theta"), ("Λ", "Lambda"), ("Ξ", "Xi"),
    ("Π", "Pi"), ("Σ", "Sigma"), ("Υ", "Upsilon"), ("Φ", "Phi"), ("Ψ", "Psi"), ("Ω", "Omega"), ("ϖ", "varpi"),
    ("ℓ", "ell"),
];

pub(super) fn is_greek(word: &str) -> bool {
    GREEK.iter().any(|(_, name)| *name == word)
}

/// The name of a Greek letter.
pub(super) fn greek(letter: &str) -> Option<&'static str> {
    look_up(GREEK, letter)
}

/// Functions that may stand with no brackets.
#[rustfmt::skip]
pub(super) const FUNCTIONS: &[(&str, &str)] = &[
    ("exp", "exp"), ("ln", "ln"), ("log", "log"), ("abs", "abs"), ("min", "min"), ("max", "max"), ("sqrt", "sqrt"),
    ("floor", "floor"), ("ceil ceiling", "ceil"),
];

/// Other names of the claim language's functions that take brackets.
pub(super) const ALIASES: &[(&str, &str)] =
    &[("binomial Binomial choose comb", "binom"), ("Factorial", "factorial"), ("lim", "limit")];

#[rustfmt::skip]
pub(super) const OPERATORS: &[(&str, &str)] = &[
    ("sum Σ", "sum"), ("prod product Π", "product"), ("lim limit", "limit"), ("sup", "sup"), ("inf", "inf"),
];

/// A hyphen stands for the blank in a phrase. The longer phrases come first.
#[rustfmt::skip]
pub(super) const WORDS: &[(&str, Word)] = &[
    ("if-and-only-if iff is-equivalent-to", Word::Iff),
    ("holds-for-all for-all for-any for-every for-each for-arbitrary given-any forall", Word::ForAll),
    ("for-some for-at-least-one", Word::ForSome),
    ("there-exists there-exist there-is there-are exists", Word::Exists),
    ("holds-for for", Word::For),
    ("all any every each", Word::All),
    ("implies-that implies only-if", Word::Implies),
    ("holds-if holds-when holds-whenever if whenever when provided-that provided as-long-as", Word::If),
    ("where given-that given assuming-that assuming subject-to", Word::Where),
    ("such-that s.t. satisfying with", Word::SuchThat),
    ("let suppose-that suppose assume-that assume", Word::Let),
    ("then-we-have then we-have-that we-have it-holds-that one-has", Word::Then),
    ("not-in is-not-in", Word::NotIn), ("in is-in are-in lies-in belongs-to", Word::In),
    ("and", Word::And), ("or", Word::Or), ("not", Word::Not),
    ("real reals", Word::Kind(Kind::Real)), ("integer integers int", Word::Kind(Kind::Integer)),
    ("sequence sequences seq", Word::Kind(Kind::Sequence)), ("function functions fn", Word::Kind(Kind::Function)),
    ("natural naturals", Word::Natural),
    ("strictly-positive positive", Word::Sign(Greater)), ("strictly-negative negative", Word::Sign(Less)),
    ("non-negative nonnegative", Word::Sign(AtLeast)), ("non-positive nonpositive", Word::Sign(AtMost)),
    ("non-zero nonzero", Word::Sign(Unequal)),
    ("is are", Word::Filler),
];

/// Marks outside LaTeX's commands. Each comes before those that are its start.
#[rustfmt::skip]
pub(super) const MARKS: &[(&str, Symbol)] = &[
    ("<==> <=> <-> ⇔ ⟺ ↔", Symbol::Word(Word::Iff)), ("==> => ⇒ ⟹", Symbol::Word(Word::Implies)),
    ("-> → ⟶ ↦", Symbol::Arrow),
    ("<= ≤ ⩽ ≦ ≯", Symbol::Relation(AtMost)), (">= ≥ ⩾ ≧ ≮", Symbol::Relation(AtLeast)),
    ("!= <> ≠", Symbol::Relation(Unequal)), ("== := = ≔ ＝", Symbol::Relation(Equal)),
    ("< ≱ ＜", Symbol::Relation(Less)), ("> ≰ ＞", Symbol::Relation(Greater)),
    ("&& ∧", Symbol::Word(Word::And)), ("∨", Symbol::Word(Word::Or)), ("¬", Symbol::Word(Word::Not)),
    ("∈ ∊", Symbol::Word(Word::In)), ("∉", Symbol::Word(Word::NotIn)),
    ("∀", Symbol::Word(Word::ForAll)), ("∃", Symbol::Word(Word::Exists)),
    ("** ^", Symbol::Caret), ("+ ＋", Symbol::Plus), ("- − – ‐ ‑", Symbol::Minus),
    ("* · ⋅ × ∗ ∙ \u{2062}", Symbol::Times), ("/ ÷ ∕ ⁄", Symbol::Slash), ("_", Symbol::Underscore),
    ("!", Symbol::Bang), ("%", Symbol::Percent), ("' ′ ’", Symbol::Prime), (", ;", Symbol::Comma),
    ("... … ⋯", Symbol::Dots), ("..", Symbol::Range), (".", Symbol::Period), (":", Symbol::Colon),
    ("√", Symbol::Radical(2)), ("∛", Symbol::Radical(3)), ("∜", Symbol::Radical(4)),
    ("∞", Symbol::Infinity), ("∂", Symbol::Partial), ("ℯ ⅇ", Symbol::Euler),
    ("∑", Symbol::Operator("sum")), ("∏", Symbol::Operator("product")),
    ("∪", Symbol::Union), ("∩", Symbol::Intersection), ("∖", Symbol::Without), ("| ∣ ‖", Symbol::Bar),
    ("(", Symbol::Open(Bracket::Round)), (")", Symbol::Close(Bracket::Round)),
    ("[", Symbol::Open(Bracket::Square)), ("]", Symbol::Close(Bracket::Square)),
    ("⌊", Symbol::Open(Bracket::Floor)), ("⌋", Symbol::Close(Bracket::Floor)),
    ("⌈", Symbol::Open(Bracket::Ceil)), ("⌉", Symbol::Close(Bracket::Ceil)),
];

#[rustfmt::skip]
pub(super) const COMMANDS: &[(&str, Symbol)] = &[
    ("le leq leqslant leqq ngtr", Symbol::Relation(AtMost)), ("ge geq geqslant geqq nless", Symbol::Relation(AtLeast)),
    ("lt ngeq ngeqslant lneq", Symbol::Relation(Less)), ("gt nleq nleqslant gneq", Symbol::Relation(Greater)),
    ("ne neq", Symbol::Relation(Unequal)), ("coloneqq triangleq", Symbol::Relation(Equal)),
    ("cdot times ast cdotp", Symbol::Times), ("div slash", Symbol::Slash), ("%", Symbol::Percent),
    ("land wedge &", Symbol::Word(Word::And)), ("lor vee", Symbol::Word(Word::Or)),
    ("neg lnot", Symbol::Word(Word::Not)), ("implies Rightarrow Longrightarrow", Symbol::Word(Word::Implies)),
    ("iff Leftrightarrow Longleftrightarrow leftrightarrow", Symbol::Word(Word::Iff)),
    ("in", Symbol::Word(Word::In)), ("notin", Symbol::Word(Word::NotIn)),
    ("forall", Symbol::Word(Word::ForAll)), ("exists", Symbol::Word(Word::Exists)),
    ("to rightarrow longrightarrow mapsto", Symbol::Arrow), ("colon", Symbol::Colon),
    ("dots ldots cdots dotsc dotsb", Symbol::Dots), ("infty", Symbol::Infinity), ("partial", Symbol::Partial),
    ("frac dfrac tfrac cfrac nicefrac sfrac", Symbol::Frac), ("binom dbinom tbinom", Symbol::Binom),
    ("over", Symbol::Over), ("choose", Symbol::Choose), ("sqrt", Symbol::Sqrt),
    ("cup", Symbol::Union), ("cap", Symbol::Intersection), ("setminus smallsetminus backslash", Symbol::Without),
    ("vert Vert |", Symbol::Bar), ("lvert lVert", Symbol::Open(Bracket::Bars)), ("rvert rVert", Symbol::Close(Bracket::Bars)),
    ("{ lbrace", Symbol::Open(Bracket::Curly)), ("} rbrace", Symbol::Close(Bracket::Curly)),
    ("lbrack", Symbol::Open(Bracket::Square)), ("rbrack", Symbol::Close(Bracket::Square)),
    ("lparen", Symbol::Open(Bracket::Round)), ("rparen", Symbol::Close(Bracket::Round)),
    ("lfloor", Symbol::Open(Bracket::Floor)), ("rfloor", Symbol::Close(Bracket::Floor)),
    ("lceil", Symbol::Open(Bracket::Ceil)), ("rceil", Symbol::Close(Bracket::Ceil)),
];

/// Commands that change only the look.
pub(super) const IGNORED: &str = "big Big bigg Bigg displaystyle textstyle scriptstyle limits nolimits nonumber notag \
    rm it ! / allowbreak";
pub(super) const TEXT: &str = "text textrm textit textnormal textup mbox hbox mathrm mathit operatorname";
pub(super) const DISPLAYS: &str =
    "equation align aligned gather gathered multline split eqnarray displaymath math";

/// Marks and fonts that make another name, with the suffix of that name.
#[rustfmt::skip]
pub(super) const ACCENTS: &[(&str, &str)] = &[
    ("bar \u{304} \u{305}", "bar"), ("overline", "overline"), ("underline", "underline"),
    ("hat \u{302}", "hat"), ("widehat", "widehat"), ("tilde \u{303}", "tilde"), ("widetilde", "widetilde"),
    ("check", "check"), ("mathbf boldsymbol bm", "bf"), ("mathcal", "cal"), ("mathsf", "sf"), ("mathbb Bbb", "bb"),
];

/// The function that a sign for `and` or `or` stands for between terms.
pub(super) fn lattice(written: &str) -> Option<&'static str> {
    look_up(&[("∧ \\wedge \\land", "min"), ("∨ \\vee \\lor", "max")], written)
}

/// Short names that are no product of their letters.
pub(super) const ABBREVIATIONS: &str = "eps lam tol dx dy dz dt lo hi lb ub";
/// English that would pass for a product in LaTeX.
pub(super) const SHORT_WORDS: &str = "as at be by of on to so we no it up the has but its per via see";

/// Read as variables, these would silently mean something else than the user does. Each has its advice.
#[rustfmt::skip]
const FOREIGN: &[(&str, &str)] = &[
    ("sin cos tan cot sec csc arcsin arccos arctan asin acos atan erf erfc mod bmod pmod gcd lcm det nan NaN",
     ", which has +, -, *, /, powers, sqrt, exp, ln, abs, min, max and factorials"),
    ("sinh", ", so write (exp(x) - exp(-x))/2"),
    ("cosh", ", so write (exp(x) + exp(-x))/2"),
    ("tanh", ", so write (exp(2*x) - 1)/(exp(2*x) + 1)"),
    ("pow", ", so write x^y"),
    ("cbrt", ", so write x^(1/3)"),
    ("sgn", ", so write x/abs(x)"),
    ("lg", ": it could be `log2(x)` or `log10(x)`"),
    ("even", ", so write n = 2*k, k integer"),
    ("odd", ", so write n = 2*k + 1, k integer"),
    ("converges convergent", ", so write `... < inf`"),
    ("diverges divergent", ", so write `... = inf`, or `... < inf` to be told that it has no value"),
    ("limsup liminf", ", which has only the limit itself"),
    ("hence thus therefore clearly otherwise else unless true false xor",
     ": state one claim, with `if` or `for all` before its hypotheses"),
];

/// Commands and marks that are refused, with advice.
#[rustfmt::skip]
const FOREIGN_MARKS: &[(&str, &str)] = &[
    ("pm mp ± ∓ +- +/-", ": state the claim once with `+` and once with `-`"),
    ("approx sim simeq ll gg lesssim gtrsim asymp ≈ ∼ ~ ≪ ≫ << >>", ": state a bound, such as abs(a - b) <= 0.01"),
    ("equiv ≡", ": for an identity, write `=`"),
    ("=<", ": write `<=`"),
    ("<== impliedby Leftarrow ⇐", ": write `A if B`"),
    ("int iint ∫", ", which has no integrals"),
];

pub(super) fn foreign_word(word: &str) -> Option<&'static str> {
    look_up(FOREIGN, word).or_else(|| look_up(FOREIGN, &word.to_lowercase()).filter(|_| word.len() > 3))
}

/// The refused mark that `text` starts with.
pub(super) fn foreign_mark(text: &str) -> Option<&'static str> {
    let marks = FOREIGN_MARKS.iter().flat_map(|(marks, _)| marks.split(' '));
    marks.filter(|mark| !mark.starts_with(char::is_alphabetic)).find(|mark| text.starts_with(mark))
}

/// The message for a word, command or mark that has no meaning here.
pub(super) fn unknown(written: &str) -> String {
    let bare = written.trim_start_matches('\\');
    let advice = foreign_word(bare).or_else(|| look_up(FOREIGN_MARKS, bare));
    format!("`{written}` is not in the language{}", advice.unwrap_or_default())
}
