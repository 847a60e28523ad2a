//! Finding the pixels within a distance of other pixels, for both masks and label maps.
//!
//! `rings` handles short distances by shifting words, and `nearest` handles any distance by a search.

pub(super) mod around;
pub(super) mod ball;
pub(super) mod nearest;
pub(super) mod rings;
