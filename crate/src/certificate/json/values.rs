//! The tables of a chain, as the file holds them: by the names of states, not by their numbers.

use std::collections::HashMap;
use std::fmt::{Display, Write};
use std::str::FromStr;

use super::stored::name_of;
pub use super::stored::{Chain, StoredTable, Values};
use crate::algebra::{Extended, Rational};
use crate::certificate::points::positions;
use crate::certificate::{Table, Tables};
use crate::chain::{Model, StateId};
use crate::collections::{BTreeMap, SmallSort};
use crate::program::{StatementId, VariableId};

pub struct StateNames {
    positions: BTreeMap<StatementId, String>,
    variables: Vec<String>,
}

impl StateNames {
    pub fn new(model: &Model) -> StateNames {
        let program = model.program();
        let variables = (0..program.variables.len()).map(|it| name_of(program, VariableId(it)));
        StateNames { positions: positions(program), variables: variables.collect() }
    }

    pub fn of(&self, model: &Model, state: StateId) -> String {
        let (snapshot, mut parts) = (model.snapshot(state), Vec::new());
        let sorted = |mut values: Vec<String>| {
            values.small_sort();
            values.concat()
        };
        let setting = |(variable, value): &(VariableId, Rational)| {
            format!(" {}={value}", self.variables[variable.0])
        };
        for frame in &snapshot.frames {
            let place = frame.statement.map_or("end", |statement| &self.positions[&statement]);
            let function = &model.program().functions[frame.function.0].name;
            parts.push(format!(
                "{function}:{place}{}",
                sorted(frame.locals.iter().map(setting).collect())
            ));
        }
        let elements = snapshot.elements.iter().map(|((array, [i, j]), value)| {
            format!(" {}[{i},{j}]={value}", self.variables[array.0])
        });
        let start = if snapshot.is_in_summary { ">" } else { "" };
        let globals = sorted(snapshot.globals.iter().map(setting).chain(elements).collect());
        let mut name = format!("{start}{}{globals}", parts.join(">"));
        if snapshot.n_failures > 0 {
            _ = write!(name, " #{}", snapshot.n_failures);
        }
        name
    }
}

impl Chain {
    pub fn new(model: &Model, tables: &Tables) -> Chain {
        let (names, expanded) =
            (StateNames::new(model), || model.states().filter(|it| model.is_expanded(*it)));
        let table = |table: &Table| match table {
            Table::Exact(all) => {
                StoredTable::Fractions(expanded().map(|it| written(&all[it.index()])).collect())
            }
            Table::Rounded(all) => {
                StoredTable::Binary(expanded().map(|it| written(&all[it.index()])).collect())
            }
        };
        Chain {
            states: expanded().map(|state| names.of(model, state)).collect(),
            upper: table(&tables.upper),
            negated_lower: table(&tables.negated_lower),
            steps: tables.steps.as_ref().map(table),
        }
    }

    /// Each name's position in the tables.
    pub fn index(&self) -> HashMap<&str, usize> {
        self.states.iter().map(String::as_str).zip(0..).collect()
    }
}

fn written<T: Display>(entry: &Extended<T>) -> String {
    match entry {
        Extended::NegativeInfinity => "-inf".into(),
        Extended::Finite(value) => value.to_string(),
        Extended::Infinity => "inf".into(),
    }
}

pub fn read_entry<T: FromStr>(text: &str) -> Option<Extended<T>> {
    match text {
        "-inf" => Some(Extended::NegativeInfinity),
        "inf" => Some(Extended::Infinity),
        _ => text.parse().ok().map(Extended::Finite),
    }
}
