//! Can the data carry the ranking? What was read, what was not, and how well the fit fits.

use super::{Content, pending, section, table};
use crate::Model;
use crate::base::text::{amount, clip, counted, grouped, listing, pad};
use crate::data::{ItemIndex, Status};
use crate::feedback::Severity;
use crate::inference::checks::diagnostics::{CALIBRATION_BINS, CalibrationBin, Meeting};
use crate::model::PointEstimates;
use crate::report::CheckReport;
use crate::report::document::Grid;
use crate::report::numbers::{self, percent, signed};
use crate::report::wording::contest;
use crate::settings::{Audience, RankBy};
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::charts::{Ruler, histogram, labelled};
use crate::tui::view::style::{ACCENT, BAD, FAINT, GOOD, Lines, PLAIN, WARNING, hanging, line, prose, span};
use crate::workflows::Findings;
use ratatui::text::Line;

const STRONG_CORRELATION: f64 = 0.8;

pub fn content(app: &App, shown: &Shown, cursor: usize, room: usize) -> (String, Content) {
    let (estimates, notices) = (shown.estimates(), app.notices());
    let (mut warnings, mut stops) = (Lines::new(), Vec::new());
    for (index, notice) in notices.iter().enumerate() {
        let style = if notice.severity() > Severity::Note { WARNING } else { PLAIN };
        let text = match notice.remedy() {
            Some(_) => notice.message(Audience::Offer),
            None => notice.message(Audience::Explorer),
        };
        stops.push(warnings.len());
        warnings.extend(if index == cursor {
            hanging("> ", text, room, style.bold())
        } else {
            hanging("  ", text, room, style)
        });
    }
    let choices: Lines =
        app.standing_choices().iter().flat_map(|choice| hanging("· ", choice.cause(), room, PLAIN)).collect();
    let mut sections = vec![
        section(if warnings.is_empty() { "No warnings" } else { "Warnings and notes" }, warnings),
        if choices.is_empty() { choices } else { section("What was chosen, and why", choices) },
    ];
    match (app.tasks.audit.value(), shown.fit()) {
        (Some(findings), Some(fit)) => {
            for blocks in (CheckReport { fit, findings: &findings }).sections() {
                sections.push(blocks.iter().flat_map(|block| super::reports::block(block, room)).collect());
            }
            sections.push(heat_map(shown, &findings, room));
        }
        _ => sections.push(pending(app.tasks.audit.error(), app, room)),
    }
    sections.extend([reading(estimates, room), games(estimates, room), correlations(estimates, room)]);
    match app.tasks.checks.value() {
        Some(checks) => sections.extend([
            calibration(&checks.calibration, estimates.model(), room),
            surprises(shown, &checks.surprises, room),
        ]),
        None => sections.push(pending(app.tasks.checks.error(), app, room)),
    }
    sections.push(leaders(shown, room));
    ("Check the data".to_owned(), Content::Stops(sections, stops))
}

fn reading(estimates: &PointEstimates, room: usize) -> Lines {
    let (dataset, design) = (estimates.dataset(), estimates.design());
    let mut facts = crate::report::wording::reading(&dataset.reading, Audience::CommandLine);
    let overall = dataset.overall();
    facts.push(format!(
        "{} gave {}, {} of them tied",
        counted(dataset.reading.rows as usize, "row"),
        amount(overall.games(), contest(dataset)),
        grouped(overall.ties)
    ));
    facts.extend(
        dataset
            .reading
            .skipped
            .iter()
            .map(|(count, reason)| format!("skipped {} {}", counted(*count as usize, "row"), reason.name())),
    );
    if dataset.contests().orders().is_some() {
        facts.push(
            "the checks below set entrants against each other in pairs; in large fields, a sample of them".to_owned(),
        );
    }
    facts.push(format!("scored {} of {}", grouped(design.items() as f64), counted(dataset.len(), "item")));
    for status in [Status::Above, Status::Below, Status::Unlinked, Status::Unseen] {
        let names = dataset.labels(design.with_status(status));
        if !names.is_empty() {
            facts.push(format!(
                "{} {} ({}): {}",
                grouped(names.len() as f64),
                status.name(),
                status.meaning(),
                listing(&names, 12)
            ));
        }
    }
    facts.push(match design.groups() {
        [_] => "all compared items form one connected group".to_owned(),
        groups => format!(
            "{} groups that never met, of {} items",
            groups.len(),
            listing(groups.iter().map(|group| group.len().to_string()), 12)
        ),
    });
    section("What was read", facts.iter().flat_map(|fact| hanging("· ", fact, room, PLAIN)))
}

