//! A line of help for each word of the language, for completion and hovering.

use serde::Serialize;

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct HelpEntry {
    pub word: &'static str,
    pub kind: HelpKind,
    /// How it is written.
    pub signature: &'static str,
    pub text: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum HelpKind {
    Keyword,
    Function,
    Distribution,
}

pub fn entries() -> Vec<HelpEntry> {
    let tables = [
        (HelpKind::Keyword, KEYWORDS),
        (HelpKind::Function, FUNCTIONS),
        (HelpKind::Distribution, DISTRIBUTIONS),
    ];
    let mut entries = Vec::new();
    for (kind, table) in tables {
        for &[words, signature, text] in table {
            entries.extend(words.split(' ').map(|word| HelpEntry { word, kind, signature, text }));
        }
    }
    entries
}

/// Rows of the words that share an entry, its signature and its text.
type Table = &'static [[&'static str; 3]];

#[rustfmt::skip]
const KEYWORDS: Table = &[
    ["assume", "assume condition", "Restricts the inputs. Bounds hold for all initial values that satisfy every assume."],
    ["int", "int n, m", "Says that these inputs start as integers. Whether they stay integers is inferred."],
    ["nat", "nat n, m", "Says that these inputs start as integers of at least 0."],
    ["bool", "bool a, b", "Says that these inputs start as 0 or 1."],
    ["real", "real x, y", "Declares real-valued globals. Undeclared variables are real-valued globals too."],
    ["const", "const name = number", "Names an exact number."],
    ["func begin end", "func name(a, b) begin … end", "Defines a function. Parameters are passed by value, and a run starts in main."],
    ["var", "var a, b", "Declares variables local to one call, which start at 0. It follows begin."],
    ["call", "y := call name(a, b)", "Calls a function. The word call may be left out, or else an empty list of arguments."],
    ["return", "return value", "Leaves the function. The value starts on the same line, and is 0 if left out."],
    ["while do od", "while guard do … od", "Repeats while the guard holds. A guard is a condition, prob(p), or * for an adversary's choice."],
    ["for to downto", "for i := a to b do … od", "Counts from a to b, both included, or down with downto. The limits are evaluated once."],
    ["repeat until", "repeat … until guard", "Runs the body, and again until the guard holds."],
    ["if then elif else fi", "if guard then … elif guard then … else … fi", "Takes the first branch whose guard holds. A guard is a condition, prob(p), or * for an adversary's choice."],
    ["break", "break", "Leaves the innermost loop."],
    ["continue", "continue", "Goes on to the next round of the innermost loop."],
    ["skip", "skip", "Does nothing."],
    ["query", "query E[value]", "Asks for a mean, or with Pr[condition] for a chance, in the final state. It follows the main statements."],
    ["E", "query E[value]", "The mean of a value in the final state. A run that never ends counts 0."],
    ["Pr", "query Pr[condition]", "The chance that a run ends in a state where the condition holds."],
    ["lower", "{ lower: facts; potential }", "Claims a lower potential at this point. Without this word, a claim is of an upper one."],
    ["true tt", "true", "The condition that always holds."],
    ["false ff", "false", "The condition that never holds."],
    ["not", "not condition", "Holds where the condition does not."],
    ["and", "a and b", "Holds where both do. If a is false, b is not evaluated."],
    ["or", "a or b", "Holds where either does. If a is true, b is not evaluated."],
    ["mod", "a mod b", "The remainder a - b*floor(a/b), which has the sign of b."],
    ["div", "a div b", "The quotient, rounded down: floor(a/b)."],
];

#[rustfmt::skip]
const FUNCTIONS: Table = &[
    ["tick", "tick(cost)", "Adds to the cost of the run. The amount may be negative, and may depend on the state."],
    ["prob", "prob(p)", "A guard that holds with probability p, tossed afresh each time."],
    ["min", "min(a, b)", "The smaller of two numbers."],
    ["max", "max(a, b)", "The larger of two numbers."],
    ["abs", "abs(x)", "The absolute value."],
    ["floor", "floor(x)", "The largest integer that is at most x."],
    ["ceil", "ceil(x)", "The smallest integer that is at least x."],
    ["harmonic", "harmonic(n)", "The sum 1 + 1/2 + … + 1/n. With harmonic(n, 2), it is the sum of the squares of these."],
    ["log2", "log2(x)", "The logarithm to base 2, for x > 0."],
    ["ln", "ln(x)", "The natural logarithm, for x > 0."],
    ["exp", "exp(x)", "The exponential function: e to the power x."],
    ["sqrt", "sqrt(x)", "The square root, for x ≥ 0."],
    ["swap", "swap(a, b)", "Exchanges the values of two variables or elements."],
];

#[rustfmt::skip]
const DISTRIBUTIONS: Table = &[
    ["uniform", "uniform(a, b)", "A real number between a and b, for a ≤ b. Mean (a + b)/2."],
    ["uniform_int", "uniform_int(a, b)", "One of the integers from a to b, both included, all equally likely. Mean (a + b)/2."],
    ["bernoulli", "bernoulli(p)", "1 with probability p, and otherwise 0. Mean p."],
    ["flip", "flip(p)", "1 with probability p, and otherwise 0. Without p, the coin is fair."],
    ["choice", "choice(u, v, …)", "One of the values, all equally likely."],
    ["binomial", "binomial(n, p)", "The successes in n independent trials of probability p. Mean n*p."],
    ["hypergeometric", "hypergeometric(N, K, n)", "The marked items among n drawn without replacement from N, of which K are marked. Mean n*K/N."],
    ["geometric", "geometric(p)", "The trials up to and including the first success: 1, 2, …, for 0 < p ≤ 1. Mean 1/p."],
    ["poisson", "poisson(mean)", "A count of independent rare events: 0, 1, 2, …, for mean ≥ 0."],
    ["exponential", "exponential(rate)", "A waiting time without memory, for rate > 0. Mean 1/rate."],
    ["normal", "normal(mean, sd)", "The bell curve. The second parameter is the standard deviation, not the variance."],
    ["beta", "beta(a, b)", "A real number between 0 and 1, for a, b > 0. Mean a/(a + b)."],
    ["gamma", "gamma(shape, rate)", "A positive real number, for shape, rate > 0. The second parameter is the rate, not the scale. Mean shape/rate."],
    ["discrete", "discrete(v1: p1, v2: p2, …)", "Each value with its probability. The probabilities sum to exactly 1."],
];
