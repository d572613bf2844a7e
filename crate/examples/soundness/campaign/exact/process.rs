//! Every state that a program can reach from one input, as a Markov decision process.

use std::collections::HashMap;

use dashu_base::BitTest;
use dashu_ratio::RBig;
use fixedbitset::FixedBitSet;
use tickbound::program::{Claim, Guard, Program, Side};

use super::arrays::Arrays;
use super::code::{Code, Instruction};
use super::evaluate::{Stop, holds, outcomes, probability, require, value};
use super::liveness::live_variables;

const MOST_NODES: usize = 600;
const DEEPEST_CALL: usize = 12;
const LONGEST_NUMBER: usize = 40;

/// A run starts at node 0.
#[derive(Default)]
pub struct Process {
    /// For each node, what the adversary may pick: nothing at the end, two actions at `*`.
    pub actions: Vec<Vec<Vec<Edge>>>,
    has_positive_tick: bool,
    has_negative_tick: bool,
    is_query: bool,
    /// At a reachable state, some claim's Γ is false, or the claim has no value.
    pub has_false_facts: bool,
    /// Each potential that speaks of the cost up to the end of this process, with its node.
    pub claimed: Vec<(usize, Side, RBig)>,
    /// The states at the other claims.
    claims_in_calls: Vec<(Side, State)>,
}

#[derive(Clone)]
pub struct Edge {
    pub probability: RBig,
    pub cost: RBig,
    /// Loop rounds and calls.
    pub time: RBig,
    pub to: usize,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    at: usize,
    values: Vec<RBig>,
    arrays: Arrays,
    /// Each pending call's address, with the values that its callee's own variables had.
    calls: Vec<(usize, Vec<RBig>)>,
}

struct Explorer<'p> {
    program: &'p Program,
    code: &'p Code<'p>,
    live: Vec<FixedBitSet>,
    /// The side whose exit potential the outermost return costs, if that ends a call.
    exit_side: Option<Side>,
    nodes: HashMap<Option<State>, usize>,
    /// `None` is the end of the run.
    states: Vec<Option<State>>,
    process: Process,
}

impl Process {
    /// `start` gives every variable's first value.
    pub fn of_run(program: &Program, start: &[RBig]) -> Result<Process, Stop> {
        let code = &Code::new(program);
        let mut explorer = Explorer::new(program, code, None);
        let at = code.entries[program.main.0];
        let first = explorer.run(State { at, values: start.to_vec(), ..State::default() })?;
        explorer.explore(vec![vec![first]])
    }

    /// What follows each claim that this run reaches in a call, until that call returns. The
    /// return costs the exit potential of this side.
    pub fn of_calls(&self, program: &Program, side: Side) -> Result<Process, Stop> {
        let code = &Code::new(program);
        let mut explorer = Explorer::new(program, code, Some(side));
        for (_, state) in self.claims_in_calls.iter().filter(|(claimed, _)| *claimed == side) {
            explorer.node(Some(State { calls: Vec::new(), ..state.clone() }))?;
        }
        explorer.explore(Vec::new())
    }

    /// Then a run that never ends has no cost. A query is paid once, so such a run counts 0.
    pub fn has_both_signs(&self) -> bool {
        self.has_positive_tick && self.has_negative_tick && !self.is_query
    }

    /// Of the ticks, if they have one.
    pub fn sign(&self) -> RBig {
        if self.has_negative_tick { RBig::NEG_ONE } else { RBig::ONE }
    }
}

