//! The answer that the gallery or a page of the docs states for a program.

use dashu_ratio::RBig;
use fastrand::Rng;
use serde::{Deserialize, Deserializer};
use tickbound::analysis::{Analysis, Bound, Report};
use tickbound::program::{Program, Side};

use crate::campaign::exact::evaluate::nearly;
use crate::campaign::generate::Oracle;
use crate::campaign::trial::{Trial, applies, proved, starts};
use crate::campaign::truth::Value;
use crate::support::parsed;

/// Each bound is an expression over the inputs. The analysis must find an `exact` answer, and
/// otherwise true bounds that are at least as tight. A `lower` of `inf` must be proved infinite.
#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    pub exact: Option<String>,
    /// `null` says that there is no upper bound.
    #[serde(default, deserialize_with = "present")]
    pub upper: Option<Option<String>>,
    pub lower: Option<String>,
    /// An upper bound.
    pub variance: Option<String>,
    pub claims: Option<String>,
    /// `past`, `ast` for almost surely in infinite expected time, or `not_ast`.
    pub ends: Option<String>,
}

fn present<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(field).map(Some)
}

impl Answer {
    pub fn stated(&self, side: Side) -> Option<&str> {
        let one_sided = match side {
            Side::Upper => self.upper.as_ref().and_then(Option::as_deref),
            Side::Lower => self.lower.as_deref().filter(|lower| *lower != "inf"),
        };
        self.exact.as_deref().or(one_sided)
    }

    /// Says how the analysis falls short of this answer, or gives a false one.
    pub fn shortcomings(&self, program: &Program) -> Vec<String> {
        let analysis =
            Analysis::run(program, 1 + usize::from(self.variance.is_some()), &mut |_| {});
        self.faults_in(program, analysis.report())
    }

    fn faults_in(&self, program: &Program, report: &Report) -> Vec<String> {
        let (oracle, orders) = (Oracle::SolverElseSimulator, 1 + report.moments.len());
        let trial = Trial::new(program.clone(), &oracle, orders, &mut Rng::with_seed(1));
        let mut shortcomings = Vec::from_iter(trial.judge(report).err());
        let mut compare = |side, stated: Option<&str>, is_exact: bool, found: &Bound| {
            let Some(stated) = stated else { return };
            // A bound may beat the stated one only where an oracle could tell that it is false.
            let may_be_tighter = !is_exact && !trial.points.is_empty();
            let sides = if may_be_tighter { &[side][..] } else { &Side::BOTH };
            let meets = |found| sides.iter().all(|side| is_as_tight(program, *side, found, stated));
            if !proved(found).is_some_and(meets) {
                shortcomings.push(format!("{side:?} {:?}, not {stated}", proved(found)));
            }
        };
        for (side, found) in [(Side::Upper, &report.upper), (Side::Lower, &report.lower)] {
            compare(side, self.stated(side), self.exact.is_some(), found);
        }
        if let Some(variance) = &report.variance {
            compare(Side::Upper, self.variance.as_deref(), false, &variance.upper);
        }
        if self.upper == Some(None) && proved(&report.upper).is_some() {
            shortcomings.push("there is an upper bound".into());
        }
        if self.exact.is_some() && !report.exact {
            shortcomings.push("it is not called exact".into());
        }
        if self.lower.as_deref() == Some("inf") && !report.infinite {
            shortcomings.push("it is not proved infinite".into());
        }
        let ends = match (report.ends.almost_surely, report.ends.mean_time_finite) {
            (Some(true), Some(true)) => "past",
            (Some(true), Some(false)) => "ast",
            (Some(false), Some(false)) => "not_ast",
            _ => "undecided",
        };
        if self.ends.as_ref().is_some_and(|stated| stated != ends) {
            shortcomings.push(format!("its end is {ends}"));
        }
        let verdict = report.claims.as_ref().map(|claims| serde_json::json!(claims.status));
        if self.claims.as_ref().is_some_and(|stated| verdict != Some(stated.as_str().into())) {
            shortcomings.push(format!("the claims are {verdict:?}"));
        }
        shortcomings
    }
}

pub fn value_at(program: &Program, text: &str, start: &[RBig]) -> RBig {
    let expr = program.parse_expression(text).unwrap_or_else(|error| panic!("{text}: {error:?}"));
    nearly(&expr, start).unwrap_or_else(|why| panic!("{text}: {why:?}"))
}

/// Small and large initial states that satisfy the `assume`s.
pub fn sample_starts(program: &Program) -> Vec<Vec<RBig>> {
    let small = starts(program, 12, &mut Rng::with_seed(1));
    let scaled = |start: &Vec<RBig>| start.iter().map(|x| x * RBig::from(101)).collect::<Vec<_>>();
    let large: Vec<_> = small.iter().map(scaled).filter(|start| applies(program, start)).collect();
    [small, large].concat()
}

fn is_as_tight(program: &Program, side: Side, found: &str, stated: &str) -> bool {
    let starts = sample_starts(program);
    assert!(!starts.is_empty(), "no small input satisfies the assumptions of\n{}", program.source);
    starts.iter().all(|start| {
        !Value::Exact(value_at(program, found, start))
            .refutes(side, &value_at(program, stated, start))
    })
}

#[test]
fn a_false_bound_is_noticed_though_it_is_tighter_than_the_stated_one() {
    let answers = [r#"{ "exact": "2" }"#, r#"{ "upper": "3" }"#, r#"{ "variance": "20" }"#];
    // The solver knows the first program's cost, and only the simulator that of the second.
    for source in ["while prob(1/2) do tick(@) od", "x ~ exponential(1); tick(@*x)"] {
        let program = |cost| parsed(&source.replace('@', cost));
        for answer in answers.map(|text| serde_json::from_str::<Answer>(text).unwrap()) {
            let faults = |cost| {
                let analysis = Analysis::run(&program(cost), 2, &mut |_| {});
                answer.faults_in(&program("2"), analysis.report())
            };
            assert_eq!(faults("2"), [""; 0]);
            assert!(faults("1").iter().any(|fault| fault.contains("the truth is")), "{answer:?}");
        }
    }
}

#[test]
fn an_exact_answer_is_neither_above_nor_below_the_bounds() {
    for (stated, n_faults) in [("n", 0), ("n + 1e-9", 2), ("min(n, 100)", 2)] {
        let answer = Answer { exact: Some(stated.into()), ..Answer::default() };
        assert_eq!(answer.shortcomings(&parsed("tick(n)")).len(), n_faults, "{stated}");
    }
}

#[test]
fn without_an_oracle_a_bound_must_be_the_stated_one() {
    let escaping = parsed("x := 1; while x > 0 do s ~ uniform(-1, 3); x := x + s od; tick(6)");
    let faults = |stated: &str| {
        Answer { upper: Some(Some(stated.into())), ..Answer::default() }.shortcomings(&escaping)
    };
    assert_eq!([faults("6").len(), faults("7").len()], [0, 1]);
}
