//! `cdi-lint why`: who provides a type, who uses it, and why other beans lost.

mod account;
mod answer;
mod subject;
mod wording;

use std::collections::BTreeSet;

use anyhow::anyhow;
use cdi_analyzer::{Analysis, Context, Wired};
use cdi_rules::Wiring;

use self::account::{Account, Topic};
use self::answer::Answer;
use self::subject::Subject;
use crate::arguments::Selection;
use crate::output::{self, STRONG, one_line};
use crate::workspace::Workspace;

/// How many deployments a heading names.
const MOST_NAMES: usize = 6;

/// What is true of one type or bean in some contexts.
struct Section {
    topic: String,
    contexts: Vec<Context>,
    answer: Answer,
}

pub(crate) fn run(written: &str, selection: &Selection) -> anyhow::Result<()> {
    let workspace = Workspace::load_whole(selection)?;
    let analysis = workspace.host.analysis();

    let (mut contexts, mut wirings) = (Vec::new(), Vec::new());
    for deployment in analysis.deployments()? {
        contexts.extend(analysis.contexts(deployment.id, workspace.profile())?);
    }
    for context in &contexts {
        wirings.push((context, analysis.wired_in(context)?));
    }

    let readings = std::iter::successors(Some(Subject::new(written)), Subject::unwrapped);
    let mut sections = readings.map(|subject| sections(&analysis, &wirings, &subject));
    let Some(sections) = sections
        .find(|it| !it.as_ref().is_ok_and(Vec::is_empty))
        .transpose()?
    else {
        return Err(unknown(written, &wirings));
    };

    let mut texts = Vec::new();
    for Section {
        topic,
        contexts: having,
        answer,
    } in &sections
    {
        let mut names = analysis.name_contexts(&answer.locations, having, &contexts)?;
        let more = match names.drain(names.len().min(MOST_NAMES)..).count() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let (topic, names) = (one_line(topic), one_line(&names.join(", ")));
        texts.push(format!(
            "{STRONG}`{topic}`{STRONG:#} in {names}{more}\n{answer}"
        ));
    }
    output::print_styled(|out| write!(out, "{}", texts.join("\n")))?;
    workspace.finish();
    Ok(())
}

/// The contexts that agree share a section.
fn sections(
    analysis: &Analysis,
    wirings: &[(&Context, Wired)],
    subject: &Subject<'_>,
) -> anyhow::Result<Vec<Section>> {
    let mut sections: Vec<Section> = Vec::new();
    for &(context, ref wired) in wirings {
        for (name, topic) in topics(wired.wiring()).filter(|(name, _)| subject.matches(name)) {
            let answer = Account::write(analysis, wired, topic)?;
            match (sections.iter_mut())
                .find(|it| it.topic == name && it.answer.agrees_with(&answer))
            {
                Some(section) => {
                    section.contexts.push(context.clone());
                    section.answer.add(answer);
                }
                None => sections.push(Section {
                    topic: name.to_owned(),
                    contexts: vec![context.clone()],
                    answer,
                }),
            }
        }
    }
    sections.sort_by(|a, b| a.topic.cmp(&b.topic));
    Ok(sections)
}

/// Every bean, and every other type that is provided, injected or observed, with its name.
fn topics(wiring: &Wiring) -> impl Iterator<Item = (&str, Topic)> {
    let model = wiring.model();
    let provided = wiring
        .beans()
        .flat_map(|(_, bean)| bean.types.iter().copied());
    let injected = model.points.rows().map(|point| point.ty);
    let observed = model.observers.rows().map(|observer| observer.event);
    let types: BTreeSet<_> = provided.chain(injected).chain(observed).collect();

    let types = types
        .into_iter()
        .filter(|&ty| wiring.bean_of_struct(ty).is_none());
    let beans = wiring
        .beans()
        .map(|(id, bean)| (bean.label.as_str(), Topic::Bean(id)));
    beans.chain(types.map(|ty| (wiring.type_name(ty), Topic::Type(ty))))
}

fn unknown(written: &str, wirings: &[(&Context, Wired)]) -> anyhow::Error {
    let topics = wirings.iter().flat_map(|(_, wired)| topics(wired.wiring()));
    let names = topics.map(|(name, _)| Subject::new(name).name());

    let message = format!(
        "nothing provides, injects or observes `{}`",
        one_line(written)
    );
    match cdi_grammar::closest(Subject::new(written).name(), names) {
        Some(name) => anyhow!("{message}\nhelp: did you mean `{name}`?"),
        None => anyhow!("{message}\nhelp: name the type as it is defined, rather than by an alias"),
    }
}
