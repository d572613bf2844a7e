//! Words the value at one input, and the states of its chain.

use crate::algebra::{Extended, Rational};
use crate::chain::{Model, Obstacle, Snapshot, StateId, Unfit};
use crate::check::{CheckedValue, Requirement};
use crate::diagnostic::{Diagnostic, locate};
use crate::program::exact::Exact;
use crate::program::{Program, Role, Side, VariableId};
use crate::report::{ChainState, ReachableError, Solved};
use crate::simulate::number::count;
use crate::solve::{Solver, is_narrow};

/// Of the ends of an enclosure, as data.
const STATED_DIGITS: u32 = 15;
/// The fewest and the most that a sentence shows.
const SHOWN_DIGITS: std::ops::RangeInclusive<u32> = 5..=10;
/// In characters, in a sentence.
const LONGEST_FRACTION: usize = 41;
const LONGEST_END: usize = 9;
/// Of a path to an error: so many states from each end.
const PATH_ENDS: usize = 10;
const MOST_ELEMENTS: usize = 12;

pub fn report_of_solver(solver: &Solver) -> Solved {
    let (model, search) = (solver.model(), solver.symbolic().finished_search());
    let symbolic = search.map(|search| CheckedValue::of_bounds(search.checker(), model));
    let mut solved = report_of_value(model, solver.value(), symbolic.as_ref());
    solved.can_go_further = !solver.is_settled();
    solved.error = solver.error().map(|error| reachable_error(model, error.message, &error.path));
    solved.note = why_not_exact(solver).filter(|_| !solved.exact && solved.error.is_none());
    solved
}

/// Where there is no chain, nothing is proved.
pub fn report_of_unfit(program: &Program, unfit: Unfit) -> Solved {
    Solved {
        query: program.asked.map(|query| program.queries[query].text.clone()),
        note: Some(why_unfit(program, unfit)),
        ..Solved::default()
    }
}

pub fn why_unfit(program: &Program, unfit: Unfit) -> String {
    match unfit {
        Unfit::Inputs => "These inputs are outside the program's assumptions.".into(),
        Unfit::Undecided(span) => format!(
            "Exact arithmetic does not settle whether the assumption on line {} holds for these inputs.",
            program.line_of(span)
        ),
        Unfit::TooLarge => "The program is too large to solve.".into(),
    }
}

/// `symbolic` keeps rounding from making a side looser than the bounds for all inputs.
pub fn report_of_value(
    model: &Model,
    value: &CheckedValue,
    symbolic: Option<&CheckedValue>,
) -> Solved {
    let (program, exact) = (model.program(), value.is_exact());
    let symbolic = symbolic.unwrap_or(&CheckedValue::UNKNOWN);
    let shortened = |end: &Extended<Rational>, side| {
        end.and_then(|end| match exact || is_short(end) {
            true => Extended::Finite(end.clone()),
            false => Extended::Finite(outward(end, STATED_DIGITS, side).0),
        })
    };
    let lower = shortened(value.lower(), Side::Lower).max(symbolic.lower().clone());
    let upper = shortened(value.upper(), Side::Upper).min(symbolic.upper().clone());
    // Against an adversary, a whole chain's missing side is as a rule truly infinite.
    let is_whole = model.n_frontier() == 0 && *value != CheckedValue::UNKNOWN;
    let stated = |end: &Extended<Rational>| match end {
        Extended::Finite(end) if exact || is_short(end) => Some(end.to_string()),
        Extended::Finite(end) => Some(Exact(end.clone()).to_string()),
        Extended::Infinity => (exact || is_whole && model.has_adversary()).then(|| "inf".into()),
        Extended::NegativeInfinity => {
            (exact || is_whole && model.has_adversary()).then(|| "-inf".into())
        }
    };
    Solved {
        query: program.asked.map(|query| program.queries[query].text.clone()),
        lower: stated(&lower),
        upper: stated(&upper),
        states: model.n_states(),
        unexplored: model.n_frontier(),
        exact,
        has_adversary: model.has_adversary(),
        in_words: in_words(&lower, &upper),
        ..Solved::default()
    }
}

fn is_short(value: &Rational) -> bool {
    value.bits() <= 64
}

