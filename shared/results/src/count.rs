//! Numbers that may pass 2⁶⁴.

use num_bigint::BigUint;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// No count has more digits, and reading longer numbers takes quadratic time.
const MAX_DIGITS: usize = 1 << 20;

/// A count or a group order. JSON holds it as a string of decimal digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Count(pub BigUint);

impl<T: Into<BigUint>> From<T> for Count {
    fn from(number: T) -> Self {
        Self(number.into())
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digits = String::deserialize(deserializer)?;
        let number = (digits.len() <= MAX_DIGITS).then(|| digits.parse().ok()).flatten();
        number.map(Self).ok_or_else(|| de::Error::custom("a count is not a decimal number"))
    }
}
