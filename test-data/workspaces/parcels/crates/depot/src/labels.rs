use kernel::prelude::*;
use shipping::{Booked, Shipment};

pub trait LabelFormat: Send + Sync {
    fn render(&self, shipment: &Shipment) -> String;
}

#[bean(named, typed(dyn LabelFormat))]
struct Thermal;

#[bean]
impl LabelFormat for Thermal {
    fn render(&self, shipment: &Shipment) -> String {
        format!("^XA^FD{}^XZ", shipment.id)
    }
}

#[bean(named, typed(dyn LabelFormat))]
struct Paper;

#[bean]
impl LabelFormat for Paper {
    fn render(&self, shipment: &Shipment) -> String {
        format!("{} no. {}", shipment.carrier, shipment.id)
    }
}

#[qualifier]
struct InUse;

#[produces(qualifiers(InUse))]
fn format_in_use(
    #[inject(Setting("depot.printer"))] printer: String,
    #[inject(name = "thermal")] thermal: Arc<dyn LabelFormat>,
    #[inject(name = "paper")] paper: Arc<dyn LabelFormat>,
) -> Arc<dyn LabelFormat> {
    if printer == "thermal" { thermal } else { paper }
}

#[bean(stereotypes(Adapter))]
struct Printer {
    #[inject(InUse)]
    format: Arc<dyn LabelFormat>,
    #[inject]
    journal: Arc<Journal>,
}

#[observes]
async fn print_label(Booked(shipment): &Booked, printer: Arc<Printer>) {
    printer.journal.record(printer.format.render(shipment));
}
