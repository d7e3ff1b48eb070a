//! A tree in the claim language, which the kernel's own parser then reads. Each byte remembers where it was typed,
//! so that the kernel's errors point there.

use super::token::{Kind, Read, refusal};
use super::tree::{Head, Quantifier, Tree};
use super::variables::{Uses, declared, narrowest};
use oneprice_notation::print::{self, Level};
use std::collections::BTreeSet;

pub(super) struct Writer<'a> {
    uses: &'a Uses<'a>,
    /// The names of all variables, free or bound. Each hides the function or constant of its name.
    taken: &'a BTreeSet<String>,
    has_series: bool,
    pub text: String,
    origins: Vec<usize>,
}

fn level(tree: &Tree) -> Level {
    match tree.head {
        Head::Lambda(_) | Head::Quantified(_) | Head::Implies => Level::Binder,
        Head::Or => Level::Or,
        Head::And | Head::List => Level::And,
        Head::Compare(_) => Level::Comparison,
        Head::Add => Level::Sum,
        Head::Neg => Level::Negation,
        Head::Product(_) => Level::Product,
        Head::Power => Level::Power,
        _ => Level::Atom,
    }
}

impl<'a> Writer<'a> {
    pub fn new(tree: &Tree, uses: &'a Uses, taken: &'a BTreeSet<String>) -> Read<Self> {
        let has_series =
            tree.any(&|own| matches!(own.head, Head::Ranged("sum", _)) && own.parts[1].is_infinite());
        let mut writer = Self { uses, taken, has_series, text: String::new(), origins: vec![] };
        writer.write(tree).map(|()| writer)
    }

    /// Where the byte at `offset` was typed.
    pub fn origin(&self, offset: usize) -> usize {
        self.origins.get(offset).or(self.origins.last()).copied().unwrap_or_default()
    }

    fn put(&mut self, at: usize, text: &str) {
        self.text += text;
        self.origins.resize(self.text.len(), at);
    }

    fn at_least(&mut self, tree: &Tree, least: Level) -> Read<()> {
        let (open, close) = if level(tree) < least { ("(", ")") } else { ("", "") };
        self.put(tree.at, open);
        self.write(tree).map(|()| self.put(tree.at, close))
    }

