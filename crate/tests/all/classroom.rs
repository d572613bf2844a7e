//! Links and exercises. The samples under `tests/classroom` are frozen: they must always open.

use std::fs;

use tickbound::classroom::*;
use tickbound::program::Side;

use crate::support::{in_repository, parsed};

pub fn frozen(name: &str) -> String {
    fs::read_to_string(in_repository("tests/classroom").join(name)).unwrap()
}

pub fn exercise() -> Exercise {
    Exercise {
        title: "Coins".into(),
        task: "Show that E[cost] ≤ 2n.".into(),
        program: "int n\nassume n >= 0\nwhile n > 0 do\n  if prob(1/2) then n := n - 1 fi\n  tick(1)\nod\n".into(),
        goals: vec![Goal { side: Side::Upper, target: Some("2*n".into()) }],
    }
}

fn full_link() -> Link {
    Link {
        source: "# α 🎲 100% a+b #c\r\ntick(n)\r".into(),
        inputs: vec![("n".into(), "0.1".parse().unwrap())],
        seed: Some(7),
        runs: Some(5000),
        moments: Some(2),
        view: [("panel".into(), "proof".into())].into(),
        exercise: Some(exercise()),
        student: Some("Ζ".into()),
        ..Link::default()
    }
}

#[test]
fn the_samples_of_version_1_open() {
    assert_eq!(Link::decode(&frozen("link-v1.txt")), Ok(Some(full_link())));
    assert_eq!(Exercise::read(&frozen("link-v1.txt")), Ok(exercise()));
    assert_eq!(Exercise::read(&frozen("exercise-v1.json")), Ok(exercise()));
}

#[test]
fn a_link_survives_what_mail_does_to_it() {
    let fragment = full_link().encode().unwrap();
    let (start, end) = fragment.split_at(60);
    let addresses = [
        fragment.clone(),
        format!("#{fragment}"),
        format!("<https://example.org/a/?b=c#{fragment}>"),
        format!("https://example.org/#{fragment})."),
        format!("index.html#{start}\r\n  {end}\n\nRegards"),
        format!("index.html#{}", fragment.replace('=', "%3D")),
    ];
    for address in addresses {
        assert!(Link::starts(&address.replace("%3D", "=")), "{address}");
        assert_eq!(Link::decode(&address), Ok(Some(full_link())), "{address}");
    }
}

#[test]
fn a_link_cut_anywhere_says_so() {
    let fragment = full_link().encode().unwrap();
    for length in 1..fragment.len() {
        assert_eq!(Link::decode(&fragment[..length]), Err(LinkError::CutShort), "{length}");
    }
}

#[test]
fn other_fragments_are_told_apart() {
    let source = |address| Link::decode(address).map(|link| link.map(|link| link.source));
    assert_eq!(source("index.html#src=tick(1+%CE%B1)%0A%23"), Ok(Some("tick(1+α)\n#".into())));
    assert_eq!(source("#src=tick(%CE"), Err(LinkError::CutShort));
    assert_eq!(source("#src=tick%2"), Err(LinkError::CutShort));
    assert_eq!(source("#src=%FF1"), Err(LinkError::Damaged));
    assert_eq!(source("#v3=eNAA"), Err(LinkError::Newer));
    assert_eq!(source("#results"), Ok(None));
    for program in ["v1=2; tick(v1)", "# see https://example.org/#v1=eN", "x:=1/2#v1"] {
        assert!(!Link::starts(program), "{program}");
    }
}

#[test]
fn a_link_may_not_unpack_past_the_limit() {
    use base64::prelude::*;
    let source = " ".repeat(UNPACKED_BYTES);
    let json = format!(r#"{{"source":"{source}"}}"#);
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(json.as_bytes(), 1);
    let fragment = format!("v1={}", BASE64_URL_SAFE_NO_PAD.encode(packed));
    assert_eq!(Link::decode(&fragment), Err(LinkError::TooLarge));
    assert_eq!(Link { source, ..Link::default() }.encode(), Err(LinkError::TooLarge));
}

#[test]
fn an_exercise_that_cannot_be_set_says_why() {
    let refusal = |from: &str, to: &str| {
        let text = frozen("exercise-v1.json").replace(from, to);
        Exercise::read(&text).and_then(|exercise| exercise.check()).map(drop).unwrap_err()
    };
    assert!(refusal("\"version\": 1", "\"version\": 2").contains("has version 2"));
    assert!(refusal("\"target\"", "\"traget\"").contains("unknown field `traget`"));
    assert!(refusal("2*n", "2*m").contains("`m` is not an input"));
    assert!(refusal("tick(1)", "tick 1").contains("error on line 5"));
    assert!(refusal("{ \"side\"", "{ \"side\": \"upper\" }, { \"side\"").contains("twice"));
}

#[test]
fn claims_are_cut_out_with_their_lines() {
    let source = "x := 0 { 1 } tick(1)\r\n  { 2 };\r\nwhile * do { 3 } skip { 4 } # why\nod { 5 }";
    assert_eq!(without_claims(&parsed(source)), "x := 0; tick(1)\r\nwhile * do skip # why\nod");
}
