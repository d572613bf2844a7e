//! The value at given inputs: each kind of chain with its true answer, and its certificate.

use expect_test::expect_file;
use tickbound::algebra::Rational;
use tickbound::analysis::{Solved, solve, verify};
use tickbound::program::exact::Exact;

use crate::support::{Folder, in_repository, parsed};

const QUICKSORT: &str = "nat n
    func sort(m) { var k; if m > 1 then k ~ uniform_int(1, m); tick(m - 1); sort(k - 1); sort(m - k) fi }
    sort(n)";
const COUPONS: &str = "nat n; have := 0
    while have < n do tick(1); if prob(1 - have/n) then have++ fi od";

/// Of the question that claims speak of. The certificate must say the same.
fn solved_within(source: &str, inputs: &[i64], most_states: usize) -> Solved {
    let (program, inputs) =
        (parsed(source), Vec::from_iter(inputs.iter().map(|it| Exact::from(*it))));
    let (all, certificate) = solve(&program, &inputs, most_states, true).unwrap();
    let own = |all: &Solved| program.claimed_query().map_or(all, |it| &all.queries[it]).clone();
    let solved = own(&all);
    match certificate.unwrap() {
        Some(certificate) => {
            let verified = own(&verify(&program, &certificate).unwrap().solved.unwrap().values);
            assert_eq!(sides(&verified), sides(&solved), "{source}");
        }
        None => assert_eq!(sides(&solved), [None, None], "{source}"),
    }
    solved
}

fn solved(source: &str, inputs: &[i64]) -> Solved {
    solved_within(source, inputs, 5_000)
}

fn sides(solved: &Solved) -> [Option<&str>; 2] {
    [solved.lower.as_deref(), solved.upper.as_deref()]
}

#[track_caller]
fn is_exactly(source: &str, inputs: &[i64], value: &str) {
    assert_eq!(sides(&solved(source, inputs)), [Some(value); 2], "{source}");
}

/// The truth lies between the sides, which differ by at most this share of it.
#[track_caller]
fn encloses(solved: &Solved, truth: &str, width: &str) {
    let number = |text: &str| text.parse::<Exact>().unwrap().0;
    let ([lower, upper], truth) = (sides(solved).map(|side| number(side.unwrap())), number(truth));
    assert!(lower <= truth && truth <= upper, "{solved:?}");
    assert!(&upper - &lower <= &truth.abs() * &number(width), "{solved:?}");
}

#[test]
fn a_finite_chain_gets_its_fraction() {
    is_exactly(COUPONS, &[10], "7381/252");
    is_exactly("x := 3; while 0 < x < 10 do x += choice(-1, 1) od; query Pr[x = 10]", &[], "3/10");
    is_exactly(
        "x ~ binomial(4, 1/3); y ~ hypergeometric(10, 8, 5); tick(x*x + [y = 3])",
        &[],
        "26/9",
    );
    is_exactly("x ~ uniform_int(1, 3); tick(2^x + log2(4^x) + harmonic(x))", &[], "91/9");
    let shuffle = "for i := 1 to 4 do a[i] := i; swap(a[i], a[uniform_int(1, i)]) od";
    is_exactly(
        &format!("{shuffle}; query Pr[a[1] != 1 and a[2] != 2 and a[3] != 3 and a[4] != 4]"),
        &[],
        "3/8",
    );
}

#[test]
fn logarithms_and_roots_are_rounded_and_compared_exactly() {
    let sum = |term: fn(u32) -> u32| (1..=1100).map(term).sum::<u32>().to_string();
    let of = |term| format!("for i := 1 to 1100 do tick({term}) od");
    is_exactly(&of("floor(log2(i))"), &[], &sum(u32::ilog2));
    is_exactly(&of("ceil(log2(i))"), &[], &sum(|i| i.next_power_of_two().ilog2()));
    is_exactly(&of("floor(sqrt(i))"), &[], &sum(u32::isqrt));
    is_exactly("assume ln(n) > 1; i := 1; while i <= sqrt(n) do i++; tick(1) od", &[99], "9");
}

#[test]
fn an_assumption_that_is_not_settled_leaves_a_reason_and_no_value() {
    let source = "assume sqrt(n)^2 >= n; tick(n)";
    let open = solved(source, &[2]);
    assert_eq!(sides(&open), [None, None]);
    assert!(open.note.unwrap().contains("the assumption on line 1"));
    is_exactly(source, &[4], "4");
    assert!(solve(&parsed("assume sqrt(n) > 2; tick(n)"), &[3.into()], 10, false).is_err());
}

#[test]
fn the_ends_of_an_enclosure_are_written_alike() {
    for (low, high, words) in [
        ("1/3", "1/2", "between 1/3 and 1/2"),
        ("1/4", "1/2", "between 0.25 and 0.5"),
        ("1/3", "123456/77777", "between 0.33333 and 1.5874"),
    ] {
        let solved = solved(&format!("if * then tick({low}) else tick({high}) fi"), &[]);
        assert_eq!(solved.in_words.as_deref(), Some(words));
    }
}

