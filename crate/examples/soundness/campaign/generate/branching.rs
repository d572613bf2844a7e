//! Branching processes, written as a recursion or as a walk that counts the living.

use std::array::from_fn;

use dashu_ratio::RBig;
use fastrand::Rng;

use super::series::Moments;
use super::{Case, pick, pick_number};
use crate::campaign::truth::{Class, ORDERS, Truth, Value, ratio};

/// What becomes of one individual: it pays `factor` times a sample, and has children.
struct Fate {
    probability: RBig,
    factor: RBig,
    children: usize,
}

/// Non-negative samples with their moments.
const SAMPLES: [(&str, &str); 7] = [
    ("uniform(0, 2)", "1 4/3 2 16/5"),
    ("exponential(2)", "1/2 1/2 3/4 3/2"),
    ("geometric(1/2)", "2 6 26 150"),
    ("beta(2, 1)", "2/3 1/2 2/5 1/3"),
    ("gamma(3, 2)", "3/2 3 15/2 45/2"),
    ("poisson(1)", "1 2 5 15"),
    ("binomial(2, 1/2)", "1 3/2 5/2 9/2"),
];

pub fn case(rng: &mut Rng) -> Case {
    let litter = rng.usize(2..=3);
    let mean_children =
        pick_number(rng, "1/2 2/3 4/5 9/10 99/100 999999/1000000 1 1 1000001/1000000 11/10 3/2");
    let splits = &mean_children / RBig::from(litter);
    // Where the ticks telescope, each finished run pays the same, however heavy the tail of T.
    let telescopes = rng.u8(0..3) == 0;
    let leaf = pick_number(rng, "1 2 1/2 -1 -3");
    let inner = match telescopes {
        true => &leaf * ratio(1 - litter as i64, 1),
        false if mean_children == RBig::ONE => &leaf * pick_number(rng, "0 1 2"),
        false => pick_number(rng, "0 1 1 2 -1 -2"),
    };
    let sample = (!telescopes && rng.u8(0..3) == 0).then(|| pick(rng, &SAMPLES));
    let fates = [
        Fate { probability: RBig::ONE - &splits, factor: leaf, children: 0 },
        Fate { probability: splits, factor: inner, children: litter },
    ];
    let source = source(rng, &fates, sample.map(|(text, _)| text));
    let unit = sample.map_or(Moments::constant(&RBig::ONE), |(_, listed)| Moments::listed(listed));
    let truth = move |x: &RBig| {
        let roots = usize::try_from(x.numerator()).expect("a natural number");
        let [leaf, inner] = [&fates[0].factor, &fates[1].factor];
        if mean_children < RBig::ONE || roots == 0 {
            let one = match roots {
                0 => Moments::constant(&RBig::ZERO),
                _ => one_tree(&fates, &unit, &mean_children),
            };
            let time = if roots == 0 { RBig::ZERO } else { x / (RBig::ONE - &mean_children) };
            return Truth::new(one.copies(roots).values(), Value::Exact(time));
        }
        let moments = if telescopes && mean_children == RBig::ONE {
            Moments::constant(&(x * leaf)).values()
        } else if leaf * inner < RBig::ZERO {
            from_fn(|_| Value::Undefined)
        } else if inner.is_zero() && mean_children > RBig::ONE {
            // An endless recursion may never come back to pay for its leaves.
            from_fn(|_| Value::Unknown)
        } else {
            from_fn(|k| Value::infinite(leaf, k + 1))
        };
        let class = if mean_children == RBig::ONE { Class::Ast } else { Class::Endless };
        Truth { class: Some(class), ..Truth::new(moments, Value::PlusInfinity) }
    };
    Case::with_formula(source, truth)
}

/// A tree costs what its root pays plus its subtrees. In that equation's k-th moment, the unknown
/// k-th moment stands on the right with the mean number of children as its factor.
fn one_tree(fates: &[Fate], unit: &Moments, mean_children: &RBig) -> Moments {
    let mut tree = Moments::constant(&RBig::ZERO);
    for order in 1..=ORDERS {
        let part = |fate: &Fate| {
            (fate.probability.clone(), unit.times(&fate.factor).plus(&tree.copies(fate.children)))
        };
        let known = Moments::mixture(&fates.iter().map(part).collect::<Vec<_>>());
        tree.0[order] = &known.0[order] / (RBig::ONE - mean_children);
    }
    tree
}

fn source(rng: &mut Rng, [leaf, inner]: &[Fate; 2], sample: Option<&str>) -> String {
    let pay = |fate: &Fate| match sample {
        Some(sample) => format!("s ~ {sample}; tick({}*s)", fate.factor),
        None => format!("tick({})", fate.factor),
    };
    let (p, pay_leaf, pay_inner) = (&inner.probability, pay(leaf), pay(inner));
    let (children, more) = (inner.children, inner.children - 1);
    let calls = vec!["call tree"; children].join("; ");
    let body = match rng.u8(0..5) {
        0 => format!(
            "while x > 0 do\n  if prob({p}) then x := x + {more}; {pay_inner} \
             else x := x - 1; {pay_leaf} fi\nod"
        ),
        1 => format!(
            "while x != 0 do\n  born ~ bernoulli({p})\n  x := x - 1 + {children}*born\n  \
             if born = 1 then {pay_inner} else {pay_leaf} fi\nod"
        ),
        2 => format!(
            "func walk(k) begin\n  if k <= 0 then return fi\n  if prob({p}) then {pay_inner}; \
             call walk(k + {more}) else {pay_leaf}; call walk(k - 1) fi\nend\ncall walk(x)"
        ),
        _ => format!(
            "func tree() begin\n  if prob({p}) then {pay_inner}; {calls} else {pay_leaf} fi\nend\n\
             while x > 0 do call tree; x := x - 1 od"
        ),
    };
    format!("int x\nassume x >= 0\n{body}\n")
}
