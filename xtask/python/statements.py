"""Reads a problem for every n into Python's syntax tree, and states it for SymPy and in SMT-LIB."""

import ast
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy

RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "=", ast.NotEq: "distinct", ast.GtE: ">=", ast.Gt: ">"}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
BUILT_IN = """
recurrence factorial(0) = 1, factorial(n + 1) = (n + 1)*factorial(n)
recurrence binom(x, 0) = 1, binom(x, n + 1) = binom(x, n)*(x - n)/(n + 1)
recurrence whole_power(x, 0) = 1, whole_power(x, n + 1) = x*whole_power(x, n)
recurrence inverse_b(r, 0) = 1, inverse_b(r, n + 1) = 1 + (n + 1)*inverse_b(r, n)/r
define erlang_b(int n, r) = 1/inverse_b(r, n)
"""


class UnstatableError(Exception):
    """The peer has no way to say this."""


def _tree(text: str) -> Any:
    """`n!` becomes a subscript, `implies` a conditional, and each binder a call."""
    for old, new in (
        (r"\(forall int (\w+) in ", r"forall(\1, "),
        (r"\(forall int (\w+):", r"forall(\1,"),
        (r"^exists (\w+):(.*)", r"exists(\1,\2)"),
        (r"(sum|product)\((\w+) in ", r"\1(\2, "),
        (r"\.\.|:", ", "),
        (r"(\w+) ->", r"\1,"),
        (r"!(?!=)", "[0]"),
        (r"(?<![<>!])=", "=="),
        (r"\^", "**"),
        (r"\bimplies\b", "if 0 else"),
        (r"\bint ", ""),
    ):
        text = re.sub(old, new, text)
    return ast.parse(f"[{text}]", mode="eval").body.elts  # type: ignore[attr-defined]


@dataclass
class Problem:
    sorts: dict[str, str] = field(default_factory=dict)
    given: list[Any] = field(default_factory=list)
    show: list[Any] = field(default_factory=list)
    # Each with its parameters, and its body or its first value and its step.
    defined: dict[str, tuple[list[str], list[Any]]] = field(default_factory=dict)

    def read(self, text: str) -> None:
        for word, rest in re.findall(r"^ *(\w+) (.*)", text, re.MULTILINE):
            if word == "for":
                self.sorts = {own.split()[-1]: ["real", *own.split()][-2] for own in rest.split(",")}
            elif word in ("given", "show"):
                getattr(self, word).extend(_tree(rest))
            elif word in ("define", "recurrence"):
                clauses = _tree(rest)
                head = clauses[-1].left
                names = [getattr(own, "left", own).id for own in head.args]
                self.defined[head.func.id] = names, [own.comparators[0] for own in clauses]


def problem(case: Any) -> Problem:
    found = Problem()
    found.read(BUILT_IN + case.get("file", ""))
    if "claim" in case:
        given = [own.replace(" in N", " >= 0") for own in case["given"] if not own.endswith(" integer")]
        found.read("".join(f"given {own}\n" for own in given) + f"show {case['claim']}")
        text = " ".join([case["claim"], *given])
        names = set(re.findall(r"\b[a-df-z]\b", text)) - set(re.findall(r"(\w) in ", text))
        found.sorts = {name: "int" if name in "ijkmn" else "real" for name in sorted(names)}
    return found


def _call(name: str, *arguments: Any) -> ast.Call:
    return ast.Call(ast.Name(name), list(arguments), [])


