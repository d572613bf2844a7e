//! Counts costs in constant memory, whatever their scale and order.
//!
//! A cost's bin is its double without the lowest bits, and as few bits are dropped as keep the
//! bins within a limit. So a few thousand different costs are counted exactly, and a heavy tail
//! takes no detail from the bulk. The result depends on the costs alone, not on their order.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::random::GOLDEN_GAMMA;

/// Enough for every sign and exponent, so dropping the 52 bits of the fraction always suffices.
const MOST_BINS: usize = 4096;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Histogram {
    dropped_bits: u32,
    counts: HashMap<u64, u64, BuildHasherDefault<BitsHasher>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bin {
    /// The end that is nearer to zero. Whole numbers and other short values stay themselves.
    pub value: f64,
    /// Every cost in the bin is between these.
    pub low: f64,
    pub high: f64,
    pub count: u64,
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

pub fn total(bins: &[Bin]) -> u64 {
    bins.iter().map(|bin| bin.count).sum()
}

impl Histogram {
    pub fn with_dropped_bits(dropped_bits: u32) -> Histogram {
        Histogram { dropped_bits: dropped_bits.min(52), ..Histogram::default() }
    }

    pub fn dropped_bits(&self) -> u32 {
        self.dropped_bits
    }

    #[inline]
    pub fn add(&mut self, cost: f64, count: u64) {
        *self.counts.entry((cost + 0.0).to_bits() >> self.dropped_bits).or_insert(0) += count;
        if self.counts.len() > MOST_BINS {
            self.make_room();
        }
    }

    /// Leaves out NaNs. Costs tend to repeat, so they are counted in a small cache first.
    pub fn add_all(&mut self, costs: &[f64]) {
        let mut cache = [(0.0, 0); 256];
        for &cost in costs {
            if cost.is_nan() {
                continue;
            }
            let hash = (cost.to_bits() >> 32).wrapping_mul(GOLDEN_GAMMA);
            let (cached, count) = &mut cache[(hash >> 56) as usize];
            if *cached != cost && *count > 0 {
                self.add(*cached, std::mem::take(count));
            }
            (*cached, *count) = (cost, *count + 1);
        }
        for &(cost, count) in &cache {
            if count > 0 {
                self.add(cost, count);
            }
        }
    }

    pub fn merge(&mut self, other: &Histogram) {
        if other.dropped_bits > self.dropped_bits {
            self.drop_bits(other.dropped_bits - self.dropped_bits);
        }
        for (key, count) in &other.counts {
            self.add(f64::from_bits(key << other.dropped_bits), *count);
        }
    }

    /// The bins that hold a cost, in rising order.
    pub fn bins(&self) -> Vec<Bin> {
        let mut keys: Vec<u64> = self.counts.keys().copied().collect();
        keys.sort_unstable();
        // As bits, negative doubles come after the others, and in falling order.
        let first_negative = keys.partition_point(|key| (key << self.dropped_bits) >> 63 == 0);
        let (others, negative) = keys.split_at(first_negative);
        (negative.iter().rev().chain(others))
            .map(|key| {
                let value = f64::from_bits(key << self.dropped_bits);
                let far = f64::from_bits(value.to_bits() | ((1 << self.dropped_bits) - 1));
                Bin { value, low: value.min(far), high: value.max(far), count: self.counts[key] }
            })
            .collect()
    }

    #[cold]
    fn make_room(&mut self) {
        let mut keys: Vec<u64> = self.counts.keys().copied().collect();
        keys.sort_unstable();
        // There is one bin too many, so the two closest must join.
        let closest = keys.windows(2).map(|pair| pair[0] ^ pair[1]).min().unwrap_or(0);
        self.drop_bits(u64::BITS - closest.leading_zeros());
    }

    fn drop_bits(&mut self, more: u32) {
        self.dropped_bits += more;
        for (key, count) in self.counts.drain().collect::<Vec<_>>() {
            *self.counts.entry(key >> more).or_insert(0) += count;
        }
    }
}

/// The standard hasher would cost as much as a short run.
#[derive(Default)]
struct BitsHasher(u64);

impl Hasher for BitsHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.write_u64(u64::from(*byte)));
    }

    fn write_u64(&mut self, word: u64) {
        let word = self.0 ^ word;
        self.0 = (word ^ (word >> 32)).wrapping_mul(GOLDEN_GAMMA);
    }

    fn finish(&self) -> u64 {
        self.0 ^ (self.0 >> 32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::random::Generator;

    fn of<'a>(costs: impl IntoIterator<Item = &'a f64>) -> Histogram {
        let mut histogram = Histogram::default();
        costs.into_iter().for_each(|cost| histogram.add(*cost, 1));
        histogram
    }

    #[test]
    fn few_costs_are_counted_exactly_and_in_order() {
        let bins = of(&[0.1, -3.0, 1e300, -0.0, 0.1, -0.5, 0.0]).bins();
        let counted: Vec<_> = bins.iter().map(|bin| (bin.value, bin.count)).collect();
        assert_eq!(counted, [(-3.0, 1), (-0.5, 1), (0.0, 2), (0.1, 2), (1e300, 1)]);
    }

    #[test]
    fn order_and_grouping_change_nothing() {
        let mut generator = Generator::new(1);
        let costs: Vec<f64> = (0..50_000).map(|_| 1.0 / (generator.unit() - 0.3)).collect();
        let whole = of(&costs);
        assert!(whole.dropped_bits > 0 && whole.bins().len() <= MOST_BINS);
        assert_eq!(whole.bins().iter().map(|bin| bin.count).sum::<u64>(), 50_000);
        assert_eq!(of(costs.iter().rev()), whole);
        for costs in [&costs, &costs.iter().map(|cost| cost.floor()).collect()] {
            let mut cached = Histogram::default();
            cached.add_all(costs);
            assert_eq!(cached, of(costs));
        }
        for size in [100, 7000] {
            let mut merged = Histogram::default();
            costs.chunks(size).for_each(|part| merged.merge(&of(part)));
            assert_eq!(merged, whole);
        }
    }
}
