//! Works out closed terms and formulas in exact intervals.

mod compile;
mod functions;
mod interval;

use crate::{Expr, Fault, Fraction, Integer, Op, Relation, Sort, limits};
use compile::{Compiler, Program};
use interval::{Arithmetic, Interval};
use rustc_hash::FxHashMap;

const TOO_MUCH_WORK: Fault = Fault::TooLarge("the work of an evaluation", limits::WORK);

struct Machine {
    arithmetic: Arithmetic,
    slots: Vec<Interval>,
    halvings: u32,
    /// The values found so far of each recurrence that is being worked out, by its arguments.
    memos: Vec<FxHashMap<Vec<Interval>, Interval>>,
    /// The memo and the arguments of a value that was needed and not found.
    missing: Option<(usize, Vec<Interval>)>,
}

/// Where a formula was not confirmed, the innermost place first.
type Doubt = Vec<String>;

impl Machine {
    fn new(expr: &Expr, bits: u32, halvings: u32, work: u64) -> Result<(Self, Program), Fault> {
        if !(1..=limits::BITS).contains(&bits) || halvings as usize > limits::DEPTH {
            return Err(Fault::WrongShape("from 1 to 400,000 bits, and up to 400 halvings"));
        }
        let arithmetic = Arithmetic { bits: bits as usize, budget: Some(work).into() };
        let mut compiler = Compiler { arithmetic: &arithmetic, slots: vec![], open: vec![] };
        let program = compiler.compile(expr.within(&[])?)?;
        let slots = vec![Interval::default(); compiler.slots.len()];
        Ok((Self { slots, arithmetic, halvings, memos: vec![], missing: None }, program))
    }

    fn fault(&self, doubt: Doubt) -> Fault {
        self.arithmetic
            .budget
            .get()
            .map_or(TOO_MUCH_WORK, |_| Fault::Unconfirmed(doubt.into_iter().rev().collect()))
    }

    fn bind(&mut self, bindings: &[(usize, Program)]) -> Option<()> {
        bindings.iter().try_for_each(|(slot, value)| self.value(value).map(|value| self.slots[*slot] = value))
    }

    fn value(&mut self, term: &Program) -> Option<Interval> {
        self.arithmetic.spend(8 + self.arithmetic.bits as u64 / 256)?;
        match term {
            Program::Constant(value) => Some(value.clone()),
            Program::Slot(slot) => Some(self.slots[*slot].clone()),
            Program::Let(_, bindings, body) => self.bind(bindings).and_then(|()| self.value(body)),
            Program::Index(index) => self.value(index).filter(|index| index.low.signum() >= 0),
            Program::Floor(x) => {
                let Interval { low, high } = self.value(x)?;
                let [low, high] =
                    [low, high].map(|end| self.arithmetic.integer(self.arithmetic.floor(&end)).low);
                Some(Interval { low, high })
            }
            Program::Extreme(least, slot, parts) => {
                let (low, high) = (self.value(&parts[0])?, self.value(&parts[1])?);
                let (low, high) = (self.arithmetic.whole(&low)?, self.arithmetic.whole(&high)?);
                let (pick, mut best) = (if *least { Integer::min } else { Integer::max }, None);
                for ahead in 0..=(&high - &low).to_u32()? {
                    self.slots[*slot] = self.arithmetic.integer(&low + &i64::from(ahead).into());
                    let own = self.value(&parts[2])?;
                    let Interval { low, high } = best.unwrap_or(own.clone());
                    best = Some(Interval { low: pick(low, own.low), high: pick(high, own.high) });
                }
                best
            }
            Program::RealPower(base, exponent) => {
                let (base, exponent) = (self.value(base)?, self.value(exponent)?);
                let is_defined =
                    base.low.signum() > 0 || (base.low.signum() == 0 && exponent.low.signum() > 0);
                is_defined.then(|| self.arithmetic.raise(base, &exponent))?
            }
            Program::Loop { round, last, first, next, count } => {
                let (count, mut value) = (self.value(count)?, self.value(first)?);
                for done in 0..self.arithmetic.whole(&count)?.max(0.into()).to_u32()? {
                    (self.slots[*round], self.slots[*last]) =
                        (self.arithmetic.integer(i64::from(done)), value);
                    value = self.value(next)?;
                }
                Some(value)
            }
            Program::Recursion { memo, slots, firsts, next } => self.recursion(*memo, slots, firsts, next),
            Program::Recall(memo, arguments) => {
                let arguments = arguments.iter().map(|own| self.value(own)).collect::<Option<Vec<_>>>()?;
                let found = self.memos[*memo].get(&arguments).cloned();
                self.missing = found.is_none().then_some((*memo, arguments));
                found
            }
            Program::Op(Op::Pi, _) => self.arithmetic.pi(),
            Program::Op(op, parts) => {
                let first = self.value(&parts[0])?;
                if parts.len() == 1 {
                    return self.unary(op, first);
                }
                parts[1..].iter().try_fold(first, |left, part| match (op, self.value(part)?) {
                    (Op::Add, right) => Some(left.plus(&right)),
                    (Op::Mul, right) => self.arithmetic.times(&left, &right),
                    (Op::Div, right) => self.arithmetic.quotient(left, right),
                    (Op::Raise, right) => self.arithmetic.raise(left, &right),
                    _ => None,
                })
            }
            Program::Range { .. } => None,
        }
    }

