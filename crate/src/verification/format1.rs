//! Reads format 1, which numbers what it speaks of. This is not trusted: it takes the facts,
//! potentials and theorems, and leaves the stored proofs, which the prover finds afresh.

use std::num::NonZeroU32;
use std::rc::Rc;

use serde::Deserialize;

use crate::algebra::{Atom, Guard, Piecewise, Polynomial, Rational};
use crate::certificate::json::{ReadError, conjunction};
use crate::certificate::{Clock, Derivation, Invariants, Potentials, Question, Statement};
use crate::collections::BTreeMap;
use crate::flow::{CycleId, Graph, Layout, NodeId};
use crate::program::{Program, Side, VariableId};

/// Format 1 shared a function of more statements than this.
const MOST_STATEMENTS_TO_COPY: usize = 150;
/// The orders of this many `int`s can all be tried.
const MOST_INTEGERS_TO_REORDER: usize = 4;

#[derive(Deserialize)]
pub struct File {
    pub program: String,
    pub bounds: Option<StoredSection>,
    pub claims: Option<StoredSection>,
}

#[derive(Deserialize)]
pub struct StoredSection {
    facts: Vec<Vec<StoredGuard>>,
    lemmas: Vec<StoredLemma>,
}

#[derive(Deserialize)]
struct StoredLemma {
    statement: StoredStatement,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredStatement {
    TickSign(Side),
    Clocks(Vec<Vec<StoredClock>>),
    Moment { goal: Goal, derivation: StoredDerivation, theorem: String, bound: StoredPiecewise },
    Clamp { side: Side, bound: StoredPiecewise },
    Variance { side: Side, bound: StoredPiecewise },
}

#[derive(Deserialize)]
struct Goal {
    quantity: StoredQuantity,
    order: u32,
    side: Side,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredQuantity {
    Cost,
    Time,
}

#[derive(Deserialize)]
struct StoredClock {
    cycle: usize,
    counts_inner: bool,
    rank: StoredDerivation,
    start: StoredPiecewise,
}

#[derive(Deserialize)]
struct StoredDerivation {
    cuts: BTreeMap<usize, StoredPiecewise>,
    frames: BTreeMap<usize, StoredPiecewise>,
    bridges: BTreeMap<usize, StoredPiecewise>,
    jump_limit: Option<Rational>,
}

type StoredPiecewise = Vec<(StoredGuard, StoredPolynomial)>;
type StoredGuard = Vec<StoredAtom>;
type StoredPolynomial = Vec<(Rational, Vec<StoredSymbol>)>;

#[derive(Deserialize)]
struct StoredAtom {
    value: StoredPolynomial,
    strict: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredSymbol {
    /// Twice its number, plus 1 for an integer.
    Var(usize),
    Floor(StoredPolynomial),
    Reciprocal(StoredPolynomial),
}

/// A section without its proofs.
pub struct Outline {
    pub graph: Rc<Graph>,
    pub facts: Invariants,
    pub statements: Vec<Statement>,
}

/// The variable that each number stands for. None is a global `result` that only claims mentioned,
/// and that was therefore 0.
pub type Numbering = Vec<Option<VariableId>>;

/// The ways in which format 1 may have numbered the variables, the likeliest first. It went by
/// first mention, then came those of claims alone, and then the results.
pub fn numberings(program: &Program) -> Vec<Numbering> {
    let variables = (0..program.variables.len()).map(VariableId);
    let (results, others): (Vec<_>, Vec<_>) = variables.partition(|it| program.is_result(*it));
    let written: Numbering = others.iter().chain(&results).copied().map(Some).collect();
    let with_global_result = |at: usize| [&written[..at], &[None], &written[at..]].concat();
    let mut numberings = Vec::new();
    if program.claims_name_a_result() {
        numberings.extend((results[0].0..=others.len()).map(with_global_result));
    }
    numberings.push(written);
    numberings.into_iter().flat_map(|numbering| in_each_order(program, numbering)).collect()
}

/// The text that format 1 stores does not keep the order of the `int`s.
fn in_each_order(program: &Program, written: Numbering) -> Vec<Numbering> {
    let is_integer =
        |at: &usize| written[*at].is_some_and(|it| program.variables[it.0].starts_as_integer);
    let integers: Vec<usize> = (0..written.len()).filter(is_integer).collect();
    let mut numberings = vec![written];
    if integers.len() <= MOST_INTEGERS_TO_REORDER {
        for (n_earlier, &later) in integers.iter().enumerate() {
            for numbering in numberings.clone() {
                for &earlier in &integers[..n_earlier] {
                    let mut swapped = numbering.clone();
                    swapped.swap(earlier, later);
                    numberings.push(swapped);
                }
            }
        }
    }
    numberings
}

impl StoredSection {
    pub fn outline(
        &self,
        program: &Program,
        numbering: &Numbering,
        with_claims: bool,
    ) -> Result<Outline, ReadError> {
        let layout = Layout {
            // It knew no grid but the integers.
            variables: numbering.iter().flatten().map(|it| (*it, Some(NonZeroU32::MIN))).collect(),
            shared: Layout::longer_than(program, MOST_STATEMENTS_TO_COPY),
            with_claims,
            weights: Vec::new(),
            is_padded: false,
        };
        let graph = Rc::new(Graph::new(program, layout)?);
        let reader = Reader { graph: &graph, numbering };
        let facts =
            self.facts.iter().map(|facts| facts.iter().map(|it| reader.guard(it)).collect());
        let facts = Invariants(facts.collect::<Result<_, _>>()?);
        let statements = self.lemmas.iter().map(|lemma| reader.statement(&lemma.statement));
        let statements = statements.collect::<Result<_, _>>()?;
        Ok(Outline { graph, facts, statements })
    }
}

/// Format 1 numbered nodes and cycles as an unpadded graph does. A change to that order needs a
/// translation here, as the frozen certificates will show.
struct Reader<'a> {
    graph: &'a Graph,
    numbering: &'a Numbering,
}

impl Reader<'_> {
    fn statement(&self, statement: &StoredStatement) -> Result<Statement, ReadError> {
        Ok(match statement {
            StoredStatement::TickSign(side) => Statement::TickSign(*side),
            StoredStatement::Clocks(by_stage) => {
                let clocks = by_stage.iter().flatten().map(|clock| self.clock(clock));
                Statement::Clocks(clocks.collect::<Result<_, _>>()?)
            }
            StoredStatement::Moment { goal, derivation, theorem, bound } => {
                let question = match goal.quantity {
                    StoredQuantity::Cost => Question::cost(goal.order),
                    StoredQuantity::Time => Question::time(goal.order),
                };
                let (side, mut derivation) = (goal.side, self.derivation(derivation)?);
                // Every claim was a cut, whether listed or not.
                for id in self.graph.all_nodes().iter().filter(|_| question == Question::MEAN) {
                    let claim = self.graph[id].claim(side);
                    derivation.cuts.extend(claim.map(|claim| (id, claim.potential.clone())));
                }
                let (theorem, bound) = (theorem.clone(), Some(self.piecewise(bound)?));
                Statement::Moment { question, side, derivation, theorem, bound }
            }
            StoredStatement::Clamp { side, bound } => {
                Statement::Clamp { side: *side, bound: self.piecewise(bound)? }
            }
            StoredStatement::Variance { side, bound } => {
                Statement::Variance { side: *side, bound: self.piecewise(bound)? }
            }
        })
    }

