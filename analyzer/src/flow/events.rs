//! The calls that fire an event.

use super::interpreter::Interpreter;
use super::methods::Method;
use super::trace::{Firing, Request};
use super::types;
use super::value::{Kind, Selection, Value};

impl Interpreter<'_> {
    /// `container.event()`.
    pub(super) fn new_event(&mut self, container: &Value, method: &Method<'_>) -> Value {
        let selection = Selection {
            boot: None,
            point: None,
            qualifiers: Some(Vec::new()),
        };
        let ty = self.sibling(&container.ty, "Event", &[method.generic()]);
        Value::new(ty, Kind::Instance(selection))
    }

    /// Notes a firing, and leaves its result to its signature. An `Event` selects as an `Instance` does.
    pub(super) fn event_method(&mut self, event: &Value, method: &Method<'_>) -> Option<Value> {
        match (method.name.as_str(), &method.arguments[..]) {
            ("select" | "select_type", _) => return self.instance_method(event, method),
            ("fire" | "fire_async", [fired]) => self.fire(event, fired, method),
            _ => {}
        }
        None
    }

    fn fire(&mut self, event: &Value, fired: &Value, method: &Method<'_>) {
        // Each function that fires is surveyed by itself.
        let is_own = self.leading.is_none() && self.frame.call.function.id == self.start.id;
        let ty = types::filled(&types::argument(&event.ty, 0), &fired.ty);
        if !is_own || method.is_guess || ty.first_doubtful().is_some() {
            return;
        }

        let (point, qualifiers) = match event.kind() {
            Kind::Instance(selection) => (selection.point, selection.qualifiers.clone()),
            _ => (None, None),
        };
        let firing = Firing {
            place: self.place(method.site),
            request: Request { ty, qualifiers },
            point,
            is_async: method.name == "fire_async",
        };
        if !self.firings.contains(&firing) {
            self.firings.push(firing);
        }
    }
}
