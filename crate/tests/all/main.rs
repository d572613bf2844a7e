//! The one binary of integration tests, with a module per topic.

mod classroom;
mod command_line;
mod formatter;
mod fuzz;
mod language;
mod limits;
mod messages;
mod simulate;
mod support;
