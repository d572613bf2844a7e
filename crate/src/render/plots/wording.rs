//! What the plots call the quantity that they show: the cost, or the value of a query.

use crate::render::subject::Subject;

/// A longer query would not fit beside an axis.
const LONGEST_NAME: usize = 24;

pub struct Wording {
    pub is_query: bool,
    /// `cost` or `value`.
    pub noun: &'static str,
    /// What a run did: it `cost` 3, or `gave` 3.
    pub verb: &'static str,
    /// Of one run: `cost`, `x + y` or `[x > 0]`.
    pub value: String,
    /// Of its expectation: `expected cost`, `E[x + y]` or `Pr[x > 0]`.
    pub mean: String,
    /// The same, to open a sentence.
    pub the_mean: String,
}

impl Wording {
    /// With no subject, that of the cost.
    pub fn new(subject: Option<&Subject>) -> Wording {
        let in_words = |is_query, noun: &'static str, verb, mean: &str| Wording {
            is_query,
            noun,
            verb,
            value: noun.into(),
            mean: mean.into(),
            the_mean: format!("The {mean}"),
        };
        let Some(Subject { query: Some(_), mean, value, .. }) = subject else {
            return in_words(false, "cost", "cost", "expected cost");
        };
        let kind = if mean.starts_with("Pr") { "probability" } else { "expected value" };
        let general = in_words(true, "value", "gave", kind);
        if mean.chars().count() > LONGEST_NAME {
            return general;
        }
        Wording { value: value.clone(), mean: mean.clone(), the_mean: mean.clone(), ..general }
    }
}
