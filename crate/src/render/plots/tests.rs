//! What each plot says and shows, on plain and on awkward programs.

use super::*;
use crate::program::{Program, Side, VariableId};
use crate::simulate::batch::Simulation;
use crate::simulate::code::Code;
use crate::simulate::{Settings, simulate};

const LOOK: PlotLook = PlotLook { width: 560.0, height: 350.0, font_size: 13.0, dark: false };
const WALK: &str = "x := 0; while x < d do t ~ uniform(-1, 2); x := x + t; tick(1) od";
const COUNTEREXAMPLE: &str = "x := 0; while x < N do
    if prob(1/2) then x := x + 1; tick(1) else x := x - 1; tick(-1) fi od";

/// A program whose inputs are 10, with made-up results of an analysis.
struct Case {
    source: &'static str,
    /// The lower and the upper bound, given the input.
    bounds: fn(f64) -> [Option<f64>; 2],
    /// Given the first two variables.
    potential: Option<fn(f64, f64) -> f64>,
    look: PlotLook,
}

struct Plots {
    histogram: Plot,
    sweep: Option<Plot>,
    paths: Plot,
    tail: Plot,
}

fn case(source: &'static str) -> Case {
    Case { source, bounds: |_| [None; 2], potential: None, look: LOOK }
}

fn walk() -> Case {
    Case {
        bounds: |d| [Some(2.0 * d), Some(2.0 * d + 4.0)],
        potential: Some(|x, d| 2.0 * (d - x) + 4.0),
        ..case(WALK)
    }
}

impl Case {
    fn plots(&self) -> Plots {
        let program = Program::parse(self.source).unwrap();
        let inputs = vec![10.0; program.inputs.len()];
        let settings = Settings { inputs, seed: 1, runs: 2000, step_limit: 300 };
        let code = Code::new(&program);
        let simulation = Simulation::new(&program, &code, &settings).unwrap();
        let tally = simulation.run(&mut simulation.machine(0)).tally;
        let draw = |data| plot(&data, self.look, &tally).unwrap();

        let bounds_at = |inputs: &[f64]| {
            let [lower, upper] = (self.bounds)(inputs.first().copied().unwrap_or(0.0));
            BoundsAt { applies: true, upper, lower }
        };
        let at = bounds_at(&settings.inputs);
        let markov =
            |a: f64| Some((at.upper? / a, "Markov".into())).filter(|_| at.upper > Some(0.0));
        let bounds = Some(PlotBounds::new(at, &markov));

        let sweep = SweepPlan::new(&program, &settings.inputs, 0, &bounds_at).ok().map(|plan| {
            let at = |inputs: &Vec<f64>| Settings { inputs: inputs.clone(), runs: 100, ..settings };
            let summaries = plan.points.iter().map(|p| simulate(&program, &at(p)).ok()).collect();
            draw(PlotData::Sweep { plan, summaries })
        });
        let trajectories = simulation.trajectories(&|_, read| {
            Some(self.potential.map_or(0.0, |q| q(read(0, VariableId(0)), read(0, VariableId(1)))))
        });
        let side = self.potential.map(|_| Side::Upper);
        let paths = SamplePaths { trajectories, side, from_claims: false };
        let plots = Plots {
            histogram: draw(PlotData::Histogram { bounds: bounds.clone() }),
            sweep,
            paths: draw(PlotData::Paths { paths }),
            tail: draw(PlotData::Tail { bounds }),
        };
        for plot in plots.all() {
            assert!(!plot.sentence.is_empty(), "{}", self.source);
            let is_broken = ["NaN", "inf", "2147483"].iter().any(|sign| plot.svg.contains(sign));
            assert!(!is_broken, "{}: {}", self.source, plot.svg);
        }
        plots
    }
}

impl Plots {
    fn all(&self) -> impl Iterator<Item = &Plot> {
        [&self.histogram, &self.paths, &self.tail].into_iter().chain(&self.sweep)
    }
}

#[track_caller]
fn check(plot: &Plot, parts: &[&str]) {
    let pieces = plot.svg.split('<').filter_map(|element| Some(element.split_once('>')?.1.trim()));
    let text = pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}

