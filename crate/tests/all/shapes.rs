//! Ordinary loops and recursions in shapes that the plainest templates miss.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::algebra::Rational;
use tickbound::analysis::{Analysis, Bound, Cause, ClaimStatus, NoBound, ProvedBound, verify};
use tickbound::program::Side;
use tickbound::program::exact::Exact;

use crate::campaign::claims::printed_proof;
use crate::campaign::generate::shapes::one_loop_in_each_shape;
use crate::campaign::trial::{proved, read};

/// Its certificate states the same bounds.
#[track_caller]
fn analysed(source: &str, moments: usize) -> Analysis {
    let analysis = Analysis::run(&read(source).unwrap(), moments, &mut |_| {});
    if let Some(certificate) = analysis.certificate().unwrap() {
        let (found, checked) =
            (analysis.report(), verify(analysis.program(), &certificate).unwrap());
        assert_eq!(
            [&checked.upper, &checked.lower].map(proved),
            [&found.upper, &found.lower].map(proved)
        );
    }
    analysis
}

#[track_caller]
fn assert_pastes_back(analysis: &Analysis, side: Side) {
    let proof = printed_proof(analysis, side).unwrap();
    let claims = analysed(&proof, 1).report().claims.clone().unwrap();
    assert_eq!(claims.status, ClaimStatus::Valid, "{proof}");
}

#[track_caller]
fn assert_exact(source: &str, mean: &str) {
    let analysis = analysed(source, 1);
    let report = analysis.report();
    assert_eq!([&report.upper, &report.lower].map(proved), [Some(mean); 2], "{source}");
    Side::BOTH.into_iter().for_each(|side| assert_pastes_back(&analysis, side));
}

/// The upper bound at these inputs lies between the true mean and `most`, and the time is finite.
#[track_caller]
fn assert_upper(source: &str, inputs: &[i64], [mean, most]: [i64; 2]) {
    let analysis = analysed(source, 1);
    let inputs = Vec::from_iter(inputs.iter().map(|it| Exact((*it).into())));
    let upper = analysis.bounds_at(&inputs).mean.upper.expect(source);
    assert!(Rational::from(mean) <= upper && upper <= most.into(), "{upper} for {source}");
    assert_eq!(analysis.report().ends.mean_time_finite, Some(true));
    assert_pastes_back(&analysis, Side::Upper);
}

fn upper(source: &str) -> Result<ProvedBound, NoBound> {
    match analysed(source, 1).report().upper.clone() {
        Bound::Proved(bound) => Ok(bound),
        Bound::Unproved(why) => Err(why),
        Bound::Pending => unreachable!("the analysis has finished"),
    }
}

#[test]
fn the_shape_of_a_loop_does_not_matter() {
    for seed in 0..24 {
        let [plain, others @ ..] = one_loop_in_each_shape(&mut Rng::with_seed(seed))
            .map(|source| (Analysis::of_mean(read(&source).unwrap()), source));
        for (other, source) in &others {
            for n in [0, 1, 2, 7, 30] {
                let [wanted, found] =
                    [&plain.0, other].map(|it| it.bounds_at(&[Exact(n.into())]).mean);
                let is_as_tight =
                    |wanted: &Option<Rational>, found: &Option<Rational>, sign: i64| {
                        let excess =
                            |found: &Rational, wanted: &Rational| &(found - wanted) * &sign.into();
                        wanted.as_ref().is_none_or(|it| {
                            found.as_ref().is_some_and(|own| !excess(own, it).is_positive())
                        })
                    };
                assert!(
                    is_as_tight(&wanted.upper, &found.upper, 1),
                    "{found:?} at {n} for {source}"
                );
                assert!(
                    is_as_tight(&wanted.lower, &found.lower, -1),
                    "{found:?} at {n} for {source}"
                );
            }
        }
    }
}

