//! The graph of all states: each cycle on a circle, with the trees that lead into it fanned out.

use std::f64::consts::{FRAC_PI_2, TAU};

use askama::Template;
use mlca_base::error::Result;

use crate::emit::hdl::render;

type Point = (f64, f64);

pub struct Transitions {
    pub labels: Vec<String>,
    /// The index of each state's successor.
    pub next: Vec<usize>,
}

#[derive(Template)]
#[template(path = "plot/transitions.dot", escape = "none")]
struct Dot<'a> {
    graph: &'a Transitions,
}

#[derive(Template)]
#[template(path = "plot/transitions.svg")]
struct Svg<'a> {
    size: Point,
    radius: f64,
    /// Each state's label, place, and whether it is on a cycle.
    nodes: Vec<(&'a str, Point, bool)>,
    arrows: Vec<String>,
}

/// The states that lead into each state from outside the cycles, and how many leaves lie behind.
struct Trees {
    on_cycle: Vec<bool>,
    children: Vec<Vec<usize>>,
    leaves: Vec<usize>,
    depth: Vec<usize>,
}

impl Transitions {
    pub fn dot(&self) -> Result<String> {
        render(&Dot { graph: self })
    }

    /// Peels off the states that nothing leads to, until only cycles are left.
    fn trees(&self) -> Trees {
        let count = self.next.len();
        let mut trees = Trees {
            on_cycle: vec![true; count],
            children: vec![Vec::new(); count],
            leaves: vec![0; count],
            depth: vec![0; count],
        };
        let mut entries = vec![0; count];
        self.next.iter().for_each(|&next| entries[next] += 1);
        let mut pending: Vec<_> = (0..count).filter(|&state| entries[state] == 0).collect();
        while let Some(state) = pending.pop() {
            let next = self.next[state];
            trees.on_cycle[state] = false;
            trees.children[next].push(state);
            trees.leaves[next] += trees.leaves[state].max(1);
            trees.depth[next] = trees.depth[next].max(trees.depth[state] + 1);
            entries[next] -= 1;
            if entries[next] == 0 {
                pending.push(next);
            }
        }
        trees.leaves.iter_mut().for_each(|leaves| *leaves = (*leaves).max(1));
        trees
    }

    pub fn svg(&self) -> Result<String> {
        let radius = 6.0 + 3.7 * self.labels.iter().map(String::len).max().unwrap_or(0) as f64;
        let trees = self.trees();
        let pitch = 2.0 * radius + 22.0;
        let mut components = Vec::new();
        let mut is_placed = vec![false; self.next.len()];
        for first in (0..self.next.len()).filter(|&state| trees.on_cycle[state]) {
            let is_new = |state: &usize| !std::mem::replace(&mut is_placed[*state], true);
            let cycle: Vec<_> = std::iter::successors(Some(first), |&state| Some(self.next[state]))
                .take_while(is_new)
                .collect();
            if !cycle.is_empty() {
                components.push(trees.lay_out(&cycle, pitch));
            }
        }
        components.sort_by(|a, b| b.0.total_cmp(&a.0));

        // Shelves, the largest first.
        let shelf_width = 2.4
            * components.iter().map(|(extent, _)| extent * extent).sum::<f64>().sqrt()
            + 2.0 * pitch;
        let mut places = vec![(0.0, 0.0); self.next.len()];
        let mut corner = (0.0, 0.0);
        let mut size = (0.0f64, 0.0f64);
        for (extent, members) in components {
            if corner.0 + 2.0 * extent > shelf_width {
                corner = (0.0, size.1);
            }
            members.into_iter().for_each(|(state, (x, y))| {
                places[state] = (corner.0 + extent + x, corner.1 + extent + y)
            });
            corner.0 += 2.0 * extent;
            size = (size.0.max(corner.0), size.1.max(corner.1 + 2.0 * extent));
        }
        let nodes = (0..places.len())
            .map(|state| (self.labels[state].as_str(), places[state], trees.on_cycle[state]))
            .collect();
        let arrow = |(state, &next): (usize, &usize)| {
            // An arrow moves aside for its return arrow.
            let aside = if self.next[next] == state { 5.0 } else { 0.0 };
            arrow(places[state], places[next], radius, aside)
        };
        render(&Svg {
            size,
            radius,
            nodes,
            arrows: self.next.iter().enumerate().map(arrow).collect(),
        })
    }
}

impl Trees {
    /// How far the component reaches from its centre, and its states' places around that centre.
    fn lay_out(&self, cycle: &[usize], pitch: f64) -> (f64, Vec<(usize, Point)>) {
        let leaves: usize = cycle.iter().map(|&state| self.leaves[state]).sum();
        let depth = cycle.iter().map(|&state| self.depth[state]).max().unwrap_or(0);
        let crowded = (pitch * leaves as f64 / TAU).max(0.7 * pitch);
        let ring = |level: usize| match (cycle.len(), level) {
            (1, 0) => 0.0,
            (1, _) => crowded.max(1.3 * pitch) + pitch * (level - 1) as f64,
            _ => crowded + pitch * level as f64,
        };
        let mut places = Vec::new();
        let mut pending = vec![(cycle.to_vec(), 0, 0)];
        while let Some((states, level, mut first_leaf)) = pending.pop() {
            for state in states {
                let angle = TAU * (first_leaf as f64 + self.leaves[state] as f64 / 2.0)
                    / leaves as f64
                    - FRAC_PI_2;
                places.push((state, (ring(level) * angle.cos(), ring(level) * angle.sin())));
                pending.push((self.children[state].clone(), level + 1, first_leaf));
                first_leaf += self.leaves[state];
            }
        }
        (ring(depth) + 0.5 * pitch + 16.0, places)
    }
}

/// An SVG path from rim to rim, `aside` from the line between the centres.
fn arrow((x, y): Point, (to_x, to_y): Point, radius: f64, aside: f64) -> String {
    let length = (to_x - x).hypot(to_y - y);
    if length == 0.0 {
        let side = radius / 2.0;
        let top = y - 0.87 * radius;
        return format!("M{:.1} {top:.1}c-12 -30 {:.1} -30 {radius:.1} 0", x - side, radius + 12.0);
    }
    let dx = (to_x - x) / length;
    let dy = (to_y - y) / length;

    let span = length - 2.0 * radius;
    format!(
        "M{:.1} {:.1}l{:.1} {:.1}",
        x + radius * dx + aside * dy,
        y + radius * dy - aside * dx,
        span * dx,
        span * dy
    )
}
