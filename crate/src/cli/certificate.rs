//! `--certificate OUT`.

use std::path::Path;

use super::input;
use super::output::{Failure, note, write_file};

pub fn check_destination(out: &Path, file: &Path) -> Result<(), Failure> {
    let is_the_program = out.canonicalize().is_ok_and(|out| file.canonicalize().ok() == Some(out));
    if is_the_program || out.extension().is_some_and(|extension| extension == "appl") {
        let message = format!("the certificate would replace the program {}", out.display());
        return Err(Failure::Usage(message + "; name a file such as proof.json"));
    }
    if input::is_standard_input(out) {
        return Err(Failure::Usage("--certificate needs the name of a file".into()));
    }
    Ok(())
}

pub fn write_certificate(
    certificate: Result<Option<String>, String>,
    out: &Path,
) -> Result<(), Failure> {
    let unwritten = |why| Failure::Other(format!("{} is not written: {why}", out.display()));
    let Some(certificate) = certificate.map_err(unwritten)? else {
        note(&format!("warning: nothing was proved, so {} is not written", out.display()));
        return Ok(());
    };
    write_file(out, &certificate)
}
