//! The stages for generation. The last fits the weights of parse selection again, together with those of fluency.

use super::Pipeline;
use crate::Result;
use crate::base::store::{create_folder, write_file};
use crate::dutch::generation::FluencyModel;
use crate::parser::files;
use crate::training::FluencyTraining;
use crate::training::fluency::fit_both_ways;
use crate::training::selection::collect_samples;

const NOVELS: &str = "alpino-output/novels.xml.gz";
/// The folder in the work folder for the two models that are fitted apart, to compare the reversible one with.
const DIRECTIONAL: &str = "directional";

impl Pipeline<'_> {
    /// Learns from the teacher's lessons, or without a teacher from the parser's own confident parses.
    pub(super) fn fluency(&self) -> Result<()> {
        let Self { data, jobs, report, .. } = *self;
        let lessons = self.lesson_files()?;
        let raw = if lessons.is_empty() { vec![self.confident_file()] } else { lessons };
        let (parsed, parser) = (&[vec![data.join(NOVELS)], raw].concat(), &self.unfiltered_parser()?);
        let model = FluencyTraining { data, parsed, parser, jobs, report }.run()?;
        write_file(&self.output.join(files::FLUENCY), &model.to_bytes())
    }

    /// Takes the parses that the selection model was last fitted on.
    pub(super) fn reversible(&self) -> Result<()> {
        let (parser, trees) =
            self.teachers_selection_task()?.map_or_else(|| self.fold_selection_task(), Ok)?;
        let parses = collect_samples(&parser, &trees, self.jobs)?;
        let parser = self.unfiltered_parser()?;
        let model = FluencyModel::open(Some(self.output), parser.network.vectors())?;
        let (mut model, both) =
            fit_both_ways(self.data, (&parser, model), (parses, &self.selection_settings()), self.jobs)?;
        for (folder, weights) in [&self.work.join(DIRECTIONAL), self.output].into_iter().zip(both) {
            create_folder(folder)?;
            model.weights = weights.fluency;
            write_file(
                &folder.join(files::SELECTION),
                &weights.selection.to_bytes(parser.grammar.fingerprint),
            )?;
            write_file(&folder.join(files::FLUENCY), &model.to_bytes())?;
        }
        Ok(())
    }
}
