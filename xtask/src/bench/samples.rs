//! Repeats measurements, and sums them up.

use std::time::Duration;

pub(super) fn repeat<T>(
    count: usize,
    mut measure: impl FnMut() -> anyhow::Result<T>,
) -> anyhow::Result<Vec<T>> {
    (0..count).map(|_| measure()).collect()
}

/// The smallest sample that `percent` of them do not exceed, or zero if there are none.
pub(super) fn percentile(samples: impl IntoIterator<Item = Duration>, percent: usize) -> Duration {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort_unstable();

    let rank = (samples.len() * percent).div_ceil(100);
    samples
        .get(rank.saturating_sub(1))
        .copied()
        .unwrap_or_default()
}

pub(super) fn median(samples: impl IntoIterator<Item = Duration>) -> Duration {
    percentile(samples, 50)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_go_by_nearest_rank() {
        let seconds = |count| (1..=count).rev().map(Duration::from_secs);

        assert_eq!(median(seconds(5)).as_secs(), 3);
        assert_eq!(percentile(seconds(200), 95).as_secs(), 190);
        assert_eq!(percentile(seconds(10), 95).as_secs(), 10);
    }
}
