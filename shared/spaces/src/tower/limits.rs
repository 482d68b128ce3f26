//! Where one way of working gives way to another in the tower.

/// Results do not depend on these, but positions do.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most words that are weighed for the tables of one step.
    pub words: usize,
    /// The nodes that the sieve may visit in going to the end, and in going to a branching.
    pub to_the_end: u64,
    pub to_branch: u64,
    /// How many branches are enough where no group merges them.
    pub branches: usize,
    /// The sieve looks ahead in a step with at least this many lifts.
    pub looking_ahead: usize,
    /// What it costs to try one coset ahead, in nodes.
    pub cost_ahead: f64,
    /// Up to this many lifts are measured without asking which are equivalent.
    pub measured: usize,
    /// Makes the tables of each step wrong, for the tests of the witnesses.
    #[cfg(test)]
    pub(super) fault: Option<super::tests::Fault>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            words: 1 << 22,
            to_the_end: 1 << 18,
            to_branch: 1 << 14,
            branches: 32,
            looking_ahead: 1 << 30,
            cost_ahead: 1.5,
            measured: 64,
            #[cfg(test)]
            fault: None,
        }
    }
}
