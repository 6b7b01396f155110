//! Constraints with parameters in the place of their variables.

/// A constraint in which `%i` stands for the variable at position `i` of the scope.
#[derive(Debug)]
pub(super) struct Template {
    pub kind: &'static str,
    /// Each with a space before it.
    pub attributes: String,
    pub content: String,
    is_reified: bool,
}

impl Template {
    pub(super) fn new(kind: &'static str, mut content: String) -> Self {
        content.truncate(content.trim_end().len());
        Self { kind, attributes: String::new(), content, is_reified: false }
    }

    /// A constraint such as `<or>` on `parts`.
    pub(super) fn nest(kind: &'static str, parts: &[Self]) -> Self {
        let element =
            |Self { kind, attributes, content, .. }: &Self| format!("<{kind}{attributes}> {content} </{kind}> ");
        Self::new(kind, parts.iter().map(element).collect())
    }

    pub(super) fn with(mut self, attribute: &str, value: &str) -> Self {
        self.attributes += &format!(" {attribute}=\"{value}\"");
        self
    }

    /// Ties the constraint to the parameter `control`, with `reifiedBy` or one of its halves.
    pub(super) fn reified(self, attribute: &str, control: usize) -> Self {
        let plain = if self.is_reified { Self::nest("and", &[self]) } else { self };
        Self { is_reified: true, ..plain.with(attribute, &format!("%{control}")) }
    }
}
