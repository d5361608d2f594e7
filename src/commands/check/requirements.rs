//! Every case of a config at every requirement.

use serde::{Serialize, Serializer};

use super::measurer::DeviceMeasurer;
use super::{Answer, Question, Verdict};
use crate::common::{Error, Result, refuse, threads};
use crate::gpu::Purpose;
use crate::input::{Cell, Command, Config, TableKind};
use crate::measure::Device;
use crate::report::requirements;
use crate::results::RequirementRow;
use crate::text::show::{command_line, printable, quoted};

/// The questions that the tables of a config make, each with the names of its case and requirement.
#[derive(Clone, Debug)]
pub struct Requirements(Vec<NamedQuestion>);

#[derive(Clone, Debug)]
struct NamedQuestion {
    case: String,
    requirement: String,
    /// The flags that ask it alone.
    flags: String,
    question: Question,
}

/// How one case fares at one requirement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RequirementResult {
    /// The name of the case. With no `[[case]]`, it is the projection and the format.
    pub case: String,
    /// The name of the requirement. With no `[[requirement]]`, it is the distance.
    pub requirement: String,
    /// `None` if the device cannot render the case. Cures are not searched for.
    #[serde(flatten)]
    pub answer: Option<Answer>,
    /// Why the device cannot render the case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip)]
    asked: NamedQuestion,
}

/// Every case of a config at every requirement.
///
/// It prints as `depthbench check` does for that config, and serialises as with `--json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RequirementTable {
    /// Case by case, each with all its requirements.
    pub results: Vec<RequirementResult>,
}

impl Requirements {
    /// `wants_limits` is whether the answers need their greatest distance and least near plane.
    pub fn new(config: &Config, wants_limits: bool) -> Result<Self> {
        let config = config.for_command(Command::Check);
        let named = |cell: &Cell| {
            NamedQuestion::new(cell, wants_limits).map_err(|error| {
                let error = config.in_table(TableKind::Case, cell.case.as_deref(), error);
                config.in_table(TableKind::Requirement, cell.requirement.as_deref(), error)
            })
        };
        config.cells()?.iter().map(named).collect::<Result<_>>().map(Self)
    }

    /// Two threads take the questions in turn.
    pub fn answer(&self, device: &Device) -> Result<RequirementTable> {
        let every_second = |first: usize, device: &Device| -> Result<Vec<_>> {
            self.0.iter().skip(first).step_by(2).map(|asked| asked.answer(device)).collect()
        };
        let (even, odd) = threads::both(
            || every_second(0, device),
            || every_second(1, device.for_second_thread()?),
        )?;
        let mut odd = odd.into_iter();
        let in_order = even.into_iter().flat_map(|result| [Some(result), odd.next()]);
        Ok(RequirementTable { results: in_order.flatten().collect() })
    }
}

impl NamedQuestion {
    fn new(Cell { case, requirement, config }: &Cell, wants_limits: bool) -> Result<Self> {
        let question = Question::from_config(config)?;
        if let Some(name) = requirement.as_ref().filter(|_| !question.has_gap) {
            refuse!("{} has no gap; add one, as in `gap = \"1cm\"`", quoted(name));
        }
        let names = [("--case", case), ("--requirement", requirement)];
        let words = names.iter().filter_map(|(flag, name)| Some([*flag, name.as_deref()?]));
        Ok(Self {
            case: case.clone().unwrap_or_else(|| question.case.name()),
            requirement: (requirement.clone())
                .unwrap_or_else(|| question.lengths().show(question.distance)),
            flags: command_line(words.flatten()),
            question: Question {
                is_requirement: requirement.is_some(),
                wants_cures: false,
                wants_all_limits: wants_limits,
                ..question
            },
        })
    }

    fn answer(&self, device: &Device) -> Result<RequirementResult> {
        let (answer, error) = match device.usable_case(&self.question.case, Purpose::Measure(None))
        {
            Ok(_) => {
                let second = || DeviceMeasurer::new(device);
                (
                    Some(Answer::find(&mut DeviceMeasurer::new(device)?, second, &self.question)?),
                    None,
                )
            }
            Err(Error::Device(reason)) => (None, Some(reason)),
            Err(error) => return Err(error),
        };
        let (case, requirement) = (self.case.clone(), self.requirement.clone());
        Ok(RequirementResult { case, requirement, answer, error, asked: self.clone() })
    }
}

