//! A wiring as the items of a Rust module. Each injection point has a line to itself.

use super::{block, joined};
use crate::weld::wiring::{
    Attributes, Bean, Binding, Decorator, Disposer, EventType, Form, Home, Interceptor, Name,
    Observer, Point, Producer, Qualifier, Stereotype, Trait, Type, Wiring,
};

pub(in crate::weld) const VOCABULARY: &str = include_str!("../../../weld/rust/vocabulary.rs");

/// The order of the items means nothing.
pub(in crate::weld) fn items(wiring: &Wiring) -> Vec<String> {
    let mut items = vec!["use crate::vocabulary::*;".to_owned()];
    items.extend(wiring.stereotypes.iter().map(stereotype));
    items.extend(wiring.beans.iter().flat_map(|it| bean(wiring, it)));
    items.extend(members(wiring, |home| home == Home::Free));
    items.extend(wiring.interceptors.iter().flat_map(interceptor));
    items.extend(wiring.decorators.iter().flat_map(decorator));
    items.extend(widget(wiring));
    items.extend(main(wiring));
    items
}

/// The keys of an attribute.
#[derive(Default)]
struct Keys(Vec<String>);

impl Keys {
    fn flag(mut self, key: &str, is_set: bool) -> Self {
        self.0.extend(is_set.then(|| key.to_owned()));
        self
    }

    fn value(mut self, key: &str, value: Option<impl ToString>) -> Self {
        self.0
            .extend(value.map(|it| format!("{key} = {}", it.to_string())));
        self
    }

    fn list<T>(self, key: &str, items: &[T], text: impl Fn(&T) -> String) -> Self {
        self.flag(
            &format!("{key}({})", joined(items, ", ", text)),
            !items.is_empty(),
        )
    }

    fn attribute(self, name: &str) -> String {
        if self.0.is_empty() {
            format!("#[{name}]")
        } else {
            format!("#[{name}({})]", self.0.join(", "))
        }
    }
}

fn keys(attributes: &Attributes) -> Keys {
    let name = match &attributes.name {
        Some(Name::Given(name)) => Some(format!("{name:?}")),
        _ => None,
    };
    let typed = joined(attributes.typed.iter().flatten(), ", ", |&it| ty(it));

    Keys::default()
        .value("scope", attributes.scope.map(|it| it.name()))
        .list("qualifiers", &attributes.qualifiers, qualifier)
        .value("name", name)
        .flag("named", attributes.name == Some(Name::Derived))
        .list("stereotypes", &attributes.stereotypes, ToString::to_string)
        .flag("alternative", attributes.alternative)
        .value("priority", attributes.priority)
        .flag(&format!("typed({typed})"), attributes.typed.is_some())
}

fn qualifier(qualifier: &Qualifier) -> String {
    match qualifier {
        Qualifier::Default => "default".to_owned(),
        Qualifier::Any => "any".to_owned(),
        Qualifier::Name(name) => format!("name = {name:?}"),
        value => format!("{value:?}"),
    }
}

fn qualified(attribute: &str, qualifiers: &[Qualifier]) -> String {
    Keys(qualifiers.iter().map(qualifier).collect()).attribute(attribute)
}

fn binding(binding: &Binding) -> String {
    format!("{binding:?}")
}

fn ty(ty: Type) -> String {
    match ty {
        Type::Dyn(of) => format!("dyn {of:?}"),
        Type::Struct(bean) => bean.to_string(),
        Type::Value | Type::Widget => format!("{ty:?}"),
    }
}

/// A field or a parameter.
fn point(point: &Point) -> String {
    let required = ty(point.ty);
    let form = match point.form {
        Form::Shared => format!("Arc<{required}>"),
        Form::Cloned => required,
        Form::Instance => format!("Instance<{required}>"),
        Form::All => format!("Vec<Arc<{required}>>"),
        Form::Current => format!("Current<{required}>"),
    };
    format!(
        "{} {}: {form},",
        qualified("inject", &point.qualifiers),
        point.id
    )
}

fn parameters(leading: &[&str], points: &[Point]) -> String {
    let leading = leading.join(", ");
    if points.is_empty() {
        return leading;
    }
    let comma = if leading.is_empty() { "" } else { "," };
    let lines = joined(points, "", |it| format!("    {}\n", point(it)));
    format!("{leading}{comma}\n{lines}")
}

fn receiver(home: Home) -> &'static [&'static str] {
    match home {
        Home::Instance(_) => &["&self"],
        Home::Free | Home::Static(_) => &[],
    }
}

