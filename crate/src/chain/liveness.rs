//! Which variables can still matter: to a tick that counts, a test, a draw or a run-time error.
//! A state keeps no others, so a counter that nothing reads makes no chain infinite.

use fixedbitset::FixedBitSet;

use super::instructions::{Action, Address, Instructions};
use crate::algebra::{Budgeted, work};
use crate::program::{Expr, Guard, Program, VariableId};

/// Before each instruction: globals, and the variables of its own function.
pub struct Liveness(Vec<FixedBitSet>);

impl Liveness {
    /// A call in `summarised` has no effect on what follows it.
    pub fn of(program: &Program, code: &Instructions, summarised: &FixedBitSet) -> Budgeted<Self> {
        let (n_variables, n_instructions) = (program.variables.len(), code.all.len());
        let sweep = n_instructions * (8 + n_variables / 16);
        work::spend(sweep)?;
        let globals = globals(program);
        let mut live = Liveness(vec![FixedBitSet::with_capacity(n_variables); n_instructions]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            work::spend(sweep)?;
            has_changed |= live.add(code.exits[program.main.0], &live.0[code.epilogue].clone());
            for (address, instruction) in code.all.iter().enumerate() {
                let mut before = &live.0[instruction.next[0]] | &live.0[instruction.next[1]];
                let target = instruction.action.target();
                let is_wanted = target.is_some_and(|it| before.contains(it.0));
                match &instruction.action {
                    Action::Store(..) => {}
                    _ => target.into_iter().for_each(|it| before.remove(it.0)),
                }
                match &instruction.action {
                    Action::Load(_, element) if is_wanted => before.insert(element.array.0),
                    Action::Call { function, .. } => {
                        if !summarised.contains(address) {
                            let mut at_exit = &before & &globals;
                            at_exit.set(program.functions[function.0].result.0, is_wanted);
                            has_changed |= live.add(code.exits[function.0], &at_exit);
                            before.difference_with(&globals);
                        }
                        before.union_with(&(&live.0[code.entries[function.0]] & &globals));
                    }
                    _ => {}
                }
                for formula in live.formulas(program, code, address) {
                    formula.visit_variables(&mut |read| before.insert(read.0));
                }
                has_changed |= live.add(address, &before);
            }
        }
        Ok(live)
    }

    fn add(&mut self, address: Address, more: &FixedBitSet) -> bool {
        let is_new = !more.is_subset(&self.0[address]);
        self.0[address].union_with(more);
        is_new
    }

    pub fn at(&self, address: Address) -> &FixedBitSet {
        &self.0[address]
    }

    pub fn holds(&self, address: Address, variable: VariableId) -> bool {
        self.0[address].contains(variable.0)
    }

    /// Whether a value for `variable`, which holds it from `address` on, has to be computed.
    pub fn needs(&self, value: &Expr, variable: VariableId, address: Address) -> bool {
        self.holds(address, variable) || value.can_fail()
    }

    /// Those that an instruction has to evaluate.
    pub fn formulas<'c>(
        &self,
        program: &Program,
        code: &'c Instructions,
        address: Address,
    ) -> Vec<&'c Expr> {
        let next = code.all[address].next[0];
        let if_needed = |value: &'c Expr, to, from| self.needs(value, to, from).then_some(value);
        let mut formulas = Vec::new();
        match &code.all[address].action {
            Action::Evaluate(value) | Action::Tick(value) => formulas.push(value),
            Action::Test(Guard::Probability(p)) => formulas.push(p),
            Action::Test(Guard::Condition(test)) => {
                test.visit_formulas(&mut |it| formulas.push(it))
            }
            Action::Assign(to, value) => formulas.extend(if_needed(value, *to, next)),
            Action::Sample(_, law) => formulas = law.parameters(),
            Action::Load(_, element) => formulas.extend(&element.indices),
            Action::Store(element, value) => {
                formulas.extend(element.indices.iter().chain(if_needed(
                    value,
                    element.array,
                    next,
                )));
            }
            Action::Call { function, arguments, .. } => {
                let passed = arguments.iter().zip(&program.functions[function.0].parameters);
                let entry = code.entries[function.0];
                formulas.extend(passed.filter_map(|(value, to)| if_needed(value, *to, entry)));
            }
            Action::Skip | Action::Test(Guard::Adversary) | Action::Exit | Action::End => {}
        }
        formulas
    }
}

pub fn globals(program: &Program) -> FixedBitSet {
    let mut globals = FixedBitSet::with_capacity(program.variables.len());
    globals.extend((0..globals.len()).filter(|index| program.variables[*index].owner.is_none()));
    globals
}
