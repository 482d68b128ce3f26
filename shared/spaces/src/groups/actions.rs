//! The actions of a small group on a set, up to its automorphisms.
//!
//! Each orbit is the cosets of a subgroup, so an action is a multiplicity for each conjugacy class of
//! subgroups. By Burnside it is also known by its *marks*: how many points each subgroup fixes. A
//! subgroup fixes a coset only of a subgroup that it is conjugate into, so the largest come first.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::{Group, Member, Permutation};

/// The most subgroups and automorphisms of a group whose actions are listed.
const MAX_SUBGROUPS: usize = 1 << 12;
const MAX_AUTOMORPHISMS: usize = 1 << 15;
/// The most partial actions that one listing goes through.
const MAX_STEPS: usize = 1 << 21;

/// A group with its conjugacy classes of subgroups, by falling order.
pub(crate) struct Subgroups {
    pub(crate) group: Group,
    /// One subgroup of each class.
    pub(crate) classes: Vec<Vec<Member>>,
    class_of: HashMap<Vec<Member>, usize>,
    /// For each class, the marks of the action on its cosets.
    marks: Vec<Vec<usize>>,
    /// How the automorphisms permute the classes.
    symmetries: BTreeSet<Vec<usize>>,
}

/// How many orbits each class of subgroups gives.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Action(Vec<usize>);

/// The orbits that a listing has chosen, with their marks.
struct Partial {
    multiplicities: Vec<usize>,
    marks: Vec<usize>,
}

/// Whether a class may have so many orbits, given the marks with those and the orbits before them.
type Admits<'a> = &'a dyn Fn(usize, &[usize], &[usize]) -> bool;

impl Subgroups {
    /// `None` if the group has too many subgroups or automorphisms.
    pub(crate) fn of(group: Group) -> Option<Self> {
        let automorphisms = group.automorphisms(MAX_AUTOMORPHISMS)?;
        let image = |subgroup: &[Member], map: &dyn Fn(Member) -> Member| {
            let mut image = Vec::from_iter(subgroup.iter().map(|&member| map(member)));
            image.sort_unstable();
            image
        };
        let conjugates = |subgroup: &[Member]| {
            let conjugate = |by| image(subgroup, &|member| group.conjugate(member, by));
            BTreeSet::from_iter(group.members().map(conjugate))
        };
        let mut classes = Vec::new();
        let mut seen = BTreeSet::new();
        let mut pending = vec![Vec::new()];
        while let Some(generators) = pending.pop() {
            let subgroup = group.span(&generators);
            if seen.contains(&subgroup) {
                continue;
            }
            seen.extend(conjugates(&subgroup));
            (seen.len() <= MAX_SUBGROUPS).then_some(())?;
            let outside = group.members().filter(|member| !subgroup.contains(member));
            pending.extend(outside.map(|member| [&generators[..], &[member]].concat()));
            classes.push(subgroup);
        }
        classes.sort_by(|a, b| (b.len(), a).cmp(&(a.len(), b)));

        let conjugates = Vec::from_iter(classes.iter().map(|subgroup| conjugates(subgroup)));
        let numbered = conjugates.iter().zip(0..);
        let class_of: HashMap<_, _> = numbered
            .flat_map(|(all, class)| all.iter().map(move |it| (it.clone(), class)))
            .collect();
        // Each conjugate of H is the stabiliser of equally many cosets.
        let marks = |(subgroup, stabilisers): (&Vec<Member>, &BTreeSet<Vec<Member>>)| {
            let each = group.order() / subgroup.len() / stabilisers.len();
            let mark = |fixing: &Vec<Member>| {
                let holds =
                    |it: &&Vec<Member>| fixing.iter().all(|at| it.binary_search(at).is_ok());
                each * stabilisers.iter().filter(holds).count()
            };
            classes.iter().map(mark).collect()
        };
        let on_classes = |map: &Vec<Member>| {
            classes.iter().map(|it| class_of[&image(it, &|member| map[member])]).collect()
        };
        Some(Self {
            marks: classes.iter().zip(&conjugates).map(marks).collect(),
            symmetries: automorphisms.iter().map(on_classes).collect(),
            group,
            classes,
            class_of,
        })
    }

    /// The class of a subgroup, whose members are in any order.
    pub(crate) fn class_of(&self, mut subgroup: Vec<Member>) -> usize {
        subgroup.sort_unstable();
        self.class_of[&subgroup]
    }

    fn index(&self, class: usize) -> usize {
        self.group.order() / self.classes[class].len()
    }

    /// The faithful actions with these orbit lengths, unless they are too many to list.
    pub(crate) fn with_orbits(&self, lengths: &[usize]) -> Option<Vec<Action>> {
        let admits = |class: usize, multiplicities: &[usize], _: &[usize]| {
            let length = self.index(class);
            let alike = (0..=class).filter(|&other| self.index(other) == length);
            let taken: usize = alike.map(|other| multiplicities[other]).sum();
            let wanted = lengths.iter().filter(|&&other| other == length).count();
            let is_last = class + 1 == self.classes.len() || self.index(class + 1) != length;
            taken == wanted || taken < wanted && !is_last
        };
        self.actions(lengths.iter().sum(), &admits)
    }

    /// The faithful actions on so many points in which each class has a mark that it `may_have`.
    pub(crate) fn with_marks(
        &self,
        degree: usize,
        may_have: impl Fn(usize, &[usize]) -> bool,
    ) -> Option<Vec<Action>> {
        self.actions(degree, &|class, _, marks| may_have(class, marks))
    }

