//! The children of one parent: what the table settles, and the look at each orbit that is left.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Element;

use super::canonical::if_preferred;
use super::light::LightWords;
use super::orbits::{Orbit, orbits};
use super::parent::Parent;
use super::roots::Roots;
use super::sieve::Sieve;
use super::syndromes::{Place, Set, Syndromes};
use super::word::Word;
use super::{Children, Kept, Preparation, Step, Wanted, Yield};
use crate::equivalence::EquivalenceError;
use crate::kernel::{Packing, Simd};
use crate::weights::GleasonType;
use crate::{Code, Kernel, extremal_distance};

/// Ties between roots are broken by the words of this many further weights, as long as listing them
/// takes no more sums than this.
const FURTHER_WEIGHTS: usize = 2;
const FURTHER_SUMS: f64 = 8192.0;
/// The words that a child has from its parent get this share of the time that listing all would take.
const INHERITED_SHARE: f64 = 0.5;

type Outcome<T = ()> = Result<T, EquivalenceError>;

pub(super) struct Sieved<S, P, const L: usize> {
    simd: S,
    kernel: Kernel,
    parent: Parent<P, L>,
    syndromes: Syndromes,
    /// How many children have one syndrome.
    per_syndrome: u64,
    count: u64,
    too_light: Set,
    /// The syndromes that the table has settled: a distance, how many have it, and the first.
    settled: Vec<(usize, u64, Place)>,
    orbits: Vec<Orbit>,
    /// The distance of all children in `orbits`, if the table has shown it, and the parent's words of
    /// that weight.
    known: Option<(usize, Vec<Word<L>>)>,
    /// No coset of the component has more entries on it than this, in its lightest word.
    covering: usize,
    light: LightWords<S, P, L>,
    roots: Roots<S, P, L>,
    rows: Vec<Word<L>>,
    syndrome: Vec<Element>,
}

impl<S: Simd, P: Packing, const L: usize> Sieved<S, P, L> {
    pub(super) fn new((simd, packing): (S, P), given: &Preparation) -> Outcome<Self> {
        let parent = Parent::new(packing, given.parent, given.step);
        let syndromes = Syndromes::new(given.step.field, parent.free.len());
        let mut sieved = Self {
            simd,
            kernel: given.kernel,
            syndromes,
            per_syndrome: parent.vectors(&[]).count() as u64,
            count: 0,
            too_light: Set::all(syndromes),
            settled: Vec::new(),
            orbits: Vec::new(),
            known: None,
            covering: given.step.component - parent.component.dimension(),
            light: LightWords::new(simd, parent.words),
            roots: Roots::new(simd, &parent),
            rows: Vec::new(),
            syndrome: Vec::new(),
            parent,
        };
        let left = simd.enter(
            #[inline(always)]
            || sieved.sieve(given.stop),
        )?;
        if let Some(left) = left {
            sieved.orbits = orbits(&sieved.parent, given.group, (syndromes, left), given.stop)?;
        }
        Ok(sieved)
    }

    /// For Gleason's types and no component, every word of a code covers some root. So a child
    /// prefers the parent's only if one of its lightest words covers that, and such a word is the root
    /// plus a word of the parent that misses it. The lightest of those lies in every child, with or
    /// without the root, and so bounds the distance.
    ///
    /// Returns a distance that no child exceeds, and whether a child that has it can prefer this root.
    fn ceiling(&mut self) -> Option<(usize, bool)> {
        let Step { field, product, length, component, added, .. } = self.parent.step;
        let bound = extremal_distance(field, product, length).filter(|_| component == 0)?;
        let (words, root) = (self.parent.words, self.parent.words.support(self.parent.root));
        self.light.list_up_to(bound.saturating_sub(added));
        let missing = self.light.list.iter().filter(|&&word| words.support(word) & root == 0);
        Some(
            missing
                .map(|&word| words.weight(word) + added)
                .min()
                .map_or((bound, false), |it| (it, true)),
        )
    }

