//! What a template for a cycle is made from: the variables, guards and factors that matter there.

use std::collections::{BTreeMap, BTreeSet};

use super::{Potentials, Walk};
use crate::algebra::{Atom, Guard, Monomial, Piecewise, Polynomial, Symbol, Var, work};
use crate::certificate::Facts;
use crate::flow::{Action, CycleId, NodeId, Place, Split, conjoin};
use crate::search::cells::cells;
use crate::search::lp::Column;
use crate::search::products::split_unknown;

/// More guards than this make too many cases.
const MOST_GUARDS: usize = 8;

#[derive(Clone)]
pub(super) struct Site {
    pub cycle: CycleId,
    pub exits: Potentials,
    /// A part of every template that needs no unknowns.
    pub floor: Piecewise,
    /// For each head, the variables that can affect the cost from there.
    pub variables: BTreeMap<NodeId, BTreeSet<Var>>,
    /// Those that the cycle, or a call into it, sets.
    pub changing: BTreeSet<Var>,
    /// A loop's condition.
    pub condition: Option<Split>,
    /// The guards of what follows the cycle, and the unchanging guards of its costs.
    pub guards: BTreeSet<Guard>,
    /// Guards on what changes, that earlier attempts met.
    pub finer_guards: BTreeSet<Guard>,
    /// Unchanging floors and reciprocals in the costs.
    pub factors: BTreeSet<Monomial>,
    /// Unchanging rates of progress, by which a potential may need to divide.
    pub rates: BTreeSet<Polynomial>,
    /// The degree of one round's cost and of what follows.
    pub degree: usize,
    /// Some sample needed a bridge.
    pub has_bridges: bool,
}

