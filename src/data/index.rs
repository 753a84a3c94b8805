//! The three ways in which an item is numbered, as types that cannot be mixed up.

use typed_index_collections::TiVec;

macro_rules! index {
    ($(#[$doc:meta])* $name:ident, $list:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        pub type $list<T> = TiVec<$name, T>;

        impl $name {
            /// Its row in a matrix over all of its kind.
            #[inline]
            pub fn row(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            #[inline]
            fn from(row: usize) -> Self {
                Self(row as u32)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(index: $name) -> Self {
                index.row()
            }
        }
    };
}

index!(
    /// An item among all those of a dataset.
    ItemIndex,
    ByItem
);
index!(
    /// An item among those that a model fits, and so its score among the parameters.
    Place,
    ByPlace
);
index!(
    /// An item among those that one ranking orders.
    Member,
    ByMember
);
