//! Weighs every word of a code, one of each set of multiples.

use std::sync::OnceLock;

use crate::Code;
use crate::enumeration::{Span, Tuning, Unit};
use crate::kernel::{Bytes, Kernel, Packing, Routine, Simd, Sliced, Table, histogram};

/// What it costs, in scanned pairs, to weigh and count one limb.
const LIMB_COST: f64 = 3.0;

/// The most words of a sliced table, and the most symbols. Slicing a probe costs as much as comparing it
/// with hundreds of words.
const SLICED_WORDS: usize = 1 << 13;
const SLICED_SYMBOLS: usize = 1 << 20;

pub(super) struct Whole {
    span: Span,
    /// Over a field of more than four elements: the tables that take the place of the span's.
    sliced: OnceLock<(Sliced, Table)>,
}

impl Whole {
    /// `None` if the units cannot even be numbered.
    pub(super) fn new(code: &Code, tuning: Tuning) -> Option<Self> {
        Span::new(code, tuning).map(|span| Self { span, sliced: OnceLock::new() })
    }

    pub(super) fn needed(&self) -> (Unit, f64) {
        (self.span.units, self.span.units as f64 * self.unit_cost())
    }

    fn unit_cost(&self) -> f64 {
        LIMB_COST * self.span.pairs() * self.span.left.limbs() as f64
    }

    /// Adds the weights of a unit's words to `counts`, which starts at zero, and returns its cost.
    pub(super) fn count(&self, unit: Unit, counts: &mut [u64], kernel: Kernel) -> f64 {
        let field = self.span.left.field();
        if field.order() > 4 {
            let (table, probes) = self.sliced.get_or_init(|| {
                let words = SLICED_WORDS.min(SLICED_SYMBOLS / self.span.left.length().max(1));
                let [table, probes] = self.span.regrouped(words.max(self.span.left.words()));
                (Sliced::new(&table), probes)
            });
            table.histogram(probes, &self.span.packed_offset(Bytes(field), unit), counts, kernel);
        } else {
            kernel.run(field, Weigh { span: &self.span, unit, counts });
        }
        if unit == 0 {
            counts[0] = 0;
            counts.iter_mut().for_each(|count| *count /= field.order() as u64 - 1);
        }
        self.unit_cost()
    }
}

struct Weigh<'a> {
    span: &'a Span,
    unit: Unit,
    counts: &'a mut [u64],
}

impl Routine for Weigh<'_> {
    type Output = ();

    fn run<S: Simd, P: Packing>(self, simd: S, packing: P) {
        let Span { left, right, .. } = self.span;
        let offset = self.span.packed_offset(packing, self.unit);
        histogram((simd, packing), left, (right, right.words()), &offset, self.counts);
    }
}