    fn joined<'t>(
        &mut self,
        parts: impl IntoIterator<Item = &'t Tree>,
        separator: &str,
        least: Level,
    ) -> Read<()> {
        parts.into_iter().enumerate().try_for_each(|(place, part)| {
            self.put(part.at, if place > 0 { separator } else { "" });
            self.at_least(part, least)
        })
    }

    fn open_call(&mut self, at: usize, function: &str) -> Read<()> {
        if self.taken.contains(function) {
            return refusal(
                at,
                format!("`{function}` is both a function and a variable here: rename the variable"),
            );
        }
        self.put(at, &format!("{function}("));
        Ok(())
    }

    /// The claim language takes a whole power for a product, which at e^100 is too long to cancel the exp(100)
    /// that a Poisson series comes to.
    fn is_high_power_of_e(&self, base: &Tree, exponent: &Tree) -> bool {
        let is_e = base.head == Head::Euler
            || (base.name().is_some_and(|name| name.is("e")) && !self.taken.contains("e"));
        let size = if exponent.head == Head::Neg { &exponent.parts[0] } else { exponent };
        self.has_series && is_e && size.whole().is_some_and(|digits| digits.len() > 1)
    }

    /// An end of a range, which alone may be infinite.
    fn end(&mut self, end: &Tree, is_low: bool) -> Read<()> {
        match (&end.head, is_low) {
            (Head::Infinity, false) => self.put(end.at, "inf"),
            (Head::Neg, true) if end.parts[0].head == Head::Infinity => self.put(end.at, "-inf"),
            _ => return self.at_least(end, Level::Sum),
        }
        Ok(())
    }

    fn write(&mut self, tree: &Tree) -> Read<()> {
        let (at, parts) = (tree.at, &tree.parts[..]);
        match &tree.head {
            Head::Number(digits) => self.put(at, digits),
            Head::Name(name) => self.put(at, &name.id()),
            Head::Euler => self.put(at, if self.taken.contains("e") { "exp(1)" } else { "e" }),
            Head::Infinity => {
                return refusal(
                    at,
                    "infinity is no number: write a range with no end, such as x >= 0, or conclude `series < inf` or `limit = inf`",
                );
            }
            Head::Extreme(_) | Head::Threshold(_) | Head::Limit => {
                return refusal(at, "expected a variable and its range");
            }
            Head::Tuple => {
                return refusal(
                    at,
                    "expected one term in these brackets: write a decimal with a point, and an interval after `in`",
                );
            }
            Head::Declare(..) => {
                return refusal(at, "a claim is a comparison: state a variable's kind with --given");
            }
            Head::Add => {
                self.at_least(&parts[0], Level::Negation)?;
                for part in &parts[1..] {
                    let (sign, size) =
                        if part.head == Head::Neg { (" - ", &part.parts[0]) } else { (" + ", part) };
                    self.put(part.at, sign);
                    self.at_least(size, Level::Negation)?;
                }
            }
            Head::Neg => {
                self.put(at, "-");
                self.at_least(&parts[0], Level::Negation)?;
            }
            Head::Product(divides) => {
                self.at_least(&parts[0], Level::Power)?;
                for (part, divides) in parts.iter().zip(divides).skip(1) {
                    self.put(part.at, if *divides { "/" } else { "*" });
                    self.at_least(part, Level::Power)?;
                }
            }
            Head::Power if self.is_high_power_of_e(&parts[0], &parts[1]) => {
                self.open_call(at, "exp")?;
                self.write(&parts[1]).map(|()| self.put(at, ")"))?;
            }
            Head::Power => self.joined(parts, "^", Level::Atom)?,
            Head::Call(function) => {
                self.open_call(at, function)?;
                self.joined(parts, ", ", Level::Binder).map(|()| self.put(at, ")"))?;
            }
            Head::Apply(name) => {
                self.put(at, &format!("{}(", name.id()));
                self.joined(parts, ", ", Level::Binder).map(|()| self.put(at, ")"))?;
            }
            Head::Table => {
                self.open_call(at, "table")?;
                self.write(&parts[0]).map(|()| self.put(at, ": "))?;
                self.joined(&parts[1..], ", ", Level::Binder).map(|()| self.put(at, ")"))?;
            }
            Head::Lambda(name) => {
                self.put(at, &format!("{} -> ", name.id()));
                self.write(&parts[0])?;
            }
            Head::Ranged(operator, is_over_integers) => {
                let Head::Lambda(index) = &parts[2].head else { return refusal(at, "expected a variable") };
                if parts[0].is_infinite() && ["sum", "product"].contains(operator) {
                    return refusal(
                        parts[0].at,
                        format!(
                            "a {operator} has a first term: split it in two at 0, and turn the lower half round"
                        ),
                    );
                }
                let sort = if *is_over_integers && ["sup", "inf"].contains(operator) { "int " } else { "" };
                self.open_call(at, operator)?;
                self.put(at, &format!("{sort}{} in ", index.id()));
                self.end(&parts[0], true).map(|()| self.put(at, ".."))?;
                self.end(&parts[1], false).map(|()| self.put(at, ": "))?;
                self.write(&parts[2].parts[0]).map(|()| self.put(at, ")"))?;
            }
            Head::Supremum(is_over_integers) => {
                let Head::Lambda(name) = &parts[0].head else { return refusal(at, "expected a variable") };
                self.open_call(at, "supremum")?;
                self.put(at, &format!("{}{}: ", if *is_over_integers { "int " } else { "" }, name.id()));
                self.write(&parts[0].parts[0]).map(|()| self.put(at, ")"))?;
            }
            Head::Compare(relations) => {
                self.at_least(&parts[0], Level::Sum)?;
                for (relation, part) in relations.iter().zip(&parts[1..]) {
                    self.put(part.at, &format!(" {} ", print::symbol(*relation)));
                    self.at_least(part, Level::Sum)?;
                }
            }
            Head::List if parts.is_empty() => self.put(at, "0 = 0"),
            Head::And | Head::List => self.joined(parts, " and ", Level::Comparison)?,
            Head::Or => self.joined(parts, " or ", Level::And)?,
            Head::Implies => {
                self.at_least(&parts[0], Level::Or).map(|()| self.put(at, " implies "))?;
                self.write(&parts[1])?;
            }
            Head::Quantified(quantifier) => self.quantified(tree, quantifier)?,
        }
        Ok(())
    }

    fn quantified(&mut self, tree: &Tree, quantifier: &Quantifier) -> Read<()> {
        let (at, body, mut conditions) = (tree.at, &tree.parts[1], tree.parts[0].clone().conditions());
        let integers: BTreeSet<_> =
            tree.parts.iter().flat_map(|part| self.uses.integers(part).into_keys()).collect();
        let mut declarations = Vec::new();
        for name in &quantifier.names {
            let (id, kinds) = (name.id(), declared(&name.id(), &conditions));
            let kind = match narrowest(&kinds) {
                Some(kind) => kind,
                None if integers.contains(&id) => Kind::Integer,
                None if kinds.contains(&None) && !quantifier.is_formal => {
                    return refusal(
                        at,
                        format!(
                            "`{id}` could be an integer or a real: write `{id} in {{a..b}}` or `{id} in [a, b]`"
                        ),
                    );
                }
                None => Kind::Real,
            };
            declarations.push(self.uses.declaration(&id, kind, &tree.parts));
            conditions.retain(|own| !matches!(&own.head, Head::Declare(own, _) if own.id() == id));
        }
        if !declarations.is_empty() {
            let word = if quantifier.is_universal { "forall" } else { "exists" };
            self.put(at, &format!("{word} {}: ", declarations.join(", ")));
        } else if !quantifier.is_universal && !quantifier.is_formal {
            return refusal(at, "expected the variable that is to exist, as in `exists x: ...`");
        }
        if conditions.is_empty() {
            return self.write(body);
        }
        self.joined(&conditions, " and ", Level::Comparison)?;
        self.put(at, if quantifier.is_universal { " implies " } else { " and " });
        self.at_least(body, if quantifier.is_universal { Level::Binder } else { Level::Comparison })
    }
}
