//! A field that a file gives by its own polynomial.

use extremal_algebra::{Element, Field, Poly};

use super::source::excerpt;
use super::{Result, refuse};

/// The polynomial over the prime field of `field`, in any one variable.
pub(super) fn parse(line: usize, field: Field, text: &str) -> Result<Poly> {
    let plain = text.trim().trim_matches(['"', '\'']).replace("**", "^");
    let mut letters = plain.chars().filter(|c| c.is_alphabetic());
    let variable = letters.next().filter(|first| letters.all(|other| other == *first));
    let parsed =
        variable.and_then(|it| Poly::parse(field.prime_field(), &plain.replace(it, "x")).ok());
    match parsed.filter(|modulus| !modulus.is_zero()) {
        Some(modulus) => Ok(modulus),
        None => refuse!(
            line,
            "{} is not a polynomial as written; spell out the field's modulus",
            excerpt(text)
        ),
    }
}

/// A root of the modulus, which takes the place of the file's generator. The others give conjugate codes.
pub(super) fn root(line: usize, field: Field, text: &str) -> Result<Element> {
    let modulus = parse(line, field, text)?;
    let is_root = |&x: &Element| {
        let horner = |sum, &coefficient: &Element| field.add(field.mul(sum, x), coefficient);
        modulus.coefficients().iter().rev().fold(Element::ZERO, horner).is_zero()
    };
    let mut powers = (1..field.order()).map(|power| field.generator_power(power));
    // A root in no proper subfield has a minimal polynomial of the field's degree.
    let is_generic = |&x: &Element| {
        (1..field.degree()).all(|e| field.pow(x, field.characteristic().pow(e as u32)) != x)
    };
    match powers
        .find(|x| is_root(x) && is_generic(x))
        .filter(|_| modulus.degree() == field.degree())
    {
        Some(root) => Ok(root),
        None => refuse!(
            line,
            "{} is not irreducible of degree {}, so it does not give {field}; correct it",
            excerpt(text),
            field.degree()
        ),
    }
}
