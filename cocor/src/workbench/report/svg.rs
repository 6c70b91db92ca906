//! Draws a tree as SVG. Leaves go side by side, and each node is centred over what is below it, so no two
//! can overlap. Nothing recurses.

use std::fmt::Write;

use cocor_runtime::escape;

use super::{cut, markup};

/// In pixels, for a monospaced font of 13.
const CHARACTER: usize = 8;
const PADDING: usize = 7;
const GAP: usize = 8;
const ROW: usize = 44;
const BOX: usize = 22;

/// The most characters of a label.
const LONGEST: usize = 48;

/// A node, in preorder.
pub struct Shape {
    pub depth: usize,
    pub label: String,
    pub look: Look,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Rule,
    /// A rule that deserves attention.
    Marked,
    Token,
    /// A token that is missing, or the text of a part that is not drawn.
    Faint,
}

pub fn shortened(label: &str) -> String {
    cut(label, LONGEST)
}

/// Colours are given as attributes, so the picture stands alone, and a page's style still overrides them.
pub fn tree(shapes: &[Shape]) -> String {
    let labels: Vec<String> = shapes.iter().map(|shape| shortened(&escape(&shape.label))).collect();
    // Most characters from U+2E80 on are twice as wide.
    let columns = |label: &String| label.chars().map(|c| 1 + usize::from(c >= '\u{2e80}')).sum::<usize>();
    let boxes: Vec<usize> = labels.iter().map(|label| CHARACTER * columns(label) + 2 * PADDING).collect();
    let (mut parents, mut path) = (Vec::new(), Vec::new());
    for (index, shape) in shapes.iter().enumerate() {
        path.truncate(shape.depth);
        parents.push(path.last().copied());
        path.push(index);
    }
    // The width of all below each node, and then where the next of its children begins.
    let mut below = vec![0; shapes.len()];
    let width = |below: &[usize], index: usize| below[index].max(boxes[index] + GAP);
    for index in (0..shapes.len()).rev() {
        if let Some(parent) = parents[index] {
            below[parent] += width(&below, index);
        }
    }
    let (mut centres, mut cursors, mut total) = (Vec::new(), Vec::<usize>::new(), 0);
    let (mut lines, mut nodes) = (String::new(), String::new());
    for (index, shape) in shapes.iter().enumerate() {
        let cursor = parents[index].map_or(&mut total, |parent| &mut cursors[parent]);
        let (left, own) = (*cursor, width(&below, index));
        *cursor += own;
        cursors.push(left + (own - below[index]) / 2);
        centres.push(left + own / 2);
        let (x, y) = (centres[index], 2 + ROW * shape.depth);
        if let Some(parent) = parents[index] {
            let _ = write!(lines, "M{} {}V{}H{x}V{y}", centres[parent], y + BOX - ROW, y - (ROW - BOX) / 2);
        }
        let (class, paint) = match shape.look {
            Look::Rule => ("rule", r##"fill="#eaf0fb""##),
            Look::Marked => ("marked", r##"fill="#fde3d0""##),
            Look::Token => ("token", r##"fill="#e9f6e6" rx="11""##),
            Look::Faint => ("faint", r#"fill="white" rx="11" stroke-dasharray="3 3""#),
        };
        let _ = writeln!(
            nodes,
            r##"<rect class="{class}" x="{}" y="{y}" width="{}" height="{BOX}" stroke="#667" {paint}/><text x="{x}" y="{}">{}</text>"##,
            x - boxes[index] / 2,
            boxes[index],
            y + 15,
            markup(&labels[index])
        );
    }
    let height = ROW * shapes.iter().map(|shape| shape.depth).max().unwrap_or(0) + BOX + 4;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="tree" role="img" width="{total}" height="{height}" viewBox="0 0 {total} {height}" font-family="monospace" font-size="13" text-anchor="middle" xml:space="preserve">
<path d="{lines}" fill="none" stroke="#889"/>
{nodes}</svg>
"##
    )
}