#[test]
fn a_long_fraction_is_enclosed() {
    let solved = solved(COUPONS, &[500]);
    assert!(!solved.exact && solved.unexplored == 0);
    encloses(&solved, "500*harmonic(500)", "1e-9");
}

#[test]
fn fractions_take_over_where_doubles_fail() {
    let climb = "s := 0; while s < 8 do tick(1); if prob(1e-30) then s++ else s := 0 fi od";
    let truth = (1..=8).fold(Rational::ZERO, |sum, k| &sum + &Rational::from(10).pow(30 * k));
    is_exactly(climb, &[], &truth.to_string());
}

#[test]
fn a_component_that_mixes_quickly_is_solved_too() {
    let source = "repeat i ~ uniform_int(0, 9); a[i] := flip(1/7); tick(1) until prob(1/3)
        query E[a[0] + a[1] + a[2] + a[3] + a[4] + a[5] + a[6] + a[7] + a[8] + a[9]]";
    let all = solve(&parsed(source), &[], 50_000, false).unwrap().0;
    encloses(&all.queries[0], "10/7/4", "1e-9");
}

#[test]
fn a_call_that_changes_nothing_is_summarised() {
    let solved = solved(QUICKSORT, &[10]);
    assert_eq!(solved.in_words.as_deref(), Some("exactly 30791/1260 ≈ 24.437"));
    assert!(solved.states <= 12, "{solved:?}");
    is_exactly("func f() { tick(1); if prob(1/3) then f(); f() fi }; f()", &[], "3");
}

#[test]
fn other_calls_keep_their_stack() {
    let fibonacci =
        "func f(k) { if k < 2 then return k fi; return f(k - 1) + f(k - 2) }; tick(f(10))";
    is_exactly(fibonacci, &[], "55");
    is_exactly(
        "func f(k) { if k > 0 then f(k - 1); x := 2*x + k fi }; x := 0; f(3); tick(x)",
        &[],
        "11",
    );
    is_exactly("func f() { if flip() then while true do skip od fi }; f(); f(); tick(8)", &[], "2");
}

#[test]
fn what_nothing_reads_is_no_part_of_a_state() {
    let counting = solved("rounds := 0; repeat rounds++ until flip(); query Pr[true]", &[]);
    assert!(counting.exact && counting.unexplored == 0);
    let failing = solved("rounds := 0; repeat rounds++; y := 1/(rounds - 3) until flip()", &[]);
    assert_eq!(failing.error.unwrap().message, "this divides by zero");
}

#[test]
fn the_sides_are_those_of_the_cheapest_and_the_dearest_adversary() {
    for (source, cheapest, dearest) in [
        ("d ~ uniform_int(1, 6); if * then d ~ uniform_int(1, 6) fi; tick(d)", "11/4", "17/4"),
        ("while * do skip od; tick(5)", "0", "5"),
        ("while * do skip od; tick(-5)", "-5", "0"),
        ("while * do tick(1) od; tick(2)", "2", "inf"),
        ("x := 2; while 0 < x < 4 do { x += choice(-1, 1) } [] { x-- }; tick(1) od", "2", "8"),
        ("x := 0; while * do x ~ uniform_int(-1, 2) od; query E[x]", "-1", "2"),
    ] {
        assert_eq!(sides(&solved(source, &[])), [Some(cheapest), Some(dearest)], "{source}");
    }
}

#[test]
fn an_endless_run_costs_what_it_pays() {
    is_exactly("if prob(1/3) then while true do skip od fi; tick(1)", &[], "2/3");
    is_exactly("if prob(1e-9) then while true do if flip() then tick(1) fi od fi", &[], "inf");
    is_exactly("while true do { tick(-1) } [] { tick(-2) } od", &[], "-inf");
    is_exactly("x := -4; if flip() then while true do skip od fi; query E[x]", &[], "-2");
    let undefined = solved("while true do tick(1); tick(-1) od", &[]);
    assert_eq!(sides(&undefined), [None, None]);
    assert!(undefined.note.unwrap().contains("both signs"));
}

#[test]
fn a_mean_that_is_proved_infinite_needs_no_whole_chain() {
    let walk = "int x; while x > 0 do x += choice(-1, 1); tick(1) od";
    is_exactly(walk, &[3], "inf");
    is_exactly(walk, &[0], "0");
    let optional =
        solved("x := 3; while x > 0 do if * then break fi; x += choice(-1, 1); tick(1) od", &[]);
    assert_eq!(sides(&optional), [Some("0"), None]);
}

#[test]
fn an_infinite_chain_is_closed_at_its_frontier() {
    let overshoot = "x := 0; while x < 2 do x += discrete(2: 1/2, -1: 1/2); tick(1) od; tick(0*x)";
    encloses(&solved("k ~ geometric(1/2); tick([k mod 2 = 1])", &[]), "2/3", "1e-6");
    let [few, many] = [5, 5_000].map(|states| solved_within(overshoot, &[], states));
    assert!(few.can_go_further && !many.can_go_further);
    let walk = "func f() { if x < 1 then x += choice(-1, 2); f(); tick(1) fi }; x := 0; f()";
    let by_loop = solved("x := 0; while x < 1 do x += choice(-1, 2); tick(1) od", &[]);
    let lower = |it: &Solved| it.lower.as_ref().unwrap().parse::<Exact>().unwrap().0.to_f64();
    assert!((lower(&solved(walk, &[])) - lower(&by_loop)).abs() < 1e-2);
}

