//! The numbers that steer solving, each with its reason. None of them can make an answer false.
//! A unit of work is about an operation on small fractions.

/// States at which a chain is first solved, if it has not ended. The page solves so many at once.
pub const FIRST_SIZE: usize = 12_000;
/// For the first try alone, where it stands in for a symbolic search.
pub const SMALL_CHAIN_BUDGET: u64 = 12_000_000;
/// From one try to the next, so that all earlier tries cost a third of the last.
pub const GROWTH: usize = 4;
/// For each state that is allowed. An ordinary one takes about 80 bytes and 100 units of work.
pub const MEMORY_PER_STATE: usize = 130;
pub const EDGES_PER_STATE: usize = 4;
pub const WORK_PER_STATE: u64 = 150;
/// However few states are allowed: a thousand binomial draws of a thousand trials need about this.
pub const LEAST_MEMORY: usize = 250_000_000;
pub const LEAST_WORK: u64 = 60_000_000;
/// Solving passes over each edge many times, so that this many take some seconds.
pub const LEAST_EDGES: usize = 4_000_000;
/// States are expanded in bands of their estimated chance, each this much below the last.
pub const BAND: f32 = 1.0 / 16.0;
/// While more than this chance is estimated to reach the frontier, solving is put off.
pub const HEAVY_FRONTIER: f64 = 1e-3;
/// Solving takes about 700 bytes for each state of a component with cycles. A chain is explored no
/// further once one has half as many, and a larger one gets only what signs give.
pub const LARGEST_COMPONENT: usize = 350_000;
/// For the potentials at a frontier. States that it does not cover get only what signs give.
pub const FRONTIER_BUDGET: u64 = 30_000_000;

/// An enclosure is narrow once its width is this many times less than its ends: half a millionth.
pub const NARROWNESS: i64 = 2_000_000;

/// Of a numerator and a denominator together: about 75 digits each.
pub const SHORT_BITS: usize = 512;
/// What is lost if fractions turn out long: some hundredths of a second, and a share of exploring.
pub const SHORT_FRACTIONS_BUDGET: u64 = 2_000_000;
pub const SHORT_FRACTIONS_PER_STATE: u64 = 8;
/// Where doubles have failed. A certificate holds numbers of at most 20,000 digits.
pub const LONG_BITS: usize = 60_000;
pub const LONG_FRACTIONS_BUDGET: u64 = 150_000_000;

/// About ten seconds for a whole chain. One with a frontier gets less, since it is solved several
/// times, and is as a rule only enclosed. One elimination may take half.
pub fn doubles_budget(has_frontier: bool) -> u64 {
    if has_frontier { 80_000_000 } else { 500_000_000 }
}
/// Under a second, for a chain whose frontier leaves one side without a bound.
pub const ONE_SIDED_BUDGET: u64 = 25_000_000;
pub const FIRST_ONE_SIDED_SIZE: usize = FIRST_SIZE / GROWTH;
/// For each state, to set up the equations of one policy.
pub const WORK_PER_ROW: usize = 12;
/// New entries in one elimination, at about 30 bytes each.
pub const MOST_FILL: usize = 7_000_000;
/// Eliminating so many states is quick even if each leads to all.
pub const LARGEST_NEVER_ITERATED: usize = 300;
/// A component that settles this far in so many sweeps mixes quickly, and is iterated.
pub const TRIAL_SWEEPS: usize = 150;
pub const TRIAL_TOLERANCE: f64 = 1e-5;
/// Over all the sweeps of one solve.
pub const MOST_ITERATED_ENTRIES: usize = 400_000_000;

/// Rounding must not pass for a better choice, which could close a cycle that gains nothing.
pub const FIRST_TOLERANCE: f64 = 1e-12;
/// Added to each step in turn, as a share of its numbers, until the inequalities hold.
pub const MARGINS: [f64; 5] = [2e-15, 1e-13, 1e-10, 1e-7, 1e-4];
/// Stands in for values that are too small for a double.
pub const TINY: f64 = 1e-300;
/// A step that is computed exactly has no margin, so its entry may need raising after its target's.
pub const REPAIR_SWEEPS: usize = 4;
/// Entries that the margin raised by more than this share are worth a try in fractions.
pub const ROUGHNESS: f64 = 1e-7;

/// The states explored for a distribution: few, and more if too much mass reaches the frontier.
pub const DISTRIBUTION_SIZES: [usize; 2] = [3_000, 100_000];
/// For each of those sizes: under a second, as nobody asked for a distribution.
pub const DISTRIBUTION_EXPLORING: u64 = 20_000_000;
/// In moves of some mass along an edge: for all summarised calls, and for the run itself.
pub const CALLEES_BUDGET: usize = 10_000_000;
pub const PUSHING_BUDGET: usize = 10_000_000;
/// Entries of 16 bytes that a distribution may hold in one list.
pub const MOST_WAITING: usize = 1_000_000;
/// A smaller mass is dropped. All those of a whole budget are still too little to see.
pub const LEAST_MASS: f64 = 1e-16;
/// With less than this left, no plot would change.
pub const SETTLED_MASS: f64 = 1e-8;
/// With more than this left, a distribution would mislead more than it shows.
pub const MOST_LEFT: f64 = 0.5;
