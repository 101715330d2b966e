//! Replacing files so that a failure leaves each one whole.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use tempfile::NamedTempFile;

/// New content for a file.
pub(crate) struct Replacement {
    pub(crate) path: PathBuf,
    /// What the file held when the new content was worked out, or none if it is new.
    pub(crate) before: Option<Vec<u8>>,
    pub(crate) after: Vec<u8>,
}

/// Writes every replacement beside its file, and only then moves them into place.
pub(crate) fn save(replacements: &[Replacement]) -> anyhow::Result<()> {
    let failure = |path: &Path| format!("cannot write `{}`", path.display());

    let mut staged = Vec::new();
    for replacement in replacements {
        let (target, file) = stage(replacement)
            .with_context(|| failure(&replacement.path))
            .context("no file was changed")?;
        staged.push((replacement, target, file.into_temp_path()));
    }

    for (replacement, target, temporary) in staged {
        let moved = match replacement.before {
            Some(_) => temporary.persist(&target),
            None => temporary.persist_noclobber(&target),
        };
        moved
            .map_err(|it| it.error)
            .with_context(|| failure(&target))?;
    }
    Ok(())
}

/// Gives the file to replace, which for a symbolic link is its target, and what replaces it.
fn stage(replacement: &Replacement) -> anyhow::Result<(PathBuf, NamedTempFile)> {
    let Replacement {
        path,
        before,
        after,
    } = replacement;
    let Some(before) = before else {
        match fs::symlink_metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            _ => bail!("something else is already there"),
        }
        return Ok((path.clone(), write_beside(path, after, None)?));
    };

    let target = fs::canonicalize(path)?;
    let metadata = fs::metadata(&target)?;
    if metadata.permissions().readonly() {
        bail!("it is read-only");
    }
    if fs::read(&target)? != *before {
        bail!("it was changed during the check");
    }

    let file = write_beside(&target, after, Some(&metadata))?;
    Ok((target, file))
}

/// The new file gets the owner and permissions of `like`, or else those of any new file.
fn write_beside(
    target: &Path,
    bytes: &[u8],
    like: Option<&fs::Metadata>,
) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new()
        .prefix(".cdi-lint")
        .make_in(folder, create)?;

    if let Some(metadata) = like {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can give a file away. For others it becomes theirs, as with any editor.
            let _ = fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        file.as_file().set_permissions(metadata.permissions())?;
    }

    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_was_edited_meanwhile_stops_every_write() {
        let folder = tempfile::tempdir().unwrap();
        let replace = |name: &str, on_disk: &str| {
            let path = folder.path().join(name);
            fs::write(&path, on_disk).unwrap();
            Replacement {
                path,
                before: Some("old".into()),
                after: "fixed".into(),
            }
        };
        let replacements = [replace("a.rs", "old"), replace("b.rs", "edited")];

        let error = format!("{:#}", save(&replacements).unwrap_err());

        assert!(
            error.ends_with("b.rs`: it was changed during the check"),
            "{error}"
        );
        assert_eq!(fs::read_to_string(&replacements[0].path).unwrap(), "old");
        assert_eq!(fs::read_to_string(&replacements[1].path).unwrap(), "edited");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
