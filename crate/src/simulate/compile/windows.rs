//! Where arrays lie in the compiled module's memory.
//!
//! Each array has a window of cells in memory for its indices near 0, and the host keeps the other
//! elements in a table. A cell holds a value and the stamp of the run that set it. To any other
//! run it reads as 0, so nothing has to be wiped between runs.

use std::collections::BTreeMap;

use crate::simulate::code::Code;

/// Of all windows together. Only the pages that a run touches take up memory.
const N_CELLS: usize = 1 << 22;
pub const CELL_BYTES: usize = 16;
pub const STAMP_OFFSET: usize = 8;

#[derive(Clone, Copy)]
pub struct Window {
    pub address: usize,
    /// How many values of each index it holds. A quarter of them are negative.
    pub side: usize,
}

pub struct Windows {
    /// Where the last run's stamp is kept between calls of `run`.
    pub stamp_address: usize,
    pub by_array: BTreeMap<usize, Window>,
    pub end: usize,
}

impl Windows {
    pub fn new(code: &Code, start: usize) -> Windows {
        let stamp_address = start.next_multiple_of(CELL_BYTES);
        let (mut by_array, mut end) = (BTreeMap::new(), stamp_address + CELL_BYTES);
        for &(array, n_indices) in &code.arrays {
            let share = N_CELLS / code.arrays.len();
            // Odd, so that the cells of a column do not compete for one line of the cache.
            let side = (if n_indices == 1 { share } else { share.isqrt() } - 1) | 1;
            by_array.insert(array, Window { address: end, side });
            end += CELL_BYTES * side.pow(n_indices as u32);
        }
        Windows { stamp_address, by_array, end }
    }
}
