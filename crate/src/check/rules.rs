//! The paper's Q-rules, read backwards: from the potential after a node to the one before it.
//! The search applies the same functions to potentials with unknown coefficients.

use super::obligation::{Obligation, Obligations};
use super::refusal::{Refusal, Requirement, ensure};
use crate::algebra::{Budgeted, Guard, Piecewise, Polynomial, Rational, Var};
use crate::certificate::{Derivation, Facts, Invariants, Potentials};
use crate::flow::jensen::bound_on_mean;
use crate::flow::{Action, Call, Cases, Graph, Law, NodeId, Split, conjoin, expectation};
use crate::program::Side;

#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub graph: &'a Graph,
    pub facts: &'a Invariants,
    pub side: Side,
}

/// What a node's rule reads.
pub enum Sequel<'a> {
    /// The potential along each edge. For a sample or a read that has a bridge, the bridge.
    Edges(&'a [Piecewise]),
    Call {
        entry: &'a Piecewise,
        frame: &'a Piecewise,
    },
}

/// A derivation with Q filled in at every node of its scope.
#[derive(Clone, Debug)]
pub struct Derived {
    pub side: Side,
    /// In ascending order.
    pub scope: Vec<NodeId>,
    pub potentials: Potentials,
    /// What each node costs, where that is not 0.
    pub charges: Potentials,
    pub derivation: Derivation,
}

impl Derived {
    pub fn at(&self, id: NodeId) -> Piecewise {
        self.potentials.get(&id).cloned().unwrap_or_default()
    }

    pub fn frame(&self, id: NodeId) -> Piecewise {
        self.derivation.frames.get(&id).cloned().unwrap_or_default()
    }

    /// Every part that cost plus potential is made of.
    pub fn parts(&self) -> impl Iterator<Item = (&NodeId, &Piecewise)> {
        let Derivation { frames, bridges, .. } = &self.derivation;
        self.potentials.iter().chain(frames).chain(bridges).chain(&self.charges)
    }
}

