//! Boots the service and prints its wiring.

cdi::descriptor!();

#[tokio::main(flavor = "current_thread")]
async fn main() -> kernel::Result<()> {
    let container = server::builder().boot().await?;
    anyhow::ensure!(
        container.get::<server::Api>()?.health.is_ready().await,
        "not ready"
    );

    println!("{}", container.wiring().to_json());
    container.shutdown().await;
    Ok(())
}
