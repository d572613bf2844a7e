//! Reading files, programs and `--set`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::output::{Failure, print_diagnostics};
use crate::program::Program;
use crate::program::exact::Exact;
use crate::simulate::assumptions::unmet_assumption;
use crate::simulate::inputs_by_name;
use crate::syntax::{encoding, limits};

/// Enough for the longest program in any encoding.
const PROGRAM_BYTES: usize = 4 * limits::SOURCE_BYTES + 4;

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// The bytes of a file or of `-`. Of a file that is longer than `most_bytes`, one more is read.
pub fn read_bytes(path: &Path, most_bytes: usize) -> Result<Vec<u8>, String> {
    let read = || {
        let reader: Box<dyn Read> = match is_standard_input(path) {
            true => Box::new(std::io::stdin()),
            false => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        reader.take(most_bytes as u64 + 1).read_to_end(&mut bytes)?;
        std::io::Result::Ok(bytes)
    };
    read().map_err(|error| format!("cannot read {}: {error}", display_name(path)))
}

pub fn read_within(path: &Path, most_bytes: usize) -> Result<String, String> {
    let bytes = read_bytes(path, most_bytes)?;
    if bytes.len() > most_bytes {
        let name = display_name(path);
        return Err(format!("{name} is longer than the limit of {most_bytes} bytes"));
    }
    Ok(encoding::decode(&bytes))
}

/// A text that is cut short here is still too long for the parser, which refuses it.
pub fn read_source(path: &Path) -> Result<String, Failure> {
    Ok(encoding::decode(&read_bytes(path, PROGRAM_BYTES).map_err(Failure::Other)?))
}

/// Reads a program, and prints its warnings to standard error.
pub fn read_program(path: &Path) -> Result<Program, Failure> {
    let (name, source) = (display_name(path), read_source(path)?);
    match Program::parse(&source) {
        Ok(program) => {
            print_diagnostics(&name, &source, &program.warnings);
            Ok(program)
        }
        Err(errors) => Err(Failure::Unreadable { name, source, errors }),
    }
}

/// The value of one `--set`.
pub fn setting(text: &str) -> Result<(String, Exact), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in n=10")?;
    Ok((name.trim().into(), value.parse()?))
}

/// The values of [`Program::inputs`], which must satisfy the program's `int`s and `assume`s.
pub fn input_values(
    program: &Program,
    settings: &[(String, Exact)],
) -> Result<Vec<Exact>, Failure> {
    let inputs = inputs_by_name(program, settings)
        .map_err(|reason| Failure::Usage(format!("{reason} (use --set NAME=VALUE)")))?;
    unmet_assumption(program, &inputs).map_or(Ok(inputs), |unmet| Err(Failure::Usage(unmet)))
}
