//! Where arrays lie in the compiled module's memory.
//!
//! Each array has a window of cells for its indices near 0, and the host keeps the other elements
//! in a table. A cell holds a value, and a flag for whether the run has set it. A log lists the
//! cells that were set, so that wiping them takes no longer than setting them did.

use crate::collections::BTreeMap;
use crate::simulate::arrays::MOST_ELEMENTS;
use crate::simulate::code::Code;

/// Of all windows together. Only the pages that a run touches take up memory.
const N_CELLS: usize = 1 << 22;
pub const CELL_BYTES: usize = 16;
pub const FLAG_OFFSET: usize = 8;
pub const LOG_ENTRY_BYTES: usize = 4;
pub const LOG_BYTES: usize = LOG_ENTRY_BYTES * MOST_ELEMENTS;

#[derive(Clone, Copy)]
pub struct Window {
    pub address: usize,
    /// How many values of each index it holds. A quarter of them are negative.
    pub side: usize,
}

pub struct Windows {
    pub log_address: usize,
    /// Is logged for each element that the host keeps, so that the log counts them all.
    pub spare_cell: usize,
    pub by_array: BTreeMap<usize, Window>,
    pub end: usize,
}

impl Windows {
    pub fn new(code: &Code, start: usize) -> Windows {
        let spare_cell = (start + LOG_BYTES).next_multiple_of(CELL_BYTES);
        let mut end = if code.arrays.is_empty() { start } else { spare_cell + CELL_BYTES };
        let mut by_array = BTreeMap::new();
        for &(array, n_indices) in &code.arrays {
            let share = N_CELLS / code.arrays.len();
            let most = if n_indices == 1 { share } else { share.isqrt() };
            // Odd, so that the cells of a column do not compete for one line of the cache.
            let side = (most - 1) | 1;
            by_array.insert(array, Window { address: end, side });
            end += CELL_BYTES * side.pow(n_indices as u32);
        }
        Windows { log_address: start, spare_cell, by_array, end }
    }
}
