//! The generator, coins and samples, inlined. They mirror `random` and `sample`.

use super::emitter::{Emitter, local};
use super::host::Import;
use crate::program::Distribution;
use crate::simulate::code::Guard;
use crate::simulate::random::{GOLDEN_GAMMA, MIX_LAST_SHIFT, MIX_ROUNDS, UNIT};
use crate::simulate::sample::{Method, PROBABILITY_SLACK, TOTAL_SLACK};
use crate::simulate::value::Value;

impl Emitter<'_> {
    /// Also moves the key on to the next run's.
    pub fn seed_generator(&mut self) {
        let mut emit = self.emit();
        for half in local::GENERATOR {
            emit.local_get(local::KEY).i64_const(GOLDEN_GAMMA as i64).i64_add();
            emit.local_tee(local::KEY);
            for (shift, multiplier) in MIX_ROUNDS {
                emit.local_tee(half).local_get(half).i64_const(shift.into()).i64_shr_u().i64_xor();
                emit.i64_const(multiplier as i64).i64_mul();
            }
            emit.local_tee(half).local_get(half).i64_const(MIX_LAST_SHIFT.into()).i64_shr_u();
            emit.i64_xor().local_set(half);
        }
    }

    fn word(&mut self) {
        let [first, second] = local::GENERATOR;
        let mut emit = self.emit();
        emit.local_get(first).local_get(second).i64_add();
        emit.local_get(first).local_get(second).i64_xor().local_tee(local::WORD);
        emit.local_get(first).i64_const(24).i64_rotl().i64_xor();
        emit.local_get(local::WORD).i64_const(16).i64_shl().i64_xor().local_set(first);
        emit.local_get(local::WORD).i64_const(37).i64_rotl().local_set(second);
    }

    fn unit(&mut self) {
        self.scaled_unit(1.0);
    }

    /// `factor * unit()` in one multiplication, which rounds alike as `UNIT` is a power of two.
    fn scaled_unit(&mut self, factor: f64) {
        self.word();
        self.emit().i64_const(11).i64_shr_u().f64_convert_i64_s();
        self.emit().f64_const((factor * UNIT).into()).f64_mul();
    }

    /// Leaves an i32.
    pub fn guard(&mut self, guard: &Guard) {
        match guard {
            Guard::Test(test) => self.test(test),
            Guard::Coin(p) => self.coin(p),
            Guard::Adversary => self.coin(&Value::Constant(0.5)),
        }
    }

    fn coin(&mut self, p: &Value) {
        if let Some(p) = p.constant().filter(|p| (0.0..1.0).contains(p)) {
            // `unit() < p`, decided on the word itself.
            self.word();
            self.emit().i64_const((((p / UNIT).ceil() as u64) << 11) as i64).i64_lt_u();
        } else {
            self.unit();
            self.probability(p);
            self.emit().local_get(local::OPERANDS[0]).f64_lt();
        }
    }

    /// Checks a probability, and keeps it in the first operand.
    fn probability(&mut self, p: &Value) {
        let kept = local::OPERANDS[0];
        self.value(p);
        self.emit().local_tee(kept).f64_const((-PROBABILITY_SLACK).into()).f64_ge();
        self.require();
        self.emit().local_get(kept).f64_const((1.0 + PROBABILITY_SLACK).into()).f64_le();
        self.require();
    }

    /// A sample of `uniform` or `uniform_int`.
    fn between(&mut self, low: &Value, high: &Value, of_integers: bool) {
        match constant_width(low, high, of_integers) {
            Some(width) => {
                self.value(low);
                self.scaled_unit(width + f64::from(of_integers));
            }
            None => {
                self.range([low, high], of_integers);
                if of_integers {
                    self.emit().f64_const(1.0.into()).f64_add();
                }
                self.unit();
                self.emit().f64_mul();
            }
        }
        if of_integers {
            self.emit().f64_floor();
        }
        self.emit().f64_add();
    }

    /// Checks the ends of a range, and leaves the lower one and the width.
    fn range(&mut self, ends: [&Value; 2], of_integers: bool) {
        let [low, high, width] = local::KEPT;
        for (end, kept) in ends.into_iter().zip([low, high]) {
            self.value(end);
            self.emit().local_set(kept);
            if of_integers && end.constant().is_none_or(|end| end.floor() != end) {
                self.emit().local_get(kept).f64_floor().local_get(kept).f64_eq();
                self.require();
            }
        }
        self.emit().local_get(high).local_get(low).f64_sub().local_tee(width);
        self.emit().f64_const(0.0.into()).f64_ge();
        self.require();
        self.emit().local_get(width).f64_const(f64::INFINITY.into()).f64_lt();
        self.require();
        self.emit().local_get(low).local_get(width);
    }

    /// Leaves an f64.
    pub fn sample(&mut self, distribution: &Distribution<Value>) {
        match Method::of(distribution) {
            Method::Uniform(low, high) => self.between(low, high, false),
            Method::UniformInt(low, high) => self.between(low, high, true),
            Method::Die { low, faces } => {
                self.word();
                self.emit().i64_const(11).i64_shr_u().i64_const(faces as i64).i64_mul();
                self.emit().i64_const(53).i64_shr_u().i64_const(low.into()).i64_add();
                self.emit().f64_convert_i64_s();
            }
            Method::Bernoulli(p) => {
                self.coin(p);
                self.emit().f64_convert_i32_s();
            }
            Method::Discrete(outcomes) => self.discrete(outcomes),
            Method::Routine(routine, parameters) => {
                self.emit().i32_const(routine as i32);
                for parameter in parameters {
                    self.value(parameter.unwrap_or(&Value::Constant(0.0)));
                }
                self.word();
                self.call_fallible(Import::Draw);
            }
        }
    }

    fn discrete(&mut self, outcomes: &[(Value, Value)]) {
        let [point, total, chosen] = local::KEPT;
        let p = local::OPERANDS[0];
        self.unit();
        self.emit().local_set(point).f64_const(0.0.into()).local_set(total);
        for (value, probability) in outcomes {
            self.value(value);
            self.emit().i64_reinterpret_f64().local_get(chosen).i64_reinterpret_f64();
            self.probability(probability);
            let mut emit = self.emit();
            emit.local_get(p).f64_const(0.0.into()).f64_gt();
            emit.local_get(point).local_get(total).f64_ge().i32_and();
            emit.select().f64_reinterpret_i64().local_set(chosen);
            emit.local_get(total).local_get(p).f64_add().local_set(total);
        }
        self.emit().local_get(total).f64_const(1.0.into()).f64_sub().f64_abs();
        self.emit().f64_const(TOTAL_SLACK.into()).f64_le();
        self.require();
        self.emit().local_get(chosen);
    }
}

/// The width of a range that needs no check, and that `UNIT` scales without rounding.
fn constant_width(low: &Value, high: &Value, of_integers: bool) -> Option<f64> {
    let (low, high) = (low.constant()?, high.constant()?);
    let has_fitting_ends = !of_integers || (low.floor() == low && high.floor() == high);
    (has_fitting_ends && low < high && ((high - low) * UNIT).is_normal()).then_some(high - low)
}
