use kernel::prelude::*;

use crate::Parcel;

pub trait ParcelRule: Send + Sync {
    fn check(&self, parcel: &Parcel) -> Result<()>;
}

macro_rules! limits {
    ($($name:ident: $field:ident <= $key:literal;)*) => {$(
        #[bean]
        struct $name {
            #[inject(Setting($key))]
            limit: u64,
        }

        #[bean]
        impl ParcelRule for $name {
            fn check(&self, parcel: &Parcel) -> Result<()> {
                ensure!(parcel.$field <= self.limit, "{} is over {}", stringify!($field), self.limit);
                Ok(())
            }
        }
    )*};
}

limits! {
    WeightLimit: grams <= "shipping.max_grams";
    SizeLimit: longest_side_cm <= "shipping.max_cm";
}

#[bean]
pub(crate) struct Validator(#[inject] Vec<Arc<dyn ParcelRule>>);

impl Validator {
    pub(crate) fn check(&self, parcel: &Parcel) -> Result<()> {
        self.0.iter().try_for_each(|rule| rule.check(parcel))
    }
}
