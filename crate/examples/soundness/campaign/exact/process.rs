//! Every state that a program can reach from one input, as a Markov decision process.

use std::collections::HashMap;

use dashu_base::BitTest;
use dashu_ratio::RBig;
use tickbound::program::{Guard, Program, Side};

use super::code::{Code, Instruction};
use super::evaluate::{NoOutcomes, holds, outcomes, probability, value};

const MOST_NODES: usize = 600;
const DEEPEST_CALL: usize = 12;
const LONGEST_NUMBER: usize = 40;

/// A run starts at node 0.
#[derive(Default)]
pub struct Process {
    /// For each node, what the adversary may pick: nothing at the end, two actions at `*`.
    pub actions: Vec<Vec<Vec<Edge>>>,
    pub has_positive_tick: bool,
    pub has_negative_tick: bool,
    /// Some claim's Γ is false at a reachable state.
    pub has_false_facts: bool,
    /// Each potential that is claimed in `main`, at each node that reaches it.
    pub claimed: Vec<(usize, Side, RBig)>,
}

#[derive(Clone)]
pub struct Edge {
    pub probability: RBig,
    pub cost: RBig,
    /// Loop rounds and calls.
    pub time: RBig,
    pub to: usize,
}

pub enum Stop {
    RunTimeError,
    TooLarge,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    at: usize,
    values: Vec<RBig>,
    /// Each pending call's address, with the values that its callee's own variables had.
    calls: Vec<(usize, Vec<RBig>)>,
}

struct Explorer<'p> {
    program: &'p Program,
    code: &'p Code<'p>,
    nodes: HashMap<Option<State>, usize>,
    /// `None` is the end of the run.
    states: Vec<Option<State>>,
    process: Process,
}

impl Process {
    /// `start` gives every variable's first value.
    pub fn explore(program: &Program, start: &[RBig]) -> Result<Process, Stop> {
        let code = &Code::new(program);
        let mut explorer = Explorer {
            program,
            code,
            nodes: HashMap::new(),
            states: vec![None],
            process: Process::default(),
        };
        let at = code.entries[program.main.0];
        let first = explorer.run(State { at, values: start.to_vec(), calls: Vec::new() })?;
        explorer.process.actions.push(vec![vec![first]]);
        while let Some(state) = explorer.states.get(explorer.process.actions.len()).cloned() {
            let actions = state.map_or(Ok(Vec::new()), |state| explorer.actions(state))?;
            explorer.process.actions.push(actions);
        }
        Ok(explorer.process)
    }
}

impl Explorer<'_> {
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
                let p = probability(p, &state.values).ok_or(Stop::RunTimeError)?;
                vec![(moved(self.code.address(*label)), RBig::ONE - &p), (moved(next), p)]
            }
            Instruction::Sample(target, distribution) => {
                let outcomes = outcomes(distribution, &state.values).map_err(|why| match why {
                    NoOutcomes::RunTimeError => Stop::RunTimeError,
                    NoOutcomes::TooMany => Stop::TooLarge,
                })?;
                let drawn = |(outcome, p)| {
                    let mut after = moved(next);
                    after.values[target.0] = outcome;
                    (after, p)
                };
                outcomes.into_iter().map(drawn).collect()
            }
            Instruction::Claim(claim) => {
                let facts = claim.facts.as_ref().map(|facts| holds(facts, &state.values));
                self.process.has_false_facts |= facts == Some(Some(false));
                if let (Some(potential), []) =
                    (value(&claim.potential, &state.values), &state.calls[..])
                {
                    self.process.claimed.push((self.process.actions.len(), claim.side, potential));
                }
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
            let number = |expr| match value(expr, &state.values) {
                None => Err(Stop::RunTimeError),
                Some(number) if is_long(&number) => Err(Stop::TooLarge),
                Some(number) => Ok(number),
            };
            state.at = match &self.code.instructions[state.at] {
                Instruction::Tick(expr) => {
                    let tick = number(expr)?;
                    self.process.has_positive_tick |= tick > RBig::ZERO;
                    self.process.has_negative_tick |= tick < RBig::ZERO;
                    cost += tick;
                    state.at + 1
                }
                Instruction::Assign(target, expr) => {
                    state.values[target.0] = number(expr)?;
                    state.at + 1
                }
                Instruction::Jump(label) => self.code.address(*label),
                Instruction::JumpUnless(Guard::Condition(condition), label) => {
                    match holds(condition, &state.values).ok_or(Stop::RunTimeError)? {
                        true => state.at + 1,
                        false => self.code.address(*label),
                    }
                }
                Instruction::Call { .. } if state.calls.len() == DEEPEST_CALL => {
                    return Err(Stop::TooLarge);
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
                Instruction::Return(expr) => {
                    let returned = expr.map_or(Ok(RBig::ZERO), number)?;
                    let Some((call, saved)) = state.calls.pop() else { break None };
                    let Instruction::Call { result, function, .. } = &self.code.instructions[call]
                    else {
                        unreachable!("only a call is pending")
                    };
                    let callee = &self.program.functions[function.0];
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

    fn node(&mut self, state: Option<State>) -> Result<usize, Stop> {
        let node = *self.nodes.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        });
        if node < MOST_NODES { Ok(node) } else { Err(Stop::TooLarge) }
    }
}

fn is_long(number: &RBig) -> bool {
    number.numerator().bit_len().max(number.denominator().bit_len()) > LONGEST_NUMBER
}