fn games(estimates: &PointEstimates, room: usize) -> Lines {
    let mut played: Vec<(f64, ItemIndex)> =
        estimates.design().fitted().iter().map(|item| (estimates.dataset().record(*item).games(), *item)).collect();
    played.sort_unstable_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
    let (least, middle, most) = (played[0].0, played[played.len() / 2].0, played[played.len() - 1].0);
    let mut lines = Lines::new();
    if most > least {
        let ruler = Ruler::over([least, most], room.min(56).min((most - least) as usize + 2));
        lines = histogram(played.iter().map(|(games, _)| *games), ruler, |_| true);
        lines.push(line(ruler.ends(grouped), FAINT));
    }
    let fewest = listing(
        played
            .iter()
            .take(4)
            .map(|(games, item)| format!("{} ({})", estimates.dataset().label(*item), grouped(*games))),
        4,
    );
    lines.extend(prose(format!("The median is {}. Fewest: {fewest}.", grouped(middle)), room, PLAIN));
    section("Games for each ranked item", lines)
}

fn correlations(estimates: &PointEstimates, room: usize) -> Lines {
    let all = estimates.correlations();
    let row = |([one, other], correlation): &([&str; 2], f64)| {
        let is_strong = correlation.abs() >= STRONG_CORRELATION;
        let text = format!(
            "{:>5}  {one} and {other}{}",
            signed(*correlation, 2),
            if is_strong { ": hard to tell apart" } else { "" }
        );
        line(clip(&text, room), if is_strong { WARNING } else { PLAIN })
    };
    if all.is_empty() {
        Vec::new()
    } else {
        section("Correlations among the covariates in use, strongest first", all.iter().take(6).map(row))
    }
}

fn calibration(bins: &[CalibrationBin], model: Model, room: usize) -> Lines {
    let filled: Vec<(usize, &CalibrationBin)> = bins.iter().enumerate().filter(|(_, bin)| bin.games > 0.0).collect();
    let step = 50 / CALIBRATION_BINS;
    let figures = filled.iter().map(|(index, bin)| {
        let (range, games) =
            (format!("{}–{}%", 50 + step * index, 50 + step * (index + 1)), grouped(bin.games.round()));
        (
            range,
            format!("{:>6} for {:>6} in {games}", percent(bin.observed / bin.games), percent(bin.expected / bin.games)),
        )
    });
    let mut lines = labelled(figures.collect(), room, |cells| {
        let ruler = Ruler::over(filled.iter().map(|(_, bin)| bin.observed / bin.games).chain([0.5, 1.0]), cells);
        let chart = |(_, bin): &(usize, &CalibrationBin)| {
            let mut row = vec![' '; ruler.cells];
            row[ruler.cell(bin.expected / bin.games)] = '│';
            row[ruler.cell(bin.observed / bin.games)] = '●';
            span(String::from_iter(row), ACCENT)
        };
        (filled.iter().map(chart).collect(), ruler.ends(|share| format!("{:.0}%", 100.0 * share)))
    });
    lines.extend(prose(
        "Games grouped by the favourite's chance: the share that it won (●) for the share expected (│). In a good fit \
         the dot covers the bar.",
        room,
        FAINT,
    ));
    let is_off = |bin: &CalibrationBin| {
        let noise = (bin.expected * (1.0 - bin.expected / bin.games)).sqrt();
        (bin.observed - bin.expected).abs() > (4.0 * noise).max(0.03 * bin.games)
    };
    // Shrunk scores are meant to understate the games that they were fitted to.
    let is_shrinkage = |bin: &CalibrationBin| model.has_prior() && bin.observed > bin.expected;
    if filled.iter().any(|(_, bin)| is_off(bin) && !is_shrinkage(bin)) {
        let text = "Some groups miss by more than chance, so take the chances to win as rough.";
        lines.extend(prose(text, room, WARNING));
    } else if filled.iter().any(|(_, bin)| is_off(bin)) {
        lines.extend(prose("Here dots lie to the right, since the model allows for luck in these games.", room, FAINT));
    }
    section("Calibration", lines)
}

