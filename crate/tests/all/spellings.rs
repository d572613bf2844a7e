//! Random programs as on the board, against their plain spelling and the exact solver.

use fastrand::Rng;
use tickbound::analysis::{Analysis, ClaimStatus};
use tickbound::program::{Program, Side};

use crate::answer::value_at;
use crate::campaign::claims::{printed_proof, same_start, shown_temporary};
use crate::campaign::generate::Oracle;
use crate::campaign::generate::board::{Spelt, Theme, Twins, twins};
use crate::campaign::spellings::compare;
use crate::campaign::trial::{Trial, proved, read, starts};
use crate::campaign::truth::Value;

/// `TICKBOUND_FUZZ=10` gives ten times as many.
pub fn programs(count: u64) -> impl Iterator<Item = (Twins, Rng)> {
    (0..count * crate::fuzz::scale()).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let themes = [Theme::Forms, Theme::Forms, Theme::Arrays, Theme::Query];
        (twins(&mut rng, themes[seed as usize % themes.len()], false), rng)
    })
}

fn asked(source: &str) -> Program {
    read(source).unwrap_or_else(|why| panic!("{why}\n{source}"))
}

fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{} faults:\n\n{}", faults.len(), faults.join("\n\n"));
}

#[test]
fn each_form_means_what_its_plain_spelling_does() {
    let (mut n_compared, mut faults) = (0, Vec::new());
    for (twins, mut rng) in programs(600) {
        match compare(&twins, &mut rng) {
            Ok(count) => n_compared += count,
            Err(why) => faults.push(format!("{}{why}", twins.text.board)),
        }
    }
    assert_none(&faults);
    assert!(n_compared > 1200, "only {n_compared} were compared");
}

#[test]
fn the_comparison_notices_a_wrong_order_of_evaluation() {
    let compared = |plain: &str| {
        let start = "func f() begin x := 5 end\nx := 1\n";
        let text = Spelt::new(format!("{start}y := x + f()\n"), format!("{start}{plain}\n"));
        compare(&Twins { text, probe: Spelt::same("query E[y]") }, &mut Rng::with_seed(1))
    };
    assert_eq!(compared("y := x; call f"), Ok(2));
    assert!(compared("call f; y := x").unwrap_err().contains("1, 1, but 5, 25"));
}

#[test]
fn the_programs_use_every_form() {
    const FORMS: &str = "for |downto|repeat|continue|break|+=|-=|*=|/=|++|--|swap(|, y ~|flip()\
        |choice(|true|nat |bool | div | % |&&|(!|else if (|while (|} [] {|} [1/2] {|harmonic(\
        |log2(|ln(|exp(|sqrt(|2^|] +=|query E[|query Pr[|until :=|+ f(";
    let text = String::from_iter(programs(600).map(|(twins, _)| twins.text.board));
    let missing = Vec::from_iter(FORMS.split('|').chain(["||"]).filter(|it| !text.contains(it)));
    assert_eq!(missing, [""; 0]);
}

#[test]
fn a_form_costs_no_tightness() {
    let (mut n_compared, mut faults) = (0, Vec::new());
    for (Twins { text, .. }, mut rng) in programs(40) {
        let (board, plain) = (asked(&text.board), asked(&text.plain));
        // The plain spelling of `log2(2^x)` is `x`, which is algebra and no shorter form.
        if board.function_without_axioms().is_some() || text.board.contains("log2(") {
            continue;
        }
        let analyses = [&board, &plain].map(|program| Analysis::run(program, 1, &mut |_| {}));
        for side in Side::BOTH {
            let [found, wanted] = analyses.each_ref().map(Analysis::report).map(|report| {
                proved(if side == Side::Upper { &report.upper } else { &report.lower })
            });
            let Some(wanted) = wanted else { continue };
            let is_as_tight = |found: &str| {
                starts(&board, 6, &mut rng).iter().all(|start| {
                    let wanted = value_at(&plain, wanted, &same_start(&board, start, &plain));
                    !Value::Exact(value_at(&board, found, start)).refutes(side, &wanted)
                })
            };
            if !found.is_some_and(is_as_tight) {
                faults.push(format!(
                    "{}{side:?} {found:?}, but {wanted} for\n{}",
                    text.board, text.plain
                ));
            }
            n_compared += 1;
        }
    }
    assert_none(&faults);
    assert!(n_compared > 40, "only {n_compared} were compared");
}

#[test]
fn a_printed_proof_shows_no_temporary_and_is_valid_when_pasted() {
    let (mut n_pasted, mut faults) = (0, Vec::new());
    for (twins, mut rng) in programs(80) {
        let (program, side) = (asked(&twins.text.board), Side::BOTH[rng.usize(..2)]);
        let analysis = Analysis::run(&program, 1, &mut |_| {});
        let Some(proof) = printed_proof(&analysis, side) else { continue };
        if let Some(temporary) = shown_temporary(&proof, &program) {
            faults.push(format!("{proof}shows {temporary}"));
        }
        if program.asked == program.claimed_query() {
            let verdict =
                read(&proof).map(|it| Analysis::run(&it, 1, &mut |_| {}).report().claims.clone());
            match verdict {
                Ok(Some(claims)) if claims.status == ClaimStatus::Valid => n_pasted += 1,
                other => {
                    faults.push(format!("{proof}{:?}", other.map(|it| it.map(|it| it.message))))
                }
            }
        }
    }
    assert_none(&faults);
    assert!(n_pasted > 40, "only {n_pasted} were pasted");
}

#[test]
fn the_simulator_agrees_with_the_solver() {
    let (mut n_compared, mut faults) = (0, Vec::new());
    for (twins, rng) in programs(120) {
        let [solved, simulated] = [Oracle::Solver, Oracle::Simulator]
            .map(|oracle| Trial::new(asked(&twins.text.board), &oracle, 1, &mut rng.clone()));
        for estimate in &simulated.points {
            let Some(point) = solved.points.iter().find(|it| it.start == estimate.start) else {
                continue;
            };
            let Value::Exact(mean) = &point.truths[0].moments[0] else { continue };
            let estimate = &estimate.truths[0].moments[0];
            if Side::BOTH.iter().any(|side| estimate.refutes(*side, mean)) {
                faults.push(format!(
                    "{}{mean} is not {estimate} at {:?}",
                    twins.text.board, point.start
                ));
            }
            n_compared += 1;
        }
    }
    assert_none(&faults);
    assert!(n_compared > 120, "only {n_compared} were compared");
}