impl Walk<'_> {
    /// `rounds` is what one round costs from each head, if that is known.
    pub(super) fn site(
        &self,
        cycle: CycleId,
        exits: Potentials,
        floor: Piecewise,
        rounds: &Potentials,
    ) -> Site {
        let (graph, heads) = (self.graph, self.heads(cycle));
        let mut changing = graph.cycles[cycle].modifies.clone();
        changing.extend(
            graph.procedures_of(cycle).iter().flat_map(|p| p.parameters.iter().chain([&p.result])),
        );
        let rests: Vec<Piecewise> = exits.values().map(|exit| exit - &floor).collect();
        let read_later: BTreeSet<Var> = rests.iter().flat_map(Piecewise::variables).collect();
        let relevant = self.relevant_variables(cycle, read_later.clone());
        let is_live = |head, var: Var| {
            self.live.is_live(head, var) || read_later.contains(&var) && !changing.contains(&var)
        };
        let live_at = |head: &NodeId| {
            (*head, relevant.iter().copied().filter(|var| is_live(*head, *var)).collect())
        };
        let condition = match &graph.nodes[graph.cycles[cycle].nodes.start].action {
            Action::Branch(split) => Some(split.clone()),
            _ => None,
        };
        let variables = heads.iter().map(live_at).collect();
        let (guards, finer_guards, factors, rates) = Default::default();
        let mut site = Site {
            cycle,
            exits,
            floor,
            variables,
            changing,
            condition,
            guards,
            finer_guards,
            factors,
            rates,
            degree: 1,
            has_bridges: false,
        };

        let is_changing = |var| site.changing.contains(&var);
        for (guard, polynomial) in rests.iter().chain(rounds.values()).flat_map(Piecewise::terms) {
            site.guards.insert(guard.filter(|form, _| !form.mentions(&is_changing)));
            for (monomial, _) in polynomial.terms() {
                let state = split_unknown(monomial).0;
                let is_factor = |symbol: &&Symbol| {
                    symbol.argument().is_some() && !symbol.mentions(&is_changing)
                };
                let factor = Monomial::of(state.symbols().iter().filter(is_factor).cloned());
                let n_reciprocals = state
                    .symbols()
                    .iter()
                    .filter(|s| matches!(s, Symbol::Reciprocal(_)) && !is_factor(s))
                    .count();
                site.degree = site
                    .degree
                    .max((state.degree() - factor.degree()).saturating_sub(2 * n_reciprocals));
                site.factors.insert(factor);
            }
        }
        site.guards.extend(rests.iter().flat_map(Piecewise::terms).map(|(guard, _)| guard.clone()));
        site.guards.insert(Guard::always());
        site.factors.insert(Monomial::default());
        site.notice_guards(rounds, self.facts, false);
        site
    }

    /// The variables that a charge or one of `relevant` depends on, by value or by control.
    fn relevant_variables(&self, cycle: CycleId, mut relevant: BTreeSet<Var>) -> BTreeSet<Var> {
        let graph = self.graph;
        let scope = graph.with_callees(graph.cycles[cycle].nodes.clone());
        let mut matters = BTreeSet::new();
        loop {
            let n_before = matters.len();
            for &id in
                scope.iter().rev().filter(|id| !self.facts[**id].is_empty() && work::spend(4))
            {
                let node = &graph.nodes[id];
                let given = [&self.task.charges, &self.task.claimed].map(|values| values.get(&id));
                let does_matter = match &node.action {
                    _ if given.iter().any(Option::is_some) => true,
                    Action::Assign(var, _) | Action::Sample(var, _) if relevant.contains(var) => {
                        true
                    }
                    Action::Call(_) => true,
                    Action::Branch(_) | Action::Coin(_) | Action::Adversary => {
                        graph.loop_at(id) == Some(cycle)
                            || matters.range(id + 1..self.end_of_test(id)).next().is_some()
                    }
                    // A break, a continue or a return.
                    _ => {
                        matches!(node.place, Place::Before(_))
                            && node.next.first().is_some_and(|next| *next != id + 1)
                    }
                };
                if does_matter && matters.insert(id) {
                    let is_tick = matches!(node.action, Action::Tick(_));
                    let operands = if is_tick { Vec::new() } else { node.operands() };
                    relevant.extend(
                        operands
                            .iter()
                            .chain(given.into_iter().flatten())
                            .flat_map(Piecewise::variables),
                    );
                    if let Action::Call(call) = &node.action {
                        relevant.insert(graph.procedures[call.procedure].result);
                    }
                }
            }
            if matters.len() == n_before {
                return relevant;
            }
        }
    }

    /// The first node past the `if` or `while` that this node tests for.
    fn end_of_test(&self, id: NodeId) -> NodeId {
        let graph = self.graph;
        match (graph.loop_at(id), graph.nodes[id].place) {
            (Some(cycle), _) => graph.cycles[cycle].nodes.end,
            (None, Place::Before(statement)) => {
                let is_end = |later: &NodeId| {
                    !work::spend(1) || graph.nodes[*later].place == Place::EndOfBlock(statement, 1)
                };
                (id..graph.nodes.len()).find(is_end).unwrap_or(id) + 1
            }
            (None, _) => id + 1,
        }
    }
}

impl Site {
    /// The facts at a head where the cycle goes on.
    pub fn going_on(&self, head: NodeId, facts: &[Facts]) -> Facts {
        self.condition
            .as_ref()
            .map_or(facts[head].clone(), |split| conjoin(&facts[head], &split.holds))
    }

    /// Remembers the guards that a round's potential has, whole if they are few.
    pub fn notice_guards(&mut self, rounds: &Potentials, facts: &[Facts], skips_edges: bool) {
        let mut guards = BTreeSet::new();
        for (head, round) in rounds {
            let known = crate::search::facts::common_facts(&self.going_on(*head, facts));
            // Cases near the loop's own edge would only lengthen the formula.
            let is_edge = |form: &Polynomial| {
                self.condition.as_ref().is_some_and(|split| {
                    split.holds.iter().all(|guard| guard.range_of(form).is_some())
                })
            };
            let inner = |guard: &Guard| {
                if skips_edges { guard.filter(|form, _| !is_edge(form)) } else { guard.clone() }
            };
            guards.extend(round.terms().iter().filter_map(|(guard, _)| inner(guard).given(&known)));
        }
        guards.retain(|guard| !self.guards.contains(guard));
        if guards.len() > MOST_GUARDS {
            let positive = |atom: Atom| {
                if atom.value.terms().last().is_some_and(|(_, a)| a.is_negative()) {
                    atom.negated()
                } else {
                    atom
                }
            };
            guards = guards
                .iter()
                .flat_map(Guard::atoms)
                .filter_map(|atom| Guard::of([positive(atom)]))
                .collect();
        }
        let room = MOST_GUARDS.saturating_sub(self.finer_guards.len());
        self.finer_guards.extend(guards.into_iter().take(room));
    }

