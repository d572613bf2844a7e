//! The standard ordered map and set, but collected by inserting.
//!
//! The standard ones collect by sorting, which compiles a copy of the sort for each type of
//! iterator. Those copies would be a tenth of the page's wasm.

use std::collections::{self, btree_map, btree_set};
use std::ops::{BitOr, Deref, DerefMut};

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent, bound(deserialize = "K: Ord + Deserialize<'de>, V: Deserialize<'de>"))]
pub struct BTreeMap<K, V>(collections::BTreeMap<K, V>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BTreeSet<T>(collections::BTreeSet<T>);

impl<K, V> BTreeMap<K, V> {
    pub fn into_keys(self) -> btree_map::IntoKeys<K, V> {
        self.0.into_keys()
    }

    pub fn into_values(self) -> btree_map::IntoValues<K, V> {
        self.0.into_values()
    }
}

impl<T: Ord + Clone> BitOr for &BTreeSet<T> {
    type Output = BTreeSet<T>;

    fn bitor(self, other: Self) -> BTreeSet<T> {
        self.union(other).cloned().collect()
    }
}

macro_rules! wrap {
    ($name:ident<$key:ident $(, $value:ident)?> of $item:ty, in $module:ident) => {
        impl<$key $(, $value)?> $name<$key $(, $value)?> {
            pub const fn new() -> Self {
                Self(collections::$name::new())
            }
        }

        impl<$key $(, $value)?> Default for $name<$key $(, $value)?> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$key $(, $value)?> Deref for $name<$key $(, $value)?> {
            type Target = collections::$name<$key $(, $value)?>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<$key $(, $value)?> DerefMut for $name<$key $(, $value)?> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }

        impl<$key: Ord $(, $value)?> FromIterator<$item> for $name<$key $(, $value)?> {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                let mut all = Self::new();
                all.extend(items);
                all
            }
        }

        impl<$key: Ord $(, $value)?, const N: usize> From<[$item; N]> for $name<$key $(, $value)?> {
            fn from(items: [$item; N]) -> Self {
                Self::from_iter(items)
            }
        }

        impl<$key $(, $value)?> IntoIterator for $name<$key $(, $value)?> {
            type Item = $item;
            type IntoIter = $module::IntoIter<$key $(, $value)?>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.into_iter()
            }
        }

        impl<'a, $key $(, $value)?> IntoIterator for &'a $name<$key $(, $value)?> {
            type Item = <Self::IntoIter as Iterator>::Item;
            type IntoIter = $module::Iter<'a, $key $(, $value)?>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }
    };
}

wrap!(BTreeMap<K, V> of (K, V), in btree_map);
wrap!(BTreeSet<T> of T, in btree_set);
