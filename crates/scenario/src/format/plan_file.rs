//! The keys that give a floor, which `[world]` and `[[level]]` share.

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
    /// A .wkt, .geojson, .dxf or .map file, from the scenario's folder.
    file: Option<PathBuf>,
}
