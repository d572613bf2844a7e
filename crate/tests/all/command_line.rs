//! The command's edges: files, arguments, pipes and exit codes.

use expect_test::expect_file;

use crate::support::{Folder, in_repository};

#[test]
fn wrong_commands_are_explained() {
    let folder = Folder::new("wrong").with("a.appl", "int n\nassume n > 0\ntick(n)");
    let session = folder.session(&[
        "analyze a.appl --set m=1",
        "analyze a.appl --set n=1 --set n=2",
        "analyze a.appl --set n=0",
        "analyze a.appl --set n=1/2",
        "analyze a.appl --set n=1,5",
        "analyze a.appl --tail 3",
        "analyze a.appl --moments 5",
        "analyze a.appl --moments 5 --json",
        "analyze a.appl --certificate ./a.appl",
        "verify - -",
        "format a.appl a.appl",
        "format --write -",
        "grade a.appl a.appl",
        "grade a.appl a.appl --csv --json",
    ]);
    expect_file![in_repository("tests/command_line/wrong.txt")].assert_eq(&session);
    assert!(folder.read("a.appl").starts_with("int n"));
}

#[test]
fn a_missing_file_is_named() {
    let folder = Folder::new("missing").with("a.appl", "tick(1)");
    for arguments in ["analyze gone", "verify a.appl gone", "format gone", "grade gone a.appl"] {
        let outcome = folder.run(arguments);
        assert!(outcome.stderr.starts_with("error: cannot read gone: "), "{arguments}");
        assert_eq!((outcome.code, outcome.stdout.as_str()), (1, ""));
    }
    let json = folder.run("analyze gone --json").json();
    assert!(json["errors"][0]["message"].as_str().unwrap().contains("gone"));
}

