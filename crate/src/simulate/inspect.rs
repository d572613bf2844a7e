//! Reads a machine's configuration in the program's terms.

use super::code::Call;
use super::fault::{Fault, RunError};
use super::machine::Machine;
use super::number;
use crate::diagnostic::{Diagnostic, Span, locate};
use crate::program::{FunctionId, Program, Role, StatementId, VariableId};

/// A potential function. It gets the pending calls, outermost first, followed by the statement
/// about to run, and a reader of variables as the function at a given depth sees them.
pub type Potential<'a> =
    &'a dyn Fn(&[StatementId], &dyn Fn(usize, VariableId) -> f64) -> Option<f64>;

/// The text that a run's last step belongs to.
pub fn end_of_run(program: &Program) -> Span {
    program.asked.map_or(program.functions[program.main.0].span, |it| program.queries[it].span)
}

impl Machine<'_> {
    /// The globals and the current function's locals, without those that a local hides. No array
    /// or temporary is among them.
    pub fn variables_in_scope(&self, program: &Program) -> Vec<VariableId> {
        let function = self.pending_calls().next_back().map_or(self.code.main, |c| c.function);
        let variables = (0..program.variables.len()).map(VariableId);
        let numbers = variables.filter(|it| program.variables[it.0].role == Role::Number);
        numbers.filter(|it| program.is_visible_in(FunctionId(function), *it)).collect()
    }

    pub fn run_error(&self, program: &Program, run: u64, fault: Fault) -> RunError {
        let span = self.focus().map_or(end_of_run(program), |focus| focus.span);
        let place =
            locate(&program.source, &[Diagnostic::error(span, fault.to_string())]).remove(0);
        let state = (self.variables_in_scope(program).into_iter())
            .map(|v| (program.variables[v.0].name.clone(), number::exact(self.state[v.0])))
            .collect();
        RunError { message: place.message, line: place.line, column: place.column, run, state }
    }

    pub fn potential(&self, potential: Potential) -> Option<f64> {
        if self.focus().is_some() {
            return self.potential_at_focus(potential);
        }
        // Taking frames off K costs nothing, so the potential is that of what comes next.
        let mut ahead = self.clone();
        while ahead.focus().is_none() && ahead.step(None).is_ok() {}
        ahead.potential_at_focus(potential)
    }

    fn potential_at_focus(&self, potential: Potential) -> Option<f64> {
        let calls: Vec<&Call> = self.pending_calls().collect();
        let stack: Vec<StatementId> =
            calls.iter().map(|call| call.origin).chain(self.focus()).map(|at| at.id).collect();

        // The locals of a call are in `shadowed`, put there by the next call of the same
        // function, or still in the state if there is no such call.
        let functions = &self.code.functions;
        let mut next_call_base = vec![None; functions.len()];
        let mut frames = Vec::with_capacity(stack.len());
        let mut base = self.shadowed.len();
        for call in calls.iter().rev() {
            frames.push((call.function, next_call_base[call.function]));
            base -= functions[call.function].locals.len();
            next_call_base[call.function] = Some(base);
        }
        frames.push((self.code.main, next_call_base[self.code.main]));
        frames.reverse();

        potential(&stack, &|depth, variable| {
            let kept = frames.get(depth).and_then(|(function, base)| {
                let base = (*base)?;
                let offset = functions[*function].locals.iter().position(|l| *l == variable.0)?;
                Some(self.shadowed[base + offset])
            });
            kept.unwrap_or(self.state[variable.0])
        })
    }
}
