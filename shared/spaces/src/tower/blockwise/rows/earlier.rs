//! The words of the blocks that come before the rows, and the order of the columns that suits them.

use extremal_algebra::{Element, Subspace, Vector};
use extremal_codes::Code;
use extremal_codes::short::Word;
use foldhash::{HashMap, HashMapExt, HashSet};

use super::block::{Columns, RowBlock};

/// The most words that are listed. A sieve that knows only a subcode strikes less.
const MAX_WORDS: u128 = 1 << 16;
/// There is at most one for so many submodules of the block.
const COMPLETIONS_PER_WORD: u128 = 64;
/// About how much less likely a coset is to be light for each unit of weight that its words have
/// outside some columns.
const DECAY: f64 = 0.25;
/// The search for an order of the columns weighs about so many words for each column.
const WEIGHED_WORDS: usize = 1 << 19;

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
    /// the block past some columns weighs there what its earlier part weighs. So the last columns
    /// should be ones on which many words are light. This is a beam search from the last column down.
    pub(super) fn best_order(&self) -> Vec<usize> {
        let powers = std::iter::successors(Some(1.0), |power: &f64| Some(power * DECAY));
        let powers = Vec::from_iter(powers.take(Word::CAPACITY));
        let chance = |weight: usize| powers.get(weight).copied().unwrap_or(0.0);
        let on_column = |column: &OnColumn| {
            Vec::from_iter((0..self.outside.len()).map(|word| chance(column.part(word).weight())))
        };
        let factors = Vec::from_iter(self.columns.iter().map(on_column));
        let count = factors.len();
        let width = (WEIGHED_WORDS / (count * self.outside.len())).clamp(2, 256);
        let chances = Vec::from_iter(self.outside.iter().map(|&weight| chance(weight.into())));
        let mut beam = vec![(1.0, Vec::<usize>::new(), chances)];
        for _ in count / 2..count {
            let mut options = Vec::new();
            for (index, (score, last, chances)) in beam.iter().enumerate() {
                for column in (0..count).rev().filter(|column| !last.contains(column)) {
                    let light: f64 = chances.iter().zip(&factors[column]).map(|(a, b)| a * b).sum();
                    options.push((score * light, index, column));
                }
            }
            options.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut seen = HashSet::<Columns>::default();
            let longer = options.into_iter().filter_map(|(score, index, column)| {
                let (_, last, chances) = &beam[index];
                let last = [&[column], &last[..]].concat();
                let chances = chances.iter().zip(&factors[column]).map(|(a, b)| a * b);
                seen.insert(last.iter().map(|column| 1 << column).sum())
                    .then(|| (score, last, chances.collect()))
            });
            beam = longer.take(width).collect();
        }
        let last = &beam[0].1;
        (0..count).filter(|column| !last.contains(column)).chain(last.iter().copied()).collect()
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
