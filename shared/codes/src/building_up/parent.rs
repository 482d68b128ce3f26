//! A basis of the parent that its children are read from.
//!
//! The basis is the component, the root k, the all-ones word where every code holds it, and the
//! *free* rows bᵢ. Each child but the parent itself is ⟨x⟩ + (N ∩ x^⊥), for an isotropic x with
//! x · k = 1 that is orthogonal to the component. Its *syndrome* is the x · bᵢ.

use extremal_algebra::{Element, InnerProduct, Vector};

use super::Step;
use super::word::{Support, Word, Words};
use crate::Code;
use crate::kernel::Packing;
use crate::weights::GleasonType;

pub(super) struct Parent<P, const L: usize> {
    pub(super) words: Words<P, L>,
    pub(super) step: Step,
    pub(super) rows: Vec<Word<L>>,
    /// The coordinates outside the children's component.
    pub(super) outside: Support,
    pub(super) component: Code,
    pub(super) root: Word<L>,
    /// The rows that every child has.
    common: Vec<Word<L>>,
    pub(super) free: Vec<Word<L>>,
    /// The x of the zero syndrome, and what each entry of a syndrome adds to it.
    pub(super) origin: Word<L>,
    pub(super) duals: Vec<Word<L>>,
}

/// The subcode on the coordinates from `start` on.
pub fn subcode_from(code: &Code, start: usize) -> Code {
    let first = code.pivots().partition_point(|&pivot| pivot < start);
    Code::spanned_by(code.field(), code.length(), code.basis()[first..].iter().cloned())
}

impl<P: Packing, const L: usize> Parent<P, L> {
    pub(super) fn new(packing: P, code: &Code, step: Step) -> Self {
        let words = Words { packing, product: step.product, length: step.length };
        let rows: Vec<_> = code.basis().iter().map(|row| words.pack(row)).collect();
        let pivots = code.pivots();
        let at_root = pivots.partition_point(|&pivot| pivot < step.added_columns().start);
        let mut common = rows[at_root + 1..].to_vec();
        // In characteristic 2, x · x is the square of x · 1.
        let holds_ones =
            step.field.characteristic() == 2 && step.product == InnerProduct::Euclidean;
        let first_free = usize::from(holds_ones);
        let mut correction = Words::<P, L>::ZERO;
        if holds_ones {
            common.push(words.pack(&vec![Element::ONE; step.length]));
            correction = words.single(pivots[0], Element::ONE);
        }
        let dual = |row: usize| words.add(words.single(pivots[row], Element::ONE), correction);
        Self {
            words,
            step,
            outside: words.bits(0..step.outside()),
            component: subcode_from(code, step.outside()),
            root: rows[at_root],
            common,
            free: rows[first_free..at_root].to_vec(),
            origin: dual(at_root),
            duals: (first_free..at_root).map(dual).collect(),
            rows,
        }
    }

    #[inline(always)]
    pub(super) fn is_isotropic(&self, word: Word<L>) -> bool {
        match self.step.only {
            Some(GleasonType::II) => self.words.weight(word).is_multiple_of(4),
            _ => self.words.dot(word, word).is_zero(),
        }
    }

    #[inline(always)]
    pub(super) fn weight_outside(&self, word: Word<L>) -> usize {
        (self.words.support(word) & self.outside).count_ones() as usize
    }

    pub(super) fn syndrome(&self, x: Word<L>) -> impl Iterator<Item = Element> {
        self.free.iter().map(move |&row| self.words.dot(x, row))
    }

    /// The x of each child with this syndrome. They differ by multiples of the root.
    #[inline(always)]
    pub(super) fn vectors(
        &self,
        syndrome: &[Element],
    ) -> impl Iterator<Item = Word<L>> + use<'_, P, L> {
        let words = self.words;
        let terms = self.duals.iter().zip(syndrome).map(|(&dual, &entry)| words.scale(dual, entry));
        let x = terms.fold(self.origin, |sum, term| words.add(sum, term));
        let all = self.step.field.elements().map(move |a| words.add(x, words.scale(self.root, a)));
        all.filter(|&x| self.is_isotropic(x))
    }

    /// Overwrites `rows` with a basis of the child of `x`.
    #[inline(always)]
    pub(super) fn write_child(&self, x: Word<L>, rows: &mut Vec<Word<L>>) {
        let (words, field) = (self.words, self.step.field);
        let lift =
            |&row: &Word<L>| words.add(row, words.scale(self.root, field.neg(words.dot(row, x))));
        rows.clear();
        rows.extend(self.free.iter().map(lift));
        rows.extend_from_slice(&self.common);
        rows.push(x);
    }

    pub(super) fn code_of(&self, rows: &[Word<L>]) -> Code {
        let rows = rows.iter().map(|&row| self.words.unpack(row));
        Code::spanned_by(self.step.field, self.step.length, rows)
    }

    /// One child with this syndrome.
    pub(super) fn child(&self, syndrome: &[Element]) -> Option<Code> {
        let mut rows = Vec::new();
        self.write_child(self.vectors(syndrome).next()?, &mut rows);
        Some(self.code_of(&rows))
    }

    /// One vector of each coset of the component, on the added coordinates and its own.
    pub(super) fn patterns(&self) -> Vec<Word<L>> {
        let words = self.words;
        let columns = self.step.added_columns().start..self.step.length;
        let columns = columns.filter(|column| !self.component.pivots().contains(column));
        let mut patterns = vec![Words::<P, L>::ZERO];
        for column in columns {
            let entries = self.step.field.elements().map(|entry| words.single(column, entry));
            let sums =
                entries.flat_map(|entry| patterns.iter().map(move |&it| words.add(it, entry)));
            patterns = sums.collect();
        }
        let component =
            Vec::from_iter(self.component.basis().iter().map(|row: &Vector| words.pack(row)));
        patterns.retain(|&pattern| component.iter().all(|&row| words.dot(pattern, row).is_zero()));
        patterns
    }
}
