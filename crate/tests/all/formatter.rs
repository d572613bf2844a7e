//! The formatter's layout. That it keeps every program's meaning is fuzzed.

use expect_test::expect;
use tickbound::syntax::format;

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
