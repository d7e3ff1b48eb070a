//! What a name stands for: a variable, or else a definition, or else a built-in function.

use super::Parser;
use crate::builtin::{PRIMITIVES, builtin};
use crate::{
    Definition, Expr, Fault, FullSort, Integer, LIBRARY, Node, Op, Sort, SyntaxError, Table, Variable, limits,
};
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn knows(&self, name: &str) -> bool {
        let mut names =
            self.scope.iter().map(Variable::spelling).chain(self.recursion.iter().map(|own| &*own.0));
        self.definitions.contains_key(name) || names.any(|known| known == name)
    }

    /// A built-in function that a symbol stands for. It keeps the library's prefix where its name is taken.
    pub(super) fn builtin(&self, name: &str, arguments: impl Into<Vec<Expr>>) -> Result<Expr, Fault> {
        let definition = builtin(name).ok_or(Fault::WrongShape("a built-in function"))?;
        applied(
            &if self.knows(name) { definition.qualified()? } else { definition.clone() },
            arguments.into(),
        )
    }

    /// `(index: 1, -2, 3)`.
    fn table(&mut self) -> Result<Result<Expr, Fault>, SyntaxError> {
        self.scanner.expect("(")?;
        let index = self.of_sort(Sort::Int)?;
        self.scanner.expect(":")?;
        let entries: Vec<Integer> = self.list(|Parser { scanner, .. }| {
            let (start, negative) = (scanner.clone(), scanner.eat("-"));
            match scanner.number()?.as_ref().map(Expr::node) {
                Some(Node::Number(digits, 0)) => Ok(if negative { -digits } else { digits.clone() }),
                _ => Err(start.expected("a whole number")),
            }
        })?;
        self.scanner.expect(")").map(|()| Expr::new(Op::Table(Table(entries.into())), [index]))
    }

    fn arguments(
        &mut self,
        sorts: impl Iterator<Item = impl Into<FullSort>>,
    ) -> Result<Vec<Expr>, SyntaxError> {
        let mut arguments = Vec::new();
        for sort in sorts {
            self.scanner.expect(if arguments.is_empty() { "(" } else { "," })?;
            arguments.push(self.of_full_sort(sort.into())?);
        }
        if !arguments.is_empty() {
            self.scanner.expect(")")?;
        }
        Ok(arguments)
    }

    fn call(&mut self, definition: &Arc<Definition>) -> Result<Result<Expr, Fault>, SyntaxError> {
        let arguments = self.arguments(definition.parameters.iter().map(Variable::full_sort))?;
        let call = applied(definition, arguments);
        self.written_out += call.as_ref().map_or(0, Expr::size);
        if self.written_out > limits::WRITTEN_OUT {
            return Ok(Err(Fault::TooLarge(
                "the symbols of a file with its definitions written out",
                limits::WRITTEN_OUT as u64,
            )));
        }
        Ok(call)
    }

    pub(super) fn named(&mut self) -> Result<Result<Expr, Fault>, SyntaxError> {
        let start = self.scanner.clone();
        if self.scanner.eat_library() {
            let name = format!("{LIBRARY}{}", self.scanner.name()?);
            let found = self
                .definitions
                .get(&*name)
                .or_else(|| builtin(&name[LIBRARY.len()..]))
                .ok_or_else(|| SyntaxError::of_unknown_name(start.offset(), &name))?;
            return self.call(&found.qualified().map_err(|fault| start.error(fault.to_string()))?);
        }
        let name = self.scanner.name()?;
        if name.starts_with('$') {
            return Ok(Ok(Expr::variable(&Variable { name: name.into(), sort: Sort::Real })));
        }
        if ["supremum", "sup", "inf"].contains(&name) && self.at_binder() {
            return self.supremum(name);
        }
        if let Some(variable) = self.scope.iter().rev().find(|variable| variable.spelling() == name) {
            let variable = Expr::variable(variable);
            if !self.scanner.rest().starts_with('(') {
                return Ok(Ok(variable));
            }
            let signatures =
                std::iter::successors(variable.full_sort().signature(), |(_, value)| value.signature());
            let arguments = self.arguments(signatures.map(|(argument, _)| argument))?;
            return Ok(arguments.iter().try_fold(variable, |function, argument| function.at(argument)));
        }
        if let Some((_, parameters)) = self.recursion.clone().filter(|(own, _)| **own == *name) {
            return Ok(Expr::new(Op::Recur, self.arguments(parameters.iter().map(Variable::full_sort))?));
        }
        if let Some(definition) = self.definitions.get(name) {
            return self.call(definition);
        }
        match name {
            "derivative" => {
                Ok(Expr::new(Op::Derivative, self.arguments([Sort::Function, Sort::Real].into_iter())?))
            }
            "sum" | "product" => {
                self.scanner.expect("(")?;
                let index = Variable::new(self.declaration()?.spelling(), Sort::Int.into());
                self.scanner.expect("in")?;
                let low = self.finite_end()?;
                self.scanner.expect("..")?;
                let high = self.end(None, ":")?;
                let body = self.lambda(&index)?;
                self.scanner.expect(")")?;
                match high {
                    Some(high) => {
                        Ok(Expr::new(if name == "sum" { Op::Sum } else { Op::Product }, [low, high, body]))
                    }
                    None if name == "sum" => Ok(self.builtin("series", [low, body])),
                    None => {
                        Err(start
                            .error("an infinite product is written `limit(n -> product(k in 1..n: ...))`"))
                    }
                }
            }
            "table" => self.table(),
            "π" => Ok(self.builtin("pi", [])),
            "min" | "max" => {
                self.scanner.expect("(")?;
                let first = self.of_sort(Sort::Real)?;
                self.scanner.expect(",")?;
                let others = self.list(|parser| parser.of_sort(Sort::Real))?;
                self.scanner.expect(")")?;
                Ok(others.into_iter().try_fold(first, |all, next| self.builtin(name, [all, next])))
            }
            _ => self.call(builtin(name).ok_or_else(|| SyntaxError::of_unknown_name(start.offset(), name))?),
        }
    }
}

/// The built-in `exp`, `ln` and `pi` are the operations themselves, with no abbreviation around them.
fn applied(definition: &Arc<Definition>, arguments: Vec<Expr>) -> Result<Expr, Fault> {
    let primitive =
        PRIMITIVES.iter().zip([Op::Exp, Op::Ln, Op::Pi]).find(|(own, _)| Arc::ptr_eq(own, definition));
    Expr::new(primitive.map_or(Op::Call(definition.clone()), |(_, op)| op), arguments)
}
