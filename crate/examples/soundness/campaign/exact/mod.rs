//! Solves a program with finitely many states exactly. It shares only the parser with the analysis.

mod adversary;
mod chain;
mod code;
pub mod evaluate;
mod process;

use dashu_ratio::RBig;
use tickbound::program::Program;

use self::chain::Reward;
use self::process::{Process, Stop};
use super::truth::{Truth, Value};

pub struct Solution {
    /// Under a fair coin, then under the slowest, the dearest and the cheapest adversary.
    pub truths: Vec<Truth>,
    /// A claim's Γ fails at a reachable state, or its Q in `main` is no bound there.
    pub has_false_claim: bool,
}

const COST: Reward = |edge| &edge.cost;
const TIME: Reward = |edge| &edge.time;

/// Finds the first `orders` moments from the state `start`, unless there are too many states.
pub fn solve(program: &Program, start: &[RBig], orders: usize) -> Option<Solution> {
    let process = match Process::explore(program, start) {
        Ok(process) => process,
        Err(Stop::TooLarge) => return None,
        Err(Stop::RunTimeError) => {
            let truths = vec![Truth::of_run_time_error()];
            return Some(Solution { truths, has_false_claim: true });
        }
    };
    let is_signed = process.has_positive_tick && process.has_negative_tick;
    let sign = if process.has_negative_tick { RBig::NEG_ONE } else { RBig::ONE };
    let mut solution = Solution { truths: Vec::new(), has_false_claim: process.has_false_facts };
    let mut policies = vec![adversary::fair_coin(&process)];
    if process.actions.iter().any(|actions| actions.len() > 1) {
        let slowest = adversary::best(&process, TIME, &RBig::ONE, true);
        let may_never_end = adversary::chain(&process, &slowest).moments(TIME, 0)[0].is_none();
        policies.push(slowest);
        for direction in [RBig::ONE, RBig::NEG_ONE] {
            if !(is_signed && may_never_end) {
                policies.push(adversary::best(&process, COST, &direction, direction == sign));
            }
        }
    }
    for policy in policies {
        let chain = adversary::chain(&process, &policy);
        let (times, costs) = (chain.moments(TIME, 1), chain.moments(COST, orders));
        let moment = |node: usize, order: usize| match &costs[node] {
            _ if is_signed && times[node].is_none() => Value::Undefined,
            None => Value::infinite(&sign, order),
            Some(moments) => moments.get(order).cloned().map_or(Value::Unknown, Value::Exact),
        };
        let mut claimed = process.claimed.iter();
        solution.has_false_claim |=
            claimed.any(|(node, side, q)| moment(*node, 1).refutes(*side, q));
        solution.truths.push(Truth {
            moments: std::array::from_fn(|k| moment(0, k + 1)),
            time: times[0].as_ref().map_or(Value::PlusInfinity, |t| Value::Exact(t[1].clone())),
            tails: chain.tails(),
        });
    }
    Some(solution)
}
