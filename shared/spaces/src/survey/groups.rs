//! The permutation groups of composite order that have no excluded subgroup, in every such action.
//!
//! Each has a normal subgroup of prime index, since it is solvable, and that subgroup is possible too. So
//! the groups are found order by order, as the extensions of those that still have a case.

use foldhash::{HashMap, HashSet};

use super::{Case, Question};
use crate::groups::{Group, Member, Subgroups, cyclic_extensions, is_prime, name_of};

/// A survey with more cases would not end.
const MAX_CASES: usize = 1 << 13;

pub(super) struct Groups {
    known: Vec<Known>,
    /// The places in `known` and the primes whose extensions are known too.
    extended: HashSet<(usize, usize)>,
    /// The last order that has all its cases.
    reached: usize,
    /// An order whose actions are too many to list.
    unlisted: Option<usize>,
}

/// A group, up to isomorphism.
struct Known {
    name: String,
    subgroups: Subgroups,
    /// The place of the case for each action, by the least image of its marks.
    cases: HashMap<Vec<usize>, usize>,
}

/// A class of subgroups of some group, as one that is known.
struct Restriction<'a> {
    known: &'a Known,
    /// For each class of its own subgroups, the class in the larger group.
    classes: Vec<usize>,
    /// How many points it fixes in each of its cases that is possible.
    fixed: Vec<usize>,
}

impl Known {
    fn group(&self) -> &Group {
        &self.subgroups.group
    }

    /// The marks of the actions that are possible.
    fn possible<'a>(&'a self, cases: &'a [Case]) -> impl Iterator<Item = &'a Vec<usize>> {
        self.cases.iter().filter(|(_, place)| cases[**place].is_possible()).map(|(marks, _)| marks)
    }
}

impl Groups {
    /// Starts from those of the `cases` of prime order that are permutations.
    pub(super) fn new(cases: &[Case]) -> Self {
        let mut known: Vec<Known> = Vec::new();
        let is_plain = |case: &Case| case.space.flags().twist.is_none() && !case.is_antilinear;
        for (place, case) in
            cases.iter().enumerate().filter(|(_, case)| case.is_pending() && is_plain(case))
        {
            let order = case.order;
            if known.last().is_none_or(|last| last.group().order() != order) {
                let subgroups = Subgroups::of(Group::new(order, |a, b| (a + b) % order));
                let subgroups = subgroups.expect("a group of prime order has two subgroups");
                known.push(Known {
                    name: case.group.clone(),
                    subgroups,
                    cases: HashMap::default(),
                });
            }
            let marks = vec![case.space.permutations()[0].fixed_points(), case.space.length()];
            known
                .last_mut()
                .into_iter()
                .for_each(|last| _ = last.cases.insert(marks.clone(), place));
        }
        Self { known, extended: HashSet::default(), reached: 1, unlisted: None }
    }

    pub(super) fn reached(&self) -> usize {
        self.reached
    }

    /// A case of this order has turned out possible, so the larger groups may have more.
    pub(super) fn go_back_to(&mut self, order: usize) {
        self.reached = self.reached.min(order);
    }

    /// Adds the cases of the next order, unless there is none.
    pub(super) fn grow(&mut self, question: &Question, cases: &mut Vec<Case>) -> bool {
        let order = self.reached + 1;
        if order > question.max_order || self.unlisted == Some(order) {
            return false;
        }
        let grown = self.extend(order, cases).and_then(|()| {
            let is_next =
                |place: &usize| self.known[*place].group().order() == order && !is_prime(order);
            let places = Vec::from_iter((0..self.known.len()).filter(is_next));
            places.into_iter().try_for_each(|place| self.add_cases(place, question, cases))
        });
        match grown {
            Some(()) => self.reached = order,
            None => self.unlisted = Some(order),
        }
        true
    }

