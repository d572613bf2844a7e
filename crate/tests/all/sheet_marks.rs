//! Marking a class's hand-ins to a sheet, with `tickbound grade`.

use expect_test::expect_file;
use serde_json::json;
use tickbound::classroom::{Link, Sheet, signed};

use crate::classroom::frozen;
use crate::sheets::{sheet, with_claims};
use crate::submissions::zipped;
use crate::support::{Folder, in_repository};

fn hand_in(sheet: Sheet, student: &str, answers: [&str; 3]) -> String {
    let (answers, student) = (answers.map(String::from).into(), Some(student.into()));
    let link = Link { sheet: Some(sheet), answers, student, ..Link::default() };
    format!("https://example.org/tickbound/#{}\n", link.encode().unwrap())
}

fn proof() -> String {
    with_claims(&sheet().exercises[0], "{ 2*n } { lower: 2*n }")
}

fn folder(name: &str) -> Folder {
    Folder::new(name).with("sheet.json", frozen("sheet-v1.json"))
}

#[test]
fn a_class_gets_one_table_in_which_nothing_is_dropped() {
    let inner = hand_in(sheet(), "=C", ["", "n +", "past"]);
    let folder = folder("sheet-class")
        .with("in/a.txt", hand_in(sheet(), "A", [&proof(), "n(n + 1)/4", "ast"]))
        .with("in/again.txt", hand_in(sheet(), "a", [&proof(), "n", "ast"]))
        .with("in/b.appl", signed(&proof(), "B"))
        .with("in/b.txt", hand_in(sheet(), "B", ["", "", "ast"]))
        .with("in/c.zip", zipped(&[("c.txt", inner.as_bytes())]))
        .with("in/cut.txt", &inner[..90])
        .with("in/frozen.txt", frozen("hand-in-v2.txt"))
        .with("in/nameless.txt", hand_in(sheet(), " ", ["", "", "ast"]))
        .with("in/scan.pdf", "%PDF-1.7");
    let session = folder.session(&["grade sheet.json in", "grade sheet.json in --csv"]);
    expect_file![in_repository("tests/command_line/sheet.txt")].assert_eq(&session);
}

#[test]
fn answers_are_marked_against_the_teachers_sheet() {
    let (mut reordered, mut eased) = (sheet(), sheet());
    reordered.exercises.reverse();
    eased.exercises[0].goals.truncate(1);
    eased.exercises[0].points = 100;
    eased.exercises[1].program = "nat n\ntick(n)".into();
    let one_side = with_claims(&sheet().exercises[0], "{ 2*n }");
    let folder = folder("sheet-altered")
        .with("a.txt", hand_in(reordered, "A", ["ast", "n(n + 1)/4", &proof()]))
        .with("b.txt", hand_in(eased, "B", [&one_side, "n", ""]));
    let students = &folder.run("grade sheet.json a.txt b.txt --json").json()["students"];
    assert_eq!((&students[0]["total"], &students[1]["total"]), (&json!(7.0), &json!(2.0)));
    assert_eq!(
        students[1]["remarks"],
        json!([
            "Its sheet differs from yours. It is marked against yours.",
            "Its exercise 2 is not on your sheet."
        ])
    );
}
