//! The cell array: a block of logic above each flip-flop, wired to the cells that it reads.

use askama::Template;

const CELLS_PER_ROW: usize = 8;
const CELL_WIDTH: usize = 130;
const ROW_HEIGHT: usize = 190;
const MARGIN: usize = 70;

pub struct Cell {
    pub rule: String,
    /// The cells that its next state depends on.
    pub inputs: Vec<usize>,
}

#[derive(Template)]
#[template(path = "plot/schematic.svg")]
pub struct Schematic {
    pub title: String,
    pub cells: Vec<Cell>,
}

impl Schematic {
    fn size(&self) -> (usize, usize) {
        let across = (2 * MARGIN + CELL_WIDTH * self.cells.len().min(CELLS_PER_ROW))
            .max(8 * self.title.len());
        (across, 40 + ROW_HEIGHT * self.cells.len().div_ceil(CELLS_PER_ROW))
    }

    fn centre(&self, cell: &usize) -> (usize, usize) {
        (
            MARGIN + CELL_WIDTH * (cell % CELLS_PER_ROW) + CELL_WIDTH / 2,
            80 + ROW_HEIGHT * (cell / CELLS_PER_ROW),
        )
    }

    fn reads(&self, cell: &usize, offset: isize) -> bool {
        cell.checked_add_signed(offset)
            .is_some_and(|input| self.cells[*cell].inputs.contains(&input))
    }

    /// Whether the neighbour is drawn in the same row, so that a wire can reach it.
    fn is_beside(&self, cell: &usize, offset: isize) -> bool {
        cell.checked_add_signed(offset)
            .is_some_and(|input| input / CELLS_PER_ROW == cell / CELLS_PER_ROW)
    }

    /// The inputs from further away, which are drawn as one labelled stub.
    fn distant(&self, cell: &usize) -> String {
        let inputs = self.cells[*cell].inputs.iter().filter(|input| input.abs_diff(*cell) > 1);
        mlca_base::text::abridged_to(
            &mlca_base::text::joined(inputs.map(|input| format!("x{input}")), " "),
            16,
        )
    }
}
