//! Decides rows in one variable. The line is cut until each piece holds at most one root of the rows'
//! factors. On a piece every other factor keeps one sign, and the sign of that one is split three ways.

use super::boxes::{Side, Tensor};
use super::{Effort, Refuter, Row, Value, absurd, with};
use crate::univariate::{Interval, coprime_factors, isolate};
use crate::{Algebra, Dense, Rational};
use oneprice_kernel::{Polynomial, Proof, Relation, Sign};

/// An end of a piece, unless it is infinite: where it is, and the row of its slack.
type End = Option<(Rational, Row)>;

struct Line<'a> {
    variable: u32,
    rows: &'a [Row],
    dense: Vec<Dense>,
    factors: Vec<Dense>,
}

/// `value` as a power of `factor` times the rest.
fn factor_out(value: &Dense, factor: &Dense) -> (u32, Dense) {
    let (mut power, mut rest) = (0, value.clone());
    while let Some(quotient) = rest.divided_by(factor) {
        (power, rest) = (power + 1, quotient);
    }
    (power, rest)
}

impl Line<'_> {
    fn holds(&self, signum: impl Fn(&Dense) -> i32) -> bool {
        self.rows.iter().zip(&self.dense).all(|(row, dense)| row.sign.allows(signum(dense)))
    }

    /// A point at which every row holds, with rational ones preferred.
    fn solution(&self, in_time: &dyn Fn() -> Option<()>) -> Option<Option<Value>> {
        let all = self.factors.iter().fold(Dense::new(vec![1.into()]), |all, factor| all.times(factor));
        let mut roots = isolate(&all, None, None, in_time)?.roots;
        for root in &mut roots {
            *root = root.refined(&all, 8).exact_if_rational(&all);
        }
        Interval::separate(&mut roots, &all);
        let (below, above) = match (roots.first(), roots.last()) {
            (Some(first), Some(last)) => (&first.low.floor() - &1.into(), &last.high.floor() + &1.into()),
            _ => Default::default(),
        };
        let gaps = roots.windows(2).map(|pair| {
            let quarter = &(&pair[1].low - &pair[0].high) * &Rational::ratio(1, 4);
            Rational::simplest_between(&(&pair[0].high + &quarter), &(&pair[1].low - &quarter))
        });
        let exact = roots.iter().filter(|root| root.is_exact()).map(|root| root.low.clone());
        let points = gaps.chain([0.into(), below.into(), above.into()]).chain(exact);
        let solutions = points.filter(|point| self.holds(|dense| dense.sign_at(point)));
        if let Some(point) =
            solutions.min_by_key(|point| point.numerator().bits() + point.denominator().bits())
        {
            return Some(Some(Value::Exact(point)));
        }
        Some(roots.iter().filter(|root| !root.is_exact()).find_map(|root| {
            let factor =
                self.factors.iter().find(|factor| factor.sign_at(&root.low) != factor.sign_at(&root.high))?;
            let signum =
                |dense: &Dense| if dense.divided_by(factor).is_some() { 0 } else { dense.sign_at(&root.low) };
            self.holds(signum).then(|| Value::Root(factor.clone(), root.low.clone(), root.high.clone()))
        }))
    }

    fn side(&self, ends: &[End; 2]) -> Option<[Side; 1]> {
        let [Some(low), Some(high)] = ends.clone() else { return None };
        Some([Side { variable: self.variable, ends: [low.0, high.0], slacks: [low.1, high.1] }])
    }

    /// The strict sign that `dense` can be shown to have on the closed piece, or 0.
    fn sign_on(&self, dense: &Dense, ends: &[End; 2]) -> i32 {
        match (self.side(ends), ends) {
            (Some(side), _) => {
                Tensor::new(&dense.polynomial(self.variable), &side, &[dense.degree()]).strict_sign()
            }
            (_, [Some(low), _]) => dense.sign_beyond(&low.0, 1),
            (_, [_, Some(high)]) => dense.sign_beyond(&high.0, -1),
            _ if dense.degree() == 0 => dense.sign_at(&0.into()),
            _ => 0,
        }
    }
}

impl Refuter {
    pub(super) fn line(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("root isolation in one variable")?;
        let variable = *super::variables(rows).first()?;
        let dense: Vec<_> = rows.iter().map(|row| Dense::from_polynomial(&row.value)).collect();
        let line = Line { variable, rows, factors: coprime_factors(&dense), dense };
        if let Some(solution) = line.solution(&|| self.in_time())? {
            self.clues.push(vec![(variable, solution)]);
            return None;
        }
        let ends = [Side::bound(rows, variable, true), Side::bound(rows, variable, false)];
        let proper = !matches!(&ends, [Some(low), Some(high)] if low.0 >= high.0);
        self.piece(&line, &if proper { ends } else { [None, None] })
    }

