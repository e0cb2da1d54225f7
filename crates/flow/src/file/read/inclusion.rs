//! What a file brings in from elsewhere: sub-models, and the declarations of its script.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, same_word};

use super::model::{Declared, Model};
use super::parameters::Given;
use super::sources::{Document, flawed};
use super::{Reader, Spot};
use crate::catalogue::{SECTIONS, Shape};
use crate::file::Text;
use crate::file::blueprint::{Value, setting};
use crate::file::limits::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_MISTAKES, MAX_OPERATIONS};
use crate::file::raw::{self, Raw};
use crate::script::{self, Flaw};

impl Reader {
    pub(super) fn gather_top(&mut self, changes: &[(&str, &str)]) {
        let top = self.sources.top.clone();
        self.spent.text = top.text.as_str().len();
        self.gather(Model::new(top, None), Given::Run(changes));
    }

    pub(super) fn include(&mut self, declared: &Declared) -> Option<()> {
        let settings = self.declared(declared, &[], &declared.name);
        let (parent, spot) = (&declared.model, declared.spot_of("file"));
        let path = parent.locate(setting(&settings, "file")?.text()?);
        let bytes = self.file(spot, &path)?;
        self.spend(spot, bytes.len()).then_some(())?;
        let document = self.sources.model(&path, &bytes);
        let document = document.map_err(|mistake| self.report(spot, None, *mistake)).ok()?;
        if let Some(up) = parent.lineage().position(|it| it.document.identity == document.identity)
        {
            let name = |it: &Document| it.text.path().display().to_string();
            let mut cycle: Vec<_> =
                parent.lineage().take(up + 1).map(|it| name(&it.document)).collect();
            cycle.reverse();
            let message = format!("a file includes itself: {} → {}", cycle.join(" → "), cycle[0]);
            self.error(spot, message, "move the part that they share into a file of its own");
            return None;
        }
        if parent.lineage().count() > MAX_INCLUDE_DEPTH {
            self.halt(spot, format_args!("{MAX_INCLUDE_DEPTH} sub-models inside one another"));
        } else if self.models.len() > MAX_INCLUDES {
            self.halt(spot, format_args!("{MAX_INCLUDES} sub-models"));
        } else {
            let mut model = Model::new(document, Some(parent.clone()));
            model.prefix = format!("{}.", declared.name);
            model.offset = match setting(&settings, "at") {
                Some(Value::Point(x, y)) => (*x, *y),
                _ => parent.offset,
            };
            self.gather(model, Given::Parent(declared));
        }
        Some(())
    }

    /// The bytes of a file that is named at `spot`.
    pub(super) fn file(&mut self, spot: Spot<'_>, path: &Path) -> Option<Arc<[u8]>> {
        // A file can be long before it proves too long, so a spoilt model stops trying.
        if self.is_halted || self.errors > MAX_MISTAKES {
            return None;
        }
        let error = match self.sources.bytes(path) {
            Ok(bytes) => return Some(bytes),
            Err(error) => error,
        };
        let message = format!("cannot read {}: {error}", quoted(&path.to_string_lossy()));
        self.error(spot, message, "give a file's path from the folder that this model file is in");
        None
    }

    pub(super) fn script(
        &mut self,
        model: &Rc<Model>,
        given: &Raw,
        declared: &mut Vec<Declared>,
    ) -> Option<()> {
        let spot = Spot(&model.document, &given.span);
        let Some(text) = given.text() else {
            self.error(spot, "`script` must be text", "write `script = \"grid.rhai\"`");
            return None;
        };
        let is_path = !text.contains('\n') && text.to_lowercase().ends_with(".rhai");
        let inline = model.document.locator(&given.span, text);
        let locate = |span| if is_path { span } else { inline(span) };
        let document = if is_path {
            self.script_file(spot, &model.locate(text))?
        } else {
            model.document.clone()
        };
        let text = if is_path { document.text.as_str() } else { text };
        let refuse = |reader: &mut Reader, flaw: Flaw| {
            reader.report(spot, None, flawed(&document.text, flaw));
        };
        let unit = self.units.time().map(|it| it.seconds());
        let outcome = script::run(text, unit, &model.parameters.bindings(model.unit));
        self.spent.operations += outcome.as_ref().map_or(MAX_OPERATIONS / 4, |it| it.operations);
        let script = outcome.map_err(|it| refuse(self, Flaw { span: locate(it.span), ..it })).ok();
        if self.spent.operations > MAX_OPERATIONS {
            self.halt(spot, format_args!("{MAX_OPERATIONS} operations of scripts"));
        }
        let script = script?;
        script.read.iter().filter_map(|it| model.parameters.get(it)).for_each(|it| it.work_in());
        self.check_script_reads(spot, model, script.read.iter().map(String::as_str));
        for declaration in &script.declarations {
            let (span, name) = (locate(declaration.span.clone()), declaration.name.as_deref());
            let shape = if name.is_some() { Shape::Named } else { Shape::List };
            let sections = SECTIONS.iter().filter(|it| it.shape == shape);
            let Some(section) =
                sections.clone().find(|it| same_word(&declaration.section, it.name))
            else {
                let message =
                    format!("a script cannot add this to {}", quoted(&declaration.section));
                let advice = did_you_mean(&declaration.section, sections.map(|it| it.name));
                self.error(Spot(&document, &span), message, advice);
                continue;
            };
            let entries = raw::declared(&declaration.keys, &span)
                .map_err(|it| refuse(self, it.into()))
                .ok()?;
            self.spend(spot, raw::size(&entries)).then_some(())?;
            declared.push(self.declare(model, &document, section, name, &span, entries.into()));
        }
        Some(())
    }

    fn script_file(&mut self, spot: Spot<'_>, path: &Path) -> Option<Arc<Document>> {
        let bytes = self.file(spot, path)?;
        self.spend(spot, bytes.len()).then_some(())?;
        let text = Text::decode(path, &bytes).map_err(|mistake| self.report(spot, None, *mistake));
        text.ok().map(Document::plain)
    }
}
