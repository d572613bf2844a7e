//! What is shown at each point of one copy of a function: its potential, without what the caller
//! pays, and what that must cover.

use crate::algebra::{Budgeted, Piecewise, Polynomial, Rational};
use crate::check::rules::signed;
use crate::check::theorems::dominated;
use crate::check::{Checker, Derived, Obligation, Requirement, TimeFact};
use crate::collections::BTreeSet;
use crate::explain::Argument;
use crate::explain::rule_names::statement_after;
use crate::flow::{Action, ActivationId, NodeId, Place};
use crate::program::{self, LineKind, Program};
use crate::search::{Prover, simplify};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Shortens formulas, and leaves out the facts that are not used.
    Polished,
    /// For a derivation that is too large for that.
    Plain,
}

pub struct Point {
    pub node: NodeId,
    /// The node whose rule justifies it.
    pub rule: NodeId,
    pub potential: Piecewise,
    pub needs: Vec<Need>,
}

/// A sum of products, which keeps a tick's and a coin's arithmetic undone.
pub struct Need(pub Vec<(Option<Piecewise>, Piecewise)>);

pub fn place_of(point: program::Point) -> Place {
    use program::Point::*;
    match point {
        Before(statement) | BeforeFor { statement, .. } => Place::Before(statement),
        EndOfBlock(statement, block) => Place::EndOfBlock(statement, block),
        EndOfFunction => Place::EndOfFunction,
    }
}

/// Those between the lines as they were written, and not inside a form that is spelt out.
pub fn listed_places(program: &Program) -> BTreeSet<Place> {
    let points = program.listing.iter().filter_map(|line| match line.kind {
        LineKind::Point(point) => Some(point),
        _ => None,
    });
    points.map(place_of).collect()
}

/// Gives the points of one copy, and what a reader may expect to be non-negative at them.
pub fn points_of(
    argument: &Argument,
    copy: ActivationId,
    listed: &BTreeSet<Place>,
    effort: Effort,
    goals: &mut Vec<Obligation>,
) -> Budgeted<Vec<Point>> {
    let (checker, graph) = (argument.search.checker(), argument.search.checker().graph());
    let first = graph[copy].nodes.start;
    let around = argument.derivations.iter().filter(|it| it.1.scope.binary_search(&first).is_ok());
    let (question, derived) =
        around.min_by_key(|(_, it)| it.scope.len()).expect("the whole run has every node");
    let theorem = checker.theorem(*question, derived.side);
    let needs_signs = theorem.is_some_and(|it| !it.is_two_sided());
    // On an endless run a dominated potential must fade, which one less the caller's share does not.
    let must_fade =
        theorem == Some(&dominated::THEOREM) && !checker.knows(TimeFact::AlmostSurelyFinite);
    let mut viewer = Viewer { checker, derived, effort, frame: Piecewise::zero() };
    if !must_fade {
        viewer.frame = viewer.callers_share(copy, needs_signs)?;
    }

    let mut points = Vec::new();
    for id in graph[copy].nodes.iter().filter(|id| checker.facts().reaches(*id)) {
        let is_shown = listed.contains(&graph[id].place) || graph[id].claim(derived.side).is_some();
        if is_shown && graph[id].activation == copy {
            points.push(viewer.point(id, goals)?);
            // Only a query can follow, and nothing stands between its statements.
            if graph[id].place == Place::EndOfFunction {
                break;
            }
        }
    }
    Ok(points)
}

struct Viewer<'a> {
    checker: &'a Checker,
    derived: &'a Derived,
    effort: Effort,
    /// What is left out of each potential.
    frame: Piecewise,
}

