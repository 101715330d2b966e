//! Any bytes are a descriptor whose problems and entries point into its text.

#![no_main]

use cdi_rules::descriptor::{Descriptor, Format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Format::Toml, Format::Xml] {
        let descriptor = Descriptor::read(bytes, format);

        let sections = descriptor.all_sections();
        let entries = sections.flat_map(|it| [&it.alternatives, &it.interceptors, &it.decorators]);
        let entries = entries.flatten().map(|it| &it.span);
        let exclusions = (descriptor.all_sections()).flat_map(|it| &it.exclude);
        let problems = descriptor.problems.iter().map(|it| &it.span);

        for span in entries.chain(problems).chain(exclusions.map(|it| &it.span)) {
            assert!(descriptor.text.get(span.clone()).is_some(), "{span:?}");
            descriptor.position(span.start);
        }
    }
});
