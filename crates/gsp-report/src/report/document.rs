//! The parts of a report, and their form as a page.

use std::collections::HashSet;

use gsp_markup::html::{self, Scripts};
use gsp_markup::text::{counted, escape_line, fill};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::table::Table;

const LONGEST_FILE_STEM: usize = 80;
/// What would end or alter a `data:` address in an attribute.
const RESERVED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'&').add(b'<');

#[derive(Clone, Debug)]
pub(super) struct Document {
    pub(super) title: String,
    /// What the experiment shows, in a sentence.
    pub(super) conclusion: String,
    pub(super) description: String,
    /// The figures at the top, each with its caption.
    pub(super) facts: Vec<(&'static str, String)>,
    /// What a reader must know before trusting the rest.
    pub(super) warnings: Vec<String>,
    pub(super) sections: Vec<Section>,
}

#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) title: String,
    pub(super) blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub(super) enum Block {
    Text(String),
    /// Small print.
    Remark(String),
    Table(Table),
    /// A table for looking things up, which the page shows on request.
    Folded(Table),
    Figures(Vec<Figure>),
    Listing {
        title: &'static str,
        text: String,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Figure {
    /// The stem of its file.
    pub(super) name: String,
    pub(super) svg: String,
}

impl Section {
    pub(super) fn new(title: impl Into<String>, blocks: impl IntoIterator<Item = Block>) -> Self {
        let has_content = |block: &Block| match block {
            Block::Text(text) | Block::Remark(text) | Block::Listing { text, .. } => {
                !text.is_empty()
            }
            Block::Table(table) | Block::Folded(table) => !table.rows.is_empty(),
            Block::Figures(figures) => !figures.is_empty(),
        };
        Self { title: title.into(), blocks: blocks.into_iter().filter(has_content).collect() }
    }
}

impl Document {
    pub(super) fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.sections.iter().flat_map(|section| &section.blocks)
    }

    /// Names hold users' text. This makes them safe as file names and distinct, on any system.
    pub(super) fn with_safe_names(mut self) -> Self {
        let (mut table_names, mut figure_names) = (HashSet::new(), HashSet::new());
        for block in self.sections.iter_mut().flat_map(|section| &mut section.blocks) {
            match block {
                Block::Table(table) | Block::Folded(table) => {
                    claim(&mut table.name, &mut table_names)
                }
                Block::Figures(figures) => {
                    figures
                        .iter_mut()
                        .for_each(|figure| claim(&mut figure.name, &mut figure_names));
                }
                Block::Text(_) | Block::Remark(_) | Block::Listing { .. } => {}
            }
        }
        self
    }

    pub(super) fn to_html(&self) -> String {
        let (mut contents, mut sections) = (String::new(), String::new());
        for (index, section) in self.sections.iter().enumerate() {
            let title = escape_line(&section.title);
            let blocks: String = section.blocks.iter().map(Block::to_html).collect();
            contents += &format!(r##"<a href="#section-{index}">{title}</a>"##);
            sections += &format!(
                "<section id=\"section-{index}\">\n<h2>{title}</h2>\n{blocks}</section>\n"
            );
        }
        let body = fill(
            include_str!("../../web/report/body.html"),
            &[
                ("title", &escape_line(&self.title).to_string()),
                ("conclusion", &escape_line(&self.conclusion).to_string()),
                ("description", &escape_line(&self.description).to_string()),
                ("facts", &html::figures(&self.facts)),
                ("warnings", &html::paragraphs(&self.warnings)),
                ("contents", &contents),
                ("sections", &sections),
            ],
        );
        let style = include_str!("../../web/report/style.css");
        html::page(&self.title, style, &body, Scripts::Forbidden)
    }
}

impl Block {
    fn to_html(&self) -> String {
        let figure = |Figure { name, svg }: &Figure| {
            format!("<figure>{svg}<small>figures/{name}.svg</small></figure>\n")
        };
        let body = |table: &Table| {
            let links = table.files().map(|(extension, text)| {
                let (name, text) = (&table.name, utf8_percent_encode(&text, RESERVED));
                let address = format!("data:application/octet-stream,{text}");
                format!(
                    r#"<a download="{name}.{extension}" href="{address}">{name}.{extension}</a>"#
                )
            });
            let (html, links) = (table.to_html(), links.join(", "));
            format!(r#"<div class="scroll">{html}</div><small>Download {links}</small>"#)
        };
        match self {
            Self::Text(text) => html::paragraphs([text]),
            Self::Remark(text) => format!("<p><small>{}</small></p>\n", escape_line(text)),
            Self::Table(table) => {
                let caption = escape_line(&table.caption);
                format!("<figure><figcaption>{caption}</figcaption>{}</figure>\n", body(table))
            }
            Self::Folded(table) => {
                let (caption, rows) =
                    (escape_line(&table.caption), counted(table.rows.len(), "row"));
                format!(
                    "<details><summary>{caption} <small>{rows}</small></summary>{}</details>\n",
                    body(table)
                )
            }
            Self::Figures(figures) => {
                format!(
                    "<div class=\"figures\">{}</div>\n",
                    figures.iter().map(figure).collect::<String>()
                )
            }
            Self::Listing { title, text } => {
                let listing = html::preformatted(text);
                format!("<details><summary>{title}</summary>{listing}</details>\n")
            }
        }
    }
}

fn claim(name: &mut String, taken: &mut HashSet<String>) {
    let safe =
        |letter: char| if letter.is_ascii_alphanumeric() || letter == '_' { letter } else { '-' };
    let stem: String = name.to_lowercase().chars().map(safe).take(LONGEST_FILE_STEM).collect();
    name.clone_from(&stem);
    let mut copy = 1;
    while !taken.insert(name.clone()) {
        copy += 1;
        *name = format!("{stem}-{copy}");
    }
}
