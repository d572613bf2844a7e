//! Ordinary loops in unusual shapes, and the rules that serve them.

use dashu_ratio::RBig;
use fastrand::Rng;

use super::textbook::chosen;
use super::{Case, Oracle, pick, pick_number};
use crate::campaign::truth::{Truth, Value};

/// With finitely many states. Each `<a|b>` is one of its options.
const FINITE: &[&str] = &[
    // Remainders
    "i := <0|1|-2>; while i < n do if i mod <2|3|4> = <0|1> then tick(<1|i|-1>) else <skip|tick(2)> fi; i += <1|1|2> od",
    "while n > 0 do tick(<1|n mod 2|n mod 3>); if (n + <0|1>) mod 2 = 0 then n -= <1|2> else <n--|if prob(1/2) then n-- fi> fi od",
    // Curved tests
    "x := <0|1>; while x^2 + <0|x|2*x> < <n|n^2|9|10> do tick(<1|-1|x>); if prob(<1/2|2/3>) then x++ else x-- fi od",
    "x := 0; y := 0; while x^2 + y^2 < <n|5> do tick(1); if prob(1/2) then x += choice(-1, 1) else y += choice(-1, <1|2>) fi od",
    "a := 0; b := <0|1>; while a*b < <1|2|n> do tick(<1|a>); if prob(1/3) then a := min(a + 1, 3 + abs(n)) else b := min(b + 1, 2) fi od",
    // One loop's result as the next one's cost
    "z := <0|-3>; while n > 0 do z += <n^2|n^3|n^2 - 2*n|-n>; <n--|n -= 2> od; while z > 0 do tick(1); z-- od",
    "y := 0; for i := 1 to 3 do if prob(1/2) then y += n else y -= <n|1> fi od; while y > 0 do tick(<1|-1>); y-- od",
    // Recursions that pay for what their own calls return or change
    "func f(k) begin var r
       if k <= 0 then return <0|1|-2> fi
       r := f(k - 1); tick(<r|-r|2*r + 1|r^2|k*r>)
       if <prob(1/2)|prob(1/3)|*> then return <r + 1|2*r|k|-r> else return <r|r - 1|0> fi
     end
     f(n)",
    "func f(k) begin
       if k > 0 then tick(<x|-x|1>); <x ~ bernoulli(1/2)|x += choice(0, 2)|x := 1 - x>; f(k - 1); <tick(x)|f(k - 2)|f(k - 1); tick(2*x)> fi
     end
     x := <0|1|n>; f(min(n, 4))",
];

/// Each has a start, a condition and a body, and ends from every input.
const LOOPS: &[[&str; 3]] = &[
    ["skip", "n > 0", "tick(<1|n|-1>); if prob(<1/2|3/4>) then n-- fi"],
    ["k := <0|1>", "0 < k and k < n", "tick(<1|k>); if prob(1/2) then k++ else k-- fi"],
    ["k := 0", "k < n", "tick(<1|2>); if prob((n - k)/n) then k++ fi"],
    ["skip", "n > 1", "tick(1); n := floor(n/2)"],
    ["k := <2|3>", "n > 0 or k > 0", "tick(1); if n > 0 then n-- else k -= flip(1/2) fi"],
    ["skip", "n > 0", "tick(<1|-1>); if * then n-- else n -= 2 fi"],
];

/// The same loop in each shape, the plain one first.
pub fn one_loop_in_each_shape(rng: &mut Rng) -> [String; 6] {
    let [start, test, body] = pick(rng, LOOPS).map(|part| chosen(part, rng));
    let declaration = pick(rng, &["nat n", "int n"]);
    [
        format!("while {test} do {body} od"),
        format!("while true do if not ({test}) then break fi; {body} od"),
        format!("if {test} then while true do {body}; if not ({test}) then break fi od fi"),
        format!(
            "over := [not ({test})]; while over = 0 do {body}; if not ({test}) then over := 1 fi od"
        ),
        format!("go := 1; while go = 1 do if {test} then {body} else go := 0 fi od"),
        format!(
            "pc := 0; while pc != 2 do
               if pc = 0 then if {test} then pc := 1 else pc := 2 fi else {body}; pc := 0 fi
             od"
        ),
    ]
    .map(|shape| format!("{declaration}\n{start}\n{shape}\n"))
}

pub fn case(rng: &mut Rng) -> Case {
    match rng.u8(0..10) {
        0..=1 => overshoot(rng),
        2 => Case::new(chosen(GROWING_STEPS, rng), Oracle::Simulator),
        3..=4 => {
            let shapes = one_loop_in_each_shape(rng);
            Case::new(pick(rng, &shapes[1..]), Oracle::Solver)
        }
        _ => {
            let (declaration, text) =
                (pick(rng, &["nat n", "int n"]), chosen(pick(rng, FINITE), rng));
            // Without an input, the solved value stands in for a bound.
            let is_fixed = rng.u8(0..4) == 0 && !text.contains("func");
            let start = if is_fixed { "n := 4" } else { declaration };
            Case::new(format!("{start}\n{text}\n"), Oracle::Solver)
        }
    }
}

const GROWING_STEPS: &str = "int x\nk := <0|-2>
    while x > 0 do tick(<1|2>); k++; if prob(<1/4|1/3>) then x += <k|k^2|3> else x -= <k^2|k^2 - 3*k> fi od\n";

/// Arrivals up to the time x, and then a fee on how far the last one overshoots it.
fn overshoot(rng: &mut Rng) -> Case {
    let (is_geometric, rate) = (rng.bool(), pick_number(rng, "1/4 1/2 2/3 1"));
    let [each, per_gap, linear, square] = [(); 4].map(|()| pick_number(rng, "0 0 1 1 -1 3"));
    let (declaration, law) =
        if is_geometric { ("int x\n", "geometric") } else { ("", "exponential") };
    let source = format!(
        "{declaration}assume x > 0
         while x > 0 do gap ~ {law}({rate}); x -= gap; tick({each} + {per_gap}*gap) od
         tick({linear}*x + {square}*x^2)\n"
    );
    Case::with_formula(source, move |x| {
        let (one, two) = (RBig::ONE, RBig::from(2));
        // The mean of the overshoot, and that of its square.
        let (first, second) = match is_geometric {
            true => ((&one - &rate) / &rate, (&one - &rate) * (&two - &rate) / (&rate * &rate)),
            false => (&one / &rate, two / (&rate * &rate)),
        };
        let time = x + &first;
        let n_gaps = &time * &rate;
        let mean = &each * &n_gaps + &per_gap * time - &linear * first + &square * second;
        Truth::of_mean(Value::Exact(mean), Value::Exact(n_gaps))
    })
}
