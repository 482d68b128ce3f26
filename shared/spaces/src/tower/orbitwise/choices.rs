//! The extensions of a subcode at one step, by number, and their orbits under its stabiliser.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Field, Matrix, Monomial, Subspace, Vector};

use crate::lattice::Composition;
use crate::tower::partition::Partition;
use crate::tower::{Halt, check};

/// The most extensions that are split into orbits.
const MAX_POINTS: u128 = 1 << 22;

/// An affine space over GF(p). The digits of a point's number are its coefficients, the lowest first.
pub(super) struct Choices {
    field: Field,
    origin: Vector,
    directions: Vec<Vector>,
    points: u128,
    /// The first point and the size of each orbit, if they were taken.
    orbits: Option<Vec<(usize, usize)>>,
}

impl Choices {
    /// `None` if there are none.
    pub(super) fn new(
        series: &Composition,
        subcode: &Subspace,
        step: usize,
    ) -> Result<Option<Self>, Halt> {
        let Some(affine) = series.extensions(subcode, step) else { return Ok(None) };
        let points = u128::try_from(affine.size()).map_err(|_| Halt::TooLarge)?;
        let field = subcode.field();
        Ok(Some(Self {
            field,
            origin: affine.origin,
            directions: affine.directions,
            points,
            orbits: None,
        }))
    }

    /// How many have to be looked at.
    pub(super) fn len(&self) -> u128 {
        self.orbits.as_ref().map_or(self.points, |orbits| orbits.len() as u128)
    }

    pub(super) fn can_be_reduced(&self) -> bool {
        self.points <= MAX_POINTS
    }

    /// The rows that one of them adds, and for how many extensions it stands.
    pub(super) fn get(&self, index: u128) -> (Vector, usize) {
        let orbit = self.orbits.as_ref().map(|orbits| orbits[index as usize]);
        let (mut number, size) = orbit.map_or((index, 1), |(first, size)| (first as u128, size));
        let prime = self.field.characteristic() as u128;
        let mut rows = self.origin.clone();
        for direction in &self.directions {
            self.field.add_scaled(&mut rows, Element::from_byte((number % prime) as u8), direction);
            number /= prime;
        }
        (rows, size)
    }

    /// Leaves one for each orbit of `group`, which fixes `subcode` and the terms on both sides of the
    /// step. Such a map is affine in the digits.
    pub(super) fn reduce(
        &mut self,
        (series, subcode): (&Composition, &Subspace),
        group: &[Monomial],
        stop: &AtomicBool,
    ) -> Result<(), Halt> {
        let (field, prime_field) = (self.field, self.field.prime_field());
        let minus_one = field.neg(Element::ONE);
        let spelled =
            |rows: &Vector| Vector::from_iter(rows.iter().flat_map(|&it| field.digits(it)));
        let directions = self.directions.iter().map(spelled).collect();
        let directions = Matrix::new(prime_field, self.origin.len() * field.degree(), directions);
        let pivots = directions.row_space().pivots().to_vec();
        let reader = directions.select_columns(&pivots).inverse().expect("they are independent");
        let digits_of_image = |rows: &[Element], map: &Monomial| {
            let image = |row| subcode.reduce(series.coordinates(&map.apply(&series.word(row))));
            let images = series.module.zero().with(rows.chunks(subcode.length()).map(image));
            let mut rows = Vector::from_iter(images.basis().iter().rev().flatten().copied());
            field.add_scaled(&mut rows, minus_one, &self.origin);
            let digits = spelled(&rows);
            reader.apply(&Vec::from_iter(pivots.iter().map(|&pivot| digits[pivot])))
        };
        let identity = Matrix::identity(prime_field, pivots.len());
        let mut orbits = Partition::new(self.points as usize);
        for map in group {
            check(stop)?;
            let constant = digits_of_image(&self.origin, map);
            let slope = |direction: &Vector| {
                let mut rows = self.origin.clone();
                field.add_scaled(&mut rows, Element::ONE, direction);
                let mut slope = digits_of_image(&rows, map);
                prime_field.add_scaled(&mut slope, minus_one, &constant);
                slope
            };
            let slopes = Vec::from_iter(self.directions.iter().map(slope));
            if slopes != identity.rows() || constant.iter().any(|digit| !digit.is_zero()) {
                self.join_images(&mut orbits, constant, &slopes);
            }
        }
        self.orbits = Some(orbits.parts().collect());
        Ok(())
    }

    fn join_images(&self, orbits: &mut Partition, mut image: Vector, slopes: &[Vector]) {
        let (field, prime) = (self.field.prime_field(), self.field.characteristic());
        for point in 0..self.points as usize {
            let number =
                image.iter().rfold(0, |sum, digit| sum * prime + usize::from(digit.byte()));
            orbits.join(point, number);
            // Each digit that wraps round goes up by one as well, modulo p.
            let mut rest = point + 1;
            for slope in slopes {
                field.add_scaled(&mut image, Element::ONE, slope);
                if !rest.is_multiple_of(prime) {
                    break;
                }
                rest /= prime;
            }
        }
    }
}
