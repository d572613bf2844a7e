//! Searches, checks and reports.

mod report;

pub use report::*;

use crate::program::{Expr, Program, Side, StatementId, VariableId};

/// The finished analysis of one program.
pub struct Analysis {
    report: Report,
}

impl Analysis {
    /// Bounds the first `moments` moments (1 to 4). `on_progress` sees the report each time a
    /// part of it is settled, the upper bound first.
    pub fn run(_program: &Program, _moments: usize, _on_progress: &mut dyn FnMut(&Report)) -> Self {
        let none = Bound::Unproved(NoBound {
            cause: Cause::Unsupported,
            reason: "there is no search yet".into(),
            line: None,
            hint: None,
        });
        let report = Report {
            upper: none.clone(),
            lower: none.clone(),
            exact: false,
            precondition: None,
            termination: none,
            variance: None,
            moments: Vec::new(),
            claims: None,
        };
        Analysis { report }
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The source with Γ and Q between its lines.
    pub fn annotated_source(&self, _choice: ProofChoice) -> Option<AnnotatedSource> {
        None
    }

    /// Every stopping theorem for that side, with each condition met or not shown.
    pub fn stopping(&self, _choice: ProofChoice) -> Vec<TheoremReport> {
        Vec::new()
    }

    /// The certificate of everything proved, as JSON.
    pub fn certificate(&self) -> Option<String> {
        None
    }

    /// `inputs` follows [`Program::inputs`].
    pub fn bounds_at(&self, _inputs: &[f64]) -> BoundValues {
        BoundValues::default()
    }

    /// The best bound on P(cost ≥ `threshold`) that the proved moments give, if it is below 1.
    pub fn tail_bound(&self, _inputs: &[f64], _threshold: f64) -> Option<TailBound> {
        None
    }

    /// The potential, frames included, of a run that is about to execute the last statement of
    /// `stack`; the ones before it are the pending calls, outermost first. A `while` stands for
    /// its head. `read(depth, variable)` gives a global, or a local of `stack[depth]`'s function.
    /// A finished run has an empty stack and potential 0.
    pub fn potential(
        &self,
        _choice: ProofChoice,
        _stack: &[StatementId],
        _read: &dyn Fn(usize, VariableId) -> f64,
    ) -> Option<f64> {
        None
    }

    /// Compares the bound that valid claims prove on `side` with a target over the inputs.
    pub fn claims_tightness(&self, _side: Side, _target: &Expr) -> Tightness {
        Tightness::Unknown
    }
}

/// Checks a certificate with the checker alone. The error names the obligation that fails.
pub fn verify(_program: &Program, _certificate: &str) -> Result<Report, String> {
    Err("there is no checker yet".into())
}

/// Small input values, in the order of [`Program::inputs`], that satisfy every `assume`.
pub fn example_inputs(_program: &Program) -> Option<Vec<f64>> {
    None
}
