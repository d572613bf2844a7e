//! Turns results into what people read.

pub mod formula;
