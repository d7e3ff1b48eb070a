//! Terms as polynomials. Whatever is not `+`, `-`, `*`, a power or division by a constant is an atom: an
//! unknown real, the same for two terms only if they apply one operation to equal polynomials.

use crate::{Expr, Fault, Integer, Monomial, Node, Op, Polynomial, Variable, limits};
use rustc_hash::{FxHashMap, FxHashSet};

const TOO_MANY_WORDS: Fault = Fault::TooLarge("the size of an expansion", limits::WORDS);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Variable(Variable),
    /// A lambda's body at a fresh variable. The key has that variable, to tell it from those of outer lambdas.
    Lambda(Variable, Polynomial),
    Op(Op, Vec<Polynomial>),
}

/// The atoms met so far, numbered as the variables of polynomials. An atom's parts have lower numbers.
#[derive(Clone, Default)]
pub struct Atoms {
    numbers: FxHashMap<Key, u32>,
    terms: Vec<Expr>,
    expanded: FxHashMap<Expr, Polynomial>,
    pub(crate) work: u64,
}

impl Atoms {
    pub fn polynomial(&mut self, term: &Expr) -> Result<Polynomial, Fault> {
        self.work = 0;
        self.expand(term)
    }

    /// What the last expansion cost, in the units of [`limits::WORK`].
    pub fn work(&self) -> u64 {
        self.work
    }

    /// A term that the atom stands for.
    pub fn term(&self, atom: u32) -> Option<&Expr> {
        self.terms.get(atom as usize)
    }

    fn atom(&mut self, key: Key, term: &Expr) -> Polynomial {
        Polynomial::variable(*self.numbers.entry(key).or_insert_with(|| {
            self.terms.push(term.clone());
            u32::try_from(self.terms.len() - 1).expect("memory ends before the numbers do")
        }))
    }

    pub(crate) fn expand(&mut self, term: &Expr) -> Result<Polynomial, Fault> {
        match term.node() {
            Node::Number(digits, scale) => {
                Ok(Polynomial::fraction(digits.clone(), Integer::from(10).pow(*scale)))
            }
            Node::Free(variable) => Ok(self.atom(Key::Variable(variable.clone()), term)),
            Node::Bound(..) => Err(Fault::WrongShape("a whole expression")),
            Node::Lambda(..) => {
                let (variable, body) = term.open()?;
                let body = self.expand(&body)?;
                Ok(self.atom(Key::Lambda(variable, body), term))
            }
            Node::Op(Op::Named(_), arguments) => {
                if let Some(known) = self.expanded.get(term) {
                    return Ok(known.clone());
                }
                let polynomial = self.expand(&arguments[0])?;
                self.expanded.insert(term.clone(), polynomial.clone());
                Ok(polynomial)
            }
            Node::Op(op, arguments) => {
                let parts = arguments.iter().map(|part| self.expand(part)).collect::<Result<_, _>>()?;
                self.operate(op, parts, term)
            }
        }
    }

    pub(crate) fn operate(
        &mut self,
        op: &Op,
        mut parts: Vec<Polynomial>,
        term: &Expr,
    ) -> Result<Polynomial, Fault> {
        match op {
            Op::Add => {
                // Fractions cost a gcd of their denominators, which multiply in the worst case.
                let words: u64 = parts.iter().map(|part| part.denominator().bits() / 256).sum();
                self.spend(words.saturating_pow(2))?;
                // Every coefficient is scaled to the common denominator.
                let below: FxHashSet<_> = parts.iter().map(Polynomial::denominator).collect();
                let scale: u64 = below.iter().map(|denominator| denominator.bits() / 64).sum();
                if parts.iter().map(|part| part.terms().len() as u64).sum::<u64>() * scale > limits::WORDS {
                    return Err(TOO_MANY_WORDS);
                }
                Ok(Polynomial::sum(parts))
            }
            Op::Neg => Ok(-&parts[0]),
            Op::Mul => {
                let first = parts.swap_remove(0);
                parts.iter().try_fold(first, |product, part| self.multiply(&product, part))
            }
            Op::Power(exponent) => self.power(&parts[0], *exponent),
            Op::Div => match parts[1].as_constant().filter(|constant| constant.signum() != 0) {
                Some(constant) => {
                    self.multiply(&parts[0], &Polynomial::fraction(parts[1].denominator().clone(), constant))
                }
                None => Ok(self.atom(Key::Op(Op::Div, parts), term)),
            },
            _ => Ok(self.atom(Key::Op(op.clone(), parts), term)),
        }
    }

    fn power(&mut self, base: &Polynomial, exponent: u32) -> Result<Polynomial, Fault> {
        if exponent < 2 {
            return Ok(if exponent == 0 { Polynomial::integer(1) } else { base.clone() });
        }
        // In several variables, squaring a half power costs more than multiplying by the base each time.
        let mut variables = base.terms().iter().flat_map(|term| &term.0).map(|power| power.0);
        if base.terms().len() > 2
            && variables.next().is_some_and(|first| variables.any(|other| other != first))
        {
            return (1..exponent).try_fold(base.clone(), |power, _| self.multiply(&power, base));
        }
        let half = self.power(base, exponent / 2)?;
        let even = self.multiply(&half, &half)?;
        if exponent.is_multiple_of(2) { Ok(even) } else { self.multiply(&even, base) }
    }

    fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial, Fault> {
        if left.degree() + right.degree() > limits::DEGREE {
            return Err(Fault::TooLarge("the degree of an expansion", limits::DEGREE.into()));
        }
        let words = |p: &Polynomial| -> u64 {
            let own = |(monomial, value): &(Monomial, Integer)| {
                monomial.len().max(8) as u64 + (value.bits() + p.denominator().bits()) / 192
            };
            p.terms().iter().map(own).sum()
        };
        self.spend(words(left).saturating_mul(words(right)))?;
        let widest = |p: &Polynomial| {
            p.terms().iter().map(|term| 6 + term.0.len() as u64 + term.1.bits() / 64).max().unwrap_or(1)
        };
        left.times(right, (limits::WORDS / (widest(left) + widest(right))) as usize).ok_or(TOO_MANY_WORDS)
    }

    fn spend(&mut self, work: u64) -> Result<(), Fault> {
        self.work = self.work.saturating_add(work);
        if self.work > limits::WORK {
            Err(Fault::TooLarge("the work of an expansion", limits::WORK))
        } else {
            Ok(())
        }
    }

    /// `polynomial` written as a term.
    pub fn write(&self, polynomial: &Polynomial) -> Result<Expr, Fault> {
        let mut summands = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut factors = Vec::new();
            if monomial.is_empty() || coefficient.bits() > 1 {
                factors.push(Expr::decimal(coefficient, 0));
            }
            for &(atom, exponent) in monomial {
                let term = self.term(atom).ok_or(Fault::WrongShape("known atoms"))?.clone();
                factors.push(if exponent == 1 { term } else { Expr::new(Op::Power(exponent), [term])? });
            }
            let size = Expr::new(Op::Mul, factors)?;
            summands.push(if coefficient.signum() < 0 { Expr::new(Op::Neg, [size])? } else { size });
        }
        let sum = if summands.is_empty() { Expr::natural(0) } else { Expr::new(Op::Add, summands)? };
        match polynomial.denominator() {
            denominator if denominator.is_one() => Ok(sum),
            denominator => Expr::new(Op::Div, [sum, Expr::decimal(denominator, 0)]),
        }
    }
}