#[test]
fn errors_and_warnings_in_json_have_their_places() {
    let folder = Folder::new("places");
    let outcome = folder.run_with_input("analyze - --json", "skip\n\nα ~ unifrom(0, 1)");
    let error = &outcome.json()["errors"][0];
    assert_eq!(
        (outcome.code, error["line"].as_u64(), error["column"].as_u64()),
        (1, Some(3), Some(5))
    );
    let outcome = folder.run_with_input("analyze - --json", "count := 1\ntick(cuont)");
    assert_eq!((outcome.code, outcome.json()["warnings"][0]["line"].as_u64()), (0, Some(2)));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new("pipe").with("a.appl", "tick(1)");
    for arguments in ["analyze a.appl", "analyze a.appl --json", "format a.appl", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{arguments}");
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new("huge").with("a.appl", "skip");
    std::fs::File::create(folder.0.join("huge")).unwrap().set_len(300_000_000).unwrap();
    for arguments in ["analyze huge", "verify a.appl huge", "grade huge a.appl"] {
        let outcome = folder.run(arguments);
        assert!(
            outcome.code == 1 && outcome.stderr.contains("longer than the limit"),
            "{arguments}"
        );
    }
}

#[test]
fn format_rewrites_only_when_asked_and_able() {
    let folder = Folder::new("format")
        .with("untidy.appl", "x=1")
        .with("tidy.appl", "x := 1\n")
        .with("broken.appl", "x=")
        .with("old.appl", b"x=1 # \xe9");
    assert_eq!(folder.run("format untidy.appl").stdout, "x := 1\n");
    let checked = folder.run("format --check untidy.appl tidy.appl");
    assert_eq!((checked.code, checked.stdout.as_str()), (1, "untidy.appl\n"));
    assert_eq!(folder.run("format --write untidy.appl broken.appl").code, 1);
    assert!(folder.run("format --write untidy.appl old.appl").stderr.contains("not UTF-8"));
    assert_eq!(folder.read("untidy.appl"), "x=1");
    assert_eq!(folder.run("format --write untidy.appl tidy.appl").code, 0);
    assert_eq!(folder.read("untidy.appl"), "x := 1\n");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_file_as_it_was() {
    let untidy = "x=1\ntick(x)\n".repeat(1000);
    let folder = Folder::new("full").with("a.appl", &untidy).with("proof.json", "earlier");
    for arguments in ["format --write a.appl", "analyze a.appl --certificate proof.json"] {
        // No file may grow past one block, as on a full disk.
        let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {arguments}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_tickbound")]).current_dir(&folder.0);
        let output = shell.output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    }
    assert_eq!([folder.read("a.appl"), folder.read("proof.json")], [untidy, "earlier".into()]);
    assert_eq!(folder.0.read_dir().unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_rewritten_file_keeps_its_permissions_and_links() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new("links").with("real/a.appl", "tick( 1 )");
    let mode = |name| folder.0.join(name).metadata().unwrap().permissions().mode() & 0o777;
    let usual_mode = mode("real/a.appl");
    fs::set_permissions(folder.0.join("real/a.appl"), Permissions::from_mode(0o750)).unwrap();
    symlink("real/a.appl", folder.0.join("link.appl")).unwrap();
    symlink("real/new.json", folder.0.join("link.json")).unwrap();

    assert_eq!(folder.run("format --write link.appl").code, 0);
    assert_eq!(folder.run("analyze link.appl --certificate link.json").code, 0);
    assert_eq!(folder.read("real/a.appl"), "tick(1)\n");
    assert_eq!([mode("real/a.appl"), mode("real/new.json")], [0o750, usual_mode]);
    assert!(folder.0.join("link.appl").is_symlink() && folder.0.join("link.json").is_symlink());
}

const COINS: &str =
    "int n\nassume n >= 0\nwhile n > 0 do\n  if prob(1/2) then n := n - 1 fi\n  tick(1)\nod\n";

#[test]
fn reports_are_readable() {
    let folder = Folder::new("reports")
        .with("coins.appl", COINS)
        .with("endless.appl", "while true do tick(1) od")
        .with("claimed.appl", COINS.replace("while", "{ n >= 0; n }\nwhile"));
    let session = folder.session(&[
        "analyze coins.appl --proof",
        "analyze coins.appl --set n=10 --tail 40 --tail 5",
        "analyze endless.appl --proof",
        "analyze claimed.appl",
    ]);
    expect_file![in_repository("tests/command_line/reports.txt")].assert_eq(&session);
}

#[test]
fn json_keeps_its_fields() {
    let folder = Folder::new("json").with("coins.appl", COINS);
    let plain = folder.run("analyze coins.appl --json").json();
    assert_eq!([&plain["upper"]["status"], &plain["upper"]["bound"]], ["proved", "2*n"]);
    assert_eq!([plain.get("variance"), plain.get("claims"), plain.get("at")], [None; 3]);

    let full = folder.run("analyze coins.appl --json --set n=10 --tail 40 --proof=lower").json();
    assert_eq!(full["variance"]["upper"]["bound"], "2*n");
    assert_eq!([&full["at"]["inputs"]["n"], &full["at"]["upper"]], [10.0, 20.0]);
    // Cantelli's inequality, with mean 20 and variance 20.
    let tail = full["at"]["tails"][0]["probability"].as_f64().unwrap();
    assert!((tail - 20.0 / 420.0).abs() < 1e-9);

    let pasted = folder.run_with_input("analyze - --json", full["proof"].as_str().unwrap()).json();
    assert_eq!([&pasted["claims"]["status"], &pasted["claims"]["lower"]["text"]], ["valid", "2*n"]);

    let outcome = folder.run_with_input("analyze - --json", "while true do tick(1) od");
    let upper = &outcome.json()["upper"];
    assert_eq!(
        (outcome.code, upper["status"].as_str(), upper.get("bound")),
        (0, Some("unproved"), None)
    );
}

#[test]
fn verify_accepts_what_analyze_wrote_and_nothing_else() {
    let folder = Folder::new("verify")
        .with("coins.appl", COINS)
        .with("dearer.appl", COINS.replace("tick(1)", "tick(2)"));
    assert_eq!(folder.run("analyze coins.appl --certificate proof.json").code, 0);
    let certificate = folder.read("proof.json");
    assert_eq!(folder.run("verify coins.appl proof.json --json").json()["upper"]["bound"], "2*n");
    assert_eq!(folder.run_with_input("verify coins.appl -", &certificate).code, 0);
    assert_eq!(folder.run_with_input("verify coins.appl -", &certificate[..50]).code, 1);
    let refused = folder.run("verify dearer.appl proof.json");
    assert!(refused.code == 1 && refused.stderr.contains("proof.json is refused"));
    assert_eq!(folder.run("analyze coins.appl --certificate no/folder.json").code, 1);
}
