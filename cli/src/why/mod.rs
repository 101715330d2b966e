//! `cdi-lint why`: who provides a type, who uses it, and why other beans lost.

mod account;
mod subject;
mod wording;

use std::collections::BTreeSet;

use anyhow::anyhow;
use cdi_analyzer::{Analysis, Deployment, Wired};
use cdi_rules::Wiring;

use self::account::{Account, Topic};
use self::subject::Subject;
use crate::arguments::Selection;
use crate::output::{self, STRONG, one_line};
use crate::workspace::Workspace;

/// What is true of one type or bean in some deployments.
struct Section<'a> {
    topic: String,
    deployments: Vec<&'a str>,
    body: String,
}

pub(crate) fn run(written: &str, selection: &Selection) -> anyhow::Result<()> {
    let workspace = Workspace::load_whole(selection)?;
    let analysis = workspace.host.analysis();

    let deployments = analysis.deployments()?;
    let mut wirings = Vec::new();
    for deployment in deployments.iter() {
        wirings.push((
            deployment,
            analysis.wired(deployment.id, workspace.profile())?,
        ));
    }

    let readings = std::iter::successors(Some(Subject::new(written)), Subject::unwrapped);
    let mut sections = readings.map(|subject| sections(&analysis, &wirings, &subject));
    let Some(sections) = sections
        .find(|it| !it.as_ref().is_ok_and(Vec::is_empty))
        .transpose()?
    else {
        return Err(unknown(written, &wirings));
    };

    output::print_styled(|out| {
        for (
            number,
            Section {
                topic,
                deployments,
                body,
            },
        ) in sections.iter().enumerate()
        {
            let gap = if number == 0 { "" } else { "\n" };
            let (topic, names) = (one_line(topic), deployments.join("`, `"));
            write!(out, "{gap}{STRONG}`{topic}`{STRONG:#} in `{names}`\n{body}")?;
        }
        Ok(())
    })?;
    workspace.finish();
    Ok(())
}

/// Deployments of which the same is true share a section.
fn sections<'a>(
    analysis: &Analysis,
    wirings: &[(&'a Deployment, Wired)],
    subject: &Subject<'_>,
) -> anyhow::Result<Vec<Section<'a>>> {
    let mut sections: Vec<Section<'_>> = Vec::new();
    for (deployment, wired) in wirings {
        for (name, topic) in topics(wired.wiring()).filter(|(name, _)| subject.matches(name)) {
            let body = Account::write(analysis, wired, topic)?;
            match sections
                .iter_mut()
                .find(|it| it.topic == name && it.body == body)
            {
                Some(section) => section.deployments.push(&deployment.name),
                None => sections.push(Section {
                    topic: name.to_owned(),
                    deployments: vec![&deployment.name],
                    body,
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

fn unknown(written: &str, wirings: &[(&Deployment, Wired)]) -> anyhow::Error {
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
