//! How the values of settings are read from text, and written back.

use super::{Level, Origin, Threshold};
use crate::base::text::quoted;

/// What a setting's values are, for a language that has types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// Or one of a few words.
    Text,
    /// A whole number.
    Whole,
    /// Any number.
    Number,
    /// A file, or a frame.
    Table,
}

pub trait Value: Sized {
    const KIND: ValueKind = ValueKind::Text;

    /// Where there are only a few, the word for each.
    const WORDS: &[&str] = &[];

    fn parse(text: &str) -> Result<Self, String>;

    fn text(&self) -> String;

    /// As a program would write it.
    fn code(&self) -> String {
        self.text()
    }
}

/// Gives each variant of an enum its word.
macro_rules! named {
    ($kind:ident: $($word:literal = $variant:ident),+) => {
        impl $kind {
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }

        impl super::value::Value for $kind {
            const WORDS: &[&str] = &[$($word),+];

            fn parse(text: &str) -> Result<Self, String> {
                match text.to_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(format!("type one of {}", Self::WORDS.join(", "))),
                }
            }

            fn text(&self) -> String {
                self.name().to_owned()
            }

            fn code(&self) -> String {
                format!("{}::{self:?}", stringify!($kind))
            }
        }
    };
}
pub(super) use named;

macro_rules! numbers {
    ($of:ident, $noun:literal: $($kind:ty),+) => {$(
        impl Value for $kind {
            const KIND: ValueKind = ValueKind::$of;

            fn parse(text: &str) -> Result<Self, String> {
                text.parse().map_err(|_| format!("{} is not {}", quoted(text), $noun))
            }

            fn text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}
numbers!(Whole, "a whole number from 0 up": u32, u64, usize);
numbers!(Number, "a number": f64);

impl Value for String {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.to_owned())
    }

    fn text(&self) -> String {
        self.clone()
    }

    fn code(&self) -> String {
        format!("{self:?}")
    }
}

impl Value for Level {
    const KIND: ValueKind = ValueKind::Number;

    fn parse(text: &str) -> Result<Self, String> {
        Self::checked(f64::parse(text)?)
    }

    fn text(&self) -> String {
        self.get().to_string()
    }
}

/// A delimiter.
impl Value for u8 {
    fn parse(text: &str) -> Result<Self, String> {
        match text.as_bytes() {
            b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
            b"space" | b" " => Ok(b' '),
            [byte] if byte.is_ascii_punctuation() && *byte != b'"' => Ok(*byte),
            _ => Err("give one punctuation character, tab or space".to_owned()),
        }
    }

    fn text(&self) -> String {
        match self {
            b'\t' => "tab".to_owned(),
            b' ' => "space".to_owned(),
            other => char::from(*other).to_string(),
        }
    }
}

/// Where a setting is kept. No texts mean that it is off, or left to be detected.
pub trait Field {
    fn texts(&self) -> Vec<String>;

    fn set(&mut self, texts: &[String]) -> Result<(), String>;

    fn words(&self) -> &'static [&'static str] {
        &[]
    }

    fn kind(&self) -> ValueKind {
        ValueKind::Text
    }

    /// As the argument of a method.
    fn argument(&self) -> String {
        String::new()
    }
}

impl<T: Value> Field for T {
    fn texts(&self) -> Vec<String> {
        vec![self.text()]
    }

    fn set(&mut self, texts: &[String]) -> Result<(), String> {
        *self = T::parse(texts.last().map_or("", String::as_str))?;
        Ok(())
    }

    fn words(&self) -> &'static [&'static str] {
        T::WORDS
    }

    fn kind(&self) -> ValueKind {
        T::KIND
    }

    fn argument(&self) -> String {
        self.code()
    }
}

impl<T: Value> Field for Option<T> {
    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }

    fn set(&mut self, texts: &[String]) -> Result<(), String> {
        *self = texts.last().map(|text| T::parse(text)).transpose()?;
        Ok(())
    }

    fn words(&self) -> &'static [&'static str] {
        T::WORDS
    }

    fn kind(&self) -> ValueKind {
        T::KIND
    }

    fn argument(&self) -> String {
        self.iter().map(T::code).collect()
    }
}

impl<T: Value> Field for Vec<T> {
    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }

    fn set(&mut self, texts: &[String]) -> Result<(), String> {
        *self = texts.iter().map(|text| T::parse(text)).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn kind(&self) -> ValueKind {
        T::KIND
    }

    fn argument(&self) -> String {
        Vec::from_iter(self.iter().map(T::code)).join(", ")
    }
}

/// A switch that is on has one blank text.
impl Field for bool {
    fn texts(&self) -> Vec<String> {
        vec![String::new(); usize::from(*self)]
    }

    fn set(&mut self, texts: &[String]) -> Result<(), String> {
        *self = !texts.is_empty();
        Ok(())
    }
}

impl Field for Threshold {
    fn texts(&self) -> Vec<String> {
        (*self == Self::Soft).texts()
    }

    fn set(&mut self, texts: &[String]) -> Result<(), String> {
        *self = if texts.is_empty() { Self::None } else { Self::Soft };
        Ok(())
    }
}

/// Bytes in memory have no text.
impl Field for Option<Origin> {
    fn texts(&self) -> Vec<String> {
        self.iter().filter_map(Origin::path).collect()
    }

    fn set(&mut self, texts: &[String]) -> Result<(), String> {
        *self = texts.last().map(|path| Origin::Path(path.into()));
        Ok(())
    }

    fn kind(&self) -> ValueKind {
        ValueKind::Table
    }
}
