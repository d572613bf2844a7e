//! From a certificate to its file.

use super::{VERSION, stored};
use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Symbol, Var};
use crate::certificate::points::{Origin, Points};
use crate::certificate::*;
use crate::collections::BTreeMap;
use crate::flow::{CycleId, Graph, NodeId, Weight};
use crate::program::Program;

pub fn write(program: &Program, certificate: &Certificate) -> String {
    let section = |section: &Section| Writer::new(program, &section.graph).section(section);
    let file = stored::File {
        version: VERSION,
        program: program.canonical_text(),
        bounds: certificate.bounds.as_ref().map(section),
        claims: certificate.claims.as_ref().map(section),
        queries: certificate.queries.iter().map(|query| query.as_ref().map(section)).collect(),
        values: certificate.values.clone(),
    };
    serde_json::to_string(&file).expect("every key is a string")
}

pub(super) struct Writer<'a> {
    program: &'a Program,
    graph: &'a Graph,
    points: Points<'a>,
    /// By [`Var::index`].
    names: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, graph: &'a Graph) -> Writer<'a> {
        let variables = graph.meaning.vars().filter_map(|var| graph.meaning.variable(var));
        let names = variables.map(|variable| stored::name_of(program, variable));
        let names =
            names.chain((0..graph.layout.weights.len()).map(stored::name_of_weight)).collect();
        Writer { program, graph, points: Points::new(program, graph), names }
    }

    fn section(&self, section: &Section) -> stored::Section {
        let function_name = |index: usize| self.program.functions[index].name.clone();
        let variable =
            |var: Var| stored::Variable { name: self.var(var), denominator: var.denominator() };
        let copy = |(_, function, origin): (_, crate::program::FunctionId, _)| stored::Copy {
            function: function_name(function.0),
            call: match origin {
                Origin::Start => stored::START.into(),
                Origin::Shared => stored::SHARED.into(),
                Origin::Call(call) => self.point(call),
            },
        };
        let weight = |Weight { of, arguments }: &Weight| stored::Weight {
            of: self.var(*of),
            arguments: arguments
                .iter()
                .map(|(id, it)| (self.point(*id), self.polynomial(it)))
                .collect(),
        };
        let lemma = |Lemma { statement, proofs }: &Lemma| stored::Lemma {
            statement: self.statement(statement),
            proofs: self.proofs(proofs),
        };

        let (mut inequalities, mut positions) = (Vec::new(), BTreeMap::new());
        let mut position = |atom: Atom| {
            *positions.entry(atom).or_insert_with_key(|atom| {
                inequalities.push(self.atom(atom));
                inequalities.len() - 1
            })
        };
        let mut facts = BTreeMap::new();
        for id in self.graph.all_nodes().iter().filter(|id| section.facts.reaches(*id)) {
            let guards = section.facts[id].iter();
            let guards = guards.map(|guard| guard.atoms().map(&mut position).collect());
            facts.insert(self.point(id), guards.collect());
        }
        stored::Section {
            variables: self.graph.meaning.vars().map(variable).collect(),
            shared: self.graph.layout.shared.iter().map(|shared| function_name(shared.0)).collect(),
            copies: self.points.copies().map(copy).collect(),
            weights: self.graph.layout.weights.iter().map(weight).collect(),
            inequalities,
            facts,
            proofs: self.proofs(&section.proofs),
            lemmas: section.lemmas.iter().map(lemma).collect(),
        }
    }

    pub(super) fn point(&self, id: NodeId) -> stored::Point {
        let place = self.points.name(self.graph[id].place);
        format!("{}:{}", self.graph[id].activation.0, place.expect("a search uses no padding"))
    }

    pub(super) fn cycle(&self, cycle: CycleId) -> stored::Point {
        self.point(self.graph[cycle].nodes.start)
    }

    fn statement(&self, statement: &Statement) -> stored::Statement {
        match statement {
            Statement::TickSign(side) => stored::Statement::TickSign(*side),
            Statement::Clocks(clocks) => {
                stored::Statement::Clocks(clocks.iter().map(|clock| self.clock(clock)).collect())
            }
            Statement::Moment { question, side, derivation, theorem, bound } => {
                stored::Statement::Moment {
                    question: self.question(*question),
                    side: *side,
                    derivation: self.derivation(derivation),
                    theorem: theorem.clone(),
                    bound: bound.as_ref().map(|bound| self.piecewise(bound)),
                }
            }
            Statement::Clamp { side, bound } => {
                stored::Statement::Clamp { side: *side, bound: self.piecewise(bound) }
            }
            Statement::Power { order, bound } => {
                stored::Statement::Power { order: *order, bound: self.piecewise(bound) }
            }
            Statement::Cap { bound } => stored::Statement::Cap { bound: self.piecewise(bound) },
            Statement::Variance { side, bound } => {
                stored::Statement::Variance { side: *side, bound: self.piecewise(bound) }
            }
            Statement::Exact => stored::Statement::Exact,
            Statement::Ends(ending) => stored::Statement::Ends(self.ending(ending).into()),
            Statement::Diverges(why) => stored::Statement::Diverges(self.divergence(why).into()),
            Statement::MayNotEnd(inputs) => {
                stored::Statement::MayNotEnd(inputs.iter().map(|guard| self.guard(guard)).collect())
            }
        }
    }

    fn question(&self, question: Question) -> stored::Question {
        stored::Question {
            quantity: question.quantity.into(),
            order: question.order(),
            call: match question.scope {
                Scope::AllInputs => None,
                Scope::Call(group) => Some(self.cycle(group)),
            },
        }
    }

    fn clock(&self, clock: &Clock) -> stored::Clock {
        stored::Clock {
            cycle: self.cycle(clock.cycle),
            counts_inner: clock.counts_inner,
            rank: self.derivation(&clock.rank),
            start: self.piecewise(&clock.start),
        }
    }

    pub(super) fn derivation(&self, derivation: &Derivation) -> stored::Derivation {
        let majorant = |Majorant { sizes, total }: &Majorant| {
            Box::new(stored::Majorant {
                sizes: self.potentials(sizes),
                total: self.derivation(total),
            })
        };
        stored::Derivation {
            cuts: self.potentials(&derivation.cuts),
            frames: self.potentials(&derivation.frames),
            bridges: self.potentials(&derivation.bridges),
            jump_limit: derivation.jump_limit.clone(),
            majorant: derivation.majorant.as_deref().map(majorant),
        }
    }

    fn potentials(&self, values: &Potentials) -> BTreeMap<stored::Point, stored::Piecewise> {
        values.iter().map(|(id, value)| (self.point(*id), self.piecewise(value))).collect()
    }

    fn proofs(&self, proofs: &Proofs) -> Vec<stored::Proofs> {
        let steps = |proof: &Proof| proof.iter().map(|step| self.step(step)).collect();
        let keyed = |(key, cases): (&Key, &Vec<Proof>)| stored::Proofs {
            requirement: key.requirement.clone(),
            point: key.node.map(|id| self.point(id)),
            cases: cases.iter().map(steps).collect(),
        };
        proofs.iter().map(keyed).collect()
    }

    fn step(&self, step: &Step) -> stored::Step {
        let guards = |guards: &[Guard]| guards.iter().map(|guard| self.guard(guard)).collect();
        let products = |products: &[Product]| products.iter().map(|it| self.product(it)).collect();
        match step {
            Step::Substitute(var, value) => {
                stored::Step::Substitute { variable: self.var(*var), value: self.polynomial(value) }
            }
            Step::Split(atom) => stored::Step::Split(self.atom(atom)),
            Step::EachTerm(listed) => stored::Step::EachTerm(guards(listed)),
            Step::Apart(listed) => stored::Step::Apart(guards(listed)),
            Step::Multiply(factor) => stored::Step::Multiply(self.polynomial(factor)),
            Step::Axiom { function, arguments, name } => stored::Step::Axiom {
                function: function.definition().name.into(),
                argument: arguments.first().map(|it| self.polynomial(it)).unwrap_or_default(),
                further: arguments.iter().skip(1).map(|it| self.polynomial(it)).collect(),
                name: name.clone(),
            },
            Step::Sum(listed) => stored::Step::Sum(products(listed)),
            Step::Absurd(listed) => stored::Step::Absurd(products(listed)),
        }
    }

    fn product(&self, Product { weight, facts, factor }: &Product) -> stored::Product {
        stored::Product {
            weight: self.polynomial(weight),
            facts: facts.iter().map(|fact| self.atom(fact)).collect(),
            factor: factor.as_ref().map(|factor| match factor {
                Factor::Square(base) => stored::Factor::Square(self.polynomial(base)),
                Factor::Consecutive(base) => stored::Factor::Consecutive(self.polynomial(base)),
            }),
        }
    }

    pub(super) fn piecewise(&self, value: &Piecewise) -> stored::Piecewise {
        value.terms().iter().map(|(guard, p)| (self.guard(guard), self.polynomial(p))).collect()
    }

    pub(super) fn guard(&self, guard: &Guard) -> stored::Guard {
        guard.atoms().map(|atom| self.atom(&atom)).collect()
    }

    fn atom(&self, Atom { value, strict }: &Atom) -> stored::Atom {
        let value = self.polynomial(value);
        if *strict { stored::Atom::Gt(value) } else { stored::Atom::Ge(value) }
    }

    fn polynomial(&self, value: &Polynomial) -> stored::Polynomial {
        let symbols = |symbols: &[Symbol]| symbols.iter().map(|it| self.symbol(it)).collect();
        value.terms().iter().map(|(monomial, c)| (c.clone(), symbols(monomial.symbols()))).collect()
    }

    fn symbol(&self, symbol: &Symbol) -> stored::Symbol {
        match symbol {
            Symbol::Variable(var) => stored::Symbol::Variable(self.var(*var)),
            Symbol::Applied(function, arguments) => {
                let (name, first) =
                    (function.definition().name.into(), self.polynomial(&arguments[0]));
                match arguments.get(1) {
                    None => stored::Symbol::Applied(name, first),
                    Some(it) => stored::Symbol::AppliedToTwo(name, first, self.polynomial(it)),
                }
            }
            Symbol::Unknown(_) => unreachable!("the checker admits no unknowns"),
        }
    }

    fn var(&self, var: Var) -> String {
        format!("{}{}", self.names[var.index()], if var.is_primed() { "'" } else { "" })
    }
}
