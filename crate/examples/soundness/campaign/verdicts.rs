//! Judges what a report says of ending, and of an infinite mean.

use dashu_ratio::RBig;
use tickbound::analysis::{Bound, Cause, Report};
use tickbound::program::Side;

use super::truth::{Class, Truth, Value};

/// `value` gives an expression's value at the input. `truths` include the slowest adversary's.
pub fn judge(
    report: &Report,
    truths: &[Truth],
    value: &dyn Fn(&str) -> Result<RBig, String>,
) -> Result<(), String> {
    let ends = &report.ends;
    // A verdict for some inputs names them between backticks.
    let holds_here = |sentence: Option<&str>, words: &str| -> Result<bool, String> {
        let inputs = sentence.filter(|it| it.contains(words)).and_then(|it| it.split('`').nth(1));
        inputs.map_or(Ok(false), |inputs| Ok(!value(&format!("[{inputs}]"))?.is_zero()))
    };
    let note = ends.note.as_deref();
    let is_endless = ends.almost_surely == Some(false) || holds_here(note, "for ever")?;
    let is_slow = ends.mean_time_finite == Some(false) || holds_here(note, "is infinite")?;
    let why_no_upper = match &report.upper {
        Bound::Unproved(none) if none.cause == Cause::Infinite => Some(none.reason.as_str()),
        _ => None,
    };
    let is_infinite = report.infinite || holds_here(why_no_upper, "where")?;

    let some_above = |class| truths.iter().any(|it| it.class > Some(class));
    let all_below = |class| truths.iter().all(|it| it.class.is_some_and(|own| own < class));
    let has_slow =
        some_above(Class::Past) || truths.iter().any(|it| it.time == Value::PlusInfinity);
    let faults = [
        (ends.almost_surely == Some(true) && some_above(Class::Ast), "it is said to end"),
        (ends.mean_time_finite == Some(true) && has_slow, "E[T] is called finite"),
        (is_endless && all_below(Class::Endless), "it is said that it may not end"),
        (is_slow && all_below(Class::Ast), "E[T] is called infinite"),
        (is_infinite && truths.iter().any(has_other_mean), "the mean is called infinite"),
    ];
    if let Some((_, fault)) = faults.into_iter().find(|(is_false, _)| *is_false) {
        return Err(fault.into());
    }
    for (side, bound) in [(Side::Upper, &ends.chance_upper), (Side::Lower, &ends.chance_lower)] {
        let Some(bound) = bound else { continue };
        let stated = value(&bound.text)?;
        if truths
            .iter()
            .flat_map(|it| it.chance.clone())
            .any(|it| Value::Exact(it).refutes(side, &stated))
        {
            return Err(format!("{side:?} bound {} on the chance of ending", bound.text));
        }
    }
    Ok(())
}

/// A simulation's estimate, which has no class, is finite whatever the truth.
fn has_other_mean(truth: &Truth) -> bool {
    match truth.moments[0] {
        Value::PlusInfinity | Value::Unknown => false,
        Value::Between(..) => truth.class.is_some(),
        Value::Exact(_) | Value::MinusInfinity | Value::Undefined => true,
    }
}