fn stereotype(stereotype: &Stereotype) -> String {
    let keys = Keys::default()
        .value("scope", stereotype.scope.map(|it| it.name()))
        .flag("named", stereotype.named)
        .flag("alternative", stereotype.alternative)
        .value("priority", stereotype.priority)
        .list("bindings", &stereotype.bindings, binding)
        .list("stereotypes", &stereotype.stereotypes, ToString::to_string);
    format!("{} struct {};", keys.attribute("stereotype"), stereotype.id)
}

fn bean(wiring: &Wiring, bean: &Bean) -> Vec<String> {
    let id = bean.id;
    let keys = keys(&bean.attributes)
        .value("specializes", bean.parent.filter(|_| bean.specializes))
        .list("bindings", &bean.bindings, binding)
        .list("interceptors", &bean.interceptors, ToString::to_string)
        .flag("vetoed", bean.vetoed)
        .flag("serializable", bean.serializable)
        .flag("constructor", bean.constructor);

    let products = wiring.producers.iter();
    let products = products.filter(|it| it.is_field && it.home == Home::Instance(id));
    let mut fields: Vec<_> = products
        .clone()
        .map(|it| producer_field(it, bean))
        .collect();
    let mut functions = members(wiring, |home| home.owner() == Some(id));

    if bean.constructor {
        let values = joined(products, ", ", |it| format!("{}: {}", it.id, product(it).1));
        let parameters = parameters(&[], &bean.points);
        functions.push(format!(
            "#[inject] fn new({parameters}) -> Self {{ Self {{ {values} }} }}"
        ));
    } else {
        fields.extend(bean.points.iter().map(point));
    }
    if !bean.initializer.is_empty() {
        let parameters = parameters(&["&mut self"], &bean.initializer);
        functions.push(format!("#[inject] fn prepare({parameters}) {{}}"));
    }

    let mut items = vec![block(
        &format!("{}\nstruct {id}", keys.attribute("bean")),
        fields,
    )];
    if !functions.is_empty() {
        items.push(block(&format!("#[bean] impl {id}"), functions));
    }
    items.extend(bean.impls.iter().map(|marked| {
        let method = marked.of.method().map(|method| {
            let bindings = match joined(&marked.bindings, ", ", binding) {
                none if none.is_empty() => none,
                some => format!("#[bindings({some})] "),
            };
            format!("{bindings}fn {method}(&self) {{ reached(\"{id}\") }}")
        });
        block(&format!("#[bean] impl {:?} for {id}", marked.of), method)
    }));
    items
}

/// The functions that produce, dispose and observe in some homes.
fn members(wiring: &Wiring, is_here: impl Fn(Home) -> bool) -> Vec<String> {
    let producers = wiring
        .producers
        .iter()
        .filter(|it| !it.is_field && is_here(it.home));
    let disposers = wiring.disposers.iter().filter(|it| is_here(it.home));
    let observers = wiring.observers.iter().filter(|it| is_here(it.home));

    (producers.map(|it| producer_function(wiring, it)))
        .chain(disposers.map(disposer))
        .chain(observers.map(observer))
        .collect()
}

/// The type that a producer is declared with, and its value.
fn product(producer: &Producer) -> (String, String) {
    let (ty, label) = (ty(producer.ty), producer.label());
    match producer.ty {
        Type::Dyn(_) => (
            format!("Arc<{ty}>"),
            format!("Arc::new(Product({label:?}))"),
        ),
        Type::Widget => (ty, format!("Widget({label:?})")),
        Type::Value | Type::Struct(_) => (ty.clone(), ty),
    }
}

fn producer_field(producer: &Producer, owner: &Bean) -> String {
    let (ty, value) = product(producer);
    let mut attributes = vec![keys(&producer.attributes).attribute("produces")];
    attributes.extend((!owner.constructor).then(|| format!("#[init({value})]")));
    attributes.extend(owner.serializable.then(|| "#[transient]".to_owned()));
    format!("{}\n{}: {ty},", attributes.join(" "), producer.id)
}

fn producer_function(wiring: &Wiring, producer: &Producer) -> String {
    let parent = producer.home.owner().and_then(|it| wiring.bean(it)?.parent);
    let keys =
        keys(&producer.attributes).value("specializes", parent.filter(|_| producer.specializes));
    let parameters = parameters(receiver(producer.home), &producer.points);
    let (ty, value) = product(producer);

    let attribute = keys.attribute("produces");
    format!(
        "{attribute}\nfn {}({parameters}) -> {ty} {{ {value} }}",
        producer.id
    )
}

