//! Numbers, with draws, calls and elements among their operands.

use super::text::filled;
use super::{Spelt, Writer};
use crate::campaign::generate::pick;

/// Each as on the board and plain. One that starts with a bracket ends with its partner.
const OPERATIONS: [(&str, &str); 12] = [
    ("(#0 + #1)", "(#0 + #1)"),
    ("(#0 + #1)", "(#0 + #1)"),
    ("(#0 + #1)", "(#0 + #1)"),
    ("(#0 - #1)", "(#0 - #1)"),
    ("(#0 - #1)", "(#0 - #1)"),
    ("(#0*#1)", "(#0*#1)"),
    ("(2*#0 - #1)", "(2*#0 - #1)"),
    ("max(#0, #1)", "max(#0, #1)"),
    ("min(#0, #1)", "min(#0, #1)"),
    ("(#0 + #1 div 2)", "(#0 + floor(#1/2))"),
    ("(-#0 div 2*#1)", "(floor((-#0)/2)*#1)"),
    ("(#0 - #1 % 3)", "(#0 - (#1 mod 3))"),
];

/// These may fail, or have no axioms.
const WILD_OPERATIONS: [(&str, &str); 9] = [
    ("(#0 div #1)", "floor(#0/#1)"),
    ("(#0 % #1)", "(#0 mod #1)"),
    ("(#0/#1)", "(#0/#1)"),
    ("(#0 + sqrt(#1^2))", "(#0 + abs(#1))"),
    ("(#0 + log2(2^#1))", "(#0 + #1)"),
    ("(#0*(-1)^floor(#1))", "(#0*(1 - 2*(floor(#1) mod 2)))"),
    ("(#0 + 0^floor(abs(#1)))", "(#0 + [abs(#1) < 1])"),
    ("(#0 + harmonic(min(#1, 2)))", "(#0 + [#1 >= 1] + [#1 >= 2]/2)"),
    ("(exp(0*#0) + ln(1 + 0*#1))", "(1 + 0*#0 + 0*#1)"),
];

const CONSTANTS: [(&str, &str); 10] = [
    ("true", "1"),
    ("false", "0"),
    ("log2(1/4)", "(-2)"),
    ("sqrt(4)", "2"),
    ("(4*2^(-1))", "2"),
    ("(8^(1/3))", "2"),
    ("(0^0)", "1"),
    ("(2*harmonic(5/2))", "3"),
    ("(4*harmonic(2, 2) - 5)", "0"),
    ("(-3 div 2)", "(-2)"),
];

/// Their parameters are valid whatever the operand is, if it is an integer.
const LAWS: [(&str, &str); 6] = [
    ("flip(1/(1 + abs(#0)))", "bernoulli(1/(1 + abs(#0)))"),
    ("choice(#0, 1)", "discrete(#0: 1/2, 1: 1/2)"),
    ("choice(0, #0, 0)", "discrete(0: 1/3, #0: 1/3, 0: 1/3)"),
    ("uniform_int(0, min(2, abs(#0)))", "uniform_int(0, min(2, abs(#0)))"),
    ("discrete(#0: 1/4, 2: 3/4)", "discrete(#0: 1/4, 2: 3/4)"),
    ("choice(#0)", "discrete(#0: 1)"),
];

const FIXED_LAWS: [(&str, &str); 6] = [
    ("flip()", "bernoulli(1/2)"),
    ("flip(1/3)", "bernoulli(1/3)"),
    ("bernoulli(3/4)", "bernoulli(3/4)"),
    ("uniform_int(1, 2)", "uniform_int(1, 2)"),
    ("uniform_int(0, 2)", "uniform_int(0, 2)"),
    ("choice(-1, 1)", "discrete(-1: 1/2, 1: 1/2)"),
];

/// A number, a condition or a distribution.
#[derive(Clone)]
pub struct Formula {
    /// Either spelling can stand as an operand. The plain one has no draw, call or element.
    pub text: Spelt,
    /// The plain statements that run first, each with its line break.
    pub steps: String,
    /// So it may change variables.
    pub calls: bool,
}

impl Formula {
    pub fn pure(text: Spelt) -> Formula {
        Formula { text, steps: String::new(), calls: false }
    }

    pub fn same(text: impl Into<String>) -> Formula {
        Formula::pure(Spelt::same(text))
    }

    /// Without its outer brackets on the board.
    pub fn bare(mut self) -> Formula {
        if let Some(inside) = self.text.board.strip_prefix('(') {
            self.text.board = inside[..inside.len() - 1].into();
        }
        self
    }

    pub fn inside(self, board: &str, plain: &str) -> Formula {
        Formula { text: Spelt::around(board, plain, &[self.text]), ..self }
    }

