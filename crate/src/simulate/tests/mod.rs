//! What programs do when they are run, stepped and followed.

mod forms;
mod stepping;

use super::assumptions::unmet_assumption;
use super::batch::{Simulation, batches};
use super::caution::Caution;
use super::code::Code;
use super::inspect::Potential;
use super::stepper::{ChosenCoin, RunStatus, StepView};
use super::*;
use crate::program::VariableId;
use crate::program::exact::Exact;

const WALK: &str = "x := 0; while x < 5 do t ~ uniform(-1, 2); x := x + t; tick(x) od";
const NO_POTENTIAL: Potential = &|_, _| None;

fn runs(runs: u64) -> Settings {
    Settings { runs, ..Settings::default() }
}

/// Asking what the page opens on.
fn opened(source: &str) -> Program {
    let program = Program::parse(source).unwrap();
    program.asking(program.claimed_query())
}

fn with<T>(source: &str, settings: Settings, work: impl FnOnce(Simulation) -> T) -> T {
    let program = opened(source);
    work(Simulation::new(&program, &Code::new(&program, &settings.inputs), &settings).unwrap())
}

fn summary(source: &str, settings: Settings) -> Summary {
    simulate(&opened(source), &settings).unwrap()
}

#[track_caller]
fn check_cost(source: &str, cost: f64) {
    assert_eq!(summary(source, runs(1)).mean, Some(cost), "{source}");
}

fn view(source: &str, position: u32, coins: &[ChosenCoin]) -> StepView {
    with(source, runs(1), |simulation| simulation.step_to(0, position, coins, NO_POTENTIAL))
}

fn variable(program: &Program, name: &str) -> VariableId {
    VariableId(program.variables.iter().position(|variable| variable.name == name).unwrap())
}

#[test]
fn expressions_mean_what_the_manual_says() {
    check_cost("x := -7; tick(x mod 3)", 2.0);
    check_cost("x := 3; tick(-x^2 + x^0 + x^5)", 235.0);
    check_cost("x := -2.5; tick(100*floor(x) + 10*ceil(x) + abs(x))", -317.5);
    check_cost("x := 1; tick(min(x, 4) + max(x, 4)/8 + [0 < x < 2])", 2.5);
    check_cost("x := 0; if x = 0 or 1/x > 0 then tick(1) fi; tick([x != 0 and 1/x > 0])", 1.0);
}

#[test]
fn break_and_continue_speak_of_the_innermost_loop() {
    let source = "i := 0
        while i < 3 do
          i := i + 1; j := 0
          while true do
            j := j + 1
            if j = 2 then continue fi
            if j > 3 then break fi
            tick(j)
          od
          tick(100)
        od";
    check_cost(source, 312.0);
}

#[test]
fn each_call_has_its_own_locals() {
    let fibonacci = "func fib(n) begin var a, b
          if n < 2 then return n fi
          a := call fib(n - 1); b := call fib(n - 2); return a + b
        end
        r := call fib(10); tick(r)";
    check_cost(fibonacci, 55.0);
    let swapped = "func f(a, b) begin var c
          tick(c); c := 9
          if a > 0 then call f(b, a) else tick(b) fi
        end
        r := 5; r := call f(3, 0); tick(r)";
    check_cost(swapped, 3.0);
    check_cost("func f() begin while true do return 4 od end\nr := call f; tick(r)", 4.0);
}

#[test]
fn a_recursion_can_be_far_deeper_than_the_stack() {
    let source = "func f(n) begin if n > 0 then call f(n - 1); tick(1) fi end\ncall f(900000)";
    check_cost(source, 900_000.0);
    let settings = Settings { step_limit: 1 << 40, ..runs(1) };
    let endless = summary("func f() begin call f end\ncall f", settings);
    assert_eq!((endless.unfinished, endless.mean), (1, None));
    assert_eq!(endless.notes, ["No run finished within the limit of 5,592,405 pending calls."]);
}

