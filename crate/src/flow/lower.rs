//! Builds the graph from the tree. It keeps its own stack, as inlined calls nest deeply.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use super::calls::Families;
use super::*;
use crate::algebra::{Guard, Polynomial, Var, work};
use crate::diagnostic::Span;
use crate::program::{
    self, Block, Expr, FunctionId, Program, Statement, StatementId, StatementKind,
};

/// About 20,000 statements, with their inlined copies. It bounds the time and memory of a proof.
const MOST_NODES: usize = 50_000;

/// A node, and which of its successors.
type Edge = (NodeId, usize);

enum Task<'p> {
    /// The rest of a block.
    Statements(&'p [Statement]),
    EndThen {
        statement: &'p Statement,
        otherwise: &'p Block,
        test: NodeId,
    },
    EndElse {
        statement: &'p Statement,
        from_then: Vec<Edge>,
    },
    EndLoop {
        statement: &'p Statement,
        cycle: CycleId,
    },
    EndFunction,
}

/// A function body being built.
struct Frame {
    activation: usize,
    result: Option<Var>,
    returns: Vec<Edge>,
    /// The head of each open loop, and the edges that leave it.
    loops: Vec<(NodeId, Vec<Edge>)>,
}

struct Builder<'p> {
    program: &'p Program,
    families: Families,
    with_claims: bool,
    graph: Graph,
    tasks: Vec<Task<'p>>,
    frames: Vec<Frame>,
    /// What the next node takes over.
    loose_edges: Vec<Edge>,
    hazards: Vec<Hazard>,
    claims: Vec<Claim>,
    cycle: Option<CycleId>,
    /// The group being built and its family, and the groups of shared families.
    group: Option<(CycleId, usize)>,
    shared: BTreeMap<usize, CycleId>,
}

impl Graph {
    /// The graph of the program with its claims, or as if it had none.
    pub fn new(program: &Program, with_claims: bool) -> Graph {
        let meaning = Meaning::of(program);
        let mut precondition = vec![Guard::always()];
        for assumption in &program.assumptions {
            let holds = meaning.split(&assumption.condition, &mut Vec::new()).holds;
            precondition = meaning::conjoin(&precondition, &holds);
        }
        let inputs = program.inputs.iter().map(|input| meaning.var(*input)).collect();
        let (nodes, cycles, procedures, activations) = Default::default();
        let mut builder = Builder {
            program,
            families: Families::new(program),
            with_claims,
            graph: Graph {
                meaning,
                nodes,
                end: 0,
                cycles,
                procedures,
                activations,
                inputs,
                precondition,
            },
            tasks: Vec::new(),
            frames: Vec::new(),
            loose_edges: Vec::new(),
            hazards: Vec::new(),
            claims: Vec::new(),
            cycle: None,
            group: None,
            shared: BTreeMap::new(),
        };
        builder.main();
        let mut next = 0;
        while next < builder.graph.cycles.len() && !work::exhausted() {
            builder.procedures(next);
            next += 1;
        }
        builder.find_modified_variables();
        builder.graph
    }
}

impl<'p> Builder<'p> {
    fn main(&mut self) {
        let (program, main) = (self.program, self.program.main);
        let span = program.functions[main.0].span;
        self.open_frame(main, None, None);
        self.emit(Action::Skip, Place::Between, span);
        if self.families.all[self.families.of[main.0]].is_recursive {
            let zeros = vec![Polynomial::zero(); program.functions[main.0].parameters.len()];
            self.call_procedure(main, vec![(Guard::always(), zeros)], None, Place::Between, span);
        } else {
            self.open_body(main);
            self.run_tasks();
        }
        self.graph.end = self.emit(Action::Exit, Place::Between, span);
        self.close_frame();
    }

    fn procedures(&mut self, group: CycleId) {
        let CycleKind::Group { procedures, .. } = &self.graph.cycles[group].kind else { return };
        let start = self.graph.nodes.len();
        self.cycle = Some(group);
        for index in procedures.clone() {
            let Procedure { function, result, .. } = self.graph.procedures[index];
            let span = self.program.functions[function.0].span;
            self.group = Some((group, self.families.of[function.0]));
            self.open_frame(function, None, Some(result));
            let entry = self.emit(Action::Step { paces_cycle: true }, Place::Between, span);
            self.open_body(function);
            self.run_tasks();
            let exit = self.emit(Action::Exit, Place::Between, span);
            self.close_frame();
            let assigned = self.graph.nodes[entry..exit].iter().filter_map(Node::target);
            let own = assigned.filter(|var| self.owner(*var) == Some(function));
            let overwrites = own.chain([result]).collect();
            let procedure = &mut self.graph.procedures[index];
            (procedure.entry, procedure.exit, procedure.overwrites) = (entry, exit, overwrites);
        }
        self.graph.cycles[group].nodes = start..self.graph.nodes.len();
    }

