//! Groups by the names that GAP's `StructureDescription` gives them.

use num_integer::Integer;

use super::{Group, Permutation, first_elements, is_prime, orbits};
use crate::SpaceError;
use crate::space::refuse;

const EXAMPLES: &str =
    "C12, C2xC2, C2^3, D8, Q8, QD16, S3, A4, C7:C3, SL(2,3), PSL(2,7), or a product such as S3xC2";

/// Reads a direct product of powers of named groups.
pub(crate) fn parse_name(text: &str) -> Result<Group, SpaceError> {
    let is_noise = |c: &char| c.is_whitespace() || "_{}$".contains(*c);
    let plain = text.replace("\\times", "x").replace("\\rtimes", ":");
    let plain: String = plain.chars().filter(|c| !is_noise(c)).collect();
    let plain = plain.replace('⋊', ":").to_uppercase();
    let mut group = Group::new(1, |_, _| 0);
    for factor in plain.split(['X', '×', '*']) {
        let (base, exponent) = factor.rsplit_once('^').unwrap_or((factor, "1"));
        let base = base.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(base);
        let (Some(factor), Some(exponent)) = (atom(base)?, number(exponent)) else {
            refuse!("--group does not know `{text}`; it takes names like {EXAMPLES}");
        };
        for _ in (0..exponent).take_while(|_| factor.order() > 1) {
            check_order(group.order() * factor.order())?;
            group = group.times(&factor);
        }
    }
    Ok(group)
}

fn check_order(order: usize) -> Result<(), SpaceError> {
    if order > Group::MAX_ORDER {
        refuse!(
            "--group takes groups up to order {}; give a larger one by its generators, with --perm",
            Group::MAX_ORDER
        );
    }
    Ok(())
}

/// One too large to hold is as bad as a large one.
fn number(text: &str) -> Option<usize> {
    let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| text.parse().unwrap_or(u16::MAX).into()).filter(|&number| number > 0)
}

/// A name that is no direct product.
fn atom(name: &str) -> Result<Option<Group>, SpaceError> {
    if let Some((normal, acting)) = name.split_once(':') {
        let (acting, exponent) =
            acting.split_once('@').map_or((acting, None), |it| (it.0, Some(it.1)));
        let order = |name: &str| number(name.strip_prefix(['C', 'Z'])?);
        let exponent = exponent.map(|text| number(text).unwrap_or(0));
        let orders = order(normal).zip(order(acting));
        return orders.map(|(m, n)| semidirect(m, n, exponent)).transpose();
    }
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ')');
    let Some(n) = number(name[letters.len()..].trim_end_matches(')')) else { return Ok(None) };
    check_order(n)?;
    Ok(Some(match letters {
        "C" | "Z" => metacyclic((n, 1), 1, 0),
        "V" if n == 4 => metacyclic((2, 2), 1, 0),
        "D" if n.is_even() => metacyclic((n / 2, 2), n / 2 - 1, 0),
        "D" => {
            refuse!("D{n} would have order {n}, as in GAP; the group of the {n}-gon is D{}", 2 * n)
        }
        "Q" if n.is_multiple_of(4) && n >= 8 => metacyclic((n / 2, 2), n / 2 - 1, n / 4),
        "QD" | "SD" if n.is_power_of_two() && n >= 16 => metacyclic((n / 2, 2), n / 4 - 1, 0),
        "S" => generated(&cycles(n, 2))?,
        "A" => generated(&cycles(n, 3))?,
        "SL(2," | "PSL(2," if is_prime(n) && name.ends_with(')') => {
            check_order(n * (n * n - 1) / 2)?;
            generated(&special_linear(n, letters == "PSL(2,"))?
        }
        _ => return Ok(None),
    }))
}

/// ⟨a, b | aᵐ = 1, bⁿ = aˢ, bab⁻¹ = aʳ⟩, in which aⁱbʲ has the number i + mj.
fn metacyclic((m, n): (usize, usize), r: usize, s: usize) -> Group {
    let powers = Vec::from_iter(powers(r, m).take(n));
    Group::new(m * n, |x, y| {
        let exponent = x / m + y / m;
        (x + powers[x / m] * (y % m) + exponent / n * s) % m + exponent % n * m
    })
}

fn powers(base: usize, modulus: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1 % modulus), move |power| Some(power * base % modulus))
}

/// Cm:Cn, in which a generator of Cn raises Cm to the `exponent`, or else acts as faithfully as it can.
fn semidirect(m: usize, n: usize, exponent: Option<usize>) -> Result<Group, SpaceError> {
    check_order(m * n)?;
    let acts = |&r: &usize| powers(r, m).nth(n) == Some(1);
    if let Some(r) = exponent {
        if !acts(&r) {
            refuse!("in C{m}:C{n}@R, the power R^{n} must be 1 modulo {m}; choose another R");
        }
        return Ok(metacyclic((m, n), r, 0));
    }
    let order = |r: usize| 1 + powers(r, m).skip(1).take_while(|&power| power != 1).count();
    let Some(most) = (2..m).filter(acts).map(order).max() else {
        refuse!("C{n} can only act trivially on C{m}; write C{m}xC{n}");
    };
    let is_least_generator = |&r: &usize| {
        order(r) == most && powers(r, m).take(most).all(|it| it >= r || order(it) < most)
    };
    match Vec::from_iter((2..m).filter(acts).filter(is_least_generator))[..] {
        [r] => Ok(metacyclic((m, n), r, 0)),
        ref several => refuse!(
            "C{n} can act on C{m} in several ways; say to which power it raises C{m}, as one of {}",
            Vec::from_iter(several.iter().map(|r| format!("C{m}:C{n}@{r}"))).join(", ")
        ),
    }
}

