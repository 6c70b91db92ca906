//! Keeps one mistake to one error.
//!
//! A syntax error damages the definition that holds it: what the parser made of that definition is
//! a guess. So nothing more is reported inside it, while all other definitions are checked in full.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use super::generated::scanner::Token;
use super::mistakes::MENDED;
use super::sections::is_boundary;

#[derive(Default)]
pub struct Damage {
    /// Where each file, definition and section begins.
    starts: Vec<usize>,
    damaged: HashSet<usize>,
}

impl Damage {
    /// Drops from `diagnostics` all that come after the first damage to their definition.
    /// `start` is where the file of `tokens` begins.
    pub fn assess(start: usize, tokens: &[Token], diagnostics: &mut Vec<Diagnostic>) -> Damage {
        let boundaries = tokens.iter().filter(|token| is_boundary(token.kind)).map(|token| token.span().start);
        let mut damage = Damage { starts: [start].into_iter().chain(boundaries).collect(), damaged: HashSet::new() };
        // The lexer's errors come first, and are the cause of any that the parser finds beside them.
        diagnostics.retain_mut(|diagnostic| {
            // An error at the very start of a definition is about the one that should have ended.
            let definition = damage.definition(diagnostic.span.start.saturating_sub(1).max(start));
            let is_echo = damage.damaged.contains(&definition);
            if diagnostic.code == MENDED {
                diagnostic.code = "syntax";
            } else if diagnostic.is_error() {
                damage.damaged.insert(definition);
            }
            !is_echo
        });
        damage
    }

    /// That of several files, in the order of their offsets.
    pub fn joined<'a>(files: impl Iterator<Item = &'a Damage>) -> Damage {
        let mut all = Damage::default();
        for file in files {
            all.damaged.extend(file.damaged.iter().map(|definition| all.starts.len() + definition));
            all.starts.extend(&file.starts);
        }
        all
    }

    fn definition(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    pub fn covers(&self, offset: usize) -> bool {
        self.damaged.contains(&self.definition(offset))
    }
}
