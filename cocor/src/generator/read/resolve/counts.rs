//! Resolves a count in a token or a part: `digit{4}` or `hex{1,6}`.

use cocor_runtime::Diagnostic;

use super::Resolver;
use crate::generator::grammar::{Pattern, Span};
use crate::generator::limits;

impl Resolver<'_> {
    /// `pattern` as often as `count` says, which is the text between the braces at `span`.
    pub(super) fn counted(&mut self, pattern: Pattern, count: &str, span: Span) -> Option<Pattern> {
        let (least, most) = bounds(count, span).map_err(|error| self.diagnostics.push(*error)).ok()?;
        self.add_pieces(most * pattern.extent().0, span)?;
        let optional = Pattern::Choice(vec![pattern.clone(), Pattern::EMPTY]);
        Some(Pattern::Sequence([vec![pattern; least], vec![optional; most - least]].concat()))
    }

    /// Notes that `size` more pieces are written out at `span`, unless that passes the limit.
    pub(super) fn add_pieces(&mut self, size: usize, span: Span) -> Option<()> {
        let was_within = self.part_nodes <= limits::PART_NODES;
        self.part_nodes = self.part_nodes.saturating_add(size);
        if was_within && self.part_nodes > limits::PART_NODES {
            let limit = limits::PART_NODES;
            let message = format!("written out, the parts and counts would have more than the limit of {limit} pieces");
            self.error("limit", Diagnostic::error(span, message));
        }
        (self.part_nodes <= limits::PART_NODES).then_some(())
    }
}

/// The least and the most. `count` has only digits, commas and spaces.
fn bounds(count: &str, span: Span) -> Result<(usize, usize), Box<Diagnostic>> {
    let mistake = |message: &str, help: String| {
        Err(Diagnostic::error(span, message).with_code("bad-count").with_help(help).into())
    };
    let (least, most) = count.split_once(',').map_or((count.trim(), count.trim()), |(a, b)| (a.trim(), b.trim()));
    if least.contains(' ') || most.contains([' ', ',']) {
        return mistake("a count has one number, or two with a comma between", "write `x{4}` or `x{1,6}`".into());
    }
    if least.is_empty() {
        return mistake("this count lacks its first number", format!("write `{{0,{most}}}`"));
    }
    if most.is_empty() {
        return mistake(
            "this count lacks its second number",
            format!("for at least so many, write `x{{{least}}} {{ x }}`"),
        );
    }
    match [least, most].map(|number| number.parse().ok().filter(|&number| number <= limits::COUNT)) {
        [Some(least), Some(most)] if least > most => {
            mistake("this count runs backwards", format!("write `{{{most},{least}}}`"))
        }
        [Some(_), Some(0)] => {
            mistake("this count allows nothing", "to match any number of zeros, write `{ \"0\" }`".into())
        }
        [Some(least), Some(most)] => Ok((least, most)),
        _ => Err(Diagnostic::error(span, format!("this count is more than the limit of {}", limits::COUNT))
            .with_code("limit")
            .into()),
    }
}
