//! The lifts of one step that have no light word (`docs/method.md`, sections 4 to 6).
//!
//! They are the points of an affine [`space`] that pass some [`tables`] of syndromes. The [`sieve`]
//! finds them a few rows at a time, and a stabiliser splits what it leaves into [`orbits`].

mod ahead;
mod batch;
mod digits;
mod equations;
mod frame;
mod orbits;
mod order;
mod sieve;
mod space;
mod split;
mod sums;
mod symbols;
mod tables;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};

use extremal_algebra::{Draws, Element, Matrix, Subspace, Vector};
use num_bigint::BigUint;

pub(super) use frame::Step;
pub(super) use split::Partial;

use super::centraliser::Centraliser;
use super::filtration::Filtration;
use super::{Halt, Limits, check};
use crate::BinaryType;
use batch::Rule;
use digits::{Long, MAX_PRIME, Radix, digit_values};
use equations::Affine;
use sieve::{Layout, Sieve, level_size};
use space::LiftSpace;
use symbols::{MAX_SYMBOLS, Symbols};
pub(super) use tables::SyndromeTable;

/// Weighing a word for the tables costs about this fraction of measuring a lift.
const WORDS_PER_LIFT: usize = 256;

/// What all the steps of one search have in common.
pub(super) struct Lifter {
    pub(super) filtration: Filtration,
    pub(super) centraliser: Centraliser,
    pub(super) floor: usize,
    binary_type: Option<BinaryType>,
    /// Decides ties, and the sample of strikes.
    seed: u64,
    limits: Limits,
    /// For each layer below the middle.
    symbols: Vec<OnceLock<Symbols>>,
}

/// One step, ready to be sieved.
pub(super) struct Lifts {
    pub(super) layer: usize,
    free_layer: usize,
    space: LiftSpace,
    envelope: Subspace,
    /// The values of the variables that a search for Type I leaves out.
    doubly_even: Option<Affine>,
    layout: Layout,
    /// For each number of levels, the most rows that they settle and that span a submodule, if
    /// those rows need them all.
    settled: Vec<Option<usize>>,
    sieve: Mutex<Sieve>,
    seed: u64,
}

impl Lifter {
    /// `None` if the symbols or the syndromes of this filtration are too long to pack.
    pub(super) fn new(
        (filtration, centraliser): (Filtration, Centraliser),
        (floor, binary_type): (usize, Option<BinaryType>),
        seed: u64,
        limits: Limits,
    ) -> Option<Self> {
        let field = filtration.field;
        let p = field.characteristic();
        let radix = Radix::of(field);
        (p <= MAX_PRIME).then_some(())?;
        radix.vectors(filtration.cycle_length() * field.degree(), MAX_SYMBOLS)?;
        // A syndrome has at most half a digit for each cycle in each layer below the middle.
        let digits = filtration.cycles().len() / 2 * filtration.middle() * field.degree();
        let symbols = (0..filtration.middle()).map(|_| OnceLock::new()).collect();
        (digits <= radix.long_digits()).then_some(Self {
            filtration,
            centraliser,
            floor,
            binary_type,
            seed,
            limits,
            symbols,
        })
    }

    fn space(&self, step: &Step) -> Option<(LiftSpace, Option<Affine>)> {
        let space =
            LiftSpace::new(&self.filtration, step, self.binary_type == Some(BinaryType::II))?;
        let left_out = self.left_out(step, &space);
        Some((space, left_out))
    }

    fn left_out(&self, step: &Step, space: &LiftSpace) -> Option<Affine> {
        let decides =
            self.binary_type == Some(BinaryType::I) && step.layer == self.filtration.top();
        decides.then(|| space.doubly_even()).flatten()
    }

    /// How many admissible lifts a step has, light or not.
    pub(super) fn count(&self, step: &Step) -> BigUint {
        self.space(step)
            .map_or(BigUint::ZERO, |(space, left_out)| wanted(&space, left_out.as_ref(), &[]))
    }

