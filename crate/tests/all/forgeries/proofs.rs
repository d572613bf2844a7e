//! Proofs of entailments that do not hold. Most stand beside the true one that they imitate.

use tickbound::algebra::{Atom, BaseFunction, Budgeted, Guard, Polynomial, Rational};
use tickbound::certificate::Step::*;
use tickbound::certificate::{Factor, Product, Proof, Statement, Step};
use tickbound::check::{Case, Obligation, Requirement, Witness};
use tickbound::program::Side::Upper;

use super::forger::{Forger, assert_refused, facts};

/// n is an integer, t is a multiple of 1/10, and x and y are real.
const VARIABLES: &str = "int n, t; t := t + 0.1; tick(n + t + x + y)";

/// Gives one proof for everything.
struct Offer(Proof);

impl Witness for Offer {
    fn proof(&mut self, _: &Obligation, _: &Case) -> Budgeted<Option<Proof>> {
        Ok(Some(self.0.clone()))
    }
}

fn proves(known: &str, goal: &str, proof: &[Step]) -> bool {
    let goal = Forger::new(VARIABLES).value(goal);
    Case::new(facts(VARIABLES, known).pop(), &goal).is_proved_by(proof).unwrap()
}

fn polynomial(text: &str) -> Polynomial {
    Forger::new(VARIABLES).value(text).as_polynomial().unwrap()
}

fn at_least_zero(text: &str) -> Atom {
    Atom::non_negative(polynomial(text))
}

fn guard(condition: &str) -> Guard {
    facts(VARIABLES, condition).pop().unwrap()
}

fn times(weight: i64, facts: &[&Atom]) -> Product {
    let facts = facts.iter().map(|fact| (*fact).clone()).collect();
    Product { weight: Rational::from(weight).into(), facts, factor: None }
}

fn with(factor: Factor) -> Product {
    Product { factor: Some(factor), ..times(1, &[]) }
}

#[test]
fn a_false_entailment_has_no_proof() {
    let forger = Forger::new("assume 0 <= x <= 1; tick(-x)");
    let x = forger.value("x").as_polynomial().unwrap();
    let [above, below] = &[x.clone(), (-&x).plus(1)].map(Atom::non_negative);
    for proof in [
        vec![],
        vec![Sum(vec![])],
        vec![Sum(vec![times(-1, &[above])])],
        vec![Sum(vec![times(1, &[below])])],
        vec![Sum(vec![times(1, &[&Atom::non_negative(-&x)])])],
        vec![Sum(vec![Product { weight: -&x, ..times(1, &[]) }])],
        vec![Absurd(vec![])],
        vec![Absurd(vec![times(1, &[])])],
        vec![Absurd(vec![times(1, &[]), times(-1, &[above]), times(-1, &[below])])],
        vec![Absurd(vec![with(Factor::Square(Polynomial::zero()))])],
        vec![Apart(vec![Guard::always()]), Sum(vec![])],
        vec![Apart(vec![]), Sum(vec![])],
        vec![Apart(vec![])],
        vec![Split(Atom::positive(x.clone()))],
        vec![Split(Atom::positive(-&x)), Sum(vec![])],
        vec![EachTerm(vec![Guard::always()])],
    ] {
        let outcome = forger.checker.clone().admit(&Statement::TickSign(Upper), &mut Offer(proof));
        assert_refused(outcome, Requirement::TickSign(Upper));
    }
}

#[test]
fn a_proof_ends_with_its_last_case() {
    assert!(proves("true", "0", &[Sum(vec![])]));
    assert!(!proves("true", "0", &[Sum(vec![]), Sum(vec![])]));
}

#[test]
fn a_cited_atom_is_a_fact() {
    let proof = [Sum(vec![times(1, &[&at_least_zero("x - 1"), &at_least_zero("y")])])];
    assert!(proves("x >= 1 and y >= 0", "(x - 1)*y", &proof));
    for known in ["x >= 1", "x > 0 and y >= 0", "x <= 1 and y >= 0"] {
        assert!(!proves(known, "(x - 1)*y", &proof), "{known}");
    }
}

#[test]
fn a_fact_is_cited_as_strict_only_if_it_is() {
    let [x, y] = ["x", "y"].map(at_least_zero);
    let sum = Atom::positive(polynomial("-x - y"));
    let proof = [Absurd(vec![times(1, &[&x]), times(1, &[&y]), times(1, &[&sum])])];
    assert!(proves("x >= 0 and y >= 0 and x + y < 0", "-1", &proof));
    assert!(!proves("x >= 0 and y >= 0 and x + y <= 0", "-1", &proof));
}

#[test]
fn only_an_equation_takes_a_weight_of_unknown_sign() {
    let product = Product { weight: polynomial("y"), ..times(1, &[&at_least_zero("x")]) };
    assert!(proves("x = 0", "x*y", &[Sum(vec![product.clone()])]));
    assert!(!proves("x >= 0", "x*y", &[Sum(vec![product])]));
    let zero = times(0, &[&Atom::positive(polynomial("x"))]);
    assert!(!proves("x = 0", "-1", &[Absurd(vec![zero])]));
}

