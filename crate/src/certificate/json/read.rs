//! From a file to a certificate about a given program.

use std::fmt;
use std::rc::Rc;

use serde::Deserialize;

use super::{VERSION, stored};
use crate::algebra::{Atom, BaseFunction, Guard, OutOfBudget, Piecewise, Polynomial, Var, work};
use crate::certificate::points::{Origin, Points};
use crate::certificate::*;
use crate::collections::BTreeMap;
use crate::flow::{ActivationId, CycleId, Graph, Layout, NodeId, Place, Weight};
use crate::program::{FunctionId, Program, VariableId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    NotACertificate(String),
    UnknownFormat(u32),
    OtherProgram,
    /// It speaks of something that the program does not have.
    Misfit(String),
    OutOfBudget,
}

pub(super) type Read<T> = Result<T, ReadError>;

pub fn version(text: &str) -> Read<u32> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    Ok(serde_json::from_str::<Versioned>(text)?.version)
}

/// The stated text may be read again, so that a change in how programs are printed breaks no
/// certificate.
pub fn check_program(program: &Program, stated: &str) -> Read<()> {
    let text = program.canonical_text();
    let is_same =
        stated == text || Program::parse(stated).is_ok_and(|it| it.canonical_text() == text);
    if is_same { Ok(()) } else { Err(ReadError::OtherProgram) }
}

pub fn read(program: &Program, text: &str) -> Read<Certificate> {
    read_with(program, text, &|_| {})
}

/// `adjust` may change the layout before the graph is built.
pub fn read_with(program: &Program, text: &str, adjust: &dyn Fn(&mut Layout)) -> Read<Certificate> {
    let file: stored::File = serde_json::from_str(text)?;
    if file.version != VERSION {
        return Err(ReadError::UnknownFormat(file.version));
    }
    check_program(program, &file.program)?;
    if file.queries.len() > program.queries.len() {
        return Err(misfit("query", &file.queries.len().to_string()));
    }
    // The program and a section's place in the file settle its question. No section names its own.
    let section = |section: stored::Section, query, with_claims| {
        let program = &program.asking(query);
        let mut layout = Names::of(program).layout(&section, with_claims)?;
        adjust(&mut layout);
        let mut graph = Rc::new(Graph::new(program, layout.clone())?);
        // Weights are stated by the points and variables of the graph without their arguments.
        if !section.weights.is_empty() {
            layout.weights = Reader::new(program, &graph, &section)?.weights(&section.weights)?;
            graph = Rc::new(Graph::new(program, layout)?);
        }
        Reader::new(program, &graph, &section)?.section(&section)
    };
    let claims = file.claims.filter(|_| program.has_claims());
    let query = |(position, stored): (usize, Option<_>)| {
        stored.map(|stored| section(stored, Some(position), false)).transpose()
    };
    Ok(Certificate {
        bounds: file.bounds.map(|bounds| section(bounds, None, false)).transpose()?,
        claims: claims.map(|claims| section(claims, program.claimed_query(), true)).transpose()?,
        queries: file.queries.into_iter().enumerate().map(query).collect::<Read<_>>()?,
        values: file.values,
    })
}

fn misfit(kind: &str, name: &str) -> ReadError {
    ReadError::Misfit(format!("{kind} `{}`", name.chars().take(100).collect::<String>()))
}

pub(super) fn each<S, T>(items: &[S], read: impl FnMut(&S) -> Read<T>) -> Read<Vec<T>> {
    items.iter().map(read).collect()
}

struct Names {
    variables: BTreeMap<String, VariableId>,
    functions: BTreeMap<String, FunctionId>,
}

impl Names {
    fn of(program: &Program) -> Names {
        let variables = (0..program.variables.len()).map(VariableId);
        let functions = program.functions.iter().zip((0..).map(FunctionId));
        Names {
            variables: variables.map(|id| (stored::name_of(program, id), id)).collect(),
            functions: functions.map(|(function, id)| (function.name.clone(), id)).collect(),
        }
    }

    fn function(&self, name: &str) -> Read<FunctionId> {
        self.functions.get(name).copied().ok_or_else(|| misfit("function", name))
    }

