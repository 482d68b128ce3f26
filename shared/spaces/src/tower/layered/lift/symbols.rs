//! Words modulo a layer below the middle, cycle by cycle.
//!
//! Such a layer is a direct sum over the cycles of P. So the least weight in a coset of it is a sum
//! over the cycles too, and each term is looked up by the *symbol*: the entries on that cycle.

use extremal_algebra::{Element, Vector};

use super::digits::{Radix, Short, digit_values};
use crate::tower::layered::filtration::Filtration;

/// The most symbols that are tabulated.
pub(in crate::tower::layered) const MAX_SYMBOLS: usize = 1 << 20;

/// The weights of the symbols, for one layer.
pub(super) struct Symbols {
    radix: Radix,
    /// The symbols of the layer, numbered by their coefficients at [`Self::layer_basis`].
    pub(super) layer: Vec<Short>,
    weights: Vec<u8>,
    /// The least weight in each symbol's coset.
    least: Vec<u8>,
}

impl Symbols {
    pub(super) fn new(filtration: &Filtration, layer: usize) -> Self {
        let field = filtration.field;
        let radix = Radix::of(field);
        let cycle = &filtration.cycles()[0];
        let symbol = |word: Vector| radix.pack(field, filtration.on_cycle(&word, cycle)) as Short;
        let layer = radix.span(Self::layer_basis(filtration, cycle, layer).into_iter().map(symbol));
        let entry_bits = field.degree() * radix.width();
        let weight = |index| {
            let symbol = radix.vector(index);
            let entry =
                |place: &usize| symbol >> (place * entry_bits) & ((1 << entry_bits) - 1) != 0;
            (0..cycle.len()).filter(entry).count() as u8
        };
        let weights: Vec<u8> = (0..field.order().pow(cycle.len() as u32)).map(weight).collect();
        let mut least = vec![u8::MAX; weights.len()];
        for first in 0..weights.len() {
            if least[first] == u8::MAX {
                let leader = radix.vector(first);
                let coset = || layer.iter().map(|&other| radix.index(radix.add(leader, other)));
                let lightest =
                    coset().fold(u8::MAX, |lightest, index| lightest.min(weights[index]));
                coset().for_each(|index| least[index] = lightest);
            }
        }
        Self { radix, layer, weights, least }
    }

    /// A basis over GF(p) of the words of the layer on one cycle.
    pub(super) fn layer_basis(
        filtration: &Filtration,
        cycle: &[usize],
        layer: usize,
    ) -> Vec<Vector> {
        let field = filtration.field;
        let multiples = |word: Vector| {
            digit_values(field)
                .map(move |value| word.iter().map(|&e| field.mul(value, e)).collect())
        };
        filtration.cycle_basis(cycle, layer).into_iter().flat_map(multiples).collect()
    }

    /// The symbol on each cycle, and then the entry at each fixed point.
    pub(super) fn spell(filtration: &Filtration, word: &[Element]) -> Vec<Short> {
        let pack =
            |entries: Vector| Radix::of(filtration.field).pack(filtration.field, entries) as Short;
        let cycles = filtration.cycles().iter().map(|cycle| filtration.on_cycle(word, cycle));
        cycles
            .chain(filtration.fixed_points().iter().map(|&point| vec![word[point]]))
            .map(pack)
            .collect()
    }

    #[inline]
    pub(super) fn weight(&self, symbol: Short) -> u8 {
        self.weights[self.radix.index(symbol)]
    }

    /// This is right for the entry at a fixed point too: no word of the layer has weight 1.
    #[inline]
    pub(super) fn least(&self, symbol: Short) -> u8 {
        self.least[self.radix.index(symbol)]
    }
}
