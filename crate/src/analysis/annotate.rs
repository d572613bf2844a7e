//! Writes a derivation between the lines of the source, as claims that can be pasted back.

use std::collections::{BTreeMap, BTreeSet};

use super::scope::Scope;
use super::{AnnotatedSource, Annotation, ProofLine};
use crate::algebra::{Guard, Piecewise, Rational, work};
use crate::certificate::{Goal, Theorem};
use crate::check::{Checker, Derived, rules};
use crate::flow::{Action, Graph, NodeId, Place};
use crate::program::{
    BinaryOperator, Block, Comparison, Expr, Function, FunctionId, Side, StatementKind,
};
use crate::render::formula::Formula;
use crate::render::potential::binary;
use crate::search::{budget, common_facts, simplify, used_facts};

struct Annotator<'a> {
    scope: Scope<'a>,
    checker: &'a Checker,
    side: Side,
    derived: &'a Derived,
    /// For each function, the nodes of the first copy that a run reaches, and that copy's frame.
    places: BTreeMap<(FunctionId, Place), NodeId>,
    frames: BTreeMap<FunctionId, Piecewise>,
    shown: BTreeMap<NodeId, Piecewise>,
    facts: Vec<Guard>,
    lines: Vec<ProofLine>,
}

pub fn annotate(scope: Scope, checker: &Checker, side: Side, derived: &Derived) -> AnnotatedSource {
    let (places, frames, shown, facts, lines) = Default::default();
    let mut annotator =
        Annotator { scope, checker, side, derived, places, frames, shown, facts, lines };
    annotator.choose_copies();
    annotator.choose_what_to_show();
    annotator.declarations();
    for (id, function) in scope.program.functions.iter().enumerate() {
        annotator.function(FunctionId(id), function);
    }
    AnnotatedSource { lines: annotator.lines }
}

/// The paper's name for the rule at a node, and what it says.
pub fn rule_at(graph: &Graph, id: NodeId) -> (&'static str, &'static str) {
    let node = &graph.nodes[id];
    match (&node.action, node.place) {
        _ if graph.loop_at(id).is_some() => (
            "Q-Loop",
            "Q at the head covers one more round of the body, and what follows the loop.",
        ),
        (Action::Tick(_), _) => ("Q-Tick", "Q pays for the tick, and for all that follows."),
        (Action::Assign(..), _) => {
            ("Q-Assign", "Q is the next potential, with the new value put in for the variable.")
        }
        (Action::Sample(..), _) => {
            ("Q-Sample", "Q is the expectation of the next potential over the sample.")
        }
        (Action::Branch(_), _) => ("Q-Cond", "Q covers the branch that the condition selects."),
        (Action::Coin(_), _) => (
            "Q-Prob",
            "Q is the average of the branches' potentials, weighted by their probabilities.",
        ),
        (Action::Adversary, _) => {
            ("Q-Choice", "Q covers both branches, as the adversary may take either.")
        }
        (Action::Call(_) | Action::Step { .. }, _) => (
            "Q-Call",
            "Q covers the function's potential, plus a frame that is set aside for after the call.",
        ),
        (_, Place::Before(_)) => {
            ("Q-Skip", "Nothing changes, so Q covers the potential where the run goes on.")
        }
        _ => ("Q-Weaken", "Q covers the potential where the run goes on."),
    }
}

