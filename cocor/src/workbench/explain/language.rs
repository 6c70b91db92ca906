//! The texts that a grammar describes, whether or not a recursive descent parser can take them.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cocor_runtime::Source;
use cocor_runtime::abi::LineEnds;
use rustc_hash::FxHashMap;

use crate::generator::analysis::{Analysis, Sets};
use crate::generator::automaton::{Automaton, Ending};
use crate::generator::checked::Checked;
use crate::generator::grammar::notation::{Associativity, Precedence};
use crate::generator::grammar::{Fixity, Grammar, Precedences, TerminalId};
use crate::generator::plan;
use crate::workbench::bnf::earley::{self, Outcome, Parse};
use crate::workbench::bnf::{Bnf, Cuts, Edge, Form, Outline, Restricted, Row, line_ends};
use crate::workbench::limits;
use crate::workbench::machine::{self, Drive, Token};

/// What it costs to fill the tables of a scanner with listed tokens, which is done for each text, however short.
const SETUP_STEPS: usize = 300;

pub struct Language<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub automaton: &'a Automaton,
    pub bnf: Bnf,
    pub line_ends: LineEnds,
    /// There is one if the scanner asks what can come.
    outline: Option<Outline>,
    /// The steps that the general parser has taken to cut texts.
    steps: AtomicUsize,
}

/// What the general parser makes of a text.
pub struct Reading<'src> {
    pub parse: Parse,
    /// The tokens and pragmas of the first derivation. Without one, the text is cut along the derivation that leads
    /// furthest, and from there by the scanner alone.
    scanned: Vec<Token<'src>>,
    /// The same without pragmas.
    pub tokens: Vec<Token<'src>>,
    /// Those of the second derivation, if it cuts the text otherwise.
    pub other_tokens: Option<Vec<Token<'src>>>,
}

impl Reading<'_> {
    /// The offset at which `text`, which is what has been read, is refused.
    fn first_error(&self, text: &str) -> Option<usize> {
        let Parse::Rejected { at, .. } = self.parse else { return None };
        Some(self.tokens.get(at).map_or(text.len(), |token| token.span().start))
    }
}

impl<'a> Language<'a> {
    /// There is none if errors have left gaps in the grammar.
    pub fn of(checked: &'a Checked) -> Option<Language<'a>> {
        let ((grammar, Analysis { sets, .. }), automaton) =
            checked.analysed.as_ref().zip(checked.automaton.as_ref())?;
        let line_ends = plan::line_ends(grammar, &sets.successors(grammar));
        let outline = automaton.is_guided(grammar).then(|| Outline::new(grammar, sets, automaton)).flatten();
        let bnf = Bnf::new(grammar, sets)?;
        Some(Language { grammar, sets, automaton, bnf, line_ends, outline, steps: AtomicUsize::new(0) })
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

    /// Whether each token is a word of the automaton, whatever stands around it, and the rules alone say where it can come.
    pub fn is_regular(&self) -> bool {
        !self.automaton.is_layered(self.grammar)
            && !self.sets.has_conditions()
            && !self.automaton.endings.iter().any(|ending| matches!(ending, Ending::Matched { .. }))
    }

    /// A file as it is parsed: with the grammar's line ends, and with a last one or a `$` if it needs that.
    pub fn adapt(&self, file: Source) -> Source {
        self.grammar.adapt(self.line_ends, file, |text| self.read_for_tokens(text).first_error(text))
    }

    /// Parses a whole file, as `cocor run --engine general` does.
    pub fn parse_file(&self, file: Source, fuel: &mut usize) -> Parse {
        // By the length of the text, which tells whether it has been given a line end.
        let mut known = FxHashMap::default();
        let input = self.grammar.adapt(self.line_ends, file, |text| {
            let reading = self.read(text, fuel);
            let first_error = reading.first_error(text);
            known.insert(text.len(), reading.parse);
            first_error
        });
        known.remove(&input.text().len()).unwrap_or_else(|| self.read(input.text(), fuel).parse)
    }

    /// Parses a text whose line ends have been adapted.
    pub fn read<'src>(&self, text: &'src str, fuel: &mut usize) -> Reading<'src> {
        let Language { grammar, automaton, bnf, .. } = self;
        if let Some(outline) = &self.outline {
            return machine::with_cutter(grammar, automaton, text, |cutter| {
                let mut cuts = Cuts::new(grammar, automaton, text, cutter);
                let outcome = earley::read(bnf, Some(outline), &mut cuts, fuel);
                let is_sentence = matches!(outcome.parse, Parse::Accepted(..));
                self.reading(outcome, |path| cuts.tokens(path, is_sentence))
            });
        }
        let scanned = self.scan_alone(text);
        self.reading(self.read_row(text, &scanned, fuel), |_| scanned.clone())
    }

