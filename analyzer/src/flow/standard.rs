//! What the functions of std do with the values that are followed.

use smol_str::{ToSmolStr, format_smolstr};

use super::collections::list;
use super::expressions::{positional, tuple};
use super::interpreter::{Flow, Interpreter, Stop};
use super::methods::Method;
use super::trace::Handling;
use super::types::{self, STRING};
use super::value::{Kind, Value};
use crate::body::Site;
use crate::names::standard::VEC;
use crate::summary::{Literal, Name};
use crate::types::{Head, Ty};

impl Interpreter<'_> {
    /// A function of a module.
    pub(super) fn standard_function(
        &mut self,
        path: &str,
        generics: &[Ty],
        arguments: Vec<Value>,
        site: Site,
    ) -> Flow {
        let borrowed = |position: usize| match arguments.get(position).map(Value::kind) {
            Some(Kind::Borrowed(location)) => Some(location.clone()),
            _ => None,
        };

        match (path, borrowed(0), &arguments[..], generics) {
            ("std::process::exit", _, [code], _) if is_zero(code) => Err(Stop::Leaves),
            ("std::process::exit" | "std::process::abort", ..) => {
                arguments.iter().for_each(|it| self.exit_with(it));
                Err(Stop::Fails)
            }
            ("std::mem::take" | "std::mem::replace", Some(location), [_, new @ ..], _) => {
                let location = self.through(location);
                let old = self.load(&location);
                let new = new
                    .first()
                    .cloned()
                    .unwrap_or_else(|| self.default_of(old.ty.clone()));
                self.write(&location, &new);
                Ok(old)
            }
            (
                "std::convert::identity"
                | "std::hint::black_box"
                | "std::future::ready"
                | "std::panic::AssertUnwindSafe",
                _,
                [value],
                _,
            ) => Ok(value.clone()),
            ("std::thread::spawn", _, [code], _) => {
                let made = self
                    .hand_over(code, None, site)
                    .unwrap_or_else(Value::unknown);
                let ty = types::standard("std::thread::JoinHandle", [made.ty.clone()]);
                Ok(Value::new(ty, Kind::Record(None, positional(vec![made]))))
            }
            ("std::panic::catch_unwind", _, [code], _) if self.is_test() => {
                let earlier = self.attempts.len();
                self.hand_over(code, None, site);
                self.attempts[earlier..]
                    .iter_mut()
                    .for_each(|it| it.handling = Handling::Expected);
                Ok(Value::of_type(types::result(types::unknown())))
            }
            ("std::sync::mpsc::channel" | "std::sync::mpsc::sync_channel", ..) => {
                let item = generics.first().cloned().unwrap_or_else(types::unknown);
                let end = |name| {
                    let path = format!("std::sync::mpsc::{name}");
                    Value::of_type(types::standard(&path, [item.clone()]))
                };
                let sender = if arguments.is_empty() {
                    "Sender"
                } else {
                    "SyncSender"
                };
                Ok(tuple(vec![end(sender), end("Receiver")]))
            }
            ("std::iter::once", _, [item], _) => Ok(list(None, vec![item.clone()])),
            ("std::env::var", ..) => Ok(Value::of_type(types::result(types::standard(STRING, [])))),
            ("std::env::current_dir", ..) => Ok(Value::of_type(types::result(types::standard(
                "std::path::PathBuf",
                [],
            )))),
            ("std::any::type_name", _, _, [ty]) if ty.first_unknown().is_none() => {
                Ok(text(ty.to_smolstr()))
            }
            _ => self.unfollowed(arguments, types::foreign(), site),
        }
    }

    /// A function of a type.
    pub(super) fn standard_associated(
        &mut self,
        owner: &Ty,
        name: &str,
        arguments: &[Value],
        site: Site,
    ) -> Option<Flow> {
        let around = |inner: &Value| {
            let ty = types::filled(&types::argument(owner, 0), &inner.ty);
            Ty::new(owner.head().clone(), [ty])
        };

        Some(Ok(match (types::standard_name(owner)?, name, arguments) {
            ("Default", "default", []) => self.default_of(types::unknown()),
            ("Box", "pin" | "leak", [inner]) => inner.clone(),
            ("ExitCode", "from", [code]) if !is_zero(code) => {
                self.exit_with(code);
                match code.kind() {
                    Kind::Choice(_) => Value::of_type(owner.clone()),
                    _ => Value::variant(owner.clone(), "FAILURE", None),
                }
            }
            ("Arc" | "Box", "from", [_]) if !owner.args().is_empty() => {
                Value::of_type(owner.clone())
            }
            ("LazyLock" | "LazyCell", "new", [code]) => {
                let made = self
                    .hand_over(code, None, site)
                    .unwrap_or_else(Value::unknown);
                made.with_type(around(&made))
            }
            ("LazyLock" | "LazyCell", "force", [cell]) | ("Arc", "unwrap_or_clone", [cell]) => {
                cell.with_type(types::innermost(&cell.ty))
            }
            // What is behind a lock can change with no `&mut` in sight.
            ("Mutex" | "RwLock" | "RefCell" | "Cell", "new", [inner]) => {
                match inner.holds().builder {
                    true => Value::of_type(around(inner)),
                    false => inner.forgotten().with_type(around(inner)),
                }
            }
            (_, "new", [inner]) if types::pointee(owner).is_some() => {
                let inner = self.coerce(inner, &types::argument(owner, 0));
                inner.with_type(around(&inner))
            }
            ("String" | "PathBuf" | "Path", "from" | "new", [inner]) => {
                self.converted(inner, owner.clone())
            }
            ("String", "new", []) => text(Name::default()).with_type(owner.clone()),
            ("Vec", "new" | "with_capacity", _) => {
                list(Some(types::argument(owner, 0)), Vec::new())
            }
            ("Vec", "from", [items]) => {
                items.with_type(Ty::new(owner.head().clone(), [types::element(&items.ty)]))
            }
            ("Duration" | "Instant" | "SystemTime", _, _)
                if name == "now" || name.starts_with("from_") =>
            {
                Value::of_type(owner.clone())
            }
            ("IpAddr" | "SocketAddr", "from" | "new", _) => Value::of_type(owner.clone()),
            (atomic, "new", _) if atomic.starts_with("Atomic") && atomic != "AtomicPtr" => {
                Value::of_type(owner.clone())
            }
            // Whether it is generic is not known, and so neither are its arguments.
            (_, "new" | "default", []) if owner.args().is_empty() => Value::of_type(Ty::new(
                owner.head().clone(),
                [types::unknown(), types::unknown()],
            )),
            (_, "new" | "default", []) => Value::of_type(owner.clone()),
            _ => return None,
        }))
    }

    pub(super) fn standard_method(
        &mut self,
        receiver: &Value,
        method: &Method<'_>,
    ) -> Option<Flow> {
        if self.is_fallible(receiver) {
            return self.outcome_method(receiver, method);
        }

        let inner = receiver.with_type(types::argument(&receiver.ty, 0));
        let name = method.name.as_str();
        Some(Ok(match (types::standard_name(&receiver.ty), name) {
            (Some("Mutex" | "RwLock"), "lock" | "read" | "write" | "into_inner" | "get_mut") => {
                Value::variant(types::result(inner.ty.clone()), "Ok", Some(inner))
            }
            (Some("RefCell" | "Cell"), "borrow" | "borrow_mut" | "into_inner" | "take" | "get") => {
                inner
            }
            (Some("OnceLock" | "OnceCell"), "get") => {
                let mut set = self
                    .filled
                    .iter()
                    .filter(|(cell, _)| cell.is_same(receiver));
                match (set.next(), set.next()) {
                    (Some((_, only)), None) => Value::new(
                        types::option(inner.ty),
                        Kind::Attempt(Vec::new(), only.clone()),
                    ),
                    _ => Value::of_type(types::option(inner.ty)),
                }
            }
            (Some("OnceLock" | "OnceCell"), "get_or_init") => {
                let made = self.hand_over(&method.argument(0), None, method.site);
                self.coerce(&made.unwrap_or_else(Value::unknown), &inner.ty)
            }
            (Some("OnceLock" | "OnceCell"), "set") if method.argument(0).holds().container => {
                self.filled.push((receiver.clone(), method.argument(0)));
                Value::of_type(types::result(types::unit()))
            }
            (Some("JoinHandle"), "join") => {
                let made = receiver
                    .field("0")
                    .cloned()
                    .unwrap_or_else(|| Value::of_type(inner.ty));
                Value::variant(types::result(made.ty.clone()), "Ok", Some(made))
            }
            (Some("LocalKey"), "with") => {
                return Some(self.call_value(&method.argument(0), vec![inner], method.site));
            }
            (Some("Arc" | "Box" | "Rc"), "as_ref" | "as_mut" | "deref") => inner,
            _ if types::is_text(&receiver.ty) => return self.text_method(receiver, method).map(Ok),
            _ => return self.collection_method(receiver, method),
        }))
    }

    fn text_method(&mut self, receiver: &Value, method: &Method<'_>) -> Option<Value> {
        let string = || types::standard(STRING, []);
        Some(match method.name.as_str() {
            "as_str" | "as_ref" | "as_path" => {
                receiver.with_type(types::reference(Ty::primitive("str")))
            }
            "to_string" | "to_owned"
                if !types::innermost(&receiver.ty)
                    .short_name()
                    .starts_with("Path") =>
            {
                receiver.with_type(string())
            }
            "to_path_buf" | "to_owned" => {
                receiver.with_type(types::standard("std::path::PathBuf", []))
            }
            "join" => {
                let part = self.narrowed(&method.argument(0));
                let joined = receiver
                    .text()
                    .zip(part.text())
                    .filter(|(_, it)| !it.starts_with('/'));
                let joined =
                    joined.map_or_else(Value::unknown, |(a, b)| text(format_smolstr!("{a}/{b}")));
                joined.with_type(types::standard("std::path::PathBuf", []))
            }
            "trim" => text(receiver.text()?.trim().into()),
            "split" => {
                let separator = match self.narrowed(&method.argument(0)).kind() {
                    Kind::Literal(Literal::Char(it)) => it.to_smolstr(),
                    Kind::Literal(Literal::String(it)) => it.clone(),
                    _ => return None,
                };
                let parts = receiver.text()?.split(&*separator);
                list(None, parts.map(|it| text(it.into())).collect())
            }
            "parse" => Value::of_type(types::result(method.generic())),
            _ => return None,
        })
    }

    /// A method of one of the traits that turn any value into another.
    pub(super) fn conversion(&mut self, receiver: &Value, method: &Method<'_>) -> Option<Flow> {
        Some(Ok(match (method.name.as_str(), &method.arguments[..]) {
            ("into", []) => self.converted(receiver, types::unknown()),
            ("to_string", []) => Value::of_type(types::standard(STRING, [])),
            ("to_owned", []) => match types::referent(&receiver.ty).head() {
                Head::Slice => {
                    receiver.with_type(types::standard(VEC, [types::element(&receiver.ty)]))
                }
                // Another crate's type may have an owned form of another name.
                Head::Unknown(_) => Value::of_type(types::referent(&receiver.ty).clone()),
                _ => self.cloned(receiver),
            },
            ("collect", []) if !method.generics.is_empty() => Value::of_type(method.generic()),
            ("as_ref" | "as_mut" | "borrow" | "boxed" | "into_future", []) => {
                receiver.clone().maybe()
            }
            _ => return None,
        }))
    }

    /// What `From` makes of `value`.
    fn converted(&mut self, value: &Value, ty: Ty) -> Value {
        let value = self.read(value);
        self.map(&value, &mut |_, it| match it.kind() {
            Kind::Literal(Literal::String(_)) => it.with_type(ty.clone()),
            _ if types::is_unknown(&ty) && *it.ty.head() != Head::Tuple => it.maybe(),
            _ => Value::of_type(ty.clone()),
        })
    }
}

fn is_zero(value: &Value) -> bool {
    matches!(value.kind(), Kind::Literal(Literal::Integer(0)))
}

pub(super) fn text(text: Name) -> Value {
    Value::literal(Literal::String(text))
}
