//! `tickbound simulate`.

use expect_test::expect_file;

use crate::support::{Folder, in_repository};

const WALK: &str =
    "int n\nassume n > 0\nwhile n > 0 do if prob(1/2) then n := n - 1 fi; tick(1) od";

#[test]
fn results_and_refusals_read_well() {
    let folder = Folder::new("simulate")
        .with("walk.appl", WALK)
        .with("endless.appl", "if * then tick(2) else while true do skip od fi")
        .with("asks.appl", "x ~ uniform_int(1, 6); tick(1)\nquery E[x]; query Pr[x = 6]")
        .with("hangs.appl", "if flip(1/4) then while true do skip od fi\nquery Pr[true]")
        .with("fails.appl", "x ~ uniform_int(0, 9)\ntick(1/x)");
    let session = folder.session(&[
        "simulate walk.appl --set n=10",
        "simulate walk.appl --set n=10 --runs 1",
        "simulate walk.appl --set n=10 --step-limit 9",
        "simulate endless.appl --step-limit 100",
        "simulate asks.appl",
        "simulate hangs.appl --step-limit 100",
        "simulate hangs.appl --step-limit 100 --json",
        "simulate fails.appl",
        "simulate fails.appl --json",
        "simulate walk.appl",
        "simulate walk.appl --set n=1 --set m=1",
        "simulate walk.appl --set n=0",
        "simulate walk.appl --set n=1/2",
        "simulate walk.appl --set n=1 --runs 0",
        "simulate walk.appl --set n=1 --runs 1e30",
        "simulate walk.appl --set n=1 --seed -1",
    ]);
    expect_file![in_repository("tests/command_line/simulate.txt")].assert_eq(&session);
}

#[test]
fn the_json_has_the_true_moments_on_any_number_of_threads() {
    let folder = Folder::new("threads");
    let [one, many] = [1, 5].map(|threads| {
        let arguments = format!("simulate - --json --set n=10 --runs 1e5 --threads {threads}");
        folder.run_with_input(&arguments, WALK)
    });
    assert_eq!((&one.stdout, one.stderr.as_str()), (&many.stdout, ""));
    let figure = |name: &str| one.json()[name].as_f64().unwrap();
    assert_eq!([figure("runs"), figure("unfinished")], [1e5, 0.0]);
    assert!((figure("mean") - 20.0).abs() < 0.06 && (figure("variance") - 20.0).abs() < 0.5);
}

#[test]
fn the_library_gives_the_queries_of_the_command_line() {
    let source = "x ~ gamma(3, 2); y ~ beta(1, 3)\nquery E[x]; query Pr[y < 1/2]";
    let printed = Folder::new("queries").run_with_input("simulate - --json", source).json();
    let estimates = tickbound::simulate_queries(source, &[], 10_000, 1).unwrap();
    for (position, (text, truth)) in [("E[x]", 1.5), ("Pr[y < 1/2]", 0.875)].iter().enumerate() {
        let (query, estimate) = (&printed["queries"][position], estimates[position]);
        assert_eq!(query["query"], *text);
        assert_eq!(
            [&query["mean"], &query["variance"]].map(|it| it.as_f64()),
            [estimate.mean, estimate.variance]
        );
        assert!((estimate.mean.unwrap() - truth).abs() < 0.03);
    }
}
