//! The tree of feet and heads, whose leaves are the cells of a block.

mod positions;

use std::collections::HashMap;
use std::ops::Range;

use extremal_algebra::{Element, Matrix, Poly, Subspace};

use super::flag::{Series, Slice, Step};
use super::lift::Lifts;
use super::{Affine, Cell, Isometries, Mixer, Module, Rule, Words};
use crate::sizes::Sizes;
use crate::{BinaryType, Constituent};
use positions::Key;
pub(crate) use positions::{Cursor, Spot};

/// The submodules of one block that follow a rule. Its coordinates are those of a composition
/// series, so each term of the series is the span of the last few unit vectors.
pub(crate) struct Tree {
    module: Module,
    /// The unit vectors, as words of the code.
    basis: Matrix,
    rule: Rule,
    steps: Vec<Step>,
    /// The steps within T come before this range, and those that can join a head after it.
    barren: Range<usize>,
    /// The subspace that all isotropic submodules lie in.
    ambient: Subspace,
    /// Whether the series starts with the all-ones word, which every isometry fixes.
    starts_with_ones: bool,
    /// Whether T is doubly even. If it is not, no self-dual submodule is.
    doubly_even: bool,
    /// For one-generator codes, σ's constituents in the block.
    cyclic: Option<Vec<Constituent>>,
    /// The sizes of subtrees, where they follow from a [`Key`].
    sizes: Option<HashMap<Key, Sizes>>,
}

#[derive(Clone)]
struct Node {
    foot: Subspace,
    /// Once the foot is settled: the head so far, and the submodule that it must stay in.
    head: Option<(Subspace, Subspace)>,
    step: usize,
    /// How many copies of each simple module the foot and the head have taken.
    taken: Vec<[usize; 2]>,
}

enum Expansion {
    /// The child that passes the step by, and the rows with which the others take it.
    Fork(Box<Node>, Option<Affine>),
    Leaf(Vec<Cell>),
}

impl Tree {
    /// `basis` has the module's unit vectors as words. `symmetric` promises, in characteristic 2,
    /// that the form is the standard one and the group a commutative one of isometries.
    pub(crate) fn new(
        module: &Module,
        basis: &Matrix,
        rule: Rule,
        cyclic: Option<Vec<Constituent>>,
        symmetric: bool,
        slices: &[Slice],
    ) -> Self {
        let field = module.field;
        let mut series = Series::new(module);
        let mut doubly_even = false;
        let (lower, upper) = match &rule {
            Rule::All => (series.half(), None),
            Rule::Complements(submodule) => (submodule.clone(), None),
            Rule::SelfOrthogonal(form) | Rule::SelfDual(form, _) => {
                let typed = matches!(rule, Rule::SelfDual(_, Some(_)))
                    .then(|| series.isotropic(form, Some(basis), slices));
                let typed = typed.filter(|lower| 2 * lower.dimension() == module.dimension);
                doubly_even = typed.is_some();
                let lower = typed.unwrap_or_else(|| series.isotropic(form, None, slices));
                let upper = form.orthogonal(&lower);
                (lower, Some((upper, form.product)))
            }
        };
        // In characteristic 2, ⟨v, v⟩ is the square of ⟨v, 1⟩.
        let euclidean = upper.as_ref().is_some_and(|(_, product)| *product == Default::default());
        let ones = basis
            .solve(&vec![Element::ONE; basis.columns()])
            .filter(|_| field.characteristic() == 2 && symmetric && euclidean);
        let starts_with_ones = ones.as_ref().is_some_and(|ones| lower.contains(ones));
        series.extend_to(&module.zero().with(ones.clone().filter(|_| starts_with_ones)));
        series.extend_to(&lower);
        let first_barren = series.steps.len();
        series.extend_to(upper.as_ref().map_or(&lower, |(upper, _)| upper));
        let barren = first_barren..series.steps.len();
        series.extend_to(&module.whole());

        let change = series.basis();
        let (module, basis) = (module.rebased(&change), change.times(basis));
        let sum = |vector: &[Element]| {
            vec![basis.apply(vector).into_iter().fold(Element::ZERO, |a, b| field.add(a, b))]
        };
        let ambient = if ones.is_some() { module.whole().kernel_of(sum) } else { module.whole() };
        let alike = series.semisimple
            && (upper.is_none() || field.characteristic() != 2 || symmetric)
            && (cyclic.is_none() || module.generators.len() == 1);
        let rule = rule.on(&change);
        let steps = series.steps;
        let mut tree = Self {
            module,
            basis,
            rule,
            steps,
            barren,
            ambient,
            starts_with_ones,
            doubly_even,
            cyclic,
            sizes: None,
        };
        if alike {
            let mut sizes = HashMap::new();
            tree.measure(&tree.root(), &mut sizes);
            tree.sizes = Some(sizes);
        }
        tree
    }

    /// A cell in the coordinates of the code.
    pub(crate) fn words(&self, cell: &Cell) -> Words {
        cell.words(&self.basis)
    }

    /// A way to its submodules that needs no sizes.
    pub(crate) fn mixer(&self) -> Mixer {
        Mixer::new(
            &self.module,
            &self.basis,
            &self.rule,
            self.cut(&self.module.whole(), self.barren.start),
        )
    }

    /// A way to those of its self-dual submodules that are systematic, where σ has this `factor`.
    pub(crate) fn isometries(&self, factor: &Poly) -> Option<Isometries> {
        Isometries::new(&self.module, &self.basis, self.rule.form()?, factor)
    }

