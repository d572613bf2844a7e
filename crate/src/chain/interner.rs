//! Numbers byte strings from 0. They lie end to end, since a chain may have millions.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Default)]
pub struct Interner {
    bytes: Vec<u8>,
    ends: Vec<u32>,
    /// Each number with a part of its string's hash, so that growing the table reads no string.
    table: HashTable<(u32, u32)>,
}

impl Interner {
    pub fn number_of(&mut self, string: &[u8]) -> u32 {
        let hash = FxBuildHasher.hash_one(string) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(number, other): &(u32, u32)| other == hash && self.get(number) == string;
        if let Some(&(number, _)) = self.table.find(spread(hash), is_same) {
            return number;
        }
        let number = self.ends.len() as u32;
        self.bytes.extend(string);
        self.ends.push(u32::try_from(self.bytes.len()).expect("a budget keeps it far shorter"));
        self.table.insert_unique(spread(hash), (number, hash), |&(_, hash)| spread(hash));
        number
    }

    pub fn get(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start as usize..self.ends[number as usize] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn memory(&self) -> usize {
        self.bytes.len() + 20 * self.ends.len()
    }
}
