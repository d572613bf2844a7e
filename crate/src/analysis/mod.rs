//! Runs the search on a program, and answers questions about the outcome.

mod at_inputs;
mod fit;
mod player;
mod questions;
mod sliders;
mod solving;
mod suggestion;

use std::cell::OnceCell;
use std::rc::Rc;

pub use at_inputs::example_inputs;
pub use fit::Fit;
pub use player::Player;
pub use questions::Analyses;
pub use sliders::{Slider, starting_inputs};
pub use solving::{MOST_STATES, USUAL_STATES, solve, solver_for};

use crate::algebra::{Budgeted, Rational, work};
use crate::certificate::{Quantity, Question, Statistic};
use crate::check::Derived;
use crate::claims::{self, Comparison, Verdicts};
use crate::collections::BTreeMap;
use crate::explain::{self, Argument, Vocabulary};
use crate::flow::{Action, Graph, StatementIndex};
use crate::program::exact::Exact;
use crate::program::{Expr, Program, Side, StatementId, VariableId};
pub use crate::report::*;
use crate::search::{Failure, OTHER_VIEWS, Search, budget, remembering};
use crate::solve::Solver;
use crate::verification;
pub use crate::verification::verify;

/// For writing one bound, which takes a proof that each divisor is not 0.
const WRITING_SHARE: u64 = 6;

/// The finished analysis of one question: the cost, or the query that the program asks.
pub struct Analysis {
    program: Program,
    /// Without claims. None if it would be too large.
    graph: Option<Rc<Graph>>,
    report: Report,
    /// The search that ignores the program's claims.
    search: Option<Search>,
    /// Its derivations that pass every rule, but that no theorem was shown to stop.
    unstopped: BTreeMap<Side, Rc<Derived>>,
    /// For a program with no inputs whose bounds do not meet.
    solver: Option<Solver>,
    claims: Option<Verdicts>,
    is_finished: bool,
    /// By whether the proof is from the claims, and by its side.
    indexes: [[OnceCell<StatementIndex>; 2]; 2],
}

impl Analysis {
    /// Bounds the first `moments` moments (1 to 4). `on_progress` sees the report each time a
    /// part of it is settled, the upper bound first.
    pub fn run(program: &Program, moments: usize, on_progress: &mut dyn FnMut(&Report)) -> Self {
        remembering(|| {
            let mut analysis = Analysis::start(program, moments, on_progress);
            analysis.finish(on_progress);
            analysis
        })
    }

    /// The two bounds that [`Analysis::run`] starts with, and nothing else.
    pub fn of_mean(program: Program) -> Self {
        Analysis::pending(program, 1).with_mean(&mut |_| {})
    }

    /// The verdict on the program's claims, and nothing else.
    pub fn of_claims(program: &Program) -> Self {
        let mut analysis = Analysis::pending(program.asking(program.claimed_query()), 1);
        analysis.judge_claims();
        analysis
    }

    /// The part of [`Analysis::run`] that bounds the mean.
    fn start(program: &Program, moments: usize, on_progress: &mut dyn FnMut(&Report)) -> Self {
        // Claims about another question must not be judged against this one.
        Analysis::pending(program.asking(program.asked), moments.clamp(1, 4)).with_mean(on_progress)
    }

    fn with_mean(mut self, on_progress: &mut dyn FnMut(&Report)) -> Self {
        const MEAN: [(Question, Side); 2] =
            [(Question::MEAN, Side::Upper), (Question::MEAN, Side::Lower)];
        self.settle(&MEAN, on_progress);
        for other_view in OTHER_VIEWS {
            let is_open = !self.report.exact && !self.report.infinite;
            let Some(search) =
                is_open.then(|| other_view(&self.program, self.search.as_ref()?)).flatten()
            else {
                continue;
            };
            let graph = Some(search.checker().graph().clone());
            let pending = Analysis::pending(self.program.clone(), self.report.moments.len() + 1);
            let mut other = Analysis { graph, search: Some(search), ..pending };
            other.settle(&MEAN, &mut |_| {});
            if other.search.as_mut().zip(self.search.as_ref()).is_some_and(|(a, b)| a.beats(b)) {
                self = other;
                on_progress(&self.report);
            }
        }
        self
    }

    /// The rest of it, unless that is done.
    fn finish(&mut self, on_progress: &mut dyn FnMut(&Report)) {
        if std::mem::replace(&mut self.is_finished, true) {
            return;
        }
        self.solve_without_inputs(on_progress);
        if self.search.is_some() {
            let mut entries = self.report.questions();
            entries.retain(|(question, _)| *question != Question::MEAN);
            self.settle(&entries, on_progress);
            self.add_solved_value(on_progress);
        }
        self.judge_claims();
    }

