//! Random programs, each with a way to find its true cost.

mod averaged;
pub mod board;
mod branching;
mod continuous;
mod ending;
mod expressions;
mod growth;
mod recast;
mod series;
pub mod shapes;
mod statements;
mod textbook;
mod walks;

use dashu_ratio::RBig;
use fastrand::Rng;

use self::board::{Theme, Twins};
use super::truth::Truth;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Any plain construct, with finitely many states from each input.
    Finite,
    /// The same in the shorter forms.
    Board,
    /// Costs and guards that depend on elements.
    Arrays,
    /// Questions about the final state, also of runs that may never end.
    Queries,
    /// Unbounded walks and recursions near the edge of termination.
    ClosedForm,
    /// Programs of each verdict on ending, in settings that hide or change it.
    Ending,
    /// Harmonic, exponential and logarithmic costs, and quotients, with finitely many states.
    Textbook,
    /// Flags, curved tests, remainders, overshoots, and recursions that read their own results.
    Shapes,
    /// Any construct, with continuous and unbounded samples too.
    Simulated,
}

impl Family {
    /// Each with its name, and how many programs are its in each turn.
    pub const ALL: [(Family, &str, usize); 9] = [
        (Family::Finite, "finite", 7),
        (Family::Board, "board", 2),
        (Family::Arrays, "arrays", 3),
        (Family::Queries, "queries", 3),
        (Family::ClosedForm, "closed form", 3),
        (Family::Ending, "ending", 2),
        (Family::Textbook, "textbook", 3),
        (Family::Shapes, "shapes", 2),
        (Family::Simulated, "simulated", 2),
    ];

    pub fn of_program(number: u64) -> Family {
        let turns = Family::ALL.iter().flat_map(|&(family, _, share)| vec![family; share]);
        let turns = Vec::from_iter(turns);
        turns[number as usize % turns.len()]
    }
}

pub enum Oracle {
    Solver,
    /// A formula in the one input, `x`.
    Formula(Box<dyn Fn(&RBig) -> Truth>),
    /// A finite program with the same mean.
    StandIn(String),
    Simulator,
    /// For a program that may have too many states at some inputs.
    #[cfg(test)]
    SolverElseSimulator,
}

/// It asks its last query, if it has any, and otherwise for its cost.
pub struct Case {
    pub source: String,
    pub oracle: Oracle,
    /// If it is written as on the board.
    pub twins: Option<Twins>,
}

impl Case {
    fn new(source: String, oracle: Oracle) -> Case {
        Case { source, oracle, twins: None }
    }

    fn with_formula(source: String, truth: impl Fn(&RBig) -> Truth + 'static) -> Case {
        Case::new(source, Oracle::Formula(Box::new(truth)))
    }

    fn on_the_board(rng: &mut Rng, theme: Theme) -> Case {
        let twins = board::twins(rng, theme, false);
        Case { source: twins.text.board.clone(), oracle: Oracle::Solver, twins: Some(twins) }
    }
}

pub fn case(family: Family, rng: &mut Rng) -> Case {
    match family {
        Family::Finite => Case::new(statements::program(rng, false), Oracle::Solver),
        Family::Board => Case::on_the_board(rng, Theme::Forms),
        Family::Arrays => match rng.u8(0..6) {
            0 => recast::with_x_in_an_array(closed_form(rng), rng),
            _ => Case::on_the_board(rng, Theme::Arrays),
        },
        Family::Queries => match rng.u8(0..10) {
            0 => recast::with_cost_as_query(closed_form(rng)),
            1 => walks::asked_at_home(rng),
            2 => walks::asked_for_its_length(rng),
            3..=5 => Case::on_the_board(rng, Theme::Query),
            _ => Case::new(
                recast::with_a_query(&statements::program(rng, false), rng),
                Oracle::Solver,
            ),
        },
        Family::ClosedForm if rng.u8(0..4) == 0 => averaged::case(rng),
        Family::ClosedForm => closed_form(rng),
        Family::Ending => ending::case(rng),
        Family::Textbook => Case::new(textbook::program(rng), Oracle::Solver),
        Family::Shapes => shapes::case(rng),
        Family::Simulated => {
            let source = match rng.u8(0..6) {
                0 => board::twins(rng, Theme::Forms, true).text.board,
                1 => board::twins(rng, Theme::Arrays, true).text.board,
                _ => statements::program(rng, true),
            };
            Case::new(source, Oracle::Simulator)
        }
    }
}

fn closed_form(rng: &mut Rng) -> Case {
    match rng.u8(0..18) {
        0..=4 => branching::case(rng),
        5..=7 => growth::multiplied(rng),
        8 => growth::fading_exit(rng),
        9 => walks::escaping(rng),
        10 => walks::in_a_wedge(rng),
        11..=12 => walks::with_growing_ticks(rng),
        13 => continuous::as_cost(rng),
        14..=15 => continuous::as_factor(rng),
        16 => continuous::as_rate(rng),
        _ => continuous::in_a_test(rng),
    }
}

pub fn pick<T: Clone>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())].clone()
}

/// One of the numbers in a list such as `"1 -2 3/4"`.
pub fn pick_number(rng: &mut Rng, options: &str) -> RBig {
    pick(rng, &options.split(' ').collect::<Vec<_>>()).parse().expect("a fraction")
}
