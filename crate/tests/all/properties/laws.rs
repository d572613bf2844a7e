//! What proofs know of each distribution, against sums over its outcomes.

use std::f64::consts::TAU;

use dashu_ratio::RBig;
use tickbound::algebra::{Polynomial, Rational};
use tickbound::flow::{Action, Graph, Law, Layout, expectation};
use tickbound::program::{Distribution, Expr, Program, StatementKind, VariableId};

use super::expressions::is_hazardous;
use super::random::State;
use crate::campaign::exact::evaluate::{Stop, outcomes, value};
use crate::campaign::truth::{power, ratio, sum};
use crate::support::parsed;

const FINITE: [&str; 13] = [
    "bernoulli(1/3)",
    "bernoulli(x)",
    "uniform_int(-1, 3)",
    "uniform_int(-20, 20)",
    "uniform_int(1, n)",
    "uniform_int(x, n + 2)",
    "binomial(3, x)",
    "binomial(n, 1/4)",
    "hypergeometric(6, 2, 5)",
    "hypergeometric(n, 1, 1)",
    "hypergeometric(n + 2, n, 2)",
    "hypergeometric(4, 2, n)",
    "discrete(n: x, 1/3: 1/2, -x: 1/2 - x)",
];

/// Each is a polynomial of degree at most 3 in y, between multiples of 1/12.
const COSTS: [&str; 10] = [
    "y^3 - n*y",
    "[y > 1]",
    "[y >= x]*y",
    "[y = 2]",
    "[2*y < n]*y^2",
    "[-1/3 < y <= 5/2]*(y + x)",
    "[x < y and 3*y <= n + 4]",
    "max(y, n)^2",
    "abs(y - x)*y",
    "floor(y)",
];

/// The program `y ~ law; tick(cost)`, over an integer n and a real x.
struct Draw {
    program: Program,
    graph: Graph,
}

impl Draw {
    fn new(law: &str, cost: &str) -> Draw {
        let program = parsed(&format!("int n; tick(n + x); y ~ {law}; tick({cost})"));
        let graph = Graph::new(&program, Layout::usual(&program, false).unwrap()).unwrap();
        assert_eq!([0, 1, 2].map(|index| program.name_of(VariableId(index))), ["n", "x", "y"]);
        Draw { program, graph }
    }

    fn written(&self) -> (&Distribution<Expr>, &Expr) {
        let statements = &self.program.functions[self.program.main.0].body.statements;
        match (&statements[1].kind, &statements[2].kind) {
            (StatementKind::Sample(_, law), StatementKind::Tick(cost)) => (law, cost),
            _ => unreachable!(),
        }
    }

    fn law(&self) -> &Law {
        let node = self.graph.nodes.iter().find(|node| node.is_random()).unwrap();
        let Action::Sample(_, laws) = &node.action else { unreachable!() };
        &laws[0].1
    }

    fn is_error(&self, state: &State) -> bool {
        self.graph.nodes.iter().any(|node| is_hazardous(state, &node.hazards))
    }

    fn cost_at(&self, state: &State, y: &RBig) -> RBig {
        let mut values = state.plain();
        values[2] = y.clone();
        value(self.written().1, &values).unwrap()
    }

    /// Each state without an error and the expected cost there; none if it has no closed form.
    fn expected_costs(&self) -> Vec<(State, Rational)> {
        let meaning = &self.graph.meaning;
        let cost = meaning.value(self.written().1, &mut Vec::new()).unwrap();
        let mean = expectation(meaning.var(VariableId(2)), self.law(), &cost).unwrap();
        let valid = states().filter(|state| !self.is_error(state));
        valid.filter_map(|state| Some((state.clone(), state.piecewise(mean.as_ref()?)))).collect()
    }
}

fn states() -> impl Iterator<Item = State> {
    let state = |n: i64, x| State(vec![n.into(), Rational::new(x, 4), Rational::ZERO]);
    (-1..=5).flat_map(move |n| [-4, 0, 1, 2, 4, 6].map(|x| state(n, x)))
}

