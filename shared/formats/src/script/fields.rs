//! The fields of a script, and their generators.

use extremal_algebra::Field;

use super::{Script, Value};
use crate::caption::{field_of_order, order};
use crate::source::excerpt;
use crate::syntax::{items, split_once};
use crate::{Result, modulus, refuse};

impl<'a> Script<'a, '_> {
    /// `GF(4)`, `GF(2, 2)`, `GF(2^2, 'a')` or `GF(9, modulus=x^2+1)`.
    pub(super) fn field(&mut self, line: usize, inside: &'a str) -> Result<Value<'a>> {
        let (mut q, mut generator, mut polynomial) = (None, None, None);
        for item in items(inside) {
            let number =
                self.scalar(item).map(|text| text.replace(['(', ')', ' '], "").replace("**", "^"));
            let number =
                number.filter(|text| text.split('^').all(|part| part.parse::<u32>().is_ok()));
            match (number.as_deref().and_then(order), q) {
                (Some(number), None) => q = Some(number),
                (Some(power), Some(base)) => q = Some(base.saturating_pow(power.min(64) as u32)),
                _ if item.starts_with(['"', '\'']) || item.starts_with("name") => {
                    generator = item.split(['"', '\'']).nth(1);
                }
                _ if item.starts_with("repr")
                    || item.starts_with("impl")
                    || item.contains("conway") => {}
                _ if item.starts_with("modulus") || item.starts_with("irreducible_poly") => {
                    polynomial = split_once(item, b'=').map(|(_, polynomial)| polynomial);
                }
                _ => refuse!(
                    line,
                    "{} does not give a field by its order; write GF(q)",
                    excerpt(item)
                ),
            }
        }
        let field = field_of_order(line, q.unwrap_or(0))?;
        self.choose_root(line, field, polynomial)?;
        let root = Value::Scalar(self.generator_of(field));
        self.names.extend(generator.map(|name| (name, root)));
        Ok(Value::Field(field))
    }

    /// Magma's `ext<GF(3) | t^2 + 1>`.
    pub(super) fn extension(&mut self, inside: &'a str) -> Result<Value<'a>> {
        let line = self.source.line(inside);
        let Some((base, polynomial)) = split_once(inside, b'|') else { return Ok(Value::Unknown) };
        let base = match self.evaluate(base)? {
            Value::Field(base) if base.degree() == 1 => base,
            _ => return Ok(Value::Unknown),
        };
        let (degree, polynomial) = match polynomial.parse() {
            Ok(degree) => (degree, None),
            // The name of a polynomial would be read as its variable.
            Err(_) if !polynomial.contains('^') => return Ok(Value::Unknown),
            Err(_) => (modulus::parse(line, base, polynomial)?.degree() as u32, Some(polynomial)),
        };
        let field = field_of_order(line, base.order().saturating_pow(degree))?;
        self.choose_root(line, field, polynomial)?;
        Ok(Value::Field(field))
    }

    fn choose_root(&mut self, line: usize, field: Field, polynomial: Option<&str>) -> Result<()> {
        let root =
            polynomial.map(|polynomial| modulus::root(line, field, polynomial)).transpose()?;
        let root = root.unwrap_or(field.generator_power(1));
        match self.roots.iter().find(|(known, _)| *known == field) {
            Some((_, earlier)) if *earlier != root => {
                refuse!(line, "{field} is made from two polynomials; keep one, or split the script")
            }
            Some(_) => {}
            None => self.roots.push((field, root)),
        }
        Ok(())
    }

    /// Whether the field's generator is not the root of its Conway polynomial.
    pub(super) fn has_own_root(&self, field: Field) -> bool {
        self.roots.iter().any(|&(known, root)| known == field && root != field.generator_power(1))
    }

    /// `F.1` or `F.gen()`, which in a prime field is 1.
    pub(super) fn generator_of(&self, field: Field) -> String {
        let own = self.roots.iter().find(|(known, _)| *known == field);
        match own.and_then(|(_, root)| field.log(*root)).unwrap_or(1) {
            _ if field.degree() == 1 => "1".into(),
            1 => format!("Z({})", field.order()),
            power => format!("Z({})^{power}", field.order()),
        }
    }
}
