//! A list of fixed codes that a search is confined to.

use std::collections::HashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

use extremal_algebra::{Element, Vector};
use extremal_codes::Code;

use super::Goal;
use crate::space::refuse;
use crate::{Space, SpaceError};

/// Every list that was made, once. A [`Goal`] is `Copy`, so it can only point to its list.
static LISTS: LazyLock<Mutex<HashSet<&'static [Code]>>> = LazyLock::new(Mutex::default);

/// Codes that stand for the words that σ fixes, with one entry for each cycle of σ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FixedCodes(&'static [Code]);

impl FixedCodes {
    /// Each of `codes` has one coordinate for each cycle of σ, in the order of their least points,
    /// or has the length of the space and is constant on the cycles.
    pub fn new(space: &Space, codes: &[Code]) -> Result<Self, SpaceError> {
        let shift = space.shift();
        let cycles = shift.cycles();
        let firsts: Vec<usize> = cycles.iter().map(|cycle| cycle[0]).collect();
        let most = Goal::class_limit(space.length());
        if shift.scalars().iter().any(|&scalar| scalar != Element::ONE) {
            refuse!("--fixed-code does not combine with --twist: a twisted σ fixes no word");
        } else if codes.is_empty() || codes.len() > most {
            refuse!(
                "--fixed-code takes from 1 to {most} codes at this length, not {}",
                codes.len()
            );
        }
        let mut projected = Vec::new();
        for (number, code) in (1..).zip(codes) {
            let length = code.length();
            if code.field() != space.field() {
                refuse!(
                    "fixed code {number} is over {}, but the search is over {}",
                    code.field(),
                    space.field()
                );
            } else if length == cycles.len() {
                projected.push(code.clone());
            } else if length != space.length() {
                refuse!(
                    "fixed code {number} has length {length}; give it length {}, with one entry for \
                     each cycle and fixed point, or length {}",
                    cycles.len(),
                    space.length()
                );
            } else if code.basis().iter().all(|row| shift.apply(row) == *row) {
                projected.push(code.generator().select_columns(&firsts).row_space());
            } else {
                refuse!(
                    "fixed code {number} has a word that is not constant on the cycles of σ; reorder \
                     its coordinates, or give one entry for each cycle"
                );
            }
        }
        let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
        let list = lists.get(&projected[..]).copied().unwrap_or_else(|| projected.leak());
        lists.insert(list);
        Ok(Self(list))
    }

    /// The codes, with one entry for each cycle.
    pub fn codes(self) -> &'static [Code] {
        self.0
    }

    /// The codes at the full length of `space`.
    pub(crate) fn expanded(self, space: &Space) -> Vec<Code> {
        let cycles = space.shift().cycles();
        let expand = |row: &Vector| {
            let mut word = vec![Element::ZERO; space.length()];
            for (cycle, &entry) in cycles.iter().zip(row) {
                cycle.iter().for_each(|&point| word[point] = entry);
            }
            word
        };
        let code = |code: &Code| {
            Code::spanned_by(space.field(), space.length(), code.basis().iter().map(expand))
        };
        self.0.iter().map(code).collect()
    }
}

/// The codes and, if the automorphisms of the field are equivalences, their images under those.
pub(crate) fn with_conjugates(space: &Space, mut codes: Vec<Code>) -> Vec<Code> {
    let field = space.field();
    let notion = space.equivalence();
    if notion != notion.linear() {
        let frobenius = |row: &[Element]| {
            row.iter().map(|&entry| field.pow(entry, field.characteristic())).collect()
        };
        for index in 0..codes.len() * (field.degree() - 1) {
            codes.push(codes[index].image(frobenius));
        }
    }
    codes
}
