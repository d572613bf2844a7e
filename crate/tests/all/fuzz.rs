//! Seeded damage to programs, links, exercises and certificates.
//!
//! `TICKBOUND_FUZZ=100` makes each test a hundred times as long.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use serde_json::Value;
use tickbound::analysis::{Analysis, ProofChoice, example_inputs, verify};
use tickbound::classroom::{Exercise, Link, without_claims};
use tickbound::diagnostic::locate;
use tickbound::program::{Program, Side};
use tickbound::render::messages::excerpt;
use tickbound::syntax::{encoding, format};

use crate::campaign::generate::board::{Theme, twins};
use crate::campaign::generate::pick;
use crate::campaign::trial::read;
use crate::classroom::frozen;
use crate::limits::deepest_programs;
use crate::spellings;
use crate::support::{example_sources, in_repository, on_small_stack, parsed};

const PIECES: &str = "while do od if then elif else fi func begin end call return break continue \
    skip tick prob assume int real const var lower not and or mod tt ff min max abs floor main \
    ( ) [ ] { } , ; : := = ~ < <= != + - * / ^ . # // x n d 0 1 2 1/2 0,5 1e9 1e-9 2d -- ++ && \\ \
    ≔ ≤ ≠ \u{338} ¬ ∧ ∨ ² − · ﬁ α 𝑥 🎲 \u{200b} \u{feff} \u{a0} \u{2028} \r \n \r\n \t \0 \" \
    tick(x); {x} {x<1;n} {lower:0} x~normal(0,1); uniform discrete #pre-condition:{ [x<1] (x-1) \
    for to downto repeat until query E[ Pr[ nat bool swap( flip( choice( div % || ! += -= *= /= [] \
    a[ a[x] a[x,n] f(x) }[1/2]{ }else{ log2( log( harmonic( sqrt( 2^ ^x ^- beta(1,2) gamma( \x01";

pub fn scale() -> u64 {
    std::env::var("TICKBOUND_FUZZ").map_or(1, |scale| scale.parse().unwrap())
}

/// The gallery, and as many random programs as on the board.
fn sources() -> Vec<String> {
    let examples = example_sources();
    let on_the_board =
        spellings::programs(examples.len() as u64).map(|(twins, _)| twins.text.board);
    on_the_board.chain(examples).collect()
}

/// Makes `n_cases` inputs, and gives the share of them that `check` says it accepted.
fn fuzz(
    n_cases: u64,
    make: impl Fn(&mut Rng) -> String + Sync,
    check: impl Fn(&str) -> bool + Sync,
) -> f64 {
    let scale = scale();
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
    // The canonical text of a temporary or a query is not Appl.
    if program.temporaries.is_empty() && program.queries.is_empty() {
        assert_eq!(parsed(&meaning).inputs.len(), program.inputs.len());
    }
    true
}

#[test]
fn damaged_programs_are_read_or_refused() {
    let sources = sources();
    let make = |rng: &mut Rng| {
        let source = &sources[rng.usize(..sources.len())];
        damaged(rng, source, PIECES)
    };
    assert!((0.05..0.95).contains(&fuzz(5000, make, check_program)));
}

#[test]
fn programs_as_on_the_board_keep_their_meaning_when_rewritten() {
    let make = |rng: &mut Rng| {
        let theme = pick(rng, &[Theme::Forms, Theme::Arrays, Theme::Query]);
        twins(rng, theme, true).text.board
    };
    assert_eq!(fuzz(300, make, check_program), 1.0);
}

