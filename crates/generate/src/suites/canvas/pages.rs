//! The files of one test: its page, reference and image for each canvas type.

use std::sync::Arc;

use itertools::Itertools;
use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;

use crate::content::Content;
use crate::definition::{Cell, Expansion, agreed, distinct};
use crate::draft::{Page, Run};
use crate::output::{Origin, Output, Role};
use crate::suite::Suite;
use crate::suites::canvas::canvas_type::{self, CanvasType};
use crate::suites::canvas::checks::check_cell;
use crate::suites::canvas::folders::Folders;
use crate::suites::canvas::layout::{ELEMENT_FOLDER, OFFSCREEN_FOLDER};
use crate::suites::canvas::pictures::{Picture, Pictures};
use crate::suites::canvas::{contexts, parameters};

/// What all tests of one definition have in common.
pub struct Tests<'a> {
    pub run: &'a Run<'a>,
    pub expansion: Expansion,
    pub folders: &'a Folders,
    pub pictures: &'a Pictures,
}

impl Tests<'_> {
    /// The files of the test at `index` among the `multi_files` variants.
    pub fn files_of(&self, index: usize) -> Result<Vec<Output>> {
        let mut faults = Diagnostics::default();
        let mut cells = Vec::new();
        let expansion = &self.expansion;
        let per_test = expansion.definition.cells;
        for id in 0..per_test {
            let choices = expansion.choices(index * per_test + id);
            let variant = expansion.variant(&choices, Vec::new(), id);
            let canvas_types = faults
                .keep(canvas_type::listed_by(&variant))
                .unwrap_or(vec![CanvasType::Html]);
            cells.extend(
                canvas_types
                    .into_iter()
                    .map(|canvas_type| expansion.cell(&variant, Some(canvas_type.target()))),
            );
        }
        if faults.keep(agreed(&cells, "enabled", Cell::is_enabled, bool::to_string)) != Some(true) {
            cells.iter().for_each(self.run.inspect_disabled);
            return faults.or(Vec::new());
        }

        let file_name = faults.keep(agreed(
            &cells,
            "file_name",
            parameters::file_name,
            String::clone,
        ));
        let folder = file_name
            .as_ref()
            .and_then(|name| faults.keep(self.folder_of(name, &cells[0])));
        let template_type =
            |cell: &Arc<Cell>| Ok(cell.variant.reference_key.unwrap_or("testharness"));
        if faults
            .keep(agreed(&cells, "template_type", template_type, |name| {
                (*name).to_owned()
            }))
            .is_none()
        {
            return Err(faults);
        }
        for cell in distinct(&cells) {
            if faults.keep(check_cell(cell)).is_none() && faults.exceeds_limit() {
                return Err(faults);
            }
        }

        // Pages are rendered even after a fault, since they can reveal more.
        let mut test = Test {
            shared: self,
            folder: folder.unwrap_or_default(),
            file_name: file_name.unwrap_or_default().into(),
            variant: cells[0].variant.names(Some(false)).join(".").into(),
            outputs: Vec::new(),
        };
        let shares_reference = worker_shares_reference(&cells);
        for canvas_type in CanvasType::ALL {
            let own = cells
                .iter()
                .filter(|cell| CanvasType::of(cell) == canvas_type)
                .cloned()
                .collect_vec();
            if !own.is_empty() {
                faults.keep(match own[0].variant.reference_key {
                    Some(key) => test.reftest(&own, key, shares_reference),
                    None => test.testharness(&own),
                });
            }
        }
        faults.or(test.outputs)
    }

    fn folder_of(&self, file_name: &str, cell: &Cell) -> Result<&str> {
        let span = cell.variant.span_of("name");
        let fault = files::name_fault(file_name)
            .or_else(|| files::name_fault(&[file_name, ".w-expected.html"].concat()));
        match fault {
            Some(fault) => {
                let message = format!(
                    "the name `{}` cannot be a file name: {fault}",
                    file_name.escape_debug()
                );
                Err(cell.blame(Diagnostic::error(span, message).into()))
            }
            None => self
                .folders
                .folder_of(file_name, span)
                .map_err(|fault| cell.blame(fault)),
        }
    }
}

/// Whether all variants agree on which of the two offscreen types they have.
fn worker_shares_reference(cells: &[Arc<Cell>]) -> bool {
    let variants = cells.chunk_by(|a, b| a.variant.id == b.variant.id);
    let has =
        |variant: &[Arc<Cell>], wanted| variant.iter().any(|cell| CanvasType::of(cell) == wanted);
    variants
        .map(|variant| {
            (
                has(variant, CanvasType::Offscreen),
                has(variant, CanvasType::Worker),
            )
        })
        .all_equal()
}

struct Test<'a> {
    shared: &'a Tests<'a>,
    folder: &'a str,
    file_name: Arc<str>,
    variant: Arc<str>,
    outputs: Vec<Output>,
}

