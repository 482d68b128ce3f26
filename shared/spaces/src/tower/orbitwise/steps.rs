//! A subcode's way along the composition series of the blocks.
//!
//! A code C meets the series in the subcodes C ∩ Vₛ. At each step the subcode either *passes*, or
//! *takes* one simple factor more. One node of the tree goes through many steps, breadth first, so that
//! equivalent subcodes meet and can be merged. It stops when its counted work is used up.

use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Monomial, Subspace, Vector, weight};
use extremal_codes::equivalence::{Canonical, Options, canonical_tuple};
use extremal_codes::{Code, Table};
use foldhash::HashMap;
use num_bigint::BigUint;

use super::blocks::Block;
use super::choices::Choices;
use super::cosets::Cosets;
use super::plan::Plan;
use crate::BinaryType;
use crate::search::Tally;
use crate::tower::matches::Matches;
use crate::tower::words::coset;
use crate::tower::{Distances, Halt, check};

/// Counted work, in distance tests.
const STEP: u64 = 4;
const CANONICAL_FORM: u64 = 100;
/// Fewer extensions are not worth a stabiliser, and more subcodes are not merged.
const MIN_REDUCED: u128 = 8;
const MAX_MERGED: usize = 1 << 10;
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
    orbit_size: BigUint,
    /// Whether the stabiliser of the earlier blocks is worth using in this one.
    is_symmetric: bool,
}

/// Some of the choices of a subcode that has too many for one node.
pub(super) type Deferred = (Rc<(Subcode, Choices)>, Range<u128>);

/// What one node has reached.
#[derive(Default)]
pub(super) struct Reached {
    pub(super) tally: Tally,
    pub(super) subcodes: Vec<Subcode>,
    pub(super) deferred: Vec<Deferred>,
    work: u64,
}

/// The extensions that are heavy by themselves, which are the same above any earlier blocks. They go by
/// the block, the step and the rows so far.
#[derive(Default)]
pub(super) struct Memory {
    lists: HashMap<(usize, usize, Vector), Rc<[Element]>>,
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
    pub(super) fn above(code: Code, blocks: usize, orbit_size: BigUint, is_symmetric: bool) -> Self {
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

    fn code(&self, block: &Block) -> Code {
        self.earlier.code.clone().with(words(block, &self.rows))
    }
}

fn vectors(block: &Block, rows: &[Element]) -> impl Iterator<Item = Vector> {
    rows.chunks(block.dimension()).map(<[_]>::to_vec)
}

fn words(block: &Block, rows: &[Element]) -> Vec<Vector> {
    rows.chunks(block.dimension()).map(|row| block.series.word(row)).collect()
}

fn is_doubly_even(words: &[Vector]) -> bool {
    words.iter().all(|word| weight(word).is_multiple_of(4))
}

impl<'a> Climb<'a> {
    /// Goes on from the subcodes that have been reached, which are all at one step.
    pub(super) fn run(mut self) -> Result<Reached, Halt> {
        let budget = self.plan.limits.steps;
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

    fn block(&self, subcode: &Subcode) -> Option<&'a Block> {
        self.plan.blocks().all.get(subcode.blocks())
    }

    fn advance(&mut self, subcode: Subcode) -> Result<(), Halt> {
        let Some(block) = self.block(&subcode) else { return self.finish(&subcode) };
        let series = &block.series;
        if subcode.step == series.steps() {
            return self.close_block(block, subcode);
        }
        self.reached.work += STEP;
        let dimension = subcode.rows.len() / block.dimension();
        let later = block.dimension() - series.dimension_before(subcode.step + 1);
        if 2 * (dimension + later) >= block.dimension() {
            self.reached.subcodes.push(subcode.taking(&[], 1));
        }
        if 2 * dimension >= block.dimension() {
            return Ok(());
        }

        let recurs = subcode.blocks() > 0 && !subcode.is_symmetric;
        let key = (subcode.blocks(), subcode.step, subcode.rows.clone());
        if let Some(list) = self.memory.lists.get(&key).filter(|_| recurs).cloned() {
            return self.take_listed(block, &subcode, &list);
        }
        let own = series.module.zero().with(vectors(block, &subcode.rows));
        let mut choices = Choices::new(series, &own, subcode.step)?;
        if let Some(choices) = choices.as_mut().filter(|_| subcode.is_symmetric) {
            self.reduce((block, &own), &subcode, choices)?;
        }
        match choices {
            Some(choices) if choices.len() > self.plan.limits.choices => {
                let all = 0..choices.len();
                self.reached.deferred.push((Rc::new((subcode, choices)), all));
                Ok(())
            }
            _ if recurs => {
                let list = self.list(block, &subcode, choices)?;
                if self.memory.bytes < MAX_LISTED_BYTES {
                    self.memory.bytes += LIST_BYTES + key.2.len() + list.len();
                    self.memory.lists.insert(key, list.clone());
                }
                self.take_listed(block, &subcode, &list)
            }
            Some(choices) => self.take(&subcode, &choices, 0..choices.len()),
            None => Ok(()),
        }
    }

