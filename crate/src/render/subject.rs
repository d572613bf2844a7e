//! What a question is about, the cost or a query, and how it is written.

use serde::{Deserialize, Serialize};

use crate::collections::BTreeSet;
use crate::program::{Program, Query, StatementKind};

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
    /// What a reader might otherwise misread in a bound on it.
    pub caveat: Option<String>,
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
        let caveat = "in the query a name means its last value, and in a bound its first";
        let caveat =
            asked.is_some_and(|it| reads_a_changed_input(program, it)).then(|| caveat.into());
        Subject { query, mean, value, base, caveat }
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

fn reads_a_changed_input(program: &Program, query: &Query) -> bool {
    let mut read = BTreeSet::new();
    query.body.visit(&mut |it| it.kind.visit_reads(&mut |variable| _ = read.insert(variable)));
    let read = BTreeSet::from_iter(program.inputs.iter().filter(|input| read.contains(input)));
    let sets_one = |kind: &StatementKind| kind.target().is_some_and(|it| read.contains(&it));
    program.functions.iter().any(|function| function.body.contains(sets_one))
}
