//! One program with its true costs, against which any report can be judged.

use dashu_ratio::RBig;
use fastrand::Rng;
use tickbound::analysis::{Analysis, Bound, BoundPair, Report};
use tickbound::program::exact::Exact;
use tickbound::program::{Program, Side};
use tickbound::simulate::{Settings, simulate};

use super::claims::same_start;
use super::exact::evaluate::{holds, nearly};
use super::exact::solve;
use super::generate::{Oracle, pick_number};
use super::truth::{ORDERS, Truth, Value};
use super::verdicts;

pub struct Trial {
    pub program: Program,
    pub points: Vec<Point>,
    /// By the solver, which can then judge claims too.
    pub is_solved: bool,
}

pub struct Point {
    /// Every variable's first value.
    pub start: Vec<RBig>,
    /// One for each adversary tried.
    pub truths: Vec<Truth>,
}

/// What a bound speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    /// The first is the mean.
    Moment(usize),
    Variance,
    Time,
}

/// Every bound that a report asks about, with its text if it is proved.
pub fn bounds(report: &Report) -> Vec<(Quantity, Side, Option<&str>)> {
    let mut all = vec![
        (Quantity::Moment(1), Side::Upper, &report.upper),
        (Quantity::Moment(1), Side::Lower, &report.lower),
        (Quantity::Time, Side::Upper, &report.termination),
    ];
    let higher = (2..).map(Quantity::Moment).zip(&report.moments);
    let variance = report.variance.iter().map(|pair| (Quantity::Variance, pair));
    for (quantity, BoundPair { upper, lower }) in higher.chain(variance) {
        all.extend([(quantity, Side::Upper, upper), (quantity, Side::Lower, lower)]);
    }
    all.into_iter().map(|(quantity, side, bound)| (quantity, side, proved(bound))).collect()
}

/// The program asks its last query, if it has any.
pub fn read(source: &str) -> Result<Program, String> {
    let program =
        Program::parse(source).map_err(|errors| format!("it cannot be read: {errors:?}"))?;
    Ok(program.asking(program.queries.len().checked_sub(1)))
}

pub fn proved(bound: &Bound) -> Option<&str> {
    match bound {
        Bound::Proved(proved) => Some(&proved.bound),
        _ => None,
    }
}

pub fn applies(program: &Program, start: &[RBig]) -> bool {
    program.assumptions.iter().all(|assumption| holds(&assumption.condition, start) == Ok(true))
}

/// Up to `count` different initial states that satisfy every `assume` and `int`.
pub fn starts(program: &Program, count: usize, rng: &mut Rng) -> Vec<Vec<RBig>> {
    let mut starts = Vec::new();
    for _ in 0..10 * count {
        let mut start = vec![RBig::ZERO; program.variables.len()];
        for input in &program.inputs {
            start[input.0] = match program.variables[input.0].starts_as_integer {
                true => pick_number(rng, "-2 -1 0 0 1 1 2 3 4 5"),
                false => pick_number(rng, "-3/2 -1 0 1/8 1/2 1 2 5/2 3 33/8"),
            };
        }
        if applies(program, &start) && starts.len() < count && !starts.contains(&start) {
            starts.push(start);
        }
    }
    starts
}

impl Trial {
    /// Leaves out the inputs at which the oracle has no answer.
    pub fn new(program: Program, oracle: &Oracle, orders: usize, rng: &mut Rng) -> Trial {
        let count = if matches!(oracle, Oracle::Simulator) { 2 } else { 4 };
        let point = |start: Vec<RBig>| {
            let truths = match oracle {
                Oracle::Solver => solve(&program, &start, orders)?.truths,
                Oracle::Formula(truth) => vec![truth(&start[program.inputs[0].0])],
                Oracle::StandIn(source) => {
                    let finite = read(source).expect("a stand-in is a program");
                    let solution = solve(&finite, &same_start(&program, &start, &finite), 1)?;
                    let of_mean =
                        |Truth { moments: [mean, ..], time, .. }| Truth::of_mean(mean, time);
                    solution.truths.into_iter().map(of_mean).collect()
                }
                Oracle::Simulator => vec![estimate(&program, &start)?],
                #[cfg(test)]
                Oracle::SolverElseSimulator => match solve(&program, &start, orders) {
                    Some(solution) => solution.truths,
                    None => vec![estimate(&program, &start)?],
                },
            };
            Some(Point { start, truths })
        };
        let points = starts(&program, count, rng).into_iter().filter_map(point).collect();
        Trial { program, points, is_solved: matches!(oracle, Oracle::Solver) }
    }

