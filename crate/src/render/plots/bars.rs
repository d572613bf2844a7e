//! Groups a histogram's fine bins into the bars that a reader sees.

use super::axis::round_step;
use crate::simulate::histogram::{Bin, quantile, total};
use crate::simulate::number::is_noise;

/// Bars of one width, side by side.
pub struct Bars {
    pub start: f64,
    pub width: f64,
    pub counts: Vec<f64>,
    pub below: Option<Overflow>,
    pub above: Option<Overflow>,
}

/// The runs of a long tail, left out on one side.
#[derive(Clone, Copy)]
pub struct Overflow {
    pub runs: u64,
    /// None of them is nearer to the bars than this cost.
    pub nearest: f64,
}

impl Bars {
    /// There must be a bin. No run within `kept` is left out.
    pub fn new(all: &[Bin], kept: Option<(f64, f64)>) -> Bars {
        let (first, last) = (quantile(all, 0.1), quantile(all, 0.9));
        let reach = if is_noise(first, last) { f64::INFINITY } else { 2.0 * (last - first) };
        let (least, most) = kept.unwrap_or((first, last));
        let from = all.partition_point(|bin| bin.value < least.min(first - reach));
        let to = all.partition_point(|bin| bin.value <= most.max(last + reach));
        let bins = &all[from..to];
        let (low, high) = (bins[0].low.max(-1e300), bins[bins.len() - 1].high.min(1e300));

        let n_wanted = (2.0 * (total(bins) as f64).sqrt()).clamp(10.0, 60.0);
        let least_width = (high - low) / n_wanted;
        // Costs such as 3, 6, 9 need bars that each hold equally many of them.
        let spacing = if is_noise(low, high) { Some(lone_width(low)) } else { lattice(bins) };
        let (start, width) = match spacing {
            Some(gap) => (bins[0].value - gap / 2.0, gap * (least_width / gap).ceil().max(1.0)),
            None => {
                let width = round_step(least_width.max(1e-290));
                ((low / width).floor() * width, width)
            }
        };

        let place = |cost: f64| ((cost - start) / width).clamp(0.0, 2.0 * n_wanted);
        let mut counts = vec![0.0; place(high) as usize + 1];
        // The outer bars may reach past the runs that chose them.
        let last_place = (counts.len() as f64).next_down();
        let from = from.min(all.partition_point(|bin| bin.value < start));
        let to = to.max(all.partition_point(|bin| (bin.value - start) / width <= last_place));
        for bin in &all[from..to] {
            let (low, high) = (place(bin.low).min(last_place), place(bin.high).min(last_place));
            if spacing.is_some() || low as usize == high as usize {
                counts[low as usize] += bin.count as f64;
                continue;
            }
            for (index, count) in counts.iter_mut().enumerate() {
                let overlap = high.min(index as f64 + 1.0) - low.max(index as f64);
                *count += bin.count as f64 * overlap.max(0.0) / (high - low);
            }
        }
        let (below, above) = (&all[..from], &all[to..]);
        let below = below.last().map(|bin| Overflow { runs: total(below), nearest: bin.high });
        let above = above.first().map(|bin| Overflow { runs: total(above), nearest: bin.low });
        Bars { start, width, counts, below, above }
    }

    /// The range of costs to show. A few bars get room beside them, where no run is left out.
    pub fn extent(&self) -> (f64, f64) {
        let n_bars = self.counts.len() as isize;
        let spare = |overflow: Option<_>| overflow.map_or((9 - n_bars).max(0) / 3, |_| 0);
        (self.edge(-spare(self.below)), self.edge(n_bars + spare(self.above)))
    }

    pub fn edge(&self, index: isize) -> f64 {
        self.start + self.width * index as f64
    }
}

fn lone_width(cost: f64) -> f64 {
    match cost.fract() == 0.0 && cost.abs() <= 50.0 {
        true => 1.0,
        false => round_step((cost.abs() / 50.0).max(1e-290)),
    }
}

/// The spacing of the costs, if they all lie on a grid.
fn lattice(bins: &[Bin]) -> Option<f64> {
    let (low, high) = (bins[0].value, bins[bins.len() - 1].value);
    let blur = bins.iter().map(|bin| bin.high - bin.low).fold(0.0, f64::max);
    let noise = blur + 1e-11 * low.abs().max(high.abs());
    let gaps = || bins.windows(2).map(|pair| pair[1].value - pair[0].value);
    let smallest = gaps().filter(|gap| *gap > 1.5 * noise).reduce(f64::min)?;
    let gap = (high - low) / ((high - low) / smallest).round();
    let is_on_grid = |bin: &Bin| {
        let steps = (bin.value - low) / gap;
        (steps - steps.round()).abs() < 0.01
    };
    // Two or three costs far apart read better as thin bars than as wide ones.
    let thinning = if (high - low) / gap < 4.5 && gap > 1.5 { 4.0 } else { 1.0 };
    bins.iter().all(is_on_grid).then_some(gap / thinning)
}
