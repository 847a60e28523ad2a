//! What masks and label maps share to find the pixels within a distance of others.
//!
//! `rings` answers for short distances by shifting words, and `nearest` for any by a search.

pub(super) mod around;
pub(super) mod ball;
pub(super) mod nearest;
pub(super) mod rings;
