//! Disjoint sets of numbers, each known by its least member.

#[derive(Clone)]
pub(crate) struct Forest(
    /// For each number, itself or a lesser one of its set.
    pub(super) Vec<u32>,
);

impl Forest {
    /// The numbers below `len`, each in a set of its own.
    pub(crate) fn with_len(len: usize) -> Self {
        Self((0..len as u32).collect())
    }

    /// The least member of a number's set. It halves the path as it goes.
    #[inline]
    pub(crate) fn find(&mut self, mut number: usize) -> usize {
        loop {
            let lesser = self.0[number] as usize;
            let least = self.0[lesser];
            if least as usize == lesser {
                return lesser;
            }
            self.0[number] = least;
            number = least as usize;
        }
    }

    #[inline]
    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}
