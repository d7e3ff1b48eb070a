//! Random statements, printed in random styles, must come back with the values that they were made with.

use oneprice_kernel::{Claim, Expr, Op, Relation, enclose};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Plain,
    Unicode,
    Latex,
}

/// How tightly a text binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    /// Factors with no sign between them, or a power.
    Factor,
    Atom,
}

struct Term {
    text: String,
    level: Level,
    value: f64,
}

/// Each variable in the three styles, the names that it may come back with, and its value in hundredths.
const VARIABLES: [([&str; 3], &str, u32); 5] = [
    (["x", "𝑥", "x"], "x", 130),
    (["y", "y", "y"], "y", 45),
    (["lambda", "λ", "\\lambda"], "lambda λ", 275),
    (["z_1", "z₁", "z_{1}"], "z_1 z₁", 80),
    (["p_bar", "p\u{304}", "\\bar{p}"], "p_bar", 190),
];

struct Printer {
    random: ChaCha8Rng,
    style: Style,
}

impl Printer {
    /// One of the spellings of the present style, which `¦` parts, with `parts` in the place of `#0`, `#1` and so on.
    fn spell(&mut self, spellings: [&str; 3], parts: &[&str]) -> String {
        let own: Vec<_> = spellings[self.style as usize].split('¦').collect();
        let pattern = own.choose(&mut self.random).unwrap().to_string();
        parts.iter().enumerate().fold(pattern, |text, (place, part)| text.replace(&format!("#{place}"), part))
    }

    fn at_least(&mut self, term: &Term, least: Level) -> String {
        if term.level >= least {
            return term.text.clone();
        }
        // Where they group nothing, square and curly brackets may mean the integer or the fractional part.
        if least == Level::Product || term.level > Level::Sum || term.text.starts_with(['-', '−']) {
            return self.spell(["(#0)¦( #0 )", "(#0)", "(#0)¦\\left(#0\\right)"], &[&term.text]);
        }
        self.spell(
            ["(#0)¦( #0 )", "(#0)¦[#0]", "(#0)¦\\left(#0\\right)¦\\bigl[ #0 \\bigr]¦\\left\\{#0\\right\\}"],
            &[&term.text],
        )
    }

    fn leaf(&mut self) -> Term {
        let (text, value) = match self.random.random_range(0..10) {
            0..=2 => {
                let number = self.random.random_range(2..30);
                (number.to_string(), f64::from(number))
            }
            3 => (self.spell(["0.25¦.25¦2.5E-1", "0.25¦¼", "0.25¦\\frac14¦\\tfrac{1}{4}"], &[]), 0.25),
            4 => (self.spell(["pi", "π", "\\pi"], &[]), std::f64::consts::PI),
            _ => {
                let (names, _, hundredths) = VARIABLES.choose(&mut self.random).unwrap();
                (self.spell(*names, &[]), f64::from(*hundredths) / 100.0)
            }
        };
        Term { text, level: Level::Atom, value }
    }

