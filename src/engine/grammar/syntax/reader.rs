//! A recursive-descent reader for grammar files.

use super::ast::{Block, Declaration, Located, Place, Rule, Selector, Sign, Statement, Term};
use super::lexer::{Token, tokens};
use crate::engine::grammar::Need;
use crate::engine::grammar::selection::TagPattern;
use crate::{Error, Result};

/// How deep terms and blocks may nest.
const MAX_DEPTH: usize = 64;
const MAX_COST: f32 = 100.0;

/// The declarations of a grammar's files, which are given by name and text.
pub(crate) fn read_files(files: &[(&str, &str)]) -> Result<Vec<Located<Declaration>>> {
    let tokens = files.iter().map(|(file, text)| tokens(file, text)).collect::<Result<Vec<_>>>()?;
    let declares_relax =
        |pair: &[(Token, usize)]| pair[0].0.is_name("principle") && pair[1].0.is_name("relax");
    let relax_is_principle = tokens.iter().any(|tokens| tokens.windows(2).any(declares_relax));
    let mut declarations = Vec::new();
    for (index, (&(file, _), tokens)) in files.iter().zip(tokens).enumerate() {
        let mut reader = Reader { file, index, tokens, at: 0, depth: 0, relax_is_principle };
        while *reader.peek() != Token::End {
            let place = reader.place();
            declarations.push(Located { place, value: reader.declaration()? });
        }
    }
    Ok(declarations)
}

struct Reader<'a> {
    file: &'a str,
    index: usize,
    tokens: Vec<(Token, usize)>,
    at: usize,
    depth: usize,
    /// A grammar from before there were relaxations may have a principle of that name, which then hides the keyword.
    relax_is_principle: bool,
}

