//! Each command as a function from a typed request to a report that serializes as its JSON.

pub mod bist;
pub mod circuit;
pub mod core_summary;
pub mod delivery;
pub mod doctor;
pub mod fit;
pub mod generate;
pub mod grade;
pub mod plot;
pub mod remark;
pub mod signature;
pub mod stream;
pub mod verify;
