//! Our attributes on a struct.

use cdi_grammar::{Attribute, Fault, Key, Place as Position, check_field};
use cdi_rules::model::{
    Bean, BeanKind, BindingType, Effects, Home, PointId, Reach, Stereotype, Target, TypeId, Veto,
};
use smol_str::{SmolStr, format_smolstr};

use super::each::Instantiation;
use super::functions::Product;
use super::keys::Keys;
use super::marks::{attributes_of, find};
use super::reader::Reader;
use super::state;
use crate::summary::{Field, Item, configured};
use crate::types::{Cause, Head, Ty};

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn structure(&mut self, attribute: Attribute, keys: &Keys<'_>, fields: &[Field]) {
        for instantiation in self.instantiations(attribute, keys) {
            self.part(|this| {
                let ty = this.enter_struct(&instantiation);

                match attribute {
                    Attribute::Bean | Attribute::Interceptor | Attribute::Decorator => {
                        this.bean(attribute, keys, fields, ty, instantiation.label());
                    }
                    Attribute::Qualifier | Attribute::InterceptorBinding => {
                        this.annotation_type(keys, fields, ty)
                    }
                    Attribute::Stereotype => this.stereotype(keys, ty),
                    Attribute::Extension => this.extension(keys, fields, ty),
                    Attribute::Injectable => this.target(fields, ty),
                    _ => {}
                }
            });
        }
    }

    /// Brings the parameters and `Self` into scope, and gives the latter.
    fn enter_struct(&mut self, instantiation: &Instantiation<'_>) -> TypeId {
        let arguments = instantiation.parameters.iter().map(|(_, ty)| ty.clone());
        let ty = match self.def() {
            Some(def) => Ty::new(Head::Item(def.clone()), arguments),
            None => Ty::unknown(&self.item.name, Cause::Unresolved),
        };

        let place = self.place(Item::NAME);
        self.doubt_unknown(&ty, place);
        let id = self.bean_type(&ty, place);
        self.model().types[id].location = Some(place.into());

        self.parameters.extend_from_slice(&instantiation.parameters);
        self.parameters.push(("Self".into(), ty));
        id
    }

    pub(super) fn item_path(&self) -> SmolStr {
        format_smolstr!("{}::{}", self.module_path(), self.item.name)
    }

    fn new_bean(&self, kind: BeanKind, ty: TypeId) -> Bean {
        Bean::new(
            self.module_path(),
            self.item.name.clone(),
            self.location(Item::NAME),
            kind,
            ty,
        )
    }

    fn bean(
        &mut self,
        attribute: Attribute,
        keys: &Keys<'_>,
        fields: &[Field],
        ty: TypeId,
        label: Option<SmolStr>,
    ) {
        let kind = match attribute {
            Attribute::Interceptor => BeanKind::Interceptor,
            Attribute::Decorator => BeanKind::Decorator,
            _ if keys.has(Key::Supplied) => BeanKind::Supplied {
                is_struct: true,
                value: ty,
            },
            _ => BeanKind::Struct,
        };

        // What is in doubt about the keys is not about the fields.
        let points = self.fields(fields, Position::BeanField, &keys.given(), ty);
        let mut attributes = self.attributes(attribute, keys);
        if attribute != Attribute::Bean && !attributes.serializable {
            attributes.unsaved = state::unsaved(fields, self.options());
        }

        let bean = Bean {
            instantiation: label,
            attributes,
            points,
            doubt: self.doubt,
            ..self.new_bean(kind, ty)
        };
        self.model().beans.push(bean);
    }

    fn fields(
        &mut self,
        fields: &[Field],
        position: Position,
        keys: &[Key],
        owner: TypeId,
    ) -> Vec<PointId> {
        let fields = configured(fields, self.options());
        let is_filled = matches!(position, Position::BeanField | Position::TargetField)
            && !keys
                .iter()
                .any(|it| matches!(it, Key::Constructor | Key::Supplied));
        for field in fields
            .iter()
            .filter(|it| is_filled && !it.attrs.has_macro())
        {
            self.member(&field.attrs, field.type_anchor, |this| {
                this.forgotten_inject(field)
            });
        }

        let marked = fields.iter().filter(|field| field.attrs.has_macro());
        let read = |field: &Field| {
            self.member(&field.attrs, field.type_anchor, |this| {
                this.field(field, position, keys, owner)
            })
        };
        marked.filter_map(read).flatten().collect()
    }

    fn field(
        &mut self,
        field: &Field,
        position: Position,
        keys: &[Key],
        owner: TypeId,
    ) -> Option<PointId> {
        let marks = self.member_marks(&field.attrs, position);
        let verdict = check_field(&attributes_of(&marks), keys);
        self.check(marks.last()?.place, verdict)?;

        if let Some(init) =
            find(&marks, Attribute::Init).filter(|it| it.arguments.split().len() == 0)
        {
            self.fault(init.place, Fault::new("expected a value: `#[init(3)]`"));
        }
        if let Some(mark) = find(&marks, Attribute::Produces) {
            self.part(|this| {
                let keys = this.keys(mark, position, field.name_anchor);
                let ty = this.ty(&field.ty, this.place(field.type_anchor));
                this.producer(
                    &keys,
                    Product::of_value(&field.name, field.name_anchor, ty, Home::Instance(owner)),
                );
            });
        }

        let is_injected = marks
            .iter()
            .any(|it| matches!(it.attribute, Attribute::Inject | Attribute::Delegate));
        is_injected.then(|| self.point(field, &marks))
    }

    fn annotation_type(&mut self, keys: &Keys<'_>, fields: &[Field], ty: TypeId) {
        self.fields(fields, Position::Member, &[], ty);

        if keys.has(Key::Bindings) || keys.has(Key::Required) {
            let inherits = keys.value(Key::Bindings).map(|list| self.bindings(list));
            self.model().binding_types.push(BindingType {
                ty,
                inherits: inherits.unwrap_or_default(),
                is_required: keys.has(Key::Required),
            });
        }
    }

    fn stereotype(&mut self, keys: &Keys<'_>, ty: TypeId) {
        let attributes = self.attributes(Attribute::Stereotype, keys);
        let doubt = self.doubt.or(attributes.priority_doubt);
        let stereotype =
            Stereotype::new(ty, self.item_path(), self.location(Item::NAME), attributes);
        self.model().stereotypes.push(stereotype);

        if let Some(doubt) = doubt {
            self.tables.fragment.doubtful_stereotypes.push((ty, doubt));
        }
    }

    fn extension(&mut self, keys: &Keys<'_>, fields: &[Field], ty: TypeId) {
        self.fields(fields, Position::Elsewhere, &[], ty);
        self.tables.fragment.extensions.push(ty);
        let (path, place) = (self.item_path(), self.place(Item::NAME));

        for entry in keys
            .value(Key::Provides)
            .into_iter()
            .flat_map(|list| list.split())
        {
            self.part(|this| {
                let provided = this.written_type(entry)?;
                let ty = this.bean_type(&provided, this.place_of(entry));
                let bean = Bean {
                    doubt: this.doubt,
                    ..this.new_bean(BeanKind::Synthetic(Effects::default()), ty)
                };
                Some(this.model().beans.push(bean))
            });
        }
        for ty in keys
            .value(Key::Vetoes)
            .map(|list| self.types(list))
            .unwrap_or_default()
        {
            self.model().vetoes.push(Veto {
                ty,
                by: path.clone(),
            });
        }

        if self.doubt.is_some() || !(keys.has(Key::Provides) || keys.has(Key::Vetoes)) {
            let description =
                format!("the extension `{path}` does not declare all that it provides and vetoes");
            self.obstacle(&description, place, Reach::Everything);
        }
    }

    fn target(&mut self, fields: &[Field], ty: TypeId) {
        let target = Target {
            path: self.item_path(),
            location: self.location(Item::NAME),
            is_async: false,
            points: self.fields(fields, Position::TargetField, &[], ty),
        };
        self.model().targets.push(target);
    }
}
