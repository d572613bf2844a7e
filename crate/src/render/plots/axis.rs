//! Axes, with ticks that fit their room.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::program::Side;
use crate::simulate::number::{rounded, within};

/// How far beyond the unbroken part a break lies, and the place after it, as shares of that part.
const BREAK_GAP: f64 = 0.07;
const OUTPOST_GAP: f64 = 0.18;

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
    /// Coordinates mean what the ticks say only here.
    pub unbroken: (f64, f64),
    /// Where the axis is cut.
    pub breaks: Vec<f64>,
    /// The one tick after each break, with its label.
    outposts: Vec<(f64, String)>,
    /// No other tick may be nearer to an outpost.
    clearance: f64,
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
        Axis {
            title: title.into(),
            low,
            high,
            unbroken: (low, high),
            breaks: Vec::new(),
            outposts: Vec::new(),
            clearance: 0.0,
            scale,
            step: high - low,
        }
    }

    /// Cuts the axis at one end, and gives the place after the cut, where `label` stands.
    pub fn break_off(&mut self, side: Side, label: String) -> f64 {
        let (low, high) = self.unbroken;
        let beyond = |share: f64| match side {
            Side::Upper => high + share * (high - low),
            Side::Lower => low - share * (high - low),
        };
        let (place, end) = (beyond(OUTPOST_GAP), beyond(OUTPOST_GAP + BREAK_GAP / 2.0));
        (self.low, self.high) = (self.low.min(end), self.high.max(end));
        self.breaks.push(beyond(BREAK_GAP));
        self.outposts.push((place, label));
        place
    }

    /// Keeps what is drawn off the frame.
    pub fn padded(self) -> Axis {
        let margin = 0.04 * (self.high - self.low);
        let (low, high) = (self.low - margin, self.high + margin);
        let (from, to) = self.unbroken;
        let from = if self.breaks.iter().any(|at| *at < from) { from } else { low };
        let to = if self.breaks.iter().any(|at| *at > to) { to } else { high };
        Axis { low, high, unbroken: (from, to), ..self }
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
                axis.step = finer;
                break;
            }
            if room * (axis.step / span) >= label_room(axis.longest_of(&axis.ticks())) {
                break;
            }
        }
        let both_labels = axis.longest_label() + axis.longest_of(&axis.ticks());
        axis.clearance = label_room(both_labels / 2) / room * (self.high - self.low);
        axis
    }

    fn ticks(&self) -> Vec<f64> {
        let (low, high) = self.unbroken;
        let first = (low / self.step - 1e-9).ceil();
        let ticks = (0..=10).map(|index| (first + f64::from(index)) * self.step);
        ticks.take_while(|tick| *tick <= high + 1e-9 * self.step).collect()
    }

    fn ticks_and_outposts(&self) -> Vec<f64> {
        let outposts = || self.outposts.iter().map(|(place, _)| *place);
        let is_clear = |tick: &f64| outposts().all(|place| (place - tick).abs() >= self.clearance);
        self.ticks().into_iter().filter(is_clear).chain(outposts()).collect()
    }

    /// In characters.
    pub fn longest_label(&self) -> usize {
        self.longest_of(&self.ticks_and_outposts())
    }

    fn longest_of(&self, ticks: &[f64]) -> usize {
        ticks.iter().map(|tick| self.format_ext(tick).chars().count()).max().unwrap_or(0)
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
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks_and_outposts() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        if let Some((_, label)) = self.outposts.iter().find(|(place, _)| place == value) {
            return label.replace('-', "−");
        }
        let label = match self.scale {
            Scale::Linear | Scale::Whole => within(*value, self.step),
            Scale::Percent => rounded(100.0 * value, 3) + "%",
            Scale::Log if (-3.0..=4.0).contains(value) => rounded(libm::pow(10.0, *value), 1),
            Scale::Log => format!("1e{value:.0}"),
        };
        label.replace('-', "−")
    }
}
