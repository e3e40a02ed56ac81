//! From a stored layout to today's types.

use std::collections::BTreeMap;

/// A stored value that can become a `T`.
pub(super) trait Migrate<T> {
    fn migrate(self) -> T;
}

impl<Old: Migrate<New>, New> Migrate<Option<New>> for Option<Old> {
    fn migrate(self) -> Option<New> {
        self.map(Old::migrate)
    }
}

impl<Old: Migrate<New>, New> Migrate<Box<New>> for Box<Old> {
    fn migrate(self) -> Box<New> {
        Box::new((*self).migrate())
    }
}

impl<Old: Migrate<New>, New> Migrate<Vec<New>> for Vec<Old> {
    fn migrate(self) -> Vec<New> {
        self.into_iter().map(Old::migrate).collect()
    }
}

impl<Key: Ord, Old: Migrate<New>, New> Migrate<BTreeMap<Key, New>> for BTreeMap<Key, Old> {
    fn migrate(self) -> BTreeMap<Key, New> {
        self.into_iter().map(|(key, old)| (key, old.migrate())).collect()
    }
}

/// Types that are stored today as they always were.
macro_rules! unchanged {
    ($($type:ty),+) => {
        $(impl Migrate<Self> for $type {
            fn migrate(self) -> Self {
                self
            }
        })+
    };
}

/// Declares structs as they were stored, each with today's type that it becomes, field by field. A field that the type
/// has gained since is given its value after the list, as `+ { level: 0 }`, and nothing compiles until it is.
macro_rules! frozen {
    ($($old:ident => $new:path { $($(#[$attribute:meta])* $field:ident: $type:ty,)+ } $(+ { $($gained:ident: $value:expr),+ })?)+) => {
        $(#[derive(serde::Deserialize)]
        pub(super) struct $old {
            $($(#[$attribute])* $field: $type,)+
        }

        impl Migrate<$new> for $old {
            fn migrate(self) -> $new {
                type New = $new;
                New { $($field: self.$field.migrate(),)+ $($($gained: $value,)+)? }
            }
        })+
    };
}

pub(super) use {frozen, unchanged};
