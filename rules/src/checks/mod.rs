//! The checks that only read a finished wiring, one file for each diagnostic code.
//!
//! A fault that a pass has to decide how to get past, such as a descriptor entry that names
//! nothing, is reported by that pass.
//!
//! A check may go through only the rows [in focus](crate::wiring::Focus) if its verdict on a row
//! hangs on nothing but that row, its bean, and the [`WiredBean`](crate::WiredBean)s that those get.

mod ambiguous_dependency;
mod ambiguous_name;
mod async_dependency;
mod captive_dependency;
mod inactive_wrapper;
mod invalid_declaration;
mod invalid_decorator;
mod invalid_descriptor;
mod invalid_injection_point;
mod invalid_interceptor;
mod invalid_observer;
mod missing_injectable;
mod missing_transaction_manager;
mod not_passivation_capable;
mod scope_promotion;
mod subjects;
mod supplies;
mod unbound_binding;
mod undelivered_event;
mod unmarked_implementation;
mod unobserved_event;
mod unproxyable_dependency;
mod unsatisfied_dependency;
mod unused_bean;
mod unverified_dependency;
mod wrapped_mocks;

use crate::diagnostic::Diagnostic;
use crate::settings::Settings;
use crate::wiring::Wiring;

type Check = fn(&Wiring, &Settings<'_>, &mut Vec<Diagnostic>);

pub(crate) const ALL: &[Check] = &[
    ambiguous_dependency::check,
    ambiguous_name::check,
    async_dependency::check,
    captive_dependency::check,
    invalid_declaration::check,
    invalid_decorator::check,
    invalid_descriptor::check,
    invalid_injection_point::check,
    invalid_interceptor::check,
    invalid_observer::check,
    missing_injectable::check,
    missing_transaction_manager::check,
    not_passivation_capable::check,
    scope_promotion::check,
    supplies::check,
    undelivered_event::check,
    unobserved_event::check,
    unproxyable_dependency::check,
    unsatisfied_dependency::check,
    unused_bean::check,
    unverified_dependency::check,
    wrapped_mocks::check,
    // These keep quiet where one of the above has said what is wrong.
    inactive_wrapper::check,
    unbound_binding::check,
    unmarked_implementation::check,
];
