//! Who is making which contextual instance, and who waits for that.
//!
//! A bean whose creation does not await is never claimed across an `await`. So its claim is held
//! by a thread that is running, and any caller may block for it. The claim on any other bean may
//! be held by a suspended future, perhaps of the caller's own task, and is only ever awaited.

use std::sync::Arc;

use parking_lot::Mutex;

use super::driver::Creation;
use super::latch::Latch;

/// A creation's right to create the instance for one slot.
pub(crate) struct Claim {
    pub(crate) holder: Arc<Creation>,
    pub(crate) released: Latch,
}

/// Which creations wait for which claims.
#[derive(Default)]
pub(crate) struct Waits(Mutex<Vec<(Arc<Creation>, Arc<Claim>)>>);

impl Waits {
    /// Notes that `creation` waits for `claim`, unless the claim's holder in turn waits for `creation`.
    pub(crate) fn begin<'a>(
        &'a self,
        creation: &'a Arc<Creation>,
        claim: &Arc<Claim>,
    ) -> Option<Waiting<'a>> {
        let mut waits = self.0.lock();

        let mut awaited = vec![claim];
        let mut next = 0;
        while let Some(&claim) = awaited.get(next) {
            next += 1;
            if claim.released.is_open() {
                continue;
            }
            if creation.is_part_of(&claim.holder) {
                return None;
            }
            for (waiter, further) in waits.iter() {
                let is_new = !awaited.iter().any(|it| Arc::ptr_eq(it, further));
                if is_new && waiter.is_part_of(&claim.holder) {
                    awaited.push(further);
                }
            }
        }

        waits.push((Arc::clone(creation), Arc::clone(claim)));
        Some(Waiting {
            waits: self,
            creation,
        })
    }
}

pub(crate) struct Waiting<'a> {
    waits: &'a Waits,
    creation: &'a Arc<Creation>,
}

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        (self.waits.0.lock()).retain(|(waiter, _)| !Arc::ptr_eq(waiter, self.creation));
    }
}
