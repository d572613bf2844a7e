//! Random programs in two spellings: as on the board, and in the plain language.
//!
//! The solver reads the resolved tree, so it cannot see a form that is spelt out wrongly. The plain
//! spelling here follows the manual, and shares nothing with the resolver.

mod assignments;
mod conditions;
mod control;
mod formulas;
mod text;

use fastrand::Rng;

use self::formulas::Formula;
pub use self::text::{Spelt, renamed};
use super::expressions::Expressions;
use super::pick;

/// None of them is reserved.
const NEW_WORDS: &str = "for to downto repeat until query E Pr swap flip choice nat bool div \
                         harmonic log log2 ln exp sqrt beta gamma result";

/// What a program is mostly about.
#[derive(Clone, Copy, PartialEq)]
pub enum Theme {
    Forms,
    Arrays,
    Query,
}

pub struct Twins {
    pub text: Spelt,
    /// A query that tells most final states apart.
    pub probe: Spelt,
}

struct Writer<'r> {
    text: Expressions<'r>,
    /// The variables that ordinary statements may assign here.
    writable: Vec<String>,
    /// Each array, with its number of indices.
    arrays: Vec<(&'static str, usize)>,
    /// The functions that may be called here.
    callable: Vec<&'static str>,
    /// The chance, in percent, that an operand is a draw or a call, and that it is an element.
    effects: u8,
    reads: u8,
    has_ticks: bool,
    /// The chance, in percent, that an assigned value may be a fraction.
    fractions: u8,
    /// The loop counters, and the plain spelling's helpers, of the function being written.
    counters: Vec<String>,
    helpers: Vec<String>,
    n_names: usize,
    loops_left: usize,
    /// The analysis copies a function for each call, and its time grows fast with the branches.
    calls_left: usize,
    branches_left: usize,
}

#[derive(Clone, Default)]
struct Place {
    depth: usize,
    in_function: bool,
    /// In a loop, what the plain spelling does before a `continue`.
    next_round: Option<String>,
    /// A run may come here any number of times, so no variable may keep growing.
    repeats: bool,
}

pub fn twins(rng: &mut Rng, theme: Theme, for_simulation: bool) -> Twins {
    let has_arrays = theme == Theme::Arrays || rng.u8(0..5) == 0;
    let arrays = match rng.u8(0..5) {
        _ if !has_arrays => vec![],
        0 => vec![("a", 2)],
        1 => vec![("a", 1), ("b", 1)],
        _ => vec![("a", 1)],
    };
    let mut writer = Writer {
        effects: if theme == Theme::Arrays { 10 } else { pick(rng, &[15, 30]) },
        reads: if has_arrays { pick(rng, &[20, 40]) } else { 0 },
        has_ticks: theme != Theme::Query || rng.u8(0..3) == 0,
        fractions: pick(rng, &[0, 0, 0, 50]),
        text: Expressions::new(rng, for_simulation),
        writable: vec!["x".into(), "y".into()],
        arrays,
        callable: Vec::new(),
        counters: Vec::new(),
        helpers: Vec::new(),
        n_names: 0,
        loops_left: 0,
        calls_left: 3,
        branches_left: 3,
    };
    writer.text.wildness /= 3;
    let mut parts = vec![writer.declarations()];
    for name in ["f", "g"] {
        if writer.text.chance(if name == "f" { 45 } else { 10 }) {
            parts.push(writer.function(name));
        }
    }
    parts.push(writer.main());
    if theme == Theme::Query {
        parts.push(writer.query());
    }
    let (mut text, mut probe) = (Spelt::lines(parts).ended(), writer.probe());
    for (old, new) in writer.new_names(&text.board) {
        text.board = renamed(&text.board, old, new);
        probe.board = renamed(&probe.board, old, new);
    }
    Twins { text, probe }
}

