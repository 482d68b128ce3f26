//! Lists of enumerators, as papers print them and people type them.
//!
//! A list is a run of names, each followed by values for its parameters, as in
//! `W68,2: γ = 3, β ∈ {88, 90, 100-104}`. A parameter that is given again starts another group of the
//! same family. A table whose heading names the parameters has one enumerator in each row.

use std::str::FromStr;
use std::sync::Arc;

use super::columns::Columns;
use super::tokens::{Token, tokens};
use super::{Enumerator, Family};
use crate::formats;

/// The most enumerators in one list.
const MAX_ENUMERATORS: usize = 100_000;

/// Why a list cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ListError {
    line: usize,
    cause: String,
}

/// The numbers that `tokens` stand for.
pub(super) fn values(mut tokens: &[Token]) -> Result<Vec<i64>, String> {
    let mut values = Vec::new();
    loop {
        tokens = match (tokens, &values[..]) {
            ([], _) => return Ok(values),
            ([Token::Number(value), rest @ ..], _) => {
                values.push(*value);
                rest
            }
            ([Token::Ellipsis, Token::Number(to), ..], [.., before, from])
                if before < from
                    && from.abs_diff(*before) > 1
                    && to.abs_diff(*from).is_multiple_of(from.abs_diff(*before)) =>
            {
                return Err(format!(
                    "`{before}, {from}, …, {to}` can be read in two ways; write {from}..{to}, or list the values"
                ));
            }
            ([Token::Dash | Token::Ellipsis, Token::Number(to), rest @ ..], &[.., from])
                if from < *to =>
            {
                if to.abs_diff(from) > MAX_ENUMERATORS.saturating_sub(values.len()) as u64 {
                    return Err(too_many());
                }
                values.extend(from + 1..=*to);
                rest
            }
            _ => {
                return Err("a range must go from a lower value to a higher one, as in 3-10".into());
            }
        };
    }
}

fn too_many() -> String {
    format!("a list is limited to {MAX_ENUMERATORS} enumerators")
}

/// What has been read so far.
#[derive(Default)]
struct Reader {
    found: Vec<Enumerator>,
    family: Option<Arc<Family>>,
    /// The group in hand: each parameter with what follows it.
    group: Vec<(String, Vec<Token>)>,
    /// Whether the family has had a group.
    is_used: bool,
    /// The parameters that a table's heading names.
    heading: Vec<String>,
}

