//! What one round of a cycle does, as far as that suggests the form of its potential.

use crate::algebra::{
    Atom, BaseFunction, Budgeted, Fraction, Guard, Monomial, Piecewise, Polynomial, Rational,
    Symbol, Var,
};
use crate::certificate::Potentials;
use crate::collections::{BTreeMap, BTreeSet};
use crate::flow::{Action, NodeId};
use crate::search::failure::Failure;
use crate::search::logic::axioms::follows;
use crate::search::logic::cells::cells_by;
use crate::search::logic::guards::{common_facts, commonest_atom, is_linear};
use crate::search::propagation::{CycleProblem, Propagator};
use crate::search::shape::{Cases, Shape};
use crate::search::system::{Purpose, System};
use crate::search::templates::features::Features;
use crate::search::tuning::MOST_CANDIDATES_OF_KIND;

pub struct Traits<'a> {
    /// With the changing variables only: all else goes into the coefficients.
    pub features: Features<'a>,
    /// In the changing variables, of one round's cost and of what follows.
    pub degree: usize,
    /// The products of changing base functions in those.
    pub inherited: BTreeSet<Monomial>,
    /// Under which a round leads to another, beside a loop's own condition.
    pub guards_of_rounds: BTreeSet<Guard>,
    /// The changing atoms of those and of the condition.
    pub tests: Vec<Atom>,
    /// What is known wherever the cycle goes on.
    pub going_on: Guard,
    /// Positive linear forms by which a cost, a chance or the rate of progress is divided or scaled.
    pub divisors: Vec<Polynomial>,
    /// The changing variables whose expectation a round leaves alone.
    pub martingales: BTreeSet<Var>,
    /// Some update multiplies a variable, or draws it from a range that it sets.
    pub scales: bool,
    /// Some update of a tested variable rounds it.
    pub rounds: bool,
    /// A cost, or what follows, depends on a changing guard that is not among the tests.
    pub has_cases: bool,
}