    /// Describes the first verdict that is false, or proved bound on the wrong side of the truth.
    pub fn judge(&self, report: &Report) -> Result<(), String> {
        if let (true, Some(upper), Some(lower)) =
            (report.exact, proved(&report.upper), proved(&report.lower))
            && self.values(upper)? != self.values(lower)?
        {
            return Err(format!("the bounds {upper} and {lower} are called exact"));
        }
        for (position, point) in self.points.iter().enumerate() {
            let value = |text: &str| Ok(self.values(text)?.swap_remove(position));
            verdicts::judge(report, &point.truths, &value)
                .map_err(|fault| format!("{fault}, at {}", self.describe(point)))?;
        }
        for (quantity, side, text) in bounds(report) {
            let Some(text) = text else { continue };
            for (point, bound) in self.points.iter().zip(self.values(text)?) {
                for truth in &point.truths {
                    let truth = match quantity {
                        Quantity::Moment(order) => truth.moments[order - 1].clone(),
                        Quantity::Variance => truth.variance(),
                        Quantity::Time => truth.time.clone(),
                    };
                    if truth.refutes(side, &bound) {
                        let at = self.describe(point);
                        return Err(format!(
                            "{side:?} bound {text} on {quantity:?} is {bound} at {at}; \
                             the truth is {truth}"
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    /// The same for the report on a whole program, which has an entry for each question.
    pub fn judge_whole(&self, whole: &Report) -> Result<(), String> {
        let of_queries = whole.queries.iter().enumerate().map(|(at, report)| (Some(at), report));
        for (question, report) in of_queries.chain([(None, whole)]) {
            if question == self.program.asked {
                self.judge(report)?;
            } else if self.is_solved && bounds(report).iter().any(|(.., bound)| bound.is_some()) {
                let program = self.program.asking(question);
                let point = |Point { start, .. }: &Point| {
                    Some(Point {
                        start: start.clone(),
                        truths: solve(&program, start, ORDERS)?.truths,
                    })
                };
                let points = self.points.iter().filter_map(point).collect();
                Trial { program, points, is_solved: true }.judge(report)?;
            }
        }
        Ok(())
    }

    /// Counts the tail bounds that were compared with the truth.
    pub fn judge_tails(&self, analysis: &Analysis) -> Result<usize, String> {
        // The true tails are doubles.
        const ROUNDING: f64 = 1e-9;
        let mut compared = 0;
        for point in &self.points {
            let inputs = inputs(&self.program, &point.start);
            for &(threshold, at_least) in point.truths.iter().flat_map(|truth| &truth.tails) {
                let below = Exact::shortest_decimal(threshold - ROUNDING);
                let Some(bound) = below.and_then(|a| analysis.tail_bound(&inputs, &a)) else {
                    continue;
                };
                if bound.0.to_f64() < at_least - ROUNDING {
                    let at = self.describe(point);
                    return Err(format!(
                        "{bound:?} on P(cost >= {threshold}) at {at}; the truth is {at_least} or more"
                    ));
                }
                compared += 1;
            }
        }
        Ok(compared)
    }

    /// An expression over the inputs, at each point.
    pub fn values(&self, text: &str) -> Result<Vec<RBig>, String> {
        let expr = self.program.parse_expression(text).map_err(|e| format!("{text}: {e:?}"))?;
        let at =
            |point: &Point| nearly(&expr, &point.start).map_err(|why| format!("{text}: {why:?}"));
        self.points.iter().map(at).collect()
    }

    pub fn describe(&self, point: &Point) -> String {
        let name = |input: usize| &self.program.variables[input].name;
        let each =
            self.program.inputs.iter().map(|v| format!("{}={}", name(v.0), point.start[v.0]));
        format!("[{}]", each.collect::<Vec<_>>().join(", "))
    }
}

pub fn inputs(program: &Program, start: &[RBig]) -> Vec<Exact> {
    program.inputs.iter().map(|input| Exact(start[input.0].clone().into())).collect()
}

fn estimate(program: &Program, start: &[RBig]) -> Option<Truth> {
    const RUNS: u32 = 2000;
    let inputs = inputs(program, start);
    let run = |runs: u32| {
        let settings = Settings {
            inputs: inputs.clone(),
            runs: runs.into(),
            step_limit: 1000,
            ..Settings::default()
        };
        simulate(program, &settings).ok().filter(|summary| summary.unfinished == 0)
    };
    // A few runs first, so that a program which never ends is given up quickly.
    let summary = run(10).and_then(|_| run(RUNS))?;
    if summary.error.is_some() {
        return Some(Truth::of_run_time_error());
    }
    let (mean, variance) = (summary.mean?, summary.variance?);
    // The second term allows for outcomes too rare to have been seen.
    let margin = 6.0 * (variance / f64::from(RUNS)).sqrt() + 0.02 * (1.0 + mean.abs());
    let (low, high) = (RBig::try_from(mean - margin).ok()?, RBig::try_from(mean + margin).ok()?);
    let scaled = |factor: f64| RBig::try_from(factor * variance).ok();
    let estimated_variance = Value::Between(scaled(0.6)?, scaled(1.6)?);
    Some(Truth { estimated_variance, ..Truth::of_mean(Value::Between(low, high), Value::Unknown) })
}
