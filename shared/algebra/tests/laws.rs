//! The arithmetic obeys the laws that define it, on every field.

use extremal_algebra::{Draws, Element, Field, InnerProduct, Monomial, Poly};

fn fields() -> impl Iterator<Item = Field> {
    (0..300).filter_map(|q| Field::new(q).ok())
}

fn small_fields() -> impl Iterator<Item = Field> {
    fields().filter(|field| field.order() <= 9)
}

fn poly(q: u64, text: &str) -> Poly {
    Poly::parse(Field::new(q).unwrap(), text).unwrap()
}

#[test]
fn every_prime_power_up_to_256_is_a_field() {
    assert_eq!(fields().count(), 70);
    let mut draws = Draws::new(1);
    for f in fields() {
        assert!(f.units().all(|a| f.mul(a, f.inv(a)) == Element::ONE));
        for _ in 0..500 {
            let [a, b, c] = [(); 3].map(|()| draws.element(f));
            assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)));
            assert_eq!(f.add(f.sub(a, b), b), a);
            let mut row = [a];
            f.add_scaled(&mut row, b, &[c]);
            assert_eq!(row, [f.add(a, f.mul(b, c))]);
        }
    }
}

#[test]
fn generators_are_roots_of_the_conway_polynomials() {
    let conway = [
        (4, "w^2+w+1"),
        (8, "w^3+w+1"),
        (9, "w^2+2w+2"),
        (25, "w^2+4w+2"),
        (64, "w^6+w^4+w^3+w+1"),
        (81, "w^4+2w^3+2"),
        (256, "w^8+w^4+w^3+w^2+1"),
    ];
    for (q, text) in conway {
        assert!(poly(q, text).is_zero(), "GF({q})");
    }
    assert_eq!(Field::new(7).unwrap().generator_power(1).byte(), 3);
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    let mut draws = Draws::new(2);
    for f in small_fields() {
        for _ in 0..40 {
            let [a, b] =
                [4, 3].map(|n| Poly::new(f, [draws.vector(f, n), vec![Element::ONE]].concat()));
            let product = &(&a * &b) * &b;
            let factors = product.factor();
            let back = factors.iter().fold(Poly::one(f), |p, (g, e)| &p * &g.pow(*e));
            assert_eq!(back, product);
            // No factor has degree above 4, so a reducible one has a divisor of degree 1 or 2.
            for (factor, _) in factors.iter().filter(|(g, _)| g.degree() > 1) {
                for (x, y) in f.elements().flat_map(|x| f.elements().map(move |y| (x, y))) {
                    for divisor in [vec![x, Element::ONE], vec![x, y, Element::ONE]] {
                        let divisor = Poly::new(f, divisor);
                        assert!(divisor == *factor || !(factor % &divisor).is_zero());
                    }
                }
            }
        }
    }
}

#[test]
fn order_101_needs_a_field_of_degree_100() {
    let degrees: Vec<_> = poly(2, "x^101-1").factor().iter().map(|(f, _)| f.degree()).collect();
    assert_eq!(degrees, [1, 100]);
}

#[test]
fn roots_and_inverses_in_extension_fields() {
    let mut draws = Draws::new(3);
    for f in small_fields() {
        let modulus = Poly::cycle_modulus(f, 23, Element::ONE).factor().pop().unwrap().0;
        for _ in 0..10 {
            let a = Poly::new(f, draws.vector(f, modulus.degree()));
            let square = &(&a * &a) % &modulus;
            let root = square.sqrt_mod(&modulus).unwrap();
            assert_eq!(&(&root * &root) % &modulus, square);
            assert!((&(&a.inverse_mod(&modulus).unwrap() * &a) % &modulus).is_one());
        }
    }
    assert_eq!(poly(3, "2").sqrt_mod(&poly(3, "x+1")), None);
}

