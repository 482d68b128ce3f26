//! Which roots a code prefers, by invariants that cost less than a canonical form.
//!
//! A word *covers* a root if it is orthogonal to it, and is not zero on any coordinate that the root
//! adds. A code prefers the roots that the most of its lightest words cover. Among those it prefers
//! the greatest hash of the covering words, up to one weight after another.

use std::ops::ControlFlow;

use extremal_algebra::Element;

use super::parent::Parent;
use super::word::{Support, Word, Words};
use crate::equivalence::hash::{chain, mix};
use crate::kernel::{Packing, Simd};

/// The most coordinates that a root adds.
const MAX_ADDED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Root<const L: usize> {
    /// It is zero on the component's pivots, and starts with 1.
    pub(super) vector: Word<L>,
    added: Support,
}

/// A root without its added coordinates: its part on the component, and its entries on those.
struct Template<const L: usize> {
    inner: Word<L>,
    entries: Vec<Element>,
}

pub(super) struct Roots<S, P, const L: usize> {
    simd: S,
    words: Words<P, L>,
    templates: Vec<Template<L>>,
    /// The coordinates outside the component, those of the parent's own root first.
    columns: Vec<usize>,
    added: usize,
    own: Root<L>,
    salt: u64,
    /// The words that are not zero on the first, the first two, … of the coordinates in hand.
    through: [Vec<Word<L>>; MAX_ADDED + 1],
    /// The roots that the code in hand likes as well as the parent's, which is among them.
    pub(super) tied: Vec<Root<L>>,
    hashes: Vec<u64>,
}

/// A comparison of the parent's root with the others.
struct Contest {
    own: usize,
    /// How many more words may be looked at.
    budget: usize,
    columns: [usize; MAX_ADDED],
}

/// Why a comparison ended early.
#[derive(PartialEq, Eq)]
enum End {
    Beaten,
    OutOfBudget,
}

impl<S: Simd, P: Packing, const L: usize> Roots<S, P, L> {
    pub(super) fn new(simd: S, parent: &Parent<P, L>) -> Self {
        let (words, step) = (parent.words, parent.step);
        let template = |pattern: Word<L>| {
            let mut inner = words.unpack(pattern);
            let entries = inner[step.added_columns()].to_vec();
            inner[step.added_columns()].fill(Element::ZERO);
            let is_root = entries[0] == Element::ONE
                && !entries.contains(&Element::ZERO)
                && parent.is_isotropic(pattern);
            is_root.then(|| Template { inner: words.pack(&inner), entries })
        };
        Self {
            simd,
            words,
            templates: parent.patterns().into_iter().filter_map(template).collect(),
            columns: (0..step.outside()).rev().collect(),
            added: step.added,
            own: Root { vector: parent.root, added: words.bits(step.added_columns()) },
            salt: step.salt,
            through: Default::default(),
            tied: Vec::new(),
            hashes: Vec::new(),
        }
    }

    /// How many roots add any one set of coordinates.
    pub(super) fn on_each_set(&self) -> usize {
        self.templates.len()
    }

    #[inline(always)]
    fn covers(&self, word: Word<L>, root: Root<L>) -> bool {
        self.words.support(word) & root.added == root.added
            && self.words.dot(word, root.vector).is_zero()
    }

    /// Whether more of the lightest `words` cover another root than the parent's. If not, `tied` is
    /// set. It gives up, and says no, after looking at about `budget` words.
    #[inline(always)]
    pub(super) fn is_outnumbered(
        &mut self,
        (words, is_lightest): (&[Word<L>], impl Fn(Word<L>) -> bool),
        budget: usize,
    ) -> bool {
        select(words, is_lightest, &mut self.through[0]);
        let mut own = 0;
        for &word in &self.through[0] {
            own += usize::from(self.covers(word, self.own));
        }
        self.tied.clear();
        let mut contest = Contest { own, budget, columns: [0; MAX_ADDED] };
        self.choose(0, 0, &mut contest) == ControlFlow::Break(End::Beaten)
    }

