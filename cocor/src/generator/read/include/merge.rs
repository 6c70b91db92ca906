//! Takes the syntax trees of a grammar's files, and gives one tree without `INCLUDE`, `OVERRIDE` or `|=`.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use super::definitions::{Kind, Merger};
use super::{levels, uses};
use crate::generator::grammar::Host;
use crate::generator::read::syntax::{File, Mode, Spelled, TokenDecl};

const SET: Kind =
    Kind { noun: "character set", takes_additions: true, undefined: "undefined-set", duplicate: Some("duplicate-set") };
const PART: Kind = Kind { noun: "part", ..SET };
const PRODUCTION: Kind = Kind {
    noun: "production",
    takes_additions: true,
    undefined: "undefined-nonterminal",
    duplicate: Some("duplicate-nonterminal"),
};
const TOKEN: Kind = Kind { noun: "token", duplicate: Some("duplicate-token"), ..PRODUCTION };
const PRAGMA: Kind = Kind { noun: "pragma", duplicate: None, ..PRODUCTION };
const PHRASE: Kind =
    Kind { noun: "phrase for", takes_additions: false, undefined: "bad-phrase", duplicate: Some("bad-phrase") };

/// The `$` pragmas that say how a grammar parses. The others are about the files that one run of cocor writes.
const INHERITED: [&str; 4] = ["tree", "ast", "lookahead", "recover"];

/// Those whose values add up.
const GATHERED: [&str; 2] = ["derive", "editor"];

