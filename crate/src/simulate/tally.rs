//! Streamed statistics of runs, which merge without loss.

use super::adversary::Play;
use super::histogram::Histogram;
use super::number::{count, counted, is_noise};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    pub unfinished: u64,
    /// Those of them that met the limit on pending calls, not the step limit.
    pub too_deep: u64,
    pub moments: Moments,
    pub histogram: Histogram,
    /// Of the simulation that these runs belong to.
    pub step_limit: u64,
    pub depth_limit: u64,
    pub has_adversary: bool,
    /// None if a fair coin was asked to make every choice.
    pub play: Option<Play>,
    /// The costs are a query's values, and each unfinished run is among them as a 0.
    pub is_query: bool,
}

/// Of the costs that count. All but `count` mean nothing while that is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    pub count: u64,
    pub mean: f64,
    /// The sum of squared deviations from the mean.
    pub squares: f64,
    pub min: f64,
    pub max: f64,
}

impl Moments {
    /// Two passes, measured from the first value: a large offset then costs no precision, and a
    /// constant has no variance. NaNs are left out.
    pub fn of(values: &[f64]) -> Moments {
        let Some(&first) = values.iter().find(|value| !value.is_nan()) else {
            return Moments::default();
        };
        // Plain loops: in wasm that is optimised for size, adapters cost as much as a short run.
        let (mut count, mut excess, mut min, mut max) = (0, 0.0, first, first);
        for &value in values {
            if !value.is_nan() {
                count += 1;
                excess += value - first;
                min = if value < min { value } else { min };
                max = if value > max { value } else { max };
            }
        }
        let (mean, mut squares) = (first + excess / count as f64, 0.0);
        for &value in values {
            if !value.is_nan() {
                squares += (value - mean) * (value - mean);
            }
        }
        Moments { count, mean, squares, min, max }
    }

    /// The update of Chan, Golub and LeVeque.
    fn merge(&mut self, other: &Moments) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let gap = other.mean - self.mean;
            let share = other.count as f64 / (self.count + other.count) as f64;
            self.mean += gap * share;
            self.squares += other.squares + gap * gap * share * self.count as f64;
            self.count += other.count;
            self.min = self.min.min(other.min);
            self.max = self.max.max(other.max);
        }
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0 && self.mean.is_finite()).then_some(self.mean)
    }

    pub fn variance(&self) -> Option<f64> {
        (self.count > 1 && self.squares.is_finite()).then(|| self.squares / (self.count - 1) as f64)
    }

    /// The costs differ by rounding at most.
    pub fn is_constant(&self) -> bool {
        is_noise(self.min, self.max) && self.max - self.min < 0.5
    }

    /// Among many runs, one makes a fifth of the variance: all but impossible for a light tail.
    pub fn rests_on_one_run(&self) -> bool {
        let farthest = (self.max - self.mean).max(self.mean - self.min);
        self.count >= 1000
            && farthest > 1e-9 * self.mean.abs()
            && 5.0 * farthest * farthest > self.squares
    }

    /// Half the width of the mean's 95% confidence interval, by Student's t.
    pub fn margin(&self) -> Option<f64> {
        let variance = self.variance()?;
        let freedom = (self.count - 1) as f64;
        let t = match self.count {
            2 => 12.706,
            3 => 4.303,
            4 => 3.182,
            // Fisher's expansion in powers of 1 / freedom.
            _ => [1.59, 2.556, 2.8225, 2.37227, 1.95996].iter().fold(0.0, |t, c| t / freedom + c),
        };
        Some(t * (variance / self.count as f64).sqrt())
    }
}

impl Tally {
    pub fn runs(&self) -> u64 {
        self.moments.count + self.left_out()
    }

    /// The runs that the moments and the histogram do not count.
    pub fn left_out(&self) -> u64 {
        if self.is_query { 0 } else { self.unfinished }
    }

    /// The limits that the unfinished runs met, to follow "did not finish".
    pub fn limits_met(&self) -> String {
        let steps = format!("within {} (loop rounds and calls)", counted(self.step_limit, "step"));
        let depth = format!("within the limit of {} pending calls", count(self.depth_limit));
        match (self.unfinished - self.too_deep, self.too_deep) {
            (_, 0) => steps,
            (0, _) => depth,
            (_, too_deep) => format!("{steps} or, for {} of them, {depth}", count(too_deep)),
        }
    }

    /// A NaN stands for an unfinished run.
    pub fn add(&mut self, costs: &mut [f64]) {
        if self.is_query {
            for cost in costs.iter_mut().filter(|cost| cost.is_nan()) {
                self.unfinished += 1;
                *cost = 0.0;
            }
        }
        let moments = Moments::of(costs);
        self.unfinished += costs.len() as u64 - moments.count;
        self.moments.merge(&moments);
        self.histogram.add_all(costs);
    }

