//! What an analysis found, as plain data.

use serde::Serialize;

use crate::program::Side;
use crate::render::formula::Formula;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Report {
    /// The text of the query that it is about. Without one, it is about the cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub query: Option<String>,
    pub upper: Bound,
    pub lower: Bound,
    /// The two bounds meet.
    pub exact: bool,
    /// The mean is proved to be +∞, for every input and adversary.
    pub infinite: bool,
    pub ends: Ends,
    /// The `assume`s, under which every bound holds.
    pub precondition: Option<Formula>,
    /// An upper bound on E[T], where T counts loop rounds and calls.
    pub termination: Bound,
    /// Present when two or more moments are asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub variance: Option<BoundPair>,
    /// Bounds on the second moment, the third and so on, as far as asked.
    pub moments: Vec<BoundPair>,
    /// Present when the program has claims.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub claims: Option<Claims>,
    /// In the report on a whole program that has queries: one on each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<Vec<Report>>", optional))]
    pub queries: Vec<Report>,
    /// In the report on a certificate that holds the values at one input.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub solved: Option<SolvedAt>,
}

/// Whether runs end. A verdict is true if that is proved for every input and adversary, and false
/// if for every input it is proved to fail for some adversary.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Ends {
    pub almost_surely: Option<bool>,
    /// E\[T\] is finite, where T counts loop rounds and calls.
    pub mean_time_finite: Option<bool>,
    /// What the two say, if either says anything.
    pub in_words: Option<String>,
    /// What is proved for some inputs only, or what was not decided.
    pub note: Option<String>,
    /// Bounds on the chance of ending other than 1 and 0, unless the verdict gives that chance.
    pub chance_upper: Option<Formula>,
    pub chance_lower: Option<Formula>,
}

/// Why a cycle ends, or why a run or a mean is infinite.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ArgumentReport {
    pub conclusion: String,
    pub steps: Vec<ArgumentStep>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ArgumentStep {
    pub words: String,
    /// It completes the last sentence.
    pub formula: Option<Formula>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SolvedAt {
    /// Each input's name and value.
    pub inputs: Vec<(String, String)>,
    #[serde(flatten)]
    pub values: Solved,
}

/// What is proved of one question at one input, for every adversary.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Solved {
    /// The text of the query that it is about. Without one, it is about the cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub query: Option<String>,
    /// An exact number, `inf` or `-inf`; none if nothing is proved of that side.
    pub lower: Option<String>,
    pub upper: Option<String>,
    /// Of the chain, as far as it was found.
    pub states: usize,
    /// Those of them that were not expanded.
    pub unexplored: usize,
    /// The two sides meet.
    pub exact: bool,
    pub has_adversary: bool,
    /// Such as "exactly 7/3 ≈ 2.3333", "between 1 and 3" or "infinite". A long fraction is "≈ 518.7377518".
    pub in_words: Option<String>,
    /// Why the sides do not meet.
    pub note: Option<String>,
    /// More states may give a better answer.
    pub can_go_further: bool,
    pub error: Option<ReachableError>,
    /// In the report on a whole program: one on each query.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<Vec<Solved>>", optional))]
    pub queries: Vec<Solved>,
}

/// A run-time error that has a positive chance, for some adversary.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ReachableError {
    pub message: String,
    pub line: usize,
    pub column: usize,
    /// From the start to the state in which it happens.
    pub path: Vec<ChainState>,
    /// So many states are missing from the middle of the path.
    pub left_out: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ChainState {
    /// Of the statement that is about to run.
    pub line: usize,
    /// Such as "x = 3", for what still matters there.
    pub values: Vec<String>,
    pub pending_calls: usize,
}

/// Lines to add to a program, which was analysed with them.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Suggestion {
    pub lines: Vec<String>,
    /// They go before this line.
    pub line: usize,
    /// Names them, and what they gain.
    pub message: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct BoundPair {
    pub upper: Bound,
    pub lower: Bound,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "status", rename_all = "snake_case")]