#[test]
fn consecutive_values_have_a_sign_only_if_they_are_integers() {
    let prove = |base: &str| {
        let proof = [Sum(vec![with(Factor::Consecutive(polynomial(base)))])];
        proves("true", &format!("({base})*({base} - 1)"), &proof)
    };
    assert_eq!(["n", "10*t", "floor(x)"].map(prove), [true; 3]);
    assert_eq!(["x", "n/2", "t", "5*t", "10*t^2"].map(prove), [false; 5]);
}

#[test]
fn a_variable_is_replaced_only_by_what_the_facts_say_it_is() {
    let x = polynomial("x").variables().pop_first().unwrap();
    let proof = [Substitute(x, polynomial("y")), Sum(vec![])];
    assert!(proves("x = y", "x^2 - y^2", &proof));
    for known in ["true", "x >= y", "x <= y", "x = y + 1", "x = 2*y"] {
        assert!(!proves(known, "x^2 - y^2", &proof), "{known}");
    }
}

#[test]
fn no_summand_is_left_out() {
    let (one, both) = (vec![guard("x > 0")], vec![guard("x > 0"), guard("y > 0")]);
    let done = || Sum(vec![times(1, &[])]);
    assert!(proves("true", "[x > 0] + [y > 0]", &[EachTerm(both.clone()), done(), done()]));
    for proof in [
        vec![EachTerm(vec![])],
        vec![EachTerm(one.clone()), done()],
        vec![EachTerm([one.clone(), one.clone()].concat()), done(), done()],
        vec![EachTerm(both), done()],
        vec![Apart(one.clone()), EachTerm(one), done()],
    ] {
        assert!(!proves("true", "[x > 0] - [y > 0]", &proof), "{proof:?}");
    }
}

fn axiom(function: &str, name: &str) -> Step {
    let function = BaseFunction::named(function).unwrap();
    Axiom { function, arguments: vec![polynomial("x")], name: name.into() }
}

#[test]
fn an_axiom_applies_only_where_its_condition_holds() {
    let conclusion = Sum(vec![times(1, &[&at_least_zero("x*(1/x) - 1")])]);
    let proof = [axiom("reciprocal", "positive"), Sum(vec![]), conclusion.clone()];
    assert!(proves("x > 0", "x*(1/x) - 1", &proof));
    assert!(!proves("x >= 0", "x*(1/x) - 1", &proof));
    assert!(!proves("x >= 0", "x*(1/x) - 1", &[axiom("reciprocal", "positive"), conclusion]));
}

#[test]
fn an_identity_rewrites_only_its_own_symbol_and_only_in_its_domain() {
    let last_term = |limit: &str| {
        let arguments = vec![polynomial(limit)];
        let step = Axiom { function: BaseFunction::Harmonic, arguments, name: "last_term".into() };
        [step, Sum(vec![]), Sum(vec![])]
    };
    let gap = |limit: &str| format!("harmonic({limit}) - harmonic({limit} - 1) - 1/({limit})");
    assert!(proves("n >= 1", &gap("n"), &last_term("n")));
    assert!(!proves("n >= -1", &gap("n"), &last_term("n")));
    assert!(!proves("x >= 1", &gap("x"), &last_term("x")));
    assert!(!proves("n >= 1", "harmonic(n + 1) - harmonic(n - 1) - 1/n", &last_term("n")));
    assert!(!proves("n >= 1", "harmonic(n, 2) - harmonic(n - 1) - 1/n", &last_term("n")));
}

#[test]
fn an_axiom_needs_all_its_arguments() {
    for arguments in [vec![], vec![polynomial("n")]] {
        let step = Axiom { function: BaseFunction::Power, arguments, name: "positive".into() };
        assert!(!proves("n > 0", "0", &[step, Sum(vec![]), Sum(vec![])]));
    }
}

#[test]
fn a_goal_is_multiplied_only_by_what_is_positive() {
    let proof = [Multiply(polynomial("x")), Sum(vec![]), Sum(vec![times(1, &[])])];
    assert!(proves("x > 0", "1/x", &proof));
    assert!(!proves("x >= 0", "1/x", &proof) && !proves("x < 0", "1/x", &proof));
    assert!(!proves("true", "-1", &[Multiply(polynomial("0")), Sum(vec![]), Sum(vec![])]));
}

#[test]
fn an_axiom_is_one_that_its_function_has() {
    let by = |function, name| {
        let conclusion = Sum(vec![times(1, &[&at_least_zero("x - floor(x)")])]);
        proves("true", "x - floor(x)", &[axiom(function, name), conclusion])
    };
    assert!(by("floor", "bounds"));
    assert!(!by("floor", "positive") && !by("floor", "") && !by("reciprocal", "bounds"));
    assert!(!proves("true", "-1", &[axiom("floor", "anything")]));
}
