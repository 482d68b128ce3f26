//! A subcode's way along the composition series of the blocks.
//!
//! A code C meets the series in the subcodes C ∩ Vₛ. At each step the subcode either *passes*, or
//! *takes* one simple factor more. One node of the tree goes through many steps, breadth first, so that
//! equivalent subcodes meet and can be merged. It stops when its counted work is used up.

use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Subspace, Vector, weight};
use extremal_codes::{Code, Table};
use foldhash::HashMap;
use num_bigint::BigUint;

use super::choices::Choices;
use super::cosets::Cosets;
use super::plan::Plan;
use super::socles::{Socles, Ways};
use crate::BinaryType;
use crate::lattice::Composition;
use crate::search::Tally;
use crate::tower::matches::Matches;
use crate::tower::words::coset;
use crate::tower::{Distances, Halt, check};

/// Counted work, in distance tests.
const STEP: u64 = 4;
pub(super) const CANONICAL_FORM: u64 = 100;
/// The memory for the lists of extensions that one thread remembers, and what each list takes besides.
const MAX_LISTED_BYTES: usize = 96 << 20;
const LIST_BYTES: usize = 96;

/// The part of a code in the first blocks.
pub(super) struct Earlier {
    blocks: usize,
    code: Code,
    rows: Table,
}

#[derive(Clone)]
pub(super) struct Subcode {
    earlier: Rc<Earlier>,
    /// Its rows in the next block, in the coordinates of that block's series, one after another.
    rows: Vector,
    pub(super) step: usize,
    pub(super) orbit_size: BigUint,
    /// Whether the stabiliser of the earlier blocks is worth using in this one.
    pub(super) is_symmetric: bool,
}

/// Some of the choices of a subcode that has too many for one node.
pub(super) type Deferred = (Rc<(Subcode, Choices)>, Range<u128>);

/// What one node has reached.
#[derive(Default)]
pub(super) struct Reached {
    pub(super) tally: Tally,
    pub(super) subcodes: Vec<Subcode>,
    pub(super) deferred: Vec<Deferred>,
    pub(super) work: u64,
    /// Where one block is classified by itself, its codes.
    ends: Option<Vec<Code>>,
}

/// The extensions that are heavy by themselves, which are the same above any earlier blocks.
#[derive(Default)]
pub(super) struct Memory {
    /// By the block, the step and the rows so far.
    ways: HashMap<(usize, (usize, Vector)), Ways>,
    bytes: usize,
    cosets: Cosets,
}

/// The means of one node.
pub(super) struct Climb<'a> {
    pub(super) plan: &'a Plan,
    pub(super) distances: &'a mut Distances,
    pub(super) matches: &'a mut Matches,
    pub(super) memory: &'a mut Memory,
    pub(super) stop: &'a AtomicBool,
    pub(super) reached: Reached,
}

impl Subcode {
    /// At the start of the block after the first `blocks`.
    pub(super) fn above(
        code: Code,
        blocks: usize,
        orbit_size: BigUint,
        is_symmetric: bool,
    ) -> Self {
        let rows = Table::pack(code.field(), code.length(), code.basis());
        let earlier = Rc::new(Earlier { blocks, code, rows });
        Self { earlier, rows: Vec::new(), step: 0, orbit_size, is_symmetric }
    }

    pub(super) fn blocks(&self) -> usize {
        self.earlier.blocks
    }

    /// After the step, with these rows more.
    fn taking(&self, rows: &[Element], times: usize) -> Self {
        Self {
            earlier: self.earlier.clone(),
            rows: [&self.rows, rows].concat(),
            step: self.step + 1,
            orbit_size: &self.orbit_size * times,
            is_symmetric: self.is_symmetric,
        }
    }

    pub(super) fn code(&self, series: &Composition) -> Code {
        self.earlier.code.clone().with(words(series, &self.rows))
    }

    /// Whether the same rows come up above many earlier blocks.
    fn recurs(&self) -> bool {
        self.blocks() > 0 && !self.is_symmetric
    }
}

fn vectors(series: &Composition, rows: &[Element]) -> impl Iterator<Item = Vector> {
    rows.chunks(series.dimension()).map(<[_]>::to_vec)
}

fn words(series: &Composition, rows: &[Element]) -> Vec<Vector> {
    rows.chunks(series.dimension()).map(|row| series.word(row)).collect()
}

