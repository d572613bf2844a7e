use std::rc::Rc;

use super::*;
use crate::algebra::{Atom, Polynomial, Var};
use crate::certificate::Step;
use crate::check::{Case, Obligation, Witness};
use crate::flow::Layout;
use crate::program::Program;

fn start(source: &str) -> Result<Search, Failure> {
    let program = Program::parse(source).unwrap();
    let layout = Layout::usual(&program, true)?;
    Search::start(Rc::new(Graph::new(&program, layout)?))
}

/// Completes the upper claims of the whole run, and then those of each function that remain.
fn are_valid(source: &str) -> bool {
    let Ok(mut search) = start(source) else { return false };
    search.complete_claims(Question::MEAN, Side::Upper);
    for group in Vec::from_iter(search.checker().unproved_groups(Side::Upper)) {
        search.complete_claims(Question::call(group), Side::Upper);
    }
    search.checker().validates_claims(Side::Upper)
}

fn is_in_doubt(source: &str) -> bool {
    let completion = start(source).unwrap().complete_claims(Question::MEAN, Side::Upper);
    assert!(completion.derived.is_some() && completion.outcome.is_err());
    !completion.doubtful.is_empty()
}

fn proof_of(facts: Option<Guard>, goal: Piecewise) -> Vec<Step> {
    let case = Case::new(facts, &goal);
    let proof = Prover::default().proof(&Obligation::lone(&[], &goal), &case).unwrap().unwrap();
    assert_eq!(case.is_proved_by(&proof), Ok(true));
    proof
}

#[test]
fn plain_and_contradictory_cases_have_proofs() {
    let [x, y] = [0, 1].map(|index| Polynomial::from(Var::new(index, None)));
    let at_least_zero = |value: &Polynomial| Guard::of([Atom::non_negative(value.clone())]);
    let product = Piecewise::term(at_least_zero(&y).unwrap(), x.times(&y).unwrap());
    let gap = Piecewise::term(at_least_zero(&(&x - &y)).unwrap(), &x - &y);
    proof_of(at_least_zero(&x), &product + &gap);
    proof_of(None, (-&x).into());
}

#[test]
fn a_proof_brings_in_only_the_axioms_that_it_uses() {
    let [x, y] = [0, 1].map(|index| Polynomial::from(Var::new(index, None)));
    let facts = Guard::of([Atom::positive(x.clone()), Atom::positive(y.floor().unwrap())]);
    let proof = proof_of(facts, x.reciprocal().unwrap().into());
    assert_eq!(proof.iter().filter(|step| matches!(step, Step::Axiom { .. })).count(), 1);
}

#[test]
fn a_callee_does_not_borrow_from_its_caller() {
    let with_claim = |claim: &str| {
        format!("func f() begin {{ {claim} }} tick(2); return 2 end y := call f; tick(2 - y)")
    };
    assert!(!are_valid(&with_claim("0")));
    assert!(are_valid(&with_claim("2")));
}

#[test]
fn a_result_that_the_caller_pays_for_gets_a_cost_free_derivation() {
    let source = "int n; assume n >= 0
        func heads(k) begin
          var r;
          { k >= 0; k }
          if k = 0 then return 0 fi;
          tick(1);
          r := call heads(k - 1);
          if prob(1/2) then return r + 1 else return r fi
        end
        { 5/2*n } y := call heads(n); tick(3*y)";
    assert!(are_valid(source));
    assert!(!are_valid(&source.replace("5/2*n", "2*n")));
}

#[test]
fn claimed_facts_survive_joins_and_widening() {
    let source = "int n; assume n >= 0
        i := 0; sum := 0;
        { 2*sum = i*(i + 1); 0 }
        while i < n do i := i + 1; sum := sum + i od";
    assert!(are_valid(source));
    assert!(!are_valid(&source.replace("i*(i + 1)", "i*i")));
}

#[test]
fn only_what_is_filled_in_inexactly_is_in_doubt() {
    assert!(!is_in_doubt("{ 1 } while prob(3/4) do tick(1) od"));
    assert!(!is_in_doubt("{ 1 } tick(1); while prob(3/4) do tick(1) od"));
    // The overshoot is not polynomial, so the loop's template has slack.
    assert!(is_in_doubt("{ 1 } x := 0; while x < 9 do r ~ uniform(0, 1); x := x + r; tick(1) od"));
    // The last tick is paid only if the loop ends.
    assert!(is_in_doubt("{ 0 } x := 1; while x > 0 do if * then x := 0 fi od; tick(1)"));
}

#[test]
fn a_variable_on_a_grid_is_split_by_value_like_an_integer() {
    let mut search =
        start("x := 0; while x < 1 do tick(1); if prob(1/3) then x := x + 0.3 fi od").unwrap();
    Side::BOTH.into_iter().for_each(|side| search.prove(Question::MEAN, side).unwrap());
    search.prove_exact().unwrap();
    let bound = search.checker().bound(Question::MEAN, Side::Upper).unwrap();
    assert_eq!(bound.value().as_constant(), Some(12.into()));
}

#[test]
fn a_variable_that_is_halved_again_and_again_is_real() {
    let search = start("x := 1; y := 0; while prob(1/2) do x := x/2; y := y + 1/4 od").unwrap();
    let grids = search.checker().graph().meaning.vars().map(|var| var.denominator().map(u32::from));
    let grids: Vec<Option<u32>> = grids.filter(|grid| *grid != Some(1)).collect();
    assert_eq!(grids, [None, Some(4)]);
}
