//! The small values that every part of a wiring draws on.

use crate::dice::Dice;
use crate::weld::wiring::{Binding, Qualifier, Scope};

impl Dice {
    /// Few, so that ties are common.
    pub(super) fn priority(&mut self) -> u32 {
        self.one_of([10, 20, 30, 3000])
    }

    pub(super) fn scope(&mut self) -> Scope {
        use Scope::{Application, Dependent, Request, Session, Singleton};
        self.one_of([
            Dependent,
            Singleton,
            Singleton,
            Application,
            Application,
            Application,
            Request,
            Request,
            Session,
        ])
    }

    pub(super) fn region(&mut self, code: u32) -> Qualifier {
        let note = self.number(0..=1);
        Qualifier::Region { code, note }
    }

    pub(super) fn qualifiers(&mut self, percent: u32) -> Vec<Qualifier> {
        let own = [
            Qualifier::Fast,
            Qualifier::Safe,
            self.region(1),
            self.region(2),
        ];
        let mut qualifiers = self.some_of(percent, own);
        qualifiers.extend(self.some_of(percent / 3, [Qualifier::Default, Qualifier::Any]));
        qualifiers
    }

    pub(super) fn bindings(&mut self, percent: u32) -> Vec<Binding> {
        let guarded = Binding::Guarded {
            level: self.one_of([1, 1, 2]),
            note: self.number(0..=1),
        };
        self.some_of(percent, [Binding::Logged, Binding::Audited, guarded])
    }
}
