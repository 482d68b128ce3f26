//! Short vectors over GF(p) in one machine word, and affine and quadratic maps between them.

use extremal_algebra::{Element, Field};

/// A vector over GF(p), with the same number of bits for each digit.
pub(super) type Packed = u64;

/// The arithmetic of [`Packed`] vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Digits {
    radix: Packed,
    width: usize,
    /// The lowest bit of each digit.
    ones: Packed,
}

impl Digits {
    pub(super) fn new(field: Field) -> Self {
        let radix = field.characteristic() as Packed;
        // A spare bit holds the sum of two digits until it is reduced.
        let width = if radix == 2 { 1 } else { radix.ilog2() as usize + 2 };
        let ones = (0..Packed::BITS as usize / width).map(|place| 1 << (place * width)).sum();
        Self { radix, width, ones }
    }

    /// How many digits fit.
    pub(super) fn capacity(self) -> usize {
        Packed::BITS as usize / self.width
    }

    pub(super) fn unit(self, place: usize) -> Packed {
        1 << (place * self.width)
    }

    /// The bits of the digit at `place`.
    pub(super) fn mask(self, place: usize) -> Packed {
        ((1 << self.width) - 1) << (place * self.width)
    }

    #[inline]
    pub(super) fn digit(self, vector: Packed, place: usize) -> usize {
        (vector >> (place * self.width)) as usize & ((1 << self.width) - 1)
    }

    /// The digits of `entries`, one entry after another.
    pub(super) fn pack(self, field: Field, entries: impl Iterator<Item = Element>) -> Packed {
        let join = |vector, (place, digit): (usize, Element)| {
            vector | (Packed::from(digit.byte()) * self.unit(place))
        };
        match field.degree() {
            1 => entries.enumerate().fold(0, join),
            _ => entries.flat_map(|entry| field.digits(entry)).enumerate().fold(0, join),
        }
    }

    #[inline]
    pub(super) fn add(self, a: Packed, b: Packed) -> Packed {
        if self.radix == 2 { a ^ b } else { self.reduce(a + b) }
    }

    #[inline]
    pub(super) fn neg(self, a: Packed) -> Packed {
        if self.radix == 2 { a } else { self.reduce(self.ones * self.radix - a) }
    }

    #[inline]
    fn reduce(self, sum: Packed) -> Packed {
        let top = self.width - 1;
        let overflows = (sum + self.ones * ((1 << top) - self.radix)) >> top & self.ones;
        sum - overflows * self.radix
    }

    /// Fills `points` with `origin` plus each combination of `directions`. The coefficient of the
    /// first direction changes fastest.
    pub(super) fn span(
        self,
        origin: Packed,
        directions: impl Iterator<Item = Packed>,
        points: &mut Vec<Packed>,
    ) {
        points.clear();
        points.push(origin);
        for direction in directions {
            let size = points.len();
            for _ in 1..self.radix {
                let end = points.len();
                points.extend_from_within(end - size..);
                points[end..].iter_mut().for_each(|point| *point = self.add(*point, direction));
            }
        }
    }
}

/// An affine map between packed vectors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct AffineMap {
    digits: Digits,
    origin: Packed,
    /// For each place, every multiple of its column.
    multiples: Vec<Packed>,
}

impl AffineMap {
    pub(super) fn new(
        digits: Digits,
        origin: Packed,
        columns: impl Iterator<Item = Packed>,
    ) -> Self {
        let multiples = columns.flat_map(|column| {
            std::iter::successors(Some(0), move |&multiple| Some(digits.add(multiple, column)))
                .take(digits.radix as usize)
        });
        Self { digits, origin, multiples: multiples.collect() }
    }

    pub(super) fn identity(digits: Digits, places: usize) -> Self {
        Self::new(digits, 0, (0..places).map(|place| digits.unit(place)))
    }

    #[inline]
    pub(super) fn apply(&self, vector: Packed) -> Packed {
        let digits = self.digits;
        let columns = self.multiples.chunks_exact(digits.radix as usize).enumerate();
        columns.fold(self.origin, |sum, (place, multiples)| {
            digits.add(sum, multiples[digits.digit(vector, place)])
        })
    }
}

/// The map x ↦ B(o + x, o + x), for a bilinear B with packed values.
pub(super) struct QuadraticMap {
    digits: Digits,
    /// B on the unit vectors, and on o after them.
    products: Vec<Vec<Packed>>,
}

impl QuadraticMap {
    pub(super) fn new(digits: Digits, products: Vec<Vec<Packed>>) -> Self {
        Self { digits, products }
    }

    fn origin(&self) -> usize {
        self.products.len() - 1
    }

    fn polar(&self, i: usize, j: usize) -> Packed {
        self.digits.add(self.products[i][j], self.products[j][i])
    }

    /// Calls `visit` with each x that is zero outside `places`, and with the value at x, or at
    /// x − o unless `shifted`.
    pub(super) fn scan(
        &self,
        places: &[usize],
        shifted: bool,
        mut visit: impl FnMut(Packed, Packed),
    ) {
        let digits = self.digits;
        let (low, high) = places.split_at(places.len().div_ceil(2));
        let (low_points, low_values) = self.table(low, false);
        let (high_points, high_values) = self.table(high, shifted);
        let polars: Vec<AffineMap> = low
            .iter()
            .map(|&place| {
                let origin = if shifted { self.polar(self.origin(), place) } else { 0 };
                AffineMap::new(digits, origin, (0..self.origin()).map(|i| self.polar(i, place)))
            })
            .collect();
        let mut cross = Vec::new();
        for (&point, &value) in high_points.iter().zip(&high_values) {
            digits.span(value, polars.iter().map(|polar| polar.apply(point)), &mut cross);
            for ((&low_point, &low_value), &cross) in low_points.iter().zip(&low_values).zip(&cross)
            {
                visit(point | low_point, digits.add(low_value, cross));
            }
        }
    }

    /// The points and values on `places`, from Q(x + d) = Q(x) + B(x, d) + B(d, x) + Q(d).
    fn table(&self, places: &[usize], shifted: bool) -> (Vec<Packed>, Vec<Packed>) {
        let (digits, origin) = (self.digits, self.origin());
        let (mut points, mut steps) = (Vec::new(), Vec::new());
        digits.span(0, places.iter().map(|&place| digits.unit(place)), &mut points);
        let mut values = vec![if shifted { self.products[origin][origin] } else { 0 }];
        for (index, &place) in places.iter().enumerate() {
            let first = if shifted { self.polar(origin, place) } else { 0 };
            let first = digits.add(first, self.products[place][place]);
            digits.span(first, places[..index].iter().map(|&i| self.polar(i, place)), &mut steps);
            for _ in 1..digits.radix {
                let end = values.len();
                values.extend_from_within(end - steps.len()..);
                for (value, step) in values[end..].iter_mut().zip(&mut steps) {
                    *value = digits.add(*value, *step);
                    *step = digits.add(*step, self.polar(place, place));
                }
            }
        }
        (points, values)
    }
}
