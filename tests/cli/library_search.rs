//! Polynomials, analysis and searches through the library.

use std::time::Duration;

use mlca::{BigUint, ErrorKind, Find, Polynomial, Search, Spec, Verdict};

fn finds(search: Search) -> Vec<Find> {
    search.into_iter().map(Result::unwrap).collect()
}

#[test]
fn there_are_as_many_primitive_polynomials_as_eulers_function_gives() {
    // phi(255) / 8 and phi(26) / 3.
    assert_eq!(finds(Search::primitive(8)).len(), 16);
    assert_eq!(finds(Search::primitive(3).field(3)).len(), 4);
    assert_eq!(finds(Search::all(8)).len(), 2 * 16);
}

#[test]
fn each_find_has_its_period_when_stepped() {
    let nonlinear = Search::nonlinear(6).into_iter().take(2).map(Result::unwrap);
    for find in finds(Search::min_cost(2..=9)).into_iter().chain(nonlinear) {
        let automaton =
            Spec::builder().rules_text(find.rules.unwrap()).build().automaton().unwrap();
        let seed = automaton.states().next().unwrap();
        let steps = automaton.states().skip(1).position(|state| state == seed).unwrap() + 1;
        assert_eq!((steps + 1, find.period), (1 << find.width, Some(steps.into())));
    }
}

#[test]
fn a_search_that_cannot_go_on_ends_with_its_error() {
    for (search, kind) in [
        (Search::min_cost(0..=4), ErrorKind::BadInput),
        (Search::all(4).field(4), ErrorKind::BadInput),
        (Search::primitive(1277), ErrorKind::NotEstablished),
        (Search::all(40).budget(Duration::ZERO), ErrorKind::NotEstablished),
    ] {
        let kinds = search.into_iter().map(|find| find.unwrap_err().kind());
        assert_eq!(Vec::from_iter(kinds), [kind]);
    }
}

#[test]
fn a_reducible_polynomial_gives_its_factors_and_a_mistake_its_place() {
    let p: Polynomial = "x^4+x^3+x^2+1".parse().unwrap();
    assert_eq!((p.degree(), p.primitive(), p.order()), (4, Verdict::No, Some(&7u8.into())));
    assert_eq!(p.factorization(), Some("(x+1)(x^3+x+1)"));
    let error = "x^4+x^4+x+1".parse::<Polynomial>().unwrap_err();
    assert_eq!(error.excerpt().unwrap().span, 4..7);
}

#[test]
fn periods_and_jumps_take_numbers_past_128_bits() {
    let automaton = Spec::builder().width(200).build().automaton().unwrap();
    let period = automaton.cycle_length().unwrap();
    assert_eq!(period, (BigUint::from(1u8) << 200u8) - 1u8);
    let state = automaton.states_from(&(period + 3u8)).unwrap().next().unwrap();
    assert_eq!(Some(&state), automaton.states().nth(3).as_ref());
    assert_eq!(
        BigUint::from(&state),
        BigUint::parse_bytes(&state.to_string().as_bytes()[2..], 16).unwrap()
    );
}
