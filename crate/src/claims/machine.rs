//! Takes single steps of a graph on exact values, down every branch that a run could take.

use std::cell::Cell;
use std::rc::Rc;

use crate::algebra::{Budgeted, Guard, Polynomial, Rational, Var, work};
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, Call, Cases, Element, Graph, Law, NodeId, ProcedureId};

/// Up to this many outcomes of a sample are all followed.
const FEW_OUTCOMES: usize = 16;
/// A run is dropped once it holds a number longer than this.
const MOST_BITS: usize = 512;

/// A run in progress.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Configuration {
    pub node: NodeId,
    /// By [`Var::index`]. An array's own entry stays 0, as some element does.
    store: Vec<Rational>,
    /// Those that were set, by array and indices.
    elements: Rc<BTreeMap<(Var, Vec<Rational>), Rational>>,
    calls: Option<Rc<PendingCall>>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct PendingCall {
    depth: usize,
    node: NodeId,
    /// What the callee's own variables held.
    saved: Vec<(Var, Rational)>,
    earlier: Option<Rc<PendingCall>>,
}

impl Configuration {
    pub fn start(graph: &Graph, inputs: impl IntoIterator<Item = (Var, Rational)>) -> Self {
        let mut store = vec![Rational::ZERO; graph.meaning.n_vars()];
        inputs.into_iter().for_each(|(var, value)| store[var.index()] = value);
        Configuration { node: NodeId::START, store, elements: Rc::default(), calls: None }
    }

    pub fn value(&self, var: Var) -> Rational {
        self.store[var.index()].clone()
    }

    /// False too where an irrational value leaves it open.
    pub fn satisfies(&self, guard: &Guard) -> bool {
        guard.holds(&|var| self.value(var)) == Some(true)
    }

    /// Where a run can be one step later; nowhere if it ends, fails or needs an irrational value here.
    /// Of a sample with many outcomes, a few are taken, `wanted` among them if it can be drawn. Continuous ones are moved
    /// by `nudge`.
    pub fn successors(
        mut self,
        graph: &Graph,
        wanted: &dyn Fn(Var) -> Option<Rational>,
        nudge: &Rational,
    ) -> Budgeted<Vec<Configuration>> {
        let node = &graph[self.node];
        work::spend(20 + self.store.len() / 4 + self.elements.len())?;
        if node.hazards.iter().any(|it| it.states.holds(&|var| self.value(var)) != Some(false)) {
            return Ok(Vec::new());
        }
        let along =
            |from: Configuration, edge: usize| Configuration { node: node.next[edge], ..from };
        Ok(match &node.action {
            Action::Skip | Action::Step { .. } | Action::Tick(_) => vec![along(self, 0)],
            Action::Assign(var, cases) => {
                let value = self.case(cases).and_then(|value| self.evaluate(value));
                Vec::from_iter(value.and_then(|value| along(self, 0).with(*var, value)))
            }
            Action::Sample(var, laws) => {
                let Some(law) = self.law(laws) else { return Ok(Vec::new()) };
                let values = drawable(&law, wanted(*var), nudge)?.into_iter();
                values.filter_map(|value| along(self.clone(), 0).with(*var, value)).collect()
            }
            Action::Load(var, element) => {
                let read = |key| self.elements.get(&key).cloned().unwrap_or_default();
                let value = self.key(element).map(read);
                Vec::from_iter(value.and_then(|value| along(self, 0).with(*var, value)))
            }
            Action::Store(element, cases) => {
                let value = self.case(cases).and_then(|value| self.evaluate(value));
                let stored = self.key(element).zip(value.filter(|it| it.bits() <= MOST_BITS));
                Vec::from_iter(stored.map(|(key, value)| {
                    Rc::make_mut(&mut self.elements).insert(key, value);
                    along(self, 0)
                }))
            }
            Action::Branch(split) => {
                let is_taken = |guards: &Vec<Guard>| guards.iter().any(|it| self.satisfies(it));
                let edge = [&split.holds, &split.fails].into_iter().position(is_taken);
                Vec::from_iter(edge.map(|edge| along(self, edge)))
            }
            Action::Coin(p) => {
                let Some(p) = p.enclose(&|var| self.value(var)) else { return Ok(Vec::new()) };
                let possible = [(0, p.low.is_positive()), (1, p.high < Rational::ONE)];
                let possible = possible.into_iter().filter(|it| it.1);
                possible.map(|(edge, _)| along(self.clone(), edge)).collect()
            }
            Action::Adversary => vec![along(self.clone(), 0), along(self, 1)],
            Action::Call(call) => Vec::from_iter(self.entered(graph, call)),
            Action::Exit => {
                Vec::from_iter(self.calls.take().and_then(|it| self.returned(graph, &it)))
            }
        })
    }

    /// The law in this state, with numbers for its parameters.
    pub fn law(&self, laws: &Cases<Law>) -> Option<Law> {
        let is_exact = Cell::new(true);
        let law = self.case(laws)?.map(|parameter| {
            let value = self.evaluate(parameter);
            is_exact.set(is_exact.get() && value.is_some());
            value.unwrap_or_default().into()
        });
        is_exact.get().then_some(law)
    }

