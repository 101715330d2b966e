use kernel::prelude::*;

use super::*;

#[interceptor_binding(required)]
pub struct SignedIn;

#[interface]
pub trait Caller: Send + Sync {
    fn account(&self) -> Option<Account>;
    fn sign_in(&self, account: Account);
}