#[test]
fn the_walk_is_shown_with_its_bounds() {
    let Plots { histogram, sweep, paths, tail } = walk().plots();
    check(&histogram, &["lower bound 20", "upper bound 24", "95% interval", "between 20 and 24"]);
    check(&sweep.unwrap(), &["upper bound", "lower bound", "between the two curves"]);
    check(&paths, &["never rises above its start, 24"]);
    check(&tail, &["proved bound (Markov)", "2,000 runs"]);
    assert!(!paths.sentence.contains("Yet"));
}

#[test]
fn the_counterexample_shows_the_paradox() {
    let plots = Case { potential: Some(|_, n| n - 1.0), ..case(COUNTEREXAMPLE) }.plots();
    check(&plots.paths, &["never rises above its start, 9", "every finished run costs exactly 10"]);
    check(&plots.histogram, &["mean of finished runs 10", "did not finish"]);
    check(&plots.sweep.unwrap(), &["mean of finished runs only"]);
}

#[test]
fn a_constant_cost_is_called_one_despite_rounding() {
    let source = "if prob(1/2) then tick(0.1); tick(0.2) else tick(0.3) fi";
    let plots = Case { bounds: |_| [Some(0.3); 2], ..case(source) }.plots();
    check(&plots.histogram, &["Every run costs 0.3.", "proved to be exactly 0.3."]);
    assert!(!plots.histogram.svg.contains('±'));
    let large = case("x ~ uniform_int(0, 3); tick(1e15 + x)").plots();
    assert!(!large.histogram.sentence.contains("Every"));
}

#[test]
fn a_heavy_tail_does_not_squeeze_the_bulk() {
    let plots = case("u ~ uniform(0, 1); tick(1/u^2)").plots();
    check(&plots.histogram, &["further up, to", "off the plot, to the right"]);
    check(&plots.tail, &["a (log scale)"]);
}

#[test]
fn negative_costs_get_a_negative_axis() {
    let plots = case("x ~ uniform(-9, -1); tick(x)").plots();
    plots.all().for_each(|plot| check(plot, &["−4"]));
    check(&plots.histogram, &["mean −5", "runs is −5 ± 0.1"]);
}

#[test]
fn no_finished_run_is_said_in_words() {
    let plots = case("while n > -1 do tick(1) od").plots();
    for plot in [&plots.histogram, &plots.tail, &plots.sweep.unwrap()] {
        check(plot, &["No run finished"]);
    }
    check(&plots.paths, &["cost so far"]);
}

#[test]
fn costs_of_any_size_can_be_drawn() {
    for source in [
        "skip",
        "x := 0; tick(1/x)",
        "x ~ uniform(-1, 1); tick(1.7e308*x)",
        "x ~ uniform(0, 1); tick(1e-320*x)",
        "x ~ uniform_int(0, 3); tick(1e15 + x)",
        "x ~ normal(0, 1); y ~ normal(0, 1); tick(x/y)",
        "x ~ uniform_int(0, 300); tick(1); while x > 0 do y := 10*y; x := x - 1 od; tick(y)",
    ] {
        Case { bounds: |_| [Some(-1e308), Some(1e308)], ..case(source) }.plots();
        case(source).plots();
    }
}

#[test]
fn a_name_stays_text() {
    let (input, points, curve) = ("<script>&".into(), Vec::new(), Vec::new());
    let plan = SweepPlan { input, input_index: 0, is_whole: false, points, curve };
    let data = PlotData::Sweep { plan, summaries: Vec::new() };
    let svg = plot(&data, LOOK, &Tally::default()).unwrap().svg;
    assert!(svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script"));
}

#[test]
fn a_dark_plot_shares_no_colour_with_a_light_one() {
    let colours = |dark| -> Vec<String> {
        let svg = Case { look: PlotLook { dark, ..LOOK }, ..walk() }.plots().histogram.svg;
        svg.split("\"#").skip(1).map(|rest| rest[..6].into()).collect()
    };
    let (light, dark) = (colours(false), colours(true));
    assert!(!dark.is_empty() && dark.iter().all(|colour| !light.contains(colour)));
}
