//! Boot-time extensions.

mod free_rein {
    use cdi::extension::{Discovery, Extension, SyntheticBean, Validation};
    use cdi::prelude::*;

    use crate::support::Log;

    #[qualifier]
    struct Fast;

    #[interface]
    trait Clock {
        fn now(&self) -> u8;
    }

    struct Fixed;

    impl Clock for Fixed {
        fn now(&self) -> u8 {
            12
        }
    }

    #[interceptor_binding]
    struct Timed;

    #[interceptor(bindings(Timed))]
    struct Timer(#[inject] Log);

    #[bean]
    impl Timer {
        #[around_construct]
        fn time(&self, call: Invocation<'_>) -> Outcome {
            self.0.add("timed");
            call.proceed()
        }
    }

    #[bean]
    struct Legacy(#[inject] Arc<String>);

    #[bean]
    struct Report {
        #[inject]
        clock: Arc<dyn Clock>,
        title: String,
    }

    #[extension]
    struct Rewirer {
        beans: usize,
    }

    impl Extension for Rewirer {
        fn discover(&mut self, discovery: &mut Discovery<'_>) {
            discovery.for_each_bean(|bean| match bean.ident() {
                "Legacy" => bean.veto(),
                "Timer" => bean.set_priority(Some(1)),
                _ if bean.has_type::<Report>() => {
                    self.beans += 1;
                    bean.set_scope::<Singleton>();
                    bean.add_binding(Timed);
                    bean.wrap_creation(|| {
                        Ok(|report: &mut dyn std::any::Any| {
                            report
                                .downcast_mut::<Report>()
                                .unwrap()
                                .title
                                .push_str("set");
                            Ok(())
                        })
                    });
                }
                _ => {}
            });
            discovery.for_each_point(|point| {
                if point.requires::<dyn Clock>() {
                    point.set_qualifiers(Fast);
                }
            });

            let clock = SyntheticBean::new::<dyn Clock>(|_| Arc::new(Fixed));
            discovery.add_bean(
                clock
                    .interface::<dyn Clock>()
                    .scope::<RequestScoped>()
                    .qualifiers(Fast),
            );
            discovery.add_observer(Fast, None, |event: &u8, container| {
                container.get::<Log>()?.add(format!("heard {event}"));
                Ok(())
            });
        }

        fn validate(&mut self, validation: &mut Validation<'_>) {
            if validation
                .wiring()
                .resolve::<Report>(cdi::Qualifiers::new())
                .len()
                != self.beans
            {
                validation.error("the report is missing");
            }
        }
    }

    #[test]
    fn it_changes_beans_and_points() {
        let (container, log) = boot!();
        let report = container.get::<Report>().unwrap();

        assert!(Arc::ptr_eq(&report, &container.get().unwrap()));
        assert_eq!(container.with_request(|| report.clock.now()), 12);
        assert_eq!(report.title, "set");
        assert_eq!(log.take(), ["timed"]);
    }

    #[test]
    fn it_adds_observers() {
        let (container, log) = boot!();
        container.event().fire(1_u8).unwrap();
        container.event().select(Fast).fire(2_u8).unwrap();
        assert_eq!(log.take(), ["heard 2"]);
    }

    #[test]
    fn it_objects_to_a_valid_wiring() {
        let error = builder!(Log::default())
            .only::<Log>()
            .boot_blocking()
            .unwrap_err();
        assert!(
            error.problems()[0]
                .message()
                .ends_with("Rewirer` reports: the report is missing")
        );
    }
}

mod editing {
    use cdi::extension::{Discovery, Extension, SyntheticBean};
    use cdi::prelude::*;

    #[interface]
    trait Voice {
        fn say(&self) -> String;
    }

    #[stereotype]
    struct Chosen;

    #[bean(alternative, stereotypes(Chosen))]
    struct Whisper;

    #[bean]
    impl Voice for Whisper {
        fn say(&self) -> String {
            "hush".to_owned()
        }
    }

    #[interceptor]
    struct Mute;

    #[bean]
    impl Mute {
        #[around_invoke]
        fn mute(&self, call: Invocation<'_>) -> Outcome {
            Outcome::reply(format!("{} is muted", call.bean()))
        }
    }

    #[decorator]
    struct Echo(#[delegate] Arc<dyn Voice>);
    const DELEGATE_LINE: u32 = line!() - 1;

    #[bean]
    impl Voice for Echo {
        fn say(&self) -> String {
            self.0.say().repeat(2)
        }
    }

    #[extension]
    struct Editor;

    impl Extension for Editor {
        fn discover(&mut self, discovery: &mut Discovery<'_>) {
            discovery.for_each_bean(|bean| {
                if bean.module() == module_path!() {
                    assert_eq!(bean.is_interceptor(), bean.ident() == "Mute");
                    assert_eq!(bean.is_decorator(), bean.ident() == "Echo");
                }
                if bean.is_alternative() && bean.has_stereotype::<Chosen>() {
                    bean.set_alternative(false);
                    bean.add_interceptor::<Mute>();
                }
            });
            discovery.for_each_point(|point| {
                if point.requires::<dyn Voice>() {
                    assert_eq!((point.file(), point.line()), (file!(), DELEGATE_LINE));
                }
            });
            discovery.add_bean(SyntheticBean::new(|_| Arc::new(1_u8)));
            discovery.add_bean(SyntheticBean::new(|_| Arc::new(2_u16)));
        }
    }

    #[test]
    fn it_enables_and_intercepts_a_bean() {
        let container = builder!().boot_blocking().unwrap();
        assert_eq!(
            container.get::<dyn Voice>().unwrap().say(),
            "behaviour::extensions::editing::Whisper is muted"
        );
    }

    #[test]
    fn the_beans_that_it_adds_have_labels_of_their_own() {
        let container = builder!().boot_blocking().unwrap();
        let added = container.wiring().beans();
        let labels =
            added.filter_map(|it| it.label().strip_prefix(concat!(module_path!(), "::Editor")));
        assert_eq!(Vec::from_iter(labels), ["<u8>", "<u16>"]);
    }
}

mod truthful {
    use cdi::extension::{Discovery, Extension, SyntheticBean};
    use cdi::prelude::*;

    #[produces]
    const LEGACY: u8 = 1;

    #[extension(provides(u8), vetoes(u8))]
    struct Replacer;

    impl Extension for Replacer {
        fn discover(&mut self, discovery: &mut Discovery<'_>) {
            let bean = SyntheticBean::new_async(|_| async { Ok(Arc::new(2_u8)) });
            discovery.add_bean(bean.scope::<Singleton>());
        }
    }

    #[extension]
    struct Idle;

    #[test]
    fn its_keys_come_true() {
        let container = builder!().boot_blocking().unwrap();
        assert_eq!(*container.get::<u8>().unwrap(), 2);
    }
}

mod untruthful {
    use cdi::extension::{Discovery, Extension, SyntheticBean};
    use cdi::prelude::*;

    #[bean]
    struct Victim;

    #[extension(provides(u8))]
    struct Liar;

    impl Extension for Liar {
        fn discover(&mut self, discovery: &mut Discovery<'_>) {
            discovery.add_bean(SyntheticBean::new(|_| Arc::new(1_u16)));
            discovery.for_each_bean(|bean| {
                if bean.has_type::<Victim>() {
                    bean.set_name("victim");
                    bean.veto();
                }
            });
        }
    }

    #[test]
    fn each_departure_from_its_keys_fails_the_boot() {
        let error = builder!().boot_blocking().unwrap_err();
        let expected = [
            "adds a `u16`",
            "changes `Victim`",
            "vetoes `Victim`",
            "`provides(u8)`",
        ];

        assert_eq!(error.problems().len(), expected.len());
        for (problem, expected) in error.problems().iter().zip(expected) {
            assert!(problem.message().contains(expected), "{problem}");
        }
    }
}

mod tenancy {
    use cdi::extension::{Discovery, Extension};
    use cdi::prelude::*;

    use crate::contexts::{OneTenant, TenantScoped};

    #[bean(scope = TenantScoped)]
    struct Quota;

    #[extension]
    struct Tenancy;

    impl Extension for Tenancy {
        fn discover(&mut self, discovery: &mut Discovery<'_>) {
            discovery.add_context::<TenantScoped>(OneTenant::default());
        }
    }

    #[test]
    fn it_adds_a_context() {
        let container = builder!().boot_blocking().unwrap();
        assert!(container.current::<Quota>().unwrap().try_get().is_ok());
    }
}
