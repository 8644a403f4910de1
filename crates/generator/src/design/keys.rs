//! The names of the keys, and one set of values laid over another.

use super::{AutomatonOptions, CoreOptions};

macro_rules! keys {
    ($options:ident: $($key:ident)*) => {
        impl $options {
            const KEYS: &[&str] = &[$(stringify!($key)),*];

            /// Takes each value that `upper` has, and returns their keys.
            pub(super) fn overlay(&mut self, upper: Self) -> Vec<&'static str> {
                // Without `..`, a field that is missing from the list does not compile.
                let Self { $($key),* } = upper;
                let mut taken = Vec::new();
                $(if $key.is_some() {
                    self.$key = $key;
                    taken.push(stringify!($key));
                })*
                taken
            }
        }
    };
}

keys! { AutomatonOptions:
    poly poly_format rules rules_format width min_cost mirror field boundary complement inject complete
    recover programmable seed factors budget allow_non_maximal allow_unproved
}

keys! { CoreOptions:
    name kind lang reset load serial_seed seed_parameter enable data_width mask channels separation taps
    out_bits spacing mix streams assertions testbench c_header dpi fusesoc timescale
}

/// Every key of a spec file but `version`, in the order of `--help`.
pub fn known_keys() -> impl Iterator<Item = &'static str> {
    AutomatonOptions::KEYS.iter().chain(CoreOptions::KEYS).copied()
}
