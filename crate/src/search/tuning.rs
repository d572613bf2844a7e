//! Every number that steers the search. None can make a bound false: each trades answers for time.
//! Work is counted in the units of `algebra::work`.

// Shares of the work, in millions of units for a short program. See `budget`.

/// A program gets one more share for this many nodes, as most work is linear in its length.
pub const NODES_PER_SHARE: u64 = 1_000;
/// Keeps the wait bounded, however long the program is.
pub const MOST_SHARES: u64 = 25;
/// A few passes over bit sets.
pub const LIVENESS_SHARE: u64 = 2;
/// For each way to infer Γ, with its check.
pub const FACTS_SHARE: u64 = 3;
/// The answer that readers want most.
pub const UPPER_MEAN_SHARE: u64 = 6;
/// The lower mean and the upper higher moments start from shapes that are known to serve.
pub const GUIDED_BOUND_SHARE: u64 = 4;
/// Lower bounds on higher moments are the least used.
pub const LOWER_MOMENT_SHARE: u64 = 2;
/// Claims leave less to find than the upper mean does.
pub const CLAIMS_SHARE: u64 = 3;
/// For claims that are neither proved nor violated. A pasted proof has a long claim on every line.
pub const PATIENT_CLAIMS_SHARE: u64 = 20;
/// Ranks are mostly linear.
pub const CLOCKS_SHARE: u64 = 2;
/// Any bound on a moment of T will do, so the first is taken.
pub const TIME_MOMENT_SHARE: u64 = 1;
/// A majorant has the shape of the potential that it dominates, and any will do.
pub const MAJORANT_SHARE: u64 = 2;
/// For the walks and ranks of all cycles, once no finite E\[T\] is shown.
pub const ENDING_SHARE: u64 = 2;
/// For each of: a run that may not end, an infinite E\[T\], an infinite cost.
pub const DIVERGENCE_SHARE: u64 = 1;
/// For each side of the chance of ending.
pub const CHANCE_SHARE: u64 = 1;
/// The variance and exactness need no template, but compare bounds of a high degree.
pub const COMPARISON_SHARE: u64 = 2;
/// Beyond the share of a bound, to check the derivation that it found.
pub const ADMISSION_SHARE: u64 = 2;
/// For a statement that is only checked: a sign, a clamp, the potential 0.
pub const CHECK_SHARE: u64 = 1;

// Stopping

/// Beyond this, the search for a moment of T is too large to be worth starting.
pub const HIGHEST_TIME_MOMENT: u32 = 5;
/// A jump that the facts bound at all is below this power of ten.
pub const LOOSE_JUMP_EXPONENT: u32 = 18;
/// This one reads better, where it holds too.
pub const TIGHT_JUMP_EXPONENT: u32 = 3;

// Ending

/// Each test of a cycle suggests a martingale, and the first few are those that end it.
pub const MOST_DISTANCES: usize = 6;
/// A spread that has a least value at all is above a tenth to this power.
pub const LEAST_SPREAD_EXPONENT: u32 = 6;
/// Each of the adversary's choices doubles its strategies.
pub const MOST_CHOICES_TO_COMBINE: usize = 3;

// Facts

/// Joins find the relations between variables that widening then keeps.
pub const ROUNDS_TO_JOIN: usize = 2;
/// Thresholds may be many, so after this round an end that still moves is dropped.
pub const ROUNDS_WITH_THRESHOLDS: usize = 14;
/// A counter stops within a step or two of the value at which it is tested.
pub const STEPS_AROUND_THRESHOLD: std::ops::RangeInclusive<i64> = -2..=1;
/// Each disjunct repeats every obligation at its node.
pub const MOST_DISJUNCTS: usize = 4;
/// A loop's facts are kept apart for this many values of its flags.
pub const MOST_MODES: usize = 8;
/// More flags than this are data, such as coupons, and their values tell nothing of other variables.
pub const MOST_STEERING_FLAGS: usize = 2;
/// Deeper cycles would take exponentially many rounds, and too much stack.
pub const DEEPEST_NESTING: usize = 100;
/// A join tries the difference of each pair of moving variables, at two linear programs a side.
pub const MOST_VARIABLES_TO_PAIR: usize = 5;
/// Beyond this many forms, it pays to drop from a join those that the others imply.
pub const MOST_FORMS: usize = 10;
/// Fourier–Motzkin elimination can square the number of atoms with each variable. The shortest stay.
pub const MOST_COMBINATIONS: usize = 16;
/// Each sweep carries claimed facts back over one more call, return or end of a loop.
pub const CANDIDATE_SWEEPS: usize = 3;
/// A node tries this many facts for the sake of later claims, the nearest first.
pub const MOST_CANDIDATES: usize = 32;
/// A candidate that a move preserves has a short proof.
pub const CANDIDATE_BUDGET: u64 = 30_000;

