//! Names for the fields of a parameter struct, so that text can set them.

use std::any::type_name;
use std::fmt::Display;
use std::str::FromStr;

/// One parameter of an algorithm, as a listing shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key that sets it.
    pub key: String,
    /// The value that it has unless set.
    pub default: String,
    /// What it means, in one line.
    pub help: String,
}

/// Stores a text in a field and spells the value in its one usual way, or says what was expected.
type Setter<P> = Box<dyn Fn(&mut P, &str) -> Result<String, String> + Send + Sync>;

/// The settings `P` of an algorithm: their defaults, and the keys that change them.
pub struct Knobs<P> {
    pub(crate) defaults: P,
    pub(crate) knobs: Vec<(Parameter, Setter<P>)>,
}

impl<P: 'static> Knobs<P> {
    /// Settings that no key changes yet.
    pub fn new(defaults: P) -> Self {
        Self { defaults, knobs: Vec::new() }
    }

    /// Lets `key` set a number, a truth value, or any other `field` that can be parsed.
    #[must_use]
    pub fn value<T>(mut self, key: &str, field: fn(&mut P) -> &mut T, help: &str) -> Self
    where
        T: FromStr + Display + 'static,
    {
        let default = field(&mut self.defaults).to_string();
        self.with(key, default, help, move |settings, text| {
            *field(settings) = text.parse().map_err(|_| describe::<T>())?;
            Ok(field(settings).to_string())
        })
    }

    /// Lets `key` set `field` to one of the named `choices`.
    ///
    /// # Panics
    ///
    /// If the default is not among them.
    #[must_use]
    pub fn choice<T>(
        mut self,
        key: &str,
        field: fn(&mut P) -> &mut T,
        choices: &'static [(&'static str, T)],
        help: &str,
    ) -> Self
    where
        T: Copy + PartialEq + Send + Sync,
    {
        let default = *field(&mut self.defaults);
        let default = choices.iter().find(|choice| choice.1 == default).expect("a named default");
        self.named(key, field, choices, default.0, help)
    }

    /// Like [`choice`](Self::choice), for values that cannot be compared, as operators cannot.
    /// `default` names what `field` holds. Of two choices with one name, the later counts.
    #[must_use]
    pub fn named<T: Clone + Send + Sync + 'static>(
        self,
        key: &str,
        field: fn(&mut P) -> &mut T,
        choices: &[(&'static str, T)],
        default: &str,
        help: &str,
    ) -> Self {
        let names = Vec::from_iter(choices.iter().map(|choice| format!("`{}`", choice.0)));
        let expected = match names.split_last() {
            Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
            _ => names.concat(),
        };
        let choices = choices.to_vec();
        self.with(key, default.into(), &format!("{help}: {expected}"), move |settings, text| {
            let (name, value) = choices.iter().rfind(|choice| choice.0 == text).ok_or(&expected)?;
            field(settings).clone_from(value);
            Ok((*name).to_owned())
        })
    }

    /// Takes over the keys of `part`, which then set the `field` of these settings and show its
    /// values as their defaults. A key that is taken already keeps its meaning.
    #[must_use]
    pub fn include<Q: Clone + 'static>(
        mut self,
        field: fn(&mut P) -> &mut Q,
        part: impl FnOnce(Knobs<Q>) -> Knobs<Q>,
    ) -> Self {
        for (parameter, set) in part(Knobs::new(field(&mut self.defaults).clone())).knobs {
            if self.knobs.iter().all(|(taken, _)| taken.key != parameter.key) {
                let set = move |settings: &mut P, text: &str| set(field(settings), text);
                self.knobs.push((parameter, Box::new(set)));
            }
        }
        self
    }

    fn with(
        mut self,
        key: &str,
        default: String,
        help: &str,
        set: impl Fn(&mut P, &str) -> Result<String, String> + Send + Sync + 'static,
    ) -> Self {
        self.knobs.push((Parameter { key: key.into(), default, help: help.into() }, Box::new(set)));
        self
    }
}

/// What a text must be to parse as a `T`, in a user's words.
fn describe<T>() -> String {
    match type_name::<T>() {
        "bool" => "`true` or `false`".into(),
        "f32" | "f64" => "a number".into(),
        "u32" => format!("a whole number from 0 to {}", u32::MAX),
        "u8" | "u16" | "u64" | "usize" => "a whole number, not negative".into(),
        "i8" | "i16" | "i32" | "i64" | "isize" => "a whole number".into(),
        other => format!("a valid {}", other.rsplit("::").next().unwrap_or(other)),
    }
}
