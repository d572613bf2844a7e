//! `tickbound analyze`.

use std::path::PathBuf;

use super::input::read_program;
use super::output::{Failure, print_json};
use crate::analysis::Analysis;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// Bound the first K moments, and from 2 on the variance
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=4))]
    moments: u8,
}

pub fn run(arguments: &Arguments, _json: bool) -> Result<(), Failure> {
    let program = read_program(&arguments.file)?;
    print_json(Analysis::run(&program, arguments.moments.into(), &mut |_| {}).report())
}
