//! The rings GF(q) and GF(q) + u GF(q) with u² = 0, and their entries as papers print them.

use std::fmt;
use std::str::FromStr;

use extremal_algebra::{Element, Field};

use crate::SpaceError;
use crate::space::refuse;

/// What the entries of a formula lie in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ring {
    pub(super) field: Field,
    pub(super) has_u: bool,
    /// Whether its codes stand for their binary Gray images.
    pub(super) is_mapped: bool,
}

/// a + bu.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Entry(pub(super) Element, pub(super) Element);

impl Entry {
    pub(super) const ZERO: Self = Self(Element::ZERO, Element::ZERO);
    pub(super) const ONE: Self = Self(Element::ONE, Element::ZERO);
    pub(super) const U: Self = Self(Element::ZERO, Element::ONE);
}

impl From<Field> for Ring {
    fn from(field: Field) -> Self {
        Self { field, has_u: false, is_mapped: false }
    }
}

impl FromStr for Ring {
    type Err = SpaceError;

    fn from_str(text: &str) -> Result<Self, SpaceError> {
        let plain = text.to_lowercase().replace([' ', '_', '(', ')', '{', '}', 'g'], "");
        let (order, has_u) = match &*plain {
            "f2" => (2, false),
            "f4" => (4, false),
            "f2+uf2" => (2, true),
            "f4+uf4" => (4, true),
            _ => refuse!("the ring is F2, F4, F2+uF2 or F4+uF4; for another field, give --field"),
        };
        let field = Field::new(order).map_err(|error| SpaceError(error.to_string()))?;
        Ok(Self { field, has_u, is_mapped: true })
    }
}

impl fmt::Display for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.has_u {
            true => write!(f, "F{0}+uF{0}", self.field.order()),
            false => self.field.fmt(f),
        }
    }
}

impl Ring {
    pub(super) fn add(self, x: Entry, y: Entry) -> Entry {
        Entry(self.field.add(x.0, y.0), self.field.add(x.1, y.1))
    }

    pub(super) fn neg(self, x: Entry) -> Entry {
        Entry(self.field.neg(x.0), self.field.neg(x.1))
    }

    pub(super) fn mul(self, x: Entry, y: Entry) -> Entry {
        let field = self.field;
        Entry(field.mul(x.0, y.0), field.add(field.mul(x.0, y.1), field.mul(x.1, y.0)))
    }

    pub(super) fn dot(self, x: &[Entry], y: impl Iterator<Item = Entry>) -> Entry {
        x.iter().zip(y).fold(Entry::ZERO, |sum, (&x, y)| self.add(sum, self.mul(x, y)))
    }

    pub(super) fn contains(self, x: Entry) -> bool {
        let is_element = |it: Element| usize::from(it.byte()) < self.field.order();
        is_element(x.0) && is_element(x.1) && (self.has_u || x.1.is_zero())
    }

    /// Over a ring with u, a hexadecimal digit has the bits 8 = uω, 4 = ω, 2 = u and 1 = 1.
    pub(super) fn digit(self, digit: char) -> Option<Entry> {
        let entry = match digit {
            'u' => Entry::U,
            'w' | 'ω' if self.field.degree() > 1 => {
                Entry(self.field.generator_power(1), Element::ZERO)
            }
            '0'..='9' | 'A'..='F' if self.has_u => {
                let bits = digit.to_digit(16)? as u8;
                let part = |bits: u8| Element::from_byte(bits & 1 | bits >> 1 & 2);
                Entry(part(bits), part(bits >> 1))
            }
            _ => Entry(self.field.element(digit.to_digit(10)?.into())?, Element::ZERO),
        };
        Some(entry).filter(|&entry| self.contains(entry))
    }

    /// A digit, an element of the field, or a sum such as `u + 1` or `uw + w`.
    pub(super) fn entry(self, text: &str) -> Option<Entry> {
        if !self.has_u {
            return Some(Entry(self.field.parse_element(text).ok()?, Element::ZERO));
        }
        let term = |term: &str| {
            let factors = Vec::from_iter(term.chars().filter(|c| !" *".contains(*c)));
            let is_product = factors.len() == 1 || factors.iter().all(|c| "uwω".contains(*c));
            let product =
                factors.iter().try_fold(Entry::ONE, |it, &c| Some(self.mul(it, self.digit(c)?)));
            product.filter(|_| is_product && !factors.is_empty())
        };
        text.split('+').try_fold(Entry::ZERO, |sum, text| Some(self.add(sum, term(text)?)))
    }

    /// Entries with no commas between them, as in `3u0u01`.
    pub(super) fn run(self, text: &str) -> Option<Vec<Entry>> {
        let digits = text.chars().filter(|c| !c.is_whitespace());
        let entries = digits.map(|digit| self.digit(digit)).collect::<Option<Vec<_>>>();
        entries.filter(|entries| entries.len() > 1 && self.field.order() <= 10)
    }
}
