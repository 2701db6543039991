//! A parsed sentence and its parts, as read-only Python objects.

use ontleed::{Parse, Status, Token};
use pyo3::prelude::*;

use crate::exception;

const STATUSES: [(Status, &str); 4] = [
    (Status::Full, "full"),
    (Status::Fragments, "fragments"),
    (Status::Timeout, "timeout"),
    (Status::Refused, "refused"),
];

type Offsets = Option<(usize, usize)>;
/// The arguments of `Tree._from_pickle`.
type Pickled = (String, Option<&'static str>, Vec<Offsets>);

/// To the three decimals that XML has.
fn rounded(confidence: f32) -> Option<f64> {
    format!("{confidence:.3}").parse().ok()
}

/// The dependency structure of a sentence. A notebook draws it, and `print` gives a drawing in text.
#[pyclass(module = "ontleed", frozen)]
pub struct Tree {
    pub tree: ontleed::Tree,
    /// `None` for a tree that was read.
    status: Option<&'static str>,
    tokens: Vec<Token>,
}

/// A word with its lemma and CGN tag. `offsets` slices it out of the text that it came from.
#[pyclass(module = "ontleed", frozen, get_all, eq, hash)]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Word {
    position: usize,
    form: String,
    lemma: String,
    postag: String,
    offsets: Option<(usize, usize)>,
}

/// A dependency between two words. `head` is `None` for what hangs under the top node.
#[pyclass(module = "ontleed", frozen, get_all)]
pub struct Dependency {
    head: Option<Word>,
    head_relation: String,
    relation: String,
    dependent: Word,
    /// The probability that it is right; `None` in a tree that was read from a file.
    confidence: Option<f64>,
}

/// A phrase, with a `category`, or a leaf, with a `word`. A co-indexed node has the same `id` in each place.
#[pyclass(module = "ontleed", frozen, get_all)]
#[derive(Clone)]
pub struct Node {
    pub id: usize,
    relation: String,
    category: Option<String>,
    word: Option<Word>,
    daughters: Vec<Node>,
}

/// A named entity: the words from position `begin` up to `end`, and its `label`: `PER`, `LOC`, `ORG` or `MISC`.
#[pyclass(module = "ontleed", frozen, get_all)]
pub struct Entity {
    begin: usize,
    end: usize,
    label: String,
    words: Vec<Word>,
}

/// A place where a parse departs from the grammar or the lexicon: the words from position `begin` up to `end`.
#[pyclass(module = "ontleed", frozen, get_all)]
pub struct Relaxed {
    name: String,
    begin: usize,
    end: usize,
}

#[pymethods]
impl Relaxed {
    fn __repr__(&self) -> String {
        format!("<Relaxed {} {}:{}>", self.name, self.begin, self.end)
    }
}

#[pymethods]
impl Tree {
    #[getter]
    fn key(&self) -> &str {
        self.tree.key()
    }

    /// Reads one `alpino_ds` document.
    #[staticmethod]
    fn from_xml(xml: &str) -> PyResult<Self> {
        ontleed::Tree::from_xml(xml).map(Self::read).map_err(exception)
    }

