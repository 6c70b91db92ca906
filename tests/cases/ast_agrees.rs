// Holds an AST against the tree of the same text. The crates that tests write include this, and so do the benchmarks.

/// The name and the span of each struct in the `Debug` text of an AST, sorted.
fn structs_in(debug: &str) -> Vec<(String, usize, usize)> {
    let (mut open, mut all, mut chars) = (Vec::new(), Vec::new(), debug.char_indices());
    while let Some((at, c)) = chars.next() {
        let word = || debug[..at - 1].rsplit([' ', '(', '[']).next().unwrap();
        match c {
            '"' => {
                while let Some((_, inner)) = chars.next().filter(|&(_, inner)| inner != '"') {
                    (inner == '\\').then(|| chars.next());
                }
            }
            '{' => open.push(word()),
            '}' => {
                let (start, end) = word().split_once("..").unwrap();
                all.push((open.pop().unwrap().trim_end_matches("Node").into(), start.parse().unwrap(), end.parse().unwrap()));
            }
            _ => {}
        }
    }
    all.sort();
    all
}

/// Takes the module of a parser and a text. Gives whether that is accepted, and panics if its AST is not as its tree.
macro_rules! ast_agrees {
    ($($parser:ident)::+, $text:expr) => {{
        use cocor_runtime::tree::{Element, Step};
        use $($parser)::+::{self as parser, ast};

        struct Tokens(Vec<(parser::Kind, String, cocor_runtime::Span)>);

        impl ast::Visitor<'_> for Tokens {
            fn visit_token(&mut self, token: &ast::Token) {
                self.0.extend((!token.is_empty()).then(|| (token.kind, token.to_string(), token.span())));
            }
        }

        let text: &str = $text;
        let (parsed, owned) = (parser::parse(text), ast::parse(text));
        assert_eq!(owned.as_ref().err().map_or(&[][..], |error| &error.diagnostics), parsed.diagnostics, "{text}");
        owned.is_ok_and(|owned| {
            let (mut tokens, mut nodes, mut visited) = (Vec::new(), Vec::new(), Tokens(Vec::new()));
            for step in parsed.tree.root().walk() {
                match step {
                    Step::Enter(node) => {
                        let name = format!("{:?}", node.rule()).trim_end_matches("Node").to_owned();
                        nodes.push((name, node.span().start, node.span().end));
                    }
                    Step::Leaf(Element::Token(token)) if !token.text().is_empty() => {
                        tokens.push((token.kind, token.text().to_owned(), token.span()))
                    }
                    _ => {}
                }
            }
            owned.walk(&mut visited);
            assert!(visited.0 == tokens, "the tokens differ in {text}\n{owned:?}");
            // The root of a goal with `?` stays in a tree, but gives way in an AST.
            let structs = structs_in(&format!("{owned:?}"));
            let gives_way = structs.len() + 1 == nodes.len() && parsed.tree.root().children().count() == 1;
            nodes.drain(..usize::from(gives_way));
            nodes.sort();
            assert!(structs == nodes, "the nodes differ in {text}\n{owned:?}");
            true
        })
    }};
}