#[allow(clippy::large_enum_variant, reason = "a report holds few, and most are proved")]
pub enum Bound {
    Proved(ProvedBound),
    Unproved(NoBound),
    /// Only in a report of work in progress.
    Pending,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct ProvedBound {
    /// An Appl expression over the inputs.
    pub bound: String,
    pub formula: Formula,
    /// With each long fraction rounded to a decimal. The same as `formula` if nothing is rounded.
    pub approximately: Formula,
    /// For a long closed form in one input: a term whose ratio to it tends to 1 as that input grows.
    pub leading: Option<Formula>,
    /// The name of the stopping theorem that carries the bound.
    pub theorem: String,
    /// It is 0, which the sign of the ticks gives with no analysis.
    pub is_trivial: bool,
    /// That the budget cut the search short, or that the bound has no proof between the lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub note: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NoBound {
    pub cause: Cause,
    pub reason: String,
    /// Where the search stopped.
    pub line: Option<usize>,
    /// What may lie behind it.
    pub hint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    NoneFound,
    StoppingNotShown,
    ErrorNotRuledOut,
    ImpossibleAssumptions,
    OutOfBudget,
    Unsupported,
    /// There is no such bound: the quantity is proved infinite, at some inputs at least.
    Infinite,
}

/// The verdict on a program's own annotations.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Claims {
    pub status: ClaimStatus,
    /// The verdict in a sentence or two.
    pub message: String,
    pub line: Option<usize>,
    /// What the claims give for the whole program if every rule holds. It is a true bound
    /// only when that side's status is `valid`.
    pub upper: Option<Formula>,
    pub lower: Option<Formula>,
    /// The verdict on one side alone, if it has claims. `status` is the worse of the two.
    pub upper_status: Option<ClaimStatus>,
    pub lower_status: Option<ClaimStatus>,
    /// Present when the status is `rule_fails`.
    pub refutation: Option<Refutation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum ClaimStatus {
    Valid,
    RuleFails,
    StoppingFails,
    Unknown,
}

/// A state that a run reaches, at which a claim is false or breaks its rule.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Refutation {
    pub rule: String,
    pub line: usize,
    /// Names with their exact values.
    pub state: Vec<(String, String)>,
    /// Those from which a run gets there.
    pub inputs: Vec<(String, String)>,
    /// The claimed potential there, and what the rule needs, if that is what fails.
    pub claimed: Option<String>,
    pub needed: Option<String>,
    /// The two compared, as in `1 + ¾·3 + ¼·0 = 13/4 > 3`.
    pub arithmetic: Option<String>,
    /// The claimed fact that is false there, if that is what fails.
    pub fact: Option<String>,
}

/// Which derivation to show: the one that was found, or the one built on the program's claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ProofChoice {
    pub side: Side,
    pub from_claims: bool,
}

/// A derivation written between the lines of the source.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct AnnotatedSource {
    pub side: Side,
    /// False if every rule holds, but no stopping theorem was shown to apply.
    pub is_proof: bool,
    /// Joined by line breaks, their texts are a program whose claims are this derivation. Where
    /// claims would speak of another question, they are comments.
    pub lines: Vec<ProofLine>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ProofLine {
    /// Levels of nesting; the text itself is not indented.
    pub depth: usize,
    pub text: String,
    /// Present on the lines that are annotations.
    pub annotation: Option<Annotation>,
    /// On the comment that opens a function whose annotations cannot be claims: where it is called.
    pub calls: Vec<String>,
    /// On that function's annotations, which are comments: the position in `calls` that it is for.
    pub call: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Annotation {
    /// The line of the original source that it speaks of.
    pub line: usize,
    /// The facts of Γ that the proof uses; none if it uses none.
    pub facts: Option<Formula>,
    pub potential: Formula,
    /// The paper's name for the rule that justifies it, such as `Q-Sample`.
    pub rule: String,
    /// What the rule says, in words.
    pub explanation: String,
    /// The inequalities that hold here, and the facts that they follow from.
    pub checked: Vec<Formula>,
    pub given: Option<Formula>,
}

/// One stopping theorem, tried on one derivation.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TheoremReport {
    pub name: String,
    pub applies: bool,
    /// It is the one in the certificate.
    pub used: bool,
    pub conditions: Vec<ConditionReport>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ConditionReport {
    pub condition: String,
    pub met: bool,
    /// It is proved false.
    pub fails: bool,
    /// Why it holds, or what could not be shown.
    pub evidence: String,
    pub formulas: Vec<Formula>,
}

/// The proved bounds at one input.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct BoundValues {
    /// The input satisfies every `assume` and `int`. If not, there are no values.
    pub applies: bool,
    pub upper: Option<f64>,
    pub lower: Option<f64>,
    pub variance_upper: Option<f64>,
    pub variance_lower: Option<f64>,
}

/// A proved bound on P(cost ≥ a).
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TailBound {
    pub probability: f64,
    /// `Markov`, `Cantelli` or `Chebyshev`.
    pub inequality: String,
}

/// How a bound compares with a target, over all inputs that satisfy the `assume`s.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "status", rename_all = "snake_case")]
pub enum Tightness {
    Tight,
    Looser { state: Vec<(String, String)>, bound: String, target: String },
    Unknown,
}
