use num_bigint::BigUint;
use num_traits::Zero;

use super::factor_table::{MERSENNE_EXPONENTS, SHIPPED};

use super::*;
use crate::math::random::SplitMix64;
use crate::math::simd::Backend;

fn random_poly(random: &mut SplitMix64, degree: usize) -> Poly {
    let lower = Bits::from_words(degree, random.words(degree.div_ceil(64)));
    Poly::from_exponents(lower.ones().chain([degree]))
}

fn naive_product(a: &Poly, b: &Poly) -> Poly {
    let b = b.exponents();
    Poly::from_exponents(a.exponents().into_iter().flat_map(|i| b.iter().map(move |j| i + j)))
}

fn naive_remainder(mut a: u64, b: u64) -> u64 {
    while a != 0 && a.ilog2() >= b.ilog2() {
        a ^= b << (a.ilog2() - b.ilog2());
    }
    a
}

#[test]
fn division_gcd_and_inverse_satisfy_their_definitions() {
    let mut random = SplitMix64::new(1);
    for _ in 0..300 {
        let degrees = [random.below(400), 1 + random.below(300), random.below(70)];
        let [a, b, common] = degrees.map(|degree| random_poly(&mut random, degree));
        let (quotient, remainder) = a.div_rem(&b);
        assert_eq!(&naive_product(&quotient, &b) + &remainder, a);
        assert!(remainder.degree() < b.degree());
        assert_eq!((&a * &common).gcd(&(&b * &common)), naive_product(&a.gcd(&b), &common));
        match a.inverse_mod(&b) {
            Some(inverse) => assert!(naive_product(&a, &inverse).div_rem(&b).1.is_one()),
            None => assert!(!a.gcd(&b).is_one()),
        }
    }
}

#[test]
fn every_back_end_multiplies_and_reduces_like_the_naive_method() {
    let mut random = SplitMix64::new(2);
    let degrees = (1..=130).chain([191, 192, 257, 511, 512, 513, 1088, 3072, 3073, 4096, 6500]);
    let mut sparse_rings = 0;
    for degree in degrees {
        let [a, b] = [(); 2].map(|()| random_poly(&mut random, degree - 1));
        let (product, square) = (naive_product(&a, &b), naive_product(&a, &a));
        let trinomial = |middle| Poly::from_exponents([degree, middle, 0]);
        let dense = random_poly(&mut random, degree);
        for modulus in [dense, trinomial(degree / 7), trinomial(degree.saturating_sub(64))] {
            for backend in Backend::available() {
                let mut ring = Ring::on(backend, &modulus);
                sparse_rings += usize::from(ring.is_sparse());
                let (mut x, y) = (ring.residue(&a), ring.residue(&b));
                let mut z = x.clone();
                ring.multiply(&mut x, &y);
                ring.square(&mut z);
                assert_eq!(x, ring.residue(&product), "{backend:?} modulo {modulus}");
                assert_eq!(z, ring.residue(&square), "{backend:?} modulo {modulus}");
            }
        }
    }
    assert!(sparse_rings > 10);
}

#[test]
fn verdicts_to_degree_12_match_trial_division_and_counting() {
    let table = FactorTable::default();
    for p in 4..1u64 << 13 {
        let degree = p.ilog2();
        let has_factor = (2..2 << (degree / 2)).any(|d| naive_remainder(p, d) == 0);
        let expected = if has_factor {
            Primitivity::Reducible
        } else {
            let powers = std::iter::successors(Some(2), |x| Some(naive_remainder(x << 1, p)));
            match powers.take_while(|&x| x != 1).count() + 1 {
                order if order == (1 << degree) - 1 => Primitivity::Primitive,
                order => Primitivity::Imprimitive(Some(order.into())),
            }
        };
        assert_eq!(primitivity(&Poly::from(p), &table), expected, "{p:#x}");
    }
}

#[test]
fn a_product_of_two_large_irreducibles_of_one_degree_is_reducible() {
    let p = Poly::from_exponents([607, 105, 0]);
    assert!(is_irreducible(&p));
    assert!(!is_irreducible(&(&p * &p.reciprocal())));
    assert!(!is_irreducible(&(&p * &Poly::from_exponents([521, 32, 0]))));
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    let mut random = SplitMix64::new(3);
    for _ in 0..200 {
        let degrees = [random.below(150), random.below(12), random.below(5)];
        let [a, b, c] = degrees.map(|degree| random_poly(&mut random, degree));
        let p = &(&a * &b.pow(2 + random.below(2))) * &c.pow(random.below(13));
        let factors = factorize(&p);
        assert!(factors.iter().all(|factor| is_irreducible(&factor.poly)));
        assert!(factors.windows(2).all(|pair| pair[0].poly < pair[1].poly));
        let powers = factors.iter().map(|factor| factor.poly.pow(factor.multiplicity));
        assert_eq!(powers.fold(Poly::one(), |all, power| naive_product(&all, &power)), p);
    }
}

#[test]
fn the_shipped_factors_multiply_out_and_are_prime() {
    FactorTable::with_lines(SHIPPED).unwrap();
    let table = FactorTable::default();
    assert!((1..=928).all(|n| table.is_complete(2, n)));
    assert!(!table.is_complete(2, 929));
}

#[test]
fn wrong_factor_lines_are_refused() {
    for (line, cause) in [
        ("2 11 23 83", "do not multiply"),
        ("2 11 2047", "2047 is not prime"),
        ("2 11 1 23 89", "1 is not prime"),
        ("2 67 147573952589676412927", "is not prime"),
        ("2 11 23 x", "not a decimal"),
        ("2 0", "starts with a base"),
        ("1 1", "starts with a base"),
    ] {
        let error = FactorTable::with_lines(&format!("# note\n2 2 3\n{line}\n")).unwrap_err();
        assert!(error.to_string().contains(cause), "{line}: {error}");
        assert_eq!(error.excerpt().unwrap().span.start, 13);
    }
}

#[test]
fn the_smaller_mersenne_exponents_pass_lucas_lehmer() {
    let passes = |n: usize| {
        let m = all_ones(n);
        (2..n).fold(BigUint::from(4u8), |s, _| (&s * &s + &m - 2u8) % &m).is_zero()
    };
    for n in (3..1300).filter(|&n| is_prime(n)) {
        assert_eq!(MERSENNE_EXPONENTS.contains(&n), passes(n), "{n}");
    }
    assert!(MERSENNE_EXPONENTS.iter().filter(|n| (1300..12_000).contains(*n)).all(|&n| passes(n)));
}

#[test]
fn unknown_factors_give_unknown_unless_a_known_one_settles_it() {
    let table = FactorTable::default();
    // 2 has order 946 modulo 947, so x has order 947 modulo this irreducible polynomial.
    let all_terms = Poly::from_exponents(0..=946);
    assert_eq!(primitivity(&all_terms, &table), Primitivity::Imprimitive(Some(947u32.into())));
    // PARI/GP finds both irreducible. Modulo the second, x is a cube.
    let unfactored = Poly::from_exponents([1277, 18, 11, 10, 0]);
    assert_eq!(primitivity(&unfactored, &table), Primitivity::Undecided);
    let cube = Poly::from_exponents([1858, 21, 5, 1, 0]);
    assert!(!table.is_complete(2, cube.degree()));
    assert_eq!(primitivity(&cube, &table), Primitivity::Imprimitive(None));
}
