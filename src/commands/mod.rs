//! Each command as a function from a typed request to a report that serializes as its JSON.

pub mod analyze;
pub mod bist;
pub mod circuit;
pub mod decimal;
pub mod delivery;
pub mod doctor;
pub mod fit;
pub mod generate;
pub mod grade;
pub mod period;
pub mod phase;
pub mod plot;
pub mod poly;
pub mod remark;
pub mod run;
pub mod search;
pub mod signature;
pub mod stream;
pub mod summary;
pub mod synth;
pub mod test_files;
pub mod verify;
pub mod verify_self_test;
