//! Builds the graph from the tree. It keeps its own stack, as inlined calls nest deeply.

use std::mem::take;

use super::calls::{Families, Family};
use super::graph::*;
use super::ids::*;
use super::{Cases, Hazard, Layout, Meaning, Split, conjoin};
use crate::algebra::{Budgeted, Guard, Polynomial, Var, work};
use crate::collections::{BTreeMap, BTreeSet};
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
    activation: ActivationId,
    result: Option<Var>,
    returns: Vec<Edge>,
    /// The head of each open loop, and the edges that leave it.
    loops: Vec<(NodeId, Vec<Edge>)>,
}

struct Builder<'p> {
    program: &'p Program,
    families: Families,
    graph: Graph,
    tasks: Vec<Task<'p>>,
    frames: Vec<Frame>,
    /// What the next node takes over.
    loose_edges: Vec<Edge>,
    hazards: Vec<Hazard>,
    claims: Vec<(StatementId, Claim)>,
    cycle: Option<CycleId>,
    /// The group being built and its family, and the groups of shared families.
    group: Option<(CycleId, usize)>,
    shared: BTreeMap<usize, CycleId>,
    /// Where a query is asked, only its own tick does.
    ticks_count: bool,
}

impl Graph {
    /// With the usual layout, and a budget that grows with the text.
    pub fn usual(program: &Program, with_claims: bool) -> Budgeted<Graph> {
        const BUDGET: u64 = 4_000_000;
        const BUDGET_PER_BYTE: u64 = 30;
        work::within(BUDGET + BUDGET_PER_BYTE * program.source.len() as u64, || {
            Graph::new(program, Layout::usual(program, with_claims)?)
        })
    }

    pub fn new(program: &Program, layout: Layout) -> Budgeted<Graph> {
        let meaning = Meaning::new(program, &layout.variables)?;
        let mut precondition = vec![Guard::always()];
        for assumption in &program.assumptions {
            let holds = meaning.split(&assumption.condition, &mut Vec::new())?.holds;
            precondition = conjoin(&precondition, &holds)?;
        }
        let graph = Graph {
            inputs: program.inputs.iter().map(|input| meaning.var(*input)).collect(),
            layout,
            meaning,
            precondition,
            nodes: Vec::new(),
            end: NodeId::START,
            cycles: Vec::new(),
            procedures: Vec::new(),
            activations: Vec::new(),
        };
        let mut builder = Builder {
            program,
            families: Families::new(program),
            graph,
            tasks: Vec::new(),
            frames: Vec::new(),
            loose_edges: Vec::new(),
            hazards: Vec::new(),
            claims: Vec::new(),
            cycle: None,
            group: None,
            shared: BTreeMap::new(),
            ticks_count: program.asked.is_none(),
        };
        builder.main()?;
        // Building one group may add others.
        let mut next = 0;
        while next < builder.graph.cycles.len() {
            builder.procedures(CycleId(next))?;
            next += 1;
        }
        let mut graph = builder.graph;
        graph.find_modified_variables(program)?;
        graph.add_weights()?;
        Ok(graph)
    }
}

impl<'p> Builder<'p> {
    fn main(&mut self) -> Budgeted<()> {
        let main = self.program.main;
        let span = self.program.functions[main.0].span;
        self.open_frame(main, None, None);
        self.emit(Action::Skip, Place::Entry, span);
        if self.family(main).is_recursive {
            let no_arguments = vec![(Guard::always(), Vec::new())];
            self.call_procedure(main, no_arguments, None, Place::MainCall, span);
        } else {
            self.open_body(main)?;
            self.run_tasks()?;
        }
        if let Some(epilogue) = self.program.epilogue() {
            self.ticks_count = true;
            self.tasks.push(Task::Statements(&epilogue.statements));
            self.run_tasks()?;
            self.ticks_count = false;
        }
        self.graph.end = self.emit(Action::Exit, Place::Exit, span);
        self.close_frame();
        Ok(())
    }

    fn procedures(&mut self, group: CycleId) -> Budgeted<()> {
        let CycleKind::Group { procedures, .. } = &self.graph[group].kind else { return Ok(()) };
        let start = self.next_node();
        self.cycle = Some(group);
        for index in procedures.clone() {
            let Procedure { function, result, .. } = self.graph.procedures[index];
            let span = self.program.functions[function.0].span;
            self.group = Some((group, self.families.of[function.0]));
            self.open_frame(function, None, Some(result));
            let entry = self.emit(Action::Step { paces_cycle: true }, Place::Entry, span);
            self.open_body(function)?;
            self.run_tasks()?;
            let exit = self.emit(Action::Exit, Place::Exit, span);
            self.close_frame();
            let procedure = &mut self.graph.procedures[index];
            (procedure.entry, procedure.last, procedure.exit) = (entry, exit.preceding(), exit);
        }
        self.graph.cycles[group.0].nodes = NodeRange::new(start, self.next_node());
        Ok(())
    }

