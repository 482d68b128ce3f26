//! The SPACE flags.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use extremal_algebra::Matrix;
use extremal_spaces::{Space, SpaceFlags};

use super::file::read_codes;
use crate::halt::{self, compute};

/// The flags that give a group of automorphisms.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Automorphisms (give one of the first six)")]
pub(crate) struct GroupArgs {
    /// A permutation σ with c cycles of length m, then f fixed points, as in '23-(2,2)'
    #[arg(long, value_name = "m-(c,f)")]
    aut: Option<String>,
    /// A permutation σ with these cycle lengths, as in 14,7,1 or 7^5,1
    #[arg(long, value_name = "LIST")]
    cycles: Option<String>,
    /// Any permutation, numbered from 1, as in '(1,2,3)(4,5,6)'. Repeat it to give a group, or give a
    /// whole group as GAP or Magma writes it
    #[arg(long = "perm", value_name = "CYCLES")]
    perms: Vec<String>,
    /// A group that acts freely on --length points, as in C12, C2xC2, C2^3, D8, Q8, S3, A4 or C7:C3
    #[arg(long = "group", value_name = "NAME")]
    group_name: Option<String>,
    /// The permutation automorphisms of the code in this file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["aut", "cycles", "perms", "group_name", "family"])]
    group_of: Option<PathBuf>,
    /// cyclic, half-cyclic, dihedral, half-dihedral, dihedral-group, consta-dihedral,
    /// double-circulant, bordered-double-circulant, four-circulant or index-one-and-a-half
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// The whole length: for --group and --family, for --perm with more fixed points, or alone for no group
    #[arg(long, value_name = "N")]
    length: Option<u64>,
    /// The lengths of the orbits of --group, as in 8,8,4,1,1 or 6^5,3^2
    #[arg(long, value_name = "LIST")]
    orbits: Option<String>,
    /// The reflection of half-dihedral codes: even or odd [default: either]
    #[arg(long)]
    parity: Option<String>,
    /// σ multiplies the entry that wraps round by this element, or by one from a list for each cycle
    #[arg(long, value_name = "λ", allow_hyphen_values = true)]
    twist: Option<String>,
}

/// The flags that say which of the group's codes are meant.
#[derive(Args)]
#[command(next_help_heading = "Codes")]
pub(crate) struct KindArgs {
    /// self-dual, self-orthogonal, lcd, isodual or any [default: self-dual]
    #[arg(long)]
    duality: Option<String>,
    /// Use the Hermitian inner product; the field's order must be a square
    #[arg(long)]
    hermitian: bool,
    /// Binary self-dual codes of Type I (singly even) or II (doubly even) [default: both]
    #[arg(long = "type", value_name = "I|II")]
    binary_type: Option<String>,
    /// Codes of this dimension [default: all]
    #[arg(long = "dim", value_name = "K")]
    dimension: Option<u64>,
    /// Codes that one word generates under σ
    #[arg(long)]
    one_generator: bool,
    /// Isodual codes whose dual takes entry i from place E·i
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    multiplier: Option<i64>,
    /// Isodual codes whose dual has entry i multiplied by λ^i
    #[arg(long, value_name = "λ", allow_hyphen_values = true)]
    scale: Option<String>,
}

#[derive(Args)]
pub(crate) struct SpaceArgs {
    #[command(flatten)]
    pub(crate) group: GroupArgs,
    #[command(flatten)]
    kind: KindArgs,
    /// The field's order, a prime power up to 256 [default: 2]
    #[arg(long, value_name = "Q", value_parser = super::field_order::<u64>, help_heading = "Codes")]
    field: Option<u64>,
}

impl GroupArgs {
    pub(crate) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// Whether there is more than a length.
    pub(super) fn names_one(&self) -> bool {
        *self != Self { length: self.length, ..Self::default() }
    }

    fn flags(&self, field: Option<u64>) -> Result<SpaceFlags> {
        let mut flags = SpaceFlags::default();
        (flags.field, flags.group, flags.orbits) =
            (field, self.group_name.clone(), self.orbits.clone());
        (flags.aut, flags.cycles, flags.perms) =
            (self.aut.clone(), self.cycles.clone(), self.perms.clone());
        (flags.family, flags.length) = (self.family.clone(), self.length);
        (flags.parity, flags.twist) = (self.parity.clone(), self.twist.clone());
        let Some(file) = &self.group_of else { return Ok(flags) };
        let codes = read_codes(file, field, false)?;
        let [generator] = &codes[..] else {
            bail!("--group-of takes one code, and {} has {}", file.display(), codes.len());
        };
        let flags = compute(None, |stop| flags.with_group_of(&generator.row_space(), stop))?;
        halt::check()?;
        Ok(flags?)
    }

    /// The group on the field and the length of `generator`, whose code it must fix.
    pub(crate) fn of_code(&self, generator: &Matrix, hermitian: bool) -> Result<Space> {
        if !self.names_one() {
            bail!(
                "say which group fixes the code, with --aut, --cycles, --perm, --group or --family"
            );
        }
        let mut flags = self.flags(Some(generator.field().order() as u64))?;
        flags.hermitian = hermitian;
        if self.aut.is_none() && self.cycles.is_none() {
            flags.length.get_or_insert(generator.columns() as u64);
        }
        let space = flags.parse_group()?;
        space.check_fixes(generator)?;
        Ok(space)
    }
}

impl KindArgs {
    pub(crate) fn is_hermitian(&self) -> bool {
        self.hermitian
    }
}

impl SpaceArgs {
    /// It may read a file.
    pub(crate) fn flags(&self) -> Result<SpaceFlags> {
        let (kind, mut flags) = (&self.kind, self.group.flags(self.field)?);
        flags.hermitian = kind.hermitian;
        (flags.duality, flags.binary_type) = (kind.duality.clone(), kind.binary_type.clone());
        (flags.dimension, flags.one_generator) = (kind.dimension, kind.one_generator);
        (flags.multiplier, flags.scale) = (kind.multiplier, kind.scale.clone());
        Ok(flags)
    }
}
