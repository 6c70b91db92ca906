//! What only the workbench asks of the generator's data.

use cocor_runtime::abi::Accept;

use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::automaton::Automaton;
use crate::generator::checked::{Checked, Overrides, Sound};
use crate::generator::grammar::notation::Precedence;
use crate::generator::grammar::{
    Definition, Grammar, NonterminalId, Notation, Precedences, Recovery, Role, Sequence, Terminal, TerminalId,
};
use crate::generator::plan::Code;
use crate::generator::plan::{HostCode, Options};

impl Sets {
    /// The director set of each alternative. That of an operator is what comes after its left operand.
    pub fn directors(&self, grammar: &Grammar, id: NonterminalId) -> Vec<TerminalSet> {
        let director = |sequence: &Sequence| {
            let items = sequence.after_use_of(id).filter(|_| self.climbs(id)).unwrap_or(&sequence.items);
            self.director(items, self.follow(id))
        };
        grammar[id].body.alternatives.iter().map(director).collect()
    }
}

impl Automaton {
    pub fn accept_after(&self, text: &str) -> Accept<TerminalId> {
        text.chars()
            .try_fold(0, |state, c| self.step(state, c))
            .map_or(Accept::Nothing, |state| self.states[usize::from(state)].accept)
    }

    /// The state after `c`.
    pub fn step(&self, state: u16, c: char) -> Option<u16> {
        let edges = &self.states[usize::from(state)].edges;
        edges.get(edges.partition_point(|edge| edge.1 < c)).filter(|edge| edge.0 <= c).map(|edge| edge.2)
    }
}

impl Terminal {
    /// Whether it is left to a scanner of the user's own.
    pub fn lacks_definition(&self) -> bool {
        matches!((&self.role, &self.definition), (Role::Token, Definition::External))
    }
}

impl Notation {
    /// Whether it is that of another tool, whose actions only that tool can use.
    pub fn has_code(self) -> bool {
        matches!(self, Notation::Yacc | Notation::Rdp)
    }

    pub fn name(self) -> &'static str {
        match self {
            Notation::Cocol => "Cocol",
            Notation::Arrows => "textbook",
            Notation::Bnf => "BNF",
            Notation::Ebnf => "EBNF",
            Notation::Rdp => "rdp",
            Notation::Ll1Gen => "LL1GEN",
            Notation::Yacc => "Yacc",
        }
    }
}

impl Precedences {
    pub fn of_token(&self, terminal: TerminalId) -> Option<Precedence> {
        self.tokens.iter().find(|(id, _)| *id == terminal).map(|&(_, precedence)| precedence)
    }

    pub fn of_alternative(&self, offset: usize) -> Option<Precedence> {
        let index = self.alternatives.binary_search_by_key(&offset, |&(start, _)| start).ok()?;
        Some(self.alternatives[index].1)
    }
}

impl Grammar {
    /// What gives this grammar again from its text, apart from `--lookahead`.
    pub fn overrides(&self) -> Overrides<'_> {
        Overrides { looks_ahead: false, goal: self.goal_name(), epsilon: self.conventions.epsilon.as_deref() }
    }

    /// How a text in another notation was read, in one line.
    pub fn read_as(&self) -> Option<String> {
        let facts: String = self.conventions.facts.iter().map(|fact| format!("{fact}; ")).collect();
        (self.notation != Notation::Cocol)
            .then(|| format!("read as {}: {facts}the goal is {}", self.notation.name(), self.name))
    }

    /// The same with one of its further goals in the place of the first, which becomes a further one.
    pub fn starting_with(&self, goal: NonterminalId) -> Grammar {
        let mut grammar = self.clone();
        let further = grammar.further_goals.iter_mut().find(|(id, _)| *id == goal);
        if let Some(((further, _), first)) = further.zip(grammar.goal.as_mut()) {
            std::mem::swap(further, first);
        }
        grammar
    }

    pub fn goal_name(&self) -> Option<&str> {
        self.goal.map(|goal| &*self[goal].name)
    }
}

impl Checked {
    /// What `cocor run` runs, with the steps for the grammar's names of nodes and children.
    pub fn for_machine(&self) -> Option<(Sound<'_>, Code)> {
        self.for_input(None)
    }

    /// The same, with the length of the one text that it is to parse.
    pub fn for_input(&self, input_bytes: Option<usize>) -> Option<(Sound<'_>, Code)> {
        let names = &self.analysed.as_ref()?.0.tree;
        let builds_tree = !(names.alternatives.is_empty() && names.labels.is_empty());
        let sound = self.sound(Options { builds_tree, input_bytes, ..Options::RECOGNISER })?;
        let code = Code::with(&sound.plan, builds_tree);
        Some((sound, code))
    }
}

impl Options {
    /// Without host code and without a tree.
    pub const RECOGNISER: Options = Options::new(HostCode::Dropped, false);

    /// The same for one who watches where in the grammar a parse goes, up to its first error.
    pub const WATCHED: Options = Options { has_places: true, recovery: Some(Recovery::Stop), ..Options::RECOGNISER };
}
