//! What a template for a cycle is made from: the variables, guards and factors that matter there.

use std::rc::Rc;

use super::relevance::relevant_variables;
use super::weights::{Update, Weights, updates};
use crate::algebra::{Atom, Budgeted, Guard, Monomial, Piecewise, Polynomial, Symbol, Var};
use crate::certificate::{Facts, Invariants, Potentials};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, CycleId, Graph, NodeId, Split, conjoin};
use crate::search::logic::cells::cells;
use crate::search::logic::curves::{has_curve, is_curved};
use crate::search::logic::guards::common_facts;
use crate::search::logic::products::split_unknown;
use crate::search::lp::Column;
use crate::search::propagation::{CycleProblem, Propagator};
use crate::search::shape::Cases;
use crate::search::tuning::{MOST_CURVED_GUARDS, MOST_FINER_GUARDS, MOST_RATES};

#[derive(Clone)]
pub struct Features<'a> {
    pub problem: &'a CycleProblem,
    pub facts: &'a Invariants,
    /// For each head, the variables that can affect the cost from there.
    pub variables: BTreeMap<NodeId, BTreeSet<Var>>,
    /// Those that the cycle, or a call into it, sets.
    pub changing: BTreeSet<Var>,
    /// A loop's condition.
    pub condition: Option<&'a Split>,
    /// The guards of what follows the cycle, and the unchanging guards of its costs.
    pub guards: BTreeSet<Guard>,
    /// Guards on what changes, that earlier attempts met.
    pub finer_guards: BTreeSet<Guard>,
    /// Those of them that are curved, if they are too many to try before all else.
    pub curved_guards: BTreeSet<Guard>,
    /// Products of the unchanging base functions in the costs.
    pub factors: BTreeSet<Monomial>,
    /// Unchanging rates of progress, by which a potential may need to divide.
    pub rates: BTreeSet<Polynomial>,
    /// The degree of one round's cost and of what follows.
    pub degree: usize,
    pub updates: Rc<[Update]>,
    pub weights: Weights,
    /// By those weights, of the cost of all rounds and of what follows.
    pub weighted_degree: usize,
    /// See [`Features::remainder_guards`].
    pub remainders: BTreeSet<Guard>,
}