impl<'a> Traits<'a> {
    pub fn of<'g: 'a>(
        pass: &mut Propagator<'g>,
        problem: &'a CycleProblem,
    ) -> Result<Traits<'a>, Failure> {
        let mut features = Features::of(pass, problem, &Potentials::new())?;
        let scope = pass.graph.with_callees(pass.graph[problem.cycle].nodes)?;
        for group in scope.iter().filter_map(|id| pass.graph.callee(*id)) {
            for callee in pass.graph.procedures_of(group) {
                features.changing.extend(callee.parameters.iter().chain(&callee.overwrites));
            }
        }
        let changing = features.changing.clone();
        features.variables.values_mut().for_each(|it| it.retain(|var| changing.contains(var)));
        features.factors = BTreeSet::from([Monomial::default()]);
        let head = features.variables.keys().next().copied().ok_or(Failure::OutOfBudget)?;
        let mut traits = Traits {
            going_on: common_facts(&features.going_on(head)?),
            tests: features.tests().iter().flat_map(Guard::atoms).collect(),
            features,
            degree: 0,
            inherited: BTreeSet::from([Monomial::default()]),
            guards_of_rounds: BTreeSet::new(),
            divisors: Vec::new(),
            martingales: BTreeSet::new(),
            scales: false,
            rounds: false,
            has_cases: false,
        };
        traits.scales = scope.iter().any(|id| traits.is_scaling(pass, *id));
        for exit in problem.exits.values() {
            traits.notice_cost(&(exit - &problem.offset))?;
        }
        let costs = traits.probe(pass, head)?;
        let is_tested = |form: &Polynomial| {
            traits
                .tests
                .iter()
                .any(|test| test.value.filter(|it, _| it.degree() > 0).primitive().1 == *form)
        };
        let guards = problem.exits.values().chain(&costs).flat_map(Piecewise::terms);
        let mut forms = guards.flat_map(|(guard, _)| guard.ranges()).map(|(form, _)| form);
        traits.has_cases = forms.any(|form| traits.is_changing(form) && !is_tested(form));
        traits.tests.retain(|test| test.value.mentions(&|var| changing.contains(&var)));
        Ok(traits)
    }

    pub fn changes(&self, var: Var) -> bool {
        var.is_primed() || self.features.changing.contains(&var)
    }

    pub fn is_changing(&self, value: &Polynomial) -> bool {
        value.mentions(&|var| self.changes(var))
    }

    pub fn changing_part(&self, value: &Polynomial) -> Polynomial {
        value.filter(|monomial, _| monomial.mentions(&|var| self.changes(var)))
    }

    fn is_scaling(&self, pass: &Propagator, id: NodeId) -> bool {
        let node = &pass.graph[id];
        let is_relevant = |var: &Var| self.features.variables.values().any(|it| it.contains(var));
        let is_scaled = |value: &Polynomial| {
            let is_shift =
                |(it, a): &(Monomial, Rational)| it.as_variable().is_some() && a.abs().is_one();
            !self.changing_part(value).terms().iter().all(is_shift)
        };
        let operands = node.operands();
        let mut values = operands.iter().flat_map(Piecewise::terms).map(|(_, value)| value);
        match &node.action {
            Action::Sample(..) => values.any(|value| self.is_changing(value)),
            Action::Call(_) => values.any(is_scaled),
            // A midpoint is often kept in a variable of its own.
            Action::Assign(var, _) => values.any(|it| {
                is_scaled(it) && (is_relevant(var) || it.variables().iter().all(is_relevant))
            }),
            _ => false,
        }
    }

    /// Runs one round on a linear template, and reads what becomes of each of its terms. Gives what a
    /// round costs from each head.
    fn probe(&mut self, pass: &mut Propagator, head: NodeId) -> Result<Vec<Piecewise>, Failure> {
        let (problem, mut system) = (self.features.problem, System::listing());
        let one = system.unknown();
        let variables = self.features.variables.values().flatten();
        let slopes: BTreeMap<Var, Symbol> = variables.map(|var| (*var, system.unknown())).collect();
        let mut heads = Potentials::new();
        for (id, variables) in &self.features.variables {
            let term = |var: &Var| Monomial::of([Symbol::Variable(*var), slopes[var].clone()]);
            let terms = variables.iter().map(term).map(Polynomial::from);
            let linear: Polynomial = terms.chain([one.clone().into()]).sum();
            heads.insert(*id, &problem.offset + &linear.into());
        }
        let (ends, shape) = ([&heads, &problem.exits], Shape::new(Cases::Guarded, 1));
        let round = pass.round(problem.cycle, ends, Purpose::Round, shape, &mut system)?;
        let costs = round.going_on.values().map(|need| &part_with(need, None) - &problem.offset);
        let costs = Vec::from_iter(costs);
        costs.iter().try_for_each(|cost| self.notice_cost(cost))?;

        let need = round.going_on[&head].given(&self.going_on);
        let stays = part_with(&need, Some(&one));
        self.notice_rounds(&if stays.is_zero() {
            &need - &part_with(&need, None)
        } else {
            stays.clone()
        });
        self.notice_divisors(&(&stays - &Polynomial::one().into()))?;
        for var in self.features.variables[&head].clone() {
            let moved = part_with(&need, Some(&slopes[&var]));
            let drift = &moved - &stays.times(&Polynomial::from(var).into())?;
            self.martingales.extend(drift.is_zero().then_some(var));
            let is_tested = self.tests.iter().any(|test| test.value.mentions(&|it| it == var));
            moved.each_symbol(&mut |symbol| {
                let is_floor = symbol.function() == Some(BaseFunction::Floor);
                self.rounds |= is_tested && is_floor && symbol.mentions(&|it| it == var);
            });
            self.notice_divisors(&drift)?;
        }
        Ok(costs)
    }

    fn notice_cost(&mut self, cost: &Piecewise) -> Budgeted<()> {
        for (guard, value) in cost.terms() {
            let fixed = guard.filter(|form, _| !self.is_changing(form));
            self.features.guards.insert(fixed);
            let fraction = Fraction::of(value)?;
            fraction.divisors.iter().try_for_each(|divisor| self.add_divisor(divisor))?;
            for (monomial, _) in fraction.to_polynomial()?.terms() {
                let (changing, _) = monomial.partition(|it| it.mentions(&|var| self.changes(var)));
                let (kernel, plain) = changing.partition(|it| it.function().is_some());
                let n_divisors = kernel.symbols().iter().filter_map(Symbol::divisor).count();
                self.degree = self.degree.max(plain.degree().saturating_sub(n_divisors));
                self.inherited.insert(kernel);
            }
        }
        Ok(())
    }

    fn notice_rounds(&mut self, stays: &Piecewise) {
        let guards = stays.terms().iter().map(|(guard, _)| guard).filter(|it| !it.is_always());
        self.guards_of_rounds = guards.take(MOST_CANDIDATES_OF_KIND).cloned().collect();
        self.tests.extend(self.guards_of_rounds.iter().flat_map(Guard::atoms));
        self.features.guards.extend(self.guards_of_rounds.iter().cloned());
        let common = common_facts(&Vec::from_iter(self.guards_of_rounds.iter().cloned()));
        self.going_on = self.going_on.and(&common).unwrap_or_default();
    }

    /// The linear factors above and below the bar.
    fn notice_divisors(&mut self, rate: &Piecewise) -> Budgeted<()> {
        if rate.terms().iter().all(|(_, value)| !self.is_changing(value)) {
            return Ok(());
        }
        for (_, value) in cells_by(&self.going_on, rate, &|_, value| commonest_atom(value))? {
            let fraction = Fraction::of(&value)?;
            let factors = fraction.divisors.into_iter().chain(fraction.numerator.factors()?.1);
            factors.into_iter().try_for_each(|factor| self.add_divisor(&factor))?;
        }
        Ok(())
    }

    fn add_divisor(&mut self, form: &Polynomial) -> Budgeted<()> {
        let has_room = self.divisors.len() < MOST_CANDIDATES_OF_KIND;
        if !has_room || !is_linear(form) || !self.is_changing(form) {
            return Ok(());
        }
        for signed in [form.clone(), -form] {
            if !self.divisors.contains(&signed)
                && follows(&self.going_on, &Atom::positive(signed.clone()))?
            {
                self.divisors.push(signed);
            }
        }
        Ok(())
    }
}

/// What multiplies an unknown, or with none, the part that is known.
fn part_with(value: &Piecewise, unknown: Option<&Symbol>) -> Piecewise {
    let key = Monomial::of(unknown.cloned());
    value.map(|polynomial| {
        let mut groups = polynomial.grouped_by(|symbol| matches!(symbol, Symbol::Unknown(_)));
        groups.remove(&key).unwrap_or_default()
    })
}
