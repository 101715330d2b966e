//! Which profiles can change whether a declaration is discovered, enabled or active.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Names;
use crate::descriptor::{Entry, Pattern, Profile, Span, absolute};
use crate::diagnostic::Site;
use crate::model::{BeanId, BeanKind, DescriptorId, Disposer, Location, Qualifier, SmolStr, Table};
use crate::wiring::Wiring;

pub(super) struct Touches {
    pub(super) beans: Table<BeanId, Names>,
    /// The profiles that exclude the observer, disposer or target at a location.
    pub(super) members: FxHashMap<Location, Names>,
    /// Each entry and exclusion of a profile, with the beans that it names.
    pub(super) entries: Vec<(Site, SmolStr, Vec<BeanId>)>,
    /// The beans to which some profile does more than select them for the whole application.
    intricate: FxHashSet<BeanId>,
}

impl Touches {
    pub(super) fn new(wiring: &Wiring) -> Self {
        let mut this = Self {
            beans: wiring.beans.map(|_, _| Names::new()),
            members: FxHashMap::default(),
            entries: Vec::new(),
            intricate: FxHashSet::default(),
        };
        let paths = wiring.paths();

        for (id, descriptor) in wiring.model.descriptors.iter() {
            for profile in &descriptor.content.profiles {
                this.add_profile(wiring, &paths, id, profile);
            }
        }
        this.spread(wiring);
        this
    }

    /// Whether each profile that touches `bean` only enables it.
    pub(super) fn only_select(&self, bean: BeanId) -> bool {
        !self.intricate.contains(&bean)
    }

    pub(super) fn of_member(&self, location: Location) -> impl Iterator<Item = &SmolStr> {
        self.members.get(&location).into_iter().flatten()
    }

    fn add_profile(
        &mut self,
        wiring: &Wiring,
        paths: &FxHashMap<SmolStr, Vec<BeanId>>,
        id: DescriptorId,
        it: &Profile,
    ) {
        let (descriptor, section) = (&wiring.model.descriptors[id], &it.section);
        let whole = |path: &SmolStr| absolute(path, descriptor.crate_name.as_deref());
        let site = |span: &Span| Site::Descriptor(id, span.clone());

        let named = |entry: &Entry| whole(&entry.path).and_then(|it| paths.get(&it).cloned());
        let lists = [
            &section.alternatives,
            &section.interceptors,
            &section.decorators,
        ];
        for entry in lists.into_iter().flatten() {
            let beans = named(entry).unwrap_or_default();
            if !descriptor.is_application_wide {
                self.intricate.extend(&beans);
            }
            self.add(site(&entry.span), &it.name, beans);
        }

        for exclusion in &section.exclude {
            let pattern = whole(exclusion.pattern.path()).map(|it| exclusion.pattern.with_path(it));
            let beans = pattern.map_or_else(Vec::new, |all| self.exclude(wiring, &all, &it.name));
            self.intricate.extend(&beans);
            self.add(site(&exclusion.span), &it.name, beans);
        }
    }

    fn add(&mut self, site: Site, profile: &SmolStr, beans: Vec<BeanId>) {
        for &bean in &beans {
            self.beans[bean].insert(profile.clone());
        }
        self.entries.push((site, profile.clone(), beans));
    }

    /// Notes the members that `pattern` matches, and gives the beans that it does.
    fn exclude(&mut self, wiring: &Wiring, pattern: &Pattern, profile: &SmolStr) -> Vec<BeanId> {
        let model = &wiring.model;
        let observers = (model.observers.iter())
            .map(|(id, it)| (wiring.observers[id].label.clone(), it.location));
        let targets = model
            .targets
            .rows()
            .map(|it| (it.path.clone(), it.location));
        let disposers = (model.disposers.rows()).map(|it| {
            (
                wiring.member_label(&it.module, it.home, &it.ident),
                it.location,
            )
        });

        for (path, location) in observers.chain(targets).chain(disposers) {
            if pattern.matches(&path) {
                let names = self.members.entry(location).or_default();
                names.insert(profile.clone());
            }
        }
        let beans = wiring.beans().filter(|(_, it)| pattern.matches(&it.path));
        beans.map(|(id, _)| id).collect()
    }

    /// Passes the profiles of each bean on to those whose fate hangs on it.
    fn spread(&mut self, wiring: &Wiring) {
        for disposer in wiring.model.disposers.rows() {
            let names: Names = self.of_member(disposer.location).cloned().collect();
            for product in products(wiring, disposer).filter(|_| !names.is_empty()) {
                self.beans[product].extend(names.iter().cloned());
                self.intricate.insert(product);
            }
        }

        let followers = followers(wiring);
        let mut pending: Vec<_> = followers.keys().copied().collect();
        while let Some(bean) = pending.pop() {
            let names = self.beans[bean].clone();
            for &follower in followers.get(&bean).into_iter().flatten() {
                if !names.is_empty() {
                    self.intricate.insert(follower);
                }
                if !names.is_subset(&self.beans[follower]) {
                    self.beans[follower].extend(names.iter().cloned());
                    pending.push(follower);
                }
            }
        }
    }
}

/// The beans that `disposer` may be for.
pub(super) fn products<'a>(
    wiring: &'a Wiring,
    disposer: &'a Disposer,
) -> impl Iterator<Item = BeanId> {
    let all = wiring.index.having_or_withheld(disposer.disposed);
    all.filter(|&it| wiring.is_beside(it, disposer))
}

/// For each bean, those whose status, qualifiers or activity depend on its own.
fn followers(wiring: &Wiring) -> FxHashMap<BeanId, Vec<BeanId>> {
    let model = &wiring.model;
    let mut followers = FxHashMap::<_, Vec<_>>::default();
    let mut follow = |bean, follower| followers.entry(bean).or_default().push(follower);

    for (id, bean) in model.beans.iter() {
        let owner = bean.producer().and_then(|it| it.home.owner());
        if let Some(owner) = owner.and_then(|it| wiring.bean_of_struct(it)) {
            follow(owner, id);
        }
        if let Some(parent) = wiring.beans[id].specializes {
            follow(parent, id);
            follow(id, parent);
        }
        if bean.kind == BeanKind::Override {
            (wiring.index.having_or_withheld(bean.ty)).for_each(|it| follow(it, id));
        }
        // One that `interceptors(..)` names is active for as long as a bean that names it is.
        for listed in wiring.wrappers(id) {
            if !wiring.beans[listed].status.is_enabled() {
                follow(id, listed);
            }
        }
    }

    // So is one that is injected with `new`.
    for (id, point) in model.points.iter() {
        let is_fresh = point.qualifiers.contains(&Qualifier::New);
        let made = wiring.bean_of_struct(point.ty).filter(|_| is_fresh);
        if let Some((made, owner)) = made.and_then(|it| Some((it, wiring.owner_of(id)?))) {
            follow(owner, made);
        }
    }
    followers
}
