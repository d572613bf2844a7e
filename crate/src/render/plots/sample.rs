//! The runs that a histogram or a tail is drawn from, and what a reader must know of them.

use super::figure::Layer;
use super::wording::Wording;
use crate::simulate::RunError;
use crate::simulate::adversary::Play;
use crate::simulate::number::counted;
use crate::simulate::tally::Tally;

#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub tally: &'a Tally,
    /// It ended the simulation.
    pub error: Option<&'a RunError>,
    pub wording: &'a Wording,
}

impl Sample<'_> {
    /// What to call one of the runs that are drawn.
    pub fn noun(&self) -> &'static str {
        if self.tally.left_out() > 0 { "finished run" } else { "run" }
    }

    /// Those runs, counted.
    pub fn counted(&self) -> String {
        counted(self.tally.moments.count, self.noun())
    }

    /// Why there is nothing to draw.
    pub fn notice(&self) -> Option<&'static str> {
        match (self.tally.moments.count, self.tally.unfinished) {
            (0, 0) => Some("No run to show"),
            (0, _) => Some("No run finished"),
            _ => None,
        }
    }

    pub fn failure(&self) -> Option<String> {
        let consequence = match self.tally.runs() {
            0 => "",
            _ => " Only the runs before it are shown.",
        };
        Some(failure(self.error?) + consequence)
    }

    /// For the legend, since an exported picture has no caption.
    pub fn remarks(&self) -> Vec<Layer> {
        let unfinished = Some(self.tally.unfinished).filter(|unfinished| *unfinished > 0);
        let fate = if self.wording.is_query { ", counted as 0" } else { "" };
        let unfinished =
            unfinished.map(|n| format!("({} did not finish{fate})", counted(n, "run")));
        (unfinished.into_iter().chain(self.tally.play.map(Play::remark)))
            .map(Layer::remark)
            .chain(self.failure().map(Layer::headline))
            .collect()
    }
}

pub fn failure(error: &RunError) -> String {
    format!("Run {} failed on line {}: {}.", error.run + 1, error.line, error.message)
}
