//! Follows the hints between `proof` and `qed`. `docs/language.md` lists them.

use super::state::{State, instance, sides};
use super::unfold::hole;
use super::{Stuck, Tactic};
use crate::refute::{Effort, unlabelled};
use crate::{print, terms::replace};
use oneprice_kernel::{
    Axiom, Claim, Expr, Fault, Op, Parser, Proof, Relation, Rule, Scanner, Sort, SyntaxError, Variable,
    Verdict,
};

impl From<SyntaxError> for Stuck {
    fn from(error: SyntaxError) -> Self {
        Self { offset: error.offset, message: error.message }
    }
}

/// The offset after the hint or block at `offset`: hints end at `;`, and a block at its `}`.
fn skip(text: &str, offset: usize, end: char) -> usize {
    let (mut scanner, mut depth) = (Scanner::new(text, offset), 0);
    while let Some(next) = scanner.rest().chars().next().filter(|_| scanner.word() != "qed") {
        depth += i32::from(next == '{') - i32::from(next == '}');
        if depth < 0 {
            break;
        }
        scanner = Scanner::new(text, scanner.offset() + scanner.word().len().max(next.len_utf8()));
        if depth == 0 && next == end {
            break;
        }
    }
    scanner.offset()
}

fn at_end(scanner: &Scanner) -> bool {
    scanner.rest().is_empty() || scanner.rest().starts_with('}') || scanner.word() == "qed"
}

/// Where the hints of the block `name { ... };` start, if the hints at `offset` have one.
pub(super) fn section(text: &str, mut offset: usize, name: &str) -> Option<usize> {
    loop {
        let mut scanner = Scanner::new(text, offset);
        if at_end(&scanner) {
            return None;
        }
        if scanner.eat(name) && scanner.eat("{") {
            return Some(scanner.offset());
        }
        offset = skip(text, offset, ';');
    }
}

