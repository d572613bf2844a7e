//! Reads Appl text.
