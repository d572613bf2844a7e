//! Conditions and guards. What `and` or `or` skips must not be drawn, called or read.

use super::formulas::Formula;
use super::{Spelt, Writer};
use crate::campaign::generate::pick;

impl Writer<'_> {
    pub fn guard(&mut self) -> Formula {
        match self.text.rng.u8(0..10) {
            0..=1 if self.text.has_adversary => Formula::same("*"),
            0..=2 => self.probability().inside("prob(#0)", "prob(#0)"),
            _ => self.condition(1).bare(),
        }
    }

    pub fn probability(&mut self) -> Formula {
        match self.text.chance(25) {
            true => self.number(0).inside("1/(2 + abs(#0))", "1/(2 + abs(#0))"),
            false => Formula::same(self.text.one_of("$p")),
        }
    }

    pub fn condition(&mut self, depth: usize) -> Formula {
        match self.text.rng.u8(0..16) {
            0..=3 if depth > 0 => {
                let (first, second) = (self.condition(depth - 1), self.condition(depth - 1));
                let is_and = self.text.rng.bool();
                self.joined(first, is_and, second)
            }
            4 if depth > 0 => {
                let [first, second, third] = [(); 3].map(|()| self.condition(0));
                let tighter = self.joined(second, true, third).bare();
                self.joined(first, false, tighter)
            }
            5 if depth > 0 => self.guarded_division(),
            6 => {
                let form = pick(self.text.rng, &["(!#0)", "(not #0)"]);
                self.condition(depth.saturating_sub(1)).inside(form, "(not #0)")
            }
            7..=8 => self.number(0).inside("#0", "(#0 != 0)"),
            9 => self.chain(),
            _ => {
                let form = self.text.one_of("(#0 $r #1)");
                let operands = vec![self.number(depth), self.number(0)];
                self.combined(&form, &form, operands)
            }
        }
    }

    /// 1 or 0. It is a comparison, since a lone number would stand for itself.
    pub fn truth_value(&mut self, depth: usize) -> Formula {
        let first = Formula::same(self.text.one_of("($v $r $c)"));
        let (second, is_and) = (self.condition(depth), self.text.rng.bool());
        let condition = match self.text.rng.bool() {
            true => self.joined(first, is_and, second),
            false => self.chain(),
        };
        match self.text.chance(70) {
            true => condition.inside("#0", "[#0]"),
            false => condition.bare().inside("[#0]", "[#0]"),
        }
    }

    pub fn joined(&mut self, first: Formula, is_and: bool, second: Formula) -> Formula {
        let words = if is_and { ["and", "&&"] } else { ["or", "||"] };
        let [board, plain] =
            [pick(self.text.rng, &words), words[0]].map(|it| format!("(#0 {it} #1)"));
        let mut text = Spelt::around(&board, &plain, &[first.text.clone(), second.text.clone()]);
        let mut steps = first.steps;
        if !second.steps.is_empty() {
            let outcome = self.helper();
            let rest = format!("{}{outcome} := [{}]", second.steps, second.text.plain);
            let [then, otherwise] = match is_and {
                true => [rest, format!("{outcome} := 0")],
                false => [format!("{outcome} := 1"), rest],
            };
            steps += &format!("if {} then\n{then}\nelse\n{otherwise}\nfi\n", first.text.plain);
            text.plain = format!("({outcome} = 1)");
        }
        Formula { text, steps, calls: first.calls || second.calls }
    }

    /// `a < b <= c` evaluates b once, and c only if a < b.
    fn chain(&mut self) -> Formula {
        let [low, middle, high] = [(); 3].map(|()| self.number(0));
        let board = format!("({} < {} <= {})", low.text.board, middle.text.board, high.text.board);
        let middle = if high.calls { self.kept(middle, ":=") } else { middle };
        let second = high.inside("", &format!("({} <= #0)", middle.text.plain));
        let first = self.combined("", "(#0 < #1)", vec![low, middle]);
        let mut chain = self.joined(first, true, second);
        chain.text.board = board;
        chain
    }

    /// It fails unless it stops early.
    fn guarded_division(&mut self) -> Formula {
        let (divisor, is_and) = (self.text.one_of("$v"), self.text.rng.bool());
        let first = Formula::same(format!("({divisor} {} 0)", if is_and { "!=" } else { "=" }));
        let quotient = match self.effects {
            0 => Formula::same(format!("1/{divisor}")),
            _ => self.kept(Formula::same(format!("discrete(1/{divisor}: 1/2, 0: 1/2)")), "~"),
        };
        self.joined(first, is_and, quotient.inside("(#0 > 0)", "(#0 > 0)"))
    }
}
