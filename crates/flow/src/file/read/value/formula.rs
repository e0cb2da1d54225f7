//! Expressions in a file: checked against its parameters and nodes, with a caret inside the string.

use std::ops::Range;
use std::sync::Arc;

use super::{Context, Field};
use crate::catalogue;
use crate::file::blueprint::{Formula, Input, Value};
use crate::file::raw::Datum;
use crate::file::read::Reader;
use crate::file::read::dimensions::Origin;
use crate::file::read::sources::flawed;
use crate::script::{Binding, Expression, Flaw, Vocabulary, Wanted};

impl Reader {
    pub(in crate::file::read) fn formula(
        &mut self,
        field: Field<'_>,
        text: &str,
        wanted: Wanted,
    ) -> Option<Value> {
        let (model, document) = (field.at.model, &field.at.document.text);
        let expression = self.expression(field.at, field.span, text, wanted)?;
        self.note_formula(field, &expression);
        let input = |name: &str| {
            let parameter = self.look_up(field.at, field.span, name)?;
            Some(Input {
                name: name.into(),
                value: parameter.binding.clone(),
                parameter: parameter.top.clone(),
            })
        };
        let inputs = expression
            .parameters()
            .filter(|it| model.parameters.has(it))
            .map(input)
            .collect::<Option<_>>()?;
        let file = document.path().file_name().unwrap_or_default().display();
        Some(Value::Formula(Arc::new(Formula {
            expression,
            stream: self.label(field, field.key)?,
            within: model.prefix.clone(),
            origin: format!("{file}:{}", document.line_at(field.span.start).0),
            inputs,
        })))
    }

    /// The value of an expression that may use only parameters and units.
    pub(in crate::file::read) fn constant(
        &mut self,
        at: Context<'_>,
        span: &Range<usize>,
        text: &str,
    ) -> Option<(Datum, Binding, Origin)> {
        const ADVICE: &str = "use only numbers, parameters and units here";
        let expression = self.expression(at, span, text, Wanted::Value)?;
        if !expression.is_constant() {
            self.error(
                at.spot(span),
                "this value is fixed before the run, so it cannot vary",
                ADVICE,
            );
            return None;
        }
        for name in expression.parameters().filter(|it| at.model.parameters.has(it)) {
            self.look_up(at, span, name)?.work_in();
        }
        let parameter = |name: &str| Some(at.model.parameters.get(name)?.binding.clone());
        let value = expression.constant(self.units.time().map(|it| it.seconds()), &parameter);
        let binding =
            value.map_err(|problem| self.refuse(at.spot(span), "", &problem, ADVICE)).ok()?;
        let datum = match &binding {
            Binding::Number(number) => Datum::Float(*number),
            Binding::Bool(flag) => Datum::Flag(*flag),
            Binding::Text(text) => Datum::Text(text.clone()),
            Binding::Variate(variate) => Datum::Text(variate.to_string()),
        };
        Some((datum, binding, self.computed(at.model, &expression)))
    }

    fn expression(
        &mut self,
        at: Context<'_>,
        span: &Range<usize>,
        text: &str,
        wanted: Wanted,
    ) -> Option<Expression> {
        let code = text.trim_start().strip_prefix('=').unwrap_or(text).trim_start();
        let flaws = match Expression::parse(code) {
            Ok(expression) => match self.flaws(at, &expression, wanted) {
                flaws if flaws.is_empty() => return Some(expression),
                flaws => flaws,
            },
            Err(flaw) => vec![flaw],
        };
        self.spent.name_searches += flaws.len();
        let (locate, skipped) = (at.document.locator(span, text), text.len() - code.len());
        for flaw in flaws {
            let inner = locate(flaw.span.start + skipped..flaw.span.end + skipped);
            self.report(
                at.spot(span),
                None,
                flawed(&at.document.text, Flaw { span: inner, ..flaw }),
            );
        }
        None
    }

    fn flaws(&self, at: Context<'_>, expression: &Expression, wanted: Wanted) -> Vec<Flaw> {
        let (model, nodes) = (at.model, &catalogue::NODES);
        let has_node = |name: &str| match self.names.get(&format!("{}{name}", model.prefix)) {
            Some(index) => index.is_none_or(|index| self.things[index].0.is_in(nodes)),
            None => model.has_gaps.get(),
        };
        let parameters: Vec<_> = model.parameters.names().collect();
        let vocabulary = Vocabulary {
            parameters: &parameters,
            has_node: &has_node,
            nodes: &|| self.names_within(&model.prefix, &["nodes"]).map(String::from).collect(),
            has_unit: self.units.time().is_some(),
        };
        expression.check(wanted, &vocabulary)
    }
}
