//! Which claims a program has, and what they can name.

use super::{Block, Claim, FunctionId, Program, Role, Side, StatementKind, VariableId};
use crate::collections::BTreeSet;

impl Program {
    pub fn has_claims(&self) -> bool {
        !self.claimed_sides().is_empty()
    }

    pub fn claimed_sides(&self) -> Vec<Side> {
        let sides: BTreeSet<Side> = self.claims().iter().map(|claim| claim.side).collect();
        sides.into_iter().collect()
    }

    pub fn claims_name_a_result(&self) -> bool {
        self.claims().iter().any(|claim| claim.mentions(|variable| self.is_result(variable)))
    }

    fn claims(&self) -> Vec<&Claim> {
        let mut claims = Vec::new();
        for function in &self.functions {
            function.body.visit(&mut |statement| {
                if let StatementKind::Claim(claim) = &statement.kind {
                    claims.push(claim);
                }
            });
        }
        claims
    }

    /// Whether a variable's name means that variable in a function.
    pub fn is_visible_in(&self, function: FunctionId, variable: VariableId) -> bool {
        match self.variables[variable.0].owner {
            _ if self.variables[variable.0].role != Role::Number => false,
            Some(owner) => owner == function && !self.is_result(variable),
            None => !self.has_local(function, self.name_of(variable)),
        }
    }

    /// Whether `result` means the returned value in a claim that stands last in a function.
    pub fn can_name_result(&self, function: FunctionId) -> bool {
        let result = self.functions[function.0].result;
        let name = self.name_of(result);
        let globals = self.variables[..result.0].iter().filter(|it| it.owner.is_none());
        let mut taken = globals.map(|it| &it.name).chain(self.constants.iter().map(|it| &it.0));
        function != self.main && !self.has_local(function, name) && taken.all(|it| it != name)
    }

    fn has_local(&self, function: FunctionId, name: &str) -> bool {
        let function = &self.functions[function.0];
        function.parameters.iter().chain(&function.locals).any(|own| self.name_of(*own) == name)
    }

    /// The same program without the other side's claims. Its statements keep their numbers.
    pub fn with_claims_of(&self, side: Side) -> Program {
        self.clone().keeping_claims(Some(side))
    }

    /// The same program with only the potentials of its claims.
    pub fn without_claimed_facts(&self) -> Program {
        let mut program = self.clone();
        for function in &mut program.functions {
            keep_claims(&mut function.body, &|claim| {
                claim.facts = None;
                true
            });
        }
        program
    }

    pub(super) fn without_claims(self) -> Program {
        self.keeping_claims(None)
    }

    fn keeping_claims(mut self, side: Option<Side>) -> Program {
        self.functions
            .iter_mut()
            .for_each(|it| keep_claims(&mut it.body, &|claim| Some(claim.side) == side));
        self
    }
}

fn keep_claims(block: &mut Block, keeps: &dyn Fn(&mut Claim) -> bool) {
    block.statements.retain_mut(|statement| {
        match &mut statement.kind {
            StatementKind::Claim(claim) => return keeps(claim),
            StatementKind::While(_, body) => keep_claims(body, keeps),
            StatementKind::If(_, then, otherwise) => {
                keep_claims(then, keeps);
                keep_claims(otherwise, keeps);
            }
            _ => {}
        }
        true
    });
}