    /// Returns the syndromes that have to be looked at.
    #[inline(always)]
    fn sieve(&mut self, stop: &AtomicBool) -> Outcome<Option<Set>> {
        let Step { floor, length, only, .. } = self.parent.step;
        let (words, syndromes) = (self.parent.words, self.syndromes);
        if only == Some(GleasonType::I) && length.is_multiple_of(8) {
            // The children are doubly even just if x is in the parent's shadow.
            let half_weight =
                |&row: &Word<L>| Element::from_byte((words.weight(row) / 2 % 2) as u8);
            self.too_light.remove(
                syndromes.place(syndromes.digits(self.parent.free.iter().map(half_weight))),
            );
        }
        self.count = 1 + self.per_syndrome * self.too_light.len();
        self.light.load(&self.parent.rows);
        let ceiling = self.ceiling();
        let reach = ceiling.map_or(floor, |(ceiling, _)| ceiling);
        if reach < floor {
            return Ok(None);
        }
        self.light.list_up_to(reach - 1 + self.covering);
        let sieve = Sieve::new(&self.parent, syndromes);
        let mut left = self.too_light.clone();
        let strike = |weight: usize, left: &mut Set| {
            let light =
                self.light.list.iter().filter(|&&word| self.parent.weight_outside(word) == weight);
            light.for_each(|&word| sieve.strike_word(word, left));
            left.first(&mut 0).map_or(Ok(()), |_| sieve.strike_vectors(weight, left, stop))
        };
        (1..floor).try_for_each(|weight| strike(weight, &mut left))?;
        self.too_light.remove_all(&left);
        for weight in
            (floor..reach).filter(|weight| weight.is_multiple_of(self.parent.step.divisor()))
        {
            let mut struck = left.clone();
            strike(weight, &mut left)?;
            struck.remove_all(&left);
            self.settled.extend(struck.first(&mut 0).map(|first| (weight, struck.len(), first)));
        }
        match ceiling {
            Some((_, false)) => {
                self.settled.extend(left.first(&mut 0).map(|first| (reach, left.len(), first)));
                return Ok(None);
            }
            Some(_) if left.first(&mut 0).is_some() => {
                self.light.list_up_to(reach);
                let lightest = self.light.list.iter().filter(|&&word| words.weight(word) == reach);
                self.known = Some((reach, lightest.copied().collect()));
            }
            _ => {}
        }
        Ok(Some(left))
    }

    fn child_at(&self, place: Place) -> Option<Code> {
        let mut syndrome = Vec::new();
        self.syndromes.write(place, &mut syndrome);
        self.parent.child(&syndrome)
    }

    /// The parent itself, and the children that the table has settled.
    fn examine_settled(&mut self, wanted: Wanted, into: &mut Yield, stop: &AtomicBool) -> Outcome {
        for &(distance, count, first) in &self.settled {
            let example = || (wanted == Wanted::Examples).then(|| self.child_at(first))?;
            into.count(distance, count * self.per_syndrome, example);
        }
        self.rows.clone_from(&self.parent.rows);
        self.examine_rows((1, None), wanted, into, stop)
    }

    #[inline(always)]
    fn examine_orbit(
        &mut self,
        orbit: Orbit,
        wanted: Wanted,
        into: &mut Yield,
        stop: &AtomicBool,
    ) -> Outcome {
        self.syndromes.write(orbit.first, &mut self.syndrome);
        // For Gleason's types, exchanging two coordinates of the root turns one child into the other.
        let alike = if self.parent.step.divisor() > 1 { self.per_syndrome } else { 1 };
        let count = u64::from(orbit.size) * alike;
        let first_kept = into.kept.len();
        for index in 0..self.per_syndrome / alike {
            let Some(x) = self.parent.vectors(&self.syndrome).nth(index as usize) else { break };
            self.parent.write_child(x, &mut self.rows);
            let known = self.known.as_ref().map(|&(distance, _)| distance);
            match known {
                Some(distance)
                    if wanted == Wanted::Examples || self.is_outnumbered_by_inherited(x) =>
                {
                    into.count(distance, count, || self.example(wanted));
                }
                _ => self.examine_rows((count, known), wanted, into, stop)?,
            }
            // The stabiliser of the syndrome may permute its children.
            if let [earlier @ .., last] = &into.kept[first_kept..]
                && earlier.iter().any(|it| it.canonical.codes == last.canonical.codes)
            {
                into.kept.pop();
            }
        }
        Ok(())
    }

    fn example(&self, wanted: Wanted) -> Option<Code> {
        (wanted == Wanted::Examples).then(|| self.parent.code_of(&self.rows))
    }

