//! Time and memory of each command, at a usual size and at ten times that.

use std::fmt::Write;
use std::fs;

use anyhow::Result;

use crate::measure::Bench;

/// Each command, with `N` for its size, and the two sizes.
const COMMANDS: [(&str, [&str; 2]); 24] = [
    ("poly N", ["4423,271", "44497,8575"]),
    ("synth --width N", ["64", "640"]),
    ("synth --field 19 --width N", ["12", "120"]),
    ("analyze --rules N", ["@256", "@2560"]),
    ("run --width 64 --steps N", ["1000000", "10000000"]),
    ("gen --name core --width N", ["64", "640"]),
    ("gen --name core --width N --verify", ["64", "640"]),
    ("period lfsr-N.v", ["64", "1024"]),
    ("period nlfsr-N.v", ["28", "32"]),
    ("fit --width N --target ice40-hx8k", ["64", "640"]),
    ("fit --width N --target xilinx7", ["240", "2400"]),
    ("search min-cost --widths 2..N", ["90", "900"]),
    ("search all --width N", ["17", "20"]),
    ("search nonlinear --width N", ["16", "20"]),
    ("phase --width N", ["64", "640"]),
    ("gen --name core --width 64 --separation 2^20 --channels N", ["64", "640"]),
    ("plot --width 64 -o plot.png --steps N", ["1000", "10000"]),
    ("signature --width 32 --data words-N.hex", ["1000000", "10000000"]),
    ("stream --width 64 --mix strong --bytes N", ["200000000", "2000000000"]),
    ("grade gates-N.bench --random 1", ["24000", "240000"]),
    ("grade gates-24000.bench --random 1 --patterns N", ["10000", "100000"]),
    ("grade gates-N.bench --atpg --patterns 0", ["2400", "24000"]),
    ("bist gates-N.bench --name test", ["2400", "24000"]),
    ("bist gates-N.bench --name test --reseed", ["2400", "24000"]),
];

fn noise(index: usize) -> usize {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as usize
}

/// Blocks of 120 gates between scanned flip-flops, so that cones keep their size as it grows.
fn circuit(gates: usize) -> Result<String> {
    let mut text = "INPUT(start)\nOUTPUT(g0)\n".to_owned();
    for gate in 0..gates {
        let pin =
            |which| format!("g{}", gate - 1 - noise(3 * gate + which) % (gate % 120).clamp(1, 12));
        match gate % 120 {
            _ if gate == 0 => writeln!(text, "g0 = NOT(start)")?,
            0..10 => writeln!(text, "g{gate} = DFF(g{})", (gate + 230) % gates)?,
            _ => writeln!(
                text,
                "g{gate} = {}({}, {})",
                ["NAND", "NOR", "XOR"][noise(3 * gate) % 3],
                pin(1),
                pin(2)
            )?,
        }
    }
    Ok(text)
}

/// A shift register with lock-up recovery. With `twist`, it is a non-linear one in disguise.
fn shift_register(taps: &[usize], twist: &str) -> String {
    let feedback = Vec::from_iter(taps.iter().map(|tap| format!("a[{}]", tap - 1))).join(" ^ ");
    format!(
        "module rng (input clk, rst, en, output reg [{0}:0] s);
         wire [{0}:0] a = s ^ ({1}), b = a == 0 ? 1 : {{a, {feedback}}};
         always @(posedge clk) if (rst) s <= 1; else if (en) s <= b ^ ({2});
         endmodule\n",
        taps[0] - 1,
        twist,
        twist.replace('s', "b"),
    )
}

pub fn table(bench: &Bench) -> Result<String> {
    for (name, twist, taps) in [
        ("lfsr", "0", &[64, 63, 61, 60][..]),
        ("lfsr", "0", &[1024, 1015, 1002, 1001]),
        ("nlfsr", "s[3] & s[7]", &[28, 25]),
        ("nlfsr", "s[3] & s[7]", &[32, 22, 2, 1]),
    ] {
        fs::write(bench.folder.join(format!("{name}-{}.v", taps[0])), shift_register(taps, twist))?;
    }
    for gates in [2400, 24_000, 240_000] {
        fs::write(bench.folder.join(format!("gates-{gates}.bench")), circuit(gates)?)?;
    }
    for words in [1_000_000, 10_000_000] {
        fs::write(
            bench.folder.join(format!("words-{words}.hex")),
            String::from_iter((0..words).map(|i| format!("{:08x}\n", noise(i)))),
        )?;
    }
    let mut table =
        "| Command | N | Time | Memory | N | Time | Memory |\n|---|---|---|---|---|---|---|\n"
            .to_owned();
    for (command, sizes) in COMMANDS {
        write!(table, "| `{command}` |")?;
        for size in sizes {
            let cells = size.strip_prefix('@').map(str::parse).transpose()?;
            let argument = cells.map_or(size.to_owned(), |cells| {
                (0..cells).map(|cell| ["0", "1"][noise(cell) % 2]).collect()
            });
            let (time, memory) =
                bench.time_and_memory(&format!("mlca {}", command.replace('N', &argument)))?;
            write!(
                table,
                " {} | {time} | {memory:.0} MB |",
                cells.map_or(size.to_owned(), |cells| format!("{cells} cells"))
            )?;
        }
        table.push('\n');
    }
    Ok(table)
}
