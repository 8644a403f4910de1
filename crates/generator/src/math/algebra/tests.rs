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
    let degrees =
        (1..=130).chain([191, 192, 257, 383, 448, 511, 512, 513, 1088, 3072, 3073, 4096, 6500]);
    let mut sparse_rings = 0;
    for degree in degrees {
        let [a, b] = [(); 2].map(|()| random_poly(&mut random, degree - 1));
        let product = naive_product(&a, &b);
        let square = naive_product(&a, &a);
        let trinomial = |middle| Poly::from_exponents([degree, middle, 0]);
        let dense = random_poly(&mut random, degree);
        let crowded =
            Poly::from_exponents([degree, degree - 1, degree * 2 / 3, degree / 2 / 512 * 512]);
        for modulus in [dense, trinomial(degree / 7), trinomial(degree.saturating_sub(64)), crowded]
        {
            for backend in Backend::available() {
                let mut ring = Ring::on(backend, &modulus);
                sparse_rings += usize::from(ring.is_sparse());
                let mut x = ring.residue(&a);
                let y = ring.residue(&b);
                let mut z = x.clone();
                ring.multiply(&mut x, &y);
                ring.square(&mut z);
                assert_eq!(x, ring.residue(&product), "{backend:?} modulo {modulus}");
                assert_eq!(z, ring.residue(&square), "{backend:?} modulo {modulus}");
                ring.iterate(&mut z, 1, 1, &y);
                assert_eq!(
                    z,
                    ring.residue(&(&(&square * &square) + &b)),
                    "{backend:?} modulo {modulus}"
                );
                let mut z = ring.residue(&a);
                ring.square_and_add(&mut z, &y, degree / 2);
                let shifted = naive_product(&b, &Poly::from_exponents([degree / 2]));
                assert_eq!(z, ring.residue(&(&square + &shifted)), "{backend:?} modulo {modulus}");
            }
        }
    }
    assert!(sparse_rings > 10);
}

#[test]
fn euclid_in_leaps_matches_one_division_at_a_time() {
    let mut random = SplitMix64::new(4);
    for round in 0..200 {
        // Built backwards from its quotients, which are now and then longer than a leap.
        let common = random_poly(&mut random, if round % 2 == 0 { 0 } else { round });
        let mut a = common.clone();
        let mut b = Poly::default();
        for _ in 0..2 + random.below(300) {
            let most = if random.below(40) == 0 { 100 } else { 3 };
            let degree = 1 + random.below(most);
            (a, b) = (&(&a * &random_poly(&mut random, degree)) + &b, a);
        }
        assert_eq!((a.gcd(&b), b.gcd(&a)), (common.clone(), common.clone()));
        let product = b.inverse_mod(&a).map(|inverse| (&inverse * &b).div_rem(&a).1);
        assert_eq!(product, common.is_one().then(Poly::one));
    }
}

#[test]
fn continuants_match_their_recurrence_and_give_their_quotients_back() {
    let mut random = SplitMix64::new(5);
    for degree in (1..200).chain([1000]) {
        let diagonal = Vec::from_iter((0..degree).map(|_| random.below(2) == 1));
        let naive = |coupling: &dyn Fn(usize) -> bool| {
            (0..degree).fold((Poly::default(), Poly::one()), |(older, newer), row| {
                let own = naive_product(&newer, &Poly::from(0b10 | u64::from(diagonal[row])));
                (newer, if coupling(row) { &own + &older } else { own })
            })
        };
        let rows = (0..degree).map(|row| (diagonal[row], row % 7 != 3));
        assert_eq!(Poly::continuant(rows), naive(&|row| row % 7 != 3).1);
        let (shorter, whole) = naive(&|_| true);
        let reversed = Vec::from_iter(diagonal.iter().rev().copied());
        assert_eq!(whole.linear_quotients(&shorter), Some(reversed));
        if degree > 1 {
            let (shorter, whole) = naive(&|row| row != degree / 2);
            assert_eq!(whole.linear_quotients(&shorter), None, "{degree}");
        }
    }
}

#[test]
fn composing_gives_what_squaring_does() {
    let mut random = SplitMix64::new(6);
    for (degree, terms) in [(2, 300), (64, 777), (500, 1), (700, 1001), (1500, 1500)] {
        let mut ring = Ring::new(&random_poly(&mut random, degree));
        let g = ring.residue(&random_poly(&mut random, degree));
        let x = ring.residue(&Poly::x());
        let mut term = g.clone();
        let mut sum = vec![0; g.len()];
        let mut power = x.clone();
        for _ in 0..terms {
            words::xor_into(&mut sum, &term);
            (0..2).for_each(|_| ring.square(&mut term));
            ring.square(&mut power);
        }
        assert_eq!(frobenius::sum_of_fourth_powers(&mut ring, &g, terms), sum, "{degree}");
        let mut advanced = x;
        frobenius::advance(&mut ring, &mut advanced, 0, terms / 9);
        frobenius::advance(&mut ring, &mut advanced, terms / 9, terms);
        assert_eq!(advanced, power, "{degree}");
    }
}

/// These pass the Frobenius test, so the sieve or a gcd must find them.
#[test]
fn a_product_of_irreducibles_whose_degrees_divide_its_own_is_reducible() {
    let mut random = SplitMix64::new(7);
    for degree in 8..=70 {
        let all = std::iter::repeat_with(|| random_poly(&mut random, degree));
        let [a, b, c] = Vec::from_iter(all.filter(is_irreducible).take(3)).try_into().unwrap();
        assert!(!is_irreducible(&(&a * &b)) && !is_irreducible(&(&(&a * &b) * &c)), "{degree}");
    }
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
