//! Compares a solved value, as it is printed, with the truth.

use dashu_base::Abs;
use dashu_ratio::RBig;
use tickbound::analysis::Solved;
use tickbound::program::Side;

use crate::campaign::exact::evaluate::value;
use crate::campaign::trial::{Point, Trial};
use crate::campaign::truth::{Truth, Value, ratio};

/// Describes the first thing that it says falsely.
pub fn judge(trial: &Trial, point: &Point, solved: &Solved) -> Result<(), String> {
    let is_known = |truth: &Truth| matches!(truth.time, Value::Exact(_) | Value::PlusInfinity);
    if let Some(error) = solved.error.as_ref().filter(|_| point.truths.iter().all(is_known)) {
        return Err(format!("no run has the error \"{}\"", error.message));
    }
    if solved.exact && solved.lower != solved.upper {
        return Err(format!("{:?} and {:?} are called exact", solved.lower, solved.upper));
    }
    let as_data = [(Side::Lower, solved.lower.as_deref()), (Side::Upper, solved.upper.as_deref())];
    let as_data = as_data.into_iter().filter_map(|(side, end)| Some((side, end?)));
    for (side, end) in as_data.chain(ends_in(solved.in_words.as_deref().unwrap_or_default())) {
        let end = read(trial, end)?;
        if let Some(mean) = means(point).find(|mean| is_beyond(mean, side, &end)) {
            return Err(format!("the {side:?} end is {end}; the truth is {mean}"));
        }
    }
    Ok(())
}

/// The point's truths are those of the solver, so the whole chain is small. Then an error must be
/// found, and each end must be within a millionth of the extreme adversary's value.
pub fn judge_width(trial: &Trial, point: &Point, solved: &Solved) -> Result<(), String> {
    if point.truths[0].time == Value::Undefined {
        return solved.error.as_ref().map(drop).ok_or("its error is not found".into());
    }
    if means(point).any(|mean| *mean == Value::Undefined) {
        return Ok(());
    }
    for (side, stated) in [(Side::Lower, &solved.lower), (Side::Upper, &solved.upper)] {
        let end = stated.as_deref().map(|end| read(trial, end)).transpose()?;
        let is_close = |mean: &Value| match (mean, &end) {
            (Value::Exact(mean), Some(Value::Exact(end))) => {
                (mean - end).abs() <= mean.clone().abs().max(RBig::ONE) * ratio(1, 1_000_000)
            }
            _ => Some(mean) == end.as_ref(),
        };
        if !means(point).any(is_close) {
            let means = Vec::from_iter(means(point).map(Value::to_string)).join(", ");
            return Err(format!(
                "the {side:?} end {stated:?} is far from {means}: {:?}",
                solved.note
            ));
        }
    }
    Ok(())
}

fn means(point: &Point) -> impl Iterator<Item = &Value> {
    point.truths.iter().map(|truth| &truth.moments[0])
}

fn is_beyond(mean: &Value, side: Side, end: &Value) -> bool {
    match (end, side) {
        (Value::Exact(end), _) => mean.refutes(side, end),
        (Value::PlusInfinity, Side::Upper) | (Value::MinusInfinity, Side::Lower) => {
            *mean == Value::Undefined
        }
        _ => mean != end && *mean != Value::Unknown,
    }
}

/// Those that a sentence such as "between 1 and 2" states.
fn ends_in(sentence: &str) -> Vec<(Side, &str)> {
    match Vec::from_iter(sentence.split(' '))[..] {
        ["between", low, "and", high] => vec![(Side::Lower, low), (Side::Upper, high)],
        ["at", "least", low] => vec![(Side::Lower, low)],
        ["at", "most", high] => vec![(Side::Upper, high)],
        ["exactly", _, "=", number] | ["exactly", number, ..] => {
            Side::BOTH.map(|it| (it, number)).into()
        }
        ["infinite"] => vec![(Side::Lower, "inf")],
        ["minus", "infinity"] => vec![(Side::Upper, "-inf")],
        _ => Vec::new(),
    }
}

fn read(trial: &Trial, end: &str) -> Result<Value, String> {
    let as_decimal = || value(&trial.program.parse_expression(end).ok()?, &[]).ok();
    match end {
        "inf" => Ok(Value::PlusInfinity),
        "-inf" => Ok(Value::MinusInfinity),
        _ => end
            .parse()
            .ok()
            .or_else(as_decimal)
            .map(Value::Exact)
            .ok_or(format!("{end} is no number")),
    }
}
