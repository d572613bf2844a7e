//! Searches, checks and reports.

mod annotate;
mod at_inputs;
mod claims;
mod reasons;
mod report;
mod scope;
mod sliders;
mod stopping;
mod summary;
mod values;
mod verify;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

pub use at_inputs::example_inputs;
pub use report::*;
pub use sliders::{Slider, starting_inputs};
pub use verify::verify;

use crate::algebra::work;
use crate::certificate::{Certificate, Goal, Quantity, Statement, VERSION};
use crate::check::{Derived, rules};
use crate::flow::Graph;
use crate::program::{Expr, Program, Side};
use crate::search::{Failure, Prover, Search, budget, violation};
use scope::Scope;
use summary::Entry;

/// The finished analysis of one program.
pub struct Analysis {
    program: Program,
    graph: Option<Rc<Graph>>,
    report: Report,
    /// The search that ignores the program's claims, and the one that builds on them.
    bounds: Option<Attempt>,
    claims: Option<Attempt>,
    indexes: [OnceCell<values::Index>; 2],
}

struct Attempt {
    search: Search,
    /// Derivations that pass every rule, but that no theorem was shown to stop.
    unstopped: BTreeMap<Side, Rc<Derived>>,
}

/// None if it would be too large.
fn graph_of(program: &Program, with_claims: bool) -> Option<Rc<Graph>> {
    const BUDGET: u64 = 3_000_000;
    const BUDGET_PER_BYTE: u64 = 20;
    work::within(BUDGET + BUDGET_PER_BYTE * program.source.len() as u64, || {
        Rc::new(Graph::new(program, with_claims))
    })
}

impl Analysis {
    /// Bounds the first `moments` moments (1 to 4). `on_progress` sees the report each time a
    /// part of it is settled, the upper bound first.
    pub fn run(program: &Program, moments: usize, on_progress: &mut dyn FnMut(&Report)) -> Self {
        let moments = moments.clamp(1, 4);
        let (graph, report) =
            (graph_of(program, false), Report::with(program, moments, &Bound::Pending));
        let mut analysis = Analysis {
            program: program.clone(),
            graph,
            report,
            bounds: None,
            claims: None,
            indexes: Default::default(),
        };
        if let Err(why) = analysis.find_bounds(moments, on_progress) {
            analysis.report = Report::with(program, moments, &Bound::Unproved(why));
        }
        if program.has_claims() {
            let (claims, attempt) = claims::judge(program);
            (analysis.report.claims, analysis.claims) = (Some(claims), attempt);
        }
        analysis
    }

