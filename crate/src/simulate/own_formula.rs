//! A formula of the user's own, for a plot.

use super::grid::Grids;
use super::value::Value;
use crate::diagnostic::Diagnostic;
use crate::program::exact::{Exact, power_of_ten};
use crate::program::{Expr, Program};

pub struct OwnFormula(Value);

impl OwnFormula {
    /// Over the globals, as a run with these inputs has them.
    pub fn of_state(program: &Program, inputs: &[Exact], text: &str) -> Result<OwnFormula, String> {
        OwnFormula::new(program, inputs, program.parse_state_expression(text))
    }

    fn new(
        program: &Program,
        inputs: &[Exact],
        read: Result<Expr, Vec<Diagnostic>>,
    ) -> Result<OwnFormula, String> {
        let expr =
            read.map_err(|errors| format!("The formula cannot be read: {}.", errors[0].message))?;
        Ok(OwnFormula(Grids::new(program, inputs).rough_value(&expr)))
    }

    /// `state` is by variable.
    pub fn at(&self, state: &[f64]) -> Option<f64> {
        self.0.evaluate(state).ok().filter(|value| value.is_finite())
    }
}

/// The values of a formula over the inputs, as one of them takes each of `xs`.
pub fn own_curve(
    program: &Program,
    inputs: &[Exact],
    (varied, xs): (usize, &[f64]),
    text: &str,
) -> Result<Vec<(f64, Option<f64>)>, String> {
    let mut state = vec![0.0; program.variables.len()];
    program.inputs.iter().zip(inputs).for_each(|(input, value)| state[input.0] = value.to_f64());
    let input = program.inputs.get(varied).filter(|_| inputs.len() == program.inputs.len());
    let input = input.ok_or("The program has no such input.")?;
    // A formula is rounded to the grid of its inputs, and the curve's points lie on no coarse one.
    let mut fine = inputs.to_vec();
    fine[varied] = Exact(power_of_ten(-30));
    let formula = OwnFormula::new(program, &fine, program.parse_expression(text))?;
    let point = |x: &f64| {
        state[input.0] = *x;
        (*x, formula.at(&state))
    };
    Ok(xs.iter().map(point).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_follows_one_input_and_breaks_where_it_has_no_value() {
        let program = Program::parse("nat m, n\ntick(m*n)").unwrap();
        let curve = |text| own_curve(&program, &[3.into(), 5.into()], (1, &[0.0, 0.5, 4.0]), text);
        assert_eq!(
            curve("m*n*log2(n)"),
            Ok(vec![(0.0, None), (0.5, Some(-1.5)), (4.0, Some(24.0))])
        );
        assert!(curve("k").unwrap_err().contains("`k` is not an input"));
    }
}