impl Rules<'_> {
    /// Fills in Q backwards over the ascending `scope`, and lists what the rules ask of the
    /// potentials that are given. Where an edge leaves the scope or goes backwards, its target
    /// needs a cut.
    pub fn apply(
        &self,
        scope: Vec<NodeId>,
        charges: Potentials,
        derivation: Derivation,
        obligations: &mut Obligations,
    ) -> Result<Derived, Refusal> {
        let potentials = derivation.cuts.clone();
        let mut derived =
            Derived { side: self.side, scope: Vec::new(), potentials, charges, derivation };
        for &id in scope.iter().rev() {
            if !self.facts.reaches(id) || self.graph.is_procedure_exit(id) {
                derived.potentials.entry(id).or_default();
                continue;
            }
            obligations.add_all(self.sequel_obligations(id, &derived)?);
            let needs = self.needs_in(id, &derived)?;
            match (derived.derivation.cuts.get(&id), needs.as_slice()) {
                (Some(cut), _) => {
                    obligations.add_all(needs.iter().map(|need| self.cover(id, cut, need)));
                }
                (None, [need]) => _ = derived.potentials.insert(id, need.clone()),
                (None, _) => return Err(Refusal::new(Some(id), Requirement::Rule)),
            }
        }
        Ok(Derived { scope, ..derived })
    }

    /// [`Self::needs`], given the potentials of the nodes that follow.
    pub fn needs_in(&self, id: NodeId, derived: &Derived) -> Result<Vec<Piecewise>, Refusal> {
        let (node, charge) = (&self.graph[id], derived.charges.get(&id));
        match (&node.action, derived.derivation.bridges.get(&id)) {
            (Action::Call(call), _) => {
                let entry =
                    &self.given(&derived.derivation.cuts, self.graph[call.procedure].entry)?;
                self.needs(id, Sequel::Call { entry, frame: &derived.frame(id) }, charge)
            }
            (Action::Sample(..) | Action::Load(..), Some(bridge)) => {
                self.needs(id, Sequel::Edges(std::slice::from_ref(bridge)), charge)
            }
            _ => {
                let after = node.next.iter().map(|next| self.given(&derived.potentials, *next));
                self.needs(id, Sequel::Edges(&after.collect::<Result<Vec<_>, _>>()?), charge)
            }
        }
    }

    /// What the potential at a node must cover: one value, or one for each way to go on.
    pub fn needs(
        &self,
        id: NodeId,
        sequel: Sequel,
        charge: Option<&Piecewise>,
    ) -> Result<Vec<Piecewise>, Refusal> {
        let node = &self.graph[id];
        let is_taken = |edge: usize| self.facts.reaches(node.next[edge]);
        let needs = match (&node.action, sequel) {
            // Q-Call
            (Action::Call(call), Sequel::Call { entry, frame }) => {
                vec![&before_call(self.graph, call, entry)? + frame]
            }
            // Q-Assign
            (Action::Assign(var, cases), Sequel::Edges([after])) => {
                vec![before_assignment(*var, cases, after)?]
            }
            // Q-Store
            (Action::Store(element, cases), Sequel::Edges([after])) => {
                let hit = before_assignment(element.array, cases, after)?;
                if hit == *after { vec![hit] } else { vec![hit, after.clone()] }
            }
            // Q-Load
            (Action::Load(var, _), Sequel::Edges([after])) => {
                ensure(!after.mentions(&|other| other == *var), Some(id), Requirement::Bridge)?;
                vec![after.clone()]
            }
            // Q-Sample
            (Action::Sample(var, laws), Sequel::Edges([after])) => {
                let mean = match before_sample(*var, laws, after)? {
                    None => by_law(laws, |law| bound_on_mean(*var, law, after, self.side))?,
                    exact => exact,
                };
                vec![mean.ok_or(Refusal::new(Some(id), Requirement::Expectation))?]
            }
            // Q-Cond, and Q-Loop at a loop's head
            (Action::Branch(split), Sequel::Edges([then, otherwise])) => {
                vec![match (is_taken(0), is_taken(1)) {
                    (_, false) => then.clone(),
                    (false, true) => otherwise.clone(),
                    (true, true) => split.choose(then, otherwise)?,
                }]
            }
            // Q-Prob
            (Action::Coin(p), Sequel::Edges([then, otherwise])) => {
                vec![otherwise + &(then - otherwise).times(p)?]
            }
            // Q-Choice. Against one strategy, an edge may never be taken.
            (Action::Adversary, Sequel::Edges(after)) => match (is_taken(0), is_taken(1)) {
                (true, false) => after[..1].to_vec(),
                (false, true) => after[1..].to_vec(),
                _ => after.to_vec(),
            },
            // Q-Skip and Q-Tick
            (Action::Skip | Action::Step { .. } | Action::Tick(_), Sequel::Edges(after)) => {
                after.to_vec()
            }
            // QK-Stop
            (Action::Exit, _) => vec![Piecewise::zero()],
            _ => unreachable!("the sequel fits the action"),
        };
        Ok(match charge {
            Some(charge) => needs.iter().map(|need| need + charge).collect(),
            None => needs,
        })
    }

    /// Q-Weaken: that a chosen potential covers what the node needs.
    pub fn cover(&self, id: NodeId, potential: &Piecewise, need: &Piecewise) -> Obligation {
        self.slack(Requirement::Rule, id, self.facts[id].clone(), &(potential - need))
    }

    /// That a bridge covers the potential after a sample or a read, whichever value it gives.
    pub fn cover_sample(
        &self,
        (id, var): (NodeId, Var),
        bridge: &Piecewise,
        after: &Piecewise,
    ) -> Budgeted<Obligation> {
        let slack = primed(&(bridge - after), var)?;
        Ok(self.slack(Requirement::Bridge, id, self.after_sample(id)?, &slack))
    }

    /// Q-Call's side condition, for each case of the arguments: the frame and the exit potential
    /// cover the potential after the call. A frame is a number fixed at the call, so it may mention
    /// anything.
    pub fn cover_return(
        &self,
        (id, call): (NodeId, &Call),
        [frame, exit, after]: [&Piecewise; 3],
    ) -> Budgeted<Vec<Obligation>> {
        let exit_facts = &self.facts[self.graph[call.procedure].exit];
        let mut obligations = Vec::new();
        for passing in self.graph.passings(call) {
            let available = frame + &exit.substitute(&passing.at_exit)?;
            let known = conjoin(&self.facts[id], &passing.returning(exit_facts)?)?;
            let slack = &available - &after.substitute(&passing.after)?;
            obligations.push(self.slack(Requirement::Return, id, known, &slack));
        }
        Ok(obligations)
    }

    /// The states just after a sample or a read, with the new value primed.
    pub fn after_sample(&self, id: NodeId) -> Budgeted<Facts> {
        let moves = self.graph.moves(id, &self.facts[id])?;
        let supports: Vec<Guard> = moves.into_iter().map(|it| it.guard).collect();
        conjoin(&self.facts[id], &supports)
    }

    fn sequel_obligations(
        &self,
        id: NodeId,
        derived: &Derived,
    ) -> Result<Vec<Obligation>, Refusal> {
        let node = &self.graph[id];
        let after = || self.given(&derived.potentials, node.next[0]);
        Ok(match (&node.action, derived.derivation.bridges.get(&id)) {
            (Action::Sample(var, _) | Action::Load(var, _), Some(bridge)) => {
                vec![self.cover_sample((id, *var), bridge, &after()?)?]
            }
            (Action::Call(call), _) => {
                let exit = self.given(&derived.derivation.cuts, self.graph[call.procedure].exit)?;
                self.cover_return((id, call), [&derived.frame(id), &exit, &after()?])?
            }
            _ => Vec::new(),
        })
    }

    fn slack(
        &self,
        requirement: Requirement,
        id: NodeId,
        facts: Facts,
        slack: &Piecewise,
    ) -> Obligation {
        Obligation { requirement, node: Some(id), facts, goal: signed(self.side, slack) }
    }

    /// Only a node that no run reaches may go without a potential.
    fn given(&self, potentials: &Potentials, id: NodeId) -> Result<Piecewise, Refusal> {
        match potentials.get(&id) {
            None if self.facts.reaches(id) => Err(Refusal::new(Some(id), Requirement::Rule)),
            potential => Ok(potential.cloned().unwrap_or_default()),
        }
    }
}

