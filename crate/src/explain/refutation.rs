//! Tells a student where a claim goes wrong.

use super::rule_names::{rule_at, statement_after};
use super::vocabulary::Vocabulary;
use crate::algebra::{Bracket, Rational};
use crate::claims::{self, Amount, Fault, Suspicion};
use crate::flow::NodeId;
use crate::program::Side;
use crate::program::exact::Exact;
use crate::render::formula::Formula;
use crate::report::Refutation;
use crate::search::State;

impl Vocabulary<'_> {
    /// The message, and its parts.
    pub(super) fn refutation(&self, found: &claims::Refutation) -> (String, Refutation) {
        let claims::Refutation { node, side, fault, inputs, state, previous } = found;
        let (line, at) = (self.claim_line(*node, *side), self.at_state(state));
        let mut parts = Refutation {
            rule: self.rule_for(*node, *side).into(),
            line,
            state: self.state(state),
            inputs: self.state(inputs),
            claimed: None,
            needed: None,
            arithmetic: None,
            fact: None,
        };
        let failed_rule = |parts: &mut Refutation, values: [String; 2], arithmetic: String| {
            let (claim, gap) = match side {
                Side::Upper => ("claim", "more"),
                Side::Lower => ("lower claim", "less"),
            };
            let finding = format!(
                "{} fails for the {claim} on line {line}{at}. What follows comes to {gap} than is \
                 claimed: {arithmetic}.",
                parts.rule
            );
            [parts.claimed, parts.needed] = values.map(Some);
            parts.arithmetic = Some(arithmetic);
            finding
        };
        let mut after = String::new();
        let finding = match fault {
            Fault::Undefined(requirement) => {
                format!(
                    "The claim on line {line} has no value{at}. It has one only if {requirement}."
                )
            }
            Fault::FalseFact(fact) => {
                let fact = Formula::of_condition(self.program, fact).text;
                if let Some(statement) = *previous {
                    parts.rule = rule_at(self.graph, statement).0.into();
                    after = format!(", after {} on line {}", parts.rule, self.line(statement));
                }
                let finding = format!("The fact `{fact}` on line {line} is false{at}{after}.");
                parts.fact = Some(fact);
                finding
            }
            Fault::Rule { claimed, needed, arithmetic } => {
                let arithmetic = comparison(arithmetic, needed, claimed, *side);
                failed_rule(&mut parts, [claimed, needed].map(Rational::to_string), arithmetic)
            }
            Fault::RuleByBrackets { claimed, needed } => {
                let values = told_apart([claimed, needed]);
                let sign = if *side == Side::Upper { '>' } else { '<' };
                let arithmetic = format!("{} {sign} {}", values[1], values[0]).replace('-', "−");
                failed_rule(&mut parts, values, arithmetic)
            }
        };
        let is_at_inputs =
            after.is_empty() && inputs.iter().all(|(var, it)| state.get(var) == Some(it));
        let run = match inputs.is_empty() || is_at_inputs {
            true => String::new(),
            false => format!(" A run from {} gets there.", self.state_in_words(inputs)),
        };
        (finding + &run, parts)
    }

    /// Why the claims are undecided, and the line that it speaks of.
    pub(super) fn suspicion(&self, Suspicion { node, side, state }: &Suspicion) -> (String, usize) {
        let (rule, line) = (self.rule_for(*node, *side), self.claim_line(*node, *side));
        let reason = format!(
            "{rule} would fail for the claim on line {line}{}, but no run was found that gets \
             there. If none does, claim a fact that rules it out",
            self.at_state(state)
        );
        (reason, line)
    }

    fn rule_for(&self, claim: NodeId, side: Side) -> &'static str {
        rule_at(self.graph, statement_after(self.graph, claim, side)).0
    }

    pub(super) fn claim_line(&self, id: NodeId, side: Side) -> usize {
        let claim = self.graph[id].claim(side).or(self.graph[id].claims.first());
        claim.map_or(self.line(id), |claim| self.program.line_of(claim.span))
    }

    fn at_state(&self, state: &State) -> String {
        let words = self.state_in_words(state);
        if words.is_empty() { words } else { format!(" at {words}") }
    }
}

/// With as many digits as it takes for the two to differ: "about 0.6931".
fn told_apart(values: [&Bracket; 2]) -> [String; 2] {
    let rounded = |digits| {
        let nearest = |value: &Rational| (value + &Rational::new(1, 2)).floor();
        values.map(|value| Exact(value.low.clone()).rounded(digits, nearest))
    };
    let differing = (4..40).map(rounded).find(|[first, second]| first != second);
    let decimals = differing.unwrap_or_else(|| rounded(40));
    [0, 1].map(|which| match values[which].point() == Some(&decimals[which].0) {
        true => decimals[which].to_string(),
        false => format!("about {}", decimals[which]),
    })
}

/// "1 + ¾·3 + ¼·0 = 13/4 > 3".
fn comparison(summands: &[Amount], needed: &Rational, claimed: &Rational, side: Side) -> String {
    let (sum, total) = (sum(summands, side), signed_number(needed));
    let steps = if sum == total { total } else { format!("{sum} = {total}") };
    format!("{steps} {} {}", if side == Side::Upper { '>' } else { '<' }, signed_number(claimed))
}

fn sum(summands: &[Amount], side: Side) -> String {
    let mut text = String::new();
    for amount in summands {
        let summand = match amount {
            Amount::Number(number) => signed_number(number),
            Amount::Weighted(p, inner) => match inner.as_slice() {
                [Amount::Number(n)] if n.is_integer() && !n.is_negative() => {
                    format!("{}·{n}", chance(p))
                }
                _ => format!("{}·({})", chance(p), sum(inner, side)),
            },
            Amount::Choice([left, right]) => {
                let extreme = if side == Side::Upper { "max" } else { "min" };
                format!("{extreme}({}, {})", sum(left, side), sum(right, side))
            }
        };
        text += &match (text.is_empty(), summand.strip_prefix('−')) {
            (true, _) => summand,
            (false, Some(size)) => format!(" − {size}"),
            (false, None) => format!(" + {summand}"),
        };
    }
    text
}

fn signed_number(number: &Rational) -> String {
    number.to_string().replace('-', "−")
}

fn chance(p: &Rational) -> String {
    const GLYPHS: [(&str, char); 5] =
        [("1/2", '½'), ("1/3", '⅓'), ("2/3", '⅔'), ("1/4", '¼'), ("3/4", '¾')];
    let text = p.to_string();
    match GLYPHS.iter().find(|(fraction, _)| *fraction == text) {
        Some((_, glyph)) => glyph.to_string(),
        None if p.is_integer() => text,
        None => format!("({text})"),
    }
}
