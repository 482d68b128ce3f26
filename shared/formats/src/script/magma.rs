//! The constructors that only Magma has.

use extremal_algebra::Field;

use super::evaluate::Arguments;
use super::{Script, Value};
use crate::caption::Role;
use crate::source::excerpt;
use crate::syntax::{items, split_once};
use crate::{Result, refuse};

/// What is before and after the bar in `<… | …>`.
fn halves(inside: &str) -> (&str, &str) {
    split_once(inside, b'|').unwrap_or((inside, &inside[inside.len()..]))
}

impl<'a> Script<'a, '_> {
    /// `LinearCode<F, n | rows>`.
    pub(super) fn magma_code(&mut self, inside: &'a str) -> Result<Value<'a>> {
        let (line, (head, rows)) = (self.source.line(inside), halves(inside));
        let Arguments { field: Some(field), sizes, body: None } = self.arguments(inside, head)?
        else {
            refuse!(line, "the code's field is missing; write `LinearCode<GF(q), n | rows>`");
        };
        let &[n] = &sizes[..] else {
            refuse!(line, "the code's length is missing; write `LinearCode<GF(q), n | rows>`");
        };
        match self.span(line, field, n, rows)? {
            Value::Matrix(place) => self.code(line, place, Some(field), Role::Generator),
            other => Ok(other),
        }
    }

    /// `sub<V | rows>`.
    pub(super) fn subspace(&mut self, inside: &'a str) -> Result<Value<'a>> {
        let (line, (head, rows)) = (self.source.line(inside), halves(inside));
        match self.evaluate(head)? {
            Value::Vectors(field, n) => self.span(line, field, n, rows),
            _ => Ok(Value::Unknown),
        }
    }

    fn span(&mut self, line: usize, field: Field, n: usize, rows: &'a str) -> Result<Value<'a>> {
        let body = match items(rows).take(2).count() {
            0 => Value::Matrix(self.zeros(line, 0, n)?),
            1 => self.evaluate(rows)?,
            _ => self.literal(rows)?,
        };
        self.is_sage = Some(false);
        self.matrix(line, Arguments { field: Some(field), sizes: vec![n], body: Some(body) }, false)
    }

    /// `None` unless `name` is one of Magma's functions that is understood.
    pub(super) fn magma_call(
        &mut self,
        text: &'a str,
        name: &str,
        inside: &'a str,
    ) -> Option<Result<Value<'a>>> {
        Some(match name {
            "Sym" | "SymmetricGroup" => Ok(Value::Permutations),
            "HorizontalJoin" => self.join(text, inside),
            "Append" => self.evaluate(split_once(inside, b',')?.1).map(|value| match value {
                Value::Matrix(_) | Value::Code(_) => value,
                _ => Value::Unknown,
            }),
            "VectorSpace" | "KSpace" | "RSpace" | "IdentityMatrix" | "ScalarMatrix" => {
                let Arguments { field, sizes, body: None } = self.arguments(text, inside).ok()?
                else {
                    return None;
                };
                Ok(match (name, &sizes[..]) {
                    ("IdentityMatrix", &[k]) | ("ScalarMatrix", &[k, 1]) => {
                        Value::Identity(field?, k)
                    }
                    (_, &[n]) if name.ends_with("Space") => Value::Vectors(field?, n),
                    _ => return None,
                })
            }
            _ => return None,
        })
    }

    /// `HorizontalJoin(I, A)`, whose parts are no codes of their own.
    fn join(&mut self, text: &'a str, inside: &'a str) -> Result<Value<'a>> {
        let line = self.source.line(text);
        let parts: Vec<_> =
            items(inside).take(3).map(|item| self.evaluate(item)).collect::<Result<_>>()?;
        let shape = |part: &Value| match *part {
            Value::Identity(field, k) => Some((field, k)),
            Value::Matrix(place) => {
                Some((*self.fields.get(&place)?, self.drafts.list[place].rows.len()))
            }
            _ => None,
        };
        let shapes = Vec::from_iter(parts.iter().map(shape));
        let (field, height) = match shapes[..] {
            [Some(left), Some(right)] if left == right => left,
            _ => refuse!(
                line,
                "{} is not run; join two matrices of one field and height, each spelled out or an identity",
                excerpt(text)
            ),
        };
        let mut draft = self.draft(line);
        for row in 0..height {
            let cells = |part: &Value| -> Box<dyn Iterator<Item = &str>> {
                let &Value::Matrix(place) = part else {
                    return Box::new((0..height).map(|i| if i == row { "1" } else { "0" }));
                };
                let part = &self.drafts.list[place];
                let spell = |&symbol: &u16| part.spellings[usize::from(symbol)].text.as_str();
                Box::new(part.rows[row].iter().map(spell))
            };
            draft.push_row(line, parts.iter().flat_map(cells), &mut self.drafts.budget)?;
        }
        for part in parts {
            if let Value::Matrix(place) = part {
                self.parts.insert(place);
            }
        }
        let place = self.drafts.push(draft)?;
        self.coerce(line, place, Some(field))?;
        Ok(Value::Matrix(place))
    }
}
