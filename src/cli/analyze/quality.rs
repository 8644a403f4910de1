//! The lines for the linear complexity and correlation of a core's outputs.

use mlca_base::text::joined;

use crate::Quality;
use crate::cli::output::Output;

pub fn lines(output: &mut Output, measurements: &Quality) {
    let port = measurements.port();
    let quality = &measurements.exact;
    let is_bound = measurements.linear_complexity_is_lower_bound.iter().copied();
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
}
