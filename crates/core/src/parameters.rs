use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// What there is to say about one parameter of a plug-in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its key.
    pub name: &'static str,
    /// What it does.
    pub about: &'static str,
    /// Its unit; empty if it has none.
    pub unit: &'static str,
    /// The least and the greatest value allowed, if it is a number.
    pub range: Option<(f32, f32)>,
}

impl Parameter {
    #[doc(hidden)]
    pub const fn new(name: &'static str, about: &'static str, limits: &[(&'static str, f32, f32)]) -> Self {
        match *limits {
            [(unit, low, high)] => Self { name, about, unit, range: Some((low, high)) },
            _ => Self { name, about, unit: "", range: None },
        }
    }
}

/// A plug-in's table of parameters. Declare one with [`parameters!`](crate::parameters!).
pub trait Parameters: Default + Serialize + DeserializeOwned {
    /// Each parameter, in order.
    const LIST: &'static [Parameter];

    /// Those that earlier releases had. They are still accepted, and do nothing.
    const RETIRED: &'static [&'static str] = &[];

    /// Refuses the first number that is out of its range.
    fn check_ranges(&self) -> Result<(), Error>;
}

/// Declares a struct of parameters with their defaults, units and ranges in one place. From it come `Default`, serde
/// support that refuses unknown keys, range checks, and the entries of `passerby models` and the JSON Schema.
///
/// Keys that have lost their use can follow in a block `retired { name: type = default; }`. They stay accepted.
///
/// The name `passerby_core` must be in scope: as a dependency, or imported from a crate that passes it on.
///
/// ```
/// use passerby_core::{Parameters, parameters};
///
/// parameters! {
///     /// Keeps its distance.
///     pub struct Shy {
///         /// The distance kept.
///         distance: f32 = 1.5, "m", 0.0 => 10.0;
///         /// Whether it minds walls too.
///         walls: bool = true;
///     }
/// }
///
/// assert!(Shy::default().check_ranges().is_ok());
/// assert!(Shy { distance: -1.0, ..Shy::default() }.check_ranges().is_err());
/// ```
#[macro_export]
macro_rules! parameters {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $about:literal])+
                $field:ident: $type:ty = $default:expr $(, $unit:literal, $low:expr => $high:expr)?;
            )*
        }
        $(retired { $($old:ident: $old_type:ty = $old_default:expr;)* })?
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, $crate::__serde::Serialize, $crate::__serde::Deserialize)]
        #[serde(crate = "passerby_core::__serde", default, deny_unknown_fields)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[doc = $about])+ $visibility $field: $type,)*
            $($(#[doc = "No longer has any effect."] pub $old: $old_type,)*)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($($old: $old_default,)*)? }
            }
        }

        impl $crate::Parameters for $name {
            const LIST: &'static [$crate::Parameter] = &[
                $($crate::Parameter::new(stringify!($field), concat!($($about),+), &[$(($unit, $low, $high))?]),)*
                $($($crate::Parameter::new(stringify!($old), "No longer has any effect.", &[]),)*)?
            ];
            const RETIRED: &'static [&'static str] = &[$($(stringify!($old),)*)?];

            fn check_ranges(&self) -> ::std::result::Result<(), $crate::Error> {
                $($($crate::ensure_within(stringify!($field), self.$field as f32, $low..=$high)?;)?)*
                Ok(())
            }
        }
    };
}
