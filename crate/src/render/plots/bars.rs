//! Groups a histogram's fine bins into the bars that a reader sees.

use super::axis::round_step;
use crate::simulate::histogram::Bin;

/// Bars of one width, side by side.
pub struct Bars {
    pub start: f64,
    pub width: f64,
    pub counts: Vec<f64>,
    /// The runs of a long tail, left out on either side.
    pub below: u64,
    pub above: u64,
}

/// The cost below which lies that share of the runs. There must be a bin.
pub fn quantile(bins: &[Bin], share: f64) -> f64 {
    let mut left = share * total(bins) as f64;
    let reached = bins.iter().find(|bin| {
        left -= bin.count as f64;
        left < 0.0
    });
    reached.unwrap_or(&bins[bins.len() - 1]).value
}

fn total(bins: &[Bin]) -> u64 {
    bins.iter().map(|bin| bin.count).sum()
}

impl Bars {
    /// There must be a bin.
    pub fn new(all: &[Bin]) -> Bars {
        let (first, last) = (quantile(all, 0.1), quantile(all, 0.9));
        let reach = if is_noise(first, last) { f64::INFINITY } else { 2.0 * (last - first) };
        let from = all.partition_point(|bin| bin.value < first - reach);
        let to = all.partition_point(|bin| bin.value <= last + reach);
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
        for bin in bins {
            let (low, high) = (place(bin.low.min(high)), place(bin.high.min(high)));
            if spacing.is_some() || low as usize == high as usize {
                counts[low as usize] += bin.count as f64;
                continue;
            }
            for (index, count) in counts.iter_mut().enumerate() {
                let overlap = high.min(index as f64 + 1.0) - low.max(index as f64);
                *count += bin.count as f64 * overlap.max(0.0) / (high - low);
            }
        }
        Bars { start, width, counts, below: total(&all[..from]), above: total(&all[to..]) }
    }

    pub fn edge(&self, index: isize) -> f64 {
        self.start + self.width * index as f64
    }
}

/// Whether two costs differ only by rounding, as sums of 0.1 in two orders may.
pub fn is_noise(low: f64, high: f64) -> bool {
    high - low <= 1e-11 * low.abs().max(high.abs())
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
