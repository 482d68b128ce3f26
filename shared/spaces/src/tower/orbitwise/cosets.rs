//! Which words of a small block are heavy together with the code in the blocks before it.
//!
//! Above one such code the same few words come up again and again, so each coset is weighed once.

use std::rc::Rc;

use extremal_algebra::{Element, Subspace, Vector};
use foldhash::HashMap;

use super::steps::Earlier;
use crate::lattice::Module;
use crate::tower::Halt;
use crate::tower::words::coset;

/// A larger subcode is quicker to measure as a whole.
const MAX_WORDS: usize = 64;
/// In a larger block, words hardly come up twice.
const MAX_BLOCK_WORDS: u64 = 1 << 32;
/// The most verdicts that are remembered.
const MAX_KNOWN: usize = 1 << 18;

#[derive(Default)]
pub(super) struct Cosets {
    earlier: Option<Rc<Earlier>>,
    is_heavy: HashMap<Vector, bool>,
}

impl Cosets {
    /// Whether a subcode of this dimension in `module` is worth looking up word by word.
    pub(super) fn serve(module: &Module, dimension: usize) -> bool {
        let words = |dimension: usize| (module.field.order() as u64).checked_pow(dimension as u32);
        words(module.dimension).is_some_and(|words| words <= MAX_BLOCK_WORDS)
            && words(dimension).is_some_and(|words| words <= MAX_WORDS as u64)
    }

    /// Forgets all, unless it is of this code.
    pub(super) fn turn_to(&mut self, earlier: &Rc<Earlier>) {
        let is_same = self.earlier.as_ref().is_some_and(|known| Rc::ptr_eq(known, earlier));
        if !is_same || self.is_heavy.len() > MAX_KNOWN {
            self.earlier = Some(earlier.clone());
            self.is_heavy.clear();
        }
    }

    /// Whether all that some `rows` add to the `words` of a heavy subcode is heavy. `weigh` says so of a
    /// submodule, which lies in their span.
    pub(super) fn are_heavy(
        &mut self,
        module: &Module,
        (words, rows): (&[Vector], &[Element]),
        mut weigh: impl FnMut(&Subspace) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let field = module.field;
        let rows = Vec::from_iter(rows.chunks(module.dimension).map(<[_]>::to_vec));
        let leaders = (0..rows.len()).flat_map(|last| coset(field, &rows[last], &rows[..last]));
        let mut unknown = Vec::new();
        let mut sum = vec![Element::ZERO; module.dimension];
        for leader in leaders {
            for word in words {
                sum.copy_from_slice(word);
                field.add_scaled(&mut sum, Element::ONE, &leader);
                match self.is_heavy.get(&sum) {
                    Some(false) => return Ok(false),
                    Some(true) => {}
                    None => unknown.push(sum.clone()),
                }
            }
        }
        for word in unknown {
            if self.is_heavy.contains_key(&word) {
                continue;
            }
            let is_heavy = weigh(&module.spin(module.zero(), word.clone()))?;
            let images = module.generators.iter().map(|generator| generator.apply(&word));
            self.is_heavy.extend(images.map(|image| (image, is_heavy)));
            self.is_heavy.insert(word, is_heavy);
            if !is_heavy {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
