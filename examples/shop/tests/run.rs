//! Runs the shop.

use std::process::Command;

fn run(profile: Option<&str>) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shop"));
    command
        .env_remove("CDI_PROFILE")
        .envs(profile.map(|name| ("CDI_PROFILE", name)));
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[test]
fn each_customer_pays_for_their_own_basket() {
    let output = run(None);
    let outcomes: Vec<_> = output
        .lines()
        .filter(|line| !line.is_empty() && !line.contains("   "))
        .collect();
    assert_eq!(
        outcomes,
        [
            "paid €34.25 (card, authorization 000001)",
            "paid €89.00 (card, authorization 000002)",
            "no order: the payment was declined: €1290.00 is over the card limit of €500.00",
            "paid €1290.00 (invoice 0001)",
            "settled 2 card payments",
        ]
    );
}

#[test]
fn staging_charges_no_card() {
    let output = run(Some("staging"));
    assert_eq!(output.matches("sandbox, not charged").count(), 3);
    assert!(!output.contains("settled"));
}
