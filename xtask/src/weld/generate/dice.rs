//! The random choices, and the small values that every part of a wiring draws on.

use std::ops::RangeInclusive;

use crate::weld::wiring::{Binding, Qualifier, Scope};

pub(super) struct Dice {
    rng: fastrand::Rng,
    /// Whether this wiring makes mistakes on purpose. The others make them only by accident.
    is_careless: bool,
    last_id: u32,
}

impl Dice {
    pub(super) fn new(seed: u64, number: u32) -> Self {
        let start = fastrand::Rng::with_seed(seed).u64(..);
        let mut rng = fastrand::Rng::with_seed(start ^ u64::from(number)).fork();
        Self {
            is_careless: rng.u32(..100) < 45,
            rng,
            last_id: 0,
        }
    }

    /// A number that nothing else in the wiring has in its name.
    pub(super) fn id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    pub(super) fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Whether to make a mistake here.
    pub(super) fn slip(&mut self, percent: u32) -> bool {
        self.is_careless && self.chance(percent)
    }

    pub(super) fn number(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.rng.u32(range)
    }

    pub(super) fn maybe<T>(
        &mut self,
        percent: u32,
        make: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.chance(percent).then(|| make(self))
    }

    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        let count = u32::try_from(items.len()).ok().filter(|&it| it > 0)?;
        items.get(self.rng.u32(..count) as usize).cloned()
    }

    pub(super) fn one_of<T: Clone, const N: usize>(&mut self, items: [T; N]) -> T {
        self.pick(&items).expect("each list of choices has some")
    }

    /// Each of `items`, with a chance of `percent`.
    pub(super) fn some_of<T>(
        &mut self,
        percent: u32,
        items: impl IntoIterator<Item = T>,
    ) -> Vec<T> {
        items.into_iter().filter(|_| self.chance(percent)).collect()
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        items.sort_by_cached_key(|_| self.rng.u32(..));
    }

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
