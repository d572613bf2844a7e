//! The distributions by name, with the ranges that their constant parameters must keep.

use super::{Distribution, Expr, constants};
use crate::algebra::Rational;
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::syntax::ast::{Application, Term};

/// Each distribution with the names of its parameters.
pub const SIGNATURES: [(&str, &[&str]); 12] = [
    ("uniform", &["a", "b"]),
    ("uniform_int", &["a", "b"]),
    ("bernoulli", &["p"]),
    ("binomial", &["n", "p"]),
    ("hypergeometric", &["N", "K", "n"]),
    ("geometric", &["p"]),
    ("poisson", &["mean"]),
    ("exponential", &["rate"]),
    ("normal", &["mean", "sd"]),
    ("beta", &["a", "b"]),
    ("gamma", &["shape", "rate"]),
    ("discrete", &["v1: p1", "v2: p2", "…"]),
];

/// These are spelt out as `bernoulli` and `discrete`.
const SHORTHANDS: [(&str, &[&str]); 3] =
    [("flip", &["p"]), ("prob", &["p"]), ("choice", &["u", "v", "…"])];

impl<P> Distribution<P> {
    pub fn name(&self) -> &'static str {
        match self {
            Distribution::Uniform { .. } => "uniform",
            Distribution::UniformInt { .. } => "uniform_int",
            Distribution::Bernoulli { .. } => "bernoulli",
            Distribution::Binomial { .. } => "binomial",
            Distribution::Hypergeometric { .. } => "hypergeometric",
            Distribution::Geometric { .. } => "geometric",
            Distribution::Poisson { .. } => "poisson",
            Distribution::Exponential { .. } => "exponential",
            Distribution::Normal { .. } => "normal",
            Distribution::Beta { .. } => "beta",
            Distribution::Gamma { .. } => "gamma",
            Distribution::Discrete(_) => "discrete",
        }
    }
}

/// The distribution that a misspelt name, or another language's, most likely means.
pub fn meant_by(name: &str) -> Option<&'static str> {
    Some(match name.to_lowercase().as_str() {
        "unif" => "uniform",
        "randint" | "unif_int" | "dice" | "die" | "discrete_uniform" => "uniform_int",
        "ber" | "bern" => "bernoulli",
        "coin" | "toss" => "flip",
        "bin" | "binom" => "binomial",
        "hyper" | "hypergeom" => "hypergeometric",
        "geo" | "geom" => "geometric",
        "pois" => "poisson",
        "expo" | "expon" => "exponential",
        "gauss" | "gaussian" | "norm" => "normal",
        "categorical" => "discrete",
        _ => return closest(name, SIGNATURES.map(|(name, _)| name)),
    })
}

/// Some languages draw a real by this name, and others an integer.
pub fn is_real_or_integer(name: &str) -> bool {
    matches!(name.to_lowercase().as_str(), "rand" | "random" | "rnd" | "randrange")
}

pub const EITHER_UNIFORM: &str =
    "`uniform_int(a, b)` for an integer, or `uniform(a, b)` for a real";

/// Capitals and underscores do not matter.
fn signature(written: &str) -> Option<(&'static str, &'static [&'static str])> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|letter| *letter != b'_').map(|letter| letter.to_ascii_lowercase())
    }
    SIGNATURES.into_iter().chain(SHORTHANDS).find(|(name, _)| letters(name).eq(letters(written)))
}

pub fn is_named(name: &str) -> bool {
    signature(name).is_some()
}

pub fn is_coin(name: &str) -> bool {
    matches!(signature(name), Some(("bernoulli" | "flip" | "prob", _)))
}

/// The distribution's own name, and the terms to evaluate for it.
pub fn arguments(
    sample: &Application,
    is_labelled: impl Fn(&Term) -> bool,
) -> Result<(&'static str, Vec<&Term>), Diagnostic> {
    let (name, parameters) = signature(&sample.name.text).ok_or_else(|| unknown(sample))?;
    let terms = match (name, sample.arguments.len()) {
        ("discrete", _) => outcomes(sample)?,
        ("flip", 0) => Vec::new(),
        ("choice", n_values @ 1..) => without_weights(sample, parameters, n_values)?,
        ("choice", 0) => return Err(Diagnostic::error(sample.span, "there is nothing to choose")),
        _ => plain_arguments(sample, parameters)?,
    };
    match terms.iter().find(|term| is_labelled(term)) {
        Some(term) => Err(labelled(term.span, name, parameters)),
        None => Ok((name, terms)),
    }
}

pub fn labelled(argument: Span, function: &str, parameters: &[&str]) -> Diagnostic {
    Diagnostic::error(argument, "arguments are given in order, without names")
        .with_hint(format!("write `{function}({})`, or compare with `==`", parameters.join(", ")))
}

