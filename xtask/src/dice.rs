//! The random choices of a generator. The same seed and number always give the same ones.

use std::ops::RangeInclusive;

pub(crate) struct Dice {
    rng: fastrand::Rng,
    /// Whether this wiring makes mistakes on purpose. The others make them only by accident.
    is_careless: bool,
    last_id: u32,
}

impl Dice {
    pub(crate) fn new(seed: u64, number: u32) -> Self {
        let start = fastrand::Rng::with_seed(seed).u64(..);
        let mut rng = fastrand::Rng::with_seed(start ^ u64::from(number)).fork();
        Self {
            is_careless: rng.u32(..100) < 45,
            rng,
            last_id: 0,
        }
    }

    /// A number that nothing else in the wiring has in its name.
    pub(crate) fn id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    pub(crate) fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Whether to make a mistake here.
    pub(crate) fn slip(&mut self, percent: u32) -> bool {
        self.is_careless && self.chance(percent)
    }

    pub(crate) fn number(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.rng.u32(range)
    }

    pub(crate) fn maybe<T>(
        &mut self,
        percent: u32,
        make: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.chance(percent).then(|| make(self))
    }

    pub(crate) fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        let count = u32::try_from(items.len()).ok().filter(|&it| it > 0)?;
        items.get(self.rng.u32(..count) as usize).cloned()
    }

    pub(crate) fn one_of<T: Clone, const N: usize>(&mut self, items: [T; N]) -> T {
        self.pick(&items).expect("each list of choices has some")
    }

    /// Each of `items`, with a chance of `percent`.
    pub(crate) fn some_of<T>(
        &mut self,
        percent: u32,
        items: impl IntoIterator<Item = T>,
    ) -> Vec<T> {
        items.into_iter().filter(|_| self.chance(percent)).collect()
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        items.sort_by_cached_key(|_| self.rng.u32(..));
    }
}
