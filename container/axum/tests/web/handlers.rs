//! `check_handlers!`. The tests of `cdi-lint` check the same handlers.

mod miswired;

use cdi_axum::check_handlers;

use self::miswired::{bare, faulty, sound};
use crate::support::boot;

#[tokio::test]
async fn every_bad_parameter_is_reported_with_its_code() {
    let container = boot(module_path!()).await;
    assert!(container.wiring().warnings().is_empty());
    check_handlers!(&container, bare, sound).unwrap();

    let error = check_handlers!(&container, sound, faulty).unwrap_err();
    let report = error.to_string();
    let faults: Vec<_> = (report.lines())
        .filter_map(|line| Some(line.split_once(" of `web::handlers::miswired::faulty`")?.0))
        .collect();
    assert_eq!(
        faults,
        [
            "error[unsatisfied-dependency]: parameter 2",
            "error[ambiguous-dependency]: parameter 3",
            "error[unproxyable-dependency]: parameter 4",
        ]
    );
}
