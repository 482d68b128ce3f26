//! The enumerators of one family that have given values for some parameters.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::notation::values;
use super::tokens::{Token, tokens};
use super::{Enumerator, Family};

/// A family, with values for none, some or all of its parameters, as in `W68,2 gamma=5` or
/// `W64,2 with β ∈ {0, 4-8}`.
#[derive(Clone, Debug)]
pub struct Pattern {
    family: Arc<Family>,
    /// For each parameter, its values in order. It may have any if there are none.
    values: Vec<Vec<i64>>,
}

/// Why some text is no pattern.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct PatternError(String);

impl Pattern {
    /// Its family.
    pub fn family(&self) -> &Arc<Family> {
        &self.family
    }

    /// Whether `enumerator` is one of these, under whichever name.
    pub fn admits(&self, enumerator: &Enumerator) -> bool {
        let other = enumerator.family();
        let fits = |(value, wanted): (&i64, &Vec<i64>)| wanted.is_empty() || wanted.contains(value);
        other.case == self.family.case
            && (self.family.values(&other.counts(enumerator.values())))
                .is_some_and(|values| values.iter().zip(&self.values).all(fits))
    }

    /// Whether it admits every enumerator that `other` does, as far as their values show.
    pub fn includes(&self, other: &Self) -> bool {
        let holds = |(own, other): (&Vec<i64>, &Vec<i64>)| {
            own.is_empty() || !other.is_empty() && other.iter().all(|value| own.contains(value))
        };
        self.family.name() == other.family.name()
            && self.values.iter().zip(&other.values).all(holds)
    }

    fn read(text: &str) -> Result<Self, String> {
        let tokens = tokens(text)?;
        let [Token::Name(family), rest @ ..] = &tokens[..] else {
            return Err("start with the name of a family, as in W68,2 gamma=5".into());
        };
        let (name, symbols) = (family.name(), family.symbols());
        let mut pattern = Self { family: family.clone(), values: vec![Vec::new(); symbols.len()] };
        for group in rest.chunk_by(|_, next| !matches!(next, Token::Symbol(_) | Token::Name(_))) {
            let [Token::Symbol(symbol), given @ ..] = group else {
                return Err(
                    "give one family, and each value after its parameter, as in W68,2 gamma=5"
                        .into(),
                );
            };
            let Some(index) = symbols.iter().position(|own| own.to_lowercase() == *symbol) else {
                let own = if symbols.is_empty() { "none".into() } else { symbols.join(" and ") };
                return Err(format!("{name} has no parameter `{symbol}`; it has {own}"));
            };
            let mut given = values(given)?;
            given.sort_unstable();
            given.dedup();
            if given.is_empty() || !pattern.values[index].is_empty() {
                return Err(format!("give {symbol} once, with a value or a list of them"));
            }
            let range = family.ranges().map(|mut ranges| ranges.swap_remove(index));
            if let Some(range) =
                range.filter(|range| !given.iter().any(|value| range.contains(value)))
            {
                return Err(format!(
                    "in {name}, {symbol} lies from {} to {}",
                    range.start(),
                    range.end()
                ));
            }
            pattern.values[index] = given;
        }
        Ok(pattern)
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.family.name() == other.family.name() && self.values == other.values
    }
}

impl Eq for Pattern {}

impl FromStr for Pattern {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Self, PatternError> {
        Self::read(text).map_err(PatternError)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family.name())?;
        let pairs = self.family.symbols().iter().zip(&self.values);
        for (index, (symbol, values)) in pairs.filter(|(_, values)| !values.is_empty()).enumerate()
        {
            write!(f, "{} {symbol}", if index == 0 { " with" } else { "," })?;
            let text = Vec::from_iter(values.iter().map(ToString::to_string)).join(", ");
            if values.len() == 1 { write!(f, " = {text}") } else { write!(f, " ∈ {{{text}}}") }?;
        }
        Ok(())
    }
}
