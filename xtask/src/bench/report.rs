//! Prints figures beside their targets, as soon as they are known.

use std::fmt::Display;
use std::time::Duration;

#[derive(Clone, Copy)]
pub(super) enum Target {
    AtMost(f64),
    AtLeast(f64),
}

impl Target {
    fn is_met_by(self, value: f64) -> bool {
        match self {
            Self::AtMost(limit) => value <= limit,
            Self::AtLeast(limit) => value >= limit,
        }
    }
}

pub(super) fn heading(text: impl Display) {
    println!("\n{text}");
}

/// A figure that has no target of its own.
pub(super) fn figure(label: &str, value: impl Display) {
    println!("  {label:<58}{:>12}", value.to_string());
}

pub(super) fn time(label: &str, time: Duration) {
    figure(label, format_args!("{time:.2?}"));
}

pub(super) fn ratio(label: &str, one: Duration, other: Duration, target: Target) {
    verdict(label, one.div_duration_f64(other), "x", target);
}

pub(super) fn verdict(label: &str, value: f64, unit: &str, target: Target) {
    let outcome = if target.is_met_by(value) {
        "met"
    } else {
        "missed"
    };
    let target = match target {
        Target::AtMost(limit) => format!("at most {limit}{unit}"),
        Target::AtLeast(limit) => format!("at least {limit}{unit}"),
    };
    println!(
        "  {label:<58}{:>12}   {target:<16}{outcome}",
        format!("{value:.2}{unit}")
    );
}

pub(super) fn skipped(label: &str, reason: impl Display) {
    println!("  {label}: skipped, {reason}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_up_to_its_limit_and_never_by_nonsense() {
        let values = [1.4, 1.5, 1.6, f64::NAN];

        assert_eq!(
            values.map(|it| Target::AtMost(1.5).is_met_by(it)),
            [true, true, false, false]
        );
        assert_eq!(
            values.map(|it| Target::AtLeast(1.5).is_met_by(it)),
            [false, true, true, false]
        );
    }
}
