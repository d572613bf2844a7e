//! An adversary's choices, by the situation of a run. Whoever fills it says which variables matter.

use rustc_hash::{FxHashMap, FxHashSet};

use super::adversary::{Adversary, Explored, Play};
use super::arrays::Elements;
use super::code::{Call, Function};
use super::random::{GOLDEN_GAMMA, mix};
use crate::program::StatementId;

/// A choice reads every element, so with more than this in an array that matters there is none.
const MOST_ELEMENTS: usize = 4096;
/// The last bits of a fraction, in which a run's doubles may stray from the exact values.
const NOISY_BITS: u32 = 12;

/// A run at a choice `*`, with all that can still matter to it.
pub struct Situation {
    /// The choice, and then the pending calls from the innermost on. Each has the variables that
    /// matter there, with their values.
    pub frames: Vec<(StatementId, Vec<(usize, f64)>)>,
    pub arrays: Vec<usize>,
    /// Of those arrays, with their indices and values. Any other is 0.
    pub elements: Vec<(usize, [f64; 2], f64)>,
}

/// What a machine holds at a choice.
pub(super) struct Configuration<'m> {
    pub choice: StatementId,
    pub functions: &'m [Function],
    pub state: &'m [f64],
    pub shadowed: &'m [f64],
    pub elements: &'m Elements,
}

#[derive(Debug)]
pub struct Strategy {
    adversary: Adversary,
    explored: Explored,
    /// Within such a call, nothing of its callers matters.
    independent_calls: FxHashSet<StatementId>,
    /// Those that matter, by choice or call.
    variables: FxHashMap<StatementId, Vec<usize>>,
    /// Likewise, by choice.
    arrays: FxHashMap<StatementId, Vec<usize>>,
    most_frames: usize,
    /// Whether the guard holds. Two situations that share a fingerprint can only spoil a choice.
    choices: FxHashMap<Fingerprint, bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Fingerprint(u64);

impl Fingerprint {
    fn with_word(self, word: u64) -> Fingerprint {
        Fingerprint(mix(self.0 ^ word).wrapping_add(GOLDEN_GAMMA))
    }

    fn with_number(self, number: f64) -> Fingerprint {
        let bits = (number + 0.0).to_bits();
        let rounded = bits.wrapping_add(1 << (NOISY_BITS - 1)) >> NOISY_BITS << NOISY_BITS;
        self.with_word(if number.fract() == 0.0 { bits } else { rounded })
    }

    fn with_frame(self, at: StatementId, values: impl Iterator<Item = f64>) -> Fingerprint {
        values.fold(self.with_word(at.0 as u64), Fingerprint::with_number)
    }

    /// Their order does not matter.
    fn of_elements(elements: impl Iterator<Item = (usize, [f64; 2], f64)>) -> Fingerprint {
        let each = elements.filter(|(.., value)| *value != 0.0).map(|(array, [i, j], value)| {
            let start = Fingerprint::default().with_word(array as u64);
            [i, j, value].into_iter().fold(start, Fingerprint::with_number).0
        });
        Fingerprint(each.fold(0, u64::wrapping_add))
    }
}

impl Strategy {
    /// It has no choices yet. `explored` says what they will come from.
    pub fn new(
        adversary: Adversary,
        explored: Explored,
        independent_calls: impl Iterator<Item = StatementId>,
    ) -> Strategy {
        let (variables, arrays, most_frames, choices) = Default::default();
        let independent_calls = independent_calls.collect();
        Strategy { adversary, explored, independent_calls, variables, arrays, most_frames, choices }
    }

    /// The same variables and arrays must matter each time that a statement comes up.
    pub fn add(&mut self, situation: Situation, holds: bool) {
        let Situation { frames, arrays, elements } = situation;
        let mut fingerprint = Fingerprint::of_elements(elements.into_iter());
        for (at, values) in &frames {
            self.variables.entry(*at).or_insert_with(|| values.iter().map(|it| it.0).collect());
            fingerprint = fingerprint.with_frame(*at, values.iter().map(|it| it.1));
        }
        self.arrays.extend(frames.first().map(|(choice, _)| (*choice, arrays)));
        self.most_frames = self.most_frames.max(frames.len());
        self.choices.insert(fingerprint, holds);
    }

    pub fn play(&self, n_tossed_runs: u64) -> Play {
        let has_nothing = self.choices.is_empty() && self.explored != Explored::Unbounded;
        let explored = if has_nothing { Explored::Nothing } else { self.explored };
        Play { adversary: self.adversary, explored, tossed: n_tossed_runs }
    }

    /// Whether the guard holds, if that is known. The calls come from the innermost on.
    pub(super) fn choose<'c>(
        &self,
        at: Configuration,
        pending_calls: impl Iterator<Item = &'c Call>,
    ) -> Option<bool> {
        let arrays = self.arrays.get(&at.choice)?;
        let n_read = if arrays.is_empty() { 0 } else { at.elements.keys().len() };
        if n_read > MOST_ELEMENTS {
            return None;
        }
        let keys = at.elements.keys().take(n_read).filter(|key| arrays.contains(&key.array));
        let elements = keys.map(|key| (key.array, key.indices(), at.elements.get(key)));
        let frame = |fingerprint: Fingerprint, statement, state: &[f64]| {
            let values = self.variables.get(&statement)?.iter().map(|variable| state[*variable]);
            Some(fingerprint.with_frame(statement, values))
        };
        let mut fingerprint = frame(Fingerprint::of_elements(elements), at.choice, at.state)?;

        let (mut state, mut shadowed) = (std::borrow::Cow::from(at.state), at.shadowed);
        let calls = pending_calls.take_while(|it| !self.independent_calls.contains(&it.origin.id));
        for call in calls.take(self.most_frames) {
            // As the caller sees it.
            let (locals, state) = (&at.functions[call.function].locals, state.to_mut());
            let kept = shadowed.split_off(shadowed.len() - locals.len()..)?;
            locals.iter().zip(kept).for_each(|(local, value)| state[*local] = *value);
            fingerprint = frame(fingerprint, call.origin.id, state)?;
        }
        self.choices.get(&fingerprint).copied()
    }
}
