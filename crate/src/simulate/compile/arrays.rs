//! Reads and sets elements, in their array's window or else through the host.

use wasm_encoder::BlockType;

use super::emitter::{Emitter, Target, at, local};
use super::host::Import;
use super::windows::{CELL_BYTES, STAMP_OFFSET, Window};
use crate::simulate::arrays::MOST_ELEMENTS;
use crate::simulate::code::Element;
use crate::simulate::value::Value;

/// Adding this to a small integer leaves the integer in the sum's lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

impl Emitter<'_> {
    pub fn clear_arrays(&mut self) {
        if self.windows.by_array.is_empty() {
            return;
        }
        let kept = at(self.windows.stamp_address);
        self.emit().i32_const(0).i32_const(0).i64_load(kept).i64_const(1).i64_add();
        self.emit().local_tee(local::STAMP).i64_store(kept);
        self.emit().i32_const(MOST_ELEMENTS as i32).local_set(local::ELEMENTS_LEFT);
        self.emit().call(Import::Clear as u32);
    }

    pub fn load(&mut self, target: usize, element: &Element) {
        let target = local::variable(target);
        self.keep_operands(element.indices.iter());
        let address = self.open_cell(element);
        self.emit().local_get(local::CELL).i64_load(at(address)).i64_const(0);
        self.emit().local_get(local::CELL).i64_load(at(address + STAMP_OFFSET));
        self.emit().local_get(local::STAMP).i64_eq().select().f64_reinterpret_i64();
        self.emit().local_set(target);
        self.turn_to_host(element);
        self.emit().call(Import::Load as u32).local_set(target);
        self.close();
    }

    pub fn store(&mut self, element: &Element, value: &Value) {
        let stored = local::KEPT[element.indices.len()];
        self.keep_operands(element.indices.iter().chain([value]));
        let address = self.open_cell(element);
        let stamp = at(address + STAMP_OFFSET);
        self.emit().local_get(local::CELL).local_get(stored).f64_store(at(address));
        self.emit().local_get(local::CELL).i64_load(stamp).local_get(local::STAMP).i64_ne();
        self.open_if(BlockType::Empty);
        self.emit().local_get(local::CELL).local_get(local::STAMP).i64_store(stamp);
        self.count_element();
        self.close();
        self.turn_to_host(element);
        self.emit().local_get(stored).call(Import::Store as u32);
        self.open_if(BlockType::Empty);
        self.count_element();
        self.close();
        self.close();
    }

    fn keep_operands<'v>(&mut self, values: impl Iterator<Item = &'v Value>) {
        for (value, kept) in values.zip(local::KEPT) {
            self.value(value);
            self.emit().local_set(kept);
        }
    }

    /// Opens the code for an element in the window, whose cell is `CELL` past the address given.
    fn open_cell(&mut self, element: &Element) -> usize {
        let Window { address, side } = self.windows.by_array[&element.array];
        let shift = ROUNDER + (side / 4) as f64;
        let rounded = local::OPERANDS[0];
        self.open_block(Target::Accessed);
        self.open_block(Target::OutsideWindow);
        for (position, &index) in local::KEPT[..element.indices.len()].iter().enumerate() {
            self.emit().local_get(index).f64_const(shift.into()).f64_add().local_tee(rounded);
            self.emit().f64_const(shift.into()).f64_sub().local_get(index).f64_ne();
            self.branch_if(Target::OutsideWindow);
            self.emit().local_get(rounded).i64_reinterpret_f64();
            self.emit().i64_const(ROUNDER.to_bits() as i64).i64_sub().local_tee(local::WORD);
            self.emit().i64_const(side as i64).i64_ge_u();
            self.branch_if(Target::OutsideWindow);
            self.emit().local_get(local::WORD).i32_wrap_i64();
            self.emit().i32_const(CELL_BYTES as i32).i32_mul();
            if position > 0 {
                self.emit().local_get(local::CELL).i32_const(side as i32).i32_mul().i32_add();
            }
            self.emit().local_set(local::CELL);
        }
        address
    }

    /// Opens the code for any other element, checks its indices, and leaves its name for the host.
    fn turn_to_host(&mut self, element: &Element) {
        self.branch(Target::Accessed);
        self.close();
        self.emit().i32_const(element.array as i32);
        for &index in &local::KEPT[..element.indices.len()] {
            self.emit().local_get(index).local_get(index).f64_floor().f64_sub();
            self.emit().f64_const(0.0.into()).f64_eq();
            self.require();
            self.emit().local_get(index);
        }
        if element.indices.len() == 1 {
            self.emit().f64_const(0.0.into());
        }
    }

    fn count_element(&mut self) {
        self.emit().local_get(local::ELEMENTS_LEFT).i32_const(1).i32_sub();
        self.emit().local_tee(local::ELEMENTS_LEFT).i32_const(0).i32_ge_s();
        self.require();
    }
}
