mod invoicing;
mod tax;

pub use invoicing::*;
pub use tax::*;