    pub fn with(mut self, var: Var, value: Rational) -> Option<Configuration> {
        let is_short = value.bits() <= MOST_BITS;
        self.store[var.index()] = value;
        is_short.then_some(self)
    }

    pub fn at(self, node: NodeId) -> Configuration {
        Configuration { node, ..self }
    }

    fn key(&self, element: &Element) -> Option<(Var, Vec<Rational>)> {
        let indices = element.indices.iter().map(|index| index.evaluate(&|var| self.value(var)));
        Some((element.array, indices.collect::<Option<_>>()?))
    }

    fn evaluate(&self, value: &Polynomial) -> Option<Rational> {
        work::charge(4 * value.terms().len());
        value.evaluate(&|var| self.value(var))
    }

    fn case<'c, T>(&self, cases: &'c Cases<T>) -> Option<&'c T> {
        work::charge(4 * cases.len());
        cases.iter().find(|(case, _)| self.satisfies(case)).map(|(_, value)| value)
    }

    fn entered(mut self, graph: &Graph, call: &Call) -> Option<Configuration> {
        // Pending calls are compared and dropped by recursion.
        const DEEPEST: usize = 500;
        let callee = &graph[call.procedure];
        let arguments: Vec<Rational> = self
            .case(&call.arguments)?
            .iter()
            .map(|it| self.evaluate(it))
            .collect::<Option<_>>()?;
        let own = callee.parameters.iter().chain(&callee.overwrites);
        let saved = own.map(|var| (*var, self.value(*var))).collect();
        let depth = self.calls.as_ref().map_or(1, |earlier| earlier.depth + 1);
        work::charge(depth);
        let pending = PendingCall { depth, node: self.node, saved, earlier: self.calls.take() };
        self.calls = Some(Rc::new(pending));
        let mut passed = callee.parameters.iter().zip(arguments);
        let entered =
            passed.try_fold(self.at(callee.entry), |it, (var, value)| it.with(*var, value));
        entered.filter(|_| depth <= DEEPEST)
    }

    fn returned(mut self, graph: &Graph, pending: &PendingCall) -> Option<Configuration> {
        let Action::Call(Call { procedure, result, .. }) = &graph[pending.node].action else {
            unreachable!("only a call is pending")
        };
        let returned = self.result_of(graph, *procedure);
        pending.saved.iter().for_each(|(var, old)| self.store[var.index()] = old.clone());
        self.calls = pending.earlier.clone();
        let after = self.at(graph[pending.node].next[0]);
        match result {
            Some(target) => after.with(*target, returned),
            None => Some(after),
        }
    }

    fn result_of(&self, graph: &Graph, procedure: ProcedureId) -> Rational {
        self.value(graph[procedure].result)
    }
}

/// Each outcome that has a chance, with that chance, if there are at most `limit`.
pub fn outcomes(law: &Law, limit: usize) -> Budgeted<Option<Vec<(Rational, Rational)>>> {
    let numbers = |(value, p): (Polynomial, Polynomial)| (value.constant_term(), p.constant_term());
    let possible =
        |all: Vec<_>| all.into_iter().map(numbers).filter(|(_, p)| !p.is_zero()).collect();
    Ok(law.outcomes(limit)?.map(possible))
}

/// Some values that can be drawn. The ends of a continuous range are never among them.
fn drawable(law: &Law, wanted: Option<Rational>, nudge: &Rational) -> Budgeted<Vec<Rational>> {
    if let Some(outcomes) = outcomes(law, FEW_OUTCOMES)? {
        return Ok(outcomes.into_iter().map(|(value, _)| value).collect());
    }
    let mean = law.moment(1)?.constant_term();
    if law.moment(2)?.constant_term() == mean.pow(2) {
        return Ok(vec![mean]);
    }
    let sample = Polynomial::from(Var::SPARE);
    let support = law.support(&sample).pop().unwrap_or_default();
    let range = support.range_of(&sample).cloned().unwrap_or_default();
    let (low, high) = (range.low.map(|end| end.at), range.negated_high.map(|end| -&end.at));
    let ends: Vec<Rational> = low.into_iter().chain(high).collect();

    let mut values = vec![mean.clone()];
    for end in &ends {
        let towards = |share| &mean + &(&(end - &mean) * &Rational::new(share, 100));
        values.extend([50, 90, 99, 100].map(towards));
    }
    values.extend([1, -1, 3, -3, 10, -10].map(|step| &mean + &step.into()));
    values.extend(wanted);
    if law.is_continuous() {
        values.iter_mut().for_each(|value| *value += nudge);
        values.retain(|value| !ends.contains(value));
    } else {
        values.iter_mut().for_each(|value| *value = value.floor());
    }
    let mut seen = BTreeSet::new();
    values.retain(|value| {
        support.holds(&|_| value.clone()) == Some(true) && seen.insert(value.clone())
    });
    Ok(values)
}
