//! From what a paper writes down to a generator matrix.

mod circulant;
mod classical;
mod rings;
mod statements;

use extremal_algebra::{Element, Field, Matrix, Monomial, Subspace, Vector};
use serde::{Deserialize, Serialize};

pub use crate::structure::half_cyclic::Merge;
pub use crate::structure::notation::row as vector;
pub use classical::{extended_quadratic_residue, pless_symmetry};
pub use rings::{Ring, from_formula, is_formula};

use crate::space::refuse;
use crate::structure::transform::Transform;
use crate::structure::{Shift, divisor, goursat, half_cyclic, notation};
use crate::{Family, Space, SpaceError};

/// A code as a paper gives it, unchecked. As text it is a list of statements such as
/// `u = 10011; v = 101`, which `docs/structure.md` defines; `Display` writes them and `FromStr`
/// reads them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "construction", rename_all = "kebab-case")]
#[expect(missing_docs, reason = "each variant names its fields")]
#[non_exhaustive]
pub enum Construction {
    /// The generating pair (u, v) of a binary half-cyclic code, and its type if one is claimed.
    Pair {
        u: String,
        v: String,
        #[serde(rename = "type")]
        kind: Option<String>,
    },
    /// θ1, θ2 or θ3 of the binary cyclic code with the generator polynomial g.
    Theta {
        merge: Merge,
        g: String,
        #[serde(rename = "type")]
        kind: Option<String>,
    },
    /// The generator polynomial of a cyclic or constacyclic code.
    Polynomial { g: String },
    /// Generators with one polynomial for each cycle, and rows of the contracted code.
    Generators {
        generators: Vec<Vec<String>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        contracted: Vec<String>,
    },
    /// (C1 × C2) ⊕ {(c, cg) : c ∈ C12}, with each ideal given by a generator.
    Goursat { c1: String, c2: String, c12: String, g: String },
    /// The first rows of the circulants A and B, and the border's corner, top and side.
    Circulant {
        a: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        b: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        border: Option<String>,
    },
    /// Constituent codes, zero where none is given, and rows of the contracted code.
    Constituents {
        constituents: Vec<ConstituentCode>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        contracted: Vec<String>,
    },
}

/// A code over the field or chain ring of one irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConstituentCode {
    /// The factor.
    pub factor: String,
    /// Rows that generate the code, with entries in the factor's root z and in u = x − z.
    pub generators: Vec<Vec<String>>,
}

impl Construction {
    /// A generator matrix of full rank, for a code that the σ of `space` fixes.
    pub fn build(&self, space: &Space) -> Result<Matrix, SpaceError> {
        let shift = Shift::of(space);
        let words = match self {
            Self::Pair { u, v, kind } => {
                let basis = half_cyclic::stepped_basis(half_cyclic_length(space)?, u, v)?;
                return of_type(basis, kind);
            }
            Self::Theta { merge, g, kind } => {
                let word = merge.word(half_cyclic_length(space)?, g)?;
                return of_type(orbits(&shift.map, vec![word]), kind);
            }
            Self::Polynomial { g } => {
                let [cycle] = &shift.cycles[..] else {
                    refuse!(
                        "a generator polynomial needs one cycle, as in --family cyclic; \
                         for several, write generator = (a, b, …)"
                    );
                };
                vec![shift.word([(cycle, divisor(&cycle.modulus, g)?)])]
            }
            Self::Generators { generators, contracted } => {
                let words = generators.iter().map(|entries| generator(&shift, entries));
                words.chain(fixed_words(&shift, contracted)).collect::<Result<_, _>>()?
            }
            Self::Goursat { c1, c2, c12, g } => goursat::words(&shift, [c1, c2, c12, g])?,
            Self::Circulant { a, b, border } => circulant::words(space, &shift, a, b, border)?,
            Self::Constituents { constituents, contracted } => {
                let words = inverse_transforms(&shift, constituents)?.into_iter().map(Ok);
                words.chain(fixed_words(&shift, contracted)).collect::<Result<_, _>>()?
            }
        };
        Ok(orbits(&shift.map, words))
    }

