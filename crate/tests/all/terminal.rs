//! Runs the docs' commands without a shell, since Windows has no `sh`.
//!
//! It knows `tickbound`, `echo` and `cat`, single quotes, `|`, `> FILE` and comments.

use std::fs;
use std::io::{Write, pipe};
use std::path::Path;
use std::process::Command;

/// What a terminal would show of a command, and its exit code.
#[derive(Debug, Default, PartialEq)]
pub struct Screen {
    pub text: String,
    pub code: i32,
}

#[derive(PartialEq)]
enum Token<'l> {
    Word(&'l str),
    Pipe,
    Redirect,
}

fn tokens(line: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        let (token, after) = if let Some(quoted) = rest.strip_prefix('\'') {
            let (word, after) = quoted.split_once('\'').ok_or("a quote is not closed")?;
            (Token::Word(word), after)
        } else {
            let (word, after) = rest.split_once(' ').unwrap_or((rest, ""));
            let means_more_to_a_shell = word.contains(|c| "\"'$&()*;<>?\\`|".contains(c));
            match word {
                "|" => (Token::Pipe, after),
                ">" => (Token::Redirect, after),
                _ if means_more_to_a_shell => return Err(format!("`{word}` needs a shell")),
                _ => (Token::Word(word), after),
            }
        };
        tokens.push(token);
        rest = after.trim_start();
    }
    Ok(tokens)
}

/// Errors go to the screen, and the output is returned.
fn run_tickbound(arguments: &[&str], input: &str, folder: &Path, screen: &mut Screen) -> String {
    let (stdin, mut writer) = pipe().unwrap();
    // An input that fits on a line of the docs also fits in the pipe.
    writer.write_all(input.as_bytes()).unwrap();
    drop(writer);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tickbound"));
    let done = command.args(arguments).current_dir(folder).stdin(stdin).output().unwrap();
    screen.text += &String::from_utf8_lossy(&done.stderr);
    screen.code = done.status.code().unwrap_or(-1);
    String::from_utf8_lossy(&done.stdout).into()
}

pub fn run(line: &str, folder: &Path) -> Result<Screen, String> {
    let tokens = tokens(line)?;
    let (pipeline, file) = match tokens.as_slice() {
        [pipeline @ .., Token::Redirect, Token::Word(file)] => (pipeline, Some(file)),
        pipeline => (pipeline, None),
    };
    let mut screen = Screen::default();
    let mut output = String::new();
    for stage in pipeline.split(|token| *token == Token::Pipe) {
        let words = stage.iter().map(|token| match token {
            Token::Word(word) => Ok(*word),
            _ => Err("`> FILE` must come last"),
        });
        output = match words.collect::<Result<Vec<_>, _>>()?.as_slice() {
            ["tickbound", arguments @ ..] => run_tickbound(arguments, &output, folder, &mut screen),
            ["echo", words @ ..] => words.join(" ") + "\n",
            ["cat", file] => fs::read_to_string(folder.join(file)).map_err(|e| e.to_string())?,
            words => return Err(format!("`{}` needs a shell", words.join(" "))),
        };
    }
    match file {
        Some(file) => fs::write(folder.join(file), output).unwrap(),
        None => screen.text += &output,
    }
    Ok(screen)
}

#[test]
fn what_needs_a_shell_is_refused() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let quoted = run("echo 'a | *  #' b  # note", folder);
    assert_eq!(quoted, Ok(Screen { text: "a | *  # b\n".into(), code: 0 }));
    for line in ["ls", "echo *.appl", "echo a && echo b", "echo 'a", "echo > a b"] {
        assert!(run(line, folder).is_err(), "{line}");
    }
}