impl Annotator<'_> {
    fn potential(&self, id: NodeId) -> Piecewise {
        self.derived.potentials.get(&id).cloned().unwrap_or_default()
    }

    fn choose_copies(&mut self) {
        let (graph, facts) = (self.scope.graph, self.checker.facts());
        let mut chosen = BTreeSet::new();
        for (index, copy) in graph
            .activations
            .iter()
            .enumerate()
            .filter(|(_, copy)| !facts[copy.nodes.start].is_empty())
        {
            let has_statements =
                graph.nodes[copy.nodes.clone()].iter().any(|node| node.place != Place::Between);
            if !has_statements || self.frames.contains_key(&copy.function) {
                continue;
            }
            // An inlined copy's potentials hold its caller's too, which claims leave out.
            let frame = copy.caller.map(|_| {
                let scope = graph.with_callees(copy.nodes.clone());
                let changed: BTreeSet<_> =
                    scope.iter().filter_map(|id| graph.nodes[*id].target()).collect();
                self.potential(copy.nodes.end - 1).partition(&|var| changed.contains(&var)).1
            });
            self.frames.insert(copy.function, frame.unwrap_or_default());
            chosen.insert(index);
        }
        for (id, node) in graph.nodes.iter().enumerate() {
            if chosen.contains(&node.activation)
                && node.place != Place::Between
                && !facts[id].is_empty()
            {
                self.places.insert((graph.activations[node.activation].function, node.place), id);
            }
        }
    }

    /// A function's entry potential or a sample's bridge, which is what a reader should see here.
    fn chosen_before(&self, id: NodeId) -> Option<Piecewise> {
        let graph = self.scope.graph;
        let earlier = graph.activations[graph.nodes[id].activation].nodes.start..id;
        let is_first = earlier.clone().all(|id| graph.nodes[id].place == Place::Between);
        let is_procedure =
            matches!(graph.nodes[earlier.start].action, Action::Step { paces_cycle: true });
        let entry = (is_first && is_procedure).then(|| self.potential(earlier.start));
        let chosen = entry.or(self.derived.derivation.bridges.get(&(id - 1)).cloned());
        chosen.filter(|_| graph.loop_at(id).is_none() && graph.nodes[id].claims.is_empty())
    }

    fn choose_what_to_show(&mut self) {
        let (graph, facts) = (self.scope.graph, self.checker.facts());
        let proved = self.checker.proved(Goal::cost(1, self.side));
        let mut goals = Vec::new();
        for ((function, _), &id) in &self.places {
            let chosen = self.chosen_before(id).unwrap_or_else(|| self.potential(id));
            goals.push((id, rules::signed(self.side, &(&chosen - &self.potential(id)))));
            let own = &chosen - &self.frames[function];
            let shown = simplify(&own, &facts[id]);
            goals.extend([(id, &shown - &own), (id, &own - &shown)]);
            self.shown.insert(id, shown);
        }
        if proved.is_some_and(|proved| proved.theorem() == Theorem::OneSigned) {
            let heads = (0..graph.nodes.len())
                .filter(|id| graph.loop_at(*id).is_some())
                .chain(graph.procedures.iter().map(|p| p.entry));
            goals.extend(heads.map(|id| (id, rules::signed(self.side, &self.potential(id)))));
        }
        let used = work::within(budget(graph, 2), || {
            used_facts(self.checker, self.side, self.derived, &goals)
        });
        self.facts =
            used.unwrap_or_else(|| facts.iter().map(|facts| common_facts(facts)).collect());
    }

    fn push(&mut self, depth: usize, text: impl Into<String>) {
        self.lines.push(ProofLine { depth, text: text.into(), annotation: None });
    }

    fn declarations(&mut self) {
        let program = self.scope.program;
        let integers: Vec<&str> = program
            .variables
            .iter()
            .filter(|v| v.starts_as_integer)
            .map(|v| v.name.as_str())
            .collect();
        if !integers.is_empty() {
            self.push(0, format!("int {}", integers.join(", ")));
        }
        for assumption in &program.assumptions {
            self.push(
                0,
                format!("assume {}", Formula::of_condition(program, &assumption.condition).text),
            );
        }
    }

    fn function(&mut self, id: FunctionId, function: &Function) {
        let program = self.scope.program;
        let list = |variables: &[_]| {
            variables
                .iter()
                .map(|variable| program.name_of(*variable))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let is_bare = id == program.main
            && id.0 + 1 == program.functions.len()
            && !program.source[function.span.start..].starts_with("func");
        let depth = usize::from(!is_bare);
        if !self.lines.is_empty() {
            self.push(0, "");
        }
        if !is_bare {
            self.push(0, format!("func {}({}) begin", function.name, list(&function.parameters)));
        }
        if !function.locals.is_empty() {
            self.push(1, format!("var {}", list(&function.locals)));
        }
        self.block(id, &function.body, Place::EndOfFunction, depth);
        if !is_bare {
            self.push(0, "end");
        }
    }

    fn block(&mut self, function: FunctionId, block: &Block, end: Place, depth: usize) {
        for statement in block
            .statements
            .iter()
            .filter(|statement| !matches!(statement.kind, StatementKind::Claim(_)))
        {
            self.annotation(function, Place::Before(statement.id), depth);
            self.push(depth, self.scope.program.headline(statement));
            match &statement.kind {
                StatementKind::While(_, body) => {
                    self.block(function, body, Place::EndOfBlock(statement.id, 0), depth + 1);
                    self.push(depth, "od");
                }
                StatementKind::If(_, then, otherwise) => {
                    self.block(function, then, Place::EndOfBlock(statement.id, 0), depth + 1);
                    if !otherwise.statements.is_empty() {
                        self.push(depth, "else");
                        self.block(
                            function,
                            otherwise,
                            Place::EndOfBlock(statement.id, 1),
                            depth + 1,
                        );
                    }
                    self.push(depth, "fi");
                }
                _ => {}
            }
        }
        self.annotation(function, end, depth);
    }

    fn annotation(&mut self, function: FunctionId, place: Place, depth: usize) {
        let Some(&id) = self.places.get(&(function, place)) else { return };
        let (program, graph) = (self.scope.program, self.scope.graph);
        let scope = self.scope.under(&self.checker.facts()[id]).inside(function);
        let result =
            graph.activations[graph.nodes[id].activation].caller.and_then(|(.., result)| result);
        let speaks_of_result =
            place == Place::EndOfFunction && self.shown[&id].mentions(&|var| result == Some(var));
        let Some(potential) = scope.formula(&self.shown[&id]).filter(|_| !speaks_of_result) else {
            return self.push(depth, "# Q here speaks of the result, or of the caller's variables");
        };
        let is_hidden =
            |var| scope.name(var).is_none() || place == Place::EndOfFunction && result == Some(var);
        let claimed =
            graph.nodes[id].claim(self.side).map(|claim| common_facts(&claim.facts.holds));
        let visible = claimed
            .filter(|claimed| !claimed.is_always())
            .as_ref()
            .unwrap_or(&self.facts[id])
            .filter(|form, _| !form.mentions(&is_hidden));
        let facts = scope
            .condition(&visible)
            .filter(|_| !visible.is_always())
            .map(|facts| Formula::of_condition(program, &facts));

        let comparison = if self.side == Side::Upper {
            Comparison::GreaterOrEqual
        } else {
            Comparison::LessOrEqual
        };
        let needs = self.needs(id, &scope, &self.frames[&function]).into_iter();
        let checked = needs
            .map(|need| {
                Formula::relation(&potential, comparison, &Formula::of_expr(program, &need))
            })
            .collect();
        let side = if self.side == Side::Lower { "lower: " } else { "" };
        let given = facts.as_ref().map(|facts| format!("{}; ", facts.text)).unwrap_or_default();
        let text = format!("{{ {side}{given}{} }}", potential.text);
        let (rule, explanation) = rule_at(graph, id);
        let annotation = Annotation {
            line: scope.line(id),
            facts,
            potential,
            rule: rule.into(),
            explanation: explanation.into(),
            checked,
        };
        self.lines.push(ProofLine { depth, text, annotation: Some(annotation) });
    }

    /// The right-hand sides of the node's rule, with a tick's and a coin's arithmetic left undone.
    fn needs(&self, id: NodeId, scope: &Scope, frame: &Piecewise) -> Vec<Expr> {
        let (node, facts) = (&self.scope.graph.nodes[id], self.checker.facts());
        let written =
            |value: &Piecewise, at: NodeId| scope.expr(&simplify(&(value - frame), &facts[at]));
        let after = |edge: usize| written(&self.potential(node.next[edge]), node.next[edge]);
        let weighted = |p: &Piecewise, edge| {
            Some(binary(BinaryOperator::Multiply, scope.expr(p)?, after(edge)?))
        };
        let spelt_out = match &node.action {
            Action::Tick(cost) => scope.expr(cost).zip(after(0)),
            Action::Coin(p) => {
                weighted(p, 0).zip(weighted(&(&Piecewise::from(Rational::ONE) - p), 1))
            }
            _ => None,
        };
        match spelt_out {
            Some((left, right)) => vec![binary(BinaryOperator::Add, left, right)],
            None => self
                .checker
                .needs(id, self.derived)
                .iter()
                .flatten()
                .filter_map(|need| written(need, id))
                .collect(),
        }
    }
}
