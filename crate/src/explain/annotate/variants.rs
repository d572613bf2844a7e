//! The annotations of a function. Each call may have a copy with a proof of its own, and a claim
//! speaks of all calls. So only where the copies agree can their annotations be claims.

use super::points::{Effort, Need, Point, listed_places, points_of};
use super::support::{Support, supports};
use crate::algebra::{Budgeted, Guard, Piecewise, Substitution};
use crate::check::rules::signed;
use crate::check::{Obligation, Obligations};
use crate::collections::{BTreeMap, BTreeSet};
use crate::explain::Argument;
use crate::explain::rule_names::rule_at;
use crate::explain::vocabulary::{Names, Vocabulary};
use crate::flow::{ActivationId, Graph, NodeId, Place};
use crate::program::{BinaryOperator, Comparison, FunctionId, Role, Side};
use crate::render::formula::Formula;
use crate::render::terms::binary;
use crate::report::Annotation;
use crate::search::common_facts;

/// Of one function. Any further copy may differ unseen.
const MOST_COPIES: usize = 50;

/// Where an annotation stands in a function's text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spot {
    Filled(Place),
    /// A claim of the program's own, by where its text starts.
    Typed(usize),
}

/// The annotations of the copies that agree on every potential.
#[derive(Default)]
pub struct Variant {
    /// Where each of them is called.
    pub calls: Vec<String>,
    pub annotations: BTreeMap<Spot, Annotation>,
    /// Where the potential holds a `for`'s saved limit. The other annotations can still be claims.
    pub with_saved_values: BTreeSet<Spot>,
    /// The facts that all of them use.
    facts: BTreeMap<Spot, Guard>,
}

#[derive(Default)]
pub struct Variants {
    pub all: Vec<Variant>,
    /// Some potential speaks of a variable that a claim there cannot name.
    pub has_foreign_names: bool,
    pub has_further_calls: bool,
}

impl Variants {
    pub fn can_be_claims(&self) -> bool {
        self.all.len() <= 1 && !self.has_foreign_names && !self.has_further_calls
    }
}

pub fn variants(argument: &Argument, effort: Effort) -> Budgeted<BTreeMap<FunctionId, Variants>> {
    let (checker, graph) = (argument.search.checker(), argument.search.checker().graph());
    let (mut by_function, mut goals) = (BTreeMap::<FunctionId, Variants>::new(), Vec::new());
    let (mut copies, mut n_copies) = (Vec::new(), vec![0; argument.program.functions.len()]);
    let listed = listed_places(argument.program);
    for copy in (0..graph.activations.len()).map(ActivationId) {
        let (function, first) = (graph[copy].function, graph[copy].nodes.start);
        let only_calls_main = graph[first.following().min(graph.end)].place == Place::MainCall;
        if !checker.facts().reaches(first) || first == NodeId::START && only_calls_main {
            continue;
        }
        n_copies[function.0] += 1;
        match n_copies[function.0] <= MOST_COPIES {
            true => copies.push((copy, points_of(argument, copy, &listed, effort, &mut goals)?)),
            false => by_function.entry(function).or_default().has_further_calls = true,
        }
    }
    let supports = match effort {
        Effort::Polished => supports(checker, &[goals, obligations(argument)].concat())?,
        Effort::Plain => BTreeMap::new(),
    };
    for (copy, points) in copies {
        let variants = by_function.entry(graph[copy].function).or_default();
        let mut variant = Variant { calls: vec![caller(argument, copy)], ..Variant::default() };
        for point in &points {
            let whole = || Support::whole(&checker.facts()[point.node]);
            let support = supports.get(&point.node).cloned().unwrap_or_else(whole);
            variants.has_foreign_names |= !variant.add(argument, point, &support)?;
        }
        match variants.all.iter_mut().find(|earlier| earlier.agrees_with(&variant)) {
            Some(earlier) => earlier.absorb(variant, argument.vocabulary()),
            None => variants.all.push(variant),
        }
    }
    Ok(by_function)
}

/// What the rules ask, and the signs that a theorem does.
fn obligations(argument: &Argument) -> Vec<Obligation> {
    let checker = argument.search.checker();
    let mut all = Vec::new();
    for (question, derived) in &argument.derivations {
        let mut listed = Obligations::default();
        // Whatever cannot be listed only leaves facts out of the annotations.
        _ = checker.derive(*question, derived.side, &derived.derivation, &mut listed);
        all.extend(listed.iter().cloned());
        if checker.theorem(*question, derived.side).is_some_and(|it| !it.is_two_sided()) {
            let heads = derived.scope.iter().filter(|id| checker.graph().is_head(**id));
            all.extend(heads.map(|&id| Obligation {
                node: Some(id),
                ..Obligation::lone(&checker.facts()[id], &signed(derived.side, &derived.at(id)))
            }));
        }
    }
    all
}

/// "line 3", or "line 3, from line 9" where the caller has several copies too.
fn caller(argument: &Argument, copy: ActivationId) -> String {
    const MOST_LINES: usize = 3;
    let graph = argument.search.checker().graph();
    let calls =
        std::iter::successors(call_of(graph, copy), |id| call_of(graph, graph[*id].activation));
    let lines = calls.take(MOST_LINES).map(|id| format!("line {}", argument.vocabulary().line(id)));
    lines.collect::<Vec<_>>().join(", from ")
}