    /// Where a step needs a value that is not yet known, that is found first, and the step is tried again.
    fn recursion(
        &mut self,
        memo: usize,
        slots: &[usize],
        firsts: &[Program],
        next: &Program,
    ) -> Option<Interval> {
        self.memos.truncate(memo);
        self.memos.push(FxHashMap::default());
        let mut wanted = vec![Vec::from_iter(slots.iter().map(|slot| self.slots[*slot].clone()))];
        loop {
            (wanted.len() + self.memos[memo].len() <= limits::VALUES).then_some(())?;
            let arguments = wanted.last()?;
            let index = self.arithmetic.whole(arguments.last()?)?.to_u32()?;
            slots.iter().zip(arguments).for_each(|(slot, value)| self.slots[*slot] = value.clone());
            self.slots[*slots.last()?] = self.arithmetic.integer(i64::from(index) - firsts.len() as i64);
            match self.value(firsts.get(index as usize).unwrap_or(next)) {
                Some(value) if wanted.len() == 1 => return Some(value),
                Some(value) => drop(self.memos[memo].insert(wanted.pop()?, value)),
                None => wanted.push(self.missing.take_if(|missing| missing.0 == memo)?.1),
            }
        }
    }

    fn unary(&self, op: &Op, a: Interval) -> Option<Interval> {
        let arithmetic = &self.arithmetic;
        match op {
            Op::Neg => Some(a.negated()),
            Op::Power(exponent) => arithmetic.power(a, (*exponent).into()),
            Op::Sqrt => arithmetic.sqrt(&a),
            Op::Exp => arithmetic.exp(&a),
            Op::Ln => arithmetic.ln(&a),
            Op::Table(table) => {
                Some(arithmetic.integer(table.0.get(arithmetic.whole(&a)?.to_u32()? as usize)?.clone()))
            }
            _ => None,
        }
    }

    fn compare(&mut self, relation: Relation, sides: &[Program]) -> Option<()> {
        let (a, b) = (self.value(&sides[0])?, self.value(&sides[1])?);
        let is_sure = match relation {
            Relation::Less => a.high < b.low,
            Relation::AtMost => a.high <= b.low,
            Relation::Equal => a.high <= b.low && b.high <= a.low,
            Relation::Unequal => a.high < b.low || b.high < a.low,
            Relation::AtLeast => b.high <= a.low,
            Relation::Greater => b.high < a.low,
        };
        is_sure.then_some(())
    }

    /// Confirms `body` for every real number in `range`, by bisection.
    fn throughout(
        &mut self,
        range: Interval,
        slot: usize,
        body: &Program,
        halvings: u32,
    ) -> Result<(), Doubt> {
        self.slots[slot] = range.clone();
        self.confirm(body).or_else(|doubt| {
            let (left, middle) = (halvings.checked_sub(1).ok_or(doubt)?, &(&range.low + &range.high) >> 1);
            self.throughout(Interval { low: range.low, high: middle.clone() }, slot, body, left)?;
            self.throughout(Interval { low: middle, high: range.high }, slot, body, left)
        })
    }

    fn confirm(&mut self, formula: &Program) -> Result<(), Doubt> {
        self.arithmetic.spend(8).ok_or(vec![])?;
        match formula {
            Program::Op(Op::Compare(relation), sides) => self.compare(*relation, sides).ok_or(vec![]),
            Program::Op(Op::And, parts) => parts.iter().try_for_each(|part| self.confirm(part)),
            Program::Op(Op::Or, parts) => {
                let mut doubt = vec![];
                let mut holds = |part| self.confirm(part).map_err(|own| doubt = own).is_ok();
                if parts.iter().any(&mut holds) { Ok(()) } else { Err(doubt) }
            }
            Program::Let(name, bindings, body) => {
                let confirmed = self.bind(bindings).ok_or(vec![]).and_then(|()| self.confirm(body));
                confirmed.map_err(|doubt| [doubt, vec![format!("in `{name}`")]].concat())
            }
            Program::Range { every, variable, slot, parts } => {
                let (low, high) = self.value(&parts[0]).zip(self.value(&parts[1])).ok_or(vec![])?;
                // `forall` covers all that may be in the range, and `exists` tries only what surely is.
                let (low, high) = if *every { (low.low, high.high) } else { (low.high, high.low) };
                if variable.sort == Sort::Real && low <= high {
                    return self.throughout(Interval { low, high }, *slot, &parts[2], self.halvings);
                }
                let (mut index, last, mut answer) = (
                    self.arithmetic.ceiling(low),
                    self.arithmetic.floor(&high),
                    if *every { Ok(()) } else { Err(vec![]) },
                );
                while index <= last && answer.is_ok() == *every {
                    self.arithmetic.spend(8).ok_or(vec![])?;
                    self.slots[*slot] = self.arithmetic.integer(index.clone());
                    answer = self
                        .confirm(&parts[2])
                        .map_err(|doubt| [doubt, vec![format!("at {} = {index}", variable.name)]].concat());
                    index += &1.into();
                }
                answer
            }
            _ => Err(vec![]),
        }
    }
}

/// Confirms a formula with no variables, as [`crate::Rule::Evaluate`] does, within this much `work`.
pub fn evaluate(formula: &Expr, bits: u32, halvings: u32, work: u64) -> Result<(), Fault> {
    let (mut machine, program) = Machine::new(formula, bits, halvings, work)?;
    machine.confirm(&program).map_err(|doubt| machine.fault(doubt))
}

/// Two multiples of 2^-`bits`, with the value of a term that has no variables between them.
pub fn enclose(term: &Expr, bits: u32, work: u64) -> Result<[Fraction; 2], Fault> {
    let (mut machine, program) = Machine::new(term, bits, 0, work)?;
    let Interval { low, high } = machine.value(&program).ok_or_else(|| machine.fault(vec![]))?;
    Ok([low, high].map(|end| (end, &Integer::from(1) << bits as usize)))
}