impl Device {
    /// Checks every `[[case]]` of `config` at every `[[requirement]]`. For the cures of one of them,
    /// set `case` and `requirement` in the config, and use [`Question::from_config`].
    ///
    /// ```
    /// # use depthbench::{Config, Device};
    /// let mut config = Config::load("simulator")?;
    /// config.set("requirement", "planet")?.set("case", "reversed float")?;
    /// assert_eq!(Device::open()?.check_requirements(&config)?.cases_that_hold(), ["reversed float"]);
    /// # Ok::<(), depthbench::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] if a value is wrong, and [`Error::Device`] if the device fails. A case that
    /// the device cannot render is no error; its results have no answer.
    pub fn check_requirements(&self, config: &Config) -> Result<RequirementTable> {
        Requirements::new(config, true)?.answer(self)
    }
}

impl RequirementResult {
    fn fails(&self) -> bool {
        self.answer.as_ref().is_some_and(|own| own.has_verdict() && own.verdict != Verdict::Safe)
    }

    fn row(&self) -> RequirementRow {
        let question = &self.asked.question;
        let answer = self.answer.as_ref();
        let notes = answer.iter().flat_map(|answer| &answer.typed_notes);
        let warnings: Vec<_> =
            notes.filter(|note| note.kind.is_warning()).map(|note| &*note.text).collect();
        RequirementRow {
            case: self.case.clone(),
            requirement: self.requirement.clone(),
            distance: question.distance,
            gap: question.has_gap.then_some(question.gap),
            verdict: (answer.filter(|answer| answer.has_verdict()))
                .map_or(String::new(), |answer| answer.verdict.to_string()),
            safe_gap: answer.and_then(|answer| answer.safe_gap),
            covered_from: (answer.filter(|answer| answer.verdict != Verdict::Clipped))
                .map(|_| question.nearest_covered()),
            error: self.error.clone().unwrap_or_default(),
            warnings: warnings.join(RequirementRow::BETWEEN_WARNINGS),
        }
    }
}

impl RequirementTable {
    /// Whether every case was measured at every requirement, and none fights or is clipped.
    pub fn passes(&self) -> bool {
        self.results.iter().all(|result| result.answer.is_some() && !result.fails())
    }

    /// The names of the cases that are safe at every requirement.
    pub fn cases_that_hold(&self) -> Vec<String> {
        requirements::cases_that_hold(&self.rows()).into_iter().map(str::to_owned).collect()
    }

    pub(crate) fn has_failure(&self) -> bool {
        self.results.iter().any(RequirementResult::fails)
    }

    pub(crate) fn rows(&self) -> Vec<RequirementRow> {
        self.results.iter().map(RequirementResult::row).collect()
    }
}

impl std::fmt::Display for RequirementTable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rows = self.rows();
        let lengths = self.results.first().map(|first| first.asked.question.lengths());
        let table = requirements::table(&rows, &[], lengths.unwrap_or_default());
        writeln!(f, "{}", table.plain().trim_start())?;
        let mut answers = self.results.iter().filter_map(|result| result.answer.as_ref());
        let failing = self.results.iter().find(|result| result.fails());
        let closing = [
            requirements::conclusion(&rows),
            failing.map(|own| {
                format!("For the cures of one cell, add its names: {}", own.asked.flags)
            }),
            answers.next().map(Answer::device_text),
        ];
        closing.into_iter().flatten().try_for_each(|line| writeln!(f, "{}", printable(&line)))
    }
}

impl Serialize for RequirementTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Record<'a> {
            passes: bool,
            cases_that_hold: Vec<String>,
            results: &'a [RequirementResult],
        }
        let (passes, cases_that_hold) = (self.passes(), self.cases_that_hold());
        Record { passes, cases_that_hold, results: &self.results }.serialize(serializer)
    }
}
