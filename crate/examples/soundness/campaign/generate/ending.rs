//! Loops and recursions on each side of the three verdicts, in settings that hide or change them.

use dashu_ratio::RBig;
use fastrand::Rng;

use super::walks::{CHANCES_UP, chance_of_home, fall};
use super::{Case, pick, pick_number};
use crate::campaign::truth::{Class, Truth, Value, ratio};

/// The class against the slowest adversary, and the cost against the cheapest.
#[derive(Clone)]
struct Fate {
    class: Class,
    chance: Option<RBig>,
    cost: Value,
}

/// Code that works on `y`, a copy of the input, and its fate where that is above 0.
struct Piece {
    functions: String,
    code: String,
    fate: Box<dyn Fn(&RBig) -> Fate>,
}

fn piece(code: String, fate: impl Fn(&RBig) -> Fate + 'static) -> Piece {
    Piece { functions: String::new(), code, fate: Box::new(fate) }
}

/// Of a program that pays in each round, and whose rounds have no closed form.
fn paying(class: Class) -> Fate {
    let finite = Value::Between(RBig::ZERO, RBig::from(10).pow(12));
    Fate {
        class,
        chance: None,
        cost: if class == Class::Past { finite } else { Value::PlusInfinity },
    }
}

fn by_drift(rise: &RBig) -> Class {
    match rise.cmp(&RBig::ZERO) {
        std::cmp::Ordering::Less => Class::Past,
        std::cmp::Ordering::Equal => Class::Ast,
        std::cmp::Ordering::Greater => Class::Endless,
    }
}

fn of_walk(up: &RBig, x: &RBig) -> Fate {
    let class = by_drift(&-fall(up));
    let cost = if class == Class::Past { Value::Exact(x / fall(up)) } else { Value::PlusInfinity };
    Fate { class, chance: Some(chance_of_home(up, x)), cost }
}

fn chance_up(rng: &mut Rng) -> RBig {
    if rng.u8(0..3) == 0 { ratio(1, 2) } else { pick_number(rng, CHANCES_UP) }
}

fn step(up: &RBig) -> String {
    format!("if prob({up}) then y++ else y-- fi")
}

fn walk(rng: &mut Rng) -> Piece {
    let up = chance_up(rng);
    let step = step(&up);
    let code = [
        format!("while y > 0 do tick(1); {step} od"),
        format!("while y != 0 do if prob(1/3) then {step}; tick(1) fi od"),
        format!("while y > 0 do s ~ bernoulli(1/2); if s = 1 then tick(1); {step} fi od"),
        format!("while true do if y = 0 then break fi; y += 2*flip({up}) - 1; tick(1) od"),
        format!("while y > 0 do while prob(1/2) do tick(1) od; {step} od"),
        format!("while y > 0 do k := y; while k > 0 do k-- od; {step}; tick(1) od"),
    ];
    piece(pick(rng, &code), move |x| of_walk(&up, x))
}

/// It pays only at 1, where it comes a geometric number of times.
fn cheap_walk(rng: &mut Rng) -> Piece {
    let up = chance_up(rng);
    piece(format!("while y > 0 do if y = 1 then tick(1) fi; {} od", step(&up)), move |x| {
        let returns = &up * chance_of_home(&up, &RBig::ONE);
        let visits = chance_of_home(&up, &(x - RBig::ONE)) / (RBig::ONE - returns);
        Fate { cost: Value::Exact(visits), ..of_walk(&up, x) }
    })
}

/// It pays on the way back, which a run that escapes never takes.
fn recursive_walk(rng: &mut Rng) -> Piece {
    let up = chance_up(rng);
    let functions =
        format!("func walk() begin if y > 0 then {}; call walk; tick(1) fi end\n", step(&up));
    let fate = move |x: &RBig| match of_walk(&up, x) {
        fate @ Fate { class: Class::Endless, .. } => {
            Fate { cost: Value::Exact(x * chance_of_home(&up, x) / -fall(&up)), ..fate }
        }
        fate => fate,
    };
    Piece { functions, ..piece("call walk".into(), fate) }
}

fn continuous_walk(rng: &mut Rng) -> Piece {
    let rise = pick_number(rng, "-1/2 -1/1000 0 0 1/1000 1/2");
    let noise =
        pick(rng, &["normal(0, 1)", "uniform(-1, 1)", "exponential(1) - 1", "poisson(2) - 2"]);
    piece(format!("while y > 0 do y += {noise} + {rise}; tick(1) od"), move |_| {
        paying(by_drift(&rise))
    })
}

