//! What compiled code imports. These are the machine's own routines, so they give its bits.

use std::cell::RefCell;

use wasm_encoder::ValType::{self, F64, I32, I64};

use crate::simulate::arrays::{Elements, Key};
use crate::simulate::functions::{self, Function};
use crate::simulate::sample::Routine;

#[derive(Clone, Copy)]
pub enum Import {
    Draw,
    Apply,
    Power,
    Load,
    Store,
    Clear,
}

impl Import {
    /// In the order of their numbers.
    pub const ALL: [Import; 6] = {
        use Import::*;
        [Draw, Apply, Power, Load, Store, Clear]
    };

    /// Its name in the module `host`, and the function itself.
    pub fn definition(self) -> (&'static str, *const ()) {
        match self {
            Import::Draw => ("draw", draw as _),
            Import::Apply => ("apply", apply as _),
            Import::Power => ("power", power as _),
            Import::Load => ("load", load as _),
            Import::Store => ("store", store as _),
            Import::Clear => ("clear", clear as _),
        }
    }

    /// The types of its parameters and of its results.
    pub(super) fn signature(self) -> (&'static [ValType], &'static [ValType]) {
        match self {
            Import::Draw => (&[I32, F64, F64, F64, I64], &[F64]),
            Import::Apply => (&[F64, I32], &[F64]),
            Import::Power => (&[F64; 4], &[F64]),
            Import::Load => (&[I32, F64, F64], &[F64]),
            Import::Store => (&[I32, F64, F64, F64], &[I32]),
            Import::Clear => (&[], &[]),
        }
    }
}

thread_local! {
    /// The present run's elements that lie outside their arrays' windows.
    static FAR_ELEMENTS: RefCell<Elements> = RefCell::default();
}

/// A sample by the [`Routine`] of that number, or NaN if a parameter is out of range.
extern "C" fn draw(routine: u32, a: f64, b: f64, c: f64, word: u64) -> f64 {
    Routine::ALL[routine as usize].draw([a, b, c], word).unwrap_or(f64::NAN)
}

/// The [`Function`] of that number, or NaN outside its domain.
extern "C" fn apply(x: f64, function: u32) -> f64 {
    Function::ALL[function as usize].apply(x).unwrap_or(f64::NAN)
}

/// NaN outside its domain.
extern "C" fn power(base: f64, exponent: f64, of_base: f64, of_exponent: f64) -> f64 {
    functions::power(base, exponent, [of_base, of_exponent]).unwrap_or(f64::NAN)
}

/// The caller has checked the indices, since an element may be NaN itself.
extern "C" fn load(array: u32, row: f64, column: f64) -> f64 {
    let key = Key::new(array as usize, [row, column]);
    key.map_or(f64::NAN, |key| FAR_ELEMENTS.with_borrow(|elements| elements.get(key)))
}

/// 1 if the element is a new one, even if there is no room for it: the caller keeps the count.
extern "C" fn store(array: u32, row: f64, column: f64, value: f64) -> u32 {
    let set = |key| FAR_ELEMENTS.with_borrow_mut(|elements| elements.set(key, value));
    Key::new(array as usize, [row, column]).and_then(set).unwrap_or(true).into()
}

extern "C" fn clear() {
    FAR_ELEMENTS.with_borrow_mut(Elements::clear);
}
