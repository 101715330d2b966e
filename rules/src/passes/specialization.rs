//! Specialization: one bean takes the qualifiers, the name and the place of another.

use cdi_grammar::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, BeanKind, Qualifier, TypeId};
use crate::wiring::{Disabled, Status, Wiring};

/// Passes qualifiers and names down. Returns the specializing beans, each after the bean that
/// it specializes.
pub(super) fn inherit(wiring: &mut Wiring, found: &mut Vec<Diagnostic>) -> Vec<BeanId> {
    let specializing: Vec<_> = wiring
        .beans_in_focus()
        .filter_map(|(id, bean, _)| Some((id, bean.attributes.specializes?)))
        .collect();
    if specializing.is_empty() {
        return Vec::new();
    }

    let producers = Producers::new(wiring);
    for &(id, target) in &specializing {
        match specialized_by(wiring, &producers, id, target) {
            Ok(parent) => wiring.beans[id].specializes = Some(parent),
            Err(fault) => {
                wiring.beans[id].doubt = wiring.beans[id]
                    .doubt
                    .or(wiring.model.may_hide(Some(target)));
                found.push(*fault);
            }
        }
    }

    let heirs = parents_first(wiring, specializing.iter().map(|&(id, _)| id), found);
    for &heir in &heirs {
        found.extend(missing_types(wiring, heir));
        found.extend(second_name(wiring, heir));
        take_over(wiring, heir);
    }
    heirs
}

/// The producer functions, by the two ways in which `specializes` names them.
struct Producers {
    by_function: FxHashMap<TypeId, BeanId>,
    by_owner: FxHashMap<TypeId, Vec<BeanId>>,
}

impl Producers {
    fn new(wiring: &Wiring) -> Self {
        let mut this = Self {
            by_function: FxHashMap::default(),
            by_owner: FxHashMap::default(),
        };
        for &id in &wiring.focus.beans {
            let bean = &wiring.model.beans[id];
            let Some(producer) = bean.producer() else {
                continue;
            };
            this.by_function
                .extend(producer.function.map(|function| (function, id)));
            if let Some(owner) = producer.home.owner() {
                this.by_owner.entry(owner).or_default().push(id);
            }
        }
        this
    }
}

fn specialized_by(
    wiring: &Wiring,
    producers: &Producers,
    id: BeanId,
    target: TypeId,
) -> Result<BeanId, Box<Diagnostic>> {
    let beans = &wiring.model.beans;
    let name = wiring.type_name(target);

    let parent = if beans[id].producer().is_some() {
        let members = producers.by_owner.get(&target).into_iter().flatten();
        let namesake = members
            .copied()
            .find(|&it| beans[it].ident == beans[id].ident);
        producers
            .by_function
            .get(&target)
            .copied()
            .or(namesake)
            .ok_or_else(|| {
                fault(
                    wiring,
                    id,
                    &format!("specializes `{name}`, which is no producer"),
                )
                .help("name a producer function, or a bean with a producer of the same name")
            })?
    } else {
        let is_plain = |&it: &BeanId| !beans[it].is_wrapper();
        wiring
            .bean_of_struct(target)
            .filter(is_plain)
            .ok_or_else(|| {
                fault(
                    wiring,
                    id,
                    &format!("specializes `{name}`, which is no bean"),
                )
                .help("name a `#[bean]` struct")
            })?
    };

    if wiring.beans[parent].status.is_removed() {
        let status = wiring.explain_status(parent);
        let label = &wiring.beans[parent].label;
        let predicate = format!("specializes `{label}`, which {status}");
        return Err(Box::new(fault(wiring, id, &predicate)));
    }
    Ok(parent)
}

/// Orders the beans, and cuts each loop.
fn parents_first(
    wiring: &mut Wiring,
    specializing: impl Iterator<Item = BeanId>,
    found: &mut Vec<Diagnostic>,
) -> Vec<BeanId> {
    let mut ordered = Vec::new();
    let mut seen = FxHashSet::default();

    for start in specializing {
        let mut line = Vec::new();
        let mut next = Some(start);
        while let Some(bean) = next.filter(|&it| seen.insert(it)) {
            line.push(bean);
            next = wiring.beans[bean].specializes;
        }

        if let Some(loop_start) = line.iter().position(|&it| Some(it) == next) {
            for bean in line.split_off(loop_start) {
                wiring.beans[bean].specializes = None;
                found.push(fault(
                    wiring,
                    bean,
                    "specializes itself, directly or through others",
                ));
            }
        }
        ordered.extend(
            line.into_iter()
                .rev()
                .filter(|&it| wiring.beans[it].specializes.is_some()),
        );
    }
    ordered
}