impl<'a> Features<'a> {
    /// `costs` is what one round costs from each head, if that is known.
    pub fn of<'g: 'a>(
        pass: &Propagator<'g>,
        problem: &'a CycleProblem,
        costs: &Potentials,
    ) -> Budgeted<Features<'a>> {
        let (graph, cycle) = (pass.graph, problem.cycle);
        let mut changing = graph[cycle].modifies.clone();
        for procedure in graph.procedures_of(cycle) {
            changing.extend(procedure.parameters.iter().chain([&procedure.result]));
        }
        let rests: Vec<Piecewise> =
            problem.exits.values().map(|exit| exit - &problem.offset).collect();
        let read_later: BTreeSet<Var> = rests.iter().flat_map(Piecewise::variables).collect();
        let relevant = relevant_variables(pass, cycle, read_later.clone())?;
        let is_live = |head: NodeId, var: Var| {
            pass.live.is_live(head, var) || read_later.contains(&var) && !changing.contains(&var)
        };
        let live_at =
            |head| (head, relevant.iter().copied().filter(|var| is_live(head, *var)).collect());
        let mut features = Features {
            problem,
            facts: pass.facts,
            variables: pass.heads(cycle).into_iter().map(live_at).collect(),
            changing,
            condition: match &graph[graph[cycle].nodes.start].action {
                Action::Branch(split) => Some(split),
                _ => None,
            },
            guards: BTreeSet::from([Guard::always()]),
            finer_guards: BTreeSet::new(),
            curved_guards: BTreeSet::new(),
            factors: BTreeSet::from([Monomial::default()]),
            rates: BTreeSet::new(),
            degree: 1,
            updates: Rc::default(),
            weights: Weights::default(),
            weighted_degree: 1,
            remainders: BTreeSet::new(),
        };
        for (guard, polynomial) in rests.iter().chain(costs.values()).flat_map(Piecewise::terms) {
            features.notice_summand(guard, polynomial);
        }
        let inherited = rests.iter().flat_map(Piecewise::terms).map(|(guard, _)| guard.clone());
        features.guards.extend(inherited);
        features.notice_guards(costs, Cases::Inherited)?;
        Ok(features)
    }

    /// `within` is the cycle, or one around it that is solved with it.
    pub fn notice_weights(
        &mut self,
        graph: &Graph,
        within: CycleId,
        costs: &Potentials,
    ) -> Budgeted<()> {
        self.updates = updates(graph, within).into();
        let relevant = self.variables.values().flatten().copied().collect();
        let mut weights = Weights::of(&self.updates, &relevant)?;
        // The c of x² + y² < c is of the size of a square.
        for (form, _) in self.tests().iter().flat_map(Guard::ranges).filter(|it| is_curved(&it.0)) {
            let degree = weights.degree(form);
            let limits =
                form.variables().into_iter().filter(|var| form.as_linear_in(*var).is_some());
            limits
                .filter(|var| !self.changing.contains(var))
                .for_each(|it| weights.raise(it, degree));
        }
        let degree = |values: &Potentials| {
            let summands = values.values().flat_map(Piecewise::terms);
            summands.map(|(_, value)| weights.degree(value)).max().unwrap_or(0)
        };
        // What a round costs includes what follows a `break`, which is paid only once.
        let (of_exits, of_round) = (degree(&self.problem.exits), degree(costs));
        self.weighted_degree = if of_round > of_exits { of_round + 1 } else { of_exits.max(1) };
        self.weights = weights;
        Ok(())
    }

    fn notice_summand(&mut self, guard: &Guard, polynomial: &Polynomial) {
        let is_changing = |var| self.changing.contains(&var);
        self.guards.insert(guard.filter(|form, _| !form.mentions(&is_changing)));
        let is_factor = |it: &&Symbol| it.function().is_some() && !it.mentions(&is_changing);
        for (monomial, _) in polynomial.terms() {
            let state = split_unknown(monomial).0;
            let (factor, others): (Vec<&Symbol>, Vec<&Symbol>) =
                state.symbols().iter().partition(is_factor);
            // A reciprocal lowers the degree by one, in place of raising it.
            let n_reciprocals = others.iter().filter(|it| it.divisor().is_some()).count();
            self.degree = self.degree.max(others.len().saturating_sub(2 * n_reciprocals));
            self.factors.insert(Monomial::of(factor.into_iter().cloned()));
        }
    }

    pub fn is_changing(&self, value: &Polynomial) -> bool {
        value.mentions(&|var| self.changing.contains(&var))
    }

    /// The ways for a loop's condition to hold.
    pub fn tests(&self) -> &'a [Guard] {
        self.condition.map_or(&[], |split| &split.holds)
    }

    /// The facts at a head where the cycle goes on.
    pub fn going_on(&self, head: NodeId) -> Budgeted<Facts> {
        match self.condition {
            Some(split) => conjoin(&self.facts[head], &split.holds),
            None => Ok(self.facts[head].clone()),
        }
    }

    /// Remembers the guards that a template with these cases had after a round, whole if they
    /// are few.
    pub fn notice_guards(&mut self, rounds: &Potentials, cases: Cases) -> Budgeted<()> {
        // Cases near the loop's own edge would only lengthen the formula.
        let is_edge = |form: &Polynomial| {
            self.condition.is_some() && self.tests().iter().all(|it| it.range_of(form).is_some())
        };
        let inner = |guard: &Guard| match cases {
            Cases::Guarded => guard.filter(|form, _| !is_edge(form)),
            _ => guard.clone(),
        };
        let mut guards = BTreeSet::new();
        for (head, round) in rounds {
            let known = common_facts(&self.going_on(*head)?);
            guards.extend(round.terms().iter().filter_map(|(guard, _)| inner(guard).given(&known)));
        }
        guards.retain(|guard| !self.guards.contains(guard));
        if (&guards | &self.finer_guards).into_iter().filter(has_curve).count() > MOST_CURVED_GUARDS
        {
            let room = MOST_FINER_GUARDS.saturating_sub(self.curved_guards.len());
            self.curved_guards.extend(guards.iter().filter(|it| has_curve(it)).take(room).cloned());
            guards.retain(|guard| !has_curve(guard));
        }
        if guards.len() > MOST_FINER_GUARDS {
            guards = comparisons(&guards);
        }
        let room = MOST_FINER_GUARDS.saturating_sub(self.finer_guards.len());
        self.finer_guards.extend(guards.into_iter().take(room));
        Ok(())
    }

    /// Which way out of a loop is the nearest may matter, and so may whether a test inside it
    /// will change before the loop ends.
    pub fn notice_exits(&mut self) {
        let tested = self.tests().iter().flat_map(Guard::atoms);
        let exits: Vec<Atom> = tested.filter(|atom| self.is_changing(&atom.value)).collect();
        let mut atoms = match (self.tests(), exits.as_slice()) {
            ([_], [first, second]) if self.is_changing(&(&first.value + &second.value)) => {
                vec![Atom::positive(&first.value - &second.value)]
            }
            ([_], _) => Vec::new(),
            _ => exits.clone(),
        };
        let inner_tests = self.finer_guards.iter().flat_map(Guard::atoms);
        for test in inner_tests.flat_map(|test| [test.negated(), test]) {
            let sums = exits.iter().map(|exit| &exit.value + &test.value);
            atoms.extend(sums.filter(|sum| !self.is_changing(sum)).map(Atom::non_negative));
        }
        let guards = atoms.into_iter().filter_map(|atom| Guard::of([atom]));
        self.finer_guards.extend(guards.take(MOST_FINER_GUARDS / 2));
    }

    /// In a template's expected change over a round, each unknown multiplies a rate.
    pub fn notice_rates(&mut self, templates: &Potentials, rounds: &Potentials) -> Budgeted<()> {
        for (head, round) in rounds {
            let change = round - &templates[head];
            if !change.mentions(&|var| !self.changing.contains(&var)) {
                continue;
            }
            let unknowns = self.unknowns_of_progress(&templates[head]);
            for facts in self.going_on(*head)? {
                for (_, change) in cells(&facts, &change)? {
                    let room = MOST_RATES.saturating_sub(self.rates.len());
                    let rates = coefficients_of(&unknowns, &change);
                    let rates: Vec<_> = rates.filter(|it| self.is_divisor(it)).take(room).collect();
                    self.rates.extend(rates);
                }
            }
        }
        Ok(())
    }

    /// The unknowns of the constant, and of each changing variable that the loop tests.
    fn unknowns_of_progress(&self, template: &Piecewise) -> BTreeSet<Column> {
        let is_tested = |var: Var| {
            self.tests().iter().all(|test| test.is_always() || test.mentions(&|it| it == var))
        };
        let measures_progress = |state: &Monomial| match state.as_variable() {
            Some(var) => self.changing.contains(&var) && is_tested(var),
            None => state.degree() == 0,
        };
        let terms = template.terms().iter().flat_map(|(_, polynomial)| polynomial.terms());
        terms
            .map(|(monomial, _)| split_unknown(monomial))
            .filter(|(state, column)| *column != Column::CONSTANT && measures_progress(state))
            .map(|(_, column)| column)
            .collect()
    }

    fn is_divisor(&self, rate: &Polynomial) -> bool {
        let mut symbols = rate.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
        rate.degree() > 0 && !self.is_changing(rate) && symbols.all(|it| it.function().is_none())
    }
}

/// Each atom of the guards, or its negation, as a guard of its own.
pub fn comparisons(guards: &BTreeSet<Guard>) -> BTreeSet<Guard> {
    let rising = |atom: Atom| match atom.value.terms().last() {
        Some((_, leading)) if leading.is_negative() => atom.negated(),
        _ => atom,
    };
    guards.iter().flat_map(Guard::atoms).filter_map(|atom| Guard::of([rising(atom)])).collect()
}

/// What multiplies each of these unknowns in a value, up to a number.
fn coefficients_of(
    unknowns: &BTreeSet<Column>,
    value: &Polynomial,
) -> impl Iterator<Item = Polynomial> {
    let mut by_unknown = BTreeMap::<Column, Vec<_>>::new();
    for (monomial, a) in value.terms() {
        let (state, column) = split_unknown(monomial);
        if unknowns.contains(&column) {
            by_unknown.entry(column).or_default().push((state, a.clone()));
        }
    }
    by_unknown.into_values().map(|terms| Polynomial::from_terms(terms).primitive().1)
}
