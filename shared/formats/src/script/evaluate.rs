//! The expressions that spell out fields, matrices and codes.

use extremal_algebra::Field;

use super::{Script, Value};
use crate::caption::{Role, field_of_order};
use crate::element::{Integers, roots};
use crate::source::excerpt;
use crate::syntax::{bracketed, items, split_once};
use crate::{Result, refuse};

const MAX_NESTING: usize = 16;
const MAX_ARGUMENTS: usize = 6;

/// A call's arguments, sorted by kind: the systems put them in different orders.
#[derive(Default)]
pub(super) struct Arguments<'a> {
    pub(super) field: Option<Field>,
    pub(super) sizes: Vec<usize>,
    /// The one argument of any other kind.
    pub(super) body: Option<Value<'a>>,
}

impl<'a> Script<'a, '_> {
    pub(super) fn evaluate(&mut self, text: &'a str) -> Result<Value<'a>> {
        if self.depth == MAX_NESTING {
            refuse!(
                self.source.line(text),
                "the brackets are nested too deeply; give a list of rows"
            );
        }
        self.depth += 1;
        let value = self.expression(text);
        self.depth -= 1;
        value
    }

    fn expression(&mut self, text: &'a str) -> Result<Value<'a>> {
        let line = self.source.line(text);
        if let Some(value) = self.names.get(text) {
            return Ok(value.clone());
        }
        if let Some(scalar) = self.scalar(text) {
            return Ok(Value::Scalar(scalar));
        }
        if let Some((left, right)) = split_once(text, b'!').or_else(|| split_once(text, b'*')) {
            return match (self.evaluate(left)?, self.evaluate(right)?) {
                (Value::Space(field, rows, columns), body) => self.matrix(
                    line,
                    Arguments { field: Some(field), sizes: vec![rows, columns], body: Some(body) },
                    true,
                ),
                (Value::Matrix(place), Value::Scalar(factor))
                | (Value::Scalar(factor), Value::Matrix(place)) => self.scale(line, place, &factor),
                (Value::Vectors(field, _), row @ Value::List(_)) => {
                    self.caption.name_field(line, field);
                    Ok(row)
                }
                (Value::Permutations, Value::List(_)) => Ok(Value::Permutations),
                (left, right) => self.not_run(text, [left, right]),
            };
        }
        match bracketed(text) {
            Some(("" | "\\", b'(', inside)) if split_once(inside, b',').is_none() => {
                self.evaluate(inside)
            }
            Some(("" | "\\", _, inside)) => self.literal(inside),
            Some(("LinearCode", b'<', inside)) => self.magma_code(inside),
            Some(("ext", b'<', inside)) => self.extension(inside),
            Some(("sub", b'<', inside)) => self.subspace(inside),
            Some((function, b'(', inside)) => self
                .magma_call(text, function, inside)
                .unwrap_or_else(|| self.call(text, function, inside)),
            _ => Ok(Value::Unknown),
        }
    }

    /// An operation on matrices would make them other than they are written.
    fn not_run(
        &self,
        text: &str,
        operands: impl IntoIterator<Item = Value<'a>>,
    ) -> Result<Value<'a>> {
        if operands.into_iter().any(|value| matches!(value, Value::Matrix(_) | Value::Several)) {
            refuse!(self.source.line(text), "{} is not run; give the matrix itself", excerpt(text));
        }
        Ok(Value::Unknown)
    }

    /// GAP's way into a field: `[[1, 0], [0, 1]] * Z(2)`.
    fn scale(&mut self, line: usize, place: usize, factor: &str) -> Result<Value<'a>> {
        let draft = &mut self.drafts.list[place];
        if roots(factor).next().is_none()
            || factor.contains(['+', '-'])
            || !self.scaled.insert(place)
        {
            refuse!(line, "this product is not run; give the matrix itself");
        }
        draft.integers = Integers::Multiples;
        for spelling in &mut draft.spellings {
            spelling.text = format!("({})*{factor}", spelling.text);
        }
        Ok(Value::Matrix(place))
    }

    fn call(&mut self, text: &'a str, function: &'a str, inside: &'a str) -> Result<Value<'a>> {
        let line = self.source.line(text);
        let (receiver, name) = function.rsplit_once('.').unwrap_or(("", function));
        if let Some(&Value::Field(field)) = self.names.get(function)
            && inside.starts_with('[')
        {
            return self.numbered_matrix(line, field, inside);
        }
        let is_primitive =
            name.to_lowercase().starts_with("primitive") || name == "multiplicative_generator";
        if is_primitive && self.roots.iter().any(|(field, _)| self.has_own_root(*field)) {
            refuse!(
                line,
                "{} depends on the system's choice; use the field's generator",
                excerpt(text)
            );
        }
        let role = match name {
            "GF" | "FiniteField" | "GaloisField" => return self.field(line, inside),
            "LinearCode" | "GeneratorMatCode" | "GeneratorMatCodeNC" => Some(Role::Generator),
            "CheckMatCode" | "from_parity_check_matrix" => Some(Role::ParityCheck),
            "Matrix" | "matrix" | "array" | "ImmutableMatrix" | "NullCode" | "ZeroCode" => None,
            "KMatrixSpace" | "RMatrixSpace" | "MatrixSpace" | "One" | "Zero" => None,
            "PrimitiveElement" | "PrimitiveRoot" | "ChangeRing" => None,
            _ => {
                return match (self.names.get(receiver).cloned(), name) {
                    (Some(Value::Field(field)), "gen") => {
                        Ok(Value::Scalar(self.generator_of(field)))
                    }
                    (
                        Some(Value::Field(field)),
                        "primitive_element" | "multiplicative_generator",
                    ) => Ok(Value::Scalar(format!("Z({})", field.order()))),
                    // Sage calls a space to make its elements.
                    _ if function.contains("MatrixSpace") || self.names.contains_key(function) => {
                        let Value::Space(field, rows, columns) = self.evaluate(function)? else {
                            return Ok(Value::Unknown);
                        };
                        let body = Some(self.evaluate(inside)?);
                        self.matrix(
                            line,
                            Arguments { field: Some(field), sizes: vec![rows, columns], body },
                            true,
                        )
                    }
                    _ => Ok(Value::Unknown),
                };
            }
        };
        let mut arguments = self.arguments(text, inside)?;
        match (name, arguments.field, &arguments.sizes[..], &arguments.body, role) {
            (.., [], &Some(Value::Matrix(place)), Some(role)) => {
                self.code(line, place, arguments.field, role)
            }
            ("NullCode" | "ZeroCode", Some(field), &[n], None, _) => {
                let place = self.zeros(line, 0, n)?;
                self.code(line, place, Some(field), Role::Generator)
            }
            ("One", Some(field), ..) => Ok(Value::Scalar(format!("Z({})^0", field.order()))),
            ("Zero", Some(field), ..) => Ok(Value::Scalar(format!("0*Z({})", field.order()))),
            ("PrimitiveElement" | "PrimitiveRoot", Some(field), ..) => {
                Ok(Value::Scalar(format!("Z({})", field.order())))
            }
            (_, Some(field), &[rows, columns], None, _) if name.ends_with("Space") => {
                Ok(Value::Space(field, rows, columns))
            }
            ("ImmutableMatrix", None, &[q], ..) => {
                arguments = Arguments {
                    field: Some(field_of_order(line, q)?),
                    sizes: Vec::new(),
                    ..arguments
                };
                self.matrix(line, arguments, false)
            }
            ("Matrix" | "matrix" | "array" | "ImmutableMatrix" | "ChangeRing", ..) => {
                self.matrix(line, arguments, name == "matrix")
            }
            _ => refuse!(line, "{} is not run; give it the matrix itself", excerpt(text)),
        }
    }

    /// `GF([[1, 3], [0, 2]])` of the package galois, whose integers are the numbers of elements.
    fn numbered_matrix(&mut self, line: usize, field: Field, rows: &'a str) -> Result<Value<'a>> {
        let Value::Matrix(place) = self.evaluate(rows)? else { return Ok(Value::Unknown) };
        self.coerce(line, place, Some(field))?;
        let (root, draft) = (self.generator_of(field), &mut self.drafts.list[place]);
        for spelling in &mut draft.spellings {
            let number = spelling.text.parse().ok().and_then(|number| field.element(number));
            let Some(number) = number else {
                refuse!(spelling.line, "{} is not in {field}; correct it", excerpt(&spelling.text));
            };
            let terms =
                (0..).zip(field.digits(number)).map(|(i, digit)| format!("{digit}*({root})^{i}"));
            spelling.text = Vec::from_iter(terms).join("+");
        }
        Ok(Value::Matrix(place))
    }

    pub(super) fn arguments(&mut self, call: &str, inside: &'a str) -> Result<Arguments<'a>> {
        let mut arguments = Arguments::default();
        let harmless = |item: &&str| {
            item.starts_with('"') || item.starts_with("sparse") || item.starts_with("dtype")
        };
        for (count, item) in items(inside).filter(|item| !harmless(item)).enumerate() {
            match self.evaluate(item)? {
                _ if count == MAX_ARGUMENTS => {}
                Value::Field(field) if arguments.field.replace(field).is_none() => continue,
                Value::Scalar(text) => {
                    if let Ok(size) = text.trim_matches(['(', ')']).parse() {
                        arguments.sizes.push(size);
                        continue;
                    }
                }
                body @ (Value::List(_) | Value::Matrix(_)) if arguments.body.is_none() => {
                    arguments.body = Some(body);
                    continue;
                }
                _ => {}
            }
            let (item, line) = (excerpt(item), self.source.line(call));
            refuse!(
                line,
                "{item} is not a field, a size or a matrix as written, and scripts are not run; spell it out"
            );
        }
        Ok(arguments)
    }

    /// `Matrix(F, rows, columns, […])` and its shorter forms. A lone size counts rows in Sage and
    /// columns in Magma and GAP.
    pub(super) fn matrix(
        &mut self,
        line: usize,
        arguments: Arguments<'a>,
        surely_sage: bool,
    ) -> Result<Value<'a>> {
        let (rows, columns) =
            match (&arguments.sizes[..], self.is_sage.or(surely_sage.then_some(true))) {
                ([], _) => (None, None),
                (&[rows, columns], _) => (Some(rows), Some(columns)),
                (&[rows], Some(true)) => (Some(rows), None),
                (&[columns], Some(false)) => (None, Some(columns)),
                _ => refuse!(
                    line,
                    "the matrix's sizes are unclear; give both its rows and its columns"
                ),
            };
        let place = match (arguments.body, rows, columns) {
            (Some(Value::Matrix(place)), ..) => place,
            (Some(Value::List(list)), ..) => self.reshape(line, list, rows, columns)?,
            (None, Some(0), Some(columns)) => self.zeros(line, 0, columns)?,
            _ => refuse!(line, "the matrix's entries are not spelled out; give them as a list"),
        };
        let draft = &self.drafts.list[place];
        let found = (draft.rows.len(), draft.columns);
        if found != (rows.unwrap_or(found.0), columns.unwrap_or(found.1)) {
            refuse!(
                line,
                "the sizes disagree with the {} × {} entries; correct them",
                found.0,
                found.1
            );
        }
        self.coerce(line, place, arguments.field)?;
        Ok(Value::Matrix(place))
    }

    pub(super) fn code(
        &mut self,
        line: usize,
        place: usize,
        field: Option<Field>,
        role: Role,
    ) -> Result<Value<'a>> {
        if self.roles.insert(place, role).is_some_and(|earlier| earlier != role) {
            refuse!(line, "one matrix both generates and checks; give each code its own matrix");
        }
        self.coerce(line, place, field)?;
        self.drafts.list[place].caption.name_role(line, role);
        Ok(Value::Code(place))
    }
}
