//! The one binary of integration tests, with a module per topic.

#[path = "../../examples/soundness/campaign/mod.rs"]
mod campaign;

mod answer;
mod api;
mod board;
mod certificates;
mod claims;
mod classroom;
mod closed_forms;
mod command_line;
mod docs;
mod ending;
mod forgeries;
mod formatter;
mod formulas;
mod frozen;
mod fuzz;
mod gallery;
mod grading;
mod grading_forms;
mod inputs;
mod invariance;
mod kinds;
mod language;
mod layers;
mod limits;
mod messages;
mod played;
mod portability;
mod properties;
mod queries;
mod recovery;
mod shapes;
mod sheet_marks;
mod sheets;
mod simulate;
mod solving;
mod soundness;
mod spellings;
mod stepper;
mod submissions;
mod suggestions;
mod support;
mod terminal;
mod wording;
