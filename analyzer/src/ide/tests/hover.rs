use super::{ask, shop_at};

#[track_caller]
fn check(fixture: &str, profile: Option<&str>, expected: &str) {
    let hover = ask(fixture, |analysis, at| analysis.hover(at, profile).unwrap());
    assert_eq!(hover.map(|it| it.text).unwrap_or_default(), expected);
}

#[test]
fn a_point_shows_each_profile_that_differs() {
    let expected = "\
In `app`:

Gets `app::Card`, through a client proxy

- Scope: `RequestScoped`
- Qualifiers: `default`
- Calls pass through: `app::Guard` → `app::Retry` (decorator)
- Calls to `refund` pass through: `app::Guard` → `app::Watch` → `app::Retry` (decorator)

Not chosen:

- `app::Cash` is qualified `Fast`, so it is no `default` bean
- `app::Sandbox` is an alternative that is not selected

---

In `app` with the profile `staging`:

Gets `app::Sandbox`, directly

- Scope: `Dependent`
- Qualifiers: `default`
- Calls pass through: `app::Retry` (decorator)

Not chosen:

- `app::Card` yields to the alternative `app::Sandbox`
- `app::Cash` is qualified `Fast`, so it is no `default` bean";
    check(&shop_at("$0usual"), None, expected);
}

#[test]
fn a_point_in_a_library_shows_each_deployment_that_differs() {
    let fixture = "\
//- lib/src/lib.rs
#[cdi::bean] pub struct Server { #[inject] $0port: u16 }
//- app/src/main.rs deps=lib
use lib as _;
#[cdi::produces] const PORT: u16 = 80;
//- tool/src/main.rs deps=lib
use lib as _;
";
    let expected = "\
In `app`:

Gets `app::PORT`, as a clone

- Scope: `Dependent`
- Qualifiers: `default`

---

In `tool`:

Unsatisfied: no bean is `u16`.";
    check(fixture, None, expected);
}

#[test]
fn an_event_lists_its_observers_in_order() {
    let expected = "\
Notifies, in order:

- `app::record` observes `app::Paid`, by `fire`
- `app::mail` observes `app::Paid`, by `fire`

Only with other qualifiers:

- `app::hurry` observes `app::Paid` qualified `Fast`, by `fire`";
    check(&shop_at("$0paid"), None, expected);
}

#[test]
fn a_disabled_bean_and_its_points_say_why() {
    let bean = "\
Bean `app::Sandbox`, which is an alternative that is not selected

- Types: `app::Sandbox`, `dyn app::Pay`
- Scope: `Dependent`
- Qualifiers: `default`";
    check(&shop_at("struct $0Sandbox"), Some("other"), bean);

    let point = "\
Never injected: `app::Sandbox` is an alternative that is not selected.

It would get:

- `app::Ledger` (`Dependent`)";
    check(&shop_at("$0spare"), Some("other"), point);
}

#[test]
fn bindings_and_delegates_name_the_other_side() {
    check(
        &shop_at("#[bindings($0Timed)]"),
        None,
        "Intercepted by:\n\n- `app::Watch`",
    );
    check(
        &shop_at("$0inner"),
        Some("other"),
        "Decorates:\n\n- `app::Card` (`RequestScoped`)",
    );
    check(&shop_at("$0total"), None, "");
}
