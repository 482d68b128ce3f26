//! A construction as text: statements `name = value`, between semicolons or on lines of their own.

use std::fmt;
use std::str::FromStr;

use super::{ConstituentCode, Construction, Merge};
use crate::SpaceError;
use crate::space::refuse;
use crate::structure::notation::tuple;

const FORMS: &str = "give u and v; theta1, theta2 or theta3; g; g and g'; generator; \
                     C1, C2, C12 and g; A, with B or border; or constituent";

/// The statements that are not used yet, as (name, value).
struct Statements(Vec<(String, String)>);

impl Statements {
    fn read(text: &str) -> Result<Self, SpaceError> {
        let statement = |line: &str| match line.split_once('=') {
            Some((name, value)) => {
                let name =
                    name.trim().to_lowercase().replace('θ', "theta").replace(['′', '’'], "'");
                let bare = ["(x)", "(t)"].iter().find_map(|variable| name.strip_suffix(variable));
                let name = bare.filter(|bare| !bare.contains(' ')).unwrap_or(&name).to_owned();
                Ok((name, value.trim().to_owned()))
            }
            None => {
                let start: String = line.chars().take(60).collect();
                refuse!("cannot read `{start}`; write name = value, as in g = 1+x+x^3")
            }
        };
        let lines = text.split([';', '\n']).map(str::trim).filter(|line| !line.is_empty());
        Ok(Self(lines.map(statement).collect::<Result<_, _>>()?))
    }

    fn has(&self, name: &str) -> bool {
        self.0.iter().any(|statement| statement.0 == name)
    }

    fn all(&mut self, name: &str) -> Vec<String> {
        self.0.extract_if(.., |statement| statement.0 == name).map(|(_, value)| value).collect()
    }

    fn optional(&mut self, name: &str) -> Result<Option<String>, SpaceError> {
        let mut values = self.all(name);
        if values.len() > 1 {
            refuse!("{name} is given twice; keep one");
        }
        Ok(values.pop())
    }

    fn one(&mut self, name: &str) -> Result<String, SpaceError> {
        self.optional(name)?.ok_or_else(|| SpaceError(format!("{name} is missing; {FORMS}")))
    }

    fn constituents(&mut self) -> Vec<ConstituentCode> {
        let code = |(name, row): (String, String)| ConstituentCode {
            factor: name.trim_start_matches("constituent").trim().to_owned(),
            generators: vec![tuple(&row)],
        };
        self.0.extract_if(.., |(name, _)| name.starts_with("constituent")).map(code).collect()
    }

    fn construction(&mut self) -> Result<Construction, SpaceError> {
        let merges = [Merge::Theta1, Merge::Theta2, Merge::Theta3];
        let constituents = self.constituents();
        Ok(if !constituents.is_empty() {
            Construction::Constituents { constituents, contracted: self.all("contracted") }
        } else if self.has("generator") || self.has("contracted") {
            let generators = self.all("generator").iter().map(|row| tuple(row)).collect();
            Construction::Generators { generators, contracted: self.all("contracted") }
        } else if self.has("u") || self.has("v") {
            Construction::Pair {
                u: self.one("u")?,
                v: self.one("v")?,
                kind: self.optional("type")?,
            }
        } else if let Some(merge) = merges.into_iter().find(|merge| self.has(&merge.to_string())) {
            let g = self.one(&merge.to_string())?;
            Construction::Theta { merge, g, kind: self.optional("type")? }
        } else if ["c1", "c2", "c12"].iter().any(|name| self.has(name)) {
            let needs_g = self.has("c12");
            let mut or_zero = |name| Ok(self.optional(name)?.unwrap_or_else(|| "0".into()));
            let (c1, c2, c12) = (or_zero("c1")?, or_zero("c2")?, or_zero("c12")?);
            let g = if needs_g { self.one("g")? } else { "0".into() };
            Construction::Goursat { c1, c2, c12, g }
        } else if ["a", "b", "border"].iter().any(|name| self.has(name)) {
            let (b, border) = (self.optional("b")?, self.optional("border")?);
            Construction::Circulant { a: self.one("a")?, b, border }
        } else if self.has("g'") {
            let generators = vec![vec![self.one("g")?, self.one("g'")?]];
            Construction::Generators { generators, contracted: Vec::new() }
        } else if self.has("g") {
            Construction::Polynomial { g: self.one("g")? }
        } else {
            refuse!("these statements name no construction; {FORMS}");
        })
    }
}

impl FromStr for Construction {
    type Err = SpaceError;

    fn from_str(text: &str) -> Result<Self, SpaceError> {
        let mut statements = Statements::read(text)?;
        let construction = statements.construction()?;
        if let Some((name, _)) = statements.0.first() {
            refuse!("`{name}` does not go with the other statements; {FORMS}");
        }
        Ok(construction)
    }
}

impl fmt::Display for ConstituentCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = format!("constituent {}", self.factor);
        f.write_str(&rows(&name, &self.generators).collect::<Vec<_>>().join("\n"))
    }
}

fn rows<'a>(name: &'a str, rows: &'a [Vec<String>]) -> impl Iterator<Item = String> {
    rows.iter().map(move |row| format!("{name} = ({})", row.join(", ")))
}

impl fmt::Display for Construction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let also = |name: &str, value: &Option<String>| {
            value.as_ref().map_or(String::new(), |value| format!("; {name} = {value}"))
        };
        let (mut lines, contracted): (Vec<_>, _) = match self {
            Self::Pair { u, v, kind } => {
                return write!(f, "u = {u}; v = {v}{}", also("type", kind));
            }
            Self::Theta { merge, g, kind } => {
                return write!(f, "{merge} = {g}{}", also("type", kind));
            }
            Self::Polynomial { g } => return write!(f, "g = {g}"),
            Self::Goursat { c1, c2, c12, g } => {
                return write!(f, "C1 = {c1}; C2 = {c2}; C12 = {c12}; g = {g}");
            }
            Self::Circulant { a, b, border } => {
                return write!(f, "A = {a}{}{}", also("B", b), also("border", border));
            }
            Self::Generators { generators, contracted } => {
                (rows("generator", generators).collect(), contracted)
            }
            Self::Constituents { constituents, contracted } => {
                (constituents.iter().map(ConstituentCode::to_string).collect(), contracted)
            }
        };
        lines.extend(contracted.iter().map(|row| format!("contracted = {row}")));
        f.write_str(&lines.join("\n"))
    }
}