    fn run_tasks(&mut self) {
        while let Some(task) = self.tasks.pop().filter(|_| !work::exhausted()) {
            match task {
                Task::Statements([]) => {}
                Task::Statements([first, rest @ ..]) => {
                    self.tasks.push(Task::Statements(rest));
                    self.statement(first);
                }
                Task::EndThen { statement, otherwise, test } => {
                    self.end_block(statement, 0);
                    let from_then = std::mem::replace(&mut self.loose_edges, vec![(test, 1)]);
                    self.tasks.push(Task::EndElse { statement, from_then });
                    self.tasks.push(Task::Statements(&otherwise.statements));
                }
                Task::EndElse { statement, from_then } => {
                    self.end_block(statement, 1);
                    self.loose_edges.extend(from_then);
                }
                Task::EndLoop { statement, cycle } => self.end_loop(statement, cycle),
                Task::EndFunction => self.end_function(),
            }
        }
    }

    fn statement(&mut self, statement: &'p Statement) {
        let (place, span) = (Place::Before(statement.id), statement.span);
        if !matches!(statement.kind, StatementKind::Claim(_) | StatementKind::While(..)) {
            self.place_claims();
        }
        let meaning = &self.graph.meaning;
        match &statement.kind {
            StatementKind::Claim(_) if !self.with_claims => {}
            StatementKind::Claim(claim) => {
                let facts = claim.facts.as_ref().map(|facts| meaning.split(facts, &mut Vec::new()));
                let potential = meaning.value(&claim.potential, &mut Vec::new());
                let facts = facts.unwrap_or(Split::constant(true));
                if self.claims.iter().any(|earlier| earlier.side == claim.side) {
                    self.place_claims();
                }
                self.claims.push(Claim { side: claim.side, facts, potential, span });
            }
            StatementKind::Skip => _ = self.emit(Action::Skip, place, span),
            StatementKind::Tick(cost) => {
                let cost = meaning.value(cost, &mut self.hazards);
                self.emit(Action::Tick(cost), place, span);
            }
            StatementKind::Assign(target, value) => {
                self.assign(Some(meaning.var(*target)), Some(value), place, span);
            }
            StatementKind::Sample(target, distribution) => {
                let mut laws = Vec::new();
                for (case, values) in meaning.cases(&distribution.parameters(), &mut self.hazards) {
                    let mut values = values.into_iter();
                    let law = distribution.map(|_| values.next().unwrap_or_default());
                    self.hazards.extend(law.hazards(&case));
                    laws.push((case, law));
                }
                self.emit(Action::Sample(meaning.var(*target), laws), place, span);
            }
            StatementKind::Call { result, function, arguments } => {
                self.call(
                    statement,
                    *function,
                    arguments,
                    result.map(|target| meaning.var(target)),
                );
            }
            StatementKind::Return(value) => {
                let result = self.frame().result;
                self.assign(result, value.as_ref(), place, span);
                let edges = take(&mut self.loose_edges);
                self.frame().returns.extend(edges);
            }
            StatementKind::Break | StatementKind::Continue => {
                let id = self.emit(Action::Skip, place, span);
                self.loose_edges.clear();
                match (self.frame().loops.last_mut(), &statement.kind) {
                    (Some((_, exits)), StatementKind::Break) => exits.push((id, 0)),
                    (Some(&mut (head, _)), _) => self.graph.nodes[id].next[0] = head,
                    (None, _) => self.loose_edges.push((id, 0)),
                }
            }
            StatementKind::If(guard, then, otherwise) => {
                let test = self.test(guard, place, span);
                self.tasks.push(Task::EndThen { statement, otherwise, test });
                self.tasks.push(Task::Statements(&then.statements));
            }
            StatementKind::While(guard, body) => {
                let claims = take(&mut self.claims);
                let head = self.emit(Action::Skip, Place::Between, span) + 1;
                let (cycle, modifies) = (self.graph.cycles.len(), BTreeSet::new());
                self.graph.cycles.push(Cycle {
                    nodes: head..head,
                    modifies,
                    kind: CycleKind::Loop,
                });
                (self.cycle, self.claims) = (Some(cycle), claims);
                self.test(guard, place, span);
                self.frame().loops.push((head, vec![(head, 1)]));
                self.emit(Action::Step { paces_cycle: true }, Place::Between, span);
                self.tasks.push(Task::EndLoop { statement, cycle });
                self.tasks.push(Task::Statements(&body.statements));
            }
        }
    }

