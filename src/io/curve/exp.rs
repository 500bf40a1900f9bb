//! Thermo-Calc's `.exp` files: a plot, as commands and rows of coordinates.

use super::names::{Fraction, Temperature};
use super::series::{Entry, Series};
use super::{FILE, MAX_POINTS};
use crate::io::error::{Result, quoted};
use crate::io::number;
use crate::io::reading::{Log, ShortList};
use crate::io::table::{Heading, is_missing};
use crate::io::text::{Text, strip_word};
use crate::io::unit::TemperatureUnit;

/// The commands that only style the plot.
const STYLE: &str = "prolog dataset xscale yscale xtype ytype xlength ylength title char charsize \
    color clip linetype linewidth symbolsize globalsize font attribute top_layer_item";
/// The most bytes of a line that can name an axis.
const MAX_NAME: usize = 200;

pub(super) fn recognises(text: &Text) -> bool {
    text.opens_with(&["PROLOG ", "PROLOG\t", "BLOCK X=", "$ PLOTTED COLUMNS"])
}

pub(super) fn read(text: &Text, log: &mut Log) -> Result<Series> {
    // Count the rows first, to refuse a file that is too long before parsing it.
    let is_row = |(_, row): &(usize, &str)| {
        row.trim_start()
            .starts_with(|c: char| !c.is_alphabetic() && c != '$')
    };
    if let Some((line, _)) = text.lines().filter(is_row).nth(MAX_POINTS) {
        let place = text.place().with_line(line);
        return Err(place.too_large(FILE.key, format!("{MAX_POINTS} points")));
    }
    let mut plot = Plot::default();
    for (line, content) in text.lines() {
        let content = content.trim();
        let Some(first) = content.split_whitespace().next() else {
            continue;
        };
        if let Some(comment) = content.strip_prefix('$') {
            plot.comment(comment.trim());
        } else if first.starts_with(char::is_alphabetic) && !is_missing(first) {
            plot.command(text, line, first, content[first.len()..].trim())?;
        } else if first.contains(char::is_numeric) || plot.in_block {
            plot.row(text, line, content)?;
        } else {
            plot.unknown.push(line);
        }
    }
    let Some((axes, names)) = plot.kept else {
        return Err(text.place().unsupported(if plot.others.is_empty() {
            "this Thermo-Calc file has no rows of data".to_owned()
        } else {
            format!(
                "this Thermo-Calc file plots {}: per-phase curves and other quantities are not the \
                 total solid or liquid, so export NS or NL against the temperature",
                plot.others,
            )
        }));
    };
    log.note(format!("a Thermo-Calc plot of {names}"));
    log.note_lines("legends, left out", &plot.legends);
    log.warn_lines("unknown commands, left out", &plot.unknown);
    if !plot.others.is_empty() {
        log.warn(format!("other curves, left out: {}", plot.others));
    }
    if plot.in_block {
        log.warn("the last block has no BLOCKEND: the file may be cut short");
    }
    Ok(Series {
        entries: plot.entries,
        temperature: axes.temperature,
        fraction: axes.fraction,
        columns: None,
    })
}

/// The axes of a curve of the total solid or liquid.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Axes {
    temperature: Temperature,
    fraction: Fraction,
    /// Whether the temperature is along y.
    temperature_on_y: bool,
}

