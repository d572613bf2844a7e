//! What a text means, however it is spelt or saved.

use tickbound::syntax::{encoding, help};

use crate::support::parsed;

fn check_same(pairs: &[[&str; 2]]) {
    for [written, plain] in pairs {
        assert_eq!(parsed(written).canonical_text(), parsed(plain).canonical_text(), "{written}");
    }
}

#[test]
fn numbers_are_exact_and_operators_group_as_stated() {
    let values = [
        ("0.1 + .2", "3/10"),
        ("1e-3 + 2E2", "200001/1000"),
        ("12/2/3", "2"),
        ("7 - 3 + 2", "6"),
        ("-2^2", "-4"),
        ("2^3^2", "64"),
        ("-7 mod 3", "2"),
        ("7 mod -3", "-2"),
        ("2*7 mod 4", "2"),
        ("2(1 + 2)²", "18"),
        ("floor(-1/2) + ceil(1/2) + abs(-3) + min(1, 2)*max(1, 2)", "5"),
        ("[0 < 1 < 2] + [0 < 2 < 1]", "1"),
        ("[tt or ff and ff]", "1"),
        ("[not 1 = 1 and ff]", "0"),
    ];
    for (formula, value) in values {
        let text = parsed(&format!("tick({formula})")).canonical_text();
        assert_eq!(text, format!("func main() begin\ntick({value})\nend\n"), "{formula}");
    }
}

#[test]
fn layout_changes_nothing() {
    check_same(&[
        ["x=1;;y=2;", "x := 1\ny := 2"],
        ["x := 2\ny := 3", "x := 2; y := 3"],
        ["x := 1 +\n 2 # more\n - y", "x := 3 - y"],
        ["while(n>0)do n=n-1od// end", "while n > 0 do n := n - 1 od"],
        ["if (prob(.5)) then skip; else skip; fi;", "if prob(1/2) then skip else skip fi"],
        ["func f() begin return\nx := 1 end", "func f() begin return; x := 1 end"],
        ["# pre-condition: {d > 0}\ntick(d)", "assume d > 0; tick(d)"],
        ["const k = 2; const m = k^2; tick(m*x)", "tick(4*x)"],
        ["func main() begin tick(1) end", "tick(1)"],
        ["{ x > 0; x } { lower: 0 } tick(x)", "tick(x)"],
        [
            "if x = 1 then skip elif x == 2 then tick(1) fi",
            "if x = 1 then skip else if x = 2 then tick(1) fi fi",
        ],
    ]);
}

#[test]
fn text_from_slides_and_papers_reads_as_expected() {
    check_same(&[
        ["x ≔ 2d − 3·y × z²", "x := 2*d - 3*y*z^2"],
        ["x ← 2(d–x) ÷ 3", "x := 2*(d - x)/3"],
        ["ξ ∼ Uniform(−1, 2)", "ξ ~ uniform(-1, 2)"],
        ["k ~ UniformInt(1, 6)", "k ~ uniform_int(1, 6)"],
        ["assume ¬(a ≤ 0) ∧ a ≠ 1 ∨ a ≥ 2", "assume not a <= 0 and a != 1 or a >= 2"],
        ["assume a =\u{338} 1 and a \u{338}= 2", "assume a != 1 and a != 2"],
        ["if ⋆ then tick(ﬂoor(𝑥)) ﬁ", "if * then tick(floor(x)) fi"],
        ["ｔｉｃｋ（１）；\u{3000}tick(µ + 𝟐)", "tick(1); tick(μ + 2)"],
        ["\u{feff}x\u{a0}:=\t1\u{200b}0\r\ntick(x)\rskip\u{b}skip", "x := 10; tick(x); skip; skip"],
        ["# a comment\rtick(1)", "tick(1)"],
    ]);
}

#[test]
fn a_name_may_start_like_a_keyword() {
    let program = parsed("tick(done + ticket + first + order + notes + iffy + model + endless)");
    assert_eq!(program.inputs.len(), 8);
}

#[test]
fn inputs_are_assumed_or_read_before_they_are_written() {
    let cases = [
        ("x := 1; tick(x + n)", "n"),
        ("assume d > 0; d := 1", "d"),
        ("if * then x := 1 fi; tick(x)", "x"),
        ("if * then x := 1 else x := 2 fi; tick(x)", ""),
        ("while * do x := 1 od; tick(x)", "x"),
        ("while true do x := 1; break od; tick(x)", ""),
        ("func f() begin x := y end; call f; tick(x)", "y"),
        ("func f(a) begin var b; tick(a + b) end; call f(c)", "c"),
        ("func f() begin if * then call f; tick(x) else x := 1 fi end; call f", ""),
        ("func unused() begin tick(x) end; skip", ""),
        ("{ n } skip", ""),
    ];
    for (source, expected) in cases {
        let program = parsed(source);
        let inputs: Vec<_> = program.inputs.iter().map(|&input| program.name_of(input)).collect();
        assert_eq!(inputs.join(" "), expected, "{source}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "# größer – „a“\nx := 2 × 3";
    let windows_1252 = b"# gr\xf6\xdfer \x96 \x84a\x93\nx := 2 \xd7 3";
    assert_eq!(encoding::decode(windows_1252), text);
    for saved in [text.to_owned(), format!("\u{feff}{text}")] {
        assert_eq!(encoding::decode(saved.as_bytes()), text);
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                encoding::decode(&Vec::from_iter(saved.encode_utf16().flat_map(unit))),
                text
            );
        }
    }
    for unit in [u32::to_le_bytes, u32::to_be_bytes] {
        let bytes = Vec::from_iter(format!("\u{feff}{text}").chars().map(u32::from).flat_map(unit));
        assert_eq!(encoding::decode(&bytes), text);
    }
}

#[test]
fn half_a_character_is_not_dropped() {
    assert_eq!(encoding::decode(b"\xff\xfe1\x002"), "1\u{fffd}");
}

#[test]
fn every_keyword_and_distribution_has_help() {
    let entries = help::entries();
    let has_help = |word: &str| entries.iter().any(|entry| entry.word == word);
    let grammar = include_str!("../../src/syntax/grammar.pest");
    let reserved = grammar.lines().filter(|line| line.contains("!letter_or_digit"));
    let reserved = reserved.flat_map(|line| line.split('"').skip(1).step_by(2));
    let reserved: Vec<_> =
        reserved.filter(|word| word.chars().all(|it| it.is_ascii_lowercase())).collect();
    assert!(reserved.contains(&"elif"));
    let errors = tickbound::program::Program::parse("x ~ what()").unwrap_err();
    let distributions = errors[0].hint.as_ref().unwrap().strip_prefix("there are ").unwrap();
    let unreserved =
        "for repeat until query nat bool E Pr flip choice swap harmonic log2 ln exp sqrt";
    for word in reserved.into_iter().chain(unreserved.split(' ')).chain(distributions.split(", ")) {
        assert!(has_help(word), "{word}");
    }
}
