//! Turns a program into one with an array or a query, whose answer is known in the same way.

use fastrand::Rng;

use super::board::renamed;
use super::expressions::Expressions;
use super::{Case, Oracle, pick};
use crate::campaign::truth::{Truth, Value};

/// A closed form's source, with a statement first in `main` and the rest of its code changed.
pub fn starting_with(first: &str, source: &str, change: impl Fn(&str) -> String) -> String {
    let is_declaration = |line: &&str| ["int ", "assume "].iter().any(|it| line.starts_with(it));
    let (declarations, code): (Vec<_>, Vec<_>) = source.lines().partition(is_declaration);
    let code = change(&code.join("\n"));
    let (functions, main) = code.split_at(code.rfind("end\n").map_or(0, |at| at + "end\n".len()));
    format!("{}\n{functions}{first}\n{main}\n", declarations.join("\n"))
}

/// A closed form whose `x` lives in an element, where it may grow without limit or change sign.
pub fn with_x_in_an_array(case: Case, rng: &mut Rng) -> Case {
    let element = pick(rng, &["cell[0]", "cell[1]", "cell[2, -1]"]);
    let moved = |code: &str| renamed(code, "x", element);
    Case { source: starting_with(&format!("{element} := x"), &case.source, moved), ..case }
}

/// A closed form that sums its ticks in a variable, and asks about that.
pub fn with_cost_as_query(case: Case) -> Case {
    let Oracle::Formula(of_cost) = case.oracle else { panic!("it needs a closed form") };
    let summed = |code: &str| code.replace("tick(", "paid += (") + "\nquery E[paid]";
    let source = starting_with("paid := 0", &case.source, summed);
    Case::with_formula(source, move |x| match of_cost(x) {
        truth @ Truth { time: Value::Exact(_), .. } => truth,
        // A run that never ends has a cost, but counts 0 here.
        truth => Truth::of_mean(Value::Unknown, truth.time),
    })
}

/// A program from `statements`, with a query. Its claims speak of that only if its ticks are gone.
pub fn with_a_query(source: &str, rng: &mut Rng) -> String {
    let source =
        if rng.u8(0..3) == 0 { source.into() } else { source.replace("tick(", "paid := (") };
    let mut text = Expressions::new(rng, false);
    text.readable = ["n", "a", "a"].map(String::from).into();
    match text.rng.u8(0..8) {
        0 => format!("{source}query Pr[true]\n"),
        1..=3 => format!("{source}query Pr[{}]\n", text.condition()),
        _ => format!("{source}query E[{}]\n", text.number()),
    }
}