#[test]
fn duals_sums_and_intersections_agree() {
    let mut draws = Draws::new(4);
    for f in small_fields() {
        let product =
            f.square_root_order().map_or(InnerProduct::Euclidean, |_| InnerProduct::Hermitian);
        for _ in 0..50 {
            let [a, b] = [4, 5].map(|k| draws.matrix(f, k, 7).row_space());
            let dual = a.dual(product);
            assert_eq!(dual.dimension() + a.dimension(), 7);
            assert!(
                a.basis()
                    .iter()
                    .all(|x| dual.basis().iter().all(|y| f.dot(x, y, product).is_zero()))
            );
            assert_eq!(a.intersection(&b).dual(product), dual.sum(&b.dual(product)));
            assert_eq!(a.hull_dimension(product), a.intersection(&dual).dimension());
        }
    }
}

#[test]
fn matrices_solve_and_invert() {
    let mut draws = Draws::new(5);
    for f in small_fields() {
        for _ in 0..50 {
            let (m, v) = (draws.matrix(f, 4, 4), draws.vector(f, 4));
            assert_eq!(
                m.solve(&v).map(|x| m.apply(&x)),
                m.row_space().contains(&v).then(|| v.clone())
            );
            let back = m.inverse().map(|inverse| inverse.apply(&m.apply(&v)));
            assert_eq!(back, (m.rank() == 4).then_some(v));
        }
    }
}

#[test]
fn a_twisted_shift_multiplies_by_x() {
    let f = Field::new(5).unwrap();
    let twist = f.integer(2);
    let (shift, v) = (Monomial::shift(f, &[4], twist), poly(5, "1234"));
    let expected = &(&v * &poly(5, "x")) % &Poly::cycle_modulus(f, 4, twist);
    assert_eq!(shift.apply(v.coefficients()), expected.to_vector(4));
    assert!(shift.then(&shift.inverse()).is_scalar());
}

#[test]
fn polynomials_read_as_people_type_them() {
    for text in ["10011", "1 + x^3 + x^4", "x⁴+x³+1", "1+t^{3}+t**4", "[1,0,0,1,1]", "1 0 0 1 1"]
    {
        assert_eq!(poly(2, text).to_string(), "1+x^3+x^4");
    }
    assert_eq!(poly(4, "w*x^2 + 1"), poly(4, "102"));
    assert_eq!(poly(3, "(x−1)^2(x+1)"), poly(3, "x^3+2x^2+2x+1"));
    let mut draws = Draws::new(6);
    for f in fields() {
        let random = Poly::new(f, draws.vector(f, 6));
        assert_eq!(Poly::parse(f, &random.to_string()), Ok(random));
    }
    for bad in ["", "x^", "1+", "2x", "(x", "y", "w", "x^99999999999999999999", &"(".repeat(9999)] {
        assert!(Poly::parse(Field::binary(), bad).is_err(), "{bad}");
    }
}

#[test]
fn long_vectors_are_added_as_their_entries_are() {
    let mut draws = Draws::new(1);
    for field in fields() {
        let source = Vec::from_iter(field.elements().cycle().take(300));
        for factor in field.elements() {
            let before = draws.vector(field, source.len());
            let mut sums = before.clone();
            field.add_scaled(&mut sums, factor, &source);
            let entries =
                before.iter().zip(&source).map(|(&a, &b)| field.add(a, field.mul(factor, b)));
            assert!(entries.eq(sums), "{factor} in {field}");
        }
    }
}

#[test]
fn polynomials_as_gap_and_papers_print_them() {
    let parse = |q, text| Poly::parse(Field::new(q).unwrap(), text);
    for text in ["(1,1,0,1)", "0o13", "x_1^3+x_1+Z(2)^0", "(x^3+x)+(1)"] {
        assert_eq!(parse(2, text), parse(2, "1+x+x^3"), "{text}");
    }
    for text in ["\\omega^{2} \\cdot x + \\omega", "Z(2^2)^2*x_1+Z(4)"] {
        assert_eq!(parse(4, text), parse(4, "23"), "{text}");
    }
    assert!(["x_2", "Z(3)", "Z(8)", "0o19"].iter().all(|text| parse(4, text).is_err()));
}
