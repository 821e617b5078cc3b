//! Tables as LaTeX, to be `\input` into a paper.

use super::cells::{Cell, Table};

/// A table with more rows than this may break across pages.
const MOST_FLOATING_ROWS: usize = 40;

impl Table {
    pub(crate) fn to_latex(&self) -> String {
        let alignment: String = (self.numeric_columns().into_iter())
            .map(|is_numeric| if is_numeric { 'r' } else { 'l' })
            .collect();
        let caption =
            format!(r"\caption{{{}}}\label{{tab:{}}}", latex(&self.full_caption()), self.name);
        let head = format!("\\toprule\n{}\\midrule\n", self.latex_headings());
        let body: String = self.rows.iter().map(|row| line(row.iter().map(cell))).collect();
        if self.rows.len() > MOST_FLOATING_ROWS {
            return format!(
                r"% \usepackage{{booktabs, longtable}}
{{\scriptsize\setlength{{\tabcolsep}}{{3pt}}
\begin{{longtable}}{{{alignment}}}
{caption}\\
{head}\endfirsthead
{head}\endhead
{body}\bottomrule
\end{{longtable}}}}
"
            );
        }
        format!(
            r"% \usepackage{{booktabs, graphicx}}
\begin{{table}}
\centering
{caption}\smallskip
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{{alignment}}}
{head}{body}\bottomrule
\end{{tabular}}}}
\end{{table}}
"
        )
    }

    fn latex_headings(&self) -> String {
        let (mut titles, mut rules, mut parts) = (Vec::new(), String::new(), Vec::new());
        for (start, column) in self.placed_columns() {
            let (title, span) = (latex(&column.title), column.parts.len());
            if span == 0 {
                titles.push(title);
                parts.push(String::new());
            } else {
                titles.push(format!(r"\multicolumn{{{span}}}{{c}}{{{title}}}"));
                rules += &format!(r"\cmidrule(lr){{{}-{}}}", start + 1, start + span);
                parts.extend(column.parts.iter().map(|part| latex(part)));
            }
        }
        if rules.is_empty() {
            line(titles)
        } else {
            format!("{}{rules}\n{}", line(titles), line(parts))
        }
    }
}

fn line(cells: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(cells).join(" & ") + " \\\\\n"
}

fn cell(cell: &Cell) -> String {
    let text = match cell.text.strip_prefix('-').filter(|_| cell.exact.is_some()) {
        Some(magnitude) => format!("$-${magnitude}"),
        None => latex(&cell.text),
    };
    if cell.is_bold { format!(r"\textbf{{{text}}}") } else { text }
}

fn latex(text: &str) -> String {
    let letter = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        // After a row's end, a bare bracket or star would be read as its argument.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '"' => "''".to_owned(),
        '–' => "--".to_owned(),
        _ if letter.is_control() => " ".to_owned(),
        _ => letter.to_string(),
    };
    text.chars().map(letter).collect()
}
