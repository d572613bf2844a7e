//! What a question is about, the cost or a query, and how it is written.

use serde::{Deserialize, Serialize};

use crate::program::Program;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Subject {
    /// The query's position; none for the cost.
    pub query: Option<usize>,
    /// What is bounded: `E[cost]`, `E[x + y]` or `Pr[x > 0]`.
    pub mean: String,
    /// What that is the mean of: `cost`, `x + y` or `[x > 0]`.
    pub value: String,
    /// The same, as the base of a power.
    pub base: String,
}

impl Subject {
    pub fn of(program: &Program, query: Option<usize>) -> Subject {
        let asked = query.map(|position| &program.queries[position]);
        let is_probability = asked.is_some_and(|query| query.is_probability);
        let text = asked.map_or("E[cost]", |query| &query.text);
        let inside = text.split_once('[').and_then(|(_, rest)| rest.rsplit_once(']'));
        let inside = inside.map_or(text, |(inside, _)| inside).trim().to_owned();
        let mean = format!("{}[{inside}]", if is_probability { "Pr" } else { "E" });
        let is_name = inside.chars().all(|sign| sign.is_alphanumeric() || sign == '_');
        let value = if is_probability { format!("[{inside}]") } else { inside };
        let base = if is_name || is_probability { value.clone() } else { format!("({value})") };
        Subject { query, mean, value, base }
    }

    /// Those worth showing, the one that claims speak of first. Where a program has queries and
    /// no tick, its cost is not among them.
    pub fn all(program: &Program) -> Vec<Subject> {
        let cost = program.claimed_query().is_none().then_some(None);
        let queries = (0..program.queries.len()).map(Some);
        cost.into_iter().chain(queries).map(|query| Subject::of(program, query)).collect()
    }

    pub fn claimed(program: &Program) -> Subject {
        Subject::of(program, program.claimed_query())
    }
}
