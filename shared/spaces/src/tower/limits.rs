//! Where one way of working gives way to another. Results do not depend on these, but positions do.

/// The thresholds of the sieves.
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
    /// With fewer orbits than this, a space takes its fixed code first and is not probed.
    pub probed_from: u64,
    /// Whether the largest block comes first, whatever probes would say.
    pub largest_first: bool,
    /// A block with fewer submodules is not built by rows, and its rows are not put in order.
    pub rows_from: u128,
    pub ordered_from: u128,
    /// The last rows, which are never put in order.
    pub unordered_rows: usize,
    /// How many times more than the orbits of the first row an ordering must gain.
    pub ordering_gain: u32,
    /// A merging of the last block pays among so few classes, or with profiles of so few words.
    pub few_classes: f64,
    pub profile_words: usize,
    /// With fewer submodules above it, a code's stabiliser is not computed.
    pub orbits_from: u128,
    /// A descent waits while a row has fewer candidates than this, or they have so large an orbit.
    pub few_candidates: usize,
    pub large_orbit: usize,
    /// A descent looks ahead with so many candidates for each element of the field, up to this order.
    pub ahead_from: u128,
    pub ahead_up_to_order: u128,
    /// A group with fewer than 2^this codes, by a rough figure, goes block by block.
    pub group_bits: usize,
    /// A search starts from a subgroup's classes from this distance on, if they take up to 2^this steps.
    pub subgroup_from_distance: usize,
    pub subgroup_work: i64,
    /// Whether a group with several generators may go by layers.
    pub layered_groups: bool,
    /// So many hyperbolic planes are built up.
    pub planes_from: usize,
    /// The least order of a stabiliser, modulo scalars, that is used in the next block.
    pub useful_stabiliser: usize,
    /// The counted work of one node that goes orbit by orbit, and the most choices that it tries at a step.
    pub steps: u64,
    pub choices: u128,
    /// The counted work of classifying a later block by itself.
    pub steps_for_socles: u64,
    /// Makes a sieve of rows strike words that are so much too heavy, for the tests of the witnesses.
    #[cfg(test)]
    pub(super) overstrike: usize,
    /// Makes the tables of each step wrong, for the tests of the witnesses.
    #[cfg(test)]
    pub(super) fault: Option<super::layered::tests::Fault>,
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
            probed_from: 1 << 14,
            largest_first: false,
            rows_from: 1 << 9,
            ordered_from: 1 << 34,
            unordered_rows: 2,
            ordering_gain: 1,
            few_classes: 2048.0,
            profile_words: 64,
            orbits_from: 1 << 12,
            few_candidates: 64,
            large_orbit: 32,
            ahead_from: 2,
            ahead_up_to_order: 64,
            group_bits: 22,
            subgroup_from_distance: 5,
            subgroup_work: 18,
            layered_groups: true,
            planes_from: 4,
            useful_stabiliser: 64,
            steps: 1 << 16,
            choices: 1 << 12,
            steps_for_socles: 1 << 17,
            #[cfg(test)]
            overstrike: 0,
            #[cfg(test)]
            fault: None,
        }
    }
}

/// The thresholds of the methods for a block.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A space with no more positions is walked plainly.
    pub plain_up_to: u64,
    /// A block with fewer submodules is not worth a chain.
    pub chain_from: u64,
    /// Branches are merged in a chain with at least so many cycles, over a field up to this order.
    /// With few cycles there is little to merge, and over a large field canonical forms cost most.
    pub merge_from_cycles: usize,
    pub merge_up_to_order: f64,
    /// The tori cut down the extensions of a subcode that has more.
    pub reduce_from: f64,
    /// A block is split into orbits if each member has at least so many codes above it.
    pub list_from_tail: u64,
    /// A circle with fewer submodules is treated like any other block.
    pub circle_from: u64,
    /// Likewise for a fixed code that comes last, and how many times faster than the plain walk its table of cosets is.
    pub glue_from: u64,
    pub glue_speed: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            plain_up_to: 1 << 15,
            chain_from: 1 << 10,
            merge_from_cycles: 4,
            merge_up_to_order: 256.0,
            reduce_from: 4096.0,
            list_from_tail: 64,
            circle_from: 128,
            glue_from: 1 << 12,
            glue_speed: 100,
        }
    }
}

impl Tuning {
    /// A second road merges no branches in a short chain, and puts no small fixed code last.
    pub(crate) fn for_road(road: u64) -> Self {
        match road {
            0 => Self::default(),
            _ => Self {
                merge_from_cycles: 6,
                glue_from: 1 << 20,
                list_from_tail: 256,
                ..Self::default()
            },
        }
    }
}
