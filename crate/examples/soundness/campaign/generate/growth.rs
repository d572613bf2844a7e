//! Loops that end quickly, but whose costs or lengths have heavy tails.

use std::array::from_fn;

use dashu_base::Abs;
use dashu_ratio::RBig;
use fastrand::Rng;

use super::series::Moments;
use super::{Case, pick, pick_number};
use crate::campaign::truth::{Truth, Value, binomial, power, sum};

/// Each round pays a·x and multiplies x by r; the exit pays b·x. After N rounds the cost is
/// x·(f + r^N·(b − f)), where f = a/(1 − r).
pub fn multiplied(rng: &mut Rng) -> Case {
    let p = pick_number(rng, "1/2 1/2 1/3 2/3 1/4 1/5 499/1000");
    let r = pick_number(rng, "2 2 3 3/2 5/4 1/2 -1 -2 -1/2");
    let b = pick_number(rng, "0 1 1 -1 2");
    let telescoping = &b * (RBig::ONE - &r);
    let a = if rng.bool() { telescoping } else { pick_number(rng, "0 1 -1 2") };
    let rest = &r - RBig::ONE;
    let update = pick(
        rng,
        &[
            format!("x := {r}*x"),
            format!("y := x; x := x + {rest}*y"),
            format!("y := {rest}*x; z := x; x := y + z"),
            "x := call scaled(x)".to_string(),
        ],
    );
    let scaled = format!("func scaled(v) begin return {r}*v end\n");
    let round = format!("tick({a}*x); {update}");
    let body = match rng.u8(0..6) {
        0 => format!("while prob({p}) do {round} od\ntick({b}*x)"),
        1 => format!(
            "func bet() begin\n  if prob({p}) then {round} else tick({b}*x); won := 1 fi\nend\n\
             won := 0\nwhile won < 1 do call bet od"
        ),
        2 => format!("n ~ geometric(1 - {p})\nwhile n > 1 do {round}; n := n - 1 od\ntick({b}*x)"),
        3 => format!(
            "n := 0\nwhile prob({p}) do n := n + 1 od\n\
             while n > 0 do {round}; n := n - 1 od\ntick({b}*x)"
        ),
        4 => format!(
            "n := 1\nwhile n > 0 do\n  n := n - 1\n  while prob({p}) do {round} od\nod\n\
             tick({b}*x)"
        ),
        _ => format!(
            "func play() begin\n  if prob({p}) then {round}; call play else tick({b}*x) fi\nend\n\
             call play"
        ),
    };
    let assumption = pick(rng, &["assume x > 0\n", "assume x >= 1\n", "assume x >= 0\n", ""]);
    let helper = if update.contains("call") { scaled.as_str() } else { "" };
    let source = format!("{assumption}{helper}{body}\n");
    let truth = move |x: &RBig| {
        let fixed = x * &a / (RBig::ONE - &r);
        let spread = x * &b - &fixed;
        let moment = |k: usize| {
            let of_power = |j| (RBig::ONE - &p) / (RBig::ONE - &p * power(&r, j));
            let term = |j| binomial(k, j) * power(&fixed, k - j) * power(&spread, j) * of_power(j);
            if spread.is_zero() {
                Value::Exact(power(&fixed, k))
            } else if &p * power(&r.clone().abs(), k) < RBig::ONE {
                Value::Exact(sum((0..=k).map(term)))
            } else if r < RBig::ZERO && k % 2 == 1 {
                Value::Undefined
            } else {
                Value::infinite(&spread, k)
            }
        };
        Truth::new(from_fn(|k| moment(k + 1)), Value::Exact(&p / (RBig::ONE - &p)))
    };
    Case::with_formula(source, truth)
}

/// The number N of rounds is beta-geometric: only its moments below the a-th are finite, and
/// E[binom(N, j)] = x(x + 1)…(x + j − 1) / ((a − 1)…(a − j)).
pub fn fading_exit(rng: &mut Rng) -> Case {
    let a = rng.usize(1..=5);
    let cost = pick_number(rng, "1 1 2 -1");
    let source = format!(
        "int x\nassume x >= 1\nwhile prob(x/(x + {a})) do\n  x := x + 1\n  tick({cost})\nod\n"
    );
    let truth = move |x: &RBig| {
        const SURJECTIONS: [[u8; 5]; 5] = [
            [1, 0, 0, 0, 0],
            [0, 1, 0, 0, 0],
            [0, 1, 2, 0, 0],
            [0, 1, 6, 6, 0],
            [0, 1, 14, 36, 24],
        ];
        let choose = |j: usize| {
            (0..j).fold(RBig::ONE, |all, i| all * (x + RBig::from(i)) / RBig::from(a - 1 - i))
        };
        let rounds = Moments(from_fn(|k| {
            sum((0..=k.min(a - 1)).map(|j| RBig::from(SURJECTIONS[k][j]) * choose(j)))
        }));
        let moment = |scale: &RBig, k: usize| match k < a {
            true => Value::Exact(rounds.times(scale).0[k].clone()),
            false => Value::infinite(scale, k),
        };
        Truth::new(from_fn(|k| moment(&cost, k + 1)), moment(&RBig::ONE, 1))
    };
    Case::with_formula(source, truth)
}
