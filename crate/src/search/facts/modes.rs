//! Flags and program counters that steer a loop. What holds often depends on their values, as in
//! "done = 1 only if x ≤ 0", so facts are joined only where these agree.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Guard, Piecewise, Rational, Var};
use crate::certificate::Facts;
use crate::flow::{Action, Graph, Node};
use crate::search::tuning::MOST_MODES;

/// The steering variables whose values are known.
pub type Mode = Vec<(Var, Rational)>;

#[derive(Default)]
pub struct Modes {
    steering: BTreeSet<Var>,
}

impl Modes {
    /// A variable steers a loop that sets it, always to a number, and tests it to decide whether to
    /// go on. In a `while true`, any test may decide that.
    pub fn of(graph: &Graph) -> Modes {
        let values = numbers_assigned(graph);
        let mut steering = BTreeSet::new();
        for cycle in graph.cycle_ids().filter(|it| graph.procedures_of(*it).is_empty()) {
            let (nodes, modifies) = (graph[cycle].nodes, &graph[cycle].modifies);
            let mut candidates = tested(&graph[nodes.start]);
            if candidates.is_empty() && matches!(graph[nodes.start].action, Action::Branch(_)) {
                let own = nodes.iter().filter(|id| graph[*id].cycle == Some(cycle));
                candidates.extend(own.flat_map(|id| tested(&graph[id])));
            }
            let mut n_modes = 1;
            for var in candidates.intersection(modifies) {
                let Some(Some(numbers)) = values.get(var) else { continue };
                if n_modes * numbers.len() <= MOST_MODES {
                    n_modes *= numbers.len();
                    steering.insert(*var);
                }
            }
        }
        Modes { steering }
    }

    /// With too many modes, as in nested loops, they count as one.
    pub fn sorted(&self, disjuncts: Facts) -> BTreeMap<Mode, Facts> {
        let mut by_mode = BTreeMap::<Mode, Facts>::new();
        for guard in &disjuncts {
            by_mode.entry(self.mode(guard)).or_default().push(guard.clone());
        }
        if by_mode.len() > MOST_MODES { BTreeMap::from([(Mode::new(), disjuncts)]) } else { by_mode }
    }

    fn mode(&self, guard: &Guard) -> Mode {
        if self.steering.is_empty() {
            return Mode::new();
        }
        let known = guard.ranges().iter().filter_map(|(form, range)| match form.terms() {
            [(monomial, _)] => Some((monomial.as_variable()?, range.as_point()?.clone())),
            _ => None,
        });
        known.filter(|(var, _)| self.steering.contains(var)).collect()
    }
}

fn tested(node: &Node) -> BTreeSet<Var> {
    match &node.action {
        Action::Branch(split) => Piecewise::indicator(&split.holds).variables(),
        _ => BTreeSet::new(),
    }
}

/// For each variable that is set: its values, or none if some value is no number.
fn numbers_assigned(graph: &Graph) -> BTreeMap<Var, Option<BTreeSet<Rational>>> {
    let mut values = BTreeMap::new();
    for node in &graph.nodes {
        let Some(var) = node.target() else { continue };
        let numbers: Option<Vec<Rational>> = match &node.action {
            Action::Assign(_, cases) => cases.iter().map(|(_, it)| it.as_constant()).collect(),
            _ => None,
        };
        let known = values.entry(var).or_insert_with(|| Some(BTreeSet::new()));
        match (known.as_mut(), numbers) {
            (Some(known), Some(numbers)) => known.extend(numbers),
            _ => *known = None,
        }
    }
    values
}
