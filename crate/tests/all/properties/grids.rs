//! A variable is said to stay on a grid only if it does.

use std::num::NonZeroU32;

use dashu_ratio::RBig;
use tickbound::flow::{Graph, Layout, Meaning};
use tickbound::program::{StatementKind, VariableId};

use super::random::{formula, seeded};
use crate::campaign::exact::evaluate::value;
use crate::campaign::generate::pick;
use crate::support::parsed;

#[test]
fn the_usual_layout_finds_the_coarsest_grid() {
    for (source, denominator) in [
        ("int x; x := x - 1", Some(1)),
        ("x := 0; while x < 1 do x := x + 0.1 od", Some(10)),
        ("x := 1/2; x := x + 1/3", Some(6)),
        ("x ~ discrete(1/4: 1/2, 1: 1/2)", Some(4)),
        ("x := 0; y := 1/3; x := y*y", Some(9)),
        ("x := floor(y)", Some(1)),
        ("x := 1; while x > 0 do x := x/2 od", None),
        ("x := x + 1", None),
        ("x ~ uniform(0, 1)", None),
    ] {
        let program = parsed(source);
        let graph = Graph::new(&program, Layout::usual(&program, false).unwrap()).unwrap();
        let x = program.variables.iter().position(|variable| variable.name == "x").unwrap();
        let found = graph.meaning.var(VariableId(x)).denominator();
        assert_eq!(found.map(NonZeroU32::get), denominator, "{source}");
    }
}

#[test]
fn a_run_keeps_to_every_grid_that_survives_from_a_layout() {
    const NAMES: [&str; 3] = ["a", "b", "c"];
    let mut n_on_fractions = 0;
    for mut rng in seeded(500) {
        let updates = NAMES.map(|name| format!("{name} := {}", formula(&mut rng, &NAMES, 1)));
        let source = format!("int a, b, c; {}", updates.join("; "));
        let program = parsed(&source);
        let stated = [0, 1, 2].map(|index| {
            (VariableId(index), NonZeroU32::new(pick(&mut rng, &[1, 2, 7, 14, 28, 98])))
        });
        let meaning = Meaning::new(&program, &stated).unwrap();
        let mut values =
            Vec::from_iter(program.variables.iter().map(|_| RBig::from(rng.i8(-3..4))));
        let statements = &program.functions[program.main.0].body.statements;
        for statement in statements.iter().cycle().take(6) {
            let StatementKind::Assign(target, expr) = &statement.kind else { unreachable!() };
            let Ok(assigned) = value(expr, &values) else { break };
            if let Some(denominator) = meaning.var(*target).denominator() {
                let scaled = &assigned * RBig::from(denominator.get());
                assert!(scaled.denominator().is_one(), "{assigned} in {source}, with {stated:?}");
                n_on_fractions += usize::from(!assigned.denominator().is_one());
            }
            values[target.0] = assigned;
        }
    }
    assert!(n_on_fractions > 100, "only {n_on_fractions} fractions were on a grid");
}
