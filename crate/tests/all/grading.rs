//! Marking answers, one by one and with `tickbound grade`.

use expect_test::expect_file;
use tickbound::classroom::{Exercise, Goal, Link, Verdict, signed, student_of};
use tickbound::program::Side;

use crate::classroom::{exercise, frozen};
use crate::submissions::{link_of, zipped};
use crate::support::{Folder, in_repository, parsed};

/// The exercise's program with `claims` before its loop.
pub fn answer(claims: &str) -> String {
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
fn a_change_is_named_in_words_that_one_of_the_programs_has() {
    let right = answer("{ n >= 0; 2*n }");
    let changes = [
        ("assume n >= 0", "", "It lacks `assume n >= 0`."),
        ("int n", "", "It lacks `int n`."),
        ("od", "od; skip", "It adds `skip`."),
        ("int n", "func f() begin skip end; int n", "It adds `func f() begin`."),
    ];
    for (from, to, words) in changes {
        let message = exercise().grade(&right.replace(from, to)).unwrap().message;
        assert!(message.ends_with(words), "{message}");
    }
}

fn any_upper_bound(program: &str) -> Exercise {
    let goals = vec![Goal { side: Side::Upper, target: None }];
    Exercise { program: program.into(), goals, ..exercise() }
}

#[test]
fn the_order_of_declarations_is_no_change() {
    let (f, g) = ("func f() begin var a, b; tick(1 + a + b) end", "func g() begin tick(x) end");
    let exercise =
        any_upper_bound(&format!("int x, n\nassume n > 0\nassume x > 0\n{f}\n{g}\ncall f; call g"));
    let f = f.replace("var a, b", "var b\n  var a");
    let reordered = format!(
        "# mine\n{g}; assume x > 0; {f}\nint n; int x # pre-condition: {{n > 0}}\n{{ x + 1 }} call f\ncall g"
    );
    assert_eq!(verdict(&exercise, &reordered), Verdict::Passed);
    let swapped = reordered.replace("call f\ncall g", "call g\ncall f");
    assert_eq!(verdict(&exercise, &swapped), Verdict::ProgramChanged);
}

#[test]
fn a_loop_that_only_computes_for_its_caller_needs_its_real_invariant() {
    let program = |head: &str, exit: &str| {
        format!(
            "func count() begin\n{head} while prob(1/2) do x := x + 1 od {exit}\nend\nx := 0; call count; tick(x)"
        )
    };
    let exercise = any_upper_bound(&program("", ""));
    for (head, exit) in [("{ 0 }", ""), ("{ 0 }", "{ 0 }"), ("{ x - x }", "{ 0*x }")] {
        assert_eq!(verdict(&exercise, &program(head, exit)), Verdict::Incomplete, "{head} {exit}");
    }
    assert_eq!(verdict(&exercise, &program("{ x >= 0; x + 1 }", "{ x }")), Verdict::Passed);

    let unread = |head| program(head, "").replace("tick(x)", "tick(1)");
    assert_eq!(verdict(&any_upper_bound(&unread("")), &unread("{ 0 }")), Verdict::Passed);
}

#[test]
fn a_name_in_a_file_stays_a_comment() {
    let source = answer("");
    for name in ["a\ntick(1)", "a\u{b}tick(1)", "a\u{2028}tick(1)", "pre-condition: {n = 0}"] {
        let file = signed(&source, name);
        assert_eq!(parsed(&file).canonical_text(), parsed(&source).canonical_text());
        assert_eq!(signed(&file, " Zoë  Li"), format!("# Student: Zoë Li\n{source}"));
    }
    assert_eq!(signed(&source, " "), source);
    assert_eq!(student_of(&frozen("answer-v1.appl")), Some("Zoë Müller"));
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

#[test]
fn folders_archives_and_patterns_leave_nothing_unreported() {
    let set_as = |exercise: Exercise, claims| {
        let link = Link { source: answer(claims), exercise: Some(exercise), ..Link::default() };
        format!("https://example.org/#{}", link.encode().unwrap())
    };
    let mut easier = exercise();
    easier.goals[0].target = Some("3*n".into());
    let mut respelt = exercise();
    respelt.program = respelt.program.replace("1/2", "0.5");
    respelt.goals[0].target = Some("2n".into());
    let list = format!(
        "Name,Answer\nAnn,{}\nBo,{}\nCem,\nDi,{}\n",
        set_as(easier, "{ n >= 0; 3*n }"),
        set_as(respelt, "{ n >= 0; 2*n }"),
        set_as(exercise(), "")
    );
    let export = zipped(&[
        ("Éva_1_file/", b""),
        ("Éva_1_file/link.txt", link_of("Éva").as_bytes()),
        ("Finn_2_file/scan.pdf", b"%PDF-1.7"),
        ("Gil_3_file/", b""),
        ("__MACOSX/._link.txt", b"\0"),
    ]);
    let folder = Folder::new("class")
        .with("class/exercise.json", frozen("exercise-v1.json"))
        .with("class/.DS_Store", "\0")
        .with("class/export.zip", export)
        .with("class/late/answer.appl", frozen("answer-v1.appl"))
        .with("class/list.csv", list);
    std::fs::create_dir(folder.0.join("class/nothing")).unwrap();
    let session = folder.session(&[
        "grade class/exercise.json class",
        "grade class/exercise.json **/*.APPL *.txt class/nothing",
        "grade class/exercise.json class --csv=class/list.csv",
        "grade class/exercise.json class/late --csv=marks.csv",
    ]);
    let session = session.replace('\\', "/");
    expect_file![in_repository("tests/command_line/class.txt")].assert_eq(&session);

    let marks = folder.read("marks.csv");
    assert!(
        marks.starts_with("\u{feff}\"submission\"") && marks.contains("\"Zoë Müller\",\"passed\"")
    );
    let json = folder.run("grade --json class/exercise.json class/list.csv").json();
    assert_eq!(json["grades"][0]["context"], "Ann");
    assert!(json["grades"][0]["warning"].as_str().unwrap().contains("goals"));
    assert!(json["passed_over"][1].as_str().unwrap().ends_with("no link on line 4: Cem"));
}
