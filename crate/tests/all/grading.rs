//! Marking answers, one by one and with `tickbound grade`.

use expect_test::expect_file;
use tickbound::classroom::{Exercise, Goal, Link, Verdict};
use tickbound::program::Side;

use crate::classroom::{exercise, frozen};
use crate::support::{Folder, in_repository};

/// The exercise's program with `claims` before its loop.
fn answer(claims: &str) -> String {
    exercise().program.replace("while", &format!("{claims}\nwhile"))
}

fn verdict(exercise: &Exercise, source: &str) -> Verdict {
    exercise.grade(source).unwrap().verdict
}

#[test]
fn each_answer_gets_its_verdict() {
    let right = answer("{ n >= 0; 2*n }");
    let cases = [
        (right.clone(), Verdict::Passed),
        (
            right.replace("1/2", "0.5").replace(":=", "≔").replace('\n', " # mine\r\n"),
            Verdict::Passed,
        ),
        (answer("{ n >= 0; 3*n }"), Verdict::TooLoose),
        (answer("{ n >= 0; n }"), Verdict::RuleFails),
        (answer(""), Verdict::Incomplete),
        (answer("") + "{ 0 }", Verdict::Incomplete),
        (answer("{ lower: n >= 0; 2*n }"), Verdict::Incomplete),
        (answer("{ 2*n"), Verdict::Unreadable),
    ];
    for (source, expected) in cases {
        assert_eq!(verdict(&exercise(), &source), expected, "{source}");
    }
}

#[test]
fn any_change_to_the_program_is_noticed() {
    let right = answer("{ n >= 0; 2*n }");
    let changes = [
        ("tick(1)", "tick(0)"),
        ("1/2", "2/3"),
        ("int n", "real n"),
        ("assume n >= 0", "assume n = 0"),
        ("int n", "int n # pre-condition: {n = 0}"),
        ("tick(1)", "# tick(1)"),
        ("od", "break od"),
    ];
    for (from, to) in changes {
        let changed = right.replace(from, to);
        assert_eq!(verdict(&exercise(), &changed), Verdict::ProgramChanged, "{to}");
    }
}

#[test]
fn an_answer_cannot_redefine_the_target() {
    let mut exercise = exercise();
    exercise.program.insert_str(0, "const k = 2\n");
    exercise.goals[0].target = Some("k*n".into());
    assert_eq!(
        verdict(&exercise, &format!("const k = 3\n{}", answer("{ n >= 0; k*n }"))),
        Verdict::TooLoose
    );
}

#[test]
fn rules_alone_do_not_pass() {
    let exercise = Exercise {
        program: "while true do skip od".into(),
        goals: vec![Goal { side: Side::Lower, target: None }],
        ..exercise()
    };
    assert_eq!(verdict(&exercise, "{ lower: 5 } while true do skip od"), Verdict::StoppingFails);
}

#[test]
fn files_and_links_are_marked_and_students_text_stays_text() {
    let link = |student: &str, claims| {
        let link =
            Link { source: answer(claims), student: Some(student.into()), ..Link::default() };
        format!("https://example.org/#{}", link.encode().unwrap())
    };
    let links = [
        link("=1+1", "{ n >= 0; 2*n }"),
        link("\t@a,\"b\";\nc\u{1b}[2J", "{ n >= 0; 3*n }"),
        link("名前", "{ n >= 0; n }"),
        link("cut", "")[..80].into(),
    ];
    let folder = Folder::new("grade")
        .with("exercise.json", frozen("exercise-v1.json"))
        .with("links.txt", links.join("\r\n"))
        .with("right.appl", answer("{ n >= 0; 2*n }"))
        .with("changed.appl", answer("{ 0 }").replace("tick(1)", "tick(0)"));
    let session = folder.session(&[
        "grade exercise.json right.appl changed.appl links.txt",
        "grade exercise.json right.appl changed.appl links.txt --csv",
    ]);
    expect_file![in_repository("tests/command_line/grade.txt")].assert_eq(&session);

    let outcome =
        folder.run(&format!("grade --json {} {} gone.appl", frozen("link-v1.txt"), links[0]));
    let grades = &outcome.json()["grades"];
    assert_eq!([&grades[0]["student"], &grades[0]["verdict"]], ["=1+1", "passed"]);
    assert_eq!((outcome.code, grades[1]["verdict"].as_str()), (1, Some("unreadable")));
}
