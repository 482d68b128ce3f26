//! Goes through the words of a code as symbols, those with few terms first if there are too many.

use std::ops::ControlFlow;

use extremal_algebra::{Element, Field, Vector};

use super::digits::{Radix, Short};
use super::symbols::Symbols;
use crate::tower::layered::filtration::Filtration;

/// The combinations of some rows whose first coefficient is 1, with as many terms as a budget allows.
pub(super) struct Sums {
    field: Field,
    /// For each row, its non-zero multiples, spelled.
    multiples: Vec<Vec<Short>>,
    width: usize,
    terms: usize,
}

impl Sums {
    pub(super) fn new(filtration: &Filtration, rows: &[Vector], budget: usize) -> Self {
        let field = filtration.field;
        let width = filtration.cycles().len() + filtration.fixed_points().len();
        let mut terms = 1;
        let mut with_most = rows.len();
        let mut total = with_most;
        while terms < rows.len() {
            with_most = with_most * (rows.len() - terms) * (field.order() - 1) / (terms + 1);
            total += with_most;
            if total > budget {
                break;
            }
            terms += 1;
        }
        let of_row = |row: &Vector| multiples(filtration, &Symbols::spell(filtration, row));
        Self { field, multiples: rows.iter().map(of_row).collect(), width, terms }
    }

    pub(super) fn each(&self, mut visit: impl FnMut(&[Element], &[Short]) -> ControlFlow<()>) {
        let mut coefficients = vec![Element::ZERO; self.multiples.len()];
        let mut stack = vec![0; self.width * (self.terms + 1)];
        let _ = self.extend(0, &mut coefficients, &mut stack, &mut visit);
    }

    /// Adds rows from `first` on to the sum at the start of `stack`.
    fn extend(
        &self,
        first: usize,
        coefficients: &mut [Element],
        stack: &mut [Short],
        visit: &mut impl FnMut(&[Element], &[Short]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let radix = Radix::of(self.field);
        let (sum, above) = stack.split_at_mut(self.width);
        if above.is_empty() {
            return ControlFlow::Continue(());
        }
        let factors = if first == 0 { 1 } else { self.field.order() - 1 };
        for (row, multiples) in self.multiples.iter().enumerate().skip(first) {
            for (factor, multiple) in
                self.field.units().zip(multiples.chunks(self.width)).take(factors)
            {
                for ((target, &a), &b) in above.iter_mut().zip(&*sum).zip(multiple) {
                    *target = radix.add(a, b);
                }
                coefficients[row] = factor;
                visit(coefficients, &above[..self.width])?;
                self.extend(row + 1, coefficients, above, visit)?;
            }
            coefficients[row] = Element::ZERO;
        }
        ControlFlow::Continue(())
    }
}

/// The non-zero scalar multiples of a spelled word, one after another.
pub(super) fn multiples(filtration: &Filtration, word: &[Short]) -> Vec<Short> {
    let field = filtration.field;
    let radix = Radix::of(field);
    let entry_bits = field.degree() * radix.width();
    let multiple = |factor: Element, symbol: Short| {
        let number = |place| radix.index(symbol >> (place * entry_bits) & ((1 << entry_bits) - 1));
        let entry = |place| field.mul(factor, Element::from_byte(number(place) as u8));
        radix.pack(field, (0..filtration.cycle_length()).map(entry)) as Short
    };
    field
        .units()
        .flat_map(|factor| word.iter().map(move |&symbol| multiple(factor, symbol)))
        .collect()
}