fn outward(value: &Rational, digits: u32, side: Side) -> Exact {
    let round = if side == Side::Upper { Rational::ceil } else { Rational::floor };
    Exact(value.clone()).rounded(digits, round)
}

pub(super) fn nearest(value: &Rational, digits: u32) -> Exact {
    Exact(value.clone()).rounded(digits, |value| (value + &Rational::new(1, 2)).floor())
}

pub(super) fn in_words(lower: &Extended<Rational>, upper: &Extended<Rational>) -> Option<String> {
    Some(match (lower, upper) {
        (Extended::Infinity, _) => "infinite".into(),
        (_, Extended::NegativeInfinity) => "minus infinity".into(),
        (Extended::Finite(lower), Extended::Finite(upper)) if lower == upper => exactly(lower),
        (Extended::Finite(lower), Extended::Finite(upper)) => between(lower, upper),
        (Extended::Finite(lower), _) => format!("at least {}", only_end(lower, Side::Lower)),
        (_, Extended::Finite(upper)) => format!("at most {}", only_end(upper, Side::Upper)),
        _ => return None,
    })
}

/// Whether an end can be written unrounded.
fn is_brief(end: &Rational) -> bool {
    is_short(end) && end.to_string().len() <= LONGEST_END
}

fn only_end(end: &Rational, side: Side) -> Exact {
    if is_brief(end) { Exact(end.clone()) } else { outward(end, *SHOWN_DIGITS.start(), side) }
}

/// Two fractions or two decimals, so that the eye can compare them.
fn between(lower: &Rational, upper: &Rational) -> String {
    let is_decimal = |end: &Rational| Exact(end.clone()).has_at_most(*SHOWN_DIGITS.end());
    if is_brief(lower) && is_brief(upper) && !(is_decimal(lower) && is_decimal(upper)) {
        return format!("between {lower} and {upper}");
    }
    // Two digits past the first in which the ends differ.
    let size = Exact(lower.abs().max(upper.abs())).exponent();
    let n_shared = u32::try_from(size - Exact(upper - lower).exponent()).unwrap_or(0);
    let digits = (n_shared + 2).clamp(*SHOWN_DIGITS.start(), *SHOWN_DIGITS.end());
    let decimal = |end, side| match is_brief(end) && is_decimal(end) {
        true => Exact(end.clone()),
        false => outward(end, digits, side),
    };
    format!("between {} and {}", decimal(lower, Side::Lower), decimal(upper, Side::Upper))
}

fn exactly(value: &Rational) -> String {
    let (fraction, decimal) = (value.to_string(), Exact(value.clone()));
    let whole_digits = u32::try_from(decimal.exponent() + 1).ok().filter(|it| *it <= STATED_DIGITS);
    let digits = (whole_digits.unwrap_or(0) + 1).max(*SHOWN_DIGITS.start());
    if fraction.len() > LONGEST_FRACTION {
        let sign = if decimal.has_at_most(*SHOWN_DIGITS.end()) { "exactly" } else { "≈" };
        return format!("{sign} {}", nearest(value, *SHOWN_DIGITS.end()));
    }
    match decimal.has_at_most(*SHOWN_DIGITS.end()) {
        _ if value.is_integer() => format!("exactly {fraction}"),
        true => format!("exactly {fraction} = {decimal}"),
        false => format!("exactly {fraction} ≈ {}", nearest(value, digits)),
    }
}

fn why_not_exact(solver: &Solver) -> Option<String> {
    let model = solver.model();
    let n_explored = count((model.n_states() - model.n_frontier()) as u64);
    let is_up_to_adversary =
        model.has_adversary() && solver.is_settled() && *solver.value() != CheckedValue::UNKNOWN;
    let cause = match (solver.obstacle(), solver.refusal()) {
        (_, Some(Requirement::MixedTicksEnd)) if model.n_frontier() == 0 => {
            return Some("Ticks may have both signs and a run may never end, so its cost need have no value.".into());
        }
        (Some((state, obstacle)), _) => {
            obstacle_in_words(obstacle, model.program().line_of(model.span(state)))
        }
        _ if is_up_to_adversary && (model.n_frontier() == 0 || solver.value().is_finite()) => {
            return Some(whatever_is_chosen(solver.value()));
        }
        _ if model.n_frontier() > 0 => {
            format!("The chain has more than the {n_explored} states that were explored")
        }
        _ if is_narrow(solver.value()) => {
            return Some("The exact fraction was too long to compute, so it is enclosed.".into());
        }
        _ => {
            return Some("The chain's equations were too large to solve within the budget.".into());
        }
    };
    Some(match solver.symbolic().finished_search() {
        Some(_) => format!("{cause}. From there on, only the symbolic bounds apply."),
        None => format!("{cause}, and nothing is proved of the runs from there on."),
    })
}

