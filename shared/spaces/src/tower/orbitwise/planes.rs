//! A block that is one hyperbolic plane T ⊕ T on each of its orbits, classified by building up.
//!
//! That is the large block of a dihedral group. Fix an isotropic simple submodule X in each plane. The
//! *parent* of a self-dual C on j planes is P, its words that lie in X on the last plane, without that
//! plane. Either C = P ⊕ X, or C = Y + ((P ⊕ X) ∩ Y^⊥) for exactly one isotropic copy Y of T in the sum
//! of the last plane and a fixed complement of P. The rows of C are affine in Y.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, InnerProduct, Matrix, Monomial, Subspace, Vector, weight};
use extremal_codes::distance::Lister;
use extremal_codes::{Code, Table};
use num_bigint::BigUint;

use super::blocks::on_orbit;
use super::markings::Markings;
use super::plan::Plan;
use crate::Space;
use crate::groups::{Permutation, isomorphisms, orbit_automorphisms};
use crate::lattice::Simples;
use crate::normaliser::Normaliser;
use crate::search::DoubleCount;
use crate::tower::words::coset;
use crate::tower::{Distances, Halt};

/// The most children of one parent, and the most words of T.
const MAX_CHILDREN: usize = 1 << 20;
const MAX_WORDS: usize = 1 << 12;

pub(super) struct Planes {
    /// For each plane, a map that takes the first one onto it.
    carriers: Vec<Monomial>,
    first: Plane,
    /// The images of one vector of T under all maps into the block. The first rows of every map span
    /// its *seeds*, its words in this subspace.
    seeds: Subspace,
    markings: Markings,
    /// For each number of planes from 1, the centraliser's members that keep each later plane.
    groups: Vec<Normaliser>,
    product: InnerProduct,
}

/// A map from T is a matrix, with the images of a basis as its rows.
struct Plane {
    /// For X and for one complement, a basis over GF(p) of the maps onto it.
    halves: [Vec<Matrix>; 2],
    /// One map onto a simple submodule for each orbit of X's stabiliser but X, and the orbit's size.
    others: Vec<(Matrix, usize)>,
    /// The greatest weight in X.
    heaviest: usize,
}

/// A class of self-dual codes on the first planes.
#[derive(Clone)]
pub(super) struct Built {
    pub(super) planes: usize,
    pub(super) code: Code,
    pub(super) orbit_size: BigUint,
}

/// The means of one parent.
pub(super) struct Builder<'a> {
    pub(super) plan: &'a Plan,
    pub(super) distances: &'a mut Distances,
    pub(super) lister: &'a mut Lister,
    pub(super) double_count: &'a mut DoubleCount,
    pub(super) stop: &'a AtomicBool,
}

fn moved(map: &Matrix, by: &Monomial) -> Matrix {
    Matrix::new(map.field(), map.columns(), map.rows().iter().map(|row| by.apply(row)).collect())
}

/// `first`, and then enough of `rows` to span them all.
fn extended(first: &Subspace, rows: &[Vector]) -> Vec<Vector> {
    let mut span = first.clone();
    let others = rows.iter().filter(|&row| span.insert(row.clone()));
    first.basis().iter().chain(others).cloned().collect()
}

impl Planes {
    /// `None` unless `block` is such a sum, on orbits that the centraliser permutes.
    pub(super) fn new(
        (space, centraliser): (&Space, &Normaliser),
        (block, orbits): (&Subspace, &[Vec<usize>]),
        simples: &Simples,
    ) -> Option<Self> {
        let (field, length) = (space.field(), space.length());
        let generators = space.has_several_permutations().then(|| space.permutations())?;
        let orbits = Vec::from_iter(orbits.iter().filter(|it| on_orbit(block, it).dimension() > 0));
        let onto = |orbit: &&Vec<usize>| {
            isomorphisms((&generators, orbits[0]), (&generators, orbit)).next()
        };
        let points: Vec<Vec<usize>> = orbits.iter().map(onto).collect::<Option<_>>()?;
        let carriers = Vec::from_iter(points.iter().map(|onto| {
            let mut images = Vec::from_iter(0..length);
            points[0].iter().zip(onto).for_each(|(&a, &b)| images.swap(a, b));
            Monomial::permutation(field, length, |point| images[point])
        }));
        let turns = orbit_automorphisms(&generators, orbits[0]);
        let plane = on_orbit(block, orbits[0]);
        let (first, images) = Plane::new(space, (&plane, &turns), simples)?;
        let children = field.characteristic().checked_pow((first.degree() * points.len()) as u32);
        children.filter(|&children| children <= MAX_CHILDREN)?;

        let seeds = first
            .halves
            .iter()
            .flatten()
            .flat_map(|map| carriers.iter().map(|carrier| carrier.apply(&map.rows()[0])));
        let seeds = Subspace::spanned_by(field, length, seeds);
        let entries = images.iter().enumerate().flat_map(|(marking, image)| {
            let words =
                coset(field, &vec![Element::ZERO; length], image.intersection(&seeds).basis());
            let entries = |word: Vector| points[0].iter().map(|&point| word[point]).collect();
            Vec::from_iter(words.into_iter().skip(1).map(|word| (entries(word), marking)))
        });
        let on_plane =
            |by: &Monomial| Vec::from_iter(images.iter().map(|it| it.image(|row| by.apply(row))));
        let all = carriers.iter().flat_map(on_plane).collect();
        let group = |planes: usize| {
            let colour = |point| points[planes..].iter().position(|plane| plane.contains(&point));
            centraliser
                .keeping((0..length).map(|it| colour(it).map_or(0, |at| 1 + at as u32)).collect())
        };
        let groups = (1..=points.len()).map(group).collect::<Option<_>>()?;
        let markings =
            Markings { all, per_plane: images.len(), of_seed: entries.collect(), points };
        Some(Self { carriers, first, seeds, markings, groups, product: space.product() })
    }

