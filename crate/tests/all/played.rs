//! What the solver gives the simulator and the plots: distributions, solved points and adversaries.

use tickbound::analysis::Player;
use tickbound::program::Program;
use tickbound::program::exact::Exact;
use tickbound::render::plots::{ComputedDistribution, Plot, PlotData, PlotLook, SolvedMean, plot};
use tickbound::simulate::Settings;
use tickbound::simulate::adversary::Adversary::{self, Cheapest, Dearest, Fair};
use tickbound::simulate::adversary::Explored;
use tickbound::simulate::batch::{Batch, Simulation};
use tickbound::simulate::code::Code;
use tickbound::simulate::stepper::ChosenCoin;

const QUICKSORT: &str = "func sort(m) begin var k
        if m > 1 then tick(m - 1); k ~ uniform_int(0, m - 1); call sort(k); call sort(m - 1 - k) fi
    end
    func main() begin call sort(n) end";
/// The dearer choice depends on the state.
const GUESS: &str = "i := 0; while i < n do
    x ~ bernoulli(1/2); if * then tick(x) else tick(1 - x) fi; i := i + 1 od";

/// It asks the last query, if there is one, and every input has one value.
struct Case {
    program: Program,
    inputs: Vec<Exact>,
}

fn case(source: &str, input: i64) -> Case {
    let program = Program::parse(source).unwrap();
    let inputs = vec![input.into(); program.inputs.len()];
    Case { program: program.asking(program.queries.len().checked_sub(1)), inputs }
}

impl Case {
    fn computed(&self, adversary: Adversary) -> Result<ComputedDistribution, String> {
        Player::new(&self.program).distribution(&self.inputs, adversary)
    }

    fn with<T>(&self, adversary: Adversary, work: impl FnOnce(Simulation) -> T) -> T {
        let inputs = self.inputs.clone();
        let settings = Settings { inputs, seed: 1, runs: 2000, step_limit: 500 };
        let code = Code::new(&self.program, &self.inputs);
        let strategy = Player::new(&self.program).strategy(&self.inputs, adversary);
        work(Simulation::new(&self.program, &code, &settings).unwrap().playing(strategy.as_deref()))
    }

    fn simulated(&self, adversary: Adversary) -> Batch {
        self.with(adversary, |simulation| simulation.run(&mut simulation.machine(0)))
    }

    /// Of the histogram and of the tail.
    fn sentences(&self, adversary: Adversary) -> [String; 2] {
        self.plots(adversary, None).map(|plot| {
            assert!(plot.svg.contains("computed, not proved") && !plot.svg.contains("2147483"));
            plot.sentence
        })
    }

    fn plots(&self, adversary: Adversary, solved: Option<SolvedMean>) -> [Plot; 2] {
        let (computed, tally) = (Some(self.computed(adversary)), self.simulated(adversary).tally);
        let look = PlotLook { width: 560.0, height: 350.0, font_size: 13.0, dark: false };
        let histogram =
            PlotData::Histogram { bounds: None, error: None, computed: computed.clone(), solved };
        [histogram, PlotData::Tail { bounds: None, error: None, computed }]
            .map(|data| plot(&data, None, look, &tally, None).unwrap())
    }
}

#[track_caller]
fn check_masses(source: &str, input: i64, expected: &[(f64, f64)]) {
    let found = case(source, input).computed(Fair).unwrap();
    assert!(found.left < 1e-7, "{found:?}");
    assert!(found.masses.len() >= expected.len(), "{found:?}");
    for ((cost, mass), (true_cost, true_mass)) in found.masses.iter().zip(expected) {
        assert!(cost == true_cost && (mass - true_mass).abs() < 1e-9, "{found:?}");
    }
}

fn mean(found: &ComputedDistribution) -> f64 {
    found.masses.iter().map(|(cost, mass)| cost * mass).sum()
}

