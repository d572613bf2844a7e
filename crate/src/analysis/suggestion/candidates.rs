//! What might be said of a program's inputs, and how it is written.

use crate::algebra::{Atom, Guard, Interval, Polynomial, Symbol, Var};
use crate::explain::Vocabulary;
use crate::flow::{Action, Graph, Node};

#[derive(Clone, PartialEq)]
pub enum Candidate {
    Integer(Var),
    Assumption(Atom),
    /// One input is at most another. Nothing says which, so both orders are listed.
    Order(Atom),
}

/// The most natural first, as the later of two that would do is dropped.
pub fn candidates(vocabulary: &Vocabulary) -> Vec<Candidate> {
    let graph = vocabulary.graph;
    let inputs = || graph.inputs.iter().copied();
    let hazards = graph.nodes.iter().flat_map(|node| &node.hazards);
    let needed = Vec::from_iter(hazards.flat_map(|it| escapes(graph, &it.states)));
    let mut all = Vec::from_iter(needed.iter().cloned().map(Candidate::Assumption));
    all.extend(inputs().filter(|input| may_count(vocabulary, *input)).map(Candidate::Integer));
    for sign in [Atom::non_negative, Atom::positive] {
        all.extend(inputs().map(|input| Candidate::Assumption(sign(input.into()))));
    }
    // A chance of 1 is no error, but may keep a loop going for ever.
    all.extend(needed.into_iter().map(|atom| Candidate::Assumption(Atom::positive(atom.value))));
    for (form, _) in graph.nodes.iter().flat_map(tests_and_hazards).flat_map(Guard::ranges) {
        if let [first, second] = Vec::from_iter(form.variables().intersection(&graph.inputs))[..] {
            let gap = &Polynomial::from(*second) - &Polynomial::from(*first);
            all.extend([gap.clone(), -&gap].map(Atom::non_negative).map(Candidate::Order));
        }
    }
    all
}

/// What would keep the inputs out of states that fail, if these are a range of a linear form.
fn escapes(graph: &Graph, failing: &Guard) -> Vec<Atom> {
    let [(form, range)] = failing.ranges() else { return Vec::new() };
    let is_plain = form.degree() == 1 && !has_base_function(form);
    if !is_plain || !form.variables().is_subset(&graph.inputs) {
        return Vec::new();
    }
    // A divisor above 0 is likelier to be meant than one below.
    let mut escapes = Vec::from_iter(range.atoms(form).map(|atom| atom.negated()));
    escapes.reverse();
    escapes
}

fn has_base_function(form: &Polynomial) -> bool {
    let mut symbols = form.terms().iter().flat_map(|(monomial, _)| monomial.symbols());
    symbols.any(|symbol| matches!(symbol, Symbol::Applied(..)))
}

/// False of what is declared `int` already, and of a chance or a rate: an input that is a parameter
/// of a coin or a sample, but is neither tested nor needed as an integer.
fn may_count(vocabulary: &Vocabulary, input: Var) -> bool {
    let is_input = |var| var == input;
    let uses = |node: &Node| node.operands().iter().any(|value| value.mentions(&is_input));
    let counts = |node: &Node| {
        let mut forms = node.hazards.iter().flat_map(|hazard| hazard.states.ranges());
        matches!(node.action, Action::Branch(_)) && uses(node)
            || forms.any(|(form, _)| has_base_function(form) && form.mentions(&is_input))
    };
    let nodes = &vocabulary.graph.nodes;
    let is_parameter = nodes.iter().any(|node| node.is_random() && uses(node));
    let variable = vocabulary.name(input).map(|it| &vocabulary.program.variables[it.0]);
    variable.is_some_and(|it| !it.starts_as_integer) && (!is_parameter || nodes.iter().any(counts))
}

fn tests_and_hazards(node: &Node) -> impl Iterator<Item = &Guard> {
    let tests = if let Action::Branch(split) = &node.action { &split.holds[..] } else { &[] };
    node.hazards.iter().map(|hazard| &hazard.states).chain(tests)
}

/// The lines that declare and assume all of these. None if they contradict each other.
pub fn lines(vocabulary: &Vocabulary, chosen: &[Candidate]) -> Option<Vec<String>> {
    let (mut integers, mut atoms) = (Vec::new(), Vec::new());
    for candidate in chosen {
        match candidate {
            Candidate::Integer(input) => integers.push(*input),
            Candidate::Assumption(atom) | Candidate::Order(atom) => atoms.push(atom.clone()),
        }
    }
    let assumed = Guard::of(atoms)?;
    let is_natural = |input: &Var| {
        let form = Polynomial::from(*input);
        let atoms = |range: &Interval| Vec::from_iter(range.atoms(&form));
        assumed.range_of(&form).map(atoms) == Some(vec![Atom::non_negative(form.clone())])
    };
    let (naturals, integers): (Vec<Var>, Vec<Var>) = integers.into_iter().partition(is_natural);
    let mut lines = Vec::new();
    for (keyword, inputs) in [("nat", &naturals), ("int", &integers)] {
        let name = |input: &Var| Some(vocabulary.program.name_of(vocabulary.name(*input)?));
        let names = inputs.iter().map(name).collect::<Option<Vec<_>>>()?;
        lines.extend((!names.is_empty()).then(|| format!("{keyword} {}", names.join(", "))));
    }
    let rest = assumed.filter(|form, _| naturals.iter().all(|it| *form != Polynomial::from(*it)));
    if !rest.is_always() {
        lines.push(format!("assume {}", vocabulary.facts_formula(&[rest])?.text));
    }
    Some(lines)
}
