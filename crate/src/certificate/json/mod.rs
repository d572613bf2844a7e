//! Format 2 of certificates, which `docs/certificates.md` defines. Reading is not trusted: whatever
//! it makes of a file, the checker judges.

mod ending;
mod read;
mod stored;
pub mod values;
mod write;

pub use read::{ReadError, check_program, conjunction, read, read_with, version};
pub use write::write;

pub const VERSION: u32 = 2;

/// Nothing longer is written or read.
pub const MOST_BYTES: usize = 256_000_000;
