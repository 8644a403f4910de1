//! Fault coverage against what it costs, in charts one below the other.

use askama::Template;

const LEFT: f64 = 60.0;
const WIDTH: f64 = 560.0;
const TOP: f64 = 40.0;
const HEIGHT: f64 = 300.0;
const COLOURS: [&str; 2] = ["#1f5fa8", "#c8571b"];

/// A label, and points as cost and percent. Its place in a chart gives its colour.
pub type Curve = (&'static str, Vec<(u64, f64)>);

#[derive(Template)]
#[template(path = "plot/curves.svg")]
pub struct Curves {
    pub title: String,
    pub charts: Vec<Chart>,
}

pub struct Chart {
    cost: &'static str,
    end: u64,
    is_logarithmic: bool,
    /// The percent between two of the six horizontal lines, which end at 100.
    step: f64,
    curves: Vec<Curve>,
}

/// The first of 1, 2, 5, 10, 20 and so on that is at least this.
fn round_step(least: f64) -> u64 {
    let steps = (0..19).flat_map(|exponent| [1, 2, 5].map(|it| it * 10u64.pow(exponent)));
    { steps }.find(|&step| step as f64 >= least).unwrap_or(u64::MAX)
}

impl Chart {
    pub fn logarithmic(cost: &'static str, end: u64, curves: Vec<Curve>) -> Self {
        Self { cost, end: end.max(10), is_logarithmic: true, step: 20.0, curves }
    }

    /// It shows the coverage from a little below `percent` on.
    pub fn linear(cost: &'static str, end: u64, percent: f64, curves: Vec<Curve>) -> Self {
        let step = round_step((100.0 - percent) / 4.0).min(20) as f64;
        Self { cost, end: end.max(1), is_logarithmic: false, step, curves }
    }

    fn x(&self, cost: &u64) -> f64 {
        let scaled = |cost: u64| if self.is_logarithmic { (cost as f64).ln() } else { cost as f64 };
        (LEFT + WIDTH * scaled(*cost) / scaled(self.end)).round()
    }

    fn y(&self, percent: &f64) -> f64 {
        (10.0 * (TOP + HEIGHT * ((100.0 - percent) / (5.0 * self.step)).min(1.0))).round() / 10.0
    }

    fn levels(&self) -> [f64; 6] {
        std::array::from_fn(|line| 100.0 - self.step * (5 - line) as f64)
    }

    fn ticks(&self) -> Vec<u64> {
        if self.is_logarithmic {
            (0..=self.end.ilog10()).map(|exponent| 10u64.pow(exponent)).collect()
        } else {
            (0..=self.end).step_by(round_step(self.end as f64 / 7.0) as usize).collect()
        }
    }

    /// The first curves start in the corner, and one that follows another starts at its own first point.
    fn path(&self, points: &[(u64, f64)], place: &usize) -> String {
        let (x, y) = match points.first() {
            Some((cost, percent)) if *place > 0 && !self.is_logarithmic => {
                (self.x(cost), self.y(percent))
            }
            _ => (LEFT, TOP + HEIGHT),
        };
        let mut steps = Vec::from_iter(
            points.iter().map(|(cost, percent)| format!("H{}V{}", self.x(cost), self.y(percent))),
        );
        steps.dedup();
        format!("M{x} {y}{}", steps.concat())
    }
}
