//! The forms in which a vertex may be given.

/// A vertex of a ring: `(x, y)` or `[x, y]`, or a reference to one, so that a ring may be borrowed.
pub trait Vertex<T> {
    /// The vertex's x and y.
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

impl<T: Copy> Vertex<T> for &(T, T) {
    fn into_pair(self) -> (T, T) {
        *self
    }
}

impl<T: Copy> Vertex<T> for &[T; 2] {
    fn into_pair(self) -> (T, T) {
        (*self).into()
    }
}
