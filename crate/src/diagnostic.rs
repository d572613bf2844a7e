//! Places in a program's text, and messages about them.

/// A range of bytes in [`Program::source`](crate::program::Program::source).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}
