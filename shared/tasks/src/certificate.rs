//! The sums that a finished search must meet. `docs/method.md`, section 7, says which of them are
//! independent checks.

use extremal_spaces::search::{Census, DoubleCount, Evidence, Goal, Search, Tally};
use num_bigint::BigUint;

/// Every position has run, and yet the task is not settled. Nothing that it found is complete.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Shortfall {
    /// The enumeration and the formula disagree.
    #[error(
        "the search accounted for {covered} codes, but the space has {size}; \
         its figures cannot be trusted, so please report this"
    )]
    Unaccounted {
        /// What the jobs added up to.
        covered: BigUint,
        /// What the formula gives.
        size: BigUint,
    },
    /// The subcodes that the search went through are not those that it struck or kept.
    #[error(
        "the search reached {by_parents} subcodes, but those that it struck and the orbits of \
         those that it kept are {by_groups}; its figures cannot be trusted, so please report this"
    )]
    DoubleCount {
        /// Counted as extensions.
        by_parents: BigUint,
        /// Counted from group orders.
        by_groups: BigUint,
    },
    /// The classes do not add up to the matches.
    #[error(
        "the search counted {matches} codes of distance {distance}, but its classes hold {mass}; \
         its figures cannot be trusted, so please report this"
    )]
    Mass {
        /// The distance at which they differ.
        distance: usize,
        /// What the walk counted.
        matches: BigUint,
        /// What the group orders give.
        mass: BigUint,
    },
    /// Not every class was kept. Only versions that limited their number gave this.
    #[error(
        "there are more than {limit} classes, which is the limit at this length; \
         raise --min-distance, or leave out --classify"
    )]
    TooManyClasses {
        /// [`Goal::class_limit`].
        limit: usize,
    },
    /// The counts are exact, but some match has no class.
    #[error(
        "a code of distance {distance} has too many light words for a canonical form; \
         leave out --classify"
    )]
    Unclassified {
        /// Its distance.
        distance: usize,
    },
    /// Whether some code has the enumerator that was asked for is not known.
    #[error(
        "a code has too many light words to count for --enumerator, or for --classify; leave them out"
    )]
    Unnamed,
    /// A list that the tower starts from cannot be made.
    #[error(
        "a list of subcodes has more than {limit} classes, or one that is too large to classify; \
         raise --min-distance, give --fixed-code, or hunt with --strategy random"
    )]
    ListTooLong {
        /// [`Goal::class_limit`].
        limit: usize,
    },
    /// The sieve has struck candidates in which no light word was found.
    #[error(
        "no light word was found for {count} of the candidates that the search struck; \
         its figures cannot be trusted, so please report this"
    )]
    Unwitnessed {
        /// How many.
        count: u64,
    },
}

/// Checks that every strike which was looked into has a witness.
pub fn check_evidence(evidence: &Evidence) -> Result<(), Shortfall> {
    match evidence.unwitnessed {
        0 => Ok(()),
        count => Err(Shortfall::Unwitnessed { count }),
    }
}

/// Checks the tally of all positions, and the `census` of its classes.
pub(crate) fn check(search: &Search, tally: &Tally, census: &Census) -> Result<(), Shortfall> {
    let is_short = search.count().size().is_none_or(|size| size != tally.covered);
    if search.has_stages() && is_short && tally.unclassified.is_some() {
        return Err(Shortfall::ListTooLong { limit: Goal::class_limit(search.space().length()) });
    } else if search.goal().enumerator.is_some() && tally.unclassified.is_some() {
        return Err(Shortfall::Unnamed);
    }
    if let Some(size) = search.count().size().filter(|size| *size != tally.covered) {
        return Err(Shortfall::Unaccounted { covered: tally.covered.clone(), size });
    }
    let DoubleCount { by_parents, by_groups } = tally.double_count.clone();
    if by_parents != by_groups {
        return Err(Shortfall::DoubleCount { by_parents, by_groups });
    }
    if !search.goal().classify {
        return Ok(());
    }
    if let Some(distance) = tally.unclassified {
        return Err(Shortfall::Unclassified { distance });
    }
    let masses = census.masses();
    for &distance in masses.keys().chain(tally.by_distance.keys()) {
        let [matches, mass] = [&tally.by_distance, &masses]
            .map(|counts| counts.get(&distance).cloned().unwrap_or_default());
        if matches != mass {
            return Err(Shortfall::Mass { distance, matches, mass });
        }
    }
    Ok(())
}
