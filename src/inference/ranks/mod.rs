//! Who is best, and how sure is that?

pub mod all_maxima;
pub mod bootstrap;
pub mod compare;
pub mod draw_table;
pub mod history;
pub mod likely;
pub mod maxima;
pub mod members;
pub mod next_contests;
mod planner;
pub mod rank_tests;
pub mod ranking;
pub mod sorting;