    fn run_tasks(&mut self) -> Budgeted<()> {
        while let Some(task) = self.tasks.pop() {
            if self.graph.nodes.len() > MOST_NODES {
                return Err(work::give_up());
            }
            match task {
                Task::Statements([]) => {}
                Task::Statements([first, rest @ ..]) => {
                    self.tasks.push(Task::Statements(rest));
                    self.statement(first)?;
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
                Task::EndFunction => self.end_function()?,
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'p Statement) -> Budgeted<()> {
        let (place, span) = (Place::Before(statement.id), statement.span);
        if !matches!(statement.kind, StatementKind::Claim(_) | StatementKind::While(..)) {
            self.place_claims();
            if self.graph.layout.is_padded {
                self.emit(Action::Skip, Place::Padding, span);
            }
        }
        let meaning = &self.graph.meaning;
        match &statement.kind {
            StatementKind::Claim(claim) => self.claim(statement, claim)?,
            StatementKind::Skip => _ = self.emit(Action::Skip, place, span),
            StatementKind::Tick(cost) => {
                let cost = meaning.value(cost, &mut self.hazards)?;
                let action = if self.ticks_count { Action::Tick(cost) } else { Action::Skip };
                self.emit(action, place, span);
            }
            StatementKind::Assign(target, value) => {
                self.assign(Some(meaning.var(*target)), Some(value), place, span)?;
            }
            StatementKind::Sample(target, distribution) => {
                let parameters = meaning.cases(&distribution.parameters(), &mut self.hazards)?;
                let mut laws = Vec::new();
                for (case, values) in parameters {
                    let mut values = values.into_iter();
                    let law = distribution.map(|_| values.next().unwrap_or_default());
                    self.hazards.extend(law.hazards(&case)?);
                    laws.push((case, law));
                }
                self.emit(Action::Sample(meaning.var(*target), laws), place, span);
            }
            StatementKind::Load(target, element) => {
                let element = meaning.element(element, &mut self.hazards)?;
                self.emit(Action::Load(meaning.var(*target), element), place, span);
            }
            StatementKind::Store(element, value) => {
                let element = meaning.element(element, &mut self.hazards)?;
                let value = meaning.value(value, &mut self.hazards)?.cases()?;
                self.emit(Action::Store(element, value), place, span);
            }
            StatementKind::Call { result, function, arguments } => {
                let result = result.map(|target| meaning.var(target));
                self.call(statement, *function, arguments, result)?;
            }
            StatementKind::Return(value) => {
                let result = self.frame().result;
                self.assign(result, value.as_ref(), place, span)?;
                let edges = take(&mut self.loose_edges);
                self.frame().returns.extend(edges);
            }
            StatementKind::Break | StatementKind::Continue => {
                let id = self.emit(Action::Skip, place, span);
                self.loose_edges.clear();
                match (self.frame().loops.last_mut(), &statement.kind) {
                    (Some((_, exits)), StatementKind::Break) => exits.push((id, 0)),
                    (Some(&mut (head, _)), _) => self.graph.nodes[id.0].next[0] = head,
                    (None, _) => self.loose_edges.push((id, 0)),
                }
            }
            StatementKind::If(guard, then, otherwise) => {
                let test = self.test(guard, place, span)?;
                self.tasks.push(Task::EndThen { statement, otherwise, test });
                self.tasks.push(Task::Statements(&then.statements));
            }
            StatementKind::While(guard, body) => self.open_loop(statement, guard, body)?,
        }
        Ok(())
    }

    /// The next node takes it, unless that would then have two of one side.
    fn claim(&mut self, statement: &Statement, written: &program::Claim) -> Budgeted<()> {
        if !self.graph.layout.with_claims {
            return Ok(());
        }
        let (meaning, mut hazards) = (&self.graph.meaning, Vec::new());
        // An array's variable is not the element that the claim names.
        if written.mentions(|variable| meaning.is_array(meaning.var(variable))) {
            return Err(work::give_up());
        }
        let facts = match &written.facts {
            Some(facts) => meaning.split(facts, &mut hazards)?,
            None => Split::constant(true),
        };
        let potential = meaning.value(&written.potential, &mut hazards)?;
        let (side, span) = (written.side, statement.span);
        if self.claims.iter().any(|(_, earlier)| earlier.side == side) {
            self.place_claims();
        }
        let claim = Claim { side, facts, potential, hazards, written: written.clone(), span };
        self.claims.push((statement.id, claim));
        Ok(())
    }

    fn test(&mut self, guard: &program::Guard, place: Place, span: Span) -> Budgeted<NodeId> {
        let (meaning, hazards) = (&self.graph.meaning, &mut self.hazards);
        let action = match guard {
            program::Guard::Condition(test) => Action::Branch(meaning.split(test, hazards)?),
            program::Guard::Probability(p) => Action::Coin(meaning.probability(p, hazards)?),
            program::Guard::Adversary => Action::Adversary,
        };
        Ok(self.emit(action, place, span))
    }

    /// A missing value is 0. Without a target, the value is still checked for errors.
    fn assign(
        &mut self,
        target: Option<Var>,
        value: Option<&Expr>,
        place: Place,
        span: Span,
    ) -> Budgeted<()> {
        let value = value.map(|value| self.graph.meaning.value(value, &mut self.hazards));
        let value = value.transpose()?.unwrap_or_default();
        let action = match target {
            Some(var) => Action::Assign(var, value.cases()?),
            None => Action::Skip,
        };
        self.emit(action, place, span);
        Ok(())
    }

    fn end_block(&mut self, statement: &Statement, block: usize) {
        self.emit(Action::Skip, Place::EndOfBlock(statement.id, block), statement.span);
    }

    /// The claims before a loop go to its head.
    fn open_loop(
        &mut self,
        statement: &'p Statement,
        guard: &program::Guard,
        body: &'p Block,
    ) -> Budgeted<()> {
        let Statement { id, span, .. } = *statement;
        let claims = take(&mut self.claims);
        let head = self.emit(Action::Skip, Place::BeforeLoop(id), span).following();
        let cycle = self.new_cycle(NodeRange::new(head, head), CycleKind::Loop);
        (self.cycle, self.claims) = (Some(cycle), claims);
        self.test(guard, Place::Before(id), span)?;
        self.frame().loops.push((head, vec![(head, 1)]));
        self.emit(Action::Step { paces_cycle: true }, Place::Round(id), span);
        self.tasks.push(Task::EndLoop { statement, cycle });
        self.tasks.push(Task::Statements(&body.statements));
        Ok(())
    }

    fn end_loop(&mut self, statement: &Statement, cycle: CycleId) {
        self.end_block(statement, 0);
        let Some((head, exits)) = self.frame().loops.pop() else { return };
        for (from, edge) in std::mem::replace(&mut self.loose_edges, exits) {
            self.graph.nodes[from.0].next[edge] = head;
        }
        self.graph.cycles[cycle.0].nodes.end = self.next_node();
        self.cycle = self.graph[head.preceding()].cycle;
        self.emit(Action::Skip, Place::AfterLoop(statement.id), statement.span);
    }

    fn call(
        &mut self,
        at: &Statement,
        function: FunctionId,
        arguments: &[Expr],
        result: Option<Var>,
    ) -> Budgeted<()> {
        let (family, place, span) = (self.family(function), Place::Before(at.id), at.span);
        let is_claimed = family.has_claims && self.graph.layout.with_claims;
        if family.is_recursive || is_claimed || self.is_shared(family) {
            let arguments: Vec<&Expr> = arguments.iter().collect();
            let arguments = self.graph.meaning.cases(&arguments, &mut self.hazards)?;
            self.call_procedure(function, arguments, result, place, span);
            return Ok(());
        }
        self.emit(Action::Step { paces_cycle: false }, place, span);
        let parameters = &self.program.functions[function.0].parameters;
        for (position, (parameter, value)) in parameters.iter().zip(arguments).enumerate() {
            let parameter = self.graph.meaning.var(*parameter);
            self.assign(Some(parameter), Some(value), Place::Argument(at.id, position), span)?;
        }
        self.open_frame(function, Some(at.id), result);
        self.open_body(function)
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
        let id = self.next_node();
        let CycleKind::Group { procedures, callers, .. } = &mut self.graph.cycles[group.0].kind
        else {
            unreachable!("a family's cycle is a group")
        };
        callers.extend(own_group.is_none().then_some(id));
        let position = self.families.all[family].members.partition_point(|m| *m < function);
        let procedure = ProcedureId(procedures.start + position);
        self.emit(Action::Call(Call { procedure, arguments, result }), place, span);
    }

    /// Its nodes are built later.
    fn new_group(&mut self, index: usize) -> CycleId {
        let Graph { cycles, procedures, meaning, .. } = &mut self.graph;
        let (group, first) = (CycleId(cycles.len()), procedures.len());
        let family = &self.families.all[index];
        for &function in &family.members {
            let written = &self.program.functions[function.0];
            procedures.push(Procedure {
                function,
                group,
                entry: NodeId::default(),
                last: NodeId::default(),
                exit: NodeId::default(),
                parameters: written.parameters.iter().map(|p| meaning.var(*p)).collect(),
                overwrites: BTreeSet::new(),
                result: meaning.var(written.result),
            });
        }
        let (procedures, is_recursive) = (first..procedures.len(), family.is_recursive);
        if self.is_shared(family) {
            self.shared.insert(index, group);
        }
        let kind = CycleKind::Group { procedures, is_recursive, callers: Vec::new() };
        self.new_cycle(NodeRange::default(), kind)
    }

    fn new_cycle(&mut self, nodes: NodeRange, kind: CycleKind) -> CycleId {
        self.graph.cycles.push(Cycle { nodes, modifies: BTreeSet::new(), kind });
        CycleId(self.graph.cycles.len() - 1)
    }

    fn family(&self, function: FunctionId) -> &Family {
        &self.families.all[self.families.of[function.0]]
    }

    fn is_shared(&self, family: &Family) -> bool {
        family.members.iter().any(|member| self.graph.layout.shared.contains(member))
    }

    fn open_frame(&mut self, function: FunctionId, call: Option<StatementId>, result: Option<Var>) {
        let inlined = call.map(|call| Inlined { caller: self.frame().activation, call, result });
        let activation = ActivationId(self.graph.activations.len());
        let nodes = NodeRange::new(self.next_node(), self.next_node());
        self.graph.activations.push(Activation { function, inlined, nodes });
        self.frames.push(Frame { activation, result, returns: Vec::new(), loops: Vec::new() });
    }

    fn open_body(&mut self, function: FunctionId) -> Budgeted<()> {
        let function = &self.program.functions[function.0];
        for (position, local) in function.locals.iter().enumerate() {
            let local = self.graph.meaning.var(*local);
            self.assign(Some(local), None, Place::Local(position), function.span)?;
        }
        self.tasks.extend([Task::EndFunction, Task::Statements(&function.body.statements)]);
        Ok(())
    }

    /// Claims that stand last give the exit potential, so returns lead to them too.
    fn end_function(&mut self) -> Budgeted<()> {
        let (activation, result) = (self.frame().activation, self.frame().result);
        let Activation { function, inlined, .. } = self.graph[activation];
        let (claims, span) = (take(&mut self.claims), self.program.functions[function.0].span);
        self.assign(result, None, Place::ImplicitReturn, span)?;
        let returns = take(&mut self.frame().returns);
        self.loose_edges.extend(returns);
        self.claims = claims;
        self.emit(Action::Skip, Place::EndOfFunction, span);
        if inlined.is_some() {
            self.close_frame();
        }
        Ok(())
    }

    fn close_frame(&mut self) {
        let activation = self.frame().activation;
        self.graph.activations[activation.0].nodes.end = self.next_node();
        self.frames.pop();
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("statements are built inside a frame")
    }

    fn place_claims(&mut self) {
        if let Some((statement, claim)) = self.claims.first() {
            self.emit(Action::Skip, Place::Claim(*statement), claim.span);
        }
    }

    fn next_node(&self) -> NodeId {
        NodeId(self.graph.nodes.len())
    }

    fn emit(&mut self, action: Action, place: Place, span: Span) -> NodeId {
        let id = self.next_node();
        for (from, edge) in self.loose_edges.drain(..) {
            self.graph.nodes[from.0].next[edge] = id;
        }
        let n_edges = match action {
            Action::Exit => 0,
            Action::Branch(_) | Action::Coin(_) | Action::Adversary => 2,
            _ => 1,
        };
        self.loose_edges.extend((n_edges > 0).then_some((id, 0)));
        let node = Node {
            action,
            next: smallvec::smallvec![id; n_edges],
            hazards: take(&mut self.hazards),
            claims: self.claims.drain(..).map(|(_, claim)| claim).collect(),
            cycle: self.cycle,
            place,
            span,
            activation: self.frame().activation,
        };
        self.graph.nodes.push(node);
        id
    }
}
