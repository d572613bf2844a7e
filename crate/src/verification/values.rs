//! Checks the stored tables of one question. The file only says which states to expand, and what
//! their entries are: every edge comes from the program.

use std::rc::Rc;
use std::str::FromStr;

use crate::algebra::{Extended, Rational, work};
use crate::certificate::json::values::{Chain, StateNames, StoredTable, Values, read_entry};
use crate::certificate::{Table, Tables};
use crate::chain::{Calls, Halt, Model, StateId, Unfit};
use crate::check::{CheckedValue, Checker, Entry, Equations, Objective, Refusal, Requirement};
use crate::explain::report_of_value;
use crate::program::{Program, Side};
use crate::report::Solved;

pub enum Fault {
    Inputs,
    /// A state that the file expands has a run-time error, or no successors that can be listed.
    Halts(String),
    Refused(Requirement),
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Fault {
        Fault::Refused(refusal.requirement)
    }
}

/// The program asks the question, and `symbolic` is of it.
pub fn check_values(
    program: &Program,
    values: &Values,
    symbolic: Option<&Checker>,
) -> Result<(CheckedValue, Solved), Fault> {
    let chain = match program.asked {
        None => values.cost.as_ref(),
        Some(query) => values.queries.get(query).and_then(Option::as_ref),
    };
    let inputs = program.inputs.iter().map(|it| values.inputs.get(program.name_of(*it)).cloned());
    let inputs: Vec<Rational> = inputs.collect::<Option<_>>().ok_or(Fault::Inputs)?;
    let is_summarised = chain.is_some_and(|chain| chain.steps.is_some());
    let calls = if is_summarised { Calls::Summarised } else { Calls::Stacked };
    let mut model =
        Model::new(Rc::new(program.clone()), &inputs, calls).map_err(|unfit| match unfit {
            Unfit::Inputs | Unfit::Undecided(_) => Fault::Inputs,
            Unfit::TooLarge => Fault::Refused(Requirement::WithinBudget),
        })?;
    let bounds = symbolic.map(|checker| CheckedValue::of_bounds(checker, &model));
    let mut value = bounds.clone().unwrap_or(CheckedValue::UNKNOWN);
    if let Some(chain) = chain {
        let rows = expand_listed(&mut model, chain)?;
        let equations = Equations::new(&model, symbolic)?;
        let table = |stored, objective| read_table(&equations, objective, stored, &rows);
        let tables = Tables {
            upper: table(&chain.upper, Objective::Cost(Side::Upper))?,
            negated_lower: table(&chain.negated_lower, Objective::Cost(Side::Lower))?,
            steps: chain.steps.as_ref().map(|it| table(it, Objective::Steps)).transpose()?,
        };
        value = value.and(equations.check(&tables)?);
    }
    let report = report_of_value(&model, &value, bounds.as_ref());
    Ok((value, report))
}

/// It gives each state's position in the stored tables.
fn expand_listed(model: &mut Model, chain: &Chain) -> Result<Vec<Option<usize>>, Fault> {
    let (names, index, mut rows) = (StateNames::new(model), chain.index(), Vec::new());
    while rows.len() < model.n_states() {
        let state = StateId(rows.len() as u32);
        let name = names.of(model, state);
        work::spend(name.len()).map_err(Refusal::from)?;
        rows.push(index.get(name.as_str()).copied());
        match rows[state.index()].map(|_| model.expand(state)) {
            Some(Err(Halt::OutOfBudget)) => return Err(Fault::Refused(Requirement::WithinBudget)),
            Some(Err(_)) => return Err(Fault::Halts(name)),
            _ => {}
        }
    }
    Ok(rows)
}

fn read_table(
    equations: &Equations,
    objective: Objective,
    stored: &StoredTable,
    rows: &[Option<usize>],
) -> Result<Table, Fault> {
    let table = match stored {
        StoredTable::Fractions(texts) => {
            entries(equations, objective, texts, rows).map(Table::Exact)
        }
        StoredTable::Binary(texts) => {
            entries(equations, objective, texts, rows).map(Table::Rounded)
        }
    };
    table.ok_or(Fault::Refused(Requirement::WellFormed))
}

/// A state at the frontier gets just what it needs.
fn entries<T: Entry + FromStr>(
    equations: &Equations,
    objective: Objective,
    texts: &[String],
    rows: &[Option<usize>],
) -> Option<Vec<Extended<T>>> {
    let entry = |(state, row): (StateId, &Option<usize>)| match row {
        Some(row) => read_entry(texts.get(*row)?),
        None => Some(equations.need(objective, state, &[])),
    };
    equations.model().states().zip(rows).map(entry).collect()
}
