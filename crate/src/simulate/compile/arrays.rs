//! Reads and sets elements, in their array's window or else through the host.

use wasm_encoder::BlockType;

use super::emitter::{Emitter, Target, at, local};
use super::host::Import;
use super::windows::{CELL_BYTES, FLAG_OFFSET, LOG_BYTES, LOG_ENTRY_BYTES, Window};
use crate::simulate::code::Element;
use crate::simulate::value::Value;

/// Adding this to a small integer leaves the integer in the sum's lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

impl Emitter<'_> {
    /// Sets every element back to 0.
    pub fn clear_arrays(&mut self) {
        if self.windows.by_array.is_empty() {
            return;
        }
        let log = at(self.windows.log_address);
        self.open_loop(Target::NextCell);
        self.emit().local_get(local::LOG_TOP);
        self.open_if(BlockType::Empty);
        self.emit().local_get(local::LOG_TOP).i32_const(LOG_ENTRY_BYTES as i32).i32_sub();
        self.emit().local_tee(local::LOG_TOP).i32_load(log).local_tee(local::CELL);
        self.emit().i64_const(0).i64_store(at(0));
        self.emit().local_get(local::CELL).i32_const(0).i32_store(at(FLAG_OFFSET));
        self.branch(Target::NextCell);
        self.close();
        self.close();
        self.emit().call(Import::Clear as u32);
    }

    pub fn load(&mut self, target: usize, element: &Element) {
        let target = local::variable(target);
        self.keep_operands(element.indices.iter());
        let address = self.open_cell(element);
        self.emit().local_get(local::CELL).f64_load(at(address)).local_set(target);
        self.turn_to_host(element);
        self.emit().call(Import::Load as u32).local_set(target);
        self.close();
    }

    pub fn store(&mut self, element: &Element, value: &Value) {
        let stored = local::KEPT[element.indices.len()];
        self.keep_operands(element.indices.iter().chain([value]));
        let address = self.open_cell(element);
        let flag = at(address + FLAG_OFFSET);
        self.emit().local_get(local::CELL).i32_load(flag).i32_eqz();
        self.open_if(BlockType::Empty);
        self.log_cell(address);
        self.emit().local_get(local::CELL).i32_const(1).i32_store(flag);
        self.close();
        self.emit().local_get(local::CELL).local_get(stored).f64_store(at(address));
        self.turn_to_host(element);
        self.emit().local_get(stored).call(Import::Store as u32);
        self.open_if(BlockType::Empty);
        self.emit().i32_const(0).local_set(local::CELL);
        self.log_cell(self.windows.spare_cell);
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
        self.emit().i32_const(0).local_set(local::CELL);
        for &index in &local::KEPT[..element.indices.len()] {
            let mut emit = self.emit();
            emit.local_get(index).f64_const(shift.into()).f64_add().local_tee(rounded);
            emit.i64_reinterpret_f64().i64_const(ROUNDER.to_bits() as i64).i64_sub();
            emit.local_tee(local::WORD).i32_wrap_i64().i32_const(CELL_BYTES as i32).i32_mul();
            emit.local_get(local::CELL).i32_const(side as i32).i32_mul().i32_add();
            emit.local_set(local::CELL).local_get(local::WORD).i64_const(side as i64).i64_ge_u();
            self.branch_rarely(Target::OutsideWindow);
            if !element.has_whole_indices {
                self.emit().local_get(rounded).f64_const(shift.into()).f64_sub();
                self.emit().local_get(index).f64_ne();
                self.branch_rarely(Target::OutsideWindow);
            }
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

    /// A full log is a run-time error.
    fn log_cell(&mut self, address: usize) {
        let log = at(self.windows.log_address);
        self.emit().local_get(local::LOG_TOP).i32_const(LOG_BYTES as i32).i32_ne();
        self.require();
        let mut emit = self.emit();
        emit.local_get(local::LOG_TOP).local_get(local::CELL).i32_const(address as i32).i32_add();
        emit.i32_store(log).local_get(local::LOG_TOP).i32_const(LOG_ENTRY_BYTES as i32).i32_add();
        emit.local_set(local::LOG_TOP);
    }
}