    fn judge_claims(&mut self) {
        if self.program.has_claims() {
            let verdicts = claims::judge(&self.program);
            let claims = explain::verdict_on_claims(&self.program, &verdicts);
            let mut nodes = self.graph.iter().flat_map(|graph| &graph.nodes);
            let chooses = nodes.any(|node| matches!(node.action, Action::Adversary));
            self.report.claims = claims.map(|it| it.with_ending(&self.report.ends, chooses));
            self.claims = Some(verdicts);
        }
    }

    fn solve_without_inputs(&mut self, on_progress: &mut dyn FnMut(&Report)) {
        if !self.program.inputs.is_empty() || self.report.exact || self.report.infinite {
            return;
        }
        self.solver =
            Solver::of_small_chain(self.program.clone()).filter(|it| it.value().is_finite());
        self.add_solved_value(on_progress);
    }

    fn add_solved_value(&mut self, on_progress: &mut dyn FnMut(&Report)) {
        if let Some(solver) = &self.solver {
            let checker = self.search.as_ref().map(Search::checker);
            self.report.add_value(&self.program, checker, solver.value());
            on_progress(&self.report);
        }
    }

    fn pending(program: Program, moments: usize) -> Self {
        Analysis {
            graph: Graph::usual(&program, false).ok().map(Rc::new),
            report: Report::with(&program, moments, &Bound::Pending),
            program,
            search: None,
            unstopped: BTreeMap::new(),
            solver: None,
            claims: None,
            is_finished: false,
            indexes: Default::default(),
        }
    }

    fn settle(&mut self, entries: &[(Question, Side)], on_progress: &mut dyn FnMut(&Report)) {
        if let Err(why) = self.find_bounds(entries, on_progress) {
            let moments = self.report.moments.len() + 1;
            self.report = Report::with(&self.program, moments, &Bound::Unproved(why));
        }
    }

    fn find_bounds(
        &mut self,
        entries: &[(Question, Side)],
        on_progress: &mut dyn FnMut(&Report),
    ) -> Result<(), NoBound> {
        let program = &self.program;
        let graph = self.graph.clone().ok_or_else(|| explain::no_graph(program))?;
        let vocabulary = Vocabulary::at_start(program, &graph);
        let search = self.search.take().map_or_else(|| Search::start(graph.clone()), Ok);
        let mut search = search.map_err(|why| vocabulary.no_bound(&why))?;
        for &(question, side) in entries {
            let outcome = match question.quantity {
                Quantity::Time => search.prove_termination().and(search.prove_time_moment(1)),
                _ if self.report.infinite && (question, side) == (Question::MEAN, Side::Lower) => {
                    search.prove_non_negative(question)
                }
                _ if question == Question::MEAN => search.prove_mean(program, side),
                Quantity::Cost | Quantity::End => search.prove(question, side),
            };
            let failure = outcome.err().unwrap_or(Failure::OutOfBudget);
            self.report.set(
                question,
                side,
                written(vocabulary, &search, (question, side), &failure),
            );
            if let (Question::MEAN, Failure::NoTheorem(derived)) = (question, failure) {
                self.unstopped.insert(side, derived);
            }
            match (question, side) {
                (Question::MEAN, Side::Upper)
                    if search.checker().bound(question, side).is_none() =>
                {
                    search.prove_infinite_cost();
                    vocabulary.add_infinite_mean(search.checker(), &mut self.report);
                }
                (Question::MEAN, Side::Lower) => {
                    self.report.exact = search.prove_exact().is_ok();
                    self.report.note_cut_short(|side| search.is_cut_short(question, side));
                }
                _ if question.quantity == Quantity::Time => {
                    search.decide_ending();
                    vocabulary.add_ending(search.checker(), &mut self.report);
                }
                _ => {}
            }
            on_progress(&self.report);
        }
        // This comes last, as the variance is shorter without it.
        for &(question, side) in entries {
            if let (Statistic::Moment(order @ 2..), Side::Lower) = (question.statistic, side)
                && search.raise_by_mean(order).is_ok()
                && search.checker().bound(question, side).is_some()
            {
                let bound = written(vocabulary, &search, (question, side), &Failure::OutOfBudget);
                self.report.set(question, side, bound);
            }
        }
        self.search = Some(search);
        Ok(())
    }