/// Rust has no subtyping, so of a struct bean only the traits can be taken over.
fn missing_types(wiring: &Wiring, heir: BeanId) -> Option<Diagnostic> {
    let parent = wiring.beans[heir].specializes?;
    let (declared, wired) = (&wiring.model.beans[parent], &wiring.beans[parent]);

    let is_own_struct = |ty: TypeId| ty == declared.ty && declared.kind == BeanKind::Struct;
    let mut missing: Vec<_> = wired
        .types
        .iter()
        .filter(|&&ty| !is_own_struct(ty) && !wiring.beans[heir].types.contains(&ty))
        .filter(|&&ty| wiring.model.may_hide(Some(ty)).is_none())
        .map(|&ty| wiring.type_name(ty))
        .collect();
    missing.sort_unstable();

    let missing = Some(missing.join("`, `")).filter(|it| !it.is_empty())?;
    let diagnostic = fault(
        wiring,
        heir,
        &format!("specializes `{}` but is no `{missing}`", wired.label),
    )
    .related(
        declared.location,
        format!("`{}` has the bean type `{missing}`", wired.label),
    );
    Some(
        diagnostic
            .help("give it every bean type of the bean that it replaces, with `#[bean] impl`"),
    )
}

fn second_name(wiring: &Wiring, heir: BeanId) -> Option<Diagnostic> {
    let parent = &wiring.beans[wiring.beans[heir].specializes?];
    let inherited = parent.name.as_ref()?;
    wiring.beans[heir]
        .qualifiers
        .iter()
        .find(|it| matches!(it, Qualifier::Name(_)))?;

    let predicate = format!(
        "states a name, but inherits {inherited:?} from `{}`",
        parent.label
    );
    Some(fault(wiring, heir, &predicate).help("remove the name"))
}

fn take_over(wiring: &mut Wiring, heir: BeanId) {
    let Some(parent) = wiring.beans[heir].specializes.map(|id| &wiring.beans[id]) else {
        return;
    };
    let (qualifiers, name, doubt) = (parent.qualifiers.clone(), parent.name.clone(), parent.doubt);

    let heir = &mut wiring.beans[heir];
    heir.add_qualifiers(qualifiers);
    heir.name = name.or(heir.name.take());
    heir.doubt = heir.doubt.or(doubt);
}

fn fault(wiring: &Wiring, bean: BeanId, predicate: &str) -> Diagnostic {
    let message = format!("`{}` {predicate}", wiring.beans[bean].label);
    Diagnostic::new(
        Code::InvalidSpecialization,
        wiring.model.beans[bean].location,
        message,
    )
    .about(bean)
}

/// Disables every bean that an enabled bean specializes, and the producers of disabled beans.
pub(super) fn disable_specialized(
    wiring: &mut Wiring,
    heirs: &[BeanId],
    found: &mut Vec<Diagnostic>,
) {
    let (producers, structs): (Vec<_>, Vec<_>) = heirs
        .iter()
        .partition(|&&id| wiring.model.beans[id].producer().is_some());

    // A producer that goes with its bean specializes nothing, so the structs come first.
    disable_ancestors(wiring, &structs, found);
    for &id in &wiring.focus.beans {
        let Some(owner) = wiring.beans[id].declaring_bean else {
            continue;
        };
        if !wiring.beans[owner].status.is_enabled() && !wiring.beans[id].status.is_removed() {
            wiring.beans[id].status = Status::Disabled(Disabled::DeclaringBean(owner));
        }
        wiring.beans[id].doubt = wiring.beans[id].doubt.or(wiring.beans[owner].doubt);
    }
    disable_ancestors(wiring, &producers, found);
}

fn disable_ancestors(wiring: &mut Wiring, heirs: &[BeanId], found: &mut Vec<Diagnostic>) {
    // For each bean, the enabled beans that stand in for it, one for each direct heir.
    let mut successors = FxHashMap::<BeanId, Vec<BeanId>>::default();

    for &heir in heirs.iter().rev() {
        let Some(parent) = wiring.beans[heir].specializes else {
            continue;
        };
        let own = wiring.beans[heir].status.is_enabled().then_some(heir);
        let from_below = successors
            .get(&heir)
            .and_then(|it| first_by_label(wiring, it));
        if let Some(successor) = from_below.or(own) {
            successors.entry(parent).or_default().push(successor);
            wiring.beans[parent].doubt = wiring.beans[parent].doubt.or(wiring.beans[heir].doubt);
        }
    }

    for (parent, mut rivals) in successors {
        rivals.sort_by_key(|&id| &wiring.beans[id].label);
        if rivals.len() > 1 {
            found.push(inconsistency(wiring, parent, &rivals));
        }
        wiring.beans[parent].status = Status::Disabled(Disabled::Specialized(rivals[0]));
    }
}

fn first_by_label(wiring: &Wiring, beans: &[BeanId]) -> Option<BeanId> {
    beans
        .iter()
        .copied()
        .min_by_key(|&id| &wiring.beans[id].label)
}

fn inconsistency(wiring: &Wiring, parent: BeanId, rivals: &[BeanId]) -> Diagnostic {
    let label = &wiring.beans[parent].label;
    let message = format!("{} enabled beans specialize `{label}`", rivals.len());
    let location = wiring.model.beans[parent].location;

    let diagnostic = Diagnostic::new(Code::InconsistentSpecialization, location, message)
        .label("only one bean can take its place")
        .help("make all but one an `alternative` that is not selected, or let one specialize the other")
        .about(rivals.iter().copied().find(|&id| wiring.beans[id].doubt.is_some()).or(Some(rivals[0])));
    rivals.iter().fold(diagnostic, |diagnostic, &rival| {
        let message = format!("`{}` specializes `{label}`", wiring.beans[rival].label);
        diagnostic.related(wiring.model.beans[rival].location, message)
    })
}
