//! A small group as its multiplication table.

use std::ops::ControlFlow;

use foldhash::HashMap;

use super::Permutation;

/// An element, by its number. The identity is 0.
pub(crate) type Member = usize;

#[derive(Clone, Debug)]
pub(crate) struct Group {
    products: Vec<u16>,
    inverses: Vec<Member>,
    /// For each member, what every isomorphism keeps: its order, and how many square roots it has
    /// and how many members commute with it.
    invariants: Vec<[usize; 3]>,
    generators: Vec<Member>,
}

impl Group {
    /// The greatest order of a table.
    pub(crate) const MAX_ORDER: usize = 1024;

    pub(crate) fn new(order: usize, product: impl Fn(Member, Member) -> Member) -> Self {
        let products = (0..order * order).map(|at| product(at / order, at % order) as u16);
        let mut group = Self {
            products: products.collect(),
            inverses: vec![0; order],
            invariants: Vec::new(),
            generators: Vec::new(),
        };
        let inverse = |a| group.members().find(|&b| group.product(a, b) == 0).unwrap_or(0);
        let invariants = |a| {
            let roots = group.members().filter(|&b| group.product(b, b) == a);
            let commuting = group.members().filter(|&b| group.product(a, b) == group.product(b, a));
            [group.span(&[a]).len(), roots.count(), commuting.count()]
        };
        (group.inverses, group.invariants) =
            (group.members().map(inverse).collect(), group.members().map(invariants).collect());
        group.generators = group.few_generators();
        group
    }

    /// Of all the `elements` of a permutation group, from the identity.
    pub(crate) fn of(elements: &[Permutation]) -> Self {
        let numbers: HashMap<&Permutation, Member> = elements.iter().zip(0..).collect();
        Self::new(elements.len(), |a, b| numbers[&elements[a].then(&elements[b])])
    }

    /// Each next one enlarges the span most, and then has the highest order.
    fn few_generators(&self) -> Vec<Member> {
        let mut generators = Vec::new();
        while self.span(&generators).len() < self.order() {
            let merit = |&member: &Member| {
                let span = self.span(&[&generators[..], &[member]].concat());
                (span.len(), self.order_of(member), std::cmp::Reverse(member))
            };
            let best = self.members().max_by_key(merit);
            generators.extend(best);
        }
        generators
    }

    pub(crate) fn order(&self) -> usize {
        self.inverses.len()
    }

    pub(crate) fn members(&self) -> std::ops::Range<Member> {
        0..self.order()
    }

    /// None for the trivial group, and one for a cyclic group.
    pub(crate) fn generators(&self) -> &[Member] {
        &self.generators
    }

    pub(crate) fn product(&self, a: Member, b: Member) -> Member {
        self.products[a * self.order() + b].into()
    }

    /// `by`⁻¹ · `member` · `by`.
    pub(crate) fn conjugate(&self, member: Member, by: Member) -> Member {
        self.product(self.product(self.inverses[by], member), by)
    }

    pub(crate) fn order_of(&self, member: Member) -> usize {
        self.invariants[member][0]
    }

    /// The order of the centre.
    pub(crate) fn centre_order(&self) -> usize {
        self.invariants.iter().filter(|[.., commuting]| *commuting == self.order()).count()
    }

    /// The subgroup that some members generate, ascending.
    pub(crate) fn span(&self, generators: &[Member]) -> Vec<Member> {
        let mut is_inside = vec![false; self.order()];
        let mut pending = vec![0];
        while let Some(member) = pending.pop() {
            if !std::mem::replace(&mut is_inside[member], true) {
                pending.extend(generators.iter().map(|&next| self.product(member, next)));
            }
        }
        self.members().filter(|&member| is_inside[member]).collect()
    }

    pub(crate) fn is_normal(&self, subgroup: &[Member]) -> bool {
        let stays = |&member: &Member| {
            self.generators.iter().all(|&by| subgroup.contains(&self.conjugate(member, by)))
        };
        subgroup.iter().all(stays)
    }

    /// A subgroup as a group of its own, whose members are the places in that ascending list.
    pub(crate) fn subgroup(&self, members: &[Member]) -> Self {
        Self::new(members.len(), |a, b| {
            members.partition_point(|&member| member < self.product(members[a], members[b]))
        })
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let size = other.order();
        Self::new(self.order() * size, |a, b| {
            self.product(a / size, b / size) * size + other.product(a % size, b % size)
        })
    }

    /// Whether the members of odd order form a subgroup.
    pub(crate) fn is_2_nilpotent(&self) -> bool {
        let odd = Vec::from_iter(self.members().filter(|&member| self.order_of(member) % 2 == 1));
        self.span(&odd).len() == odd.len()
    }

    /// The image of each member under an isomorphism onto `other`, if there is one.
    pub(crate) fn isomorphism(&self, other: &Self) -> Option<Vec<Member>> {
        let [own, others] = [self, other].map(|group| {
            let mut invariants = group.invariants.clone();
            invariants.sort_unstable();
            invariants
        });
        (own == others).then_some(())?;
        self.each_isomorphism(other, &mut Vec::new(), &mut ControlFlow::Break).break_value()
    }

    /// All automorphisms, unless they are more than `most`.
    pub(crate) fn automorphisms(&self, most: usize) -> Option<Vec<Vec<Member>>> {
        let mut all = Vec::new();
        let flow = self.each_isomorphism(self, &mut Vec::new(), &mut |map| {
            all.push(map);
            if all.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        flow.is_continue().then_some(all)
    }

    /// Those that send the first generators to these `images`.
    fn each_isomorphism<B>(
        &self,
        other: &Self,
        images: &mut Vec<Member>,
        visit: &mut impl FnMut(Vec<Member>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(map) = self.embedding(other, images) else { return ControlFlow::Continue(()) };
        let Some(&next) = self.generators.get(images.len()) else {
            return visit(map.into_iter().flatten().collect());
        };
        for image in other.members().filter(|&it| other.invariants[it] == self.invariants[next]) {
            images.push(image);
            self.each_isomorphism(other, images, visit)?;
            images.pop();
        }
        ControlFlow::Continue(())
    }

    /// The one-to-one homomorphism, on the span of the first generators, that gives them these `images`.
    fn embedding(&self, other: &Self, images: &[Member]) -> Option<Vec<Option<Member>>> {
        let mut map = vec![None; self.order()];
        let mut pending = vec![(0, 0)];
        while let Some((member, image)) = pending.pop() {
            match map[member].replace(image) {
                Some(earlier) if earlier != image => return None,
                Some(_) => {}
                None if image == 0 && member != 0 => return None,
                None => pending.extend(
                    self.generators
                        .iter()
                        .zip(images)
                        .map(|(&a, &b)| (self.product(member, a), other.product(image, b))),
                ),
            }
        }
        Some(map)
    }
}
