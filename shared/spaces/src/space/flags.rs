//! A space as the user writes it, and the checks that turn it into a [`Space`].

use std::fmt;
use std::str::FromStr;

use extremal_algebra::{Element, Field, InnerProduct, Monomial};
use serde::{Deserialize, Serialize};
use strum::VariantNames;

use super::shape::{self, Shape};
use super::{BinaryType, Duality, Family, Space, SpaceError, named, perms, refuse};

/// The SPACE flags of the command line, unchecked. Each field is named for its flag, and
/// `docs/spaces.md` defines them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[expect(missing_docs, reason = "the flags are documented once, for users")]
#[non_exhaustive]
pub struct SpaceFlags {
    #[serde(skip_serializing_if = "is_unset")]
    pub field: Option<u64>,
    #[serde(skip_serializing_if = "is_unset")]
    pub aut: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub cycles: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub perms: Vec<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub group: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub orbits: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub family: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub length: Option<u64>,
    #[serde(skip_serializing_if = "is_unset")]
    pub parity: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub twist: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub duality: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub multiplier: Option<i64>,
    #[serde(skip_serializing_if = "is_unset")]
    pub scale: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub hermitian: bool,
    #[serde(rename = "type", skip_serializing_if = "is_unset")]
    pub binary_type: Option<String>,
    #[serde(rename = "dim", skip_serializing_if = "is_unset")]
    pub dimension: Option<u64>,
    #[serde(skip_serializing_if = "is_unset")]
    pub one_generator: bool,
}

/// As they are typed into a shell. Values that have passed [`SpaceFlags::parse`] hold no quote.
impl fmt::Display for SpaceFlags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |number: Option<u64>| number.map(|number| number.to_string());
        let perms = self.perms.iter().map(|perm| ("perm", Some(perm.clone())));
        let group = [
            ("field", number(self.field)),
            ("aut", self.aut.clone()),
            ("cycles", self.cycles.clone()),
            ("group", self.group.clone()),
            ("orbits", self.orbits.clone()),
        ];
        let rest = [
            ("family", self.family.clone()),
            ("length", number(self.length)),
            ("parity", self.parity.clone()),
            ("twist", self.twist.clone()),
            ("duality", self.duality.clone()),
            ("multiplier", self.multiplier.map(|multiplier| multiplier.to_string())),
            ("scale", self.scale.clone()),
            ("hermitian", self.hermitian.then(String::new)),
            ("type", self.binary_type.clone()),
            ("dim", number(self.dimension)),
            ("one-generator", self.one_generator.then(String::new)),
        ];
        let words = group.into_iter().chain(perms).chain(rest).filter_map(|(flag, value)| {
            Some(match value? {
                value if value.is_empty() => format!("--{flag}"),
                value if value.contains(['(', '^', ' ']) => format!("--{flag} '{value}'"),
                value => format!("--{flag} {value}"),
            })
        });
        f.write_str(&Vec::from_iter(words).join(" "))
    }
}

fn is_unset<T: Default + PartialEq>(flag: &T) -> bool {
    *flag == T::default()
}

impl SpaceFlags {
    /// Checks the flags.
    pub fn parse(&self) -> Result<Space, SpaceError> {
        let field = Field::new(self.field.unwrap_or(2)).map_err(|e| SpaceError(e.to_string()))?;
        if self.hermitian && field.square_root_order().is_none() {
            refuse!(
                "--hermitian needs a field of square order, such as --field 4 or 9, not {field}"
            );
        }
        let space = Space {
            field,
            shape: self.shape()?,
            twists: twists(field, self.twist.as_deref())?,
            duality: word("--duality", &self.duality)?.unwrap_or_default(),
            multiplier: self.multiplier,
            scale: self.scale.as_deref().map(|text| unit(field, "--scale", text)).transpose()?,
            product: if self.hermitian { InnerProduct::Hermitian } else { InnerProduct::Euclidean },
            binary_type: word("--type", &self.binary_type)?,
            dimension: self.dimension.map(|k| usize::try_from(k).unwrap_or(usize::MAX)),
            one_generator: self.one_generator,
        };
        space.check_twist()?;
        space.check_duality()?;
        space.check_dimension()?;
        let twists = space.twists.clone();
        Ok(space.with_twists(twists))
    }

