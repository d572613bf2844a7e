//! What each name stands for.

use crate::algebra::Rational;
use crate::collections::BTreeMap;
use crate::diagnostic::{Diagnostic, Span};
use crate::program::{Expr, FunctionId, Program, Role, Variable, VariableId};
use crate::syntax::ast::Word;
use crate::syntax::limits;

const RESULT: &str = "result";

#[derive(Default)]
pub struct Names {
    pub variables: Vec<Variable>,
    /// One for each variable.
    pub usages: Vec<Usage>,
    pub constants: BTreeMap<String, Rational>,
    scopes: BTreeMap<Option<FunctionId>, BTreeMap<String, VariableId>>,
    /// The function whose locals are in scope.
    pub function: Option<FunctionId>,
    /// What `result` stands for, unless the program has its own use for that name.
    pub result: Option<VariableId>,
    pub unknown: Unknown,
    /// Counts towards [`limits::LONG_NUMBER_BITS`].
    pub long_number_bits: usize,
    /// A second reading takes the same ones again, in the same order.
    pub temporaries: Vec<VariableId>,
    /// Those that this reading has taken.
    pub n_temporaries: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub first_mention: Span,
    /// By `int`, `real`, `var` or `assume`, or as a parameter.
    pub is_declared: bool,
    pub is_written: bool,
    pub is_read: bool,
}

/// What a name that was never seen before is taken for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Unknown {
    #[default]
    NewGlobal,
    NotAConstant,
    NotAnInput,
    NotAGlobal,
}

impl Names {
    /// These are the inputs, or all the globals.
    pub fn only(program: &Program, known: &[VariableId]) -> Names {
        let inputs = known.iter().map(|&input| (program.name_of(input).into(), input));
        Names {
            constants: program.constants.iter().cloned().collect(),
            scopes: BTreeMap::from([(None, inputs.collect())]),
            variables: program.variables.clone(),
            usages: vec![Usage::default(); program.variables.len()],
            unknown: if known == program.inputs {
                Unknown::NotAnInput
            } else {
                Unknown::NotAGlobal
            },
            ..Names::default()
        }
    }

    pub fn start_reading(&mut self) {
        (self.unknown, self.long_number_bits, self.n_temporaries) = (Unknown::NewGlobal, 0, 0);
    }

    /// Whether the name already stands for a variable or a constant here.
    pub fn is_number(&self, name: &str) -> bool {
        match self.find(self.function, name).or_else(|| self.find(None, name)) {
            Some(variable) => self.variables[variable.0].role == Role::Number,
            None => self.constants.contains_key(name) || name == RESULT && self.result.is_some(),
        }
    }

    pub fn read(&mut self, name: &str, span: Span) -> Result<Expr, Diagnostic> {
        let meaning = self.meaning(name, span)?;
        meaning.visit_variables(&mut |variable| self.usages[variable.0].is_read = true);
        Ok(meaning)
    }

    fn meaning(&mut self, name: &str, span: Span) -> Result<Expr, Diagnostic> {
        if let Some(local) = self.function.and_then(|_| self.find(self.function, name)) {
            return Ok(Expr::Variable(local));
        }
        if let Some(value) = self.constants.get(name) {
            return Ok(Expr::Number(value.clone()));
        }
        let global = self.find(None, name);
        if let Some(result) = self.result.filter(|_| name == RESULT)
            && global.is_none_or(|global| global > result)
        {
            return Ok(Expr::Variable(result));
        }
        match (global, self.unknown) {
            (Some(array), _) if self.variables[array.0].role != Role::Number => {
                Err(Diagnostic::error(span, format!("`{name}` is an array, not a number"))
                    .with_hint(format!(
                        "name an element, as in `{name}[i]`; every function sees the whole array"
                    )))
            }
            (Some(global), _) => Ok(Expr::Variable(global)),
            (None, Unknown::NewGlobal) => {
                self.declare(None, name, Role::Number, span).map(Expr::Variable)
            }
            (None, Unknown::NotAConstant) => {
                Err(Diagnostic::error(span, format!("`{name}` is not a constant"))
                    .with_hint("a `const` is made of numbers and of the constants above it"))
            }
            (None, Unknown::NotAGlobal) => Err(Diagnostic::error(
                span,
                format!("`{name}` is not a global variable of the program"),
            )),
            (None, Unknown::NotAnInput) => {
                Err(Diagnostic::error(span, format!("`{name}` is not an input of the program")))
            }
        }
    }