impl Viewer<'_> {
    /// An inlined copy's potentials hold its caller's too, which claims leave out. What remains
    /// must be a proof by itself, so under a theorem that needs signs it has to keep them.
    fn callers_share(&self, copy: ActivationId, needs_signs: bool) -> Budgeted<Piecewise> {
        let (graph, facts) = (self.checker.graph(), self.checker.facts());
        if graph[copy].inlined.is_none() {
            return Ok(Piecewise::zero());
        }
        let (nodes, last) = (graph[copy].nodes, graph[copy].nodes.end.preceding());
        let scope = graph.with_callees(nodes)?;
        let changed: BTreeSet<_> = scope.iter().filter_map(|id| graph[*id].target()).collect();
        let frame = self.derived.at(last).partition(&|var| changed.contains(&var)).1;
        if !needs_signs || frame.is_zero() {
            return Ok(frame);
        }
        let mut prover = Prover::default();
        let mut has_sign =
            |id, value: &Piecewise| prover.shows(&facts[id], &signed(self.derived.side, value));
        let keeps_signs = has_sign(nodes.start, &frame)
            && nodes.iter().all(|id| match graph[id].action {
                Action::Call(_) => has_sign(id, &(&self.derived.frame(id) - &frame)),
                _ if id == last || graph.is_head(id) => {
                    has_sign(id, &(&self.derived.at(id) - &frame))
                }
                _ => true,
            });
        Ok(if keeps_signs { frame } else { Piecewise::zero() })
    }

    fn point(&self, id: NodeId, goals: &mut Vec<Obligation>) -> Budgeted<Point> {
        let (graph, side) = (self.checker.graph(), self.derived.side);
        let mut goal = |goal: Piecewise| {
            let facts = self.checker.facts()[id].clone();
            goals.push(Obligation { requirement: Requirement::Rule, node: Some(id), facts, goal });
        };
        let chosen = self.chosen_before(id).unwrap_or_else(|| self.derived.at(id));
        goal(signed(side, &(&chosen - &self.derived.at(id))));
        let (own, potential) = (self.own_part(&chosen, id), self.shortened(&chosen, id));
        goal(&potential - &own);
        goal(&own - &potential);

        let rule = match graph[id].place {
            Place::Claim(_) => statement_after(graph, id, side),
            _ => id,
        };
        let needs = self.needs(rule);
        for need in &needs {
            goal(signed(side, &(&potential - &need.value()?)));
        }
        Ok(Point { node: id, rule, potential, needs })
    }

    /// A procedure's entry potential or a sample's bridge, which is what a reader should see here.
    fn chosen_before(&self, id: NodeId) -> Option<Piecewise> {
        let graph = self.checker.graph();
        if graph.loop_at(id).is_some() || !graph[id].claims.is_empty() {
            return None;
        }
        let start = graph[graph[id].activation].nodes.start;
        let mut earlier = (start.0..id.0).rev().map(|earlier| graph[NodeId(earlier)].place);
        let is_first = earlier.all(|place| matches!(place, Place::Entry | Place::Local(_)));
        let is_procedure = graph[start].place == Place::Entry && start != NodeId::START;
        match is_first && is_procedure {
            true => Some(self.derived.at(start)),
            false if matches!(graph[id.preceding()].action, Action::Load(..)) => None,
            false => self.derived.derivation.bridges.get(&id.preceding()).cloned(),
        }
    }

    fn needs(&self, id: NodeId) -> Vec<Need> {
        let node = &self.checker.graph()[id];
        let after =
            |edge: usize| self.shortened(&self.derived.at(node.next[edge]), node.next[edge]);
        match &node.action {
            // What the caller does with the result is its own affair.
            _ if node.place == Place::EndOfFunction && node.activation != ActivationId(0) => {
                Vec::new()
            }
            Action::Tick(cost) => vec![Need(vec![(None, cost.clone()), (None, after(0))])],
            Action::Coin(p) => {
                let q = &Piecewise::from(Rational::ONE) - p;
                vec![Need(vec![(Some(p.clone()), after(0)), (Some(q), after(1))])]
            }
            _ => {
                let needs = self.checker.rules(self.derived.side).needs_in(id, self.derived);
                let plain = |need: &Piecewise| Need(vec![(None, self.shortened(need, id))]);
                needs.iter().flatten().map(plain).collect()
            }
        }
    }

    fn shortened(&self, value: &Piecewise, at: NodeId) -> Piecewise {
        match self.effort {
            Effort::Polished => simplify(&self.own_part(value, at), &self.checker.facts()[at]),
            Effort::Plain => self.own_part(value, at),
        }
    }

    /// Without the frame. A procedure's result is 0 but at its end, where alone it has a name. Weights are 0,
    /// as in the outermost call.
    fn own_part(&self, value: &Piecewise, at: NodeId) -> Piecewise {
        let (graph, own) = (self.checker.graph(), value - &self.frame);
        let ending = graph.procedures.iter().find(|it| it.last == at || it.exit == at);
        let results = graph.procedures.iter().map(|procedure| procedure.result);
        let idle = results.filter(|var| ending.is_none_or(|it| it.result != *var));
        let weights = graph.weights().map(|(var, _)| var);
        let zeros: Vec<_> = idle.chain(weights).map(|var| (var, Polynomial::zero())).collect();
        own.substitute(&zeros).unwrap_or(own)
    }
}

impl Need {
    fn value(&self) -> Budgeted<Piecewise> {
        let one = Piecewise::from(Polynomial::one());
        self.0.iter().map(|(weight, value)| value.times(weight.as_ref().unwrap_or(&one))).sum()
    }
}
