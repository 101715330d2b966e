//! From the linked declarations to a running container, or to the reasons why there is none.

mod builder;
mod compile;
mod error;
mod mocks;
pub(crate) mod registry;
mod supplies;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use cdi_rules::model::ScopeId;
use cdi_rules::{Code, Diagnostic, Root, Selection, Settings, Severity, Site, Supply};

pub use self::builder::Builder;
use self::compile::compile;
pub use self::error::BootError;
use crate::annotations::Startup;
use crate::container::{Container, Core, Mocks};
use crate::contexts::{Stage, StorageSources, ThreadContext};
use crate::creation::{Creation, Creator, Mode};
use crate::draft::Draft;
use crate::error::Error;
use crate::events::Delivery;
use crate::extension::Extensions;
use crate::plan::Wiring;

async fn boot(builder: Builder) -> Result<Container, BootError> {
    let container = Container::owning(&validate(builder)?);
    if let Err(error) = start(container.core()).await {
        container.shutdown().await;
        return Err(error);
    }
    Ok(container)
}

/// Everything that happens before any bean is created.
fn validate(mut builder: Builder) -> Result<Arc<Core>, BootError> {
    let entries = registry::discover(&builder.modules);
    let mut draft = registry::draft(&entries);
    let mut found = Vec::new();

    read_descriptor_files(&builder, &mut draft, &mut found);

    let mut contexts = StorageSources::default();
    contexts.insert(ScopeId::THREAD, Arc::new(ThreadContext::default()));
    let declared = registry::extensions(&entries);
    let extensions = Extensions::discover(declared, &mut draft, &mut contexts, &mut found);
    for (scope, context) in builder.contexts.drain(..) {
        contexts.insert(draft.scope(scope), context);
    }
    let mocks = Mocks::new(builder.mocks.drain(..).map(|it| it.enter(&mut draft)));

    let supplies = builder.supplies.iter().map(|it| it.row(&mut draft));
    let supplies: Vec<_> = supplies.collect();
    let wiring = wire(&builder, &supplies, &mut draft);
    let (catalog, mut code) = (draft.catalog, draft.code);
    for (supply, row) in builder.supplies.into_iter().zip(&supplies) {
        supply.assign(row, &wiring, &mut code);
    }

    let errors = wiring
        .diagnostics()
        .iter()
        .filter(|it| it.severity == Severity::Error);
    BootError::unless_empty(errors.chain(&found), wiring.model(), &catalog)?;

    let (plan, program) = compile(wiring, catalog, &code);
    let objections = extensions.validate(&plan);
    BootError::unless_empty(&objections, plan.wiring.model(), &plan.catalog)?;

    for warning in Wiring::new(&plan).warnings() {
        tracing::warn!("{warning}");
    }
    Ok(Core::new(
        plan,
        program,
        contexts,
        mocks,
        Delivery::announce,
    ))
}

fn read_descriptor_files(builder: &Builder, draft: &mut Draft, found: &mut Vec<Diagnostic>) {
    for path in &builder.descriptor_files {
        if let Err(error) = draft.descriptor_file(path) {
            let message = format!(
                "the descriptor `{}` cannot be read: {error}",
                path.display()
            );
            found.push(Diagnostic::new(
                Code::InvalidDescriptor,
                Site::Deployment,
                message,
            ));
        }
    }
}

/// Takes the model out of `draft`, and has the rules judge it.
fn wire(builder: &Builder, supplies: &[Supply], draft: &mut Draft) -> cdi_rules::Wiring {
    let mut by_type = |keys: &[_]| {
        let types = draft.types(keys).into_iter();
        Vec::from_iter(types.map(|ty| (Selection::Type(ty), None)))
    };
    let (interceptors, decorators) = (by_type(&builder.interceptors), by_type(&builder.decorators));
    let mut alternatives = by_type(&builder.alternative_types);
    let paths = builder.alternative_paths.iter();
    alternatives.extend(paths.map(|path| (Selection::Path(path.into()), None)));

    let root = |(key, qualifiers): &(_, _)| Root {
        ty: draft.ty(*key),
        qualifiers: draft.qualifiers(qualifiers),
        location: None,
    };
    let roots: Vec<_> = builder.roots.iter().map(root).collect();

    let environment = |name: &str| Some(std::env::var_os(name)?.to_string_lossy().into_owned());
    let profile = builder
        .profile
        .clone()
        .or_else(|| environment("CDI_PROFILE"));

    let files = &draft.catalog.files;
    let settings = Settings {
        profile: profile.as_deref().filter(|name| !name.is_empty()),
        environment: Some(&environment),
        alternatives: &alternatives,
        interceptors: &interceptors,
        decorators: &decorators,
        supplies: Some(supplies),
        roots: (!roots.is_empty()).then_some(&roots),
        is_in_dependency: Some(&|location| files.site(location).is_in_dependency()),
        ..Settings::default()
    };
    cdi_rules::wire(std::mem::take(&mut draft.model), &settings)
}

/// Creates the beans that boot must, and tells the observers.
async fn start(core: &Arc<Core>) -> Result<(), BootError> {
    let failed = |bean: Option<_>, error: Error| BootError::failed(error, bean, &core.plan);

    for &bean in core.plan.wiring.boot_order() {
        let creation = Creation::new(core, Mode::Async);
        let created = Box::pin(creation.drive(Creator::new(&creation).contextual(bean))).await;
        created.map_err(|error| failed(Some(bean), error))?;
    }

    core.note_boot_instances();
    core.has_started.store(true, Ordering::Release);
    for scope in [ScopeId::SINGLETON, ScopeId::APPLICATION] {
        core.announce_stage(scope, Stage::Begun).await;
    }
    (Delivery::broadcast(core, &Startup {}).await).map_err(|error| failed(None, error))
}