    /// A listed variable may be missing, if only claims mentioned it.
    fn layout(&self, section: &stored::Section, with_claims: bool) -> Read<Layout> {
        let known = |it: &stored::Variable| Some((*self.variables.get(&it.name)?, it.denominator));
        Ok(Layout {
            variables: section.variables.iter().filter_map(known).collect(),
            shared: each(&section.shared, |name| self.function(name))?.into_iter().collect(),
            with_claims,
            weights: vec![
                Weight { of: Var::SPARE, arguments: BTreeMap::new() };
                section.weights.len()
            ],
            is_padded: false,
        })
    }
}

pub(super) struct Reader<'a> {
    graph: &'a Rc<Graph>,
    names: Names,
    points: Points<'a>,
    /// By their positions in the file.
    copies: Vec<ActivationId>,
}

impl<'a> Reader<'a> {
    fn new(program: &'a Program, graph: &'a Rc<Graph>, section: &stored::Section) -> Read<Self> {
        let (names, points) = (Names::of(program), Points::new(program, graph));
        let mut reader = Reader { graph, names, points, copies: Vec::new() };
        reader.find_copies(&section.copies)?;
        Ok(reader)
    }

    fn weights(&self, weights: &[stored::Weight]) -> Read<Vec<Weight>> {
        each(weights, |stored::Weight { of, arguments }| {
            let arguments =
                arguments.iter().map(|(at, it)| Ok((self.node(at)?, self.polynomial(it)?)));
            Ok(Weight { of: self.var(of)?, arguments: arguments.collect::<Read<_>>()? })
        })
    }

    fn section(self, section: &stored::Section) -> Read<Section> {
        let lemma = |lemma: &stored::Lemma| {
            let statement = self.statement(&lemma.statement)?;
            Ok(Lemma { statement, proofs: self.proofs(&lemma.proofs)? })
        };
        Ok(Section {
            graph: self.graph.clone(),
            facts: self.facts(section)?,
            proofs: self.proofs(&section.proofs)?,
            lemmas: each(&section.lemmas, lemma)?,
        })
    }

    fn find_copies(&mut self, copies: &[stored::Copy]) -> Read<()> {
        let by_origin: BTreeMap<_, _> = self
            .points
            .copies()
            .map(|(copy, function, origin)| ((function, origin), copy))
            .collect();
        for stored::Copy { function, call } in copies {
            let origin = match call.as_str() {
                stored::START => Origin::Start,
                stored::SHARED => Origin::Shared,
                point => Origin::Call(self.node(point)?),
            };
            let copy = by_origin.get(&(self.names.function(function)?, origin));
            self.copies.push(*copy.ok_or_else(|| misfit("such call of", function))?);
        }
        Ok(())
    }

    pub(super) fn node(&self, point: &str) -> Read<NodeId> {
        let found = || {
            let (copy, place) = point.split_once(':')?;
            self.points.node(*self.copies.get(copy.parse::<usize>().ok()?)?, place)
        };
        found().ok_or_else(|| misfit("point", point))
    }

    pub(super) fn cycle(&self, point: &str) -> Read<CycleId> {
        self.graph[self.node(point)?].cycle.ok_or_else(|| misfit("loop or recursion at", point))
    }

    fn facts(&self, section: &stored::Section) -> Read<Invariants> {
        let table = each(&section.inequalities, |atom| self.atom(atom))?;
        let cited = |position: &usize| {
            table.get(*position).cloned().ok_or_else(|| misfit("inequality", &position.to_string()))
        };
        let mut facts = Invariants(vec![Facts::new(); self.graph.nodes.len()]);
        for (point, guards) in &section.facts {
            facts[self.node(point)?] = each(guards, |guard| conjunction(each(guard, cited)?))?;
        }
        // A node that the format does not know does nothing, so the facts after it serve.
        for id in self.graph.all_nodes().iter().rev() {
            if self.graph[id].place == Place::Padding {
                facts[id] = facts[self.graph[id].next[0]].clone();
            }
        }
        Ok(facts)
    }