#[test]
fn a_loop_may_be_left_in_the_middle() {
    let source = "int jobs, credit
        while true do
          tick(1); if prob(2/3) then credit++ else credit-- fi
          if credit > 0 then jobs--; if jobs <= 0 then break fi fi
        od";
    assert_upper(source, &[10, 0], [10, 40]);
}

#[test]
fn a_curved_test_is_boxed_or_paid_for() {
    let walk = "do tick(1); x += choice(-1, 1) od";
    assert_exact(&format!("x := 0; while x^2 < 49 {walk}"), "49");
    assert_exact(&format!("nat n\nx := 0; while x^2 < n^2 {walk}"), "n^2");
    let disc = "assume c > 0
        x := 0; y := 0; while x^2 + y^2 < c do tick(1); x += choice(-1, 1); y += choice(-1, 1) od";
    assert_upper(disc, &[50], [25, 60]);
}

#[test]
fn a_product_of_counters_is_split_by_its_factors() {
    assert_exact(
        "a := 0; b := 0; while a*b < 1 do tick(1); if prob(1/3) then a++ else b++ fi od",
        "7/2",
    );
}

#[test]
fn a_drift_may_grow_or_set_in_late() {
    let steps = |update: &str| format!("int x\nk := 0; while x > 0 do tick(1); k++; {update} od");
    assert_upper(&steps("if prob(1/3) then x += k^2 else x -= k^2 fi"), &[10], [4, 2000]);
    assert_upper(&steps("if prob(1/2) then x -= k^2 - 30*k else x += k fi"), &[10], [40, 100_000]);
}

#[test]
fn remainders_are_exact() {
    let every = |m: u32| format!("nat n\nfor i := 1 to n do if i mod {m} = 0 then tick(1) fi od");
    for m in [2, 3, 5] {
        let analysis = analysed(&every(m), 1);
        assert!(analysis.report().exact);
        for n in 0..12 {
            let at_n = analysis.bounds_at(&[Exact(n.into())]).mean.upper;
            assert_eq!(at_n, Some((n / i64::from(m)).into()));
        }
        assert_pastes_back(&analysis, Side::Upper);
    }
}

#[test]
fn one_loop_s_result_may_be_the_next_one_s_cost() {
    let pays = "while z > 0 do tick(1); z-- od";
    let fifth_powers =
        analysed(&format!("nat n\nz := 0; while n > 0 do z += n^5; n-- od; {pays}"), 1);
    assert!(fifth_powers.report().exact);
    assert_eq!(fifth_powers.bounds_at(&[Exact(3.into())]).mean.upper, Some(276.into()));
    let signed =
        format!("int n, step\nz := 0; while n > 0 do n--; z += step*choice(-1, 1) od; {pays}");
    assert_upper(&signed, &[4, -8], [6, 200]);
}

#[test]
fn a_recursion_may_pay_for_what_its_own_calls_leave() {
    let returned = "nat n
        func heads(k) begin var r
          if k = 0 then return 0 fi
          r := heads(k - 1); tick(r); return r + flip(1/2)
        end
        heads(n)";
    assert_exact(returned, "n*(n - 1)/4");
    let changed = "nat n, x
        func f(k) begin if k > 0 then x += choice(0, 2); f(k - 1); tick(x) fi end
        f(n)";
    assert_exact(changed, "n*(n + x)");
}

#[test]
fn a_memoryless_overshoot_is_exact() {
    let arrivals = |law: &str| format!("while t > 0 do t -= {law}; tick(1) od");
    assert_exact(&format!("assume t > 0\n{}", arrivals("exponential(3)")), "3*t + 1");
    assert_exact(&format!("assume t > 0 and r > 0\n{}", arrivals("exponential(r)")), "t*r + 1");
    assert_exact(&format!("int t\nassume t > 0\n{}", arrivals("geometric(1/4)")), "t/4 + 3/4");
}

#[test]
fn a_long_sum_of_draws_is_exact() {
    let names = Vec::from_iter((0..300).map(|position| format!("d{position}")));
    let draws: String = names.iter().map(|name| format!("{name} ~ uniform_int(1, 6)\n")).collect();
    assert_eq!(
        upper(&format!("{draws}total := {}\ntick(total)", names.join(" + "))).unwrap().bound,
        "1050"
    );
}

