//! One code among the results of a search or a hunt.

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::atomic::AtomicBool;

use anyhow::{Result, bail};
use extremal_codes::enumerators::{Enumerator, Namer, Pattern};
use extremal_codes::weights::GleasonType;
use extremal_codes::{Code, Kernel};
use extremal_proto::wire;
use extremal_results::{Entry, Name};
use extremal_spaces::Space;
use extremal_spaces::decompose::describe_briefly;
use extremal_spaces::search::{Class, Found};
use extremal_tasks::Task;
use extremal_words as words;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::code;

/// Among more codes than this, one that has a description goes without its matrix.
const MOST_MATRICES: u64 = 10;
/// Fewer codes than this are not worth another thread.
const NAMED_TOGETHER: usize = 16;

pub(super) struct Shown {
    pub(super) code: Code,
    pub(super) distance: usize,
    pub(super) enumerator: Option<Enumerator>,
    pub(super) aut_order: Option<BigUint>,
    pub(super) origin: Origin,
}

/// What else is known of a code.
pub(super) enum Origin {
    Kept,
    Class(Box<Class>),
    /// The number of its draw, and the command that finds it again.
    Draw(u64, Option<String>),
}

pub(super) fn mark(space: &Space, distance: usize) -> &'static str {
    if space.extremal_distance() == Some(distance) { "extremal" } else { "" }
}

impl Shown {
    /// The codes that a search has kept, or those of them that have a `pattern`.
    pub(super) fn kept(
        space: &Space,
        kept: &[Found],
        pattern: Option<&Pattern>,
        kernel: Kernel,
    ) -> Result<Vec<Self>> {
        let namer = || {
            let namer = Namer::new(space.field(), space.length(), kernel);
            if pattern.is_some() { namer } else { namer.in_passing() }
        };
        let shown =
            kept.par_iter().with_min_len(NAMED_TOGETHER).map_init(namer, |namer, found| Self {
                code: found.code.clone(),
                distance: found.distance,
                enumerator: namer.name(&found.code, found.distance, &AtomicBool::new(false)).ok(),
                aut_order: None,
                origin: Origin::Kept,
            });
        Self::with_pattern(shown.collect(), pattern)
    }

    /// Fails if it is not known whether some code has the `pattern`.
    pub(super) fn with_pattern(
        mut shown: Vec<Self>,
        pattern: Option<&Pattern>,
    ) -> Result<Vec<Self>> {
        let Some(pattern) = pattern else { return Ok(shown) };
        let setting = pattern.family().setting();
        shown.retain(|it| {
            it.distance == setting.distance && GleasonType::of(&it.code) == Some(setting.kind)
        });
        if shown.iter().any(|it| it.enumerator.is_none()) {
            bail!(
                "a code has too many light words for its enumerator to be known; leave out --enumerator"
            );
        }
        shown.retain(|it| it.enumerator.as_ref().is_some_and(|own| pattern.admits(own)));
        Ok(shown)
    }

    pub(super) fn classes(batch: &[wire::StoredClass], task: &Task) -> Result<Vec<Self>> {
        let mut enumerators = HashMap::<&str, Enumerator>::new();
        for name in batch.iter().filter_map(|stored| stored.enumerator.as_deref()) {
            if !enumerators.contains_key(name) {
                enumerators.insert(name, name.parse()?);
            }
        }
        let shown = |stored: &wire::StoredClass| {
            let (_, class) = stored.read(task)?;
            Ok(Self {
                code: class.member().clone(),
                distance: class.distance,
                enumerator: stored.enumerator.as_deref().map(|name| enumerators[name].clone()),
                aut_order: Some(class.aut_order.clone()),
                origin: Origin::Class(class.into()),
            })
        };
        batch.par_iter().map(shown).collect()
    }

    /// The entries of a list are not codes of the space, and their groups are stabilisers.
    pub(super) fn entry(&self, space: &Space, is_listed: bool) -> Entry {
        let mut entry = match &self.origin {
            Origin::Class(class) if !is_listed => Entry::of_class(class),
            _ => Entry::new(&self.code, self.distance),
        };
        let order = self.aut_order.clone().map(Into::into);
        if is_listed {
            entry.stabiliser_order = order;
            return entry;
        } else if let Origin::Draw(draw, command) = &self.origin {
            entry.draw = Some((*draw).into());
            entry.command = Some(command.clone());
        }
        entry.aut_order = order;
        entry.name = Name::of(self.enumerator.as_ref());
        entry.description = describe_briefly(space, &self.code);
        entry
    }

    /// As code number `index` of `count`.
    pub(super) fn text(&self, space: &Space, index: usize, count: u64, is_listed: bool) -> String {
        if is_listed {
            let order = self.aut_order.as_ref().map(words::number).unwrap_or_default();
            let gap = if index == 0 { "\n" } else { "" };
            return format!(
                "{gap}\n{}, stabiliser of order {order}",
                code::title(&self.code, Some(self.distance))
            );
        }
        // An extremal code of most kinds has only one enumerator, whose name says nothing.
        let telling = |it: &&Enumerator| it.family().is_in_print() || !it.values().is_empty();
        let parts = [
            Some(code::title(&self.code, Some(self.distance))),
            Some(mark(space, self.distance).into()),
            self.aut_order.as_ref().map(|order| format!("group order {}", words::number(order))),
            self.enumerator.as_ref().filter(telling).map(ToString::to_string),
        ];
        let parts = Vec::from_iter(parts.into_iter().flatten().filter(|part| !part.is_empty()));
        let mut text = format!("\n\nCode {}: {}", index + 1, parts.join(", "));
        if let Some(description) = describe_briefly(space, &self.code) {
            description.to_string().lines().for_each(|line| _ = write!(text, "\n  {line}"));
            if count > MOST_MATRICES {
                return text;
            }
            text.push('\n');
        }
        let rows = code::rows(&self.code.generator(), &code::breaks(&space.shift()));
        rows.iter().for_each(|row| _ = write!(text, "\n  {row}"));
        text
    }
}
