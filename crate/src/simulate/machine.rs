//! The paper's small-step machine, over configurations ⟨γ, S, K, α⟩. It is the reference for
//! what a program does.

use super::arrays::{Elements, Key};
use super::code::{Action, Call, Code, Element, Guard, Loop, Origin, Statement};
use super::fault::Fault;
use super::random::{Generator, run_key};
use super::sample;
use super::settings::Settings;
use super::strategy::{Configuration, Strategy};
use super::value::Value;

/// A frame of K. The empty stack is Kstop.
#[derive(Clone, Copy, Debug)]
pub enum Continuation<'c> {
    Seq(&'c [Statement]),
    Loop(&'c Loop),
    /// The paper has none, as its functions have no locals or results.
    Call(&'c Call),
    /// Lies under all others if a query is asked.
    Query(&'c [Statement]),
}

/// The paper's rules, then ours for the statements that it leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    SkipLoop { again: bool },
    SkipSeq,
    Tick,
    Assign,
    Sample,
    Call,
    Prob { heads: bool },
    Cond { holds: bool },
    Loop,
    Seq,
    SkipCall,
    Return,
    Break,
    Continue,
    Choice { heads: bool },
    FreeTick,
    Load(Key),
    Store(Key),
    SkipQuery,
}

/// Why there is no next step. The configuration stays as it was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Finished,
    OutOfSteps,
    /// Out of room for pending calls.
    TooDeep,
    Failed(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Halt {
        Halt::Failed(fault)
    }
}

#[derive(Clone)]
pub struct Machine<'c> {
    pub code: &'c Code,
    settings: &'c Settings,
    inputs: Vec<f64>,
    /// γ. A local has the value of its function's innermost call.
    pub state: Vec<f64>,
    pub elements: Elements,
    /// S: none is `skip`, and several are a sequence.
    pub statement: &'c [Statement],
    /// K, the innermost last. It is on the heap, so no recursion can overflow a stack.
    pub continuation: Vec<Continuation<'c>>,
    /// α.
    pub cost: f64,
    /// For each pending call, the values that its callee's locals had before it.
    pub shadowed: Vec<f64>,
    /// Loop rounds and calls so far.
    pub steps: u64,
    /// With none, a fair coin makes each choice `*`.
    pub strategy: Option<&'c Strategy>,
    /// The choices of this run that the strategy made, and those that it left to a fair coin.
    pub n_played: u64,
    pub n_tossed: u64,
    depth: usize,
    generator: Generator,
}

impl<'c> Machine<'c> {
    pub fn new(code: &'c Code, settings: &'c Settings, run: u64) -> Machine<'c> {
        let mut machine = Machine {
            code,
            settings,
            inputs: settings.input_doubles(),
            state: vec![0.0; code.n_variables],
            elements: Elements::default(),
            statement: &[],
            continuation: Vec::new(),
            cost: 0.0,
            shadowed: Vec::new(),
            steps: 0,
            strategy: None,
            n_played: 0,
            n_tossed: 0,
            depth: 0,
            generator: Generator::new(0),
        };
        machine.restart(run);
        machine
    }

    pub fn restart(&mut self, run: u64) {
        self.state.fill(0.0);
        for (input, value) in self.code.inputs.iter().zip(&self.inputs) {
            self.state[*input] = *value;
        }
        self.statement = &self.code.functions[self.code.main].body;
        self.elements.clear();
        self.continuation.clear();
        self.continuation.extend(self.code.query.as_deref().map(Continuation::Query));
        self.shadowed.clear();
        (self.cost, self.steps, self.depth) = (0.0, 0, 0);
        (self.n_played, self.n_tossed) = (0, 0);
        self.generator = Generator::new(run_key(self.settings.seed, run));
    }

    pub fn finish(&mut self) -> Halt {
        loop {
            if let Err(halt) = self.transition(None) {
                return halt;
            }
        }
    }

    /// Applies one rule. If it flips a coin that can fall both ways, `coin` decides the outcome.
    #[inline(never)]
    pub fn step(&mut self, coin: Option<bool>) -> Result<Rule, Halt> {
        self.transition(coin)
    }

    #[inline(always)]
    fn transition(&mut self, coin: Option<bool>) -> Result<Rule, Halt> {
        let action = match self.statement {
            [] => return self.resume(coin),
            [only] => &only.action,
            sequence => {
                self.statement = &sequence[..1];
                self.continuation.push(Continuation::Seq(&sequence[1..]));
                return Ok(Rule::Seq);
            }
        };
        let (rule, next): (Rule, &[Statement]) = match action {
            Action::Skip => return self.resume(coin),
            Action::Tick(amount) => {
                self.cost += self.evaluate(amount)?;
                (Rule::Tick, &[])
            }
            Action::FreeTick(amount) => {
                self.evaluate(amount)?;
                (Rule::FreeTick, &[])
            }
            Action::Load(target, element) => {
                let key = Key::new(element.array, self.indices(element)?)?;
                self.state[*target] = self.elements.get(key);
                (Rule::Load(key), &[])
            }
            Action::Store(element, value) => {
                let (indices, value) = (self.indices(element)?, self.evaluate(value)?);
                let key = Key::new(element.array, indices)?;
                self.elements.set(key, value)?;
                (Rule::Store(key), &[])
            }
            Action::Assign(target, value) => {
                self.state[*target] = self.evaluate(value)?;
                (Rule::Assign, &[])
            }
            Action::Sample(target, distribution) => {
                self.state[*target] = sample::draw(distribution, &self.state, &mut self.generator)?;
                (Rule::Sample, &[])
            }
            Action::If(guard, then, otherwise) => {
                let holds = self.decide(guard, coin)?;
                let rule = match guard {
                    Guard::Test(_) => Rule::Cond { holds },
                    Guard::Coin(_) => Rule::Prob { heads: holds },
                    Guard::Adversary => Rule::Choice { heads: holds },
                };
                (rule, if holds { then } else { otherwise })
            }
            Action::While(repeat) => {
                self.continuation.push(Continuation::Loop(repeat));
                (Rule::Loop, &[])
            }
            Action::Call(call) => (Rule::Call, self.enter(call)?),
            Action::Return(value) => {
                let result = self.evaluate(value)?;
                self.leave(result);
                (Rule::Return, &[])
            }
            Action::Break => {
                while let Some(Continuation::Seq(_)) = self.continuation.pop() {}
                (Rule::Break, &[])
            }
            Action::Continue => {
                while self.continuation.pop_if(|k| matches!(k, Continuation::Seq(_))).is_some() {}
                (Rule::Continue, &[])
            }
        };
        self.statement = next;
        Ok(rule)
    }

    /// The rules for `skip`, which look at K.
    #[inline(always)]
    fn resume(&mut self, coin: Option<bool>) -> Result<Rule, Halt> {
        let (rule, next): (Rule, &[Statement]) = match self.continuation.last().copied() {
            None if self.cost.is_finite() => return Err(Halt::Finished),
            None if self.code.query.is_some() => return Err(Fault::QueryOverflow.into()),
            None => return Err(Fault::CostOverflow.into()),
            Some(Continuation::Seq(rest)) => {
                self.continuation.pop();
                (Rule::SkipSeq, rest)
            }
            Some(Continuation::Loop(repeat)) => {
                if self.decide(&repeat.guard, coin)? {
                    self.count_step()?;
                    (Rule::SkipLoop { again: true }, &repeat.body)
                } else {
                    self.continuation.pop();
                    (Rule::SkipLoop { again: false }, &[])
                }
            }
            Some(Continuation::Call(_)) => {
                self.leave(0.0);
                (Rule::SkipCall, &[])
            }
            Some(Continuation::Query(body)) => {
                self.continuation.pop();
                (Rule::SkipQuery, body)
            }
        };
        self.statement = next;
        Ok(rule)
    }

    #[inline(always)]
    fn evaluate(&self, value: &Value) -> Result<f64, Fault> {
        Ok(value.evaluate(&self.state)?)
    }

    fn indices(&self, element: &Element) -> Result<[f64; 2], Fault> {
        let mut indices = [0.0; 2];
        for (index, value) in indices.iter_mut().zip(&element.indices) {
            *index = self.evaluate(value)?;
        }
        Ok(indices)
    }

    #[inline(always)]
    fn decide(&mut self, guard: &Guard, coin: Option<bool>) -> Result<bool, Fault> {
        let p = match guard {
            Guard::Test(test) => return Ok(test.evaluate(&self.state)?),
            Guard::Coin(p) => sample::probability(self.evaluate(p)?, "prob(p) needs 0 ≤ p ≤ 1")?,
            Guard::Adversary if self.strategy.is_some() && coin.is_none() => return Ok(self.play()),
            Guard::Adversary => 0.5,
        };
        let heads = self.generator.unit() < p;
        Ok(coin.filter(|_| 0.0 < p && p < 1.0).unwrap_or(heads))
    }

    /// The coin is tossed in any case, so that no later draw depends on who chose.
    #[inline(never)]
    fn play(&mut self) -> bool {
        let heads = self.generator.unit() < 0.5;
        let chosen = self.strategy.zip(self.focus()).and_then(|(strategy, focus)| {
            let Machine { code, state, shadowed, elements, .. } = &*self;
            let (choice, functions) = (focus.id, &code.functions[..]);
            let at = Configuration { choice, functions, state, shadowed, elements };
            strategy.choose(at, self.pending_calls().rev())
        });
        *(if chosen.is_some() { &mut self.n_played } else { &mut self.n_tossed }) += 1;
        chosen.unwrap_or(heads)
    }

    pub fn pending_calls(&self) -> impl DoubleEndedIterator<Item = &'c Call> {
        self.continuation.iter().filter_map(|frame| match frame {
            Continuation::Call(call) => Some(*call),
            _ => None,
        })
    }

    /// Whether the guard would hold if it were decided now.
    pub fn would_pass(&mut self, guard: &Guard) -> bool {
        let generator = self.generator.clone();
        let passes = self.decide(guard, None) == Ok(true);
        self.generator = generator;
        passes
    }

    fn count_step(&mut self) -> Result<(), Halt> {
        if self.steps == self.settings.step_limit {
            return Err(Halt::OutOfSteps);
        }
        self.steps += 1;
        Ok(())
    }

    fn enter(&mut self, call: &'c Call) -> Result<&'c [Statement], Halt> {
        let callee = &self.code.functions[call.function];
        // The locals' new values wait where the old ones will be kept, and then change places.
        let base = self.shadowed.len();
        let admitted = (|| {
            for argument in &call.arguments {
                self.shadowed.push(self.evaluate(argument)?);
            }
            if self.depth == self.code.depth_limit {
                return Err(Halt::TooDeep);
            }
            self.count_step()
        })();
        admitted.inspect_err(|_| self.shadowed.truncate(base))?;
        self.shadowed.resize(base + callee.locals.len(), 0.0);
        for (local, kept) in callee.locals.iter().zip(&mut self.shadowed[base..]) {
            std::mem::swap(&mut self.state[*local], kept);
        }
        self.depth += 1;
        self.continuation.push(Continuation::Call(call));
        Ok(&callee.body)
    }

    /// Unwinds K past the innermost call, or to the end of `main` if there is none.
    fn leave(&mut self, result: f64) {
        while let Some(frame) = self.continuation.pop_if(|k| !matches!(k, Continuation::Query(_))) {
            let Continuation::Call(call) = frame else { continue };
            let locals = &self.code.functions[call.function].locals;
            let base = self.shadowed.len() - locals.len();
            for (local, kept) in locals.iter().zip(self.shadowed.drain(base..)) {
                self.state[*local] = kept;
            }
            if let Some(target) = call.result {
                self.state[target] = result;
            }
            self.depth -= 1;
            return;
        }
    }

    /// The statement that the next step begins, or the loop whose guard it decides. There is none
    /// when that step only takes a frame off K.
    pub fn focus(&self) -> Option<Origin> {
        match (self.statement, self.continuation.last()) {
            ([], Some(Continuation::Loop(repeat))) => Some(repeat.origin),
            ([Statement { action: Action::Skip, .. }], Some(Continuation::Loop(repeat))) => {
                Some(repeat.origin)
            }
            (statements, _) => statements.first().map(|first| first.origin),
        }
    }
}
