//! mlca beside NTL, PARI/GP, a scalar loop and bare Verilator. Each pair must give the same answer.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::measure::{Bench, ROOT, Seconds};

const HEADER: &str = "| Work | Baseline | Its time | mlca, one thread | Ratio | Two threads | Ratio |\n\
                      |---|---|---|---|---|---|---|\n";
/// PARI starts afresh for each logarithm, so a few cells tell the time for all.
const PARI_CELLS: usize = 4;

/// The times with one thread and with two, and the output, which must be the same.
fn timed(bench: &Bench, line: &str) -> Result<([Seconds; 2], String)> {
    let (one, output) = bench.with_threads(1).timed_output(line)?;
    let (two, again) = bench.with_threads(2).timed_output(line)?;
    ensure!(output == again, "the output depends on the number of threads");
    Ok(([one, two], output))
}

fn row(work: &str, ours: [Seconds; 2], baseline: &str, theirs: Seconds) -> String {
    let [one, two] = ours.map(|ours| format!("{ours} | {:.1}x", theirs.0 / ours.0));
    format!("| {work} | {baseline} | {theirs} | {one} | {two} |\n")
}

/// Against the NTL that is installed under `NTL_PREFIX`, or else the system's. Returns its label.
fn build_ntl(bench: &Bench) -> Result<&'static str> {
    let build = "g++ -O3 -march=native -pthread -o ntl root/benches/peers/ntl.cpp";
    let Some(prefix) = std::env::var_os("NTL_PREFIX").filter(|prefix| !prefix.is_empty()) else {
        return bench.prepare(&format!("{build} -lntl")).map(|()| "the system's NTL");
    };
    let prefix = Path::new(ROOT).join(prefix);
    let library = prefix.join("lib/libntl.a");
    ensure!(
        library.is_file(),
        "{} is missing; set NTL_PREFIX to the PREFIX of NTL's build",
        library.display()
    );
    std::os::unix::fs::symlink(prefix, bench.folder.join("prefix"))?;
    // Only some builds use these two, so the linker gets those that exist.
    let exists = |name: &&str| bench.prepare(&format!("g++ -shared -o probe {name}")).is_ok();
    let libraries = Vec::from_iter(["-lgmp", "-lgf2x"].into_iter().filter(exists)).join(" ");
    let line = format!("{build} -I prefix/include prefix/lib/libntl.a -Wl,--as-needed {libraries}");
    bench.prepare(line.trim_end()).map(|()| "NTL")
}

/// Coefficients, lowest first.
fn trinomial(degree: usize, middle: usize) -> Vec<bool> {
    (0..=degree).map(|exponent| [0, middle, degree].contains(&exponent)).collect()
}

/// x -> 1/(x+1) keeps a polynomial irreducible, and twice over fills it with terms.
fn scrambled(mut p: Vec<bool>) -> Vec<bool> {
    for _ in 0..2 {
        for bit in (0..=p.len().ilog2()).map(|bit| 1 << bit) {
            (0..p.len())
                .filter(|exponent| exponent & bit != 0)
                .for_each(|exponent| p[exponent ^ bit] ^= p[exponent]);
        }
        p.reverse();
    }
    p
}

fn hex(p: &[bool]) -> String {
    p.chunks(4)
        .rev()
        .map(|bits| format!("{:x}", bits.iter().rfold(0, |all, &bit| all << 1 | u8::from(bit))))
        .collect()
}

