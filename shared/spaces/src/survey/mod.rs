//! Which automorphisms a self-dual code of some length and distance can have (`docs/survey.md`).
//!
//! A [`Question`] has one [`Case`] for each kind of automorphism of prime order, and then one for each
//! action of a small group whose subgroups are all still possible. A [`Survey`] says which to search
//! next, takes the results, and ends in a statement. It runs no search itself.

mod assumptions;
mod case;
mod groups;
mod primes;
mod question;
mod statement;

pub use assumptions::Assumption;
pub use case::{Case, Obstacle, Verdict};
pub use question::Question;

use groups::Groups;

/// A survey in progress.
pub struct Survey {
    question: Question,
    cases: Vec<Case>,
    groups: Groups,
}

impl Survey {
    /// With the cases of prime order, of which conditions and assumptions have settled some.
    pub fn new(question: Question) -> Self {
        let cases = primes::cases(&question);
        Self { groups: Groups::new(&cases), question, cases }
    }

    /// What it asks.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// The cases so far. Each keeps its place.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The place of the case to work on, if any is left. Those that have no price yet come first, with
    /// the groups that they leave possible, and then those that are due, from the cheapest.
    pub fn next_case(&mut self) -> Option<usize> {
        loop {
            let is_untried = |case: &Case| case.verdict == Verdict::Open(Obstacle::Untried);
            let untried = self.cases.iter().enumerate().filter(|(_, case)| is_untried(case));
            if let Some((place, _)) = untried.min_by_key(|(_, case)| case.difficulty) {
                return Some(place);
            } else if !self.groups.grow(&self.question, &mut self.cases) {
                break;
            }
        }
        let due = self.cases.iter().enumerate().filter_map(|(place, case)| match case.verdict {
            Verdict::Open(Obstacle::Due) => Some((place, case.core_hours.unwrap_or(0.0))),
            _ => None,
        });
        due.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }

    /// Enters what is known of a case, with what its search took or would take.
    pub fn record(&mut self, place: usize, verdict: Verdict, core_hours: Option<f64>) {
        let case = &mut self.cases[place];
        let was_waited_for = case.is_pending();
        (case.verdict, case.core_hours) = (verdict, core_hours);
        if was_waited_for && case.is_possible() {
            self.groups.go_back_to(case.order);
        }
    }

    /// Whether every case is settled, and the groups have been gone through to the end.
    pub fn is_complete(&self) -> bool {
        self.cases.iter().all(|case| !matches!(case.verdict, Verdict::Open(_)))
            && self.examined_order() == self.question.max_order
    }

    /// Up to this order, each action of a group that has no excluded subgroup is a case.
    pub fn examined_order(&self) -> usize {
        let pending = self.cases.iter().filter(|case| case.is_pending());
        pending.map(|case| 2 * case.order - 1).fold(self.groups.reached(), usize::min)
    }

    /// What has been shown, sentence by sentence, given how many `classes` the cases have together.
    pub fn statement(&self, classes: u64) -> Vec<String> {
        statement::sentences(self, classes)
    }
}
