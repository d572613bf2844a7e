//! How the stepper reads on the shorter forms.

use expect_test::{Expect, expect};

use super::*;

/// A line for each step: its rule, the variables, S and K.
#[track_caller]
fn check_steps(source: &str, expected: Expect) {
    let line = |position| {
        let StepView { fired, variables, statement, continuation, .. } =
            view(source, position, &[]);
        let variables = variables.iter().map(|it| format!("{}={} ", it.name, it.value));
        let frames = continuation.iter().filter(|frame| frame.kind != "Kstop");
        let frames = frames.map(|frame| match frame.kind {
            "Kloop" => " | Kloop".into(),
            kind => format!(" | {kind} {}", frame.text),
        });
        format!(
            "{:14}{}> {}{}\n",
            fired.unwrap().rule,
            String::from_iter(variables),
            statement.map_or("skip".into(), |statement| statement.text),
            String::from_iter(frames),
        )
    };
    expected.assert_eq(&String::from_iter((1..=view(source, u32::MAX, &[]).position).map(line)));
}

/// The array at the end of the run, with `!` at what the last step set.
fn last_array(source: &str) -> String {
    let array = view(source, u32::MAX, &[]).arrays.remove(0);
    let label = |index: &Option<String>| index.clone().unwrap_or("…".into());
    let mut lines = vec![Vec::from_iter(array.columns.iter().map(label)).join(" ")];
    for (row, cells) in array.cells.iter().enumerate() {
        let cells = cells.iter().map(|cell| match cell {
            Some(cell) => format!("{}{}", cell.value, if cell.changed { "!" } else { "" }),
            None => "…".into(),
        });
        let heading = array.rows.as_ref().map(|rows| label(&rows[row]) + ":");
        lines.push(Vec::from_iter(heading.into_iter().chain(cells)).join(" "));
    }
    lines.join("\n")
}

