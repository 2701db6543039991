//! Questions about a CGN tag.

/// A CGN tag such as `N(soort,ev,basis,zijd,stan)`. A word without a tag has an empty class.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tag<'a> {
    pub class: &'a str,
    features: &'a str,
}

impl<'a> Tag<'a> {
    pub fn new(postag: &'a str) -> Self {
        let (class, features) = postag.split_once('(').unwrap_or((postag, ""));
        Self { class, features: features.trim_end_matches(')') }
    }

    pub fn features(self) -> impl Iterator<Item = &'a str> {
        self.features.split(',').filter(|feature| !feature.is_empty())
    }

    pub fn has(self, feature: &str) -> bool {
        self.features.as_bytes().split(|&byte| byte == b',').any(|present| present == feature.as_bytes())
    }

    /// The value that goes with the first of these features that the tag has.
    pub fn choose<T: Copy>(self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(feature, _)| self.has(feature)).map(|&(_, value)| value)
    }

    pub fn is_name(self) -> bool {
        self.has("eigen") || self.has("deeleigen")
    }
}
