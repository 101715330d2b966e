mod account;
mod security;

pub use self::account::*;
pub use self::security::*;
