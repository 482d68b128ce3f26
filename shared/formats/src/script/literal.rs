//! Lists and scalars as a script spells them, and the drafts that they make.

use std::mem::take;

use extremal_algebra::Field;

use super::{Script, Value};
use crate::draft::{Draft, Spelling, check_shape};
use crate::element::{Integers, is_generator, roots, words};
use crate::line::{cells, characters, holds_several_rows};
use crate::source::excerpt;
use crate::syntax::{bracketed, items, list, split_once};
use crate::{Result, refuse};

/// Bounds what names that are defined by one another can grow to.
const LONGEST_SCALAR: usize = 200;

impl<'a> Script<'a, '_> {
    /// `text` with the script's names written out, if it is a formula in those and numbers.
    pub(super) fn scalar(&self, text: &str) -> Option<String> {
        let mut scalar = String::new();
        for word in words(Some(text).filter(|text| (1..=LONGEST_SCALAR).contains(&text.len()))?) {
            match self.names.get(word) {
                Some(Value::Scalar(value)) => scalar += &format!("({value})"),
                None if word.ends_with(".1") => match self.names.get(&word[..word.len() - 2])? {
                    Value::Field(field) => scalar += &self.generator_of(*field),
                    _ => return None,
                },
                None if word.starts_with("Z(") => {
                    let order = self.names.get(word[2..].trim_end_matches(')'));
                    scalar += &if let Some(Value::Scalar(q)) = order {
                        format!("Z({q})")
                    } else {
                        word.into()
                    };
                }
                None if word.chars().all(|c| c.is_ascii_digit() || "+-*^() ".contains(c)) => {
                    scalar += word
                }
                _ => return None,
            }
        }
        (scalar.len() <= LONGEST_SCALAR).then_some(scalar)
    }

    /// What is inside a list's brackets: entries, rows, or whole matrices.
    pub(super) fn literal(&mut self, inside: &'a str) -> Result<Value<'a>> {
        let inside = inside.trim_matches('*').trim();
        if !inside.contains([',', '['])
            && (holds_several_rows(inside)
                || inside.contains('\n') && inside.lines().all(|row| cells(row).nth(1).is_some()))
        {
            return self.rows_without_commas(inside);
        }
        let Some(first) = items(inside).next() else { return Ok(Value::List(inside)) };
        let holds_matrices = match (self.row(first), self.names.get(first)) {
            (Some(row), _) => items(row).next().is_some_and(|entry| self.row(entry).is_some()),
            (_, Some(Value::Matrix(_) | Value::Code(_))) => true,
            _ if first.starts_with('"') => false,
            _ if first.contains('[') || first.contains("Code") => true,
            _ => return Ok(Value::List(inside)),
        };
        if holds_matrices {
            for item in items(inside) {
                if !matches!(
                    self.evaluate(item)?,
                    Value::Matrix(_) | Value::Code(_) | Value::Several
                ) {
                    refuse!(
                        self.source.line(item),
                        "{} is neither a row nor a matrix, and scripts are not run; spell it out, or correct its brackets and commas",
                        excerpt(item)
                    );
                }
            }
            return Ok(Value::Several);
        }
        let mut draft = self.draft(self.source.line(first));
        let mut field = None;
        for item in items(inside) {
            let line = self.source.line(item);
            if let Some(row) = self.row(item) {
                let entries = self.entries(row, &mut field)?;
                draft.push_row(line, items(entries).map(unquoted), &mut self.drafts.budget)?;
            } else if item.starts_with('"') {
                let digits = characters(unquoted(item)).filter(|digit| *digit != " ");
                draft.push_row(line, digits, &mut self.drafts.budget)?;
            } else {
                refuse!(line, "{} is not a row; correct its brackets and commas", excerpt(item));
            }
        }
        self.finish(draft, field).map(Value::Matrix)
    }

    /// Julia's `[1 0; 0 1]`.
    fn rows_without_commas(&mut self, inside: &'a str) -> Result<Value<'a>> {
        let mut draft = self.draft(self.source.line(inside));
        for row in inside.split([';', '\n']).filter(|row| !row.trim().is_empty()) {
            draft.push_row(self.source.line(row), cells(row), &mut self.drafts.budget)?;
        }
        self.finish(draft, None).map(Value::Matrix)
    }

    /// What is inside a row: `[1, 0]`, `vector([1, 0])`, or the name of one.
    fn row(&self, item: &'a str) -> Option<&'a str> {
        match bracketed(item) {
            Some(("" | "\\", _, inside)) => Some(inside),
            Some(("vector" | "Vector", _, inside)) => list(inside),
            Some((space, b'[', inside)) => {
                let space = self.names.get(space.strip_suffix('!')?.trim_end())?;
                matches!(space, Value::Vectors(..)).then_some(inside)
            }
            _ => match self.names.get(item)? {
                Value::List(inside) => Some(inside),
                _ => None,
            },
        }
    }

    /// A list's entries, after the field that Magma may put first: `GF(3) | 1, 2`.
    fn entries(&mut self, list: &'a str, field: &mut Option<Field>) -> Result<&'a str> {
        self.unused.remove(&self.source.offset(list));
        let Some((universe, entries)) =
            list.contains('|').then(|| split_once(list, b'|')).flatten()
        else {
            return Ok(list);
        };
        match self.evaluate(universe)? {
            Value::Field(named) if *field.get_or_insert(named) == named => Ok(entries),
            _ => refuse!(
                self.source.line(list),
                "{} is not the matrix's field; correct it",
                excerpt(universe)
            ),
        }
    }

    /// Cuts a flat list into rows.
    pub(super) fn reshape(
        &mut self,
        line: usize,
        list: &'a str,
        rows: Option<usize>,
        columns: Option<usize>,
    ) -> Result<usize> {
        let mut field = None;
        let mut entries = items(self.entries(list, &mut field)?).peekable();
        let count = entries.clone().count();
        let columns = columns.or(count.checked_div(rows.unwrap_or(1))).unwrap_or(0);
        check_shape(line, rows.unwrap_or(0), columns)?;
        if !count.is_multiple_of(columns) {
            refuse!(
                line,
                "{count} entries do not fill rows of {columns}; correct the list or the sizes"
            );
        }
        let mut draft = self.draft(line);
        draft.columns = columns;
        while let Some(first) = entries.peek() {
            let line = self.source.line(first);
            draft.push_row(line, entries.by_ref().take(columns), &mut self.drafts.budget)?;
        }
        self.finish(draft, field)
    }

    pub(super) fn zeros(&mut self, line: usize, rows: usize, columns: usize) -> Result<usize> {
        let mut draft = self.draft(line);
        draft.fill((rows, columns), "0", &mut self.drafts.budget)?;
        self.drafts.push(draft)
    }

    pub(super) fn draft(&mut self, line: usize) -> Draft {
        Draft::new(line, take(&mut self.caption))
    }

    /// Writes out the script's names in the entries, while they still mean what they meant there.
    fn finish(&mut self, mut draft: Draft, field: Option<Field>) -> Result<usize> {
        for spelling in &mut draft.spellings {
            let text = spelling.text.trim_end_matches('\\').replace("\\\n", "").replace('\n', " ");
            // `F!2` and `F(2)` only say that the entry is in the field.
            let coerced = text
                .split_once(['!', '('])
                .filter(|(name, _)| matches!(self.names.get(name.trim()), Some(Value::Field(_))));
            let text =
                coerced.map_or(&text[..], |(name, _)| text[name.len()..].trim_start_matches('!'));
            if words(text).any(|word| is_generator(word) && matches!(self.names.get(word), Some(value) if !matches!(value, Value::Scalar(_)))) {
                refuse!(spelling.line, "{} uses a name that is no known field element; define the field as GF(q)", excerpt(text));
            }
            spelling.text = self.scalar(text).unwrap_or_else(|| text.into());
        }
        if draft.spellings.iter().any(|spelling| roots(&spelling.text).next().is_some()) {
            draft.integers = Integers::Multiples;
        }
        let line = draft.line;
        let place = self.drafts.push(draft)?;
        self.coerce(line, place, field)?;
        Ok(place)
    }

    /// Puts a draft in the field that the script gives it, which overrules any comment.
    pub(super) fn coerce(&mut self, line: usize, place: usize, field: Option<Field>) -> Result<()> {
        let Some(field) = field else { return Ok(()) };
        let earlier = self.fields.insert(place, field).unwrap_or(field);
        if earlier != field {
            refuse!(line, "the matrix is put in both {earlier} and {field}; keep one field");
        }
        let is_free = |it: &&Spelling| words(&it.text).any(is_generator);
        if let Some(free) = self.drafts.list[place]
            .spellings
            .iter()
            .find(is_free)
            .filter(|_| self.has_own_root(field))
        {
            refuse!(
                free.line,
                "{} uses a name that the field does not give; name its generator",
                excerpt(&free.text)
            );
        }
        let draft = &mut self.drafts.list[place];
        draft.caption.fields.clear();
        draft.caption.name_field(line, field);
        draft.integers = Integers::Multiples;
        Ok(())
    }
}

fn unquoted(text: &str) -> &str {
    text.trim_matches('"')
}
