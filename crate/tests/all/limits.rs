//! Past a limit, a text is refused by name. Up to it, nothing overflows WebAssembly's stack.

use tickbound::program::Program;
use tickbound::render::formula::Formula;
use tickbound::syntax::{format, limits};

use crate::support::{on_small_stack, parsed};

fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
    [open.repeat(depth), core.into(), close.repeat(depth)].concat()
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn past_a_limit_the_refusal_names_it() {
    let cases = [
        (format!("x := {}", nested(100_000, "(", "1", ")")), "nested more than 100"),
        (nested(20_000, "while * do ", "skip", " od"), "nested more than 100"),
        (format!("# pre-condition: {{{}}}", "(".repeat(100_000)), "nested more than 100"),
        (format!("x := {}1", "-".repeat(100_000)), "nested more than 100"),
        (format!("x := 1{}", "^-1".repeat(50_000)), "nested more than 100"),
        (format!("assume {}tt", "not ".repeat(50_000)), "nested more than 100"),
        (format!("x := x{}", "/2".repeat(50_000)), "250 operations deep"),
        (format!("if * then {}fi", "elif * then ".repeat(10_000)), "250 `if`s and `elif`s"),
        (format!("x := {}", nested(30, "[0 < ", "x", " < 1]")), "too many chains"),
        ("x := 2^999999999".into(), "8192 bits"),
        ("x := 2^99999999999999999999".into(), "exponent is too large"),
        ("x := 1e999999999".into(), "between -1000 and 1000"),
        ("x := ((x^9)^9)^9".into(), "limit of 100"),
        (format!("x := {}", "9".repeat(1001)), "at most 1000 digits"),
        (format!("const a = 3^2000/7^1000; assume x{}", "<a".repeat(50_000)), "10000000 bits"),
        (format!("{} := 1", "x".repeat(101)), "at most 100 characters"),
        (numbered(20_001, |i| format!("x{i}=0\n")), "at most 20000 variables"),
        (numbered(5_001, |i| format!("func f{i}() begin end\n")), "at most 5000 functions"),
        (" ".repeat(limits::SOURCE_BYTES + 1), "limit of 1000000 bytes"),
    ];
    for (source, reason) in cases {
        let errors = on_small_stack(|| Program::parse(&source).map(drop).unwrap_err());
        assert!(errors[0].message.contains(reason), "{}: {errors:?}", &source[..14]);
    }
}

/// Programs that are as deep or as long as the limits allow.
pub fn deepest_programs() -> Vec<String> {
    let most = limits::NESTING - 1;
    let deep_formula = format!("tick(x{})", "/2".repeat(limits::TREE_DEPTH - 1));
    let elifs = "elif * then ".repeat(limits::TREE_DEPTH - most - 1);
    vec![
        format!("tick({})", nested(most, "(", "x", " + 1)")),
        format!("tick({})", nested(most, "abs(", "x", ")")),
        format!("tick({})", nested(most, "[0 < ", "x", "]")),
        format!("tick({}x)", "-".repeat(most)),
        format!("assume {}x > 0", "not ".repeat(most)),
        nested(most, "while prob(1/2) do ", &deep_formula, " od"),
        nested(most - 1, "if * then ", &format!("if * then {elifs}{deep_formula} fi"), " fi"),
        nested(
            most / 2,
            "if * then ",
            &format!("tick({})", nested(most / 2, "max(1, ", "x", ")")),
            " fi",
        ),
        format!("tick(x{})", " - x".repeat(20_000)),
        format!("assume x > 0{}", " and x < 1".repeat(5_000)),
    ]
}

#[test]
fn the_deepest_programs_fit_a_small_stack() {
    for source in deepest_programs() {
        on_small_stack(|| {
            let program = parsed(&source);
            assert_eq!(
                parsed(&format(&source).unwrap()).canonical_text(),
                program.canonical_text()
            );
            for assumption in &program.assumptions {
                assert!(
                    Formula::of_condition(&program, &assumption.condition).mathml.contains("<mi>x")
                );
            }
        });
    }
}

#[test]
fn only_the_first_errors_are_listed() {
    assert_eq!(Program::parse(&"break\n".repeat(1000)).unwrap_err().len(), limits::MESSAGES);
}