    fn actions(&self, degree: usize, admits: Admits) -> Option<Vec<Action>> {
        let trivial = self.classes.len() - 1;
        let mut found = BTreeSet::new();
        let mut pending = vec![Partial { multiplicities: Vec::new(), marks: vec![0; trivial + 1] }];
        for _ in 0..MAX_STEPS {
            let Some(Partial { mut multiplicities, mut marks }) = pending.pop() else {
                return Some(found.into_iter().collect());
            };
            let class = multiplicities.len();
            if class > trivial {
                let is_faithful = marks[..trivial].iter().all(|&mark| mark < degree);
                if marks[trivial] == degree && is_faithful {
                    found.insert(Action(self.least_image(&multiplicities)));
                }
                continue;
            }
            multiplicities.push(0);
            while marks[trivial] <= degree {
                if admits(class, &multiplicities, &marks) {
                    let (multiplicities, marks) = (multiplicities.clone(), marks.clone());
                    pending.push(Partial { multiplicities, marks });
                }
                multiplicities[class] += 1;
                marks.iter_mut().zip(&self.marks[class]).for_each(|(mark, more)| *mark += more);
            }
        }
        None
    }

    /// The least image, under the automorphisms, of a number for each class.
    pub(crate) fn least_image(&self, numbers: &[usize]) -> Vec<usize> {
        let image = |map: &Vec<usize>| Vec::from_iter(map.iter().map(|&class| numbers[class]));
        self.symmetries.iter().map(image).min().expect("the identity is an automorphism")
    }

    /// How many points each class of subgroups fixes.
    pub(crate) fn marks(&self, Action(multiplicities): &Action) -> Vec<usize> {
        let mark = |class: usize| {
            multiplicities.iter().zip(&self.marks).map(|(times, marks)| times * marks[class]).sum()
        };
        (0..self.classes.len()).map(mark).collect()
    }

    /// The generators in this action, with the longest orbits first.
    pub(crate) fn generators(&self, Action(multiplicities): &Action) -> Vec<Permutation> {
        let classes = self.classes.iter().zip(multiplicities).rev();
        let stabilisers = classes.flat_map(|(subgroup, &times)| vec![&subgroup[..]; times]);
        self.group.on_cosets(&Vec::from_iter(stabilisers))
    }
}

impl Group {
    /// The generators on the right cosets of each of the `stabilisers` in turn. The cosets are in the
    /// order of the first generator's cycles.
    pub(crate) fn on_cosets(&self, stabilisers: &[&[Member]]) -> Vec<Permutation> {
        let generators = if self.order() == 1 { &[0] } else { self.generators() };
        let mut images = vec![Vec::new(); generators.len()];
        for stabiliser in stabilisers {
            let first = images[0].len();
            let mut points = vec![None; self.order()];
            let mut leaders = Vec::new();
            for mut leader in self.members() {
                while points[leader].is_none() {
                    for &member in *stabiliser {
                        points[self.product(member, leader)] = Some(first + leaders.len());
                    }
                    leaders.push(leader);
                    leader = self.product(leader, generators[0]);
                }
            }
            for (images, &generator) in images.iter_mut().zip(generators) {
                images.extend(leaders.iter().flat_map(|&at| points[self.product(at, generator)]));
            }
        }
        images.iter().map(|images| Permutation::new(images.len(), |point| images[point])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::groups::{conjugator, elements, parse_name};

    /// The naive list is of all pairs of permutations that generate the group, up to conjugacy.
    #[test]
    fn the_actions_on_few_points_are_the_conjugacy_classes_of_subgroups() {
        const DEGREE: usize = 6;
        let swap = Permutation::new(DEGREE, |point| if point < 2 { 1 - point } else { point });
        let turn = Permutation::new(DEGREE, |point| (point + 1) % DEGREE);
        let all = elements(&[swap, turn], 720).unwrap();
        let mut subgroups = BTreeSet::new();
        let mut types = BTreeSet::new();
        for first in all.iter().filter(|it| types.insert(it.cycle_lengths())) {
            let pairs = all.iter().filter_map(|it| elements(&[first.clone(), it.clone()], 12));
            subgroups.extend(pairs.map(BTreeSet::from_iter));
        }
        let least_conjugate = |subgroup: &BTreeSet<Permutation>| {
            let image = |by| BTreeSet::from_iter(subgroup.iter().map(|it| it.conjugate(by)));
            Vec::from_iter(all.iter().map(image).min().unwrap())
        };
        let classes = BTreeSet::from_iter(subgroups.iter().map(least_conjugate));
        for name in ["C2", "C4", "C2xC2", "S3", "C6", "D8", "C4xC2", "C3xC3", "A4", "D12", "Q8"] {
            let group = Subgroups::of(parse_name(name).unwrap()).unwrap();
            let is_alike = |it: &&Vec<_>| Group::of(it).isomorphism(&group.group).is_some();
            let actions = group.with_marks(DEGREE, |_, _| true).unwrap();
            assert_eq!(actions.len(), classes.iter().filter(is_alike).count(), "{name}");
            for action in &actions {
                let generators = group.generators(action);
                let moved = Vec::from_iter(generators.iter().map(|it| it.conjugate(&all[500])));
                let back = conjugator(&moved, &generators).unwrap();
                assert!(moved.iter().zip(&generators).all(|(a, b)| a.conjugate(&back) == *b));
                let commutes = |it: &&Permutation| generators.iter().all(|g| g.commutes_with(it));
                let centraliser = all.iter().filter(commutes).count();
                assert_eq!(crate::groups::centraliser_order(&generators), centraliser.into());
            }
        }
    }
}
