//! Slips in the gallery's programs: each is reported once, and its quick fix takes it back.

use std::collections::BTreeSet;

use fastrand::Rng;
use tickbound::diagnostic::locate;
use tickbound::program::Program;
use tickbound::syntax::limits;

use crate::support::{example_sources, parsed};

/// What was meant, and what is typed for it.
const SLIPS: [[&str; 2]; 12] = [
    [" := ", " := * "],
    [" := ", " <- "],
    [" ~ ", " "],
    ["tick(", "tick(("],
    ["tick(", "tick($"],
    [" do", ""],
    [" then", ""],
    [" then", ":"],
    ["while ", "whlie "],
    ["while ", "while < "],
    ["if ", "if , "],
    ["od", "done"],
];

fn slip(line: &str, rng: &mut Rng) -> Option<String> {
    let fits =
        |meant: &str| if meant == "od" { line.trim() == meant } else { line.contains(meant) };
    let possible = Vec::from_iter(SLIPS.iter().filter(|[meant, _]| fits(meant)));
    let [meant, typed] = rng.choice(possible).filter(|_| !line.starts_with('#'))?;
    Some(line.replacen(meant, typed, 1))
}

#[test]
fn most_lines_with_a_slip_get_one_error_and_no_other_line_gets_any() {
    let rng = &mut Rng::with_seed(1);
    let (mut n_slips, mut n_found) = (0, 0);
    for source in example_sources().iter().cycle().take(300) {
        let mut lines = Vec::from_iter(source.lines().map(String::from));
        let mut faulty = BTreeSet::new();
        for (number, line) in (1..).zip(&mut lines) {
            if let Some(typed) = slip(line, rng).filter(|_| rng.bool()) {
                *line = typed;
                faulty.insert(number);
            }
        }
        let text = lines.join("\n");
        for error in locate(&text, &Program::parse(&text).err().unwrap_or_default()) {
            assert!(faulty.remove(&error.line), "{text}\n{error:?}");
            (n_slips, n_found) = (n_slips + 1, n_found + 1);
        }
        n_slips += faulty.len();
    }
    assert!(n_slips > 500 && n_found * 100 >= n_slips * 95, "{n_found} of {n_slips}");
}

#[test]
fn a_quick_fix_puts_a_missing_word_back_where_it_was() {
    let mut n_restored = 0;
    for source in example_sources() {
        let words = ["do", "od", "then", "fi", "begin", "end"];
        for (start, word) in words.iter().flat_map(|word| source.match_indices(word)) {
            let (before, after) = (&source[..start], &source[start + word.len()..]);
            let is_code = !before.rsplit('\n').next().unwrap().contains('#');
            if !(is_code && before.ends_with([' ', '\n']) && after.starts_with([' ', '\n', ';'])) {
                continue;
            }
            let text = [before, after].concat();
            let Some(fix) = Program::parse(&text).unwrap_err().remove(0).fix else { continue };
            let fixed = fix.applied_to(&text);
            assert_eq!(
                parsed(&fixed).canonical_text(),
                parsed(&source).canonical_text(),
                "{fixed}"
            );
            n_restored += 1;
        }
    }
    assert!(n_restored > 120, "{n_restored}");
}

#[test]
fn a_long_text_is_read_again_fewer_times() {
    let n_errors = |text: String| Program::parse(&text).unwrap_err().len();
    let slips = "x := *\n".repeat(100);
    assert_eq!(n_errors(slips.clone()), 1 + limits::REREADINGS);
    assert_eq!(n_errors(format!("{slips}#{}", "-".repeat(limits::SOURCE_BYTES / 2))), 2);
}
