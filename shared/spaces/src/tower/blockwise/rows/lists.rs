//! The lists of candidates that are left at one node of a [descent](super::descent).
//!
//! Where it pays, the node also sifts the candidates for the row after the next. If none is left, the
//! branch ends. Otherwise each child takes those that are orthogonal to its own row, and tests only
//! the words that involve both.

use std::rc::Rc;

use extremal_algebra::{Element, Subspace, Vector};
use extremal_codes::short::{Word, Words};
use foldhash::HashMap;

use super::action::{OnCandidates, Semilinear};
use super::block::{Place, Row};
use super::candidates::{Candidates, Tori};
use super::field::Log;
use super::light::Tables;
use super::ordering::{Key, Keys};
use super::setting::Setting;
use super::shape::{FirstSide, Shape};
use super::sieve::{Aim, Context, Layout, Serials, Sieve};
use crate::search::{mix, scatter};
use crate::tower::Limits;
use crate::tower::blockwise::orbits::Orbits;
use crate::tower::tree::Visit;
use crate::tower::witness::{Claim, Sampler, Waiting};

/// What a candidate that is not struck costs later, in tests: for each candidate of the next row, and
/// at least, which is what measuring a whole code takes.
const WORTH_PER_CANDIDATE: f64 = 64.0;
const WORTH_OF_LEAF: f64 = 65536.0;
const LEAST_WORTH: f64 = 16384.0;
/// Counted work: the tests in one step, and the steps for making and for filtering one candidate.
const TESTS_PER_STEP: u64 = 4;
const STEPS_TO_SOLVE: u64 = 40;
const STEPS_TO_FILTER: u64 = 1;

/// What is left at one node.
#[derive(Default)]
pub(super) struct Lists {
    pub(super) next: Candidates,
    /// How many rows each of those stands for.
    pub(super) orbit_sizes: Vec<u64>,
    /// Whether `ahead` holds the candidates for the row after the next.
    pub(super) looks_ahead: bool,
    ahead: Ahead,
}

#[derive(Default)]
pub(super) struct Ahead {
    candidates: Candidates,
    /// On their open columns.
    words: Words,
    /// Of the row before them on those columns.
    layout: Option<Layout>,
    /// If the row before must have a greater key with the first row: theirs, ascending.
    keys: Vec<Key>,
}

/// A node whose lists are to be made.
pub(super) struct Node<'a> {
    pub(super) shape: Shape,
    pub(super) rows: &'a [Row],
    pub(super) keys: Keys,
    /// The lists of its parent, if they look ahead.
    pub(super) parent: Option<&'a Lists>,
    /// Maps that permute the candidates for the next row.
    pub(super) maps: &'a [Semilinear],
    /// It sets the ranks of the strikes.
    pub(super) seed: u64,
}

/// The candidates of the lists that were made from the start, as a formula has them, and as they were
/// struck, left to another branch, or kept.
#[derive(Clone, Copy, Default)]
pub(super) struct Balance {
    pub(super) by_formula: u128,
    pub(super) counted: u128,
    pub(super) work: u64,
}

/// Makes the lists above one code of the earlier blocks, on one thread.
pub(in crate::tower::blockwise) struct Lister {
    pub(super) setting: Rc<Setting>,
    /// It sets the ranks of the strikes.
    pub(super) seed: u64,
    aim: Aim,
    limits: Limits,
    tables: Tables,
    serials: Serials,
    /// By the pivots on each side, the candidates' place, and whether those have passed before.
    sieves: HashMap<([u32; 2], Place, bool), Option<Sieve>>,
    solved: Candidates,
    items: Vec<u32>,
    equations: Vec<(Word, Element)>,
}

/// A multiple of a candidate, and the code before it.
struct Struck(Vector, Subspace, u64);

impl Waiting for Struck {
    fn claim(&self) -> Claim<'_> {
        Claim { word: self.0.clone(), subcode: &self.1, seed: self.2 }
    }
}

impl Lister {
    pub(super) fn new(
        setting: Rc<Setting>,
        (floor, divisor): (usize, usize),
        limits: Limits,
    ) -> Self {
        Self {
            seed: scatter(&setting.code),
            setting,
            aim: Aim { floor: floor.next_multiple_of(divisor), divisor, worth: 0.0 },
            limits,
            tables: Tables::default(),
            serials: Serials::default(),
            sieves: HashMap::default(),
            solved: Candidates::default(),
            items: Vec::new(),
            equations: Vec::new(),
        }
    }

    /// It grows whenever time is spent on making a sieve.
    pub(super) fn size(&self) -> usize {
        self.sieves.values().map(|sieve| 1 + sieve.as_ref().map_or(0, Sieve::size)).sum()
    }

