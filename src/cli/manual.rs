//! The manual page, made from the same definitions as `--help`.

use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};

/// One page: the shared options once, then each command with the options that are its own.
pub fn page() -> anyhow::Result<String> {
    let mut program = <super::Arguments as clap::CommandFactory>::command();
    program.build();
    let (man, mut page) = (Man::new(program.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    let mut commands = Roff::new();
    commands.control("SH", ["COMMANDS"]);
    for command in program.get_subcommands().filter(|command| command.get_name() != "help") {
        commands
            .control("SS", [command.get_name()])
            .text([roman(command.get_about().map(ToString::to_string).unwrap_or_default())]);
        let is_own = |argument: &&clap::Arg| argument.get_help_heading().is_none() || argument.is_positional();
        for argument in command.get_arguments().filter(is_own).filter(|argument| argument.get_id() != "help") {
            let name = argument.get_long().map(|long| format!("--{long} ")).unwrap_or_default();
            let value = match argument.get_value_names() {
                Some(names) if argument.get_action().takes_values() => names.join(" "),
                _ => String::new(),
            };
            commands
                .control("TP", [])
                .text([bold(name), italic(value)])
                .text([roman(argument.get_help().map(ToString::to_string).unwrap_or_default())]);
        }
    }
    commands.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in program.get_after_help().map(ToString::to_string).unwrap_or_default().lines().skip(1) {
        commands.text([roman(line)]);
    }
    commands.control("fi", []).to_writer(&mut page)?;
    Ok(String::from_utf8(page)?)
}
