//! Hashes of rows that no monomial semilinear map changes.

use std::ops::Range;

use extremal_algebra::Draws;

use super::block::{MAX_COLUMNS, Row, RowBlock};
use super::field::{ConstituentField, Log};
use crate::search::mix;

/// Stand for entries that are zero.
const MARKS: [u32; 3] = [0x9e37_79b9, 0x85eb_ca6b, 0xc2b2_ae35];

pub(super) struct Invariants {
    /// A hash of the orbit of each unit under inversion and the automorphisms of K, twice over.
    classes: Vec<u32>,
    /// The power of each unit that the tori do not change.
    powers: Vec<u32>,
}

/// A hash for each column.
pub(super) type Profiles = [u64; MAX_COLUMNS];

type Entries = [Log; MAX_COLUMNS];
/// For each column. A block that has profiles has few information sets.
type Counts = [u16; MAX_COLUMNS];

/// For each of the first `columns`, a hash of how many information sets of the span of `rows` it shares
/// with each other column.
pub(super) fn bases(field: &ConstituentField, rows: &[Row], columns: usize) -> Profiles {
    let mut profiles: Profiles = [0; MAX_COLUMNS];
    if rows.len() >= 2 {
        let mut pairs = [[0; MAX_COLUMNS]; MAX_COLUMNS];
        count_bases(field, (&mut with_room(rows), rows.len()), 0..columns, &mut pairs);
        for (first, second) in (0..columns).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let hash = mix(0, pairs[first][second].into());
            profiles[first] = profiles[first].wrapping_add(hash);
            profiles[second] = profiles[second].wrapping_add(hash);
        }
    }
    profiles
}

/// The rows, and room for a basis of each smaller rank.
fn with_room(rows: &[Row]) -> Vec<Entries> {
    let mut spans = vec![[Log::ZERO; MAX_COLUMNS]; rows.len() * (rows.len() + 1) / 2];
    spans.iter_mut().zip(rows).for_each(|(entries, row)| *entries = row.entries);
    spans
}

/// The information sets of the first `rank` of `spans` on the `next` columns: their number, and how many
/// hold each column. It adds those that hold two to `pairs`. The rest of `spans` is room to work in.
fn count_bases(
    field: &ConstituentField,
    (spans, rank): (&mut [Entries], usize),
    next: Range<usize>,
    pairs: &mut [Counts; MAX_COLUMNS],
) -> (u16, Counts) {
    let (rows, room) = spans.split_at_mut(rank);
    let mut all = 0;
    let mut counts = [0; MAX_COLUMNS];
    if let [a, b] = rows {
        // Two columns are independent if they are different points of the projective line.
        const NO_POINT: u32 = u32::MAX;
        let mut points = [NO_POINT; MAX_COLUMNS];
        for column in next.clone() {
            let (a, b) = (a[column], b[column]);
            let at_infinity = if a.is_zero() { NO_POINT } else { NO_POINT - 1 };
            let point = if b.is_zero() { at_infinity } else { field.div(a, b).0 };
            points[column] = point;
            for earlier in next.start..column {
                let other = points[earlier];
                let is_basis = u16::from((point != other) & (point.max(other) != NO_POINT));
                pairs[earlier][column] += is_basis;
                counts[earlier] += is_basis;
                counts[column] += is_basis;
                all += is_basis;
            }
        }
        return (all, counts);
    }
    for column in next.start..next.end + 1 - rank {
        if shorten_once(field, (rows, column), column + 1..next.end, room) {
            let (bases, later) = count_bases(field, (room, rank - 1), column + 1..next.end, pairs);
            for sums in [&mut counts, &mut pairs[column]] {
                sums.iter_mut().zip(later).for_each(|(sum, count)| *sum += count);
            }
            counts[column] += bases;
            all += bases;
        }
    }
    (all, counts)
}

/// Writes `some` entries of a basis of the words that are zero in `column`, unless all words are.
#[inline(always)]
fn shorten_once(
    field: &ConstituentField,
    (rows, column): (&[Entries], usize),
    some: Range<usize>,
    shorter: &mut [Entries],
) -> bool {
    let Some(place) = rows.iter().position(|row| !row[column].is_zero()) else { return false };
    let pivot = &rows[place];
    let others = rows.iter().enumerate().filter(|(index, _)| *index != place);
    for (shorter, (_, row)) in shorter.iter_mut().zip(others) {
        let factor = field.neg(field.div(row[column], pivot[column]));
        for at in some.clone() {
            shorter[at] = field.add(row[at], field.mul(factor, pivot[at]));
        }
    }
    true
}

