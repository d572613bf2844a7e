//! Random expressions, guards and distributions, as text.

use fastrand::Rng;

use super::pick;

#[derive(Clone, Copy, PartialEq)]
pub enum Signs {
    NonNegative,
    NonPositive,
    Both,
}

pub struct Expressions<'r> {
    pub rng: &'r mut Rng,
    /// The variables that may be read here.
    pub readable: Vec<String>,
    /// Allows samples with infinitely many values, and only constants that doubles hold exactly.
    pub for_simulation: bool,
    /// The chance, in percent, of each construct that polynomials cannot follow or that may fail.
    pub wildness: u8,
    pub has_adversary: bool,
    pub signs: Signs,
}

impl Expressions<'_> {
    /// With a random style, and nothing to read yet.
    pub fn new(rng: &mut Rng, for_simulation: bool) -> Expressions<'_> {
        let signs = pick(rng, &[Signs::NonNegative, Signs::NonNegative, Signs::Both, Signs::Both]);
        Expressions {
            readable: Vec::new(),
            for_simulation,
            wildness: pick(rng, &[0, 0, 10, 30]),
            has_adversary: rng.u8(0..4) == 0,
            signs: if rng.u8(0..10) == 0 { Signs::NonPositive } else { signs },
            rng,
        }
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(0..100) < percent
    }

    pub fn is_wild(&mut self) -> bool {
        self.chance(self.wildness)
    }

    /// One of the options, which `|` separates. In it, `$v` and `$w` become variables, `$c` a
    /// small integer, `$k` a positive one, `$f` a fraction, `$p` a probability and `$r` a comparison.
    pub fn one_of(&mut self, options: &str) -> String {
        let mut text = pick(self.rng, &options.split('|').collect::<Vec<_>>()).trim().to_string();
        for (hole, choices) in [
            ("$v", self.readable.join(" ")),
            ("$w", self.readable.join(" ")),
            ("$c", "-2 -1 0 0 1 1 2 3".into()),
            ("$k", "1 1 1 2 2 3".into()),
            ("$f", "0.1 0.1 1/3 1/3 0.3 2/3 1/4 0.7".into()),
            ("$p", "1/2 1/2 1/3 2/3 1/4 3/4 0.4".into()),
            ("$r", "< <= > >= < > = !=".into()),
        ] {
            if text.contains(hole) {
                let choice = pick(self.rng, &choices.split(' ').collect::<Vec<_>>());
                text = text.replace(hole, choice);
            }
        }
        text
    }

    pub fn number(&mut self) -> String {
        if !self.is_wild() {
            return self.one_of("$c | $k | $v | $v + $c | $v - $w | $v + $w | $c*$v | $k - $v");
        }
        if !self.for_simulation && self.chance(25) {
            return self.one_of("$v/3 | $k/$v | $v/(1 + $w^2) | $v mod $w | 0.1*$v");
        }
        self.one_of(
            "min($v, $c) | max($v, $w) | abs($v - $c) | floor($v/2) | ceil($v/2) | $v mod 2 \
             | $v mod -3 | $v/2 | $v*$w | $v^2 | [$v $r $c] | -$v + 1/2 | max(0, $v - $k)",
        )
    }

    pub fn cost(&mut self) -> String {
        let size = match self.rng.u8(0..10) {
            0..=5 => self.one_of("1 | $k | $k | 1/2"),
            6..=7 if self.signs == Signs::Both => return self.number(),
            6..=7 => self.one_of("$v^2 | max(0, $v) | [$v $r $c] | abs($v) | max(0, $v - $w)"),
            8 => self.one_of("$v | $v + $k"),
            _ if self.is_wild() => self.number(),
            _ => self.one_of("$k"),
        };
        let is_cost =
            self.signs == Signs::NonNegative || self.signs == Signs::Both && self.chance(55);
        if is_cost { size } else { format!("-({size})") }
    }

    pub fn condition(&mut self) -> String {
        let mut atom = || match self.is_wild() {
            true => {
                let left = self.number();
                self.one_of(&format!("{left} $r $c | $c < $v <= $k | tt | ff | 2*$v $r $k"))
            }
            false => self.one_of("$v $r $c | $v $r $k | $v $r $w | $v + $w $r $k"),
        };
        let (first, second) = (atom(), atom());
        match self.rng.u8(0..10) {
            0 => format!("{first} and {second}"),
            1 => format!("{first} or {second}"),
            2 => format!("not ({first})"),
            _ => first,
        }
    }

    pub fn probability(&mut self) -> String {
        match self.is_wild() {
            true => self.one_of("0 | 1 | $v/4 | 1/(1 + $v^2) | [$v $r $c]/2 | min(1, abs($v)/3)"),
            false => self.one_of("$p"),
        }
    }

    pub fn guard(&mut self) -> String {
        match self.rng.u8(0..10) {
            0..=2 if self.has_adversary => "*".into(),
            0..=5 => format!("prob({})", self.probability()),
            _ => self.condition(),
        }
    }

    pub fn distribution(&mut self) -> String {
        if self.for_simulation && self.chance(70) {
            return self.one_of(
                "uniform(-1, $k) | uniform($v, $v + $k) | normal($c, $k) | normal($v, 1) \
                 | exponential($k) | geometric($p) | poisson($k) | poisson(abs($v)) \
                 | beta($k, $p) | beta(1 + abs($v), $k) | gamma($k, 2) | gamma($p, 1 + abs($v))",
            );
        }
        match self.is_wild() {
            true => self.one_of(
                "uniform_int(0, $v) | uniform_int($v, $v + 1) | binomial($v, $p) | bernoulli($v/3) \
                 | hypergeometric(4, $v, 2) | discrete($v: $p, $w: 1 - $p) \
                 | discrete(1/2: $p, -1: 1 - $p) | discrete(0: $v/4, $k: 1 - $v/4)",
            ),
            false => self.one_of(
                "bernoulli($p) | uniform_int(0, $k) | uniform_int(-1, 1) | binomial(2, $p) \
                 | hypergeometric(4, 2, $k) | discrete($c: $p, $k: 1 - $p)",
            ),
        }
    }

    /// How far a loop's counter moves towards its goal: never backwards, unless simulated.
    pub fn stride(&mut self) -> String {
        match self.for_simulation {
            true => self.one_of(
                "uniform(0, $k) | uniform(-1, 2) | exponential($k) | normal(1, $k) | geometric($p) \
                 | poisson($k) | uniform_int(-1, 3) | beta($k, 1) | gamma($k, 2)",
            ),
            false => self.one_of(
                "bernoulli($p) | uniform_int(0, 2) | uniform_int(1, 2) | binomial(2, $p) \
                 | discrete(1/2: $p, 1: 1 - $p) | hypergeometric(4, 2, 2)",
            ),
        }
    }
}
