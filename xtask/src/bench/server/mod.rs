//! The language server over stdio, against the cold check.

mod client;
mod document;

use std::time::Duration;

use self::client::Client;
use self::document::{Document, Rewiring};
use super::linter::Linter;
use super::report::{self, Target};
use super::samples::{median, percentile, repeat};
use super::service::Service;

const OPEN_FILES: usize = 20;

/// The edits of one turn: four of the wiring, and the rest in bodies.
const EDITS_PER_TURN: usize = 50;
const EDITS: usize = 10_000;
/// Memory is compared with what it is after this many edits, when every cache is full.
const WARM_EDITS: usize = 1_000;

/// So many edits of the wiring may take as long as one cold check.
const WIRING_EDITS: f64 = 20.0;

#[derive(Default)]
struct Times {
    point_edits: Vec<Duration>,
    bean_edits: Vec<Duration>,
    body_edits: Vec<Duration>,
    jumps: Vec<Duration>,
    hovers: Vec<Duration>,
}

pub(super) fn run(linter: &Linter) -> anyhow::Result<()> {
    let service = Service::prepare(10_000)?;
    report::heading(format_args!("server: {service}"));
    let check = median(repeat(5, || {
        Ok(linter.check_clean(&service)?.without_metadata())
    })?);
    report::time("cold check, without cargo metadata", check);

    let small = Service::prepare(1_000)?;
    let (mut large, mut small) = (
        Editor::open(linter, &service)?,
        Editor::open(linter, &small)?,
    );

    let mut warm = None;
    for turn in 0..EDITS / EDITS_PER_TURN {
        if turn * EDITS_PER_TURN == WARM_EDITS {
            warm = large.client.megabytes();
        }
        for it in [&mut large, &mut small] {
            (it.times).take_turn(&mut it.client, &mut it.documents[turn % OPEN_FILES])?;
        }
    }

    large.times.report(check, &small.times);
    report_memory(warm, large.client.megabytes());
    Ok(())
}

/// A server with some open files.
struct Editor {
    client: Client,
    documents: Vec<Document>,
    times: Times,
}

impl Editor {
    fn open(linter: &Linter, service: &Service) -> anyhow::Result<Self> {
        let mut client = Client::start(linter, service.root())?;
        let open = |turn| Document::open(&mut client, &service.cache_file(turn));
        Ok(Self {
            documents: (0..OPEN_FILES).map(open).collect::<anyhow::Result<_>>()?,
            times: Times::default(),
            client,
        })
    }
}

impl Times {
    /// One in four questions is the first since the wiring changed, and each follows an edit.
    fn take_turn(&mut self, client: &mut Client, document: &mut Document) -> anyhow::Result<()> {
        self.point_edits
            .extend(document.rewire(client, Rewiring::Point)?);
        self.bean_edits
            .extend(document.rewire(client, Rewiring::Bean)?);

        for pair in 0..(EDITS_PER_TURN - 4) / 2 {
            self.body_edits.extend(document.edit_body(client)?);
            match pair {
                0 | 2 | 4 | 6 => self.jumps.push(document.jump(client)?),
                1 | 3 | 5 | 7 => self.hovers.push(document.hover(client)?),
                _ => {}
            }
        }
        Ok(())
    }

    /// Each kind of work, with how many times a cold check must take as long.
    fn rows(&self) -> [(&str, &[Duration], f64); 5] {
        [
            (
                "edit of an injection point",
                &self.point_edits,
                WIRING_EDITS,
            ),
            (
                "edit that adds or removes a bean",
                &self.bean_edits,
                WIRING_EDITS,
            ),
            ("edit of a body", &self.body_edits, 200.0),
            ("jump", &self.jumps, 200.0),
            ("hover", &self.hovers, 200.0),
        ]
    }

    fn report(&self, check: Duration, small: &Self) {
        for ((work, times, target), (_, small, _)) in self.rows().into_iter().zip(small.rows()) {
            let [slow, small] = [times, small].map(|it| percentile(it.iter().copied(), 95));
            report::time(&format!("{work}, median"), median(times.iter().copied()));
            report::time(&format!("{work}, 95th percentile"), slow);
            report::ratio("  cold check / that", check, slow, Target::AtLeast(target));
            if target == WIRING_EDITS {
                let label = format!("  that / the {small:.2?} at 1,000 beans");
                report::ratio(&label, slow, small, Target::AtMost(2.0));
            }
        }
    }
}

fn report_memory(warm: Option<f64>, last: Option<f64>) {
    let Some((warm, last)) = warm.zip(last) else {
        return report::skipped("memory", "this system does not tell");
    };
    report::figure(
        &format!("memory after {WARM_EDITS} edits"),
        format_args!("{warm:.0} MB"),
    );
    report::figure(
        &format!("memory after {EDITS} edits"),
        format_args!("{last:.0} MB"),
    );
    report::verdict("  growth", last / warm, "x", Target::AtMost(1.05));
}
