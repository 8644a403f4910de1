//! Results as frozen classes whose `repr` shows their attributes.

/// A class with these attributes, and these further methods.
macro_rules! class {
    ($name:ident { $($field:ident: $type:ty,)* } $(hidden $hidden:ident; $($method:tt)*)?) => {
        #[pyclass(frozen, module = "mlca")]
        #[derive(Clone)]
        pub struct $name {
            $(#[pyo3(get)] pub $field: $type,)*
            $($hidden: String,)?
        }

        #[pymethods]
        impl $name {
            fn __repr__(this: &Bound<Self>) -> PyResult<String> {
                let show = |name| PyResult::Ok(format!("{name}={}", this.getattr(name)?.repr()?));
                Ok(format!("{}({})", stringify!($name), [$(show(stringify!($field))?),*].join(", ")))
            }

            $($($method)*)?
        }
    };
}

/// The class of a report of the library: each attribute with how to get it, and `to_json`.
macro_rules! report {
    ($name:ident from $report:ident: $source:ty { $($field:ident: $type:ty = $value:expr,)* }) => {
        $crate::results::class!($name { $($field: $type,)* } hidden json;
            fn to_json(&self) -> &str {
                &self.json
            }
        );

        impl From<&$source> for $name {
            fn from($report: &$source) -> Self {
                Self { $($field: $value,)* json: $report.to_json() }
            }
        }
    };
}

pub(crate) use {class, report};
