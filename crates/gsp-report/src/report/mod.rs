//! The report of an experiment: [`Scores`] from its runs, sections from those, and then files.

mod clock;
mod document;
mod duels;
mod scores;
mod sections;

use std::path::{Path, PathBuf};
use std::{fs, io};

use gsp_experiment::Results;

use document::{Block, Document};
use scores::Scores;

const PAGE: &str = "report.html";
const FOLDERS: [&str; 2] = ["tables", "figures"];
/// Lists the files of the last report, so that the next removes those and no others.
const INDEX: &str = ".report-files";

/// The tables, figures and statistics of an experiment, finished or not.
///
/// ```no_run
/// let results = gsp_experiment::Results::load(&["results/sweep"])?;
/// let page = gsp_report::Report::new(&results).write("results/sweep")?;
/// println!("open {}", page.display());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    document: Document,
}

impl Report {
    /// Analyses `results`. Any published figures in their manifest stand beside the measured ones.
    pub fn new(results: &Results) -> Self {
        Self { document: sections::compose(&Scores::new(results)) }
    }

    /// The whole report as one page, which needs no other file.
    pub fn to_html(&self) -> String {
        self.document.to_html()
    }

    /// Each file's path within the report's folder, and its text: `report.html`, each table as
    /// `tables/NAME.md`, `.csv` and `.tex`, and each figure as `figures/NAME.svg`.
    pub fn files(&self) -> impl Iterator<Item = (String, String)> + '_ {
        let files = self.document.blocks().flat_map(|block| match block {
            Block::Text(_) | Block::Remark(_) | Block::Listing { .. } => Vec::new(),
            Block::Table(table) | Block::Folded(table) => {
                let file = |(extension, text)| (format!("tables/{}.{extension}", table.name), text);
                table.files().map(file).into()
            }
            Block::Figures(figures) => (figures.iter())
                .map(|figure| (format!("figures/{}.svg", figure.name), figure.svg.clone()))
                .collect(),
        });
        files.chain([(PAGE.to_owned(), self.to_html())])
    }

    /// Writes the [`files`](Self::files) into `folder`, and returns the path of the page.
    ///
    /// Tables and figures of an earlier report that this one lacks are removed. An error names the
    /// file that it is about.
    pub fn write(&self, folder: impl AsRef<Path>) -> io::Result<PathBuf> {
        let folder = folder.as_ref();
        for path in FOLDERS.map(|name| folder.join(name)) {
            fs::create_dir_all(&path).map_err(|cause| failure("make the folder", &path, &cause))?;
        }
        let save = |name: &str, text: String| {
            gsp_io::write_atomically(folder.join(name), text).map_err(io::Error::other)
        };
        let mut written = Vec::new();
        for (name, text) in self.files() {
            save(&name, text)?;
            written.push(name);
        }
        remove_stale(folder, &written)?;
        save(INDEX, written.join("\n") + "\n")?;
        Ok(folder.join(PAGE))
    }
}

/// Goes by what is in our folders, so that a damaged index cannot point anywhere else.
fn remove_stale(folder: &Path, written: &[String]) -> io::Result<()> {
    let earlier = fs::read_to_string(folder.join(INDEX)).unwrap_or_default();
    for inner in FOLDERS {
        for entry in fs::read_dir(folder.join(inner)).into_iter().flatten().flatten() {
            let (name, path) = (format!("{inner}/{}", entry.file_name().display()), entry.path());
            if earlier.lines().any(|line| line == name) && !written.contains(&name) {
                fs::remove_file(&path)
                    .map_err(|cause| failure("remove the file", &path, &cause))?;
            }
        }
    }
    Ok(())
}

fn failure(action: &str, path: &Path, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("{}: cannot {action}: {cause}", path.display()))
}
