//! Fault coverage against the number of patterns, on a logarithmic axis.

use askama::Template;

const LEFT: f64 = 60.0;
const WIDTH: f64 = 560.0;
const TOP: f64 = 40.0;
const HEIGHT: f64 = 300.0;
const COLOURS: [&str; 2] = ["#1f5fa8", "#c8571b"];

#[derive(Template)]
#[template(path = "plot/curves.svg")]
pub struct Curves {
    pub title: String,
    pub patterns: u64,
    /// Each with its label, and its points as patterns and percent.
    pub curves: Vec<(&'static str, Vec<(u64, f64)>)>,
}

impl Curves {
    fn x(&self, patterns: &u64) -> f64 {
        (LEFT + WIDTH * (*patterns as f64).ln() / (self.patterns.max(10) as f64).ln()).round()
    }

    fn y(&self, percent: &f64) -> f64 {
        (10.0 * (TOP + HEIGHT * (1.0 - percent / 100.0))).round() / 10.0
    }

    fn decades(&self) -> Vec<u64> {
        (0..=self.patterns.max(10).ilog10()).map(|exponent| 10u64.pow(exponent)).collect()
    }

    fn path(&self, points: &[(u64, f64)]) -> String {
        let steps = points
            .iter()
            .map(|(patterns, percent)| format!("H{}V{}", self.x(patterns), self.y(percent)));
        format!("M{LEFT} {}{}", TOP + HEIGHT, String::from_iter(steps))
    }
}