#[test]
fn the_step_limit_counts_rounds_and_calls() {
    let source = "func f() begin skip end\ni := 0; while i < 3 do call f; i := i + 1 od";
    let unfinished = |step_limit| summary(source, Settings { step_limit, ..runs(7) }).unfinished;
    assert_eq!([unfinished(5), unfinished(6)], [7, 0]);
}

#[test]
fn unfinished_runs_are_counted_and_kept_out_of_the_mean() {
    let source = "tick(2); if prob(1/4) then while true do tick(1) od fi";
    let found = summary(source, Settings { step_limit: 10, ..runs(4000) });
    assert_eq!((found.runs, found.mean), (4000, Some(2.0)));
    assert!((900..1100).contains(&found.unfinished));
    assert!(found.notes[0].contains("of 4,000 runs did not finish within 10 steps"));
}

#[test]
fn the_adversary_is_a_fair_coin_and_the_summary_says_so() {
    let found = summary("if * then tick(1) fi", runs(10_000));
    assert!((found.mean.unwrap() - 0.5).abs() < 0.02);
    assert!(found.notes[0].contains("fair coin"));
}

#[test]
fn a_heavy_tail_is_told_from_a_light_one_at_nearly_every_seed() {
    let n_flagged = |source| {
        let cautions = |seed| summary(source, Settings { seed, ..runs(10_000) }).cautions;
        (1..=40).filter(|seed| cautions(*seed).contains(&Caution::HeavyTail)).count()
    };
    assert_eq!(n_flagged("prize := 2; while prob(1/2) do prize := 2*prize od; tick(prize)"), 40);
    assert_eq!(n_flagged("u ~ uniform(0, 1); tick(5 - 1/u)"), 40);
    for light in [
        "x ~ exponential(1); tick(x)",
        "while prob(1/2) do tick(1) od",
        "if prob(0.01) then tick(1000) fi",
        "tick(0.1)",
    ] {
        assert_eq!(n_flagged(light), 0, "{light}");
    }
    assert!(summary(WALK, runs(5)).notes[0].contains("too few runs"));
}

#[test]
fn a_variable_on_a_grid_of_fractions_is_exact() {
    check_cost("x := 0; while x < 1 do x := x + 0.1; tick(1) od", 10.0);
    check_cost("x := 100; while x != 0 do x := x - 1/3; tick(0.1) od", 30.0);
    check_cost(
        "x := 0.1; y := x + 0.2; tick([y = 0.3] + [3*x = y] + [x*x = 0.01] + [x^2 = 0.01])",
        4.0,
    );
    check_cost("x := 0.3; y := 0.1; tick(floor(x/y) + ceil(x mod y) + ceil(100*(x - 0.23)))", 10.0);
    let through_calls = "func more(p) begin return p + 0.05 end
        q := 0; while q < 1 do s ~ discrete(0.05: 1); q := call more(q + s); tick(1) od";
    check_cost(through_calls, 10.0);
}

#[test]
fn an_input_brings_its_own_grid() {
    let source = "x := 0; while x < 1 do x := x + step; tick(1) od";
    for n_steps in [6, 7, 10, 49, 1000] {
        let inputs = vec![format!("1/{n_steps}").parse::<Exact>().unwrap()];
        assert_eq!(summary(source, Settings { inputs, ..runs(1) }).mean, Some(f64::from(n_steps)));
    }
}

#[test]
fn a_variable_on_no_grid_is_left_alone() {
    let shrunk = (0..30).fold(1.0, |x, _| x * 0.9);
    check_cost("x := 1; i := 0; while i < 30 do x := x*0.9; i := i + 1 od; tick(x)", shrunk);
    check_cost("x := 1e308; y := x + 0.1; tick(y)", 1e308);
    let found = summary("x := 0.1; u ~ uniform(0, 0.01); x := x + u; tick(x)", runs(100));
    assert!(found.min > Some(0.1) && found.max < Some(0.11));
}

