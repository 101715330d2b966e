//! Typed indices into the tables of a [`Model`](super::Model).

/// An index into a [`Table`](super::Table).
pub trait Id: Copy {
    /// The id of the row at `index`.
    fn from_index(index: usize) -> Self;

    /// The position of the row.
    fn index(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self(u32::try_from(index).expect("a table has fewer than 2^32 rows"))
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A Rust type. The front end gives two types one id exactly when rustc would call them equal.
    TypeId,
    /// A bean, producer, interceptor or decorator.
    BeanId,
    /// An injection point.
    PointId,
    /// A `#[bean] impl`.
    ImplId,
    /// A constructor, initializer, lifecycle callback or interceptor method.
    CallbackId,
    /// A method that carries interceptor bindings of its own.
    BoundMethodId,
    /// A disposer.
    DisposerId,
    /// An observer.
    ObserverId,
    /// Something the container injects into but does not own.
    TargetId,
    /// A place where the program looks a bean up.
    LookupId,
    /// A scope.
    ScopeId,
    /// A qualifier or binding value. Values whose binding members are equal share one id.
    AnnotationId,
    /// Something a front end cannot see through.
    ObstacleId,
    /// A loaded descriptor.
    DescriptorId,
}

/// A place in source code. Only the front end that made it can read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location(pub u64);