fn contested_walk(rng: &mut Rng) -> Piece {
    let mut ups = [chance_up(rng), chance_up(rng)];
    let code =
        format!("while y > 0 do tick(1); if * then {} else {} fi od", step(&ups[0]), step(&ups[1]));
    ups.sort();
    piece(code, move |x| Fate {
        cost: of_walk(&ups[0], x).cost,
        ..paying(of_walk(&ups[1], x).class)
    })
}

/// The chance of leaving fades as y grows.
fn fading(rng: &mut Rng) -> Piece {
    let (leaves, class) = pick(
        rng,
        &[("2/(y + 2)", Class::Past), ("1/(y + 1)", Class::Ast), ("1/(y + 1)^2", Class::Endless)],
    );
    let code = format!("while y > 0 do tick(1); if prob({leaves}) then y := 0 else y++ fi od");
    piece(code, move |_| paying(class))
}

/// y is a martingale, whose steps grow and shrink with it.
fn proportional(rng: &mut Rng) -> Piece {
    let (loss, class) = pick(rng, &[("1", Class::Past), ("1/2", Class::Endless)]);
    let code =
        format!("while y > 0 do tick(1); if prob(1/2) then y -= {loss}*y else y += {loss}*y fi od");
    piece(code, move |_| paying(class))
}

/// A prize that may have no mean is paid at once, or counted down.
fn doubling(rng: &mut Rng) -> Piece {
    let (p, is_counted) = (pick_number(rng, "1/3 499/1000 1/2 1/2 501/1000 2/3"), rng.bool());
    let payment = if is_counted { "while y > 0 do y--; tick(1) od" } else { "tick(y)" };
    piece(format!("while prob({p}) do y *= 2 od; {payment}"), move |x| {
        match fall(&p) > RBig::ZERO {
            true => {
                Fate { cost: Value::Exact(x * (RBig::ONE - &p) / fall(&p)), ..paying(Class::Past) }
            }
            false if is_counted => paying(Class::Ast),
            false => Fate { class: Class::Past, ..paying(Class::Ast) },
        }
    })
}

fn family_tree(rng: &mut Rng) -> Piece {
    let mean = pick_number(rng, "1/2 999/1000 1 1 1001/1000 2");
    let functions = format!(
        "func tree() begin var k, i\n  tick(1); k ~ poisson({mean})\n  for i := 1 to k do call tree od\nend\n"
    );
    let fate = move |_: &RBig| paying(by_drift(&(&mean - RBig::ONE)));
    Piece { functions, ..piece("while y > 0 do call tree; y-- od".into(), fate) }
}

pub fn case(rng: &mut Rng) -> Case {
    let pieces = [
        walk,
        walk,
        walk,
        cheap_walk,
        recursive_walk,
        continuous_walk,
        contested_walk,
        fading,
        proportional,
        doubling,
        doubling,
        family_tree,
    ];
    let Piece { functions, code, fate } = pick(rng, &pieces)(rng);
    // What comes before, and the chances that a run gets to the piece, and that it stalls first.
    let (before, after, arrives, stalls) = pick(
        rng,
        &[
            ("", "", "1", "0"),
            ("", "", "1", "0"),
            ("for j := 1 to 1 do", "od", "1", "0"),
            ("if prob(1/2) then", "fi", "1/2", "0"),
            ("if prob(1/4) then while true do skip od fi", "", "3/4", "1/4"),
            ("z := 1; while z != 0 do z -= 2 od", "", "0", "1"),
            ("z ~ uniform(0, 1); if 1/2 <= z <= 1 - z then", "fi", "0", "0"),
        ],
    );
    let [arrives, stalls] = [arrives, stalls].map(|it| it.parse::<RBig>().expect("a fraction"));
    let least = pick(rng, &[0, 1, 1]);
    let source =
        format!("int x\nassume x >= {least}\n{functions}{before}\ny := x\n{code}\n{after}\n");
    Case::with_formula(source, move |x| {
        let idle = Fate { class: Class::Past, chance: None, cost: Value::Exact(RBig::ZERO) };
        let Fate { class, chance, cost } =
            if x.is_zero() || arrives.is_zero() { idle } else { fate(x) };
        let cost = if let Value::Exact(cost) = cost { Value::Exact(cost * &arrives) } else { cost };
        let chance = chance.or((class != Class::Endless).then_some(RBig::ONE));
        Truth {
            class: Some(if stalls.is_zero() { class } else { Class::Endless }),
            chance: chance.map(|own| RBig::ONE - &stalls - &arrives * (RBig::ONE - own)),
            ..Truth::of_mean(cost, Value::Unknown)
        }
    })
}