#[test]
fn distributions_are_those_of_the_textbook() {
    let halves = [(0.0, 0.5), (1.0, 0.25), (2.0, 0.125)];
    check_masses("while prob(1/2) do tick(1) od", 0, &halves);
    check_masses("x ~ geometric(1/2); query E[x - 1]", 0, &halves);
    check_masses("x := 0; while prob(1/2) do x := x + 1 od; tick(x)", 0, &halves);
    check_masses(QUICKSORT, 3, &[(2.0, 1.0 / 3.0), (3.0, 2.0 / 3.0)]);
    let signed = "for i := 1 to 2 do if prob(1/2) then tick(0.1) else tick(-0.2) fi od; tick(0.1)";
    check_masses(signed, 0, &[(-0.3, 0.25), (0.0, 0.5), (0.3, 0.25)]);
    let ruin = "x := 3; while 0 < x < 10 do x := x + choice(-1, 1) od; query E[x]";
    check_masses(ruin, 0, &[(0.0, 0.7), (10.0, 0.3)]);
    // The sizes of trees, by Catalan's numbers.
    let tree = "func f() begin tick(1); if prob(1/4) then call f(); call f() fi end
        func main() begin call f() end";
    check_masses(tree, 0, &[(1.0, 0.75), (3.0, 9.0 / 64.0), (5.0, 54.0 / 1024.0)]);
    assert!((mean(&case(QUICKSORT, 10).computed(Fair).unwrap()) - 30791.0 / 1260.0).abs() < 1e-9);
}

#[test]
fn endless_runs_and_the_mass_that_is_left_are_told_apart() {
    let endless = "func f() begin if prob(1/4) then while true do skip od fi end
        func main() begin x := 5; call f(); tick(2) end";
    check_masses(endless, 0, &[(2.0, 0.75)]);
    check_masses(&format!("{endless} query E[x]"), 0, &[(0.0, 0.25), (5.0, 0.75)]);
    let [histogram, tail] = case(endless, 0).sentences(Fair);
    assert!(histogram.contains("With a chance of 25%, a run never ends."), "{histogram}");
    assert!(tail.contains("given that a run ends"), "{tail}");

    let partly = case("if prob(1/5) then x ~ normal(0, 1); tick(x^2) else tick(1) fi", 0);
    assert_eq!(partly.computed(Fair).unwrap().endless, 0.0);
    for sentence in partly.sentences(Fair) {
        assert!(sentence.contains("not proved; 20% of the mass is left"), "{sentence}");
    }
}

#[test]
fn a_missing_distribution_has_its_reason() {
    for (source, reason) in [
        ("x ~ uniform(0, 2); tick(x)", "The sample on line 1 is continuous."),
        ("skip;\nx ~ poisson(3); tick(x^2)", "the Poisson sample on line 2 are not fractions."),
        ("x ~ uniform_int(0, 9); tick(1/x)", "A run can fail."),
        ("while true do tick(1) od", "No run was found to end."),
    ] {
        assert!(case(source, 0).computed(Fair).unwrap_err().ends_with(reason), "{source}");
    }
    for plot in case("if * then tick(1) fi; tick(uniform(0, 1))", 0).plots(Dearest, None) {
        assert!(plot.sentence.ends_with("Only the mean of some ticks is known."), "{plot:?}");
    }
}

#[test]
fn the_histogram_compares_the_runs_with_the_solved_value() {
    let caption = |lower: &str, upper: &str, in_words: &str| {
        let (lower, upper, in_words) = (Some(lower.into()), Some(upper.into()), in_words.into());
        let [histogram, _] =
            case(QUICKSORT, 3).plots(Fair, Some(SolvedMean { lower, upper, in_words }));
        histogram.sentence
    };
    let met = caption("2.5", "inf", "at least 2.5");
    assert!(met.contains("proved to be at least 2.5.") && !met.contains("misses"), "{met}");
    let missed = caption("7/3", "7/3", "exactly 7/3");
    assert!(
        missed.contains("7/3; single runs may cost more. The simulated interval misses"),
        "{missed}"
    );
}

#[test]
fn a_point_is_solved_only_by_a_chain() {
    let solved = |source, input| {
        let Case { program, inputs } = case(source, input);
        Player::new(&program).solved_point(&inputs).map(|it| (it.lower, it.upper, it.is_narrow))
    };
    assert_eq!(solved(QUICKSORT, 2), Some((Some(1.0), Some(1.0), true)));
    assert_eq!(solved(GUESS, 4), Some((Some(0.0), Some(4.0), false)));
    assert_eq!(solved("x ~ normal(0, 1); if x < n then tick(1) fi", 1), None);
}

