//! The theorems speak of ticks and of the cost. For a query, the one tick is its value.

use crate::program::Program;

/// What a theorem says, and what that means for a query.
const REWORDED: &[(&str, &str)] = &[
    ("sign of the cost", "sign of the value"),
    ("every tick is at least 0", "the query's value is at least 0"),
    ("every tick is at most 0", "the query's value is at most 0"),
    ("Γ shows it at each tick.", "Γ shows it where a run ends."),
    ("Some tick may have the other sign.", "It may have the other sign."),
    ("the cost so far is bounded", "the query's value is bounded"),
    ("No tick can run twice, and each is bounded.", "The inputs or Γ bound it."),
    (
        "The tick{place} can run any number of times, or has no bound.",
        "Nothing bounds the value{place}.",
    ),
    ("cost plus potential makes bounded random jumps", "the potential makes bounded random jumps"),
    (
        "cost plus potential is at most C·(n + 1)^ℓ after n steps",
        "the potential and the query's value are at most C·(n + 1)^ℓ after n steps",
    ),
    ("no coin or sample moves cost plus potential", "no coin or sample moves the potential"),
    (
        "almost every run ends, or the ticks have one sign and every frame is 0",
        "almost every run ends, or the query's value has one sign and every frame is 0",
    ),
    (
        "the sizes of the ticks, of the frames, and of Q in each round have a finite expected total",
        "the sizes of the value, of the frames, and of Q in each round have a finite expected total",
    ),
];

/// A theorem's name or one of its sentences, for the question that `program` asks.
pub fn worded(program: &Program, words: &'static str) -> &'static str {
    let reworded = REWORDED.iter().find(|(of_cost, _)| *of_cost == words);
    reworded.filter(|_| program.asked.is_some()).map_or(words, |(_, of_query)| of_query)
}

#[test]
fn no_theorem_speaks_to_a_query_of_ticks_or_costs() {
    use crate::check::theorems::{ALL, Evidence};

    let program = Program::parse("query E[1]").unwrap().asking(Some(0));
    let mut all = Vec::new();
    for (theorem, side) in
        ALL.iter().flat_map(|it| crate::program::Side::BOTH.map(|side| (it, side)))
    {
        all.push(theorem.name.for_side(side));
        for premise in theorem.premises {
            all.extend([premise.condition.for_side(side), premise.doubt]);
            if let Evidence::Sentence(words) | Evidence::Potentials(words) = premise.evidence {
                all.push(words);
            }
        }
    }
    for words in all.into_iter().map(|words| worded(&program, words)) {
        assert!(!words.contains("tick") && !words.contains("cost"), "{words}");
    }
}
