//! Moment generating functions, as power series cut off after the last moment that we need.

use std::array::from_fn;

use dashu_ratio::RBig;

use crate::campaign::truth::{ORDERS, Value, binomial, power, sum};

/// The moments 0 to `ORDERS` of a random number.
#[derive(Clone)]
pub struct Moments(pub [RBig; ORDERS + 1]);

impl Moments {
    pub fn constant(value: &RBig) -> Moments {
        Moments(from_fn(|k| power(value, k)))
    }

    /// From the moments 1 to `ORDERS`, as in `"1 2 6 24"`.
    pub fn listed(moments: &str) -> Moments {
        let mut moments = ["1"].into_iter().chain(moments.split(' '));
        Moments(from_fn(|_| moments.next().and_then(|m| m.parse().ok()).expect("a fraction")))
    }

    /// Of the sum of two independent numbers.
    pub fn plus(&self, other: &Moments) -> Moments {
        Moments(from_fn(|k| sum((0..=k).map(|j| binomial(k, j) * &self.0[j] * &other.0[k - j]))))
    }

    pub fn times(&self, factor: &RBig) -> Moments {
        Moments(from_fn(|k| &self.0[k] * power(factor, k)))
    }

    /// Of the sum of `count` independent copies.
    pub fn copies(&self, count: usize) -> Moments {
        (0..count).fold(Moments::constant(&RBig::ZERO), |total, _| total.plus(self))
    }

    /// Of a number drawn from one of the parts, by its probability.
    pub fn mixture(parts: &[(RBig, Moments)]) -> Moments {
        Moments(from_fn(|k| sum(parts.iter().map(|(p, part)| p * &part.0[k]))))
    }

    pub fn values(&self) -> [Value; ORDERS] {
        from_fn(|k| Value::Exact(self.0[k + 1].clone()))
    }
}
