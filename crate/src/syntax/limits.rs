//! Limits on a program's text. They keep reading it quick, and every tree shallow enough to
//! recurse over on a browser's stack.

pub const SOURCE_BYTES: usize = 1_000_000;
/// Of brackets and blocks inside one another; and of brackets, signs and `not`s in one formula.
pub const NESTING: usize = 100;
/// Of `repeat` loops inside one another. The grammar holds this number too.
pub const REPEAT_NESTING: usize = 20;
/// The depth of a resolved formula, and of statements with each `elif` as one more level.
pub const TREE_DEPTH: usize = 250;
pub const NAME_LENGTH: usize = 100;
/// Of a written number, and the size of the exponent after its `e`.
pub const DIGITS: usize = 1_000;
/// Of the numerator and denominator of a constant, written or computed.
pub const NUMBER_BITS: usize = 8_192;
/// Of all constants above [`SHORT_NUMBER_BITS`] together, counted at each use and each step of
/// computing them. A two-letter name could otherwise cost kilobytes at every mention.
pub const LONG_NUMBER_BITS: usize = 10_000_000;
pub const SHORT_NUMBER_BITS: usize = 256;
/// Of a harmonic number that is computed exactly, and half as many for `harmonic(n, 2)`.
pub const HARMONIC_TERMS: u32 = 2_000;
/// Of one formula, as a polynomial in its variables.
pub const DEGREE: usize = 100;
pub const VARIABLES: usize = 20_000;
pub const FUNCTIONS: usize = 5_000;
/// Each is analysed like a program of its own.
pub const QUERIES: usize = 20;
/// Of errors, and of warnings, reported for one text.
pub const MESSAGES: usize = 20;
/// Of a text with a syntax error, in search of more.
pub const REREADINGS: usize = 15;
/// Of chains such as `a < b < c` in the middle of one another.
pub const CHAIN_NESTING: usize = 2;
