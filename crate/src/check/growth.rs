//! How fast a value can grow with the number n of steps.

/// C may depend on the inputs. M is the largest noise drawn so far: it is not bounded, but each of
/// its moments grows more slowly than any power of n. See "Growth orders" in `docs/theorems.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    /// At most C·(n + 1)ᵍ in size, on every run.
    Surely(u32),
    /// At most C·(n + 1)ᵍ times a power of M.
    InMoments(u32),
    /// No polynomial is known to bound it.
    Unknown,
}

impl Growth {
    pub const BOUNDED: Growth = Growth::Surely(0);
    /// It has all its moments, but no bound.
    pub const TAME: Growth = Growth::InMoments(0);

    pub fn order(self) -> Option<u32> {
        match self {
            Growth::Surely(order) | Growth::InMoments(order) => Some(order),
            Growth::Unknown => None,
        }
    }

    pub fn is_bounded(self) -> bool {
        self == Growth::BOUNDED
    }

    /// Bounded or tame.
    pub fn has_all_moments(self) -> bool {
        self.order() == Some(0)
    }

    /// Of a product.
    pub fn times(self, other: Growth) -> Growth {
        self.combined(other, u32::checked_add)
    }

    pub fn pow(self, exponent: u32) -> Growth {
        self.combined(self, |order, _| order.checked_mul(exponent))
    }

    /// Of a sum, or of a value that is either.
    pub fn plus(self, other: Growth) -> Growth {
        self.combined(other, |a, b| Some(a.max(b)))
    }

    /// Of a sum with a term for each step.
    pub fn accumulated(self) -> Growth {
        self.times(Growth::Surely(1))
    }

    /// Of a value that has both.
    pub fn tighter(self, other: Growth) -> Growth {
        std::cmp::min_by_key(self, other, |growth| {
            (growth.order().is_none(), growth.order(), matches!(growth, Growth::InMoments(_)))
        })
    }

    fn combined(self, other: Growth, combine: impl Fn(u32, u32) -> Option<u32>) -> Growth {
        let order = self.order().zip(other.order()).and_then(|(a, b)| combine(a, b));
        match (order, self, other) {
            (None, ..) => Growth::Unknown,
            (Some(order), Growth::Surely(_), Growth::Surely(_)) => Growth::Surely(order),
            (Some(order), ..) => Growth::InMoments(order),
        }
    }
}

impl std::iter::Sum for Growth {
    fn sum<I: Iterator<Item = Growth>>(summands: I) -> Growth {
        summands.fold(Growth::BOUNDED, Growth::plus)
    }
}
