//! The flags that choose entries.

use anyhow::{Result, bail};
use clap::Args;
use extremal_algebra::{Field, InnerProduct};
use extremal_coordinator::catalogue::{Filter, Kind};
use extremal_spaces::{BinaryType, Duality};
use strum::VariantArray;

use crate::args::one_of;

#[derive(Args)]
#[command(next_help_heading = "Filters")]
pub(crate) struct Shape {
    /// The field's order
    #[arg(long, value_name = "Q", value_parser = crate::args::field_order::<u32>)]
    field: Option<u32>,
    /// The length
    #[arg(long, value_name = "N")]
    length: Option<u32>,
    /// The dimension
    #[arg(long = "dim", value_name = "K")]
    dimension: Option<u32>,
    /// self-dual, self-orthogonal or lcd
    #[arg(long, value_parser = one_of::<Duality>)]
    duality: Option<Duality>,
    /// A Hermitian duality only
    #[arg(long)]
    hermitian: bool,
    /// Binary self-dual codes of one type
    #[arg(long = "type", value_name = "I|II", value_parser = one_of::<BinaryType>)]
    binary_type: Option<BinaryType>,
}

#[derive(Args)]
#[command(next_help_heading = "Filters")]
pub(crate) struct Which {
    #[command(flatten)]
    shape: Shape,
    /// This distance or more
    #[arg(long, value_name = "D")]
    min_distance: Option<u32>,
    /// Found by this search, as `status` numbers them
    #[arg(long, value_name = "ID", value_parser = clap::value_parser!(u32).range(1..))]
    task: Option<u32>,
}

impl Shape {
    pub(super) fn filter(&self) -> Result<Filter> {
        self.field.map(|order| Field::new(order.into())).transpose()?;
        if self.duality == Some(Duality::Isodual) {
            bail!("the catalogue does not mark isodual codes; list a search's with --task");
        }
        let wanted = |kind: &Kind| {
            let has = |duality| {
                duality == kind.duality()
                    || (duality, kind.duality()) == (Duality::SelfOrthogonal, Duality::SelfDual)
            };
            self.duality.is_none_or(|duality| duality == Duality::Any || has(duality))
                && (!self.hermitian || kind.product() == InnerProduct::Hermitian)
                && (self.binary_type.is_none() || kind.binary_type() == self.binary_type)
        };
        let (mut filter, kinds) =
            (Filter::default(), Vec::from_iter(Kind::VARIANTS.iter().copied().filter(wanted)));
        filter.kinds = Some(kinds).filter(|kinds| kinds.len() < Kind::VARIANTS.len());
        (filter.field, filter.length, filter.dimension) = (self.field, self.length, self.dimension);
        Ok(filter)
    }
}

impl Which {
    pub(super) fn filter(&self) -> Result<Filter> {
        let mut filter = self.shape.filter()?;
        (filter.min_distance, filter.task) = (self.min_distance, self.task);
        Ok(filter)
    }
}
