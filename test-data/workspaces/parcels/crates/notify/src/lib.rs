use accounts::Registered;
use billing::Issued;
use kernel::prelude::*;

pub trait Channel: Send + Sync {
    fn send(&self, to: &str, text: &str);
}

#[qualifier]
pub struct Urgent;

#[bean(stereotypes(Adapter))]
pub struct Email(#[inject] Arc<Journal>);

#[bean]
impl Channel for Email {
    fn send(&self, to: &str, text: &str) {
        self.0.record(format!("email {to}: {text}"));
    }
}

#[cfg(feature = "push")]
mod push {
    use super::*;

    #[bean(stereotypes(Adapter), qualifiers(Urgent))]
    struct Push(#[inject] Arc<Journal>);

    #[bean]
    impl Channel for Push {
        fn send(&self, to: &str, text: &str) {
            self.0.record(format!("push {to}: {text}"));
        }
    }
}

mod templates {
    #[cdi::produces(named)]
    const WELCOME: &str = "welcome";

    #[cdi::produces(named)]
    const INVOICE: &str = "we have charged";
}

#[bean]
struct Welcomer {
    #[inject(name = "welcome")]
    text: &'static str,
    #[inject]
    channel: Arc<dyn Channel>,
}

#[bean]
impl Welcomer {
    #[observes]
    fn welcome(&self, event: &Registered) {
        self.channel.send(&event.0.email, self.text);
    }
}

#[bean]
struct InvoiceMailer {
    #[inject(name = "invoice")]
    text: &'static str,
    #[inject]
    usual: Arc<dyn Channel>,
    #[inject(Urgent)]
    urgent: Option<Arc<dyn Channel>>,
}

#[bean]
impl InvoiceMailer {
    #[observes]
    fn mail(&self, Issued(invoice): &Issued) {
        let channel = self.urgent.as_ref().unwrap_or(&self.usual);
        channel.send(&invoice.email, &format!("{} {}", self.text, invoice.gross));
    }
}
