//! Blocks, branches and loops.

use super::formulas::Formula;
use super::{Place, Spelt, Writer};
use crate::campaign::generate::expressions::Signs;
use crate::campaign::generate::pick;

impl Writer<'_> {
    pub fn block(&mut self, place: &Place) -> Spelt {
        let first = self.statement(place);
        if self.text.chance(55) {
            return first;
        }
        let form = pick(self.text.rng, &["#0\n#1", "#0\n#1", "#0; #1"]);
        Spelt::around(form, "#0\n#1", &[first, self.statement(place)])
    }

    pub fn statement(&mut self, place: &Place) -> Spelt {
        match (self.text.rng.u8(0..20), &place.next_round) {
            (0..=2, _) if self.branches_left > 0 => self.branch(place),
            (3..=4, _) if self.branches_left > 0 => self.choice(place),
            (5..=6, _) if self.can_call() => {
                let call = self.call();
                Spelt::new(call.text.board, call.steps + "skip")
            }
            (7..=9, Some(next_round)) => {
                let jump = match self.text.rng.bool() {
                    true => Spelt::same("break"),
                    false => Spelt::same("continue").after(next_round),
                };
                self.maybe(jump)
            }
            (10, _) if place.in_function => {
                let jump = self.number(1).statement("return #0");
                self.maybe(jump.ended())
            }
            (11..=12, _) if self.loops_left > 0 => self.any_loop(place),
            (13..=14, _) => self.tick(),
            _ => self.assignment(place),
        }
    }

    pub fn tick(&mut self) -> Spelt {
        if !self.has_ticks {
            return Spelt::same("skip");
        }
        let forms = match self.text.signs {
            Signs::NonNegative => "tick(#0) | tick(max(0, #0)) | tick(abs(#0))",
            Signs::NonPositive => "tick(min(0, #0))",
            Signs::Both => "tick(#0)",
        };
        let (form, depth) = (self.text.one_of(forms), self.text.rng.usize(0..2));
        self.number(depth).statement(&form)
    }

    fn maybe(&mut self, body: Spelt) -> Spelt {
        let guard = self.guard();
        let form = pick(self.text.rng, &["if #0 then #1 fi", "if (#0) { #1 }"]);
        Spelt::around(form, "if #0 then\n#1\nfi", &[guard.text, body]).after(&guard.steps)
    }

    fn inside_branch(&mut self, place: &Place) -> Place {
        self.branches_left -= 1;
        Place { depth: place.depth + 1, ..place.clone() }
    }

    fn branch(&mut self, place: &Place) -> Spelt {
        let inner = self.inside_branch(place);
        let then = self.block(&inner);
        if self.text.chance(40) {
            return self.maybe(then.ended());
        }
        let (guard, otherwise) = (self.guard(), self.block(&inner));
        let mut parts = vec![guard.text, then, otherwise];
        // Without the `;`, an `else` would belong to a braced `if` that stands before it.
        let (forms, rest) = if self.text.chance(60) {
            (["if #0 then\n#1;\nelse\n#2\nfi", "if (#0) {\n#1\n} else {\n#2\n}"], "#2".into())
        } else {
            let second = self.guard();
            parts.extend([second.text, self.statement(&inner)]);
            let forms = [
                "if #0 then\n#1;\nelif #3 then\n#4;\nelse\n#2\nfi",
                "if (#0) {\n#1\n} else if (#3) {\n#4\n}\nelse {\n#2\n}",
            ];
            (forms, second.steps + "if #3 then\n#4\nelse\n#2\nfi")
        };
        let plain = format!("if #0 then\n#1\nelse\n{rest}\nfi");
        Spelt::around(pick(self.text.rng, &forms), &plain, &parts).after(&guard.steps)
    }

    fn choice(&mut self, place: &Place) -> Spelt {
        let inner = self.inside_branch(place);
        let guard = match self.text.has_adversary && self.text.rng.bool() {
            true => Formula::pure(Spelt::new("", "*")),
            false => self.probability().inside("#0", "prob(#0)"),
        };
        let parts = [guard.text, self.block(&inner), self.statement(&inner)];
        Spelt::around("{ #1 } [#0] { #2 }", "if #0 then\n#1\nelse\n#2\nfi", &parts)
            .after(&guard.steps)
    }

    pub fn any_loop(&mut self, place: &Place) -> Spelt {
        self.loops_left -= 1;
        let counter = self.counter();
        let whole = match self.text.rng.u8(0..10) {
            0..=4 => self.counting_loop(&counter, place),
            _ => self.guarded_loop(&counter, place),
        };
        if place.depth > 0 {
            self.text.readable.retain(|variable| *variable != counter);
        }
        whole
    }

    fn counting_loop(&mut self, counter: &str, place: &Place) -> Spelt {
        // The limits may read the counter's earlier value.
        let before = self.text.chance(15).then(|| {
            self.text.readable.push(counter.into());
            Spelt::same(self.text.one_of(&format!("{counter} := $k")))
        });
        let mut limits = ["0 | 1 | 1 | 1 | 1 | 1 | 1/2", "n | n | n | $v | $k"].map(|usual| {
            match self.text.chance(30) {
                true => self.number(1).bare(),
                false => Formula::same(self.text.one_of(usual)),
            }
        });
        let is_upward = self.text.chance(70);
        if !is_upward {
            limits.reverse();
        }
        self.text.readable.push(counter.into());
        let whole = self.for_loop(counter, limits, is_upward, |writer, step| {
            writer.body(place, step, place.repeats)
        });
        Spelt::lines(before.into_iter().chain([whole]).collect())
    }

    /// `body` is given the plain statement that moves the counter on.
    pub fn for_loop(
        &mut self,
        counter: &str,
        limits: [Formula; 2],
        is_upward: bool,
        body: impl FnOnce(&mut Self, &str) -> Spelt,
    ) -> Spelt {
        let [first, last] = limits.map(|limit| self.kept(limit, ":="));
        let (word, test, sign) = if is_upward { ("to", "<=", '+') } else { ("downto", ">=", '-') };
        let step = format!("{counter} := {counter} {sign} 1\n");
        Spelt::around(
            &format!("for {counter} := #0 {word} #1 do\n#2\nod"),
            &format!("{counter} := #0\nwhile {counter} {test} #1 do\n#2\n{step}od"),
            &[first.text, last.text, body(self, &step)],
        )
        .after(&(first.steps + &last.steps))
    }

    fn guarded_loop(&mut self, counter: &str, place: &Place) -> Spelt {
        let is_repeat = self.text.rng.bool();
        self.text.readable.push(counter.into());
        let is_counted = self.text.chance(60);
        let guard = if is_counted {
            let test = if is_repeat { ">=" } else { "<" };
            let limit = Formula::same(format!("({counter} {test} {})", self.text.one_of("n | $k")));
            let other = self.condition(0);
            match self.text.rng.u8(0..3) {
                0 => self.joined(limit, !is_repeat, other).bare(),
                1 => self.joined(other, !is_repeat, limit).bare(),
                _ => limit.bare(),
            }
        } else if self.text.rng.bool() {
            let law = self.law(0);
            self.kept(law, "~").inside("#0 = 1", "#0 = 1")
        } else {
            self.guard()
        };
        let next_round = match is_repeat {
            true => format!("{}if {} then break fi\n", guard.steps, guard.text.plain),
            false => guard.steps.clone(),
        };
        let mut body = self.body(place, &next_round, true);
        if is_counted {
            let (stride, drawn) = (self.text.stride(), self.helper());
            let step = Spelt::new(
                format!("{counter} += {stride}"),
                format!("{drawn} ~ {stride}\n{counter} := {counter} + {drawn}"),
            );
            body = Spelt::lines(vec![step, body]);
        }
        let (board, plain) = match is_repeat {
            true => ("repeat\n#1\nuntil #0", format!("while true do\n#1\n{next_round}od")),
            false => (
                pick(self.text.rng, &["while #0 do\n#1\nod", "while (#0) {\n#1\n}"]),
                format!("{next_round}while #0 do\n#1\n{next_round}od"),
            ),
        };
        let whole = Spelt::around(board, &plain, &[guard.text, body]);
        Spelt::lines(vec![Spelt::same(format!("{counter} := 0")), whole])
    }

    fn body(&mut self, place: &Place, next_round: &str, repeats: bool) -> Spelt {
        let next_round = Some(next_round.into());
        let inside = Place { depth: place.depth + 1, next_round, repeats, ..place.clone() };
        let mut lines = vec![self.block(&inside)];
        if self.has_ticks && self.text.chance(70) {
            let tick = if self.text.rng.bool() { self.tick() } else { Spelt::same("tick(1)") };
            lines.insert(self.text.rng.usize(0..2), tick);
        }
        Spelt::lines(lines)
    }
}
