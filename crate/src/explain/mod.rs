//! Puts what was proved, or why nothing was, into words and formulas.

mod along_run;
mod annotate;
mod chain_view;
mod claims;
mod distribution;
mod ending;
mod ending_arguments;
pub mod export;
mod hints;
mod query_words;
mod reasons;
mod refutation;
mod rule_names;
mod solved;
mod stopping;
mod summary;
mod vocabulary;
mod without_inputs;

use std::rc::Rc;

pub use along_run::potential_along_run;
pub use annotate::annotate;
pub use chain_view::{ChainView, chain_view};
pub use claims::verdict_on_claims;
pub use distribution::why_no_distribution;
pub use ending_arguments::ending_arguments;
pub use reasons::{no_graph, out_of_budget, requirement_in_words};
pub use solved::{chain_state, report_of_solver, report_of_unfit, report_of_value, why_unfit};
pub use stopping::theorems;
pub use summary::report_of_checked;
pub use vocabulary::Vocabulary;

use crate::certificate::Question;
use crate::check::Derived;
use crate::program::Program;
use crate::search::Search;

/// Derivations of one side in which every rule holds.
pub struct Argument<'a> {
    pub program: &'a Program,
    pub search: &'a Search,
    /// That of the whole run, then those of functions that have their own.
    pub derivations: Vec<(Question, Rc<Derived>)>,
}

impl Argument<'_> {
    pub fn whole_run(&self) -> &Derived {
        &self.derivations[0].1
    }

    /// The first that no stopping theorem was shown to apply to.
    fn unstopped(&self) -> Option<&(Question, Rc<Derived>)> {
        let checker = self.search.checker();
        self.derivations.iter().find(|(question, it)| checker.derived(*question, it.side).is_none())
    }

    pub fn is_proof(&self) -> bool {
        self.unstopped().is_none()
    }

    fn vocabulary(&self) -> Vocabulary<'_> {
        Vocabulary::at_start(self.program, self.search.checker().graph())
    }
}