    /// Which way out of a loop is the nearest may matter, and so may whether a test inside it
    /// will change before the loop ends.
    pub fn notice_exits(&mut self) {
        let Some(split) = &self.condition else { return };
        let is_changing = |value: &Polynomial| value.mentions(&|var| self.changing.contains(&var));
        let exits: Vec<Atom> = split
            .holds
            .iter()
            .flat_map(Guard::atoms)
            .filter(|atom| is_changing(&atom.value))
            .collect();
        let mut atoms = if split.holds.len() > 1 { exits.clone() } else { Vec::new() };
        if let ([first, second], 1) = (exits.as_slice(), split.holds.len())
            && is_changing(&(&first.value + &second.value))
        {
            atoms.push(Atom::positive(&first.value - &second.value));
        }
        for test in
            self.finer_guards.iter().flat_map(Guard::atoms).flat_map(|test| [test.negated(), test])
        {
            let sums = exits.iter().map(|exit| &exit.value + &test.value);
            atoms.extend(sums.filter(|sum| !is_changing(sum)).map(Atom::non_negative));
        }
        self.finer_guards
            .extend(atoms.into_iter().filter_map(|atom| Guard::of([atom])).take(MOST_GUARDS / 2));
    }

    /// In a template's expected change over a round, each unknown multiplies a rate.
    pub fn notice_rates(&mut self, templates: &Potentials, rounds: &Potentials, facts: &[Facts]) {
        const MOST_RATES: usize = 2;
        let is_tested = |var| {
            self.condition
                .iter()
                .flat_map(|split| &split.holds)
                .all(|g| g.is_always() || g.mentions(&|v| v == var))
        };
        for (head, round) in rounds {
            let terms =
                templates[head].terms().iter().flat_map(|(_, polynomial)| polynomial.terms());
            let progresses = |(state, _): &(Monomial, Column)| {
                state.degree() == 0
                    || state
                        .as_variable()
                        .is_some_and(|var| self.changing.contains(&var) && is_tested(var))
            };
            let unknowns: BTreeSet<Column> = terms
                .map(|(m, _)| split_unknown(m))
                .filter(progresses)
                .map(|(_, column)| column)
                .collect();
            let change = round - &templates[head];
            let mut is_constant = true;
            change.each_symbol(&mut |symbol| {
                is_constant &=
                    !matches!(symbol, Symbol::Variable(var) if !self.changing.contains(var))
            });
            for (_, change) in self
                .going_on(*head, facts)
                .iter()
                .filter(|_| !is_constant)
                .flat_map(|facts| cells(facts, &change))
            {
                let mut by_unknown = BTreeMap::<Column, Vec<_>>::new();
                for (monomial, a) in change.terms() {
                    let (state, column) = split_unknown(monomial);
                    by_unknown.entry(column).or_default().push((state, a.clone()));
                }
                let rates = by_unknown
                    .into_iter()
                    .filter(|(column, _)| *column != Column::CONSTANT && unknowns.contains(column));
                let rates = rates.map(|(_, terms)| Polynomial::from_terms(terms).primitive().1);
                let is_fixed = |rate: &Polynomial| {
                    rate.degree() > 0 && !rate.mentions(&|var| self.changing.contains(&var))
                };
                let is_plain = |rate: &Polynomial| {
                    rate.terms()
                        .iter()
                        .flat_map(|(m, _)| m.symbols())
                        .all(|s| s.argument().is_none())
                };
                let room = MOST_RATES.saturating_sub(self.rates.len());
                let rates: Vec<Polynomial> =
                    rates.filter(is_fixed).filter(is_plain).take(room).collect();
                self.rates.extend(rates);
            }
        }
    }
}
