//! Seeded damage to programs, links, exercises and certificates.
//!
//! `TICKBOUND_FUZZ=100` makes each test a hundred times as long.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use tickbound::classroom::{Exercise, Link, without_claims};
use tickbound::diagnostic::locate;
use tickbound::program::Program;
use tickbound::render::messages::excerpt;
use tickbound::syntax::{encoding, format};

use crate::classroom::frozen;
use crate::support::{example_sources, on_small_stack, parsed};

const PIECES: &str = "while do od if then elif else fi func begin end call return break continue \
    skip tick prob assume int real const var lower not and or mod tt ff min max abs floor main \
    ( ) [ ] { } , ; : := = ~ < <= != + - * / ^ . # // x n d 0 1 2 1/2 0,5 1e9 1e-9 2d -- ++ && \\ \
    ≔ ≤ ≠ \u{338} ¬ ∧ ∨ ² − · ﬁ α 𝑥 🎲 \u{200b} \u{feff} \u{a0} \u{2028} \r \n \r\n \t \0 \" \
    tick(x); {x} {x<1;n} {lower:0} x~normal(0,1); uniform discrete #pre-condition:{ [x<1] (x-1)";

/// Makes `n_cases` inputs, and gives the share of them that `check` says it accepted.
fn fuzz(
    n_cases: u64,
    make: impl Fn(&mut Rng) -> String + Sync,
    check: impl Fn(&str) -> bool + Sync,
) -> f64 {
    let scale: u64 = std::env::var("TICKBOUND_FUZZ").map_or(1, |scale| scale.parse().unwrap());
    let is_accepted = |&seed: &u64| {
        let input = make(&mut Rng::with_seed(seed));
        catch_unwind(AssertUnwindSafe(|| check(&input)))
            .unwrap_or_else(|_| panic!("seed {seed} fails: {input:?}"))
    };
    let n_accepted = on_small_stack(|| (0..n_cases * scale).filter(is_accepted).count());
    n_accepted as f64 / (n_cases * scale) as f64
}

/// Splits into words and single other characters.
fn words(text: &str) -> Vec<String> {
    let characters: Vec<_> = text.chars().collect();
    let words = characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric());
    words.map(String::from_iter).collect()
}

fn damaged(rng: &mut Rng, text: &str, pieces: &str) -> String {
    let pieces: Vec<_> = pieces.split(' ').chain([" "]).collect();
    let mut words = words(text);
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        let piece = pieces[rng.usize(..pieces.len())];
        match rng.u8(..16) {
            0 => words.truncate(at + 1),
            1..=3 => words[at].clear(),
            4..=5 => words.swap(at, other),
            6..=7 => words[at] = words[other].clone(),
            8..=11 => words[at] = piece.into(),
            _ => words[at] += piece,
        }
    }
    words.concat()
}

fn check_program(source: &str) -> bool {
    let outcome = Program::parse(source);
    let diagnostics = outcome.as_ref().map_or_else(|errors| errors, |program| &program.warnings);
    for (diagnostic, message) in diagnostics.iter().zip(locate(source, diagnostics)) {
        assert!(message.from <= message.to && message.to <= source.encode_utf16().count());
        assert!(excerpt("", source, diagnostic).contains(&message.message));
    }
    let formatted = format(source);
    if let Ok(formatted) = &formatted {
        assert_eq!(&format(formatted).unwrap(), formatted);
    }
    let Ok(program) = &outcome else { return false };
    let meaning = program.canonical_text();
    assert_eq!(parsed(&formatted.unwrap()).canonical_text(), meaning);
    assert_eq!(parsed(&without_claims(program)).canonical_text(), meaning);
    assert_eq!(parsed(&meaning).inputs.len(), program.inputs.len());
    true
}

#[test]
fn damaged_programs_are_read_or_refused() {
    let sources = example_sources();
    let make = |rng: &mut Rng| {
        let source = &sources[rng.usize(..sources.len())];
        damaged(rng, source, PIECES)
    };
    assert!((0.05..0.95).contains(&fuzz(5000, make, check_program)));
}

#[test]
fn jumbles_of_words_are_read_or_refused() {
    let pieces: Vec<_> = PIECES.split(' ').chain([" "; 30]).collect();
    let make = |rng: &mut Rng| {
        let start = ["", "x := ", "x := 1", "assume x", "if x < 1 then "][rng.usize(..5)];
        let rest = (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]);
        std::iter::once(start).chain(rest).collect()
    };
    assert!((0.02..0.95).contains(&fuzz(20_000, make, check_program)));
}

#[test]
fn any_bytes_are_read_or_refused() {
    let make = |rng: &mut Rng| {
        let mut bytes =
            [&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xff\xfe\0\0"][rng.usize(..4)].to_vec();
        bytes.extend((0..rng.usize(..24)).map(|_| if rng.bool() { rng.u8(..) } else { 0 }));
        encoding::decode(&bytes)
    };
    assert!(fuzz(5000, make, check_program) < 0.5);
}

#[test]
fn a_damaged_link_never_opens_as_another() {
    let address = frozen("link-v1.txt");
    let original = Link::decode(&address).unwrap();
    let make = |rng: &mut Rng| {
        let mut address = address.clone();
        let at = rng.usize(..address.len() - 3);
        let sign = if rng.bool() { rng.alphanumeric() } else { rng.char(..'ÿ') };
        address.replace_range(at..at + rng.usize(..3), &sign.to_string());
        address
    };
    let check = |address: &str| {
        assert!(Link::all_in(address).iter().all(|(_, part)| address.contains(part)));
        let link = Link::decode(address).unwrap_or(None);
        assert!(link.is_none() || link == original);
        link.is_some()
    };
    assert!((0.01..0.5).contains(&fuzz(5000, make, check)));
}

const JSON_PIECES: &str = "[ ] { } , : \" null true [] {} 0 1 2 3 7 -1 0.5 1e999 4294967295 18446744073709551615 1/0 upper lower";

#[test]
fn damaged_exercises_are_read_or_refused() {
    let text = frozen("exercise-v1.json");
    let make = |rng: &mut Rng| {
        let pieces = if rng.bool() { PIECES } else { JSON_PIECES };
        damaged(rng, &text, pieces)
    };
    let check = |text: &str| Exercise::read(text).and_then(|exercise| exercise.check()).is_ok();
    assert!((0.01..0.9).contains(&fuzz(5000, make, check)));
}