impl Test<'_> {
    fn testharness(&mut self, cells: &[Arc<Cell>]) -> Result<()> {
        let (template, ending) = match CanvasType::of(&cells[0]) {
            CanvasType::Html => (("testharness_element", "html"), ".html"),
            CanvasType::Offscreen => (("testharness_offscreen", "html"), ".html"),
            CanvasType::Worker => (("testharness_worker", "js"), ".worker.js"),
        };
        let mut faults = Diagnostics::default();
        if let [cell] = cells
            && CanvasType::of(cell) == CanvasType::Html
        {
            faults.keep(self.expected(cell).map_err(|faults| cell.blame(faults)));
        }
        let name = format!("{}{ending}", self.file_name);
        faults.keep(
            contexts::of_page(cells)
                .and_then(|context| self.page(cells, template, context, &name, Role::Test)),
        );
        faults.or(())
    }

    fn expected(&mut self, cell: &Arc<Cell>) -> Result<()> {
        let Some(expected) = cell.text("expected")? else {
            return Ok(());
        };
        match expected.trim() {
            "" => {}
            plain @ ("green" | "clear") => {
                cell.set_late_value("expected_img", format!("/images/{plain}-100x50.png"))
            }
            _ => {
                let picture = self.shared.pictures.expected(cell, &expected)?;
                let name = cell.name()? + ".png";
                cell.set_late_value("expected_img", name.as_str());
                self.image(cell, &name, picture)?;
            }
        }
        Ok(())
    }

    fn reftest(
        &mut self,
        cells: &[Arc<Cell>],
        key: &str,
        worker_shares_reference: bool,
    ) -> Result<()> {
        let canvas_type = CanvasType::of(&cells[0]);
        let (template, ending) = match canvas_type {
            CanvasType::Html => ("reftest_element", ".html"),
            CanvasType::Offscreen => ("reftest_offscreen", ".html"),
            CanvasType::Worker => ("reftest_worker", ".w.html"),
        };
        let is_apart = canvas_type == CanvasType::Worker && !worker_shares_reference;
        let stem = format!("{}{}", self.file_name, if is_apart { ".w" } else { "" });
        let (reference, image) = (format!("{stem}-expected.html"), format!("{stem}.png"));
        let reference_path = self.path(canvas_type, &reference);
        let has_reference = self
            .outputs
            .iter()
            .any(|output| output.path == reference_path);

        let mut faults = Diagnostics::default();
        if key == "cairo_reference" {
            cells
                .iter()
                .for_each(|cell| cell.set_late_value("img_reference", image.as_str()));
            if !has_reference {
                let definition = &self.shared.expansion.definition;
                let columns = if definition.cells == 1 {
                    1
                } else {
                    definition.grid_width
                };
                let picture = self.shared.pictures.reference(cells, columns);
                faults.keep(picture.and_then(|picture| self.image(&cells[0], &image, picture)));
            }
        }
        let Some(context) = faults.keep(contexts::of_page(cells)) else {
            return Err(faults);
        };
        let name = format!("{}{ending}", self.file_name);
        faults.keep(self.page(
            cells,
            (template, "html"),
            contexts::with_link(&context, &reference),
            &name,
            Role::Test,
        ));
        if !has_reference {
            let template = match key {
                "reference" => "reftest_element",
                "html_reference" => "reftest",
                _ => "reftest_img",
            };
            faults.keep(self.page(
                cells,
                (template, "html"),
                context,
                &reference,
                Role::Reference,
            ));
        }
        faults.or(())
    }

    fn page(
        &mut self,
        cells: &[Arc<Cell>],
        (stem, ending): (&str, &str),
        context: Value,
        name: &str,
        role: Role,
    ) -> Result<()> {
        let Tests { run, expansion, .. } = self.shared;
        let definition = &expansion.definition;
        let is_grid = definition.cells > 1;
        let template = [stem, if is_grid { "_grid." } else { "." }, ending].concat();
        let text = expansion
            .engine
            .render_page(
                &template,
                context.clone(),
                (!is_grid).then(|| cells[0].scope()),
                &definition.span,
            )
            .map_err(|faults| {
                cells
                    .iter()
                    .find(|cell| cell.has_failed())
                    .unwrap_or(&cells[0])
                    .blame(faults)
            })?;
        let output = self.output(
            &cells[0],
            name,
            text.as_bytes().into(),
            role,
            Some(template),
        )?;
        (run.inspect)(&Page {
            output: &output,
            context: &context,
            cells,
        });
        self.outputs.push(output);
        Ok(())
    }

    fn image(&mut self, cell: &Cell, name: &str, Picture { png, font_use }: Picture) -> Result<()> {
        self.outputs
            .push(self.output(cell, name, png, Role::Image { font_use }, None)?);
        Ok(())
    }

    fn output(
        &self,
        cell: &Cell,
        name: &str,
        bytes: Content,
        role: Role,
        template: Option<String>,
    ) -> Result<Output> {
        let origin = Origin {
            suite: Suite::Canvas,
            definition: self.shared.expansion.definition.span.clone(),
            test: Arc::clone(&self.file_name),
            variant: Arc::clone(&self.variant),
            target: cell.target,
            template,
        };
        self.shared
            .run
            .output(self.path(CanvasType::of(cell), name), bytes, role, origin)
    }

    fn path(&self, canvas_type: CanvasType, name: &str) -> String {
        let top = if canvas_type == CanvasType::Html {
            ELEMENT_FOLDER
        } else {
            OFFSCREEN_FOLDER
        };
        [
            top,
            "/",
            self.folder,
            if self.folder.is_empty() { "" } else { "/" },
            name,
        ]
        .concat()
    }
}