#[test]
fn a_finite_law_has_the_errors_support_and_moments_of_its_outcomes() {
    for text in FINITE {
        let draw = Draw::new(text, "y");
        for state in states() {
            let listed = outcomes(draw.written().0, &state.plain());
            let is_error = matches!(listed, Err(Stop::RunTimeError));
            assert_eq!(draw.is_error(&state), is_error, "{text} at {state:?}");
            let Ok(listed) = listed else { continue };
            for k in 0..=4 {
                let moment = sum(listed.iter().map(|(y, p)| power(y, k) * p));
                let found = state.polynomial(&draw.law().moment(k as u32).unwrap());
                assert_eq!(found, moment.into(), "moment {k} of {text} at {state:?}");
            }
            let magnitudes = draw.law().magnitudes().unwrap();
            let largest = magnitudes.iter().map(|it| state.polynomial(it).abs()).max().unwrap();
            for (y, _) in listed.into_iter().filter(|(_, p)| !p.is_zero()) {
                let y = Rational::from(y);
                assert!(y.abs() <= largest, "{text} gives {y} at {state:?}");
                let support = draw.law().support(&Polynomial::from(y.clone()));
                assert!(state.count(&support) > 0, "{text} gives {y} at {state:?}");
            }
        }
    }
}

#[test]
fn an_expectation_over_a_finite_law_is_the_sum_over_its_outcomes() {
    let mut n_compared = 0;
    for (law, cost) in FINITE.iter().flat_map(|law| COSTS.map(|cost| (law, cost))) {
        let draw = Draw::new(law, cost);
        for (state, found) in draw.expected_costs() {
            let listed = outcomes(draw.written().0, &state.plain()).unwrap();
            let mean = sum(listed.iter().map(|(y, p)| draw.cost_at(&state, y) * p));
            assert_eq!(found, mean.into(), "{cost} over {law} at {state:?}");
            n_compared += 1;
        }
    }
    assert!(n_compared > 2500, "only {n_compared} were compared");
}

#[test]
fn each_sum_in_closed_form_is_the_sum_of_its_terms() {
    let kernels = [
        "harmonic(y)",
        "harmonic(n - y, 2)",
        "harmonic(y + 2)^2",
        "harmonic(y)*harmonic(n + 1 - y)",
        "[y != 1]/(y - 1 + [y = 1])",
        "[y != n]*(1/(y - n + [y = n]))^2",
        "3^y",
        "(-1/2)^(y + n)",
    ];
    let laws = ["uniform_int(0, n)", "uniform_int(3, n - 1)", "uniform_int(-2, n + 2)"];
    for (kernel, factor) in
        kernels.iter().flat_map(|it| ["1", "y", "(y^3 - x*y^2)"].map(|by| (it, by)))
    {
        let thinning = kernel.starts_with('3').then_some("binomial(n, x)");
        for law in laws.into_iter().chain(thinning) {
            let draw = Draw::new(law, &format!("{factor}*({kernel})"));
            let costs = draw.expected_costs();
            assert!(costs.len() >= 8, "{factor}*{kernel} over {law} has no closed form");
            for (state, found) in costs {
                let listed = outcomes(draw.written().0, &state.plain()).unwrap();
                let mean = sum(listed.iter().map(|(y, p)| draw.cost_at(&state, y) * p));
                assert_eq!(found, mean.into(), "{factor}*{kernel} over {law} at {state:?}");
            }
        }
    }
}

#[test]
fn the_mean_of_a_logarithm_over_an_interval_is_the_integral() {
    let draw = Draw::new("uniform(x, n)", "(y + 1)*ln(5 - y/2)");
    let cost = draw.graph.meaning.value(draw.written().1, &mut Vec::new()).unwrap();
    let mean =
        expectation(draw.graph.meaning.var(VariableId(2)), draw.law(), &cost).unwrap().unwrap();
    for state in states().filter(|state| state.0[1] <= state.0[0]) {
        let (low, high) = (state.0[1].to_f64(), state.0[0].to_f64());
        let midpoints = (0..1000).map(|cell| low + (high - low) * (f64::from(cell) + 0.5) / 1000.0);
        let truth = midpoints.map(|y| (y + 1.0) * (5.0 - y / 2.0).ln()).sum::<f64>() / 1000.0;
        let found = mean.enclose(&|var| state.of(var)).unwrap();
        assert!((found.low.to_f64() - truth).abs() < 1e-5, "{found:?} at {state:?}");
    }
}

