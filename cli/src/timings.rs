//! Where the time and the memory went, for benchmarks.

use std::time::Duration;

use crate::output;

/// Prints one `name: value unit` line for each figure. Reading the sources took `reading` of the
/// [`processor_time`].
pub(crate) fn print(total: Duration, metadata: Duration, reading: Option<Duration>) {
    let processor = processor_time();
    let times = [
        ("cargo metadata", Some(metadata)),
        ("analysis", Some(total.saturating_sub(metadata))),
        ("processor time", processor),
        (
            "of that, after reading",
            processor.zip(reading).map(|it| it.0 - it.1),
        ),
    ];
    for (name, time) in times {
        match time.map(|it| it.as_secs_f64() * 1000.0) {
            Some(time) => output::tell(format_args!("{name}: {time:.1} ms")),
            None => output::tell(format_args!("{name}: unknown")),
        }
    }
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

/// What all threads of this process have used so far. Only Linux is asked.
pub(crate) fn processor_time() -> Option<Duration> {
    #[cfg(target_os = "linux")]
    return (rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into()).ok();
    #[cfg(not(target_os = "linux"))]
    None
}
