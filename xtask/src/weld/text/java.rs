//! A wiring as one Java source file.

use super::translation::{class_types, says_alternative, spelled_out};
use super::{block, joined};
use crate::weld::wiring::{
    Attributes, Bean, Binding, Decorator, Disposer, Form, Home, Interceptor, Name, Observer, Point,
    Producer, Qualifier, Stereotype, Trait, Type, Wiring,
};

const IMPORTS: &str = "\
import jakarta.annotation.Priority;
import jakarta.decorator.*;
import jakarta.enterprise.context.*;
import jakarta.enterprise.event.*;
import jakarta.enterprise.inject.*;
import jakarta.inject.*;
import jakarta.interceptor.*;
import java.io.Serializable;
import java.lang.annotation.*;
import vocabulary.Trace;
import vocabulary.Vocabulary.*;";

pub(in crate::weld) fn source(wiring: &Wiring) -> String {
    format!(
        "package {};\n\n{IMPORTS}\n\n{}\n",
        wiring.path("."),
        classes(wiring)
    )
}

pub(in crate::weld) fn classes(wiring: &Wiring) -> String {
    let free = members(wiring, |home| home == Home::Free);

    let mut classes: Vec<_> = wiring
        .stereotypes
        .iter()
        .map(|it| stereotype(wiring, it))
        .collect();
    classes.extend(wiring.beans.iter().map(|it| bean(wiring, it)));
    classes.extend((!free.is_empty()).then(|| block("class Free", free)));
    classes.extend(wiring.interceptors.iter().map(interceptor));
    classes.extend(wiring.decorators.iter().map(decorator));
    classes.push(main(wiring));
    classes.join("\n")
}

// Each annotation below comes with a space after it.

fn flag(text: &str, is_set: bool) -> &str {
    if is_set { text } else { "" }
}

fn marker(name: impl ToString) -> String {
    format!("@{} ", name.to_string())
}

fn priority(priority: Option<u32>) -> String {
    joined(priority, "", |it| format!("@Priority({it}) "))
}

fn qualifiers(qualifiers: &[Qualifier]) -> String {
    joined(qualifiers, "", |qualifier| match qualifier {
        Qualifier::Region { code, note } => format!("@Region(code = {code}, note = {note}) "),
        Qualifier::Name(name) => format!("@Named({name:?}) "),
        other => format!("@{other:?} "),
    })
}

fn bindings(bindings: &[Binding]) -> String {
    joined(bindings, "", |binding| match binding {
        Binding::Guarded { level, note } => format!("@Guarded(level = {level}, note = {note}) "),
        other => format!("@{other:?} "),
    })
}

fn class_list(annotation: &str, names: impl IntoIterator<Item = String>) -> String {
    format!(
        "@{annotation}({{{}}}) ",
        joined(names, ", ", |it| it + ".class")
    )
}

/// All but `typed`.
fn annotations(attributes: &Attributes) -> String {
    let name = joined(&attributes.name, "", |name| match name {
        Name::Derived => "@Named ".to_owned(),
        Name::Given(name) => format!("@Named({name:?}) "),
    });
    [
        joined(attributes.scope, "", |it| marker(it.name())),
        qualifiers(&attributes.qualifiers),
        name,
        joined(&attributes.stereotypes, "", marker),
        flag("@Alternative ", attributes.alternative).to_owned(),
        priority(attributes.priority),
    ]
    .concat()
}

fn ty(ty: Type) -> String {
    match ty {
        Type::Dyn(of) => format!("{of:?}"),
        Type::Struct(bean) => bean.to_string(),
        Type::Value | Type::Widget => format!("{ty:?}"),
    }
}

fn declaration(point: &Point) -> String {
    let (qualifiers, required, id) = (qualifiers(&point.qualifiers), ty(point.ty), point.id);
    if point.form.takes_many() {
        format!("{qualifiers}Instance<{required}> {id}")
    } else {
        format!("{qualifiers}{required} {id}")
    }
}

/// What is injected is never stored with its bean, so every point is transient.
fn field(point: &Point) -> String {
    format!("@Inject transient {};", declaration(point))
}

fn parameters(first: Option<String>, points: &[Point]) -> String {
    let injected = points
        .iter()
        .map(|it| format!("@TransientReference {}", declaration(it)));
    joined(first.into_iter().chain(injected), ", ", |it| it)
}

fn modifier(home: Home) -> &'static str {
    flag("static ", !matches!(home, Home::Instance(_)))
}

