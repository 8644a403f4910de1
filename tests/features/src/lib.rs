//! Only the manifest matters. If `make test-python` compiles mlca again after `make quick`,
//! `cargo tree --edges features` shows the feature that it lacks.
