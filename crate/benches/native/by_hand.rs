//! The programs of scripts/bench/programs in Rust, with the simulator's own generator.

use tickbound::simulate::Settings;

#[path = "../../src/simulate/random.rs"]
#[allow(unused)]
mod random;

use random::{Generator, run_key};

pub fn mean(name: &str, settings: &Settings) -> f64 {
    let program: fn(f64, &mut Generator) -> f64 = match name {
        "uniform-walk" => uniform_walk,
        "coin-walk" => coin_walk,
        "nested-loops" => nested_loops,
        "recursion" => |n, generator| walk_from(0.0, n, generator),
        "shuffle-sort" => shuffle_sort,
        _ => panic!("no program is named {name}"),
    };
    let input = settings.inputs[0].to_f64();
    let cost = |run| program(input, &mut Generator::new(run_key(settings.seed, run)));
    (0..settings.runs).map(cost).sum::<f64>() / settings.runs as f64
}

fn uniform_walk(n: f64, generator: &mut Generator) -> f64 {
    let (mut x, mut cost) = (0.0, 0.0);
    while x < n {
        x += 3.0 * generator.unit() - 1.0;
        cost += 1.0;
    }
    cost
}

fn coin_walk(n: f64, generator: &mut Generator) -> f64 {
    let (mut x, mut cost) = (0.0, 0.0);
    while x < n {
        x += if generator.unit() < 0.75 { 1.0 } else { -1.0 };
        cost += 1.0;
    }
    cost
}

fn nested_loops(n: f64, generator: &mut Generator) -> f64 {
    let (n, mut i, mut cost) = (n as u64, 0, 0u64);
    while i < n {
        let mut j = 0;
        while j < n {
            j += ((generator.word() >> 11) * 3) >> 53;
            cost += 1;
        }
        i += u64::from(generator.unit() < 0.5);
    }
    cost as f64
}

fn walk_from(x: f64, n: f64, generator: &mut Generator) -> f64 {
    if x < n { walk_from(x + (3.0 * generator.unit() - 1.0), n, generator) + 1.0 } else { 0.0 }
}

fn shuffle_sort(n: f64, generator: &mut Generator) -> f64 {
    let n = n as usize;
    let mut a = vec![0.0; n + 1];
    for i in 1..=n {
        a[i] = i as f64;
        a.swap(i, 1 + (i as f64 * generator.unit()) as usize);
    }
    let mut cost = 0u64;
    for mut j in 2..=n {
        while j > 1 && a[j - 1] > a[j] {
            a.swap(j - 1, j);
            (j, cost) = (j - 1, cost + 1);
        }
    }
    cost as f64
}
