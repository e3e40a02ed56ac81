//! The keys that give a floor, which `[world]` and `[[level]]` share.

use std::fmt;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

/// Declares both tables. Serde's `flatten` would lose the place of an error.
macro_rules! floors {
    ($($(#[$about:meta])* $key:ident: $type:ty,)+) => {
        /// The floor, given by one of `walkable` and `file`.
        #[derive(Debug, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields, expecting = "a table")]
        pub(crate) struct WorldEntry {
            $($(#[$about])* pub(crate) $key: $type,)+
        }

        /// One storey, with its floor given by one of `walkable` and `file`. All share one x and y.
        #[derive(Debug, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields, expecting = "a table")]
        pub(crate) struct LevelEntry {
            /// What `level` keys call it. Left out: its number.
            pub(crate) name: Option<String>,
            /// The height of its floor. Default: 0.
            pub(crate) elevation: Option<f64>,
            $($(#[$about])* $key: $type,)+
        }

        impl LevelEntry {
            pub(crate) fn floor(&self) -> WorldEntry {
                WorldEntry { $($key: Clone::clone(&self.$key),)+ }
            }
        }
    };
}

floors! {
    /// Polygons as well-known text. Holes are obstacles.
    walkable: Option<String>,
    /// A .wkt, .geojson, .zip (IMDF), .dxf, .svg, .png, .pgm, .yaml (ROS) or .map file, from the scenario's folder.
    file: Option<PathBuf>,
    /// The layers of a drawing whose lines are walls. The floor is what lies among them.
    walls: Option<Vec<String>>,
    /// The unit of the plan, whatever its file says: m, cm, mm, in or ft.
    unit: Option<String>,
    /// Metres for each pixel or unit of the plan, instead of `unit`.
    scale: Option<f64>,
    /// The level to read from an indoor map that has several. Default: the ground.
    storey: Option<StoreyName>,
}

/// What an indoor map calls a level.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a number or a name")]
pub(crate) enum StoreyName {
    Number(f64),
    Text(String),
}

impl fmt::Display for StoreyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}