fn disposer(disposer: &Disposer) -> String {
    let keys = Keys::default().list("qualifiers", &disposer.qualifiers, qualifier);
    let product = format!("product: &{}", ty(disposer.ty));
    let leading = [receiver(disposer.home), &[&product]].concat();

    let parameters = parameters(&leading, &disposer.points);
    format!(
        "{} fn {}({parameters}) {{}}",
        keys.attribute("disposes"),
        disposer.id
    )
}

fn observer(observer: &Observer) -> String {
    let keys = Keys::default()
        .list("qualifiers", &observer.qualifiers, qualifier)
        .value("priority", observer.priority)
        .flag("if_exists", observer.if_exists);
    let event = match observer.event {
        EventType::News => "event: &dyn News".to_owned(),
        event => format!("event: &{event:?}"),
    };
    let leading = [receiver(observer.home), &[&event]].concat();

    let (id, parameters) = (observer.id, parameters(&leading, &observer.points));
    format!(
        "{}\nfn {id}({parameters}) {{ reached(\"{id}\") }}",
        keys.attribute("observes")
    )
}

fn interceptor(interceptor: &Interceptor) -> [String; 2] {
    let id = interceptor.id;
    let keys = Keys::default()
        .list("bindings", &interceptor.bindings, binding)
        .value("priority", interceptor.priority);
    let head = format!("{}\nstruct {id}", keys.attribute("interceptor"));
    let around = format!(
        "#[around_invoke]\n\
         fn around(&self, call: Invocation<'_>) -> Outcome {{ through(\"{id}\"); call.proceed() }}"
    );
    [
        block(&head, interceptor.points.iter().map(point)),
        block(&format!("#[bean] impl {id}"), [around]),
    ]
}

fn decorator(decorator: &Decorator) -> Vec<String> {
    let id = decorator.id;
    let keys = Keys::default().value("priority", decorator.priority);
    let head = format!("{}\nstruct {id}", keys.attribute("decorator"));
    let delegate = qualified("delegate", &decorator.qualifiers);
    let delegate = format!("{delegate} inner: Arc<dyn {:?}>,", decorator.of);

    let mut items = vec![block(
        &head,
        decorator.points.iter().map(point).chain([delegate]),
    )];
    items.extend(decorator.of.with_supertraits().into_iter().map(|of| {
        let method = of.method().map(|method| {
            format!("fn {method}(&self) {{ through(\"{id}\"); self.inner.{method}() }}")
        });
        block(&format!("#[bean] impl {of:?} for {id}"), method)
    }));
    items
}

/// Each wiring has its own, since the impl may be marked only if something produces the type.
fn widget(wiring: &Wiring) -> Vec<String> {
    let is_produced = wiring.producers.iter().any(|it| it.ty == Type::Widget);
    let is_named = wiring.points().any(|it| it.ty == Type::Widget)
        || wiring.disposers.iter().any(|it| it.ty == Type::Widget);

    let definition = "#[derive(Clone)] struct Widget(&'static str);";
    let head = format!("#[bean] impl {:?} for Widget", Trait::Right);
    let marked = block(&head, ["fn right(&self) { reached(self.0) }".to_owned()]);
    let definition = (is_produced || is_named).then(|| definition.to_owned());
    definition
        .into_iter()
        .chain(is_produced.then_some(marked))
        .collect()
}

/// Events are fired before and after the calls, which create the beans of conditional observers.
fn main(wiring: &Wiring) -> [String; 2] {
    let events = wiring.events.iter().map(|it| {
        format!(
            "{} {}: Event<{:?}>,",
            qualified("inject", &it.qualifiers),
            it.id,
            it.event
        )
    });
    let firings = wiring.events.iter().map(|it| {
        let id = it.id;
        format!("step(\"{id}\"); main.{id}.fire({:?}).unwrap();", it.event)
    });
    let calls = wiring.probes.iter().flat_map(|probe| {
        probe.ty.methods().into_iter().map(move |method| {
            let id = probe.id;
            let call = match probe.form {
                Form::Shared | Form::Cloned => format!("main.{id}.{method}();"),
                Form::Current => format!("main.{id}.get().{method}();"),
                Form::All => format!("for it in &main.{id} {{ it.{method}() }}"),
                Form::Instance => {
                    format!("for it in main.{id}.iter() {{ it.unwrap().{method}() }}")
                }
            };
            format!("step(\"{id}.{method}\"); {call}")
        })
    });

    let start = "let main = container.get::<Main>().unwrap();".to_owned();
    let statements = [start]
        .into_iter()
        .chain(firings.clone())
        .chain(calls)
        .chain(firings);
    [
        block(
            "#[bean]\nstruct Main",
            wiring.probes.iter().map(point).chain(events),
        ),
        block("pub fn run(container: &Container)", statements),
    ]
}