    fn statement(&self, statement: &stored::Statement) -> Read<Statement> {
        Ok(match statement {
            stored::Statement::TickSign(side) => Statement::TickSign(*side),
            stored::Statement::Clocks(clocks) => {
                Statement::Clocks(each(clocks, |clock| self.clock(clock))?)
            }
            stored::Statement::Moment { question, side, derivation, theorem, bound } => {
                Statement::Moment {
                    question: self.question(question)?,
                    side: *side,
                    derivation: self.derivation(derivation)?,
                    theorem: theorem.clone(),
                    bound: bound.as_ref().map(|bound| self.piecewise(bound)).transpose()?,
                }
            }
            stored::Statement::Clamp { side, bound } => {
                Statement::Clamp { side: *side, bound: self.piecewise(bound)? }
            }
            stored::Statement::Power { order, bound } => {
                Statement::Power { order: *order, bound: self.piecewise(bound)? }
            }
            stored::Statement::Cap { bound } => Statement::Cap { bound: self.piecewise(bound)? },
            stored::Statement::Variance { side, bound } => {
                Statement::Variance { side: *side, bound: self.piecewise(bound)? }
            }
            stored::Statement::Exact => Statement::Exact,
            stored::Statement::Ends(ending) => Statement::Ends(self.ending(ending)?.into()),
            stored::Statement::Diverges(why) => Statement::Diverges(self.divergence(why)?.into()),
            stored::Statement::MayNotEnd(inputs) => {
                Statement::MayNotEnd(each(inputs, |guard| self.guard(guard))?)
            }
        })
    }

    fn question(&self, question: &stored::Question) -> Read<Question> {
        Ok(Question {
            quantity: question.quantity.into(),
            statistic: Statistic::Moment(question.order),
            scope: match &question.call {
                None => Scope::AllInputs,
                Some(point) => Scope::Call(self.cycle(point)?),
            },
        })
    }

    fn clock(&self, clock: &stored::Clock) -> Read<Clock> {
        Ok(Clock {
            cycle: self.cycle(&clock.cycle)?,
            counts_inner: clock.counts_inner,
            rank: self.derivation(&clock.rank)?,
            start: self.piecewise(&clock.start)?,
        })
    }

    pub(super) fn derivation(&self, derivation: &stored::Derivation) -> Read<Derivation> {
        let majorant = |stored::Majorant { sizes, total }: &stored::Majorant| -> Read<_> {
            Ok(Rc::new(Majorant { sizes: self.potentials(sizes)?, total: self.derivation(total)? }))
        };
        Ok(Derivation {
            cuts: self.potentials(&derivation.cuts)?,
            frames: self.potentials(&derivation.frames)?,
            bridges: self.potentials(&derivation.bridges)?,
            jump_limit: derivation.jump_limit.clone(),
            majorant: derivation.majorant.as_deref().map(majorant).transpose()?,
        })
    }

    fn potentials(&self, values: &BTreeMap<stored::Point, stored::Piecewise>) -> Read<Potentials> {
        values.iter().map(|(at, value)| Ok((self.node(at)?, self.piecewise(value)?))).collect()
    }

    fn proofs(&self, listed: &[stored::Proofs]) -> Read<Proofs> {
        let mut proofs = Proofs::new();
        for stored::Proofs { requirement, point, cases } in listed {
            let node = point.as_ref().map(|point| self.node(point)).transpose()?;
            let cases = each(cases, |proof| each(proof, |step| self.step(step)))?;
            proofs.entry(Key { node, requirement: requirement.clone() }).or_default().extend(cases);
        }
        Ok(proofs)
    }

    fn step(&self, step: &stored::Step) -> Read<Step> {
        Ok(match step {
            stored::Step::Substitute { variable, value } => {
                Step::Substitute(self.var(variable)?, self.polynomial(value)?)
            }
            stored::Step::Split(atom) => Step::Split(self.atom(atom)?),
            stored::Step::EachTerm(guards) => Step::EachTerm(each(guards, |it| self.guard(it))?),
            stored::Step::Apart(guards) => Step::Apart(each(guards, |it| self.guard(it))?),
            stored::Step::Multiply(factor) => Step::Multiply(self.polynomial(factor)?),
            stored::Step::Axiom { function, argument, further, name } => Step::Axiom {
                function: base_function(function)?,
                arguments: [
                    vec![self.polynomial(argument)?],
                    each(further, |it| self.polynomial(it))?,
                ]
                .concat(),
                name: name.clone(),
            },
            stored::Step::Sum(products) => Step::Sum(each(products, |it| self.product(it))?),
            stored::Step::Absurd(products) => Step::Absurd(each(products, |it| self.product(it))?),
        })
    }

