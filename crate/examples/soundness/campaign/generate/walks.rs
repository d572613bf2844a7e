//! Walks by unit steps with a drift near 0, on the natural numbers and in a wedge.

use std::array::from_fn;

use dashu_ratio::RBig;
use fastrand::Rng;

use super::recast::starting_with;
use super::{Case, pick_number};
use crate::campaign::truth::{Truth, Value, power, ratio};

pub const CHANCES_UP: &str = "1/4 1/3 2/5 49/100 499999/1000000 1/2 500001/1000000 51/100 2/3";

fn source(rng: &mut Rng, up: &RBig, each_round: &str, at_home: &str) -> String {
    let step = match rng.u8(0..3) {
        0 => format!("if prob({up}) then x := x + 1 else x := x - 1 fi"),
        1 => format!("s ~ discrete(1: {up}, -1: 1 - {up}); x := x + s"),
        _ => format!("s ~ bernoulli({up}); x := x + 2*s - 1"),
    };
    let walk = match rng.bool() {
        true => format!("while x > 0 do {each_round}; {step} od"),
        false => format!(
            "func walk() begin\n  if x > 0 then {each_round}; {step}; call walk fi\nend\ncall walk"
        ),
    };
    format!("int x\nassume x >= 0\n{walk}\n{at_home}\n")
}

/// How far the walk falls in a step, on average.
pub fn fall(up: &RBig) -> RBig {
    RBig::ONE - ratio(2, 1) * up
}

fn time(up: &RBig, x: &RBig) -> Value {
    if x.is_zero() {
        Value::Exact(RBig::ZERO)
    } else if fall(up) > RBig::ZERO {
        Value::Exact(x / fall(up))
    } else {
        Value::PlusInfinity
    }
}

pub fn chance_of_home(up: &RBig, x: &RBig) -> RBig {
    let one_level = ((RBig::ONE - up) / up).min(RBig::ONE);
    power(&one_level, usize::try_from(x.numerator()).expect("a natural number"))
}

/// A query at home, where x is 0. A fair walk ends, though its x is a martingale that starts above.
pub fn asked_at_home(rng: &mut Rng) -> Case {
    let up = pick_number(rng, CHANCES_UP);
    let (slope, fee) = (pick_number(rng, "0 1 1 -1"), pick_number(rng, "0 1 1 -1 3"));
    let source = source(rng, &up, "skip", &format!("query E[{slope}*x + {fee}]"));
    Case::with_formula(source, move |x| {
        let moment = |k| Value::Exact(chance_of_home(&up, x) * power(&fee, k + 1));
        Truth::new(from_fn(moment), time(&up, x))
    })
}

/// A query about the number of steps. Given that it comes home, a rising walk is its mirror image.
pub fn asked_for_its_length(rng: &mut Rng) -> Case {
    let (up, sign) = (pick_number(rng, CHANCES_UP), pick_number(rng, "1 -1"));
    let source = source(rng, &up, "steps++", &format!("query E[{sign}*steps]"));
    Case::with_formula(starting_with("steps := 0", &source, str::to_string), move |x| {
        let mean = match time(&up.clone().min(RBig::ONE - &up), x) {
            Value::Exact(length) => Value::Exact(&sign * length * chance_of_home(&up, x)),
            _ => Value::infinite(&sign, 1),
        };
        Truth::of_mean(mean, time(&up, x))
    })
}

/// The walk is free, and a fee is due if it comes home.
pub fn escaping(rng: &mut Rng) -> Case {
    let up = pick_number(rng, CHANCES_UP);
    let fee = pick_number(rng, "10 1 -1 -5");
    let source = source(rng, &up, "skip", &format!("tick({fee})"));
    let truth = move |x: &RBig| {
        let home = chance_of_home(&up, x);
        Truth::new(from_fn(|k| Value::Exact(&home * power(&fee, k + 1))), time(&up, x))
    };
    Case::with_formula(source, truth)
}

/// Each round pays a·x + b. With a fall of d, the mean is a·x²/(2d) + (b + a/(2d))·x/d.
pub fn with_growing_ticks(rng: &mut Rng) -> Case {
    let up = pick_number(rng, CHANCES_UP);
    let (a, b) = (pick_number(rng, "1 2 -1 1/2"), pick_number(rng, "0 1 -3 -10 5"));
    let source = source(rng, &up, &format!("tick({a}*x + {b})"), "");
    let truth = move |x: &RBig| {
        let d = fall(&up);
        let mean = if x.is_zero() {
            Value::Exact(RBig::ZERO)
        } else if d > RBig::ZERO {
            let of_square = &a / (ratio(2, 1) * &d);
            Value::Exact(&of_square * x * x + (&b + &of_square) * x / &d)
        } else if &a * (&a + &b) >= RBig::ZERO || d.is_zero() {
            Value::infinite(&a, 1)
        } else {
            Value::Undefined
        };
        Truth::of_mean(mean, time(&up, x))
    };
    Case::with_formula(source, truth)
}

/// A fair walk in a wedge, where E[T] = 3xy but E[T²] is infinite. Each round pays a fee, and a
/// multiple of the fall of xy(x + y): a martingale that ends at 0 and is not uniformly integrable.
pub fn in_a_wedge(rng: &mut Rng) -> Case {
    let (y, fee) = (pick_number(rng, "1 2 3"), pick_number(rng, "0 1 1 2 -1"));
    let share = pick_number(rng, "0 0 1 -1 1/1000");
    let step = |fall: &str, moves: &str| format!("tick({share}*({fall})); {moves}");
    let right = step("-y*(2*x + y + 1)", "x := x + 1");
    let across = step("(y - x + 1)*(x + y)", "x := x - 1; y := y + 1");
    let down = step("x*(x + 2*y - 1)", "y := y - 1");
    let source = format!(
        "int x\nassume x >= 0\ny := {y}\nwhile x > 0 and y > 0 do\n  tick({fee})\n  \
         if prob(1/3) then {right}\n  elif prob(1/2) then {across}\n  else {down} fi\nod\n"
    );
    let truth = move |x: &RBig| {
        let time = ratio(3, 1) * x * &y;
        let fall = &share * x * &y * (x + &y);
        let moment = |k: usize| match k {
            _ if fee.is_zero() || x.is_zero() => Value::Exact(power(&fall, k)),
            1 => Value::Exact(&fee * &time + &fall),
            _ => Value::infinite(&fee, k),
        };
        Truth::new(from_fn(|k| moment(k + 1)), Value::Exact(time.clone()))
    };
    Case::with_formula(source, truth)
}
