//! Redraws a figure of lines and marks on logarithmic axes.

use serde::Deserialize;

use super::axis::{Axis, Scale};
use super::figure::{Figure, Point, Shape, hull};

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct LogAxes {
    pub x: bool,
    pub y: bool,
}

impl LogAxes {
    pub fn apply(self, figure: &mut Figure) {
        if !self.x && !self.y {
            return;
        }
        let (mut all, mut has_gap) = (Vec::new(), false);
        let mut moved = |point: &Point| {
            let moved = self.moved(*point);
            has_gap |= moved.is_none();
            all.extend(moved);
            moved
        };
        for layer in &mut figure.layers {
            match &mut layer.shape {
                Shape::Lines(lines) => {
                    let points =
                        lines.iter().map(|line| Vec::from_iter(line.iter().map(&mut moved)));
                    let pieces = |line: Vec<Option<Point>>| {
                        Vec::from_iter(
                            line.split(Option::is_none)
                                .map(|it| it.iter().flatten().copied().collect()),
                        )
                    };
                    *lines =
                        points.flat_map(pieces).filter(|it: &Vec<Point>| it.len() > 1).collect();
                }
                Shape::Dots(points)
                | Shape::Rings(points)
                | Shape::Crosses(points)
                | Shape::Marks(_, points) => {
                    *points = points.iter().filter_map(&mut moved).collect();
                }
                _ => {}
            }
        }
        if self.x {
            figure.x = decades(&figure.x.title, all.iter().map(|(x, _)| *x));
        }
        if self.y {
            figure.y = decades(&figure.y.title, all.iter().map(|(_, y)| *y));
        }
        let gap = "A logarithmic axis leaves out what is not above 0.";
        figure.sentences.extend(has_gap.then(|| gap.into()));
    }

    fn moved(self, (x, y): Point) -> Option<Point> {
        let along = |value: f64, is_log| {
            if is_log { (value > 0.0).then(|| libm::log10(value)) } else { Some(value) }
        };
        along(x, self.x).zip(along(y, self.y))
    }
}

/// It reaches out to the nearest powers of ten until it holds two, which are its ticks.
fn decades(title: &str, values: impl Iterator<Item = f64>) -> Axis {
    let (mut low, mut high) = hull(values.filter(|it| it.is_finite())).unwrap_or((0.0, 1.0));
    while high.floor() - low.ceil() < 1.0 {
        let (below, above) = (low.ceil() - 1.0, high.floor() + 1.0);
        if low - below < above - high { low = below } else { high = above }
    }
    Axis::new(title, (low, high), Scale::Log).padded()
}
