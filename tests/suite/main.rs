//! Tests through the public API and the real program, in one binary to link once.

mod anytime;
mod audit;
mod auto;
mod bootstrap;
mod care;
mod certainty;
mod choices;
mod columns;
mod commands;
mod contests;
mod detection;
mod docs;
mod events;
mod exports;
mod fields;
mod files;
mod forecasts;
mod formats;
mod forms;
mod kinds;
mod large;
mod layers;
mod layouts;
mod likely;
mod limits;
mod literal;
mod memory;
mod notices;
mod orders;
mod pairing;
mod pools;
mod prediction;
#[allow(clippy::all, deprecated, reason = "the file is never edited, whatever later lints think of it")]
mod release_0_1;
#[allow(clippy::all, deprecated, reason = "the file is never edited, whatever later lints think of it")]
mod release_0_1_1;
mod remedies;
mod rows;
mod schedules;
mod search;
mod shapes;
mod shrunk;
mod small_inputs;
mod sparse;
mod specs;
mod studies;
mod support;
#[cfg(unix)]
mod terminal;
mod terms;
mod time;
mod true_figures;
