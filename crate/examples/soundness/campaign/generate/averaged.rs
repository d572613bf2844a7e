//! Uniform draws, some of which a chain may replace by their means, and some not.

use fastrand::Rng;

use super::{Case, Oracle, pick};

/// It has the same mean as `uniform(0, 2)` for anything that is a cubic between the integers.
const STAND_IN: &str = "discrete(1/6: 3/16, 1/2: 1/8, 5/6: 3/16, 7/6: 3/16, 3/2: 1/8, 11/6: 3/16)";

/// Each keeps the cost such a cubic in `u` and in `v`, also where an adversary sees them.
const USES: &str = "tick(u) | tick(1 - 2*u) | tick(t*u) | tick(u*v) | tick(u/2 + v) | tick(u*u) \
    | tick(u*(u + v)) | tick([u < t]*u) | tick(max(u, 1)) | tick(floor(u)) | tick(-u) \
    | if u < 1 then tick(u) fi | if t > u then tick(3) else tick(v) fi | if 2*u < 2 then tick(u) fi \
    | if u >= 1 and v < t then tick(u - v) fi | if prob(u/2) then tick(u) fi | t := 1 - t | t := 1 \
    | t := u < 1 | t := flip() | w := u; tick(w*u) | a[0] := u; tick(a[0]*u) | tick(same(u)*u) \
    | pay() | flip_t(); tick([u < t]) | if * then tick(u - 1) fi | tick(chosen()*(u - 1)) \
    | u ~ DRAW | redraw() | u := 1 | while prob(1/2) do tick(u) od \
    | for i := 0 to 2 do tick([u < i]) od | while DRAW < 1 do tick(1) od \
    | if u < 1 then while true do skip od fi";

const FUNCTIONS: [(&str, &str); 5] = [
    ("same", "(k) begin return k"),
    ("pay", "() begin tick(u*[u < 1])"),
    ("flip_t", "() begin t := 1 - t"),
    ("chosen", "() begin if * then return 1 fi"),
    ("redraw", "() begin u ~ DRAW"),
];

pub fn case(rng: &mut Rng) -> Case {
    let uses = Vec::from_iter(USES.split('|').map(str::trim));
    let main = Vec::from_iter((0..rng.usize(1..=4)).map(|_| pick(rng, &uses))).join("\n");
    let called = FUNCTIONS.iter().filter(|(name, _)| main.contains(name));
    let functions =
        String::from_iter(called.map(|(name, rest)| format!("func {name}{rest} end\n")));
    let last = pick(rng, &["tick(t)", "tick(u)", "tick(u)", "query E[t*u - v]", "query Pr[u < t]"]);
    let text = format!("int x\n{functions}t := x mod 3\nu ~ DRAW\nv ~ DRAW\n{main}\n{last}\n");
    Case::new(
        text.replace("DRAW", "uniform(0, 2)"),
        Oracle::StandIn(text.replace("DRAW", STAND_IN)),
    )
}