impl Reader<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn place(&self) -> Place {
        Place { file: self.index, line: self.tokens[self.at].1 }
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        Err(Error::syntax(self.file, self.place().line, format!("expected {what}, found {}", self.peek())))
    }

    /// Passes over a mark or keyword, if it is next.
    fn eat(&mut self, text: &str) -> bool {
        let found = match self.peek() {
            Token::Mark(mark) => *mark == text,
            Token::Name(name) => name == text,
            _ => false,
        };
        self.at += usize::from(found);
        found
    }

    /// Passes over a keyword only if the token after it fits. Any other use of the word is a principle's name.
    fn eat_before(&mut self, keyword: &str, fits: fn(&Token) -> bool) -> bool {
        self.peek().is_name(keyword) && fits(&self.tokens[self.at + 1].0) && self.eat(keyword)
    }

    /// The quotation after a keyword, if both are next.
    fn quotation_after(&mut self, keyword: &str) -> Result<Option<String>> {
        self.eat_before(keyword, |next| matches!(next, Token::Text(_))).then(|| self.text()).transpose()
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn take(&mut self, what: &str, pick: fn(&Token) -> Option<&String>) -> Result<String> {
        let Some(text) = pick(self.peek()).cloned() else { return self.expected(what) };
        self.at += 1;
        Ok(text)
    }

    fn name(&mut self) -> Result<String> {
        self.take("a name", |token| if let Token::Name(name) = token { Some(name) } else { None })
    }

    fn variable(&mut self) -> Result<String> {
        self.take("a variable", |token| if let Token::Variable(name) = token { Some(name) } else { None })
    }

    fn text(&mut self) -> Result<String> {
        self.take("a quotation", |token| if let Token::Text(text) = token { Some(text) } else { None })
    }

    fn after<T>(&mut self, keyword: &str, item: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(keyword).then(|| item(self)).transpose()
    }

    fn separated<T>(&mut self, separator: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in parentheses; no parentheses make an empty list.
    fn parenthesised<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if !self.eat("(") || self.eat(")") {
            return Ok(Vec::new());
        }
        let items = self.separated(",", item)?;
        self.expect(")")?;
        Ok(items)
    }

    fn nested<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(Error::syntax(
                self.file,
                self.place().line,
                format!("nested deeper than {MAX_DEPTH}"),
            ));
        }
        self.depth += 1;
        let result = item(self);
        self.depth -= 1;
        result
    }

    fn name_then(&mut self, mark: &str) -> Result<String> {
        let name = self.name()?;
        self.expect(mark)?;
        Ok(name)
    }

    fn declaration(&mut self) -> Result<Declaration> {
        Ok(if self.eat("grammar") {
            let (name, start) = (self.name_then("start")?, self.name()?);
            Declaration::Header { name, start, node_feature: self.after("via", Self::name)? }
        } else if self.eat("type") {
            Declaration::Type { name: self.name_then(">")?, subtypes: self.separated(",", Self::name)? }
        } else if self.eat("list") {
            Declaration::List { name: self.name_then("of")?, element: self.name()? }
        } else if self.eat("feature") {
            let (name, value) = (self.name_then(":")?, self.name_then("for")?);
            Declaration::Feature { name, value, domain: self.separated(",", Self::name)? }
        } else if self.eat("template") {
            let (name, parameters) = (self.name()?, self.parenthesised(Self::variable)?);
            self.expect("=")?;
            Declaration::Template { name, parameters, term: self.term()? }
        } else if self.eat("principle") {
            let (name, parameters) = (self.name()?, self.parenthesised(Self::variable)?);
            Declaration::Principle { name, parameters, body: self.block()? }
        } else if self.eat("examples") {
            Declaration::Examples { name: self.name()?, body: self.block()? }
        } else if self.eat("relaxation") {
            Declaration::Relaxation { name: self.name_then("cost")?, cost: self.cost()? }
        } else if self.eat("rule") {
            Declaration::Rule(self.rule()?)
        } else if self.eat("lexical") {
            let (name, sign, selector) = (self.name_then(":")?, self.sign()?, self.selector()?);
            Declaration::Lexical { name, sign, selector, optional: self.eat("optional"), body: self.block()? }
        } else if self.eat("inflection") {
            Declaration::Inflection { sign: self.sign()?, selector: self.selector()?, body: self.block()? }
        } else if self.eat("complement") {
            let element = self.text()?;
            self.expect(":")?;
            let mother = self.sign()?;
            self.expect("->")?;
            Declaration::Complement { element, mother, head: self.sign()?, body: self.block()? }
        } else {
            return self
                .expected("a declaration, such as `type`, `feature`, `principle`, `rule` or `lexical`");
        })
    }

    /// A number such as `3` or `0.5`, whose parts the lexer takes for names.
    fn cost(&mut self) -> Result<f32> {
        let start = self.at;
        let text = self.separated(".", Self::name).unwrap_or_default().join(".");
        let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        match text.parse::<f32>() {
            Ok(cost) if is_decimal && cost <= MAX_COST => Ok(cost),
            _ => {
                self.at = start;
                self.expected(&format!("a cost from 0 to {MAX_COST}"))
            }
        }
    }

    fn rule(&mut self) -> Result<Rule> {
        let name = self.name()?;
        let schema = self.after("(", |reader| {
            let variable = reader.variable()?;
            reader.expect("in")?;
            let types = reader.separated(",", Self::name)?;
            reader.expect(")")?;
            Ok((variable, types))
        })?;
        self.expect(":")?;
        let mother = self.sign()?;
        self.expect("->")?;
        Ok(Rule { name, schema, mother, daughters: self.separated(",", Self::sign)?, body: self.block()? })
    }

    /// The type of a sign is a bare name, since a brace after it opens the rule's body.
    fn sign(&mut self) -> Result<Sign> {
        let variable = self.variable()?;
        self.expect(":")?;
        let term = match self.peek() {
            Token::Variable(_) => Term::Path(self.variable()?, Vec::new()),
            _ => Term::Types { names: self.separated("|", Self::name)?, negated: false },
        };
        Ok(Sign { variable, term })
    }

    fn selector(&mut self) -> Result<Selector> {
        let tags = self.after("for", |reader| reader.separated(",", Self::tag_pattern))?.unwrap_or_default();
        let (words, except) = (self.after("words", Self::text)?, self.quotation_after("except")?);
        let lemmas = self.after("lemmas", Self::text)?;
        let except_lemmas = self.after("except", |reader| {
            if reader.eat("lemmas") { reader.text() } else { reader.expected("a quotation or `lemmas`") }
        })?;
        let (having, lacking) = (self.after("having", Self::text)?, self.after("lacking", Self::text)?);
        Ok(Selector {
            tags,
            words,
            except,
            lemmas,
            except_lemmas,
            having,
            lacking,
            framed: self.eat("framed"),
        })
    }

    fn tag_pattern(&mut self) -> Result<TagPattern> {
        Ok(TagPattern { head: self.variable()?, features: self.parenthesised(Self::name)? })
    }

    fn block(&mut self) -> Result<Block> {
        self.expect("{")?;
        let mut block = Vec::new();
        while !self.eat("}") {
            let place = self.place();
            block.push(Located { place, value: self.nested(Self::statement)? });
            self.eat(";");
        }
        Ok(block)
    }

    fn statement(&mut self) -> Result<Statement> {
        if matches!(self.peek(), Token::Variable(_)) {
            return self.equation_or_dependency();
        }
        let Ok(keyword) = self.name() else { return self.expected("a statement or `}`") };
        Ok(match keyword.as_str() {
            "either" => {
                let alternatives = self.separated("or", Self::block)?;
                let has_fallback = self.eat_before("otherwise", |next| *next == Token::Mark("{"));
                Statement::Either { alternatives, otherwise: has_fallback.then(|| self.block()).transpose()? }
            }
            "relax" if !self.relax_is_principle => Statement::Relax(self.name()?),
            "share" => {
                let (kind, left, right) = (self.symbol()?, self.path()?, self.path()?);
                let except = self.after("except", |reader| reader.separated(",", Self::name))?;
                Statement::Share { kind, left, right, except: except.unwrap_or_default() }
            }
            "phrase" => self.phrase()?,
            "label" => Statement::Label(self.path()?, self.symbol()?),
            "note" => Statement::Note(self.name()?),
            "example" => Statement::Example {
                grammatical: true,
                kind: self.name().ok(),
                text: self.text()?,
                relaxing: self.quotation_after("relaxing")?,
                tree: self.quotation_after("tree")?,
            },
            "reject" => {
                let (kind, text) = (self.name().ok(), self.text()?);
                Statement::Example { grammatical: false, kind, text, relaxing: None, tree: None }
            }
            _ => Statement::Principle(keyword, self.parenthesised(Self::term)?),
        })
    }

    fn equation_or_dependency(&mut self) -> Result<Statement> {
        let left = self.path()?;
        if self.eat("=") {
            return Ok(Statement::Equation(left, self.term()?));
        }
        let marks = [("+=", Need::Required), ("+?", Need::Optional), ("+>", Need::Distant)];
        let Some((_, need)) = marks.into_iter().find(|(mark, _)| self.eat(mark)) else {
            return self.expected("`=`, `+=`, `+?` or `+>`");
        };
        let rel = self.symbol()?;
        self.expect(":")?;
        Ok(Statement::Attach { mother: left, rel, daughter: self.path()?, need })
    }

    fn phrase(&mut self) -> Result<Statement> {
        let node = self.path()?;
        self.expect("=")?;
        let cat = self.symbol()?;
        if self.eat("like") {
            return Ok(Statement::Phrase { node, cat, rel: None, head: self.path()? });
        }
        self.expect("(")?;
        let rel = Some(self.symbol()?);
        self.expect(":")?;
        let head = self.path()?;
        self.expect(")")?;
        Ok(Statement::Phrase { node, cat, rel, head })
    }

    /// A name, or a parameter that stands for one.
    fn symbol(&mut self) -> Result<Term> {
        match self.peek() {
            Token::Variable(_) => Ok(Term::Path(self.variable()?, Vec::new())),
            _ => Ok(Term::Types { names: vec![self.name()?], negated: false }),
        }
    }

    fn path(&mut self) -> Result<Term> {
        let variable = self.variable()?;
        let features = self.after(".", |reader| reader.separated(".", Self::name))?;
        Ok(Term::Path(variable, features.unwrap_or_default()))
    }

    fn term(&mut self) -> Result<Term> {
        let mut parts = self.nested(|reader| reader.separated("&", Self::simple_term))?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { Term::All(parts) })
    }

    fn simple_term(&mut self) -> Result<Term> {
        if matches!(self.peek(), Token::Variable(_)) {
            self.path()
        } else if self.eat("{") {
            self.features()
        } else if self.eat("[") {
            self.list()
        } else if self.eat("~") {
            let names = if self.eat("(") {
                let names = self.separated("|", Self::name)?;
                self.expect(")")?;
                names
            } else {
                vec![self.name()?]
            };
            Ok(Term::Types { names, negated: true })
        } else if matches!(self.peek(), Token::Name(_)) {
            self.named_term()
        } else {
            self.expected("a type, a variable, a list or `{`")
        }
    }

    fn named_term(&mut self) -> Result<Term> {
        let mut names = vec![self.name()?];
        // In `[np | Rest]` the bar starts the tail; in `np | pp` it joins types.
        while *self.peek() == Token::Mark("|") && matches!(self.tokens[self.at + 1].0, Token::Name(_)) {
            self.at += 1;
            names.push(self.name()?);
        }
        let term = if names.len() == 1 && *self.peek() == Token::Mark("(") {
            Term::Template(names.remove(0), self.parenthesised(Self::term)?)
        } else {
            Term::Types { names, negated: false }
        };
        Ok(if self.eat("{") { Term::All(vec![term, self.features()?]) } else { term })
    }

    fn features(&mut self) -> Result<Term> {
        let pairs = self.separated(",", |reader| {
            let path = reader.separated(".", Self::name)?;
            reader.expect(":")?;
            Ok((path, reader.term()?))
        })?;
        self.expect("}")?;
        Ok(Term::Features(pairs))
    }

    fn list(&mut self) -> Result<Term> {
        if self.eat("]") {
            return Ok(Term::List(Vec::new(), None));
        }
        let items = self.separated(",", Self::term)?;
        let tail = self.after("|", Self::term)?.map(Box::new);
        self.expect("]")?;
        Ok(Term::List(items, tail))
    }
}