fn surprises(shown: &Shown, meetings: &[Meeting], room: usize) -> Lines {
    let row = |meeting: &Meeting| {
        let [winner, loser] =
            meeting.sides.map(|side| clip(&shown.estimates().side_name(side), (room.saturating_sub(30) / 2).max(8)));
        vec![winner, numbers::record(meeting.record), loser, percent(meeting.expected / meeting.record.games())]
    };
    section(
        "The most surprising results",
        table(&Grid::new(&["<Item", "Record", "<Against", "Its chance"], meetings.iter().map(row))),
    )
}

fn heat_map(shown: &Shown, findings: &Findings, room: usize) -> Lines {
    use crate::report::check::{MATRIX_TITLE, matrix_cell};
    const CELL: usize = 7;
    if findings.matrix.iter().flatten().all(Option::is_none) {
        return Vec::new();
    }
    let name = room.saturating_sub(CELL * findings.leaders.len() + 2).clamp(6, 20);
    let cell = |meeting: &Option<Meeting>| match meeting {
        None => span(format!("{:>CELL$}", "· "), FAINT),
        Some(meeting) => {
            let colour = if meeting.gap() > 0.0 { GOOD } else { BAD };
            let style = match meeting.p() {
                ..0.01 => colour.reversed(),
                ..0.2 => colour,
                _ => PLAIN,
            };
            span(format!("{:>CELL$}", matrix_cell(meeting)), style)
        }
    };
    let numbers: String =
        (1..=findings.leaders.len()).map(|number| format!("{:>CELL$}", format!("{number} "))).collect();
    let mut lines = vec![line(" ".repeat(name + 2) + &numbers, FAINT)];
    for ((item, row), number) in findings.leaders.iter().zip(&findings.matrix).zip(1..) {
        let label = span(format!("{number} {}", pad(shown.name(*item), name)), PLAIN);
        lines.push(std::iter::once(label).chain(row.iter().map(cell)).collect());
    }
    lines.push(line("* marks a record that chance would give under 1 time in 100.", FAINT));
    section(MATRIX_TITLE, lines)
}

fn leaders(shown: &Shown, room: usize) -> Lines {
    const NAME: usize = 18;
    let estimates = shown.estimates();
    let leaders: Vec<ItemIndex> =
        shown.order(RankBy::Score).leaders().take((room.saturating_sub(NAME + 3) / 4).clamp(2, 10)).collect();
    let points = |[win, _, tie]: [f64; 3]| win + tie / 2.0;
    let numbers: String = (1..=leaders.len()).map(|number| format!("{number:>4}")).collect();
    let row = |(number, item): (usize, &ItemIndex)| {
        let cell = |other: &ItemIndex| match points(
            estimates.chances(estimates.best_guess(*item) - estimates.best_guess(*other)),
        ) {
            _ if other == item => span("   ·", FAINT),
            chance => span(
                format!("{:>4.0}", (100.0 * chance).clamp(1.0, 99.0)),
                if chance >= 0.6 {
                    GOOD
                } else if chance <= 0.4 {
                    BAD
                } else {
                    PLAIN
                },
            ),
        };
        Line::from_iter(
            std::iter::once(span(format!("{number:>2} {}", pad(shown.name(*item), NAME)), PLAIN))
                .chain(leaders.iter().map(cell)),
        )
    };
    section(
        "The leaders: % of the points that the row would take now",
        std::iter::once(line(" ".repeat(NAME + 3) + &numbers, FAINT)).chain((1..).zip(&leaders).map(row)),
    )
}
