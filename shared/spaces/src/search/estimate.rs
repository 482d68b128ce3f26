//! What a search would cost and find, from independent random probes of its tree.

use std::time::Duration;

use extremal_algebra::Draws;
use extremal_words::ratio;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Goal, MinDistance};

/// A mean over the probes, with its standard error. Where a few rare branches hold most of the
/// total, few probes tend to put both too low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    /// The mean.
    pub value: f64,
    /// Infinite until there are two probes.
    pub error: f64,
}

/// The outcome of some probes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// How many there were.
    pub probes: usize,
    /// The time that the search takes on one thread like the one that probed.
    pub seconds: Mean,
    /// The number of matches, unless the goal is the best distance.
    pub matches: Option<Mean>,
    /// In a classification for a given distance, the number of classes.
    pub classes: Option<Mean>,
}

/// What one probe says of the whole search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Probe {
    pub(crate) seconds: f64,
    pub(crate) matches: f64,
    pub(crate) classes: f64,
    /// The cost in counted steps, where a search counts them.
    pub(crate) work: f64,
}

impl Probe {
    pub(crate) fn of_cost(time: Duration, work: u64) -> Self {
        Self { seconds: time.as_secs_f64(), work: work as f64, ..Self::default() }
    }

    /// So many matches, in classes of this size if they are classified.
    pub(crate) fn of_matches(matches: &BigUint, class_size: Option<&BigUint>) -> Self {
        Self {
            matches: matches.to_f64().unwrap_or(f64::INFINITY),
            classes: class_size.map_or(0.0, |size| ratio(matches, size)),
            ..Self::default()
        }
    }

    /// The same where each code stands for so many.
    pub(crate) fn for_codes(self, codes: f64) -> Self {
        Self { matches: self.matches * codes, classes: self.classes * codes, ..self }
    }

    pub(crate) fn add(&mut self, other: Self, copies: f64) {
        self.seconds += copies * other.seconds;
        self.matches += copies * other.matches;
        self.classes += copies * other.classes;
        self.work += copies * other.work;
    }
}

impl Estimate {
    pub(crate) fn of(goal: Goal, probes: &[Probe]) -> Self {
        let count = probes.len() as f64;
        let mean = |figure: fn(&Probe) -> f64| {
            let value = probes.iter().map(figure).sum::<f64>() / count.max(1.0);
            let squares: f64 = probes.iter().map(|probe| (figure(probe) - value).powi(2)).sum();
            let variance =
                if count > 1.0 { squares / (count - 1.0) / count } else { f64::INFINITY };
            Mean { value, error: variance.sqrt() }
        };
        let counted = goal.distance != MinDistance::Best;
        Self {
            probes: probes.len(),
            seconds: mean(|probe| probe.seconds),
            matches: counted.then(|| mean(|probe| probe.matches)),
            classes: (counted && goal.classify).then(|| mean(|probe| probe.classes)),
        }
    }
}

/// At most `most` of some `nodes`, each of which stands for so many copies. The draw is systematic, and
/// keeps every node's expected copies.
pub(crate) fn resample<T>(nodes: Vec<(T, f64)>, most: usize, draws: &mut Draws) -> Vec<(T, f64)> {
    if nodes.len() <= most {
        return nodes;
    }
    let spacing = nodes.iter().map(|(_, copies)| copies).sum::<f64>() / most as f64;
    let mut reached = draws.below(1 << 30) as f64 / f64::from(1 << 30);
    let hit = |(node, copies): (T, f64)| {
        let before = reached.floor();
        reached += copies / spacing;
        let hits = reached.floor() - before;
        (hits > 0.0).then_some((node, hits * spacing))
    };
    nodes.into_iter().filter_map(hit).collect()
}