    fn clock(&self, clock: &StoredClock) -> Result<Clock, ReadError> {
        Ok(Clock {
            cycle: CycleId(clock.cycle),
            counts_inner: clock.counts_inner,
            rank: self.derivation(&clock.rank)?,
            start: self.piecewise(&clock.start)?,
        })
    }

    fn derivation(&self, derivation: &StoredDerivation) -> Result<Derivation, ReadError> {
        let by_node = |values: &BTreeMap<usize, StoredPiecewise>| -> Result<Potentials, ReadError> {
            values.iter().map(|(id, value)| Ok((NodeId(*id), self.piecewise(value)?))).collect()
        };
        Ok(Derivation {
            cuts: by_node(&derivation.cuts)?,
            frames: by_node(&derivation.frames)?,
            bridges: by_node(&derivation.bridges)?,
            jump_limit: derivation.jump_limit.clone(),
            majorant: None,
        })
    }

    fn piecewise(&self, terms: &StoredPiecewise) -> Result<Piecewise, ReadError> {
        let terms = terms.iter().map(|(guard, p)| Ok((self.guard(guard)?, self.polynomial(p)?)));
        Ok(Piecewise::from_terms(terms.collect::<Result<Vec<_>, ReadError>>()?))
    }

    fn guard(&self, atoms: &StoredGuard) -> Result<Guard, ReadError> {
        let atom =
            |it: &StoredAtom| Ok(Atom { value: self.polynomial(&it.value)?, strict: it.strict });
        conjunction(atoms.iter().map(atom).collect::<Result<_, ReadError>>()?)
    }

    fn polynomial(&self, terms: &StoredPolynomial) -> Result<Polynomial, ReadError> {
        let term = |(coefficient, symbols): &(Rational, Vec<StoredSymbol>)| {
            symbols.iter().try_fold(coefficient.clone().into(), |product: Polynomial, symbol| {
                Ok(product.times(&self.symbol(symbol)?)?)
            })
        };
        terms.iter().map(term).sum()
    }

    fn symbol(&self, symbol: &StoredSymbol) -> Result<Polynomial, ReadError> {
        Ok(match symbol {
            StoredSymbol::Var(code) => {
                let missing = || ReadError::Misfit(format!("variable {}", code / 2));
                let variable = self.numbering.get(code / 2).ok_or_else(missing)?;
                variable.map_or(Polynomial::zero(), |it| self.graph.meaning.var(it).into())
            }
            StoredSymbol::Floor(argument) => self.polynomial(argument)?.floor()?,
            StoredSymbol::Reciprocal(argument) => self.polynomial(argument)?.reciprocal()?,
        })
    }
}
