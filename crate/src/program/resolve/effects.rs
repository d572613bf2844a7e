//! Which variables a part of the text may change. A value that is needed later has to be saved
//! first only if one of them occurs in it.

use fixedbitset::FixedBitSet;

use crate::collections::BTreeMap;
use crate::diagnostic::Span;
use crate::program::{Variable, add_sets_of_callees};
use crate::syntax::ast::{self, Guard, StatementKind, Term, TermKind, VariableKind};

#[derive(Default)]
pub struct Effects<'a> {
    functions: BTreeMap<&'a str, usize>,
    /// A number for each global that some function sets.
    globals: BTreeMap<&'a str, usize>,
    /// For each function, the globals that it or one of its callees sets.
    sets: Vec<FixedBitSet>,
}

/// With the first place of each.
#[derive(Default)]
pub struct Changes<'a> {
    assigned: BTreeMap<&'a str, Span>,
    called: BTreeMap<usize, Span>,
    set_by_calls: FixedBitSet,
}

impl Changes<'_> {
    pub fn has_call(&self) -> bool {
        !self.called.is_empty()
    }
}

pub enum Change {
    Assignment(Span),
    Call(Span),
}

impl<'a> Effects<'a> {
    pub fn new(functions: &[&'a ast::Function]) -> Effects<'a> {
        let names = functions.iter().map(|function| function.name.text.as_str());
        let sets = vec![FixedBitSet::new(); functions.len()];
        let mut effects =
            Effects { functions: names.zip(0..).collect(), sets, ..Effects::default() };
        let mut calls = Vec::new();
        for (index, function) in functions.iter().enumerate() {
            let mut changes = effects.of_block(&function.body);
            own_variables(function).for_each(|own| _ = changes.assigned.remove(own));
            for name in changes.assigned.into_keys() {
                let next = effects.globals.len();
                effects.sets[index].grow_and_insert(*effects.globals.entry(name).or_insert(next));
            }
            calls.extend(changes.called.keys().map(|callee| (index, *callee)));
        }
        add_sets_of_callees(&mut effects.sets, &calls);
        effects
    }

    pub fn of_terms<'t>(&self, terms: &[&'t Term]) -> Changes<'t> {
        let mut changes = Changes::default();
        if !self.functions.is_empty() {
            terms.iter().for_each(|term| self.scan_term(term, &mut changes));
        }
        changes
    }

    pub fn of_block<'t>(&self, block: &'t ast::Block) -> Changes<'t> {
        let mut changes = Changes::default();
        self.scan_block(block, &mut changes);
        changes
    }

    /// The variable must be one that its name means in that part of the text.
    pub fn may_change(&self, changes: &Changes, variable: &Variable) -> bool {
        changes.assigned.contains_key(variable.name.as_str())
            || self.is_in(&changes.set_by_calls, variable)
    }

    pub fn some_change(&self, changes: &Changes, variable: &Variable) -> Option<Change> {
        let assignment = changes.assigned.get(variable.name.as_str());
        assignment.map(|span| Change::Assignment(*span)).or_else(|| {
            let mut calls = changes.called.iter();
            let (_, span) = calls.find(|(callee, _)| self.is_in(&self.sets[**callee], variable))?;
            Some(Change::Call(*span))
        })
    }

    fn is_in(&self, set: &FixedBitSet, variable: &Variable) -> bool {
        let global = self.globals.get(variable.name.as_str());
        variable.owner.is_none() && global.is_some_and(|global| set.contains(*global))
    }

    fn scan_block<'t>(&self, block: &'t ast::Block, changes: &mut Changes<'t>) {
        let (mut targets, mut terms) = (Vec::<&Term>::new(), Vec::<&Term>::new());
        for statement in &block.statements {
            match &statement.kind {
                StatementKind::Tick(tick) => terms.extend(tick.terms()),
                StatementKind::Return(value) => terms.extend(value),
                StatementKind::Assign(left, values) => {
                    targets.extend(left);
                    terms.extend(values);
                }
                StatementKind::Update(target, _, amount) => {
                    targets.push(target);
                    terms.push(amount);
                }
                StatementKind::Sample(left, sample) => {
                    targets.extend(left);
                    terms.extend(sample.terms());
                }
                StatementKind::Call(call) => match self.scan_call(call, changes) {
                    true => terms.extend(call.terms()),
                    false => targets.extend(call.terms().into_iter().map(Term::ungrouped)),
                },
                StatementKind::While(guard, body) | StatementKind::Repeat(body, guard) => {
                    terms.extend(term_of(guard));
                    self.scan_block(body, changes);
                }
                StatementKind::For(ast::For { counter, first, last, body, .. }) => {
                    changes.assigned.entry(&counter.text).or_insert(counter.span);
                    terms.extend([first, last]);
                    self.scan_block(body, changes);
                }
                StatementKind::If(arms, otherwise) => {
                    terms.extend(arms.iter().filter_map(|arm| term_of(&arm.guard)));
                    let blocks = arms.iter().map(|arm| &arm.body).chain(otherwise);
                    blocks.for_each(|block| self.scan_block(block, changes));
                }
                _ => {}
            }
        }
        for target in &targets {
            if let TermKind::Name(name) = &target.kind {
                changes.assigned.entry(name).or_insert(target.span);
            }
        }
        targets.iter().chain(&terms).for_each(|term| self.scan_term(term, changes));
    }

    fn scan_term(&self, term: &Term, changes: &mut Changes) {
        if let TermKind::Application(call) | TermKind::Call(call) = &term.kind {
            self.scan_call(call, changes);
        }
        term.parts().into_iter().for_each(|part| self.scan_term(part, changes));
    }

    /// False if the program has no such function. As a statement, that leaves only `swap`.
    fn scan_call(&self, call: &ast::Application, changes: &mut Changes) -> bool {
        let Some(&callee) = self.functions.get(call.name.text.as_str()) else { return false };
        changes.called.entry(callee).or_insert_with(|| {
            changes.set_by_calls.union_with(&self.sets[callee]);
            call.span
        });
        true
    }
}

fn term_of(guard: &Guard) -> Option<&Term> {
    match guard {
        Guard::Adversary(_) => None,
        Guard::Probability(term) | Guard::Term(term) => Some(term),
    }
}

fn own_variables(function: &ast::Function) -> impl Iterator<Item = &str> {
    let locals = function.body.statements.iter().flat_map(|statement| match &statement.kind {
        StatementKind::Variables(VariableKind::Local, names) => names.as_slice(),
        _ => &[],
    });
    function.parameters.iter().chain(locals).map(|name| name.text.as_str())
}