impl Merger<'_> {
    /// `included` are in the order of `Family::order`. `goal` is one that is asked for from outside.
    /// The result has only the host code of `own`, outside its productions and tokens.
    pub fn files(&mut self, included: Vec<File>, mut own: File, goal: Option<&str>) -> File {
        let is_plain = |mode: Mode| mode == Mode::Define;
        if included.is_empty()
            && own.sets.iter().all(|set| is_plain(set.mode))
            && own.productions.iter().all(|production| is_plain(production.mode))
            && [&own.tokens, &own.parts, &own.phrases].into_iter().flatten().all(|token| is_plain(token.mode))
        {
            return own;
        }
        let own_productions = Vec::from_iter(own.productions.iter().map(|production| production.name.clone()));
        let mut all = File {
            header: own.header.take(),
            name: std::mem::take(&mut own.name),
            globals: own.globals.take(),
            trailer: own.trailer.take(),
            end_name: std::mem::take(&mut own.end_name),
            ..File::default()
        };
        for file in included {
            self.diagnostics.extend(wrong_end(&file));
            self.append(&mut all, file);
        }
        let own_name = all.name.text.clone();
        all.goals.retain(|goal| goal.text != own_name);
        self.append(&mut all, own);

        self.drop_misplaced(&mut all.productions, &all.tokens, "token", "TOKENS");
        self.drop_misplaced(&mut all.tokens, &all.productions, "nonterminal", "PRODUCTIONS");
        self.drop_misplaced(&mut all.parts, &all.sets, "character set", "CHARACTERS");
        self.drop_misplaced(&mut all.sets, &all.parts, "part", "PARTS");
        all.sets = uses::in_order_of_use(self.merge(all.sets, &SET), uses::of_set, self.family);
        all.parts = uses::in_order_of_use(self.merge(all.parts, &PART), uses::of_part, self.family);
        all.tokens = self.tokens(all.tokens);
        all.phrases = self.merge(all.phrases, &PHRASE);
        all.productions = self.merge(all.productions, &PRODUCTION);
        all.productions.sort_by_key(|production| production.name.span);
        self.drop_unreached(&mut all, &own_productions, goal);
        all
    }

    fn append(&mut self, all: &mut File, file: File) {
        all.ignore_case |= file.ignore_case;
        all.sets.extend(file.sets);
        all.tokens.extend(file.tokens);
        all.names.extend(file.names);
        all.parts.extend(file.parts);
        all.contextual.extend(file.contextual);
        all.layout.extend(file.layout);
        all.comments.extend(file.comments);
        all.ignored.extend(file.ignored);
        all.levels = levels::fit(std::mem::take(&mut all.levels), file.levels, self.diagnostics);
        all.phrases.extend(file.phrases);
        let repeated: HashSet<&str> = file.goals.iter().map(|goal| &*goal.text).collect();
        all.goals.retain(|goal| !repeated.contains(&*goal.text));
        all.goals.extend(file.goals);
        all.productions.extend(file.productions);
    }

    /// A literal has no name, and a pragma's name is apart from those of tokens.
    fn tokens(&mut self, all: Vec<TokenDecl>) -> Vec<TokenDecl> {
        let (literals, named): (Vec<_>, Vec<_>) = all.into_iter().partition(|token| token.is_literal);
        let (pragmas, tokens) = named.into_iter().partition(|token| token.is_pragma);
        let mut merged = self.merge(tokens, &TOKEN);
        merged.extend(self.merge(pragmas, &PRAGMA));
        merged.extend(literals);
        merged
    }

    /// An included production that nothing uses is left out, so that its literals are no tokens and its conflicts none.
    /// `own` are the productions that the grammar's own file defines or adds to.
    fn drop_unreached(&mut self, all: &mut File, own: &[Spelled], goal: Option<&str>) {
        let is_included = |name: &Spelled| self.family.file_of(name.span) > 0;
        let goals = || [&all.name].into_iter().chain(&all.goals).map(|name| &*name.text).chain(goal);
        let from_goals = uses::reached(all, goals());
        let kept = uses::reached(all, goals().chain(own.iter().map(|name| &*name.text)));
        let included: HashSet<&str> = all
            .productions
            .iter()
            .map(|own| &own.name)
            .filter(|name| is_included(name))
            .map(|name| &*name.text)
            .collect();
        // The analysis would warn in the included file, where such warnings are dropped.
        let is_idle = |name: &&Spelled| included.contains(&*name.text) && !from_goals.contains(&*name.text);
        for name in own.iter().filter(is_idle).filter(|_| from_goals.contains(&*all.name.text)) {
            let message = format!("`{}` cannot be reached from the goal `{}`", name.text, all.name.text);
            let help = "use it in a production that can, or remove what is added here";
            self.diagnostics.push(Diagnostic::warning(name.span, message).with_code("unreachable").with_help(help));
        }
        let dropped: HashSet<String> = included.difference(&kept).map(|&name| name.to_owned()).collect();
        all.productions.retain(|production| !dropped.contains(&production.name.text));
        all.phrases.retain(|phrase| phrase.is_literal || !dropped.contains(&phrase.name.text));
        all.levels.retain_mut(|level| {
            let was_empty = level.tokens.is_empty();
            level.tokens.retain(|(token, is_literal)| *is_literal || !dropped.contains(&token.text));
            was_empty || !level.tokens.is_empty()
        });
    }
}

/// The names of an included file mean nothing to the grammar, but must still agree.
fn wrong_end(File { name, end_name, .. }: &File) -> Option<Diagnostic> {
    (!end_name.text.is_empty() && end_name.text != name.text).then(|| {
        Diagnostic::error(end_name.span, format!("the grammar must end with `END {}.`", name.text))
            .with_related(name.span, "it is named here")
            .with_code("syntax")
    })
}

/// Gives the `$` pragmas that hold. `included` has those of each file, in the order of `Family::order`. Of two values the
/// later one counts.
pub fn directives(included: Vec<Vec<Host>>, mut own: Vec<Host>) -> Vec<Host> {
    let name = |directive: &Host| directive.text.split_once('=').map(|(name, _)| name.to_owned());
    for file in included.into_iter().rev() {
        let settled: HashSet<String> = own.iter().filter_map(name).collect();
        own.extend(file.into_iter().filter_map(|directive| match name(&directive) {
            Some(name) if GATHERED.contains(&&*name) => Some(directive),
            Some(name) => (INHERITED.contains(&&*name) && !settled.contains(&name)).then_some(directive),
            // A grammar with a driver may have the `main` for it.
            None => directive.text.contains(['C', 'c']).then(|| Host { text: "C".into(), ..directive }),
        }));
    }
    own
}
