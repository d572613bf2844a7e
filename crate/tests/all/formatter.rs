//! The formatter's layout. That it keeps every program's meaning is fuzzed.

use expect_test::expect;
use fastrand::Rng;
use tickbound::program::Program;
use tickbound::syntax::format;

use crate::support::parsed;

const SHORTER_FORMS: &str = "nat n,m;bool b\nfunc f(k){return -1+f (k-1)}\n\
    for i=n downto -m do x+=1;a[ i,m ]-=-2;y*=2;z/=3 od x++;y--\n\
    for i:=1 to(n)do # up\nswap (a[i][1],x);x,y=y,x od\n\
    repeat u,v~flip( );tick(1) until(u+v=1)\nrepeat\nx--\nuntil - -x div(2)\n\
    query E [x]\nquery Pr[x>0&&!b||y%2=0]";
const BRACES: &str = "while(x>0){{x>0;3x}{x=x-1}[2/3]{x++};tick(1)}\n\
    if(x){skip}else if(y){x--}else{}\nrepeat{x++}until *;{}[]{skip}\n\
    while (y)\n{ # outer\n{x--}\n[1/2]\n{x++}\n// last\n}";
const WORDS_AS_NAMES: &str =
    "for for=to to to do until=div div div;repeat=2div-1 od;nat=to-1;query=until-1";

#[test]
fn it_indents_spaces_and_respells_but_keeps_comments() {
    let source = "\n\nassume n≥0∧¬(n=3)   # größer ≥ 0\nfunc f( a,b )begin\nvar c\n\n\n\n\
        {a<b;2(b−a)}while a<b do if prob( .5 )then a=a+1 else c~discrete(0:1/2,-1:1/2)fi;tick(1)od\n\
        // the end\n        return -c+\na end x:=call f(0,n²)";
    expect![[r#"
        assume n >= 0 and not (n = 3)   # größer ≥ 0
        func f(a, b) begin
          var c

          { a < b; 2(b - a) }
          while a < b do
            if prob(.5) then a := a + 1 else c ~ discrete(0: 1/2, -1: 1/2) fi;
            tick(1)
          od
          // the end
          return -c +
              a
        end
        x := call f(0, n²)
    "#]]
    .assert_eq(&format(source).unwrap());
}

#[test]
fn it_does_not_part_a_product() {
    assert_eq!(format("x=2(y)(z)+tt(y)").unwrap(), "x := 2(y)(z) + tt(y)\n");
}

#[test]
fn it_keeps_windows_line_ends() {
    assert_eq!(format("x=1 # a\r\ny=2").unwrap(), "x := 1 # a\r\ny := 2\r\n");
}

/// The text laid out, which must mean the same and be laid out for good.
fn formatted(source: &str) -> String {
    let text = format(source).unwrap();
    assert_eq!(parsed(&text).canonical_text(), parsed(source).canonical_text(), "{source}");
    assert_eq!(format(&text).unwrap(), text, "{source}");
    text
}

#[test]
fn it_lays_out_the_shorter_forms() {
    expect![[r#"
        nat n, m; bool b
        func f(k) { return -1 + f(k - 1) }
        for i := n downto -m do x += 1; a[i, m] -= -2; y *= 2; z /= 3 od
        x++; y--
        for i := 1 to (n) do # up
          swap(a[i][1], x); x, y := y, x
        od
        repeat u, v ~ flip(); tick(1) until (u + v = 1)
        repeat
          x--
        until - -x div (2)
        query E[x]
        query Pr[x > 0 && !b || y % 2 = 0]
    "#]]
    .assert_eq(&formatted(SHORTER_FORMS));
}

#[test]
fn it_tells_blocks_in_braces_from_claims() {
    expect![[r#"
        while (x > 0) {
          { x > 0; 3x }
          { x := x - 1 } [2/3] { x++ };
          tick(1)
        }
        if (x) { skip } else if (y) { x-- } else { }
        repeat { x++ } until *;
        { } [] { skip }
        while (y)
        { # outer
          {
            x--
          }
          [1/2]
          {
            x++
          }
          // last
        }
    "#]]
    .assert_eq(&formatted(BRACES));
}

#[test]
fn it_takes_no_variable_for_a_keyword() {
    expect![[r#"
        for for := to to to do until := div div div; repeat := 2div - 1 od;
        nat := to - 1; query := until - 1
    "#]]
    .assert_eq(&formatted(WORDS_AS_NAMES));
}

#[test]
fn it_neither_joins_nor_parts_two_signs() {
    assert_eq!(formatted("x=a% --b+ - -c--d"), "x := a % --b + - -c - -d\n");
}

#[test]
fn however_a_program_is_spaced_it_keeps_its_meaning_and_comments() {
    let rng = &mut Rng::with_seed(1);
    let mut n_read = 0;
    for source in [SHORTER_FORMS, BRACES, WORDS_AS_NAMES].iter().cycle().take(900) {
        let mut text = source.to_string();
        for _ in 0..rng.usize(1..5) {
            let at = rng.usize(..text.len());
            let replaced = at..at + usize::from(text[at..].starts_with([' ', '\n']));
            text.replace_range(replaced, ["", " ", "\n", "# c\n", ";", "-"][rng.usize(..6)]);
        }
        if Program::parse(&text).is_ok() {
            assert_eq!(formatted(&text).matches('#').count(), text.matches('#').count(), "{text}");
            n_read += 1;
        }
    }
    assert!(n_read > 150, "{n_read}");
}