/// The cycles of this `length` on neighbouring points, and the identity.
fn cycles(degree: usize, length: usize) -> Vec<Permutation> {
    let cycle = |first: usize| {
        Permutation::new(degree, |point| match point.checked_sub(first) {
            Some(place) if place < length => first + (place + 1) % length,
            _ => point,
        })
    };
    let firsts = 0..(degree + 1).saturating_sub(length);
    firsts.map(cycle).chain([Permutation::identity(degree)]).collect()
}

/// The two elementary matrices on the vectors of GF(p)², or on those up to sign.
fn special_linear(p: usize, is_projective: bool) -> Vec<Permutation> {
    let upper = Permutation::new(p * p, |v| v / p * p + (v / p + v) % p);
    let lower = Permutation::new(p * p, |v| (v / p + v) % p * p + v % p);
    let sign = if is_projective { p - 1 } else { 1 };
    let blocks = orbits(&[Permutation::new(p * p, |v| v / p * sign % p * p + v * sign % p)]);
    vec![upper.on_blocks(&blocks), lower.on_blocks(&blocks)]
}

fn generated(generators: &[Permutation]) -> Result<Group, SpaceError> {
    let elements = first_elements(generators, Group::MAX_ORDER + 1);
    check_order(elements.len())?;
    Ok(Group::of(&elements))
}

/// A name that [`parse_name`] reads as this group, if it is an abelian group times at most one atom.
pub(crate) fn name_of(group: &Group) -> Option<String> {
    let order = group.order();
    let is_abelian = group.centre_order() == order;
    let sizes = (1..=order).rev().filter(|size| order.is_multiple_of(*size));
    let mut names = sizes.filter(|&size| (size == 1) == is_abelian).flat_map(|size| {
        atoms(size).into_iter().flat_map(move |atom| {
            let product = move |cyclic: Vec<usize>| {
                let cyclic = cyclic.into_iter().map(|order| format!("C{order}"));
                Vec::from_iter(atom.clone().into_iter().chain(cyclic)).join("x")
            };
            invariant_factors(order / size, order / size).into_iter().map(product)
        })
    });
    names.find(|name| parse_name(name).is_ok_and(|named| named.isomorphism(group).is_some()))
}

/// The names that a non-abelian atom of this order may have, or no atom at all for order 1.
fn atoms(order: usize) -> Vec<Option<String>> {
    let special: &[&str] = match order {
        1 => return vec![None],
        6 => &["S3"],
        12 => &["A4"],
        24 => &["S4", "SL(2,3)"],
        60 => &["A5"],
        _ => &[],
    };
    let mut names = Vec::from_iter(special.iter().map(|name| name.to_string()));
    let series = ["D", "Q", "QD"].into_iter().take(if order.is_power_of_two() { 3 } else { 1 });
    names.extend(series.map(|letters| format!("{letters}{order}")));
    let normal = (3..order).rev().filter(|m| order.is_multiple_of(*m));
    names.extend(normal.map(|m| format!("C{m}:C{}", order / m)));
    names.into_iter().map(Some).collect()
}

/// The sequences with this product in which each term divides the one before, and the first `bound`.
fn invariant_factors(order: usize, bound: usize) -> Vec<Vec<usize>> {
    let firsts = (2..=order).rev().filter(|&first| order.gcd(&bound).is_multiple_of(first));
    let sequences = firsts.flat_map(|first| {
        let rests = invariant_factors(order / first, first).into_iter();
        rests.map(move |rest| [vec![first], rest].concat())
    });
    if order == 1 { vec![Vec::new()] } else { sequences.collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_groups_of_the_right_order_and_with_the_right_involutions() {
        let cases = [
            ("C12", 12, 1),
            ("c_2 x C_2", 4, 3),
            ("C2^3", 8, 7),
            ("D8", 8, 5),
            ("Q8", 8, 1),
            ("QD16", 16, 5),
            ("S3 × C2", 12, 7),
            ("A4", 12, 3),
            ("A5", 60, 15),
            ("S4", 24, 9),
            ("(C7 : C3) x C2", 42, 1),
            ("C5:C4", 20, 5),
            ("C5:C4@4", 20, 1),
            ("SL(2,3)", 24, 1),
            ("PSL(2,7)", 168, 21),
        ];
        for (name, order, involutions) in cases {
            let group = parse_name(name).unwrap();
            let found = group.members().filter(|&member| group.order_of(member) == 2).count();
            assert_eq!((group.order(), found), (order, involutions), "{name}");
        }
        for (name, cause) in [
            ("D5", "5-gon is D10"),
            ("C8:C2", "C8:C2@3, C8:C2@5, C8:C2@7"),
            ("C5:C3", "trivially"),
            ("S9", "up to order"),
            ("C2^99999999999", "up to order"),
            ("M24", "does not know"),
            ("C0", "does not know"),
            ("", "does not know"),
        ] {
            assert!(parse_name(name).unwrap_err().to_string().contains(cause), "{name}");
        }
    }
}
