//! The argument behind each verdict on ending: the martingale, what it does in a round, and what
//! follows from that.

use super::vocabulary::Vocabulary;
use crate::algebra::Piecewise;
use crate::certificate::{
    Argument, Derivation, Divergence, Ending, Facts, Quantity, Question, Statement, Toll,
};
use crate::check::{Checker, Infinity};
use crate::collections::BTreeSet;
use crate::flow::CycleId;
use crate::program::Side;
use crate::render::formula::Formula;
use crate::render::subject::Subject;
use crate::report::{ArgumentReport, ArgumentStep};
use crate::search::{Search, simplify};

/// A long program has too many cycles to list.
const MOST_ENDINGS: usize = 6;

struct Teller<'a> {
    vocabulary: Vocabulary<'a>,
    checker: &'a Checker,
}

pub fn ending_arguments(vocabulary: Vocabulary, search: &Search) -> Vec<ArgumentReport> {
    let teller = Teller { vocabulary, checker: search.checker() };
    let (mut endings, mut others) = (Vec::new(), Vec::new());
    for statement in search.statements() {
        match statement {
            Statement::Ends(ending) if endings.len() < MOST_ENDINGS => {
                endings.push(teller.ending(ending))
            }
            Statement::Diverges(divergence) => others.extend(teller.divergence(divergence)),
            Statement::MayNotEnd(inputs) => others.extend(teller.chance_below_one(inputs)),
            _ => {}
        }
    }
    // The cost is settled first, and is best told last.
    let mut all = Vec::from_iter(endings.into_iter().chain(others.into_iter().rev()));
    // Each copy of an inlined loop has a proof of its own.
    let mut told = BTreeSet::new();
    all.retain(|argument| told.insert(argument.conclusion.clone()));
    all
}

fn step(words: impl Into<String>, formula: Option<Formula>) -> ArgumentStep {
    ArgumentStep { words: words.into(), formula }
}

