//! Theorems in print that a survey takes for granted if it is told to.

use strum::{Display, EnumString, VariantNames};

use super::Question;
use crate::groups::Permutation;

/// A theorem on binary self-dual \[72,36,16\] codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, EnumString, VariantNames)]
#[strum(ascii_case_insensitive)]
#[non_exhaustive]
pub enum Assumption {
    /// An automorphism of order 2 fixes no point.
    #[strum(serialize = "free-2")]
    FreeInvolutions,
    /// An automorphism of order 3 fixes no point.
    #[strum(serialize = "free-3")]
    FreeOrderThree,
    /// No automorphism has order 4.
    #[strum(serialize = "no-C4")]
    NoOrderFour,
}

impl Assumption {
    pub(super) fn applies_to(self, question: &Question) -> bool {
        question.is_binary() && question.space.length() == 72 && question.distance == 16
    }

    /// What it says, with its source.
    pub(super) fn theorem(self) -> &'static str {
        match self {
            Self::FreeInvolutions => {
                "an automorphism of order 2 fixes no point (Bouyuklieva, 2002)"
            }
            Self::FreeOrderThree => "an automorphism of order 3 fixes no point (Bouyuklieva, 2004)",
            Self::NoOrderFour => {
                "no automorphism has order 4 (part of Theorem 6.1 in Bouyuklieva, On the structure of \
                 the linear codes with a given automorphism)"
            }
        }
    }

    /// Whether it rules out the group of this order with these generators.
    pub(super) fn rules_out(self, order: usize, generators: &[Permutation]) -> bool {
        let [generator] = generators else { return false };
        match self {
            Self::FreeInvolutions => order == 2 && generator.fixed_points() > 0,
            Self::FreeOrderThree => order == 3 && generator.fixed_points() > 0,
            Self::NoOrderFour => order == 4,
        }
    }
}