/// The state of the plot, as its lines are read.
#[derive(Debug, Default)]
struct Plot<'a> {
    /// The captions of x and y.
    captions: [&'a str; 2],
    /// The variables along x and y, which are surer than the captions.
    variables: [&'a str; 2],
    /// What `col-1`, `col-2` and so on stand for.
    aliases: &'a str,
    /// Whether the rows that follow belong to the curve, once that is worked out.
    wanted: Option<bool>,
    /// Whether the block has y in its first column.
    swapped: bool,
    in_block: bool,
    /// The first curve of a total against temperature, and its name.
    kept: Option<(Axes, String)>,
    entries: Vec<Entry>,
    legends: ShortList,
    unknown: ShortList,
    others: ShortList,
}

impl<'a> Plot<'a> {
    fn comment(&mut self, comment: &'a str) {
        if let Some(aliases) = strip_word(comment, "Y-AXIS").or(strip_word(comment, "X-AXIS")) {
            self.aliases = &aliases[..aliases.floor_char_boundary(20 * MAX_NAME)];
        } else if let Some(names) = strip_word(comment, "PLOTTED COLUMNS ARE") {
            let names = truncated(names.trim_start_matches([' ', '\t', ':']));
            let and = names.to_ascii_lowercase().find(" and ");
            let (x, y) = and.map_or((names, ""), |at| {
                (&names[..at], &names[at + " and ".len()..])
            });
            self.variables = [x, y].map(|name| self.unaliased(name.trim()));
            self.wanted = None;
        }
    }

    /// `col- 2` is `NS1001` after `$ Y-AXIS: col-1=NS0401, $ col-2=NS1001, $`.
    fn unaliased(&self, name: &'a str) -> &'a str {
        let alias = strip_word(name, "col-").map(|number| format!("col-{}=", number.trim()));
        let meaning = alias.and_then(|alias| self.aliases.split_once(&alias)?.1.split('$').next());
        meaning.map_or(name, |meaning| truncated(meaning.trim_matches([' ', ','])))
    }

    fn command(&mut self, text: &Text, line: usize, name: &str, rest: &'a str) -> Result<()> {
        match name.to_ascii_lowercase().as_str() {
            "xtext" => (self.captions[0], self.wanted) = (truncated(rest), None),
            "ytext" => (self.captions[1], self.wanted) = (truncated(rest), None),
            "blockend" => self.in_block = false,
            "block" => {
                let layout = truncated(rest)
                    .to_ascii_uppercase()
                    .replace([' ', '\t'], "")
                    + ";";
                self.swapped = layout.starts_with("X=C2;Y=C1;");
                if !(self.swapped || layout.starts_with("X=C1;Y=C2;")) {
                    let reason = format!(
                        "a block must plot its first two columns as they are, not {}",
                        quoted(rest)
                    );
                    return Err(text.place().with_line(line).unsupported(reason));
                }
                self.in_block = true;
            }
            name if STYLE.split(' ').any(|known| known == name) => {}
            _ => self.unknown.push(line),
        }
        Ok(())
    }

    fn row(&mut self, text: &Text, line: usize, content: &str) -> Result<()> {
        let mut cells = content.split_whitespace();
        let mut number = |column: usize| {
            let cell = cells.next().unwrap_or_default();
            number::parse(cell).map(|(value, _)| value).ok_or_else(|| {
                let place = text.place().with_line(line).with_column(column);
                place.malformed(format!("expected a finite number, found {}", quoted(cell)))
            })
        };
        let (first, second) = (number(1)?, number(2)?);
        // A code with a quote writes a text at this place, as MWA'1 does.
        if cells.any(|code| code.contains(['\'', '’'])) {
            self.legends.push(line);
            return Ok(());
        }
        let wanted = self.wanted.unwrap_or_else(|| self.accept_axes());
        self.wanted = Some(wanted);
        let Some((axes, _)) = self.kept.as_ref().filter(|_| wanted) else {
            return Ok(());
        };
        let (temperature, fraction) = if axes.temperature_on_y == self.swapped {
            (first, second)
        } else {
            (second, first)
        };
        self.entries.push(Entry {
            temperature,
            fraction,
            line,
        });
        Ok(())
    }

    /// Whether the present axes are those of the curve.
    fn accept_axes(&mut self) -> bool {
        let names = [0, 1].map(|axis| match self.variables[axis] {
            "" => self.captions[axis],
            variable => variable,
        });
        let name = format!("{} against {}", quoted(names[1]), quoted(names[0]));
        match (self.axes(false).or_else(|| self.axes(true)), &self.kept) {
            (Some(axes), None) => self.kept = Some((axes, name)),
            (Some(axes), Some((kept, _))) if axes == *kept => {}
            _ => {
                self.others.push_new(name);
                return false;
            }
        }
        true
    }

    fn axes(&self, temperature_on_y: bool) -> Option<Axes> {
        let (t, f) = (
            usize::from(temperature_on_y),
            usize::from(!temperature_on_y),
        );
        let total = |name: &str| Fraction::parse(&Heading::new(name)).filter(|f| f.phase.is_some());
        if total(self.variables[t]).is_some() {
            return None;
        }
        let temperatures = [self.variables[t], self.captions[t]]
            .map(|name| Temperature::parse(&Heading::new(name)));
        let temperature = match temperatures {
            // A bare T is Thermo-Calc's own variable, in kelvin, unless the caption says otherwise.
            [Some(Temperature { unit: None }), caption] => Temperature {
                unit: caption
                    .and_then(|c| c.unit)
                    .or(Some(TemperatureUnit::Kelvin)),
            },
            [variable, caption] => variable.or(caption)?,
        };
        // A variable that names one phase, by name or number, is no total, whatever its caption
        // says.
        let variable = self.variables[f];
        let of_one_phase = variable.contains(|c: char| c == '(' || c.is_ascii_digit());
        let fraction =
            total(variable).or_else(|| total(self.captions[f]).filter(|_| !of_one_phase))?;
        Some(Axes {
            temperature,
            fraction,
            temperature_on_y,
        })
    }
}

fn truncated(name: &str) -> &str {
    &name[..name.floor_char_boundary(MAX_NAME)]
}
