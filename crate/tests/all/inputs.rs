//! Inputs stay exact from the user to the checker, and the values of bounds round outward.

use tickbound::classroom::Link;

use crate::classroom::frozen;
use crate::support::Folder;

fn link_with(value: &str) -> Link {
    let inputs = vec![("p".into(), value.parse().unwrap()), ("n".into(), 10.into())];
    Link { source: "tick(n*p)".into(), inputs, ..Link::default() }
}

#[test]
fn the_link_of_version_2_opens() {
    assert_eq!(Link::decode(&frozen("link-v2.txt")), Ok(Some(link_with("1/3"))));
}

#[test]
fn a_link_has_the_oldest_version_that_holds_its_inputs() {
    for (value, version) in [
        ("0.987654321", "v1="),
        ("-1e300", "v1="),
        ("1/3", "v2="),
        ("0.3333333333333333", "v2="),
        ("1 + 1e-30", "v2="),
    ] {
        let fragment = link_with(value).encode().unwrap();
        assert!(fragment.starts_with(version), "{value}");
        assert_eq!(Link::decode(&fragment), Ok(Some(link_with(value))), "{value}");
    }
}

#[test]
fn a_letter_after_a_link_is_not_taken_for_a_cut() {
    for value in 0..20 {
        let link = link_with(&(value * value * value).to_string());
        let address = format!("#{}_", link.encode().unwrap());
        assert_eq!(Link::decode(&address), Ok(Some(link)));
    }
}

#[test]
fn the_command_line_evaluates_at_the_number_that_was_typed() {
    let folder = Folder::new("exact-inputs");
    let check = |source: &str, flags: &str, line: &str| {
        let report = folder.run_with_input(&format!("analyze - {flags}"), source).stdout;
        assert!(report.contains(line), "{report}");
    };
    check("tick(0.987654321)", "--tail 0.987654321", "P(cost >= 0.987654321) has no proved bound");
    check("if x >= 0.987654321 then tick(1) fi", "--set x=0.987654321", " E[cost] = 1\n");
    check("tick(x)", "--set x=-1/3 --tail -1/4", "P(cost >= -0.25) <= 0 ");
    check("tick(10*x)", "--set x=1/3", " E[cost] = 10/3\n");
    check("tick(1); if * then tick(x) fi", "--set x=1e-20", " 1 <= E[cost] <= 1.00001\n");
    check("if prob(1/3) then tick(1) fi", "--tail 1", "P(cost >= 1) <= 0.333334 ");
}

#[test]
fn json_rounds_outward() {
    let output = Folder::new("outward-json")
        .run_with_input("analyze - --json --tail 1", "if prob(1/3) then tick(1) fi");
    let (at, below) = (&output.json()["at"], 1.0_f64 / 3.0);
    assert_eq!([&at["lower"], &at["upper"]], [below, below.next_up()]);
    assert_eq!(at["tails"][0]["probability"], below.next_up());
}

#[test]
fn the_library_reads_a_double_as_what_was_typed() {
    let source = "assume a = 0.987654321 and b = 1/3\ntick(3*b)";
    let mean = |a| tickbound::simulate(source, &[("a", a), ("b", 1.0 / 3.0)], 1, 1).map(|e| e.mean);
    assert_eq!(mean(0.987654321), Ok(Some(1.0)));
    assert_eq!(mean(f64::NAN).unwrap_err().message, "`a` must be a finite number");
}
