//! The linear complexity and correlation of a core's outputs.

use serde_json::json;

use crate::automaton::prng::Quality;
use crate::cli::output::Output;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::limits::MAX_QUALITY_SAMPLES;
use crate::notation::{joined, parse_count};

const USUAL_SAMPLES: u64 = 1 << 14;
/// Bounds the memory for the samples of all outputs together.
const MAX_TOTAL_BITS: u64 = 1 << 32;

pub fn describe(output: &mut Output, design: &Design, samples: Option<&str>) -> Result<()> {
    let (port, stage) = design.observed();
    let samples = samples.map_or(Ok(USUAL_SAMPLES), parse_count)?;
    let most = MAX_QUALITY_SAMPLES.min(MAX_TOTAL_BITS / stage.bits.len() as u64);
    if !(1..=most).contains(&samples) {
        return Err(Error::input(
            format!("--samples is limited to 1 to {most} here"),
            "choose a number in that range",
        ));
    }
    let quality = Quality::measure(&design.subject, &stage, &design.origin(), samples as usize);
    let is_bound = Vec::from_iter(
        quality.linear_complexity.iter().map(|&value| quality.is_lower_bound(value)),
    );
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    output.key("measured_port", port).key("samples", quality.samples);
    output
        .key("linear_complexity", &quality.linear_complexity)
        .key("linear_complexity_is_lower_bound", &is_bound);
    output.key(
        "correlation",
        Vec::from_iter(quality.correlation.iter().map(|&value| rounded(value))),
    );
    let lagged = quality
        .lagged
        .iter()
        .map(|&(value, lag)| json!({"correlation": rounded(value), "lag": lag}));
    output.key("lagged_correlation", Vec::from_iter(lagged));

    let bound = format!("about {} or more", quality.samples / 2);
    let texts = Vec::from_iter(
        (quality.linear_complexity.iter().zip(is_bound))
            .map(|(value, is_bound)| if is_bound { bound.clone() } else { value.to_string() }),
    );
    let mut first = 0;
    let runs = texts.chunk_by(String::eq).map(|run| {
        first += run.len();
        let range = if run.len() == 1 {
            (first - 1).to_string()
        } else {
            format!("{}:{}", first - 1, first - run.len())
        };
        format!("{port}[{range}]: {}", run[0])
    });
    output.line("linear complexity", joined(runs, "\n"));
    let strongest =
        quality.lagged.iter().enumerate().max_by(|a, b| a.1.0.abs().total_cmp(&b.1.0.abs()));
    if let Some((bit, (value, lag))) = strongest {
        let same_clock = quality.correlation.iter().fold(0.0, |most, value| value.abs().max(most));
        let noise = 4.0 / (quality.samples as f64).sqrt();
        output.line(
            "correlation",
            format!(
                "at most {same_clock:.3} between neighbours in one clock\n\
                 {value:.3} between {port}[{bit}] and {port}[{}] at lag {lag}, the strongest\n\
                 below {noise:.3} is noise, over {} clocks",
                bit + 1,
                quality.samples
            ),
        );
    }
    Ok(())
}
