//! The files that `grade --atpg` writes its tests to.

use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_dft::TestSet;
use mlca_tools::files::{Staged, is_same_file};

#[derive(Clone, Debug, Default)]
pub struct TestFiles {
    pub patterns: Option<PathBuf>,
    /// The same, with X for each don't-care bit.
    pub cubes: Option<PathBuf>,
}

fn is_a_list_of_tests(start: &[u8]) -> bool {
    start.iter().all(|byte| b"01X\r\n".contains(byte))
}

impl TestFiles {
    /// Refuses, before a long search, what could not be written or would lose the `input`.
    pub fn check(&self, input: Option<&Path>) -> Result<()> {
        let paths = Vec::from_iter(self.patterns.iter().chain(&self.cubes).map(PathBuf::as_path));
        for (place, &path) in paths.iter().enumerate() {
            let mut others = paths[..place].iter().copied().chain(input);
            if others.any(|other| other == path || is_same_file(other, path)) {
                let cause = format!("{} is named twice, and would be overwritten", path.display());
                return Err(Error::input(cause, "write the tests to another file"));
            }
            Staged::check_report(path, is_a_list_of_tests)?;
        }
        Ok(())
    }

    /// Returns the names of the files.
    pub fn write(&self, tests: &TestSet, inputs: usize) -> Result<Vec<String>> {
        let write = |path: &PathBuf, lines: &mut dyn Iterator<Item = String>| {
            let text = String::from_iter(lines.map(|line| line + "\n"));
            Staged::write_in_folder(path, text.as_bytes()).map(|()| path.display().to_string())
        };
        let patterns = self
            .patterns
            .iter()
            .map(|path| write(path, &mut tests.patterns.iter().map(|it| it.bit_string())));
        let cubes = self
            .cubes
            .iter()
            .map(|path| write(path, &mut tests.cubes.iter().map(|it| it.text(inputs))));
        patterns.chain(cubes).collect()
    }
}
