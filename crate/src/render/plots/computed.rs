//! The distribution that the solver computed, to draw over the simulated one.

use serde::{Deserialize, Serialize};

use super::bars::Bars;
use super::figure::{Ink, Layer, Point, percent};
use super::sample::Sample;
use crate::collections::BTreeMap;
use crate::simulate::adversary::Adversary;

/// Less than this is too little to draw or to name.
const NEGLIGIBLE: f64 = 1e-6;
/// Of more costs than this, light neighbours are joined, so that drawing stays quick.
const MOST_COSTS: usize = 5000;
/// The mass of joined costs: at most this, and at most this share of the tail from them on.
const HEAVIEST_GROUP: f64 = 2e-4;
const SHARE_OF_TAIL: f64 = 0.01;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ComputedDistribution {
    /// Pairs of a cost and its chance, by rising cost.
    pub masses: Vec<(f64, f64)>,
    /// The chance of the runs that never end. In a query they are among the masses too, as 0.
    pub endless: f64,
    /// The chance of the runs that were not followed to their end.
    pub left: f64,
}

impl ComputedDistribution {
    /// The masses are those of the runs that end. None if there is none to draw.
    pub fn new(mut masses: Vec<Point>, endless: f64, is_query: bool) -> Option<Self> {
        let left = (1.0 - endless - total(&masses)).max(0.0);
        if is_query && endless > 0.0 {
            masses.insert(masses.partition_point(|(value, _)| *value < 0.0), (0.0, endless));
        }
        if masses.len() > MOST_COSTS {
            join_light_neighbours(&mut masses);
        }
        (!masses.is_empty()).then_some(ComputedDistribution { masses, endless, left })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.left < NEGLIGIBLE
    }

    pub(super) fn label(&self) -> String {
        match self.is_whole() {
            true => "computed, not proved".into(),
            false => format!("computed, not proved ({} left)", percent(self.left)),
        }
    }

    /// What it rests on, and what it leaves out. `fate` says what the plot does with that mass.
    pub(super) fn sentences(&self, sample: Sample, fate: &str) -> Vec<String> {
        let choices = match sample.tally.play {
            _ if !sample.tally.has_adversary => String::new(),
            Some(_) => ", with each * chosen as in these runs".into(),
            None => format!(", with {} for each *", Adversary::Fair.name()),
        };
        let left = match self.is_whole() {
            true => "less than a millionth of the mass is left".into(),
            false => format!("{} of the mass is left, {fate}", percent(self.left)),
        };
        let mut sentences = vec![format!("It is computed{choices}, but not proved; {left}.")];
        if self.endless >= NEGLIGIBLE {
            let least = if self.is_whole() { "" } else { "at least " };
            let zero = if sample.wording.is_query { ", and counts 0" } else { "" };
            let chance = percent(self.endless);
            sentences.push(format!("With a chance of {least}{chance}, a run never ends{zero}."));
        }
        sentences
    }

    /// The outline of the bars that it would give between two costs, and its height.
    pub(super) fn outline(&self, bars: &Bars, (from, to): (f64, f64)) -> (Layer, f64) {
        let mut heights = BTreeMap::<isize, f64>::new();
        for (cost, mass) in self.masses.iter().filter(|(cost, _)| (from..=to).contains(cost)) {
            *heights.entry(((cost - bars.start) / bars.width).floor() as isize).or_default() +=
                mass;
        }
        let mut points: Vec<Point> = Vec::new();
        for (&index, &height) in &heights {
            let [left, right] =
                [index, index.saturating_add(1)].map(|edge| bars.edge(edge).clamp(from, to));
            if points.pop_if(|(end, _)| *end == left).is_none() {
                points.push((left, 0.0));
            }
            points.extend([(left, height), (right, height), (right, 0.0)]);
        }
        let tallest = heights.into_values().fold(0.0, f64::max);
        (Layer::line(self.label(), Ink::Computed, points), tallest)
    }

    /// Each cost with the chance of a greater one, among the runs that the simulated tail counts.
    /// It starts below all costs. All the mass that is left counts as above them, or as below.
    pub(super) fn survival(&self, is_left_above: bool) -> Vec<Point> {
        let all = total(&self.masses) + self.left;
        let mut above = if is_left_above { self.left } else { 0.0 };
        let mut steps = Vec::new();
        for (cost, mass) in self.masses.iter().rev() {
            steps.push((*cost, above / all));
            above += mass;
        }
        steps.push((f64::NEG_INFINITY, above / all));
        steps.reverse();
        steps
    }
}

fn total(masses: &[Point]) -> f64 {
    masses.iter().map(|(_, mass)| mass).sum()
}

/// A group stands at its mean.
fn join_light_neighbours(masses: &mut Vec<Point>) {
    let mut tail = total(masses);
    masses.dedup_by(|(cost, mass), (kept_cost, kept)| {
        let is_light = *kept + *mass <= HEAVIEST_GROUP.min(SHARE_OF_TAIL * tail.max(1e-10));
        if is_light {
            *kept += *mass;
            *kept_cost += (*cost - *kept_cost) * (*mass / *kept);
        } else {
            tail -= *kept;
        }
        is_light
    });
}
