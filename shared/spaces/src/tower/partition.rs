//! Orbits on a numbered set, by union and find.

/// A partition of the numbers below some size. Each part is known by its least number.
pub(super) struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// Every number by itself.
    pub(super) fn new(size: usize) -> Self {
        Self { parents: (0..size).collect() }
    }

    fn least(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    /// Says whether the two were in different parts.
    pub(super) fn join(&mut self, first: usize, second: usize) -> bool {
        let first = self.least(first);
        let second = self.least(second);
        self.parents[first.max(second)] = first.min(second);
        first != second
    }

    /// The least number and the size of each part.
    pub(super) fn parts(mut self) -> impl Iterator<Item = (usize, usize)> {
        let mut sizes = vec![0; self.parents.len()];
        (0..sizes.len()).for_each(|number| sizes[self.least(number)] += 1);
        sizes.into_iter().enumerate().filter(|&(_, size)| size > 0)
    }
}
