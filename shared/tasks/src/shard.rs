//! One of several disjoint parts of a task, for machines that cannot reach a coordinator.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use extremal_algebra::Draws;
use num_bigint::BigUint;
use num_traits::{CheckedDiv, ToPrimitive};

/// A shard takes this many stripes from all over the span. The draws of a hunt are all alike, but
/// nine tenths of a search's work can lie in a ten-thousandth of its positions.
const STRIPES: u32 = 32;
const SEARCH_STRIPES: u64 = 1 << 13;

/// Part `index` of `count`, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

/// Text that names no shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a shard is written i/N, with N from 1 to {} and i from 0 to N − 1", Shard::MAX_COUNT)]
pub struct ShardError;

impl Shard {
    /// The most shards of one task.
    const MAX_COUNT: u32 = 100_000;

    /// Which part it is.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// Its positions among the first `span` of a hunt.
    pub fn positions(self, span: &BigUint) -> impl Iterator<Item = Range<BigUint>> {
        let edge = move |stripe: u32| span * stripe / (STRIPES * self.count);
        let stripes = (0..STRIPES).map(move |round| round * self.count + self.index);
        stripes.map(move |stripe| edge(stripe)..edge(stripe + 1))
    }

    /// Its positions in `range`, in a search that has `span` of them. Each round has one stripe for
    /// each shard, and starts with a pseudo-random one, since a tree's work may be periodic.
    pub fn stripes(
        self,
        span: &BigUint,
        range: &Range<BigUint>,
    ) -> impl Iterator<Item = Range<BigUint>> {
        let count = u64::from(self.count);
        let edge = move |stripe: u64| span * stripe / (SEARCH_STRIPES * count);
        let stripe = move |round: u64| {
            let turn = Draws::new(round).below(self.count as usize) as u64;
            let stripe = round * count + (u64::from(self.index) + turn) % count;
            edge(stripe).max(range.start.clone())..edge(stripe + 1).min(range.end.clone())
        };
        let first = (&range.start * SEARCH_STRIPES).checked_div(span).and_then(|it| it.to_u64());
        (first.unwrap_or(SEARCH_STRIPES)..SEARCH_STRIPES)
            .take_while(move |round| edge(round * count) < range.end)
            .map(stripe)
            .filter(|stripe| !stripe.is_empty())
    }
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let (index, count) = text.split_once('/').ok_or(ShardError)?;
        match (index.trim().parse(), count.trim().parse()) {
            (Ok(index), Ok(count @ ..=Self::MAX_COUNT)) if index < count => {
                Ok(Self { index, count })
            }
            _ => Err(ShardError),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_hold_every_position_once() {
        for (span, count) in [(0u32, 3), (1, 1), (5, 7), (6153, 4), (1000, 999)] {
            let whole = span.into();
            let shards = (0..count).map(|index| Shard { index, count });
            let ranges = shards.flat_map(|shard| shard.positions(&whole));
            let small = |number: BigUint| u32::try_from(number).unwrap();
            let mut all: Vec<_> = ranges.flat_map(|r| small(r.start)..small(r.end)).collect();
            all.sort();
            assert!(all.into_iter().eq(0..span));
        }
    }

    #[test]
    fn the_stripes_of_a_search_hold_every_position_once_however_it_is_cut() {
        let draws = &mut Draws::new(0);
        for (span, count) in [(0, 3), (1, 1), (5, 7), (6153, 4), (100_003, 3), (1000, 30)] {
            let mut cuts = [0, span, draws.below(span + 1), draws.below(span + 1)];
            cuts.sort();
            let (whole, mut all) = (span.into(), Vec::new());
            for (shard, cut) in (0..count).flat_map(|i| cuts.windows(2).map(move |cut| (i, cut))) {
                let small = |number: BigUint| number.to_usize().unwrap();
                let job = cut[0].into()..cut[1].into();
                let stripes = Shard { index: shard, count }.stripes(&whole, &job);
                all.extend(stripes.flat_map(|stripe| small(stripe.start)..small(stripe.end)));
            }
            all.sort();
            assert!(all.into_iter().eq(0..span));
        }
    }
}
