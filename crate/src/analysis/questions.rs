//! The cost and the queries of one program, each analysed when it is first needed.

use std::cell::OnceCell;

use super::{Analysis, Report, certificate_of};
use crate::program::Program;
use crate::search::remembering;

pub struct Analyses {
    program: Program,
    moments: usize,
    cost: OnceCell<Analysis>,
    queries: Vec<OnceCell<Analysis>>,
}

impl Analyses {
    pub fn new(program: &Program, moments: usize) -> Analyses {
        let queries = program.queries.iter().map(|_| OnceCell::new()).collect();
        Analyses { program: program.clone(), moments, cost: OnceCell::new(), queries }
    }

    /// As it was written, with its claims.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// That of a query, or with none, of the cost.
    pub fn of(&self, query: Option<usize>) -> &Analysis {
        let run = || Analysis::run(&self.program.asking(query), self.moments, &mut |_| {});
        self.cell(query).get_or_init(run)
    }

    /// The same, but if it is yet to be run, only as far as the mean. It stays so until
    /// [`Analyses::finish`].
    pub fn start(&self, query: Option<usize>, on_progress: &mut dyn FnMut(&Report)) -> &Analysis {
        let start = || Analysis::start(&self.program.asking(query), self.moments, on_progress);
        self.cell(query).get_or_init(|| remembering(start))
    }

    pub fn finish(&mut self, query: Option<usize>, on_progress: &mut dyn FnMut(&Report)) {
        let cell = query.map_or(&mut self.cost, |position| &mut self.queries[position]);
        cell.get_mut()
            .into_iter()
            .for_each(|analysis| remembering(|| analysis.finish(on_progress)));
    }

    fn cell(&self, query: Option<usize>) -> &OnceCell<Analysis> {
        query.map_or(&self.cost, |position| &self.queries[position])
    }

    /// That of the question which claims speak of.
    pub fn claimed(&self) -> &Analysis {
        self.of(self.program.claimed_query())
    }

    pub fn of_queries(&self) -> impl Iterator<Item = &Analysis> {
        (0..self.queries.len()).map(|position| self.of(Some(position)))
    }

    /// The cost's, with those of the queries in it.
    pub fn report(&self) -> Report {
        let queries = self.of_queries().map(|analysis| analysis.report().clone());
        self.of(None).report().clone().with_queries(queries.collect())
    }

    /// One certificate of everything proved, as JSON; none if nothing was.
    pub fn certificate(&self) -> Result<Option<String>, String> {
        let all = Vec::from_iter(std::iter::once(self.of(None)).chain(self.of_queries()));
        certificate_of(&self.program, &all)
    }
}
