//! Certificates written out by hand, each lacking one condition, which the checker must refuse.
//! `scripts/side-conditions.js` shows that these tests guard every condition.

mod almost_sure;
mod arrays;
mod claims;
mod clocks;
mod divergence;
mod facts;
mod forger;
mod functions;
mod moments;
mod overshoots;
mod proofs;
mod questions;
mod rules;
mod tables;
mod tameness;
mod theorems;
mod weights;

/// A fair walk in a wedge: E[T] = 3xy is finite, and E[T²] is not.
const WEDGE: &str = "int x, y; assume x >= 1 and y >= 1
    while x > 0 and y > 0 do
        tick(1)
        if prob(1/3) then x := x + 1 elif prob(1/2) then x := x - 1; y := y + 1 else y := y - 1 fi
    od";

/// Costs nothing, as it never ends.
const ENDLESS: &str = "while true do skip od; tick(1)";

/// Ends with probability 1/2 only, and has infinite mean.
const SUPERCRITICAL: &str =
    "func f() begin tick(1); if prob(2/3) then call f; call f fi end; call f";
