//! Turns a loop on a flag or a program counter into a `while true`, by following the flag's value
//! until it is the first one again.

use crate::algebra::Rational;
use crate::program::StatementKind::{Assign, Break, Continue, If, While};
use crate::program::{Block, Condition, Expr, Guard, Statement, StatementKind, VariableId};
use crate::search::tuning::MOST_UNFOLDED_STATEMENTS;

struct Unfolding<'a> {
    flag: VariableId,
    goes_on: &'a Condition,
    body: &'a [Statement],
    first: Rational,
    /// How many more statements may be looked at.
    room: usize,
}

/// The body of a `while true` that runs as this loop does. `earlier` statements may set its flag.
pub fn as_endless_body(statement: &Statement, earlier: &[Statement]) -> Option<Vec<Statement>> {
    let While(Guard::Condition(goes_on), body) = &statement.kind else { return None };
    let mut tested = Vec::new();
    goes_on.visit_variables(&mut |variable| tested.push(variable));
    let Some(&flag) = tested.first() else {
        return (*goes_on == Condition::Constant(true)).then(|| body.statements.clone());
    };
    let set = earlier.iter().rfind(|it| it.kind.target() == Some(flag));
    let set = set.and_then(|it| match &it.kind {
        Assign(_, Expr::Number(number)) => Some(number.clone()),
        _ => None,
    });
    let enters = |value: &Rational| given(goes_on, flag, value) == Condition::Constant(true);
    let first = set.into_iter().chain([Rational::ZERO, Rational::ONE]).find(enters)?;
    let (body, room) = (&body.statements, MOST_UNFOLDED_STATEMENTS);
    let mut unfolding = Unfolding { flag, goes_on, body, first: first.clone(), room };
    unfolding.follow(body.iter().rev().collect(), first, statement)
}

impl<'a> Unfolding<'a> {
    /// `pending` is the rest of the round, its next statement last.
    fn follow(
        &mut self,
        mut pending: Vec<&'a Statement>,
        mut value: Rational,
        looping: &Statement,
    ) -> Option<Vec<Statement>> {
        let mut done = Vec::new();
        loop {
            self.room = self.room.checked_sub(1)?;
            let Some(statement) = pending.pop() else {
                if given(self.goes_on, self.flag, &value) != Condition::Constant(true) {
                    done.push(Statement { kind: Break, ..*looping });
                } else if value != self.first {
                    pending.extend(self.body.iter().rev());
                    continue;
                }
                return Some(done);
            };
            let (guard, ways) = match &statement.kind {
                Assign(target, Expr::Number(number)) if *target == self.flag => {
                    value = number.clone();
                    continue;
                }
                Assign(target, Expr::Indicator(test)) if *target == self.flag => (
                    Guard::Condition(Condition::clone(test)),
                    [(&[][..], 1.into()), (&[], 0.into())],
                ),
                If(guard, then, otherwise) if self.concerns_flag(statement) => {
                    let ways =
                        [then, otherwise].map(|it| (it.statements.as_slice(), value.clone()));
                    match guard {
                        Guard::Condition(test) => {
                            (Guard::Condition(given(test, self.flag, &value)), ways)
                        }
                        _ => (guard.clone(), ways),
                    }
                }
                Continue => {
                    pending.clear();
                    continue;
                }
                _ if self.concerns_flag(statement) => return None,
                _ => {
                    self.room = self.room.checked_sub(length(statement))?;
                    done.push(statement.clone());
                    continue;
                }
            };
            if let Guard::Condition(Condition::Constant(holds)) = guard {
                pending.extend(ways[usize::from(!holds)].0.iter().rev());
                continue;
            }
            // The two ways may leave different values, so each gets its own copy of the rest.
            let [then, otherwise] = ways.map(|(first, value)| {
                let rest = pending.iter().copied().chain(first.iter().rev()).collect();
                Some(Block { statements: self.follow(rest, value, looping)?, span: statement.span })
            });
            done.push(Statement { kind: If(guard, then?, otherwise?), ..*statement });
            return Some(done);
        }
    }

    /// Whether it reads or sets the flag, anywhere inside.
    fn concerns_flag(&self, statement: &Statement) -> bool {
        let block = Block { statements: vec![statement.clone()], span: statement.span };
        block.contains(|kind: &StatementKind| {
            let mut is_read = false;
            kind.visit_reads(&mut |variable| is_read |= variable == self.flag);
            is_read || kind.target() == Some(self.flag)
        })
    }
}

/// With the statements inside it.
pub fn length(statement: &Statement) -> usize {
    let mut length = 0;
    Block { statements: vec![statement.clone()], span: statement.span }.visit(&mut |_| length += 1);
    length
}

/// The test, with each comparison of the flag and a number decided.
fn given(test: &Condition, flag: VariableId, value: &Rational) -> Condition {
    use Condition::{And, Compare, Constant, Not, Or};
    let number = |expr: &Expr| match expr {
        Expr::Number(number) => Some(number.clone()),
        Expr::Variable(variable) if *variable == flag => Some(value.clone()),
        _ => None,
    };
    match test {
        Compare(comparison, left, right) => match number(left).zip(number(right)) {
            Some((left, right)) => Constant(comparison.holds(left, right)),
            None => test.clone(),
        },
        Not(inner) => match given(inner, flag, value) {
            Constant(holds) => Constant(!holds),
            inner => Not(inner.into()),
        },
        And(left, right) | Or(left, right) => {
            let is_or = matches!(test, Or(..));
            match [left, right].map(|it| given(it, flag, value)) {
                [Constant(holds), _] | [_, Constant(holds)] if holds == is_or => Constant(is_or),
                [Constant(_), other] | [other, Constant(_)] => other,
                [left, right] if is_or => Or(left.into(), right.into()),
                [left, right] => And(left.into(), right.into()),
            }
        }
        Constant(_) => test.clone(),
    }
}