    /// The family whose σ the construction is meant for, if it implies one.
    pub fn family(&self) -> Option<Family> {
        match self {
            Self::Pair { .. } | Self::Theta { .. } => Some(Family::HalfCyclic),
            Self::Polynomial { .. } => Some(Family::Cyclic),
            Self::Circulant { b: Some(_), .. } => Some(Family::FourCirculant),
            Self::Circulant { border: Some(_), .. } => Some(Family::BorderedDoubleCirculant),
            Self::Circulant { .. } | Self::Goursat { .. } => Some(Family::DoubleCirculant),
            Self::Generators { .. } | Self::Constituents { .. } => None,
        }
    }
}

/// Each word and its shifts, until a shift adds nothing: the rows that papers print.
fn orbits(shift: &Monomial, words: Vec<Vector>) -> Matrix {
    let mut span = Subspace::zero(shift.field(), shift.length());
    let mut rows = Vec::new();
    for word in words {
        let orbit = std::iter::successors(Some(word), |word| Some(shift.apply(word)));
        rows.extend(orbit.take_while(|word| span.insert(word.clone())));
    }
    Matrix::new(shift.field(), shift.length(), rows)
}

fn half_cyclic_length(space: &Space) -> Result<usize, SpaceError> {
    let family = matches!(space.family(), Some(Family::HalfCyclic | Family::HalfDihedral));
    if !family || space.field() != Field::binary() {
        refuse!("a generating pair and θ1, θ2, θ3 need --family half-cyclic over GF(2)");
    }
    Ok(space.length())
}

fn of_type(generator: Matrix, claimed: &Option<String>) -> Result<Matrix, SpaceError> {
    let found = half_cyclic::symmetry_type(&generator.row_space());
    match claimed {
        Some(claimed) if !claimed.eq_ignore_ascii_case(&found) => {
            refuse!("the code has type {found}, not {claimed}; correct the type or leave it out")
        }
        _ => Ok(generator),
    }
}

/// The word with these polynomials on all cycles, or on all but the fixed points.
fn generator(shift: &Shift, entries: &[String]) -> Result<Vector, SpaceError> {
    let mut cycles: Vec<_> = shift.cycles.iter().collect();
    cycles.retain(|cycle| entries.len() == shift.cycles.len() || cycle.points.len() > 1);
    if entries.len() != cycles.len() {
        refuse!(
            "a generator needs one polynomial for each of the {} cycles of σ, and this one has {}",
            shift.cycles.len(),
            entries.len()
        );
    }
    let read = |(cycle, text): (_, &String)| Ok((cycle, notation::poly_on(cycle, text)?));
    Ok(shift.word(cycles.into_iter().zip(entries).map(read).collect::<Result<Vec<_>, _>>()?))
}

fn fixed_words(shift: &Shift, rows: &[String]) -> impl Iterator<Item = Result<Vector, SpaceError>> {
    rows.iter().map(|text| {
        if !shift.is_permutation() {
            refuse!("a twisted shift fixes no word, so there is no contracted code; leave it out");
        }
        let row: Vec<Element> = notation::row(shift.field(), text, shift.cycles.len())?;
        Ok(shift.expand(&row))
    })
}

fn inverse_transforms(shift: &Shift, codes: &[ConstituentCode]) -> Result<Vec<Vector>, SpaceError> {
    let transforms = Transform::all(shift);
    let mut words = Vec::new();
    for code in codes {
        let factor = notation::poly(shift.field(), &code.factor)?.monic();
        let Some(transform) = transforms.iter().find(|transform| transform.factor == factor) else {
            let factors: Vec<_> = transforms.iter().map(|t| t.factor.to_string()).collect();
            refuse!("σ has no constituent {factor}; choose from {}", factors.join(", "));
        };
        for row in &code.generators {
            words.push(transform.inverse(&transform.read(row)?));
        }
    }
    Ok(words)
}
