//! Solves a program with finitely many states exactly. It shares only the parser with the analysis.

mod adversary;
mod arrays;
mod chain;
mod code;
pub mod evaluate;
mod functions;
mod liveness;
mod process;

use dashu_ratio::RBig;
use tickbound::program::{Program, Side};

use self::chain::{Chain, Reward};
use self::evaluate::Stop;
use self::process::Process;
use super::truth::{Class, Truth, Value};

pub struct Solution {
    /// Under a fair coin, then under the slowest, the dearest and the cheapest adversary.
    pub truths: Vec<Truth>,
    /// At a reachable state a claim's Γ fails, or the claim has no value.
    pub has_false_facts: bool,
    /// Each claim at each state that reaches it, under each adversary.
    pub potentials: Vec<Potential>,
}

pub struct Potential {
    pub side: Side,
    pub claimed: RBig,
    /// The expected cost still to come. In a call, that up to its return plus the exit potential.
    pub truth: Value,
    pub is_in_call: bool,
}

impl Potential {
    pub fn is_false(&self) -> bool {
        self.truth.refutes(self.side, &self.claimed)
    }
}

impl Solution {
    pub fn has_false_claim(&self) -> bool {
        self.has_false_facts || self.potentials.iter().any(Potential::is_false)
    }
}

const COST: Reward = |edge| &edge.cost;
const TIME: Reward = |edge| &edge.time;

/// Finds the first `orders` moments from the state `start`, unless there are too many states.
pub fn solve(program: &Program, start: &[RBig], orders: usize) -> Option<Solution> {
    let run = match Process::of_run(program, start) {
        Ok(process) => process,
        Err(Stop::OutOfReach) => return None,
        Err(Stop::RunTimeError) => {
            let truths = vec![Truth::of_run_time_error()];
            return Some(Solution { truths, has_false_facts: true, potentials: Vec::new() });
        }
    };
    let (mut truths, mut potentials) = (Vec::new(), Vec::new());
    for solved in Solved::for_each_adversary(&run, orders) {
        truths.push(solved.truth());
        potentials.extend(solved.potentials(false));
    }
    for calls in Side::BOTH.into_iter().filter_map(|side| run.of_calls(program, side).ok()) {
        potentials.extend(Solved::for_each_adversary(&calls, 1).flat_map(|it| it.potentials(true)));
    }
    Some(Solution { truths, has_false_facts: run.has_false_facts, potentials })
}

/// A process under one adversary, with the moments from each node.
struct Solved<'p> {
    process: &'p Process,
    chain: Chain,
    times: Vec<Option<Vec<RBig>>>,
    costs: Vec<Option<Vec<RBig>>>,
}

impl Solved<'_> {
    fn for_each_adversary(process: &Process, orders: usize) -> impl Iterator<Item = Solved<'_>> {
        let mut policies = vec![adversary::fair_coin(process)];
        if process.actions.iter().any(|actions| actions.len() > 1) {
            let slowest = adversary::best(process, TIME, &RBig::ONE, true);
            let may_never_end =
                adversary::chain(process, &slowest).moments(TIME, 0).contains(&None);
            policies.push(slowest);
            for direction in [RBig::ONE, RBig::NEG_ONE] {
                if !(process.has_both_signs() && may_never_end) {
                    let endless_is_best = direction == process.sign();
                    policies.push(adversary::best(process, COST, &direction, endless_is_best));
                }
            }
        }
        policies.into_iter().map(move |policy| {
            let chain = adversary::chain(process, &policy);
            let (times, costs) = (chain.moments(TIME, 1), chain.moments(COST, orders));
            Solved { process, chain, times, costs }
        })
    }

    fn moment(&self, node: usize, order: usize) -> Value {
        match &self.costs[node] {
            _ if self.process.has_both_signs() && self.times[node].is_none() => Value::Undefined,
            None => Value::infinite(&self.process.sign(), order),
            Some(moments) => moments.get(order).cloned().map_or(Value::Unknown, Value::Exact),
        }
    }

    fn truth(&self) -> Truth {
        let time = self.times[0].as_ref().map(|moments| Value::Exact(moments[1].clone()));
        let moments = std::array::from_fn(|k| self.moment(0, k + 1));
        Truth {
            tails: self.chain.tails(),
            // A finite chain that ends does so in finite expected time.
            class: Some(if time.is_some() { Class::Past } else { Class::Endless }),
            ..Truth::new(moments, time.unwrap_or(Value::PlusInfinity))
        }
    }

    fn potentials(&self, is_in_call: bool) -> Vec<Potential> {
        let judged = |(node, side, claimed)| Potential {
            side,
            claimed,
            truth: self.moment(node, 1),
            is_in_call,
        };
        self.process.claimed.iter().cloned().map(judged).collect()
    }
}
