//! The adapters behind the shop's ports. Nothing here is public: the container does the wiring.

mod gateway;
mod payments;
mod price_list;
