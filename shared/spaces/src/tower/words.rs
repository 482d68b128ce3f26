//! All words of a small coset.

use extremal_algebra::{Element, Field, Vector};

/// Every sum of `leader` and a combination of `rows`, from the leader itself.
pub(super) fn coset(field: Field, leader: &[Element], rows: &[Vector]) -> Vec<Vector> {
    let mut words = vec![leader.to_vec()];
    for row in rows {
        let before = words.len();
        for factor in field.units() {
            for index in 0..before {
                let mut word = words[index].clone();
                field.add_scaled(&mut word, factor, row);
                words.push(word);
            }
        }
    }
    words
}