#[test]
fn jumbles_of_words_are_read_or_refused() {
    let pieces: Vec<_> = PIECES.split(' ').chain([" "; 30]).collect();
    let make = |rng: &mut Rng| {
        let start = [
            "",
            "x := ",
            "x := 1",
            "assume x",
            "if x < 1 then ",
            "x",
            "repeat ",
            "for i := 1",
            "{ x := 1 }",
            "while (x) {",
            "query ",
        ][rng.usize(..11)];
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
        for found in Link::all_in(address) {
            let link = Link::decode(&found.fragment).unwrap_or(None);
            assert!(address.get(found.span).is_some() && (link.is_none() || link == original));
        }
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

/// Whether anything was proved. If so, the checker must accept its certificate.
fn check_analysis(program: &Program, moments: usize) -> bool {
    let analysis = Analysis::run(program, moments, &mut |_| {});
    for (side, from_claims) in [(Side::Upper, false), (Side::Lower, false), (Side::Upper, true)] {
        let choice = ProofChoice { side, from_claims };
        analysis.stopping(choice);
        analysis.annotated_source(choice);
    }
    let inputs = example_inputs(program).unwrap_or(vec![0.into(); program.inputs.len()]);
    if let Some((probability, _)) = analysis.tail_bound(&inputs, &10.into()) {
        assert!((0.0..=1.0).contains(&probability.to_f64()));
    }
    analysis.certificate().unwrap().map(|text| verify(program, &text).unwrap()).is_some()
}

#[test]
fn damaged_programs_are_analysed() {
    const STILL_APPL: &str = "0 1 2 7 1000003 1e30 1e-30 1e400 0.999 -1 n x d x*x (x-n) abs(x) \
        floor(x/2) [x<n] max(0,x) (1/x) (x)mod(3) < <= = != > + - * / ^2 ;break; ;continue; \
        ;return; ;tick(-x); ;x:=2*x; ;x~normal(0,n); ;n~geometric(1/2); {x} {lower:n} \
        flip() choice(x,n) a[x] a[flip()] (x<n) gamma(n,x) beta(x,1) sqrt(x) 2^x ;a[x]+=n; ;x++; \
        ;swap(x,a[n]); ;x,n:=n,x; ;{x--}[]{skip}; += *= && || downto";
    let sources = sources();
    let make = |rng: &mut Rng| loop {
        let source = &sources[rng.usize(..sources.len())];
        let code: Vec<_> = source.lines().filter(|line| !line.starts_with('#')).collect();
        let candidate = damaged(rng, &code.join("\n"), STILL_APPL);
        if Program::parse(&candidate).is_ok() {
            return candidate;
        }
    };
    let check = |source: &str| check_analysis(&read(source).unwrap(), 1 + source.len() % 2);
    assert!(fuzz(60, make, check) > 0.5);
}

#[test]
fn the_deepest_programs_are_analysed_on_a_small_stack() {
    let is_proved = |source: &&String| on_small_stack(|| check_analysis(&parsed(source), 1));
    assert!(deepest_programs().iter().filter(is_proved).count() > 0);
}

#[test]
fn damaged_certificates_are_accepted_or_refused() {
    for example in ["rdwalk", "gamblers_ruin", "claim_right"] {
        let path = in_repository(&format!("examples/{example}.appl"));
        let program = parsed(&std::fs::read_to_string(path).unwrap());
        let text = Analysis::run(&program, 2, &mut |_| {}).certificate().unwrap().unwrap();
        let make = |rng: &mut Rng| {
            if rng.u8(..4) == 0 {
                return damaged(rng, &text, JSON_PIECES);
            }
            let mut certificate: Value = serde_json::from_str(&text).unwrap();
            damage_value(rng, &mut certificate);
            certificate.to_string()
        };
        assert!(fuzz(300, make, |text| verify(&program, text).is_ok()) < 0.9);
    }
}

/// Mostly keeps the shape, so that the damage gets past the JSON parser.
fn damage_value(rng: &mut Rng, value: &mut Value) {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let at = rng.usize(..items.len());
            match rng.u8(..16) {
                0 => drop(items.remove(at)),
                1 => items.push(items[at].clone()),
                2 => items.swap(0, at),
                _ => damage_value(rng, &mut items[at]),
            }
        }
        Value::Object(fields) if !fields.is_empty() => {
            let at = rng.usize(..fields.len());
            damage_value(rng, fields.values_mut().nth(at).unwrap());
        }
        Value::Number(_) => {
            let numbers = [0, 1, 2, 3, 5, 40, 255, 65_535, 1 << 31, u32::MAX.into(), u64::MAX];
            *value = rng.choice(numbers).into();
        }
        Value::String(_) => {
            *value = rng.choice(["0", "-1", "1/0", "1e999999999", "", "upper", "lower"]).into();
        }
        Value::Bool(truth) => *truth = !*truth,
        _ => *value = Value::Null,
    }
}
