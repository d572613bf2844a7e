//! One step of the chain: from a state along every path, up to where each must have a state again.

use smallvec::SmallVec;

use super::code::Code;
use super::halt::{Halt, Obstacle};
use super::instructions::Action;
use super::outcomes::{self, Outcomes};
use super::states::{Run, Stack, StateId, States};
use crate::algebra::{Rational, work};
use crate::program::evaluate::{NoValue, holds, value};
use crate::program::{
    Distribution, Element, Expr, FunctionId, Guard, Program, Side, VariableId, check_parameters,
};

/// Of the first draw of a step.
const MOST_OUTCOMES: usize = 1 << 20;
/// A later draw belongs to the same step only if their numbers of outcomes multiply to at most this.
const WIDEST: usize = 64;
/// Of a `geometric` draw, in one step.
const TRIALS_AT_ONCE: u64 = 16;

/// What it may have cost to find that a number is too long.
const LONG_NUMBER_WORK: usize = 2_000;

/// Where a path of a step ends, and what happened on it.
#[derive(Clone)]
pub struct Outcome {
    pub target: StateId,
    pub chance: Rational,
    pub cost: Rational,
    /// The first state of each summarised call.
    pub calls: SmallVec<[StateId; 4]>,
}

#[derive(Clone)]
struct Path {
    run: Run,
    so_far: Outcome,
    width: usize,
}

/// What a path does after an instruction.
enum Sequel {
    GoesOn,
    Ends,
    /// It takes the first edge with this chance.
    Tosses(Rational),
    Draws(VariableId, Outcomes),
    Tries(VariableId, Rational),
    Chooses,
}

pub struct Step<'a> {
    pub program: &'a Program,
    pub code: &'a Code,
    pub states: &'a mut States,
    /// Whether a tick was negative, which breaks [`Side::Upper`], and whether one was positive.
    pub breaks_sign: &'a mut [bool; 2],
    /// For each of the adversary's choices. The second is empty if it has none to make.
    pub outcomes: &'a mut [Vec<Outcome>; 2],
}

