//! Where the time and the memory went, for benchmarks.

use std::time::Duration;

use crate::output;

/// Prints one `name: value unit` line for each figure.
pub(crate) fn print(total: Duration, metadata: Duration) {
    let milliseconds = |time: Duration| time.as_secs_f64() * 1000.0;
    let rest = total.saturating_sub(metadata);

    output::tell(format_args!(
        "cargo metadata: {:.1} ms",
        milliseconds(metadata)
    ));
    output::tell(format_args!("analysis: {:.1} ms", milliseconds(rest)));
    match peak_kibibytes() {
        Some(peak) => output::tell(format_args!("peak memory: {:.1} MB", peak * 1024.0 / 1e6)),
        None => output::tell("peak memory: unknown"),
    }
}

/// The most that this process, without Cargo, has had resident. Only Linux tells.
fn peak_kibibytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}
