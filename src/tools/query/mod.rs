//! Searching trees with XPath.

#[cfg(feature = "query")]
mod general;
mod macros;
#[cfg(feature = "query")]
mod search;
#[cfg(test)]
mod tests;
mod xpath;

pub(crate) use self::macros::Macros;
#[cfg(feature = "query")]
pub(crate) use self::search::{Matches, Search};
use self::xpath::{Dom, Item, XPath};
use crate::base::tree::Tree;
use crate::parser::views::Node;
use crate::{Error, Result};

impl Tree {
    /// The nodes that an XPath expression finds in the tree's XML, such as `//node[@rel="su"]`. It may use the
    /// built-in macros of `ontleed query`. An empty co-indexed node stands for the node that has its content.
    ///
    /// An expression that is faulty, or gives anything but `node` elements, is an [`Error::Usage`].
    pub fn query(&self, xpath: &str) -> Result<Vec<Node<'_>>> {
        let xpath = Macros::open(&[])?.expand(xpath)?;
        let compiled = XPath::new(&xpath).map_err(|fault| fault.explained(&xpath))?;
        let (xml, places) = (self.to_xml(), self.places());
        let element = &xml[xml.find("<alpino_ds").unwrap_or(0)..];
        let dom = Dom::read(element).ok_or_else(|| Error::format(&self.key, "this tree gives faulty XML"))?;
        let node = |item: &Item| {
            let &Item::Node(found) = item else { return None };
            let id: usize = dom.attribute(found, "id")?.parse().ok()?;
            places.get(id).map(|place| self.node_at(place.node, place.rel))
        };
        let items =
            compiled.evaluate(&dom).map_err(|reason| Error::Usage(format!("the XPath fails: {reason}")))?;
        let nodes = items.iter().map(node).collect::<Option<_>>();
        nodes.ok_or_else(|| Error::Usage("the XPath must give only `node` elements".into()))
    }
}
