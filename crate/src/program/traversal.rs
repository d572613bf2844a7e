//! Walks over statements and formulas.

use super::tree::*;

impl Block {
    /// Whether some statement passes `test`, nested ones included.
    pub fn contains(&self, test: impl Fn(&StatementKind) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |statement| found |= test(&statement.kind));
        found
    }

    /// Visits every statement, nested ones too, in the order of the text.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Statement)) {
        for statement in &self.statements {
            visitor(statement);
            match &statement.kind {
                StatementKind::While(_, body) => body.visit(visitor),
                StatementKind::If(_, then, otherwise) => {
                    then.visit(visitor);
                    otherwise.visit(visitor);
                }
                _ => {}
            }
        }
    }
}

impl StatementKind {
    /// The variable that the statement itself sets.
    pub fn target(&self) -> Option<VariableId> {
        match self {
            StatementKind::Assign(target, _)
            | StatementKind::Sample(target, _)
            | StatementKind::Load(target, _) => Some(*target),
            StatementKind::Store(element, _) => Some(element.array),
            StatementKind::Call { result, .. } => *result,
            _ => None,
        }
    }

    /// Visits the formulas that the statement itself evaluates when it runs.
    pub fn visit_formulas<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        match self {
            StatementKind::Tick(value)
            | StatementKind::Assign(_, value)
            | StatementKind::Return(Some(value))
            | StatementKind::If(Guard::Probability(value), ..)
            | StatementKind::While(Guard::Probability(value), _) => visitor(value),
            StatementKind::If(Guard::Condition(condition), ..)
            | StatementKind::While(Guard::Condition(condition), _) => {
                condition.visit_formulas(visitor)
            }
            StatementKind::Sample(_, distribution) => {
                distribution.parameters().into_iter().for_each(visitor)
            }
            StatementKind::Call { arguments, .. } => arguments.iter().for_each(visitor),
            StatementKind::Load(_, element) => element.indices.iter().for_each(visitor),
            StatementKind::Store(element, value) => {
                element.indices.iter().chain([value]).for_each(visitor)
            }
            _ => {}
        }
    }

    /// Visits each variable that the statement itself reads when it runs.
    pub fn visit_reads(&self, read: &mut impl FnMut(VariableId)) {
        if let StatementKind::Load(_, element) = self {
            read(element.array);
        }
        self.visit_formulas(&mut |formula| formula.visit_variables(read));
    }
}

impl Claim {
    pub fn visit_formulas<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        self.facts.iter().for_each(|facts| facts.visit_formulas(visitor));
        visitor(&self.potential);
    }

    pub fn mentions(&self, test: impl Fn(VariableId) -> bool) -> bool {
        let mut found = false;
        self.visit_formulas(&mut |formula| found |= formula.mentions(&test));
        found
    }
}

impl Expr {
    /// Visits the formula and all its parts, from the left and from the outside in.
    pub fn visit<'a>(&'a self, visitor: &mut dyn FnMut(&'a Expr)) {
        visitor(self);
        match self {
            Expr::Number(_) | Expr::Variable(_) => {}
            Expr::Unary(_, operand) | Expr::Power(operand, _) => operand.visit(visitor),
            Expr::Binary(_, left, right) => {
                left.visit(visitor);
                right.visit(visitor);
            }
            Expr::Indicator(condition) => condition.visit_formulas(&mut |it| it.visit(visitor)),
        }
    }

    /// Visits each mention of a variable.
    pub fn visit_variables(&self, visitor: &mut impl FnMut(VariableId)) {
        self.visit(&mut |part| {
            if let Expr::Variable(variable) = part {
                visitor(*variable);
            }
        });
    }

    pub fn mentions(&self, test: impl Fn(VariableId) -> bool) -> bool {
        let mut found = false;
        self.visit_variables(&mut |variable| found |= test(variable));
        found
    }

    /// Whether it has an operation that is a run-time error for some operands.
    pub fn can_fail(&self) -> bool {
        use BinaryOperator::{Divide, Modulo, Power};
        use UnaryOperator::{Ln, Log2, Sqrt};
        let mut found = false;
        self.visit(&mut |part| {
            found |= match part {
                Expr::Binary(Divide | Modulo, _, divisor) => !matches!(**divisor, Expr::Number(_)),
                _ => matches!(part, Expr::Binary(Power, ..) | Expr::Unary(Log2 | Ln | Sqrt, _)),
            }
        });
        found
    }
}

impl Condition {
    /// Visits both sides of each comparison.
    pub fn visit_formulas<'a>(&'a self, visitor: &mut dyn FnMut(&'a Expr)) {
        match self {
            Condition::Constant(_) => {}
            Condition::Not(operand) => operand.visit_formulas(visitor),
            Condition::And(left, right) | Condition::Or(left, right) => {
                left.visit_formulas(visitor);
                right.visit_formulas(visitor);
            }
            Condition::Compare(_, left, right) => {
                visitor(left);
                visitor(right);
            }
        }
    }

    /// Visits each mention of a variable.
    pub fn visit_variables(&self, visitor: &mut impl FnMut(VariableId)) {
        self.visit_formulas(&mut |formula| formula.visit_variables(visitor));
    }
}
