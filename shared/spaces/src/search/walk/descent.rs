//! Goes down one subtree of a cell, and tests the subcodes on the way.

use std::ops::ControlFlow;

use std::ops::Range;
use std::rc::Rc;

use extremal_codes::distance::{Question, Verdict};
use num_bigint::BigUint;
use num_traits::Zero;

use super::{Stop, Walk, Walked};
use crate::blocks::Condition;
use crate::search::levels::Levels;
use crate::search::{Found, MinDistance};

/// A subcode is worth a test of its own only if at least this many codes contain it.
const WORTH_A_TEST: u64 = 4;

impl Walk<'_> {
    /// Loads the rows of a member.
    pub(super) fn enter(&mut self, b: usize, cell: &Rc<Levels>, member: &BigUint) {
        let frame = &mut self.frames[b];
        frame.cell = Some(cell.clone());
        frame.digits.clear();
        frame.digits.resize(cell.directions.len(), 0);
        if !member.is_zero() {
            let places = frame.digits.iter_mut().rev().zip(member.to_radix_le(self.radix as u32));
            places.for_each(|(digit, value)| *digit = value);
        }
        cell.load(&frame.digits, self.rows, frame.base);
    }

    /// The subtree in which the first `fixed` digits are as they stand, and the others start at 0.
    pub(super) fn settled(
        &mut self,
        b: usize,
        cell: &Levels,
        fixed: usize,
        light: bool,
        window: Option<Range<BigUint>>,
    ) -> Walked {
        let level = cell.levels.partition_point(|level| level.digits <= fixed) - 1;
        match window {
            None => self.subtree(b, cell, level, fixed, light),
            Some(_) => self.member(b, cell, light, window),
        }
    }

    /// `level` is the last one that the `fixed` digits settle.
    fn subtree(
        &mut self,
        b: usize,
        cell: &Levels,
        level: usize,
        fixed: usize,
        mut light: bool,
    ) -> Walked {
        let Some(&next) = cell.levels.get(level + 1) else {
            return self.member(b, cell, light, None);
        };
        let (base, free) = (self.frames[b].base, cell.directions.len() - fixed);
        let tail = self.tail(b + 1, base + cell.origin.words());
        let codes = self
            .radix
            .checked_pow(free as u32)
            .zip(tail.small)
            .and_then(|(members, each)| members.checked_mul(each));
        let rows = cell.levels[level].rows;
        if !light && rows > 0 && codes.is_none_or(|codes| codes >= WORTH_A_TEST) {
            light = self.test(b, base + rows, Question::AtLeast(self.floor))?.is_none();
        }
        if let Some(each) = tail
            .size
            .as_ref()
            .filter(|_| light && self.part.product.blocks[b].conditions.is_empty())
        {
            match codes {
                Some(codes) => self.covered += u128::from(codes),
                None => self.tally.covered += BigUint::from(self.radix).pow(free as u32) * each,
            }
            self.advanced = true;
            return Ok(());
        }
        loop {
            self.subtree(b, cell, level + 1, next.digits, light)?;
            // A digit that wraps round has added its direction p times, which is not at all.
            let carried = (fixed..next.digits).rev().all(|place| {
                let ((row, direction), digit) =
                    (&cell.directions[place], &mut self.frames[b].digits[place]);
                self.rows.add_from(base + row, direction);
                *digit = if u64::from(*digit) + 1 == self.radix { 0 } else { *digit + 1 };
                *digit == 0
            });
            if carried {
                return Ok(());
            }
        }
    }

    /// Block `b` is settled: goes on to the next, or measures the code.
    fn member(
        &mut self,
        b: usize,
        cell: &Levels,
        mut light: bool,
        window: Option<Range<BigUint>>,
    ) -> Walked {
        if self.must_stop() {
            return Err(Stop(self.position_of(b + 1)));
        }
        let (product, base) = (&self.part.product, self.frames[b].base);
        let (k, last) = (base + cell.origin.words(), b + 1 == product.blocks.len());
        let tail = self.tail(b + 1, k);
        if !self.meets(&product.blocks[b].conditions, base..k)
            || last && !self.meets(&product.conditions, 0..k)
        {
            self.advanced = true;
            return Ok(());
        }
        if last {
            if !light && let Some(distance) = self.test(b, k, Question::ExactFrom(self.floor))? {
                self.record(k, distance)?;
            }
            self.covered += 1;
        } else {
            if !light && k > base && tail.small.is_none_or(|codes| codes >= WORTH_A_TEST) {
                light = self.test(b, k, Question::AtLeast(self.floor))?.is_none();
            }
            match (&tail.size, tail.small) {
                (_, Some(codes)) if light && window.is_none() => self.covered += u128::from(codes),
                (Some(codes), _) if light && window.is_none() => self.tally.covered += codes,
                _ => self.block(b + 1, k, window, light)?,
            }
        }
        self.advanced = true;
        Ok(())
    }

    fn meets(&mut self, conditions: &[Condition], rows: Range<usize>) -> bool {
        Condition::all_hold(conditions, (self.rows, rows), self.scratch)
    }

    /// The distance that the first `k` rows reach, or `None` if they hold a light word.
    fn test(&mut self, b: usize, k: usize, question: Question) -> Result<Option<usize>, Stop> {
        if question == Question::AtLeast(1) {
            return Ok(Some(1));
        }
        match if self.must_stop() {
            Verdict::Interrupted
        } else {
            self.tester.test(self.rows, k, question, &self.signals.abort)
        } {
            Verdict::TooLight => Ok(None),
            Verdict::Reaches(distance) => Ok(Some(distance)),
            Verdict::Interrupted => Err(Stop(self.position_of(b + 1))),
        }
    }

    fn record(&mut self, k: usize, distance: usize) -> Walked {
        let code = || self.rows.matrix(0..k).row_space();
        match self.on_match.as_mut().map(|on_match| on_match(code(), distance)) {
            Some(ControlFlow::Break(())) => return Err(Stop(self.position_of(self.frames.len()))),
            Some(ControlFlow::Continue(false)) => return Ok(()),
            _ => {}
        }
        self.matches[distance] += 1;
        if self.goal.distance == MinDistance::Best {
            self.floor = distance;
        }
        // Positions only rise, so a code must beat the worst that is kept to take its place.
        let place = self.tally.codes.partition_point(|kept| kept.distance >= distance);
        if place < self.goal.keep {
            let position = self.first + self.position_of(self.frames.len());
            self.tally.codes.insert(place, Found { distance, position, code: code() });
            self.tally.codes.truncate(self.goal.keep);
        }
        Ok(())
    }
}
