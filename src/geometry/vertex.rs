//! The forms in which a vertex may be given.

/// A vertex of a ring: `(x, y)` or `[x, y]`.
pub trait Vertex<T> {
    /// Its x and y.
    fn into_pair(self) -> (T, T);
}

impl<T> Vertex<T> for (T, T) {
    fn into_pair(self) -> (T, T) {
        self
    }
}

impl<T> Vertex<T> for [T; 2] {
    fn into_pair(self) -> (T, T) {
        self.into()
    }
}