#[test]
fn each_adversary_reaches_its_end_of_the_range() {
    let in_callers = "func pick() begin if * then return 1 else return 0 fi end
        func play(m) begin var x, y
            if m > 0 then x ~ bernoulli(1/2); call play(m - 1); y := pick(); tick([x = y]) fi
        end
        func main() begin call play(n) end";
    let summarised = "func play(m) begin var x
            if m > 0 then x ~ bernoulli(1/2); if * then tick(x) else tick(1 - x) fi; call play(m - 1) fi
        end
        func main() begin call play(n) end";
    let in_arrays = "for i := 1 to n do a[i] ~ bernoulli(1/2); unread[i] ~ normal(0, 1) od;
        for i := 1 to n do if * then tick(a[i]) else tick(1 - a[i]) fi od";
    let off_any_grid = "x := 1; for i := 1 to n do
        x := x / 3 + 1 / (6 + i); y ~ bernoulli(1/2); if * then tick(y*[x > 0]) else tick(1 - y) fi od";
    let in_a_loop = "x := 0; while * do x := x + 1; if x >= n then break fi od; query E[x]";
    for source in [GUESS, in_callers, summarised, in_arrays, off_any_grid, in_a_loop] {
        for (adversary, cost) in [(Dearest, 4.0), (Cheapest, 0.0)] {
            let case = case(source, 4);
            let summary = case.simulated(adversary).summary();
            assert_eq!((summary.min, summary.max), (Some(cost), Some(cost)), "{source}");
            let play = summary.play.unwrap();
            assert_eq!((play.explored, play.tossed), (Explored::All, 0), "{source}");
            assert!(summary.notes[0].contains(&format!("was made by {}", adversary.name())));
            let computed = case.computed(adversary).unwrap();
            assert!((mean(&computed) - cost).abs() < 1e-9, "{source}");
        }
    }
    let fair = case(GUESS, 4);
    assert!((mean(&fair.computed(Fair).unwrap()) - 2.0).abs() < 1e-9);
    assert!(fair.sentences(Fair)[0].contains("computed, with a fair coin for each *"));
    assert_eq!(fair.simulated(Fair).summary().play, None);
    assert_eq!(case(QUICKSORT, 3).simulated(Dearest).summary().play, None);
}

#[test]
fn a_fair_coin_stands_in_where_the_solver_has_no_choice() {
    let unbounded = case("while true do if * then break else tick(1) fi od", 0);
    let (dearest, fair) = (unbounded.simulated(Dearest), unbounded.simulated(Fair));
    assert_eq!(dearest.tally.moments, fair.tally.moments);
    assert!(dearest.summary().notes.last().unwrap().contains("which may be infinity"));
    let undefined = case("while * do tick(1); tick(-2) od", 0).simulated(Dearest).summary();
    assert!(undefined.notes.last().unwrap().starts_with("The solver found no best choice"));

    let source = "if * then tick(1) fi; if prob(1/4) then
        x ~ uniform(0, 1); if * then tick([x^2 < 1/2]) fi fi";
    let summary = case(source, 0).simulated(Cheapest).summary();
    let play = summary.play.unwrap();
    assert!(play.explored == Explored::Part && (400..600).contains(&play.tossed), "{play:?}");
    assert!(summary.notes[0].contains(&format!("In {} of 2,000 runs, a fair coin", play.tossed)));
}

#[test]
fn the_stepper_says_who_chose() {
    let explanation = |source, adversary, coins: &[ChosenCoin]| {
        let view = case(source, 0).with(adversary, |it| it.step_to(0, 1, coins, &|_, _| None));
        view.fired.unwrap().explanation
    };
    let source = "if * then tick(1) else tick(2) fi";
    assert_eq!(
        explanation(source, Dearest, &[]),
        "The choice * took the else branch. That is the choice of the dearest adversary."
    );
    let by_user = explanation(source, Dearest, &[ChosenCoin { position: 0, heads: true }]);
    assert_eq!(by_user, "The choice * took the then branch.");
    let unbounded = "if * then while * do tick(1) od fi";
    assert!(explanation(unbounded, Dearest, &[]).contains("A fair coin chose"));
}
