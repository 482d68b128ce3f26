//! Reads statements such as `A = circ(u,0,1); G = (I | A)`.

use std::collections::HashMap;

use extremal_algebra::Matrix;

use super::blocks::{Value, assemble};
use super::grid::Grid;
use super::ring::{Entry, Ring};
use crate::SpaceError;
use crate::space::refuse;

const MAX_NESTING: usize = 64;
const MAX_BYTES: usize = 1 << 20;
const MAX_STATEMENTS: usize = 200;

/// The pieces between the `marks` that lie outside all brackets, each with the mark before it.
fn split<'a>(text: &'a str, marks: &str) -> Vec<(char, &'a str)> {
    let (mut pieces, mut depth, mut start, mut before) = (Vec::new(), 0, 0, ' ');
    for (at, character) in text.char_indices() {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        if depth == 0 && marks.contains(character) {
            pieces.push((before, text[start..at].trim()));
            (start, before) = (at + character.len_utf8(), character);
        }
    }
    pieces.push((before, text[start..].trim()));
    pieces
}

fn pieces<'a>(text: &'a str, marks: &str) -> Vec<&'a str> {
    split(text, marks).into_iter().map(|(_, piece)| piece).collect()
}

fn plain(text: &str) -> String {
    let code =
        Vec::from_iter(text.lines().map(|line| line.split('#').next().unwrap_or(line))).join("\n");
    let signs = [
        ("ᵀ", "^T"),
        ("^{T}", "^T"),
        ("−", "-"),
        ("·", "*"),
        (":=", "="),
        ("σ", "sigma"),
        ("φ", "phi"),
        ("ψ", "psi"),
    ];
    signs.iter().fold(code, |text, (from, to)| text.replace(from, to))
}

/// Whether one of the statements gives `G`.
pub fn is_formula(text: &str) -> bool {
    pieces(&plain(text), ";\n")
        .iter()
        .any(|it| it.split_once('=').is_some_and(|(name, _)| name.trim() == "G"))
}

/// The matrix `G` that the statements give. Over a ring it is the binary Gray image.
pub fn from_formula(text: &str, ring: Ring) -> Result<Matrix, SpaceError> {
    let text = plain(text);
    let statements = Vec::from_iter(pieces(&text, ";\n").into_iter().filter(|it| !it.is_empty()));
    if text.len() > MAX_BYTES || statements.len() > MAX_STATEMENTS {
        refuse!("a formula has at most {MAX_STATEMENTS} statements and 1 MiB");
    }
    let mut scope = Scope { ring, names: HashMap::new() };
    for statement in statements {
        let start = String::from_iter(statement.chars().take(60));
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric)
        };
        let Some((name, formula)) =
            statement.split_once('=').filter(|(name, _)| is_name(name.trim()))
        else {
            refuse!("cannot read `{start}`; write name = value, as in A = circ(1,1,0)");
        };
        let value = scope
            .sum(formula, 0)
            .map_err(|SpaceError(cause)| SpaceError(format!("in `{start}`: {cause}")))?;
        scope.names.insert(name.trim(), value);
    }
    let Some(Value::Grid(generator)) = scope.names.remove("G") else {
        refuse!("no statement gives the generator matrix; add one such as G = (I | A)");
    };
    generator.generator()
}

struct Scope<'a> {
    ring: Ring,
    names: HashMap<&'a str, Value>,
}