    /// Parses the tokens and pragmas of `text` as they have been cut.
    fn read_row(&self, text: &str, scanned: &[Token], fuel: &mut usize) -> Outcome {
        let (kinds, line_ends) = (self.kinds_of(scanned), self.line_ends_before(text, scanned));
        earley::read(
            &self.bnf,
            None,
            &mut Row { kinds: &kinds, line_ends: &line_ends, contextual: &self.automaton.contextual },
            fuel,
        )
    }

    /// If there are conditions: whether a line ends before each token of `text`, and before its end.
    pub fn line_ends_before(&self, text: &str, scanned: &[Token]) -> Vec<bool> {
        let tokens = scanned.iter().filter(|token| !self.grammar[token.kind].is_pragma());
        if self.sets.has_conditions() { line_ends(text, tokens.map(Token::span)) } else { Vec::new() }
    }

    /// Whether `text`, with LF for its line ends, is a sentence.
    pub fn accepts(&self, text: &str) -> bool {
        matches!(self.read_for_tokens(&text.replace('\n', self.line_ends.text)).parse, Parse::Accepted(..))
    }

    /// `cut` gives all tokens and pragmas along a path, with each contextual keyword as the keyword.
    fn reading<'src>(&self, outcome: Outcome, mut cut: impl FnMut(&[Edge]) -> Vec<Token<'src>>) -> Reading<'src> {
        let mut along = |path: &[Edge]| {
            let mut scanned = cut(path);
            let tokens = scanned.iter_mut().filter(|token| !self.grammar[token.kind].is_pragma());
            tokens.zip(path).for_each(|(token, edge)| token.kind = edge.kind);
            scanned
        };
        let scanned = along(&outcome.path);
        let tokens = self.without_pragmas(scanned.clone());
        let other_tokens = outcome.second_path.map(|path| self.without_pragmas(along(&path)));
        let other_tokens = other_tokens.filter(|other| *other != tokens);
        Reading { parse: outcome.parse, scanned, tokens, other_tokens }
    }

    /// As `read`, where the caller does not count steps itself.
    fn read_for_tokens<'src>(&self, text: &'src str) -> Reading<'src> {
        self.metered(|fuel| self.read(text, fuel))
    }

    /// Gives `parse` its fuel, and counts what it uses.
    fn metered<T>(&self, parse: impl FnOnce(&mut usize) -> T) -> T {
        let mut fuel = limits::GENERAL_STEPS;
        let result = parse(&mut fuel);
        let setup = if self.outline.is_some() { SETUP_STEPS } else { 0 };
        self.steps.fetch_add(setup + limits::GENERAL_STEPS - fuel, Relaxed);
        result
    }

    /// Gives a function that tells how many steps it has taken since this call to cut texts. With listed tokens, those
    /// are the general parser's.
    pub fn meter(&self) -> impl Fn() -> usize {
        let start = self.steps.load(Relaxed);
        move || self.steps.load(Relaxed).wrapping_sub(start)
    }

    /// The tokens and pragmas of a text whose line ends have been adapted, as the general parser reads them.
    pub fn scan<'src>(&self, text: &'src str) -> Vec<Token<'src>> {
        if self.grammar.contextual.is_empty() {
            return self.scan_alone(text);
        }
        let reading = self.read_for_tokens(text);
        let foreign = self.foreign_cut(text, &reading).and_then(|at| reading.tokens.get(at).copied());
        let mut scanned = reading.scanned;
        // To the derivation that needs it, that is no token.
        if let Some(found) = scanned.iter_mut().find(|token| foreign == Some(**token)) {
            found.kind = self.grammar.invalid();
        }
        scanned
    }

    /// A text may be rejected though its tokens are a sentence, if one derivation needs a token that only another has cut
    /// so. This is the index of that token.
    fn foreign_cut(&self, text: &str, reading: &Reading) -> Option<usize> {
        let Parse::Rejected { at, .. } = reading.parse else { return None };
        let is_sentence =
            || matches!(self.metered(|fuel| self.read_row(text, &reading.tokens, fuel)).parse, Parse::Accepted(..));
        (self.outline.is_some() && is_sentence()).then_some(at)
    }

    /// The same without pragmas: the tokens that a parser sees.
    pub fn tokens<'src>(&self, text: &'src str) -> Vec<Token<'src>> {
        self.without_pragmas(self.scan(text))
    }

    /// The kinds of the tokens in a part of a file, with LF for its line ends. A contextual keyword stays a keyword,
    /// since a part does not tell whether it is a name.
    pub fn kinds(&self, text: &str) -> Vec<TerminalId> {
        let text = text.replace('\n', self.line_ends.text);
        if self.outline.is_none() {
            return self.kinds_of(&self.scan_alone(&text));
        }
        self.read_for_tokens(&text).tokens.iter().map(|token| self.keyword(token).unwrap_or(token.kind)).collect()
    }

    /// Whether `text`, with LF for its line ends, is read as `kinds`. If it is a sentence with several cuts, any of
    /// them counts.
    pub fn is_read_as(&self, text: &str, kinds: &[TerminalId]) -> bool {
        let Language { grammar, automaton, bnf, .. } = self;
        let Some(outline) = &self.outline else { return self.kinds(text) == kinds };
        let adapted = &text.replace('\n', self.line_ends.text);
        let has_such_derivation = machine::with_cutter(grammar, automaton, adapted, |cutter| {
            let lattice = Cuts::new(grammar, automaton, adapted, cutter);
            let mut restricted = Restricted { lattice, kinds, invalid: grammar.invalid() };
            let outcome = self.metered(|fuel| earley::read(bnf, Some(outline), &mut restricted, fuel));
            matches!(outcome.parse, Parse::Accepted(..))
        });
        has_such_derivation
            || self.kinds(text) == kinds && self.foreign_cut(adapted, &self.read_for_tokens(adapted)).is_none()
    }

    /// The contextual keyword that `token` spells, if that has been read as its class.
    fn keyword(&self, token: &Token) -> Option<TerminalId> {
        let is_spelled = |text: &str| {
            if self.grammar.ignore_case { text.eq_ignore_ascii_case(token.text()) } else { text == token.text() }
        };
        let of_its_class = self.automaton.contextual.iter().filter(|&&(_, class)| class == token.kind);
        of_its_class
            .map(|&(keyword, _)| keyword)
            .find(|&keyword| self.grammar[keyword].literal().is_some_and(is_spelled))
    }

    fn scan_alone<'src>(&self, text: &'src str) -> Vec<Token<'src>> {
        machine::tokens(self.grammar, self.automaton, Drive::Alone, text)
    }

    fn without_pragmas<'src>(&self, mut tokens: Vec<Token<'src>>) -> Vec<Token<'src>> {
        tokens.retain(|token| !self.grammar[token.kind].is_pragma());
        tokens
    }

    fn kinds_of(&self, tokens: &[Token]) -> Vec<TerminalId> {
        tokens.iter().map(|token| token.kind).filter(|&kind| !self.grammar[kind].is_pragma()).collect()
    }

    /// Parses tokens that have been cut already, as if they were on one line.
    #[cfg(test)]
    pub fn parse(&self, tokens: &[Token]) -> Parse {
        earley::parse(&self.bnf, &self.kinds_of(tokens), &self.automaton.contextual, &mut { limits::GENERAL_STEPS })
    }
}