impl Writer<'_> {
    fn declarations(&mut self) -> Spelt {
        self.text.readable = ["n", "x", "y"].map(String::from).into();
        let mut lines = vec![match self.text.rng.u8(0..10) {
            0..=6 => Spelt::new("nat n", "int n\nassume n >= 0"),
            7..=8 => Spelt::same("int n"),
            _ => Spelt::same("assume n >= 0"),
        }];
        if self.text.chance(20) {
            self.text.readable.push("m".into());
            lines.push(Spelt::new("bool m", "int m\nassume m = 0 or m = 1"));
        }
        Spelt::lines(lines)
    }

    fn main(&mut self) -> Spelt {
        let [x, y] = [(); 2].map(|()| self.text.one_of("0 | 1 | $c | n"));
        let mut lines =
            vec![Spelt::new(format!("x, y := {x}, {y}"), format!("x := {x}\ny := {y}"))];
        if self.text.chance(25) {
            self.writable.push("n".into());
        }
        self.loops_left = pick(self.text.rng, &[0, 1, 1, 1, 2]);
        let top = Place::default();
        if !self.arrays.is_empty() {
            lines.push(self.store(&top));
        }
        if self.loops_left == 0 || self.text.chance(50) {
            lines.push(self.block(&top));
        }
        while self.loops_left > 0 {
            lines.push(self.any_loop(&top));
        }
        if self.text.chance(30) {
            lines.push(self.statement(&top));
        }
        lines.push(self.tick());
        Spelt::lines(lines)
    }

    /// Recursion lowers the parameter `k`, which nothing else assigns, so its depth is bounded.
    fn function(&mut self, name: &'static str) -> Spelt {
        let outer = (self.text.readable.clone(), self.writable.clone());
        self.text.readable.extend(["k".into(), "v".into()]);
        self.loops_left = usize::from(self.text.chance(20));
        let inside =
            Place { depth: 1, in_function: true, next_round: None, repeats: self.text.chance(70) };
        // It changes a global first, so that the order of its callers' operands matters.
        let mut body = vec![self.assignment(&inside)];
        self.writable.push("v".into());
        if self.text.chance(60) {
            body.push(self.statement(&inside));
        }
        if self.text.chance(45) {
            let recursion = self.recursion(name);
            body.push(Spelt::around(
                "if k > 0 then\n#0\nfi",
                "if k > 0 then\n#0\nfi",
                &[recursion],
            ));
        }
        body.push(self.number(1).statement("return #0"));
        let locals = [vec!["v".into()], std::mem::take(&mut self.counters)].concat();
        let all_locals = [locals.clone(), std::mem::take(&mut self.helpers)].concat();
        (self.text.readable, self.writable) = outer;
        self.callable.push(name);
        let [board, plain] = [locals, all_locals]
            .map(|it| format!("func {name}(k) begin\nvar {}\n#0\nend", it.join(", ")));
        Spelt::around(&board, &plain, &[Spelt::lines(body)])
    }

    /// What was drawn or saved before the inner call is needed after it.
    fn recursion(&mut self, name: &str) -> Spelt {
        let inner = self.call_of(name, Formula::same("k - 1"));
        if self.text.chance(25) {
            let (counter, round) = (self.counter(), inner.statement("v := v + #0"));
            let limits = [Formula::same("1"), Formula::same("min(k, 2)")];
            return self.for_loop(&counter, limits, true, |_, _| round);
        }
        let other = match self.text.chance(20) {
            true => self.call_of(name, Formula::same("k - 2")),
            false => self.number(0),
        };
        let form = self.text.one_of("(#0 + #1) | (#0 + #1) | (#0 - #1) | max(#0, #1)");
        let operands = if self.text.chance(75) { vec![other, inner] } else { vec![inner, other] };
        self.combined(&form, &form, operands).statement("return #0")
    }

    fn query(&mut self) -> Spelt {
        self.effects = 0;
        let decoy = self.text.one_of(" | | query E[x]\n#0 | query Pr[y > 0]\n#0");
        let (query, value) = match self.text.rng.u8(0..8) {
            0 => ("query Pr[#0]", Formula::same("true")),
            1..=3 => ("query Pr[#0]", self.condition(1)),
            _ => ("query E[#0]", self.number(1)),
        };
        value.statement(&if decoy.is_empty() { query.into() } else { decoy.replace("#0", query) })
    }

    fn probe(&self) -> Spelt {
        let elements = self.arrays.iter().flat_map(|&(array, n_indices)| {
            (0..3).map(move |at| format!("{array}[{at}{}]", ", 1".repeat(n_indices - 1)))
        });
        let parts = ["x", "y"].map(String::from).into_iter().chain(elements);
        let terms = parts.zip(0..).map(|(part, place)| format!("{}*{part}", 7_u32.pow(place)));
        Spelt::same(format!("query E[{}]\n", Vec::from_iter(terms).join(" + ")))
    }

    /// Pairs of a name and the new word that replaces it on the board.
    fn new_names(&mut self, board: &str) -> Vec<(&'static str, &'static str)> {
        let mut words = Vec::from_iter(NEW_WORDS.split(' '));
        self.text.rng.shuffle(&mut words);
        // A function of the program's own would take the place of the form.
        words.retain(|word| !board.contains(&format!("{word}(")));
        let percent = pick(self.text.rng, &[0, 0, 60]);
        let names = ["x", "y", "v", "a", "f", "i0"].into_iter().zip(words);
        // `until(x)` at the start of a line is the end of a `repeat`.
        let names = names.filter(|pair| *pair != ("f", "until"));
        names.filter(|_| self.text.chance(percent)).collect()
    }

    fn counter(&mut self) -> String {
        self.counters.push(format!("i{}", self.counters.len()));
        self.counters[self.counters.len() - 1].clone()
    }

    fn helper(&mut self) -> String {
        self.n_names += 1;
        self.helpers.push(format!("t{}", self.n_names));
        format!("t{}", self.n_names)
    }
}
