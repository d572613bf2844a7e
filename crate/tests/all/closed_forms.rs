//! The textbook's formulas: found, written as in a book, and valid when their proofs are pasted back.

use tickbound::analysis::{Analysis, Bound, ClaimStatus, Claims, verify};
use tickbound::program::Side;

use crate::answer::Answer;
use crate::campaign::claims::printed_proof;
use crate::campaign::trial::{proved, read};

fn analysed(source: &str, moments: usize) -> Analysis {
    Analysis::run(&read(source).unwrap(), moments, &mut |_| {})
}

fn verdict(source: &str) -> Claims {
    analysed(source, 1).report().claims.clone().unwrap()
}

/// The bounds have these very texts, the oracle agrees, and each proof stands on its own.
#[track_caller]
fn assert_bounds(source: &str, [upper, lower]: [&str; 2]) {
    let (program, analysis) = (read(source).unwrap(), analysed(source, 1));
    let report = analysis.report();
    assert_eq!([&report.upper, &report.lower].map(proved), [upper, lower].map(Some), "{source}");
    let answer =
        Answer { upper: Some(Some(upper.into())), lower: Some(lower.into()), ..Answer::default() };
    assert_eq!(answer.shortcomings(&program), [""; 0], "{source}");
    assert_eq!(report.exact, upper == lower, "{source}");
    verify(&program, &analysis.certificate().unwrap().unwrap()).unwrap();
    for proof in Side::BOTH.map(|side| printed_proof(&analysis, side).unwrap()) {
        assert_eq!(verdict(&proof).status, ClaimStatus::Valid, "{proof}");
    }
}

#[track_caller]
fn assert_exact(source: &str, mean: &str) {
    assert_bounds(source, [mean; 2]);
}

const SORT: &str = "nat n
    func sort(m) begin var k
      if m > 1 then tick(m - 1); k ~ uniform_int(0, m - 1); sort(k); sort(m - 1 - k) fi
    end
    sort(n)";

#[test]
fn quotients() {
    assert_exact("assume 0 < p < 1; while prob(p) do tick(1) od", "p/(1 - p)");
    assert_exact(
        "int k, n; assume 0 < k < n; while 0 < k < n do k += choice(-1, 1) od; tick([k = n])",
        "k/n",
    );
    assert_exact(
        "nat n; int r, b; assume r > 0 and b > 0
         for i := 1 to n do if prob(r/(r + b)) then r++ else b++ fi od
         tick(b/(r + b))",
        "b/(r + b)",
    );
    assert_exact(
        "int n; assume n > 0; on := 1; for i := 1 to n do if prob(1/(i + 1)) then on := 0 fi od; tick(on)",
        "1/(n + 1)",
    );
}

#[test]
fn harmonic_numbers() {
    assert_exact("int n; for i := 1 to n do tick(flip(1/i)) od", "harmonic(n)");
    assert_exact("nat n; while n > 0 do tick(1/n^2); n-- od", "harmonic(n, 2)");
    assert_exact("nat n; while n > 0 do tick(1); n ~ uniform_int(0, n - 1) od", "harmonic(n)");
    assert_exact(
        "int n; assume n > 0; for i := 0 to n - 1 do tick(geometric((n - i)/n)) od",
        "n*harmonic(n)",
    );
    assert_exact(SORT, "2*(n + 1)*harmonic(n) - 4*n");
}

#[test]
fn powers() {
    assert_exact(
        "nat n; x := 0; while x < n do tick(1); if prob(1/2) then x++ else x := 0 fi od",
        "2*2^n - 2",
    );
    assert_exact(
        "nat n; assume 0 <= p <= 1; z := 1; for i := 1 to n do z ~ binomial(2*z, p) od; tick(z)",
        "(2*p)^n",
    );
    assert_exact(
        "nat h; func tree(d) begin
           if d = 0 then tick(1) else tree(d - 1); if prob(1/2) then tree(d - 1) fi fi
         end
         tree(h)",
        "(3/2)^h",
    );
    assert_exact("nat x; while x > 0 do x += 2*flip(3/4) - 1 od; tick(1)", "(1/3)^x");
}

#[test]
fn logarithms() {
    assert_exact("int n; assume n > 0; while n > 1 do n := n div 2; tick(1) od", "floor(log2(n))");
    assert_exact("int n; assume n > 0; x := 1; while x < n do x *= 2; tick(1) od", "ceil(log2(n))");
    assert_bounds(
        "int n; assume n > 0; lo := 0; hi := n
         while hi - lo > 1 do tick(1); mid := (lo + hi) div 2; if * then lo := mid else hi := mid fi od",
        ["ceil(log2(n))", "floor(log2(n))"],
    );
    assert_bounds(
        "nat n; while n > 0 do tick(1); n ~ binomial(n, 1/2) od",
        ["25/7*ln(n + 1)", "5/6*ln(n + 1)"],
    );
}