    fn term(&mut self, depth: u32) -> Term {
        if depth == 0 {
            return self.leaf();
        }
        let lower = self.random.random_range(0..depth);
        let (a, b) = (self.term(depth - 1), self.term(lower));
        let (x, y) = (a.value, b.value);
        use Level::{Atom, Factor, Product, Sum};
        let (spellings, [left, right], level, value) = match self.random.random_range(0..20) {
            0 | 1 => (["#0 + #1¦#0+#1"; 3], [Sum, Product], Sum, x + y),
            2 | 3 => (["#0 - #1¦#0-#1", "#0 − #1", "#0 - #1¦#0-#1"], [Sum, Product], Sum, x - y),
            4 => (
                ["#0*#1¦#0 * #1", "#0·#1¦#0 × #1", "#0 \\cdot #1¦#0\\times #1"],
                [Product, Factor],
                Product,
                x * y,
            ),
            5 => (
                ["3#0¦3 #0", "3#0", "3#0¦3\\,#0"].map(|own| {
                    if a.text.starts_with(|c: char| c.is_numeric() || c == '.') || a.text.contains("frac") {
                        "3*#0"
                    } else {
                        own
                    }
                }),
                [Factor, Sum],
                Product,
                3.0 * x,
            ),
            6 => (
                ["(#0 + 1)(#1 - 2)", "(#0 + 1) (#1 − 2)", "(#0+1)\\left(#1-2\\right)"],
                [Sum, Sum],
                Product,
                (x + 1.0) * (y - 2.0),
            ),
            7 => (["#0/#1¦#0 / #1", "#0 ÷ #1¦#0/#1", "#0/#1¦#0 \\div #1"], [Product, Factor], Product, x / y),
            8 => (
                ["((#0)/(#1))", "((#0)∕(#1))", "\\frac{#0}{#1}¦\\dfrac {#0} {#1}¦{#0 \\over #1}"],
                [Sum, Sum],
                Atom,
                x / y,
            ),
            9 => (["-#0", "−#0", "-#0"], [Product, Sum], Sum, -x),
            10 => (["#0^2¦#0**2¦#0^(2)", "#0²", "#0^2¦#0^{2}"], [Atom, Sum], Factor, x * x),
            11 => (["#0^-3¦#0^(-3)", "#0⁻³", "#0^{-3}"], [Atom, Sum], Factor, x.powi(-3)),
            12 => (
                ["sqrt(#0)¦Sqrt[#0]¦(#0)^(1/2)", "√(#0)", "\\sqrt{#0}¦\\sqrt[2]{#0}"],
                [Sum, Sum],
                Factor,
                x.sqrt(),
            ),
            13 => (
                ["exp(#0)¦e^(#0)", "ℯ^(#0)", "e^{#0}¦\\mathrm{e}^{#0}¦\\exp\\left(#0\\right)¦\\exp\\{#0\\}"],
                [Sum, Sum],
                Factor,
                x.exp(),
            ),
            14 => (
                [
                    "ln(#0)¦log(#0)",
                    "ln (#0)",
                    "\\ln(#0)¦\\log{\\left(#0 \\right)}¦\\operatorname{ln}\\big(#0\\big)",
                ],
                [Sum, Sum],
                Factor,
                x.ln(),
            ),
            15 => (["log10(#0)¦log_10(#0)", "log₁₀(#0)", "\\log_{10}(#0)"], [Sum, Sum], Factor, x.log10()),
            16 => (
                ["abs(#0)", "|(#0)|", "\\left|#0\\right|¦\\lvert #0 \\rvert¦\\bigl|{#0}\\bigr|"],
                [Sum, Sum],
                Atom,
                x.abs(),
            ),
            17 => (
                ["max(#0, #1, 2)", "max{#0, 2, #1}", "\\max\\{#0, #1, 2\\}¦\\max\\left(2, #0, #1\\right)"],
                [Sum, Sum],
                Atom,
                x.max(y).max(2.0),
            ),
            18 => (["(#0)^+", "(#0)⁺", "(#0)_+¦\\left[#0\\right]^{+}"], [Sum, Sum], Factor, x.max(0.0)),
            _ => (
                [
                    "sum(k in 1..3: k*#0)",
                    "(∑_{k=1}^3 k·#0)",
                    "\\left(\\sum_{k=1}^{3} k \\cdot #0\\right)¦(\\sum\\limits_{0 < k \\le 3} #0 \\cdot k)",
                ],
                [Factor, Sum],
                Atom,
                6.0 * x,
            ),
        };
        // Far from zero and from overflow, floats are a fair judge.
        if !(1e-3..1e4).contains(&value.abs()) {
            return a;
        }
        let parts = [self.at_least(&a, left), self.at_least(&b, right)];
        Term { text: self.spell(spellings, &[&parts[0], &parts[1]]), level, value }
    }

