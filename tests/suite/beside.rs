//! The files beside an image, and coordinate systems.
