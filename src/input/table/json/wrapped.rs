//! The records inside a file that is one object, as pandas and web APIs write them.

use crate::data::header::UNNAMED_INDEX;
use serde_json::{Map, Value};
use std::mem::discriminant;

fn is_list_of_records(value: &Value) -> bool {
    value.as_array().is_some_and(|list| list.first().is_some_and(Value::is_object))
}

/// Those of `{"data": [{…}]}`, or of pandas' orients split, index and columns, with the index as a
/// field. Otherwise the object is the one record.
pub fn records(mut object: Map<String, Value>) -> Vec<Value> {
    if object.values().filter(|value| is_list_of_records(value)).count() == 1
        && let Some(Value::Array(records)) = object.values_mut().find(|value| is_list_of_records(value))
    {
        return ungrouped(std::mem::take(records));
    }
    if let (Some(Value::Array(names)), Some(Value::Array(rows))) = (object.get("columns"), object.get("data")) {
        return split(names, rows, object.get("index"));
    }
    if object.values().all(Value::is_object) && is_by_index(&object) {
        return object.into_iter().map(|(index, record)| indexed(index.into(), record)).collect();
    }
    if object.values().all(|column| column.is_array() || column.is_object()) {
        return by_columns(object);
    }
    vec![Value::Object(object)]
}

/// `[{"name": "Round 1", "matches": [{…}]}]` holds matches, not rounds.
fn ungrouped(groups: Vec<Value>) -> Vec<Value> {
    const LISTS: [&str; 4] = ["matches", "games", "fixtures", "comparisons"];
    let Some(list) = LISTS.into_iter().find(|list| groups.iter().all(|group| group[list].is_array())) else {
        return groups;
    };
    let mut records = Vec::new();
    for mut group in groups {
        if let Value::Array(inner) = group[list].take() {
            records.extend(inner);
        }
    }
    records
}

fn indexed(index: Value, record: Value) -> Value {
    let mut fields = Map::from_iter([(UNNAMED_INDEX.to_owned(), index)]);
    if let Value::Object(own) = record {
        fields.extend(own);
    }
    fields.into()
}

fn split(names: &[Value], rows: &[Value], index: Option<&Value>) -> Vec<Value> {
    let names: Vec<String> =
        names.iter().map(|name| name.as_str().map_or_else(|| name.to_string(), String::from)).collect();
    let mut records = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        let record: Value = names.iter().cloned().zip(row.as_array().cloned().unwrap_or_default()).collect();
        records.push(match index {
            Some(index) => indexed(index[number].clone(), record),
            None => record,
        });
    }
    records
}

/// Whether the outer keys are rows. A column's cells share a type, and rows mostly outnumber columns.
fn is_by_index(object: &Map<String, Value>) -> bool {
    let inner: Vec<&Map<String, Value>> = object.values().filter_map(Value::as_object).collect();
    let are_numbers = |fields: &Map<String, Value>| fields.keys().all(|key| key.parse::<i64>().is_ok());
    let has_mixed_types = |fields: &&Map<String, Value>| {
        let mut kinds = fields.values().filter(|value| !value.is_null()).map(discriminant);
        kinds.next().is_some_and(|first| kinds.any(|kind| kind != first))
    };
    if are_numbers(object) || inner.iter().all(|fields| are_numbers(fields)) {
        return are_numbers(object);
    }
    inner.iter().all(has_mixed_types) || inner.iter().all(|fields| fields.len() <= object.len())
}

fn by_columns(object: Map<String, Value>) -> Vec<Value> {
    let has_index = object.values().any(Value::is_object);
    let mut records = Map::new();
    for (name, column) in object {
        let cells: Vec<(String, Value)> = match column {
            Value::Array(cells) => (0..).map(|index: usize| index.to_string()).zip(cells).collect(),
            Value::Object(cells) => cells.into_iter().collect(),
            _ => Vec::new(),
        };
        for (index, cell) in cells {
            records.entry(index).or_insert_with(|| Map::new().into())[&name] = cell;
        }
    }
    records.into_iter().map(|(index, record)| if has_index { indexed(index.into(), record) } else { record }).collect()
}