// Templates

/// A larger linear program would use up the budget of any bound.
pub const MOST_UNKNOWNS: usize = 700;
/// What one template may cost while the cycle has no solution.
pub const BUDGET_TO_FIND: u64 = 3_000_000;
/// Less is at stake once there is a solution to improve.
pub const BUDGET_TO_IMPROVE: u64 = 700_000;
/// For each of the few shapes that are tried where the lowest degree has no solution.
pub const BUDGET_PER_LONG_SHOT: u64 = 1_500_000;
/// A sum of sixth powers has this weight.
pub const HIGHEST_WEIGHT: usize = 7;
/// Each value of a remainder is a case.
pub const LARGEST_MODULUS: i64 = 12;
/// Ranks have many shapes to get through.
pub const BUDGET_PER_RANK: u64 = 500_000;
/// A cycle with none inside it raises the degree of its costs by at most this: a fair walk does.
pub const MOST_EXTRA_DEGREES: usize = 2;
/// Nesting alone raises a template's degree no further, as unknowns multiply with each degree.
pub const USUAL_HIGHEST_DEGREE: usize = 4;
/// A potential that grows too fast for any theorem is sought again from this degree down.
pub const HIGHEST_DEGREE_TO_RETRY: usize = 3;
/// With more guards than this, one polynomial for all states is worth trying first.
pub const FEW_GUARDS: usize = 4;
/// Each guard that a template takes from a round's tests may double its cases.
pub const MOST_FINER_GUARDS: usize = 8;
/// No linear argument rules out any combination of curved guards, so more are too many.
pub const MOST_CURVED_GUARDS: usize = 1;
/// Each rate that a template divides by doubles its unknowns.
pub const MOST_RATES: usize = 2;
/// Enough cases for a few flags, or one small counter.
pub const FEW_VALUES: usize = 12;
/// Enough cases for a board of a hundred squares, and a throw past its end.
pub const MANY_VALUES: usize = 130;
/// Each entrance to a cycle adds objectives, and the first few decide.
pub const MOST_ENTRANCES: usize = 4;

// Other views of a program

/// Each weight multiplies the unknowns of a recursion.
pub const MOST_WEIGHTS: usize = 2;
/// What a call passes has settled by then, or depends on the depth of the recursion.
pub const WEIGHT_SWEEPS: usize = 3;
/// Following a flag copies the rest of a round for each test that sets it.
pub const MOST_UNFOLDED_STATEMENTS: usize = 200;

// Closed forms

/// What the search for a cycle's closed form may cost in all.
pub const CLOSED_FORM_BUDGET: u64 = 3_000_000;
/// Of that, for one that is exact. The rest is left for a logarithm's linear programs.
pub const FITTING_BUDGET: u64 = 2_000_000;
/// A guess that needs more than this is not tried at a higher degree.
pub const BUDGET_PER_GUESS: u64 = 1_000_000;
/// A guess has at most this many unknowns.
pub const MOST_TERMS_TO_FIT: usize = 200;
/// Of each kind: bases of powers, divisors, distances to an exit, and guards.
pub const MOST_CANDIDATES_OF_KIND: usize = 4;
/// A base that is closer to 1 matters only at exponents in the millions. There a reader of the bound
/// cannot evaluate the power in fractions, as they can a polynomial.
pub const LARGEST_BASE_DENOMINATOR: i64 = 100_000_000;
/// The few states at a loop's edge are taken one by one, if a form has at most this many steps there.
pub const MOST_EDGE_STEPS: usize = 3;
/// Arguments are related if they are at most this many steps, or halvings, apart.
pub const FARTHEST_SHIFT: i64 = 12;
/// The ratio of two logarithms' arguments is bounded by a fraction of numbers up to this.
pub const LARGEST_RATIO_PART: i64 = 10;
/// Each pair of a goal's base functions is compared, so only this many are.
pub const MOST_RELATED: usize = 6;

