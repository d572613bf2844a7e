//! The proved bounds at the inputs of `--set`.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::report::table;
use crate::algebra::Rational;
use crate::analysis::{Analysis, BoundValues, TailBound};
use crate::program::Side;
use crate::program::exact::Exact;
use crate::render::outward::{self, ProvedValues, WrittenEnclosure};
use crate::render::subject::Subject;

pub struct AtInputs<'a> {
    inputs: BTreeMap<&'a str, Exact>,
    values: ProvedValues,
    is_infinite: bool,
    /// Each threshold, with the bound on its tail and the name of the inequality.
    tails: Vec<(Exact, Option<(Rational, String)>)>,
}

/// The same for JSON, with each bound rounded outward.
#[derive(Serialize)]
struct AsDoubles<'a> {
    inputs: BTreeMap<&'a str, f64>,
    #[serde(flatten)]
    values: BoundValues,
    tails: Vec<Tail>,
}

#[derive(Serialize)]
struct Tail {
    threshold: f64,
    #[serde(flatten)]
    bound: Option<TailBound>,
}

impl<'a> AtInputs<'a> {
    pub fn new(analysis: &'a Analysis, inputs: &[Exact], thresholds: &[Exact]) -> Self {
        let program = analysis.program();
        let names = program.inputs.iter().map(|&input| program.name_of(input));
        let tail = |threshold: &Exact| (threshold.clone(), analysis.tail_bound(inputs, threshold));
        AtInputs {
            inputs: names.zip(inputs.iter().cloned()).collect(),
            values: analysis.bounds_at(inputs),
            is_infinite: analysis.report().infinite,
            tails: thresholds.iter().map(tail).collect(),
        }
    }

    pub fn describe(&self, subject: &Subject) -> String {
        let mut lines = Vec::new();
        let ProvedValues { mean, variance, .. } = &self.values;
        let spread = format!("Var[{}]", subject.value);
        for (quantity, enclosure) in [(&subject.mean, mean), (&spread, variance)] {
            let WrittenEnclosure { lower, upper, exactly } = enclosure.written();
            lines.extend(match (lower, upper) {
                _ if exactly.is_some() => exactly.map(|value| format!("{quantity} = {value}")),
                (Some(lower), Some(upper)) => Some(format!("{lower} <= {quantity} <= {upper}")),
                (Some(lower), None) => Some(format!("{quantity} >= {lower}")),
                (None, upper) => upper.map(|upper| format!("{quantity} <= {upper}")),
            });
        }
        if self.is_infinite && self.values.applies {
            lines = vec![format!("{} = ∞", subject.mean)];
        }
        lines.extend(self.tails.iter().map(|(threshold, bound)| {
            let event = format!("P({} >= {threshold})", subject.value);
            match bound {
                Some((probability, inequality)) => {
                    let probability = outward::text(probability, Side::Upper);
                    format!("{event} <= {probability}  ({inequality})")
                }
                None => format!("{event} has no proved bound below 1"),
            }
        }));
        if lines.is_empty() {
            lines.push("no bound to evaluate".into());
        }
        let inputs = self.inputs.iter().map(|(name, value)| format!("{name} = {value}"));
        let inputs = Vec::from_iter(inputs).join(", ");
        let place = (!inputs.is_empty()).then_some(("At".into(), vec![inputs]));
        table(place.into_iter().chain([("Rounded".into(), lines)]))
    }
}

impl Serialize for AtInputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ProvedValues { applies, mean, variance } = &self.values;
        let [lower, upper] = mean.doubles();
        let [variance_lower, variance_upper] = variance.doubles();
        let tails = self.tails.iter().cloned().map(|(threshold, bound)| Tail {
            threshold: threshold.to_f64(),
            bound: bound.map(|(probability, inequality)| TailBound {
                probability: outward::double(&probability, Side::Upper),
                inequality,
            }),
        });
        AsDoubles {
            inputs: self.inputs.iter().map(|(name, value)| (*name, value.to_f64())).collect(),
            values: BoundValues { applies: *applies, upper, lower, variance_upper, variance_lower },
            tails: tails.collect(),
        }
        .serialize(serializer)
    }
}