#[test]
fn a_power_of_a_geometric_sample_has_the_sum_of_its_series() {
    let draw = Draw::new("geometric(2/3)", "[y > 2]*y^2*(3/2)^y");
    let term = |y: i32| f64::from(y * y) * 1.5_f64.powi(y) * 2.0 / 3.0_f64.powi(y);
    let found = draw.expected_costs().pop().unwrap().1.to_f64();
    assert!((found - (3..200).map(term).sum::<f64>()).abs() < 1e-9);
}

#[test]
fn an_expectation_over_an_interval_is_the_integral() {
    let mut n_compared = 0;
    for cost in COSTS {
        let draw = Draw::new("uniform(x, n)", cost);
        for (state, found) in draw.expected_costs() {
            let [high, low, _] = <[RBig; 3]>::try_from(state.plain()).unwrap();
            let n_cells = i64::try_from(((&high - &low) * RBig::from(12)).floor()).unwrap();
            let at = |cell, quarter| draw.cost_at(&state, &(&low + ratio(4 * cell + quarter, 48)));
            // Milne's rule is exact for cubics, and reads no end of a cell.
            let in_cell = |cell| (at(cell, 1) + at(cell, 3)) * RBig::from(2) - at(cell, 2);
            let mean = match n_cells {
                0 => at(0, 0),
                _ => sum((0..n_cells).map(in_cell)) / RBig::from(3 * n_cells),
            };
            assert_eq!(found, mean.into(), "{cost} at {state:?}");
            n_compared += 1;
        }
    }
    assert!(n_compared > 200, "only {n_compared} were compared");
}

fn is_close(found: &Rational, expected: f64) -> bool {
    (found.to_f64() - expected).abs() < 1e-4 * (1.0 + expected.abs())
}

#[test]
fn an_expectation_over_a_geometric_law_is_the_sum_of_its_series() {
    let mut n_compared = 0;
    for cost in COSTS {
        let draw = Draw::new("geometric(x)", cost);
        for (state, found) in draw.expected_costs() {
            let p = state.0[1].to_f64();
            let term = |y: i32| {
                draw.cost_at(&state, &y.into()).to_f64().value() * p * (1.0 - p).powi(y - 1)
            };
            assert!(is_close(&found, (1..120).map(term).sum()), "{cost} at {state:?} is {found}");
            n_compared += 1;
        }
    }
    assert!(n_compared > 80, "only {n_compared} were compared");
}

#[test]
fn the_moments_of_a_law_with_endless_outcomes_are_those_of_its_density() {
    let by_density = |density: fn(f64) -> f64| {
        let midpoints = (-20_000..20_000).map(|step| (f64::from(step) + 0.5) / 500.0);
        Vec::from_iter(midpoints.map(|y| (y, density(y) / 500.0)))
    };
    let poisson = |y| (1..=y).fold((-1.5f64).exp(), |mass, j| mass * 1.5 / f64::from(j));
    let state = State(vec![2.into(), Rational::new(3, 2), Rational::ZERO]);
    for (law, masses) in [
        ("poisson(x)", (0..60).map(|y| (f64::from(y), poisson(y))).collect()),
        ("exponential(x)", by_density(|y| if y < 0.0 { 0.0 } else { 1.5 * (-1.5 * y).exp() })),
        ("normal(x, n)", by_density(|y| (-(y - 1.5).powi(2) / 8.0).exp() / (2.0 * TAU.sqrt()))),
        ("gamma(n, x)", by_density(|y| 2.25 * y.max(0.0) * (-1.5 * y).exp())),
        ("beta(n, 2*x)", by_density(|y| 12.0 * y.max(0.0) * (1.0 - y).max(0.0).powi(2))),
    ] {
        for k in 0..=6 {
            let found = state.polynomial(&Draw::new(law, "y").law().moment(k).unwrap());
            let moment = masses.iter().map(|(y, mass)| y.powi(k as i32) * mass).sum();
            assert!(is_close(&found, moment), "moment {k} of {law} is {moment}, not {found}");
        }
    }
}
