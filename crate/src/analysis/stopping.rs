//! Tries each stopping theorem on a derivation, and puts the outcome of each condition in words.

use super::scope::{Scope, theorem_name};
use super::{ConditionReport, TheoremReport};
use crate::certificate::{Goal, Statement, Theorem};
use crate::check::{Derived, NO_ORDER, Premise, Refusal};
use crate::program::{Comparison, Expr, Side};
use crate::render::formula::Formula;
use crate::search::{Failure, Prover, Search, simplify, violation};

/// Formulas shown for one condition; a long program has too many to list.
const MOST_FORMULAS: usize = 4;

struct Panel<'a> {
    scope: Scope<'a>,
    search: &'a Search,
    goal: Goal,
    derived: &'a Derived,
}

pub fn theorems(
    scope: Scope,
    search: &Search,
    side: Side,
    derived: &Derived,
) -> Vec<TheoremReport> {
    let panel = Panel { scope, search, goal: Goal::cost(1, side), derived };
    let used = search.checker().proved(panel.goal).map(|proved| proved.theorem());
    let report = |theorem: Theorem| {
        let conditions: Vec<_> =
            Premise::of(theorem).iter().map(|premise| panel.condition(*premise)).collect();
        let applies = conditions.iter().all(|condition| condition.met);
        TheoremReport {
            name: theorem_name(theorem, side).into(),
            applies,
            used: used == Some(theorem),
            conditions,
        }
    };
    used.filter(|used| !Theorem::STOPPING.contains(used))
        .into_iter()
        .chain(Theorem::STOPPING)
        .map(report)
        .collect()
}

/// `for_either_side` words it so that it is true of both.
pub fn condition(premise: Premise, side: Side, for_either_side: bool) -> &'static str {
    let by_side = |upper, lower, either| match side {
        _ if for_either_side => either,
        Side::Upper => upper,
        Side::Lower => lower,
    };
    match premise {
        Premise::TickSign => by_side(
            "every tick is at least 0",
            "every tick is at most 0",
            "every tick has the bound's sign",
        ),
        Premise::OppositeTickSign => by_side(
            "every tick is at most 0",
            "every tick is at least 0",
            "no tick has the bound's sign",
        ),
        Premise::PotentialSign => by_side(
            "Q ≥ 0 at loop heads and at functions' entries and exits",
            "Q ≤ 0 at loop heads and at functions' entries and exits",
            "Q has the bound's sign",
        ),
        Premise::FrameSign => by_side(
            "every frame is at least 0",
            "every frame is at most 0",
            "the frame has the bound's sign",
        ),
        Premise::ZeroPotential => "Q is 0 everywhere",
        Premise::BoundedTime => "the inputs bound the time T",
        Premise::Integrable => "every value has a finite mean",
        Premise::FiniteMeanTime => "E[T] is finite",
        Premise::BoundedCost => "the cost so far is bounded",
        Premise::BoundedPotential => "the potential is bounded",
        Premise::BoundedJumps => "cost plus potential makes bounded random jumps",
        Premise::GrowthOrder => "cost plus potential is at most C·(n + 1)^ℓ after n steps",
        Premise::TimeMoment => "E[T^ℓ] is finite",
    }
}