class Script:
    """Sums, products and recurrences become recursive functions. Only cvc5 has exp and pi."""

    def __init__(self, stated: Problem, solver: str) -> None:
        self.problem, self.solver = stated, solver
        self.lines: list[str] = []
        self.declared: set[str] = set()

    def text(self, options: list[str]) -> str:
        """The numbers are bound, not declared, since cvc5 tries induction only on a quantifier."""
        scope = {name: (name, sort) for name, sort in self.problem.sorts.items()}
        self.lines += [f"(declare-fun {name} (Int) Real)" for name, sort in scope.values() if sort == "seq"]
        numbers = " ".join(f"({name} {sort.title()})" for name, sort in scope.values() if sort != "seq")
        given, shown = (
            " ".join(self.term(own, scope)[0] for own in part)
            for part in (self.problem.given, self.problem.show)
        )
        claim = f"(=> (and true {given}) (and true {shown}))"
        denial = f"(assert (not (forall ({numbers}) {claim})))" if numbers else f"(assert (not {claim}))"
        settings = [f"(set-option :{option} true)" for option in options]
        return "\n".join([*settings, "(set-logic ALL)", *self.lines, denial, "(check-sat)"])

    def real(self, node: Any, scope: dict[str, tuple[str, str]]) -> str:
        text, sort = self.term(node, scope)
        return f"(to_real {text})" if sort == "int" else text

    def term(self, node: Any, scope: dict[str, tuple[str, str]]) -> tuple[str, str]:
        """The text and the sort."""
        match node:
            case ast.Constant(int(value)):
                return str(value), "int"
            case ast.Constant(value):
                return "(/ {}.0 {}.0)".format(*Fraction(str(value)).as_integer_ratio()), "real"
            case ast.Name(name) if name in scope:
                return scope[name]
            case ast.Name("e"):
                return self.term(_call("exp", ast.Constant(1)), scope)
            case ast.Name("pi") if self.solver == "cvc5":
                return "real.pi", "real"
            case ast.UnaryOp(_, inside):
                return self.term(ast.BinOp(ast.Constant(0), ast.Sub(), inside), scope)
            case ast.Subscript(inside):
                return self.term(_call("factorial", inside), scope)
            case ast.BinOp(base, ast.Pow(), ast.Constant(int(count))):
                return f"(* 1.0 {' '.join([self.real(base, scope)] * count)})", "real"
            case ast.BinOp(base, ast.Pow(), exponent) if self.term(exponent, scope)[1] == "int":
                return self.term(_call("whole_power", base, exponent), scope)
            case ast.BinOp(base, ast.Pow(), exponent):
                return self.term(_call("exp", ast.BinOp(exponent, ast.Mult(), _call("ln", base))), scope)
            case ast.BinOp(left, op, right):
                both, name = [self.term(left, scope), self.term(right, scope)], OPERATORS[type(op)]
                if name != "/" and all(own[1] == "int" for own in both):
                    return f"({name} {both[0][0]} {both[1][0]})", "int"
                return f"({name} {self.real(left, scope)} {self.real(right, scope)})", "real"
            case ast.Compare(left, ops, others):
                sides = [self.real(own, scope) for own in [left, *others]]
                links = (f"({RELATIONS[type(op)]} {sides[i]} {sides[i + 1]})" for i, op in enumerate(ops))
                return f"(and true {' '.join(links)})", "formula"
            case ast.BoolOp(op, values):
                name = "and" if isinstance(op, ast.And) else "or"
                return f"({name} {' '.join(self.term(own, scope)[0] for own in values)})", "formula"
            case ast.IfExp(_, premise, then):
                return f"(=> {self.term(premise, scope)[0]} {self.term(then, scope)[0]})", "formula"
            case ast.Call(ast.Name(name), arguments):
                return self.call(name, arguments, scope)
        raise UnstatableError

    def call(self, name: str, parts: list[Any], scope: dict[str, tuple[str, str]]) -> tuple[str, str]:
        if name in scope:
            return f"({name} {self.term(parts[0], scope)[0]})", "real"
        if name in ("forall", "exists"):
            index, sort = parts[0].id, "int" if name == "forall" else "real"
            inner = scope | {index: (index, sort)}
            guard = " ".join(self.term(own, inner)[0] for own in [parts[1], parts[0], parts[-2]])
            body = self.term(parts[-1], inner)[0]
            body = f"(=> (<= {guard}) {body})" if parts[2:] else body
            return f"({name} (({index} {sort.title()})) {body})", "formula"
        if name in ("sum", "product"):
            return self.range(name, parts, scope), "real"
        if name in self.problem.defined:
            return self.defined(name, parts, scope), "real"
        if name == "abs":
            return "(ite (< {0} 0.0) (- {0}) {0})".format(self.real(parts[0], scope)), "real"
        if name == "sqrt" and self.solver == "z3":
            return f"(^ {self.real(parts[0], scope)} 0.5)", "real"
        if name not in ("sqrt", "exp", "ln") or self.solver == "z3":
            raise UnstatableError
        if name == "ln" and name not in self.declared:
            self.declared.add(name)
            self.lines.append("(declare-fun ln (Real) Real)")
            self.lines.append("(assert (forall ((x Real)) (=> (> x 0.0) (= (exp (ln x)) x))))")
        return f"({name} {self.real(parts[0], scope)})", "real"

    def range(self, kind: str, parts: list[Any], scope: dict[str, tuple[str, str]]) -> str:
        index, low, high, body = parts
        used = {own.id for own in ast.walk(body) if isinstance(own, ast.Name)} - {index.id}
        numbers = {name: own for name, own in scope.items() if name in used and own[1] != "seq"}
        inner = scope | {name: (name, own[1]) for name, own in numbers.items()} | {index.id: ("top", "int")}
        summand, others = self.real(body, inner), " ".join(numbers)
        parameters = " ".join(f"({name} {own[1].title()})" for name, own in numbers.items())
        name = f"|{kind} {parameters} {summand.replace('|', '')}|"
        if name not in self.declared:
            self.declared.add(name)
            empty, join = ("0.0", "+") if kind == "sum" else ("1.0", "*")
            step = f"(ite (< top low) {empty} ({join} ({name} low (- top 1) {others}) {summand}))"
            self.lines.append(f"(define-fun-rec {name} ((low Int) (top Int) {parameters}) Real {step})")
        limits = " ".join(self.term(own, scope)[0] for own in (low, high))
        return f"({name} {limits} {' '.join(own[0] for own in numbers.values())})"

    def defined(self, name: str, parts: list[Any], scope: dict[str, tuple[str, str]]) -> str:
        names, bodies = self.problem.defined[name]
        if len(bodies) == 1:
            return self.real(
                bodies[0], {own: self.term(part, scope) for own, part in zip(names, parts, strict=True)}
            )
        if name not in self.declared:
            self.declared.add(name)
            inner = {own: (own, "real") for own in names[:-1]} | {names[-1]: ("(- top 1)", "int")}
            first, step = (self.real(own, inner) for own in bodies)
            parameters = " ".join([*(f"({own} Real)" for own in names[:-1]), "(top Int)"])
            self.lines.append(f"(define-fun-rec {name} ({parameters}) Real (ite (<= top 0) {first} {step}))")
        fixed = " ".join(self.real(own, scope) for own in parts[:-1])
        return f"({name} {fixed} {self.term(parts[-1], scope)[0]})"


