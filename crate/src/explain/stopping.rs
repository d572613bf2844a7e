//! Tries each stopping theorem on a derivation, and puts the outcome of each condition in words.

use std::rc::Rc;

use super::Argument;
use super::query_words::worded;
use super::vocabulary::Vocabulary;
use crate::algebra::Piecewise;
use crate::certificate::{Question, Statement};
use crate::check::theorems::polynomial_growth::GrowthOfY;
use crate::check::theorems::{Application, Evidence, Premise, Test, Theorem};
use crate::check::{Derived, Growth, Obligations, Refusal, TimeFact};
use crate::flow::NodeId;
use crate::program::{Comparison, Expr, Side};
use crate::render::formula::Formula;
use crate::report::{ConditionReport, Ends, TheoremReport};
use crate::search::{Failure, Prover, Search, simplify};

/// Formulas shown for one condition; a long program has too many to list.
const MOST_FORMULAS: usize = 4;

const PRINCIPLE: &str = "The non-negative theorem bounds it, by the potentials shown. So what is \
    left of the total after n steps tends to 0 in expectation. That is the paper's principle: the \
    chance of going on, times the expected gap between Q and what is still to come, tends to 0.";

struct Panel<'a> {
    vocabulary: Vocabulary<'a>,
    search: &'a Search,
    application: Application<'a>,
    ends: &'a Ends,
}

/// Where the argument has several derivations, this speaks of the one that lacks a theorem.
pub fn theorems(argument: &Argument, ends: &Ends) -> Vec<TheoremReport> {
    let (question, derived) = argument.unstopped().unwrap_or(&argument.derivations[0]);
    let (search, checker) = (argument.search, argument.search.checker());
    // The search looks for a majorant only where no other theorem applies.
    let mut derived = Derived::clone(derived);
    if derived.derivation.majorant.is_none() {
        derived.derivation.majorant = search.find_majorant(*question, &derived).ok().map(Rc::new);
    }
    let application = Application { checker, question: *question, derived: &derived };
    let panel = Panel { vocabulary: argument.vocabulary(), search, application, ends };
    let used = checker.theorem(*question, derived.side);
    let report = |theorem: &'static Theorem| {
        let conditions: Vec<_> = theorem.premises.iter().map(|it| panel.condition(it)).collect();
        TheoremReport {
            name: worded(argument.program, theorem.name.for_side(derived.side)).into(),
            applies: conditions.iter().all(|condition| condition.met),
            used: used == Some(theorem),
            conditions,
        }
    };
    used.filter(|used| !used.is_general).into_iter().chain(Theorem::general()).map(report).collect()
}