impl Scope<'_> {
    fn sum(&self, text: &str, depth: usize) -> Result<Value, SpaceError> {
        if depth > MAX_NESTING {
            refuse!("the brackets are nested too deeply");
        }
        let (ring, mut total) = (self.ring, Value::Scalar(Entry::ZERO));
        let terms = split(text, "+-");
        let is_signed = terms.len() > 1 && terms[0].1.is_empty();
        for (sign, term) in terms.into_iter().skip(is_signed.into()) {
            let mut product =
                Value::Scalar(if sign == '-' { ring.neg(Entry::ONE) } else { Entry::ONE });
            for factor in pieces(term, "*") {
                product = product.times(self.power(factor, depth)?, ring)?;
            }
            total = total.plus(product, ring)?;
        }
        Ok(total)
    }

    fn power(&self, text: &str, depth: usize) -> Result<Value, SpaceError> {
        let parts = pieces(text, "^");
        let mut value = self.atom(parts[0], depth + 1)?;
        for exponent in &parts[1..] {
            value = match (*exponent, exponent.parse::<u8>(), value) {
                ("T" | "t", _, Value::Grid(grid)) => Value::Grid(grid.transpose()?),
                ("T" | "t", _, other) => other,
                (_, Ok(power @ 1..), base) => {
                    (1..power).try_fold(base.clone(), |it, _| it.times(base.clone(), self.ring))?
                }
                _ => refuse!("an exponent is T, or a number from 1 to 255"),
            };
        }
        Ok(value)
    }

    fn atom(&self, text: &str, depth: usize) -> Result<Value, SpaceError> {
        if let Some(value) = self.names.get(text).cloned().or_else(|| self.component(text)) {
            return Ok(value);
        } else if let Some(inside) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'))
        {
            return self.blocks(inside, depth);
        } else if let Some((name, inside)) =
            text.strip_suffix(')').and_then(|rest| rest.split_once('('))
        {
            return self.call(name.trim(), inside, depth);
        }
        Ok(match (text, self.ring.entry(text)) {
            ("I", _) => Value::Fitting(Entry::ONE, Entry::ZERO),
            ("J", _) => Value::Fitting(Entry::ZERO, Entry::ONE),
            // Outside a vector a capital is a matrix, so that one which was never given is not taken for a digit.
            (_, Some(entry)) if !text.contains(|c: char| c.is_uppercase() || c == 'a') => {
                Value::Scalar(entry)
            }
            ("", _) => refuse!("a term is missing"),
            _ => refuse!(
                "`{}` is neither a name given above nor an entry of {}; check it and its brackets, and write * in a product",
                String::from_iter(text.chars().take(40)),
                self.ring
            ),
        })
    }

    /// `v_1`, the first entry of v.
    fn component(&self, text: &str) -> Option<Value> {
        let (name, index) = text.split_once('_')?;
        let Value::Grid(grid) = self.names.get(name)? else { return None };
        grid.vector()
            .ok()?
            .get(index.parse::<usize>().ok()?.checked_sub(1)?)
            .copied()
            .map(Value::Scalar)
    }

    fn blocks(&self, text: &str, depth: usize) -> Result<Value, SpaceError> {
        let row = |row| pieces(row, ",|").into_iter().map(|block| self.sum(block, depth)).collect();
        let rows = pieces(text, ";").into_iter().map(row).collect::<Result<_, SpaceError>>()?;
        assemble(rows, self.ring).map(Value::Grid)
    }

    /// What is inside round brackets: a vector as it is printed, blocks, or a sum.
    fn bracket(&self, text: &str, depth: usize) -> Result<Value, SpaceError> {
        let (text, items) = (text.trim(), pieces(text, ","));
        let is_given =
            |item: &str| !item.starts_with(char::is_uppercase) && self.names.contains_key(item);
        let entries = match items.len() {
            1 => self.ring.run(text).filter(|_| !self.names.contains_key(text)),
            _ => {
                items.iter().map(|item| self.ring.entry(item).filter(|_| !is_given(item))).collect()
            }
        };
        match entries {
            Some(entries) => {
                Grid::new(self.ring, (1, entries.len()), |_, j| entries[j]).map(Value::Grid)
            }
            None if pieces(text, ",|;").len() > 1 => self.blocks(text, depth),
            None => self.sum(text, depth),
        }
    }

    fn call(&self, name: &str, inside: &str, depth: usize) -> Result<Value, SpaceError> {
        let grid = |text| self.bracket(text, depth)?.grid();
        let scalar =
            |text: &str| match self.ring.entry(text).filter(|_| !self.names.contains_key(text)) {
                Some(entry) => Ok(entry),
                None => self.sum(text, depth)?.scalar(),
            };
        Ok(Value::Grid(match (name, &pieces(inside, ";")[..]) {
            ("", _) => return self.bracket(inside, depth),
            ("circ", [v]) => grid(v)?.circulant(Entry::ONE, self.ring)?,
            ("circ", [v, twist]) => grid(v)?.circulant(scalar(twist)?, self.ring)?,
            ("rev", [v]) => grid(v)?.reverse_circulant()?,
            ("sigma", [v, group]) => grid(v)?.of_group_ring(group)?,
            ("phi", _) => grid(inside)?.phi()?,
            ("psi", _) => grid(inside)?.psi()?,
            ("buildup", [parent, x, c]) => {
                grid(parent)?.built_up(grid(x)?.vector()?, scalar(c)?)?
            }
            _ => refuse!(
                "`{name}(…)` is not circ(v), circ(v; λ), rev(v), sigma(v; GROUP), phi(M), psi(M) or buildup(M; X; c)"
            ),
        }))
    }
}
