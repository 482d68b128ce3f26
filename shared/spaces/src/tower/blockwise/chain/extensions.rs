//! The ways in which a shortened code A can take the simple factor of a step.
//!
//! Such an extension is generated over A by exactly one word `lead` + w, with w in Vₛ modulo A. The
//! words that give a submodule orthogonal to A form an affine space, and the isotropic ones a
//! quadric in it. A map that fixes A, Vₛ and Vₛ₊₁ acts on that space affinely.

use extremal_algebra::{Element, Matrix, Monomial, Poly, Subspace, Vector};

use super::digits::{AffineMap, Digits, Packed, QuadraticMap};
use super::{Chain, Shape, Step};
use crate::lattice::Affine;
use crate::tower::blockwise::orbits::{Action, Carried};

/// The extensions of one subcode, with a group that acts on them.
pub(in crate::tower::blockwise) struct Extensions {
    frame: Frame,
    /// Ascending. Each is the least of its orbit under the tori.
    points: Vec<Packed>,
    tori: Vec<Torus>,
    marked: Option<Packed>,
    generators: Vec<Move>,
    /// The maps of the group that move no extension.
    pub(in crate::tower::blockwise) idle: Vec<Monomial>,
}

/// Coordinates on the affine space.
struct Frame {
    digits: Digits,
    origin: Vector,
    /// The directions. A word's coordinates are the digits of its entries at their pivots.
    span: Subspace,
    /// A basis of the directions over the prime field.
    units: Vec<Vector>,
}

/// A monomial map, and what it does to coordinates.
struct Move {
    map: Monomial,
    affine: AffineMap,
}

/// The torus of a cycle on which A is zero. It changes only that cycle's coordinates, and it acts
/// freely on them unless they are zero.
struct Torus {
    places: Vec<usize>,
    mask: Packed,
    elements: Vec<Move>,
}

impl Extensions {
    /// The extensions of `code` at `step`, if there are any. Of more than `reduce_from` words,
    /// only one for each orbit of the tori is listed.
    pub(in crate::tower::blockwise) fn new(
        chain: &Chain,
        step: &Step,
        code: &Subspace,
        reduce_from: f64,
    ) -> Option<Self> {
        let frame = Frame::new(chain, step, code)?;
        let words = (code.field().order() as f64).powi(frame.span.dimension() as i32);
        let free = match chain.semisimple && words > reduce_from {
            true => chain.free_cycles(code, &chain.cycles[..step.cycles]),
            false => Vec::new(),
        };
        let tori = free.into_iter().map(|cycle| Torus::new(chain, step, code, &frame, cycle));
        let tori: Vec<Torus> = tori.filter(|torus| torus.elements.len() > 1).collect();
        let marked = step.marked.as_ref().and_then(|word| {
            let word = code.reduce(word.clone());
            Some(frame.coordinates(&word)).filter(|&point| frame.word(point) == word)
        });
        let mut points = frame.quadric(chain, &tori);
        points.sort_unstable();
        let extensions =
            Self { frame, points, tori, marked, generators: Vec::new(), idle: Vec::new() };
        (!extensions.points.is_empty()).then_some(extensions)
    }

    /// Lets `group` act. It must fix `code`, Vₛ and Vₛ₊₁, and so normalises the tori.
    pub(in crate::tower::blockwise) fn act(
        &mut self,
        chain: &Chain,
        step: &Step,
        code: &Subspace,
        group: Vec<Monomial>,
    ) {
        if self.points.len() == 1 && self.tori.is_empty() {
            self.idle = group;
            return;
        }
        let identity = AffineMap::identity(self.frame.digits, self.frame.units.len());
        let moves = group.into_iter().map(|map| self.frame.motion(chain, step, code, map));
        let idle: Vec<Move>;
        (idle, self.generators) = moves.partition(|motion| motion.affine == identity);
        self.idle = idle.into_iter().map(|motion| motion.map).collect();
    }

    /// The word that generates an extension of a subcode of this `shape`, and the new shape.
    pub(in crate::tower::blockwise) fn extend(
        &self,
        chain: &Chain,
        shape: Shape,
        point: usize,
    ) -> (Vector, Shape) {
        let word = self.frame.word(self.points[point]);
        let shape = chain.took(shape, &word, self.is_marked(point));
        (word, shape)
    }

