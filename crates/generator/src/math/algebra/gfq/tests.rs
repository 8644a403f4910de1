use super::*;
use crate::math::algebra::{FactorTable, Primitivity, is_prime};
use crate::math::random::SplitMix64;

#[test]
fn field_arithmetic_matches_the_remainder_operator() {
    for q in (3..=251u8).filter(|&q| is_prime(q.into())) {
        let field = Field::new(q);
        assert!(
            (0..1 << 18)
                .chain((1 << 24) - 300..1 << 24)
                .all(|v| u32::from(field.reduce(v)) == v % u32::from(q))
        );
        assert!((1..q).all(|a| u32::from(a) * u32::from(field.inverse(a)) % u32::from(q) == 1));
    }
}

#[test]
fn the_counts_of_irreducible_and_primitive_polynomials_are_gausss_and_eulers() {
    // Necklace counts, and phi(q^n - 1) / n.
    for (q, n, irreducible, primitive) in
        [(3u8, 4, 18, 8), (3, 6, 116, 48), (5, 3, 40, 20), (7, 4, 588, 160), (19, 2, 171, 48)]
    {
        let table = FactorTable::default();
        let verdicts: Vec<_> = (0..usize::from(q).pow(n))
            .map(|index| {
                (0..n)
                    .map(|place| (index / usize::from(q).pow(place) % usize::from(q)) as u8)
                    .chain([1])
                    .collect()
            })
            .map(|coefficients| primitivity(&FieldPoly::new(Field::new(q), coefficients), &table))
            .collect();
        assert_eq!(
            verdicts.iter().filter(|&verdict| *verdict != Primitivity::Reducible).count(),
            irreducible
        );
        assert_eq!(
            verdicts.iter().filter(|&verdict| *verdict == Primitivity::Primitive).count(),
            primitive
        );
    }
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    let mut random = SplitMix64::new(1);
    for round in 0..150 {
        let field = Field::new([3, 5, 251][round % 3]);
        let table = FactorTable::default();
        let mut monic = |most: usize| {
            let lower = (0..=random.below(most)).map(|_| random.below(field.order().into()) as u8);
            FieldPoly::new(field, lower.chain([1]).collect())
        };
        let large = monic(if round % 3 == 2 { 8 } else { 60 });
        let small = monic(3);
        let p = (0..round % 7).fold(large, |p, _| p.times(&small));
        let factors = factorize(&p);
        assert!(
            factors
                .iter()
                .all(|factor| primitivity(&factor.poly, &table) != Primitivity::Reducible)
        );
        let repeated = factors
            .iter()
            .flat_map(|factor| std::iter::repeat_n(&factor.poly, factor.multiplicity));
        assert_eq!(repeated.fold(FieldPoly::one(field), |all, factor| all.times(factor)), p);
    }
}

#[test]
fn unlisted_numbers_are_factored_within_bounds_or_left_unknown() {
    let table = FactorTable::default();
    // By PARI/GP.
    let primes: Vec<_> =
        table.factor(23, 11).primes.iter().map(|(prime, _)| prime.to_string()).collect();
    assert_eq!(primes, ["2", "11", "3937230404603"]);
    assert!(table.is_complete(251, 12));
    assert!(!table.is_complete(251, 101));
}
