//! The attributes and macros, with their documentation.

/// Marks the method of an interceptor that wraps construction.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interceptor]
/// struct Trace;
///
/// #[bean]
/// impl Trace {
///     #[around_construct]
///     fn made(&self, call: Invocation<'_>) -> Outcome {
///         println!("making {}", call.bean());
///         call.proceed()
///     }
///
///     #[around_post_construct]
///     fn ready(&self, _: Invocation<'_>) -> Outcome {
///         Outcome::refuse("closed for the day")
///     }
///
///     #[around_pre_destroy]
///     fn gone(&self, call: Invocation<'_>) -> Outcome {
///         call.proceed()
///     }
/// }
///
/// #[bean(interceptors(Trace))]
/// struct Shop;
///
/// let container = Container::builder().boot_blocking()?;
/// let error = container.get::<Shop>().err().unwrap();
/// assert!(format!("{error:#}").ends_with("closed for the day"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::around_construct;
/// Marks the method of an interceptor that wraps method calls.
///
/// It is `fn(&self, Invocation<'_>) -> Outcome`. Async methods need an `async fn` twin, in which
/// `proceed()` is awaited.
///
/// See [`Invocation`](crate::Invocation) for an example.
pub use cdi_macros::around_invoke;
/// Marks the method of an interceptor that wraps `#[post_construct]`.
///
/// See [`#[around_construct]`](macro@around_construct) for an example.
pub use cdi_macros::around_post_construct;
/// Marks the method of an interceptor that wraps `#[pre_destroy]`.
///
/// See [`#[around_construct]`](macro@around_construct) for an example.
pub use cdi_macros::around_pre_destroy;
/// Marks a field or parameter of an [`#[injectable]`](macro@injectable) that its caller passes.
///
/// The struct then has a function `inject`, and the function one called `call`. Each takes the
/// container, and then the assisted values in their order.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[produces]
/// const RETRIES: u8 = 3;
///
/// #[injectable]
/// struct Job {
///     #[inject]
///     retries: u8,
///     #[assisted]
///     title: String,
/// }
///
/// #[injectable]
/// fn describe(retries: u8, #[assisted] title: &str) -> String {
///     format!("{title}, {retries} times")
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let job = Job::inject(&container, "backup".to_owned())?;
/// assert_eq!(job.retries, 3);
/// assert_eq!(describe::call(&container, &job.title)?, "backup, 3 times");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::assisted;
/// Declares a bean on a struct, or gives a bean a type or members on an impl.
///
/// On a struct, injected fields are marked [`#[inject]`](macro@inject), and the others start as
/// [`#[init(..)]`](macro@init) says or as `Default::default()`. The struct must be `Send + Sync`.
///
/// | Key | Meaning |
/// |---|---|
/// | `scope = S` | how long an instance lives; [`Dependent`](crate::Dependent) unless given |
/// | `qualifiers(..)` | values of [`#[qualifier]`](macro@qualifier) types, and `default` |
/// | `name = "x"`, `named` | a name; `named` takes the struct's, in snake case |
/// | `stereotypes(..)` | bundles of keys: see [`#[stereotype]`](macro@stereotype) |
/// | `bindings(..)`, `interceptors(..)` | what intercepts its interfaces, observers and lifecycle |
/// | `alternative` | off until selected or given a priority; then it beats ordinary beans |
/// | `reserve` | used only where nothing else matches |
/// | `priority = N` | enables an alternative, and orders beans, highest first |
/// | `specializes = T` | takes the place of `T`, with its qualifiers and name |
/// | `typed(..)` | restricts its bean types |
/// | `eager` | created during boot |
/// | `lazy` | not created during boot, though its creation awaits or can fail |
/// | `constructor` | made by the `#[inject] fn` of its impl rather than field by field |
/// | `supplied` | made by the program: see [`Builder::supply`](crate::Builder::supply) |
/// | `serializable` | its state can be saved, as a passivating scope requires |
/// | `formerly("shop::Cart")` | it takes the state that was saved under these paths, before it was moved or renamed |
/// | `vetoed` | ignored |
/// | `each(T = [A, B])` | the instantiations of a generic struct |
/// | `lints(allow(code))` | what `cdi-lint` reports on it |
///
/// On `impl Trait for X` it adds the bean type `dyn Trait`. On `impl X` it lets the methods have
/// roles, such as [`#[post_construct]`](macro@post_construct). A generic impl takes `each(..)` too.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = Singleton)]
/// struct Cache {
///     #[init(16)]
///     capacity: usize,
///     slots: Vec<u32>,
/// }
///
/// #[bean]
/// impl Cache {
///     #[post_construct]
///     fn fill(&mut self) {
///         self.slots.resize(self.capacity, 0);
///     }
///
///     #[pre_destroy]
///     fn report(&self) {
///         println!("dropping {} slots", self.slots.len());
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<Cache>()?.slots.len(), 16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::bean;
/// Binds interceptors to one method, of a `#[bean] impl` or with a default body in an
/// [`#[interface]`](macro@interface).
///
/// A bean that writes such a default method itself keeps only its `required` bindings.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interface]
/// trait Job {
///     fn run(&self) -> usize;
/// }
///
/// #[bean(scope = RequestScoped)]
/// struct Scratch(Vec<u8>);
///
/// #[bean]
/// struct Nightly(#[inject] Current<Scratch>);
///
/// #[bean]
/// impl Job for Nightly {
///     #[bindings(ActivateRequestContext)]
///     fn run(&self) -> usize {
///         self.0.get().0.len()
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<dyn Job>()?.run(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::bindings;
/// Declares a decorator.
///
/// It wraps each bean that matches its [`#[delegate]`](macro@delegate), inside the interceptors, once
/// `priority = N`, a descriptor or the [builder](crate::Builder::decorator) enables it; the lowest
/// priority is outermost. It also takes `constructor`, `serializable`, `formerly`, `vetoed`, `each` and
/// `lints`, as [`#[bean]`](macro@bean) does.
///
/// Its `#[bean] impl` may leave out the methods that it only forwards. For that the delegate must be
/// a field, the impl must be in the struct's file, and the types in those methods must be in scope.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interface]
/// trait Account {
///     fn owner(&self) -> String;
///     fn balance(&self) -> i64;
/// }
///
/// #[bean]
/// struct Savings;
///
/// #[bean]
/// impl Account for Savings {
///     fn owner(&self) -> String {
///         "Ada".to_owned()
///     }
///
///     fn balance(&self) -> i64 {
///         100
///     }
/// }
///
/// #[decorator(priority = 10)]
/// struct Fee(#[delegate(any)] Arc<dyn Account>);
///
/// #[bean]
/// impl Account for Fee {
///     fn balance(&self) -> i64 {
///         self.0.balance() - 1
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let account = container.get::<dyn Account>()?;
/// assert_eq!((account.owner(), account.balance()), ("Ada".to_owned(), 99));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::decorator;
/// Marks the field or constructor parameter that gets what a decorator decorates.
///
/// See [`#[decorator]`](macro@decorator) for an example.
pub use cdi_macros::delegate;
/// Embeds `beans.toml` or `beans.xml` from beside Cargo.toml, or the file at a path from there.
///
/// A descriptor selects alternatives, orders interceptors and decorators, excludes modules and has
/// profiles. That of a binary, example or test applies to the whole application, and that of a
/// library to the library.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(alternative)]
/// struct Sandbox;
///
/// #[bean]
/// struct Till(#[inject] Arc<Sandbox>);
///
/// // alternatives = ["crate::Sandbox"]
/// cdi::descriptor!("src/example.toml");
///
/// fn main() -> Result<(), cdi::BoxError> {
///     Container::builder().boot_blocking()?.get::<Till>()?;
///     Ok(())
/// }
/// ```
pub use cdi_macros::descriptor;
/// Marks the function that cleans up after a producer.
///
/// Its first parameter is `&T`, the product, and the rest are injected. It stands in the same bean
/// or module as its producer, and takes `qualifiers(..)`. See [`#[produces]`](macro@produces).
pub use cdi_macros::disposes;
/// Lets observers of `&dyn Trait` see the events that this impl is for.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// trait Alarming: Send + Sync {}
///
/// struct Flood;
///
/// #[event]
/// impl Alarming for Flood {}
///
/// #[observes]
/// fn ring(_: &dyn Alarming) -> Result<(), &'static str> {
///     Err("the bell is broken")
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert!(container.event().fire(Flood).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::event;
/// Frees one method from the `bindings(..)` and `interceptors(..)` of its bean, or from those that it
/// names. A `required` binding goes only if it is named.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interceptor_binding(required)]
/// struct Admin;
///
/// #[interceptor(bindings(Admin), priority = 100)]
/// struct Guard;
///
/// #[bean]
/// impl Guard {
///     #[around_invoke]
///     fn check(&self, _: Invocation<'_>) -> Outcome {
///         Outcome::refuse("only for an admin")
///     }
/// }
///
/// #[interface]
/// trait Server {
///     fn stop(&self) -> Result<(), String>;
///     fn ping(&self) -> Result<(), String>;
/// }
///
/// #[bean(bindings(Admin))]
/// struct Local;
///
/// #[bean]
/// impl Server for Local {
///     fn stop(&self) -> Result<(), String> {
///         Ok(())
///     }
///
///     #[exempt(Admin)]
///     fn ping(&self) -> Result<(), String> {
///         Ok(())
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let server = container.get::<dyn Server>()?;
/// assert!(server.ping().is_ok() && server.stop().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::exempt;
/// Declares a boot-time extension.
///
/// Its keys are `provides(..)`, `vetoes(..)` and `priority`. Its fields start as their defaults. See
/// [`Extension`](crate::extension::Extension) for its hooks and an example.
pub use cdi_macros::extension;
/// Gives a field of a bean its first value.
///
/// See [`#[bean]`](macro@bean) for an example.
pub use cdi_macros::init;
/// Marks an injected field, a constructor or an initializer, or qualifies a parameter.
///
/// The type decides what a point gets:
///
/// | Type | Gets |
/// |---|---|
/// | `Arc<T>` | exactly one bean |
/// | `Option<Arc<T>>` | one or none |
/// | `Vec<Arc<T>>` | all that match, highest priority first |
/// | [`Current<T>`](crate::Current) | a handle on the instance in the active context |
/// | [`Instance<T>`](crate::Instance) | a lookup at run time |
/// | [`Event<T>`](crate::Event), [`InjectionPoint`](crate::InjectionPoint), [`EventMetadata`](crate::EventMetadata), [`Conversation`](crate::Conversation), [`Container`](crate::Container) | the built-in |
/// | any other `T: Clone` | a clone of the one bean |
///
/// Its arguments are qualifiers: values, `default`, `any`, `name = "x"`, `named` for the name of the
/// field or parameter, or `new` for a dependent instance of a struct whatever its scope. On a function
/// without `self` it marks the constructor,
/// and with `&mut self` an initializer; every parameter of those is injected.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[produces(name = "port")]
/// const PORT: u16 = 8080;
///
/// #[bean(constructor)]
/// struct Server(String);
///
/// #[bean]
/// impl Server {
///     #[inject]
///     fn new(#[inject(named)] port: u16) -> Self {
///         Self(format!("localhost:{port}"))
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<Server>()?.0, "localhost:8080");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::inject;
/// Lets the container inject a struct or function that it does not own.
///
/// Its injection points are checked at boot. See [`Container::inject`](crate::Container::inject), and
/// [`#[assisted]`](macro@assisted) for what its caller passes.
pub use cdi_macros::injectable;
/// Declares an interceptor.
///
/// It wraps what has all of its `bindings(..)`, once `priority = N`, a descriptor or the
/// [builder](crate::Builder::interceptor) enables it; the lowest priority is outermost. Each bean
/// instance has its own instance of it, which can be injected like any bean. It also takes
/// `constructor`, `serializable`, `formerly`, `vetoed` and `lints`, as [`#[bean]`](macro@bean) does.
/// See [`Invocation`](crate::Invocation) for an example.
pub use cdi_macros::interceptor;
/// Declares a struct whose values tie interceptors to beans and methods.
///
/// With `bindings(..)` it brings other bindings along. Its fields are compared like those of a
/// [`#[qualifier]`](macro@qualifier).
///
/// With `required`, the container refuses to boot unless each call that has the binding passes through
/// an interceptor that names it. Write that on any binding that guards something.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interceptor_binding(required)]
/// struct Admin;
///
/// #[bean(bindings(Admin))]
/// struct Vault;
///
/// let refusal = Container::builder().boot_blocking().unwrap_err();
/// assert_eq!(refusal.problems()[0].code(), "unbound-binding");
/// ```
pub use cdi_macros::interceptor_binding;
/// Applies interceptors to one method by naming them.
///
/// It stands where [`#[bindings(..)]`](macro@bindings) does in the example there.
pub use cdi_macros::interceptors;
/// Lets the container proxy, intercept and decorate a trait.
///
/// It makes the trait `Send + Sync`, and lets it have `async fn`s as a trait object, with or without
/// `#[async_trait]`. A method that returns `impl Future + Send` becomes one. The `#[automock]` of mockall
/// goes below it.
///
/// A proxy can stand in for it if every method takes `&self` and returns no borrow of it, and each
/// supertrait is such an interface, `Debug`, `Display`, `Any` or an auto trait. Any other interface
/// still serves beans that need no proxy.
///
/// Write `#[interface(blanket)]` on a trait that one impl gives to every type with its supertraits.
///
/// See [`#[decorator]`](macro@decorator) for an example.
pub use cdi_macros::interface;
/// Leaves a field of a qualifier or binding out of comparisons.
///
/// See [`Invocation`](crate::Invocation) for an example.
pub use cdi_macros::nonbinding;
/// Marks a function that receives events.
///
/// Its first parameter is `&E`, the event, and the rest are injected. A `fn` gets what is sent with
/// [`fire`](crate::Event::fire), and an `async fn` what is sent with
/// [`fire_async`](crate::Event::fire_async). See [`Event`](crate::Event) for an example.
///
/// | Key | Meaning |
/// |---|---|
/// | `qualifiers(..)` | only events that have all of these |
/// | `priority = N` | lowest first; 2500 unless given |
/// | `if_exists` | only if its bean already has an instance |
/// | `during = P` | in a transaction, wait for `BeforeCompletion`, `AfterCompletion`, `AfterSuccess` or `AfterFailure` |
pub use cdi_macros::observes;
/// Marks a method to call once a bean is injected.
///
/// It takes `&mut self` or `&self`, may be `async`, and may return a `Result`. A request context
/// is active in it: the caller's, or else one that ends with the call.
///
/// See [`#[bean]`](macro@bean) for an example.
pub use cdi_macros::post_construct;
/// Marks a method to call before a bean is destroyed.
///
/// It takes `&self` and may be `async`. An error or a panic is logged, and destruction goes on.
///
/// See [`#[bean]`](macro@bean) for an example.
pub use cdi_macros::pre_destroy;
/// Makes a bean of what a function, field, `const` or `static` gives.
///
/// It takes the keys of [`#[bean]`](macro@bean) but for `constructor` and `supplied`, and `each` only
/// on a free function. A `T`, an `Arc<T>` and a `Result` of either all produce `T`. A function may be
/// `async`, and its parameters are injected. A field or `static` is cloned. With `bindings(..)`, a
/// product is intercepted.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// struct Pool(u8);
///
/// #[produces]
/// const SIZE: u8 = 4;
///
/// #[produces(scope = Singleton)]
/// async fn pool(size: u8) -> std::io::Result<Pool> {
///     Ok(Pool(size))
/// }
///
/// #[disposes]
/// fn close(pool: &Pool) {
///     println!("closing {} connections", pool.0);
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<Pool>()?.0, 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::produces;
/// Declares a qualifier: a struct whose values tell beans of one type apart.
///
/// Two values are the same qualifier if their fields are equal, apart from those marked
/// [`#[nonbinding]`](macro@nonbinding). A bean with no qualifier but a name has `default`, which is
/// what an injection point without any asks for. See [`Instance`](crate::Instance) for an example.
pub use cdi_macros::qualifier;
/// Declares a scope.
///
/// With `normal`, its beans are injected as client proxies; with `passivating` too, they must be
/// `serializable`. See [`Context`](crate::context::Context) for an example.
pub use cdi_macros::scope;
/// Declares a bundle of bean keys.
///
/// Its keys are `scope`, `named`, `alternative`, `reserve`, `priority`, `eager`, `bindings` and
/// `stereotypes`.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[stereotype(scope = ApplicationScoped, named)]
/// struct Service;
///
/// #[bean(stereotypes(Service))]
/// struct Billing;
///
/// let container = Container::builder().boot_blocking()?;
/// assert!(container.wiring().named("billing").unwrap().has_scope::<ApplicationScoped>());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::stereotype;
/// Declares a bean whose value the program hands to the builder.
///
/// `supplied!(Type, keys..)` takes these keys of [`#[bean]`](macro@bean): `scope`, `qualifiers`,
/// `name`, `named`, `stereotypes`, `alternative`, `reserve`, `priority`, `typed`, `vetoed` and
/// `lints`. Its scope is `Singleton` unless they say otherwise. Boot fails without the value.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// cdi::supplied!(std::net::SocketAddr);
///
/// let address: std::net::SocketAddr = "127.0.0.1:80".parse()?;
/// let container = Container::builder().supply(address).boot_blocking()?;
/// assert_eq!(container.get::<std::net::SocketAddr>()?.port(), 80);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::supplied;
/// Leaves a field of a `serializable` bean out of its saved state. In an interceptor or decorator that
/// is not `serializable`, it says that the field may start over.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = SessionScoped, serializable)]
/// struct Cart {
///     items: Vec<String>,
///     #[transient]
///     total: std::sync::OnceLock<u64>,
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let (cart, session) = (container.current::<Cart>()?, container.new_store::<SessionScoped>());
/// session.enter(|| cart.get());
/// assert!(!session.passivate()?.to_string().contains("total"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use cdi_macros::transient;
