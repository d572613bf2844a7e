//! Random programs with every construct. Their loops are shaped so that few states are reachable.

use fastrand::Rng;

use super::expressions::{Expressions, Signs};
use super::pick;

struct Generator<'r> {
    text: Expressions<'r>,
    /// The variables that ordinary statements may assign here.
    writable: Vec<String>,
    /// Each function that may be called here, with its number of parameters.
    callable: Vec<(String, usize)>,
    /// The variables that loops have taken as their own.
    counters: Vec<String>,
    loops_left: usize,
    in_function: bool,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    in_loop: bool,
    /// A run may come here any number of times, so no variable may keep growing.
    repeats: bool,
}

pub fn program(rng: &mut Rng, for_simulation: bool) -> String {
    let mut generator = Generator {
        text: Expressions::new(rng, for_simulation),
        writable: Vec::new(),
        callable: Vec::new(),
        counters: Vec::new(),
        loops_left: 0,
        in_function: false,
    };
    let mut lines = generator.declarations();
    for name in ["f", "g"] {
        if generator.text.chance(if name == "f" { 35 } else { 10 }) {
            lines.push(generator.function(name));
        }
    }
    lines.push(generator.main());
    lines.join("\n") + "\n"
}

impl Generator<'_> {
    fn declarations(&mut self) -> Vec<String> {
        let inputs: &[&str] = if self.text.chance(30) { &["n", "m"] } else { &["n"] };
        let mut lines = Vec::new();
        for input in inputs {
            if self.text.chance(75) {
                lines.push(format!("int {input}"));
            }
            if self.text.chance(70) {
                let options = "@ >= 0 | @ >= 0 | @ > 0 | @ >= 1 | 0 <= @ <= 4 | @ >= -1 and @ != 2 \
                               | @ = 1 or @ > 2 | @ >= 0 and @ <= n + 1";
                lines.push(format!("assume {}", self.text.one_of(options).replace('@', input)));
            }
            self.text.readable.push(input.to_string());
        }
        self.writable =
            ["a", "b"][..self.text.rng.usize(1..=2)].iter().map(|&v| v.into()).collect();
        self.text.readable.extend(self.writable.clone());
        lines
    }

    fn main(&mut self) -> String {
        let mut lines = Vec::new();
        for variable in self.writable.clone() {
            // One that is not set here becomes an input.
            if self.text.chance(93) {
                lines.push(format!("{variable} := {}", self.text.one_of("0 | 0 | $c | n")));
            }
        }
        if self.text.chance(15) {
            self.writable.push("n".into());
        }
        self.loops_left = pick(self.text.rng, &[0, 1, 1, 1, 2, 2]);
        let top = Place::default();
        if self.text.chance(40) {
            lines.push(self.statement(top));
        }
        if !self.callable.is_empty() && self.text.chance(70) {
            lines.push(self.call());
        }
        while self.loops_left > 0 {
            lines.push(self.any_loop(top));
        }
        if self.text.chance(40) {
            lines.push(self.statement(top));
        }
        if self.text.chance(50) || !lines.iter().any(|line| line.contains("tick")) {
            lines.push(self.tick());
        }
        lines.join("\n")
    }

    /// Recursion lowers the parameter `k`, which nothing else assigns, so its depth is bounded.
    fn function(&mut self, name: &str) -> String {
        let outer = (self.text.readable.clone(), self.writable.clone(), self.counters.len());
        // A local named `a` hides the global.
        let local = self.text.one_of("v | v | a");
        self.text.readable.extend(["k".into(), local.clone()]);
        self.writable.push(local.clone());
        let parameters = if self.text.chance(25) { vec!["k", "u"] } else { vec!["k"] };
        self.text.readable.extend(parameters[1..].iter().map(|&u| u.into()));
        self.in_function = true;
        self.loops_left = usize::from(self.text.chance(25));
        let inside = Place { depth: 1, in_loop: false, repeats: self.text.chance(70) };
        let mut body = vec![self.block(inside)];
        // The analysis copies a short function to each caller, and shares a long one.
        if self.text.chance(12) {
            body.push("skip; ".repeat(160));
        }
        let mut partner = String::new();
        if self.text.chance(55) {
            let mut callee = name.to_string();
            let rest = if parameters.len() == 2 { ", u" } else { "" };
            if self.text.chance(25) {
                callee = format!("{name}_back");
                let tick = if self.text.signs == Signs::NonNegative { 2 } else { -2 };
                partner = format!(
                    "\nfunc {callee}(k{rest}) begin\ntick({tick})\ncall {name}(k{rest})\nend"
                );
            }
            let recursion = self.text.one_of(&format!(
                "call {callee}(k - 1{rest}) | {local} := call {callee}(k - $k{rest}) \
                 | if prob($p) then call {callee}(k - 1{rest}) fi \
                 | call {callee}(k - 1{rest}); call {callee}(k - 2{rest}) \
                 | while {local} < 1 do {local} := {local} + 2; call {callee}(k - 1{rest}) od \
                 | n := call {callee}(k - 1{rest}) \
                 | {local} ~ uniform_int(1, 2); {local} := call {callee}(k - {local}{rest})"
            ));
            let after = if self.text.chance(50) { self.tick() } else { "skip".into() };
            body.push(format!("if k > 0 then\n{recursion}\n{after}\nfi"));
        }
        if self.text.chance(60) {
            body.push(format!("return {}", self.text.number()));
        }
        let locals = [vec![local], self.counters.split_off(outer.2)].concat().join(", ");
        (self.text.readable, self.writable, self.in_function) = (outer.0, outer.1, false);
        self.callable.push((name.into(), parameters.len()));
        let (parameters, body) = (parameters.join(", "), body.join("\n"));
        format!("func {name}({parameters}) begin\nvar {locals}\n{body}\nend{partner}")
    }

    fn block(&mut self, place: Place) -> String {
        let length = pick(self.text.rng, &[1, 1, 2]);
        (0..length).map(|_| self.statement(place)).collect::<Vec<_>>().join("\n")
    }

    fn statement(&mut self, place: Place) -> String {
        let inner = Place { depth: place.depth + 1, ..place };
        let target = pick(self.text.rng, &self.writable);
        match self.text.rng.u8(0..20) {
            0..=3 if place.depth < 3 => {
                let (guard, then) = (self.text.guard(), self.block(inner));
                let rest = match self.text.rng.u8(0..6) {
                    0..=2 => String::new(),
                    3 => format!("\nelif {} then\n{}", self.text.guard(), self.block(inner)),
                    _ => format!("\nelse\n{}", self.block(inner)),
                };
                format!("if {guard} then\n{then}{rest}\nfi")
            }
            4..=7 if place.repeats && !self.text.for_simulation => self.text.one_of(
                &"@ := $c | @ := 1 - @ | @ := (@ + 1) mod 3 | @ := min(@ + 1, 2) | @ := $v \
                  | if @ < $k then @ := @ + 1 fi | if @ > 0 then @ := @ - 1 fi"
                    .replace('@', &target),
            ),
            4..=5 => format!("{target} := {}", self.text.number()),
            6..=7 => {
                self.text.one_of(&"@ := @ + $k | @ := @ - 1 | @ := @ + $v".replace('@', &target))
            }
            8..=9 => format!("{target} ~ {}", self.text.distribution()),
            10..=11 if !self.callable.is_empty() => self.call(),
            12..=13 if place.in_loop => {
                let jump = self.text.one_of("break | break | continue");
                format!("if {} then {jump} fi", self.text.guard())
            }
            14 if self.in_function || self.text.chance(15) => {
                let value = if self.in_function { self.text.number() } else { String::new() };
                format!("if {} then\nreturn {value}\nfi", self.text.guard())
            }
            15..=17 if self.loops_left > 0 => self.any_loop(place),
            _ => self.tick(),
        }
    }

    fn tick(&mut self) -> String {
        format!("tick({})", self.text.cost())
    }

    fn call(&mut self) -> String {
        let (name, count) = pick(self.text.rng, &self.callable);
        let arguments: Vec<_> = (0..count).map(|_| self.text.one_of("n | $v | $k")).collect();
        let call = format!("call {name}({})", arguments.join(", "));
        let target = pick(self.text.rng, &self.writable);
        match self.text.rng.u8(0..6) {
            0..=2 => call,
            3 => format!("{target} := {call}"),
            // What the caller then pays depends on the result.
            _ => {
                let costs = match self.text.signs {
                    Signs::NonNegative => "max(0, $k - @) | @^2 | [@ $r $c]",
                    Signs::NonPositive => "min(0, @ - $k) | -@^2",
                    Signs::Both => "$k - @ | @ | -$k*@",
                };
                format!(
                    "{target} := {call}\ntick({})",
                    self.text.one_of(costs).replace('@', &target)
                )
            }
        }
    }

    /// In the shapes below, `@` is the loop's own counter, and `BODY` a random block.
    fn any_loop(&mut self, place: Place) -> String {
        self.loops_left -= 1;
        let counter = format!("i{}", self.counters.len());
        let sample = format!("s{}", self.counters.len());
        let coin = format!("prob({})", self.text.probability());
        let choice = if self.text.has_adversary { "*" } else { coin.as_str() };
        let stride = self.text.stride();
        let goal = self.text.one_of("n | n | n | $v | $k | n + $k");
        // A simulation in doubles may miss the last step by a fraction.
        let n_kinds = if self.text.for_simulation { 20 } else { 23 };
        let (repeats, shapes) = match self.text.rng.u8(0..n_kinds) {
            0..=5 => (
                false,
                "@ := 0\nwhile @ < GOAL do\n@ := @ + 1\nBODY\nod \
                 | @ := GOAL\nwhile @ > 0 do\n@ := @ - $k\nBODY\nod \
                 | @ := $c\nwhile @ <= GOAL do\n@ := @ + $k\nBODY\nod \
                 | @ := GOAL\nwhile true do\nif @ <= 0 then break fi\n@ := @ - 1\nBODY\nod",
            ),
            6..=12 => (
                true,
                "@ := 0\nwhile @ < GOAL do\nBODY\nif COIN then @ := @ + $k fi\nod \
                 | while n > 0 do\nif COIN then n := n - $k fi\nBODY\nod \
                 | @ := 0\nwhile @ < GOAL do\nSAMPLE ~ STRIDE\n@ := @ + SAMPLE\nBODY\nod \
                 | @ := GOAL\nwhile @ >= 1 do\nSAMPLE ~ STRIDE\nBODY\n@ := @ - SAMPLE\nod \
                 | @ := GOAL\nwhile @ > 0 do\nif CHOICE then @ := @ - 1 else @ := @ - 2 fi\nBODY\nod",
            ),
            13..=17 => (
                true,
                "while COIN do\nBODY\nod | @ := 0\nwhile @ = 0 do\n@ ~ bernoulli($p)\nBODY\nod \
                 | @ := 1\nwhile 0 < @ < GOAL do\nif COIN then @ := @ + 1 else @ := @ - 1 fi\nBODY\nod \
                 | @ := 0\nwhile @ < $k do\nif COIN then @ := @ + 1 else @ := 0 fi\nBODY\nod \
                 | @ := GOAL\nwhile @ > 0 do\nif COIN then @ := @ - 1 else @ := min(@ + 1, 3) fi\nBODY\nod",
            ),
            20.. => (
                true,
                "@ := 0\nwhile @ < $k do\n@ := @ + $f\nBODY\nod \
                 | @ := 0\nwhile @ <= 1 do\nBODY\nif COIN then @ := @ + $f fi\nod \
                 | @ := GOAL\nwhile @ > 0 do\nif CHOICE then @ := @ - $f else @ := @ - 1/2 fi\nBODY\nod \
                 | @ := $f\nwhile 0 < @ < 1 do\nif COIN then @ := @ + $f else @ := @ - $f fi\nBODY\nod \
                 | @ := 0\nwhile prob(1 - @) do\n@ := min(1, @ + $f)\nBODY\nod",
            ),
            // These may never end.
            _ => (
                true,
                "while CHOICE do\nBODY\nod | while $v $r $c do\nBODY\nod \
                 | @ := GOAL\nwhile @ != 0 do\n@ := (@ + 2) mod 4\nBODY\nod \
                 | @ := GOAL\nwhile @ > 0 do\nif @ != 3 then @ := @ - 1 fi\nBODY\nod \
                 | @ := GOAL\nwhile @ > 0 do\nif CHOICE then @ := @ - 1 fi\nBODY\nod",
            ),
        };
        let shape = self.text.one_of(shapes);
        let has_counter = shape.contains('@');
        self.counters.extend([counter.clone(), sample.clone()]);
        self.text.readable.extend(has_counter.then(|| counter.clone()));
        let inside =
            Place { depth: place.depth + 1, in_loop: true, repeats: repeats || place.repeats };
        let mut body = self.block(inside);
        if !body.contains("tick") && self.text.chance(85) {
            body = format!("{}\n{body}", self.tick());
        }
        if place.depth > 0 || self.text.chance(50) {
            self.text.readable.retain(|variable| *variable != counter);
        }
        let parts = [
            ("@", counter.as_str()),
            ("GOAL", &goal),
            ("COIN", &coin),
            ("CHOICE", choice),
            ("SAMPLE", &sample),
            ("STRIDE", &stride),
            ("BODY", &body),
        ];
        parts.iter().fold(shape, |text, (hole, part)| text.replace(hole, part))
    }
}
