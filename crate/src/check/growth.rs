//! Growth orders: g such that a value is at most C·(n + 1)ᵍ in size after n steps.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Guard, Piecewise, Polynomial, Rational, Symbol, Var, work};
use crate::certificate::Facts;
use crate::flow::{Action, Graph, Law, NodeId, strongly_connected};

pub type Order = u32;

/// No polynomial is known to bound it.
pub const NO_ORDER: Order = Order::MAX;

/// How often, and how wildly, nodes act during the period in question.
pub struct Pace<'a> {
    /// Whether a node can run more than a bounded number of times.
    pub repeats: &'a dyn Fn(NodeId) -> bool,
    /// What a sample with unbounded support adds to the order of its parameters.
    pub unbounded_sample: &'a dyn Fn(NodeId) -> Order,
}

/// A node sets `target` to at most the size of `value`, times noise of the given order.
struct Update {
    node: NodeId,
    target: Var,
    value: Polynomial,
    noise: Option<Order>,
    /// The node that follows, whose facts may bound the new value.
    next: NodeId,
}

pub struct Sizes<'a> {
    graph: &'a Graph,
    facts: &'a [Facts],
    assigned: BTreeSet<Var>,
}

impl<'a> Sizes<'a> {
    pub fn new(graph: &'a Graph, facts: &'a [Facts]) -> Sizes<'a> {
        let parameters = graph.procedures.iter().flat_map(|p| p.parameters.iter().copied());
        let assigned =
            graph.nodes.iter().filter_map(|node| node.target()).chain(parameters).collect();
        Sizes { graph, facts, assigned }
    }

    pub fn of(&self, value: &Polynomial, order_of: &dyn Fn(Var) -> Order) -> Order {
        let of_symbol = |symbol: &Symbol| match symbol {
            Symbol::Variable(var) => order_of(*var),
            Symbol::Floor(argument) => self.of(argument, order_of),
            // An integer, or a value that never changes, stays away from 0.
            Symbol::Reciprocal(p)
                if p.is_integer()
                    || !p.mentions(&|v| v.is_primed() || self.assigned.contains(&v)) =>
            {
                0
            }
            Symbol::Reciprocal(_) | Symbol::Unknown(_) => NO_ORDER,
        };
        let terms = value.terms().iter();
        terms
            .map(|(m, _)| m.symbols().iter().map(of_symbol).fold(0, Order::saturating_add))
            .max()
            .unwrap_or(0)
    }

    pub fn of_piecewise(&self, value: &Piecewise, order_of: &dyn Fn(Var) -> Order) -> Order {
        value.terms().iter().map(|(_, p)| self.of(p, order_of)).max().unwrap_or(0)
    }

    /// The order of a sample's moments.
    pub fn of_law(&self, law: &Law, order_of: &dyn Fn(Var) -> Order) -> Order {
        law.magnitudes().iter().map(|p| self.of(p, order_of)).max().unwrap_or(0)
    }

    /// The orders, over the whole run, of the variables that it changes.
    pub fn overall(&self, unbounded_sample: Order) -> BTreeMap<Var, Order> {
        let mut orders = BTreeMap::new();
        for stage in self.graph.stages() {
            self.advance(&mut orders, &self.graph.with_callees(stage), unbounded_sample);
        }
        orders
    }

    /// Raises `orders` to hold during one more stage.
    pub fn advance(
        &self,
        orders: &mut BTreeMap<Var, Order>,
        stage: &[NodeId],
        unbounded_sample: Order,
    ) {
        let repeats = |id: NodeId| self.graph.nodes[id].cycle.is_some();
        let pace = Pace { repeats: &repeats, unbounded_sample: &|_| unbounded_sample };
        let during = self.during(stage, &|var| orders.get(&var).copied().unwrap_or(0), &pace);
        orders.extend(during);
    }

    /// The orders of the variables that a stage sets, given all orders before it.
    pub fn during(
        &self,
        stage: &[NodeId],
        before: &dyn Fn(Var) -> Order,
        pace: &Pace,
    ) -> BTreeMap<Var, Order> {
        let updates = self.updates(stage, pace);
        let mut orders: BTreeMap<Var, Order> =
            updates.iter().map(|u| (u.target, NO_ORDER)).collect();
        // Each round is sound if the one before was, and may use it to read more from the facts.
        while work::spend(8 * updates.len()) {
            let known = |var| orders.get(&var).copied().unwrap_or_else(|| before(var));
            let mut improved = self.round(&updates, stage.len() == 1, before, &known, pace);
            improved.iter_mut().for_each(|(var, order)| *order = known(*var).min(*order));
            if improved == orders {
                break;
            }
            orders = improved;
        }
        orders
    }

    fn round(
        &self,
        updates: &[Update],
        runs_once: bool,
        before: &dyn Fn(Var) -> Order,
        known: &dyn Fn(Var) -> Order,
        pace: &Pace,
    ) -> BTreeMap<Var, Order> {
        // An update that the facts bound, or that runs only once, takes no part in a cycle.
        let mut by_target: BTreeMap<Var, (Order, Vec<&Update>)> = BTreeMap::new();
        for update in updates {
            let (floor, open) =
                by_target.entry(update.target).or_insert((before(update.target), Vec::new()));
            let from_facts = self.by_facts(update.target, &self.facts[update.next], known);
            let direct = self.of(&update.value, if runs_once { before } else { known });
            match from_facts.min(direct.saturating_add(update.noise.unwrap_or(0))) {
                order if runs_once || order < NO_ORDER && order >= from_facts => {
                    *floor = order.max(*floor)
                }
                _ => open.push(update),
            }
        }
        let targets: Vec<Var> = by_target.keys().copied().collect();
        let reads = by_target.values().enumerate().flat_map(|(from, (_, open))| {
            let read = open.iter().flat_map(|update| update.value.variables());
            read.filter_map(|var| targets.binary_search(&var).ok()).map(move |to| (from, to))
        });
        let mut orders = BTreeMap::new();
        for component in strongly_connected(targets.len(), reads) {
            let members: BTreeSet<Var> = component.iter().map(|index| targets[*index]).collect();
            let settled = |var| {
                orders.get(&var).map_or_else(|| known(var), |order: &Order| known(var).min(*order))
            };
            let order = members.iter().map(|var| &by_target[var]).flat_map(|(floor, open)| {
                open.iter()
                    .map(|update| self.in_cycle(update, &members, &settled, pace))
                    .chain([*floor])
            });
            let order = order.max().unwrap_or(0);
            orders.extend(members.into_iter().map(|var| (var, order)));
        }
        orders
    }

    /// The largest of a cycle's variables grows by at most the outside part of an update, if the
    /// sizes of the cycle's coefficients sum to at most 1.
    fn in_cycle(
        &self,
        update: &Update,
        cycle: &BTreeSet<Var>,
        order_of: &dyn Fn(Var) -> Order,
        pace: &Pace,
    ) -> Order {
        let is_member = |var| cycle.contains(&var);
        let noise = update.noise.unwrap_or(0);
        if !update.value.mentions(&is_member) {
            return self.of(&update.value, order_of).saturating_add(noise);
        }
        // A floor that stands alone differs from its argument by less than 1.
        let (mut weight, mut outside, mut adds) = (Rational::ZERO, 0, false);
        let mut pending = vec![update.value.clone()];
        while let Some(value) = pending.pop() {
            for (monomial, coefficient) in value.terms() {
                match monomial.symbols() {
                    _ if !monomial.mentions(&is_member) => {
                        outside = outside.max(self.of(&monomial.clone().into(), order_of));
                        adds = true;
                    }
                    [Symbol::Variable(_)] => weight += &coefficient.abs(),
                    [Symbol::Floor(argument)] => {
                        pending.push(argument.scale(coefficient));
                        adds = true;
                    }
                    _ => return NO_ORDER,
                }
            }
        }
        if weight > Rational::ONE || update.noise.is_some() {
            return NO_ORDER;
        }
        outside.saturating_add((adds && (pace.repeats)(update.node)).into())
    }

    /// The order that the facts give a variable by bounding it on both sides.
    fn by_facts(&self, var: Var, facts: &[Guard], order_of: &dyn Fn(Var) -> Order) -> Order {
        let in_case = |facts: &Guard| {
            let mut ends = [NO_ORDER; 2];
            for atom in facts.filter(|form, _| form.mentions(&|other| other == var)).atoms() {
                if let Some((slope, rest)) = atom.value.as_linear_in(var) {
                    let end = &mut ends[usize::from(slope.is_positive())];
                    *end = self.of(&rest, order_of).min(*end);
                }
            }
            ends[0].max(ends[1])
        };
        facts.iter().map(in_case).max().unwrap_or(0)
    }

    fn updates(&self, stage: &[NodeId], pace: &Pace) -> Vec<Update> {
        let mut updates = Vec::new();
        for &id in stage.iter().filter(|id| !self.facts[**id].is_empty()) {
            let node = &self.graph.nodes[id];
            let mut add = |target, value, noise, next| {
                updates.push(Update { node: id, target, value, noise, next })
            };
            match &node.action {
                Action::Assign(var, cases) => {
                    cases
                        .iter()
                        .for_each(|(_, value)| add(*var, value.clone(), None, node.next[0]));
                }
                Action::Sample(var, laws) => {
                    for (_, law) in laws {
                        let noise = (!law.is_bounded()).then(|| (pace.unbounded_sample)(id));
                        law.magnitudes()
                            .into_iter()
                            .for_each(|size| add(*var, size, noise, node.next[0]));
                    }
                }
                Action::Call(call) => {
                    let callee = &self.graph.procedures[call.procedure];
                    for (parameter, value) in
                        self.graph.passings(call).into_iter().flat_map(|p| p.at_entry)
                    {
                        add(parameter, value, None, callee.entry);
                    }
                    if let Some(target) = call.result {
                        add(target, callee.result.into(), None, node.next[0]);
                    }
                }
                _ => {}
            }
        }
        updates
    }
}
