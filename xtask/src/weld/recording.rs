//! Weld's verdicts on the first wirings of a seed, kept so that they can be replayed without Java.
//!
//! The wirings themselves are not stored, but generated again. A fingerprint beside each verdict
//! tells when that no longer gives what Weld saw.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::text::{descriptor, java};
use super::wiring::Wiring;
use crate::shell::{project_root, write};

const HEADER: &str = "weld verdicts, version 1, seed ";

/// The recording that the tests replay.
pub(super) fn committed() -> PathBuf {
    project_root().join("xtask/weld/verdicts.txt")
}

pub(super) struct Recording {
    pub(super) seed: u64,
    /// The fingerprint and the verdict of each wiring, by its number.
    lines: Vec<(String, String)>,
}

impl Recording {
    pub(super) fn new(seed: u64) -> Self {
        let lines = Vec::new();
        Self { seed, lines }
    }

    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let read = || {
            let text = fs::read_to_string(path)?;
            let mut lines = text.lines();
            let seed = lines
                .next()
                .and_then(|it| it.strip_prefix(HEADER)?.parse().ok());
            let seed = seed.with_context(|| format!("it does not start with `{HEADER}N`"))?;

            let lines = lines.map(|line| {
                let (fingerprint, verdict) = line.split_once(' ').unwrap_or((line, ""));
                (fingerprint.to_owned(), verdict.to_owned())
            });
            anyhow::Ok(Self {
                seed,
                lines: lines.collect(),
            })
        };
        read().with_context(|| format!("cannot read the recording {}", path.display()))
    }

    pub(super) fn write(&self, path: &Path) -> anyhow::Result<()> {
        let lines = self
            .lines
            .iter()
            .map(|(fingerprint, verdict)| format!("{fingerprint} {verdict}\n"));
        write(
            path,
            &format!("{HEADER}{}\n{}", self.seed, lines.collect::<String>()),
        )
    }

    pub(super) fn count(&self) -> u32 {
        u32::try_from(self.lines.len()).unwrap_or(u32::MAX)
    }

    /// Wirings are added in the order of their numbers.
    pub(super) fn push(&mut self, wiring: &Wiring, verdict: &str) {
        self.lines.push((fingerprint(wiring), verdict.to_owned()));
    }

    pub(super) fn verdict(&self, wiring: &Wiring) -> anyhow::Result<&str> {
        let (number, seed, count) = (wiring.number, self.seed, self.count());
        let (recorded, verdict) = (self.lines.get(number as usize))
            .with_context(|| format!("the recording has only {count} verdicts"))?;

        ensure!(
            *recorded == fingerprint(wiring),
            "the generator has drifted: wiring {number} is not the one that Weld judged.\n\
             Record again, with Java and Maven installed: \
             cargo xtask weld --seed {seed} --count {count} --record xtask/weld/verdicts.txt"
        );
        Ok(verdict)
    }
}

/// FNV-1a of what Weld is given. The hashers of `std` may change from one release to the next.
fn fingerprint(wiring: &Wiring) -> String {
    let text = java::source(wiring) + &descriptor::xml(wiring);
    let step = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", text.bytes().fold(0x811c_9dc5, step))
}