    /// A comparison, with its relation and the values of its sides.
    fn comparison(&mut self) -> (String, (Relation, [f64; 2])) {
        let (left, right) = (self.term(3), self.term(2));
        let (relation, spellings) = *[
            (Relation::Less, ["#0 < #1¦#0<#1", "#0 < #1", "#0 < #1¦#0 \\lt #1¦#0 \\not\\geq #1"]),
            (Relation::AtMost, ["#0 <= #1", "#0 ≤ #1¦#0⩽#1", "#0 \\le #1¦#0 \\leqslant #1¦#0 &\\leq #1"]),
            (Relation::Equal, ["#0 = #1¦#0 == #1", "#0 = #1", "#0=#1"]),
            (Relation::Unequal, ["#0 != #1¦#0 <> #1", "#0 ≠ #1", "#0 \\ne #1¦#0 \\not= #1"]),
            (Relation::AtLeast, ["#0 >= #1", "#0≥#1", "#0 \\geq #1¦#0 \\;\\ge\\; #1"]),
        ]
        .choose(&mut self.random)
        .unwrap();
        (self.spell(spellings, &[&left.text, &right.text]), (relation, [left.value, right.value]))
    }
}

fn value(claim: &Claim, term: &Expr) -> f64 {
    let at = |name: &str| VARIABLES.iter().find(|own| own.1.split(' ').any(|own| own == name)).unwrap().2;
    let point =
        Vec::from_iter(claim.variables.iter().map(|own| Expr::decimal(&i64::from(at(&own.name)).into(), 2)));
    let [(above, below), _] =
        enclose(&term.substitute(&claim.variables, &point).unwrap(), 96, u64::MAX).unwrap();
    above.to_string().parse::<f64>().unwrap() / below.to_string().parse::<f64>().unwrap()
}

#[test]
fn random_statements_keep_their_values_in_every_style() {
    let mut printer = Printer { random: ChaCha8Rng::seed_from_u64(2026), style: Style::Plain };
    for round in 0..1500 {
        printer.style = [Style::Plain, Style::Unicode, Style::Latex][round % 3];
        let ((hypothesis, assumed), (conclusion, claimed)) = (printer.comparison(), printer.comparison());
        // With no variable, a hypothesis about pi would make it one.
        let hypothesis = format!("y + {hypothesis}");
        let assumed = (assumed.0, [assumed.1[0] + 0.45, assumed.1[1]]);
        let frames = [
            "#1 ;; #0¦#1 if #0¦If #0, then #1.¦#0 implies #1¦#1 whenever #0¦#0 => #1",
            "#1 ;; #0¦#0 ⇒ #1¦∀ y: #0 → #1¦#1, where #0",
            "$#1$ ;; $#0$¦\\[ #1 \\quad \\text{if } #0. \\]¦$#0 \\implies #1$¦$#1$ provided that $#0$¦\\begin{equation} #1 \\qquad (#0) \\end{equation}",
        ];
        let typed = printer.spell(frames, &[&hypothesis, &conclusion]);
        let claim = crate::read(&typed).unwrap_or_else(|error| panic!("{typed}\n{error}"));
        let found = match claim.conclusion.operation() {
            Some((Op::Implies, parts)) => parts.to_vec(),
            _ => [claim.hypotheses.clone(), vec![claim.conclusion.clone()]].concat(),
        };
        assert_eq!(found.len(), 2, "{typed}");
        for (formula, (relation, values)) in found.iter().zip([assumed, claimed]) {
            let (op, sides) = formula.operation().unwrap();
            assert_eq!(*op, Op::Compare(relation), "{typed}");
            for (side, meant) in sides.iter().zip(values) {
                let found = value(&claim, side);
                assert!((found - meant).abs() < 1e-7 * (1.0 + meant.abs()), "{typed}: {found}, not {meant}");
            }
        }
    }
}
