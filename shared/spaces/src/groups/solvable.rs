//! The solvable groups, each from a normal subgroup of prime index.

use super::{Group, Member};

/// Every group up to this order is solvable, and its subgroups have few enough automorphisms to list.
pub(crate) const MAX_SOLVABLE_ORDER: usize = 59;

/// The groups that have `normal` as a normal subgroup of this `prime` index, with repetitions.
///
/// Such a group has a member t outside N, which induces an automorphism α of N, and tᵖ = n lies in N.
/// By Hölder's theorem, a pair (α, n) occurs just if α fixes n and αᵖ is conjugation by n.
pub(crate) fn cyclic_extensions(normal: &Group, prime: usize) -> impl Iterator<Item = Group> {
    let automorphisms = normal.automorphisms(usize::MAX).into_iter().flatten();
    automorphisms.flat_map(move |alpha| {
        let next = |power: &Vec<Member>| Some(power.iter().map(|&member| alpha[member]).collect());
        let powers = std::iter::successors(Some(Vec::from_iter(normal.members())), next);
        let powers = Vec::from_iter(powers.take(prime + 1));
        let fits = |&n: &Member| {
            alpha[n] == n && normal.members().all(|x| normal.conjugate(powers[prime][x], n) == x)
        };
        let fitting = Vec::from_iter(normal.members().filter(fits));
        fitting.into_iter().map(move |n| extension(normal, &powers[..prime], n))
    })
}

/// The member x·tⁱ has the number x + i·|N|, and tⁱ·y = αⁱ(y)·tⁱ.
fn extension(normal: &Group, powers: &[Vec<Member>], n: Member) -> Group {
    let size = normal.order();
    Group::new(size * powers.len(), |a, b| {
        let exponent = a / size + b / size;
        let inside = normal.product(a % size, powers[a / size][b % size]);
        let carry = if exponent < powers.len() { 0 } else { n };
        normal.product(inside, carry) + exponent % powers.len() * size
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::groups::{is_prime, name_of, parse_name};

    #[test]
    fn the_groups_of_each_order_are_as_many_as_are_known() {
        // OEIS A000001.
        let known = [
            1, 1, 1, 2, 1, 2, 1, 5, 2, 2, 1, 5, 1, 2, 1, 14, 1, 5, 1, 5, 2, 2, 1, 15, 2, 2, 5, 4,
            1, 4,
        ];
        let mut groups = vec![Group::new(1, |_, _| 0)];
        for (order, expected) in (1..).zip(known).skip(1) {
            let mut found: Vec<Group> = Vec::new();
            let is_maximal = |it: &&Group| order % it.order() == 0 && is_prime(order / it.order());
            for normal in groups.iter().filter(is_maximal) {
                for group in cyclic_extensions(normal, order / normal.order()) {
                    if found.iter().all(|other| other.isomorphism(&group).is_none()) {
                        found.push(group);
                    }
                }
            }
            assert_eq!(found.len(), expected, "order {order}");
            for group in &found {
                let named = name_of(group).map(|name| parse_name(&name).unwrap());
                assert!(named.as_ref().is_none_or(|named| named.isomorphism(group).is_some()));
                assert!(named.is_some() || order >= 16, "a group of order {order} has no name");
            }
            groups.extend(found);
        }
    }
}
