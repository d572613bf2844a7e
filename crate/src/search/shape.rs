//! The families of potentials that the search tries.

use crate::collections::BTreeMap;
use crate::flow::CycleId;

/// How a template splits the states into cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cases {
    /// One polynomial.
    #[default]
    None,
    /// One more for each guard of the costs and of what follows.
    Inherited,
    /// Those only while a loop's condition holds, and elsewhere what follows the loop.
    Guarded,
    /// Those for each value of the flags and small counters.
    FewValues,
    ManyValues,
    /// One more for each test that a round makes.
    Finer,
    /// One more for each comparison in those tests.
    Tests,
    /// Those of `Finer`, and one for each curved test that it leaves out.
    Curves,
    /// One more for each value of a remainder.
    Remainders,
    /// One for each way in which a product of counters can be small.
    Factors,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub cases: Cases,
    pub degree: usize,
    /// Whether terms may be divided by the cycle's rates of progress.
    pub divides: bool,
    /// Whether a bridge over a sample may have the sample's square.
    pub has_quadratic_bridges: bool,
    /// Whether what is paid past the overshoot of a sample must have the mean 0, in place of a bridge.
    pub is_memoryless: bool,
    /// Whether the degree counts each variable with its weight.
    pub is_graded: bool,
    pub has_far_squares: bool,
}

pub type Shapes = BTreeMap<CycleId, Shape>;

impl Shape {
    pub const fn new(cases: Cases, degree: usize) -> Shape {
        Shape {
            cases,
            degree,
            divides: false,
            has_quadratic_bridges: false,
            is_memoryless: false,
            is_graded: false,
            has_far_squares: false,
        }
    }

    pub const fn dividing(self) -> Shape {
        Shape { divides: true, ..self }
    }

    pub fn with_quadratic_bridges(self) -> Shape {
        Shape { has_quadratic_bridges: true, ..self }
    }

    pub fn memoryless(self) -> Shape {
        Shape { is_memoryless: true, ..self }
    }

    pub fn graded(self, has_far_squares: bool) -> Shape {
        Shape { is_graded: true, has_far_squares, ..self }
    }

    /// Whether its linear program is at least as large as the other's.
    pub fn includes(self, other: Shape) -> bool {
        let has_cases = self.cases == other.cases
            || self.cases > other.cases && other.cases <= Cases::Inherited
            || self.cases == Cases::Finer && other.cases == Cases::Guarded;
        has_cases
            && self.degree >= other.degree
            && !other.divides
            && !other.is_graded
            && !other.changes_rules()
    }

    /// Whether the same terms may have a solution in this shape, and none in the usual one.
    pub fn changes_rules(self) -> bool {
        self.has_quadratic_bridges || self.is_memoryless || self.has_far_squares
    }

    /// Whether its unknowns speak only of the states in which a loop goes on.
    pub fn is_guarded(self) -> bool {
        self.cases >= Cases::Guarded
    }

    pub fn for_inner_cycle(self) -> Shape {
        let cases = match self.cases {
            Cases::None => Cases::Inherited,
            Cases::ManyValues => Cases::FewValues,
            Cases::Factors => Cases::Guarded,
            cases => cases,
        };
        Shape { is_graded: self.is_graded, ..Shape::new(cases, self.degree.max(1)) }
    }
}