    fn shape(&self) -> Result<Shape, SpaceError> {
        let family: Option<Family> = word("--family", &self.family)?;
        let parity = word("--parity", &self.parity)?;
        if parity.is_some() && family != Some(Family::HalfDihedral) {
            refuse!("--parity belongs to --family half-dihedral; leave it out here");
        }
        if self.orbits.is_some() && self.group.is_none() {
            refuse!("--orbits belongs to --group; name the group too, as in --group S3");
        }
        let length = self.length.map(shape::checked_length).transpose()?;
        let shape = match (&self.aut, &self.cycles, &self.perms[..], &self.group, family) {
            (Some(aut), None, [], None, None) => Shape::Cycles(shape::parse_type(aut)?),
            (None, Some(cycles), [], None, None) => {
                Shape::Cycles(shape::parse_lengths("cycles", cycles)?)
            }
            (None, None, [_, ..], None, None) => {
                Shape::Group(perms::parse_group(&self.perms, length)?)
            }
            (None, None, [], Some(name), None) => {
                named::parse(name, self.orbits.as_deref(), length)?
            }
            (None, None, [], None, Some(family)) => {
                let Some(length) = length else {
                    refuse!("--family {family} needs --length N, the whole length of the code");
                };
                let step = family.length_step();
                if !length.is_multiple_of(step) {
                    refuse!(
                        "--family {family} needs a --length that is a multiple of {step}, not {length}"
                    );
                }
                if family == Family::BorderedDoubleCirculant && length < 4 {
                    refuse!("--family {family} needs a --length of at least 4");
                }
                Shape::Family { family, length, parity }
            }
            (None, None, [], None, None) => match length {
                Some(length) => Shape::Cycles(vec![1; length]),
                None => refuse!(
                    "say which codes you mean with --aut, --cycles, --perm, --group or --family, as in --aut '23-(2,2)'"
                ),
            },
            _ => refuse!("give only one of --aut, --cycles, --perm, --group and --family"),
        };
        if length.is_some_and(|length| length != shape.length()) {
            let what = if self.group.is_some() { "orbits" } else { "cycles" };
            refuse!(
                "the {what} add up to length {}, so leave out --length or correct it",
                shape.length()
            );
        }
        Ok(shape)
    }
}

fn word<T: FromStr + VariantNames>(
    flag: &str,
    text: &Option<String>,
) -> Result<Option<T>, SpaceError> {
    let Some(text) = text else { return Ok(None) };
    match text.trim().replace(['–', '_'], "-").parse() {
        Ok(value) => Ok(Some(value)),
        Err(_) => {
            refuse!("{flag} does not take `{text}`; choose one of {}", T::VARIANTS.join(", "))
        }
    }
}

fn unit(field: Field, flag: &str, text: &str) -> Result<Element, SpaceError> {
    match field.parse_element(text) {
        Ok(Element::ZERO) => refuse!("{flag} must not be 0; give a non-zero element of {field}"),
        Ok(element) => Ok(element),
        Err(error) => refuse!("{flag}: {error}"),
    }
}

fn twists(field: Field, text: Option<&str>) -> Result<Vec<Element>, SpaceError> {
    text.unwrap_or("1").split(',').map(|text| unit(field, "--twist", text)).collect()
}

/// As `--twist` takes them, or `None` if all are 1.
pub(crate) fn twist_text(twists: &[Element]) -> Option<String> {
    let shown = if twists.iter().all(|&twist| twist == twists[0]) { &twists[..1] } else { twists };
    let text = Vec::from_iter(shown.iter().map(Element::to_string)).join(",");
    (shown != [Element::ONE]).then_some(text)
}

impl Space {
    /// The flags in one normal spelling, which parse back to this space.
    pub fn flags(&self) -> SpaceFlags {
        SpaceFlags {
            field: (self.field.order() != 2).then_some(self.field.order() as u64),
            twist: twist_text(&self.twists),
            duality: (self.duality != Duality::default()).then(|| self.duality.to_string()),
            multiplier: self.multiplier,
            scale: self.scale.map(|scale| scale.to_string()),
            hermitian: self.product == InnerProduct::Hermitian,
            binary_type: self.binary_type.map(|binary_type| binary_type.to_string()),
            dimension: self.dimension.map(|k| k as u64),
            one_generator: self.one_generator,
            ..self.shape.flags()
        }
    }