/// A node of the statement that calls a copy.
fn call_of(graph: &Graph, copy: ActivationId) -> Option<NodeId> {
    let first = graph[copy].nodes.start;
    match graph[copy].inlined {
        Some(_) => Some(first.preceding()),
        None => graph.entrances(graph[first].cycle?).first().copied(),
    }
}

impl Variant {
    /// False if a claim there could not say it.
    fn add(&mut self, argument: &Argument, point: &Point, support: &Support) -> Budgeted<bool> {
        let (checker, program) = (argument.search.checker(), argument.program);
        let (graph, side, id) = (checker.graph(), argument.whole_run().side, point.node);
        let (node, function) = (&graph[id], graph.function_of(id));

        // An inlined copy returns its value straight into the caller's variable.
        let is_end = node.place == Place::EndOfFunction;
        let receiver = graph[node.activation].inlined.and_then(|it| it.result).filter(|_| is_end);
        let result = graph.meaning.var(program.functions[function.0].result);
        let renaming = receiver.map(|receiver| (receiver, result.into()));
        let known = renamed(&checker.facts()[id], renaming.as_slice())?;
        let anything = argument.vocabulary().under(&known);
        let here =
            anything.with(if is_end { Names::AtEnd(function) } else { Names::Inside(function) });

        let value = point.potential.substitute(renaming.as_slice())?;
        let used = renamed(std::slice::from_ref(&support.used), renaming.as_slice())?;
        let facts =
            common_facts(&used).filter(|form, _| !form.mentions(&|it| here.name(it).is_none()));
        let (spot, line, written_facts, potential) = match node.claim(side) {
            Some(claim) => (
                Spot::Typed(claim.span.start),
                program.line_of(claim.span),
                claim.written.facts.as_ref().map(|facts| Formula::of_condition(program, facts)),
                Some(Formula::of_expr(program, &claim.written.potential)),
            ),
            None => (
                Spot::Filled(node.place),
                here.line(id),
                here.facts_formula(std::slice::from_ref(&facts)),
                here.formula(&value),
            ),
        };
        let is_saved = |var| {
            let variable = graph.meaning.variable(var).map(|it| &program.variables[it.0]);
            variable.is_some_and(|it| it.role == Role::Temporary && it.owner == Some(function))
        };
        let unnamed =
            Vec::from_iter(value.variables().into_iter().filter(|it| here.name(*it).is_none()));
        let lacks_only_saved = !unnamed.is_empty() && unnamed.into_iter().all(is_saved);
        self.with_saved_values.extend((potential.is_none() && lacks_only_saved).then_some(spot));
        let is_weighted = !graph.layout.weights.is_empty() && id > graph.end;
        let is_nameable = !is_weighted && (potential.is_some() || lacks_only_saved);
        let potential = potential.or_else(|| anything.formula(&value)).unwrap_or_default();
        let checked =
            point.needs.iter().filter_map(|need| covering(&anything, side, &potential, need));
        let (rule, explanation) = rule_at(graph, point.rule);
        let annotation = Annotation {
            line,
            facts: written_facts,
            rule: rule.into(),
            explanation: explanation.into(),
            given: anything.facts_formula(&support.given),
            checked: checked.collect(),
            potential,
        };
        self.annotations.insert(spot, annotation);
        self.facts.insert(spot, facts);
        Ok(is_nameable)
    }

    fn agrees_with(&self, other: &Variant) -> bool {
        other.annotations.iter().all(|(spot, theirs)| {
            self.annotations.get(spot).is_none_or(|ours| ours.potential == theirs.potential)
        })
    }

    fn absorb(&mut self, other: Variant, vocabulary: Vocabulary) {
        self.calls.extend(other.calls);
        self.with_saved_values.extend(other.with_saved_values);
        for ((spot, theirs), their_facts) in
            other.annotations.into_iter().zip(other.facts.into_values())
        {
            let ours = self.annotations.entry(spot).or_insert(theirs);
            let facts = self.facts.entry(spot).or_insert(their_facts.clone());
            if matches!(spot, Spot::Filled(_)) && *facts != their_facts {
                *facts = common_facts(&[facts.clone(), their_facts]);
                ours.facts =
                    vocabulary.under(&[Guard::always()]).facts_formula(std::slice::from_ref(facts));
            }
        }
    }
}

fn renamed(facts: &[Guard], renaming: &Substitution) -> Budgeted<Vec<Guard>> {
    facts.iter().filter_map(|guard| guard.substitute(renaming).transpose()).collect()
}

fn covering(
    vocabulary: &Vocabulary,
    side: Side,
    potential: &Formula,
    need: &Need,
) -> Option<Formula> {
    let summand = |(weight, value): &(Option<Piecewise>, Piecewise)| match weight {
        Some(p) => {
            Some(binary(BinaryOperator::Multiply, vocabulary.expr(p)?, vocabulary.expr(value)?))
        }
        None => vocabulary.expr(value),
    };
    let summands = need.0.iter().map(summand).collect::<Option<Vec<_>>>()?;
    let sum =
        summands.into_iter().reduce(|left, right| binary(BinaryOperator::Add, left, right))?;
    let comparison = match side {
        Side::Upper => Comparison::GreaterOrEqual,
        Side::Lower => Comparison::LessOrEqual,
    };
    Some(Formula::relation(potential, comparison, &Formula::of_expr(vocabulary.program, &sum)))
}
