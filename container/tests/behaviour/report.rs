//! What a boot that is refused prints.

use cdi::prelude::*;

trait Clock: Send + Sync {}

#[bean]
struct Till(#[inject] Arc<dyn Clock>, #[inject] Arc<dyn Clock>);

#[bean]
struct Shelf(#[inject] Arc<dyn Clock>, #[inject] Arc<dyn Clock>);

#[test]
fn a_cause_is_printed_once_unless_all_is_asked_for() {
    let builder = Container::builder().scan(module_path!());
    let error = builder.boot_blocking().unwrap_err();
    let (brief, whole) = (format!("{error}"), format!("{error:#}"));

    assert_eq!(brief.matches("error[").count(), 1, "{brief}");
    assert!(brief.contains("no bean for `dyn Clock`\n"), "{brief}");
    assert!(brief.contains("and 1 more"), "{brief}");
    assert_eq!(whole.matches("report::Clock`, required by").count(), 4);
    assert_eq!(error.problems().len(), 4);
}