    fn test(&mut self, guard: &program::Guard, place: Place, span: Span) -> NodeId {
        let (meaning, hazards) = (&self.graph.meaning, &mut self.hazards);
        let action = match guard {
            program::Guard::Condition(condition) => {
                Action::Branch(meaning.split(condition, hazards))
            }
            program::Guard::Probability(p) => Action::Coin(meaning.probability(p, hazards)),
            program::Guard::Adversary => Action::Adversary,
        };
        self.emit(action, place, span)
    }

    /// A missing value is 0. Without a target, the value is still checked for errors.
    fn assign(&mut self, target: Option<Var>, value: Option<&Expr>, place: Place, span: Span) {
        let value = value.map(|value| self.graph.meaning.value(value, &mut self.hazards));
        let action = target.map(|var| Action::Assign(var, value.unwrap_or_default().cases()));
        self.emit(action.unwrap_or(Action::Skip), place, span);
    }

    fn end_block(&mut self, statement: &Statement, block: usize) {
        self.emit(Action::Skip, Place::EndOfBlock(statement.id, block), statement.span);
    }

    fn end_loop(&mut self, statement: &Statement, cycle: CycleId) {
        self.end_block(statement, 0);
        let Some((head, exits)) = self.frame().loops.pop() else { return };
        for (from, edge) in std::mem::replace(&mut self.loose_edges, exits) {
            self.graph.nodes[from].next[edge] = head;
        }
        self.graph.cycles[cycle].nodes.end = self.graph.nodes.len();
        self.cycle = self.graph.nodes[head - 1].cycle;
        self.emit(Action::Skip, Place::Between, statement.span);
    }

    fn call(
        &mut self,
        at: &Statement,
        function: FunctionId,
        arguments: &[Expr],
        result: Option<Var>,
    ) {
        let family = &self.families.all[self.families.of[function.0]];
        let (place, span) = (Place::Before(at.id), at.span);
        if family.is_recursive || family.is_shared || family.has_claims && self.with_claims {
            let arguments: Vec<&Expr> = arguments.iter().collect();
            let arguments = self.graph.meaning.cases(&arguments, &mut self.hazards);
            return self.call_procedure(function, arguments, result, place, span);
        }
        self.emit(Action::Step { paces_cycle: false }, place, span);
        let parameters = &self.program.functions[function.0].parameters;
        for (parameter, value) in parameters.iter().zip(arguments) {
            self.assign(
                Some(self.graph.meaning.var(*parameter)),
                Some(value),
                Place::Between,
                span,
            );
        }
        self.open_frame(function, Some(at.id), result);
        self.open_body(function);
    }

    fn call_procedure(
        &mut self,
        function: FunctionId,
        arguments: Cases<Vec<Polynomial>>,
        result: Option<Var>,
        place: Place,
        span: Span,
    ) {
        let family = self.families.of[function.0];
        let own_group = self.group.filter(|(_, own)| *own == family).map(|(group, _)| group);
        let known = own_group.or(self.shared.get(&family).copied());
        let group = known.unwrap_or_else(|| self.new_group(family));
        let id = self.graph.nodes.len();
        let CycleKind::Group { procedures, callers, .. } = &mut self.graph.cycles[group].kind
        else {
            return;
        };
        callers.extend(own_group.is_none().then_some(id));
        let members = &self.families.all[family].members;
        let procedure = procedures.start + members.partition_point(|member| *member < function);
        self.emit(Action::Call(Call { procedure, arguments, result }), place, span);
    }

    /// Its nodes are built later.
    fn new_group(&mut self, family: usize) -> CycleId {
        let Graph { cycles, procedures, meaning, .. } = &mut self.graph;
        let (group, first) = (cycles.len(), procedures.len());
        let calls::Family { members, is_recursive, is_shared, .. } = &self.families.all[family];
        procedures.extend(members.iter().map(|&function| {
            Procedure {
                function,
                group,
                entry: 0,
                exit: 0,
                parameters: self.program.functions[function.0]
                    .parameters
                    .iter()
                    .map(|p| meaning.var(*p))
                    .collect(),
                overwrites: BTreeSet::new(),
                result: meaning.result(function),
            }
        }));
        let (procedures, is_recursive) = (first..procedures.len(), *is_recursive);
        let kind = CycleKind::Group { procedures, is_recursive, callers: Vec::new() };
        cycles.push(Cycle { nodes: 0..0, modifies: BTreeSet::new(), kind });
        self.shared.extend(is_shared.then_some((family, group)));
        group
    }