    /// The words of an extension, unless it cannot lie in a code of the space.
    fn admitted(&self, block: &Block, rows: &[Element]) -> Option<Vec<Vector>> {
        let words = block.series.is_isotropic(rows).then(|| words(block, rows))?;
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
        let block = &self.plan.blocks().all[subcode.blocks()];
        let own = self.distances.pack(&words(block, &subcode.rows));
        for (rows, orbit_size) in some.map(|index| choices.get(index)) {
            let Some(words) = self.admitted(block, &rows) else { continue };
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
        block: &Block,
        subcode: &Subcode,
        choices: Option<Choices>,
    ) -> Result<Rc<[Element]>, Halt> {
        let own = self.distances.pack(&words(block, &subcode.rows));
        let mut list = Vec::new();
        for (rows, _) in choices.iter().flat_map(|it| (0..it.len()).map(|index| it.get(index))) {
            if let Some(words) = self.admitted(block, &rows)
                && self.distances.is_heavy(&[&own], &words, self.stop)?
            {
                list.extend(rows);
            }
        }
        Ok(list.into())
    }

    fn take_listed(&mut self, block: &Block, subcode: &Subcode, list: &[Element]) -> Result<(), Halt> {
        if list.is_empty() {
            return Ok(());
        }
        let Self { distances, memory, stop, reached, .. } = self;
        let (series, earlier) = (&block.series, &subcode.earlier);
        let module = &series.module;
        let added = series.dimension_before(subcode.step + 1) - series.dimension_before(subcode.step);
        let extensions = list.chunks(added * block.dimension());
        reached.work += extensions.len() as u64;
        let own = Vec::from_iter(vectors(block, &subcode.rows));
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
            if distances.is_heavy(&[&earlier.rows, &own], &words(block, rows), stop)? {
                reached.subcodes.push(subcode.taking(rows, 1));
            }
        }
        Ok(())
    }

    /// Under the members of the centraliser that keep the `colour` of each orbit.
    fn form(
        &mut self,
        codes: &[&Code],
        colour: impl Fn(usize) -> u32,
    ) -> Result<Option<Canonical>, Halt> {
        let Plan { space, kernel, .. } = self.plan;
        self.reached.work += CANONICAL_FORM;
        let mut colours = vec![0; space.length()];
        for (number, orbit) in self.plan.blocks().orbits.iter().enumerate() {
            orbit.iter().for_each(|&point| colours[point] = colour(number));
        }
        let options = Options {
            centralise: &space.generators(),
            colours: &colours,
            stop: Some(self.stop),
            kernel: Some(*kernel),
            ..Options::default()
        };
        match canonical_tuple(codes, space.equivalence().linear(), &options).map_err(Halt::from) {
            // Without the form the search is slower, and still exact.
            Err(Halt::TooLarge) => Ok(None),
            form => form.map(Some),
        }
    }

    /// By the stabiliser of the subcode and of the terms on both sides of the step.
    fn reduce(
        &mut self,
        (block, own): (&Block, &Subspace),
        subcode: &Subcode,
        choices: &mut Choices,
    ) -> Result<(), Halt> {
        if choices.len() < MIN_REDUCED || !choices.can_be_reduced() {
            return Ok(());
        }
        let (code, step) = (subcode.code(block), subcode.step);
        let orbit = &self.plan.blocks().orbits[block.orbit_of[step]];
        let on_orbit = |word: &Vector| {
            let entry = |point| if orbit.contains(&point) { word[point] } else { Element::ZERO };
            (0..word.len()).map(entry).collect()
        };
        let term = |step| {
            let words = block.series.words_between(block.orbit_start(subcode.step), step);
            Code::spanned_by(code.field(), code.length(), words.iter().map(on_orbit))
        };
        let within = [step, step + 1].into_iter().filter(|&at| !block.is_between_orbits(at));
        let terms = Vec::from_iter(within.map(term));
        let codes = Vec::from_iter([&code].into_iter().chain(&terms));
        let colour = |orbit: usize| (orbit.cmp(&block.orbit_of[step]) as i32 + 1) as u32;
        let Some(form) = self.form(&codes, colour)? else { return Ok(()) };
        let group = form.group.generators().iter().map(|map| map.monomial().clone());
        self.reached.work += (choices.len() >> 6) as u64;
        choices.reduce((&block.series, own), &Vec::<Monomial>::from_iter(group), self.stop)
    }

    /// Between two orbits, equivalent subcodes lie in equivalent codes. One then stands for all.
    fn merge(&mut self) -> Result<(), Halt> {
        let subcodes = &self.reached.subcodes;
        let symmetric = subcodes.iter().filter(|subcode| subcode.is_symmetric).count();
        let first = subcodes.first().filter(|_| (2..=MAX_MERGED).contains(&symmetric));
        let Some((block, step)) = first.and_then(|it| Some((self.block(it)?, it.step))) else {
            return Ok(());
        };
        if step == 0 || !block.is_between_orbits(step) {
            return Ok(());
        }
        let next = block.orbit_of.get(step).copied().unwrap_or(usize::MAX);
        let mut places = HashMap::default();
        for subcode in std::mem::take(&mut self.reached.subcodes) {
            let form = match subcode.is_symmetric {
                true => self.form(&[&subcode.code(block)], |orbit| u32::from(orbit >= next))?,
                false => None,
            };
            let merged = &mut self.reached.subcodes;
            let place = form.map(|form| *places.entry(form.codes).or_insert(merged.len()));
            match place.and_then(|place| merged.get_mut(place)) {
                Some(equivalent) => equivalent.orbit_size += subcode.orbit_size,
                None => merged.push(subcode),
            }
        }
        Ok(())
    }

    fn close_block(&mut self, block: &Block, subcode: Subcode) -> Result<(), Halt> {
        let code = subcode.code(block);
        let blocks = subcode.blocks() + 1;
        let is_symmetric = subcode.is_symmetric
            && blocks < self.plan.blocks().all.len()
            && self.form(&[&code], |_| 0)?.is_some_and(|it| self.plan.is_worth_using(it.group.order()));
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
