//! What the name of a field's type tells about whether the field has state.

/// What a value of some type holds that can change behind a shared reference.
///
/// A macro cannot look a type up, so both sides go by the names of the usual ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holding {
    /// Nothing: it is plain data, or a handle of the container.
    Nothing,
    /// Only what its type arguments do.
    Arguments,
    /// It may hold anything.
    State,
}

impl Holding {
    /// That of the type with this name.
    pub fn of(name: &str) -> Self {
        match name {
            "bool" | "char" | "f32" | "f64" | "str" | "String" | "Duration" | "PathBuf" => {
                Self::Nothing
            }
            "u8" | "u16" | "u32" | "u64" | "u128" | "usize" | "PhantomData" => Self::Nothing,
            "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => Self::Nothing,
            "Current" | "Instance" | "Event" | "Container" | "Conversation" => Self::Nothing,
            "Arc" | "Box" | "Cow" | "Option" | "Vec" | "VecDeque" => Self::Arguments,
            "HashMap" | "HashSet" | "BTreeMap" | "BTreeSet" => Self::Arguments,
            _ => Self::State,
        }
    }
}
