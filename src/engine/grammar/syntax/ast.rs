//! What a grammar file says, before names are resolved.

use crate::engine::grammar::Need;
use crate::engine::grammar::selection::TagPattern;

/// A line of a grammar file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Place {
    /// An index into the grammar's list of files.
    pub file: usize,
    pub line: usize,
}

#[derive(Debug)]
pub(crate) struct Located<T> {
    pub place: Place,
    pub value: T,
}

#[derive(Debug)]
pub(crate) enum Declaration {
    /// `grammar dutch start top via dt`
    Header {
        name: String,
        start: String,
        node_feature: Option<String>,
    },
    /// `type parent > child, child`
    Type {
        name: String,
        subtypes: Vec<String>,
    },
    /// `list name of element`
    List {
        name: String,
        element: String,
    },
    /// `feature name: value for type, type`
    Feature {
        name: String,
        value: String,
        domain: Vec<String>,
    },
    /// `template name(Parameter) = term`
    Template {
        name: String,
        parameters: Vec<String>,
        term: Term,
    },
    /// `principle name(Parameter) { ... }`
    Principle {
        name: String,
        parameters: Vec<String>,
        body: Block,
    },
    /// `examples name { ... }`
    Examples {
        name: String,
        body: Block,
    },
    /// `relaxation name cost 1.5`
    Relaxation {
        name: String,
        cost: f32,
    },
    Rule(Rule),
    /// `lexical name: Sign:type for TAG words "..." { ... }`
    Lexical {
        name: String,
        sign: Sign,
        selector: Selector,
        optional: bool,
        body: Block,
    },
    /// `inflection Sign:type for TAG { ... }`
    Inflection {
        sign: Sign,
        selector: Selector,
        body: Block,
    },
    /// `complement "obj1": Mother:type -> Head:type { ... }`
    Complement {
        element: String,
        mother: Sign,
        head: Sign,
        body: Block,
    },
}

/// `rule name(T in type, type): Mother:type -> Daughter:type, ... { ... }`
#[derive(Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub schema: Option<(String, Vec<String>)>,
    pub mother: Sign,
    pub daughters: Vec<Sign>,
    pub body: Block,
}

/// `Variable:term`
#[derive(Debug)]
pub(crate) struct Sign {
    pub variable: String,
    pub term: Term,
}

#[derive(Debug, Default)]
pub(crate) struct Selector {
    pub tags: Vec<TagPattern>,
    pub words: Option<String>,
    pub except: Option<String>,
    pub lemmas: Option<String>,
    pub except_lemmas: Option<String>,
    pub having: Option<String>,
    pub lacking: Option<String>,
    pub framed: bool,
}

pub(crate) type Block = Vec<Located<Statement>>;

#[derive(Debug)]
pub(crate) enum Statement {
    Equation(Term, Term),
    Principle(String, Vec<Term>),
    /// `either { ... } or { ... } otherwise { ... }`
    Either {
        alternatives: Vec<Block>,
        otherwise: Option<Block>,
    },
    /// `share type A B except feature, feature`
    Share {
        kind: Term,
        left: Term,
        right: Term,
        except: Vec<String>,
    },
    /// `phrase Node = cat(rel: Head)`, or `phrase Node = cat like Other` without a relation.
    Phrase {
        node: Term,
        cat: Term,
        rel: Option<Term>,
        head: Term,
    },
    /// `Mother += rel: Daughter`, or the same with `+?` or `+>`.
    Attach {
        mother: Term,
        rel: Term,
        daughter: Term,
        need: Need,
    },
    /// `label Node cat`
    Label(Term, Term),
    /// `note name`
    Note(String),
    /// `relax name`
    Relax(String),
    /// `example type "..." relaxing "name" tree "..."` or `reject type "..."`
    Example {
        grammatical: bool,
        kind: Option<String>,
        text: String,
        relaxing: Option<String>,
        tree: Option<String>,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    /// `a | b`, or its complement `~(a | b)`. One name alone may also be a template.
    Types {
        names: Vec<String>,
        negated: bool,
    },
    Path(String, Vec<String>),
    Features(Vec<(Vec<String>, Term)>),
    List(Vec<Term>, Option<Box<Term>>),
    Template(String, Vec<Term>),
    All(Vec<Term>),
}