    /// Chooses the added coordinate number `depth`, from number `from` of the columns on.
    fn choose(&mut self, depth: usize, from: usize, contest: &mut Contest) -> ControlFlow<End> {
        self.simd.enter(
            #[inline(always)]
            || {
                let words = self.words;
                for index in from..self.columns.len() + depth + 1 - self.added {
                    let (before, after) = self.through.split_at_mut(depth + 1);
                    let (all, some) = (&before[depth], &mut after[0]);
                    let Some(budget) = contest.budget.checked_sub(all.len()) else {
                        return ControlFlow::Break(End::OutOfBudget);
                    };
                    contest.budget = budget;
                    // The columns descend, and a root's entries are read in ascending order.
                    contest.columns[self.added - 1 - depth] = self.columns[index];
                    let bit = words.bit(self.columns[index]);
                    select(all, |word| words.support(word) & bit != 0, some);
                    if some.len() < contest.own {
                        continue;
                    } else if depth + 1 < self.added {
                        self.choose(depth + 1, index + 1, contest)?;
                    } else {
                        self.count_covers(contest)?;
                    }
                }
                ControlFlow::Continue(())
            },
        )
    }

    #[inline(always)]
    fn count_covers(&mut self, contest: &Contest) -> ControlFlow<End> {
        let (words, columns) = (self.words, &contest.columns[..self.added]);
        let added = words.bits(columns.iter().copied());
        for Template { inner, entries } in &self.templates {
            let terms =
                columns.iter().zip(entries).map(|(&column, &entry)| words.single(column, entry));
            let vector = terms.fold(*inner, |sum, term| words.add(sum, term));
            let through = self.through[self.added].iter();
            let covers = through.filter(|&&word| words.dot(word, vector).is_zero()).count();
            if covers > contest.own {
                return ControlFlow::Break(End::Beaten);
            } else if covers == contest.own {
                self.tied.push(Root { vector, added });
            }
        }
        ControlFlow::Continue(())
    }

    /// Thins out `tied` by a hash of how the `light` words lie. Says whether the parent's root is out.
    #[inline(always)]
    pub(super) fn is_outranked(&mut self, light: &[Word<L>]) -> bool {
        let words = self.words;
        let mut colours = [self.salt; 64];
        for &word in light {
            let colour = mix(words.weight(word) as u64);
            places(words.support(word))
                .for_each(|at| colours[at] = colours[at].wrapping_add(colour));
        }
        let colours = colours.map(mix);
        let colour_of =
            |support| mix(places(support).fold(0u64, |sum, at| sum.wrapping_add(colours[at])));
        let mut hashes = std::mem::take(&mut self.hashes);
        let hash = |root: Root<L>| {
            let covering = light.iter().filter(|&&word| self.covers(word, root));
            let sum =
                covering.fold(0u64, |sum, &word| sum.wrapping_add(colour_of(words.support(word))));
            chain(colour_of(root.added), sum)
        };
        let own = hash(self.own);
        hashes.clear();
        hashes.extend(self.tied.iter().map(|&root| hash(root)).take_while(|&hash| hash <= own));
        let is_outranked = hashes.len() < self.tied.len();
        let mut each = hashes.iter();
        self.tied.retain(|_| each.next() == Some(&own));
        self.hashes = hashes;
        is_outranked
    }
}

/// Overwrites `some` with the words that `is_wanted`. Every word is written, and the others are
/// overwritten, since a branch would often be mispredicted.
#[inline(always)]
fn select<const L: usize>(
    all: &[Word<L>],
    is_wanted: impl Fn(Word<L>) -> bool,
    some: &mut Vec<Word<L>>,
) {
    some.resize(all.len(), [[0; 2]; L]);
    let mut count = 0;
    for &word in all {
        some[count] = word;
        count += usize::from(is_wanted(word));
    }
    some.truncate(count);
}

#[inline(always)]
fn places(mut support: Support) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (support != 0).then(|| support.trailing_zeros() as usize)?;
        support &= support - 1;
        Some(place)
    })
}
