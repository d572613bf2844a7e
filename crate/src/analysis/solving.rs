//! The cost and the queries of one program, solved at one input.

use std::rc::Rc;

use crate::chain::Unfit;
use crate::explain::{report_of_solver, report_of_unfit, why_unfit};
use crate::program::Program;
use crate::program::exact::Exact;
use crate::report::Solved;
use crate::solve::{Solver, Symbolic};
use crate::verification;

/// How many states of each question are explored, unless a caller says otherwise.
pub const USUAL_STATES: usize = 1_000_000;
/// With more, a state's number or the memory of a page might not suffice.
pub const MOST_STATES: usize = 8_000_000;

/// One question's solver.
pub fn solver_for(symbolic: Rc<Symbolic>, inputs: &[Exact]) -> Result<Solver, Unfit> {
    Solver::new(symbolic, &Vec::from_iter(inputs.iter().map(|input| input.0.clone())))
}

/// There is a value for each input, in order, and it is an error if they break an assumption. The
/// certificate is none if it is not wanted, or if nothing was proved.
pub fn solve(
    program: &Program,
    inputs: &[Exact],
    most_states: usize,
    wants_certificate: bool,
) -> Result<(Solved, Result<Option<String>, String>), String> {
    let (mut reports, mut export) = (Vec::new(), verification::ValuesExport::new(program, inputs));
    for query in std::iter::once(None).chain((0..program.queries.len()).map(Some)) {
        let mut solver = match solver_for(Symbolic::new(program.asking(query)), inputs) {
            Ok(solver) => solver,
            Err(Unfit::Inputs) => return Err(why_unfit(program, Unfit::Inputs)),
            Err(unfit) => {
                reports.push(report_of_unfit(&program.asking(query), unfit));
                continue;
            }
        };
        // The cost of a program that only asks queries is 0, and not worth a long search.
        let is_wanted = query.is_some() || program.claimed_query().is_none();
        solver.advance(if is_wanted { most_states } else { most_states.min(10_000) }, &mut |_| {});
        reports.push(report_of_solver(&solver));
        if wants_certificate {
            export.add(&solver);
        }
    }
    let cost = reports.remove(0);
    Ok((Solved { queries: reports, ..cost }, export.finish()))
}
