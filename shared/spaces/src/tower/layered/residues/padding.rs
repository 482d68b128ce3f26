//! Maximal self-orthogonal submodules, from a classification of self-dual codes.
//!
//! If L is self-dual and M self-orthogonal, then M + (L ∩ M^⊥) is self-dual. So where σ fixes one
//! self-dual code, the maximal submodules are the self-dual ones. Elsewhere, cycles are added until
//! it does, and each maximal submodule is a self-dual code of that *padded* space, shortened on them.
//! A group with several generators is not padded.

use extremal_algebra::{Element, Monomial, weight};

use crate::tower::layered::normal::{Action, lengths_and_twist};
use crate::tower::words::coset;
use crate::{Count, Duality, Space, SpaceFlags};

/// Four copies of any cycle carry a self-dual code, so no length is added more often than this.
const MAX_COPIES: usize = 3;
/// The most paddings that are considered.
const MAX_PADDINGS: usize = 1 << 12;
/// The most words on the added cycles that are weighed.
const MAX_WORDS: usize = 1 << 12;

pub(in crate::tower::layered) struct Padding {
    /// The self-dual codes, on cycles that include the added ones.
    pub(in crate::tower::layered) space: Space,
    /// The lengths of those.
    added: Vec<usize>,
}

impl Padding {
    /// The shortest padding of the cycles of `space`.
    pub(in crate::tower::layered) fn of(space: &Space) -> Option<Self> {
        if space.generators().len() > 1 {
            let duality = Some(Duality::SelfDual.to_string());
            let space = SpaceFlags { duality, ..space.flags() }.parse().ok()?;
            let has_codes = space.count_at_a_glance().reason().is_none();
            return has_codes.then_some(Self { space, added: Vec::new() });
        }
        let (own, twist) = lengths_and_twist(&space.shift());
        let divides = |length: &usize| own.iter().any(|cycle| cycle % length == 0);
        let lengths = (1..=own[0]).rev().filter(divides);
        let mut paddings: Vec<Vec<usize>> = vec![Vec::new()];
        for length in lengths {
            let with_copies = |padding: Vec<usize>| {
                (0..=MAX_COPIES).map(move |copies| [padding.clone(), vec![length; copies]].concat())
            };
            paddings = paddings.into_iter().flat_map(with_copies).collect();
            paddings.sort_by_key(|padding| padding.iter().sum::<usize>());
            paddings.truncate(MAX_PADDINGS);
        }
        paddings.into_iter().find_map(|added| {
            let mut lengths = [&own[..], &added].concat();
            lengths.sort_by(|a, b| b.cmp(a));
            let space = Action::of_cycles(&lengths, twist).space(space, Duality::SelfDual)?;
            matches!(space.count(), Count::Exactly(_)).then_some(Self { space, added })
        })
    }

    /// A distance that the padded codes reach if the duals of their shortenings reach `floor`. Any
    /// other word lies on the added cycles, and generates a self-orthogonal submodule.
    pub(in crate::tower::layered) fn distance(&self, floor: usize) -> usize {
        let field = self.space.field();
        let product = self.space.product();
        let shift = Monomial::shift(field, &self.added, lengths_and_twist(&self.space.shift()).1);
        let length = shift.length();
        if field.order().checked_pow(length as u32).is_none_or(|words| words > MAX_WORDS) {
            return floor.min(2);
        }
        let units = extremal_algebra::Matrix::identity(field, length).into_rows();
        let words = coset(field, &vec![Element::ZERO; length], &units).into_iter().skip(1);
        let self_orthogonal = words.filter(|word| {
            let span = shift.span_of_orbits([word.clone()]);
            span.hull_dimension(product) == span.dimension()
        });
        self_orthogonal.map(|word| weight(&word)).fold(floor, usize::min)
    }

    /// For each choice of cycles to be the added ones, the coordinates of the others.
    pub(super) fn choices(&self) -> Vec<Vec<usize>> {
        let cycles = &self.space.shift().cycles();
        let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
        for &length in &self.added {
            let extend = |chosen: Vec<usize>| {
                let later = chosen.last().map_or(0, |last| last + 1)..cycles.len();
                let fitting = later.filter(move |&cycle| cycles[cycle].len() == length);
                fitting.map(move |cycle| [&chosen[..], &[cycle]].concat())
            };
            choices = choices.into_iter().flat_map(extend).collect();
        }
        let others = |chosen: Vec<usize>| {
            let is_added =
                |point: &usize| chosen.iter().any(|&cycle| cycles[cycle].contains(point));
            (0..self.space.length()).filter(|point| !is_added(point)).collect()
        };
        choices.into_iter().map(others).collect()
    }
}
