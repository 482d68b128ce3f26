//! Words of at most 64 symbols over GF(2), GF(3) and GF(4), for a sieve that holds very many.

use std::ops::{BitOr, Range};

use extremal_algebra::{Element, Field, InnerProduct, Vector};

use super::simd::MAX_LANES;
use super::table::{load, splat};
use super::{Binary, Kernel, Limb, Packing, Quaternary, Simd, Ternary};

/// Evaluates the body with the packing of a field of at most four elements bound to the name.
macro_rules! with_short_packing {
    ($field:expr, |$packing:ident| $body:expr) => {
        match $field.order() {
            2 => {
                let $packing = Binary($field);
                $body
            }
            3 => {
                let $packing = Ternary($field);
                $body
            }
            _ => {
                let $packing = Quaternary($field);
                $body
            }
        }
    };
}

/// The vectors that are compared with a word between two branches.
const UNROLLED: usize = 4;

/// A packed word. The symbols past its length are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(Limb);

impl Word {
    /// The most symbols.
    pub const CAPACITY: usize = 64;

    /// The Hamming weight.
    #[inline]
    pub fn weight(self) -> usize {
        (self.0[0] | self.0[1]).count_ones() as usize
    }

    /// The word with `places` zeros put in front, which is less than the capacity.
    #[inline]
    pub fn moved_up(self, places: usize) -> Self {
        Self(self.0.map(|plane| plane << places))
    }

    /// The symbols in a `range` that is not empty.
    #[inline]
    pub fn part(self, range: Range<usize>) -> Self {
        Self(self.0.map(|plane| plane >> range.start & u64::MAX >> (64 - range.len())))
    }

    /// One symbol.
    #[inline]
    pub fn symbol(self, place: usize) -> Element {
        Element::from_byte((self.0[0] >> place & 1 | (self.0[1] >> place & 1) << 1) as u8)
    }

    /// The first `length` symbols.
    pub fn unpack(self, length: usize) -> Vector {
        (0..length).map(|place| self.symbol(place)).collect()
    }
}

/// The sum of two words with disjoint supports.
impl BitOr for Word {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

/// A list of words, with the same plane of each side by side.
#[derive(Clone, Debug, Default)]
pub struct Words {
    len: usize,
    /// Each has a vector's room past the last word. A binary word has no second plane.
    planes: [Vec<u64>; 2],
}

impl Words {
    /// How many words there are.
    pub fn count(&self) -> usize {
        self.len
    }
}

/// For each word of a list, the number of a term. Neighbours with one number cost least.
#[derive(Clone, Debug)]
pub struct Picks {
    len: usize,
    /// The first of up to [`MAX_LANES`] words, and their number.
    steps: Vec<(u32, u32)>,
}

impl Picks {
    /// From the number for each word.
    pub fn new(numbers: &[u32]) -> Self {
        let mut len = 0;
        let mut steps = Vec::new();
        for alike in numbers.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_LANES)) {
            steps.push((len as u32, alike[0]));
            len += alike.len();
        }
        Self { len, steps }
    }
}

/// Some consecutive words of a list, which are all compared with the same probe.
#[derive(Clone, Debug)]
pub struct Run<T> {
    /// What the probe is made from.
    pub label: T,
    /// The words.
    pub words: Range<usize>,
}

/// The arithmetic of [`Word`]s over one field.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    field: Field,
    kernel: Kernel,
}

impl Arithmetic {
    /// `None` if the field has more than four elements.
    pub fn new(field: Field, kernel: Kernel) -> Option<Self> {
        (field.order() <= 4).then_some(Self { field, kernel })
    }

    /// Of at most [`Word::CAPACITY`] symbols.
    pub fn pack(self, symbols: &[Element]) -> Word {
        Word(with_short_packing!(self.field, |packing| packing.pack(symbols)))
    }

    /// The sum.
    #[inline]
    pub fn add(self, a: Word, b: Word) -> Word {
        Word(with_short_packing!(self.field, |packing| packing.add(a.0, b.0)))
    }

    /// The multiple.
    #[inline]
    pub fn scale(self, a: Word, factor: Element) -> Word {
        match factor.is_zero() {
            true => Word::default(),
            false => Word(with_short_packing!(self.field, |packing| packing.scale(a.0, factor))),
        }
    }

    /// The inner product.
    pub fn dot(self, a: Word, b: Word, product: InnerProduct) -> Element {
        with_short_packing!(self.field, |packing| packing.dot(a.0, b.0, product))
    }

    /// These words as a list.
    pub fn list(self, words: &[Word]) -> Words {
        let planes = if self.field.order() == 2 { 1 } else { 2 };
        let mut list = Words { len: words.len(), ..Words::default() };
        for (index, plane) in list.planes[..planes].iter_mut().enumerate() {
            plane.extend(words.iter().map(|word| word.0[index]).chain([0; MAX_LANES]));
        }
        list
    }

    /// Sets each word of `sums` to that of `base` plus the one of `terms` that is picked for it. The
    /// lists have the length of `picks`.
    pub fn add_picked(self, sums: &mut Words, base: &Words, terms: &[Word], picks: &Picks) {
        assert!(picks.len == sums.len && base.len == sums.len);
        with_short_packing!(self.field, |packing| with_simd!(self.kernel, |simd| simd.enter(
            #[inline(always)]
            || add_picked((simd, packing), sums, base, terms, picks)
        )))
    }

