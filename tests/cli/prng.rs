//! `stream`, `--streams`, the quality report, and why a linear core is no cipher.

use std::collections::HashSet;

use crate::common::Sandbox;

fn bits(sandbox: &Sandbox, flags: &str, count: usize) -> Vec<bool> {
    let bytes = sandbox.bytes(&format!("stream {flags} --bytes {}", count.div_ceil(8)));
    assert_eq!(bytes.len(), count.div_ceil(8));
    (0..count).map(|bit| bytes[bit / 8] >> (bit % 8) & 1 == 1).collect()
}

#[test]
fn the_unmixed_stream_is_the_spaced_cells_of_the_run() {
    let sandbox = Sandbox::new();
    for (width, spacing, out_bits) in [
        ("64", 1, 32),
        ("21", 2, 7),
        ("100", 0, 100),
        ("70 --inject 0,6,66 --complement 1", 1, 35),
        ("9 --complete --inject 4", 0, 9),
    ] {
        let flags = format!("--width {width} --seed 0x1E1 --skip 2^70");
        let states = sandbox.mlca(&format!("run {flags} --steps 1100")).ok().stdout;
        let states = states.lines().map(|state| u128::from_str_radix(&state[2..], 16).unwrap());
        let expected: Vec<_> = states
            .flat_map(|state| (0..out_bits).map(move |bit| state >> (bit * (spacing + 1)) & 1 == 1))
            .collect();
        assert_eq!(
            bits(
                &sandbox,
                &format!("{flags} --mix none --spacing {spacing} --out-bits {out_bits}"),
                expected.len()
            ),
            expected
        );
    }
}

#[test]
fn over_a_period_every_mixed_word_is_equally_frequent_but_one() {
    for flags in ["--mix nonlinear", "--mix strong", "--mix strong --spacing 0 --inject 3"] {
        let mut counts = [0; 256];
        let bytes =
            Sandbox::new().bytes(&format!("stream --width 16 --out-bits 8 {flags} --bytes 65535"));
        bytes.into_iter().for_each(|byte| counts[usize::from(byte)] += 1);
        counts.sort();
        assert_eq!((counts[0], &counts[1..]), (255, &[256; 255][..]), "{flags}");
    }
}

/// Terms with no cell in common keep an output far from linear, and pairs that differ keep the
/// degree of every XOR of outputs at 4.
#[test]
fn each_strong_output_reads_sixteen_cells_and_its_own_pair_of_terms() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 64 --kind prng --mix strong --name r").ok();
    let rtl = sandbox.read("r.v");
    let indices_in = |net: String| {
        let value =
            rtl.split_once(&format!("assign {net} = ")).unwrap().1.split(';').next().unwrap();
        Vec::from_iter(value.split(['[', ']']).filter_map(|part| part.parse::<usize>().ok()))
    };
    let mut pairs = HashSet::new();
    for bit in 0..32 {
        let nets = indices_in(format!("out[{bit}]"));
        let cells = HashSet::<_>::from_iter(
            nets.iter().flat_map(|net| indices_in(format!("mixed[{net}]"))),
        );
        assert!(cells.len() == 16 && pairs.insert((nets[2].min(nets[3]), nets[2].max(nets[3]))));
        let last_site = cells.into_iter().filter(|cell| cell % 2 == 0).max();
        assert_eq!(last_site, Some(2 * bit));
    }
}

#[test]
fn the_strong_stage_needs_spare_cells_and_weak_choices_get_a_warning() {
    let sandbox = Sandbox::new();
    let narrow = sandbox.mlca("gen --width 32 --kind prng --mix strong --out-bits 32 --name r");
    narrow.refused("too few for 32 output bits").says("use 64 cells, or --out-bits 16 or fewer");
    for advised in ["--width 64 --out-bits 32", "--width 32 --out-bits 16", "--width 8"] {
        let report = sandbox.json(&format!("gen {advised} --kind prng --mix strong --name r"));
        assert_eq!(report["warnings"].to_string(), "[]");
    }
    let crowded = sandbox.mlca("gen --width 32 --kind prng --mix strong --out-bits 28 --name r");
    crowded.ok().prints("use two cells for each bit");
    sandbox.mlca("stream --width 4 --mix strong --bytes 1").refused("use 8 cells");
    sandbox.mlca("gen --width 64 --kind prng --name old").ok().prints("use --mix strong");
    assert!(!sandbox.mlca("gen old.toml").ok().stdout.contains("--mix strong"));
}

