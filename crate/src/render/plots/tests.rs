//! What each plot says and shows, on plain and on awkward programs.

use super::*;
use crate::algebra::Rational;
use crate::program::exact::Exact;
use crate::program::{Program, Side, VariableId};
use crate::render::outward::{Enclosure, ProvedValues};
use crate::simulate::assumptions::unmet_assumption;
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
    has_finite_variance: bool,
    look: PlotLook,
    caption: Option<&'static str>,
}

struct Plots {
    histogram: Plot,
    sweep: Option<Plot>,
    paths: Plot,
    tail: Plot,
    statistics: Statistics,
}

fn case(source: &'static str) -> Case {
    Case {
        source,
        bounds: |_| [None; 2],
        potential: None,
        has_finite_variance: false,
        look: LOOK,
        caption: None,
    }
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
        let (subject, program) =
            (Subject::claimed(&program), program.asking(program.claimed_query()));
        let inputs = vec![10.into(); program.inputs.len()];
        let settings = Settings { inputs, seed: 1, runs: 2000, step_limit: 300 };
        let code = Code::new(&program, &settings.inputs);
        let simulation = Simulation::new(&program, &code, &settings).unwrap();
        let batch = simulation.run(&mut simulation.machine(0));
        let draw =
            |data| plot(&data, Some(&subject), self.look, &batch.tally, self.caption).unwrap();

        let bounds_at = |inputs: &[Exact]| {
            if unmet_assumption(&program, inputs).is_some() {
                return ProvedValues::default();
            }
            let ends = (self.bounds)(inputs.first().map_or(0.0, |input| input.to_f64()));
            let [lower, upper] = ends.map(|end| Some(Exact::meant_by(end?)?.0));
            let variance = self.has_finite_variance.then(|| 1000.into());
            let variance = Enclosure { lower: None, upper: variance };
            ProvedValues { applies: true, mean: Enclosure { lower, upper }, variance }
        };
        let at = bounds_at(&settings.inputs);
        let markov = |a: &Rational| {
            let mean = at.mean.upper.as_ref().filter(|mean| mean.is_positive())?;
            Some((mean / a, "Markov".into()))
        };
        let (bounds, error) = (Some(PlotBounds::new(&at, &markov)), batch.error.clone());

        let sweep = SweepPlan::new(&program, &settings.inputs, 0, &bounds_at).ok().map(|plan| {
            let at = |inputs: &[Exact]| Settings { inputs: inputs.into(), runs: 100, ..settings };
            let summaries =
                plan.points.iter().map(|p| simulate(&program, &at(&p.inputs)).ok()).collect();
            draw(PlotData::Sweep { plan, summaries, solved: None, own: None, log: None })
        });
        let trajectories = simulation.trajectories(&|_, read| {
            Some(self.potential.map_or(0.0, |q| q(read(0, VariableId(0)), read(0, VariableId(1)))))
        });
        let side = self.potential.map(|_| Side::Upper);
        let paths = SamplePaths { trajectories, side, from_claims: false, formula: None };
        let plots = Plots {
            histogram: draw(PlotData::Histogram {
                bounds: bounds.clone(),
                error: error.clone(),
                computed: None,
                solved: None,
            }),
            sweep,
            paths: draw(PlotData::Paths { paths }),
            tail: draw(PlotData::Tail { bounds, error, computed: None }),
            statistics: Statistics::new(
                &batch.summary(),
                program.asked.is_some(),
                self.has_finite_variance,
            ),
        };
        for plot in plots.all() {
            assert!(!plot.sentence.is_empty(), "{}", self.source);
            let svg = plot.svg.replace("infinite", "");
            let is_broken = ["NaN", "inf", "2147483"].iter().any(|sign| svg.contains(sign));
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
    let Plots { histogram, sweep, paths, tail, .. } = walk().plots();
    check(&histogram, &["lower bound 20", "upper bound 24", "95% interval", "between 20 and 24"]);
    check(
        &sweep.unwrap(),
        &["upper bound", "lower bound", "between the dotted and the dashed curve"],
    );
    check(&paths, &["never rises above its start, 24"]);
    check(&tail, &["proved bound (Markov)", "2,000 runs"]);
    assert!(!paths.sentence.contains("Yet"));
}

#[test]
fn the_counterexample_shows_the_paradox() {
    let plots = Case { potential: Some(|_, n| n - 1.0), ..case(COUNTEREXAMPLE) }.plots();
    check(
        &plots.paths,
        &["never rises above its start, 9", "each run that finished (", "of 1,000) cost 10."],
    );
    check(&plots.histogram, &["mean of finished runs 10", "did not finish"]);
    check(&plots.sweep.unwrap(), &["mean of finished runs only"]);
}

#[test]
fn a_constant_cost_is_called_one_despite_rounding() {
    let source = "if prob(1/2) then tick(0.1); tick(0.2) else tick(0.3) fi";
    let plots = Case { bounds: |_| [Some(0.3); 2], ..case(source) }.plots();
    check(&plots.histogram, &["These 2,000 runs each cost 0.3.", "proved to be exactly 0.3."]);
    assert!(!plots.histogram.svg.contains('±'));
    let large = case("x ~ uniform_int(0, 3); tick(1e15 + x)").plots();
    assert!(!large.histogram.sentence.contains("each cost"));
}

#[test]
fn a_heavy_tail_does_not_squeeze_the_bulk() {
    let plots = case("u ~ uniform(0, 1); tick(1/u^2)").plots();
    check(&plots.histogram, &["further up, to", "too far right to draw"]);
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
    let data = PlotData::Sweep { plan, summaries: Vec::new(), solved: None, own: None, log: None };
    let svg = plot(&data, None, LOOK, &Tally::default(), None).unwrap().svg;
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

#[test]
fn a_failed_run_is_named_in_the_picture() {
    let plots = case("x ~ uniform_int(0, 9); tick(1); y := n/x").plots();
    for plot in plots.all() {
        let picture = plot.svg.split_once("</desc>").unwrap().1;
        assert!(picture.contains("failed on line 1: division by zero."), "{picture}");
    }
    check(&plots.histogram, &["Only the runs before it are shown."]);
    assert_eq!(plots.statistics.figures[0], ("Mean before the error", "1".into()));
}

#[test]
fn a_heavy_tail_has_no_interval_unless_its_variance_is_proved_finite() {
    let source = "prize := 2; while prob(1/2) do prize := 2*prize od; tick(min(prize, 128))";
    let doubted = case(source).plots();
    check(&doubted.histogram, &["No confidence interval is drawn: the tail looks heavy"]);
    assert!(doubted.all().all(|plot| !plot.svg.contains("95%")));
    assert!(doubted.statistics.notes[0].contains("may be infinite"));

    let proved = Case { has_finite_variance: true, ..case(source) }.plots();
    check(&proved.histogram, &["with 95% confidence"]);
    assert_eq!(
        (proved.statistics.figures[1].0, proved.statistics.notes.len()),
        ("95% interval", 0)
    );
}

#[test]
fn far_runs_stand_after_a_break_at_their_own_cost() {
    let ticks = |source| -> Vec<String> {
        let svg = case(source).plots().histogram.svg;
        let labels = svg.split("</text>").filter_map(|text| Some(text.rsplit_once('>')?.1.trim()));
        labels.map(String::from).collect()
    };
    let one = ticks("x ~ uniform_int(1, 3); if prob(0.05) then tick(1000) else tick(x) fi");
    assert!(one.contains(&"1000".into()) && !one.contains(&"5".into()), "{one:?}");
    let both =
        ticks("x ~ discrete(-90: 0.01, -70: 0.01, 1: 0.48, 2: 0.48, 80: 0.01, 99: 0.01); tick(x)");
    assert!(both.contains(&"≤ −70".into()) && both.contains(&"≥ 80".into()), "{both:?}");
}

#[test]
fn a_simulation_that_misses_the_bounds_says_why_it_may() {
    let rare = "if prob(1e-9) then tick(1e9) fi; tick(n)";
    let plots = Case { bounds: |n| [Some(n + 1.0); 2], ..case(rare) }.plots();
    check(&plots.histogram, &["exactly 11.", "misses that.", "rounding, or rare events"]);
    check(&plots.sweep.unwrap(), &["misses the bounds", "rounding, or rare events"]);
    assert!(!walk().plots().histogram.sentence.contains("misses"));
}

#[test]
fn values_that_stand_alone_get_rings() {
    let source = "int n; assume n mod 2 = 1; tick(n)";
    let sweep = Case { bounds: |n| [Some(n); 2], ..case(source) }.plots().sweep.unwrap();
    check(&sweep, &["exactly on the rings", "simulated mean"]);
    assert!(sweep.svg.matches("<circle").count() > 15 && !sweep.sentence.contains("curve"));
}

#[test]
fn a_caption_puts_a_heading_into_the_picture() {
    let plots = Case { caption: Some("d = 10, seed 1"), ..walk() }.plots();
    let picture = plots.histogram.svg.split_once("</desc>").unwrap().1;
    assert!(picture.contains("Histogram of simulated costs") && picture.contains("d = 10, seed 1"));
}

#[test]
fn figures_are_not_falsely_rounded() {
    assert_eq!(case("tick(123456)").plots().statistics.figures[0].1, "123456");
    let figures = case("x ~ uniform(0, 1); tick(1234567 + x)").plots().statistics.figures;
    assert!(figures[1].1.starts_with("1234567.4") && figures[1].1.contains("to 1234567.5"));
    let third = Case { bounds: |_| [Some(1.0 / 3.0), Some(2.0 / 3.0)], ..case("tick(1/2)") };
    check(&third.plots().histogram, &["between 0.333333 and 0.666667"]);
}

#[test]
fn the_plots_of_a_query_speak_of_it_and_of_no_cost() {
    let source = "won := uniform(0, 20) < n; if prob(1/2) then while true do skip od fi
        query Pr[won]";
    let bounds = |n| [Some(n / 40.0); 2];
    let plots = Case { bounds, potential: Some(|_, _| 0.25), ..case(source) }.plots();
    check(&plots.histogram, &["exact Pr[won] 0.25", "mean value of 2,000 runs is 0.2", "counts 0"]);
    check(&plots.tail, &["P([won] ≥ a)", "share of runs that gave at least a", "counted as 0"]);
    assert!(plots.paths.sentence.contains("ends at the query's value"));
    check(plots.sweep.as_ref().unwrap(), &["Pr[won] against n", "unfinished runs as 0"]);
    assert_eq!(plots.statistics.figures[0].0, "Mean with unfinished as 0");

    let long = case("x := n + flip(); query E[x + 1000000*x^2 + 1000000*x^3]").plots();
    check(long.sweep.as_ref().unwrap(), &["Expected value against n"]);
    assert!(plots.all().chain(long.all()).all(|plot| !plot.svg.contains("cost")));
}
