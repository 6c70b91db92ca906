//! Reads entries of one or more lines, and shows the tree of each.

use std::io::{self, BufRead, Write};

use cocor_runtime::{Source, escape};

use crate::syntax::{self, tree};
use command::{Command, State};

mod command {
    include!(concat!(env!("OUT_DIR"), "/command.rs"));
}

/// Runs until `:quit` or the end of `input`.
pub fn run(mut input: impl BufRead, out: &mut impl Write, has_prompt: bool) -> io::Result<()> {
    let (mut entry, mut last) = (String::new(), syntax::parse("").tree);
    loop {
        if has_prompt {
            write!(out, "{}", if entry.is_empty() { "> " } else { ">> " })?;
            out.flush()?;
        }
        let is_at_end = input.read_line(&mut entry)? == 0;
        let diagnostics = if entry.starts_with(':') && !entry.starts_with("::") {
            match command::parse_with(&entry, State { length: last.root().text().len() }).map(|parsed| parsed.value) {
                Ok(Command::Quit) => return Ok(()),
                Ok(Command::At(offset)) => writeln!(out, "{}", describe(&last, offset)).map(|()| Vec::new())?,
                Ok(Command::Next(offset)) => {
                    writeln!(out, "{:?}", tree::expected_at(last.root().text(), offset)).map(|()| Vec::new())?
                }
                Err(error) => error.diagnostics,
            }
        } else if entry.trim().is_empty() {
            Vec::new()
        } else {
            let (expressions, block) = (syntax::parse_expressions(&entry), syntax::parse(&entry));
            let is_expression =
                expressions.is_ok() || expressions.is_incomplete() && !block.is_ok() && !block.is_incomplete();
            let parsed = if is_expression { expressions } else { block };
            if parsed.is_incomplete() && !is_at_end {
                continue;
            }
            let diagnostics = if parsed.is_ok() { crate::check(&parsed.tree) } else { parsed.diagnostics };
            last = parsed.tree.into_owned();
            writeln!(out, "{last:?}").map(|()| diagnostics)?
        };
        let source = Source::new("entry", std::mem::take(&mut entry));
        write!(out, "{}", source.render(&diagnostics))?;
        if is_at_end {
            return Ok(());
        }
    }
}

fn describe(tree: &tree::Tree, offset: usize) -> String {
    let (node, token) = (tree.node_at(offset), tree.token_at(offset).map_or("", |token| token.text()));
    let path = Vec::from_iter([node].into_iter().chain(node.ancestors()).map(|node| format!("{:?}", node.rule())));
    format!("`{}` in {}", escape(token), path.join(" in "))
}

#[cfg(test)]
mod tests {
    fn session(input: &str) -> String {
        let mut out = Vec::new();
        super::run(input.as_bytes(), &mut out, false).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn an_entry_goes_on_until_it_is_complete() {
        assert_eq!(session("1 +\n2\n"), "Expressions(Infix(Literal(\"1\") \"+\" Literal(\"2\")))\n");
        assert_eq!(session("x = [[a\nb]]\n").lines().count(), 1);
        assert!(session("do\n").contains("this `do` is not closed"));
    }

    #[test]
    fn commands_ask_about_the_last_entry() {
        let shown = session("f(a.b)\n:at 4\n:next 4\n:at 40\n:at 99999999999999999999\n:quit\n1\n");
        let lines = Vec::from_iter(shown.lines().filter(|line| !line.starts_with([' ', '1']) && !line.is_empty()));
        assert_eq!(
            lines[1..3],
            ["`b` in Index in Access in Expressions in Arguments in Access in Expressions", "[Name]"]
        );
        assert_eq!(
            lines[3..],
            ["error: the last entry has only 7 bytes", "error: number too large to fit in target type"]
        );
    }

    #[test]
    fn the_tree_is_checked() {
        let shown = session("while a do local b <x> = not a == c; f(function() break end) break g() end\n");
        let found = Vec::from_iter(shown.lines().filter_map(|line| Some(line.split_once(": ")?.0)));
        assert_eq!(
            found,
            ["error", "warning", "   = help", "error", "warning"].map(|word| word.replace("   =", "  ="))
        );
    }
}
