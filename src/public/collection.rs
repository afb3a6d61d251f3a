//! What both heaps have in common with the standard collections.

/// The methods and traits that follow from a heap's `new`, `len`, `pop`, `extend` and `into_vec`.
macro_rules! collection {
    (impl[$($generics:tt)*] $heap:ty, of $entry:ty) => {
        impl<$($generics)*> $heap {
            /// Whether there are no entries.
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// The entries from the front to the back.
            pub fn into_sorted_vec(mut self) -> Vec<$entry> {
                std::iter::from_fn(|| self.pop()).collect()
            }
        }

        impl<$($generics)*> Default for $heap {
            fn default() -> Self {
                Self::new()
            }
        }

        /// Extends the heap that [`Self::new`] gives.
        impl<$($generics)*> FromIterator<$entry> for $heap {
            fn from_iter<I: IntoIterator<Item = $entry>>(entries: I) -> Self {
                let mut heap = Self::new();
                heap.extend(entries);
                heap
            }
        }

        impl<$($generics)*> From<Vec<$entry>> for $heap {
            fn from(entries: Vec<$entry>) -> Self {
                Self::from_iter(entries)
            }
        }

        impl<$($generics)*, const N: usize> From<[$entry; N]> for $heap {
            fn from(entries: [$entry; N]) -> Self {
                Self::from_iter(entries)
            }
        }

        /// Yields the entries in the order of [`Self::into_vec`].
        impl<$($generics)*> IntoIterator for $heap {
            type Item = $entry;
            type IntoIter = std::vec::IntoIter<$entry>;

            fn into_iter(self) -> Self::IntoIter {
                self.into_vec().into_iter()
            }
        }
    };
}
pub(super) use collection;
