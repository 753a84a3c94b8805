//! Settings as Python spells them.

use super::{Setting, Takes, ValueKind};
use crate::base::text::split_list;

/// A flag's name with underscores. `from` is Python's own word.
pub fn keyword(flag: &str) -> String {
    if flag == "from" { "from_".to_owned() } else { flag.replace('-', "_") }
}

/// A text of JSON is one of Python too.
pub fn python_text(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Setting {
    /// The argument that gives it these values; none if there are none.
    pub fn keyword_with(&self, values: &[String]) -> Option<String> {
        let literal = |value: &String| match self.kind() {
            ValueKind::Whole | ValueKind::Number => value.clone(),
            ValueKind::Text | ValueKind::Table => python_text(value),
        };
        let list = |values: &[String]| format!("[{}]", Vec::from_iter(values.iter().map(literal)).join(", "));
        let value = match (self.takes, values) {
            (_, []) => return None,
            (Takes::Nothing, _) => "True".to_owned(),
            (Takes::List(_), _) => list(&split_list(&values.join(","))),
            (_, [only]) => literal(only),
            (_, several) => list(several),
        };
        Some(format!("{}={value}", keyword(self.name)))
    }
}

/// A sentence with each flag as its keyword. What stands in quotes is the user's, and stays.
pub fn in_keywords(sentence: &str) -> String {
    let (mut said, mut rest, mut is_quoted) = (String::new(), sentence, false);
    while let Some(next) = rest.chars().next() {
        let starts_word = said.is_empty() || said.ends_with([' ', '(', '/']);
        let flag = rest.strip_prefix("--").filter(|_| starts_word && !is_quoted).unwrap_or_default();
        let length = flag.bytes().take_while(|byte| byte.is_ascii_lowercase() || *byte == b'-').count();
        if flag.starts_with(|first: char| first.is_ascii_lowercase()) {
            said += &format!("`{}`", keyword(&flag[..length]));
            rest = &flag[length..];
        } else {
            is_quoted ^= next == '`';
            said.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    said
}

#[cfg(test)]
mod tests {
    use super::in_keywords;
    use crate::settings::flags;

    #[test]
    fn flags_become_keywords_and_names_stay() {
        assert_eq!(in_keywords("--as-of needs --time."), "`as_of` needs `time`.");
        assert_eq!(in_keywords("no item `x --auto`; A--b -- c"), "no item `x --auto`; A--b -- c");
    }

    #[test]
    fn values_are_written_in_their_types() {
        let with = |setting: &super::Setting, value: &str| setting.keyword_with(&[value.to_owned()]).unwrap();
        assert_eq!(with(&flags::MIN_GAMES, "5"), "min_games=5");
        assert_eq!(with(&flags::CLUSTER, "5"), r#"cluster="5""#);
        assert_eq!(with(&flags::ADVANTAGE, ""), "advantage=True");
        assert_eq!(with(&flags::COVARIATES, r#"a\,"b",c"#), r#"covariates=["a,\"b\"", "c"]"#);
    }
}