    fn check_twist(&self) -> Result<(), SpaceError> {
        match (&self.shape, &self.twists[..]) {
            (_, [Element::ONE]) | (Shape::Cycles(_), [_]) => Ok(()),
            (Shape::Cycles(cycles), twists) if cycles.len() == twists.len() => Ok(()),
            (Shape::Cycles(cycles), twists) => refuse!(
                "--twist has {} elements; give one for all cycles, or one for each of the {}",
                twists.len(),
                cycles.len()
            ),
            (Shape::Group(_), _) => refuse!(
                "--twist does not combine with --perm or --group; give the cycle lengths with --cycles"
            ),
            (Shape::Family { family, .. }, &[twist]) if family.takes_twist(self.field, twist) => {
                Ok(())
            }
            (Shape::Family { family, .. }, twists) => refuse!(
                "--family {family} is not defined with --twist {}; leave the twist out",
                Vec::from_iter(twists.iter().map(Element::to_string)).join(",")
            ),
        }
    }

    fn check_duality(&self) -> Result<(), SpaceError> {
        let (length, duality) = (self.length(), self.duality);
        if duality.halves_length() && length % 2 == 1 {
            refuse!(
                "a code is {duality} only at an even length, and this one is {length}; \
                 change the length, or choose another --duality"
            );
        }
        match (duality == Duality::Isodual, self.multiplier.is_some() || self.scale.is_some()) {
            (true, false) => refuse!(
                "--duality isodual needs the map onto the dual: give --multiplier E or --scale λ"
            ),
            (false, true) => {
                refuse!("--multiplier and --scale belong to --duality isodual; add that flag")
            }
            _ => {}
        }
        if let Some(multiplier) = self.multiplier {
            let mut sizes = self.multiplier_runs().into_iter().map(|run| run.len() as i64);
            if let Some(size) =
                sizes.find(|&size| num_integer::gcd(multiplier.rem_euclid(size), size) != 1)
            {
                refuse!(
                    "--multiplier {multiplier} shares a factor with the cycle length {size}; choose one that is coprime"
                );
            }
        }
        if self.binary_type.is_some() && (self.field.order() != 2 || duality != Duality::SelfDual) {
            refuse!("--type is for binary self-dual codes only; leave it out here");
        }
        if self.binary_type == Some(BinaryType::II) && !length.is_multiple_of(8) {
            refuse!(
                "Type II codes exist only at lengths divisible by 8, and this one is {length}; \
                 change the length, or leave out --type II"
            );
        }
        Ok(())
    }

    fn check_dimension(&self) -> Result<(), SpaceError> {
        let length = self.length();
        match self.dimension {
            Some(k) if k == 0 || k > length => {
                refuse!("--dim must be from 1 to the length, {length}")
            }
            Some(k)
                if 2 * k != length && (self.duality.halves_length() || self.is_systematic()) =>
            {
                refuse!("these codes all have dimension {}, not {k}; leave out --dim", length / 2)
            }
            _ => Ok(()),
        }
    }

    /// The map μ with μ(C) = C^⊥ that an isodual space asks for: first entry i is taken from place
    /// e·i, then coordinate i is multiplied by λⁱ.
    pub fn map_onto_dual(&self) -> Option<Monomial> {
        let mut images = vec![0; self.length()];
        for run in self.multiplier_runs() {
            let multiplier = self.multiplier.unwrap_or(1).rem_euclid(run.len() as i64) as usize;
            for (i, &point) in run.iter().enumerate() {
                images[run[i * multiplier % run.len()]] = point;
            }
        }
        let scale = self.scale.unwrap_or(Element::ONE);
        let entry = |i: usize| (images[i], self.field.pow(scale, images[i]));
        (self.duality == Duality::Isodual).then(|| Monomial::new(self.field, self.length(), entry))
    }

    /// The runs of coordinates that a multiplier acts within: the cycles of σ, except that the
    /// half-cyclic families number their coordinates round one circle.
    fn multiplier_runs(&self) -> Vec<Vec<usize>> {
        match self.family() {
            Some(Family::HalfCyclic | Family::HalfDihedral) => vec![(0..self.length()).collect()],
            _ => self.shift().cycles(),
        }
    }
}
