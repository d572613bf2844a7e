//! The statements that set variables and elements.

use super::formulas::Formula;
use super::{Place, Spelt, Writer};
use crate::campaign::generate::pick;

impl Writer<'_> {
    pub fn assignment(&mut self, place: &Place) -> Spelt {
        match self.text.rng.u8(0..10) {
            0 => self.simultaneous(place),
            1 => self.swap(),
            2 => self.draws(),
            _ => {
                let target = self.target();
                self.assignment_to(target, place)
            }
        }
    }

    pub fn store(&mut self, place: &Place) -> Spelt {
        let target = self.fixed_element();
        self.assignment_to(target, place)
    }

    fn assignment_to(&mut self, target: Formula, place: &Place) -> Spelt {
        let Spelt { board: written, plain: fixed } = target.text.clone();
        let sign = self.text.one_of(match place.repeats {
            true => ":= | := | := | *= | ++ | += | ~",
            false => ":= | := | := | += | += | -= | *= | /= | ++ | -- | ~",
        });
        let mut value = match (sign.as_str(), place.repeats) {
            ("~", _) => {
                let law = self.law(1);
                self.kept(law, "~")
            }
            ("++" | "--", _) => Formula::same("1"),
            ("/=", _) => Formula::same(self.text.one_of("2 | (-1) | (1/2)")),
            ("+=" | "*=", true) => self.truth_value(0),
            _ => self.value(place),
        };
        let board = match sign.as_str() {
            "++" | "--" => format!("{written}{sign}"),
            _ => format!("{written} {sign} {}", value.clone().bare().text.board),
        };
        let is_update = !matches!(sign.as_str(), ":=" | "~");
        if is_update {
            let old = self.kept(Formula::same(&fixed), ":=");
            value = self.combined("", &format!("#0 {} #1", &sign[..1]), vec![old, value]);
        }
        let plain = format!("{}{}{fixed} := {}", target.steps, value.steps, value.text.plain);
        let assignment = Spelt::new(board, plain);
        if !(place.repeats && sign.starts_with('+')) {
            return assignment;
        }
        // What keeps growing would have too many states.
        let size = self.kept(target, ":=");
        let form = "if #0 < 2 then\n#1\nfi";
        Spelt::around(form, form, &[size.text, assignment]).after(&size.steps)
    }

    fn value(&mut self, place: &Place) -> Formula {
        match (place.repeats, self.text.rng.u8(0..4)) {
            (false, _) if self.text.chance(self.fractions) => {
                let operands = vec![Formula::same(self.text.one_of("$v")), self.number(0)];
                self.combined("(#0/2 + #1)", "(#0/2 + #1)", operands)
            }
            (false, depth) => self.number(if depth == 0 { 2 } else { 1 }),
            (true, 0) => self.number(1).inside("(#0 % 3)", "(#0 mod 3)"),
            (true, 1) => self.number(1).inside("max(0, min(#0, 2))", "max(0, min(#0, 2))"),
            (true, _) => self.number(0),
        }
    }

    fn simultaneous(&mut self, place: &Place) -> Spelt {
        let targets = self.two_targets();
        let values = [(); 2].map(|()| {
            let value = self.value(place).bare();
            self.kept(value, ":=")
        });
        let board = format!("#0, #1 := {}, {}", values[0].text.board, values[1].text.board);
        assigned_together(&board, targets, values)
    }

    fn swap(&mut self) -> Spelt {
        let targets = self.two_targets();
        let values = [1, 0].map(|at| self.kept(Formula::same(&targets[at].text.plain), ":="));
        assigned_together("swap(#0, #1)", targets, values)
    }

    fn draws(&mut self) -> Spelt {
        let targets = self.two_targets();
        // Its parameters are evaluated once, before either is assigned.
        let law = self.law(1);
        let again = Formula::pure(law.text.clone());
        let board = format!("#0, #1 ~ {}", law.text.board);
        let values = [law, again].map(|law| self.kept(law, "~"));
        assigned_together(&board, targets, values)
    }

    fn two_targets(&mut self) -> [Formula; 2] {
        loop {
            let targets = [self.target(), self.target()];
            if targets[0].text.board != targets[1].text.board {
                return targets;
            }
        }
    }

    fn target(&mut self) -> Formula {
        match self.text.chance(self.reads * 2) {
            true => self.fixed_element(),
            false => Formula::same(pick(self.text.rng, &self.writable)),
        }
    }

    /// Nothing that runs later changes which element the plain spelling names.
    fn fixed_element(&mut self) -> Formula {
        self.element(|writer, index| writer.kept(index, ":="))
    }
}

fn assigned_together(board: &str, targets: [Formula; 2], values: [Formula; 2]) -> Spelt {
    let steps = String::from_iter(targets.iter().chain(&values).map(|it| it.steps.as_str()));
    let plain = format!("#0 := {}\n#1 := {}", values[0].text.plain, values[1].text.plain);
    Spelt::around(board, &plain, &targets.map(|target| target.text)).after(&steps)
}