#[test]
fn a_variance_is_exact_too() {
    let variance = "7*n^2 - 4*(n + 1)^2*harmonic(n, 2) - 2*(n + 1)*harmonic(n) + 13*n";
    let answer = Answer { variance: Some(variance.into()), ..Answer::default() };
    assert_eq!(answer.shortcomings(&read(SORT).unwrap()), [""; 0]);
}

#[test]
fn a_variance_with_no_closed_form_rests_on_polynomials() {
    let program = read("nat n; while n > 0 do tick(1); n ~ binomial(n, 1/2) od").unwrap();
    let analysis = Analysis::run(&program, 2, &mut |_| {});
    let checked = verify(&program, &analysis.certificate().unwrap().unwrap()).unwrap();
    assert!(proved(&checked.upper).unwrap().contains("ln("));
    assert!(proved(&checked.variance.unwrap().upper).is_some());
}

#[test]
fn a_variance_is_not_lost_to_the_work_of_closed_forms() {
    for source in [
        // The second moment is long to write.
        "int x, n; assume 0 <= x <= n and n >= 1
         while 0 < x < n do up ~ bernoulli(1/3); x += 2*up - 1; tick(1) od",
        // That the difference of the moments is at least 0 is hard to show.
        "nat n; assume 0 <= p < 1; for i := 1 to n do tick(1); if prob(1 - p) then break fi od",
    ] {
        let analysis = analysed(source, 2);
        let variance = analysis.report().variance.as_ref().unwrap();
        assert!(proved(&variance.upper).and(proved(&variance.lower)).is_some(), "{source}");
    }
}

#[test]
fn the_base_of_a_power_is_never_rounded() {
    let source = "nat n; for i := 1 to n do if prob(1/1000000) then tick(1); break fi od";
    let analysis = analysed(source, 1);
    let Bound::Proved(upper) = &analysis.report().upper else { panic!("no bound") };
    assert_eq!(upper.bound, "1 - (999999/1000000)^n");
    assert_eq!(upper.approximately.text, upper.bound);
}

#[test]
fn a_long_bound_has_its_leading_term() {
    let leading = |source: &str| match &analysed(source, 1).report().upper {
        Bound::Proved(bound) => bound.leading.as_ref().map(|term| term.text.clone()),
        _ => panic!("{source} has no bound"),
    };
    assert_eq!(leading(SORT).as_deref(), Some("2*n*ln(n)"));
    assert_eq!(leading("nat n; tick(n*floor(log2(n + 1)) + 7*n)").as_deref(), Some("n*log2(n)"));
    assert_eq!(leading("nat n; tick(3 + n^2*(1/2)^n)").as_deref(), Some("3"));
    // The fastest terms cancel, or the input cannot grow.
    assert_eq!(leading("nat n; tick(harmonic(n + 1) - ln(n + 1) + 1)"), None);
    assert_eq!(leading("nat n; assume n < 9; tick(n + harmonic(n))"), None);
}

#[test]
fn a_claim_with_the_new_functions_is_checked_or_refuted() {
    let coupons = |claim: &str| {
        verdict(&format!(
            "int n; assume n > 0; k := n; {{ 0 <= k <= n; {claim} }}
             while k > 0 do tick(1); if prob(k/n) then k-- fi od"
        ))
    };
    assert_eq!(coupons("2*n*harmonic(k)").status, ClaimStatus::Valid);
    assert_eq!(coupons("(n - 1/1000)*harmonic(k)").status, ClaimStatus::RuleFails);
    let halving = |claim: &str| {
        verdict(&format!(
            "int n; assume n > 0; {{ {claim} }} while n > 1 do tick(1); n := n div 2 od"
        ))
    };
    assert_eq!(halving("log2(n)").status, ClaimStatus::Valid);
    assert!(halving("ln(n)").message.contains("1 > about 0.6931"), "{}", halving("ln(n)").message);
}

#[test]
fn a_bound_has_a_value_at_a_huge_input_or_none() {
    let at = |cost: &str, n: i64| {
        analysed(&format!("nat n; tick({cost})"), 1).bounds_at(&[n.into()]).mean
    };
    let [low, high] = at("harmonic(n)", 1_000_000_000).doubles().map(Option::unwrap);
    assert!(21.300_481_502 < low && low <= high && high < 21.300_481_503);
    assert_eq!(at("2^n", 1_000_000_000).doubles(), [None, None]);
}
