//! A consumer on a tokio channel.

use cdi::prelude::*;
use cdi_axum::queue::consume;

use crate::support::{Journal, boot};

#[bean(scope = RequestScoped)]
struct Work {
    #[inject]
    journal: Arc<Journal>,
}

#[bean]
impl Work {
    #[pre_destroy]
    async fn end(&self) {
        tokio::task::yield_now().await;
        self.journal.note("destroyed");
        if self
            .journal
            .lines()
            .ends_with(&["stuck", "destroyed"].map(str::to_owned))
        {
            std::future::pending().await
        }
    }
}

#[tokio::test]
async fn each_message_has_a_request_context_whatever_becomes_of_it() {
    let container = boot(module_path!()).await;
    let journal = container.get::<Journal>().unwrap();

    let (sender, receiver) = tokio::sync::mpsc::channel(1);
    let consumer = tokio::spawn(async move {
        let work = &container.current::<Work>().unwrap();
        let handle = |message| async move {
            work.get().journal.note(message);
            assert_ne!(message, "panic", "this handler is meant to panic");
            anyhow::ensure!(message != "error");
            Ok(())
        };
        consume(&container, receiver, handle).await
    });

    let messages = ["first", "error", "panic", "stuck", "last"];
    for message in messages {
        sender.send(message).await.unwrap();
    }
    drop(sender);

    let tally = consumer.await.unwrap();
    assert_eq!((tally.handled, tally.failed), (3, 2));
    assert_eq!(
        journal.lines(),
        messages.map(|it| [it, "destroyed"]).concat()
    );
}
