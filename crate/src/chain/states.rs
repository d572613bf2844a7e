//! States, packed into a few bytes each: a place, the pending calls, and what is live there.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::code::Code;
use super::instructions::{Action, Address};
use super::interner::Interner;
use crate::algebra::{Rational, work};
use crate::program::{FunctionId, StatementId, VariableId};

/// States are numbered as they are found, from 0 for the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u32);

impl StateId {
    pub const START: StateId = StateId(0);
    /// The run, or a summarised call, is over. It counts as no state.
    pub const END: StateId = StateId(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberId(pub u32);

/// What a return leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stack(u32);

impl Stack {
    pub const OF_RUN: Stack = Stack(0);
    pub const OF_SUMMARY: Stack = Stack(1);
    const N_EMPTY: u32 = 2;
}

pub type ElementKey = (VariableId, [i32; 2]);

/// A state, unpacked. What is not live in it may hold anything.
#[derive(Clone)]
pub struct Run {
    pub address: Address,
    pub stack: Stack,
    /// The trials of the `geometric` draw here that have already failed.
    pub n_failures: u64,
    /// By variable.
    pub values: Vec<Rational>,
    /// Those other than 0, in order.
    pub elements: Vec<(ElementKey, Rational)>,
}

/// A state, in the program's terms. It lists only what is live, and no input that never changes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    /// The pending calls from the outermost on, and last what is about to run.
    pub frames: Vec<Frame>,
    /// The first frame is that of a summarised call, and not of `main`.
    pub is_in_summary: bool,
    pub globals: Vec<(VariableId, Rational)>,
    /// Those other than 0. A missing second index is 0.
    pub elements: Vec<(ElementKey, Rational)>,
    /// The trials of the `geometric` draw here that have already failed.
    pub n_failures: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    pub function: FunctionId,
    /// None in a function that has no statement.
    pub statement: Option<StatementId>,
    pub locals: Vec<(VariableId, Rational)>,
}

pub struct States {
    states: Interner,
    /// Each is the stack below, the address of a call, and the caller's variables.
    frames: Interner,
    numbers: IndexSet<Rational, FxBuildHasher>,
    number_bits: usize,
    /// At the start of the run.
    first_values: Vec<Rational>,
    buffer: Vec<u8>,
}

impl States {
    pub fn new(first_values: Vec<Rational>) -> States {
        let (states, frames, numbers, buffer) = Default::default();
        States { states, frames, numbers, number_bits: 0, first_values, buffer }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn memory(&self) -> usize {
        self.states.memory()
            + self.frames.memory()
            + 100 * self.numbers.len()
            + self.number_bits / 8
    }

    pub fn first_values(&self) -> &[Rational] {
        &self.first_values
    }

    pub fn numbers(&self) -> impl ExactSizeIterator<Item = &Rational> {
        self.numbers.iter()
    }

    pub fn number(&self, id: NumberId) -> &Rational {
        &self.numbers[id.0 as usize]
    }

    pub fn id_of(&mut self, number: &Rational) -> NumberId {
        let index = self.numbers.get_index_of(number).unwrap_or_else(|| {
            self.number_bits += number.bits();
            self.numbers.insert_full(number.clone()).0
        });
        NumberId(index as u32)
    }

    pub fn pack(&mut self, code: &Code, run: &Run) -> StateId {
        let live = code.live.at(run.address);
        self.buffer.clear();
        [run.address as u64, run.stack.0.into(), run.n_failures]
            .into_iter()
            .for_each(|it| self.write(it));
        live.intersection(&code.stored).for_each(|index| self.write_number(&run.values[index]));
        for ((array, indices), value) in run.elements.iter().filter(|it| live.contains(it.0.0.0)) {
            self.write(array.0 as u64);
            indices.iter().for_each(|index| self.write(zigzag(*index)));
            self.write_number(value);
        }
        work::charge(8 + self.buffer.len() / 2);
        StateId(self.states.number_of(&self.buffer))
    }

    pub fn unpack(&self, code: &Code, state: StateId) -> Run {
        let mut reader = Reader(self.states.get(state.0));
        let (address, stack) = (reader.whole() as usize, Stack(reader.whole() as u32));
        let (n_failures, mut values) = (reader.whole(), self.first_values.clone());
        for index in code.live.at(address).intersection(&code.stored) {
            values[index] = self.read_number(&mut reader);
        }
        let mut elements = Vec::new();
        while !reader.0.is_empty() {
            let array = VariableId(reader.whole() as usize);
            let indices = [(); 2].map(|()| unzigzag(reader.whole()));
            elements.push(((array, indices), self.read_number(&mut reader)));
        }
        Run { address, stack, n_failures, values, elements }
    }

    /// The stack of a run that makes the call at its address.
    pub fn push(&mut self, code: &Code, run: &Run) -> Stack {
        self.buffer.clear();
        [run.stack.0.into(), run.address as u64].into_iter().for_each(|it| self.write(it));
        saved_at(code, run.address).for_each(|index| self.write_number(&run.values[index]));
        Stack(Stack::N_EMPTY + self.frames.number_of(&self.buffer))
    }

    /// Takes a run back to its innermost pending call. False if it has none.
    pub fn pop(&self, code: &Code, run: &mut Run) -> bool {
        let Some(frame) = run.stack.0.checked_sub(Stack::N_EMPTY) else { return false };
        let mut reader = Reader(self.frames.get(frame));
        (run.stack, run.address) = (Stack(reader.whole() as u32), reader.whole() as usize);
        for index in saved_at(code, run.address) {
            run.values[index] = self.read_number(&mut reader);
        }
        true
    }

    pub fn snapshot(&self, code: &Code, state: StateId) -> Snapshot {
        let mut run = self.unpack(code, state);
        let listed = |run: &Run, indices: &mut dyn Iterator<Item = usize>| {
            Vec::from_iter(indices.map(|index| (VariableId(index), run.values[index].clone())))
        };
        let frame = |run: &Run, locals: &mut dyn Iterator<Item = usize>| {
            let at = &code.instructions.all[run.address];
            Frame { function: at.function, statement: at.statement, locals: listed(run, locals) }
        };
        let live = code.live.at(run.address);
        let globals =
            listed(&run, &mut live.intersection(&code.stored).filter(|it| code.globals[*it]));
        let mut frames = vec![frame(&run, &mut live.difference(&code.globals))];
        while self.pop(code, &mut run) {
            frames.push(frame(&run, &mut saved_at(code, run.address)));
        }
        work::charge(10 * frames.len() + run.values.len());
        frames.reverse();
        let Run { stack, elements, n_failures, .. } = run;
        Snapshot {
            frames,
            is_in_summary: stack == Stack::OF_SUMMARY,
            globals,
            elements,
            n_failures,
        }
    }

    /// Seven bits to a byte.
    fn write(&mut self, mut whole: u64) {
        while whole >= 0x80 {
            self.buffer.push(whole as u8 | 0x80);
            whole >>= 7;
        }
        self.buffer.push(whole as u8);
    }

    /// The last bit tells a small integer from the id of any other number.
    fn write_number(&mut self, number: &Rational) {
        let code = match number.to_i32() {
            Some(whole) => zigzag(whole) << 1,
            None => u64::from(self.id_of(number).0) << 1 | 1,
        };
        self.write(code);
    }

    fn read_number(&self, reader: &mut Reader) -> Rational {
        match reader.whole() {
            code if code & 1 == 0 => i64::from(unzigzag(code >> 1)).into(),
            code => self.number(NumberId((code >> 1) as u32)).clone(),
        }
    }
}

/// The caller's own variables that matter after the call at this address.
fn saved_at(code: &Code, address: Address) -> impl Iterator<Item = usize> {
    let call = &code.instructions.all[address];
    debug_assert!(matches!(call.action, Action::Call { .. }));
    let result = call.action.target().map(|result| result.0);
    code.live.at(call.next[0]).difference(&code.globals).filter(move |it| Some(*it) != result)
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn whole(&mut self) -> u64 {
        let length = 1 + self.0.iter().take_while(|byte| **byte >= 0x80).count();
        let (bytes, rest) = self.0.split_at(length);
        self.0 = rest;
        bytes.iter().rfold(0, |whole, byte| whole << 7 | u64::from(byte & 0x7f))
    }
}

/// Small integers of either sign become small.
fn zigzag(whole: i32) -> u64 {
    u64::from((whole << 1 ^ whole >> 31) as u32)
}

fn unzigzag(code: u64) -> i32 {
    (code >> 1) as i32 ^ -((code & 1) as i32)
}
