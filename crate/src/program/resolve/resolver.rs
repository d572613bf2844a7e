//! What is known while a text is resolved, and the statements that it has yielded so far.

use super::effects::Effects;
use super::listing::Listing;
use super::names::Names;
use crate::collections::BTreeMap;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::*;
use crate::syntax::{ast, limits, one_line};

#[derive(Default)]
pub struct Resolver<'a> {
    pub source: &'a str,
    pub names: Names,
    pub signatures: BTreeMap<&'a str, (FunctionId, &'a ast::Function)>,
    pub effects: Effects<'a>,
    pub functions: Vec<Function>,
    pub assumptions: Vec<Assumption>,
    /// What each `nat` and `bool` says, if its variable turns out to be an input.
    pub ranges: Vec<(VariableId, Assumption)>,
    pub queries: Vec<Query>,
    pub listing: Listing,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,

    pub context: Context,
    /// Of the block being resolved.
    pub statements: Vec<Statement>,
    pub n_statements: usize,
    /// The `var`s of the current function, and its temporaries.
    pub locals: Vec<VariableId>,
    /// Each function's result, once the other variables are numbered.
    pub results: Vec<VariableId>,
    /// Where the claims that stand last in the current function begin.
    pub exit_claims_from: Option<usize>,
    pub may_declare_locals: bool,
    pub innermost_loop: Option<EndOfRound<'a>>,
    /// Of the blocks around the current statement, with each `elif` as one more.
    pub depth: usize,
    /// How many chains such as `a < b < c` have the current term in their middle. Each doubles it.
    pub chains_around: usize,
    /// Of the parts of the text that are spelt out more than once.
    pub copied_bytes: usize,
    pub reads_claims: bool,
    pub saw_claim: bool,
}

/// Where a formula stands.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Context {
    Statement,
    Query,
    Claim,
    Assumption,
    Constant,
    /// A formula over the inputs, such as an exercise's target.
    #[default]
    Answer,
}

/// What a loop does after its body, and so before each `continue`.
#[derive(Clone, Copy)]
pub enum EndOfRound<'a> {
    Nothing,
    Count { counter: VariableId, step: BinaryOperator, span: Span },
    Until(&'a ast::Guard),
}

impl Resolver<'_> {
    /// Notes an error and goes on, so that one reading finds many.
    pub fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    pub fn within<T>(&mut self, context: Context, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let outcome = resolve(self);
        self.context = outer;
        outcome
    }

    /// The function being resolved.
    pub fn function(&self) -> FunctionId {
        FunctionId(self.functions.len())
    }

    /// That function's. The first reading has none yet.
    pub fn result(&self) -> VariableId {
        self.results.get(self.function().0).copied().unwrap_or(VariableId(0))
    }

    /// The number that the next statement will get.
    pub fn upcoming_id(&self) -> StatementId {
        StatementId(self.n_statements)
    }

    /// A statement takes its number before those inside it.
    pub fn next_id(&mut self) -> StatementId {
        self.n_statements += 1;
        StatementId(self.n_statements - 1)
    }

    pub fn emit(&mut self, kind: StatementKind, span: Span) {
        let id = self.next_id();
        self.statements.push(Statement { id, span, kind });
    }

    /// Collects what `resolve` emits in a block of its own.
    pub fn nested<T>(&mut self, span: Span, resolve: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let outer = std::mem::take(&mut self.statements);
        self.depth += 1;
        let outcome = resolve(self);
        self.depth -= 1;
        (Block { statements: std::mem::replace(&mut self.statements, outer), span }, outcome)
    }

    pub fn temporary(&mut self, name: String, span: Span) -> Result<VariableId, Diagnostic> {
        let owner = (self.context == Context::Statement).then(|| self.function());
        let temporary = self.names.temporary(owner, name, span)?;
        self.locals.extend(owner.map(|_| temporary));
        Ok(temporary)
    }

    /// A part of the text, short enough to serve as a name.
    pub fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 60;
        let text = &self.source[span.start..span.end];
        match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}…", one_line(&text[..end])),
            None => one_line(text),
        }
    }

    /// Counts one more copy of a part of the text, so that the tree stays linear in size.
    pub fn count_copy(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.copied_bytes += span.end - span.start;
        if self.copied_bytes <= limits::SOURCE_BYTES {
            return Ok(());
        }
        Err(Diagnostic::error(span, "this is too long for the many places that use it")
            .with_hint("compute it in a function"))
    }
}
