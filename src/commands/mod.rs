//! Each command as a function from a typed request to a report that serializes as its JSON.
