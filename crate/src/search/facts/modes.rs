//! Flags and program counters that steer a loop. What holds often depends on their values, as in
//! "done = 1 only if x ≤ 0", so facts are joined only where these agree.

use crate::algebra::{Guard, Piecewise, Rational, Var};
use crate::certificate::Facts;
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, Graph};
use crate::search::tuning::{MOST_MODES, MOST_STEERING_FLAGS};

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mode {
    /// The steering variables whose values are known.
    flags: Vec<(Var, Rational)>,
    /// The first of the alternatives that is known to hold.
    alternative: Option<usize>,
}

#[derive(Default)]
pub struct Modes {
    steering: BTreeSet<Var>,
    /// The ways for a test such as `x > 0 or y > 0` to hold, where a loop makes it before its head.
    alternatives: Vec<Guard>,
}

impl Modes {
    /// A variable steers a loop that sets it, always to a number, and tests it to decide whether to
    /// go on. In a `while true`, any test may decide that.
    pub fn of(graph: &Graph) -> Modes {
        let (values, mut modes) = (numbers_assigned(graph), Modes::default());
        for cycle in graph.cycle_ids().filter(|it| graph.procedures_of(*it).is_empty()) {
            let (nodes, modifies) = (graph[cycle].nodes, &graph[cycle].modifies);
            let Action::Branch(condition) = &graph[nodes.start].action else { continue };
            let own = nodes.iter().filter(|id| graph[*id].cycle == Some(cycle));
            let tests = Vec::from_iter(own.filter_map(|id| match &graph[id].action {
                Action::Branch(split) => Some(split),
                _ => None,
            }));
            let is_endless = condition.fails.is_empty();
            let deciding = if is_endless { tests.as_slice() } else { &[condition] };
            let tested = deciding.iter().flat_map(|it| Piecewise::indicator(&it.holds).variables());
            let counted = |var: Var| Some((var, values.get(&var)?.as_ref()?.len()));
            let flags =
                BTreeMap::from_iter(tested.filter(|it| modifies.contains(it)).filter_map(counted));
            if flags.len() > MOST_STEERING_FLAGS || flags.values().product::<usize>() > MOST_MODES {
                continue;
            }
            modes.steering.extend(flags.keys());
            let sides = tests[1..].iter().flat_map(|split| [&split.holds, &split.fails]);
            let is_plain = |side: &&Vec<Guard>| {
                side.len() > 1
                    && !side.iter().any(|it| it.mentions(&|var| flags.contains_key(&var)))
            };
            let room = MOST_MODES.saturating_sub(modes.alternatives.len());
            let alternatives = sides.filter(is_plain).flatten().take(room).cloned();
            modes.alternatives.extend(alternatives.filter(|_| is_endless || !flags.is_empty()));
        }
        modes
    }

    /// With too many modes, as in nested loops, they count as one.
    pub fn sorted(&self, disjuncts: Facts) -> BTreeMap<Mode, Facts> {
        let mut by_mode = BTreeMap::<Mode, Facts>::new();
        for guard in &disjuncts {
            by_mode.entry(self.mode(guard)).or_default().push(guard.clone());
        }
        if by_mode.len() > MOST_MODES {
            BTreeMap::from([(Mode::default(), disjuncts)])
        } else {
            by_mode
        }
    }

    fn mode(&self, guard: &Guard) -> Mode {
        let ranges = if self.steering.is_empty() { &[] } else { guard.ranges() };
        let known = ranges.iter().filter_map(|(form, range)| match form.terms() {
            [(monomial, _)] => Some((monomial.as_variable()?, range.as_point()?.clone())),
            _ => None,
        });
        Mode {
            flags: known.filter(|(var, _)| self.steering.contains(var)).collect(),
            alternative: self.alternatives.iter().position(|it| guard.plainly_implies(it)),
        }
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
