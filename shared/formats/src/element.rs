//! One entry of a matrix, in the notations of people and of algebra systems.

use extremal_algebra::{Element, Field};

use super::caption::order;
use super::source::excerpt;

/// What an integer in a matrix stands for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Integers {
    /// The element with that number, which the field must have.
    #[default]
    Numbers,
    /// A multiple of one, as in Magma, GAP and Sage: 2 is zero in GF(4).
    Multiples,
    /// A power of the generator, with −1 for zero.
    Logarithms,
}

/// The value of `7`, `-1`, `1.0`, `1.000e+00`, or a dot for zero.
pub(super) fn integer(text: &str) -> Option<i64> {
    if text == "." {
        return Some(0);
    }
    // Among dots for zero, `.0` is two entries run together.
    let decimal = || {
        let value: f64 = text.parse().ok()?;
        let full = !text.trim_start_matches('-').starts_with('.');
        (full && value.fract() == 0.0 && value.abs() < 1e15).then_some(value as i64)
    };
    text.parse().ok().or_else(decimal)
}

/// The orders q of the roots `Z(q)` in `text`.
pub(super) fn roots(text: &str) -> impl Iterator<Item = usize> {
    text.split("Z(").skip(1).filter_map(root_order)
}

/// From what follows `Z(`: `4)`, `2^2)` or `2,2)`.
fn root_order(text: &str) -> Option<usize> {
    let (inside, _) = text.split_once(')')?;
    let plain = inside.chars().all(|c| c.is_ascii_digit() || " ^,".contains(c));
    order(&inside.replace(',', "^")).filter(|_| plain)
}

/// The element that `text` spells, or why it is none. `root` is what the file calls the generator.
pub(super) fn parse(
    (field, root): (Field, Element),
    integers: Integers,
    text: &str,
) -> Result<Element, String> {
    let outside = || {
        let last = field.order() - 1;
        format!(
            "{} is not in {field}, whose elements are numbered 0 to {last}; correct the entry or \
             the field",
            excerpt(text)
        )
    };
    match (integer(text), integers) {
        (Some(value), Integers::Multiples) => Ok(field.integer(value)),
        (Some(-1), Integers::Logarithms) => Ok(Element::ZERO),
        (Some(value), Integers::Logarithms) => {
            usize::try_from(value).map(|power| field.pow(root, power)).map_err(|_| outside())
        }
        (Some(value), Integers::Numbers) => {
            let number = field.element(value.unsigned_abs()).ok_or_else(outside)?;
            let terms = (0..)
                .zip(field.digits(number))
                .map(|(i, digit)| field.mul(digit, field.pow(root, i)));
            let size = terms.fold(Element::ZERO, |sum, term| field.add(sum, term));
            Ok(if value < 0 { field.neg(size) } else { size })
        }
        // `1-1` is two entries run together more likely than a difference.
        (None, Integers::Numbers) if !text.contains(|c| c == '$' || char::is_alphabetic(c)) => {
            Err(unknown(text))
        }
        (None, _) => {
            let formula = formula((field, root), integers, text)?;
            field.parse_element(&formula).map_err(|_| match formula.contains('w') {
                true if field.degree() == 1 => format!(
                    "{} needs the generator of a field that is not prime, but the field is \
                     {field}; correct the entry or the field",
                    excerpt(text)
                ),
                _ => unknown(text),
            })
        }
    }
}

pub(super) fn unknown(text: &str) -> String {
    format!("{} is not a field element; write entries such as 0, 1, -1 or w^2", excerpt(text))
}

/// Whether `name` is one that people or their systems give the field's generator.
pub(super) fn is_generator(name: &str) -> bool {
    ["w", "a", "z", "ω", "α", "omega", "alpha"].contains(&name)
        || name.strip_prefix('z').is_some_and(|degree| degree.parse::<u8>().is_ok())
        || name
            .strip_suffix(".1")
            .is_some_and(|field| field.starts_with(|c| c == '$' || char::is_alphabetic(c)))
}

/// Splits `text` into names, numbers and single other characters.
pub(super) fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let rest = &text[first.len_utf8()..];
        let rest = if first.is_ascii_digit() {
            rest.trim_start_matches(|c: char| c.is_ascii_digit())
        } else if text.starts_with("Z(") {
            rest.split_once(')').map_or("", |(_, rest)| rest)
        } else if first.is_alphabetic() || first == '$' {
            let rest = rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
            rest.strip_prefix(".1").unwrap_or(rest)
        } else {
            rest
        };
        let word;
        (word, text) = text.split_at(text.len() - rest.len());
        Some(word)
    })
}

/// Rewrites `text` in the notation of [`Field::parse_element`].
fn formula(
    (field, root): (Field, Element),
    integers: Integers,
    text: &str,
) -> Result<String, String> {
    let subfield_root = |q: usize| {
        let inside = q >= 2 && q.is_multiple_of(field.characteristic());
        (inside && (field.order() - 1).is_multiple_of(q - 1))
            .then(|| format!("({})", field.generator_power((field.order() - 1) / (q - 1))))
            .ok_or_else(|| {
                format!("{} is not in {field}; correct the entry or the field", excerpt(text))
            })
    };
    let mut formula = String::new();
    for word in words(&text.replace("**", "^")) {
        let exponent = formula.trim_end_matches([' ', '{']).ends_with('^');
        let sage_degree = word.strip_prefix('z').and_then(|degree| degree.parse::<u8>().ok());
        formula += &if let Some(q) = word.strip_prefix("Z(").and_then(root_order) {
            subfield_root(q)?
        } else if let Some(degree) = sage_degree {
            subfield_root(field.characteristic().saturating_pow(degree.into()))?
        } else if is_generator(word) && root != field.generator_power(1) {
            format!("({root})")
        } else if is_generator(word) {
            "w".into()
        } else if let ("\u{304}" | "\u{305}", Some(root)) = (word, field.square_root_order()) {
            // A bar over the generator is conjugation.
            format!("^{root}")
        } else if let (Ok(value), Integers::Multiples, false) = (word.parse(), integers, exponent) {
            field.integer(value).to_string()
        } else if word.starts_with(char::is_alphabetic) {
            return Err(unknown(text));
        } else {
            word.into()
        };
    }
    Ok(formula)
}
