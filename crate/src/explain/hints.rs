//! What in this program may lie behind a failed search. Each hint is given only where the program
//! has what it names.

use super::vocabulary::Vocabulary;
use crate::algebra::{Piecewise, Polynomial};
use crate::check::Refusal;
use crate::claims::failing_state;
use crate::flow::{Action, NodeId, NodeRange};

/// From so many tests in one cycle on, their combinations are what makes a search large.
const MANY_TESTS: usize = 5;
const MANY_VARIABLES: usize = 8;

impl Vocabulary<'_> {
    /// Of the cycle that starts at this node, or of all cycles.
    pub(super) fn what_is_large(&self, start: Option<NodeId>) -> Option<String> {
        let graph = self.graph;
        let cycle = start.and_then(|id| graph[id].cycle);
        let nodes = cycle.map_or(graph.all_nodes(), |cycle| graph[cycle].nodes);
        let repeated = || nodes.iter().filter(|id| graph[*id].cycle.is_some());
        let most_of = |count: &dyn Fn(NodeRange) -> usize| {
            let heads = repeated().filter(|id| graph.is_head(*id));
            let counted = heads.filter_map(|id| Some((count(graph[graph[id].cycle?].nodes), id)));
            counted.max_by_key(|(count, id)| (*count, std::cmp::Reverse(*id)))
        };
        let product = repeated().find(|id| graph[*id].operands().iter().any(has_product));
        let product = product.map(|id| format!("line {} multiplies variables", self.line(id)));
        let n_loops =
            |nodes: NodeRange| nodes.iter().skip(1).filter_map(|id| graph.loop_at(id)).count();
        let nested = most_of(&n_loops).filter(|(count, _)| *count > 0);
        let nested = nested.map(|(_, id)| format!("{} has a loop inside it", self.cycle(id)));
        let tests = most_of(&|nodes| {
            nodes.iter().filter(|id| matches!(graph[*id].action, Action::Branch(_))).count()
        });
        let tests = tests.filter(|(count, _)| *count >= MANY_TESTS);
        let tests = tests.map(|(_, id)| format!("{} makes many tests", self.cycle(id)));
        let n_set =
            |nodes: NodeRange| graph[nodes.start].cycle.map_or(0, |it| graph[it].modifies.len());
        let variables = most_of(&n_set).filter(|(count, _)| *count >= MANY_VARIABLES);
        let variables = variables.map(|(_, id)| format!("{} sets many variables", self.cycle(id)));
        let cause = product.or(nested).or(tests).or(variables)?;
        Some(format!("{cause}, which makes the search large"))
    }

    pub(super) fn what_grows_fast(&self) -> Option<String> {
        self.graph.all_nodes().iter().find_map(|id| {
            let node = &self.graph[id];
            let Action::Assign(var, cases) = &node.action else { return None };
            let multiplies = |value: &Polynomial| match value.powers_of(*var).as_deref() {
                Some([_, slope]) => slope.as_constant().is_none_or(|it| it.abs() > 1.into()),
                powers => powers.is_some_and(|powers| powers.len() > 2),
            };
            let grows = node.cycle.is_some() && cases.iter().any(|(_, value)| multiplies(value));
            let name = self.name(*var).filter(|_| grows && !self.is_internal(*var))?;
            let (name, line) = (self.program.name_of(name), self.line(id));
            Some(format!(
                "`{name}` is multiplied on line {line}, and may grow too fast for any of them"
            ))
        })
    }

    /// Only values that a run reaches are named.
    pub(super) fn what_fails(&self, refusal: &Refusal) -> String {
        let Some(mut state) = failing_state(self.program, self.graph, refusal) else {
            return "no run was found that fails there, and a claim can supply a missing fact"
                .into();
        };
        state.retain(|var, _| !self.is_internal(*var));
        match state.is_empty() {
            true => "a run can fail there".into(),
            false => format!("a run fails there with {}", self.state_in_words(&state)),
        }
    }
}

fn has_product(value: &Piecewise) -> bool {
    let is_product = |value: &Polynomial| {
        let mut factors = value.terms().iter().map(|(monomial, _)| monomial.symbols());
        factors.any(|factors| factors.iter().filter(|it| it.function().is_none()).count() > 1)
    };
    value.terms().iter().any(|(guard, value)| {
        is_product(value) || guard.ranges().iter().any(|(form, _)| is_product(form))
    })
}