    /// The words that cover the parent's root are all the parent's. So if another root has more covers
    /// among the parent's words alone, it has among all.
    #[inline(always)]
    fn is_outnumbered_by_inherited(&mut self, x: Word<L>) -> bool {
        let Some((distance, lightest)) = &self.known else { return false };
        let words = self.parent.words;
        let budget = (INHERITED_SHARE * self.light.cost(*distance)) as usize;
        self.roots.is_outnumbered(
            (
                lightest,
                #[inline(always)]
                |word| words.dot(word, x).is_zero(),
            ),
            budget,
        )
    }

    /// Looks at the child in `rows`, which stands for `count` and may have a `known` distance.
    fn examine_rows(
        &mut self,
        (count, known): (u64, Option<usize>),
        wanted: Wanted,
        into: &mut Yield,
        stop: &AtomicBool,
    ) -> Outcome {
        let is_preferred = self.simd.enter(
            #[inline(always)]
            || {
                self.light.load(&self.rows);
                let (distance, listed) = self.measure(known)?;
                into.count(distance, count, || self.example(wanted));
                (wanted == Wanted::Classes && self.may_prefer_own_root(listed)).then_some(distance)
            },
        );
        let Some(distance) = is_preferred else { return Ok(()) };
        let Parent { words, root, step, .. } = self.parent;
        let tied = Vec::from_iter(self.roots.tied.iter().map(|root| words.unpack(root.vector)));
        let child = self.parent.code_of(&self.rows);
        let canonical =
            if_preferred(&child, (words.unpack(root), &tied), (step, self.kernel), stop)?;
        into.kept.extend(canonical.map(|canonical| Kept { distance, canonical }));
        Ok(())
    }

    /// The distance, unless it is below the floor, and the weight up to which words are then listed.
    #[inline(always)]
    fn measure(&mut self, known: Option<usize>) -> Option<(usize, usize)> {
        let step = self.parent.step;
        let divisor = step.divisor();
        let mut listed = known.unwrap_or(step.floor.max(2).next_multiple_of(divisor));
        loop {
            self.light.list_up_to(listed);
            let weights = self.light.list.iter().map(|&word| self.parent.weight_outside(word));
            match weights.filter(|&weight| weight > 0).min() {
                Some(distance) if distance < step.floor => return None,
                Some(distance) if distance + self.covering <= listed + divisor => {
                    return Some((distance, listed));
                }
                _ => listed += divisor,
            }
        }
    }

    /// Whether no cheap invariant prefers another root. Each is a function of the child's class, and
    /// of the floor.
    #[inline(always)]
    fn may_prefer_own_root(&mut self, listed: usize) -> bool {
        let (parent, words) = (&self.parent, self.parent.words);
        let is_outer = |word| parent.weight_outside(word) > 0;
        let outer = self.light.list.iter().filter(|&&word| is_outer(word));
        let least = outer.map(|&word| words.weight(word)).min();
        let is_lightest = |word| is_outer(word) && Some(words.weight(word)) == least;
        if self.roots.is_outnumbered((&self.light.list, is_lightest), usize::MAX) {
            return false;
        }
        for further in 0..=FURTHER_WEIGHTS {
            let heaviest = listed + further * parent.step.divisor();
            if self.roots.tied.len() == 1 || further > 0 && self.light.cost(heaviest) > FURTHER_SUMS
            {
                break;
            } else if further > 0 {
                self.light.list_up_to(heaviest);
            }
            if self.roots.is_outranked(&self.light.list) {
                return false;
            }
        }
        true
    }
}

impl<S: Simd, P: Packing, const L: usize> Children for Sieved<S, P, L> {
    fn count(&self) -> u64 {
        self.count
    }

    fn roots_on_component(&self) -> usize {
        self.roots.on_each_set()
    }

    fn parts(&self) -> usize {
        1 + self.orbits.len()
    }

    fn examine(
        &mut self,
        part: usize,
        wanted: Wanted,
        into: &mut Yield,
        stop: &AtomicBool,
    ) -> Outcome {
        let Some(index) = part.checked_sub(1) else {
            return self.examine_settled(wanted, into, stop);
        };
        self.simd.enter(
            #[inline(always)]
            || self.examine_orbit(self.orbits[index], wanted, into, stop),
        )
    }

    fn strikes(&self) -> u64 {
        self.simd.enter(
            #[inline(always)]
            || self.too_light.len(),
        )
    }

    fn struck(&self, numbers: &[u64]) -> Vec<Code> {
        self.too_light
            .select(numbers)
            .into_iter()
            .filter_map(|place| self.child_at(place))
            .collect()
    }
}