    pub(super) fn len(&self) -> usize {
        self.carriers.len()
    }

    /// The classes whose canonical parent is this one. A parent's words are lighter than its child's by
    /// at most the weight of a word of X.
    pub(super) fn children(&self, parent: &Built, builder: Builder) -> Result<Vec<Built>, Halt> {
        let Builder { plan, distances, lister, double_count, stop } = builder;
        let field = parent.code.field();
        let planes = parent.planes + 1;
        let floor = plan.floor.saturating_sub((self.len() - planes) * self.first.heaviest);
        let weights = (plan.floor..=parent.code.length()).step_by(plan.space.divisor());
        let seeds = planes * self.first.degree() / field.degree();
        let mut children = Vec::new();
        let mut seen = HashSet::new();
        self.each_child(parent, |rows, times| {
            if !distances.reaches((rows, rows.words()), floor, stop)? {
                return Ok(());
            }
            double_count.by_parents += &parent.orbit_size * times;
            let rivals =
                self.markings.rivals(((rows, seeds), planes), weights.clone(), lister, stop)?;
            let Some(rivals) = rivals else { return Ok(()) };
            // The seeds generate the code, and have far fewer light words.
            let form = self.groups[parent.planes].form(&rows.matrix(0..seeds).row_space(), stop)?;
            if self.markings.is_canonical(&rivals, planes, &form) && seen.insert(form.code) {
                double_count.by_groups += &form.orbit;
                let code = rows.matrix(0..rows.words()).row_space();
                children.push(Built { planes, code, orbit_size: form.orbit });
            }
            Ok(())
        })?;
        Ok(children)
    }

    /// Visits the rows of each child, its seeds first, with the number of children that it stands for.
    fn each_child(
        &self,
        parent: &Built,
        mut visit: impl FnMut(&Table, usize) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (field, length) = (parent.code.field(), parent.code.length());
        let carrier = &self.carriers[parent.planes];
        let own_seeds = parent.code.intersection(&self.seeds);
        let basis = extended(&own_seeds, parent.code.basis());
        let seeds = self.first.degree() / field.degree();
        let ordered = |new: &Matrix, old: &[Vector]| {
            let (new, old) = (new.rows().split_at(seeds), old.split_at(own_seeds.dimension()));
            Matrix::new(field, length, [new.0, old.0, new.1, old.1].concat())
        };
        let pack = |rows: &Matrix| Table::pack(field, length, rows.rows());
        let marked = moved(&self.first.halves[0][0], carrier);
        visit(&pack(&ordered(&marked, &basis)), 1)?;

        let directions = self.complement(parent);
        let old = Matrix::new(field, length, basis);
        for (other, times) in &self.first.others {
            let mut copy = moved(other, carrier);
            let products = marked.times(&copy.adjoint(self.product));
            let partners = products.inverse().expect("X is its own dual").times(&marked);
            // Each word of P takes the word of X that makes it orthogonal to Y.
            let change = |direction: &Matrix| {
                let mut rows =
                    old.times(&direction.adjoint(self.product)).times(&partners).into_rows();
                rows.iter_mut().for_each(|row| field.scale(row, field.neg(Element::ONE)));
                pack(&ordered(direction, &rows))
            };
            let changes = Vec::from_iter(directions.iter().map(change));
            let mut rows = pack(&ordered(&copy, old.rows()));
            for place in gray_code(field.characteristic(), directions.len()) {
                if let Some(place) = place {
                    copy.add_scaled(Element::ONE, &directions[place]);
                    rows.add_from(0, &changes[place]);
                }
                let first = &copy.rows()[0];
                if copy.rows().iter().all(|row| field.dot(first, row, self.product).is_zero()) {
                    visit(&rows, *times)?;
                }
            }
        }
        Ok(())
    }

