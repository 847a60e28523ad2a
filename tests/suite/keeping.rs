//! What a file says besides its pixels is kept in what is written.