/// There is a value for each term that [`arguments`] gave.
pub fn with_values(
    name: &str,
    sample: &Application,
    values: Vec<Expr>,
) -> Result<Distribution<Expr>, Diagnostic> {
    let given = values.into_iter().zip(sample.terms());
    let given: Vec<_> = given.map(|(value, term)| Parameter { value, span: term.span }).collect();
    let n_ways = if given.is_empty() { 2 } else { given.len() as i64 };
    let even = Parameter { value: Expr::Number(Rational::new(1, n_ways)), span: sample.span };
    let given = Vec::from_iter(&given);
    let distribution = match name {
        "flip" | "prob" => Distribution::Bernoulli { p: given.first().copied().unwrap_or(&even) },
        "choice" => Distribution::Discrete(given.iter().map(|value| (*value, &even)).collect()),
        "discrete" => Distribution::Discrete(given.chunks(2).map(|it| (it[0], it[1])).collect()),
        _ => with_parameters(name, &given),
    };
    check_ranges(&distribution, sample.span)?;
    Ok(distribution.map(|parameter| parameter.value.clone()))
}

fn unknown(sample: &Application) -> Diagnostic {
    let name = &sample.name;
    // In a formula these would more likely be a variable or the exponential function.
    let abbreviated = match name.text.to_lowercase().as_str() {
        "u" => Some("uniform"),
        "n" => Some("normal"),
        "b" => Some("binomial"),
        "exp" => Some("exponential"),
        _ => None,
    };
    let error = Diagnostic::error(name.span, format!("there is no distribution `{}`", name.text));
    match abbreviated.or_else(|| meant_by(&name.text)) {
        _ if is_real_or_integer(&name.text) => error.with_hint(format!("write {EITHER_UNIFORM}")),
        Some(meant) => error.suggesting(name.span, meant),
        None => {
            error.with_hint(format!("there are {}", SIGNATURES.map(|(name, _)| name).join(", ")))
        }
    }
}

fn with_parameters<P: Copy>(name: &str, given: &[P]) -> Distribution<P> {
    match name {
        "uniform" => Distribution::Uniform { low: given[0], high: given[1] },
        "uniform_int" => Distribution::UniformInt { low: given[0], high: given[1] },
        "bernoulli" => Distribution::Bernoulli { p: given[0] },
        "binomial" => Distribution::Binomial { trials: given[0], p: given[1] },
        "geometric" => Distribution::Geometric { p: given[0] },
        "poisson" => Distribution::Poisson { mean: given[0] },
        "exponential" => Distribution::Exponential { rate: given[0] },
        "normal" => Distribution::Normal { mean: given[0], deviation: given[1] },
        "beta" => Distribution::Beta { a: given[0], b: given[1] },
        "gamma" => Distribution::Gamma { shape: given[0], rate: given[1] },
        _ => {
            Distribution::Hypergeometric { population: given[0], marked: given[1], draws: given[2] }
        }
    }
}

fn outcomes(sample: &Application) -> Result<Vec<&Term>, Diagnostic> {
    let is_paired = |terms: &Vec<&Term>| terms.len() == 2 * sample.arguments.len().max(1);
    Some(sample.terms()).filter(is_paired).ok_or_else(|| {
        decimal_comma(sample).unwrap_or_else(|| {
            Diagnostic::error(sample.span, "`discrete` takes values, each with its probability")
                .with_hint("write `discrete(0: 1/4, 1: 3/4)`")
        })
    })
}

/// The arguments, if there is one for each of `parameters` and none has a weight.
pub fn plain_arguments<'a>(
    application: &'a Application,
    parameters: &[&str],
) -> Result<Vec<&'a Term>, Diagnostic> {
    without_weights(application, parameters, parameters.len())
}

fn without_weights<'a>(
    application: &'a Application,
    parameters: &[&str],
    wanted: usize,
) -> Result<Vec<&'a Term>, Diagnostic> {
    let Application { name, arguments, span } = application;
    let usage = || format!("write `{}({})`", name.text, parameters.join(", "));
    if let Some(weight) = arguments.iter().find_map(|argument| argument.weight.as_ref()) {
        let message = "only `discrete` takes `value: probability`";
        return Err(Diagnostic::error(weight.span, message).with_hint(usage()));
    }
    let given = arguments.len();
    if wanted == given {
        return Ok(arguments.iter().map(|argument| &argument.value).collect());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    let message = format!("`{}` takes {wanted} argument{plural}, not {given}", name.text);
    let error = Diagnostic::error(*span, message);
    Err(match decimal_comma(application).filter(|_| given > wanted) {
        Some(comma) if wanted == 1 => comma,
        Some(_) => {
            error.with_hint(format!("{}, with a decimal point and no decimal comma", usage()))
        }
        None => error.with_hint(usage()),
    })
}