#[test]
fn bits_from_gf_3_are_unbiased_although_its_cells_are_not() {
    for mix in ["none", "strong"] {
        let sample = bits(&Sandbox::new(), &format!("--field 3 --width 32 --mix {mix}"), 8 << 20);
        for lane in 0..8 {
            // Five standard deviations are 2560. A cell's own low bit would be off by 170,000.
            let ones = sample.iter().skip(lane).step_by(8).filter(|&&bit| bit).count();
            assert!(ones.abs_diff(1 << 19) < 2560, "{mix}");
        }
    }
}

#[test]
fn several_generators_share_no_state_within_their_stride() {
    let sandbox = Sandbox::new();
    let stride: usize = sandbox.json("gen --width 12 --kind prng --streams 5 --name r")["stride"]
        .as_str()
        .unwrap()
        .parse()
        .unwrap();
    let states: String = (0..5)
        .map(|index| sandbox.mlca(&format!("run r_{index}.toml --steps {stride}")).ok().stdout)
        .collect();
    assert!(stride > 4095 / 6 && HashSet::<_>::from_iter(states.lines()).len() == 5 * stride);
    assert_eq!(
        bits(&sandbox, &format!("r_0.toml --skip {stride}"), 999),
        bits(&sandbox, "r_1.toml", 999)
    );
}

#[test]
fn the_quality_report_sees_linearity_and_echoes() {
    let sandbox = Sandbox::new();
    let complexity = |flags: &str| -> Vec<u64> {
        serde_json::from_value(
            sandbox.json(&format!("analyze {flags}"))["linear_complexity"].clone(),
        )
        .unwrap()
    };
    assert_eq!(complexity("--width 64 --kind prng --mix none"), [64; 32]);
    // A product of two cells reaches n(n+1)/2, and the other cells stay linear.
    assert_eq!(complexity("--width 7 --inject 3"), [7, 7, 7, 28, 7, 7, 7]);
    for mix in ["nonlinear", "strong"] {
        let found = complexity(&format!("--width 64 --kind prng --mix {mix}"));
        assert!(found.iter().all(|&value| value > 8100), "{mix}");
    }
    // Cell 0 has rule 90, so it repeats cell 1 a clock later.
    let echo = sandbox.json("analyze --rules 01100000 --quality");
    assert_eq!(echo["lagged_correlation"][0], serde_json::json!({"correlation": 1.0, "lag": -1}));
    assert!(echo["correlation"][0].as_f64().unwrap().abs() < 0.01);
}

/// Knowing only the width, Berlekamp and Massey's algorithm gives the polynomial from 2n bits.
/// Synthesis gives the rules, and each cell's sequence gives the next cell's.
#[test]
fn twice_the_width_in_output_bits_gives_away_a_linear_cores_state() {
    const SECRET: &str = "0x5eed0fc0ffee1234";
    let sandbox = Sandbox::new();
    let seen = bits(&sandbox, &format!("--width 64 --seed {SECRET} --mix none --out-bits 1"), 128);
    let (mut current, mut earlier, mut length) = (1u128, 1u128, 0);
    for time in 0..128 {
        earlier <<= 1;
        if (0..=length).fold(false, |sum, tap| sum ^ (current >> tap & 1 == 1 && seen[time - tap]))
        {
            let before = current;
            current ^= earlier;
            if 2 * length <= time {
                (earlier, length) = (before, time + 1 - length);
            }
        }
    }
    let polynomial = format!("{:#x}", current.reverse_bits() >> (127 - length));
    let recover = |mirror: &str| {
        let rules = sandbox.json(&format!("synth --poly {polynomial} {mirror}"))["rule_string"]
            .as_str()
            .unwrap()
            .to_owned();
        let (mut left, mut own, mut state) = (vec![false; 128], seen.clone(), 0u64);
        for (cell, rule) in rules.chars().enumerate() {
            state |= u64::from(own[0]) << cell;
            let right = (1..own.len())
                .map(|time| own[time] ^ left[time - 1] ^ (rule == '1' && own[time - 1]))
                .collect();
            (left, own) = (own, right);
        }
        format!("{state:#x}")
    };
    assert!(["", "--mirror"].map(recover).contains(&SECRET.to_owned()));
}
