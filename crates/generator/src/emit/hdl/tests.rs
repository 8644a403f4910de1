use mlca_base::progress::Silent;
use mlca_base::stamp::is_unedited;

use super::description::Expr;
use super::wiring::{rule_products, weighted_inputs};
use super::{generate, rtl, verilog_literal};
use crate::automaton::binary::Boundary;
use crate::design::Spec;
use crate::design::tests::design;
use crate::math::algebra::Bits;

const VARIED: [&str; 8] = [
    "poly = 'x^32+x^22+x^2+x+1'; mirror = true; complement = [3]; seed = '0xACE1'",
    "width = 300; load = true; lang = 'vhdl'; testbench = true",
    "width = 12; inject = [4]; complete = true; reset = 'async-low'",
    "width = 9; boundary = 'intermediate'; recover = true; timescale = '1ns/1ps'",
    "width = 8; kind = 'misr'; data_width = 70; mask = true; c_header = true",
    "width = 16; kind = 'bilbo'; channels = 5; fusesoc = true",
    "width = 64; kind = 'prng'; mix = 'strong'; lang = 'systemverilog'; dpi = true",
    "field = 7; width = 5; serial_seed = true",
];

#[test]
fn the_products_of_every_rule_give_its_truth_table_at_every_boundary() {
    // What the cells of a row of four see, from the left of cell 0 to the right of cell 3.
    for (boundary, left, right) in [
        (Boundary::Null, None, None),
        (Boundary::Periodic, Some(3), Some(0)),
        (Boundary::Intermediate, Some(2), Some(1)),
    ] {
        let row = [left, Some(0), Some(1), Some(2), Some(3), right];
        for rule in 0..=255u8 {
            for (cell, seen) in row.windows(3).enumerate() {
                let products = rule_products(&[rule; 4], boundary, cell);
                for state in 0..16u8 {
                    let bit = |cell: usize| state >> cell & 1;
                    let index = seen.iter().fold(0, |index, cell| 2 * index + cell.map_or(0, bit));
                    let ones = products.iter().filter(|cells| cells.iter().all(|&it| bit(it) == 1));
                    assert_eq!(
                        ones.count() as u8 % 2,
                        rule >> index & 1,
                        "rule {rule}, cell {cell}"
                    );
                }
            }
        }
    }
}

#[test]
fn inputs_that_cancel_or_lie_outside_are_left_out() {
    assert!(rule_products(&[90, 90], Boundary::Periodic, 0).is_empty());
    let rules = [[1, 2, 3], [4, 0, 1], [2, 3, 4]];
    let inputs = [0, 1, 2].map(|cell| weighted_inputs(&rules, cell));
    assert_eq!(inputs, [[(2, 0), (3, 1)], [(4, 0), (1, 2)], [(2, 1), (3, 2)]]);
}

#[test]
fn an_xor_keeps_the_parity_of_its_inversions() {
    let [a, b] = ["a", "b"].map(Expr::name);
    let sum = Expr::xor([a.clone(), b.clone()]);
    assert_eq!(Expr::xor([a.clone().inverted(), b.clone().inverted()]), sum);
    assert_eq!(Expr::xor([a.clone(), Expr::Bit(true), b]), Expr::Not(Box::new(sum)));
    assert_eq!(Expr::xor([a.clone(), Expr::Bit(false)]), a);
    assert_eq!(Expr::xor([]), Expr::Bit(false));
}

#[test]
fn each_language_spells_the_equations_of_rules_90_and_150() {
    for (language, lines) in [
        ("verilog", ["step[0] = ~state_q[1];", "step[1] = state_q[0] ^ state_q[1] ^ state_q[2];"]),
        ("vhdl", ["step(0) <= not state_q(1);", "step(2) <= state_q(1) xor state_q(3);"]),
    ] {
        let text = rtl(&design(&format!("rules = '0101'; complement = [0]; lang = '{language}'")))
            .unwrap()
            .contents;
        assert!(lines.iter().all(|line| text.contains(line)), "{text}");
    }
}

#[test]
fn a_wide_literal_starts_with_its_most_significant_piece() {
    assert_eq!(verilog_literal(&Bits::from_words(9, vec![0x1a])), "9'h01a");
    let wide = Bits::from_words(260, vec![1, 0, 0, 0, 0xc]);
    assert_eq!(verilog_literal(&wide), format!("{{\n    4'hc,\n    256'h{:064x}\n  }}", 1));
}

#[test]
fn the_resolved_spec_makes_the_same_files_again() {
    for keys in VARIED {
        let files = generate(&design(keys)).unwrap();
        let resolved = Spec::parse(&files[1].contents).unwrap().design(&Silent).unwrap();
        let again = generate(&resolved).unwrap();
        assert_eq!(files.len(), again.len());
        for (first, second) in files.iter().zip(&again) {
            assert_eq!((&first.name, &first.contents), (&second.name, &second.contents));
        }
    }
}

#[test]
fn every_file_has_a_stamp_that_shows_an_edit_and_the_rtl_fits_100_columns() {
    for keys in VARIED {
        let files = generate(&design(keys)).unwrap();
        assert!(files[0].contents.lines().all(|line| line.len() <= 100), "{keys}");
        for file in files {
            assert!(is_unedited(&file.contents), "{}", file.name);
            assert!(!is_unedited(&(file.contents + " ")), "{}", file.name);
        }
    }
}