    fn find_bounds(
        &mut self,
        moments: usize,
        on_progress: &mut dyn FnMut(&Report),
    ) -> Result<(), NoBound> {
        let graph = self.graph.clone().ok_or_else(reasons::out_of_budget)?;
        let scope = Scope::at_start(&self.program, &graph);
        let mut search =
            Search::start(graph.clone()).map_err(|failure| scope.no_bound(&failure))?;
        let mut unstopped = BTreeMap::new();
        for entry in Entry::all(moments) {
            let outcome = match entry {
                Entry::Moment(Goal { quantity: Quantity::Time, .. }) => {
                    search.prove_termination().and(search.prove_time_moment(1))
                }
                Entry::Moment(goal) => search.prove(goal),
                Entry::Variance(side) => search.prove_variance(side),
            };
            let failure = outcome.err().unwrap_or(Failure::OutOfBudget);
            let written = work::within(budget(&graph, 2), || {
                entry
                    .proved(&scope, search.checker())
                    .unwrap_or_else(|| Bound::Unproved(scope.no_bound(&failure)))
            });
            self.report
                .set(entry, written.unwrap_or_else(|| Bound::Unproved(reasons::out_of_budget())));
            if let Entry::Moment(Goal { quantity: Quantity::Cost, order: 1, side }) = entry {
                self.report.exact =
                    work::within(budget(&graph, 1), || summary::is_exact(search.checker()))
                        == Some(true);
                if let Failure::NoTheorem(derived) = failure {
                    unstopped.insert(side, derived);
                }
            }
            on_progress(&self.report);
        }
        self.bounds = Some(Attempt { search, unstopped });
        Ok(())
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    fn derivation(&self, choice: ProofChoice) -> Option<(&Attempt, &Derived)> {
        let attempt = if choice.from_claims { self.claims.as_ref() } else { self.bounds.as_ref() }?;
        let proved = attempt.search.checker().derived(Goal::cost(1, choice.side));
        Some((attempt, proved.or(attempt.unstopped.get(&choice.side))?))
    }

    /// Runs `task` on the chosen derivation, if there is one and the budget suffices.
    fn explain<T>(
        &self,
        choice: ProofChoice,
        task: impl FnOnce(Scope, &Search, &Derived) -> T,
    ) -> Option<T> {
        let (Attempt { search, .. }, derived) = self.derivation(choice)?;
        let graph = search.checker().graph();
        work::within(budget(graph, 10), || {
            task(Scope::at_start(&self.program, graph), search, derived)
        })
    }

    /// The source with Γ and Q between its lines. For the program's own claims this is there as
    /// soon as every rule holds; a derivation that was found is shown only if it is a proof.
    pub fn annotated_source(&self, choice: ProofChoice) -> Option<AnnotatedSource> {
        self.explain(choice, |scope, search, derived| {
            let is_shown =
                choice.from_claims || search.checker().proved(Goal::cost(1, choice.side)).is_some();
            is_shown.then(|| annotate::annotate(scope, search.checker(), choice.side, derived))
        })?
    }

    /// Every stopping theorem for that side, with each condition met or not shown.
    pub fn stopping(&self, choice: ProofChoice) -> Vec<TheoremReport> {
        self.explain(choice, |scope, search, derived| {
            stopping::theorems(scope, search, choice.side, derived)
        })
        .unwrap_or_default()
    }

    /// The certificate of everything proved, as JSON.
    pub fn certificate(&self) -> Option<String> {
        let proves_a_bound = |search: &&Search| {
            search
                .section()
                .lemmas
                .iter()
                .any(|lemma| matches!(lemma.statement, Statement::Moment { .. }))
        };
        let bounds = self.bounds.as_ref().map(|attempt| &attempt.search).filter(proves_a_bound);
        let claims = self
            .claims
            .as_ref()
            .map(|attempt| &attempt.search)
            .filter(|search| search.checker().validates_claims());
        bounds.or(claims)?;
        let [bounds, claims] =
            [bounds, claims].map(|search| search.map(|search| search.section().clone()));
        serde_json::to_string(&Certificate {
            version: VERSION,
            program: self.program.canonical_text(),
            bounds,
            claims,
        })
        .ok()
    }

    /// Compares the bound that valid claims prove on `side` with a target over the inputs.
    pub fn claims_tightness(&self, side: Side, target: &Expr) -> Tightness {
        let compared = self.explain(ProofChoice { side, from_claims: true }, |scope, search, _| {
            let (checker, target) =
                (search.checker(), scope.graph.meaning.value(target, &mut Vec::new()));
            if checker.is_as_tight_as(side, &target, &mut Prover::default()) {
                return Some(Tightness::Tight);
            }
            let bound = checker.proved(Goal::cost(1, side))?.bound();
            let slack = rules::signed(side, &(&target - bound));
            let mut state =
                scope.graph.precondition.iter().find_map(|facts| violation(facts, &slack))?;
            bound.variables().into_iter().for_each(|var| _ = state.entry(var).or_default());
            let [bound, target] = [bound, &target].map(|value| {
                value.evaluate(&|var| state.get(&var).cloned().unwrap_or_default()).to_string()
            });
            Some(Tightness::Looser { state: scope.state(&state), bound, target })
        });
        compared.flatten().unwrap_or(Tightness::Unknown)
    }
}
