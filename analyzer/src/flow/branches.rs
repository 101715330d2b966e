//! The branches that were come to, and which of their arms can be taken together.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::trace::TurnKind;
use crate::body::Site;
use crate::functions::Function;
use crate::summary::Name;

/// An unknown value that stays the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Subject(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Arm {
    pub(super) branch: usize,
    pub(super) index: usize,
}

/// Arms that are all taken.
pub(super) type Guard = Rc<[Arm]>;

/// One time that the interpreter came to a branch.
pub(super) struct Branch<'a> {
    pub(super) function: Function<'a>,
    pub(super) subject: Option<Subject>,
    pub(super) arms: Vec<Case>,
    /// Whether an arm without a tag is for all that no other is for, wherever it stands.
    pub(super) is_test: bool,
}

/// What taking an arm says.
pub(super) struct Case {
    pub(super) site: Site,
    pub(super) kind: TurnKind,
    /// The variant or literal that the subject then is.
    pub(super) tag: Option<Name>,
    /// Whether that is all it takes, so that the later arms are not taken for this tag.
    pub(super) is_total: bool,
}

#[derive(Default)]
pub(super) struct Branches<'a> {
    all: Vec<Branch<'a>>,
    subjects: usize,
    fields: FxHashMap<(Subject, Name), Subject>,
    /// What a subject is when a test of it is true and, if one variant is left, when it is false.
    tests: FxHashMap<Subject, (Subject, [Option<Name>; 2])>,
}

impl<'a> Branches<'a> {
    pub(super) fn get(&self, branch: usize) -> &Branch<'a> {
        &self.all[branch]
    }

    /// Adds a branch, and gives its arms.
    pub(super) fn add(&mut self, mut branch: Branch<'a>) -> impl Iterator<Item = Arm> + use<> {
        if let Some((tested, tags)) = branch.subject.and_then(|it| self.tests.get(&it)) {
            (branch.subject, branch.is_test) = (Some(*tested), true);
            for tag in branch.arms.iter_mut().map(|it| &mut it.tag) {
                *tag = tag
                    .as_ref()
                    .and_then(|it| tags[usize::from(it == "false")].clone());
            }
        }
        self.all.push(branch);
        self.arms(self.all.len() - 1)
    }

    pub(super) fn arms(&self, branch: usize) -> impl Iterator<Item = Arm> + use<> {
        (0..self.all[branch].arms.len()).map(move |index| Arm { branch, index })
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// Whether `branch` is one of the first `count`, or tests what one of those does.
    pub(super) fn may_bear_on(&self, branch: usize, count: usize) -> bool {
        let subject = self.all[branch].subject;
        branch < count
            || (subject.is_some() && self.all[..count].iter().any(|it| it.subject == subject))
    }

    pub(super) fn subject(&mut self) -> Subject {
        self.subjects += 1;
        Subject(self.subjects)
    }

    pub(super) fn field_of(&mut self, owner: Subject, name: &Name) -> Subject {
        let fresh = self.subject();
        *self.fields.entry((owner, name.clone())).or_insert(fresh)
    }

    /// Whether `tested` is the first of `variants` rather than the second, or than any other.
    pub(super) fn test_of(&mut self, tested: Subject, variants: [Option<Name>; 2]) -> Subject {
        let test = self.subject();
        self.tests.insert(test, (tested, variants));
        test
    }

    /// Whether all of `arms` can be taken by a run that takes those of `taken`.
    pub(super) fn allow(&self, taken: &[Arm], arms: &[Arm]) -> bool {
        let agree = |a: Arm, b: Arm| match a.branch == b.branch {
            true => a == b,
            false => !self.rules_out(a, b) && !self.rules_out(b, a),
        };
        arms.iter().all(|&a| taken.iter().all(|&b| agree(a, b)))
    }

    /// Whether what `arm` says of its subject keeps `other` from being taken.
    fn rules_out(&self, arm: Arm, other: Arm) -> bool {
        let (own, others) = (&self.all[arm.branch], &self.all[other.branch]);
        let Some(tag) = &own.arms[arm.index].tag else {
            return false;
        };
        if own.subject.is_none() || own.subject != others.subject {
            return false;
        }

        let own = &others.arms[other.index].tag;
        own.as_ref().is_some_and(|it| it != tag) || self.excluded_by(other).any(|it| it == tag)
    }

    /// The tags that the subject does not have if `arm` is taken, since other arms are for them.
    pub(super) fn excluded_by(&self, arm: Arm) -> impl Iterator<Item = &Name> {
        let branch = &self.all[arm.branch];
        let others =
            branch
                .arms
                .iter()
                .enumerate()
                .filter(move |&(index, it)| match branch.is_test {
                    true => index != arm.index,
                    false => index < arm.index && it.is_total,
                });
        others.filter_map(|(_, it)| it.tag.as_ref())
    }
}
