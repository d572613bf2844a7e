//! The boldest tables that the checker's own inequalities allow. They start far below the truth, and
//! rise only where they must. A missing condition would let them settle too low.

use std::rc::Rc;

use fastrand::Rng;
use tickbound::algebra::{Budgeted, Dyadic, Extended, Rational, work};
use tickbound::analysis::Solved;
use tickbound::certificate::{Table, Tables};
use tickbound::chain::{Calls, Model, StateId};
use tickbound::check::{Checker, Equations, Objective};
use tickbound::explain::report_of_value;
use tickbound::program::Side;

use crate::campaign::generate::pick;
use crate::campaign::trial::{Point, Trial, inputs};

const BUDGET: u64 = 2_000_000;
const MOST_STATES: u32 = 200;
const MOST_SWEEPS: usize = 400;

/// A part of the chain. With `has_holes`, states are left out at random, not only the far ones.
pub fn explored(trial: &Trial, point: &Point, has_holes: bool, rng: &mut Rng) -> Option<Model> {
    let inputs = inputs(&trial.program, &point.start).into_iter().map(|input| input.0);
    let calls = pick(rng, &[Calls::Stacked, Calls::Summarised]);
    let mut model =
        Model::new(Rc::new(trial.program.clone()), &Vec::from_iter(inputs), calls).ok()?;
    let explore = || {
        for state in (0..MOST_STATES).map(StateId) {
            let is_hole = has_holes && state != StateId::START && rng.u8(0..4) == 0;
            if state.index() < model.n_states() && !is_hole {
                // One that halts stays at the frontier.
                _ = model.expand(state);
            }
        }
        Budgeted::Ok(())
    };
    work::within(BUDGET, explore).ok()?;
    Some(model)
}

/// What the checker then calls proved, if it accepts them.
pub fn least_accepted(model: &Model, symbolic: Option<&Checker>, rng: &mut Rng) -> Option<Solved> {
    let equations = work::within(BUDGET, || Equations::new(model, symbolic)).ok()?;
    let far_below = Extended::Finite(Dyadic::at_least(&Rational::from(-1000)));
    let start = pick(rng, &[far_below, far_below, Extended::NegativeInfinity]);
    let table = |objective| {
        let mut entries = vec![start; model.n_states()];
        for _ in 0..MOST_SWEEPS {
            let before = entries.clone();
            for state in model.states().rev() {
                entries[state.index()] = equations.need(objective, state, &entries);
            }
            if entries == before {
                return Table::Rounded(entries);
            }
        }
        Table::Rounded(vec![Extended::Infinity; model.n_states()])
    };
    let [upper, negated_lower] = Side::BOTH.map(|side| table(Objective::Cost(side)));
    let steps = model.has_summaries().then(|| table(Objective::Steps));
    let tables = Tables { upper, negated_lower, steps };
    let value = work::within(BUDGET, || equations.check(&tables)).ok()?;
    Some(report_of_value(model, &value, None))
}