    /// A statement that is written alike in both spellings, but for this formula.
    pub fn statement(self, form: &str) -> Spelt {
        let Formula { text, steps, .. } = self.bare().inside(form, form);
        text.after(&steps)
    }
}

impl Writer<'_> {
    pub fn number(&mut self, depth: usize) -> Formula {
        if depth == 0 || self.text.chance(30) {
            return self.operand(depth);
        }
        if self.text.chance(15) {
            return self.truth_value(depth - 1);
        }
        let mut operands = vec![self.number(depth - 1), self.number(depth - 1)];
        let (board, plain) = match self.text.is_wild() {
            true => {
                // A constant that is out of range would be an error in the text.
                let variable = Formula::same(self.text.one_of("$v"));
                operands[1] =
                    self.combined("(#0 + #1)", "(#0 + #1)", vec![variable, operands[1].clone()]);
                pick(self.text.rng, &WILD_OPERATIONS)
            }
            false => pick(self.text.rng, &OPERATIONS),
        };
        self.combined(board, plain, operands)
    }

    fn operand(&mut self, depth: usize) -> Formula {
        if self.text.chance(self.reads) {
            let element = self.element(|_, index| index);
            return self.kept(element, ":=");
        }
        if self.text.chance(self.effects) {
            if self.can_call() && self.text.chance(60) {
                return self.call();
            }
            let law = self.law(depth);
            return self.kept(law, "~");
        }
        if self.text.chance(5) {
            let (board, plain) = pick(self.text.rng, &CONSTANTS);
            return Formula::pure(Spelt::new(board, plain));
        }
        Formula::same(self.text.one_of("$v | $v | $v | x | $k | ($c)"))
    }

    pub fn law(&mut self, depth: usize) -> Formula {
        if self.text.for_simulation && self.text.chance(60) {
            return Formula::same(self.text.distribution());
        }
        if depth > 0 && self.text.chance(40) {
            let (board, plain) = pick(self.text.rng, &LAWS);
            let (variable, operand) = (Formula::same(self.text.one_of("$v")), self.number(0));
            return self.combined(
                &filled(board, &["(#0 + #1)"]),
                &filled(plain, &["(#0 + #1)"]),
                vec![variable, operand],
            );
        }
        let (board, plain) = pick(self.text.rng, &FIXED_LAWS);
        Formula::pure(Spelt::new(board, plain))
    }

    /// It is not read yet. Each index goes through `prepare`.
    pub fn element(&mut self, prepare: fn(&mut Self, Formula) -> Formula) -> Formula {
        let (array, n_indices) = pick(self.text.rng, &self.arrays);
        let indices = Vec::from_iter((0..n_indices).map(|_| match self.text.rng.u8(0..10) {
            0..=2 => self.number(0).bare(),
            3 => Formula::same(self.text.one_of("$v - 1 | $v + 1 | -$v")),
            4..=5 => Formula::same(self.text.one_of("$v")),
            _ => Formula::same(self.text.one_of("0 | 1 | 1")),
        }));
        let indices = indices.into_iter().map(|index| prepare(self, index)).collect();
        let form = format!("{array}[{}]", ["#0", "#0, #1"][n_indices - 1]);
        self.combined(&form, &form, indices)
    }

    pub fn can_call(&self) -> bool {
        self.calls_left > 0 && !self.callable.is_empty()
    }

    pub fn call(&mut self) -> Formula {
        self.calls_left -= 1;
        let name = pick(self.text.rng, &self.callable);
        let argument = self.number(0);
        self.call_of(name, argument)
    }

    pub fn call_of(&mut self, name: &str, argument: Formula) -> Formula {
        let call = argument.bare().inside(&format!("{name}(#0)"), &format!("call {name}(#0)"));
        Formula { calls: true, ..self.kept(call, ":=") }
    }

    /// The plain spelling puts it in a helper, by `:=` or `~`.
    pub fn kept(&mut self, formula: Formula, sign: &str) -> Formula {
        let helper = self.helper();
        let steps = format!("{}{helper} {sign} {}\n", formula.steps, formula.text.plain);
        Formula { text: Spelt::new(formula.text.board, helper), steps, ..formula }
    }

    /// Operands are evaluated from the left, so one that comes before a call is kept.
    pub fn combined(&mut self, board: &str, plain: &str, operands: Vec<Formula>) -> Formula {
        let last_call = operands.iter().rposition(|operand| operand.calls);
        let (mut steps, mut texts) = (String::new(), Vec::new());
        for (at, operand) in operands.into_iter().enumerate() {
            let operand = if Some(at) < last_call { self.kept(operand, ":=") } else { operand };
            steps += &operand.steps;
            texts.push(operand.text);
        }
        Formula { text: Spelt::around(board, plain, &texts), steps, calls: last_call.is_some() }
    }
}
