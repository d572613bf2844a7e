//! The answer that the gallery or a page of the docs states for a program.

use dashu_ratio::RBig;
use fastrand::Rng;
use serde::{Deserialize, Deserializer};
use tickbound::analysis::{Analysis, Bound};
use tickbound::program::{Program, Side};

use crate::campaign::exact::evaluate::value;
use crate::campaign::trial::{applies, proved, starts};
use crate::campaign::truth::Value;

/// Each bound is an expression over the inputs. The analysis must do at least as well.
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
}

fn present<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(field).map(Some)
}

impl Answer {
    pub fn stated(&self, side: Side) -> Option<&str> {
        let one_sided = match side {
            Side::Upper => self.upper.as_ref().and_then(Option::as_deref),
            Side::Lower => self.lower.as_deref(),
        };
        self.exact.as_deref().or(one_sided)
    }

    /// Says how the analysis falls short of this answer.
    pub fn shortcomings(&self, program: &Program) -> Vec<String> {
        let analysis =
            Analysis::run(program, 1 + usize::from(self.variance.is_some()), &mut |_| {});
        let report = analysis.report();
        let mut shortcomings = Vec::new();
        let mut compare = |side, stated: Option<&str>, found: &Bound| match (stated, proved(found))
        {
            (None, _) => {}
            (Some(stated), Some(found)) if is_as_tight(program, side, found, stated) => {}
            (Some(stated), found) => shortcomings.push(format!("{side:?} {found:?}, not {stated}")),
        };
        compare(Side::Upper, self.stated(Side::Upper), &report.upper);
        compare(Side::Lower, self.stated(Side::Lower), &report.lower);
        if let Some(variance) = &report.variance {
            compare(Side::Upper, self.variance.as_deref(), &variance.upper);
        }
        if self.upper == Some(None) && proved(&report.upper).is_some() {
            shortcomings.push("there is an upper bound".into());
        }
        if self.exact.is_some() && !report.exact {
            shortcomings.push("it is not called exact".into());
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
    value(&expr, start).unwrap_or_else(|| panic!("{text} divides by 0"))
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
