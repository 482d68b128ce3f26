//! Numbers, matrices and maps on the wire. Whatever arrives is checked.

use extremal_algebra::{Element, Field, Matrix, Monomial};
use extremal_codes::MAX_LENGTH;
use extremal_tasks::Task;
use num_bigint::BigUint;

use crate::wire;

/// No space has a span of this many digits, and reading longer numbers takes quadratic time.
const MAX_DIGITS: usize = 1 << 20;

/// A message that does not describe anything valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(String);

impl Malformed {
    /// With this cause.
    pub fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

impl From<Malformed> for tonic::Status {
    fn from(error: Malformed) -> Self {
        Self::invalid_argument(error.0)
    }
}

pub(crate) fn required<T>(value: Option<T>, name: &str) -> Result<T, Malformed> {
    value.ok_or_else(|| Malformed(format!("the message lacks its {name}")))
}

/// Reads a count or a position.
pub fn natural(digits: &str) -> Result<BigUint, Malformed> {
    let number = (digits.len() <= MAX_DIGITS).then(|| digits.parse().ok()).flatten();
    number.ok_or_else(|| Malformed::new("a count or position is not a decimal number"))
}

fn entry_bits(field: Field) -> usize {
    (field.order() - 1).ilog2() as usize + 1
}

impl From<&Matrix> for wire::Matrix {
    fn from(matrix: &Matrix) -> Self {
        let (width, rows) = (entry_bits(matrix.field()), matrix.rows());
        let mut entries = Vec::with_capacity((width * rows.len() * matrix.columns()).div_ceil(8));
        let (mut pending, mut count) = (0u16, 0);
        for entry in rows.iter().flatten() {
            pending |= u16::from(entry.byte()) << count;
            count += width;
            if count >= 8 {
                entries.push(pending as u8);
                (pending, count) = (pending >> 8, count - 8);
            }
        }
        entries.extend((count > 0).then_some(pending as u8));
        Self {
            field: matrix.field().order() as u32,
            columns: matrix.columns() as u32,
            rows: rows.len() as u32,
            entries,
        }
    }
}

impl TryFrom<&wire::Matrix> for Matrix {
    type Error = Malformed;

    fn try_from(matrix: &wire::Matrix) -> Result<Self, Malformed> {
        let field = Field::new(matrix.field.into()).map_err(Malformed::new)?;
        let (rows, columns) = (matrix.rows as usize, matrix.columns as usize);
        if !(1..=MAX_LENGTH).contains(&columns) || rows > MAX_LENGTH {
            return Err(Malformed(format!("a matrix has from 1 to {MAX_LENGTH} rows and columns")));
        }
        let width = entry_bits(field);
        if matrix.entries.len() != (width * rows * columns).div_ceil(8) {
            return Err(Malformed::new("a matrix has too many or too few entries"));
        }
        let numbers = Vec::from_iter(matrix.numbers());
        if let Some(number) = numbers.iter().find(|&&number| usize::from(number) >= field.order()) {
            return Err(Malformed(format!("{number} is not in {field}")));
        }
        let rows = numbers
            .chunks_exact(columns)
            .map(|row| row.iter().copied().map(Element::from_byte).collect());
        Ok(Self::new(field, columns, rows.collect()))
    }
}

impl wire::Matrix {
    fn entry_bits(&self) -> usize {
        (self.field.clamp(2, 256) - 1).ilog2() as usize + 1
    }

    /// The entries' numbers, row by row.
    fn numbers(&self) -> impl Iterator<Item = u8> {
        let width = self.entry_bits();
        let count =
            (self.rows as usize * self.columns as usize).min(8 * self.entries.len() / width);
        (0..count).map(move |index| {
            let (byte, shift) = (index * width / 8, index * width % 8);
            let next = self.entries.get(byte + 1).copied().unwrap_or(0);
            (u16::from_le_bytes([self.entries[byte], next]) >> shift & ((1 << width) - 1)) as u8
        })
    }

    /// Bytes that compare as the rows do, among matrices of one field and length.
    pub fn sort_key(&self) -> Vec<u8> {
        let width = self.entry_bits();
        if width == 1 {
            return self.entries.iter().map(|byte| byte.reverse_bits()).collect();
        }
        let numbers = Vec::from_iter(self.numbers());
        let byte = |some: &[u8]| {
            (1..).zip(some).fold(0, |byte, (place, number)| byte | number << (8 - place * width))
        };
        numbers.chunks(8 / width).map(byte).collect()
    }

    /// Reads rows that must have the field and the length of `task`.
    pub(crate) fn read_in(&self, task: &Task) -> Result<Matrix, Malformed> {
        let rows = Matrix::try_from(self)?;
        if (rows.field(), rows.columns()) != task.ambient() {
            return Err(Malformed::new("a code has the wrong field or length"));
        }
        Ok(rows)
    }
}

impl From<&Monomial> for wire::Monomial {
    fn from(map: &Monomial) -> Self {
        Self {
            images: map.images().iter().map(|&image| image as u32).collect(),
            scalars: map.scalars().iter().map(|scalar| scalar.byte()).collect(),
        }
    }
}

impl wire::Monomial {
    pub(crate) fn read(&self, field: Field, length: usize) -> Result<Monomial, Malformed> {
        let mut images = self.images.clone();
        images.sort_unstable();
        let is_unit = |&scalar: &u8| (1..field.order()).contains(&scalar.into());
        if !images.into_iter().eq(0..length as u32)
            || self.scalars.len() != length
            || !self.scalars.iter().all(is_unit)
        {
            return Err(Malformed::new("an automorphism is not a monomial map on the code"));
        }
        let entry = |i: usize| (self.images[i] as usize, Element::from_byte(self.scalars[i]));
        Ok(Monomial::new(field, length, entry))
    }
}

impl wire::Worker {
    /// The host in its name.
    pub fn host(&self) -> &str {
        host_in(&self.name)
    }
}

impl wire::Hello {
    /// The host in its name.
    pub fn host(&self) -> &str {
        host_in(&self.name)
    }
}

fn host_in(name: &str) -> &str {
    name.rsplit_once(':').map_or(name, |(host, _)| host)
}
