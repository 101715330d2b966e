//! Edits to the text of a descriptor.

mod toml;
mod xml;

use cdi_rules::descriptor::{Descriptor, Format};

use super::layout::Splice;

/// Lists the bean at `path` under the alternatives of `profile`, or of the base, unless `text` is
/// malformed or lacks the profile.
pub(super) fn add_alternative(
    text: &str,
    format: Format,
    profile: Option<&str>,
    path: &str,
) -> Option<Splice> {
    let splice = match format {
        Format::Toml => toml::add_alternative(text, profile, path),
        Format::Xml if profile.is_some() => None,
        Format::Xml => xml::add_alternative(text, path),
    }?;

    let mut edited = text.to_owned();
    edited.replace_range(splice.range.clone(), &splice.text);
    Descriptor::parse(&edited, format)
        .problems
        .is_empty()
        .then_some(splice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(format: Format, before: &str, after: &str) {
        let splice = add_alternative(before, format, None, "a::New").unwrap();
        let mut text = before.to_owned();
        text.replace_range(splice.range, &splice.text);
        assert_eq!(text, after);

        let descriptor = Descriptor::parse(&text, format);
        assert!(
            descriptor
                .base
                .alternatives
                .iter()
                .any(|it| it.path == "a::New")
        );
    }

    #[test]
    fn a_toml_list_keeps_its_layout() {
        let check = |before, after| check(Format::Toml, before, after);
        check("alternatives = []", r#"alternatives = ["a::New"]"#);
        check(
            "alternatives = ['a::B']",
            r#"alternatives = ["a::New", 'a::B']"#,
        );
        check(
            "alternatives = [\n  'a::B' # for now\n]\n",
            "alternatives = [\n  \"a::New\",\n  'a::B' # for now\n]\n",
        );
    }

    #[test]
    fn a_new_toml_list_goes_before_every_table() {
        let check = |before, after| check(Format::Toml, before, after);
        check("", "alternatives = [\"a::New\"]\n");
        check("# Wiring", "# Wiring\nalternatives = [\"a::New\"]\n");
        check(
            "# Wiring\n\n# For QA\n[profiles.qa]\nalternatives = []\n",
            "# Wiring\n\nalternatives = [\"a::New\"]\n\n# For QA\n[profiles.qa]\nalternatives = []\n",
        );
    }

    #[test]
    fn an_xml_list_keeps_its_layout() {
        check(
            Format::Xml,
            "\n<beans>\n\t<alternatives>\n\t\t<class>a.B</class> <!-- for now -->\n\t</alternatives>\n</beans>",
            "\n<beans>\n\t<alternatives>\n\t\t<class>a.B</class> <!-- for now -->\n\t\t<class>a::New</class>\n\t</alternatives>\n</beans>",
        );
    }

    #[test]
    fn missing_xml_elements_are_made() {
        let whole = "<beans>\n    <alternatives>\n        <class>a::New</class>\n    </alternatives>\n</beans>\n";
        for before in [
            "",
            "<beans />\n",
            "<beans></beans>\n",
            "<beans>\n    <alternatives/>\n</beans>\n",
        ] {
            check(Format::Xml, before, whole);
        }
    }

    #[test]
    fn an_xml_prefix_is_kept() {
        let open = "<j:beans xmlns:j='https://jakarta.ee/xml/ns/jakartaee'";
        let list = "<j:alternatives>\n        <j:class>a::New</j:class>\n    </j:alternatives>";
        check(
            Format::Xml,
            &format!("{open}/>"),
            &format!("{open}>\n    {list}\n</j:beans>"),
        );
    }

    #[test]
    fn a_malformed_descriptor_is_left_alone() {
        assert!(add_alternative("alternatives = [", Format::Toml, None, "a::New").is_none());
        assert!(add_alternative("alternatives = 1", Format::Toml, None, "a::New").is_none());
        assert!(add_alternative("<beans", Format::Xml, None, "a::New").is_none());
        assert!(add_alternative("<beans><a></beans>", Format::Xml, None, "a::New").is_none());
    }
}