impl Panel<'_> {
    fn condition(&self, premise: &Premise) -> ConditionReport {
        let mut obligations = Obligations::default();
        let reviewed = self.application.review(premise, &mut obligations);
        let outcome = reviewed.and_then(|()| obligations.discharge(&mut Prover::default()));
        let fails = match self.time_needed(premise) {
            None | Some(TimeFact::Unlimited) => false,
            Some(TimeFact::AlmostSurelyFinite) => self.ends.almost_surely == Some(false),
            Some(_) => self.ends.mean_time_finite == Some(false),
        };
        let (evidence, formulas) = match &outcome {
            Ok(()) => self.why_met(premise),
            Err(_) if fails => (self.ends.in_words.clone().unwrap_or_default(), Vec::new()),
            Err(refusal) => (self.why_not_shown(premise, refusal), Vec::new()),
        };
        let condition = premise.condition.for_side(self.application.derived.side);
        let condition = worded(self.vocabulary.program, condition).into();
        ConditionReport { condition, met: outcome.is_ok(), fails, evidence, formulas }
    }

    fn why_met(&self, premise: &Premise) -> (String, Vec<Formula>) {
        let (graph, derived) = (self.vocabulary.graph, self.application.derived);
        let at_heads =
            || self.formulas(derived.potentials.iter().filter(|it| graph.is_head(*it.0)));
        let (sentence, formulas) = match premise.evidence {
            Evidence::Sentence(sentence) => (sentence, Vec::new()),
            Evidence::Potentials(sentence) => (sentence, at_heads()),
            Evidence::SignsOfPotentials if graph.cycles.is_empty() => {
                ("There is no loop or recursion.", Vec::new())
            }
            Evidence::SignsOfPotentials => ("Γ shows each of these.", self.with_sign(at_heads())),
            Evidence::SignsOfFrames if derived.derivation.frames.is_empty() => {
                ("No call sets a frame aside.", Vec::new())
            }
            Evidence::SignsOfFrames => {
                let frames = self.formulas(derived.derivation.frames.iter());
                ("Γ shows it for what each call sets aside.", self.with_sign(frames))
            }
            Evidence::Majorant => {
                let totals = derived.derivation.majorant.iter().flat_map(|it| &it.total.cuts);
                (PRINCIPLE, self.formulas(totals.filter(|it| graph.is_head(*it.0))))
            }
            Evidence::Time => return self.time_evidence(self.time_needed(premise)),
            Evidence::Growth => return (self.growth_evidence().unwrap_or_default(), Vec::new()),
        };
        (worded(self.vocabulary.program, sentence).into(), formulas)
    }

    fn formulas<'v>(
        &self,
        values: impl Iterator<Item = (&'v NodeId, &'v Piecewise)>,
    ) -> Vec<Formula> {
        let facts = self.application.checker.facts();
        let written = |(id, value): (&NodeId, &Piecewise)| {
            self.formula_at(*id, &simplify(value, &facts[*id]))
        };
        values.filter_map(written).take(MOST_FORMULAS).collect()
    }

    fn formula_at(&self, id: NodeId, value: &Piecewise) -> Option<Formula> {
        let vocabulary = self.vocabulary.under(&self.application.checker.facts()[id]);
        vocabulary.formula(value).filter(|_| !value.mentions(&|var| vocabulary.is_internal(var)))
    }

    fn with_sign(&self, values: Vec<Formula>) -> Vec<Formula> {
        let comparison = match self.application.derived.side {
            Side::Upper => Comparison::GreaterOrEqual,
            Side::Lower => Comparison::LessOrEqual,
        };
        let zero = Formula::of_expr(self.vocabulary.program, &Expr::Number(0.into()));
        values.iter().map(|value| Formula::relation(value, comparison, &zero)).collect()
    }

    fn time_needed(&self, premise: &Premise) -> Option<TimeFact> {
        match premise.test {
            Test::Time(needed) => needed(&self.application).ok()?,
            Test::Other(_) => None,
        }
    }

    fn time_evidence(&self, needed: Option<TimeFact>) -> (String, Vec<Formula>) {
        let (checker, graph) = (self.application.checker, self.vocabulary.graph);
        if needed == Some(TimeFact::Unlimited) {
            return ("The second holds, so runs need not end.".into(), Vec::new());
        }
        if !checker.knows(TimeFact::Moments(1)) {
            let sentence = "Each loop and recursion makes finitely many rounds, almost surely.";
            return (sentence.into(), Vec::new());
        }
        // Later clocks are looked for only to show more.
        let clocks = self.search.statements().iter().rev().find_map(|statement| match statement {
            Statement::Clocks(clocks) => Some(clocks),
            _ => None,
        });
        let Some(clocks) = clocks else {
            let k = if let Some(TimeFact::Moments(k)) = needed { k } else { 1 };
            let bound = checker.bound(Question::time(k), Side::Upper);
            let bound = bound.and_then(|bound| self.vocabulary.formula(bound.value()));
            let moment = if k == 1 { "E[T]".into() } else { format!("E[T^{k}]") };
            let sentence = format!(
                "The non-negative theorem, with a cost of 1 a step, gives this bound on {moment}."
            );
            return (sentence, Vec::from_iter(bound));
        };
        let ranks = clocks.iter().filter_map(|clock| {
            let head = graph[clock.cycle].nodes.start;
            self.formula_at(head, clock.rank.cuts.get(&head)?)
        });
        let sentence = match needed {
            _ if clocks.is_empty() => "There is no loop or recursion.",
            Some(TimeFact::Bounded) => {
                "Each loop and recursion has a rank that falls by 1 in every round, and cannot pass 0."
            }
            _ => {
                "Each loop and recursion has a rank that falls by 1 a round on average, in bounded jumps. So T has all its moments."
            }
        };
        (sentence.into(), ranks.take(MOST_FORMULAS).collect())
    }

    fn growth_evidence(&self) -> Option<String> {
        let of_y = GrowthOfY::of(&self.application).ok()?;
        let written = of_y.variables.iter().filter(|(var, _)| !self.vocabulary.is_internal(**var));
        let named = written.filter_map(|(var, growth)| {
            let name = self.vocabulary.program.name_of(self.vocabulary.name(*var)?);
            Some(format!("; {name} has order {}", growth.order().filter(|order| *order > 0)?))
        });
        let orders: String = named.take(MOST_FORMULAS).collect();
        Some(match of_y.growth {
            Growth::InMoments(order) => format!(
                "ℓ = {order}{orders}. A sample is unbounded, so C holds a power of the largest \
                 noise so far, and T needs its moment {}.",
                of_y.moment_needed()?
            ),
            sure => format!("ℓ = {}{orders}.", sure.order()?),
        })
    }

    fn why_not_shown(&self, premise: &Premise, refusal: &Refusal) -> String {
        if matches!(premise.test, Test::Time(_)) {
            match (self.time_needed(premise), self.search.why_no_clocks()) {
                (None, _) => return "There is no ℓ.".into(),
                (Some(TimeFact::AlmostSurelyFinite), _) => {
                    if let Some(Failure::NoTermination(head)) = self.search.why_no_end() {
                        return format!(
                            "No proof was found that {} ends.",
                            self.vocabulary.cycle(*head)
                        );
                    }
                }
                (_, Some(Failure::NoTermination(head))) => {
                    let cycle = self.vocabulary.cycle(*head);
                    return format!("No rank was found that falls in each round of {cycle}.");
                }
                (_, Some(_)) => return "The search for a rank did not succeed.".into(),
                (_, None) => {}
            }
        }
        let example = self.vocabulary.counterexample(refusal);
        let example = example.map(|state| format!(": Γ allows {state}"));
        let doubt = worded(self.vocabulary.program, premise.doubt);
        let doubt = doubt.replace("{place}", &self.vocabulary.place(refusal.node));
        doubt.replace("{example}", &example.unwrap_or_default())
    }
}
