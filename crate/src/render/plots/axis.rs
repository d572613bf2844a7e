//! Axes, with ticks that fit their room.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::simulate::number::{rounded, within};

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    /// Ticks are at whole numbers only.
    Whole,
    Percent,
    /// Coordinates are logarithms to base 10.
    Log,
}

#[derive(Clone)]
pub struct Axis {
    pub title: String,
    pub low: f64,
    pub high: f64,
    scale: Scale,
    step: f64,
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = libm::pow(10.0, libm::log10(least).floor());
    let factor = [1.0, 2.0, 5.0].into_iter().find(|f| f * power >= least * (1.0 - 1e-9));
    factor.unwrap_or(10.0) * power
}

impl Axis {
    /// The range is made finite, and wide enough for doubles to tell its ticks apart.
    pub fn new(title: impl Into<String>, (low, high): (f64, f64), scale: Scale) -> Axis {
        let [low, high] =
            [low, high].map(|end| if end.is_nan() { 0.0 } else { end.clamp(-1e300, 1e300) });
        let size = low.abs().max(high.abs());
        let margin = match high - low > (1e-12 * size).max(1e-290) {
            true => 0.0,
            false if size > 1e-290 => size / 2.0,
            false => 1.0,
        };
        let (low, high) = (low.min(high) - margin, high.max(low) + margin);
        Axis { title: title.into(), low, high, scale, step: high - low }
    }

    /// Keeps what is drawn off the frame.
    pub fn padded(self) -> Axis {
        let margin = 0.04 * (self.high - self.low);
        Axis { low: self.low - margin, high: self.high + margin, ..self }
    }

    /// With as many ticks as fit in `room`, given the room that a label of some length takes.
    pub fn ticked(&self, room: f64, label_room: impl Fn(usize) -> f64) -> Axis {
        let least = if matches!(self.scale, Scale::Whole | Scale::Log) { 1.0 } else { 0.0 };
        let mut axis = self.clone();
        for n_gaps in (2..=10).rev() {
            let span = self.high - self.low;
            let finer = axis.step;
            axis.step = round_step(span / f64::from(n_gaps)).max(least);
            if n_gaps < 10 && axis.ticks().len() < 2 {
                return Axis { step: finer, ..axis };
            }
            if room * (axis.step / span) >= label_room(axis.longest_label()) {
                break;
            }
        }
        axis
    }

    fn ticks(&self) -> Vec<f64> {
        let first = (self.low / self.step - 1e-9).ceil();
        let ticks = (0..=10).map(|index| (first + f64::from(index)) * self.step);
        ticks.take_while(|tick| *tick <= self.high + 1e-9 * self.step).collect()
    }

    /// In characters.
    pub fn longest_label(&self) -> usize {
        self.ticks().iter().map(|tick| self.format_ext(tick).chars().count()).max().unwrap_or(0)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let label = match self.scale {
            Scale::Linear | Scale::Whole => within(*value, self.step),
            Scale::Percent => rounded(100.0 * value, 3) + "%",
            Scale::Log if (-3.0..=4.0).contains(value) => rounded(libm::pow(10.0, *value), 1),
            Scale::Log => format!("1e{value:.0}"),
        };
        label.replace('-', "−")
    }
}
