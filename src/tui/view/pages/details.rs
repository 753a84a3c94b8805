//! Everything about one item.

use super::{Content, pending, section};
use crate::base::text::{amount, counted, grouped, listing};
use crate::data::{ItemIndex, Status};
use crate::inference::{Estimate, Item, LikelyRanks, RankTests, Verdict};
use crate::report::numbers::{self, p_value, rank_range};
use crate::report::wording;
use crate::settings::RankBy;
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::charts::{self, Ruler, histogram, labelled, pointer};
use crate::tui::view::style::{self, ACCENT, BAD, FAINT, GOOD, Lines, PLAIN, WARNING, line, prose, span};

pub fn content(app: &App, shown: &Shown, room: usize) -> (String, Content) {
    let Some(item) = app.selected() else { return (String::new(), Content::Sheet(Vec::new())) };
    let (name, id) = (shown.name(item), &shown.estimates().dataset().names.ids[item]);
    let title = if name == id { name.to_owned() } else { format!("{name} (id {id})") };
    let Some(row) = app.row(item) else { return (title, Content::Sheet(pending(None, app, room))) };
    let inspection = match app.tasks.inspection.key() {
        Some((.., inspected)) if *inspected == item => app.tasks.inspection.value(),
        _ => None,
    };
    let mut sections = vec![
        scores(app, shown, &row, room),
        super::forecasts::of_item(app, item, room),
        super::pools::of_item(app, shown, item, room),
        super::path::lines(app, shown, item, room),
        contributions(app, shown, item, room),
    ];
    if row.rank.is_some() && app.settings.bootstrap.draws > 0 {
        sections.extend(app.tasks.likely.value().map(|likely| ranks(app, &likely, &row, room)));
        match app.tests_of(item) {
            Some(tests) => sections.extend([top_k(app, &tests, &row, room), rivals(shown, &tests, item, room)]),
            _ => sections
                .push(section(format!("Top {}", app.settings.k), pending(app.tasks.inspection.error(), app, room))),
        }
    }
    sections.extend(inspection.map(|inspection| super::company::lines(shown, &inspection.company, room)));
    (title, Content::Sections(sections))
}

fn scores(app: &App, shown: &Shown, row: &Item, room: usize) -> Lines {
    let (scale, level) = (app.settings.scale, app.settings.level().percent());
    let all = [RankBy::Score, RankBy::Explained, RankBy::Intrinsic];
    let parts: Vec<(RankBy, Estimate)> = all
        .into_iter()
        .filter(|by| *by == RankBy::Score || shown.has_covariates())
        .filter_map(|by| Some((by, row.part(by)?)))
        .collect();
    let figures = parts.iter().map(|(by, estimate)| {
        let (axis, rank) = (
            scale.of(shown.estimates(), *by),
            shown.order(*by).rank(row.index).map(|rank| format!(" #{rank}")).unwrap_or_default(),
        );
        let rough = shown.rough_mark(*by, row.index);
        (
            wording::heading(*by).to_owned(),
            format!("{:>5} ({rough}{}){rank}", axis.text(estimate.value, 2), axis.interval(*estimate, 2)),
        )
    });
    let mut lines = labelled(figures.collect(), room, |cells| {
        let ruler = Ruler::over(parts.iter().flat_map(|(_, estimate)| [estimate.lower, estimate.upper, 0.0]), cells);
        (parts.iter().map(|(_, estimate)| span(ruler.interval(*estimate), ACCENT)).collect(), String::new())
    });
    let record = row.record;
    let ties = if record.ties > 0.0 { format!(", tied {}", grouped(record.ties)) } else { String::new() };
    let (games, [wins, losses]) = (record.games(), [record.wins, record.losses].map(grouped));
    let results = match shown.estimates().dataset().contests().orders() {
        Some(_) => format!("It came first in {wins} of {}.", amount(games, "event")),
        None => format!("In {} it won {wins} and lost {losses}{ties}.", amount(games, "game")),
    };
    lines.extend(prose(results, room, PLAIN));
    if let (Some(_), None, Some(score)) =
        (shown.estimates().score_fit().field_level(), shown.estimates().zero_point().anchor, row.score)
    {
        let share = numbers::percent(score.probability().value);
        lines.extend(prose(format!("Against all the others it can expect {share} of the points."), room, PLAIN));
    }
    let is_thin = shown.fit().is_some_and(|fit| fit.is_thin(row.index));
    let baseline = shown.estimates().coefficients()[0] + shown.estimates().zero_point().shift;
    let notes = [
        (
            row.is_predicted(),
            "It has no games. The score is predicted from its covariates, and is not ranked.".to_owned(),
        ),
        (row.score.is_none(), format!("It has no score: {}. The model guided (m) gives it one.", row.status.meaning())),
        (
            row.status == Status::Fitted && row.intrinsic.is_none(),
            "It lacks a covariate, so its score is not split.".to_owned(),
        ),
        (
            shown.has_covariates() && row.intrinsic.is_some() && baseline.abs() >= 0.005,
            format!(
                "The parts add to the score from {}, the mean of the items that have every covariate.",
                scale.of(shown.estimates(), RankBy::Score).text(baseline, 2)
            ),
        ),
        (
            row.unexplained == Some(true),
            "The covariates do not explain this item: its intrinsic score is surely not 0.".to_owned(),
        ),
        (row.status == Status::Provisional, "It is provisional: it has too few games for a rank.".to_owned()),
        (row.status == Status::Idle, "It has not played for too long to have a rank.".to_owned()),
        (is_thin, "Its games are few or one-sided, so these figures are rough.".to_owned()),
    ];
    lines.extend(notes.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, note)| prose(note, room, WARNING)));
    section(format!("Strength in {}, with {level} intervals", scale.unit()), lines)
}