impl Panel<'_> {
    fn condition(&self, premise: Premise) -> ConditionReport {
        let outcome = self.search.checker().check_premise(
            premise,
            self.goal,
            self.derived,
            &mut Prover::default(),
        );
        let (evidence, formulas) = match &outcome {
            Ok(()) => self.why_met(premise),
            Err(refusal) => (self.why_not_shown(premise, refusal), Vec::new()),
        };
        ConditionReport {
            condition: condition(premise, self.goal.side, false).into(),
            met: outcome.is_ok(),
            evidence,
            formulas,
        }
    }

    fn why_met(&self, premise: Premise) -> (String, Vec<Formula>) {
        let (checker, graph) = (self.search.checker(), self.scope.graph);
        let at = |id: &usize, value| {
            self.scope.under(&checker.facts()[*id]).formula(&simplify(value, &checker.facts()[*id]))
        };
        let at_heads = || {
            let is_head = |id: usize| {
                graph.loop_at(id).is_some() || graph.procedures.iter().any(|p| p.entry == id)
            };
            let heads = self.derived.potentials.iter().filter(|(id, _)| is_head(**id));
            heads.filter_map(|(id, value)| at(id, value)).take(MOST_FORMULAS).collect()
        };
        let with_sign = |values: Vec<Formula>| {
            let comparison = if self.goal.side == Side::Upper {
                Comparison::GreaterOrEqual
            } else {
                Comparison::LessOrEqual
            };
            let zero = Formula::of_expr(self.scope.program, &Expr::Number(0.into()));
            values.iter().map(|value| Formula::relation(value, comparison, &zero)).collect()
        };
        let words = |words: &str| (words.into(), Vec::new());
        match premise {
            Premise::TickSign | Premise::OppositeTickSign => words("Γ shows it at each tick."),
            Premise::PotentialSign if graph.cycles.is_empty() => {
                words("There is no loop or recursion.")
            }
            Premise::PotentialSign => ("Γ shows each of these.".into(), with_sign(at_heads())),
            Premise::FrameSign if self.derived.derivation.frames.is_empty() => {
                words("No call sets a frame aside.")
            }
            Premise::FrameSign => {
                let frames =
                    self.derived.derivation.frames.iter().filter_map(|(id, frame)| at(id, frame));
                (
                    "Γ shows it for what each call sets aside.".into(),
                    with_sign(frames.take(MOST_FORMULAS).collect()),
                )
            }
            Premise::ZeroPotential => words("Nothing tighter was proved."),
            Premise::BoundedTime | Premise::FiniteMeanTime | Premise::TimeMoment => {
                self.time_evidence(premise)
            }
            Premise::Integrable => {
                words("Values are polynomials in samples that have all their moments.")
            }
            Premise::BoundedCost => words("No tick can run twice, and each is bounded."),
            Premise::BoundedPotential => {
                ("The inputs or Γ bound each variable in it.".into(), at_heads())
            }
            Premise::BoundedJumps => words(
                "At each coin and sample, the expected size of the change in Q is at most a constant.",
            ),
            Premise::GrowthOrder => (self.growth_evidence(), Vec::new()),
        }
    }

    fn time_evidence(&self, premise: Premise) -> (String, Vec<Formula>) {
        let (checker, graph) = (self.search.checker(), self.scope.graph);
        let clocks = self.search.section().lemmas.iter().find_map(|lemma| match &lemma.statement {
            Statement::Clocks(clocks) => Some(clocks),
            _ => None,
        });
        let Some(clocks) = clocks else {
            let k = if premise == Premise::TimeMoment {
                checker.growth(self.goal, self.derived).moment_needed()
            } else {
                1
            };
            let bound =
                checker.proved(Goal::time(k)).and_then(|proved| self.scope.formula(proved.bound()));
            let moment = if k == 1 { "E[T]".into() } else { format!("E[T^{k}]") };
            return (
                format!(
                    "The non-negative theorem, with a cost of 1 a step, gives this bound on {moment}."
                ),
                Vec::from_iter(bound),
            );
        };
        let ranks = clocks.iter().flatten().filter_map(|clock| {
            let head = graph.cycles[clock.cycle].nodes.start;
            self.scope.under(&checker.facts()[head]).formula(clock.rank.cuts.get(&head)?)
        });
        let evidence = match premise {
            _ if clocks.is_empty() => "There is no loop or recursion.",
            Premise::BoundedTime => {
                "Each loop and recursion has a rank that falls by 1 in every round, and cannot pass 0."
            }
            _ => {
                "Each loop and recursion has a rank that falls by 1 a round on average, in bounded jumps. So T has all its moments."
            }
        };
        (evidence.into(), ranks.take(MOST_FORMULAS).collect())
    }

    fn growth_evidence(&self) -> String {
        let growth = self.search.checker().growth(self.goal, self.derived);
        let named = growth.variables.iter().filter(|(_, order)| (1..NO_ORDER).contains(*order));
        let named = named.filter_map(|(var, order)| {
            Some(format!(
                "{} has order {order}",
                self.scope.program.name_of(self.scope.name(*var)?)
            ))
        });
        let orders: String = named.take(MOST_FORMULAS).map(|order| format!("; {order}")).collect();
        match growth.is_sure {
            true => format!("ℓ = {}{orders}.", growth.order),
            false => format!(
                "ℓ = {}{orders}. A sample is unbounded, so this holds in the L² norm, and T needs its moment {}.",
                growth.order,
                growth.moment_needed()
            ),
        }
    }

    fn why_not_shown(&self, premise: Premise, refusal: &Refusal) -> String {
        let scope = &self.scope;
        let place =
            refusal.node.map(|id| format!(" on line {}", scope.line(id))).unwrap_or_default();
        let state = refusal
            .obligation
            .as_ref()
            .and_then(|(facts, goal)| violation(facts, goal))
            .filter(|state| !state.is_empty());
        let example = state
            .map(|state| format!(": Γ allows {}", scope.state_in_words(&state)))
            .unwrap_or_default();
        let untimed = match self.search.why_no_clocks() {
            Some(Failure::NoTermination(id)) => {
                Some(format!("No rank was found that falls in each round of {}.", scope.cycle(*id)))
            }
            Some(_) => Some("The search for a rank did not succeed.".into()),
            None => None,
        };
        match premise {
            Premise::TickSign | Premise::OppositeTickSign => {
                "Some tick may have the other sign.".into()
            }
            Premise::PotentialSign | Premise::FrameSign | Premise::ZeroPotential => {
                format!("Not shown{place}{example}.")
            }
            Premise::BoundedTime => {
                untimed.unwrap_or("The number of rounds is left to chance.".into())
            }
            Premise::TimeMoment
                if self.search.checker().growth(self.goal, self.derived).order == NO_ORDER =>
            {
                "There is no ℓ.".into()
            }
            Premise::FiniteMeanTime | Premise::TimeMoment => {
                untimed.unwrap_or("No bound was found.".into())
            }
            Premise::Integrable => format!("A divisor{place} may come arbitrarily near 0."),
            Premise::BoundedCost => {
                format!("The tick{place} can run any number of times, or has no bound.")
            }
            Premise::BoundedPotential => format!("Nothing bounds Q or the frames{place}."),
            Premise::BoundedJumps => format!("Nothing bounds the jump{place}."),
            Premise::GrowthOrder => {
                format!("No polynomial in n was shown to bound the value{place}.")
            }
        }
    }
}