    /// The type that its rule asks for.
    pub(crate) fn binary_type(&self) -> Option<BinaryType> {
        if let Rule::SelfDual(_, wanted) = self.rule { wanted } else { None }
    }

    fn root(&self) -> Node {
        let kinds = self.steps.iter().map(|step| step.kind + 1).max().unwrap_or(0);
        self.settle(Node {
            foot: self.module.zero(),
            head: None,
            step: 0,
            taken: vec![[0; 2]; kinds],
        })
    }

    /// The dimension of the series before `step`.
    fn end(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |last| self.steps[last].end)
    }

    /// The part of `subspace` in the series before `step`.
    fn cut(&self, subspace: &Subspace, step: usize) -> Subspace {
        self.module.zero().with(
            subspace.basis()[subspace.dimension() - self.rank(subspace, step)..]
                .iter()
                .rev()
                .cloned(),
        )
    }

    fn rank(&self, subspace: &Subspace, step: usize) -> usize {
        let outside = self.module.dimension - self.end(step);
        subspace.dimension() - subspace.pivots().partition_point(|&pivot| pivot < outside)
    }

    /// Whether the head can take a copy of the simple module at `step`.
    fn offers(&self, room: &Subspace, step: usize) -> bool {
        self.rank(room, step + 1) > self.rank(room, step)
    }

    /// Moves a node on to the next step at which it has a choice.
    fn settle(&self, mut node: Node) -> Node {
        let last = self.steps.len();
        if matches!(self.rule, Rule::Complements(_)) {
            return Node {
                head: Some((self.module.whole(), self.module.whole())),
                step: last,
                ..node
            };
        }
        if node.head.is_none() && node.step == self.barren.start {
            let lower = self.cut(&self.module.whole(), node.step);
            (node.head, node.step) = match &self.rule {
                Rule::SelfDual(form, _) => {
                    (Some((form.orthogonal(&node.foot), self.module.zero())), last)
                }
                Rule::SelfOrthogonal(form) => (
                    Some((lower, form.orthogonal(&node.foot).intersection(&self.ambient))),
                    self.barren.end,
                ),
                _ => (Some((lower, self.module.whole())), self.barren.end),
            };
        }
        if let Some((_, room)) = &node.head {
            node.step = (node.step..last).find(|&step| self.offers(room, step)).unwrap_or(last);
        }
        node
    }

    fn take(&self, node: &Node, rows: &[Element]) -> Node {
        let mut child = node.clone();
        child.taken[self.steps[node.step].kind][usize::from(node.head.is_some())] += 1;
        let growing = child.head.as_mut().map_or(&mut child.foot, |(head, _)| head);
        rows.chunks(self.module.dimension).for_each(|row| _ = growing.insert(row.to_vec()));
        child.step += 1;
        self.settle(child)
    }

    fn expand(&self, node: &Node, dimension: Option<usize>) -> Expansion {
        let lower = self.end(self.barren.start);
        let so_far = node.foot.dimension()
            + node.head.as_ref().map_or(0, |(head, _)| head.dimension() - lower);
        let reachable = so_far..=so_far + self.module.dimension - self.end(node.step);
        let no_lagrangian = matches!(self.rule, Rule::SelfDual(..)) && !self.barren.is_empty()
            || self.binary_type() == Some(BinaryType::II) && !self.doubly_even;
        if no_lagrangian
            || dimension.is_some_and(|wanted| !reachable.contains(&wanted))
            || !self.may_be_cyclic(node)
        {
            return Expansion::Leaf(Vec::new());
        }
        let (growing, room) = match &node.head {
            Some((head, _)) if node.step == self.steps.len() => {
                let lifts = Lifts::new(&self.module, &node.foot, head, head.dimension() - lower);
                let lifts = lifts.map_or(Vec::new(), |lifts| {
                    self.rule.select(lifts, &self.basis, self.doubly_even)
                });
                return Expansion::Leaf(
                    lifts
                        .into_iter()
                        .map(|lifts| Cell { foot: node.foot.clone(), lifts })
                        .collect(),
                );
            }
            Some((head, room)) => (head, self.cut(room, node.step + 1)),
            None => (&node.foot, self.cut(&self.module.whole(), node.step + 1)),
        };
        let takers =
            Lifts::new(&self.module, growing, &room, self.end(node.step + 1) - self.end(node.step));
        Expansion::Fork(
            Box::new(self.settle(Node { step: node.step + 1, ..node.clone() })),
            takers.map(|lifts| lifts.points),
        )
    }

    /// Submodules and quotients of a module with one generator have one too, so a node whose foot
    /// or head needs more is barren. Where σ acts semisimply, their direct sum is the code.
    fn may_be_cyclic(&self, node: &Node) -> bool {
        let Some(constituents) = &self.cyclic else { return true };
        let shift = &self.module.generators[0];
        let lower = self.cut(&self.module.whole(), self.barren.start);
        constituents.iter().all(|constituent| {
            let factor = &constituent.factor;
            let kill = |vector: &[Element]| factor.apply(vector, |v| shift.apply(v));
            let foot = node.foot.dimension() - node.foot.image(kill).dimension();
            let head = node
                .head
                .as_ref()
                .map_or(0, |(head, _)| head.dimension() - head.image(kill).sum(&lower).dimension());
            (if constituent.is_field() { foot + head } else { foot.max(head) }) <= factor.degree()
        })
    }
}
