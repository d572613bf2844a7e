//! Sorting, ordered maps and sets that keep the page's download small.
//!
//! The standard sort is 6 kB of wasm for each type and comparison, and the standard map and set
//! compile it again for each type of iterator that is collected. These collect by inserting.

use std::cmp::Ordering;
use std::collections::{self, btree_map, btree_set};
use std::ops::{BitOr, Deref, DerefMut};

use serde::{Deserialize, Serialize};

/// A stable sort with little code, for wherever speed hardly matters.
pub trait SmallSort<T> {
    fn small_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn small_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.small_sort_by(|a, b| key(a).cmp(&key(b)));
    }

    fn small_sort(&mut self)
    where
        T: Ord,
    {
        self.small_sort_by(T::cmp);
    }
}

impl<T> SmallSort<T> for [T] {
    fn small_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        tiny_sort::stable::sort_by(self, compare);
    }
}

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