    pub(in crate::tower::blockwise) fn is_marked(&self, point: usize) -> bool {
        self.marked == Some(self.points[point])
    }
}

impl Carried for Extensions {
    fn carrier(&self, point: usize, generator: usize) -> Monomial {
        let Move { map, affine } = &self.generators[generator];
        let image = affine.apply(self.points[point]);
        self.tori.iter().fold(map.clone(), |map, torus| map.then(torus.least(image).1))
    }
}

impl Action for Extensions {
    fn points(&self) -> usize {
        self.points.len()
    }

    fn generators(&self) -> usize {
        self.generators.len()
    }

    fn image(&self, point: usize, generator: usize) -> usize {
        let image = self.generators[generator].affine.apply(self.points[point]);
        let least = self.tori.iter().fold(image, |image, torus| torus.least(image).0);
        self.points.binary_search(&least).expect("an isometry keeps the quadric")
    }

    fn orbit_size(&self, point: usize) -> u64 {
        let moving = self.tori.iter().filter(|torus| self.points[point] & torus.mask != 0);
        moving.map(|torus| torus.elements.len() as u64).product()
    }
}

impl Frame {
    fn new(chain: &Chain, step: &Step, code: &Subspace) -> Option<Self> {
        let (field, shift) = (code.field(), &chain.wreath.shift);
        let directions = step.below.image(|row| code.reduce(row.to_vec())).basis().to_vec();
        let words = Affine::new(field, step.lead.clone(), directions).restrict(|word| {
            let mut defect = match chain.semisimple {
                true => Vec::new(),
                false => code.reduce(step.factor.apply(word, |word| shift.apply(word))),
            };
            if let Some(product) = chain.form {
                defect.extend(code.basis().iter().map(|row| field.dot(word, row, product)));
            }
            defect
        })?;
        let span = Subspace::spanned_by(field, code.length(), words.directions);
        let multiples = |row: &Vector| {
            let multiple = |power| {
                let mut multiple = row.clone();
                field.scale(&mut multiple, field.generator_power(power));
                multiple
            };
            (0..field.degree()).map(multiple).collect::<Vec<_>>()
        };
        let (digits, units) = (Digits::new(field), span.basis().iter().flat_map(multiples));
        let units: Vec<Vector> = units.collect();
        assert!(units.len() <= digits.capacity(), "a step bounds its subcodes' freedom");
        Some(Self { digits, origin: span.reduce(code.reduce(words.origin)), span, units })
    }

    /// Of a word that is reduced modulo A.
    fn coordinates(&self, word: &[Element]) -> Packed {
        self.digits.pack(self.span.field(), self.span.pivots().iter().map(|&pivot| word[pivot]))
    }

    fn word(&self, point: Packed) -> Vector {
        let mut word = self.origin.clone();
        for (place, unit) in self.units.iter().enumerate() {
            let digit = Element::from_byte(self.digits.digit(point, place) as u8);
            self.span.field().add_scaled(&mut word, digit, unit);
        }
        word
    }

    fn motion(&self, chain: &Chain, step: &Step, code: &Subspace, map: Monomial) -> Move {
        let (field, shift) = (code.field(), &chain.wreath.shift);
        // The image of an extension's word generates its image, but leads with a multiple of `lead`.
        let lead = map.apply(&step.lead);
        let correction = (lead != step.lead).then(|| {
            let rows = chain.rows(lead).into_iter().map(|row| step.below.reduce(row));
            let rows = Matrix::new(field, code.length(), rows.collect());
            let factors = rows.solve(&step.below.reduce(step.lead.clone()));
            Poly::new(field, factors.expect("the map fixes the factor of the step"))
        });
        let image = |word: &Vector| {
            let mut image = map.apply(word);
            if let Some(correction) = correction.as_ref().filter(|poly| !poly.is_one()) {
                image = correction.apply(&image, |word| shift.apply(word));
            }
            self.coordinates(&code.reduce(image))
        };
        let affine = AffineMap::new(self.digits, image(&self.origin), self.units.iter().map(image));
        Move { map, affine }
    }