    /// The program, asking this question.
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    fn argument(&self, ProofChoice { side, from_claims }: ProofChoice) -> Option<Argument<'_>> {
        let (search, derivations) = if from_claims {
            let verdict = self.claims.as_ref()?.0.get(&side)?;
            (verdict.search.as_deref()?, verdict.derivations(side)?)
        } else {
            let search = self.search.as_ref()?;
            let proved = search.checker().derived(Question::MEAN, side);
            (search, vec![(Question::MEAN, proved.or(self.unstopped.get(&side))?.clone())])
        };
        Some(Argument { program: &self.program, search, derivations })
    }

    /// The source with Γ and Q between its lines. For the program's own claims this is there as
    /// soon as every rule holds; a derivation that was found is shown only if it is a proof.
    pub fn annotated_source(&self, choice: ProofChoice) -> Option<AnnotatedSource> {
        let argument = self.argument(choice).filter(|it| choice.from_claims || it.is_proof())?;
        explain::annotate(&argument)
    }

    /// Every stopping theorem for that side, with each condition met or not shown.
    pub fn stopping(&self, choice: ProofChoice) -> Vec<TheoremReport> {
        let Some(argument) = self.argument(choice) else { return Vec::new() };
        let budget = budget(argument.search.checker().graph(), 10);
        work::within(budget, || Budgeted::Ok(explain::theorems(&argument, &self.report.ends)))
            .unwrap_or_default()
    }

    /// Why runs end, or why a run or a mean is infinite. There are none where E\[T\] is finite
    /// and the mean is not infinite.
    pub fn ending_arguments(&self) -> Vec<ArgumentReport> {
        let Some(search) = &self.search else { return Vec::new() };
        let vocabulary = Vocabulary::at_start(&self.program, search.checker().graph());
        let budget = budget(vocabulary.graph, 2);
        work::within(budget, || Budgeted::Ok(explain::ending_arguments(vocabulary, search)))
            .unwrap_or_default()
    }

    /// The potential of a simulated run: see [`explain::potential_along_run`].
    pub fn potential(
        &self,
        choice: ProofChoice,
        stack: &[StatementId],
        read: &dyn Fn(usize, VariableId) -> f64,
    ) -> Option<f64> {
        let argument = self.argument(choice)?;
        let index = &self.indexes[usize::from(choice.from_claims)][choice.side as usize];
        let index = index.get_or_init(|| StatementIndex::of(argument.search.checker().graph()));
        let exactly = |depth, variable| Exact::meant_by(read(depth, variable)).map(|it| it.0);
        explain::potential_along_run(&argument, index, stack, &exactly)
            .as_ref()
            .map(Rational::to_f64)
    }

    /// The certificate of everything proved of this question, as JSON; none if nothing was.
    pub fn certificate(&self) -> Result<Option<String>, String> {
        certificate_of(&self.program, &[self])
    }

    /// Compares the bound that valid claims prove on `side` with a target over the inputs.
    pub fn claims_tightness(&self, side: Side, target: &Expr) -> Tightness {
        let verdict = self.claims.as_ref().and_then(|verdicts| verdicts.0.get(&side));
        let Some((verdict, graph)) = verdict.and_then(|it| Some((it, it.graph.as_ref()?))) else {
            return Tightness::Unknown;
        };
        match claims::compare_with_target(&self.program, verdict, side, target) {
            Comparison::Tight => Tightness::Tight,
            Comparison::Unknown => Tightness::Unknown,
            Comparison::Looser { inputs, bound, target } => Tightness::Looser {
                state: Vocabulary::at_start(&self.program, graph).state(&inputs),
                bound: bound.to_string(),
                target: target.to_string(),
            },
        }
    }
}

/// What the checker has proved of one side of a question, or else the failure, in words.
fn written(
    vocabulary: Vocabulary,
    search: &Search,
    (question, side): (Question, Side),
    failure: &Failure,
) -> Bound {
    let written = work::within(budget(vocabulary.graph, WRITING_SHARE), || {
        let proved = vocabulary.proved(search.checker(), question, side);
        Budgeted::Ok(proved.unwrap_or_else(|| Bound::Unproved(vocabulary.no_bound(failure))))
    });
    written.unwrap_or_else(|_| Bound::Unproved(explain::out_of_budget()))
}

fn certificate_of(program: &Program, analyses: &[&Analysis]) -> Result<Option<String>, String> {
    let proving = analyses.iter().filter(|it| it.report.proves_a_bound());
    let bounds: Vec<_> =
        proving.filter_map(|it| Some((it.program.asked, it.search.as_ref()?))).collect();
    let claims = analyses.iter().find_map(|it| it.claims.as_ref()?.proof());
    let solvers = Vec::from_iter(analyses.iter().filter_map(|it| it.solver.as_ref()));
    let proves_something = !bounds.is_empty() || claims.is_some() || !solvers.is_empty();
    proves_something.then(|| verification::export(program, &bounds, claims, &solvers)).transpose()
}