#[test]
fn a_program_with_no_inputs_gets_its_solved_value() {
    // The multiples of 13 below 400 cost one round more than the other states do.
    let source = "s := 0; while s < 400 do tick(1); if s mod 13 != 0 or flip() then s++ fi od";
    let analysis = analysed(source, 2);
    let report = analysis.report();
    assert!(report.exact);
    assert_eq!([&report.upper, &report.lower].map(proved), [Some("431"); 2]);
    assert_eq!(upper(source).unwrap().theorem, "Markov chain");
    let second: RBig = proved(&report.moments[0].lower).unwrap().parse().unwrap();
    assert!(second >= RBig::from(431 * 431));
}

#[test]
fn a_moment_is_at_least_that_power_of_the_mean() {
    for source in [
        "assume x >= 0\nwhile x > 0 do tick(1); x -= uniform(0, 2) od",
        "int x\nwhile x > 0 do tick(1); if * then x-- else x -= 3 fi od",
        "nat x\nwhile x > 0 do tick(x); x -= uniform_int(0, 3) od",
    ] {
        let analysis = analysed(source, 3);
        let at = |bound: &Bound, x: i64| {
            let formula = analysis.program().parse_expression(proved(bound).unwrap()).unwrap();
            let values = vec![Rational::from(x); analysis.program().variables.len()];
            tickbound::program::evaluate::value(&formula, &values).ok().unwrap()
        };
        for (order, moment) in (2..).zip(&analysis.report().moments) {
            for x in [0, 1, 2, 5, 40] {
                let mean = at(&analysis.report().lower, x).max(Rational::ZERO);
                assert!(
                    at(&moment.lower, x) >= mean.pow(order),
                    "moment {order} at {x} of {source}"
                );
            }
        }
    }
}

#[test]
fn a_search_that_was_cut_short_says_so() {
    let disc = "assume c > 0\nx := 0; y := 0
        while x^2 + y^2 < c do tick(1); x += choice(-1, 1); y += choice(-2, 0, 2) od";
    let bound = upper(disc).unwrap();
    assert_eq!(
        bound.note.unwrap(),
        "the search ran out of budget, and may have missed a tighter bound"
    );
    assert_eq!(upper("int x\nwhile x > 0 do tick(1); x -= 2 od").unwrap().note, None);
}

#[test]
fn a_hint_speaks_of_this_program() {
    let hint = |source: &str| upper(source).unwrap_err().hint.unwrap();
    let tests: String =
        (1..9).map(|k| format!("if x{k} > y then y += flip() else x{k}-- fi; ")).collect();
    let branching = format!("nat n\nwhile n > 0 do n--; {tests} if y > n then tick(1) fi od");
    assert_eq!(upper(&branching).unwrap_err().cause, Cause::OutOfBudget);
    assert_eq!(
        hint(&branching),
        "the loop on line 2 makes many tests, which makes the search large"
    );
    assert_eq!(hint("int n\ntick(1/n)"), "a run fails there with n = 0");
    // The facts allow x = 0, but x stays odd.
    assert_eq!(
        hint("nat n\nx := 1; while n > 0 do n--; x += 2*choice(-1, 1) od; tick(1/x)"),
        "no run was found that fails there, and a claim can supply a missing fact"
    );
}

#[test]
fn a_power_of_a_positive_number_may_divide() {
    assert_exact("int n\ntick(1/2^n)", "1/2^n");
    assert_exact("int n, m\ntick(1/2^(n + m))", "1/2^(n + m)");
}

#[test]
fn a_counter_stays_whole_where_an_equation_ties_it_to_another() {
    let source = "int n\nassume n >= -1\na := 0; i := 3
        while i <= n do i := i + 3; tick(-a); a := a + 2 od";
    assert_upper(source, &[9], [-6, 0]);
}