impl Invariants {
    /// `seed` chooses the hashes.
    pub(super) fn new(block: &RowBlock, seed: u64) -> Self {
        let field = &block.field;
        let characteristic = block.shift.field().characteristic() as u32;
        let mut draws = Draws::new(seed);
        let mut classes = vec![0; field.units as usize];
        for first in 0..field.units {
            let hash = draws.bits() as u32 | 1;
            let mut unit = Log(first);
            while classes[unit.0 as usize] == 0 {
                classes[unit.0 as usize] = hash;
                classes[field.div(Log::ONE, unit).0 as usize] = hash;
                unit = field.pow(unit, characteristic);
            }
        }
        let power = |log| field.pow(Log(log), field.units / block.torus_period).0;
        Self { classes: classes.repeat(2), powers: (0..field.units).map(power).collect() }
    }

    /// Of a quotient of two units.
    #[inline]
    fn class(&self, a: u32, b: u32) -> u32 {
        self.classes[a as usize + self.powers.len() - b as usize]
    }

    /// Three sums over the pairs of columns: of a hash of the cross-ratio of two rows there, and of its
    /// product with a hash of the ratio within the first row, and within the second.
    #[inline]
    pub(super) fn of_pair(&self, a: &[Log], b: &[Log]) -> [u32; 3] {
        let units = self.powers.len() as u32;
        let mut columns = [[0u32; 3]; MAX_COLUMNS / 2];
        let mut count = 0;
        let mut sums = [0u32; 3];
        let mut add =
            |terms: [u32; 3]| (0..3).for_each(|i| sums[i] = sums[i].wrapping_add(terms[i]));
        for (a, b) in a.iter().zip(b) {
            match (self.powers.get(a.0 as usize), self.powers.get(b.0 as usize)) {
                (Some(&first), Some(&second)) => {
                    let ratio = a.0 + units - b.0;
                    columns[count] = [ratio.min(ratio.wrapping_sub(units)), first, second];
                    count += 1;
                }
                (None, None) => add([MARKS[0], 0, 0]),
                (None, _) => add([MARKS[1], MARKS[2], 0]),
                (_, None) => add([MARKS[1], 0, MARKS[2]]),
            }
        }
        for (index, x) in columns[..count].iter().enumerate() {
            for y in &columns[..index] {
                let [cross, first, second] = [0, 1, 2].map(|i| self.class(x[i], y[i]));
                add([cross, cross.wrapping_mul(first), cross.wrapping_mul(second)]);
            }
        }
        sums
    }

    /// For the span of k rows on the first `columns`. Any k − 1 independent columns leave one word up to
    /// a factor, and a column's profile is the sum of the hashes of the words that it helps to leave.
    /// With one row, it is a hash of that column's ratios to the others.
    pub(super) fn profiles(
        &self,
        field: &ConstituentField,
        rows: &[Row],
        columns: usize,
    ) -> Profiles {
        let mut profiles = [0; MAX_COLUMNS];
        if let [row] = rows {
            let powers =
                row.entries[..columns].iter().map(|entry| self.powers.get(entry.0 as usize));
            for (profile, own) in profiles.iter_mut().zip(powers.clone()) {
                let ratios = powers.clone().filter_map(|other| Some(self.class(*own?, *other?)));
                *profile = ratios.map(u64::from).sum();
            }
        } else if !rows.is_empty() {
            self.shorten(field, (&mut with_room(rows), rows.len()), 0..columns, &mut profiles);
        }
        profiles
    }

    /// Shortens the first `rank` of `spans` on each of the `next` columns in turn, and then on later
    /// ones. Returns the sum of the hashes. The rest of `spans` is room to work in.
    fn shorten(
        &self,
        field: &ConstituentField,
        (spans, rank): (&mut [Entries], usize),
        next: Range<usize>,
        profiles: &mut Profiles,
    ) -> u64 {
        let (rows, room) = spans.split_at_mut(rank);
        if rank == 1 {
            return self.of_word(&rows[0][..next.end]);
        }
        let mut sum = 0u64;
        for column in next.start..next.end + 2 - rank {
            if !shorten_once(field, (rows, column), 0..next.end, room) {
                continue;
            }
            let hashes = self.shorten(field, (room, rank - 1), column + 1..next.end, profiles);
            profiles[column] = profiles[column].wrapping_add(hashes);
            sum = sum.wrapping_add(hashes);
        }
        sum
    }

    fn of_word(&self, word: &[Log]) -> u64 {
        let mut powers = [0; MAX_COLUMNS];
        let mut count = 0;
        for entry in word {
            let power = self.powers.get(entry.0 as usize);
            powers[count] = power.copied().unwrap_or(0);
            count += usize::from(power.is_some());
        }
        let mut sum = 0u32;
        for (index, &power) in powers[..count].iter().enumerate() {
            sum = powers[..index]
                .iter()
                .fold(sum, |sum, &other| sum.wrapping_add(self.class(power, other)));
        }
        mix(sum.into(), count as u64)
    }
}
