//! Finds the growth of each variable from the updates that set it. Each case is a clause of the
//! lemma under "Growth orders" in `docs/theorems.md`.

use std::cell::OnceCell;

use super::growth::Growth;
use crate::algebra::functions::Size;
use crate::algebra::{
    Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Rational, Symbol, Var, work,
};
use crate::certificate::Invariants;
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, Element, Graph, Law, NodeId, strongly_connected};

pub type GrowthOf<'a> = &'a dyn Fn(Var) -> Growth;

/// The growth of some variables, and of all others.
#[derive(Clone, Default)]
pub struct Growths(pub BTreeMap<Var, Growth>);

impl Growths {
    /// A variable that is not listed has kept its first value.
    pub fn of(&self, var: Var) -> Growth {
        self.0.get(&var).copied().unwrap_or(Growth::BOUNDED)
    }
}

/// How often, and how wildly, nodes act during the period in question.
pub struct Period<'a> {
    /// Whether the times that a node runs count towards n.
    pub repeats: &'a dyn Fn(NodeId) -> bool,
    /// The growth of the noise in a sample with unbounded support.
    pub noise: &'a dyn Fn(NodeId) -> Growth,
}

/// A node sets `target` to at most the size of `value`, or to that times noise.
struct Update {
    node: NodeId,
    target: Var,
    value: Polynomial,
    noise: Option<Growth>,
    /// The node that follows, whose facts may bound the new value.
    next: NodeId,
}

/// All that sets one variable.
struct Updates<'u> {
    /// The growth of its earlier value, and of the updates that need no induction.
    settled: Growth,
    /// Updates that may read what they themselves wrote.
    open: Vec<&'u Update>,
}

pub struct Sizes<'a> {
    graph: &'a Graph,
    facts: &'a Invariants,
    assigned: BTreeSet<Var>,
    /// Over the whole run, whatever period is in question. Only an exponent needs them.
    sure_growths: OnceCell<Option<Growths>>,
}