fn is_doubly_even(words: &[Vector]) -> bool {
    words.iter().all(|word| weight(word).is_multiple_of(4))
}

impl<'a> Climb<'a> {
    /// Goes on from the subcodes that have been reached, which are all at one step.
    pub(super) fn run(mut self, budget: u64) -> Result<Reached, Halt> {
        loop {
            let mut level = std::mem::take(&mut self.reached.subcodes).into_iter();
            for subcode in level.by_ref() {
                check(self.stop)?;
                self.advance(subcode)?;
                if self.reached.work >= budget {
                    break;
                }
            }
            if level.len() == 0 {
                self.merge()?;
            }
            self.reached.subcodes.extend(level);
            if self.reached.subcodes.is_empty() || self.reached.work >= budget {
                return Ok(self.reached);
            }
        }
    }

    /// Of the block that `subcode` is in, if it goes by them.
    fn socles(&mut self, subcode: &Subcode) -> Option<&'a Socles> {
        let Self { plan, distances, matches, memory, .. } = self;
        let plan: &'a Plan = plan;
        let list = || {
            let zero = Code::zero(plan.space.field(), plan.space.length());
            let subcodes = vec![Subcode::above(zero, subcode.blocks(), 1u8.into(), true)];
            let reached = Reached { subcodes, ends: Some(Vec::new()), ..Reached::default() };
            let climb =
                Climb { plan, distances, matches, memory, stop: &AtomicBool::new(false), reached };
            let reached = climb.run(plan.limits.steps_for_socles).ok()?;
            (reached.subcodes.is_empty() && reached.deferred.is_empty()).then_some(())?;
            let block = &plan.blocks().all[subcode.blocks()];
            let series = block.series_from_socle(&plan.space, &plan.blocks().orbits);
            Socles::new((series, &block.socle), &reached.ends?, &plan.symmetries.generators)
        };
        subcode.recurs().then(|| plan.socles[subcode.blocks()].get_or_init(list).as_ref())?
    }

    fn series(&mut self, subcode: &Subcode) -> &'a Composition {
        let by_orbits = &self.plan.blocks().all[subcode.blocks()].series;
        self.socles(subcode).map_or(by_orbits, |socles| &socles.series)
    }

    fn advance(&mut self, subcode: Subcode) -> Result<(), Halt> {
        if subcode.blocks() == self.plan.blocks().all.len() {
            return self.finish(&subcode);
        }
        let series = self.series(&subcode);
        if subcode.step == series.steps() {
            return self.close_block(series, subcode);
        }
        self.reached.work += STEP;
        let key = (subcode.blocks(), (subcode.step, subcode.rows.clone()));
        let known = self.socles(&subcode).and_then(|socles| socles.ways(&key.1));
        let remembered = || self.memory.ways.get(&key).filter(|_| subcode.recurs()).cloned();
        if let Some(ways) = known.or_else(remembered) {
            return self.follow(series, &subcode, &ways);
        }

        let own = series.module.zero().with(vectors(series, &subcode.rows));
        let may_pass = series.may_pass(&own, subcode.step);
        let mut choices = Choices::new(series, &own, subcode.step)?;
        if let Some(choices) = choices.as_mut().filter(|_| subcode.is_symmetric) {
            self.reduce((&subcode, &own), choices)?;
        }
        let are_few = choices.as_ref().is_none_or(|it| it.len() <= self.plan.limits.choices);
        if are_few && subcode.recurs() {
            let ways = Ways { may_pass, extensions: self.list(series, &subcode, choices)?.into() };
            if self.memory.bytes < MAX_LISTED_BYTES {
                self.memory.bytes += LIST_BYTES + subcode.rows.len() + ways.extensions.len();
                self.memory.ways.insert(key, ways.clone());
            }
            return self.follow(series, &subcode, &ways);
        }
        self.reached.subcodes.extend(may_pass.then(|| subcode.taking(&[], 1)));
        let Some(choices) = choices else { return Ok(()) };
        let all = 0..choices.len();
        if are_few {
            return self.take(&subcode, &choices, all);
        }
        self.reached.deferred.push((Rc::new((subcode, choices)), all));
        Ok(())
    }

    /// The words of an extension, unless it cannot lie in a code of the space.
    fn admitted(&self, series: &Composition, rows: &[Element]) -> Option<Vec<Vector>> {
        let words = series.is_isotropic(rows).then(|| words(series, rows))?;
        let is_free = self.plan.space.binary_type() != Some(BinaryType::II);
        (is_free || is_doubly_even(&words)).then_some(words)
    }

    /// Goes on with those of `some` choices that are heavy.
    pub(super) fn take(
        &mut self,
        subcode: &Subcode,
        choices: &Choices,
        some: Range<u128>,
    ) -> Result<(), Halt> {
        let series = self.series(subcode);
        let own = self.distances.pack(&words(series, &subcode.rows));
        for (rows, orbit_size) in some.map(|index| choices.get(index)) {
            let Some(words) = self.admitted(series, &rows) else { continue };
            self.reached.work += 1;
            if self.distances.is_heavy(&[&subcode.earlier.rows, &own], &words, self.stop)? {
                self.reached.subcodes.push(subcode.taking(&rows, orbit_size));
            }
        }
        Ok(())
    }

    /// The rows of the extensions that are heavy without the earlier blocks.
    fn list(
        &mut self,
        series: &Composition,
        subcode: &Subcode,
        choices: Option<Choices>,
    ) -> Result<Vector, Halt> {
        let own = self.distances.pack(&words(series, &subcode.rows));
        let mut list = Vec::new();
        for (rows, _) in choices.iter().flat_map(|it| (0..it.len()).map(|index| it.get(index))) {
            if let Some(words) = self.admitted(series, &rows)
                && self.distances.is_heavy(&[&own], &words, self.stop)?
            {
                list.extend(rows);
            }
        }
        Ok(list)
    }

    fn follow(&mut self, series: &Composition, subcode: &Subcode, ways: &Ways) -> Result<(), Halt> {
        let Self { distances, memory, stop, reached, .. } = self;
        reached.subcodes.extend(ways.may_pass.then(|| subcode.taking(&[], 1)));
        if ways.extensions.is_empty() {
            return Ok(());
        }
        let earlier = &subcode.earlier;
        let module = &series.module;
        let added =
            series.dimension_before(subcode.step + 1) - series.dimension_before(subcode.step);
        let extensions = ways.extensions.chunks(added * series.dimension());
        reached.work += extensions.len() as u64;
        let own = Vec::from_iter(vectors(series, &subcode.rows));
        let spelled = |rows: &[Vector]| Vec::from_iter(rows.iter().map(|row| series.word(row)));
        if Cosets::serve(module, own.len() + added) {
            memory.cosets.turn_to(earlier);
            let known = coset(module.field, &vec![Element::ZERO; module.dimension], &own);
            let mut weigh =
                |it: &Subspace| distances.is_heavy(&[&earlier.rows], &spelled(it.basis()), stop);
            for rows in extensions {
                if memory.cosets.are_heavy(module, (&known, rows), &mut weigh)? {
                    reached.subcodes.push(subcode.taking(rows, 1));
                }
            }
            return Ok(());
        }
        let own = distances.pack(&spelled(&own));
        for rows in extensions {
            if distances.is_heavy(&[&earlier.rows, &own], &words(series, rows), stop)? {
                reached.subcodes.push(subcode.taking(rows, 1));
            }
        }
        Ok(())
    }

    fn close_block(&mut self, series: &Composition, subcode: Subcode) -> Result<(), Halt> {
        let code = subcode.code(series);
        if let Some(ends) = &mut self.reached.ends {
            ends.push(code);
            return Ok(());
        }
        let blocks = subcode.blocks() + 1;
        let is_symmetric = subcode.is_symmetric
            && blocks < self.plan.blocks().all.len()
            && self
                .form(&[&code], |_| 0)?
                .is_some_and(|it| self.plan.is_worth_using(it.group.order()));
        self.reached.subcodes.push(Subcode::above(code, blocks, subcode.orbit_size, is_symmetric));
        Ok(())
    }

    fn finish(&mut self, subcode: &Subcode) -> Result<(), Halt> {
        let Plan { space, goal, symmetries, .. } = self.plan;
        let code = &subcode.earlier.code;
        if space.binary_type() == Some(BinaryType::I) && is_doubly_even(code.basis()) {
            return Ok(());
        }
        let Some(distance) = self.distances.distance(code, self.stop)? else { return Ok(()) };
        self.reached.work += if goal.classify { 2 * CANONICAL_FORM } else { STEP };
        let tally = self.matches.tally((code, distance), Some(symmetries), self.stop)?;
        self.reached.tally.merge(tally.times(&subcode.orbit_size), *goal);
        Ok(())
    }
}