    fn open_frame(&mut self, function: FunctionId, call: Option<StatementId>, result: Option<Var>) {
        let caller = call.map(|statement| (self.frame().activation, statement, result));
        let (activation, start) = (self.graph.activations.len(), self.graph.nodes.len());
        self.graph.activations.push(Activation { function, caller, nodes: start..start });
        self.frames.push(Frame { activation, result, returns: Vec::new(), loops: Vec::new() });
    }

    fn open_body(&mut self, function: FunctionId) {
        let function = &self.program.functions[function.0];
        for local in &function.locals {
            self.assign(Some(self.graph.meaning.var(*local)), None, Place::Between, function.span);
        }
        self.tasks.extend([Task::EndFunction, Task::Statements(&function.body.statements)]);
    }

    /// Claims that stand last give the exit potential, so returns lead to them too.
    fn end_function(&mut self) {
        let (activation, result) = (self.frame().activation, self.frame().result);
        let Activation { function, caller, .. } = self.graph.activations[activation];
        let (claims, span) = (take(&mut self.claims), self.program.functions[function.0].span);
        self.assign(result, None, Place::Between, span);
        let returns = take(&mut self.frame().returns);
        self.loose_edges.extend(returns);
        self.claims = claims;
        self.emit(Action::Skip, Place::EndOfFunction, span);
        if caller.is_some() {
            self.close_frame();
        }
    }

    fn close_frame(&mut self) {
        let activation = self.frame().activation;
        self.graph.activations[activation].nodes.end = self.graph.nodes.len();
        self.frames.pop();
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("statements are built inside a frame")
    }

    fn place_claims(&mut self) {
        if let Some(span) = self.claims.first().map(|claim| claim.span) {
            self.emit(Action::Skip, Place::Between, span);
        }
    }

    fn emit(&mut self, action: Action, place: Place, span: Span) -> NodeId {
        let id = self.graph.nodes.len();
        if id >= MOST_NODES {
            work::give_up();
        }
        for (from, edge) in self.loose_edges.drain(..) {
            self.graph.nodes[from].next[edge] = id;
        }
        let n_edges = match action {
            Action::Exit => 0,
            Action::Branch(_) | Action::Coin(_) | Action::Adversary => 2,
            _ => 1,
        };
        self.loose_edges.extend((n_edges > 0).then_some((id, 0)));
        let (hazards, claims) = (take(&mut self.hazards), take(&mut self.claims));
        let (next, activation) = (smallvec::smallvec![id; n_edges], self.frame().activation);
        let cycle = self.cycle;
        self.graph.nodes.push(Node {
            action,
            next,
            hazards,
            claims,
            cycle,
            place,
            span,
            activation,
        });
        id
    }

    fn owner(&self, var: Var) -> Option<FunctionId> {
        match self.graph.meaning.variable(var) {
            Some(variable) => self.program.variables[variable.0].owner,
            None => Some(FunctionId(var.index() - self.program.variables.len())),
        }
    }

    /// A procedure restores its own variables, so its group does not count them.
    fn find_modified_variables(&mut self) {
        for cycle in 0..self.graph.cycles.len() {
            let mut modifies = BTreeSet::new();
            let nodes = self.graph.cycles[cycle].nodes.clone();
            let is_loop = matches!(self.graph.cycles[cycle].kind, CycleKind::Loop);
            for id in
                self.graph.with_callees(nodes.clone()).into_iter().take_while(|_| work::spend(4))
            {
                let node = &self.graph.nodes[id];
                let Some(var) = node.target() else { continue };
                let activation = &self.graph.activations[node.activation];
                let is_restored =
                    self.owner(var).is_some_and(|owner| self.is_procedure(owner, activation));
                if !is_restored || is_loop && nodes.contains(&id) {
                    modifies.insert(var);
                }
            }
            self.graph.cycles[cycle].modifies = modifies;
        }
    }

    /// Whether `owner` is the procedure that this activation, inlined or not, belongs to.
    fn is_procedure(&self, owner: FunctionId, activation: &Activation) -> bool {
        let mut outermost = activation;
        while let Some((caller, ..)) = outermost.caller.filter(|_| work::spend(1)) {
            outermost = &self.graph.activations[caller];
        }
        outermost.function == owner
    }
}
