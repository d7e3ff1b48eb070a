//! Problems for each of the search's methods, so that a case that is lost fails here. `search.rs` has those for
//! sums of squares, and `counterexamples.rs` those for every n.

use crate::search::prove;
use rand::{Rng, SeedableRng};

/// The method, a true statement, a part of it, and another part that makes it false.
const PROBLEMS: [[&str; 4]; 22] = [
    ["linear combination", "3*x + 2*y <= 11; x + y <= 4; x <= 3", "11", "10.99"],
    ["products of hypotheses", "x*y + 6 >= 3*x + 2*y; x >= 2; y >= 3", "+ 6", "+ 5.99"],
    ["root isolation", "x^6 - 5*x^3 + x + 4.91 > 0", "4.91", "4.89"],
    ["root isolation, with a quotient", "x/(1 + x^4) <= 0.57", "0.57", "0.5698"],
    ["squaring roots away", "sqrt(x) + sqrt(5 - x) <= 3.1623; 0 <= x <= 5", "3.1623", "3.1622"],
    ["Bernstein subdivision", "x^3*y - x*y^2 + y^4 - x >= -1.15; 0 <= x <= 1; 0 <= y <= 1", "-1.15", "-0.99"],
    ["separate parts", "x^4 - x + y^4 - y + z^4 - z >= -1.418; 0 <= x, y, z <= 1", "1.418", "1.417"],
    ["slacks of an orthant", "x^3 + y^3 + 1*x*y >= 3; x >= 1; y >= 1", ">= 3", ">= 3.001"],
    ["nested ranges", "x*z + y^2 <= 1*y*(x + z); 0 <= x <= y <= z", "1*", "0.999*"],
    ["cones", "a^3 + b^3 + c^3 >= 3*a*b*c; a, b, c >= 0", "3*a", "3.001*a"],
    ["substitution", "x*y <= 9/2; x + 2*y = 6", "9/2", "4.499"],
    ["a Lagrange multiplier", "5*x - 12*y <= 13; x^2 + y^2 <= 1", "13", "12.999"],
    ["a Lagrange multiplier, rounded", "x + 2*y + z <= 2.0001; x^2 + 2*y^2 + z^2 <= 1", "2.0001", "1.9999"],
    ["discriminant", "b^2 >= 4*c; x^2 + b*x + c = 0", "4*c", "4.01*c"],
    ["cases on signs", "abs(x - 1) + abs(x + 2) >= 3", ">= 3", "> 3"],
    ["cases on min and max", "max(x, y) - min(x, y) <= 2; x, y in [-1, 1]", "<= 2", "<= 1.99"],
    ["cases between integers", "n^2 >= 1*n; n integer", "1*", "1.01*"],
    ["intervals in one variable", "exp(x) - 3*x >= -0.296", "0.296", "0.295"],
    ["the mean value theorem", "ln(1 + x) >= x - 0.5*x^2; x >= 0", "0.5", "0.499"],
    ["bounds toward infinity", "x^3 <= 1.345*exp(x)", "1.345", "1.344"],
    ["tangents", "exp(x) + exp(y) >= 2 + x + y", ">= 2", ">= 2.001"],
    ["intervals on a box", "exp(x*y) - ln(1 + x + y) >= 0.2; x, y in [0, 1]", "0.2", "0.31"],
];

#[test]
fn each_method_proves_its_problem_and_refutes_a_neighbour() {
    let is_lost = |[_, line, old, new]: &[&str; 4]| {
        prove(line, "").code != 0 || !prove(&line.replacen(old, new, 1), "").stdout.starts_with("refuted")
    };
    let lost: Vec<_> = PROBLEMS.into_iter().filter(is_lost).map(|problem| problem[0]).collect();
    assert!(lost.is_empty(), "{lost:?}");
}

/// The bound is just above the least value on a grid of corners and midpoints.
#[test]
fn refutes_nearly_true_bounds_on_boxes_of_many_variables() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    for count in [5, 6, 7, 7, 7, 8, 8, 8, 9, 10] {
        let side = |_| [random.random_range(-12..4), random.random_range(3..16)].map(f64::from);
        let sides: Vec<_> =
            (0..count).map(side).map(|[low, width]| [low / 10.0, (low + width) / 10.0]).collect();
        let term = |_| {
            (
                [-3, -2, -1, 1, 2, 3][random.random_range(0..6)],
                [(); 4].map(|()| random.random_range(0..count)),
            )
        };
        let terms: Vec<(i32, [usize; 4])> = (0..count + 2).map(term).collect();
        let at_node = |node: usize| -> f64 {
            let at = |axis: usize| {
                let [low, high] = sides[axis];
                [low, high, low.midpoint(high)][node / 3_usize.pow(axis as u32) % 3]
            };
            terms.iter().map(|(weight, axes)| f64::from(*weight) * axes.map(at).iter().product::<f64>()).sum()
        };
        let least = (0..3_usize.pow(count as u32)).map(at_node).fold(f64::MAX, f64::min);
        let text = |(weight, axes): &(i32, [usize; 4])| {
            format!("({weight})*{}", axes.map(|axis| format!("x{axis}")).join("*"))
        };
        let sum = Vec::from_iter(terms.iter().map(text)).join(" + ");
        let given =
            sides.iter().enumerate().map(|(axis, [low, high])| format!("; {low} <= x{axis} <= {high}"));
        prove(&format!("{sum} >= {:.6}{}", least + 1e-5, given.collect::<String>()), "")
            .says(1, "counterexample");
    }
}
