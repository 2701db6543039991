//! Outlines that can be edited, and the sentences that are generated from them.

use pyo3::prelude::*;

use crate::exception;
use crate::tree::{Node, Tree};

/// A tree without word order, to edit and to generate from. Its methods take a node of that tree, or the node's `id`.
///
/// A `faithful` outline remembers the spelling and the order of the words, and keeps them where it can.
#[pyclass(module = "ontleed")]
pub struct Outline(pub ontleed::Outline);

#[derive(FromPyObject)]
enum NodeOrId<'py> {
    Node(PyRef<'py, Node>),
    Id(usize),
}

impl NodeOrId<'_> {
    fn id(&self) -> usize {
        match self {
            Self::Node(node) => node.id,
            Self::Id(id) => *id,
        }
    }
}

#[pymethods]
impl Outline {
    #[new]
    #[pyo3(signature = (tree, *, faithful = false))]
    fn new(tree: &Tree, faithful: bool) -> Self {
        Self(if faithful { ontleed::Outline::faithful(&tree.tree) } else { (&tree.tree).into() })
    }

    /// Reads one `alpino_adt` document, or an `alpino_ds` one, which needs no positions or word forms.
    #[staticmethod]
    fn from_xml(xml: &str) -> PyResult<Self> {
        ontleed::Outline::from_xml(xml).map(Self).map_err(exception)
    }

    #[getter]
    fn key(&self) -> &str {
        self.0.key()
    }

    /// Drops a node, with all that only it holds.
    fn remove(&mut self, node: NodeOrId) -> PyResult<()> {
        self.0.remove(node.id()).map_err(exception)
    }

    /// Puts another word in a leaf, in the same number, tense or degree.
    fn set_lemma(&mut self, leaf: NodeOrId, lemma: &str) -> PyResult<()> {
        self.0.set_lemma(leaf.id(), lemma).map_err(exception)
    }

    /// Gives a leaf a feature of the CGN tag set in place of its counterpart: `mv` for `ev`, `verl` for `tgw`.
    fn set_feature(&mut self, leaf: NodeOrId, feature: &str) -> PyResult<()> {
        self.0.set_feature(leaf.id(), feature).map_err(exception)
    }

    /// Gives a leaf another CGN tag, which may lack features.
    fn set_postag(&mut self, leaf: NodeOrId, postag: &str) -> PyResult<()> {
        self.0.set_postag(leaf.id(), postag).map_err(exception)
    }
}

/// Generated sentences, best first: as `texts` and as `tokens`. `status` is `full`, `relaxed`, `fragments` or `timeout`.
#[pyclass(module = "ontleed", frozen, get_all)]
pub struct Generation {
    texts: Vec<String>,
    tokens: Vec<Vec<String>>,
    status: String,
    relaxed: Vec<String>,
}

#[pymethods]
impl Generation {
    fn __repr__(&self) -> String {
        format!("<Generation {} {:?}>", self.status, self.texts)
    }
}

impl From<ontleed::Generation> for Generation {
    fn from(generation: ontleed::Generation) -> Self {
        let forms = |sentence: &ontleed::Sentence| sentence.tokens.iter().map(|it| it.form.clone()).collect();
        Self {
            texts: generation.texts(),
            tokens: generation.sentences.iter().map(forms).collect(),
            status: generation.coverage.to_string(),
            relaxed: generation.relaxed,
        }
    }
}
