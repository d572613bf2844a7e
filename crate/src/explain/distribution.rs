//! Says why a plot has no computed distribution.

use super::solved::{obstacle_in_words, why_unfit};
use crate::chain::Obstacle;
use crate::program::Program;
use crate::solve::NoDistribution;

pub fn why_no_distribution(program: &Program, why: NoDistribution) -> String {
    let reason = match why {
        NoDistribution::Unfit(unfit) => why_unfit(program, unfit),
        NoDistribution::Fails => "A run can fail.".into(),
        NoDistribution::AveragedTicks => "Only the mean of some ticks is known.".into(),
        NoDistribution::NoEnd => "No run was found to end.".into(),
        NoDistribution::TooMuchLeft(None) => {
            "The solver could not follow most runs to their end.".into()
        }
        // It may well be averaged out of the mean.
        NoDistribution::TooMuchLeft(Some((span, Obstacle::ContinuousSample))) => {
            format!("The sample on line {} is continuous.", program.line_of(span))
        }
        NoDistribution::TooMuchLeft(Some((span, obstacle))) => {
            format!("{}.", obstacle_in_words(obstacle, program.line_of(span)))
        }
    };
    format!("No exact distribution is drawn. {reason}")
}
