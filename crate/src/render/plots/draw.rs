//! Draws a figure with plotters.
//!
//! plotters can measure text only where there is a window, and only its captions and legends need
//! that. So the legend is laid out here, from an estimate of each label's width.

use std::error::Error;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::PlotLook;
use super::axis::{Axis, Scale};
use super::figure::{Figure, Ink, Layer, Mark, Shape};

/// plotters' coordinates are whole numbers, so curves are smooth only if these are finer than
/// pixels.
const UNITS_PER_PIXEL: f64 = 4.0;
/// In ems, as are the other lengths here. It errs on the wide side.
const CHARACTER_WIDTH: f64 = 0.56;
/// As a multiple of the usual width.
const BOLD_WIDTH: f64 = 1.1;
const MARGIN: f64 = 0.6;
const LINE_HEIGHT: f64 = 1.4;
const SWATCH_WIDTH: f64 = 1.8;
const SWATCH_GAP: f64 = 0.4;
const X_LABELS_HEIGHT: f64 = 3.0;
const LEAST_CHART_HEIGHT: f64 = 11.0;

type Drawn = Result<(), Box<dyn Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>;

struct Style {
    /// In plotters' units.
    em: f64,
    dark: bool,
}

/// One line of the legend's text, and the layer whose swatch stands before it.
struct LegendLine<'f> {
    swatch: Option<&'f Layer>,
    text: String,
    is_bold: bool,
    x: f64,
    row: usize,
}

pub fn svg(figure: &Figure, look: PlotLook) -> Result<String, String> {
    let within = |value: f64, low, high| if value.is_nan() { low } else { value.clamp(low, high) };
    let font_size = within(look.font_size, 8.0, 64.0);
    let width = within(look.width, 12.0 * font_size, 8000.0).floor();
    let legend = lay_out_legend(figure, width / font_size);
    let legend_height = MARGIN + LINE_HEIGHT * legend.last().map_or(0.0, |l| l.row as f64 + 1.0);
    let least_height = (legend_height + LEAST_CHART_HEIGHT) * font_size;
    let height = within(look.height, 0.0, 8000.0).max(least_height).floor();

    let style = Style { em: font_size * UNITS_PER_PIXEL, dark: look.dark };
    let size = ((width * UNITS_PER_PIXEL) as u32, (height * UNITS_PER_PIXEL) as u32);
    let mut drawing = String::new();
    let mut draw = || -> Drawn {
        let root = SVGBackend::with_string(&mut drawing, size).into_drawing_area();
        root.fill(&style.paper())?;
        style.legend(&root, &legend)?;
        style.chart(&root, figure, legend_height)?;
        Ok(root.present()?)
    };
    draw().map_err(|error| format!("cannot draw the plot: {error}"))?;

    // plotters' own root element has no room for a title, or for a size in pixels.
    let body = drawing.split_once('>').map_or("", |(_, body)| body);
    let escape = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {} {}\" role=\"img\" stroke-linejoin=\"round\">\n\
         <title>{}</title>\n<desc>{}</desc>{body}",
        size.0,
        size.1,
        escape(&figure.title),
        escape(&figure.sentences.join(" ")),
    ))
}

fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}

fn lay_out_legend(figure: &Figure, width: f64) -> Vec<LegendLine<'_>> {
    let mut lines = Vec::new();
    let (mut left, mut row) = (MARGIN, 0);
    for layer in figure.layers.iter().filter(|layer| !layer.label.is_empty()) {
        let is_bold = matches!(layer.shape, Shape::Headline);
        let is_alone = is_bold || matches!(layer.shape, Shape::Remark);
        let mut swatch = Some(layer).filter(|_| !is_alone);
        let width = if is_bold { width / BOLD_WIDTH } else { width };
        let indent = if swatch.is_some() { SWATCH_WIDTH + SWATCH_GAP } else { 0.0 };
        if left > MARGIN && (is_alone || left + indent + text_width(&layer.label) > width) {
            (left, row) = (MARGIN, row + 1);
        }
        let (x, mut text) = (left + indent, String::new());
        for word in layer.label.split(' ') {
            if !text.is_empty() && x + text_width(&text) + text_width(word) > width {
                let text = std::mem::take(&mut text);
                lines.push(LegendLine { swatch: swatch.take(), text, is_bold, x, row });
                row += 1;
            }
            text = text + word + " ";
        }
        left = if is_alone { f64::INFINITY } else { x + text_width(&text) + 0.3 };
        lines.push(LegendLine { swatch, text, is_bold, x, row });
    }
    lines
}

impl Style {
    fn units(&self, ems: f64) -> i32 {
        (ems * self.em).round() as i32
    }

