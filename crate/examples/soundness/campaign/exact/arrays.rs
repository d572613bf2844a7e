//! The elements of all arrays at one state.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;
use tickbound::program::{Claim, Element, Program, Role, VariableId};

use super::evaluate::{Stop, require, value};

/// Holds no 0, so that equal states are equal here.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Arrays(BTreeMap<Address, RBig>);

type Address = (VariableId, Vec<RBig>);

impl Arrays {
    pub fn load(&self, element: &Element, values: &[RBig]) -> Result<RBig, Stop> {
        Ok(self.0.get(&address(element, values)?).cloned().unwrap_or_default())
    }

    pub fn store(&mut self, element: &Element, values: &[RBig], new: RBig) -> Result<(), Stop> {
        let address = address(element, values)?;
        match new.is_zero() {
            true => self.0.remove(&address),
            false => self.0.insert(address, new),
        };
        Ok(())
    }

    /// In a claim, an array stands for each of its elements. These are `values` with every choice.
    pub fn readings(&self, program: &Program, claim: &Claim, values: &[RBig]) -> Vec<Vec<RBig>> {
        let mut named = BTreeSet::new();
        let mut note = |variable| _ = named.insert(variable);
        claim.facts.iter().for_each(|facts| facts.visit_variables(&mut note));
        claim.potential.visit_variables(&mut note);
        named.retain(|it| matches!(program.variables[it.0].role, Role::Array { .. }));
        let mut readings = vec![values.to_vec()];
        for array in named {
            let written = self.0.iter().filter(|((owner, _), _)| *owner == array);
            let elements: BTreeSet<_> = written.map(|(_, element)| element).collect();
            // Those so far have 0 for it, as all but finitely many elements do.
            for reading in readings.clone() {
                readings.extend(elements.iter().map(|&element| {
                    let mut reading = reading.clone();
                    reading[array.0] = element.clone();
                    reading
                }));
            }
        }
        readings
    }
}

fn address(element: &Element, values: &[RBig]) -> Result<Address, Stop> {
    let indices = element.indices.iter().map(|index| value(index, values));
    let indices = indices.collect::<Result<Vec<_>, _>>()?;
    require(indices.iter().all(|index| index.denominator().is_one()))?;
    Ok((element.array, indices))
}