    /// `None` if the step has no admissible lift.
    pub(super) fn lifts(&self, step: &Step, stop: &AtomicBool) -> Result<Option<Lifts>, Halt> {
        let filtration = &self.filtration;
        let Some((space, _)) = self.space(step) else { return Ok(None) };
        let radix = Radix::of(filtration.field);
        let lifts = (radix.prime as usize).saturating_pow(space.variables() as u32);
        let budget = lifts.saturating_mul(WORDS_PER_LIFT).min(self.limits.words);
        let symbols =
            self.symbols[step.free_layer].get_or_init(|| Symbols::new(filtration, step.free_layer));
        let mut tables =
            tables::tables(filtration, symbols, (step, &space.frame), (self.floor, budget), stop);
        check(stop)?;
        #[cfg(test)]
        self.limits.fault.inspect(|fault| fault.spoil(step, &mut tables));
        tables.sort_by_cached_key(|table| std::cmp::Reverse(table.strength().to_bits()));

        let entries = step.subcode.basis().iter().chain(step.envelope.basis()).flatten();
        let seed = entries.fold(sieve::mix(self.seed, self.floor as u8), |hash, entry| {
            sieve::mix(hash, entry.byte())
        });
        let action = tables::on_leaders(filtration, &space.frame);
        let (rows, ends) = order::rows(&action, &tables, &mut Draws::new(seed));
        let back = rows.inverse().expect("the new rows are a basis");
        tables.iter_mut().for_each(|table| table.coefficients = back.apply(&table.coefficients));
        let space = space.with_rows(&rows);

        let (layout, settled) = levels(&space, &ends);
        let directions = space.affine.directions.basis().iter();
        let variables: Vec<Matrix> =
            directions.map(|at| space.frame.matrix(at, rows.columns())).collect();
        let rules = rules(&space, &variables, tables);
        let mut sieve = Sieve::new(radix, layout.clone(), &Vec::from_iter(&rules));
        if lifts >= self.limits.looking_ahead {
            let levels = (&layout.levels[..], &settled[..]);
            ahead::look_ahead(
                &mut sieve,
                (&space.frame, &variables),
                &rules,
                levels,
                self.limits.cost_ahead,
            );
        }
        Ok(Some(Lifts {
            layer: step.layer,
            free_layer: step.free_layer,
            doubly_even: self.left_out(step, &space),
            envelope: step.envelope.clone(),
            sieve: Mutex::new(sieve),
            space,
            layout,
            settled,
            seed,
        }))
    }
}

/// Cuts the variables into levels, so that one ends wherever a submodule does.
fn levels(space: &LiftSpace, ends: &[usize]) -> (Layout, Vec<Option<usize>>) {
    let most = level_size(Radix::of(space.frame.field));
    let mut levels = vec![Vec::new()];
    let mut settled = vec![Some(0), Some(0)];
    let mut done = 0;
    for &rows in ends {
        let variables = Vec::from_iter(done..space.variables_in(rows));
        done += variables.len();
        // The last level of a row is the one that most tables apply at, so it is the full one.
        levels.extend(variables.rchunks(most).rev().map(<[_]>::to_vec));
        settled.resize(levels.len() + 1, None);
        settled[levels.len()] = Some(rows);
    }
    (Layout { levels, looks_ahead: false }, settled)
}

fn rules(space: &LiftSpace, variables: &[Matrix], tables: Vec<SyndromeTable>) -> Vec<Rule> {
    let field = space.frame.field;
    let radix = Radix::of(field);
    // The syndrome aM is linear in the digits of a, so these are all that is needed of each M.
    let packed = |matrix: &Matrix| -> Vec<Long> {
        let multiple =
            |row: &Vector, value| radix.pack(field, row.iter().map(|&at| field.mul(value, at)));
        let multiples = |row| digit_values(field).map(move |value| multiple(row, value));
        matrix.rows().iter().flat_map(multiples).collect()
    };
    let origin = packed(&space.frame.matrix(&space.affine.origin, space.frame.leaders.len()));
    let variables: Vec<Vec<Long>> = variables.iter().map(packed).collect();
    let rule = |table: SyndromeTable| {
        let digits = space.frame.digits(&table.coefficients).into_iter().map(Element::byte);
        let terms: Vec<(usize, u8)> = digits.enumerate().filter(|&(_, digit)| digit > 0).collect();
        let value = |rows: &Vec<Long>| {
            let add =
                |sum, &(row, digit): &(usize, u8)| radix.add_long_times(sum, digit, rows[row]);
            table.projection.apply(terms.iter().fold(0, add))
        };
        Rule {
            origin: value(&origin),
            slopes: variables.iter().map(value).collect(),
            table: Arc::new(table),
        }
    };
    tables.into_iter().map(rule).collect()
}

/// The number of lifts that begin with these values and are not `left_out`.
fn wanted(space: &LiftSpace, left_out: Option<&Affine>, values: &[Element]) -> BigUint {
    let all = space.size(space.variables() - values.len());
    let Some(Affine { origin, directions }) = left_out else { return all };
    let mut offset = origin.clone();
    directions.field().add_scaled(&mut offset, Element::ONE, values);
    match directions.reduce(offset)[..values.len()].iter().all(|digit| digit.is_zero()) {
        true => {
            all - space.size(directions.pivots().iter().filter(|&&at| at >= values.len()).count())
        }
        false => all,
    }
}
