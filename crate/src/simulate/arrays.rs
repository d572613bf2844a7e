//! The elements of all arrays that one run has set.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::fault::{Fault, require};
use super::functions::is_integer;
use super::random::mix;

/// How many different elements one run may set. A table of so many takes about 140 MB.
pub const MOST_ELEMENTS: usize = 3_000_000;

/// Names an element. An array with one index has 0 for the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub array: usize,
    index_bits: [u64; 2],
}

impl Key {
    pub fn new(array: usize, indices: [f64; 2]) -> Result<Key, Fault> {
        for index in indices {
            require(is_integer(index), "an index must be an integer", &[index])?;
        }
        // Adding 0 turns −0 into 0.
        Ok(Key { array, index_bits: indices.map(|index| (index + 0.0).to_bits()) })
    }

    pub fn indices(&self) -> [f64; 2] {
        self.index_bits.map(f64::from_bits)
    }
}

#[derive(Clone, Default)]
pub struct Elements(HashMap<Key, f64, BuildHasherDefault<Mixer>>);

impl Elements {
    pub fn get(&self, key: Key) -> f64 {
        self.0.get(&key).copied().unwrap_or(0.0)
    }

    /// Says whether the element is a new one.
    pub fn set(&mut self, key: Key, value: f64) -> Result<bool, Fault> {
        if self.0.len() == MOST_ELEMENTS && !self.0.contains_key(&key) {
            return Err(Fault::TooManyElements { limit: MOST_ELEMENTS });
        }
        Ok(self.0.insert(key, value).is_none())
    }

    /// In no particular order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = Key> {
        self.0.keys().copied()
    }

    /// Takes time in step with what the last run set, even if an earlier one set far more.
    pub fn clear(&mut self) {
        const SMALL: usize = 1024;
        if self.0.capacity() > SMALL.max(16 * self.0.len()) {
            *self = Elements::default();
        }
        self.0.clear();
    }
}

/// The standard hasher would take most of the time of an access.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.0 = mix(self.0 ^ u64::from_le_bytes(word));
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
