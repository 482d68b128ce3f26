//! The flags that say whose weight enumerators are meant.

use anyhow::{Context, Result, bail};
use clap::Args;
use extremal_algebra::{Field, InnerProduct};
use extremal_codes::enumerators::{Family, Setting};
use extremal_codes::extremal_distance;
use extremal_codes::weights::GleasonType;

use super::one_of;

#[derive(Args)]
#[command(next_help_heading = "Self-dual codes")]
pub(crate) struct SettingArgs {
    /// The length
    #[arg(long, value_name = "N")]
    pub(crate) length: Option<usize>,
    /// The exact minimum distance [default: the highest]
    #[arg(long, alias = "distance", value_name = "D")]
    min_distance: Option<usize>,
    /// 2, 3, or 4 for Hermitian codes [default: 2]
    #[arg(long, value_name = "Q", value_parser = crate::args::field_order::<u64>)]
    field: Option<u64>,
    /// I or II for binary codes, III for ternary ones, IV for GF(4) [default: all of the field]
    #[arg(long = "type", value_name = "TYPE", value_parser = one_of::<GleasonType>)]
    kind: Option<GleasonType>,
    /// Implied by --field 4
    #[arg(long, hide = true)]
    hermitian: bool,
}

fn product(q: usize) -> InnerProduct {
    if q == 4 { InnerProduct::Hermitian } else { InnerProduct::Euclidean }
}

impl SettingArgs {
    /// The field's order, if any flag says it.
    fn order(&self) -> Option<u64> {
        let of_kind = self.kind.map(|kind| kind.field_order() as u64);
        self.field.or(of_kind).or(self.hermitian.then_some(4))
    }

    fn has_kind(&self, kind: GleasonType) -> bool {
        let order = self.order().or(self.length.map(|_| 2));
        self.kind.is_none_or(|wanted| wanted == kind)
            && order.is_none_or(|q| q == kind.field_order() as u64)
    }

    pub(crate) fn has(&self, setting: Setting) -> bool {
        self.has_kind(setting.kind)
            && self.length.is_none_or(|length| length == setting.length)
            && self.min_distance.is_none_or(|distance| distance == setting.distance)
    }

    /// The types that are meant. Of the two binary ones, Type II is left out where it cannot be.
    pub(crate) fn kinds(&self) -> Result<Vec<GleasonType>> {
        let field = Field::new(self.order().unwrap_or(2))?;
        let mut kinds = Vec::from_iter(
            GleasonType::over(field, product(field.order())).filter(|&kind| self.has_kind(kind)),
        );
        if kinds.is_empty() {
            bail!(
                "Gleason's theorem is for binary codes of Type I or II, ternary codes and Hermitian codes over GF(4)"
            );
        }
        let fits =
            |figure: Option<usize>, step| figure.is_none_or(|figure| figure.is_multiple_of(step));
        if !fits(self.length, 8) || !fits(self.min_distance, 4) {
            kinds.truncate(1);
        }
        Ok(kinds)
    }

    /// The setting of this type. Without a distance, it has the highest that some family allows.
    pub(crate) fn of(&self, kind: GleasonType) -> Result<Setting> {
        let (length, q) =
            (self.length.context("give the length with --length")?, kind.field_order());
        let bound =
            extremal_distance(Field::new(q as u64)?, product(q), length).unwrap_or(0).min(length);
        let mut setting = Setting {
            kind,
            length,
            distance: self.min_distance.unwrap_or(bound - bound % kind.divisor()),
        };
        while Family::all(setting)?.is_empty()
            && self.min_distance.is_none()
            && setting.distance > kind.divisor()
        {
            setting.distance -= kind.divisor();
        }
        Ok(setting)
    }
}