// Proofs

/// What one proof may cost. Running out loses that proof alone.
pub const PROOF_BUDGET: u64 = 2_000_000;
/// An identity between closed forms has a short proof, and an inequality seldom has any.
pub const CLOSED_PROOF_BUDGET: u64 = 400_000;
/// And this much more for each summand, as a long program's goals are long.
pub const PROOF_BUDGET_PER_TERM: u64 = 2_000;
/// Setting the least value on a grid apart is tried for each fact, so depth is costly.
pub const MOST_BOUNDARY_SPLITS: usize = 2;
/// A printed potential merges cases that the search had apart, and these splits win them back.
pub const MOST_PATIENT_BOUNDARY_SPLITS: usize = 4;
/// A patient prover gets this many times the work, so that what was once proved is proved again.
pub const PATIENCE: u64 = 20;
/// The products of facts grow exponentially with the degree. The lowest are kept.
pub const MOST_PRODUCTS: usize = 2000;
/// Where a parabola over a sample may touch 0, besides the origin.
pub const PARABOLA_SHIFTS: [i64; 8] = [-16, -4, -2, -1, 1, 2, 4, 16];
/// A drift may turn as late as after 2 to this power rounds.
pub const FARTHEST_SQUARE_EXPONENT: u32 = 10;
/// At a high degree roots stay nearer, as doubles cannot weigh a longer power of one against 1.
pub const LONGEST_FAR_POWER_BITS: u32 = 24;
/// For a test that only spares other work: that a guard is empty, or that a goal is false.
pub const QUICK_TEST_BUDGET: u64 = 20_000;
/// Merging cases only shortens a formula, so each group of summands gets little work for it.
pub const MERGING_BUDGET: u64 = 60_000;
/// A closed form takes more work to compare, and is seldom long.
pub const CLOSED_MERGING_BUDGET: u64 = 300_000;
/// Guards are harder to read than terms, and they multiply cases.
pub const TERMS_PER_ATOM: usize = 8;

// States

/// The search for a state backtracks, and seldom succeeds late.
pub const STATE_BUDGET: u64 = 100_000;
/// And this much more for each pair of a variable and a form, which one descent needs.
pub const STATE_BUDGET_PER_PAIR: u64 = 50;
/// A violation is sought in each cell of a goal.
pub const VIOLATION_BUDGET: u64 = 1_000_000;
/// The values tried around an end of a range: near ones read well, and far ones beat constants.
pub const STEPS_FROM_END: [i64; 9] = [1, -1, 2, -2, 3, 10, -10, 1000, -1000];

// Linear programs

/// With fewer entries than this, the exact method alone is the quicker.
pub const FEWEST_ENTRIES_TO_GUESS: usize = 250;
/// Of all the solved programs that are kept, in case they come again. Each takes 24 bytes.
pub const MOST_REMEMBERED_ENTRIES: usize = 200_000;
/// Smaller doubles are rounding errors, in a problem that is scaled to entries near 1.
pub const TOLERANCE: f64 = 1e-9;
/// Scaling and loading an entry for microlp costs about this much work.
pub const WORK_PER_ENTRY: usize = 8;
/// Its iterations grow with the rows, and each entry costs a unit more for this many.
pub const ROWS_PER_UNIT: usize = 6;
/// A solve that takes more iterations than this for each row has stalled, and is given up.
pub const ITERATIONS_PER_ROW: usize = 10;
/// Nearly every solve ends within this time. It changes no result, only when a stall is noticed.
pub const FIRST_LOOK_MS: u64 = 100;
/// After this many pivots without progress, Bland's rule takes over: it is slow, but cannot cycle.
pub const MOST_STALLS: usize = 40;