/// An error for two arguments that touch the comma between them with digits, as in `0,5`.
fn decimal_comma(application: &Application) -> Option<Diagnostic> {
    application.arguments.windows(2).find_map(|pair| {
        let (left, right) = (pair[0].weight.as_ref().unwrap_or(&pair[0].value), &pair[1].value);
        (pair[1].weight.is_none() && left.has_decimal_comma_before(right))
            .then(|| crate::syntax::decimal_comma(left.span, right.span))
    })
}

pub struct Parameter {
    pub value: Expr,
    pub span: Span,
}

impl Parameter {
    fn constant(&self) -> Option<&Rational> {
        if let Expr::Number(value) = &self.value { Some(value) } else { None }
    }

    fn require(&self, holds: impl Fn(&Rational) -> bool, rule: &str) -> Result<(), Diagnostic> {
        match self.constant() {
            Some(value) if !holds(value) => {
                Err(Diagnostic::error(self.span, format!("{rule}, but this is {value}")))
            }
            _ => Ok(()),
        }
    }

    fn require_at_most(&self, most: &Parameter, rule: &str) -> Result<(), Diagnostic> {
        self.require(|value| most.constant().is_none_or(|most| value <= most), rule)
    }

    fn require_natural(&self) -> Result<(), Diagnostic> {
        self.require(|n| n.is_integer() && !n.is_negative(), "a count must be a natural number")
    }

    pub fn require_probability(&self) -> Result<(), Diagnostic> {
        let holds = |p: &Rational| !p.is_negative() && *p <= Rational::ONE;
        self.require(holds, "a probability must lie between 0 and 1")
    }
}

/// That these numbers lie within a distribution's ranges.
pub fn check_parameters(law: &Distribution<Rational>) -> Result<(), Diagnostic> {
    let span = Span::default();
    let given = law.map(|value| Parameter { value: Expr::Number(value.clone()), span });
    check_ranges(&given.map(|parameter| parameter), span)
}

fn check_ranges(distribution: &Distribution<&Parameter>, span: Span) -> Result<(), Diagnostic> {
    const ORDERED: &str = "the lower end must be at most the upper end";
    const WHOLE: &str = "the ends of `uniform_int` must be integers";
    match distribution {
        Distribution::Uniform { low, high } => low.require_at_most(high, ORDERED),
        Distribution::UniformInt { low, high } => {
            low.require(Rational::is_integer, WHOLE)?;
            high.require(Rational::is_integer, WHOLE)?;
            low.require_at_most(high, ORDERED)
        }
        Distribution::Bernoulli { p } => p.require_probability(),
        Distribution::Binomial { trials, p } => {
            trials.require_natural().and(p.require_probability())
        }
        Distribution::Hypergeometric { population, marked, draws } => {
            [population, marked, draws].iter().try_for_each(|it| it.require_natural())?;
            marked.require_at_most(population, "at most all N items can be marked")?;
            draws.require_at_most(population, "at most all N items can be drawn")
        }
        Distribution::Geometric { p } => {
            p.require_probability()?;
            p.require(Rational::is_positive, "the chance of success must be above 0")
        }
        Distribution::Poisson { mean } => {
            mean.require(|mean| !mean.is_negative(), "the mean must be at least 0")
        }
        Distribution::Exponential { rate } => {
            rate.require(Rational::is_positive, "the rate must be above 0")
        }
        Distribution::Normal { deviation, .. } => {
            deviation.require(|sd| !sd.is_negative(), "the standard deviation must be at least 0")
        }
        Distribution::Beta { a, b } => [a, b]
            .iter()
            .try_for_each(|it| it.require(Rational::is_positive, "a and b must be above 0")),
        Distribution::Gamma { shape, rate } => {
            shape.require(Rational::is_positive, "the shape must be above 0")?;
            rate.require(Rational::is_positive, "the rate must be above 0")
        }
        Distribution::Discrete(outcomes) => check_weights(outcomes, span),
    }
}

fn check_weights(outcomes: &[(&Parameter, &Parameter)], span: Span) -> Result<(), Diagnostic> {
    let (mut total, mut all_constant) = (Rational::ZERO, true);
    for (_, p) in outcomes {
        p.require_probability()?;
        match p.constant() {
            Some(p) => total = constants::within_limit(&total + p, span)?,
            None => all_constant = false,
        }
    }
    if total > Rational::ONE || all_constant && !total.is_one() {
        let or_more = if all_constant { "" } else { " or more" };
        let message = format!("the probabilities must sum to 1, but they sum to {total}{or_more}");
        return Err(Diagnostic::error(span, message)
            .with_hint("numbers are exact, so write a third as `1/3`, not as `0.333`"));
    }
    Ok(())
}