#[test]
fn a_for_loop_counts_as_it_tests() {
    let source = "n := 2; for i := 1 to n do n += 1; if i = 1 then continue fi od";
    check_steps(
        source,
        expect![[r#"
        E-Seq         n=0 i=0 > n := 2 | Kseq for i := 1 to n do n += 1; if i = 1 then continue fi od
        E-Assign      n=2 i=0 > skip | Kseq for i := 1 to n do n += 1; if i = 1 then continue fi od
        E-Skip-Seq    n=2 i=0 > for i := 1 to n do n += 1; if i = 1 then continue fi od
        E-For         n=2 i=1 > skip | Kloop
        E-Skip-For    n=2 i=1 > n += 1; if i = 1 then continue fi | Kloop
        E-Seq         n=2 i=1 > n += 1 | Kseq if i = 1 then continue fi | Kloop
        E-Assign      n=3 i=1 > skip | Kseq if i = 1 then continue fi | Kloop
        E-Skip-Seq    n=3 i=1 > if i = 1 then continue fi | Kloop
        E-Cond        n=3 i=1 > continue | Kloop
        E-Continue    n=3 i=2 > skip | Kloop
        E-Skip-For    n=3 i=2 > n += 1; if i = 1 then continue fi | Kloop
        E-Seq         n=3 i=2 > n += 1 | Kseq if i = 1 then continue fi | Kloop
        E-Assign      n=4 i=2 > skip | Kseq if i = 1 then continue fi | Kloop
        E-Skip-Seq    n=4 i=2 > if i = 1 then continue fi | Kloop
        E-Cond        n=4 i=2 > skip | Kloop
        E-Skip-For    n=4 i=3 > skip
    "#]],
    );
}

#[test]
fn a_repeat_loop_tests_last() {
    check_steps(
        "x := 0; repeat x++ until x + choice(0, 0) = 2",
        expect![[r#"
        E-Seq         x=0 > x := 0 | Kseq repeat x++ until x + choice(0, 0) = 2
        E-Assign      x=0 > skip | Kseq repeat x++ until x + choice(0, 0) = 2
        E-Skip-Seq    x=0 > repeat x++ until x + choice(0, 0) = 2
        E-Repeat      x=0 > skip | Kloop
        E-Skip-Repeat x=0 > x++ until x + choice(0, 0) = 2 | Kloop
        E-Seq         x=0 > x++ | Kseq until x + choice(0, 0) = 2 | Kloop
        E-Assign      x=1 > skip | Kseq until x + choice(0, 0) = 2 | Kloop
        E-Skip-Seq    x=1 > until x + choice(0, 0) = 2 | Kloop
        E-Sample      x=1 > until x + choice(0, 0) = 2 | Kloop
        E-Until       x=1 > skip | Kloop
        E-Skip-Repeat x=1 > x++ until x + choice(0, 0) = 2 | Kloop
        E-Seq         x=1 > x++ | Kseq until x + choice(0, 0) = 2 | Kloop
        E-Assign      x=2 > skip | Kseq until x + choice(0, 0) = 2 | Kloop
        E-Skip-Seq    x=2 > until x + choice(0, 0) = 2 | Kloop
        E-Sample      x=2 > until x + choice(0, 0) = 2 | Kloop
        E-Until       x=2 > skip
    "#]],
    );
    check_steps(
        "repeat continue until choice(1, 1) = 1",
        expect![[r#"
        E-Repeat      > skip | Kloop
        E-Skip-Repeat > continue until choice(1, 1) = 1 | Kloop
        E-Seq         > continue | Kseq until choice(1, 1) = 1 | Kloop
        E-Sample      > continue | Kseq until choice(1, 1) = 1 | Kloop
        E-Until       > skip
    "#]],
    );
}

#[test]
fn a_guard_may_draw_and_read() {
    let source = "a[0] := 1; j := 0; while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od";
    check_steps(
        source,
        expect![[r#"
        E-Seq         j=0 > a[0] := 1 | Kseq j := 0; while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od
        E-Store       j=0 > skip | Kseq j := 0; while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od
        E-Skip-Seq    j=0 > j := 0; while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od
        E-Seq         j=0 > j := 0 | Kseq while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od
        E-Assign      j=0 > skip | Kseq while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od
        E-Skip-Seq    j=0 > while j < 5 and a[j] > 0 and choice(1, 1) = 1 do j++; skip od
        E-Loop        j=0 > skip | Kloop
        E-Guard       j=0 > choice(1, 1) = 1 | Kloop
        E-Sample      j=0 > choice(1, 1) = 1 | Kloop
        E-Skip-Loop   j=0 > j++; skip | Kloop
        E-Seq         j=0 > j++ | Kseq skip | Kloop
        E-Assign      j=1 > skip | Kseq skip | Kloop
        E-Skip-Seq    j=1 > skip | Kloop
        E-Skip-Loop   j=1 > skip
    "#]],
    );
}

#[test]
fn a_formula_waits_for_its_draws_and_calls() {
    let source = "func f(k) begin return k + 1 end\nx := choice(4, 4) + f(1); tick(x)";
    check_steps(
        source,
        expect![[r#"
        E-Seq         x=0 > x := choice(4, 4) + f(1) | Kseq tick(x)
        E-Sample      x=0 > x := choice(4, 4) + f(1) | Kseq tick(x)
        E-Call        k=1 x=0 > return k + 1 | Kcall x := choice(4, 4) + f(1) | Kseq tick(x)
        E-Return      x=0 > x := choice(4, 4) + f(1) | Kseq tick(x)
        E-Assign      x=6 > skip | Kseq tick(x)
        E-Skip-Seq    x=6 > tick(x)
        E-Tick        x=6 > skip
    "#]],
    );
    let explanation = |position| view(source, position, &[]).fired.unwrap().explanation;
    assert_eq!(explanation(2), "The draw `choice(4, 4)` gave 4.");
    assert!(explanation(4).ends_with("`f(1)` gave 2."));
    check_steps(
        "a[1] := 0; x := a[0] = 1 and flip(1) or flip(1)",
        expect![[r#"
        E-Seq         x=0 > a[1] := 0 | Kseq x := a[0] = 1 and flip(1) or flip(1)
        E-Store       x=0 > skip | Kseq x := a[0] = 1 and flip(1) or flip(1)
        E-Skip-Seq    x=0 > x := a[0] = 1 and flip(1) or flip(1)
        E-Sample      x=0 > x := a[0] = 1 and flip(1) or flip(1)
        E-Assign      x=1 > skip
    "#]],
    );
}

#[test]
fn several_targets_are_set_in_one_step() {
    check_steps(
        "a, b ~ choice(1, 1); a, b := a + b, a; swap(a, b)",
        expect![[r#"
        E-Seq         a=0 b=0 > a, b ~ choice(1, 1) | Kseq a, b := a + b, a; swap(a, b)
        E-Sample-All  a=1 b=1 > skip | Kseq a, b := a + b, a; swap(a, b)
        E-Skip-Seq    a=1 b=1 > a, b := a + b, a; swap(a, b)
        E-Seq         a=1 b=1 > a, b := a + b, a | Kseq swap(a, b)
        E-Assign-All  a=2 b=1 > skip | Kseq swap(a, b)
        E-Skip-Seq    a=2 b=1 > swap(a, b)
        E-Assign-All  a=1 b=2 > skip
    "#]],
    );
}

#[test]
fn a_query_is_read_last() {
    let source = "a[1] := 3\nquery E[a[1] + 1]";
    check_steps(
        source,
        expect![[r#"
        E-Store       > skip | Kquery E[a[1] + 1]
        E-Skip-Query  > E[a[1] + 1]
        E-Query       > skip
    "#]],
    );
    assert_eq!(view(source, u32::MAX, &[]).cost, 4.0);
}

#[test]
fn the_coin_of_a_loop_test_can_be_chosen() {
    for (source, heads_does) in [
        ("repeat tick(1) until flip(1e-9)", "Leave the loop"),
        ("a[0] := 1; while a[0] = 1 and flip(1e-9) do tick(1); break od", "Go round"),
    ] {
        let before = (0..9).map(|at| view(source, at, &[])).find(|it| it.coin.is_some()).unwrap();
        assert_eq!(before.coin.unwrap().heads, heads_does);
        let end = view(source, 99, &[ChosenCoin { position: before.position, heads: true }]);
        assert_eq!((end.status, end.cost), (RunStatus::Finished, 1.0));
    }
}

#[test]
fn an_error_in_an_unseen_read_stops_before_its_statement() {
    let end = view("a[0] := 1; x := 1/2\ntick(a[0] + a[x])", u32::MAX, &[]);
    assert_eq!(
        (end.status, end.statement.unwrap().text),
        (RunStatus::Failed, "tick(a[0] + a[x])".into())
    );
    assert_eq!(end.error.map(|error| (error.line, error.column)), Some((2, 13)));
}

#[test]
fn a_small_array_is_shown_whole() {
    assert_eq!(last_array("a[-1] := 5; a[2] := 1/3; swap(a[2], a[1])"), "-1 0 1 2\n5 0 1/3! 0!");
    assert_eq!(last_array("m[1, 2] := 7; m[2, 1] := 8"), "1 2\n1: 0 7\n2: 8! 0");
}

#[test]
fn a_large_array_shows_its_ends_and_what_was_set_last() {
    let source = "for i := 1 to 1000 do a[i] := 1 od; a[1e20] := 2; swap(a[300], a[700])";
    expect![[r#"
        1 … 296 297 298 299 300 301 302 303 304 … 696 697 698 699 700 701 702 703 704 … 1e20
        1 … 1 1 1 1 1! 1 1 1 1 … 1 1 1 1 1! 1 1 1 1 … 2"#]]
    .assert_eq(&last_array(source));
    let source = "for i := 1 to 30 do for j := 1 to 30 do m[i, j] := 1 od od; m[15, 2] := 9";
    expect![[r#"
        1 2 3 4 5 6 7 8 9 10 11 … 30
        1: 1 1 1 1 1 1 1 1 1 1 1 … 1
        …: … … … … … … … … … … … … …
        10: 1 1 1 1 1 1 1 1 1 1 1 … 1
        11: 1 1 1 1 1 1 1 1 1 1 1 … 1
        12: 1 1 1 1 1 1 1 1 1 1 1 … 1
        13: 1 1 1 1 1 1 1 1 1 1 1 … 1
        14: 1 1 1 1 1 1 1 1 1 1 1 … 1
        15: 1 9! 1 1 1 1 1 1 1 1 1 … 1
        16: 1 1 1 1 1 1 1 1 1 1 1 … 1
        17: 1 1 1 1 1 1 1 1 1 1 1 … 1
        18: 1 1 1 1 1 1 1 1 1 1 1 … 1
        19: 1 1 1 1 1 1 1 1 1 1 1 … 1
        …: … … … … … … … … … … … … …
        30: 1 1 1 1 1 1 1 1 1 1 1 … 1"#]]
    .assert_eq(&last_array(source));
}