#[test]
fn the_stepper_names_the_limit_that_it_met() {
    let limit = |step_limit| {
        let settings = Settings { step_limit, ..runs(1) };
        with("while true do tick(1) od", settings, |s| {
            s.step_to(0, u32::MAX, &[], NO_POTENTIAL).limit
        })
    };
    assert!(limit(50).unwrap().contains("step limit of 50 steps"));
    assert!(limit(1_000_000).unwrap().contains("only its first 1,000,000 small steps"));
}

#[test]
fn an_error_names_its_line_and_the_state() {
    let source = "func f(k) begin\n  tick(1/k)\nend\nx ~ uniform_int(0, 99)\ncall f(x)";
    let found = summary(source, runs(10_000));
    let error = found.error.unwrap();
    assert_eq!(
        (error.message.as_str(), error.line, error.run),
        ("division by zero", 2, found.runs)
    );
    assert_eq!(error.state, [("k".into(), "0".into()), ("x".into(), "0".into())]);

    let error = summary("p := 1/2\nwhile prob(p) do\n  p := 2\nod", runs(100)).error.unwrap();
    assert_eq!((error.message.as_str(), error.line), ("prob(p) needs 0 ≤ p ≤ 1, but got 2", 2));
    let error = summary("x := 1e300; tick(x*x)", runs(1)).error.unwrap();
    assert!(error.message.contains("outgrown"));
}

/// Saved links promise the same plot in every release.
#[test]
fn a_seed_fixes_the_runs() {
    let every_sampler = "a ~ uniform(0, 1); b ~ uniform_int(1, 6); c ~ bernoulli(1/3)
        d ~ binomial(100, 1/3); e ~ hypergeometric(50, 20, 9); f ~ geometric(1/7); g ~ poisson(4)
        h ~ exponential(2); i ~ normal(0, 1); j ~ discrete(1: 1/4, 5: 3/4)
        while prob(1/2) do tick(1) od; tick(a + b + c + d + e + f + g + h + i + j)";
    let mean = |seed| summary(every_sampler, Settings { seed, ..runs(1000) }).mean.unwrap();
    assert_eq!(mean(1), 57.48738251077418);
    assert_ne!(mean(2), mean(1));
}

#[test]
fn batches_cover_each_run_once() {
    for n_runs in [1, 16, 17, 1000, 123_456_789] {
        let end = batches(n_runs).try_fold(0, |next, batch| {
            (batch.start == next && !batch.is_empty()).then_some(batch.end)
        });
        assert_eq!(end, Some(n_runs));
    }
}

#[test]
fn the_number_of_threads_changes_no_result() {
    for source in [WALK, "x ~ uniform_int(0, 999); tick(1/x)"] {
        with(source, runs(5000), |simulation| {
            let alone = simulation.run(&mut simulation.machine(0));
            for n_threads in [1, 2, 7] {
                let shared = simulation.run_on_threads(n_threads, &mut |_| {});
                assert_eq!((&shared.tally, &shared.error), (&alone.tally, &alone.error));
            }
        });
    }
}

#[test]
fn samples_are_numbered_and_marked() {
    let csv = |source| with(source, runs(2), |s| s.csv(&mut s.machine(0), 0..2).0);
    assert_eq!(csv("tick(1/2)"), "run,status,cost\n1,finished,0.5\n2,finished,0.5\n");
    assert_eq!(csv("while true do skip od"), "run,status,cost\n1,unfinished,\n2,unfinished,\n");
    assert_eq!(csv("x := 0; tick(1/x)"), "run,status,cost\n1,failed,\n");
}

