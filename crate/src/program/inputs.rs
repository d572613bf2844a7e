//! Finds the inputs: the globals that an `assume` names, or that some path reads before writing.

use fixedbitset::FixedBitSet;
use petgraph::graph::NodeIndex;
use petgraph::visit::{DfsPostOrder, Walker};

use super::*;

/// The globals written on every path to a point; none if no path leads there.
type Written = Option<FixedBitSet>;

/// What a call does, whoever makes it.
#[derive(Clone, PartialEq)]
struct Summary {
    reads_first: FixedBitSet,
    written_at_exit: Written,
}

pub fn infer(program: &Program) -> Vec<VariableId> {
    let calls = program.call_graph();
    let mut order: Vec<_> =
        DfsPostOrder::new(&calls, NodeIndex::new(program.main.0)).iter(&calls).collect();
    let nothing = FixedBitSet::with_capacity(program.variables.len());
    let never_returns = Summary { reads_first: nothing.clone(), written_at_exit: None };
    let mut summaries = vec![never_returns.clone(); program.functions.len()];
    let mut is_stale = vec![true; program.functions.len()];
    // Callees come first, so one sweep settles a program without recursion. Later sweeps
    // alternate in direction, to carry news quickly both ways along a chain.
    while order.iter().any(|function| is_stale[function.index()]) {
        for &function in &order {
            let index = function.index();
            if !std::mem::take(&mut is_stale[index]) {
                continue;
            }
            let mut walk =
                Walk { summaries: &summaries, own: never_returns.clone(), at_breaks: None };
            let at_end = walk.block(&program.functions[index].body, Some(nothing.clone()));
            let mut summary = walk.own;
            summary.written_at_exit = meet(summary.written_at_exit, at_end);
            if summary != summaries[index] {
                summaries[index] = summary;
                for caller in calls.neighbors_directed(function, petgraph::Incoming) {
                    is_stale[caller.index()] = true;
                }
            }
        }
        order.reverse();
    }
    let main = summaries[program.main.0].clone();
    let mut walk = Walk { summaries: &summaries, own: main.clone(), at_breaks: None };
    for query in &program.queries {
        walk.block(&query.body, main.written_at_exit.clone());
    }
    let mut inputs = walk.own.reads_first;
    for assumption in &program.assumptions {
        assumption.condition.visit_variables(&mut |variable| inputs.insert(variable.0));
    }
    let can_be_input = |it: &Variable| it.owner.is_none() && it.role == Role::Number;
    inputs.ones().filter(|&index| can_be_input(&program.variables[index])).map(VariableId).collect()
}

fn meet(left: Written, right: Written) -> Written {
    match (left, right) {
        (Some(mut left), Some(right)) => {
            left.intersect_with(&right);
            Some(left)
        }
        (left, right) => left.or(right),
    }
}

struct Walk<'a> {
    summaries: &'a [Summary],
    own: Summary,
    at_breaks: Written,
}

impl Walk<'_> {
    fn block(&mut self, block: &Block, written: Written) -> Written {
        block
            .statements
            .iter()
            .try_fold(written?, |written, next| self.statement(&next.kind, written))
    }

    fn statement(&mut self, statement: &StatementKind, mut written: FixedBitSet) -> Written {
        self.note_reads(statement, &written);
        match statement {
            StatementKind::Skip
            | StatementKind::Tick(_)
            | StatementKind::Store(..)
            | StatementKind::Claim(_) => {}
            StatementKind::Assign(target, _)
            | StatementKind::Sample(target, _)
            | StatementKind::Load(target, _) => written.insert(target.0),
            StatementKind::Call { result, function, .. } => {
                let callee = &self.summaries[function.0];
                let mut reads = callee.reads_first.clone();
                reads.difference_with(&written);
                self.own.reads_first.union_with(&reads);
                written.union_with(callee.written_at_exit.as_ref()?);
                written.extend(result.map(|result| result.0));
            }
            StatementKind::Return(_) => {
                self.own.written_at_exit = meet(self.own.written_at_exit.take(), Some(written));
                return None;
            }
            StatementKind::Break => {
                self.at_breaks = meet(self.at_breaks.take(), Some(written));
                return None;
            }
            StatementKind::Continue => return None,
            StatementKind::If(_, then, otherwise) => {
                let after_then = self.block(then, Some(written.clone()));
                return meet(after_then, self.block(otherwise, Some(written)));
            }
            // Later rounds start with more written, so the first one decides.
            StatementKind::While(guard, body) => {
                let outer_breaks = self.at_breaks.take();
                self.block(body, Some(written.clone()));
                let at_breaks = std::mem::replace(&mut self.at_breaks, outer_breaks);
                if *guard == Guard::Condition(Condition::Constant(true)) {
                    return at_breaks;
                }
            }
        }
        Some(written)
    }

    fn note_reads(&mut self, statement: &StatementKind, written: &FixedBitSet) {
        statement.visit_reads(&mut |variable| {
            if !written.contains(variable.0) {
                self.own.reads_first.insert(variable.0);
            }
        });
    }
}
