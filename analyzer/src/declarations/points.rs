//! Injection points.

use cdi_grammar::{Attribute, Place as Position, check_field};
use cdi_rules::model::{Form, Point, PointId};

use super::marks::{Mark, attributes_of, find};
use super::reader::Reader;
use crate::names::standard::{ARC, OPTION, VEC};
use crate::project::Role;
use crate::summary::{Field, configured};
use crate::types::{Head, Ty};

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Reads the parameters of a function, all but the first `skipped` of which are injected.
    pub(super) fn injected_parameters(
        &mut self,
        parameters: &[Field],
        skipped: usize,
    ) -> Vec<PointId> {
        self.parameters_at(Position::Parameter, parameters, skipped)
    }

    /// Likewise, where they stand `at` a place that may let them be `#[assisted]`.
    pub(super) fn parameters_at(
        &mut self,
        at: Position,
        parameters: &[Field],
        skipped: usize,
    ) -> Vec<PointId> {
        let mut points = Vec::new();

        for (position, parameter) in configured(parameters, self.options()).iter().enumerate() {
            let point = self.member(&parameter.attrs, parameter.type_anchor, |this| {
                if position < skipped {
                    this.member_marks(&parameter.attrs, Position::Elsewhere);
                    return None;
                }

                let marks = this.member_marks(&parameter.attrs, at);
                if let Some(last) = marks.last() {
                    this.check(last.place, check_field(&attributes_of(&marks), &[]));
                }
                let is_injected = find(&marks, Attribute::Assisted).is_none();
                is_injected.then(|| this.point(parameter, &marks))
            });
            points.extend(point.flatten());
        }
        points
    }

    /// Reads the point that `marks` describe. Call it within a part of its own.
    pub(super) fn point(&mut self, field: &Field, marks: &[Mark<'_>]) -> PointId {
        let written = self.in_scope(|semantics, env| semantics.ty(&field.ty, env));
        let (form, ty) = self.form_of(&written);
        if form != Form::Event {
            self.doubt_unknown(ty, self.place(field.type_anchor));
        }

        let delegate = find(marks, Attribute::Delegate);
        let qualifiers = match delegate.or_else(|| find(marks, Attribute::Inject)) {
            Some(mark) => self.qualifiers(mark.attribute, mark.arguments, Some(&field.name)),
            None => Vec::new(),
        };

        let point = Point {
            qualifiers,
            is_delegate: delegate.is_some(),
            doubt: self.doubt,
            ..Point::new(
                field.name.clone(),
                self.location(field.type_anchor),
                form,
                self.tables.ty(ty),
            )
        };
        self.model().points.push(point)
    }

    /// What a point of type `ty` asks for.
    pub(super) fn form_of<'t>(&self, ty: &'t Ty) -> (Form, &'t Ty) {
        let shared_in = |outer| ty.inside(outer)?.inside(ARC);
        let handle = || match ty.head() {
            Head::Item(def) if self.is_from(Role::Container, def) => handle_form(&def.name),
            _ => None,
        };

        (ty.inside(ARC).map(|inner| (Form::Shared, inner)))
            .or_else(|| shared_in(OPTION).map(|inner| (Form::Optional, inner)))
            .or_else(|| shared_in(VEC).map(|inner| (Form::All, inner)))
            .or_else(|| handle().map(|form| (form, ty.args().first().unwrap_or(ty))))
            .unwrap_or((Form::Cloned, ty))
    }
}

pub(crate) fn handle_form(name: &str) -> Option<Form> {
    Some(match name {
        "Current" => Form::Current,
        "Instance" => Form::Instance,
        "Event" => Form::Event,
        "InjectionPoint" => Form::InjectionPoint,
        "EventMetadata" => Form::EventMetadata,
        "Conversation" => Form::Conversation,
        "Container" => Form::Container,
        _ => return None,
    })
}
