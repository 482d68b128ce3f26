//! Tables of syndromes.
//!
//! For a combination u = Σ aᵢuᵢ, a lift holds the coset u + s + S, where s is the syndrome aM. The
//! table of u marks the syndromes for which that coset has a light word. It is found by going
//! through the light words of u + W, cycle by cycle. Scalar multiples of u and its images under the
//! group forbid the same lifts, so one table serves them all.
//!
//! Past the limits below, tables are left out or left short. The sieve then strikes fewer
//! candidates, never more.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::{Element, Field, Matrix, Monomial, Vector};

use super::digits::{Long, Projection, Radix, Short};
use super::frame::{Frame, Step};
use super::sums::{Sums, multiples};
use super::symbols::Symbols;
use crate::tower::layered::filtration::Filtration;
use crate::tower::layered::submodules::Quotient;

/// The most words of S that are added to each combination of the uᵢ.
const MAX_SUBCODE_WORDS: usize = 1 << 14;
/// The most tables of one step, and the most entries in one of them and in all.
const MAX_TABLES: usize = 1 << 15;
const MAX_ENTRIES: usize = 1 << 20;
const MAX_ALL_ENTRIES: usize = 1 << 28;
/// The most light words that are marked, for each word that may be weighed.
const MARKS_PER_WORD: usize = 16;

/// The syndromes that one combination of the uᵢ must not have.
pub(in crate::tower::layered) struct SyndromeTable {
    /// The aᵢ.
    pub(super) coefficients: Vector,
    /// The table is read modulo the syndromes that change no weight.
    pub(super) projection: Projection,
    forbidden: Vec<u64>,
}

impl SyndromeTable {
    #[inline(always)]
    pub(super) fn forbids(&self, index: usize) -> bool {
        self.forbidden[index / 64] >> (index % 64) & 1 == 1
    }

    pub(super) fn forbid(&mut self, index: usize) {
        self.forbidden[index / 64] |= 1 << (index % 64);
    }

    /// Makes the table wrong, by marking so many of the entries that it allows.
    #[cfg(test)]
    pub(in crate::tower::layered) fn mark_too_many(&mut self, count: usize) {
        let allowed = (0..self.projection.size).filter(|&index| !self.forbids(index));
        Vec::from_iter(allowed.take(count)).into_iter().for_each(|index| self.forbid(index));
    }

    /// How many bits of freedom it takes from a random lift.
    pub(super) fn strength(&self) -> f64 {
        let marked: u32 = self.forbidden.iter().map(|limb| limb.count_ones()).sum();
        let allowed = self.projection.size - marked as usize;
        // A linear stand-in for the logarithm between powers of two, which is the same on every machine.
        let ratio = self.projection.size as f64 / (allowed as f64).max(0.5);
        let whole = (ratio as u64).ilog2();
        f64::from(whole) + ratio / (1u64 << whole) as f64 - 1.0
    }
}

/// The tables that forbid words lighter than `floor`, from weighing at most `budget` words.
pub(super) fn tables(
    filtration: &Filtration,
    symbols: &Symbols,
    (step, frame): (&Step, &Frame),
    (floor, budget): (usize, usize),
    stop: &AtomicBool,
) -> Vec<SyndromeTable> {
    let field = frame.field;
    let radix = Radix::of(field);
    let syndromes = |cycle: &Vec<usize>| {
        let words = Symbols::layer_basis(filtration, cycle, step.free_layer);
        radix.span_long(words.iter().map(|word| radix.pack(field, frame.read(word).syndrome)))
    };
    let mut marker = Marker {
        radix,
        symbols,
        syndromes: filtration.cycles().iter().map(syndromes).collect(),
        digits: frame.row_digits(),
        floor,
        marks_left: budget * MARKS_PER_WORD,
    };
    let width = filtration.cycles().len() + filtration.fixed_points().len();
    let mut of_subcode = vec![0; width];
    // These must be words of S, whose syndrome is zero, and not only stand for their cosets.
    let rows = Quotient::new(
        &frame.subcode,
        &frame.subcode.intersection(filtration.layer(step.free_layer)),
    );
    Sums::new(filtration, rows.basis(), MAX_SUBCODE_WORDS / field.order()).each(|_, word| {
        of_subcode.extend(multiples(filtration, word));
        ControlFlow::Continue(())
    });
    let action = on_leaders(filtration, frame);
    let mut tables: Vec<SyndromeTable> = Vec::new();
    let mut served = HashSet::<Vector>::new();
    let mut entries = 0;
    let mut light = Vec::new();
    let leaders = Sums::new(filtration, &frame.leaders, budget * width / of_subcode.len());
    leaders.each(|coefficients, leader| {
        light.clear();
        if of_subcode.len() > width && served.contains(coefficients) {
            return ControlFlow::Continue(());
        }
        for other in of_subcode.chunks_exact(width) {
            let word = leader.iter().zip(other).map(|(&a, &b)| radix.add(a, b));
            if word.clone().map(|symbol| usize::from(symbols.least(symbol))).sum::<usize>() < floor
            {
                light.extend(word);
            }
        }
        if !light.is_empty() && !served.contains(coefficients) {
            served.extend(images(&action, coefficients));
            let table = marker.table(coefficients, &light, width);
            entries += table.as_ref().map_or(0, |table| table.projection.size);
            tables.extend(table);
        }
        let is_full = tables.len() >= MAX_TABLES || entries >= MAX_ALL_ENTRIES;
        match is_full || marker.marks_left == 0 || stop.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    });
    tables
}

