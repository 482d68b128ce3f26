//! Short vectors over GF(p), packed into one integer: a bit for each digit if p = 2, and otherwise
//! four bits.

use extremal_algebra::{Element, Field};

/// The greatest characteristic whose sums fit four bits.
pub(in crate::tower::layered) const MAX_PRIME: usize = 7;

/// A packed vector of up to 128 bits.
pub(super) type Long = u128;
/// A packed vector of up to 32 bits, which can number the entries of a table.
pub(super) type Short = u32;

/// The arithmetic of packed vectors.
#[derive(Clone, Copy, Debug)]
pub(in crate::tower::layered) struct Radix {
    pub(super) prime: u32,
}

const ONES: u128 = u128::MAX / 15;

impl Radix {
    pub(in crate::tower::layered) fn of(field: Field) -> Self {
        Self { prime: field.characteristic() as u32 }
    }

    /// The bits of one digit.
    #[inline(always)]
    pub(super) fn width(self) -> usize {
        if self.prime == 2 { 1 } else { 4 }
    }

    /// How many digits fit a [`Long`].
    pub(in crate::tower::layered) fn long_digits(self) -> usize {
        128 / self.width()
    }

    /// How many vectors have this many digits, if they fit a [`Short`] and are at most `limit`.
    pub(in crate::tower::layered) fn vectors(self, digits: usize, limit: usize) -> Option<usize> {
        let count = (self.prime as usize).checked_pow(digits as u32)?;
        (count <= limit && digits * self.width() <= 32).then_some(count)
    }

    // Adding 8 − p sets the high bit of just those digits that have reached p.
    #[inline(always)]
    pub(super) fn add(self, a: Short, b: Short) -> Short {
        if self.prime == 2 {
            return a ^ b;
        }
        let ones = ONES as Short;
        let sum = a + b;
        sum - ((sum + ones * (8 - self.prime)) >> 3 & ones) * self.prime
    }

    #[inline(always)]
    pub(super) fn add_long(self, a: Long, b: Long) -> Long {
        if self.prime == 2 {
            return a ^ b;
        }
        let prime = Long::from(self.prime);
        let sum = a + b;
        sum - ((sum + ONES * (8 - prime)) >> 3 & ONES) * prime
    }

    /// a + `times` · b.
    #[inline(always)]
    pub(super) fn add_times(self, a: Short, times: u8, b: Short) -> Short {
        (0..times).fold(a, |sum, _| self.add(sum, b))
    }

    pub(super) fn add_long_times(self, a: Long, times: u8, b: Long) -> Long {
        (0..times).fold(a, |sum, _| self.add_long(sum, b))
    }

    /// The digit that makes `digit` zero.
    pub(super) fn minus(self, digit: u8) -> u8 {
        (self.prime as u8 - digit) % self.prime as u8
    }

    #[inline(always)]
    pub(super) fn digit(self, vector: Long, place: usize) -> u8 {
        (vector >> (place * self.width())) as u8 & ((1 << self.width()) - 1)
    }

    /// The places and values of the digits that are not zero.
    #[inline(always)]
    pub(super) fn support(self, mut vector: Long) -> impl Iterator<Item = (usize, u8)> {
        std::iter::from_fn(move || {
            let place = (vector != 0).then(|| vector.trailing_zeros() as usize / self.width())?;
            let digit = self.digit(vector, place);
            vector -= Long::from(digit) << (place * self.width());
            Some((place, digit))
        })
    }

    /// The number that has these digits in base p.
    #[inline(always)]
    pub(super) fn index(self, vector: Short) -> usize {
        if self.prime == 2 {
            return vector as usize;
        }
        let square = self.prime * self.prime;
        let pairs = (vector & 0x0f0f_0f0f) + (vector >> 4 & 0x0f0f_0f0f) * self.prime;
        let fours = (pairs & 0x00ff_00ff) + (pairs >> 8 & 0x00ff_00ff) * square;
        ((fours & 0xffff) + (fours >> 16) * square * square) as usize
    }

    /// The inverse of [`Self::index`].
    pub(super) fn vector(self, mut index: usize) -> Short {
        if self.prime == 2 {
            return index as Short;
        }
        let mut vector = 0;
        for shift in (0..32).step_by(self.width()) {
            vector |= (index as Short % self.prime) << shift;
            index /= self.prime as usize;
        }
        vector
    }

    /// The digits of `entries` over GF(p), one entry after another.
    pub(super) fn pack(self, field: Field, entries: impl IntoIterator<Item = Element>) -> Long {
        let digits = entries.into_iter().flat_map(|entry| field.digits(entry));
        let shifts = (0..128).step_by(self.width());
        digits
            .zip(shifts)
            .fold(0, |vector, (digit, shift)| vector | Long::from(digit.byte()) << shift)
    }

    /// Every combination of `vectors`, in the order of [`Self::index`] of the coefficients.
    pub(super) fn span_long(self, vectors: impl IntoIterator<Item = Long>) -> Vec<Long> {
        let mut span = vec![0];
        for vector in vectors {
            for index in 0..span.len() * (self.prime as usize - 1) {
                span.push(self.add_long(span[index], vector));
            }
        }
        span
    }

    pub(super) fn span(self, vectors: impl IntoIterator<Item = Short>) -> Vec<Short> {
        self.span_long(vectors.into_iter().map(Long::from))
            .into_iter()
            .map(|at| at as Short)
            .collect()
    }
}

/// A basis of GF(q) over GF(p), dual to [`Field::digits`].
pub(super) fn digit_values(field: Field) -> impl Iterator<Item = Element> + Clone {
    (0..field.degree())
        .map(move |place| Element::from_byte(field.characteristic().pow(place as u32) as u8))
}

/// The linear map onto the quotient by some vectors.
pub(super) struct Projection {
    radix: Radix,
    /// The image of each unit vector.
    images: Vec<Short>,
    /// How many vectors the quotient has.
    pub(super) size: usize,
}

impl Projection {
    /// `None` if the quotient of the vectors with this many `digits` is larger than `limit`.
    pub(super) fn new(radix: Radix, digits: usize, kernel: &[Long], limit: usize) -> Option<Self> {
        let mut rows: Vec<(usize, Long)> = Vec::new();
        let clear = |vector: Long, &(pivot, row): &(usize, Long)| {
            radix.add_long_times(vector, radix.minus(radix.digit(vector, pivot)), row)
        };
        for &vector in kernel {
            let reduced = rows.iter().fold(vector, clear);
            if let Some((pivot, _)) = radix.support(reduced).next() {
                let mut row = reduced;
                while radix.digit(row, pivot) != 1 {
                    row = radix.add_long(row, reduced);
                }
                rows.iter_mut().for_each(|(_, other)| *other = clear(*other, &(pivot, row)));
                rows.push((pivot, row));
            }
        }
        let size = radix.vectors(digits - rows.len(), limit)?;
        let mut projection = Self { radix, images: vec![0; digits], size };
        let free = (0..digits).filter(|place| rows.iter().all(|(pivot, _)| pivot != place));
        for (index, place) in free.enumerate() {
            projection.images[place] = 1 << (index * radix.width());
        }
        for (pivot, row) in rows {
            projection.images[pivot] = radix.add_times(0, radix.minus(1), projection.apply(row));
        }
        Some(projection)
    }

    #[inline]
    pub(super) fn apply(&self, vector: Long) -> Short {
        let terms = self.radix.support(vector);
        terms.fold(0, |sum, (place, digit)| self.radix.add_times(sum, digit, self.images[place]))
    }
}