fn whatever_is_chosen(value: &CheckedValue) -> String {
    let doubt = match (value.lower(), value.upper()) {
        (_, Extended::Infinity) => {
            " No upper bound was found: the adversary may be able to make the mean infinite."
        }
        (Extended::NegativeInfinity, _) => {
            " No lower bound was found: the adversary may be able to make the mean minus infinity."
        }
        _ => "",
    };
    format!("This holds whatever the adversary chooses.{doubt}")
}

pub(super) fn obstacle_in_words(obstacle: Obstacle, line: usize) -> String {
    match obstacle {
        Obstacle::ContinuousSample => {
            format!("The sample on line {line} is continuous, and its use cannot be averaged out")
        }
        Obstacle::IrrationalChances => {
            format!("The chances of the Poisson sample on line {line} are not fractions")
        }
        Obstacle::TooManyOutcomes => {
            format!("The sample on line {line} has too many outcomes to list")
        }
        Obstacle::NoFraction => {
            format!("A value on line {line} is no fraction, or a very long one")
        }
        Obstacle::LongNumber => format!("A number on line {line} grows too long to keep exactly"),
    }
}

fn reachable_error(model: &Model, message: &str, path: &[StateId]) -> ReachableError {
    let (program, span) = (model.program(), model.span(path[path.len() - 1]));
    let n_left_out = path.len().saturating_sub(2 * PATH_ENDS);
    let (first, last) = path.split_at(PATH_ENDS.min(path.len()));
    let shown = first.iter().chain(&last[n_left_out..]);
    let place = locate(&program.source, &[Diagnostic::error(span, message)]).remove(0);
    ReachableError {
        message: place.message,
        line: place.line,
        column: place.column,
        path: shown.map(|state| chain_state(model, *state)).collect(),
        left_out: n_left_out,
    }
}

/// Where a state stands, and the values that still matter there.
pub fn chain_state(model: &Model, state: StateId) -> ChainState {
    let (program, snapshot) = (model.program(), model.snapshot(state));
    let averaged = model.averaged_variables();
    let own = snapshot.frames.last().into_iter().flat_map(|frame| &frame.locals);
    let named = own.chain(&snapshot.globals).filter(|(variable, _)| is_named(program, *variable));
    let mut values: Vec<String> = named
        .map(|(variable, value)| {
            let sign = if averaged.contains(variable.0) { "≈" } else { "=" };
            format!("{} {sign} {}", program.name_of(*variable), Exact(value.clone()))
        })
        .collect();
    values.extend(elements(program, &snapshot));
    if snapshot.n_failures > 0 {
        values.push(format!("after {} failed trials", snapshot.n_failures));
    }
    let pending_calls = snapshot.frames.len() - 1;
    ChainState { line: program.line_of(model.span(state)), values, pending_calls }
}

fn is_named(program: &Program, variable: VariableId) -> bool {
    program.variables[variable.0].role == Role::Number && !program.is_result(variable)
}

fn elements(program: &Program, snapshot: &Snapshot) -> Vec<String> {
    let written = snapshot.elements.iter().take(MOST_ELEMENTS).map(|((array, [i, j]), value)| {
        let (array, value) = (&program.variables[array.0], Exact(value.clone()));
        match array.role {
            Role::Array { n_indices: 2 } => format!("{}[{i}, {j}] = {value}", array.name),
            _ => format!("{}[{i}] = {value}", array.name),
        }
    });
    written.chain((snapshot.elements.len() > MOST_ELEMENTS).then(|| "…".into())).collect()
}