impl<'p> Explorer<'p> {
    fn new(program: &'p Program, code: &'p Code<'p>, exit_side: Option<Side>) -> Explorer<'p> {
        let process = Process { is_query: program.asked.is_some(), ..Process::default() };
        let live = live_variables(program, code);
        Explorer {
            program,
            code,
            live,
            exit_side,
            nodes: HashMap::new(),
            states: vec![None],
            process,
        }
    }

    fn explore(mut self, at_start: Vec<Vec<Edge>>) -> Result<Process, Stop> {
        self.process.actions.push(at_start);
        while let Some(state) = self.states.get(self.process.actions.len()).cloned() {
            let actions = state.map_or(Ok(Vec::new()), |state| self.actions(state))?;
            self.process.actions.push(actions);
        }
        Ok(self.process)
    }

    fn note_claim(&mut self, claim: &Claim, state: &State) {
        let mut potentials = Vec::new();
        for values in state.arrays.readings(self.program, claim, &state.values) {
            let facts_hold = claim.facts.as_ref().map_or(Ok(true), |facts| holds(facts, &values));
            match facts_hold.and_then(require).and_then(|()| value(&claim.potential, &values)) {
                Ok(potential) => potentials.push(potential),
                Err(Stop::RunTimeError) => self.process.has_false_facts = true,
                Err(Stop::OutOfReach) => {}
            }
        }
        let is_about_the_end = state.calls.is_empty()
            && match self.exit_side {
                Some(side) => side == claim.side,
                None => !self.code.calls(self.program.main),
            };
        if is_about_the_end {
            let node = self.process.actions.len();
            self.process.claimed.extend(potentials.into_iter().map(|it| (node, claim.side, it)));
        } else {
            self.process.claims_in_calls.push((claim.side, state.clone()));
        }
    }

    /// Takes the step at which `run` stopped.
    fn actions(&mut self, state: State) -> Result<Vec<Vec<Edge>>, Stop> {
        let moved = |at| State { at, ..state.clone() };
        let next = state.at + 1;
        let branches = match &self.code.instructions[state.at] {
            Instruction::JumpUnless(Guard::Adversary, label) => {
                let other = moved(self.code.address(*label));
                return Ok(vec![vec![self.run(moved(next))?], vec![self.run(other)?]]);
            }
            Instruction::JumpUnless(Guard::Probability(p), label) => {
                let p = probability(p, &state.values)?;
                vec![(moved(self.code.address(*label)), RBig::ONE - &p), (moved(next), p)]
            }
            Instruction::Sample(target, distribution) => {
                let outcomes = outcomes(distribution, &state.values)?;
                let drawn = |(outcome, p)| {
                    let mut after = moved(next);
                    after.values[target.0] = outcome;
                    (after, p)
                };
                outcomes.into_iter().map(drawn).collect()
            }
            Instruction::Claim(claim) => {
                self.note_claim(claim, &state);
                vec![(moved(next), RBig::ONE)]
            }
            Instruction::Round => {
                let mut edge = self.run(moved(next))?;
                edge.time += RBig::ONE;
                return Ok(vec![vec![edge]]);
            }
            _ => unreachable!("`run` stops at no other instruction"),
        };
        let possible = branches.into_iter().filter(|(_, p)| !p.is_zero());
        let edges =
            possible.map(|(after, probability)| Ok(Edge { probability, ..self.run(after)? }));
        Ok(vec![edges.collect::<Result<_, _>>()?])
    }

    /// Runs up to the next choice, loop round or claim.
    fn run(&mut self, mut state: State) -> Result<Edge, Stop> {
        let (mut cost, mut time) = (RBig::ZERO, RBig::ZERO);
        let stop = loop {
            let number = |expr| match value(expr, &state.values)? {
                number if is_long(&number) => Err(Stop::OutOfReach),
                number => Ok(number),
            };
            state.at = match &self.code.instructions[state.at] {
                Instruction::Tick { cost: expr, counts } => {
                    let tick = number(expr)? * RBig::from(u8::from(*counts));
                    self.process.has_positive_tick |= tick > RBig::ZERO;
                    self.process.has_negative_tick |= tick < RBig::ZERO;
                    cost += tick;
                    state.at + 1
                }
                Instruction::Assign(target, expr) => {
                    state.values[target.0] = number(expr)?;
                    state.at + 1
                }
                Instruction::Load(target, element) => {
                    state.values[target.0] = state.arrays.load(element, &state.values)?;
                    state.at + 1
                }
                Instruction::Store(element, expr) => {
                    state.arrays.store(element, &state.values, number(expr)?)?;
                    state.at + 1
                }
                Instruction::End => break None,
                Instruction::Leave(..) if state.calls.is_empty() && self.exit_side.is_none() => {
                    self.code.epilogue
                }
                Instruction::Jump(label) => self.code.address(*label),
                Instruction::JumpUnless(Guard::Condition(condition), label) => {
                    match holds(condition, &state.values)? {
                        true => state.at + 1,
                        false => self.code.address(*label),
                    }
                }
                Instruction::Call { .. } if state.calls.len() == DEEPEST_CALL => {
                    return Err(Stop::OutOfReach);
                }
                Instruction::Call { function, arguments, .. } => {
                    let arguments = arguments.iter().map(number).collect::<Result<Vec<_>, _>>()?;
                    let callee = &self.program.functions[function.0];
                    let own = callee.parameters.iter().chain(&callee.locals);
                    let fresh = arguments.into_iter().chain(std::iter::repeat(RBig::ZERO));
                    let saved = own.zip(fresh).map(|(variable, fresh)| {
                        std::mem::replace(&mut state.values[variable.0], fresh)
                    });
                    state.calls.push((state.at, saved.collect()));
                    time += RBig::ONE;
                    self.code.entries[function.0]
                }
                Instruction::Leave(callee, last_claims) => {
                    let Some((call, saved)) = state.calls.pop() else {
                        let exit = last_claims.iter().find(|it| Some(it.side) == self.exit_side);
                        cost += exit.map_or(Ok(RBig::ZERO), |exit| number(&exit.potential))?;
                        break None;
                    };
                    let Instruction::Call { result, .. } = &self.code.instructions[call] else {
                        unreachable!("only a call is pending")
                    };
                    let returned = std::mem::take(&mut state.values[callee.result.0]);
                    for (variable, old) in callee.parameters.iter().chain(&callee.locals).zip(saved)
                    {
                        state.values[variable.0] = old;
                    }
                    if let Some(target) = result {
                        state.values[target.0] = returned;
                    }
                    call + 1
                }
                _ => break Some(state),
            };
        };
        Ok(Edge { probability: RBig::ONE, cost, time, to: self.node(stop)? })
    }

    fn node(&mut self, mut state: Option<State>) -> Result<usize, Stop> {
        if let Some(State { at, values, .. }) = &mut state {
            self.live[*at].zeroes().for_each(|dead| values[dead] = RBig::ZERO);
        }
        let node = *self.nodes.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        });
        if node < MOST_NODES { Ok(node) } else { Err(Stop::OutOfReach) }
    }
}

fn is_long(number: &RBig) -> bool {
    number.numerator().bit_len().max(number.denominator().bit_len()) > LONGEST_NUMBER
}
