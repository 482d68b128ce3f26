//! Matrices over a ring, and the ways that papers make them.

use extremal_algebra::{Element, Field, Matrix};

use super::ring::{Entry, Ring};
use crate::SpaceError;
use crate::space::refuse;

/// The most rows and columns, which keeps a product to seconds.
const MAX_SIZE: usize = 1024;

#[derive(Clone)]
pub(super) struct Grid {
    pub(super) ring: Ring,
    /// At least one, and none is empty.
    pub(super) rows: Vec<Vec<Entry>>,
}

impl Grid {
    pub(super) fn new(
        ring: Ring,
        (height, width): (usize, usize),
        entry: impl Fn(usize, usize) -> Entry,
    ) -> Result<Self, SpaceError> {
        if height.max(width) > MAX_SIZE {
            refuse!("a matrix in a formula has at most {MAX_SIZE} rows and columns");
        }
        let rows =
            Vec::from_iter((0..height).map(|i| Vec::from_iter((0..width).map(|j| entry(i, j)))));
        if !rows.iter().flatten().all(|&entry| ring.contains(entry)) {
            refuse!("a Gray image over {ring} meets entries that are not in that ring");
        }
        Ok(Self { ring, rows })
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.rows[0].len())
    }

    pub(super) fn vector(&self) -> Result<&[Entry], SpaceError> {
        let [row] = &self.rows[..] else {
            refuse!("a vector is one row, and not {}", self.rows.len())
        };
        Ok(row)
    }

    /// What both lie in. Only a Gray image is over another ring than the formula's, and that is smaller.
    pub(super) fn ring_with(&self, other: Ring) -> Ring {
        let field = if other.field.order() < self.ring.field.order() {
            other.field
        } else {
            self.ring.field
        };
        Ring { field, has_u: self.ring.has_u && other.has_u, ..self.ring }
    }

    pub(super) fn transpose(&self) -> Result<Self, SpaceError> {
        let (height, width) = self.shape();
        Self::new(self.ring, (width, height), |i, j| self.rows[j][i])
    }

    pub(super) fn times(&self, other: &Self, ring: Ring) -> Result<Self, SpaceError> {
        let ((height, inner), (rows, width)) = (self.shape(), other.shape());
        if inner != rows {
            refuse!("a {height} × {inner} matrix cannot be multiplied by a {rows} × {width} one");
        }
        let entry =
            |i: usize, j: usize| ring.dot(&self.rows[i], other.rows.iter().map(|row| row[j]));
        Self::new(self.ring_with(other.ring), (height, width), entry)
    }

    /// Each row is the last one moved to the right, with the entry that wraps round multiplied by `twist`.
    pub(super) fn circulant(&self, twist: Entry, ring: Ring) -> Result<Self, SpaceError> {
        let v = self.vector()?;
        let n = v.len();
        Self::new(
            self.ring,
            (n, n),
            |i, j| if j < i { ring.mul(twist, v[n + j - i]) } else { v[j - i] },
        )
    }

    /// Each row is the last one moved to the left.
    pub(super) fn reverse_circulant(&self) -> Result<Self, SpaceError> {
        let v = self.vector()?;
        Self::new(self.ring, (v.len(), v.len()), |i, j| v[(i + j) % v.len()])
    }

    /// σ(v), which has in row p and column q the coefficient of g(p)⁻¹ g(q).
    pub(super) fn of_group_ring(&self, group: &str) -> Result<Self, SpaceError> {
        let (v, plain) =
            (self.vector()?, group.replace([' ', '_', '{', '}'], "").replace('×', "x"));
        let number =
            |text: &str| text.parse::<usize>().ok().filter(|it| (1..=MAX_SIZE).contains(it));
        let pair = |mark| {
            plain.strip_prefix('C')?.split_once(mark).and_then(|(m, n)| number(m).zip(number(n)))
        };
        let single = |letter| plain.strip_prefix(letter).and_then(number);
        let (order, quotient): (usize, Box<dyn Fn(usize, usize) -> usize>) = if let Some((m, n)) =
            pair(",").or(single('C').map(|m| (m, 1)))
        {
            let exponent = move |place: usize| n * (place % m) + place / m;
            let place = move |exponent: usize| m * (exponent % n) + exponent / n;
            (m * n, Box::new(move |p, q| place((m * n + exponent(q) - exponent(p)) % (m * n))))
        } else if let Some((m, n)) = pair("xC") {
            (m * n, Box::new(move |p, q| m * ((n + q / m - p / m) % n) + (m + q % m - p % m) % m))
        } else if let Some(m) =
            single('D').filter(|order| order.is_multiple_of(2)).map(|order| order / 2)
        {
            // (bˢaⁱ)⁻¹ bᵗaʲ is aʲ⁻ⁱ if s = t, and otherwise baⁱ⁺ʲ.
            (
                2 * m,
                Box::new(
                    move |p, q| {
                        if p / m == q / m { (m + q % m - p % m) % m } else { m + (p + q) % m }
                    },
                ),
            )
        } else {
            refuse!("the group of sigma is written as C8, C4,2, C4xC2 or D8");
        };
        if order != v.len() {
            refuse!("{group} has {order} elements, but the vector has {} entries", v.len());
        }
        Self::new(self.ring, (order, order), |p, q| v[quotient(p, q)])
    }

    /// The rows and their multiples by `scalar`, each under a map of an entry to two, which go to two halves.
    fn image(
        &self,
        ring: Ring,
        scalar: Entry,
        map: impl Fn(Entry) -> [Entry; 2],
    ) -> Result<Self, SpaceError> {
        let (height, width) = self.shape();
        Self::new(ring, (2 * height, 2 * width), |i, j| {
            let factor = if i < height { Entry::ONE } else { scalar };
            map(self.ring.mul(factor, self.rows[i % height][j % width]))[j / width]
        })
    }

    /// The Gray map φ(a + bu) = (b | a + b).
    pub(super) fn phi(&self) -> Result<Self, SpaceError> {
        if !self.ring.has_u {
            refuse!("phi takes a matrix over F2+uF2 or F4+uF4, and this is over {}", self.ring);
        }
        let map = |Entry(a, b)| [b, self.ring.field.add(a, b)].map(|it| Entry(it, Element::ZERO));
        self.image(Ring { has_u: false, ..self.ring }, Entry::U, map)
    }

    /// The Gray map ψ(p + qω) = (p + q | p).
    pub(super) fn psi(&self) -> Result<Self, SpaceError> {
        if self.ring.field.order() != 4 {
            refuse!("psi takes a matrix over F4 or F4+uF4, and this is over {}", self.ring);
        }
        let ring = Ring { field: Field::binary(), ..self.ring };
        let map = |Entry(a, b)| {
            let part = |bit: u8| {
                Entry(
                    Element::from_byte(a.byte() >> bit & 1),
                    Element::from_byte(b.byte() >> bit & 1),
                )
            };
            [ring.add(part(0), part(1)), part(0)]
        };
        self.image(ring, Entry(self.ring.field.generator_power(1), Element::ZERO), map)
    }

    /// The row (1, 0, X), and (−y, cy, r) with y = r · X for each row r.
    pub(super) fn built_up(&self, x: &[Entry], c: Entry) -> Result<Self, SpaceError> {
        let (ring, (height, width)) = (self.ring, self.shape());
        let minus_one = ring.neg(Entry::ONE);
        if x.len() != width || !x.iter().chain([&c]).all(|&entry| ring.contains(entry)) {
            refuse!("building up needs c and {width} entries of X over {ring}");
        } else if ring.dot(x, x.iter().copied()) != minus_one || ring.mul(c, c) != minus_one {
            refuse!("building up needs X · X = −1 and c² = −1");
        }
        Self::new(ring, (height + 1, width + 2), |i, j| {
            let y = || ring.dot(x, self.rows[i - 1].iter().copied());
            match (i, j) {
                (0, 0) => Entry::ONE,
                (0, 1) => Entry::ZERO,
                (0, _) => x[j - 2],
                (_, 0) => ring.neg(y()),
                (_, 1) => ring.mul(c, y()),
                _ => self.rows[i - 1][j - 2],
            }
        })
    }

    /// The matrix itself or, where its ring stands for binary codes, its image under ψ and then φ.
    pub(super) fn generator(mut self) -> Result<Matrix, SpaceError> {
        if self.ring.is_mapped && self.ring.field.order() == 4 {
            self = self.psi()?;
        }
        if self.ring.has_u {
            self = self.phi()?;
        }
        let rows = self.rows.iter().map(|row| row.iter().map(|entry| entry.0).collect());
        Ok(Matrix::new(self.ring.field, self.shape().1, rows.collect()))
    }
}