    /// Rounding depends on the order, so batches are merged in the order of their runs.
    pub fn merge(&mut self, other: &Tally) {
        self.unfinished += other.unfinished;
        self.too_deep += other.too_deep;
        self.moments.merge(&other.moments);
        self.histogram.merge(&other.histogram);
        (self.step_limit, self.depth_limit) = (other.step_limit, other.depth_limit);
        (self.has_adversary, self.is_query) = (other.has_adversary, other.is_query);
        self.play = self.play.into_iter().chain(other.play).reduce(Play::and);
    }

    /// As doubles, which pass between workers cheaply and exactly.
    pub fn pack(&self) -> Vec<f64> {
        let Moments { count, mean, squares, min, max } = self.moments;
        let mut packed = vec![count as f64, mean, squares, min, max];
        let counts = [self.unfinished, self.too_deep, self.step_limit, self.depth_limit];
        packed.extend(counts.map(|count| count as f64));
        packed.extend([self.has_adversary, self.is_query].map(f64::from));
        packed.push(self.histogram.dropped_bits().into());
        packed.extend(Play::pack(self.play));
        packed.extend(self.histogram.bins().iter().flat_map(|bin| [bin.value, bin.count as f64]));
        packed
    }

    /// An empty slice is a tally of no runs.
    pub fn unpack(packed: &[f64]) -> Tally {
        let mut tally = Tally::default();
        tally.merge_packed(packed);
        tally
    }

    /// Spares the page's thread a histogram of its own for each batch.
    pub fn merge_packed(&mut self, packed: &[f64]) {
        let Some((moments, rest)) = packed.split_first_chunk() else { return };
        let Some((head, rest)) = rest.split_first_chunk() else { return };
        let Some((play, bins)) = rest.split_first_chunk() else { return };
        let [count, mean, squares, min, max] = *moments;
        let [unfinished, too_deep, step_limit, depth_limit, adversary, query, dropped] = *head;
        self.merge(&Tally {
            unfinished: unfinished as u64,
            too_deep: too_deep as u64,
            moments: Moments { count: count as u64, mean, squares, min, max },
            histogram: Histogram::with_dropped_bits(dropped as u32),
            step_limit: step_limit as u64,
            depth_limit: depth_limit as u64,
            has_adversary: adversary != 0.0,
            play: Play::unpack(*play),
            is_query: query != 0.0,
        });
        for [value, count] in bins.as_chunks().0 {
            self.histogram.add(*value, *count as u64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::adversary::{Adversary, Explored};

    fn of(blocks: &[&[f64]]) -> Tally {
        let mut tally = Tally::default();
        blocks.iter().for_each(|block| tally.add(&mut block.to_vec()));
        tally
    }

    #[test]
    fn a_large_offset_costs_no_precision() {
        let tally = of(&[&[1e15 + 4.0, 1e15 + 7.0], &[f64::NAN], &[1e15 + 13.0, 1e15 + 16.0]]);
        assert_eq!((tally.runs(), tally.unfinished), (5, 1));
        assert_eq!(tally.moments.mean(), Some(1e15 + 10.0));
        assert_eq!(tally.moments.variance(), Some(30.0));
    }

    #[test]
    fn a_constant_has_no_variance() {
        let moments = of(&[&[0.1; 1000], &[0.1; 7]]).moments;
        assert_eq!((moments.mean(), moments.variance()), (Some(0.1), Some(0.0)));
    }

    #[test]
    fn the_interval_follows_the_table_of_t() {
        for (count, t) in [(5, 2.776), (11, 2.228), (1001, 1.962)] {
            let squares = (count * (count - 1)) as f64;
            let margin = Moments { count, squares, ..Moments::default() }.margin().unwrap();
            assert!((margin - t).abs() < 0.002, "{count}: {margin}");
        }
    }

    #[test]
    fn packing_loses_nothing() {
        let costs: Vec<f64> = (0..9000).map(|i| f64::from(i).sqrt() - 9.0).collect();
        let runs = of(&[&costs, &[f64::NAN; 2]]);
        let tally = Tally {
            too_deep: 1,
            step_limit: 5,
            depth_limit: 3,
            has_adversary: true,
            play: Some(Play {
                adversary: Adversary::Cheapest,
                explored: Explored::Part,
                tossed: 4,
            }),
            is_query: true,
            ..runs
        };
        assert_eq!(Tally::unpack(&tally.pack()), tally);
    }
}
