//! A whole block as numbered submodules, which a group permutes.

use std::collections::HashMap;
use std::sync::Arc;

use extremal_algebra::{Monomial, Subspace, Vector};
use num_bigint::BigUint;

use super::circle::Circle;
use super::orbits::{Action, Carried};
use crate::blocks::Block;
use crate::search::index_of;

/// The memory for the list of one block.
const MAX_BYTES: usize = 64 << 20;

pub(super) enum Listing {
    Members(Arc<Members>),
    Circle(Arc<Circle>),
}

/// A group on the submodules of a block.
pub(super) trait BlockAction: Carried {
    fn basis(&self, point: usize) -> Vec<Vector>;
}

/// The submodules of a block that meet its conditions, one by one.
pub(super) struct Members {
    codes: Vec<Arc<Subspace>>,
    numbers: HashMap<Arc<Subspace>, usize>,
}

struct OnMembers {
    members: Arc<Members>,
    group: Vec<Monomial>,
}

impl Listing {
    /// The members of a block of codes of this `length`, if they fit in memory.
    pub(super) fn members(block: &Block, length: usize) -> Option<Self> {
        let index = index_of(block);
        let bytes = index.spans.iter().map(|(k, span)| span * (128 + k * (length + 48)));
        (bytes.sum::<BigUint>() <= MAX_BYTES.into()).then(|| {
            let members = index.members(&block.conditions);
            let codes: Vec<_> = members.map(|rows| Arc::new(rows.row_space())).collect();
            Self::Members(Arc::new(Members {
                numbers: codes.iter().cloned().zip(0..).collect(),
                codes,
            }))
        })
    }

    pub(super) fn size(&self) -> u64 {
        match self {
            Self::Members(members) => members.codes.len() as u64,
            Self::Circle(circle) => circle.size,
        }
    }

    /// The action of `group`, which keeps the block.
    pub(super) fn under(&self, group: &[Monomial]) -> Box<dyn BlockAction> {
        match self {
            Self::Members(members) => {
                Box::new(OnMembers { members: members.clone(), group: group.to_vec() })
            }
            Self::Circle(circle) => Box::new(circle.under(group)),
        }
    }
}

impl Carried for OnMembers {
    fn carrier(&self, _: usize, generator: usize) -> Monomial {
        self.group[generator].clone()
    }
}

impl Action for OnMembers {
    fn points(&self) -> usize {
        self.members.codes.len()
    }

    fn generators(&self) -> usize {
        self.group.len()
    }

    fn image(&self, point: usize, generator: usize) -> usize {
        let image = self.members.codes[point].image(|row| self.group[generator].apply(row));
        *self.members.numbers.get(&image).expect("the normaliser keeps each block")
    }
}

impl BlockAction for OnMembers {
    fn basis(&self, point: usize) -> Vec<Vector> {
        self.members.codes[point].basis().to_vec()
    }
}
