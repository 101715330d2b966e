//! Where we differ from Weld on purpose. `docs/coming-from-java.md` gives the reasons.

use serde::{Deserialize, Serialize};

macro_rules! departures {
    ($($variant:ident $handling:ident $title:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub(super) enum Departure {
            $($variant,)*
        }

        impl Departure {
            pub(super) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(super) fn handling(self) -> Handling {
                match self { $(Self::$variant => Handling::$handling,)* }
            }

            /// As the docs have it.
            pub(super) fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }
        }
    };
}

departures! {
    DirectApplicationBean Expected "An application bean needs no proxy";
    NoBypass Expected "A wrapped bean cannot be injected as its struct";
    NoStructSubtyping Expected "A specializing bean is not the struct that it replaces";
    MoreCycles Expected "Every cycle of instances is found at boot";
    DisposalCycles Expected "A disposer must not make what it disposes of";
    SerializableProducts Expected "A passivating producer must say `serializable`";
    ConditionalNeedsSelf Expected "A conditional observer takes `&self`";
    ObserverOfDisabledBean Expected "An invalid observer is an error in a disabled bean";
    ExcludedInterceptor Expected "`interceptors(..)` cannot name what is excluded";
    InterceptorRunsOnce Expected "An interceptor runs once for a call";
    DisabledIsUnchecked Expected "The injection points of disabled beans are not checked";

    NoInheritance Translated "Nothing is inherited but qualifiers and the name";
    InjectionIsNotStored Translated "What a passivating bean injects is not stored";
    NoSupertraitsOfProducts Translated "A produced trait object has no supertraits";
    ProducersAreNotIntercepted Translated "Producers and disposers are not intercepted";
    StackedAlternative Translated "A stereotype on an alternative one can be listed";
    StereotypedProducerPriority Translated "A stereotype gives a producer its priority";
    DisposerOfHeir Translated "A disposer sees the qualifiers that a producer inherits";

    InterceptedProducts LeftOut "Bindings on a producer intercept its product";
    DisposerInModule LeftOut "A free disposer serves its whole module";
    DefaultObserver LeftOut "An observer of `default` gets no qualified event";
    TiedObservers LeftOut "Observers of equal priority run by path";
    TransitiveSpecialization LeftOut "Specialization reaches through a disabled bean";
    ProducerOfDisabledBean LeftOut "A producer of a disabled bean is disabled";
}

/// What the comparison does about a departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Handling {
    /// Weld's verdict is rewritten, and the result is compared as strictly as any.
    Expected,
    /// The Java is written so that Weld behaves as we do.
    Translated,
    /// It is taken out of the wiring, since Weld's verdict would say nothing about ours.
    LeftOut,
}
