//! Collects the lines of a program as they were written, and the points between them.

use crate::diagnostic::Span;
use crate::program::{Line, LineKind, Point};

#[derive(Default)]
pub struct Listing {
    pub lines: Vec<Line>,
    depth: usize,
    /// Where the code that is not yet listed starts.
    pending: usize,
}

impl Listing {
    pub fn push(&mut self, kind: LineKind) {
        self.lines.push(Line { depth: self.depth, kind });
    }

    pub fn start_code(&mut self, offset: usize) {
        self.pending = offset;
    }

    pub fn end_code(&mut self, end: usize) {
        self.push(LineKind::Code(Span { start: self.pending, end }));
    }

    pub fn open_block(&mut self, block: Span) {
        self.end_code(block.start);
        self.depth += 1;
    }

    pub fn close_block(&mut self, block: Span, end: Option<Point>) {
        end.into_iter().for_each(|end| self.push(LineKind::Point(end)));
        self.depth -= 1;
        self.start_code(block.end);
    }
}
