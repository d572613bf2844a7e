//! What each name stands for.

use std::collections::{BTreeMap, BTreeSet};

use super::{Expr, FunctionId, Program, Variable, VariableId};
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::syntax::ast::Word;
use crate::syntax::limits;

#[derive(Default)]
pub struct Names {
    pub variables: Vec<Variable>,
    /// For each variable, where it is first mentioned.
    first_mentions: Vec<Span>,
    /// The variables that are declared, assumed or written, and so are no slip of the pen.
    pub intended: BTreeSet<VariableId>,
    pub constants: BTreeMap<String, Rational>,
    scopes: BTreeMap<Option<FunctionId>, BTreeMap<String, VariableId>>,
    /// The function whose locals are in scope.
    pub function: Option<FunctionId>,
    pub unknown: Unknown,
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
            unknown: Unknown::NotAnInput,
            ..Names::default()
        }
    }

    pub fn read(&mut self, name: &str, span: Span) -> Result<Expr, Diagnostic> {
        if let Some(local) = self.function.and_then(|_| self.find(self.function, name)) {
            return Ok(Expr::Variable(local));
        }
        if let Some(value) = self.constants.get(name) {
            return Ok(Expr::Number(value.clone()));
        }
        match (self.find(None, name), self.unknown) {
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
        let Expr::Variable(variable) = self.read(&name.text, name.span)? else {
            return Err(Diagnostic::error(name.span, format!("`{}` is a constant", name.text))
                .with_hint("use another name for the variable, or remove the `const`"));
        };
        self.intended.insert(variable);
        Ok(variable)
    }

    /// A parameter or `var` of the current function.
    pub fn local(&mut self, name: &Word) -> Result<VariableId, Diagnostic> {
        let known = self.find(self.function, &name.text);
        let local = known.map_or_else(|| self.add(self.function, &name.text, name.span), Ok)?;
        if self.first_mentions[local.0] != name.span {
            let message = format!("this function already has a variable `{}`", name.text);
            return Err(Diagnostic::error(name.span, message));
        }
        self.intended.insert(local);
        Ok(local)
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
        if variable.0 == limits::VARIABLES {
            let message = format!("a program may have at most {} variables", limits::VARIABLES);
            return Err(Diagnostic::error(span, message));
        }
        self.variables.push(Variable { name: name.into(), owner, starts_as_integer: false });
        self.first_mentions.push(span);
        self.scopes.entry(owner).or_default().insert(name.into(), variable);
        Ok(variable)
    }

    /// Warns of variables that are never set and look like another name. Those from
    /// `first_of_claims` on occur in claims alone.
    pub fn likely_slips(&self, first_of_claims: usize) -> Vec<Diagnostic> {
        // Each suspect is compared with every name, so their number is capped.
        let affordable = (200_000 / (self.variables.len() + self.constants.len() + 1)).max(1);
        let suspects = (0..self.variables.len()).map(VariableId);
        let suspects = suspects.filter(|variable| !self.intended.contains(variable));
        let warn = |suspect: VariableId| {
            let (name, span) = (&self.variables[suspect.0].name, self.first_mentions[suspect.0]);
            let in_claims_alone = suspect.0 >= first_of_claims;
            let others = self.variables.iter().enumerate().filter(|&(other, _)| {
                self.intended.contains(&VariableId(other)) || other < suspect.0
            });
            let others = others.map(|(_, other)| &other.name).chain(self.constants.keys());
            // `x1` and `x2` are a series, not a slip.
            let stem = |name| str::trim_end_matches(name, char::is_numeric);
            let others = others.filter(|&other| other == name || stem(other) != stem(name));
            let hint = match closest(name, others.map(String::as_str)) {
                Some(other) if other == name => {
                    format!("the other `{name}` is local to its function")
                }
                Some(other) => format!("did you mean `{other}`?"),
                None if in_claims_alone => "it is always 0".into(),
                None => return None,
            };
            Some(if in_claims_alone {
                Diagnostic::warning(span, format!("`{name}` occurs only in claims")).with_hint(hint)
            } else {
                Diagnostic::warning(
                    span,
                    format!("`{name}` is never set, so it is read as an input"),
                )
                .with_hint(format!("{hint} (if it is an input, declare it: `real {name}`)"))
            })
        };
        suspects.take(affordable).filter_map(warn).collect()
    }
}
