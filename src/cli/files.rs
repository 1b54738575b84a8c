//! Reads input files, and replaces output files whole or not at all.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

use super::guard;

/// The name to show and the bytes of a file, or of standard input for `-`.
pub(super) fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    // The library refuses this many bytes with its own message, so an endless pipe need not be read further.
    const MOST_BYTES: u64 = 1 << 30;
    let name = if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let read = if is_stdin(path) {
        std::io::stdin().take(MOST_BYTES).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
    };
    read.with_context(|| format!("cannot read {name}"))?;
    Ok((name, bytes))
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Refuses, before any work is done, an output that would destroy an input or has no folder to go to.
pub(super) fn check_target(target: &Path, inputs: &[&Path]) -> Result<()> {
    let (shown, resolved) = (target.display(), resolve(target));
    if inputs.iter().any(|input| is_same_file(input, &resolved)) {
        bail!("the output {shown} is also the input; choose another name");
    }
    ensure!(!resolved.is_dir(), "cannot write {shown}: it is a folder");
    ensure!(
        folder(&resolved).is_dir(),
        "cannot write {shown}: there is no folder {}",
        folder(target).display()
    );
    Ok(())
}

/// Only plain files count: no other is replaced, and opening a pipe may block.
fn is_same_file(input: &Path, target: &Path) -> bool {
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input = if is_stdin(input) { Handle::stdin().ok() } else { open(input) };
    input.is_some() && input == open(target)
}

/// Writes every file beside its place first, and moves them all only once all are complete.
pub(super) fn write_all(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    if files.is_empty() {
        return Ok(());
    }
    guard::defer_interrupts();
    let _unbroken = guard::unbroken();
    let failed = |path: &Path| format!("cannot write {}", path.display());
    let staged = files
        .iter()
        .map(|(path, bytes)| stage(&resolve(path), bytes).with_context(|| failed(path)));
    for (staged, (path, _)) in staged.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
        staged
            .map_or(Ok(()), |staged| staged.persist(resolve(path)).map_err(|error| error.error))
            .with_context(|| failed(path))?;
    }
    Ok(())
}

/// A complete temporary file. A device or a pipe cannot be replaced, so it is written at once.
fn stage(target: &Path, bytes: &[u8]) -> std::io::Result<Option<tempfile::TempPath>> {
    let earlier = fs::metadata(target).ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return fs::write(target, bytes).map(|()| None);
    }
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut staged =
        tempfile::Builder::new().prefix(".gr1synth").make_in(folder(target), create)?;
    staged.as_file_mut().write_all(bytes)?;
    staged.as_file().sync_data()?;
    if let Some(earlier) = earlier {
        staged.as_file().set_permissions(earlier.permissions())?;
    }
    Ok(Some(staged.into_temp_path()))
}

/// Follows links, so that the file is replaced and not the link to it.
fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