    /// Comes to know the groups of this order that have a possible normal subgroup of prime index.
    fn extend(&mut self, order: usize, cases: &[Case]) -> Option<()> {
        for place in 0..self.known.len() {
            let normal = &self.known[place];
            let prime = order / normal.group().order();
            let has_order =
                |it: &Known| it.group().order() == prime && it.possible(cases).count() > 0;
            if !order.is_multiple_of(normal.group().order())
                || !is_prime(prime)
                || normal.possible(cases).count() == 0
                || !self.known.iter().any(has_order)
                || self.extended.contains(&(place, prime))
            {
                continue;
            }
            for group in cyclic_extensions(&normal.group().clone(), prime) {
                let alike = || self.known.iter().filter(|known| known.group().order() == order);
                if alike().all(|known| known.group().isomorphism(&group).is_none()) {
                    let unnamed = || format!("G{order}.{}", alike().count() + 1);
                    let name = name_of(&group).unwrap_or_else(unnamed);
                    let subgroups = Subgroups::of(group)?;
                    self.known.push(Known { name, subgroups, cases: HashMap::default() });
                }
            }
            self.extended.insert((place, prime));
        }
        Some(())
    }

    fn restriction(
        &self,
        (whole, subgroup): (&Subgroups, &[Member]),
        cases: &[Case],
    ) -> Option<Restriction<'_>> {
        let own = whole.group.subgroup(subgroup);
        let mut alike = self.known.iter().filter(|known| known.group().order() == subgroup.len());
        let (known, map) = alike.find_map(|it| Some((it, it.group().isomorphism(&own)?)))?;
        let class = |members: &Vec<Member>| {
            whole.class_of(members.iter().map(|&it| subgroup[map[it]]).collect())
        };
        let fixed = Vec::from_iter(known.possible(cases).map(|marks| marks[0]));
        let classes = known.subgroups.classes.iter().map(class).collect();
        (!fixed.is_empty()).then_some(Restriction { known, classes, fixed })
    }

    /// `None` if they are too many.
    fn add_cases(
        &mut self,
        place: usize,
        question: &Question,
        cases: &mut Vec<Case>,
    ) -> Option<()> {
        let Known { name, subgroups, .. } = &self.known[place];
        let (length, trivial) = (question.space.length(), subgroups.classes.len() - 1);
        let proper = subgroups.classes[1..trivial].iter();
        let restrictions = proper.map(|subgroup| self.restriction((subgroups, subgroup), cases));
        let Some(restrictions) = restrictions.collect::<Option<Vec<_>>>() else { return Some(()) };
        let is_possible = |Restriction { known, classes, .. }: &Restriction, marks: &[usize]| {
            let own =
                known.subgroups.least_image(&Vec::from_iter(classes.iter().map(|&it| marks[it])));
            known.cases.get(&own).is_some_and(|&place| cases[place].is_possible())
        };
        // The marks of the classes after this one can only grow.
        let may_have = |class: usize, marks: &[usize]| {
            let fits = |(restriction, other): (&Restriction, usize)| {
                let mut fixed = restriction.fixed.iter();
                fixed.any(|&fixed| fixed == marks[other] || other > class && fixed > marks[other])
            };
            match class == trivial {
                true => {
                    marks[trivial] == length && restrictions.iter().all(|it| is_possible(it, marks))
                }
                false => restrictions.iter().zip(1..).all(fits),
            }
        };
        let mut new = Vec::new();
        for action in subgroups.with_marks(length, may_have)? {
            let marks = subgroups.least_image(&subgroups.marks(&action));
            if !self.known[place].cases.contains_key(&marks) {
                new.push((marks, question.space.fixed_by(&subgroups.generators(&action))));
            }
        }
        (cases.len() + new.len() <= MAX_CASES).then_some(())?;
        let group = (name.clone(), subgroups.group.order());
        for (marks, space) in new {
            self.known[place].cases.insert(marks, cases.len());
            cases.push(Case::new(question, group.clone(), space));
        }
        Some(())
    }

    /// The groups that have a possible case.
    pub(super) fn possible<'a>(
        &'a self,
        cases: &'a [Case],
    ) -> impl Iterator<Item = (&'a str, &'a Group)> {
        let possible = self.known.iter().filter(|known| known.possible(cases).count() > 0);
        possible.map(|known| (known.name.as_str(), known.group()))
    }
}
