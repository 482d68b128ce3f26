//! The results of a hunt.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use extremal_codes::enumerators::{Enumerator, Pattern};
use extremal_codes::equivalence::canonical_form;
use extremal_proto::natural;
use extremal_proto::wire::Status;
use extremal_results::{Count, Head, Name, Sighting};
use extremal_spaces::hunt::{Catch, Haul, Hunt, Sampling};
use extremal_spaces::search::{MinDistance, Tally};
use extremal_words as words;
use rayon::prelude::*;

use super::enumerators;
use super::shown::{Origin, Shown, mark};
use crate::halt::compute;

/// More lines of enumerators than this are left to the JSON and the catalogue.
const MOST_LINES: usize = 40;

pub(super) struct HuntReport<'a> {
    hunt: &'a Hunt,
    haul: &'a Haul,
    status: &'a Status,
    pub(super) shown: Vec<Shown>,
}

impl<'a> HuntReport<'a> {
    /// To classify, it finds the canonical form of as many of the codes that the hunt holds as the
    /// time `limit` allows.
    pub(super) fn new(
        (hunt, haul, status): (&'a Hunt, &'a Haul, &'a Status),
        pattern: Option<&Pattern>,
        limit: Option<Duration>,
    ) -> Result<Self> {
        let goal = hunt.goal();
        let show = |Catch { code, distance, enumerator, place }: &Catch| Shown {
            code: code.clone(),
            distance: *distance,
            enumerator: enumerator.clone(),
            aut_order: None,
            origin: Origin::Draw(place.draw, hunt.command(place.draw, *distance)),
        };
        let held =
            haul.choice(if goal.classify || pattern.is_some() { usize::MAX } else { goal.keep });
        let mut shown = Shown::with_pattern(held.into_iter().map(show).collect(), pattern)?;
        if goal.classify {
            let notion = hunt.ground().equivalence();
            let form = |shown: &mut Shown, stop: &AtomicBool| {
                let form = (!stop.load(Ordering::Relaxed))
                    .then(|| canonical_form(&shown.code, notion, stop))?
                    .ok()?;
                shown.aut_order = Some(form.group.order().clone());
                Some(form.codes)
            };
            let forms: Vec<_> = compute(limit, |stop| {
                shown.par_iter_mut().map(|shown| form(shown, stop)).collect()
            })?;
            let (mut forms, mut seen) = (forms.into_iter(), HashSet::new());
            shown.retain(|_| forms.next().flatten().is_none_or(|form| seen.insert(form)));
        }
        Ok(Self { hunt, haul, status, shown })
    }

    /// A code that is too large for a canonical form, or that there was no time for, is not counted.
    fn classes(&self) -> usize {
        self.shown.iter().filter(|shown| shown.aut_order.is_some()).count()
    }

    fn unclassified(&self) -> usize {
        if self.hunt.goal().classify { self.shown.len() - self.classes() } else { 0 }
    }

    pub(super) fn head(&self) -> Head {
        let Self { hunt, haul, status, .. } = self;
        let counts =
            |counts: BTreeMap<usize, u64>| counts.into_iter().map(|(d, count)| (d, count.into()));
        let tally = Tally {
            covered: haul.tested.into(),
            by_distance: counts(haul.matches()).collect(),
            ..Tally::default()
        };
        // With no codes, it is the starts of a free walk that are lacking, and not all codes of their kind.
        let space = if status.empty_reason.is_some() { hunt.space() } else { hunt.ground() };
        let sighting =
            |(enumerator, seen): (&Enumerator, &extremal_spaces::hunt::Sighting)| Sighting {
                name: Name::of(Some(enumerator)),
                d: enumerator.distance(),
                finds: seen.finds.into(),
                draw: seen.first.draw.into(),
            };
        let mut head = Head::new(space, hunt.goal(), &tally);
        head.space_size =
            status.space_size.as_deref().and_then(|size| natural(size).ok()).map(Count);
        head.classes = hunt.goal().classify.then(|| self.classes() as u64);
        head.unclassified = Some(self.unclassified() as u64).filter(|&count| count > 0);
        head.empty_reason.clone_from(&status.empty_reason);
        head.title.clone_from(&status.title);
        head.strategy =
            Some(if hunt.strategy().walk.is_some() { "neighbours" } else { "random" }.into());
        head.seed = Some(hunt.strategy().seed);
        head.sampling = Some(haul.sampling.to_string());
        head.draws = Some(haul.draws.into());
        head.finds = Some(haul.finds.values().map(|&count| u128::from(count)).sum::<u128>().into());
        head.finds_by_distance =
            Some(counts(haul.finds.clone()).map(|(d, count)| (d, Count(count))).collect());
        head.enumerator_count = Some(haul.enumerators.len() as u64);
        head.enumerators = Some(haul.enumerators.iter().map(sighting).collect());
        head
    }

    fn effort(&self) -> String {
        let (draws, tested) = (
            words::count(self.haul.draws, self.hunt.unit()),
            words::count(self.haul.tested, "code"),
        );
        let how = match self.haul.sampling {
            Sampling::Walks if self.haul.draws == 0 => {
                ". A walk counts only once it has ended: allow more time, or fewer --steps".into()
            }
            Sampling::Distinct if self.status.space_size == Some(self.haul.draws.to_string()) => {
                ", one of each code. To certify that, search with --strategy exhaustive".into()
            }
            Sampling::Walks => format!(", which tested {tested}"),
            Sampling::Distinct => ", each of another code".into(),
            Sampling::NearlyUniform => ", by a Markov chain whose limit is uniform".into(),
            _ => String::new(),
        };
        let shard = self.status.shard.as_ref().map(|shard| {
            format!(" This is shard {shard}; `merge` joins the shards' --json output.")
        });
        format!(
            "A hunt is NOT complete, and rules nothing out. It has made {draws}{how}.{}",
            shard.unwrap_or_default()
        )
    }

    fn verdict(&self) -> String {
        let Some(best) = self.haul.best() else {
            return match (self.hunt.goal().distance, self.hunt.ground().extremal_distance()) {
                (MinDistance::AtLeast(distance), Some(bound)) if distance > bound => {
                    format!("It will find nothing: these codes have d ≤ {bound}.")
                }
                _ => "It has found nothing yet.".into(),
            };
        };
        let goal = match self.hunt.goal().distance {
            MinDistance::AtLeast(distance) => format!("d ≥ {distance}"),
            MinDistance::Best => format!("d = {best}, the highest so far"),
        };
        let repeats = if self.haul.sampling == Sampling::Distinct {
            "Equivalent"
        } else {
            "Repeated and equivalent"
        };
        let row = |(&d, &count): (&usize, &u64)| {
            [d.to_string(), words::number(&count.into()), mark(self.hunt.ground(), d).into()]
        };
        format!(
            "It has {} with {goal}. {repeats} codes are counted separately.\n\n{}",
            words::count(self.haul.total(), "find"),
            words::table(["d", "finds", ""], self.haul.finds.iter().map(row)),
        )
    }

    fn enumerators(&self) -> String {
        let all = Vec::from_iter(self.haul.enumerators.keys());
        let (mut lines, count) =
            (enumerators::compactly(&all), words::count(all.len(), "weight enumerator"));
        if lines.len() > MOST_LINES {
            lines.splice(MOST_LINES.., ["… and more, which --json lists".into()]);
        }
        let at_least = if all.len() == Haul::enumerator_limit(self.hunt.space().length()) {
            "at least "
        } else {
            ""
        };
        let new = self
            .hunt
            .strategy()
            .known
            .as_ref()
            .map(|_| ", new to the catalogue and to your list of those in print");
        format!(
            "They have {at_least}{count}{}. The catalogue keeps a code of each.\n\n  {}",
            new.unwrap_or_default(),
            lines.join("\n  ")
        )
    }
}

impl fmt::Display for HuntReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\n", words::capitalised(&self.status.title))?;
        if let Some(reason) = &self.status.empty_reason {
            return write!(f, "There are no such codes: {reason}.");
        }
        write!(f, "{}\n{}", self.effort(), self.verdict())?;
        if !self.haul.enumerators.is_empty() {
            write!(f, "\n\n{}", self.enumerators())?;
        }
        if self.classes() > 0 {
            let (held, classes) = (
                words::count(self.haul.codes.len(), "code"),
                words::count(self.classes(), "class"),
            );
            write!(
                f,
                "\n\nAmong the {held} that it holds there are {classes} under {}.",
                self.hunt.ground().equivalence()
            )?;
        }
        match self.unclassified() {
            0 => Ok(()),
            count => write!(
                f,
                "\n\n{} NOT sorted into classes, for lack of time or for their size. `results {}` takes the time.",
                if count == 1 { "1 code was".into() } else { format!("{count} codes were") },
                self.status.id
            ),
        }
    }
}