    pub fn write(&mut self, name: &Word) -> Result<VariableId, Diagnostic> {
        let Expr::Variable(variable) = self.meaning(&name.text, name.span)? else {
            return Err(Diagnostic::error(name.span, format!("`{}` is a constant", name.text))
                .with_hint("use another name for the variable, or remove the `const`"));
        };
        self.usages[variable.0].is_written = true;
        Ok(variable)
    }

    pub fn array(
        &mut self,
        name: &Word,
        n_indices: usize,
        is_written: bool,
    ) -> Result<VariableId, Diagnostic> {
        let (Word { text, span }, role) = (name, Role::Array { n_indices });
        if self.is_number(text) {
            return Err(Diagnostic::error(*span, format!("`{text}` is a number, not an array"))
                .with_hint(format!(
                    "an array is global and needs no declaration; to multiply, write `{text}*[…]`"
                )));
        }
        let array =
            self.find(None, text).map_or_else(|| self.declare(None, text, role, *span), Ok)?;
        if self.variables[array.0].role != role {
            let before = if n_indices == 1 { "two indices" } else { "one index" };
            return Err(Diagnostic::error(*span, format!("`{text}` has {before} elsewhere")));
        }
        let usage = &mut self.usages[array.0];
        *(if is_written { &mut usage.is_written } else { &mut usage.is_read }) = true;
        Ok(array)
    }

    pub fn temporary(
        &mut self,
        owner: Option<FunctionId>,
        name: String,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        if self.n_temporaries == self.temporaries.len() {
            let hint = "each draw, call and element inside a formula counts as one";
            let temporary = self.add(owner, name, Role::Temporary, span);
            self.temporaries.push(temporary.map_err(|error| error.with_hint(hint))?);
        }
        self.n_temporaries += 1;
        Ok(self.temporaries[self.n_temporaries - 1])
    }

    /// A parameter or `var` of the current function.
    pub fn local(&mut self, name: &Word) -> Result<VariableId, Diagnostic> {
        let known = self.find(self.function, &name.text);
        let declare = || self.declare(self.function, &name.text, Role::Number, name.span);
        let local = known.map_or_else(declare, Ok)?;
        if self.usages[local.0].first_mention != name.span {
            let message = format!("this function already has a variable `{}`", name.text);
            return Err(Diagnostic::error(name.span, message));
        }
        self.usages[local.0].is_declared = true;
        Ok(local)
    }

    /// A variable for the value that a function returns, which no scope lists.
    pub fn add_result(&mut self, function: FunctionId) -> VariableId {
        let (name, owner) = (RESULT.into(), Some(function));
        self.variables.push(Variable { name, owner, starts_as_integer: false, role: Role::Number });
        self.usages.push(Usage::default());
        VariableId(self.variables.len() - 1)
    }

    fn find(&self, owner: Option<FunctionId>, name: &str) -> Option<VariableId> {
        self.scopes.get(&owner)?.get(name).copied()
    }

    fn declare(
        &mut self,
        owner: Option<FunctionId>,
        name: &str,
        role: Role,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        let variable = self.add(owner, name.into(), role, span)?;
        self.scopes.entry(owner).or_default().insert(name.into(), variable);
        Ok(variable)
    }

    fn add(
        &mut self,
        owner: Option<FunctionId>,
        name: String,
        role: Role,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        let variable = VariableId(self.variables.len());
        if variable.0 >= limits::VARIABLES {
            let message = format!("a program may have at most {} variables", limits::VARIABLES);
            return Err(Diagnostic::error(span, message));
        }
        self.variables.push(Variable { name, owner, starts_as_integer: false, role });
        self.usages.push(Usage { first_mention: span, ..Usage::default() });
        Ok(variable)
    }
}
