//! A report, for a terminal.

use crate::analysis::{Bound, BoundPair, ClaimStatus, Claims, NoBound, ProvedBound, Report};
use crate::render::messages::with_line;
use crate::render::subject::Subject;

/// A label, and the lines beside it.
type Row = (String, Vec<String>);

/// What holds of the whole program is said only with its first subject.
pub fn describe(subject: &Subject, report: &Report, is_first: bool) -> String {
    let Subject { query, mean, value, base, caveat } = subject;
    let mut rows = Vec::new();
    let mut add = |label: &str, lines: Vec<String>| rows.push((label.to_owned(), lines));
    if is_first {
        add("Assuming", report.precondition.iter().map(|formula| formula.text.clone()).collect());
    }
    if query.is_some() {
        let ends = report.ends.almost_surely == Some(true);
        let endless = (!ends).then_some("a run that never ends counts 0");
        let notes =
            caveat.as_deref().into_iter().chain(endless).map(|note| format!("note: {note}"));
        add("Query", std::iter::once(mean.clone()).chain(notes).collect());
    }
    if report.infinite {
        add("Infinite", vec![format!("{mean} = ∞, proved")]);
    } else {
        for (label, sign, side) in
            [("Upper bound", "<=", &report.upper), ("Lower bound", ">=", &report.lower)]
        {
            add(label, bound(&format!("{mean} {sign}"), side, report.exact));
        }
    }
    if let (true, Bound::Proved(proved)) = (report.exact, &report.upper) {
        add("Exact", vec![format!("{mean} = {}", proved.bound)]);
    }
    if let Some(variance) = report.variance.as_ref().filter(|_| !report.infinite) {
        add("Variance", pair(&format!("Var[{value}]"), variance));
    }
    for (power, moment) in (2..).zip(&report.moments).filter(|_| !report.infinite) {
        add(&format!("Moment {power}"), pair(&format!("E[{base}^{power}]"), moment));
    }
    if is_first {
        add("Termination", termination(report));
    }
    add("Claims", report.claims.iter().flat_map(|verdict| claims(mean, verdict)).collect());
    table(rows)
}

pub fn table(rows: impl IntoIterator<Item = Row>) -> String {
    const LABEL_WIDTH: usize = "Upper bound".len();
    let mut text = String::new();
    for (label, lines) in rows {
        for (index, line) in lines.iter().enumerate() {
            text += &format!("{:LABEL_WIDTH$}  {line}\n", if index == 0 { &label } else { "" });
        }
    }
    text
}

fn termination(Report { termination, ends, .. }: &Report) -> Vec<String> {
    if let Bound::Proved(steps) = termination {
        return vec![format!("almost sure, since E[loop rounds and calls] <= {}", steps.bound)];
    }
    let texts = [&ends.chance_upper, &ends.chance_lower].map(|it| it.as_ref().map(|it| &it.text));
    let chances = match texts {
        [upper, lower] if upper == lower => vec![("=", upper)],
        [upper, lower] => vec![("<=", upper), (">=", lower)],
    };
    let chances =
        chances.into_iter().filter_map(|(sign, it)| Some(format!("Pr[it ends] {sign} {}", it?)));
    ends.in_words.iter().chain(&ends.note).cloned().chain(chances).collect()
}

fn bound(relation: &str, bound: &Bound, is_exact: bool) -> Vec<String> {
    let note = |proved: &ProvedBound| proved.note.as_ref().map(|note| format!("note: {note}"));
    match bound {
        Bound::Proved(proved) if proved.is_trivial && !is_exact => {
            [format!("only {relation} 0, which its sign gives")]
                .into_iter()
                .chain(note(proved))
                .collect()
        }
        Bound::Proved(proved) => {
            let about = Some(&proved.approximately.text)
                .filter(|it| **it != proved.bound)
                .map(|it| format!("about {it}"));
            let line = format!("{relation} {}  (theorem: {})", proved.bound, proved.theorem);
            let leading = proved.leading.as_ref().map(|term| format!("~ {}", term.text));
            [line].into_iter().chain(about).chain(leading).chain(note(proved)).collect()
        }
        Bound::Unproved(none) => {
            let hint = none.hint.as_ref().map(|hint| format!("hint: {hint}"));
            [format!("none: {}", reason(none))].into_iter().chain(hint).collect()
        }
        Bound::Pending => Vec::new(),
    }
}

fn pair(quantity: &str, BoundPair { upper, lower }: &BoundPair) -> Vec<String> {
    let line = |side, sign, bound: &Bound| match bound {
        Bound::Proved(proved) => Some(format!("{quantity} {sign} {}", proved.bound)),
        Bound::Unproved(none) => Some(format!("no {side} bound: {}", reason(none))),
        Bound::Pending => None,
    };
    line("upper", "<=", upper).into_iter().chain(line("lower", ">=", lower)).collect()
}

fn reason(none: &NoBound) -> String {
    with_line(&none.reason, none.line)
}

fn claims(mean: &str, claims: &Claims) -> Vec<String> {
    let status = match claims.status {
        ClaimStatus::Valid => "valid",
        ClaimStatus::RuleFails => "a rule fails",
        ClaimStatus::StoppingFails => "stopping is not shown",
        ClaimStatus::Unknown => "neither confirmed nor refuted",
    };
    let mut lines = vec![status.into(), with_line(&claims.message, claims.line)];
    for (sign, status, bound) in
        [("<=", claims.upper_status, &claims.upper), (">=", claims.lower_status, &claims.lower)]
    {
        let proved = bound.iter().filter(|_| status == Some(ClaimStatus::Valid));
        let note = if claims.status == ClaimStatus::Valid { "" } else { "  (this side is valid)" };
        lines.extend(proved.map(|bound| format!("{mean} {sign} {}{note}", bound.text)));
    }
    lines
}
