//! What is known about one setting, apart from its value.

/// A command that takes settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Command {
    #[default]
    Run,
    Check,
    Matrix,
    View,
    Probe,
    Scan,
    Shadow,
}

impl Command {
    pub fn name(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Check => "check",
            Self::Matrix => "matrix",
            Self::View => "view",
            Self::Probe => "probe",
            Self::Scan => "scan",
            Self::Shadow => "shadow",
        }
    }
}

/// How many values a setting takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    One,
    /// Commas separate its values.
    List,
    /// Its values can hold commas, so the flag is repeated. Flags add to the values of a config.
    Repeated,
}

/// What a value is, as far as the command line and TOML must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// One length.
    Length,
    /// Several lengths that form one value, such as a position. It holds their name in the help.
    Lengths(&'static str),
    /// A width and a height in pixels.
    ImageSize,
    /// True if the flag is present.
    Switch,
    /// In a config, its path is relative to the config.
    File,
    /// A folder to read from. In a config, its path is relative to the config.
    InputFolder,
    /// A folder to write into.
    Folder,
    /// A name, which is never taken for a number. It holds what the help calls it.
    Name(&'static str),
    /// Any other value. It holds what the help calls it.
    Other(&'static str),
}

impl ValueKind {
    /// What the help calls the value.
    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Length => "LENGTH",
            Self::ImageSize => "WxH",
            Self::Switch => "BOOL",
            Self::File => "FILE",
            Self::InputFolder | Self::Folder => "DIR",
            Self::Lengths(name) | Self::Name(name) | Self::Other(name) => name,
        }
    }

    /// Whether the text is taken as it is.
    pub fn is_text(self) -> bool {
        matches!(self, Self::File | Self::InputFolder | Self::Folder | Self::Name(_))
    }
}

/// The description of one setting.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// The flag without its dashes, and the TOML key.
    pub name: &'static str,
    pub shape: Shape,
    pub kind: ValueKind,
    /// The commands that take it.
    pub commands: &'static [Command],
    /// The least and the greatest value of each number in it.
    pub range: [f64; 2],
    /// The names that it can take, for the help.
    pub choices: &'static [&'static str],
    /// Whether the user's own matrix decides it.
    pub fixed_by_matrix: bool,
    /// Whether it says where or how to run, and moves no result. run.json leaves it out.
    pub local: bool,
}

impl Setting {
    /// A setting with one value.
    pub const fn one(name: &'static str, kind: ValueKind, commands: &'static [Command]) -> Self {
        Self {
            name,
            shape: Shape::One,
            kind,
            commands,
            range: [f64::MIN, f64::MAX],
            choices: &[],
            fixed_by_matrix: false,
            local: false,
        }
    }

    /// A setting with a list of values. For a setting of a case, each value makes a case.
    pub const fn list(name: &'static str, kind: ValueKind, commands: &'static [Command]) -> Self {
        Self { shape: Shape::List, ..Self::one(name, kind, commands) }
    }

    pub const fn repeated(
        name: &'static str,
        kind: ValueKind,
        commands: &'static [Command],
    ) -> Self {
        Self { shape: Shape::Repeated, ..Self::one(name, kind, commands) }
    }

    /// The command that takes it, if that is only `scan` or only `shadow`.
    pub fn only_command(&self) -> Option<Command> {
        match self.commands {
            [only @ (Command::Scan | Command::Shadow)] => Some(*only),
            _ => None,
        }
    }

    pub const fn range(self, least: f64, greatest: f64) -> Self {
        Self { range: [least, greatest], ..self }
    }

    pub const fn choices(self, choices: &'static [&'static str]) -> Self {
        Self { choices, ..self }
    }

    pub const fn fixed_by_matrix(self) -> Self {
        Self { fixed_by_matrix: true, ..self }
    }

    pub const fn local(self) -> Self {
        Self { local: true, ..self }
    }

    /// The words of a command line that give this setting the value `text`.
    pub fn words(&self, text: &str) -> Vec<String> {
        match self.kind {
            ValueKind::Switch if text == "true" => vec![format!("--{}", self.name)],
            ValueKind::Switch => vec![format!("--{}={text}", self.name)],
            _ => vec![format!("--{}", self.name), text.to_owned()],
        }
    }
}
