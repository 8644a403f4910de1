//! States over time: cell 0 on the left, time running down.

use askama::Template;
use mlca_base::error::{Error, Result};

/// Blank cells between panels.
const GAP: usize = 4;
const PAPER: [u8; 3] = [0xff, 0xff, 0xff];
const INK: [u8; 3] = [0x1b, 0x2a, 0x41];

pub struct Panel {
    pub title: String,
    /// The value of each cell at each clock.
    pub rows: Vec<Vec<u8>>,
}

#[derive(Template)]
#[template(path = "plot/space_time.svg")]
pub struct SpaceTime {
    pub panels: Vec<Panel>,
    /// The number of values that a cell takes.
    pub levels: u8,
    /// Pixels for each cell.
    pub scale: usize,
}

impl SpaceTime {
    fn cells(&self) -> usize {
        self.panels[0].rows[0].len()
    }

    fn columns(&self) -> usize {
        self.panels.len() * (self.cells() + GAP) - GAP
    }

    fn clocks(&self) -> usize {
        self.panels[0].rows.len()
    }

    /// Titles need room even over a narrow automaton.
    fn panel_pixels(&self) -> usize {
        let title = self.panels.iter().map(|panel| 8 * panel.title.len()).max().unwrap_or(0);
        (self.cells() * self.scale).max(title) + 24
    }

    fn value(&self, clock: usize, column: usize) -> u8 {
        let panel = column / (self.cells() + GAP);
        let cell = column % (self.cells() + GAP);
        self.panels[panel].rows.get(clock).and_then(|row| row.get(cell)).copied().unwrap_or(0)
    }

    fn colour(&self, value: u8) -> [u8; 3] {
        let blend = |channel: usize| {
            PAPER[channel]
                - (usize::from(PAPER[channel] - INK[channel]) * usize::from(value)
                    / usize::from(self.levels - 1)) as u8
        };
        [blend(0), blend(1), blend(2)]
    }

    /// For each value but zero: its colour, and a path over the runs of cells that have it.
    fn paths(&self, panel: &Panel) -> Vec<(String, String)> {
        let mut paths = vec![String::new(); self.levels.into()];
        for (clock, row) in panel.rows.iter().enumerate() {
            let mut cell = 0;
            for run in row.chunk_by(u8::eq) {
                paths[usize::from(run[0])] += &format!("M{cell} {clock}h{0}v1h-{0}z", run.len());
                cell += run.len();
            }
        }
        let coloured = |(value, path)| {
            let [red, green, blue] = self.colour(value);
            (format!("#{red:02x}{green:02x}{blue:02x}"), path)
        };
        (0..self.levels)
            .zip(paths)
            .skip(1)
            .filter(|(_, path)| !path.is_empty())
            .map(coloured)
            .collect()
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let width = self.columns() * self.scale;
        let height = self.clocks() * self.scale;
        let row = |y: usize| (0..width).map(move |x| self.value(y / self.scale, x / self.scale));
        let pixels: Vec<_> = (0..height).flat_map(row).collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(Vec::from_iter((0..self.levels).flat_map(|value| self.colour(value))));
        let mut writer = encoder.write_header().map_err(Error::internal)?;
        writer.write_image_data(&pixels).and_then(|()| writer.finish()).map_err(Error::internal)?;
        Ok(bytes)
    }

    /// Binary cells take half a character each, so that they come out square.
    pub fn text(&self) -> String {
        let line = |glyph: &dyn Fn(usize) -> char| {
            String::from_iter((0..self.columns()).map(glyph)).trim_end().to_owned() + "\n"
        };
        if self.levels == 2 {
            let pair = |clock, column| {
                [' ', '▀', '▄', '█']
                    [usize::from(self.value(clock, column) + 2 * self.value(clock + 1, column))]
            };
            return (0..self.clocks())
                .step_by(2)
                .map(|clock| line(&|column| pair(clock, column)))
                .collect();
        }
        let shade = |value: u8| {
            [' ', '░', '▒', '▓', '█']
                [(4 * usize::from(value)).div_ceil(usize::from(self.levels - 1))]
        };
        (0..self.clocks()).map(|clock| line(&|column| shade(self.value(clock, column)))).collect()
    }
}
