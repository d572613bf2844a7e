//! The gamma distribution, and the beta distribution that two of its samples give.
//!
//! Below a shape of 1, a sample is one of the shape plus 1, times U^(1/shape) for a uniform U.

use libm::{exp, log, log1p, pow};

use super::standard_normal;
use crate::simulate::random::Generator;

/// With a rate of 1.
pub fn gamma(shape: f64, generator: &mut Generator) -> f64 {
    if shape < 1.0 {
        return gamma(shape + 1.0, generator) * pow(generator.positive_unit(), 1.0 / shape);
    }
    // Marsaglia and Tsang's method (2000). Over 95% of its tries are accepted.
    let scale = shape - 1.0 / 3.0;
    loop {
        let normal = standard_normal(generator);
        let t = normal / (3.0 * scale.sqrt());
        if t <= -1.0 {
            continue;
        }
        // 1 − v + ln v for v = (1 + t)³, in a form that keeps its digits where t is tiny.
        let gap = 3.0 * (log1p(t) - t) - t * t * (3.0 + t);
        if log(generator.positive_unit()) < 0.5 * normal * normal + scale * gap {
            return scale * ((1.0 + t) * (1.0 + t) * (1.0 + t));
        }
    }
}

pub fn beta(a: f64, b: f64, generator: &mut Generator) -> f64 {
    let least = a.min(b);
    if least >= 1.0 {
        return 1.0 / (1.0 + gamma(b, generator) / gamma(a, generator));
    }
    // Both samples may be too small for a double, and even their logarithms too large.
    let [(log_a, boost_a), (log_b, boost_b)] = [a, b].map(|shape| {
        let log_sample = log(gamma(shape + 1.0, generator));
        (log_sample, log(generator.positive_unit()) * (least / shape))
    });
    1.0 / (1.0 + exp(log_b - log_a + (boost_b - boost_a) / least))
}
