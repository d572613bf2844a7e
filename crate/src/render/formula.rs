//! Expressions and conditions, set as mathematics.

use serde::Serialize;

/// One formula in three notations.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Formula {
    /// Appl, with exact numbers and an explicit `*`.
    pub text: String,
    pub latex: String,
    /// A `<math>` element in which all text is escaped.
    pub mathml: String,
}
