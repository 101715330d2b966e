use super::{SHOP, ask, text_at};
use crate::{FileRange, TreeNodeKind};

#[test]
fn hints_name_what_each_point_gets() {
    let hints = ask(&format!("$0{SHOP}"), |analysis, at| {
        analysis.inlay_hints(at.file, None).unwrap()
    });
    let labels: Vec<_> = hints.iter().map(|hint| hint.label.as_str()).collect();

    let (spare, inner, every) = (
        "→ Ledger",
        "→ Card | Card, Sandbox",
        "→ Card, Cash | Sandbox",
    );
    assert_eq!(
        labels,
        [
            spare,
            inner,
            "→ Card | Sandbox",
            "→ Cash",
            every,
            "→ 2 observers",
            "→ Ledger"
        ]
    );
}

#[test]
fn lenses_count_each_place_once_over_all_profiles() {
    let lenses: Vec<_> = ask(&format!("$0{SHOP}"), |analysis, at| {
        let name = |range| {
            text_at(
                analysis,
                FileRange {
                    file: at.file,
                    range,
                },
            )
        };
        let lenses = analysis.lenses(at.file, None).unwrap();
        lenses
            .into_iter()
            .map(|lens| format!("{}: {}", name(lens.range), lens.title))
            .collect()
    });

    let expected = [
        "Card: 3 injection points",
        "Cash: 2 injection points",
        "Sandbox: 3 injection points, 1 descriptor entry",
        "Ledger: 2 injection points",
        "Guard: 1 binding",
        "Watch: 1 binding",
        "Checkout: no injection points",
        "mail: 1 event source",
        "record: 1 event source",
        "hurry: no event sources",
    ];
    assert_eq!(lenses, expected);
}

#[test]
fn the_tree_goes_down_the_graph() {
    ask(&format!("$0{SHOP}"), |analysis, _| {
        let children = |keys: &[&str]| {
            let keys: Vec<_> = keys.iter().map(ToString::to_string).collect();
            analysis.tree(&keys, None).unwrap()
        };
        let rows = |keys| -> Vec<_> {
            children(keys)
                .iter()
                .map(|it| format!("{} {}", it.label, it.description))
                .collect()
        };

        let disabled = children(&["app", "app"])
            .into_iter()
            .find(|it| it.kind == TreeNodeKind::Disabled);
        assert_eq!(disabled.unwrap().label, "Sandbox");

        let points = [
            "usual → Card",
            "quick → Cash",
            "every → Card, Cash",
            "paid → 2 observers",
        ];
        assert_eq!(rows(&["app", "app", "app::Checkout"]), points);
        assert_eq!(
            rows(&["app", "app", "app::Checkout", "usual"]),
            ["Card RequestScoped"]
        );
        assert_eq!(children(&["app", "gone", "app::Checkout"]), []);
    });
}
