//! A period is claimed only where the checks show one.

use mlca_base::error::ErrorKind;

use super::design;
use crate::verify::verdict::ProofStatus::{Holds, NotDone};
use crate::verify::walk::{self, Lap};
use crate::verify::{Depth, Evidence, Report};

#[test]
fn a_lap_shows_the_period_if_it_closes_or_the_proof_holds() {
    for (is_closed, proof, evidence) in [
        (true, Holds, Some(Evidence::Walked)),
        (true, NotDone, Some(Evidence::Walked)),
        (false, Holds, Some(Evidence::Proved)),
        (false, NotDone, None),
    ] {
        let lap = Lap { clocks: 79, period: Some(15), is_closed, segments: 1 };
        let mut report = Report::default();
        assert_eq!(report.walked(&lap, proof).ok(), evidence.map(|it| (it, Some(15u8.into()))));
        assert_eq!(report.not_shown.is_empty(), proof == Holds);
    }
}

#[test]
fn a_proof_shows_the_period_only_if_the_automaton_has_a_known_one() {
    let mut design = design("width = 32");
    let pass = Report::default().proved(&design).unwrap();
    assert_eq!(pass, (Evidence::Proved, Some(u32::MAX.into())));
    design.orbit = None;
    assert_eq!(Report::default().proved(&design).unwrap_err().kind(), ErrorKind::NotEstablished);
}

#[test]
fn lockstep_alone_shows_no_period() {
    let mut report = Report::default();
    assert_eq!(report.sampled(), (Evidence::Sampled, None));
    assert_eq!(report.not_shown[0], "the period");
}

#[test]
fn cores_are_walked_to_24_flip_flops_and_beyond_on_request() {
    let limit = |width: u32, depth| walk::limit(&design(&format!("width = {width}")), depth);
    assert_eq!(limit(24, Depth::Standard).unwrap(), Some(16_777_215));
    assert_eq!(limit(24, Depth::Quick).unwrap(), None);
    assert_eq!(limit(25, Depth::Standard).unwrap(), None);
    assert_eq!(limit(25, Depth::Exhaustive).unwrap(), Some(33_554_431));
    assert_eq!(limit(64, Depth::Exhaustive).unwrap_err().kind(), ErrorKind::BadInput);
}
