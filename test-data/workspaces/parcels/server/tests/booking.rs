use std::sync::atomic::{AtomicU64, Ordering};

use billing::{Invoice, PaymentGateway};
use kernel::prelude::*;
use server::Api;
use shipping::{Parcel, Zone};

const PARCEL: Parcel = Parcel {
    grams: 1500,
    longest_side_cm: 40,
    zone: Zone::Domestic,
};

#[derive(Default)]
struct MockGateway(AtomicU64);

#[async_trait]
impl PaymentGateway for MockGateway {
    async fn collect(&self, invoice: &Invoice) -> Result<()> {
        self.0.fetch_add(invoice.gross, Ordering::Relaxed);
        Ok(())
    }
}

#[tokio::test]
async fn a_booking_is_charged_and_mailed() -> Result<()> {
    let gateway = Arc::new(MockGateway::default());
    let container = server::builder()
        .alternative::<FrozenClock>()
        .mock::<dyn PaymentGateway>(gateway.clone())
        .boot()
        .await?;
    let api = container.get::<Api>()?;

    let booking = async {
        api.accounts.sign_up("shop@example.org").await?;
        api.parcels.booking.book(PARCEL).await
    };
    let shipment = container.with_request_async(booking).await?;

    assert_eq!(
        (shipment.carrier, shipment.price, shipment.due_day),
        ("Post", 850, 103)
    );
    assert_eq!(gateway.0.load(Ordering::Relaxed), 1020);
    let journal = container.get::<Journal>()?.lines();
    assert!(
        journal
            .iter()
            .any(|line| line.ends_with("we have charged 1020")),
        "{journal:?}"
    );

    let nightly = container.get::<depot::Scheduler>()?.run_all().await?;
    assert_eq!(nightly, ["1 accounts, 1 invoices", "manifest of day 100"]);
    Ok(())
}

#[tokio::test]
async fn a_stranger_can_ask_the_price_but_not_book() -> Result<()> {
    let container = server::builder().boot().await?;
    let booking = &container.get::<Api>()?.parcels.booking;

    assert_eq!(
        container.with_request_async(booking.quote(PARCEL)).await?,
        850
    );
    let refusal = container
        .with_request_async(booking.book(PARCEL))
        .await
        .unwrap_err();
    assert!(format!("{refusal:#}").contains("sign in first"));
    Ok(())
}