#[test]
fn assumptions_are_judged_in_exact_numbers() {
    let program = Program::parse("int n\nassume a + b = 0.3\ntick(n)").unwrap();
    let unmet = |n: &str, b: &str| {
        let values = [("n", n), ("a", "0.1"), ("b", b)];
        let values = values.map(|(name, value)| (name.to_owned(), value.parse().unwrap()));
        unmet_assumption(&program, &inputs_by_name(&program, &values).unwrap())
    };
    assert_eq!(unmet("1", "0.2"), None);
    assert_eq!(unmet("1 + 1e-20", "0.2").unwrap(), "n = 1.00000000000000000001 breaks `int n`");
    assert!(unmet("1", "1/3").unwrap().ends_with("on line 2 does not hold for a = 0.1, b = 1/3"));
}

#[test]
fn the_stepper_fires_the_rules_of_the_paper() {
    let source = "func f() begin tick(3) end\nx := 1; while x > 0 do call f; x := 0 od";
    let end = view(source, u32::MAX, &[]);
    let rule_at = |position| view(source, position, &[]).fired.unwrap().rule;
    assert_eq!(
        (1..=end.position).map(rule_at).collect::<Vec<_>>().join(" "),
        "E-Seq E-Assign E-Skip-Seq E-Loop E-Skip-Loop E-Seq E-Call E-Tick E-Skip-Call \
         E-Skip-Seq E-Assign E-Skip-Loop"
    );
    assert_eq!((end.status, end.cost), (RunStatus::Finished, 3.0));

    let inside = view(source, 7, &[]);
    let kinds: Vec<_> = inside.continuation.iter().map(|frame| frame.kind).collect();
    assert_eq!(kinds, ["Kcall", "Kseq", "Kloop", "Kstop"]);
    let statement = inside.statement.unwrap();
    assert_eq!((statement.text.as_str(), statement.line, inside.cost), ("tick(3)", 1, 0.0));
    assert!(view(source, 2, &[]).variables[0].changed && !inside.variables[0].changed);
}

#[test]
fn a_stepped_run_is_the_simulated_one() {
    assert_eq!(Some(view(WALK, u32::MAX, &[]).cost), summary(WALK, runs(1)).mean);
}

#[test]
fn a_coin_can_be_chosen_only_if_it_can_fall_both_ways() {
    let heads = [ChosenCoin { position: 0, heads: true }];
    let (rare, never) = ("if prob(1e-9) then tick(1) fi", "if prob(0) then tick(1) fi");
    assert_eq!(view(rare, 0, &[]).coin.unwrap().probability, Some(1e-9));
    assert_eq!([view(rare, 9, &[]).cost, view(rare, 9, &heads).cost], [0.0, 1.0]);
    assert!(view(never, 0, &[]).coin.is_none());
    assert_eq!(view(never, 9, &heads).cost, 0.0);
}

#[test]
fn a_potential_reads_the_locals_of_each_pending_call() {
    let source = "func f(n) begin if n > 0 then call f(n - 1); skip fi end\ncall f(3)";
    with(source, runs(1), |simulation| {
        let n = variable(simulation.program, "n");
        let digits: Potential = &|stack, read| {
            Some((1..stack.len()).fold(0.0, |digits, depth| 10.0 * digits + read(depth, n)))
        };
        let mut seen: Vec<f64> =
            (0..30).filter_map(|at| simulation.step_to(0, at, &[], digits).potential).collect();
        seen.dedup();
        assert_eq!(seen, [0.0, 3.0, 32.0, 321.0, 3210.0, 321.0, 32.0, 3.0, 0.0]);
    });
}

#[test]
fn the_mean_of_a_martingale_stays_level() {
    let source = "while x > 0 do if prob(1/2) then x := x - 1 fi; tick(1) od";
    with(source, Settings { inputs: vec![10.into()], ..runs(1000) }, |simulation| {
        let x = variable(simulation.program, "x");
        let paths = simulation.trajectories(&|_, read| Some(2.0 * read(0, x)));
        assert_eq!((paths.runs, paths.left_out, paths.mean[0]), (1000, 0, (20.0, 0.0)));
        assert!(paths.finished > 900);
        assert!(paths.mean.iter().all(|(mean, margin)| (mean - 20.0).abs() <= 2.0 * margin));
    });
}
