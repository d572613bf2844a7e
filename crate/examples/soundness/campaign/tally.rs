//! What a campaign found, and its table.

use std::collections::BTreeMap;
use std::fmt;

use tickbound::program::Side;

use super::generate::Family;
use super::trial::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Row {
    Programs,
    Inputs,
    /// At some input the mean is infinite or undefined, or a run may never end.
    Treacherous,
    OnGrids,
    Spellings,
    Asked(Quantity, Side),
    Proved(Quantity, Side),
    Exact,
    EndsSlowly,
    MayNotEnd,
    Infinite,
    TailBounds,
    FalseClaims,
    FalseClaimsInCalls,
    PastedProofs,
    PastedProofsValid,
    WeakenedProofs,
    WeakenedProofsValid,
    Mutants,
    MutantsAccepted,
    Forgeries,
    ForgeriesAccepted,
    Values,
    ValuesExact,
    ValuesWithFrontier,
    DamagedTables,
    DamagedTablesAccepted,
    ForgedTables,
    ForgedTablesAccepted,
}

pub struct Fault {
    pub number: u64,
    pub description: String,
    pub source: String,
}

#[derive(Default)]
pub struct Tally {
    counts: BTreeMap<Row, BTreeMap<Family, usize>>,
    pub faults: Vec<Fault>,
    /// Bounds on a finite mean that were not found, and printed proofs that were not confirmed.
    /// Neither is a fault of soundness.
    pub misses: Vec<Fault>,
}

impl Tally {
    pub fn add(&mut self, row: Row, family: Family, count: usize) {
        *self.counts.entry(row).or_default().entry(family).or_default() += count;
    }

    pub fn count(&self, row: Row, family: Family) -> usize {
        self.counts.get(&row).and_then(|counts| counts.get(&family)).copied().unwrap_or(0)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "program {}: {}\n{}", self.number, self.description, self.source)
    }
}

/// A table in Markdown.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Family::ALL.map(|(_, name, _)| name);
        writeln!(f, "| | {} |\n| --- |{}", names.join(" | "), " --: |".repeat(names.len()))?;
        for &row in self.counts.keys() {
            let Some(title) = title(row) else { continue };
            write!(f, "| {title} |")?;
            for (family, ..) in Family::ALL {
                write!(f, " {}", self.count(row, family))?;
                if let Row::Proved(quantity, side) = row {
                    write!(f, " of {}", self.count(Row::Asked(quantity, side), family))?;
                }
                write!(f, " |")?;
            }
            writeln!(f)?;
        }
        write!(f, "\nFaults: {}", self.faults.len())
    }
}

fn title(row: Row) -> Option<String> {
    let title = match row {
        Row::Programs => "programs",
        Row::Inputs => "inputs with a known answer",
        Row::Treacherous => "programs with an error, or with no finite mean or E[T]",
        Row::Asked(..) => return None,
        Row::Proved(quantity, side) => {
            let side = if side == Side::Upper { "upper" } else { "lower" };
            return Some(match quantity {
                Quantity::Moment(1) => format!("{side} bound on the mean"),
                Quantity::Moment(order) => format!("{side} bound on moment {order}"),
                Quantity::Variance => format!("{side} bound on the variance"),
                Quantity::Time => format!("{side} bound on E[T]"),
            });
        }
        Row::Exact => "both bounds on the mean meet",
        Row::EndsSlowly => "proved to end almost surely, in infinite expected time",
        Row::MayNotEnd => "proved to have runs that never end",
        Row::Infinite => "mean proved infinite",
        Row::TailBounds => "tail bounds compared",
        Row::OnGrids => "programs with a variable on a grid of fractions",
        Row::Spellings => "answers compared with the plain spelling's",
        Row::FalseClaims => "false claims tried",
        Row::FalseClaimsInCalls => "of those, false inside a function",
        Row::PastedProofs => "printed proofs pasted back",
        Row::WeakenedProofs => "true claims tried, with some dropped or all loosened",
        Row::PastedProofsValid | Row::WeakenedProofsValid => "of those, valid",
        Row::Mutants => "damaged certificates tried",
        Row::Forgeries => "forged certificates tried",
        Row::Values => "values solved at an input",
        Row::ValuesExact => "of those, exact",
        Row::ValuesWithFrontier => "of those, closed at a frontier",
        Row::DamagedTables => "damaged tables tried",
        Row::ForgedTables => "forged tables tried",
        Row::MutantsAccepted
        | Row::ForgeriesAccepted
        | Row::DamagedTablesAccepted
        | Row::ForgedTablesAccepted => "of those, accepted and still true",
    };
    Some(title.into())
}
