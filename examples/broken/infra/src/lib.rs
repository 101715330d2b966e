use cdi::prelude::*;
use domain::{Clock, LoanDays, Notifier};

#[bean]
pub struct SystemClock;

impl Clock for SystemClock {
    fn today(&self) -> u32 {
        let since_epoch = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        (since_epoch.as_secs() / 86_400) as u32
    }
}

#[bean]
pub struct Email;

#[bean]
impl Notifier for Email {
    fn send(&self, text: &str) {
        println!("email: {text}");
    }
}

#[bean]
pub struct Sms;

#[bean]
impl Notifier for Sms {
    fn send(&self, text: &str) {
        println!("sms: {text}");
    }
}

#[produces(qualifiers(LoanDays))]
const LOAN_DAYS: u32 = 21;

#[produces(qualifiers(LoanDays), alternative)]
const HOLIDAY_LOAN_DAYS: u32 = 42;
