//! `#[assisted]`.

use cdi::prelude::*;

use crate::support::Log;

#[bean]
struct Pen(#[inject] Log);

#[bean]
impl Pen {
    #[pre_destroy]
    fn cap(&self) {
        self.0.add("capped");
    }
}

#[injectable]
struct Letter {
    #[assisted]
    container: String,
    #[inject]
    pen: Arc<Pen>,
    #[init(2)]
    pages: u8,
    #[assisted]
    stamp: std::rc::Rc<u32>,
}

#[injectable]
struct Note(#[assisted] u8, u8);

#[test]
fn a_struct_is_made_of_what_is_passed_and_what_is_injected() {
    let (container, log) = boot!();
    let letter = Letter::inject(&container, "envelope".to_owned(), 95.into()).unwrap();
    letter.pen.0.add("written");
    assert_eq!(
        (&*letter.container, letter.pages, *letter.stamp),
        ("envelope", 2, 95)
    );

    drop(letter);
    assert_eq!(log.take(), ["written", "capped"]);

    let note = Note::inject(&container, 7).unwrap();
    assert_eq!((note.0, note.1), (7, 0));
}

#[injectable]
#[allow(
    clippy::needless_lifetimes,
    reason = "`call` must carry a named one over"
)]
fn sign<'a>(
    #[assisted] name: &'a str,
    pen: Arc<Pen>,
    #[assisted] (from, to): (usize, usize),
) -> &'a str {
    pen.0.add(name);
    &name[from..to]
}

#[injectable]
async fn post(log: Log, #[assisted] mut sack: Vec<u8>) -> usize {
    tokio::task::yield_now().await;
    log.add("posted");
    sack.push(0);
    sack.len()
}

#[tokio::test]
async fn a_function_is_called_with_what_is_passed_and_what_is_injected() {
    let (container, log) = boot!();
    assert_eq!(
        sign::call(&container, &String::from("Ada"), (0, 1)).unwrap(),
        "A"
    );
    assert_eq!(log.take(), ["Ada", "capped"]);

    let posted = tokio::spawn(async move { post::call(&container, vec![1]).await });
    assert_eq!(posted.await.unwrap().unwrap(), 2);
    assert_eq!(log.take(), ["posted"]);
}

#[tokio::test]
async fn the_container_alone_cannot_fill_what_is_assisted() {
    let (container, _) = boot!();
    let errors = [
        container.inject::<Note>().err().unwrap(),
        container.call_async(post).await.unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().contains("takes `#[assisted]` arguments"));
    }
}
