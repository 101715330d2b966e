//! Descriptors as people save them, and as they get them wrong.

use cdi_rules::descriptor::{Descriptor, Format, SIZE_LIMIT};

const TOML: &str = "# Größe\nalternatives = [\n  \"café::Crème\",\n]\n";
const XML: &str =
    "<!-- Größe -->\n<beans>\n<alternatives><class> café.Crème </class></alternatives>\n</beans>\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[track_caller]
fn assert_clean(bytes: &[u8], format: Format, line: usize) {
    let descriptor = Descriptor::read(bytes, format);
    assert_eq!(descriptor.problems, []);

    let [entry] = descriptor.base.alternatives.as_slice() else {
        panic!("{descriptor:?}")
    };
    assert_eq!(entry.path, "café::Crème");
    assert_eq!(descriptor.position(entry.span.start).0, line);
}

#[test]
fn every_usual_way_of_saving_gives_the_same_entry() {
    for (text, format) in [(TOML, Format::Toml), (XML, Format::Xml)] {
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.into(),
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
        ] {
            assert_clean(&bytes, format, 3);
        }
    }
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let declared = |label: &str| format!("<?xml version='1.0' encoding='{label}'?>\n{XML}");
    assert_clean(&latin1(&declared("ISO-8859-1")), Format::Xml, 4);
    assert_clean(declared("UTF-16").as_bytes(), Format::Xml, 4);
    assert_clean(
        format!("\n{}", declared("UTF-8")).as_bytes(),
        Format::Xml,
        5,
    );
}

#[test]
fn each_namespace_is_accepted() {
    for namespace in [
        "http://java.sun.com/xml/ns/javaee",
        "http://xmlns.jcp.org/xml/ns/javaee",
        "https://jakarta.ee/xml/ns/jakartaee",
    ] {
        let root = format!(
            "<beans xmlns='{namespace}' xmlns:x='urn:x' x:schemaLocation='a b' version='4.0'>"
        );
        assert_clean(XML.replace("<beans>", &root).as_bytes(), Format::Xml, 3);
    }
}

#[test]
fn a_file_with_nothing_in_it_says_nothing() {
    for (text, format) in [
        ("", Format::Toml),
        ("# soon\n", Format::Toml),
        ("", Format::Xml),
        ("\u{feff} \r\n", Format::Xml),
        ("<?xml version=\"1.0\"?>\n<!-- soon -->", Format::Xml),
        ("<beans/>", Format::Xml),
    ] {
        let descriptor = Descriptor::read(text.as_bytes(), format);
        assert_eq!(
            descriptor,
            Descriptor {
                text: descriptor.text.clone(),
                ..Descriptor::default()
            }
        );
    }
}

#[test]
fn each_mistake_is_named_and_placed() {
    let deep = |open: &str, close: &str| open.repeat(200_000) + &close.repeat(200_000);
    let laughs: String = (1..12)
        .map(|n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10)))
        .collect();

    let toml = [
        "alternative = []".into(),
        "alternatives = \"a::B\"".into(),
        "alternatives = [1, \"my-app::B\", \"a::*\", \"a::B<C>\", \"\"]".into(),
        "alternatives = [\"a::B\"\ndecorators = []".into(),
        "profiles = 1".into(),
        "[profiles.test]\nprofiles = []".into(),
        "exclude = [{ if-env = \"A\" }, { path = \"a::**\", ifenv = \"A\" }]".into(),
        format!("exclude = {}", deep("[", "]")),
        "#".repeat(SIZE_LIMIT + 1),
    ];
    let xml = [
        "<bean/>".into(),
        "<beans xmlns='http://jakarta.ee/xml/ns/jakartaee' bean-discovery-mode='non'/>".into(),
        "<beans>\n<alternative/><decorators>a.B<stereotype>a.B</stereotype></decorators></beans>"
            .into(),
        "<beans><scan><exclude/><exclude name='a.**'><if-class/></exclude></scan></beans>".into(),
        "<beans>\n  <alternatives>\n</beans>".into(),
        "<beans><alternatives>".into(),
        "<beans version='4.0'".into(),
        "<?xml version='1.0' encoding='klingon'?><beans/>".into(),
        "<!DOCTYPE beans [<!ENTITY e SYSTEM 'entity.txt'>]><beans>&e;</beans>".into(),
        format!("<!DOCTYPE beans [<!ENTITY e0 \"ha\">{laughs}]><beans>&e11;</beans>"),
        format!("<beans>{}</beans>", deep("<a>", "</a>")),
    ];

    let files = (toml
        .map(|text: String| (text.into_bytes(), Format::Toml))
        .into_iter())
    .chain(xml.map(|text: String| (text.into_bytes(), Format::Xml)))
    .chain([
        (latin1(TOML), Format::Toml),
        (vec![0xFF, 0xFE, 0, 0], Format::Toml),
    ]);

    let mut report = String::new();
    for (bytes, format) in files {
        let descriptor = Descriptor::read(&bytes, format);
        assert!(!descriptor.problems.is_empty(), "{:.80}", descriptor.text);

        report += &format!("{:.90}\n", descriptor.text.replace('\n', "\\n"));
        for problem in &descriptor.problems {
            let (line, column) = descriptor.position(problem.span.start);
            let help = problem.help.as_deref().unwrap_or("-");
            report += &format!("  {line}:{column} {} ({help})\n", problem.message);
        }
    }
    insta::assert_snapshot!(report);
}