/// The matrices of the generators on U/W.
pub(super) fn on_leaders(filtration: &Filtration, frame: &Frame) -> Vec<Matrix> {
    let matrix = |map: &Monomial| {
        let images = frame.leaders.iter().map(|leader| frame.read(&map.apply(leader)).coefficients);
        Matrix::new(frame.field, frame.leaders.len(), images.collect())
    };
    filtration.generators.iter().map(matrix).collect()
}

/// The multiple of a non-zero vector whose first entry is 1.
pub(super) fn normalised(field: Field, mut vector: Vector) -> Vector {
    if let Some(&first) = vector.iter().find(|entry| !entry.is_zero()) {
        field.scale(&mut vector, field.inv(first));
    }
    vector
}

/// The orbit of a normalised vector under the generators, up to scalars.
pub(super) fn images(generators: &[Matrix], first: &[Element]) -> Vec<Vector> {
    let mut orbit = vec![first.to_vec()];
    let mut next = 0;
    while next < orbit.len() {
        for generator in generators {
            let image = normalised(generator.field(), generator.apply(&orbit[next]));
            orbit.extend((!orbit.contains(&image)).then_some(image));
        }
        next += 1;
    }
    orbit
}

/// Makes the table of one coset of W from its light cosets of the layer.
struct Marker<'a> {
    radix: Radix,
    symbols: &'a Symbols,
    /// For each cycle, the syndrome of each word of the layer on it.
    syndromes: Vec<Vec<Long>>,
    digits: usize,
    floor: usize,
    marks_left: usize,
}

/// Another word of the layer on one cycle, in place of the one that gives the least weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Change {
    cycle: usize,
    syndrome: Short,
    extra_weight: usize,
}

impl Marker<'_> {
    fn table(
        &mut self,
        coefficients: &[Element],
        light: &[Short],
        width: usize,
    ) -> Option<SyndromeTable> {
        let Self { radix, symbols, .. } = *self;
        let mut free = Vec::new();
        for (cycle, syndromes) in self.syndromes.iter().enumerate() {
            let keeps_weights = |direction: Short| {
                light.chunks(width).all(|word| {
                    let mut coset =
                        symbols.layer.iter().map(|&other| radix.add(word[cycle], other));
                    coset.all(|at| symbols.weight(at) == symbols.weight(radix.add(at, direction)))
                })
            };
            let directions = symbols.layer.iter().zip(syndromes).skip(1);
            free.extend(
                directions.filter(|(at, _)| keeps_weights(**at)).map(|(_, &syndrome)| syndrome),
            );
        }
        let projection = Projection::new(radix, self.digits, &free, MAX_ENTRIES)?;
        let project =
            |all: &Vec<Long>| all.iter().map(|&syndrome| projection.apply(syndrome)).collect();
        let projected: Vec<Vec<Short>> = self.syndromes.iter().map(project).collect();
        let forbidden = vec![0; projection.size.div_ceil(64)];
        let mut table =
            SyndromeTable { coefficients: coefficients.to_vec(), projection, forbidden };
        let mut changes = Vec::new();
        for word in light.chunks(width) {
            let least: usize = word.iter().map(|&symbol| usize::from(symbols.least(symbol))).sum();
            let slack = self.floor - 1 - least;
            let mut lightest = 0;
            changes.clear();
            for (cycle, (&symbol, syndromes)) in word.iter().zip(&projected).enumerate() {
                let extra =
                    |other: Short| symbols.weight(radix.add(symbol, other)) - symbols.least(symbol);
                let choices = symbols.layer.iter().zip(syndromes).map(|(&at, &s)| (extra(at), s));
                let (_, best) = choices.clone().min()?;
                lightest = radix.add(lightest, best);
                let undone = radix.add_times(0, radix.minus(1), best);
                let change = |(extra, syndrome): (u8, Short)| Change {
                    cycle,
                    syndrome: radix.add(syndrome, undone),
                    extra_weight: extra.into(),
                };
                changes.extend(
                    choices.map(change).filter(|c| c.syndrome != 0 && c.extra_weight <= slack),
                );
            }
            changes.sort_unstable();
            changes.dedup_by_key(|change| (change.cycle, change.syndrome));
            self.mark(&mut table, lightest, slack, &changes);
        }
        Some(table)
    }

    fn mark(
        &mut self,
        table: &mut SyndromeTable,
        syndrome: Short,
        slack: usize,
        changes: &[Change],
    ) {
        table.forbid(self.radix.index(syndrome));
        self.marks_left = self.marks_left.saturating_sub(1);
        let mut later = changes;
        for on_cycle in changes.chunk_by(|a, b| a.cycle == b.cycle) {
            later = &later[on_cycle.len()..];
            for change in on_cycle.iter().filter(|change| change.extra_weight <= slack) {
                if self.marks_left > 0 {
                    let changed = self.radix.add(syndrome, change.syndrome);
                    self.mark(table, changed, slack - change.extra_weight, later);
                }
            }
        }
    }
}
