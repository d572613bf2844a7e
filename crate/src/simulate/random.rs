//! The generator: xoroshiro128+ (Blackman and Vigna), seeded by SplitMix64.
//!
//! It is written out here because `compile` must emit the very same arithmetic.

pub const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
/// The shift and the multiplier of each round of [`mix`], and its last shift.
pub const MIX_ROUNDS: [(u32, u64); 2] = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)];
pub const MIX_LAST_SHIFT: u32 = 31;
/// The spacing of the numbers that [`Generator::unit`] gives.
pub const UNIT: f64 = 1.0 / (1u64 << 53) as f64;

/// SplitMix64's scrambler, a bijection.
pub fn mix(mut word: u64) -> u64 {
    for (shift, multiplier) in MIX_ROUNDS {
        word = (word ^ (word >> shift)).wrapping_mul(multiplier);
    }
    word ^ (word >> MIX_LAST_SHIFT)
}

/// Where a run's generator is seeded. Each run takes the next two words of one SplitMix64
/// sequence, so no run depends on another, or on who executes it.
pub fn run_key(seed: u64, run: u64) -> u64 {
    mix(seed).wrapping_add(run.wrapping_mul(GOLDEN_GAMMA.wrapping_mul(2)))
}

#[derive(Clone, Debug)]
pub struct Generator(u64, u64);

impl Generator {
    pub fn new(key: u64) -> Generator {
        let first = key.wrapping_add(GOLDEN_GAMMA);
        Generator(mix(first), mix(first.wrapping_add(GOLDEN_GAMMA)))
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        let word = self.0.wrapping_add(self.1);
        let both = self.0 ^ self.1;
        *self = Generator(self.0.rotate_left(24) ^ both ^ (both << 16), both.rotate_left(37));
        word
    }

    /// Uniform in [0, 1). It takes the top 53 bits: the lowest ones are this generator's weakest.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.word() >> 11) as f64 * UNIT
    }

    /// Uniform in (0, 1], so that it has a logarithm.
    pub fn positive_unit(&mut self) -> f64 {
        1.0 - self.unit()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_published_sequences() {
        assert_eq!(mix(GOLDEN_GAMMA), 0xe220_a839_7b1d_cdaf);
        let mut generator = Generator(1, 2);
        let words = [(); 3].map(|()| generator.word());
        assert_eq!(words, [3, 412_333_834_243, 2_360_170_716_294_286_339]);
    }

    #[test]
    fn neighbouring_runs_and_seeds_are_uncorrelated() {
        let first = |seed, run| Generator::new(run_key(seed, run)).unit() - 0.5;
        let n = 100_000;
        let runs: f64 = (0..n).map(|i| first(1, i) * first(1, i + 1)).sum();
        let seeds: f64 = (0..n).map(|i| first(1, i) * first(2, i)).sum();
        let standard_error = (n as f64).sqrt() / 12.0;
        assert!(runs.abs() < 4.0 * standard_error && seeds.abs() < 4.0 * standard_error);
    }
}
