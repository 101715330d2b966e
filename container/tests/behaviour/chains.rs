//! A chain of beans is made and destroyed in a stack that does not grow with it.

use std::marker::PhantomData;

use cdi::prelude::*;

use crate::support::Log;

/// Far less than making 144 nested beans by recursion takes, and enough for a few.
const STACK: usize = 256 * 1024;

struct D<const DIGIT: u8>;

/// The link after the one with these two digits.
trait Next<S> {
    type Link: Send + Sync;
}

macro_rules! count {
    ($($digit:literal => $next:literal)*) => {$(
        impl<S: 'static, const HIGH: u8> Next<S> for (D<HIGH>, D<$digit>)
        where
            (D<HIGH>, D<$next>): Next<S>,
        {
            type Link = Link<S, D<HIGH>, D<$next>>;
        }

        impl<S: 'static> Next<S> for (D<$digit>, D<11>) {
            type Link = Link<S, D<$next>, D<0>>;
        }
    )*};
}

count!(0 => 1 1 => 2 2 => 3 3 => 4 4 => 5 5 => 6 6 => 7 7 => 8 8 => 9 9 => 10 10 => 11);

impl<S> Next<S> for (D<11>, D<11>) {
    type Link = ();
}

struct Link<S, High, Low> {
    next: Option<Arc<dyn Send + Sync>>,
    ty: PhantomData<fn(S, High, Low)>,
}

#[produces(scope = S, each(
    S = [Dependent, Singleton],
    High = [D<0>, D<1>, D<2>, D<3>, D<4>, D<5>, D<6>, D<7>, D<8>, D<9>, D<10>, D<11>],
    Low = [D<0>, D<1>, D<2>, D<3>, D<4>, D<5>, D<6>, D<7>, D<8>, D<9>, D<10>, D<11>],
))]
fn link<S, High, Low>(
    next: Option<Arc<<(High, Low) as Next<S>>::Link>>,
    log: Log,
) -> Link<S, High, Low>
where
    (High, Low): Next<S, Link: 'static>,
{
    log.add("made");
    Link {
        next: next.map(|next| next as _),
        ty: PhantomData,
    }
}

fn links_made<S: 'static>() -> usize {
    let (container, log) = boot!();
    let live = move || {
        container.get::<Link<S, D<0>, D<0>>>().unwrap();
        container.shutdown_blocking();
    };

    let thread = std::thread::Builder::new().stack_size(STACK).spawn(live);
    thread.unwrap().join().unwrap();
    log.take().len()
}

#[test]
fn of_dependents() {
    assert_eq!(links_made::<Dependent>(), 144);
}

#[test]
fn of_singletons() {
    assert_eq!(links_made::<Singleton>(), 144);
}