impl Teller<'_> {
    fn ending(&self, Ending { cycle, rank, walk, .. }: &Ending) -> ArgumentReport {
        let conclusion = format!("{} makes finitely many rounds, almost surely", self.name(*cycle));
        let Some(walk) = walk else {
            let steps = vec![
                step("This rank is at least 0:", self.at_head(*cycle, rank)),
                step(
                    "It falls by at least 1 a round in expectation, which cannot go on for ever.",
                    None,
                ),
            ];
            return ArgumentReport { conclusion, steps };
        };
        let lines = walk.moves.keys().map(|id| self.vocabulary.line(*id).to_string());
        let mut lines = Vec::from_iter(lines);
        lines.dedup();
        let place = format!("line{} {}", if lines.len() > 1 { "s" } else { "" }, lines.join(", "));
        let contradiction = match walk.may_overshoot {
            true => {
                "If it kept moving, it would swing ever wider, and so pass below 0 in some round."
            }
            false => "A supermartingale that is at least 0 converges, so it cannot keep moving.",
        };
        let steps = vec![
            step(
                format!(
                    "V is at least 0 in each round, and does not rise in expectation.{} Here V is",
                    self.pending(*cycle)
                ),
                self.at_head(*cycle, &walk.potential),
            ),
            step(
                format!(
                    "Chance moves V on {place}, by an expected amount that does not shrink to 0. Almost surely the rounds do not go on for ever without such a move."
                ),
                None,
            ),
            step(format!("So a run that stays moves V infinitely often. {contradiction}"), None),
        ];
        ArgumentReport { conclusion, steps }
    }

    fn divergence(&self, divergence: &Divergence) -> Option<ArgumentReport> {
        let Divergence { entrance, inputs, strategy, stake, argument, .. } = divergence;
        let (cycle, program) = (self.checker.entered_from(*entrance)?, self.vocabulary.program);
        let mean = Subject::of(program, program.asked).mean;
        let fair = || {
            step(
                "In a round, M does not fall in expectation, and the expected size of its jumps is bounded.",
                None,
            )
        };
        let contradiction =
            "bounded differences would give 0 = E[M at the end] ≥ M at the start > 0.";
        let (conclusion, rest) = match argument {
            Argument::FairGame => (
                "E[T] = ∞".into(),
                vec![fair(), step(format!("If E[T] were finite, {contradiction}"), None)],
            ),
            Argument::NoWayOut => (
                "some runs never end".into(),
                vec![step(
                    "M never falls, whichever way chance goes. So it never comes to 0.",
                    None,
                )],
            ),
            Argument::Escape(toll) => (
                "some runs never end".into(),
                vec![
                    step(
                        "M makes bounded jumps, and in each round rises in expectation by at least",
                        self.amount(toll),
                    ),
                    step(
                        "After n rounds it has risen by a multiple of n, and chance has moved it by only about √n. So with a positive chance it never comes to 0.",
                        None,
                    ),
                ],
            ),
            Argument::PaidRounds(toll, _) => (
                format!("{mean} = ∞"),
                vec![
                    fair(),
                    step("On average over the run, a round adds at least", self.amount(toll)),
                    step(
                        format!(
                            "If {mean} were finite, so would be the expected number of rounds. Then {contradiction}"
                        ),
                        None,
                    ),
                ],
            ),
            Argument::GrowingStakes(quantity, _) => (
                format!("{} = ∞", if *quantity == Quantity::Time { "E[T]" } else { &mean }),
                vec![
                    step(
                        "M does not fall in expectation from one round to the next, where a run that has left counts 0.",
                        None,
                    ),
                    step(
                        "A round adds at least M in expectation, with what follows if it is the last.",
                        None,
                    ),
                    step("So k rounds add at least k times the first M, for every k.", None),
                ],
            ),
        };
        let mut steps = Vec::new();
        if !strategy.is_empty() {
            let choices = strategy.iter().map(|(id, takes_first)| {
                let way = match (self.vocabulary.graph.loop_at(*id), takes_first) {
                    (Some(_), true) => "goes round again",
                    (Some(_), false) => "leaves",
                    (None, true) => "takes `then`",
                    (None, false) => "skips `then`",
                };
                format!("{way} on line {}", self.vocabulary.line(*id))
            });
            steps.push(step(
                format!("The adversary always {}.", Vec::from_iter(choices).join(", and ")),
                None,
            ));
        }
        let may_not_end = |other| other != cycle && !self.checker.knows_end(other);
        let may_stall = argument.shows() != Infinity::MeanCost
            && self.vocabulary.graph.cycle_ids().any(may_not_end);
        let martingale = format!(
            "With a positive chance a run enters {} with M above 0{}. M is 0 once it leaves.{} Here M is",
            self.name(cycle),
            if may_stall { ", or stays elsewhere for ever" } else { "" },
            self.pending(cycle)
        );
        steps.push(step(martingale, self.at_head(cycle, stake)));
        steps.extend(rest);
        Some(ArgumentReport { conclusion: conclusion + &self.only_where(inputs), steps })
    }

    fn chance_below_one(&self, inputs: &Facts) -> Option<ArgumentReport> {
        let bound = self.checker.bound(Question::END, Side::Upper)?;
        let words = format!(
            "The chance of ending is the expected cost of paying 1 at the end. By the {} theorem it is at most",
            bound.theorem().name.for_side(Side::Upper)
        );
        let steps = vec![
            step(words, self.vocabulary.formula(bound.value())),
            step("That is below 1.", None),
        ];
        Some(ArgumentReport {
            conclusion: format!("some runs never end{}", self.only_where(inputs)),
            steps,
        })
    }

    fn only_where(&self, inputs: &Facts) -> String {
        let inputs = self.vocabulary.facts_formula(inputs);
        inputs.map(|it| format!(", where `{}`", it.text)).unwrap_or_default()
    }

    fn name(&self, cycle: CycleId) -> String {
        self.vocabulary.cycle(self.vocabulary.graph[cycle].nodes.start)
    }

    fn pending(&self, cycle: CycleId) -> &'static str {
        let is_loop = self.vocabulary.graph.procedures_of(cycle).is_empty();
        if is_loop { "" } else { " It adds up over the calls that are still to come." }
    }

    fn amount(&self, toll: &Toll) -> Option<Formula> {
        self.vocabulary.formula(&toll.amount)
    }

    fn at_head(&self, cycle: CycleId, derivation: &Derivation) -> Option<Formula> {
        let head = self.vocabulary.graph[cycle].nodes.start;
        let facts = &self.checker.facts()[head];
        let value = simplify(derivation.cuts.get(&head).unwrap_or(&Piecewise::zero()), facts);
        self.vocabulary.under(facts).formula(&value)
    }
}
