//! The directory that `--certificate` names. It holds the certificates of one run, and whatever else was there.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use pyv_check::{Certificate, OutOfTime};
use pyv_logic::Cancel;

use crate::exit::Exit;
use crate::output::{self, count};

/// After a time limit or an interrupt, the files that are left may still take this long.
const GRACE: Duration = Duration::from_millis(400);
/// Of the model's name and of the title, so that a file's name stays well within 255 bytes.
const LONGEST_PART: usize = 80;

pub(crate) struct Directory {
    path: PathBuf,
    /// The files of this run. Their numbers keep their names apart, even where case is ignored.
    written: Vec<PathBuf>,
}

impl Directory {
    /// Creates it if need be, and removes the certificates of earlier runs, which no longer say anything.
    pub fn prepare(path: &Path) -> Result<Self, String> {
        let refusal = |error| format!("cannot use {} for certificates: {}", path.display(), output::cause(&error));
        fs::create_dir_all(path).map_err(refusal)?;
        for entry in fs::read_dir(path).map_err(refusal)? {
            let file = entry.map_err(refusal)?.path();
            if is_certificate(&file) {
                fs::remove_file(&file).map_err(|error| failure("remove", &file, &error))?;
            }
        }
        Ok(Self { path: path.into(), written: Vec::new() })
    }

    /// Writes all of a model's certificates or none, since some of them would pass for a proof.
    pub fn write(
        &mut self,
        model: &Path,
        certificates: impl Iterator<Item = Result<Certificate, OutOfTime>>,
        cancel: &Cancel,
    ) -> Exit {
        let before = self.written.len();
        let exit = self.write_each(model, certificates, cancel);
        if exit != Exit::Success {
            for file in self.written.drain(before..) {
                if let Err(error) = fs::remove_file(&file) {
                    output::refuse(&failure("remove", &file, &error));
                }
            }
        }
        exit
    }

    fn write_each(
        &mut self,
        model: &Path,
        certificates: impl Iterator<Item = Result<Certificate, OutOfTime>>,
        cancel: &Cancel,
    ) -> Exit {
        let stem = portable(&model.file_stem().unwrap_or_default().to_string_lossy());
        let (mut stopped_at, mut slow) = (None, 0);
        for certificate in certificates {
            let is_late = cancel.is_stopped() && stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE;
            let (Ok(Certificate { title, script }), false) = (certificate, is_late) else {
                output::remark(&format!("note: no time was left to write certificates for {}\n", model.display()));
                return Exit::Unknown;
            };
            let name = format!("{stem}-{:04}-{}.smt2", self.written.len() + 1, portable(&title));
            if let Err(error) = self.create(&name, &script.text) {
                return output::refuse(&failure("write", &self.path.join(name), &error));
            }
            slow += usize::from(script.may_be_slow);
        }
        if slow > 0 {
            let slow = count(slow, "certificate");
            output::remark(&format!("note: no instances were found for {slow}, on which a solver may be slow\n"));
        }
        Exit::Success
    }

    /// Fails if there is a file of that name, which cannot be one of ours.
    fn create(&mut self, name: &str, text: &str) -> io::Result<()> {
        let path = self.path.join(name);
        let mut file = File::create_new(&path)?;
        self.written.push(path);
        file.write_all((first_line(name) + text).as_bytes())
    }
}

/// It has the file's own name, so a copy under another name is the user's.
fn first_line(name: &str) -> String {
    format!("; pyv certificate {name}\n")
}

fn is_certificate(path: &Path) -> bool {
    let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|name| name.ends_with(".smt2")) else {
        return false;
    };
    let expected = first_line(name).into_bytes();
    let mut found = vec![0; expected.len()];
    path.symlink_metadata().is_ok_and(|it| it.is_file())
        && File::open(path).and_then(|mut file| file.read_exact(&mut found)).is_ok()
        && found == expected
}

/// Safe in any file system and any shell.
fn portable(text: &str) -> String {
    let safe = |(index, it): (usize, char)| match it {
        _ if it.is_ascii_alphanumeric() => it,
        ' ' | '-' if index > 0 => '-',
        _ => '_',
    };
    text.chars().take(LONGEST_PART).enumerate().map(safe).collect()
}

fn failure(verb: &str, file: &Path, error: &io::Error) -> String {
    format!("cannot {verb} {}: {}", file.display(), output::cause(error))
}