def _expression(node: Any, stated: Problem, scope: dict[str, Any]) -> Any:
    def of(part: Any, **bound: Any) -> Any:
        return _expression(part, stated, scope | bound)

    functions = {"exp": sympy.exp, "ln": sympy.log, "sqrt": sympy.sqrt, "abs": abs, "binom": sympy.binomial}
    match node:
        case ast.Constant(value):
            return sympy.Rational(str(value))
        case ast.Name(name):
            return ({"e": sympy.E, "pi": sympy.pi} | scope)[name]
        case ast.UnaryOp(_, inside):
            return -of(inside)
        case ast.Subscript(inside):
            return sympy.factorial(of(inside))
        case ast.BinOp(left, op, right):
            a, b = of(left), of(right)
            return {ast.Add: a + b, ast.Sub: a - b, ast.Mult: a * b, ast.Div: a / b}.get(type(op), a**b)
        case ast.Call(ast.Name("sum" | "product" as kind), [ast.Name(name), low, high, body]):
            index = sympy.Dummy(name, integer=True)
            whole = sympy.Sum if kind == "sum" else sympy.Product
            return whole(of(body, **{name: index}), (index, of(low), of(high)))
        case ast.Call(ast.Name("derivative"), [ast.Name(name), body, point]):
            x = sympy.Dummy(name, positive=True)
            return sympy.diff(of(body, **{name: x}).doit(), x).subs(x, of(point))
        case ast.Call(ast.Name(name), parts) if name in functions | scope:
            return (functions | scope)[name](*map(of, parts))
        case ast.Call(ast.Name(name), parts) if name in stated.defined:
            names, bodies = stated.defined[name]
            values = dict(zip(names, map(of, parts), strict=True))
            if len(bodies) == 1:
                return of(bodies[0], **values)
            f, n = sympy.Function("f"), sympy.Dummy("n", integer=True)
            step = of(bodies[1], **values | {names[-1]: n, name: lambda *own: f(own[-1])})
            return sympy.rsolve(f(n + 1) - step, f(n), {f(0): of(bodies[0], **values)}).subs(
                n, values[names[-1]]
            )
    raise UnstatableError


def by_sympy(stated: Problem) -> bool | None:
    """Closes the sums, simplifies, and asks for the sign. A variable is measured from its lower bound."""
    scope: dict[str, Any] = {
        name: sympy.Function(name)
        if sort == "seq"
        else sympy.Symbol(name, integer=sort == "int" or None, real=True)
        for name, sort in stated.sorts.items()
    }
    for fact in stated.given:
        match fact:
            case ast.Compare(
                ast.Name(name), [ast.Gt() | ast.GtE() as op], [ast.Constant() as low]
            ) | ast.Compare(ast.Constant() as low, [ast.Lt() | ast.LtE() as op, *_], [ast.Name(name), *_]):
                sign = "positive" if isinstance(op, ast.Gt | ast.Lt) else "nonnegative"
                slack = sympy.Symbol(name, integer=scope[name].is_integer, **{sign: True})
                scope[name] = _expression(low, stated, {}) + slack
    answers = []
    for claim in stated.show:
        if not isinstance(claim, ast.Compare):
            return None
        sides = [_expression(own, stated, scope).doit() for own in [claim.left, *claim.comparators]]
        for left, link, right in zip(sides, claim.ops, sides[1:], strict=False):
            relation = {"=": "==", "distinct": "!="}.get(RELATIONS[type(link)], RELATIONS[type(link)])
            answers.append(sympy.Rel(sympy.simplify(left - right), 0, relation))
    return False if sympy.false in answers else True if all(own == sympy.true for own in answers) else None
