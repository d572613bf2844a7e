//! Runs programs. Knows nothing of the search or the checker.
