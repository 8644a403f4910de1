//! The commands that describe mlca to other programs.

use std::io::{self, Write};

use clap::{Args, CommandFactory};

use super::Cli;

/// Print a completion script for a shell
#[derive(Args)]
#[command(
    after_help = "Examples:\n  mlca completions bash > ~/.local/share/bash-completion/completions/mlca"
)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Print the manual page
#[derive(Args)]
#[command(after_help = "Examples:\n  mlca man | man -l -")]
pub struct Man {}

/// Print the JSON Schema of spec files
#[derive(Args)]
#[command(after_help = "Examples:\n  mlca schema > mlca.schema.json")]
pub struct Schema {}

impl Completions {
    pub fn run(self) -> anyhow::Result<()> {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "mlca", &mut script);
        Ok(io::stdout().write_all(&script)?)
    }
}

impl Man {
    /// One page, with a section for each command.
    pub fn run(self) -> anyhow::Result<()> {
        let mut root = Cli::command().disable_help_subcommand(true);
        let mut page = Vec::new();
        root.build();
        let man = clap_mangen::Man::new(root.clone());
        man.render_title(&mut page)?;
        man.render_name_section(&mut page)?;
        man.render_synopsis_section(&mut page)?;
        let nested = root
            .get_subcommands()
            .flat_map(|command| std::iter::once(command).chain(command.get_subcommands()));
        for command in std::iter::once(&root).chain(nested) {
            let help = command
                .clone()
                .term_width(76)
                .render_help()
                .to_string()
                .replace('\\', "\\e")
                .replace('-', "\\-");
            let title = match command.get_bin_name() {
                Some(name) if command.get_name() != "mlca" => name,
                _ => "description",
            };
            writeln!(
                page,
                ".SH \"{}\"\n.nf\n\\&{}\n.fi",
                title.to_uppercase(),
                help.trim_end().replace('\n', "\n\\&")
            )?;
        }
        Ok(io::stdout().write_all(&page)?)
    }
}

impl Schema {
    pub fn run(self) -> anyhow::Result<()> {
        Ok(writeln!(io::stdout(), "{:#}", super::schema::schema())?)
    }
}
