//! The three ways to hold the group, and the notation of cycles.

use super::{Family, Parity, Space, SpaceError, SpaceFlags, refuse};
use crate::groups::{Permutation, orbits};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Cycle lengths, laid left to right.
    Cycles(Vec<usize>),
    /// For each generator, the image of each point.
    Group(Vec<Vec<usize>>),
    Family {
        family: Family,
        length: usize,
        parity: Option<Parity>,
    },
}

impl Shape {
    /// As cycles, if there is one generator and it has them side by side.
    pub(super) fn of(generators: &[Permutation]) -> Self {
        let cycles = orbits(generators);
        match generators.len() == 1 && cycles.concat().is_sorted() {
            true => Self::Cycles(cycles.iter().map(Vec::len).collect()),
            false => Self::Group(generators.iter().map(Permutation::images).collect()),
        }
    }

    /// The flags that give it.
    pub(super) fn flags(&self) -> SpaceFlags {
        let mut flags = SpaceFlags::default();
        match self {
            Self::Cycles(cycles) => match type_text(cycles) {
                Some(text) => flags.aut = Some(text),
                None => flags.cycles = Some(list_text(cycles.iter().copied())),
            },
            Self::Group(generators) => {
                flags.perms = generators.iter().map(|images| permutation_text(images)).collect();
                flags.length = Some(self.length() as u64);
            }
            Self::Family { family, length, parity } => {
                flags.family = Some(family.to_string());
                flags.length = Some(*length as u64);
                flags.parity = parity.map(|parity| parity.to_string());
            }
        }
        flags
    }

    pub(super) fn length(&self) -> usize {
        match self {
            Self::Cycles(cycles) => cycles.iter().sum(),
            Self::Group(generators) => generators[0].len(),
            Self::Family { length, .. } => *length,
        }
    }
}

pub(super) fn checked_length(length: u64) -> Result<usize, SpaceError> {
    match usize::try_from(length) {
        Ok(0) => refuse!("the length is 0; give at least one coordinate"),
        Ok(length) if length <= Space::MAX_LENGTH => Ok(length),
        _ => refuse!(
            "the length is past the limit of {} for a space; choose a shorter one",
            Space::MAX_LENGTH
        ),
    }
}

fn is_separator(c: char) -> bool {
    c == ',' || c == ';' || c.is_whitespace()
}

/// Numbers between commas or spaces. One too large to hold is as bad as the largest that fits.
pub(super) fn numbers(text: &str) -> Option<Vec<u64>> {
    let number = |word: &str| {
        word.bytes().all(|b| b.is_ascii_digit()).then(|| word.parse().unwrap_or(u64::MAX))
    };
    text.split(is_separator).filter(|word| !word.is_empty()).map(number).collect()
}

/// Reads m-(c,f), with whatever dash and spaces the paper had.
pub(super) fn parse_type(text: &str) -> Result<Vec<usize>, SpaceError> {
    let dash = |c: char| "-‐‑‒–—−".contains(c) || c.is_whitespace();
    let parts = text.trim().trim_matches('$').split_once('(').and_then(|(order, rest)| {
        Some((numbers(order.trim_end_matches(dash))?, numbers(rest.strip_suffix(')')?)?))
    });
    let Some((&[order @ 1..=u64::MAX], &[cycles, fixed])) =
        parts.as_ref().map(|(a, b)| (&a[..], &b[..]))
    else {
        refuse!(
            "cannot read the type `{text}`; write m-(c,f) for c cycles of length m and f fixed points, as in '23-(2,2)'"
        );
    };
    checked_length(order.saturating_mul(cycles).saturating_add(fixed))?;
    Ok([vec![order as usize; cycles as usize], vec![1; fixed as usize]].concat())
}

/// Reads the lengths of the cycles or orbits, where `7^5` stands for five of length 7.
pub(super) fn parse_lengths(what: &str, text: &str) -> Result<Vec<usize>, SpaceError> {
    let list = text.trim().trim_matches(['(', ')', '[', ']']).replace(['{', '}'], "");
    let run = |word: &str| match numbers(&word.replacen('^', " ", 1))?[..] {
        [length @ 1..=u64::MAX] if !word.contains('^') => Some((length, 1)),
        [length @ 1..=u64::MAX, times] => Some((length, times)),
        _ => None,
    };
    let words = list.split(is_separator).filter(|word| !word.is_empty());
    let Some(runs) = words.map(run).collect::<Option<Vec<_>>>() else {
        refuse!(
            "cannot read the {what} `{text}`; list their lengths, each at least 1, as in 14,7,1 or 7^5,1"
        );
    };
    let add =
        |sum: u64, &(length, times): &(u64, u64)| sum.saturating_add(length.saturating_mul(times));
    checked_length(runs.iter().fold(0, add))?;
    Ok(runs.into_iter().flat_map(|(length, times)| vec![length as usize; times as usize]).collect())
}

/// m-(c,f), if the cycles have that pattern.
fn type_text(cycles: &[usize]) -> Option<String> {
    let count = cycles.iter().take_while(|&&length| length == cycles[0]).count();
    let fixed = &cycles[count..];
    fixed
        .iter()
        .all(|&length| length == 1)
        .then(|| format!("{}-({count},{})", cycles[0], fixed.len()))
}

fn list_text(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(",")
}

fn permutation_text(images: &[usize]) -> String {
    let cycles = orbits(&[Permutation::new(images.len(), |point| images[point])]);
    let moved = cycles.into_iter().filter(|cycle| cycle.len() > 1);
    let text: String =
        moved.map(|cycle| format!("({})", list_text(cycle.iter().map(|p| p + 1)))).collect();
    if text.is_empty() { "()".into() } else { text }
}