pub fn table(bench: &Bench) -> Result<String> {
    let ntl = build_ntl(bench)?;
    bench.prepare("g++ -O3 -march=native -o scalar root/benches/peers/scalar.cpp")?;
    let mut table = HEADER.to_owned();
    for p in [
        trinomial(9689, 84),
        trinomial(44497, 8575),
        trinomial(132049, 7000),
        scrambled(trinomial(9689, 84)),
        scrambled(trinomial(19937, 881)),
    ] {
        let (ours, report) = timed(bench, &format!("mlca synth --poly 0x{}", hex(&p)))?;
        let (theirs, rules) = bench.timed_output(&format!("./ntl synth {}", hex(&p)))?;
        ensure!(report.contains(&rules), "NTL finds other rules");
        let terms = p.iter().filter(|&&is_set| is_set).count();
        table +=
            &row(&format!("`synth`, degree {}, {terms} terms", p.len() - 1), ours, ntl, theirs);
    }

    let (ours, found) = timed(bench, "mlca search min-cost --widths 2..500")?;
    let (theirs, expected) =
        bench.timed_output("./ntl min-cost 500 root/crates/generator/data/factors.txt")?;
    ensure!(found == expected, "NTL finds other automata");
    table += &row("`search min-cost --widths 2..500`", ours, ntl, theirs);

    let rules = bench.json("mlca synth --width 32 --min-cost")?;
    let mask: String = rules["rule_string"].as_str().context("no rules")?.chars().rev().collect();
    let (ours, report) = timed(bench, "mlca analyze --width 32 --min-cost --walk")?;
    let (theirs, period) = bench.timed_output(&format!("./scalar {mask}"))?;
    ensure!(
        report.contains(&format!("{} states", period.trim())),
        "the scalar loop finds another period"
    );
    table += &row("`analyze --width 32 --min-cost --walk`", ours, "scalar loop", theirs);

    for width in [64, 89, 127] {
        table += &phase(bench, width)?;
    }
    Ok(table)
}

fn phase(bench: &Bench, width: usize) -> Result<String> {
    let rules = bench.json(&format!("mlca synth --width {width}"))?["rules"].to_string();
    let (sampled, label) = if width > 64 {
        (PARI_CELLS, format!("PARI, from {PARI_CELLS} cells"))
    } else {
        (width - 1, "PARI".to_owned())
    };
    let script = format!(
        "r = {rules}; n = #r; d = vector(n + 2); d[2] = Mod(1, 2);\n\
         for(i = 1, n, d[i + 2] = (x + (r[i] == 150)) * d[i + 1] + d[i]);\n\
         g = ffgen(d[n + 2]); o = [2^n - 1, factor(2^n - 1)];\n\
         for(i = n - {sampled}, n - 1, print(\"cell \", i, \": \", -fflog(subst(lift(d[i + 2]), x, g), g, o) % o[1]));\n"
    );
    fs::write(bench.folder.join("phase.gp"), script)?;
    let (ours, report) = timed(bench, &format!("mlca phase --width {width}"))?;
    let (theirs, delays) = bench.timed_output("gp -q -f -s 256M phase.gp")?;
    ensure!(
        delays.lines().filter(|line| report.contains(&format!("{line}\n"))).count() == sampled,
        "PARI finds other delays"
    );
    let scaled = Seconds(theirs.0 * (width - 1) as f64 / sampled as f64);
    Ok(row(&format!("`phase --width {width}`"), ours, &label, scaled))
}

/// The bare loop is built by Verilator's own makefile, with the options that make it fastest.
pub fn exhaustive(bench: &Bench) -> Result<String> {
    bench.prepare("mlca gen --poly x^32+x^22+x^2+x+1 --name tpg --verify --quick")?;
    fs::copy(bench.folder.join("root/benches/peers/bare.cpp"), bench.folder.join("bare.cpp"))?;
    let build = "verilator --cc --exe --build -j 2 -fno-dfg --x-assign fast --x-initial fast --noassert \
                 -MAKEFLAGS OPT_FAST=-O3 -MAKEFLAGS OPT_GLOBAL=-O3 tpg.v bare.cpp";
    let (ours, _) = bench.timed_output("mlca verify tpg.toml --exhaustive")?;
    let mut table =
        "| Bare loop | Its time | `verify --exhaustive` | Ratio |\n|---|---|---|---|\n".to_owned();
    for (label, folder, flags) in [
        ("Through `eval()`", "outer", ""),
        ("Through the inner function", "inner", " -CFLAGS -DINNER_EVAL"),
    ] {
        bench.prepare(&format!("{build} --Mdir {folder}{flags}"))?;
        let (theirs, state) = bench.timed_output(&format!("{folder}/Vtpg"))?;
        ensure!(state == "1\n", "the bare loop does not return to the seed");
        table += &format!("| {label} | {theirs} | {ours} | {:.1}x |\n", theirs.0 / ours.0);
    }
    Ok(table)
}