    pub(super) fn make(
        &mut self,
        node: &Node,
        lists: &mut Lists,
        sampler: &mut Sampler,
    ) -> Balance {
        let setting = self.setting.clone();
        let block = &setting.block;
        let mut balance = Balance::default();
        let places = || node.rows.iter().map(|row| row.place);
        let place = Place::after(places(), node.shape.column, node.shape.side());
        match node.parent {
            Some(parent) => {
                self.inherit(node, &parent.ahead, &mut lists.next, (sampler, &mut balance))
            }
            None => {
                let tori = Tori::of(block, node.rows, place, None);
                self.solve(node, (node.shape, place, tori), (sampler, &mut balance));
                lists.next.select(&self.solved, &self.items);
            }
        }
        self.keep_one_of_each_orbit(node, lists);

        let after = block.shapes.took(node.shape, false);
        let order = u128::from(block.field.units) + 1;
        lists.looks_ahead = lists.next.len() as u128 >= self.limits.ahead_from * order
            && order <= self.limits.ahead_up_to_order
            && lists.next.tori.columns == 0
            && block.shapes.must_take(node.shape)
            && block.shapes.must_take(after);
        if lists.looks_ahead {
            let later = Place::after(places().chain([place]), after.column, after.side());
            let tori = Tori::of(block, node.rows, later, Some(place));
            lists.ahead.layout = Layout::new(block, later.open, place.side);
            lists.looks_ahead = tori.columns == 0 && lists.ahead.layout.is_some();
            if lists.looks_ahead {
                self.solve(node, (after, later, tori), (sampler, &mut balance));
                self.keep_ahead(node, &mut lists.ahead);
                if self.items.is_empty() {
                    lists.next.clear(place, tori);
                    lists.orbit_sizes.clear();
                }
            }
        }
        balance
    }

    /// Leaves the candidates at `place` in `self.solved`, and the numbers of those that pass in
    /// `self.items`. `shape` is that of the step which takes them.
    fn solve(
        &mut self,
        node: &Node,
        (shape, place, tori): (Shape, Place, Tori),
        (sampler, balance): (&mut Sampler, &mut Balance),
    ) {
        let setting = self.setting.clone();
        let block = &setting.block;
        let mut solved = std::mem::take(&mut self.solved);
        solved.solve(block, node.rows, place, tori);
        // Without the row before it, a row has all the freedom that that one has.
        let counted_as = match shape == node.shape {
            true => shape,
            false => Shape { first_side: FirstSide::Pending, ..node.shape },
        };
        balance.by_formula += block.shapes.of(counted_as).candidates;
        balance.work += STEPS_TO_SOLVE * (solved.len() as u64 + 16);
        let size = |item: u32| u128::from(tori.orbit_size(block, solved.entries(item)));
        self.items.clear();
        for item in 0..solved.len() as u32 {
            let (keys, entries) = (&mut { node.keys }, solved.entries(item));
            match setting.is_in_order((node.rows, keys), (place.column, place.side), entries) {
                true => self.items.push(item),
                false => balance.counted += size(item),
            }
        }
        let mut counted = 0;
        self.strike(node, (&solved, shape, false), (sampler, balance), |item| {
            counted += size(item)
        });
        balance.counted += counted + self.items.iter().copied().map(size).sum::<u128>();
        self.solved = solved;
    }

    fn inherit(
        &mut self,
        node: &Node,
        ahead: &Ahead,
        next: &mut Candidates,
        (sampler, balance): (&mut Sampler, &mut Balance),
    ) {
        let setting = self.setting.clone();
        let block = &setting.block;
        let place = ahead.candidates.place;
        let (Some(last), Some(layout)) = (node.rows.last(), &ahead.layout) else { return };
        let count = match ahead.keys.is_empty() {
            true => ahead.words.count(),
            false => {
                let greatest = node.keys.get(0, last.place.column - block.half());
                ahead.keys.partition_point(|&key| key <= greatest)
            }
        };
        // The candidates are 1 in their own column, where the last row of a pair may be 1 too.
        let own = &block.columns[place.column].spellings;
        self.equations.clear();
        self.equations.extend((0..block.degree as u32).map(Log).map(|factor| {
            let other = own[last.place.side].product(last.entries[place.column], factor);
            let product =
                block.arithmetic.dot(own[place.side].word(Log::ONE), other, block.product);
            (layout.word(&last.entries, factor), block.shift.field().neg(product))
        }));
        block.arithmetic.solutions(
            (&ahead.words, count),
            (&self.equations, block.product),
            &mut self.items,
        );
        balance.work += STEPS_TO_FILTER * count as u64;
        self.strike(node, (&ahead.candidates, node.shape, true), (sampler, balance), |_| {});
        self.items.retain(|&item| {
            let (keys, entries) = (&mut { node.keys }, ahead.candidates.entries(item));
            setting.is_in_order((node.rows, keys), (place.column, place.side), entries)
        });
        next.select(&ahead.candidates, &self.items);
    }

