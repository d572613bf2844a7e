//! Printed formulas. A bound that is printed wrongly is a false bound.

use expect_test::{expect, expect_file};
use fastrand::Rng;
use tickbound::analysis::{Analysis, ProofChoice};
use tickbound::explain::export::as_latex;
use tickbound::program::{Program, Side};
use tickbound::render::formula::Formula;

use crate::properties::random::formula;
use crate::support::{in_repository, parsed};

#[test]
fn a_printed_formula_keeps_its_value() {
    let (symbolic, numeric) = (parsed("tick(x + y)"), parsed("const x = 11/3; const y = -13/5"));
    let mut n_compared = 0;
    for seed in 0..3000 {
        let written = formula(&mut Rng::with_seed(seed), &["x", "y"], 4);
        let Ok(value) = numeric.parse_expression(&written) else { continue };
        let Ok(expr) = symbolic.parse_expression(&written) else { continue };
        let printed = Formula::of_expr(&symbolic, &expr).text;
        assert_eq!(numeric.parse_expression(&printed), Ok(value), "{written} as {printed}");
        n_compared += 1;
    }
    assert!(n_compared > 2000);
}

fn formula_of(program: &Program, text: &str) -> Formula {
    Formula::of_expr(program, &program.parse_expression(text).unwrap())
}

#[test]
fn formulas_are_set_as_mathematics() {
    let program = parsed("tick(α + n_max)");
    let formula = formula_of(&program, "1/2*α^2 - [α < n_max]");
    expect![[r#"
        1/2*α^2 - [α < n_max]
        \frac{1}{2}\,{{\alpha}}^{2} - [{\alpha} < \mathit{n\_max}]
        <math><mfrac><mrow><mn>1</mn></mrow><mrow><mn>2</mn></mrow></mfrac><mspace width="0.1em"></mspace><msup><mrow><mi>α</mi></mrow><mrow><mn>2</mn></mrow></msup><mo>−</mo><mrow><mo>[</mo><mi>α</mi><mo>&lt;</mo><mi>n_max</mi><mo>]</mo></mrow></math>
    "#]]
        .assert_eq(&format!("{}\n{}\n{}\n", formula.text, formula.latex, formula.mathml));
}

#[test]
fn only_long_fractions_are_rounded() {
    let program = parsed("tick(n)");
    let rounded = |text| Formula::rounded(&program, &program.parse_expression(text).unwrap());
    assert_eq!(rounded("1/2*n - 1000/7").unwrap().text, "1/2*n - 142.86");
    assert_eq!(rounded("1/2*n + 1000000"), None);
}

#[test]
fn a_proof_in_latex_escapes_names() {
    let program = parsed("assume α_1 >= 0\nif α_1 > 1 then größe := α_1^2; tick(größe) fi");
    let choice = ProofChoice { side: Side::Upper, from_claims: false };
    let proof = Analysis::run(&program, 1, &mut |_| {}).annotated_source(choice).unwrap();
    expect_file![in_repository("tests/language/proof.tex")].assert_eq(&as_latex(&proof));
}
