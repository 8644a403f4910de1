//! The report of `bist` as text.

use mlca_base::text::joined;

use crate::BistReport;
use crate::api::parts::{Aliasing, Area, Generator, Seeds};
use crate::cli::coverage::{Grading, circuit_line, qualified};
use crate::cli::destination;
use crate::cli::output::Output;

fn seed_lines(output: &mut Output, seeds: &Seeds) {
    let Seeds {
        random_patterns,
        random_coverage: share,
        seeds,
        patterns_per_seed,
        rom_bits,
        care_bits,
        ..
    } = *seeds;

    output.line("random phase", format!("{random_patterns} patterns, which reach {share}%"));
    let stored = format!(
        "{seeds} bytes, one every {patterns_per_seed} patterns: {rom_bits} bits for {care_bits} care bits"
    );
    output.line("seeds", if seeds == 0 { "none are stored" } else { &stored });
}

pub fn table(report: &BistReport, grading: &Grading) -> Output {
    let mut output = Output::default();
    circuit_line(&mut output, &report.circuit);
    output.line("patterns", report.patterns).line("clocks", report.clocks);
    if report.chains > 0 {
        output.line("scan", format!("{} chains of at most {}", report.chains, report.chain_length));
    }
    if let Some(Generator { width, channels, separation }) = report.generator {
        let text = format!("{width} cells, {channels} channels at least {separation} clocks apart");
        output.line("generator", text);
    }
    report.seeds.iter().for_each(|seeds| seed_lines(&mut output, seeds));
    output.line("signature", &report.signature);
    grading.tally_lines(&mut output, &report.circuit, &report.tally);
    let Aliasing { aliased, aliased_expected, reaching_an_output } = report.aliasing;
    let found = format!("{aliased} of {reaching_an_output} faults that reach an output");
    let chance = format!("a chance of 2^-{} for each", report.signature_width);
    output.line("aliased", format!("{found}; {chance} would give {aliased_expected:.1e}"));
    if let Some(Area { circuit, added, added_percent, parts }) = &report.area {
        let parts = joined(parts.iter().map(|(part, area)| format!("{part} {area:.0}")), ", ");
        output.line(
            "area",
            format!("{added:.0} added to {circuit:.0}, which is {added_percent}%\n{parts}"),
        );
    }
    output
        .line("reset after", report.reset_after.join(", "))
        .line("warning", report.warnings.join("\n"));
    destination::lines(&mut output, &report.delivered);
    if let Some(wrapper) = &report.wrapper {
        for (check, finding) in &wrapper.checks {
            output.line(check, finding);
        }
        for assumption in &wrapper.assumes {
            output.line("assuming", assumption);
        }
        for limit in &wrapper.not_shown {
            output.line("not shown", limit);
        }
        if wrapper.ok {
            output.line("result", qualified("pass", &report.circuit));
        }
    }
    output
}
