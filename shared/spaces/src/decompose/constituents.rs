//! The constituents of a code and of its dual.

use std::fmt;

use extremal_algebra::{InnerProduct, Poly};
use extremal_codes::Code;
use serde::Serialize;

use super::{Dualities, list};
use crate::Space;
use crate::build::ConstituentCode;
use crate::space::twist_text;
use crate::structure::Shift;
use crate::structure::group::GroupFlags;
use crate::structure::transform::Transform;

/// One code as the direct sum of its constituents. Its JSON is that of the construction.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "construction", rename = "constituents")]
pub(super) struct Constituents {
    pub(super) space: GroupFlags,
    /// How many words it takes to generate the code under σ.
    pub(super) fewest_generators: usize,
    constituents: Vec<Summand>,
}

#[derive(Clone, Debug, Serialize)]
struct Summand {
    #[serde(flatten)]
    code: ConstituentCode,
    ring: String,
    /// The cycle of each entry, numbered from 1.
    cycles: Vec<usize>,
    /// The power of u that is zero in each entry.
    exponents: Vec<usize>,
    /// kᵢ generators span a copy of the ideal (uⁱ). Over a field this is the dimension alone.
    #[serde(rename = "type")]
    kind: Vec<usize>,
    /// The dimension over GF(q).
    k: usize,
    /// The factor whose constituent the inner product pairs with this one.
    reciprocal: String,
    /// How the constituent lies against the dual's at the same factor, if σ fixes the dual too.
    duality: Option<Dualities>,
}

impl Constituents {
    pub(super) fn of_code_and_dual(
        space: &Space,
        shift: &Shift,
        code: &Code,
        dual: &Code,
    ) -> [Self; 2] {
        let (product, flags) = (space.product(), GroupFlags::of(space));
        let transforms = Transform::all(shift);
        // The dual of a λ-twisted code is twisted by 1/λ, conjugated for a Hermitian product.
        let dual_shift = shift.map.contragredient(product);
        if dual_shift == shift.map {
            let both = [(code, dual), (dual, code)];
            return both.map(|(a, b)| Self::new(flags.clone(), &transforms, product, a, Some(b)));
        }
        let mut dual_flags = flags.clone();
        let twist = |cycle: &Vec<usize>| dual_shift.scalars()[cycle[cycle.len() - 1]];
        dual_flags.twist = twist_text(&Vec::from_iter(dual_shift.cycles().iter().map(twist)));
        [
            Self::new(flags, &transforms, product, code, None),
            Self::new(dual_flags, &Transform::all(&Shift::new(dual_shift)), product, dual, None),
        ]
    }

    fn new(
        space: GroupFlags,
        transforms: &[Transform],
        product: InnerProduct,
        code: &Code,
        dual: Option<&Code>,
    ) -> Self {
        let summand = |transform: &Transform| {
            let (constituent, depth) = (transform.constituent(code), transform.depth());
            let rows = transform.standard_form(&constituent);
            let of_order = |order| rows.iter().filter(|row| row.order == order).count();
            Summand {
                code: ConstituentCode {
                    factor: transform.factor.to_string(),
                    generators: rows.iter().map(|row| transform.write(&row.spectrum)).collect(),
                },
                ring: ring_name(&transform.factor, depth),
                cycles: transform.entries.iter().map(|entry| entry.0 + 1).collect(),
                exponents: transform.entries.iter().map(|entry| entry.1).collect(),
                kind: (1..=depth).rev().map(of_order).collect(),
                k: constituent.dimension(),
                reciprocal: transform.factor.reciprocal(product).to_string(),
                duality: dual.map(|d| Dualities::between(&constituent, &transform.constituent(d))),
            }
        };
        let constituents: Vec<_> = transforms.iter().map(summand).collect();
        let ranks = constituents.iter().map(|summand| summand.code.generators.len());
        Self { space, fewest_generators: ranks.max().unwrap_or(0), constituents }
    }
}

fn ring_name(factor: &Poly, depth: usize) -> String {
    let (p, degree) = (factor.field().characteristic(), factor.field().degree() * factor.degree());
    let field = match p.checked_pow(degree as u32) {
        Some(order @ ..=256) => format!("GF({order})"),
        _ => format!("GF({p}^{degree})"),
    };
    if depth == 1 { field } else { format!("{field}[u]/(u^{depth})") }
}

impl fmt::Display for Constituents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Summand { code, ring, exponents, kind, reciprocal, duality, .. } in &self.constituents {
            write!(f, "{}: length {} over {ring}", code.factor, exponents.len())?;
            if exponents.iter().any(|&exponent| exponent != kind.len()) {
                write!(f, " with exponents ({})", list(exponents))?;
            }
            match &kind[..] {
                [dimension] => write!(f, ", dimension {dimension}")?,
                _ => write!(f, ", type ({})", list(kind))?,
            }
            match duality {
                Some(duality) if *reciprocal == code.factor => writeln!(f, ", {duality}")?,
                Some(duality) => writeln!(f, ", {duality} against {reciprocal}")?,
                None => writeln!(f)?,
            }
            code.to_string().lines().try_for_each(|row| writeln!(f, "  {row}"))?;
        }
        Ok(())
    }
}
