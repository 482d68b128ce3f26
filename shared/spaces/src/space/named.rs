//! `--group`, `--orbits` and `--group-of`, and the names of groups that are given otherwise.

use std::sync::atomic::AtomicBool;

use extremal_codes::Code;
use extremal_codes::equivalence::{Equivalence, canonical_form};

use super::shape::{self, Shape};
use super::{Space, SpaceError, SpaceFlags, refuse};
use crate::groups::{Group, Permutation, Subgroups, elements, name_of, orbits, parse_name};

/// The most actions that a refusal lists.
const MAX_LISTED: usize = 64;
/// Larger groups take too long to name.
const MAX_NAMED_ORDER: usize = 64;

/// The one faithful action with these orbit lengths, or else the free one on `length` points.
pub(super) fn parse(
    name: &str,
    orbits: Option<&str>,
    length: Option<usize>,
) -> Result<Shape, SpaceError> {
    let (group, name) = (parse_name(name)?, name.trim());
    let order = group.order();
    let lengths = match (orbits, length) {
        (Some(orbits), _) => shape::parse_lengths("orbits", orbits)?,
        (None, Some(length)) if length.is_multiple_of(order) => vec![order; length / order],
        (None, Some(length)) => refuse!(
            "{name} has order {order}, so it cannot act freely on {length} points; give its orbits' \
             lengths with --orbits"
        ),
        (None, None) => refuse!("--group needs --length N, or its orbits' lengths in --orbits"),
    };
    if let Some(length) = lengths.iter().find(|&&length| !order.is_multiple_of(length)) {
        refuse!("{name} has order {order}, and so no orbit of length {length}; correct --orbits");
    }
    if lengths.contains(&order) && lengths.iter().all(|length| [order, 1].contains(length)) {
        let all = Vec::from_iter(group.members());
        let stabilisers = lengths.iter().map(|length| &all[..order / length]);
        let mut stabilisers = Vec::from_iter(stabilisers);
        stabilisers.sort_by_key(|stabiliser| stabiliser.len());
        return Ok(Shape::of(&group.on_cosets(&stabilisers)));
    }
    let listed = Subgroups::of(group).and_then(|group| Some((group.with_orbits(&lengths)?, group)));
    let Some((actions, group)) = listed else {
        refuse!("{name} has too many actions to list; give the one that you mean with --perm");
    };
    match &actions[..] {
        [] => refuse!("{name} has no faithful action with these orbits; correct --orbits"),
        [only] => Ok(Shape::of(&group.generators(only))),
        several => {
            let flags = |action| format!("\n  {}", Shape::of(&group.generators(action)).flags());
            let which = match several.len() > MAX_LISTED {
                true => format!("the first {MAX_LISTED} are"),
                false => "they are".into(),
            };
            refuse!(
                "{name} has {} actions with these orbits, so give one by its generators; {which}{}",
                several.len(),
                String::from_iter(several.iter().take(MAX_LISTED).map(flags))
            )
        }
    }
}

impl SpaceFlags {
    /// These flags with the field and the length of `code`, and with its permutation automorphisms as
    /// the group.
    pub fn with_group_of(self, code: &Code, stop: &AtomicBool) -> Result<Self, SpaceError> {
        let length = shape::checked_length(code.length() as u64)?;
        let form = canonical_form(code, Equivalence::permutation(code.field()), stop)
            .map_err(|error| SpaceError(format!("for --group-of, {error}")))?;
        let generators = form.group.generators().iter().map(|map| Permutation::of(map.monomial()));
        let mut generators = Vec::from_iter(generators);
        generators.extend(generators.is_empty().then(|| Permutation::identity(length)));
        if let Some(elements) = elements(&generators, Group::MAX_ORDER).filter(|it| it.len() > 1) {
            let few = Group::of(&elements);
            generators = few.generators().iter().map(|&member| elements[member].clone()).collect();
        }
        let shape = Shape::Group(generators.iter().map(Permutation::images).collect());
        let field = Some(code.field().order() as u64);
        Ok(Self {
            field,
            length: self.length.or(Some(length as u64)),
            perms: shape.flags().perms,
            ..self
        })
    }
}

impl Space {
    /// What the generators do to the coordinates.
    pub(crate) fn permutations(&self) -> Vec<Permutation> {
        self.generators().iter().map(Permutation::of).collect()
    }

    /// As in "A4 with orbits 12^3,4,1^2", if the group is small and has a name.
    pub(super) fn group_in_short(&self) -> Option<String> {
        let generators = self.permutations();
        let name = name_of(&Group::of(&elements(&generators, MAX_NAMED_ORDER)?))?;
        Some(format!("{name} with orbits {}", orbit_lengths(&generators)))
    }
}

/// As `--orbits` takes them, the longest first.
pub(crate) fn orbit_lengths(generators: &[Permutation]) -> String {
    let mut lengths = Vec::from_iter(orbits(generators).iter().map(Vec::len));
    lengths.sort_by(|a, b| b.cmp(a));
    let run = |run: &[usize]| match run.len() {
        1 => run[0].to_string(),
        times => format!("{}^{times}", run[0]),
    };
    Vec::from_iter(lengths.chunk_by(usize::eq).map(run)).join(",")
}
