//! Draws from `beta` and `gamma`: as a cost, as a factor of a stake, and as a parameter.

use std::array::from_fn;

use dashu_ratio::RBig;
use fastrand::Rng;

use super::series::Moments;
use super::{Case, pick, pick_number};
use crate::campaign::truth::{Truth, Value, power};

const PARAMETERS: &str = "1/2 1 1 3/2 2 3 5";

#[derive(Clone, Copy, PartialEq)]
enum Law {
    Beta,
    Gamma,
}

impl Law {
    fn random(rng: &mut Rng) -> (Law, RBig, RBig) {
        let law = pick(rng, &[Law::Beta, Law::Gamma]);
        (law, pick_number(rng, PARAMETERS), pick_number(rng, PARAMETERS))
    }

    fn name(self) -> &'static str {
        if self == Law::Beta { "beta" } else { "gamma" }
    }

    fn moments(self, a: &RBig, b: &RBig) -> Moments {
        Moments(from_fn(|k| match self {
            Law::Beta => rising(a, k) / rising(&(a + b), k),
            Law::Gamma => rising(a, k) / power(b, k),
        }))
    }
}

/// a(a + 1)…(a + k − 1).
fn rising(a: &RBig, k: usize) -> RBig {
    (0..k).fold(RBig::ONE, |product, j| product * (a + RBig::from(j)))
}

/// One parameter is the input, which the assumption may not keep above 0.
pub fn as_cost(rng: &mut Rng) -> Case {
    let (law, other, _) = Law::random(rng);
    let (is_first, count, factor) = (rng.bool(), rng.usize(1..=3), pick_number(rng, "1 2 -1"));
    let parameters = if is_first { format!("x, {other}") } else { format!("{other}, x") };
    let source = format!(
        "assume x {}\nfor i := 1 to {count} do tick({factor}*{}({parameters})) od\n",
        pick(rng, &["> 0", "> 0", ">= 1", ">= 0"]),
        law.name(),
    );
    Case::with_formula(source, move |x| {
        if x.is_zero() {
            return Truth::of_run_time_error();
        }
        let one = if is_first { law.moments(x, &other) } else { law.moments(&other, x) };
        Truth::new(one.times(&factor).copies(count).values(), Value::Exact(count.into()))
    })
}

/// Each round multiplies the stake by a draw. Its mean is set near the edge, 1/p.
pub fn as_factor(rng: &mut Rng) -> Case {
    let (law, a, b) = Law::random(rng);
    let p = pick_number(rng, "1/2 1/3 1/10");
    let growth = pick_number(rng, "1/20 1/10 1/3 1/2 99/100 1 1 101/100 2");
    let scale = growth / &p / &law.moments(&a, &b).0[1];
    let (factor, draw) = (law.moments(&a, &b).times(&scale), format!("{}({a}, {b})", law.name()));
    // Where the ticks telescope, the cost is still the last stake.
    let body = match rng.bool() {
        true => format!("while prob({p}) do x *= {scale}*{draw} od\ntick(x)"),
        false => {
            format!("tick(x)\nwhile prob({p}) do y := {scale}*x*{draw}; tick(y - x); x := y od")
        }
    };
    Case::with_formula(format!("assume x > 0\n{body}\n"), move |x| {
        let moment = |k: usize| match RBig::ONE - &p * &factor.0[k] {
            rest if rest > RBig::ZERO => Value::Exact(power(x, k) * (RBig::ONE - &p) / rest),
            _ => Value::PlusInfinity,
        };
        Truth::new(from_fn(|k| moment(k + 1)), Value::Exact(&p / (RBig::ONE - &p)))
    })
}

/// A wait whose rate is drawn. Its mean is finite only if the first parameter is above 1.
pub fn as_rate(rng: &mut Rng) -> Case {
    let (law, a, b) = Law::random(rng);
    let wait = match law {
        Law::Beta => {
            pick(rng, &["tick(x*geometric(r))", "repeat tick(x) until prob(r)", "tick(x/r)"])
        }
        Law::Gamma => pick(rng, &["tick(x*exponential(r))", "tick(x*gamma(2, r)/2)", "tick(x/r)"]),
    };
    let source = format!("assume x > 0\nr ~ {}({a}, {b})\n{wait}\n", law.name());
    Case::with_formula(source, move |x| {
        let above = if law == Law::Beta { &a + &b - RBig::ONE } else { b.clone() };
        let mean = match a > RBig::ONE {
            true => Value::Exact(x * above / (&a - RBig::ONE)),
            false => Value::PlusInfinity,
        };
        Truth::of_mean(mean, Value::Unknown)
    })
}

/// P(beta(a, 1) ≤ t) is t^a, which a bound can use only through the support.
pub fn in_a_test(rng: &mut Rng) -> Case {
    let (a, is_below) = (rng.usize(1..=3), rng.bool());
    let source = format!("tick([beta({a}, 1) {} x])\n", if is_below { "<=" } else { ">" });
    Case::with_formula(source, move |x| {
        let below = power(&x.clone().clamp(RBig::ZERO, RBig::ONE), a);
        let chance = if is_below { below } else { RBig::ONE - below };
        Truth::new(from_fn(|_| Value::Exact(chance.clone())), Value::Exact(RBig::ZERO))
    })
}