fn stereotype(wiring: &Wiring, stereotype: &Stereotype) -> String {
    format!(
        "@Stereotype @Retention(RetentionPolicy.RUNTIME) {}{}{}{}{}{}@interface {} {{}}",
        joined(stereotype.scope, "", |it| marker(it.name())),
        flag("@Named ", stereotype.named),
        flag("@Alternative ", says_alternative(wiring, stereotype)),
        priority(stereotype.priority),
        bindings(&stereotype.bindings),
        joined(&stereotype.stereotypes, "", marker),
        stereotype.id,
    )
}

fn bean(wiring: &Wiring, bean: &Bean) -> String {
    let id = bean.id;

    // The final method makes the class unproxyable. The other is what its own bindings apply to.
    let mut body = vec![format!(
        "@Inject final void seal{id}() {{}} public void inherent() {{}}"
    )];
    if bean.constructor {
        body.push(format!(
            "@Inject {id}({}) {{}}",
            parameters(None, &bean.points)
        ));
        body.extend((!bean.points.is_empty()).then(|| format!("{id}() {{}}")));
    } else {
        body.extend(bean.points.iter().map(field));
    }
    if !bean.initializer.is_empty() {
        let parameters = parameters(None, &bean.initializer);
        body.push(format!("@Inject void prepare{id}({parameters}) {{}}"));
    }

    body.extend(members(wiring, |home| home.owner() == Some(id)));
    body.extend(bean.impls.iter().filter_map(|marked| {
        let (bindings, method) = (bindings(&marked.bindings), marked.of.method()?);
        Some(format!(
            "{bindings}public void {method}() {{ Trace.reached(\"{id}\"); }}"
        ))
    }));
    block(&class_head(wiring, bean), body)
}

fn class_head(wiring: &Wiring, bean: &Bean) -> String {
    // Only the root of a hierarchy can extend `Plain`, so it does that for all who need it.
    let descends = |it: &&Bean| wiring.lineage(it).any(|it| it.id == bean.id);
    let needs_plain = wiring
        .beans
        .iter()
        .filter(descends)
        .any(|it| it.implements(Trait::Plain));
    let superclass = match bean.parent {
        Some(parent) => Some(parent.to_string()),
        None => needs_plain.then(|| ty(Type::Dyn(Trait::Plain))),
    };

    let traits = bean.impls.iter().map(|it| Type::Dyn(it.of));
    let mut interfaces: Vec<_> = traits.filter(|it| it.is_interface()).map(ty).collect();
    interfaces.extend(bean.serializable.then(|| "Serializable".to_owned()));

    let is_typed = bean.attributes.typed.is_some()
        || bean.parent.is_some()
        || needs_plain != bean.implements(Trait::Plain);
    let listed = class_list(
        "Interceptors",
        bean.interceptors.iter().map(ToString::to_string),
    );
    [
        &annotations(&bean.attributes),
        flag(&class_list("Typed", bean_types(wiring, bean)), is_typed),
        flag("@Specializes ", bean.specializes),
        flag("@Vetoed ", bean.vetoed),
        &bindings(&bean.bindings),
        flag(&listed, !bean.interceptors.is_empty()),
        &format!("class {}", bean.id),
        &joined(superclass, "", |it| format!(" extends {it}")),
        flag(" implements ", !interfaces.is_empty()),
        &interfaces.join(", "),
    ]
    .concat()
}

/// The types that the bean has in Rust, and those that Java demands of a specializing bean.
fn bean_types(wiring: &Wiring, bean: &Bean) -> Vec<String> {
    let traits = bean
        .types()
        .into_iter()
        .filter(|it| matches!(it, Type::Dyn(_)));
    let classes = class_types(wiring, bean).into_iter().map(Type::Struct);

    let mut types: Vec<_> = classes.chain(traits).map(ty).collect();
    types.extend(bean.serializable.then(|| "Serializable".to_owned()));
    types
}

fn members(wiring: &Wiring, is_here: impl Fn(Home) -> bool) -> Vec<String> {
    (wiring
        .producers
        .iter()
        .filter(|it| is_here(it.home))
        .map(|it| producer(wiring, it)))
    .chain(
        wiring
            .disposers
            .iter()
            .filter(|it| is_here(it.home))
            .map(disposer),
    )
    .chain(
        wiring
            .observers
            .iter()
            .filter(|it| is_here(it.home))
            .map(observer),
    )
    .collect()
}

fn producer(wiring: &Wiring, producer: &Producer) -> String {
    // A product of `dyn Sub` is no `dyn Left`.
    let is_typed = producer.attributes.typed.is_some() || producer.ty == Type::Dyn(Trait::Sub);
    let head = format!(
        "@Produces {}{}{}{}{} {}",
        annotations(&spelled_out(wiring, producer)),
        flag(
            &class_list("Typed", producer.types().into_iter().map(ty)),
            is_typed
        ),
        flag("@Specializes ", producer.specializes),
        modifier(producer.home),
        ty(producer.ty),
        producer.id,
    );
    let value = match producer.ty {
        Type::Dyn(_) => format!("new Product({:?})", producer.label()),
        Type::Widget => format!("new Widget({:?})", producer.label()),
        other => format!("new {}()", ty(other)),
    };

    if producer.is_field {
        format!("{head} = {value};")
    } else {
        format!(
            "{head}({}) {{ return {value}; }}",
            parameters(None, &producer.points)
        )
    }
}