impl Reader {
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let mut tokens = tokens(line)?;
        let symbol = |token: &Token| {
            if let Token::Symbol(symbol) = token { Some(symbol.clone()) } else { None }
        };
        let heading: Option<Vec<String>> = tokens.iter().map(symbol).collect();
        if let Some(heading) = heading.filter(|heading| !heading.is_empty() && !line.contains('='))
        {
            self.heading = heading;
            return Ok(());
        }
        if !self.heading.is_empty()
            && tokens.iter().all(|token| matches!(token, Token::Name(_) | Token::Number(_)))
        {
            let (names, numbers): (Vec<_>, Vec<_>) =
                tokens.into_iter().partition(|token| matches!(token, Token::Name(_)));
            let family = if let [.., Token::Name(family)] = &names[..] {
                Some(family)
            } else {
                self.family.as_ref()
            };
            let is_own = |symbol: &&String| {
                family
                    .is_none_or(|it| it.symbols().iter().any(|own| own.to_lowercase() == **symbol))
            };
            let columns =
                Vec::from_iter(self.heading.iter().filter(is_own).cloned().map(Token::Symbol));
            if !numbers.is_empty() && columns.len() != numbers.len() {
                return Err(
                    "the row needs one value for each of its family's parameters in the heading"
                        .into(),
                );
            }
            tokens = names
                .into_iter()
                .chain(columns.into_iter().zip(numbers).flat_map(<[Token; 2]>::from))
                .collect();
        }
        tokens.into_iter().try_for_each(|token| self.take(token))
    }

    fn take(&mut self, token: Token) -> Result<(), String> {
        match token {
            Token::Name(family) => {
                self.end_group()?;
                (self.family, self.is_used) = (Some(family), false);
            }
            Token::Symbol(symbol) => {
                let family = self.family.as_ref().ok_or_else(|| {
                    format!("`{symbol}` comes before any family's name, such as W64,2")
                })?;
                if !family.symbols().iter().any(|own| own.to_lowercase() == symbol) {
                    let own = Some(family.symbols().join(" and ")).filter(|own| !own.is_empty());
                    return Err(format!(
                        "{} has no parameter `{symbol}`; it has {}",
                        family.name(),
                        own.unwrap_or("none".into())
                    ));
                } else if self.group.iter().any(|(given, _)| *given == symbol) {
                    self.end_group()?;
                }
                self.group.push((symbol, Vec::new()));
            }
            _ => self
                .group
                .last_mut()
                .ok_or("a value comes before its parameter; write as in W64,2 β = 8")?
                .1
                .push(token),
        }
        Ok(())
    }

    /// Takes every combination of the group's values.
    fn end_group(&mut self) -> Result<(), String> {
        let group = std::mem::take(&mut self.group);
        let Some(family) = self.family.as_ref().filter(|_| !self.is_used || !group.is_empty())
        else {
            return Ok(());
        };
        let mut points = vec![Vec::new()];
        for symbol in family.symbols() {
            let given = group.iter().find(|(given, _)| *given == symbol.to_lowercase());
            let values = values(given.map_or(&[], |(_, tokens)| tokens))?;
            if values.is_empty() {
                return Err(format!("{} needs a value of {symbol} in each group", family.name()));
            } else if self.found.len() + points.len() * values.len() > MAX_ENUMERATORS {
                return Err(too_many());
            }
            points = points
                .iter()
                .flat_map(|point| values.iter().map(|value| [&point[..], &[*value]].concat()))
                .collect();
        }
        for point in points {
            let outside = || {
                let pairs = family
                    .symbols()
                    .iter()
                    .zip(&point)
                    .map(|(symbol, value)| format!("{symbol} = {value}"));
                format!(
                    "no code has {} with {}; `extremal enumerators` gives the ranges",
                    family.name(),
                    Vec::from_iter(pairs).join(", ")
                )
            };
            self.found.push(Enumerator::new(family, &point).ok_or_else(outside)?);
        }
        self.is_used = true;
        Ok(())
    }
}

/// The enumerators in a file, sorted and each once.
pub fn read_enumerators(bytes: &[u8]) -> Result<Vec<Enumerator>, ListError> {
    let text = formats::text(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let (mut reader, mut last, mut columns) = (Reader::default(), 1, None);
    let is_data = |line: &&str| {
        !line.starts_with("```")
            && !line.starts_with("sep=")
            && !line.trim_start().starts_with(['#', '%'])
            && line.contains(char::is_alphanumeric)
    };
    for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| is_data(text)) {
        columns = columns.or_else(|| Columns::of(text));
        let text = &columns.as_ref().map_or(text.into(), |columns| columns.narrow(text));
        // A whole group is ended here, so that an error in it names its own line.
        let is_whole = |reader: &Reader| {
            reader.family.as_ref().is_some_and(|it| it.symbols().len() == reader.group.len())
        };
        let starts_anew = tokens(text)
            .is_ok_and(|tokens| matches!(tokens.first(), Some(Token::Name(_) | Token::Symbol(_))));
        if starts_anew && is_whole(&reader) {
            reader.end_group().map_err(|cause| ListError { line: last, cause })?;
        }
        reader.read_line(text).map_err(|cause| ListError { line, cause })?;
        last = line;
    }
    reader.end_group().map_err(|cause| ListError { line: last, cause })?;
    reader.found.sort();
    reader.found.dedup();
    Ok(reader.found)
}

impl FromStr for Enumerator {
    type Err = ListError;

    fn from_str(text: &str) -> Result<Self, ListError> {
        // Reports hold thousands of plain names, and a look for a table's columns costs the most.
        let mut reader = Reader::default();
        let is_plain = !text.contains(['\n', '\r'])
            && reader.read_line(text).and_then(|()| reader.end_group()).is_ok();
        let found = match is_plain && reader.found.len() == 1 {
            true => reader.found,
            false => read_enumerators(text.as_bytes())?,
        };
        let only = <[Self; 1]>::try_from(found);
        only.map(|[only]| only)
            .map_err(|_| ListError { line: 1, cause: "give one enumerator".into() })
    }
}
