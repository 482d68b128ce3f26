//! One code of a result.

use extremal_algebra::{Field, Matrix};
use extremal_codes::Code;
use extremal_codes::enumerators::Enumerator;
use extremal_spaces::decompose::Description;
use extremal_spaces::search::{Class, Orbit};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::Count;

/// The rows of a generator matrix, with each entry as its number.
pub(crate) type Rows = Vec<Vec<u8>>;

/// One of `codes`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The order of the field.
    pub q: usize,
    /// The length.
    pub n: usize,
    /// The dimension.
    pub k: usize,
    /// The exact distance.
    pub d: usize,
    /// The rows of its reduced basis.
    pub generator: Rows,
    /// The order of its whole group, if it stands for a class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aut_order: Option<Count>,
    /// In the list of a stage: the order of its stabiliser in the group that the list is reduced by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stabiliser_order: Option<Count>,
    /// Its weight enumerator.
    #[serde(flatten)]
    pub name: Name,
    /// What a paper would print of it.
    pub description: Option<Description>,
    /// The codes of the space in its class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class_size: Option<Count>,
    /// Those in its own orbit under the normaliser.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orbit_size: Option<Count>,
    /// The other orbits in its class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_orbits: Option<Vec<OtherOrbit>>,
    /// In a hunt: the number of its draw.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub draw: Option<Count>,
    /// In a hunt: the command that finds it again, or null if that takes files or a catalogue.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command: Option<Option<String>>,
}

/// The name of a weight enumerator. All three are null for a code that has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Name {
    /// As in `W68,2 with β = 102, γ = 3`.
    pub enumerator: Option<String>,
    /// As in `W68,2`.
    pub family: Option<String>,
    /// The value of each of the family's parameters.
    pub parameters: Option<Map<String, Value>>,
}

/// An orbit of the normaliser in a class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OtherOrbit {
    /// How many codes it has.
    pub orbit_size: Count,
    /// One of them.
    pub generator: Rows,
}

impl Name {
    /// Of this enumerator, if there is one.
    pub fn of(enumerator: Option<&Enumerator>) -> Self {
        let values = |it: &Enumerator| {
            it.family()
                .symbols()
                .iter()
                .cloned()
                .zip(it.values().iter().map(|&value| value.into()))
                .collect()
        };
        Self {
            enumerator: enumerator.map(ToString::to_string),
            family: enumerator.map(|it| it.family().name().into()),
            parameters: enumerator.map(values),
        }
    }
}

pub(crate) fn rows(code: &Code) -> Rows {
    code.basis().iter().map(|row| row.iter().map(|entry| entry.byte()).collect()).collect()
}

impl Entry {
    /// Of a code with this distance, and nothing more.
    pub fn new(code: &Code, distance: usize) -> Self {
        Self {
            q: code.field().order(),
            n: code.length(),
            k: code.dimension(),
            d: distance,
            generator: rows(code),
            ..Self::default()
        }
    }

    /// Of a class, which its first orbit stands for.
    pub fn of_class(class: &Class) -> Self {
        let other = |orbit: &Orbit| OtherOrbit {
            orbit_size: orbit.size.clone().into(),
            generator: rows(&orbit.code),
        };
        Self {
            aut_order: Some(class.aut_order.clone().into()),
            class_size: Some(class.size().into()),
            orbit_size: class.orbits.first().map(|orbit| orbit.size.clone().into()),
            other_orbits: Some(class.orbits.iter().skip(1).map(other).collect()),
            ..Self::new(class.member(), class.distance)
        }
    }

    /// The code, which must be over `field` and have the parameters that the entry gives.
    pub(crate) fn code(&self, field: Field) -> Result<Code, String> {
        let code = self.span(&self.generator, field)?;
        match (self.q, self.k) {
            (q, _) if q != field.order() => {
                Err(format!("it is said to be over GF({q}), and the space is over {field}"))
            }
            (_, k) if k != code.dimension() => {
                Err(format!("its dimension is {}, not {k}", code.dimension()))
            }
            _ => Ok(code),
        }
    }

    fn span(&self, rows: &Rows, field: Field) -> Result<Code, String> {
        let row = |row: &Vec<u8>| {
            let entries = row.iter().map(|&number| {
                field.element(number.into()).ok_or_else(|| format!("{number} is not in {field}"))
            });
            if row.len() == self.n {
                entries.collect()
            } else {
                Err(format!("a row has {} entries, not {}", row.len(), self.n))
            }
        };
        Ok(Matrix::new(field, self.n, rows.iter().map(row).collect::<Result<_, _>>()?).row_space())
    }

    /// The class that `member`, its code, is said to stand for.
    pub(crate) fn class(&self, member: Code) -> Result<Class, String> {
        let number = |count: &Option<Count>, name| {
            count.clone().map(|count| count.0).ok_or_else(|| format!("it lacks `{name}`"))
        };
        let mut orbits =
            vec![Orbit { code: member.clone(), size: number(&self.orbit_size, "orbit_size")? }];
        for OtherOrbit { orbit_size, generator } in self.other_orbits.iter().flatten() {
            orbits.push(Orbit {
                code: self.span(generator, member.field())?,
                size: orbit_size.0.clone(),
            });
        }
        let class = Class {
            code: member,
            distance: self.d,
            aut_order: number(&self.aut_order, "aut_order")?,
            orbits,
        };
        if class.size() == number(&self.class_size, "class_size")? {
            Ok(class)
        } else {
            Err("its orbits do not add up to its class_size".into())
        }
    }
}