    /// The row of `value`, which `Line::sign_on` found positive on the piece.
    fn positive_on(
        &mut self,
        proof: &mut Proof,
        line: &Line,
        value: &Polynomial,
        ends: &[End; 2],
    ) -> Option<Row> {
        if let Some(constant) = Rational::of_constant(value) {
            return Some(Row::constant(&constant));
        }
        self.have(proof, value, Relation::Greater, &mut |this, denial| match line.side(ends) {
            Some(side) => {
                Tensor::new(&denial.value, &side, &[value.degree() as usize]).contradict(&denial, &side)
            }
            None => {
                this.orthant(&with(&[ends.iter().flatten().next()?.1.clone()], denial), Effort::Algebraic)
            }
        })
    }

    /// A contradiction on a piece where `factor` has the sign of `signum`, and `size` is the row of its size.
    fn violated(
        &mut self,
        line: &Line,
        ends: &[End; 2],
        known: Option<(&Dense, i32, &Row)>,
    ) -> Option<Proof> {
        line.rows.iter().zip(&line.dense).find_map(|(row, dense)| {
            let (power, rest) = known.map_or((0, dense.clone()), |known| factor_out(dense, known.0));
            let (signum, size) =
                known.map_or((1, None), |known| (known.1.pow(power), (power > 0).then_some(known.2)));
            let rest_sign = line.sign_on(&rest, ends);
            if (rest_sign == 0 && signum != 0) || row.sign.allows(signum * rest_sign) {
                return None;
            }
            let (mut proof, rest) = (Proof::new(), rest.polynomial(line.variable));
            let scaled = Row::constant(&row.value.normaliser()).times(row)?;
            let size = size.map_or(Some(Row::constant(&1.into())), |size| size.pow(power))?;
            let total = if signum == 0 {
                scaled.plus(&self.free(-&rest)?.times(&size)?)?
            } else {
                let size = size.times(&self.positive_on(
                    &mut proof,
                    line,
                    &(&rest * &Polynomial::integer(i64::from(rest_sign))),
                    ends,
                )?)?;
                Row::constant(&i64::from(-signum * rest_sign).into()).times(&scaled)?.plus(&size)?
            };
            Some([proof, absurd(total.reason)].concat())
        })
    }

    fn piece(&mut self, line: &Line, ends: &[End; 2]) -> Option<Proof> {
        self.in_time()?;
        if let Some(proof) = self.violated(line, ends, None) {
            return Some(proof);
        }
        let unsettled: Vec<_> =
            line.factors.iter().filter(|factor| line.sign_on(factor, ends) == 0).collect();
        if let [factor] = unsettled[..] {
            let value = factor.polynomial(line.variable);
            let by_sign = self.split_sign(&value, &mut |this, size| {
                let signum = if size.sign == Sign::Zero {
                    0
                } else if *size.value == value {
                    1
                } else {
                    -1
                };
                this.violated(line, ends, Some((factor, signum, &size)))
            });
            if by_sign.is_some() {
                return by_sign;
            }
        }
        let outward = |end: &Rational| &(&end.abs() * &end.abs()) + &2.into();
        let cut = match ends {
            [Some(low), Some(high)] => middle(&low.0, &high.0),
            [Some(low), None] => &low.0 + &outward(&low.0),
            [None, Some(high)] => &high.0 - &outward(&high.0),
            [None, None] => 0.into(),
        };
        self.split(
            &(&Polynomial::variable(line.variable) - &cut.polynomial()),
            Relation::AtLeast,
            |this, upper, slack| {
                let mut ends = ends.clone();
                ends[usize::from(!upper)] = Some((cut.clone(), slack));
                this.piece(line, &ends)
            },
        )
    }
}

/// A simple number near the middle: in size, where the ends are of very different sizes.
fn middle(low: &Rational, high: &Rational) -> Rational {
    let size = |end: &Rational| end.numerator().bits() as i64 - end.denominator().bits() as i64;
    if low.signum() * high.signum() > 0 && (size(low) - size(high)).abs() > 4 {
        return &Rational::power_of_two((size(low) + size(high)) / 2) * &i64::from(low.signum()).into();
    }
    let margin = &(high - low) * &Rational::ratio(2, 5);
    Rational::simplest_between(&(low + &margin), &(high - &margin))
}