impl<'a> Tactic<'a> {
    fn parser(&mut self, state: &State, offset: usize) -> Parser<'a> {
        let mut parser = Parser::new(Scanner::new(self.text, offset), self.library.definitions);
        parser.scope.clone_from(&state.scope);
        self.offset = parser.scanner.offset();
        parser
    }

    /// Passes over a block, if one stands here, and gives where its hints start.
    fn block(&self, parser: &mut Parser<'a>) -> Option<usize> {
        let start = parser.scanner.rest().starts_with('{').then(|| parser.scanner.offset())?;
        parser.scanner = Scanner::new(self.text, skip(self.text, start, '}'));
        Some(start + 1)
    }

    pub(super) fn follow(&mut self, state: State, goal: &Expr, offset: usize) -> Result<Proof, Stuck> {
        self.follow_all(state, goal, &[offset])
    }

    /// Follows the hints at the last of `offsets`, then those at the one before, and so on.
    fn follow_all(&mut self, mut state: State, goal: &Expr, offsets: &[usize]) -> Result<Proof, Stuck> {
        let Some((&(mut offset), outer)) = offsets.split_last() else {
            return self.finish(state, goal, Effort::Full);
        };
        loop {
            let mut parser = self.parser(&state, offset);
            if at_end(&parser.scanner) {
                return self.follow_all(state, goal, outer);
            }
            let start = self.offset;
            let placed = |stuck: Stuck| Stuck {
                offset: if stuck.offset == 0 { start } else { stuck.offset },
                ..stuck
            };
            offset = skip(self.text, offset, ';');
            if parser.scanner.eat("evaluate") {
                return self.by_intervals(state, goal, &mut parser).map_err(placed);
            }
            if parser.scanner.word() == "case" {
                return self.cases(state, goal, &mut parser, &[outer, &[offset]].concat()).map_err(placed);
            }
            self.hint(&mut state, &mut parser).map_err(placed)?;
            parser.scanner.expect(";")?;
        }
    }

    /// `evaluate 64` or `evaluate 64, 20`, with the bits and the halvings. It ends the proof.
    fn by_intervals(&self, mut state: State, goal: &Expr, parser: &mut Parser) -> Result<Proof, Stuck> {
        let bits = parser.scanner.natural("the bits", u32::MAX)?;
        let halvings =
            if parser.scanner.eat(",") { parser.scanner.natural("the halvings", u32::MAX)? } else { 0 };
        let mut goal = goal.clone();
        while let Some(witness) = state.witnesses.pop() {
            goal = crate::terms::parts(&goal)
                .first()
                .ok_or(Fault::WrongShape("a goal with `exists`"))?
                .at(&witness)?;
            state.steps.push(unlabelled(Rule::Witness(witness)));
        }
        oneprice_kernel::evaluate(&goal, bits, halvings, oneprice_kernel::limits::WORK)?;
        state.steps.push(unlabelled(Rule::Evaluate { bits, halvings }));
        Ok(state.steps)
    }

    /// Follows those hints that apply here, and passes over the rest.
    pub(super) fn follow_softly(&mut self, state: &mut State, mut offset: usize) {
        while !at_end(&Scanner::new(self.text, offset)) {
            let mut parser = self.parser(state, offset);
            let _ = self.hint(state, &mut parser);
            offset = skip(self.text, offset, ';');
        }
    }

    /// `case A { ... } case B { ... }`; the hints after it apply in every case.
    fn cases(
        &mut self,
        mut state: State,
        goal: &Expr,
        parser: &mut Parser<'a>,
        after: &[usize],
    ) -> Result<Proof, Stuck> {
        let (mut cases, mut blocks) = (Vec::new(), Vec::new());
        while parser.scanner.eat("case") {
            cases.push(parser.of_sort(Sort::Formula)?);
            blocks.push(self.block(parser).ok_or_else(|| parser.scanner.expected("`{`"))?);
        }
        parser.scanner.expect(";")?;
        if cases.len() < 2 {
            return Err(self.stuck("a case split needs two cases"));
        }
        let (any, offset) = (Expr::new(Op::Or, cases)?, self.offset);
        let gap = |_| Stuck {
            offset,
            message: format!("the cases may leave a gap: found no proof of `{}`", print::text(&any)),
        };
        let cover = self.prove(state.inner(), any.clone(), None, Effort::Full).map_err(gap)?;
        let label = self.refuter.push(&mut state.steps, Rule::Have(any.clone(), cover));
        self.by_cases(state, &(label, any), |this, case, state| {
            this.follow_all(state, goal, &[after, &[blocks[case]]].concat())
        })
    }

    fn hint(&mut self, state: &mut State, parser: &mut Parser<'a>) -> Result<(), Stuck> {
        let (start, word) = (parser.scanner.clone(), parser.scanner.word());
        parser.scanner.eat(word);
        self.settle(state);
        parser.scope.clone_from(&state.scope);
        match word {
            "defined" | "example" => {
                self.block(parser).map(drop).ok_or_else(|| parser.scanner.expected("`{`").into())
            }
            "use" => self.use_claim(state, parser),
            "at" => self.instantiate(state, &parser.list(Parser::expression)?),
            "take" => {
                state.witnesses.splice(..0, parser.list(argument)?.into_iter().rev());
                Ok(())
            }
            "have" => {
                let (formula, hints) = (parser.of_sort(Sort::Formula)?, self.block(parser));
                let mut inner = state.inner();
                inner.witnesses.clear();
                let proof = self.prove(inner, formula.clone(), hints, Effort::Full)?;
                self.add(state, Rule::Have(formula.clone(), proof), &formula)
            }
            "unfold" => parser
                .list(Parser::expression)?
                .iter()
                .try_for_each(|term| self.unfold(state, term, Effort::Full)),
            "rewrite" => {
                let equation = parser.of_sort(Sort::Formula)?;
                let Some((Op::Compare(Relation::Equal), [a, b])) = equation.operation() else {
                    return Err(self.stuck("expected an equation"));
                };
                parser.scanner.expect("in")?;
                parser.list(|parser| parser.of_sort(Sort::Real))?.iter().try_for_each(|term| {
                    let hole = hole(term, a, b);
                    self.rewrite(state, &replace(term, a, &Expr::variable(&hole))?.bind(&hole)?, a, b)
                })
            }
            "exp_sum" | "exp_bound" => {
                let axiom = if word == "exp_sum" { Axiom::ExpSum } else { Axiom::ExpBound };
                let (label, formula) = self.axiom(state, axiom, parser.list(Parser::expression)?)?;
                self.learn(state, &label, &formula)
            }
            "induction" => self.induction(state, parser),
            "root" | "mean_value" => {
                let function = parser.of_sort(Sort::Function)?;
                let mut arguments = vec![function];
                for word in ["from", "to"] {
                    parser.scanner.expect(word)?;
                    arguments.push(parser.of_sort(Sort::Real)?);
                }
                let implication = self.axiom(
                    state,
                    if word == "root" { Axiom::Root } else { Axiom::MeanValue },
                    arguments,
                )?;
                self.detach(state, &implication, Effort::Full)
            }
            _ => Err(start.expected("a hint").into()),
        }
    }

    /// `use id with x = 1`. A variable with no value takes the one of its name here.
    fn use_claim(&mut self, state: &mut State, parser: &mut Parser<'a>) -> Result<(), Stuck> {
        let id = &parser.scanner.reference()?;
        let claim = self.library.claim(id).ok_or_else(|| self.stuck(format!("there is no claim `{id}`")))?;
        if claim.verdict == Verdict::Refuted {
            return Err(self.stuck(format!("`{id}` is refuted, so it cannot be used")));
        }
        let mut given = Vec::new();
        if parser.scanner.eat("with") {
            given = parser.list(|parser| {
                let variable =
                    claim.variables.iter().find(|variable| *variable.name == *parser.scanner.word());
                let variable =
                    variable.ok_or_else(|| parser.scanner.expected(&format!("a variable of `{id}`")))?;
                parser.scanner.name()?;
                parser.scanner.expect("=")?;
                Ok((variable, parser.of_sort(variable.sort)?))
            })?;
        }
        let value = |variable: &Variable| {
            let here = || state.scope.iter().find(|own| own.name == variable.name).map(Expr::variable);
            let value =
                given.iter().find(|given| given.0 == variable).map(|given| given.1.clone()).or_else(here);
            value.ok_or_else(|| self.stuck(format!("`{id}` needs a value for `{}`", variable.name)))
        };
        let values = claim.variables.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        self.cite(state, id, claim, values, Effort::Full)
    }

    /// Learns a claim's conclusion at `values`, once its hypotheses are shown.
    pub(super) fn cite(
        &mut self,
        state: &mut State,
        id: &str,
        claim: &Claim,
        values: Vec<Expr>,
        effort: Effort,
    ) -> Result<(), Stuck> {
        let formula = instance(&claim.statement()?, &values)?;
        let mut label = self.refuter.push(&mut state.steps, Rule::Use(id.into()));
        if !values.is_empty() {
            label = self.refuter.push(&mut state.steps, Rule::Instance(label, values));
        }
        if claim.hypotheses.is_empty() {
            return self.learn(state, &label, &formula);
        }
        let unmet = |stuck: Stuck| Stuck {
            message: format!("a hypothesis of `{id}` is not met: {}", stuck.message),
            ..stuck
        };
        self.detach(state, &(label, formula), effort).map_err(unmet)
    }

    /// `induction n from 0: P { base } { step }`, or `induction n down from C: ...`.
    fn induction(&mut self, state: &mut State, parser: &mut Parser<'a>) -> Result<(), Stuck> {
        let index = Variable { sort: Sort::Int, ..parser.declaration()? };
        let axiom = if parser.scanner.eat("down") { Axiom::InductDown } else { Axiom::InductUp };
        parser.scanner.expect("from")?;
        let start = parser.of_sort(Sort::Int)?;
        parser.scanner.expect(":")?;
        let property = parser.lambda(&index)?;
        let blocks = [self.block(parser), self.block(parser)];
        let (label, formula) = self.axiom(state, axiom, vec![property, start])?;
        let [premise, conclusion] = sides(&formula)?;
        let goals = print::children(premise).iter().zip(blocks);
        let proofs = goals.map(|(goal, hints)| self.prove(state.inner(), goal.clone(), hints, Effort::Full));
        let both = vec![unlabelled(Rule::Parts(proofs.collect::<Result<_, _>>()?))];
        self.add(state, Rule::Detach(label, both), conclusion)
    }
}

/// A term, a sequence written `k -> ...`, or a function written `fn x -> ...`.
fn argument(parser: &mut Parser) -> Result<Expr, SyntaxError> {
    if parser.scanner.eat("fn") {
        return parser.of_sort(Sort::Function);
    }
    let mut ahead = parser.scanner.clone();
    if ahead.name().is_ok() && ahead.eat("->") { parser.of_sort(Sort::Sequence) } else { parser.expression() }
}