    fn product(&self, product: &stored::Product) -> Read<Product> {
        let factor = product.factor.as_ref().map(|factor| match factor {
            stored::Factor::Square(base) => self.polynomial(base).map(Factor::Square),
            stored::Factor::Consecutive(base) => self.polynomial(base).map(Factor::Consecutive),
        });
        Ok(Product {
            weight: self.polynomial(&product.weight)?,
            facts: each(&product.facts, |fact| self.atom(fact))?,
            factor: factor.transpose()?,
        })
    }

    pub(super) fn piecewise(&self, value: &stored::Piecewise) -> Read<Piecewise> {
        let terms = each(value, |(guard, value)| Ok((self.guard(guard)?, self.polynomial(value)?)));
        terms.map(Piecewise::from_terms)
    }

    pub(super) fn guard(&self, guard: &stored::Guard) -> Read<Guard> {
        conjunction(each(guard, |atom| self.atom(atom))?)
    }

    fn atom(&self, atom: &stored::Atom) -> Read<Atom> {
        match atom {
            stored::Atom::Ge(value) => self.polynomial(value).map(Atom::non_negative),
            stored::Atom::Gt(value) => self.polynomial(value).map(Atom::positive),
        }
    }

    fn polynomial(&self, terms: &stored::Polynomial) -> Read<Polynomial> {
        let mut summands = Vec::new();
        for (coefficient, symbols) in terms {
            let mut product = Polynomial::from(coefficient.clone());
            for symbol in symbols {
                product = product.times(&self.symbol(symbol)?)?;
            }
            summands.push(product);
        }
        Ok(summands.into_iter().sum())
    }

    fn symbol(&self, symbol: &stored::Symbol) -> Read<Polynomial> {
        match symbol {
            stored::Symbol::Variable(name) => Ok(self.var(name)?.into()),
            stored::Symbol::Applied(name, argument) => self.applied(name, &[argument]),
            stored::Symbol::AppliedToTwo(name, first, second) => {
                self.applied(name, &[first, second])
            }
        }
    }

    fn applied(&self, name: &str, arguments: &[&stored::Polynomial]) -> Read<Polynomial> {
        let function = base_function(name)?;
        if arguments.len() != function.definition().n_arguments {
            return Err(misfit("use of a base function", name));
        }
        Ok(function.apply(&each(arguments, |argument| self.polynomial(argument))?)?)
    }

    fn var(&self, name: &str) -> Read<Var> {
        let unprimed = name.strip_suffix('\'');
        let variable = self.names.variables.get(unprimed.unwrap_or(name));
        let weight = || {
            let mut named = self.graph.weights().zip((0..).map(stored::name_of_weight));
            named.find(|(_, own)| own == unprimed.unwrap_or(name)).map(|((var, _), _)| var)
        };
        let var = variable.map(|it| self.graph.meaning.var(*it)).or_else(weight);
        let var = var.ok_or_else(|| misfit("variable", name))?;
        Ok(if unprimed.is_some() { var.primed() } else { var })
    }
}

fn base_function(name: &str) -> Read<BaseFunction> {
    BaseFunction::named(name).ok_or_else(|| misfit("base function", name))
}

pub fn conjunction(atoms: Vec<Atom>) -> Read<Guard> {
    work::spend(atoms.len())?;
    let contradiction = || ReadError::NotACertificate("a conjunction contradicts itself".into());
    Guard::of(atoms).ok_or_else(contradiction)
}

impl From<OutOfBudget> for ReadError {
    fn from(_: OutOfBudget) -> ReadError {
        ReadError::OutOfBudget
    }
}

impl From<serde_json::Error> for ReadError {
    fn from(error: serde_json::Error) -> ReadError {
        ReadError::NotACertificate(error.to_string())
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::NotACertificate(why) => write!(f, "this is not a certificate: {why}"),
            ReadError::UnknownFormat(other) => write!(
                f,
                "the certificate has format {other}, and this version of Tickbound reads formats 1 to {VERSION}"
            ),
            ReadError::OtherProgram => write!(f, "the certificate is for another program"),
            ReadError::Misfit(what) => {
                write!(f, "the certificate does not fit: there is no {what}")
            }
            ReadError::OutOfBudget => write!(f, "checking the certificate ran out of budget"),
        }
    }
}
