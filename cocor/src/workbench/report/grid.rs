//! A table of texts, as a terminal, Markdown, LaTeX or a spreadsheet wants it. A cell stays text in each.

use std::ops::Range;

use cocor_runtime::escape;

use super::{WIDTH, columns};

/// LaTeX wraps the cells of a column that is wider, in characters.
const WIDEST_COLUMN: usize = 45;

/// The lines of a LaTeX table that fit on a page.
const PAGE_LINES: usize = 26;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Text,
    Markdown,
    Latex,
    Csv,
    /// CSV with the mark by which Excel knows UTF-8.
    Excel,
}

/// The lines of a cell.
pub type Cell = Vec<String>;

pub struct Grid {
    /// It is shown if there are several grids.
    pub title: String,
    pub heads: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Whether a grid that is too wide may be cut into bands, each with the first column.
    pub has_bands: bool,
    /// The column that is set flush right.
    pub flush_right: Option<usize>,
}

pub fn render(grids: &[Grid], form: Form) -> String {
    let title = |grid: &Grid| (grids.len() > 1).then(|| grid.title.clone());
    let with = |part: &dyn Fn(&Grid, Option<String>) -> String| {
        Vec::from_iter(grids.iter().map(|grid| part(grid, title(grid)))).join("\n")
    };
    match form {
        Form::Text => with(&|grid, title| title.map(|title| title + "\n").unwrap_or_default() + &grid.text()),
        Form::Markdown => with(&|grid, title| {
            title.map(|title| format!("**{}**\n\n", markdown(&title))).unwrap_or_default() + &grid.markdown()
        }),
        Form::Latex => {
            let body = with(&|grid, title| {
                title.map(|title| format!("\\subsection*{{{}}}\n", latex(&title))).unwrap_or_default() + &grid.latex()
            });
            format!(
                "\\documentclass{{article}}\n\\usepackage[landscape,margin=15mm]{{geometry}}\n\\usepackage{{array}}\n\\renewcommand{{\\arraystretch}}{{1.2}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
            )
        }
        Form::Csv | Form::Excel => {
            let records = |grid: &Grid| {
                let heads = grid.heads.iter().map(|head| vec![head.clone()]).collect();
                Vec::from_iter(
                    title(grid)
                        .map(|title| vec![vec![title]])
                        .into_iter()
                        .chain([heads])
                        .chain(grid.rows.iter().cloned()),
                )
            };
            csv(grids.iter().flat_map(records), form == Form::Excel)
        }
    }
}

/// A `'` comes before a cell that a spreadsheet would run as a formula.
pub fn csv(records: impl Iterator<Item = Vec<Cell>>, is_for_excel: bool) -> String {
    let as_text = |cell: Cell| {
        let cell = Vec::from_iter(cell.iter().map(|line| escape(line))).join("\n");
        if cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
            format!("'{cell}")
        } else {
            cell
        }
    };
    let (mark, end) =
        if is_for_excel { ("\u{feff}", csv::Terminator::CRLF) } else { ("", csv::Terminator::Any(b'\n')) };
    let mut writer = csv::WriterBuilder::new().flexible(true).terminator(end).from_writer(Vec::from(mark));
    for record in records {
        writer.write_record(record.into_iter().map(as_text)).expect("memory takes any record");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
}

impl Grid {
    pub fn new(title: &str, heads: impl IntoIterator<Item = impl Into<String>>, rows: Vec<Vec<Cell>>) -> Grid {
        Grid {
            title: title.into(),
            heads: heads.into_iter().map(Into::into).collect(),
            rows,
            has_bands: false,
            flush_right: None,
        }
    }

    fn width(&self, column: usize) -> usize {
        let lines = self.rows.iter().flat_map(|row| &row[column]).chain([&self.heads[column]]);
        lines.map(|line| line.chars().count()).max().unwrap_or(0)
    }

    /// The columns of each band, after the first. None of them counts as wider than `widest`.
    fn bands(&self, room: usize, widest: usize) -> Vec<Range<usize>> {
        let (mut bands, mut used) = (Vec::from_iter(std::iter::once(1..1)), 0);
        for column in 1..self.heads.len() {
            let width = self.width(column).min(widest) + 3;
            if self.has_bands && used > 0 && self.width(0) + used + width > room {
                bands.push(column..column);
                used = 0;
            }
            bands.last_mut().into_iter().for_each(|band| band.end += 1);
            used += width;
        }
        bands
    }

    /// Of a grid in several bands, only those that have something in this one.
    fn rows_in(&self, band: Range<usize>) -> impl Iterator<Item = &Vec<Cell>> {
        let is_whole = band.len() + 1 == self.heads.len();
        self.rows.iter().filter(move |row| is_whole || row[band.clone()].iter().any(|cell| !cell.is_empty()))
    }

