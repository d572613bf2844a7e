//! One spelling of a program, without its claims, comments and layout.

use super::print::{APPL, Printer};
use super::*;
use crate::collections::SmallSort;

impl Program {
    /// A text that two programs share only if they run alike and ask the same. It is Appl with the
    /// shorter forms spelt out, apart from the names of temporaries and the queries' bodies. Claims,
    /// comments, layout and the spelling of numbers and signs do not change it. Reading it back
    /// may fold more constants, so it need not give the same text again.
    pub fn canonical_text(&self) -> String {
        let mut writer = Writer { program: self, printer: Printer::new(self, &APPL) };
        writer.printer.uses_stored_names = true;
        let integers = self.variables.iter().filter(|variable| variable.starts_as_integer);
        let mut integers: Vec<_> = integers.map(|variable| variable.name.as_str()).collect();
        integers.small_sort();
        if !integers.is_empty() {
            writer.push(&format!("int {}\n", integers.join(", ")));
        }
        for assumption in &self.assumptions {
            writer.push("assume ");
            writer.printer.condition(&assumption.condition);
            writer.push("\n");
        }
        self.functions.iter().for_each(|function| writer.function(function));
        for query in &self.queries {
            writer.push(if query.is_probability { "query Pr begin\n" } else { "query E begin\n" });
            writer.block(&query.body);
            writer.push("end\n");
        }
        writer.printer.output
    }
}

struct Writer<'a> {
    program: &'a Program,
    printer: Printer<'a>,
}

fn without_claims(block: &Block) -> Vec<&StatementKind> {
    let kinds = block.statements.iter().map(|statement| &statement.kind);
    kinds.filter(|kind| !matches!(kind, StatementKind::Claim(_))).collect()
}

impl Writer<'_> {
    fn push(&mut self, text: &str) {
        self.printer.push(text);
    }

    fn function(&mut self, function: &Function) {
        let program = self.program;
        let list = |variables: &[VariableId]| {
            variables
                .iter()
                .map(|&variable| program.stored_name_of(variable))
                .collect::<Vec<_>>()
                .join(", ")
        };
        self.push(&format!("func {}({}) begin\n", function.name, list(&function.parameters)));
        if !function.locals.is_empty() {
            self.push(&format!("var {}\n", list(&function.locals)));
        }
        self.block(&function.body);
        self.push("end\n");
    }

    fn block(&mut self, block: &Block) {
        without_claims(block).into_iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &StatementKind) {
        self.headline(statement);
        self.push("\n");
        match statement {
            StatementKind::While(_, body) => {
                self.block(body);
                self.push("od\n");
            }
            StatementKind::If(_, then, otherwise) => {
                self.block(then);
                match without_claims(otherwise)[..] {
                    [] => self.push("fi\n"),
                    [chained @ StatementKind::If(..)] => {
                        self.push("el");
                        self.statement(chained);
                    }
                    _ => {
                        self.push("else\n");
                        self.block(otherwise);
                        self.push("fi\n");
                    }
                }
            }
            _ => {}
        }
    }

    fn headline(&mut self, statement: &StatementKind) {
        let program = self.program;
        match statement {
            StatementKind::Skip => self.push("skip"),
            StatementKind::Break => self.push("break"),
            StatementKind::Continue => self.push("continue"),
            StatementKind::Return(None) => self.push("return"),
            StatementKind::Return(Some(value)) => {
                self.push("return ");
                self.printer.expr(value);
            }
            StatementKind::Tick(cost) => self.application("tick", [cost], [", "; 2]),
            StatementKind::Assign(target, value) => {
                self.push(&format!("{} := ", program.stored_name_of(*target)));
                self.printer.expr(value);
            }
            StatementKind::Sample(target, distribution) => {
                self.push(&format!("{} ~ ", program.stored_name_of(*target)));
                let in_pair =
                    if matches!(distribution, Distribution::Discrete(_)) { ": " } else { ", " };
                self.application(distribution.name(), distribution.parameters(), [", ", in_pair]);
            }
            StatementKind::Load(target, element) => {
                self.push(&format!("{} := ", program.stored_name_of(*target)));
                self.element(element);
            }
            StatementKind::Store(element, value) => {
                self.element(element);
                self.push(" := ");
                self.printer.expr(value);
            }
            StatementKind::Call { result, function, arguments } => {
                if let Some(result) = result {
                    self.push(&format!("{} := ", program.stored_name_of(*result)));
                }
                self.push("call ");
                match (&program.functions[function.0].name, arguments.is_empty()) {
                    (name, true) => self.push(name),
                    (name, false) => self.application(name, arguments, [", "; 2]),
                }
            }
            StatementKind::While(guard, _) => self.guarded("while ", guard, " do"),
            StatementKind::If(guard, ..) => self.guarded("if ", guard, " then"),
            StatementKind::Claim(_) => {}
        }
    }

    fn element(&mut self, element: &Element) {
        self.push(self.program.name_of(element.array));
        for (position, index) in element.indices.iter().enumerate() {
            self.push(if position == 0 { "[" } else { ", " });
            self.printer.expr(index);
        }
        self.push("]");
    }

    fn guarded(&mut self, before: &str, guard: &Guard, after: &str) {
        self.push(before);
        match guard {
            Guard::Condition(condition) => self.printer.condition(condition),
            Guard::Probability(p) => self.application("prob", [p], [", "; 2]),
            Guard::Adversary => self.push("*"),
        }
        self.push(after);
    }

    /// `separators` go before the arguments of even and of odd index.
    fn application<'e>(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = &'e Expr>,
        separators: [&str; 2],
    ) {
        self.push(name);
        for (index, argument) in arguments.into_iter().enumerate() {
            self.push(if index == 0 { "(" } else { separators[index % 2] });
            self.printer.expr(argument);
        }
        self.push(")");
    }
}