impl Step<'_> {
    /// Only a state's own instruction can halt a step. A path that would halt later ends there.
    pub fn take(&mut self, from: StateId) -> Result<(), Halt> {
        self.outcomes.iter_mut().for_each(Vec::clear);
        let (chance, cost, calls) = (Rational::ONE, Rational::ZERO, SmallVec::new());
        let so_far = Outcome { target: StateId::END, chance, cost, calls };
        let mut path = Path { run: self.states.unpack(self.code, from), so_far, width: 1 };
        match self.execute(&mut path)? {
            Sequel::GoesOn => self.follow(path, 0),
            Sequel::Chooses => {
                self.follow(self.along(path.clone(), 1), 1)?;
                self.follow(self.along(path, 0), 0)
            }
            Sequel::Tries(target, p) => self.try_again(path, target, &p),
            sequel => self.branch(path, sequel, 0),
        }
    }

    fn follow(&mut self, mut path: Path, choice: usize) -> Result<(), Halt> {
        work::spend(4 + path.run.values.len() / 8 + path.run.elements.len())?;
        while !self.code.instructions.all[path.run.address].is_head {
            work::spend(4)?;
            match self.execute(&mut path) {
                Ok(Sequel::GoesOn) => {}
                Err(Halt::OutOfBudget) => return Err(Halt::OutOfBudget),
                Err(Halt::Obstacle(Obstacle::NoFraction | Obstacle::LongNumber)) => {
                    work::spend(LONG_NUMBER_WORK)?;
                    break;
                }
                Err(_) | Ok(Sequel::Chooses | Sequel::Tries(..)) => break,
                Ok(sequel) => return self.branch(path, sequel, choice),
            }
        }
        self.arrive(path, choice);
        Ok(())
    }

    fn arrive(&mut self, path: Path, choice: usize) {
        let target = self.states.pack(self.code, &path.run);
        self.outcomes[choice].push(Outcome { target, ..path.so_far });
    }

    fn along(&self, mut path: Path, edge: usize) -> Path {
        path.run.address = self.code.instructions.all[path.run.address].next[edge];
        path
    }

    fn branch(&mut self, mut path: Path, sequel: Sequel, choice: usize) -> Result<(), Halt> {
        let weighted = |mut path: Path, chance: Rational| {
            path.so_far.chance =
                if path.so_far.chance.is_one() { chance } else { &path.so_far.chance * &chance };
            path
        };
        match sequel {
            Sequel::Tosses(p) => {
                path.width *= 2;
                let q = &Rational::ONE - &p;
                self.follow(self.along(weighted(path.clone(), p), 0), choice)?;
                self.follow(self.along(weighted(path, q), 1), choice)
            }
            Sequel::Draws(target, outcomes) => {
                path.width *= outcomes.len();
                path.run.n_failures = 0;
                outcomes.into_iter().try_for_each(|(value, chance)| {
                    let mut drawn = self.along(weighted(path.clone(), chance), 0);
                    drawn.run.values[target.0] = value;
                    self.follow(drawn, choice)
                })
            }
            _ => {
                self.outcomes[choice].push(path.so_far);
                Ok(())
            }
        }
    }

    /// The next trials of a `geometric` draw, and a state for the rest.
    fn try_again(&mut self, path: Path, target: VariableId, p: &Rational) -> Result<(), Halt> {
        let (mut rest, mut outcomes) = (path.clone(), Vec::new());
        for _ in 0..TRIALS_AT_ONCE {
            rest.run.n_failures += 1;
            outcomes.push(((rest.run.n_failures as i64).into(), &rest.so_far.chance * p));
            rest.so_far.chance = &rest.so_far.chance * &(&Rational::ONE - p);
        }
        self.arrive(rest, 0);
        self.branch(path, Sequel::Draws(target, outcomes), 0)
    }

    /// If it halts or branches, the path is as it was.
    fn execute(&mut self, path: &mut Path) -> Result<Sequel, Halt> {
        let (code, run) = (self.code, &mut path.run);
        let instruction = &code.instructions.all[run.address];
        let mut next = instruction.next[0];
        match &instruction.action {
            Action::Skip => {}
            Action::Evaluate(formula) => _ = value(formula, &run.values)?,
            Action::Tick(cost) => {
                let cost = value(cost, &run.values)?;
                self.breaks_sign[Side::Upper as usize] |= cost.is_negative();
                self.breaks_sign[Side::Lower as usize] |= cost.is_positive();
                path.so_far.cost += &cost;
            }
            Action::Assign(target, formula) => {
                if code.live.needs(formula, *target, next) {
                    run.values[target.0] = value(formula, &run.values)?;
                }
            }
            Action::Sample(target, law) => return self.sample(path, *target, law),
            Action::Load(target, element) => {
                let found = position(run, element)?.1.ok().map(|at| run.elements[at].1.clone());
                run.values[target.0] = found.unwrap_or_default();
            }
            Action::Store(element, formula) => {
                let is_needed = code.live.needs(formula, element.array, next);
                let stored = if is_needed { value(formula, &run.values)? } else { Rational::ZERO };
                match (position(run, element)?, stored.is_zero()) {
                    ((_, Ok(at)), true) => _ = run.elements.remove(at),
                    ((_, Ok(at)), false) => run.elements[at].1 = stored,
                    ((key, Err(at)), false) => run.elements.insert(at, (key, stored)),
                    ((_, Err(_)), true) => {}
                }
            }
            Action::Test(Guard::Condition(test)) => {
                next = instruction.next[usize::from(!holds(test, &run.values)?)];
            }
            Action::Test(Guard::Probability(p)) => {
                let p = value(p, &run.values)?;
                if p.is_positive() && p < Rational::ONE {
                    return fits(path, 2).map(|()| Sequel::Tosses(p));
                }
                next = instruction.next[usize::from(p.is_zero())];
                check_parameters(&Distribution::Bernoulli { p })?;
            }
            Action::Test(Guard::Adversary) => return Ok(Sequel::Chooses),
            Action::Call { function, arguments, .. } => {
                return self.call(path, *function, arguments);
            }
            Action::Exit => {
                let result = self.program.functions[instruction.function.0].result;
                let returned = run.values[result.0].clone();
                if self.states.pop(code, run) {
                    let call = &code.instructions.all[run.address];
                    call.action
                        .target()
                        .into_iter()
                        .for_each(|it| run.values[it.0] = returned.clone());
                    next = call.next[0];
                } else if run.stack == Stack::OF_RUN {
                    next = code.instructions.epilogue;
                } else {
                    return Ok(Sequel::Ends);
                }
            }
            Action::End => return Ok(Sequel::Ends),
        }
        run.address = next;
        Ok(Sequel::GoesOn)
    }

    fn sample(
        &mut self,
        path: &mut Path,
        target: VariableId,
        law: &Distribution<Expr>,
    ) -> Result<Sequel, Halt> {
        let (address, values) = (path.run.address, &path.run.values);
        let next = self.code.instructions.all[address].next[0];
        let law = law.try_map(|parameter| value(parameter, values))?;
        check_parameters(&law)?;
        let mut outcomes = match (self.code.averaged.get(&address), &law) {
            _ if !self.code.live.holds(next, target) => vec![Default::default()],
            (Some(averaging), _) => {
                // Whether a run comes to a threshold that has no value is not known yet.
                let threshold = |it| match value(it, values) {
                    Err(NoValue::OutOfBudget) => Err(Halt::OutOfBudget),
                    found => found.or(Err(Obstacle::ContinuousSample.into())),
                };
                let thresholds = averaging.thresholds.iter().map(threshold);
                self.breaks_sign.iter_mut().for_each(|breaks| *breaks |= averaging.hides_signs);
                outcomes::averaged(&law, thresholds.collect::<Result<_, _>>()?)?
            }
            (None, Distribution::Geometric { p }) if p.is_one() => vec![(p.clone(), p.clone())],
            (None, Distribution::Geometric { p }) => return Ok(Sequel::Tries(target, p.clone())),
            (None, _) if path.width == 1 => outcomes::listed(&law, MOST_OUTCOMES)?,
            (None, _) => outcomes::listed(&law, WIDEST / path.width)?,
        };
        if outcomes.len() > 1 {
            return fits(path, outcomes.len()).map(|()| Sequel::Draws(target, outcomes));
        }
        (path.run.values[target.0], path.run.address) = (outcomes.remove(0).0, next);
        Ok(Sequel::GoesOn)
    }

    fn call(
        &mut self,
        path: &mut Path,
        function: FunctionId,
        arguments: &[Expr],
    ) -> Result<Sequel, Halt> {
        let (code, callee, run) = (self.code, &self.program.functions[function.0], &mut path.run);
        let entry = code.instructions.entries[function.0];
        let mut passed = SmallVec::<[_; 4]>::new();
        for (parameter, argument) in callee.parameters.iter().zip(arguments) {
            if code.live.needs(argument, *parameter, entry) {
                passed.push((*parameter, value(argument, &run.values)?));
            }
        }
        let enter = |run: &mut Run, stack| {
            (run.address, run.stack) = (entry, stack);
            callee.locals.iter().for_each(|local| run.values[local.0] = Rational::ZERO);
            passed.into_iter().for_each(|(parameter, value)| run.values[parameter.0] = value);
        };
        if code.summarised.contains(run.address) {
            let mut inside = run.clone();
            enter(&mut inside, Stack::OF_SUMMARY);
            path.so_far.calls.push(self.states.pack(code, &inside));
            run.address = code.instructions.all[run.address].next[0];
        } else {
            let stack = self.states.push(code, run);
            enter(run, stack);
        }
        Ok(Sequel::GoesOn)
    }
}

fn fits(path: &Path, n_outcomes: usize) -> Result<(), Halt> {
    let has_room = path.width == 1 || path.width * n_outcomes <= WIDEST;
    if has_room { Ok(()) } else { Err(Obstacle::TooManyOutcomes.into()) }
}

type Position = (super::states::ElementKey, Result<usize, usize>);

/// An element's key, and where it is or would be among those that are not 0.
fn position(run: &Run, element: &Element) -> Result<Position, Halt> {
    let key = (element.array, indices(element, &run.values)?);
    Ok((key, run.elements.binary_search_by_key(&key, |(key, _)| *key)))
}

/// A missing second one is 0.
fn indices(element: &Element, values: &[Rational]) -> Result<[i32; 2], Halt> {
    let mut indices = [0; 2];
    for (whole, formula) in indices.iter_mut().zip(&element.indices) {
        let index = value(formula, values)?;
        if !index.is_integer() {
            return Err(Halt::Error(format!("an index must be an integer, but this is {index}")));
        }
        *whole = index.to_i32().ok_or(Obstacle::LongNumber)?;
    }
    Ok(indices)
}