    /// Keeps the `items` whose probe for each run differs from all its words in `bound` places or
    /// more. `near` sees each of the others, with the first run that has a closer word.
    #[inline]
    pub fn retain_far<T>(
        self,
        items: &mut Vec<u32>,
        (runs, words, bound): (&[Run<T>], &Words, usize),
        probe: impl Fn(u32, &T) -> Word,
        mut near: impl FnMut(u32, &T),
    ) {
        with_short_packing!(self.field, |packing| with_simd!(self.kernel, |simd| simd.enter(
            #[inline(always)]
            || {
                let mut kept = 0;
                'items: for index in 0..items.len() {
                    let item = items[index];
                    for run in runs {
                        let probe = probe(item, &run.label);
                        if has_near((simd, packing), (words, run.words.clone()), probe, bound) {
                            near(item, &run.label);
                            continue 'items;
                        }
                    }
                    items[kept] = item;
                    kept += 1;
                }
                items.truncate(kept);
            }
        )))
    }

    /// Sets `found` to the places of those among the first `count` of `words` that have the given
    /// product with each of `others`.
    pub fn solutions(
        self,
        (words, count): (&Words, usize),
        (others, product): (&[(Word, Element)], InnerProduct),
        found: &mut Vec<u32>,
    ) {
        assert!(count <= words.len);
        found.clear();
        found.resize(count, 0);
        let kept = with_short_packing!(self.field, |packing| with_simd!(self.kernel, |simd| simd
            .enter(
                #[inline(always)]
                || solutions((simd, packing), (words, count), (others, product), found)
            )));
        found.truncate(kept);
    }
}

#[inline(always)]
fn add_picked<S: Simd, P: Packing>(
    (simd, packing): (S, P),
    sums: &mut Words,
    base: &Words,
    terms: &[Word],
    picks: &Picks,
) {
    let planes = [&base.planes[0][..], &base.planes[P::PLANES - 1][..]];
    let mut targets = sums.planes.each_mut().map(|plane| &mut plane[..]);
    // What a step writes past its own words, the next step overwrites.
    for &(start, pick) in &picks.steps {
        let term = splat(simd, terms[pick as usize].0);
        for at in (0..MAX_LANES / S::LANES).map(|vector| start as usize + vector * S::LANES) {
            let sum = packing.add_vectors(simd, load::<S, P>(simd, planes, at), term);
            (0..P::PLANES).for_each(|plane| simd.store(sum[plane], &mut targets[plane][at..]));
        }
    }
}

#[inline(always)]
fn solutions<S: Simd, P: Packing>(
    (simd, packing): (S, P),
    (words, count): (&Words, usize),
    (others, product): (&[(Word, Element)], InnerProduct),
    found: &mut [u32],
) -> usize {
    let planes = [&words.planes[0][..], &words.planes[P::PLANES - 1][..]];
    let mut kept = 0;
    for start in (0..count).step_by(64) {
        let end = count.min(start + 64);
        let mut solving = 0u64;
        if P::PLANES == 1 {
            for at in (start..end).step_by(S::LANES) {
                let words = simd.load(&planes[0][at..]);
                let mut defects = simd.splat(0);
                for (other, wanted) in others {
                    let common = simd.count_ones(simd.and(words, simd.splat(other.0[0])));
                    defects = simd.or(defects, simd.xor(common, simd.splat(wanted.byte().into())));
                }
                let one = simd.splat(1);
                solving |= u64::from(simd.below(simd.and(defects, one), one)) << (at - start);
            }
            solving &= u64::MAX >> (64 - (end - start));
        } else {
            for (at, (&low, &high)) in
                (start..end).zip(planes[0][start..].iter().zip(&planes[1][start..]))
            {
                let word = [low, high];
                let defects = others.iter().fold(0, |defects, (other, wanted)| {
                    defects | packing.dot(word, other.0, product).byte() ^ wanted.byte()
                });
                solving |= u64::from(defects == 0) << (at - start);
            }
        }
        while solving != 0 {
            found[kept] = start as u32 + solving.trailing_zeros();
            kept += 1;
            solving &= solving - 1;
        }
    }
    kept
}

/// Whether a word in `range` differs from `probe` in fewer than `bound` places.
#[inline(always)]
fn has_near<S: Simd, P: Packing>(
    (simd, packing): (S, P),
    (words, range): (&Words, Range<usize>),
    probe: Word,
    bound: usize,
) -> bool {
    let probe = splat(simd, probe.0);
    let limit = simd.splat(bound as u64);
    let planes = [&words.planes[0][..], &words.planes[P::PLANES - 1][..]];
    let mut at = range.start;
    while at + UNROLLED * S::LANES <= range.end {
        let window = planes.map(|plane| &plane[at..at + UNROLLED * S::LANES]);
        let mut least = limit;
        for vector in 0..UNROLLED {
            let words = load::<S, P>(simd, window, vector * S::LANES);
            least = simd.min(least, packing.distances(simd, words, probe));
        }
        if simd.below(least, limit) != 0 {
            return true;
        }
        at += UNROLLED * S::LANES;
    }
    let mut lanes = 0u64;
    let rest = at;
    while at < range.end {
        let distances = packing.distances(simd, load::<S, P>(simd, planes, at), probe);
        lanes |= u64::from(simd.below(distances, limit)) << (at - rest);
        at += S::LANES;
    }
    lanes & ((1 << (range.end - rest)) - 1) != 0
}
