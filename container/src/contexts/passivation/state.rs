//! Turns a value into JSON from which it comes back the same.

use serde::Serialize;
use serde::ser::{self, Error as _, Serializer};
use serde_json::{Error, Value as Json};

/// serde_json reads 128 levels, and the record of a session takes some of those.
const DEEPEST: usize = 112;

/// The JSON that `value` is saved as.
///
/// Where `serde_json::to_value` would write what cannot be read back the same, this fails: for
/// NaN and the infinities, for a `Some` of what is written as `null`, and for nesting of more than
/// 112 levels.
///
/// ```
/// use cdi::context::to_state;
///
/// assert_eq!(to_state(&[0.5]).unwrap().to_string(), "[0.5]");
/// assert!(to_state(&[f64::NAN]).is_err());
/// assert!(to_state(&Some(None::<u8>)).is_err());
/// ```
pub fn to_state<T: ?Sized + Serialize>(value: &T) -> Result<Json, Error> {
    value.serialize(Check::default())?;
    serde_json::to_value(value)
}

/// Walks a value and writes nothing.
#[derive(Clone, Copy, Default)]
struct Check {
    depth: usize,
    is_in_some: bool,
}

impl Check {
    fn null(self) -> Result<(), Error> {
        if self.is_in_some {
            return Err(Error::custom("JSON cannot tell this `Some` from `None`"));
        }
        Ok(())
    }

    fn nested(self, levels: usize) -> Result<Self, Error> {
        let (depth, is_in_some) = (self.depth + levels, false);
        if depth > DEEPEST {
            let message = format!("it is nested more than {DEEPEST} levels deep");
            return Err(Error::custom(message));
        }
        Ok(Self { depth, is_in_some })
    }
}

macro_rules! accept {
    ($($method:ident($($ty:ty),*);)*) => {$(
        fn $method(self, $(_: $ty),*) -> Result<(), Error> {
            Ok(())
        }
    )*};
}

macro_rules! nest {
    ($($method:ident($($ty:ty),*) -> $compound:ident, $levels:literal;)*) => {$(
        type $compound = Self;

        fn $method(self, $(_: $ty),*) -> Result<Self, Error> {
            self.nested($levels)
        }
    )*};
}

impl Serializer for Check {
    type Ok = ();
    type Error = Error;

    accept! {
        serialize_bool(bool);
        serialize_i8(i8);
        serialize_i16(i16);
        serialize_i32(i32);
        serialize_i64(i64);
        serialize_i128(i128);
        serialize_u8(u8);
        serialize_u16(u16);
        serialize_u32(u32);
        serialize_u64(u64);
        serialize_u128(u128);
        serialize_char(char);
        serialize_str(&str);
        serialize_bytes(&[u8]);
        serialize_unit_variant(&str, u32, &str);
    }

    nest! {
        serialize_seq(Option<usize>) -> SerializeSeq, 1;
        serialize_tuple(usize) -> SerializeTuple, 1;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct, 1;
        serialize_tuple_variant(&str, u32, &str, usize) -> SerializeTupleVariant, 2;
        serialize_map(Option<usize>) -> SerializeMap, 1;
        serialize_struct(&str, usize) -> SerializeStruct, 1;
        serialize_struct_variant(&str, u32, &str, usize) -> SerializeStructVariant, 2;
    }

    fn serialize_f32(self, number: f32) -> Result<(), Error> {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Result<(), Error> {
        if !number.is_finite() {
            return Err(Error::custom(format!("JSON cannot hold {number}")));
        }
        Ok(())
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.null()
    }

    fn serialize_unit(self) -> Result<(), Error> {
        self.null()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<(), Error> {
        self.null()
    }

    fn serialize_some<T: ?Sized + Serialize>(mut self, value: &T) -> Result<(), Error> {
        self.is_in_some = true;
        value.serialize(self)
    }

    fn serialize_newtype_struct<T>(self, _: &str, value: &T) -> Result<(), Error>
    where
        T: ?Sized + Serialize,
    {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T>(self, _: &str, _: u32, _: &str, value: &T) -> Result<(), Error>
    where
        T: ?Sized + Serialize,
    {
        value.serialize(self.nested(1)?)
    }
}

macro_rules! compounds {
    ($($compound:ident { $($method:ident($($name:ty)?)),* })*) => {$(
        impl ser::$compound for Check {
            type Ok = ();
            type Error = Error;

            $(fn $method<T>(&mut self, $(_: $name,)? value: &T) -> Result<(), Error>
            where
                T: ?Sized + Serialize,
            {
                value.serialize(*self)
            })*

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

compounds! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key(), serialize_value() }
    SerializeStruct { serialize_field(&str) }
    SerializeStructVariant { serialize_field(&str) }
}
