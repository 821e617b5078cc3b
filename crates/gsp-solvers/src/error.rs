//! Why a name and its parameters make no solver.

/// A name, key or value that the [`Registry`](crate::Registry) refuses. The message has the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct BuildError {
    message: String,
    key: Option<String>,
    suggestion: Option<String>,
}

impl BuildError {
    /// The key at fault, or whose value is. With none, the algorithm's name is at fault.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The valid name that is nearest to a misspelt one, if any is near.
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }

    pub(crate) fn unknown_algorithm<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        Self::unknown(format!("there is no algorithm `{name}`"), name, known.collect())
    }

    pub(crate) fn unknown_key<'a>(
        algorithm: &str,
        key: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        let fault = format!("`{algorithm}` has no parameter `{key}`");
        Self { key: Some(key.into()), ..Self::unknown(fault, key, known.collect()) }
    }

    pub(crate) fn bad_value(algorithm: &str, key: &str, value: &str, expected: &str) -> Self {
        let message = format!("`{key}` of `{algorithm}` must be {expected}, not `{value}`");
        Self { message, key: Some(key.into()), suggestion: None }
    }

    pub(crate) fn repeated_key(key: &str) -> Self {
        let message = format!("`{key}` is set twice; keep one value");
        Self { message, key: Some(key.into()), suggestion: None }
    }

    fn unknown(fault: String, typed: &str, known: Vec<&str>) -> Self {
        let suggestion = nearest_name(typed, &known);
        let choices = known.join(", ");
        let message = match suggestion {
            Some(name) => format!("{fault}; did you mean `{name}`? The choices are {choices}"),
            None if known.is_empty() => format!("{fault}; it takes none"),
            None => format!("{fault}; the choices are {choices}"),
        };
        Self { message, key: None, suggestion: suggestion.map(String::from) }
    }
}

/// The `known` name most like `typed`, if half of it agrees or one is the start of the other.
pub fn nearest_name<'a>(typed: &str, known: &[&'a str]) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let similarity = |name: &str| strsim::normalized_damerau_levenshtein(&typed, name);
    let is_near = |name: &&str| {
        similarity(name) >= 0.5
            || typed.len() >= 3 && (name.starts_with(&typed) || typed.starts_with(name))
    };
    known.iter().copied().filter(is_near).min_by(|a, b| similarity(b).total_cmp(&similarity(a)))
}
