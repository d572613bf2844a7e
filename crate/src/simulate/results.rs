//! The outcome of simulating a program's cost and each of its queries.

use serde::Serialize;

use super::summary::Summary;
use crate::program::Program;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SimulationResults {
    #[serde(flatten)]
    pub cost: Summary,
    /// Present if the program has any, and no run failed before its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub queries: Option<Vec<QuerySummary>>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct QuerySummary {
    /// As it is written.
    pub query: String,
    #[serde(flatten)]
    pub summary: Summary,
}

impl SimulationResults {
    /// `simulate` gets the program asking each question in turn. With one seed, it makes the same
    /// runs each time, unless an adversary plays for the question.
    pub fn gather<E>(
        program: &Program,
        simulate: &mut dyn FnMut(Program) -> Result<Summary, E>,
    ) -> Result<SimulationResults, E> {
        let cost = simulate(program.asking(None))?;
        if program.queries.is_empty() || cost.error.is_some() {
            return Ok(SimulationResults { cost, queries: None });
        }
        let mut queries = Vec::new();
        for (position, query) in program.queries.iter().enumerate() {
            let summary = simulate(program.asking(Some(position)))?;
            queries.push(QuerySummary { query: query.text.clone(), summary });
        }
        Ok(SimulationResults { cost, queries: Some(queries) })
    }

    /// The cost's, and then each query's.
    pub fn summaries(&self) -> impl Iterator<Item = &Summary> {
        [&self.cost].into_iter().chain(self.queries.iter().flatten().map(|query| &query.summary))
    }
}
