//! What a plot shows, before any pixel is chosen.

use super::axis::Axis;
use crate::simulate::number::rounded;

pub type Point = (f64, f64);

pub struct Figure {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// The first is at the back.
    pub layers: Vec<Layer>,
    /// Written across the plot when there is nothing to draw.
    pub notice: Option<&'static str>,
    pub sentences: Vec<String>,
}

pub struct Layer {
    /// Its entry in the legend, unless empty.
    pub label: String,
    pub ink: Ink,
    pub shape: Shape,
}

pub enum Shape {
    Lines(Vec<Vec<Point>>),
    /// By opposite corners.
    Bars(Vec<[Point; 2]>),
    HollowBars(Vec<[Point; 2]>),
    Band(Vec<Point>),
    Dots(Vec<Point>),
    Rings(Vec<Point>),
    Crosses(Vec<Point>),
    Marks(Mark, Vec<Point>),
    /// Words in the legend alone, on a line of their own.
    Remark,
    /// The same in bold.
    Headline,
}

/// An outline, large enough to stand around a dot.
#[derive(Clone, Copy)]
pub enum Mark {
    Diamond,
    /// A triangle, by where it points.
    Up,
    Down,
}

/// A role. Its lines differ in dashes or weight as well as in colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Ink {
    Simulated,
    OneRun,
    Mean,
    Upper,
    Lower,
    /// By the solver.
    Computed,
}

impl Layer {
    pub fn new(label: impl Into<String>, ink: Ink, shape: Shape) -> Layer {
        Layer { label: label.into(), ink, shape }
    }

    pub fn line(label: impl Into<String>, ink: Ink, points: Vec<Point>) -> Layer {
        Layer::new(label, ink, Shape::Lines(vec![points]))
    }

    pub fn remark(label: impl Into<String>) -> Layer {
        Layer::new(label, Ink::Mean, Shape::Remark)
    }

    pub fn headline(label: impl Into<String>) -> Layer {
        Layer::new(label, Ink::Mean, Shape::Headline)
    }
}

pub fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share, 2))
}

/// The least and the greatest of the finite values.
pub fn hull(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|(low, high), (v, _)| (low.min(v), high.max(v)))
}
