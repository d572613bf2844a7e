//! Statements about ending that are made up, or changed from honest ones.

use fastrand::Rng;
use tickbound::algebra::{Guard, Piecewise, Polynomial, Rational};
use tickbound::certificate::{
    Argument, Derivation, Divergence, Ending, Move, Payment, Quantity, Statement, Toll, Walk,
};
use tickbound::check::Checker;
use tickbound::collections::BTreeMap;
use tickbound::flow::{Action, Graph, NodeId};

use super::generate::pick;

/// For each cycle, that it ends and that it does not, by a variable or a number as the martingale.
pub fn invented(checker: &Checker, rng: &mut Rng) -> Vec<Statement> {
    let (graph, mut statements) = (checker.graph(), Vec::new());
    for entrance in graph.all_nodes().iter() {
        let Some(cycle) = checker.entered_from(entrance) else { continue };
        let random = graph[cycle].nodes.iter().filter(|id| graph[*id].is_random());
        let step = Move { exceptions: Vec::new(), least_spread: amount(rng) };
        let moves = random.map(|id| (id, step.clone())).collect();
        let walk = Walk {
            potential: everywhere(graph, martingale(graph, rng)),
            may_overshoot: rng.bool(),
            moves,
        };
        let rank = everywhere(graph, Rational::from(9).into());
        statements.push(Statement::Ends(
            Ending { cycle, counts_inner: rng.bool(), rank, walk: Some(walk) }.into(),
        ));

        let mut approach = everywhere(graph, amount(rng));
        approach.cuts.insert(entrance, Rational::ONE.into());
        let divergence = Divergence {
            entrance,
            inputs: vec![Guard::always()],
            strategy: BTreeMap::new(),
            approach,
            stake: everywhere(graph, martingale(graph, rng)),
            argument: argument(graph, rng),
        };
        statements.push(Statement::Diverges(divergence.into()));
    }
    statements
}

/// Makes a statement about ending say more than was shown. False for any other.
pub fn overstate(statement: &mut Statement, graph: &Graph, rng: &mut Rng) -> bool {
    match (statement, rng.u8(0..3)) {
        (Statement::Ends(ending), 0) => ending.walk = None,
        (Statement::Ends(ending), _) => ending.counts_inner = true,
        (Statement::Diverges(divergence), 0) => divergence.inputs = vec![Guard::always()],
        (Statement::Diverges(divergence), _) => {
            divergence.strategy.retain(|_, _| rng.bool());
            divergence.argument = argument(graph, rng);
        }
        (Statement::MayNotEnd(inputs), _) => *inputs = vec![Guard::always()],
        _ => return false,
    }
    true
}

fn argument(graph: &Graph, rng: &mut Rng) -> Argument {
    let toll = Toll { amount: amount(rng), counts_inner: rng.bool() };
    let paid = if rng.bool() { Piecewise::zero() } else { martingale(graph, rng) };
    let payment = Payment { derivation: everywhere(graph, paid), has_sequel: rng.bool() };
    match rng.u8(0..5) {
        0 => Argument::FairGame,
        1 => Argument::NoWayOut,
        2 => Argument::Escape(toll),
        3 => Argument::PaidRounds(toll, payment),
        _ => Argument::GrowingStakes(pick(rng, &[Quantity::Cost, Quantity::Time]), payment),
    }
}

fn amount(rng: &mut Rng) -> Piecewise {
    Rational::new(pick(rng, &[0, 1, 1, 1]), pick(rng, &[1, 10, 1_000_000])).into()
}

fn martingale(graph: &Graph, rng: &mut Rng) -> Piecewise {
    let tested = graph.nodes.iter().filter(|node| matches!(node.action, Action::Branch(_)));
    let variables =
        Vec::from_iter(tested.flat_map(|node| node.operands()).flat_map(|it| it.variables()));
    let variable = rng.choice(variables).filter(|_| rng.u8(0..4) > 0);
    variable
        .map_or(Polynomial::one(), Polynomial::from)
        .scale(&pick(rng, &[1, 1, 1, -1]).into())
        .into()
}

/// One potential at each head and choice, and 0 after each cycle.
fn everywhere(graph: &Graph, potential: Piecewise) -> Derivation {
    let needs_cut =
        |id: &NodeId| graph.is_head(*id) || matches!(graph[*id].action, Action::Adversary);
    let cuts = graph.all_nodes().iter().filter(needs_cut).map(|id| (id, potential.clone()));
    let exits = graph.procedures.iter().map(|procedure| procedure.exit);
    let last_loop = graph.cycle_ids().rfind(|it| graph.procedures_of(*it).is_empty());
    let exits = exits.chain(last_loop.map(|it| graph[it].nodes.end));
    let cuts = cuts.chain(exits.map(|id| (id, Piecewise::zero()))).collect();
    Derivation { cuts, jump_limit: Some(1000.into()), ..Derivation::default() }
}