#[test]
fn an_unlikely_state_is_never_dropped() {
    let source = "i := 0; while i < 300 and flip() do i++ od; if i = 300 then tick(2^300) fi";
    is_exactly(source, &[], "1");
    let cut_short = solved_within(source, &[], 50);
    assert!(cut_short.upper.is_none_or(|upper| upper.parse::<Exact>().unwrap().0 >= Rational::ONE));
}

#[test]
fn a_continuous_sample_is_averaged_out_where_it_can_be() {
    let cells = "u ~ uniform(0, 4); if u < 1 then tick(u) elif u < 3 then x := 1 else x := 2 fi";
    is_exactly(&format!("x := 0; {cells}; tick(8^x)"), &[], "163/8");
    is_exactly("for i := 1 to 4 do tick(exponential(i)) od", &[], "25/12");
    for (source, truth) in [
        ("u ~ uniform(0, 1); v ~ uniform(0, 1); tick([u*u + v < 1])", "2/3"),
        ("u ~ uniform(0, 1); t := 1/4; t := t + [u < t]/4; tick([u < t])", "1/4"),
        ("u ~ uniform(0, 1); tick(u*u)", "1/3"),
    ] {
        encloses(&solved(source, &[]), truth, "10");
    }
    let seen = solved("u ~ uniform(0, 1); { tick(u) } [] { tick(1 - u) }", &[]);
    assert!(seen.upper.unwrap().parse::<Exact>().unwrap().0 >= Rational::new(3, 4));
    assert!(seen.note.unwrap().contains("line 1 is continuous"));
}

#[test]
fn a_frontier_that_nothing_can_close_ends_the_search() {
    let solved = solved_within("k ~ geometric(1/2); tick(2^k/(k^3 - 7*k + 1)^2)", &[], 1_000_000);
    assert_eq!((sides(&solved), solved.can_go_further), ([None, None], false));
    assert!(solved.states < 300_000, "{solved:?}");
}

#[test]
fn a_chain_too_large_to_solve_keeps_the_bound_from_near_its_start() {
    let space = "x, y, z := 1, 0, 0; while x != 0 or y != 0 or z != 0 do
        { x += choice(-1, 1) } [1/3] { { y += choice(-1, 1) } [1/2] { z += choice(-1, 1) } }
        tick([x mod 7 = 3])
    od";
    let solved = solved_within(space, &[], 20_000);
    assert!(solved.upper.is_none() && solved.lower.unwrap().parse::<Exact>().unwrap().0 > 5.into());
}

#[test]
fn the_terminal_reports_values_errors_and_refusals() {
    let folder = Folder::new("solve")
        .with("sort.appl", QUICKSORT)
        .with("coupons.appl", format!("{COUPONS}\nquery Pr[have = n]"))
        .with("fails.appl", "x := 2\nwhile flip() do\n  x--\nod\ntick(1/x)")
        .with("fair.appl", "x := 1\nwhile x > 0 do x += choice(-1, 1); tick([x mod 7 = 3]) od");
    let session = folder.session(&[
        "solve sort.appl --set n=10 --certificate sort.json",
        "verify sort.appl sort.json",
        "solve sort.appl --set n=10 --json",
        "solve coupons.appl --set n=100",
        "solve coupons.appl --set n=1000",
        "solve fails.appl",
        "solve fair.appl --states 100",
        "solve sort.appl",
        "solve sort.appl --set n=-1",
        "solve fair.appl --states 0",
    ]);
    expect_file![in_repository("tests/command_line/solve.txt")].assert_eq(&session);
}

/// The solver expands likely states first, and `verify` goes breadth first.
#[test]
fn rounded_tables_verify_however_the_states_are_numbered() {
    let program = parsed(
        "nat x\ny := 2; paid := 0
        while x > 0 and y > 0 do
          paid += 2
          if prob(1/3) then paid += y*(2*x + y + 1); x++
          elif prob(1/2) then paid -= (y - x + 1)*(x + y); x--; y++
          else paid -= x*(x + 2*y - 1); y-- fi
        od
        query E[paid]",
    );
    let (_, certificate) = tickbound::analysis::solve(&program, &[1.into()], 300, true).unwrap();
    verify(&program, &certificate.unwrap().unwrap()).unwrap();
}

/// It has summaries for the cost, and for the query a frontier, an array and binary numbers.
#[test]
fn the_frozen_certificate_of_values_still_verifies() {
    let read =
        |name| std::fs::read_to_string(in_repository("tests/certificates").join(name)).unwrap();
    let report = verify(&parsed(&read("values.appl")), &read("values-v2.json")).unwrap();
    let solved = report.solved.unwrap().values;
    assert_eq!(sides(&solved), [Some("13/3"); 2]);
    encloses(&solved.queries[0], "2/3", "1e-2");
}