    /// A basis over GF(p) of the maps from T into a complement of the parent.
    fn complement(&self, parent: &Built) -> Vec<Matrix> {
        let mut span = parent.code.clone();
        let mut maps = Vec::new();
        for carrier in &self.carriers[..parent.planes] {
            for half in &self.first.halves {
                if !span.contains(&carrier.apply(&half[0].rows()[0])) {
                    span = span.with(moved(&half[0], carrier).into_rows());
                    maps.extend(half.iter().map(|map| moved(map, carrier)));
                }
            }
        }
        maps
    }
}

/// Nothing, and then the digit that goes up by one for each next vector of so many digits.
fn gray_code(prime: usize, digits: usize) -> impl Iterator<Item = Option<usize>> {
    let place = move |step: usize| (0..).find(|&it| !step.is_multiple_of(prime.pow(it as u32 + 1)));
    [None].into_iter().chain((1..prime.pow(digits as u32)).map(place))
}

impl Plane {
    /// With the images of X under the `turns` of the plane's orbit, from X.
    fn new(
        space: &Space,
        (plane, turns): (&Subspace, &[Permutation]),
        simples: &Simples,
    ) -> Option<(Self, Vec<Subspace>)> {
        let (field, length) = (space.field(), space.length());
        let zero = vec![Element::ZERO; length];
        let copies = |kind| simples.copies(kind, plane, &Subspace::zero(field, length));
        let (kind, maps) =
            (0..simples.kinds()).map(copies).enumerate().find(|it| !it.1.is_empty())?;
        let dimension = maps[0].rows().len();
        let is_small =
            field.order().checked_pow(dimension as u32).is_some_and(|it| it <= MAX_WORDS);
        let is_plane = plane.dimension() == 2 * dimension && maps.len() == 2 * simples.degree(kind);
        (is_small && is_plane && simples.degree(kind) * field.order().ilog2() as usize <= 6)
            .then_some(())?;

        // A basis of T that starts with its seeds.
        let seeds =
            Subspace::spanned_by(field, length, maps.iter().map(|map| map.rows()[0].clone()));
        let rows = extended(&maps[0].row_space().intersection(&seeds), maps[0].rows());
        let change = rows.iter().map(|row| maps[0].solve(row)).collect::<Option<_>>()?;
        let change = Matrix::new(field, dimension, change);
        let flat = Vec::from_iter(maps.iter().map(|map| change.times(map).into_rows().concat()));
        let matrix = |flat: Vector| {
            Matrix::new(field, length, flat.chunks(length).map(<[_]>::to_vec).collect())
        };
        let all = coset(field, &zero.repeat(dimension), &flat).into_iter().skip(1).map(matrix);
        let all = Vec::from_iter(all.map(|map| (map.row_space(), map)));

        let heaviest =
            |it: &Subspace| coset(field, &zero, it.basis()).iter().map(|word| weight(word)).max();
        let isotropic =
            all.iter().filter(|(it, _)| it.hull_dimension(space.product()) == dimension);
        let (marked, _) = isotropic.min_by_key(|(image, _)| heaviest(image))?;
        let orbit = |simple: &Subspace, turns: &[&Permutation]| {
            let mut orbit: Vec<Subspace> = Vec::new();
            for turn in turns.iter().map(|turn| turn.monomial(field)) {
                let image = simple.image(|row| turn.apply(row));
                orbit.extend((!orbit.contains(&image)).then_some(image));
            }
            orbit
        };
        let keeping =
            Vec::from_iter(turns.iter().filter(|turn| turn.monomial(field).fixes(marked)));
        let mut met = vec![marked.clone()];
        let mut others = Vec::new();
        for (image, map) in &all {
            if !met.contains(image) {
                let orbit = orbit(image, &keeping);
                others.push((map.clone(), orbit.len()));
                met.extend(orbit);
            }
        }
        let halves = [marked, &met[1]].map(|half| {
            let mut span = Subspace::zero(field.prime_field(), length * field.degree());
            let digits =
                |map: &Matrix| map.rows()[0].iter().flat_map(|&it| field.digits(it)).collect();
            let onto = all.iter().filter(|(image, map)| image == half && span.insert(digits(map)));
            onto.map(|(_, map)| map.clone()).collect()
        });
        let images = orbit(marked, &Vec::from_iter(turns));
        Some((Self { halves, others, heaviest: heaviest(marked)? }, images))
    }

    /// Of the field of T's endomorphisms, over GF(p).
    fn degree(&self) -> usize {
        self.halves[0].len()
    }
}
