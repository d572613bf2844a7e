//! Programs whose costs are harmonic numbers, powers, logarithms and quotients, or nearly.

use fastrand::Rng;

use super::pick;

/// Each `<a|b>` is one of its options.
const SHAPES: &[&str] = &[
    // Harmonic numbers
    "for i := <1|2> to n do if prob(1/(i + <0|0|1|3>)) then tick(<1|1|-2|i|1/i>) fi od",
    "k := n; while k > <0|0|1> do tick(<1|2|-1|k>); if prob(k/(n + <0|1|2>)) then k-- fi od",
    "k := 0; while k < n do tick(1); if prob((k + 1)*(n - k)/(n + 1)^2) then k++ fi od",
    "while n > 0 do tick(<1/n|1/n^2|harmonic(n)|n*harmonic(n, 2)|1/(n*(n + 1))>); n -= <1|1|2> od",
    "while n > <0|1> do tick(<1|n|1/n|-1>); n ~ uniform_int(<0|0|1>, n - <0|1>) od",
    "func f(m) begin var k
       if m > <0|1|2> then
         k ~ uniform_int(1, m); tick(<1|m|m - 1|k|m^2|-m>)
         f(k - 1); <f(m - k)|f(m - k)|skip|if prob(1/2) then f(m - k) fi>
       fi
     end
     f(n)",
    "lo := <0|1>; hi := n + 1; k := <1|n + 1>
     while lo < hi do
       p ~ uniform_int(lo, hi); tick(<1|hi - lo>)
       if p = k then break elif p < k then lo := p + 1 else hi := p - 1 fi
     od",
    // Powers
    "w := <1|-1|3>
     while n > 0 do n--; <if prob(1/3) then|if prob(1/2) then|if * then> w := <2*w|-w|w/2|0|3*w + 1> else w := <w|w/3|1 - w|w + n> fi od
     tick(<w|w|w^2|-w>)",
    "assume 0 <= p and p <<|=> 1
     while n > 0 do tick(<1|n>); n--; if prob(<p|1 - p|p/2>) then <break|break|tick(3); break> fi od",
    "k := <1|2|n>; while 0 < k and k < n + 2 do <tick(1)|skip|tick(k)>; if prob(<1/3|3/4|2/5>) then k++ else k -= <1|1|2> fi od
     tick(<0|[k > 0]|k>)",
    "x := 0; while x < n do tick(<1|2|x>); if prob(<1/2|2/3>) then x++ else x := <0|0|1> fi od",
    "func f(m) begin
       if m > 0 then f(m - 1); tick(<1|m|2^m|-1|(-1)^m>); <f(m - 1)|if prob(1/3) then f(m - 1) fi|f(m - 2)> fi
     end
     f(n)",
    "e := <2|3>; for i := 1 to n do if prob(e/(<3|4>)) then e-- fi od; tick(e^<1|2>)",
    "z := 1; for i := 1 to min(n, 3) do <tick(z)|skip>; z ~ binomial(2*z, <1/2|3/4|1/4>) od; tick(z)",
    // Quotients
    "r := <1|2>; b := <1|3>
     while n > 0 do n--; if prob(r/(r + b)) then r += <1|1|2> else b++ fi od
     tick(<r|r/(r + b)|r*b>)",
    "on := 1; while n > <2|3> do if prob(<1|2>/n) then on := 0 fi; n-- od; tick(on)",
    "kept := 0; for i := 1 to n do if prob(1/i) then kept := i fi od; tick(<[kept = 2]|kept|[kept = n]>)",
    "k := <1|2>; while 0 < k and k < n do if prob(1/2) then k++ else k-- fi od; tick([k >= n])",
    // Logarithms
    "n := <3|4|7>*n + <0|1>
     while n > <1|1|2> do tick(<1|1|3|-1>); <if prob(1/2) then|if true then> n := <floor|ceil>(n/<2|2|3>) fi od",
    "x := <1|1|3>; while x <<|=> <4|5>*n do tick(1); if prob(<1|2/3>) then x := <2|2|3>*x fi od",
    "x := <4|5>*n; while x ><|=> <1|3> do tick(1); x := <x/2|x/2|2*x/3> od",
    "func f(m) begin if m > 1 then tick(<1|m|m - 1>); f(floor(m/2)); <f(ceil(m/2))|f(floor(m/2))|skip> fi end
     f(<2|3>*n)",
    "n := 2*n; while n > <0|1> do tick(1); n ~ binomial(n, <1/2|1/3|3/4>) od",
    "lo := 0; hi := 3*n
     while hi - lo > 1 do tick(1); mid := (lo + hi) div 2; if <*|prob(1/2)> then lo := mid else hi := mid fi od",
    // The functions in the text
    "k ~ <uniform_int(1, n + 9)|uniform_int(n - 3, 7)|uniform_int(0, n + 2)|binomial(n + 2, 1/3)>
     tick(<1|k|k^2|[k > 1]>*<harmonic(k)|harmonic(n - k, 2)|harmonic(k)*harmonic(n + 2 - k)|harmonic(k)^2|2^k|(-1/2)^k|1/(k + 6)|3^(n - k)>)",
];

pub fn program(rng: &mut Rng) -> String {
    let declaration = pick(rng, &["nat n", "nat n", "int n", "int n\nassume n >= 1"]);
    format!("{declaration}\n{}\n", chosen(pick(rng, SHAPES), rng))
}

/// A `<` before a space or another `<` is a comparison.
pub fn chosen(mut shape: &str, rng: &mut Rng) -> String {
    let mut text = String::new();
    while let Some((before, rest)) = shape.split_once('<') {
        text += before;
        if rest.starts_with([' ', '<', '=']) {
            text.push('<');
            shape = rest;
            continue;
        }
        // Inside the options, a `>` is a comparison if it has a space before it.
        let is_end = |(at, _): &(usize, &str)| !rest[..*at].ends_with(' ');
        let (end, _) = rest.match_indices('>').find(is_end).expect("the options end");
        text += pick(rng, &Vec::from_iter(rest[..end].split('|')));
        shape = &rest[end + 1..];
    }
    text + shape
}
