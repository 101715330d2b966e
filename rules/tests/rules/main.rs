//! What can be tested on a bare model. The rules as users meet them are in `test-data/`.

mod builder;
mod descriptors;
mod doubts;
mod programmatic;
mod round_trip;
mod scale;