    /// Takes the struck ones out of some `choices`, each of which has a candidate's `number`.
    pub(super) fn sift<T>(
        &mut self,
        (rows, shape): (&[Row], Shape),
        candidates: &Candidates,
        choices: &mut Vec<T>,
        number: impl Fn(&T) -> usize,
        visit: &mut Visit,
    ) {
        let entries = rows.iter().flat_map(|row| &row.entries[..=row.place.column]);
        let seed = entries.fold(self.seed, |seed, entry| mix(seed, entry.0.into()));
        let node = Node { shape, rows, keys: Keys::default(), parent: None, maps: &[], seed };
        let balance = &mut Balance::default();
        self.items.clear();
        self.items.extend(choices.iter().map(|choice| number(choice) as u32));
        self.strike(&node, (candidates, shape, false), (visit.sampler, balance), |_| {});
        let mut left = self.items.iter().peekable();
        choices.retain(|choice| left.next_if_eq(&&(number(choice) as u32)).is_some());
        visit.work += balance.work;
    }

    /// Sifts `self.items`.
    fn strike(
        &mut self,
        node: &Node,
        (candidates, shape, have_passed): (&Candidates, Shape, bool),
        (sampler, balance): (&mut Sampler, &mut Balance),
        mut count: impl FnMut(u32),
    ) {
        if self.items.is_empty() {
            return;
        }
        let Setting { block, earlier, known: code, .. } = &*self.setting;
        let rows = node.rows;
        let serials = self.serials.of(rows);
        let context = &mut Context { block, earlier, tables: &mut self.tables, rows, serials };
        let mut pivots = [0; 2];
        rows.iter().for_each(|row| pivots[row.place.side] |= 1 << row.place.column);
        let sieve =
            self.sieves.entry((pivots, candidates.place, have_passed)).or_insert_with(|| {
                let after = block.shapes.took(shape, false);
                let worth = match block.shapes.is_whole(after) {
                    true => WORTH_OF_LEAF,
                    false => WORTH_PER_CANDIDATE * block.shapes.of(after).candidates as f64,
                };
                let aim = Aim { worth: worth.max(LEAST_WORTH), ..self.aim };
                #[cfg(test)]
                let aim = Aim { floor: aim.floor + self.limits.overstrike, ..aim };
                Sieve::new(context, (candidates.place, have_passed), aim)
            });
        let Some(sieve) = sieve else { return };
        let before = self.items.len();
        let seed = mix(node.seed, (2 * candidates.place.column + candidates.place.side) as u64);
        let mut bound = sampler.bound();
        let checks_all = sampler.checks_all();
        let tests = sieve.strike(
            context,
            (candidates, &mut self.items),
            #[inline(always)]
            |item, factor| {
                count(item);
                let rank = mix(seed, item.into());
                if rank < bound || checks_all {
                    let word = block.word(&candidates.row(item), factor);
                    sampler.offer(
                        rank,
                        Box::new(Struck(word, code.clone().with(block.basis(rows)), rank)),
                    );
                    bound = sampler.bound();
                }
            },
        );
        sampler.add((before - self.items.len()) as u64, std::iter::empty());
        balance.work += tests as u64 / TESTS_PER_STEP;
    }

    fn keep_one_of_each_orbit(&mut self, node: &Node, lists: &mut Lists) {
        let block = &self.setting.block;
        let Lists { next, orbit_sizes, .. } = lists;
        orbit_sizes.clear();
        if node.maps.is_empty() {
            let size = |item| next.tori.orbit_size(block, next.entries(item));
            return orbit_sizes.extend((0..next.len() as u32).map(size));
        }
        let action = OnCandidates::new((block, node.rows), next, node.maps).numbered();
        let orbits = Orbits::of(&action, &false.into()).map_or(Vec::new(), |it| it.orbits);
        orbit_sizes.extend(orbits.iter().map(|orbit| orbit.size));
        self.solved.select(next, &Vec::from_iter(orbits.iter().map(|orbit| orbit.point as u32)));
        std::mem::swap(next, &mut self.solved);
    }

    fn keep_ahead(&mut self, node: &Node, ahead: &mut Ahead) {
        let Setting { block, .. } = &*self.setting;
        let column = self.solved.place.column;
        ahead.keys.clear();
        let ordering = self.setting.ordering(node.rows, node.shape.column);
        if let Some((ordering, first)) = ordering.zip(node.rows.first())
            && block.form.sides() == 1
            && ordering.brings_forward.get(node.rows.len()) == Some(&true)
        {
            let index = column - block.half();
            let keyed = |&item: &u32| {
                let keys = &mut Keys::default();
                ordering.set(keys, (0, &first.entries), (index, self.solved.entries(item)));
                (keys.get(0, index), item)
            };
            let mut keyed = Vec::from_iter(self.items.iter().map(keyed));
            keyed.sort_unstable();
            (ahead.keys, self.items) = keyed.into_iter().unzip();
        }
        ahead.candidates.select(&self.solved, &self.items);
        let Place { open, side, .. } = self.solved.place;
        if let Some(layout) = Layout::new(block, open, side) {
            let word = |&item: &u32| layout.word(self.solved.entries(item), Log::ONE);
            ahead.words = block.arithmetic.list(&Vec::from_iter(self.items.iter().map(word)));
        }
    }
}
