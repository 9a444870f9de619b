//! Finds the traces that `check` is to mark.

use super::Failure;
use crate::files::{cause, identity, protect, read_quietly};
use crate::report::verdict;
use same_file::Handle;
use std::io;
use std::path::{Path, PathBuf};

/// What gets a line of the report.
pub struct Submission {
    pub path: PathBuf,
    /// Why a folder has nothing to mark.
    pub lack: Option<&'static str>,
}

/// The files that were named, and in name order those under each folder, but for hidden ones,
/// the program and the report. No output can replace them from here on.
pub fn find(
    named: &[PathBuf],
    program: Option<&Path>,
    report: Option<&Path>,
) -> Result<Vec<Submission>, Failure> {
    let report_folder: Option<PathBuf> = report.and_then(|it| it.parent()?.canonicalize().ok());
    let (program, report) = (program.and_then(identity), report.and_then(identity));
    let redirected: Option<Handle> = Handle::stdout().ok();
    let is_ours = |found: &Submission| match identity(&found.path) {
        None => report_folder.is_some() && found.path.canonicalize().ok() == report_folder,
        file if file == program => true,
        // The shell has emptied the file after `>`; one that `-o` names may be a student's.
        file if file == redirected => text(&found.path).is_some_and(|it| verdict::is_report(&it)),
        file if file == report => {
            text(&found.path).is_some_and(|it| !it.is_empty() && verdict::is_report(&it))
        }
        _ => false,
    };
    let mut all: Vec<Submission> = Vec::new();
    for path in named {
        if !path.is_dir() {
            all.push(Submission::of(path.clone()));
            continue;
        }
        let mut found: Vec<Submission> = under(path).map_err(|error| {
            Failure::Usage(format!("cannot read {}: {}", path.display(), cause(&error)))
        })?;
        if found.is_empty() && named.len() > 1 {
            found.push(Submission::empty(path.clone()));
        }
        found.retain(|it| !is_ours(it));
        found.sort_by(|one, other| one.path.cmp(&other.path));
        all.extend(found);
    }
    if let Some(folder) = named.first().filter(|_| all.is_empty()) {
        let message: String = format!("there are no traces in {}", folder.display());
        return Err(Failure::Usage(message));
    }
    let files = all.iter().filter(|it| it.path != Path::new("-"));
    files.for_each(|it| protect(&it.path));
    Ok(all)
}

fn text(path: &Path) -> Option<String> {
    Some(read_quietly(path).ok()?.text().to_owned())
}

impl Submission {
    fn of(path: PathBuf) -> Submission {
        Submission { path, lack: None }
    }

    fn empty(path: PathBuf) -> Submission {
        let lack: Option<&str> = Some("this folder holds no trace");
        Submission { path, lack }
    }
}

/// Follows no link to a folder, and leaves out what could block, such as a pipe.
fn under(folder: &Path) -> io::Result<Vec<Submission>> {
    let mut found: Vec<Submission> = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name());
        // A zip archive made on a Mac has its hidden files in a folder of their own.
        if name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX" {
            continue;
        }
        if entry.file_type()?.is_dir() {
            match under(&path) {
                Ok(inside) if inside.is_empty() => found.push(Submission::empty(path)),
                Ok(inside) => found.extend(inside),
                // It is reported as unreadable, and the rest are still marked.
                Err(_) => found.push(Submission::of(path)),
            }
        } else if path.is_dir() {
            let lack: Option<&str> = Some("a link to a folder is followed only if it is named");
            found.push(Submission { path, lack });
        } else if path.is_file() || !path.exists() {
            found.push(Submission::of(path));
        }
    }
    Ok(found)
}
