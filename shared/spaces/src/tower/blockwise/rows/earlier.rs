//! The words of the blocks that come before the rows, and the order of the columns that suits them.

use std::cmp::Ordering;

use extremal_algebra::{Element, Subspace, Vector};
use extremal_codes::Code;
use extremal_codes::short::Word;
use foldhash::{HashMap, HashMapExt};

use super::block::RowBlock;

/// The most words that are listed. A sieve that knows only a subcode strikes less.
const MAX_WORDS: u128 = 1 << 16;
/// There is at most one for so many submodules of the block.
const COMPLETIONS_PER_WORD: u128 = 64;
/// About how much less likely a coset is to be light for each unit of weight that its words have
/// outside some columns.
const DECAY: f64 = 0.25;

pub(super) struct EarlierWords {
    pub(super) columns: Vec<OnColumn>,
    /// The weight of each word outside all columns.
    pub(super) outside: Vec<u16>,
}

#[derive(Clone)]
pub(super) struct OnColumn {
    /// The distinct parts of the words on the column.
    pub(super) parts: Vec<Word>,
    /// The number of each word's part.
    pub(super) numbers: Vec<u16>,
}

impl OnColumn {
    pub(super) fn part(&self, word: usize) -> Word {
        self.parts[usize::from(self.numbers[word])]
    }
}

impl EarlierWords {
    /// Of a large code it takes the subcode on the first columns.
    pub(super) fn of(block: &RowBlock, code: &Code) -> Self {
        let field = code.field();
        let inside = Vec::from_iter(block.columns.iter().flat_map(|it| it.points.iter().copied()));
        let outside = Vec::from_iter((0..code.length()).filter(|point| !inside.contains(point)));
        let order = Vec::from_iter(outside.iter().chain(inside.iter().rev()).copied());
        let echelon: Subspace = code.generator().select_columns(&order).row_space();
        let restored = |row: &Vector| {
            let mut word = vec![Element::ZERO; row.len()];
            order.iter().zip(row).for_each(|(&point, &entry)| word[point] = entry);
            word
        };
        let all = block.shapes.of(Default::default()).few_completions;
        let most = (all / COMPLETIONS_PER_WORD).clamp(256, MAX_WORDS).ilog(field.order() as u128);
        let basis = Vec::from_iter(echelon.basis().iter().rev().take(most as usize).map(restored));

        let arithmetic = block.arithmetic;
        let span = |points: &[usize]| {
            let mut words = vec![Word::default()];
            for row in &basis {
                let row = arithmetic.pack(&Vec::from_iter(points.iter().map(|&point| row[point])));
                let size = words.len();
                for multiple in field.units().map(|factor| arithmetic.scale(row, factor)) {
                    (0..size).for_each(|word| words.push(arithmetic.add(words[word], multiple)));
                }
            }
            words
        };
        let mut weights = vec![0; field.order().pow(basis.len() as u32)];
        for words in outside.chunks(Word::CAPACITY).map(span) {
            weights.iter_mut().zip(words).for_each(|(sum, word)| *sum += word.weight() as u16);
        }
        let columns = block.columns.iter().map(|column| numbered(span(&column.points))).collect();
        Self { columns, outside: weights }
    }

    /// An order of the columns in which light words turn up early. A word of the sum that is zero in
    /// the block past some columns weighs there what its earlier part weighs. So the last column is
    /// the one on which most words are light, then the one before it likewise, and so on.
    pub(super) fn best_order(&self) -> Vec<usize> {
        let powers = std::iter::successors(Some(1.0), |power: &f64| Some(power * DECAY));
        let powers = Vec::from_iter(powers.take(Word::CAPACITY));
        let chance = |weight: usize| powers.get(weight).copied().unwrap_or(0.0);
        let mut chances = Vec::from_iter(self.outside.iter().map(|&weight| chance(weight.into())));
        let mut order = Vec::from_iter(0..self.columns.len());
        for last in (self.columns.len() / 2..self.columns.len()).rev() {
            let factor =
                |column: usize, word: usize| chance(self.columns[column].part(word).weight());
            let light = |&column: &usize| -> f64 {
                chances.iter().enumerate().map(|(word, chance)| chance * factor(column, word)).sum()
            };
            let scores = order[..=last].iter().map(light).enumerate();
            let best = scores.max_by(|a, b| a.1.partial_cmp(&b.1).unwrap_or(Ordering::Equal));
            order[best.map_or(last, |(place, _)| place)..=last].rotate_left(1);
            chances.iter_mut().enumerate().for_each(|(word, it)| *it *= factor(order[last], word));
        }
        order
    }
}

fn numbered(words: Vec<Word>) -> OnColumn {
    let mut known = HashMap::new();
    let mut parts = Vec::new();
    let number = |word: Word| {
        *known.entry(word).or_insert_with(|| {
            parts.push(word);
            (parts.len() - 1) as u16
        })
    };
    let numbers = words.into_iter().map(number).collect();
    OnColumn { parts, numbers }
}