impl<'a> Sizes<'a> {
    pub fn new(graph: &'a Graph, facts: &'a Invariants) -> Sizes<'a> {
        let parameters = graph.procedures.iter().flat_map(|p| p.parameters.iter().copied());
        let targets = graph.nodes.iter().filter_map(|node| node.target());
        let assigned = targets.chain(parameters).collect();
        Sizes { graph, facts, assigned, sure_growths: OnceCell::new() }
    }

    pub fn of(&self, value: &Polynomial, growth_of: GrowthOf) -> Growth {
        self.under(&Guard::always(), value, growth_of)
    }

    /// Where the guard holds.
    fn under(&self, guard: &Guard, value: &Polynomial, growth_of: GrowthOf) -> Growth {
        let of_product = |symbols: &[Symbol]| {
            let factors = symbols.iter().map(|symbol| self.of_symbol(guard, symbol, growth_of));
            factors.fold(Growth::BOUNDED, Growth::times)
        };
        value.terms().iter().map(|(monomial, _)| of_product(monomial.symbols())).sum()
    }

    fn of_symbol(&self, guard: &Guard, symbol: &Symbol, growth_of: GrowthOf) -> Growth {
        let (function, arguments) = match symbol {
            Symbol::Variable(var) => return growth_of(*var),
            Symbol::Applied(function, arguments) => (function, arguments),
            Symbol::Unknown(_) => return Growth::Unknown,
        };
        let of_argument = || self.under(guard, &arguments[0], growth_of);
        let is_away_from_zero = || self.stays_away_from_zero(guard, &arguments[0]);
        match function.definition().size {
            Size::NearArgument | Size::AtMostArgument => of_argument(),
            Size::Bounded => Growth::BOUNDED,
            Size::BoundedAwayFromZero if is_away_from_zero() => Growth::BOUNDED,
            Size::Logarithmic if is_away_from_zero() => of_argument(),
            Size::Exponential
                if !arguments[1..].iter().any(|it| self.changes(it))
                    && (of_argument().is_bounded() || self.is_always_bounded(&arguments[0])) =>
            {
                Growth::BOUNDED
            }
            Size::BoundedAwayFromZero | Size::Logarithmic | Size::Exponential => Growth::Unknown,
        }
    }

    fn is_always_bounded(&self, value: &Polynomial) -> bool {
        let growths = self.sure_growths.get_or_init(|| {
            let sure_growths = OnceCell::from(None);
            Sizes { assigned: self.assigned.clone(), sure_growths, ..*self }
                .overall(Growth::Unknown)
                .ok()
        });
        let growth_of = |var: Var| match growths {
            Some(growths) if !var.is_primed() => growths.of(var),
            _ => Growth::Unknown,
        };
        !self.changes(value) || growths.is_some() && self.of(value, &growth_of).is_bounded()
    }

    fn changes(&self, value: &Polynomial) -> bool {
        value.mentions(&|var| var.is_primed() || self.assigned.contains(&var))
    }

    /// Unless it is 0.
    fn stays_away_from_zero(&self, guard: &Guard, value: &Polynomial) -> bool {
        let is_large = Atom::non_negative(value - &Rational::power_of_two(-64).into());
        value.spacing().is_some()
            || self.is_evenly_spaced(value)
            || guard.plainly_implies_atom(&is_large)
    }

    /// Whether it is u + w·g, where u and w never change and g lies on a grid.
    fn is_evenly_spaced(&self, value: &Polynomial) -> bool {
        let mut groups = value.grouped_by(|symbol| self.changes(&symbol.clone().into()));
        groups.remove(&Monomial::default());
        let units: BTreeSet<Polynomial> = groups.values().map(|it| it.primitive().1).collect();
        units.len() <= 1 && groups.keys().all(|it| it.spacing(&Rational::ONE).is_some())
    }

    pub fn of_piecewise(&self, value: &Piecewise, growth_of: GrowthOf) -> Growth {
        value.terms().iter().map(|(guard, value)| self.under(guard, value, growth_of)).sum()
    }

    /// Of one fresh sample.
    pub fn of_law(&self, law: &Law, growth_of: GrowthOf) -> Budgeted<Growth> {
        let noise = if law.is_bounded() { Growth::BOUNDED } else { Growth::TAME };
        let magnitude: Growth = law.magnitudes()?.iter().map(|p| self.of(p, growth_of)).sum();
        Ok(magnitude.times(noise))
    }

    /// Over the whole run. With an unknown `noise`, each growth that is found is a sure one.
    pub fn overall(&self, noise: Growth) -> Budgeted<Growths> {
        let mut growths = Growths::default();
        for stage in self.graph.stages() {
            self.advance(&mut growths, &self.graph.with_callees(stage)?, noise)?;
        }
        Ok(growths)
    }

    /// Makes `growths` hold during one more stage.
    pub fn advance(&self, growths: &mut Growths, stage: &[NodeId], noise: Growth) -> Budgeted<()> {
        let repeats = |id: NodeId| self.graph[id].cycle.is_some();
        let period = Period { repeats: &repeats, noise: &|_| noise };
        let during = self.during(stage, &|var| growths.of(var), &period)?;
        growths.0.extend(during);
        Ok(())
    }

    /// The growth of the variables that a stage sets, given that of all variables before it.
    pub fn during(
        &self,
        stage: &[NodeId],
        before: GrowthOf,
        period: &Period,
    ) -> Budgeted<BTreeMap<Var, Growth>> {
        let updates = self.updates(stage, period)?;
        let mut growths: BTreeMap<Var, Growth> =
            updates.iter().map(|update| (update.target, Growth::Unknown)).collect();
        // Each pass is sound if the one before was, and may use it to read more from the facts.
        loop {
            work::spend(8 * updates.len())?;
            let known = |var| growths.get(&var).copied().unwrap_or_else(|| before(var));
            let by_target = self.by_target(&updates, stage.len() == 1, before, &known);
            let improved = self.solve(&by_target, &known, period);
            if improved == growths {
                return Ok(growths);
            }
            growths = improved;
        }
    }

    fn by_target<'u>(
        &self,
        updates: &'u [Update],
        runs_once: bool,
        before: GrowthOf,
        known: GrowthOf,
    ) -> BTreeMap<Var, Updates<'u>> {
        let mut by_target = BTreeMap::new();
        for update in updates {
            let Updates { settled, open } = by_target
                .entry(update.target)
                .or_insert(Updates { settled: before(update.target), open: Vec::new() });
            // Clause 1: an update that runs once reads only earlier values.
            let read = self.of(&update.value, if runs_once { before } else { known });
            let by_value = read.times(update.noise.unwrap_or(Growth::BOUNDED));
            // Clause 2: facts that bound the new value need no induction.
            let by_facts = self.by_facts(update.target, &self.facts[update.next], known);
            let best = by_value.tighter(by_facts);
            let facts_suffice = by_facts != Growth::Unknown && by_facts.order() == best.order();
            if runs_once || facts_suffice {
                *settled = settled.plus(best);
            } else {
                open.push(update);
            }
        }
        by_target
    }

    /// Takes the variables in the order of their dependencies, those of a cycle together.
    fn solve(
        &self,
        by_target: &BTreeMap<Var, Updates>,
        known: GrowthOf,
        period: &Period,
    ) -> BTreeMap<Var, Growth> {
        let targets: Vec<Var> = by_target.keys().copied().collect();
        let reads = by_target.values().enumerate().flat_map(|(from, updates)| {
            let read = updates.open.iter().flat_map(|update| update.value.variables());
            read.filter_map(|var| targets.binary_search(&var).ok()).map(move |to| (from, to))
        });
        let mut growths = BTreeMap::new();
        for component in strongly_connected(targets.len(), reads) {
            let members: BTreeSet<Var> = component.iter().map(|index| targets[*index]).collect();
            let outside = |var| growths.get(&var).copied().unwrap_or_else(|| known(var));
            let mut growth = Growth::BOUNDED;
            for Updates { settled, open } in members.iter().map(|var| &by_target[var]) {
                let each = open.iter().map(|it| self.in_cycle(it, &members, &outside, period));
                growth = growth.plus(*settled).plus(each.sum());
            }
            growths.extend(members.into_iter().map(|var| (var, known(var).tighter(growth))));
        }
        growths
    }

    fn in_cycle(
        &self,
        update: &Update,
        cycle: &BTreeSet<Var>,
        growth_of: GrowthOf,
        period: &Period,
    ) -> Growth {
        let is_member = |var| cycle.contains(&var);
        // Clause 3: an update that reads nothing of its own cycle.
        if !update.value.mentions(&is_member) {
            let noise = update.noise.unwrap_or(Growth::BOUNDED);
            return self.of(&update.value, growth_of).times(noise);
        }
        // Clause 4: if the sizes of the cycle's coefficients sum to at most 1, then its largest
        // variable grows by at most the rest of the update.
        let (mut weight, mut increments) = (Rational::ZERO, Vec::new());
        let mut pending = vec![update.value.clone()];
        while let Some(value) = pending.pop() {
            for (monomial, coefficient) in value.terms() {
                match monomial.symbols() {
                    _ if !monomial.mentions(&is_member) => {
                        increments.push(self.of(&monomial.clone().into(), growth_of));
                    }
                    [Symbol::Variable(_)] => weight += &coefficient.abs(),
                    [Symbol::Applied(function, arguments)]
                        if function.definition().size == Size::NearArgument =>
                    {
                        pending.push(arguments[0].scale(coefficient));
                        increments.push(Growth::BOUNDED);
                    }
                    _ => return Growth::Unknown,
                }
            }
        }
        let may_multiply = weight > Rational::ONE || update.noise.is_some();
        let piles_up = !increments.is_empty() && (period.repeats)(update.node);
        let increment: Growth = increments.into_iter().sum();
        match (may_multiply, piles_up) {
            (true, _) => Growth::Unknown,
            (false, true) => increment.accumulated(),
            (false, false) => increment,
        }
    }

    /// The growth that the facts give a variable by bounding it on both sides.
    fn by_facts(&self, var: Var, facts: &[Guard], growth_of: GrowthOf) -> Growth {
        let in_case = |facts: &Guard| {
            let (mut below, mut above) = (Growth::Unknown, Growth::Unknown);
            for atom in facts.filter(|form, _| form.mentions(&|other| other == var)).atoms() {
                if let Some((slope, rest)) = atom.value.as_linear_in(var) {
                    let end = if slope.is_positive() { &mut below } else { &mut above };
                    *end = end.tighter(self.of(&rest, growth_of));
                }
            }
            below.plus(above)
        };
        facts.iter().map(in_case).sum()
    }

    fn updates(&self, stage: &[NodeId], period: &Period) -> Budgeted<Vec<Update>> {
        let mut updates = Vec::new();
        for &id in stage.iter().filter(|id| self.facts.reaches(**id)) {
            let node = &self.graph[id];
            let mut add = |target, value, noise, next| {
                updates.push(Update { node: id, target, value, noise, next })
            };
            match &node.action {
                Action::Load(var, element) => add(*var, element.array.into(), None, node.next[0]),
                Action::Assign(var, cases) | Action::Store(Element { array: var, .. }, cases) => {
                    for (_, value) in cases {
                        add(*var, value.clone(), None, node.next[0]);
                    }
                }
                Action::Sample(var, laws) => {
                    for (_, law) in laws {
                        let noise = (!law.is_bounded()).then(|| (period.noise)(id));
                        for magnitude in law.magnitudes()? {
                            add(*var, magnitude, noise, node.next[0]);
                        }
                    }
                }
                Action::Call(call) => {
                    let callee = &self.graph[call.procedure];
                    let passings = self.graph.passings(call).into_iter();
                    for (parameter, value) in passings.flat_map(|passing| passing.at_entry) {
                        add(parameter, value, None, callee.entry);
                    }
                    if let Some(target) = call.result {
                        add(target, callee.result.into(), None, node.next[0]);
                    }
                }
                _ => {}
            }
        }
        Ok(updates)
    }
}