    /// The word v gives an isotropic extension when ⟨v, vσʲ⟩ = 0 for each j below the degree.
    fn norm(&self, chain: &Chain) -> QuadraticMap {
        let (field, words) = (self.span.field(), self.units.iter().chain([&self.origin]));
        let Some(product) = chain.form.filter(|_| chain.needs_isotropy()) else {
            let size = self.units.len() + 1;
            return QuadraticMap::new(self.digits, vec![vec![0; size]; size]);
        };
        let shifts: Vec<Vec<Vector>> = words.clone().map(|word| chain.rows(word.clone())).collect();
        let pair = |word: &Vector, shifts: &[Vector]| {
            self.digits.pack(field, shifts.iter().map(|shift| field.dot(word, shift, product)))
        };
        let products = words.map(|word| shifts.iter().map(|shifts| pair(word, shifts)).collect());
        QuadraticMap::new(self.digits, products.collect())
    }

    /// The isotropic points that are least under the tori. Different cycles are orthogonal, so the
    /// norms of a point's parts add up, and the largest part is looked up by its norm.
    fn quadric(&self, chain: &Chain, tori: &[Torus]) -> Vec<Packed> {
        let (digits, norm) = (self.digits, self.norm(chain));
        let bound = |place: &usize| tori.iter().all(|torus| !torus.places.contains(place));
        let rest: Vec<usize> = (0..self.units.len()).filter(bound).collect();
        let mut points = Vec::new();
        if tori.is_empty() {
            norm.scan(&rest, true, |point, value| {
                if value == 0 {
                    points.push(point);
                }
            });
            return points;
        }
        let list = |places: &[usize], torus: Option<&Torus>| {
            let mut part = Vec::new();
            norm.scan(places, torus.is_none(), |point, value| {
                if torus.is_none_or(|torus| torus.is_least(point)) {
                    part.push((value, point));
                }
            });
            part
        };
        let mut parts = vec![list(&rest, None)];
        parts.extend(tori.iter().map(|torus| list(&torus.places, Some(torus))));
        parts.sort_by_key(Vec::len);
        let mut largest = parts.pop().unwrap_or_default();
        largest.sort_unstable();
        let sums = parts.iter().fold(vec![(0, 0)], |sums, part| {
            let plus = |&(a, x): &(Packed, Packed)| {
                part.iter().map(move |&(b, y)| (digits.add(a, b), x | y))
            };
            sums.iter().flat_map(plus).collect()
        });
        for (value, point) in sums {
            let wanted = digits.neg(value);
            let from = &largest[largest.partition_point(|&(value, _)| value < wanted)..];
            let matching = from.iter().take_while(|(value, _)| *value == wanted);
            points.extend(matching.map(|(_, other)| point | other));
        }
        points
    }
}

impl Torus {
    fn new(chain: &Chain, step: &Step, code: &Subspace, frame: &Frame, cycle: usize) -> Self {
        let (points, degree) = (&chain.wreath.cycles[cycle].points, code.field().degree());
        let on_cycle = |place: &usize| points.contains(&frame.span.pivots()[place / degree]);
        let places: Vec<usize> = (0..frame.units.len()).filter(on_cycle).collect();
        let mut elements: Vec<Move> = Vec::new();
        for map in chain.wreath.torus(cycle) {
            let motion = frame.motion(chain, step, code, map);
            if elements.iter().all(|known| known.affine != motion.affine) {
                elements.push(motion);
            }
        }
        Self { mask: places.iter().map(|&place| frame.digits.mask(place)).sum(), places, elements }
    }

    fn is_least(&self, point: Packed) -> bool {
        self.elements.iter().all(|element| element.affine.apply(point) >= point)
    }

    /// The least image of `point`, and a map that gives it.
    fn least(&self, point: Packed) -> (Packed, &Monomial) {
        let images =
            self.elements.iter().map(|element| (element.affine.apply(point), &element.map));
        images.min_by_key(|(image, _)| *image).expect("a torus holds the identity")
    }
}