fn contributions(app: &App, shown: &Shown, item: ItemIndex, room: usize) -> Lines {
    let estimates = shown.estimates();
    let Some(place) =
        estimates.design().place(item).filter(|place| shown.has_covariates() && estimates.terms().complete[*place])
    else {
        return Vec::new();
    };
    let parts = estimates.contributions(place);
    let figures = estimates.terms().active.iter().zip(&parts).map(|(active, part)| {
        let label = match &active.factors[..] {
            [factor] => {
                let covariate = &estimates.dataset().covariates[factor.term.column];
                format!("{} {}", covariate.name(), covariate.text(item, factor.levels().is_empty()))
            }
            _ => active.name.clone(),
        };
        (label, format!("{:>5}", app.settings.scale.gaps(shown.estimates()).text(*part, 2)))
    });
    let lines = labelled(figures.collect(), room, |cells| {
        let ruler = Ruler::over(parts.iter().flat_map(|part| [*part, -part]), cells);
        (parts.iter().map(|part| span(ruler.bar(*part), if *part > 0.0 { GOOD } else { BAD })).collect(), String::new())
    });
    section("What each covariate adds, against an average item", lines)
}

fn top_k(app: &App, tests: &RankTests, row: &Item, room: usize) -> Lines {
    let (k, level) = (app.settings.k, app.settings.level());
    let Some(test) = tests.test(row.index, k) else { return Vec::new() };
    let (drawn, critical, gap) =
        (tests.statistics(row.index).into_iter().map(f64::from), test.standing.critical, test.statistic.abs());
    let mut lines = prose(wording::verdict(&row.name, &test, k, level), room, style::verdict(test.verdict));
    if test.verdict == Verdict::Undecided {
        // Errors fall as the root of the games.
        let games = (row.record.games() * ((critical / gap).powi(2) - 1.0)).max(1.0);
        let more = wording::more_games(games, "for it, and as many for each rival,");
        lines.extend(prose(format!("{more} Press p for the pairs to compare."), room, PLAIN));
    }
    // A gap far beyond every draw would squeeze the histogram into a corner.
    let ruler = Ruler::over(drawn.clone().chain([gap.min(2.0 * critical)]), room.min(64));
    lines.extend(histogram(drawn, ruler, |cell| cell > ruler.cell(critical)));
    lines.push(pointer(ruler, critical, &format!("critical value {critical:.2}")));
    lines.push(pointer(ruler, gap, &format!("its gap {gap:.2}{}", if gap > ruler.high { " →" } else { "" })));
    let side = if test.statistic > 0.0 { "behind" } else { "ahead of" };
    let text = format!(
        "It is {gap:.2} standard errors {side} the edge of the top {k}. The bars are the largest gaps that luck alone \
         made in {}; a gap past the critical value is sure. In? p {}. Out? p {}.",
        counted(app.settings.bootstrap.draws, "bootstrap draw"),
        p_value(test.p_in),
        p_value(test.p_out)
    );
    lines.extend(prose(text, room, FAINT));
    section(format!("The strict test: is it surely in the top {k} by {}?", wording::part(app.settings.by())), lines)
}

fn ranks(app: &App, likely: &LikelyRanks, row: &Item, room: usize) -> Lines {
    let (Some(range), Some(drawn)) = (likely.range_of(row.index), likely.drawn(row.index)) else { return Vec::new() };
    let (best, worst) =
        (drawn.iter().copied().min().unwrap_or(1) as usize, drawn.iter().copied().max().unwrap_or(1) as usize);
    // Each column holds a whole number of ranks, so that none looks fuller than it is.
    let (span, cells) = (worst - best + 1, room.clamp(1, 64));
    let (ranks_a_bin, cells_a_bin) = (span.div_ceil(cells), (cells / span).clamp(1, 6));
    let mut bins = vec![0.0; span.div_ceil(ranks_a_bin)];
    for rank in drawn.iter() {
        bins[(*rank as usize - best) / ranks_a_bin] += 1.0;
    }
    let counts: Vec<f64> = bins.iter().flat_map(|count| std::iter::repeat_n(*count, cells_a_bin)).collect();
    let mut lines = charts::columns(&counts, 3, |cell| {
        if best + cell / cells_a_bin * ranks_a_bin <= app.settings.k { ACCENT } else { PLAIN }
    });
    lines.push(line(
        Ruler { low: best as f64, high: worst as f64, cells: counts.len() }.ends(|rank| format!("#{rank}")),
        FAINT,
    ));
    let inside = numbers::percent(likely.chance_of(row.index, app.settings.k).unwrap_or(0.0));
    let text = format!(
        "Its rank in each draw: in the top {} in {inside} of them. {}",
        app.settings.k,
        wording::LIKELY_AND_STRICT
    );
    lines.extend(prose(text, room, FAINT));
    section(
        format!(
            "Rank {}, likely {} at {}",
            row.rank.unwrap_or(0),
            rank_range(range.0, range.1),
            app.settings.level().percent()
        ),
        lines,
    )
}

fn rivals(shown: &Shown, tests: &RankTests, item: ItemIndex, room: usize) -> Lines {
    let rivals = tests.rivals(item);
    if rivals.is_empty() {
        return section("It can be told apart from every other item", []);
    }
    let mut lines = prose(listing(rivals.iter().map(|rival| shown.name(*rival)), 20), room, PLAIN);
    lines.extend(prose("That is against all rivals at once. Two alone, marked with x, may still differ.", room, FAINT));
    section(format!("The strict test cannot tell it from {}", counted(rivals.len(), "item")), lines)
}
