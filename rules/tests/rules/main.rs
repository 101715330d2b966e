//! What can be tested on a bare model. The rules as users meet them are in `test-data/`.

mod builder;
mod combinations;
mod descriptors;
mod differences;
mod doubts;
mod programmatic;
mod random;
mod round_trip;
mod scale;