    /// How the parse ended: `full`, `fragments`, `timeout` or `refused`; `None` for a tree that was read.
    #[getter]
    fn status(&self) -> Option<&'static str> {
        self.status
    }

    /// The share of its dependencies that the parser expects to be right, from 0 to 1.
    #[getter]
    fn confidence(&self) -> Option<f64> {
        self.tree.confidence().and_then(rounded)
    }

    /// The nodes that an XPath expression finds, such as `//node[@rel="su"]`.
    fn query(&self, xpath: &str) -> PyResult<Vec<Node>> {
        Ok(self.tree.query(xpath).map_err(exception)?.into_iter().map(|node| self.node(node)).collect())
    }

    fn __reduce__<'py>(&self, python: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Pickled)> {
        let offsets = self.tokens.iter().map(|token| token.offsets.as_ref().map(|it| (it.start, it.end)));
        let state = (self.tree.to_exact_xml(), self.status, offsets.collect());
        Ok((python.get_type::<Self>().getattr("_from_pickle")?, state))
    }

    /// Stored pickles name this function, so it keeps its name and its arguments.
    #[staticmethod]
    fn _from_pickle(xml: &str, status: Option<&str>, offsets: Vec<Offsets>) -> PyResult<Self> {
        let token = |offsets: Offsets| {
            let mut token = Token::default();
            token.offsets = offsets.map(|(start, end)| start..end);
            token
        };
        let status = STATUSES.into_iter().map(|(_, name)| name).find(|&name| Some(name) == status);
        Ok(Self { status, tokens: offsets.into_iter().map(token).collect(), ..Self::from_xml(xml)? })
    }

    /// Where the parser relaxed a constraint, from left to right.
    #[getter]
    fn relaxed(&self) -> Vec<Relaxed> {
        let relaxed = self.tree.relaxed().iter();
        relaxed.map(|it| Relaxed { name: it.name.clone(), begin: it.begin, end: it.end }).collect()
    }

    #[getter]
    fn words(&self) -> Vec<Word> {
        self.tree.words().map(|word| self.word(word)).collect()
    }

    #[getter]
    fn dependencies(&self) -> Vec<Dependency> {
        let dependencies = self.tree.dependencies().map(|dependency| Dependency {
            head: dependency.head.map(|head| self.word(head)),
            head_relation: dependency.head_relation.to_owned(),
            relation: dependency.relation.to_owned(),
            dependent: self.word(dependency.dependent),
            confidence: dependency.confidence.and_then(rounded),
        });
        dependencies.collect()
    }

    #[getter]
    fn entities(&self) -> Vec<Entity> {
        let words = self.words();
        let entities = self.tree.entities().map(|entity| Entity {
            begin: entity.begin,
            end: entity.end,
            label: entity.class.name().to_owned(),
            words: words[entity.begin..entity.end].to_vec(),
        });
        entities.collect()
    }

    #[getter]
    fn top(&self) -> Node {
        self.node(self.tree.top())
    }

    /// An `alpino_ds` document.
    fn to_xml(&self) -> String {
        self.tree.to_xml()
    }

    /// Universal Dependencies in CoNLL-U.
    fn to_conllu(&self) -> String {
        self.tree.to_conllu(&self.tokens)
    }

    /// A picture of the tree.
    fn to_svg(&self) -> String {
        self.tree.to_svg()
    }

    fn _repr_svg_(&self) -> String {
        self.to_svg()
    }

    fn __str__(&self) -> String {
        self.tree.to_string()
    }

    fn __repr__(&self) -> String {
        let forms: Vec<&str> = self.tree.words().map(ontleed::Word::form).collect();
        format!("<Tree {}: {}>", self.key(), forms.join(" "))
    }
}

impl Tree {
    pub fn parsed(parse: Parse, tokens: Vec<Token>) -> Self {
        let status = STATUSES.into_iter().find(|&(status, _)| status == parse.status).map(|(_, name)| name);
        Self { tree: parse.tree, status, tokens }
    }

    pub fn read(tree: ontleed::Tree) -> Self {
        Self { tree, status: None, tokens: Vec::new() }
    }

    fn word(&self, word: ontleed::Word) -> Word {
        let offsets = self.tokens.get(word.position()).and_then(|token| token.offsets.as_ref());
        Word {
            position: word.position(),
            form: word.form().to_owned(),
            lemma: word.lemma().to_owned(),
            postag: word.postag().to_owned(),
            offsets: offsets.map(|offsets| (offsets.start, offsets.end)),
        }
    }

    fn node(&self, node: ontleed::Node) -> Node {
        Node {
            id: node.id(),
            relation: node.relation().to_owned(),
            category: node.category().map(str::to_owned),
            word: node.word().map(|word| self.word(word)),
            daughters: node.daughters().map(|daughter| self.node(daughter)).collect(),
        }
    }
}

#[pymethods]
impl Word {
    fn __repr__(&self) -> String {
        format!("<Word {} {} {} {}>", self.position, self.form, self.lemma, self.postag)
    }
}

#[pymethods]
impl Dependency {
    fn __repr__(&self) -> String {
        let head = self.head.as_ref().map_or("top", |head| &head.form);
        format!("<Dependency {head} {}/{} {}>", self.head_relation, self.relation, self.dependent.form)
    }
}

#[pymethods]
impl Entity {
    fn __repr__(&self) -> String {
        let forms: Vec<&str> = self.words.iter().map(|word| word.form.as_str()).collect();
        format!("<Entity {} {}>", self.label, forms.join(" "))
    }
}

#[pymethods]
impl Node {
    fn __repr__(&self) -> String {
        let content = self.category.as_ref().or(self.word.as_ref().map(|word| &word.form));
        format!("<Node {} {}>", self.relation, content.map_or("", String::as_str))
    }
}