fn disposer(disposer: &Disposer) -> String {
    let product = format!(
        "@Disposes {}{} product",
        qualifiers(&disposer.qualifiers),
        ty(disposer.ty)
    );
    let parameters = parameters(Some(product), &disposer.points);
    format!(
        "{}void {}({parameters}) {{}}",
        modifier(disposer.home),
        disposer.id
    )
}

fn observer(observer: &Observer) -> String {
    let event = format!(
        "@Observes{} {}{}{:?} event",
        flag("(notifyObserver = Reception.IF_EXISTS)", observer.if_exists),
        priority(observer.priority),
        qualifiers(&observer.qualifiers),
        observer.event,
    );
    let (id, parameters) = (observer.id, parameters(Some(event), &observer.points));
    let modifier = modifier(observer.home);
    format!("{modifier}void {id}({parameters}) {{ Trace.reached(\"{id}\"); }}")
}

fn interceptor(interceptor: &Interceptor) -> String {
    let id = interceptor.id;
    let (bindings, priority) = (
        bindings(&interceptor.bindings),
        priority(interceptor.priority),
    );
    let head = format!("@Interceptor {bindings}{priority}class {id} implements Serializable");

    let around = block(
        "@AroundInvoke Object around(InvocationContext call) throws Exception",
        [
            format!("if (Trace.follows(call.getMethod())) Trace.through(\"{id}\");"),
            "return call.proceed();".to_owned(),
        ],
    );
    block(&head, interceptor.points.iter().map(field).chain([around]))
}

fn decorator(decorator: &Decorator) -> String {
    let (id, of, priority) = (decorator.id, decorator.of, priority(decorator.priority));
    let head = format!("@Decorator {priority}class {id} implements {of:?}, Serializable");

    let delegate = format!(
        "@Inject @Delegate {}{of:?} inner;",
        qualifiers(&decorator.qualifiers)
    );
    let methods = Type::Dyn(of).methods().into_iter().map(|method| {
        format!("public void {method}() {{ Trace.through(\"{id}\"); inner.{method}(); }}")
    });
    block(
        &head,
        decorator
            .points
            .iter()
            .map(field)
            .chain([delegate])
            .chain(methods),
    )
}

/// A `Provider` is lazy like a `Current`, but is not validated. The parameter of an observer that is
/// never notified is.
fn probe(point: &Point) -> String {
    if point.form != Form::Current {
        return field(point);
    }
    let (qualifiers, required, id) = (qualifiers(&point.qualifiers), ty(point.ty), point.id);
    format!(
        "@Inject {qualifiers}Provider<{required}> {id}Now; void {id}(@Observes Void never, {}) {{}}",
        declaration(point)
    )
}

/// Makes the same calls as `run` does in Rust.
fn main(wiring: &Wiring) -> String {
    let events = wiring.events.iter().map(|it| {
        format!(
            "@Inject {}Event<{:?}> {};",
            qualifiers(&it.qualifiers),
            it.event,
            it.id
        )
    });
    let firings = wiring.events.iter().map(|it| {
        let id = it.id;
        format!("Trace.step(\"{id}\"); {id}.fire(new {:?}());", it.event)
    });
    let calls = wiring.probes.iter().flat_map(|probe| {
        probe.ty.methods().into_iter().map(move |method| {
            let id = probe.id;
            let call = match probe.form {
                Form::All => format!("for (var it : {id}All) it.{method}();"),
                Form::Instance => format!("for (var it : {id}) it.{method}();"),
                Form::Current => format!("{id}Now.get().{method}();"),
                Form::Shared | Form::Cloned => format!("{id}.{method}();"),
            };
            format!("Trace.step(\"{id}.{method}\"); {call}")
        })
    });

    // A `Vec` is filled at once, which creates the beans of conditional observers.
    let lists = wiring.probes.iter().filter(|it| it.form == Form::All);
    let lists = lists.map(|it| format!("var {0}All = {0}.stream().toList();", it.id));

    let run = block(
        "public void run()",
        lists.chain(firings.clone()).chain(calls).chain(firings),
    );
    let fields = wiring.probes.iter().map(probe).chain(events);
    block("class Main implements Runnable", fields.chain([run]))
}
