//! The texts that a grammar describes, whether or not a recursive descent parser can take them.

use std::cell::Cell;

use cocor_runtime::Source;
use cocor_runtime::abi::LineEnds;

use crate::generator::analysis::{Analysis, Sets};
use crate::generator::automaton::{Automaton, Ending};
use crate::generator::checked::Checked;
use crate::generator::grammar::notation::{Associativity, Precedence};
use crate::generator::grammar::{Fixity, Grammar, Precedences, TerminalId};
use crate::generator::plan::{self, Code, Options, Words};
use crate::workbench::bnf::earley::{self, Parse};
use crate::workbench::bnf::{Bnf, Form};
use crate::workbench::limits;
use crate::workbench::machine::{self, Drive, Token};

pub struct Language<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub automaton: &'a Automaton,
    pub bnf: Bnf,
    pub line_ends: LineEnds,
    /// A parser for every sentence, if the scanner asks what can come.
    guide: Option<Words>,
    /// The steps that this parser has taken, in all scans so far.
    steps: Cell<u64>,
}

fn guide(source: &Source, grammar: &Grammar) -> Option<Words> {
    let mut grammar = grammar.clone();
    grammar.ask_for_lookahead();
    let checked = Checked::analysed(source.clone(), Some(grammar), Vec::new());
    checked.sound(Options::RECOGNISER).map(|sound| Words::new(&sound.plan, &Code::new(&sound.plan)))
}

impl<'a> Language<'a> {
    /// There is none if errors have left gaps in the grammar.
    pub fn of(checked: &'a Checked) -> Option<Language<'a>> {
        let ((grammar, Analysis { sets, .. }), automaton) =
            checked.analysed.as_ref().zip(checked.automaton.as_ref())?;
        let line_ends = plan::line_ends(grammar, &sets.successors(grammar));
        let guide = automaton.is_guided(grammar).then(|| guide(&checked.source, grammar)).flatten();
        Some(Language {
            grammar,
            sets,
            automaton,
            bnf: Bnf::new(grammar, sets)?,
            line_ends,
            guide,
            steps: Cell::new(0),
        })
    }

    /// As `of`, unless errors leave it unclear which texts are sentences, or the goal can never be completed.
    pub fn with_sentences(checked: &'a Checked) -> Option<Language<'a>> {
        let language = checked.describes_a_language().then(|| Language::of(checked))??;
        (!language.bnf[language.bnf.start].rules.is_empty()).then_some(language)
    }

    /// The same with its operators as they are written, for LR tables, and the precedences that settle them.
    pub fn for_tables(&self) -> (Bnf, Precedences) {
        let mut precedences = self.grammar.precedences.clone();
        for (index, level) in self.grammar.levels.iter().enumerate() {
            let associativity = match level.fixity {
                Fixity::Right => Associativity::Right,
                Fixity::Nonassoc => Associativity::None,
                Fixity::Left | Fixity::Postfix => Associativity::Left,
                Fixity::Prefix => continue,
            };
            precedences
                .tokens
                .extend(level.tokens.iter().map(|&(id, _)| (id, Precedence { level: index, associativity })));
        }
        (Bnf::lowered(self.grammar, self.sets, Form::Flat).expect("it has been lowered before"), precedences)
    }

    /// Whether each token is a word of the automaton, whatever stands around it.
    pub fn is_regular(&self) -> bool {
        !self.automaton.is_driven(self.grammar)
            && !self.automaton.endings.iter().any(|ending| matches!(ending, Ending::Matched { .. }))
    }

    /// The tokens and pragmas of a text whose line ends have been adapted.
    pub fn scan<'src>(&self, text: &'src str) -> Vec<Token<'src>> {
        let drive = Drive::By(self.guide.as_ref().map(Words::code));
        let (tokens, steps) = machine::tokens_and_steps(self.grammar, self.automaton, drive, text);
        self.steps.set(self.steps.get() + steps);
        tokens
    }

    /// Gives a function that tells how many steps all scans have taken since this call. With an ambiguous grammar, those
    /// can be as many as the general parser's.
    pub fn meter(&self) -> impl Fn() -> usize {
        let start = self.steps.get();
        move || usize::try_from(self.steps.get() - start).unwrap_or(usize::MAX)
    }

    /// The tokens that a parser sees in a text whose line ends have been adapted.
    pub fn tokens<'src>(&self, text: &'src str) -> Vec<Token<'src>> {
        let mut tokens = self.scan(text);
        tokens.retain(|token| !self.grammar[token.kind].is_pragma());
        tokens
    }

    /// The kinds of the tokens in a part of a file, with LF for its line ends.
    pub fn kinds(&self, text: &str) -> Vec<TerminalId> {
        self.tokens(&text.replace('\n', self.line_ends.text)).iter().map(|token| token.kind).collect()
    }

    pub fn parse(&self, tokens: &[Token]) -> Parse {
        self.parse_within(tokens, &mut { limits::GENERAL_STEPS })
    }

    /// Parses a whole file, as `cocor run --engine general` does.
    pub fn parse_file(&self, file: Source, fuel: &mut usize) -> Parse {
        self.parse_within(&self.tokens(self.line_ends.adapt(file).text()), fuel)
    }

    pub fn parse_within(&self, tokens: &[Token], fuel: &mut usize) -> Parse {
        let kinds: Vec<TerminalId> = tokens.iter().map(|token| token.kind).collect();
        earley::parse(&self.bnf, &kinds, &self.automaton.contextual, fuel)
    }
}
