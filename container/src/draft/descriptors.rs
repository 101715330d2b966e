//! Records descriptors.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use cdi_rules::descriptor::{Descriptor, Format, SIZE_LIMIT};
use cdi_rules::model::LoadedDescriptor;

use super::Draft;
use crate::declared;

impl Draft {
    /// Records those that `descriptor!` embedded, each with the name of its crate: the
    /// application's, then the libraries' by name.
    pub(crate) fn embedded_descriptors(
        &mut self,
        mut embedded: Vec<(&str, &declared::Descriptor)>,
    ) {
        embedded.sort_by_key(|&(crate_name, it)| (!it.is_application_wide, crate_name));
        embedded.dedup_by_key(|&mut (crate_name, it)| (crate_name, it.path));

        for (crate_name, descriptor) in embedded {
            let content = Descriptor::read(descriptor.bytes, Format::of(descriptor.path));
            self.model.descriptors.push(LoadedDescriptor {
                content: Arc::new(content),
                crate_name: Some(crate_name.into()),
                is_application_wide: descriptor.is_application_wide,
            });
            self.catalog
                .descriptor_paths
                .push(descriptor.path.to_owned());
        }
    }

    /// Records one that is added at deployment time.
    pub(crate) fn descriptor_file(&mut self, path: &Path) -> io::Result<()> {
        // One byte over the limit is enough for the reader to refuse it, however long it is.
        let mut bytes = Vec::new();
        File::open(path)?
            .take(SIZE_LIMIT as u64 + 1)
            .read_to_end(&mut bytes)?;

        self.model.descriptors.push(LoadedDescriptor {
            content: Arc::new(Descriptor::read(&bytes, Format::of(path))),
            crate_name: None,
            is_application_wide: true,
        });
        self.catalog
            .descriptor_paths
            .push(path.display().to_string());
        Ok(())
    }
}