    fn text(&self) -> String {
        let right = self.flush_right.map(|column| self.width(column));
        let band = |band: Range<usize>| {
            let line = |text: &dyn Fn(usize) -> String| {
                let set = |column| {
                    format!("{:>1$}", text(column), right.filter(|_| Some(column) == self.flush_right).unwrap_or(0))
                };
                Vec::from_iter([0].into_iter().chain(band.clone()).map(set))
            };
            let mut lines = vec![line(&|column| self.heads[column].clone())];
            for row in self.rows_in(band.clone()) {
                let height = row[band.clone()].iter().map(Vec::len).max().unwrap_or(0).max(1);
                lines.extend(
                    (0..height).map(|index| line(&|column| row[column].get(index).cloned().unwrap_or_default())),
                );
            }
            columns(&lines)
        };
        Vec::from_iter(self.bands(WIDTH + 20, usize::MAX).into_iter().map(band)).join("\n")
    }

    fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let cell = |lines: &Cell| Vec::from_iter(lines.iter().map(|line| markdown(line))).join("<br>");
        let ruler =
            (0..self.heads.len()).map(|column| if Some(column) == self.flush_right { "---:" } else { "---" }.into());
        let body = self.rows.iter().map(|row| line(row.iter().map(cell).collect()));
        [line(self.heads.iter().map(|head| markdown(head)).collect()), line(ruler.collect())]
            .into_iter()
            .chain(body)
            .collect()
    }

    /// A `tabular` for each band and page. A `longtable` would need a second run to line its head up.
    fn latex(&self) -> String {
        let is_wide = Vec::from_iter((0..self.heads.len()).map(|column| self.width(column) > WIDEST_COLUMN));
        let cell = |column: usize, lines: &[String]| match Vec::from_iter(lines.iter().map(|line| latex(line))) {
            lines if lines.len() < 2 || is_wide[column] => lines.join(" \\newline "),
            lines => format!("\\begin{{tabular}}[t]{{@{{}}l@{{}}}}{}\\end{{tabular}}", lines.join(" \\\\ ")),
        };
        let mut text = String::new();
        for band in self.bands(WIDTH + 20, WIDEST_COLUMN) {
            let all = || [0].into_iter().chain(band.clone());
            let share = (0.75 / all().filter(|&column| is_wide[column]).count() as f32).min(0.36);
            let specification = |column: usize| match Some(column) == self.flush_right {
                _ if is_wide[column] => format!(">{{\\raggedright\\arraybackslash}}p{{{share:.2}\\linewidth}}|"),
                is_right => if is_right { "r|" } else { "l|" }.into(),
            };
            let line = |cell: &dyn Fn(usize) -> String| Vec::from_iter(all().map(cell)).join(" & ") + " \\\\ \\hline\n";
            let (columns, heads) =
                (String::from_iter(all().map(specification)), line(&|column| latex(&self.heads[column])));
            let (begin, end) = (
                format!("\\begin{{center}}\n\\begin{{tabular}}{{|{columns}}}\n\\hline\n{heads}"),
                "\\end{tabular}\n\\end{center}\n",
            );
            let mut used = 0;
            text += &begin;
            for row in self.rows_in(band.clone()) {
                for part in 0..all().map(|column| row[column].len()).max().unwrap_or(0).div_ceil(PAGE_LINES) {
                    let lines = |column: usize| row[column].chunks(PAGE_LINES).nth(part).unwrap_or_default();
                    let height =
                        |column| lines(column).iter().map(|line| line.chars().count().div_ceil(WIDEST_COLUMN)).sum();
                    let height: usize = all().map(height).max().unwrap_or(1);
                    if used > 0 && used + height > PAGE_LINES {
                        (text, used) = (text + end + &begin, 0);
                    }
                    text += &line(&|column| cell(column, lines(column)));
                    used += height;
                }
            }
            text += end;
        }
        text
    }
}

fn markdown(text: &str) -> String {
    let escaped = |c: char| "\\`*_[]<>|$&~".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escaped).collect()
}

/// For pdfLaTeX with no more than its own fonts. A character that those lack is given by its code.
fn latex(text: &str) -> String {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau \
                         upsilon varphi chi psi omega";
    let escaped = |c: char| match c {
        '$' => "$\\$$".into(),
        '#' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '[' | ']' | '!' | '?' => format!("{{{c}}}"),
        '<' | '>' | '|' | '-' | '*' | '+' | '=' => format!("${{{c}}}$"),
        '\'' | '′' | '’' => "${}'$".into(),
        '"' | '\\' | '^' | '~' | '`' => format!("\\texttt{{\\symbol{{{}}}}}", u32::from(c)),
        '→' => "$\\rightarrow$".into(),
        '…' => "\\ldots{}".into(),
        '•' => "$\\bullet$".into(),
        ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(c) => c.into(),
        _ => match u32::from(c).checked_sub('α'.into()).and_then(|index| GREEK.split_whitespace().nth(index as usize))
        {
            Some(name) if name != "-" => format!("$\\{name}$"),
            _ => format!("\\texttt{{U+{:04X}}}", u32::from(c)),
        },
    };
    // Two formulas in a row would begin a display.
    text.chars().map(escaped).fold(String::new(), |all, piece| {
        let joint = if all.ends_with('$') && piece.starts_with('$') { "{}" } else { "" };
        all + joint + &piece
    })
}