/// A lower derivation is an upper one with each inequality reversed.
pub fn signed(side: Side, value: &Piecewise) -> Piecewise {
    match side {
        Side::Upper => value.clone(),
        Side::Lower => -value,
    }
}

/// The value at a state, rounded so that a bound of this side stays one.
pub fn outward(side: Side, value: &Piecewise, state: &dyn Fn(Var) -> Rational) -> Option<Rational> {
    value.enclose(state).map(|ends| if side == Side::Upper { ends.high } else { ends.low })
}

/// The tighter of a bound and 0.
pub fn clamped(side: Side, bound: &Piecewise) -> Budgeted<Piecewise> {
    let side = side.opposite();
    Ok(signed(side, &Split::maximum(&signed(side, bound), &Piecewise::zero())?))
}

fn before_assignment(
    var: Var,
    cases: &Cases<Polynomial>,
    after: &Piecewise,
) -> Budgeted<Piecewise> {
    let (varying, fixed) = after.partition(&|other| other == var);
    let mut summands = vec![fixed];
    for (case, value) in cases {
        summands.push(in_case(case, varying.substitute(&[(var, value.clone())])?)?);
    }
    Ok(summands.into_iter().sum())
}

/// The expectation of `after` over a sample, if it has a closed form.
pub fn before_sample(
    var: Var,
    laws: &Cases<Law>,
    after: &Piecewise,
) -> Budgeted<Option<Piecewise>> {
    let (varying, fixed) = after.partition(&|other| other == var);
    Ok(by_law(laws, |law| expectation(var, law, &varying))?.map(|mean| &fixed + &mean))
}

fn by_law(
    laws: &Cases<Law>,
    mean: impl Fn(&Law) -> Budgeted<Option<Piecewise>>,
) -> Budgeted<Option<Piecewise>> {
    let mut summands = Vec::new();
    for (case, law) in laws {
        let Some(mean) = mean(law)? else { return Ok(None) };
        summands.push(in_case(case, mean)?);
    }
    Ok(Some(summands.into_iter().sum()))
}

/// The callee's entry potential at a call's arguments.
pub fn before_call(graph: &Graph, call: &Call, entry: &Piecewise) -> Budgeted<Piecewise> {
    graph.passings(call).iter().map(|it| in_case(&it.case, entry.substitute(&it.at_entry)?)).sum()
}

pub fn primed(value: &Piecewise, var: Var) -> Budgeted<Piecewise> {
    value.substitute(&[(var, var.primed().into())])
}

fn in_case(case: &Guard, value: Piecewise) -> Budgeted<Piecewise> {
    if case.is_always() { Ok(value) } else { value.within(std::slice::from_ref(case)) }
}