    fn pick(&self, light: u32, dark: u32) -> RGBColor {
        let [_, red, green, blue] = if self.dark { dark } else { light }.to_be_bytes();
        RGBColor(red, green, blue)
    }

    fn paper(&self) -> RGBColor {
        self.pick(0xffffff, 0x181b21)
    }

    fn colour(&self, ink: Ink) -> RGBColor {
        match ink {
            Ink::Simulated | Ink::OneRun => self.pick(0x2f6fb7, 0x6fb1f5),
            Ink::Mean => self.pick(0x1b1f27, 0xe9ecf1),
            Ink::Upper => self.pick(0xc2410c, 0xffa05c),
            Ink::Lower => self.pick(0x047857, 0x4ade9f),
            Ink::Computed => self.pick(0xa21caf, 0xf0abfc),
        }
    }

    fn font(&self, anchor: HPos) -> TextStyle<'static> {
        // The SVG backend divides sizes by this.
        let font = ("sans-serif", 1.24 * self.em).into_font();
        font.color(&self.colour(Ink::Mean)).pos(Pos::new(anchor, VPos::Center))
    }

    fn stroke(&self, colour: impl Color, ems: f64) -> ShapeStyle {
        colour.stroke_width(self.units(ems).max(1) as u32)
    }

    fn legend(&self, root: &DrawingArea<SVGBackend, Shift>, lines: &[LegendLine]) -> Drawn {
        for line in lines {
            let y = MARGIN + LINE_HEIGHT * (line.row as f64 + 0.5);
            let place = (self.units(line.x), self.units(y));
            let mut font = self.font(HPos::Left);
            if line.is_bold {
                font.font = font.font.style(FontStyle::Bold);
            }
            root.draw_text(line.text.trim_end(), &font, place)?;
            let Some(layer) = line.swatch else { continue };
            let right = line.x - SWATCH_GAP;
            let pixels = (
                self.units(right - SWATCH_WIDTH)..self.units(right),
                self.units(y - 0.4)..self.units(y + 0.4),
            );
            let unit = Axis::new("", (0.0, 1.0), Scale::Linear);
            let area = root.apply_coord_spec(Cartesian2d::new(unit.clone(), unit, pixels));
            self.shape(&area, layer.ink, &sample_of(&layer.shape))?;
        }
        Ok(())
    }

    fn chart(&self, root: &DrawingArea<SVGBackend, Shift>, figure: &Figure, top: f64) -> Drawn {
        let (width, height) = root.dim_in_pixel();
        let (width, height) = (f64::from(width) / self.em, f64::from(height) / self.em);
        let label_width = |length: usize| 0.62 * length as f64;
        let top = top + 0.9;
        let y = figure.y.ticked(height - top - X_LABELS_HEIGHT, |_| 2.2);
        let left = 2.2 + label_width(y.longest_label());
        let x = figure.x.ticked(width - left - 2.0, |length| label_width(length) + 1.6);
        let right = MARGIN + label_width(x.longest_label()) / 2.0;

        let mut chart = ChartBuilder::on(root)
            .margin_top(self.units(top))
            .margin_left(self.units(0.3))
            .margin_right(self.units(right))
            .margin_bottom(self.units(0.3))
            .x_label_area_size(self.units(X_LABELS_HEIGHT))
            .y_label_area_size(self.units(left))
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .bold_line_style(self.stroke(self.pick(0xe3e6eb, 0x30353f), 0.07))
            .axis_style(self.stroke(self.pick(0x6b7280, 0x8d96a5), 0.07))
            .set_all_tick_mark_size(self.units(0.3))
            .label_style(self.font(HPos::Center))
            .x_desc(&figure.x.title)
            .y_desc(&figure.y.title)
            .draw()?;
        for layer in &figure.layers {
            self.shape(chart.plotting_area(), layer.ink, &layer.shape)?;
        }
        for at in &figure.x.breaks {
            self.axis_break(root, chart.backend_coord(&(*at, figure.y.low)))?;
        }
        if let Some(notice) = figure.notice {
            let (x, y) = ((left + width - right) / 2.0, (top + height - X_LABELS_HEIGHT) / 2.0);
            let corner = |side: f64| {
                (self.units(x + side * (text_width(notice) / 2.0 + 0.3)), self.units(y + side))
            };
            root.draw(&Rectangle::new([corner(-1.0), corner(1.0)], self.paper().filled()))?;
            root.draw_text(notice, &self.font(HPos::Center), corner(0.0))?;
        }
        Ok(())
    }

    /// A gap in the axis, between two slashes.
    fn axis_break(&self, root: &DrawingArea<SVGBackend, Shift>, (x, y): (i32, i32)) -> Drawn {
        let (gap, slant, height) = (self.units(0.2), self.units(0.2), self.units(0.5));
        let slash = |x| [(x - slant, y + height), (x + slant, y - height)];
        let ([a, b], [d, c]) = (slash(x - gap), slash(x + gap));
        root.draw(&Polygon::new([a, b, c, d], self.paper().filled()))?;
        for line in [[a, b], [d, c]] {
            root.draw(&PathElement::new(line, self.stroke(self.colour(Ink::Mean), 0.1)))?;
        }
        Ok(())
    }

    fn shape(&self, area: &Area, ink: Ink, shape: &Shape) -> Drawn {
        let colour = self.colour(ink);
        match shape {
            Shape::Lines(lines) => {
                for line in lines {
                    let solid = |stroke| area.draw(&PathElement::new(line.clone(), stroke));
                    let dashed = |dash, gap| {
                        let (dash, gap) = (self.units(dash), self.units(gap));
                        let stroke = self.stroke(colour, 0.2);
                        area.draw(&DashedPathElement::new(line.clone(), dash, gap, stroke))
                    };
                    match ink {
                        Ink::OneRun => solid(self.stroke(colour.mix(0.6), 0.08)),
                        Ink::Simulated | Ink::Mean => solid(self.stroke(colour, 0.17)),
                        Ink::Computed => solid(self.stroke(colour, 0.11)),
                        Ink::Upper => dashed(0.7, 0.35),
                        Ink::Lower => dashed(0.2, 0.25),
                    }?;
                }
            }
            Shape::Bars(bars) | Shape::HollowBars(bars) => {
                for bar in bars {
                    if matches!(shape, Shape::Bars(_)) {
                        area.draw(&Rectangle::new(*bar, colour.mix(0.4).filled()))?;
                    }
                    // The backend ignores the width of a rectangle's stroke.
                    let [(x0, y0), (x1, y1)] = *bar;
                    let outline = [(x0, y0), (x0, y1), (x1, y1), (x1, y0), (x0, y0)];
                    area.draw(&PathElement::new(outline, self.stroke(colour, 0.06)))?;
                }
            }
            Shape::Band(outline) => area.draw(&Polygon::new(outline.clone(), colour.mix(0.22)))?,
            Shape::Dots(dots) => {
                for dot in dots {
                    area.draw(&Circle::new(*dot, self.units(0.26), colour.filled()))?;
                }
            }
            Shape::Rings(rings) => {
                let radius = self.units(if ink == Ink::Upper { 0.45 } else { 0.35 });
                for ring in rings {
                    area.draw(&Circle::new(*ring, radius, self.stroke(colour, 0.12)))?;
                }
            }
            Shape::Crosses(crosses) => {
                for cross in crosses {
                    area.draw(&Cross::new(*cross, self.units(0.3), self.stroke(colour, 0.14)))?;
                }
            }
            Shape::Marks(mark, points) => {
                let corners: &[(f64, f64)] = match mark {
                    Mark::Diamond => &[(0.0, -0.55), (0.55, 0.0), (0.0, 0.55), (-0.55, 0.0)],
                    Mark::Up => &[(0.0, -0.6), (0.55, 0.35), (-0.55, 0.35)],
                    Mark::Down => &[(0.0, 0.6), (0.55, -0.35), (-0.55, -0.35)],
                };
                let closed = corners.iter().chain(&corners[..2]);
                let outline = Vec::from_iter(closed.map(|(x, y)| (self.units(*x), self.units(*y))));
                for point in points {
                    let path = PathElement::new(outline.clone(), self.stroke(colour, 0.11));
                    area.draw(&(EmptyElement::at(*point) + path))?;
                }
            }
            Shape::Remark | Shape::Headline => {}
        }
        Ok(())
    }
}

/// A shape of the same kind, in the unit square.
fn sample_of(shape: &Shape) -> Shape {
    let bar = vec![[(0.2, 0.0), (0.8, 1.0)]];
    match shape {
        Shape::Lines(_) => Shape::Lines(vec![vec![(0.0, 0.5), (1.0, 0.5)]]),
        Shape::Bars(_) => Shape::Bars(bar),
        Shape::HollowBars(_) => Shape::HollowBars(bar),
        Shape::Band(_) => Shape::Band(vec![(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]),
        Shape::Dots(_) => Shape::Dots(vec![(0.5, 0.5)]),
        Shape::Crosses(_) => Shape::Crosses(vec![(0.5, 0.5)]),
        Shape::Rings(_) => Shape::Rings(vec![(0.5, 0.5)]),
        Shape::Marks(mark, _) => Shape::Marks(*mark, vec![(0.5, 0.5)]),
        Shape::Remark | Shape::Headline => Shape::Remark,
    }
}
