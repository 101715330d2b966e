//! The keys inside an attribute's parentheses.

/// How a key is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Syntax {
    /// `key`.
    Flag,
    /// `key = value`.
    Value,
    /// `key(a, b)`.
    List,
}

macro_rules! keys {
    ($($variant:ident $name:literal $syntax:ident $example:literal $summary:literal;)*) => {
        /// A key of an attribute.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Key {
            $(#[doc = concat!("`", $example, "`: ", $summary)] $variant,)*
        }

        impl Key {
            /// Its name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// How it is written.
            pub fn syntax(self) -> Syntax {
                match self { $(Self::$variant => Syntax::$syntax,)* }
            }

            /// A use of it.
            pub fn example(self) -> &'static str {
                match self { $(Self::$variant => $example,)* }
            }

            /// What it means, in a sentence.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

keys! {
    Scope "scope" Value "scope = RequestScoped" "How long an instance lives, and who shares it.";
    Qualifiers "qualifiers" List "qualifiers(Fast)" "What tells it from others of its type.";
    Name "name" Value "name = \"cart\"" "A name for templates and `#[inject(name = ..)]`.";
    Named "named" Flag "named" "Names the bean after its item, in snake case.";
    Stereotypes "stereotypes" List "stereotypes(Model)" "Bundles of keys to apply.";
    Bindings "bindings" List "bindings(Secure)" "Interceptor bindings.";
    Interceptors "interceptors" List "interceptors(Audit)" "Interceptors to apply directly.";
    Alternative "alternative" Flag "alternative" "Off until selected; then it beats ordinary beans.";
    Reserve "reserve" Flag "reserve" "Used only where nothing else matches.";
    Priority "priority" Value "priority = 100" "Enables it everywhere, and orders it among its kind.";
    Specializes "specializes" Value "specializes = Bank" "Replaces a bean, taking its qualifiers and name.";
    Typed "typed" List "typed(dyn Payments)" "Restricts the bean types.";
    Eager "eager" Flag "eager" "Creates the instance during boot.";
    Lazy "lazy" Flag "lazy" "Not created during boot, though its creation awaits or can fail.";
    Constructor "constructor" Flag "constructor" "Made by the `#[inject] fn` of its `#[bean] impl`.";
    Supplied "supplied" Flag "supplied" "The program hands the value to the builder.";
    Serializable "serializable" Flag "serializable" "Its state can be written to a session store.";
    Formerly "formerly" List "formerly(\"shop::Cart\")" "The paths under which its state was saved before.";
    Vetoed "vetoed" Flag "vetoed" "The container ignores it.";
    Each "each" List "each(T = [User, Order])" "The instantiations of a generic item.";
    Normal "normal" Flag "normal" "Its beans are injected as client proxies.";
    Passivating "passivating" Flag "passivating" "Its beans must be `serializable`.";
    Required "required" Flag "required" "Boot fails unless an interceptor wraps each call that has it.";
    Blanket "blanket" Flag "blanket" "One impl gives it to every type that has its supertraits.";
    Provides "provides" List "provides(dyn Clock)" "The types of the beans that it adds.";
    Vetoes "vetoes" List "vetoes(Legacy)" "The beans that it removes.";
    During "during" Value "during = AfterSuccess" "The transaction phase in which it is notified.";
    IfExists "if_exists" Flag "if_exists" "Notified only if its bean already has an instance.";
    Lints "lints" List "lints(allow(unused_bean))" "What `cdi-lint` reports on this item.";
}
