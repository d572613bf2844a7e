//! Values that were solved at single inputs, as marks between the bounds or in a caption.

use serde::{Deserialize, Serialize};

use super::figure::{Ink, Layer, Mark, Point, Shape};
use super::proved::{BoundsAt, SweepPlan};
use crate::algebra::{Extended, Rational};
use crate::program::Side;
use crate::program::exact::Exact;
use crate::render::outward;
use crate::simulate::number::counted;

/// What is proved of the mean at one input.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SolvedPoint {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// The two are within a millionth of each other.
    pub is_narrow: bool,
    pub is_infinite: bool,
}

impl SolvedPoint {
    pub fn new(lower: &Extended<Rational>, upper: &Extended<Rational>, is_narrow: bool) -> Self {
        let double = |end: &Extended<Rational>, side| {
            Some(outward::double(end.finite()?, side)).filter(|end| end.abs() < 1e300)
        };
        SolvedPoint {
            lower: double(lower, Side::Lower),
            upper: double(upper, Side::Upper),
            is_narrow,
            is_infinite: *lower == Extended::Infinity,
        }
    }
}

/// The same, with the fields of a [`Solved`](crate::report::Solved) that has a value.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SolvedMean {
    pub lower: Option<String>,
    pub upper: Option<String>,
    pub in_words: String,
}

impl SolvedMean {
    /// Its finite sides.
    pub(super) fn bounds(&self) -> BoundsAt {
        let double = |end: &Option<String>, side| {
            let text = end.as_ref()?;
            // A fraction may be longer than a typed number can be.
            let value = text.parse().or_else(|_| text.parse().map(|decimal: Exact| decimal.0));
            Some(outward::double(&value.ok()?, side)).filter(|end| end.is_finite())
        };
        let (lower, upper) = (double(&self.lower, Side::Lower), double(&self.upper, Side::Upper));
        BoundsAt { applies: true, lower, upper, ..BoundsAt::default() }
    }
}

#[derive(Default)]
pub struct SolvedMarks {
    values: Vec<Point>,
    uppers: Vec<Point>,
    lowers: Vec<Point>,
    n_infinite: u64,
}

impl SolvedMarks {
    /// There is an entry for each of the plan's points, as far as they are solved.
    pub fn new(plan: &SweepPlan, solved: &[Option<SolvedPoint>]) -> SolvedMarks {
        let mut marks = SolvedMarks::default();
        for (point, solved) in plan.points.iter().zip(solved) {
            let Some(solved) = solved else { continue };
            let at = |end: Option<f64>| Some((point.x, end?));
            if solved.is_narrow {
                marks.values.extend(at(solved.upper));
            } else {
                marks.uppers.extend(at(solved.upper));
                marks.lowers.extend(at(solved.lower));
            }
            marks.n_infinite += u64::from(solved.is_infinite);
        }
        marks
    }

    pub fn heights(&self) -> impl Iterator<Item = f64> {
        self.values.iter().chain(&self.uppers).chain(&self.lowers).map(|(_, height)| *height)
    }

    pub fn sentences(&self, input: &str) -> Vec<String> {
        let mut sentences = Vec::new();
        if !self.values.is_empty() {
            sentences.push(
                "Each diamond is the true value, solved and proved to one part in a million."
                    .into(),
            );
        }
        if !self.uppers.is_empty() || !self.lowers.is_empty() {
            sentences.push(format!(
                "Each triangle is a bound that is solved and proved for that value of {input}, and \
                 points to where the true value lies."
            ));
        }
        if self.n_infinite > 0 {
            let values = counted(self.n_infinite, "value");
            sentences.push(format!("At {values} of {input}, the true value is proved infinite."));
        }
        sentences
    }

    pub fn layers(self) -> impl Iterator<Item = Layer> {
        let kinds = [
            ("solved value", Mark::Diamond, self.values),
            ("solved upper bound", Mark::Down, self.uppers),
            ("solved lower bound", Mark::Up, self.lowers),
        ];
        (kinds.into_iter().filter(|(.., points)| !points.is_empty())).map(
            |(label, mark, points)| Layer::new(label, Ink::Computed, Shape::Marks(mark, points)),
        )
    }
}
