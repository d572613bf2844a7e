//! What each name stands for.

use std::collections::BTreeMap;

use super::{Expr, FunctionId, Program, Role, Variable, VariableId};
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span};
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
}

impl Names {
    pub fn of_inputs(program: &Program) -> Names {
        let inputs = program.inputs.iter().map(|&input| (program.name_of(input).into(), input));
        Names {
            constants: program.constants.iter().cloned().collect(),
            scopes: BTreeMap::from([(None, inputs.collect())]),
            usages: vec![Usage::default(); program.variables.len()],
            unknown: Unknown::NotAnInput,
            ..Names::default()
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
            (Some(global), _) => Ok(Expr::Variable(global)),
            (None, Unknown::NewGlobal) => self.add(None, name, span).map(Expr::Variable),
            (None, Unknown::NotAConstant) => {
                Err(Diagnostic::error(span, format!("`{name}` is not a constant"))
                    .with_hint("a `const` is made of numbers and of the constants above it"))
            }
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

    /// A parameter or `var` of the current function.
    pub fn local(&mut self, name: &Word) -> Result<VariableId, Diagnostic> {
        let known = self.find(self.function, &name.text);
        let local = known.map_or_else(|| self.add(self.function, &name.text, name.span), Ok)?;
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

    fn add(
        &mut self,
        owner: Option<FunctionId>,
        name: &str,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        let variable = VariableId(self.variables.len());
        if variable.0 >= limits::VARIABLES {
            let message = format!("a program may have at most {} variables", limits::VARIABLES);
            return Err(Diagnostic::error(span, message));
        }
        self.variables.push(Variable {
            name: name.into(),
            owner,
            starts_as_integer: false,
            role: Role::Number,
        });
        self.usages.push(Usage { first_mention: span, ..Usage::default() });
        self.scopes.entry(owner).or_default().insert(name.into(), variable);
        Ok(variable)
    }
}
