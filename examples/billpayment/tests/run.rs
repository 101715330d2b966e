//! Runs the program.

use std::process::Command;

#[test]
fn a_declined_bill_gets_no_receipt() {
    let output = Command::new(env!("CARGO_BIN_EXE_billpayment"))
        .output()
        .unwrap();
    let expected = r#"pay[Bill { payee: "Water", cents: 4200 }, Debit]
  receipt 1: €42.00 to Water, PayBy(Debit)
  pay succeeded
pay[Bill { payee: "Rent", cents: 90000 }, Debit]
  pay failed
  declined: the observer `billpayment::accounts::Bank::debit` failed: only €458.00 is left
pay[Bill { payee: "Rent", cents: 90000 }, Credit]
  receipt 2: €900.00 to Rent, PayBy(Credit)
  pay succeeded
balance €458.00, debt €900.00
"#;
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}
