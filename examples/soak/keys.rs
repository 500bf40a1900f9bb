//! The keys of a case file and their limits, read from the program's own help.

use mushnet::io::Example;

/// What a key takes.
#[derive(Clone, Debug)]
pub enum Values {
    Choice(Vec<String>),
    Whole(u64, u64),
    Number(f64, f64),
    /// Files, columns, pairs and lists.
    Other,
}

pub fn all() -> Vec<(String, Values)> {
    let help = Example::named("defaults").expect("a built-in case");
    let (mut keys, mut table) = (Vec::new(), "");
    for block in help.text().trim_end().split("\n\n") {
        if block.starts_with('[') {
            table = block.trim_matches(['[', ']']);
        } else if let Some((_, rest)) = block.rsplit_once("\n# Takes ") {
            let (takes, entry) = rest.rsplit_once('\n').expect("a key follows its help");
            let entry = entry.trim_start_matches("# ");
            let name = entry.split(' ').next().unwrap_or_default();
            let takes = takes.replace("\n# ", " ");
            let takes = takes.split(';').next().unwrap_or_default();
            keys.push((
                format!("{table}.{name}"),
                values(takes.trim_end_matches('.')),
            ));
        }
    }
    keys
}

fn values(takes: &str) -> Values {
    fn limits<T: std::str::FromStr>(text: &str) -> Option<(T, T)> {
        let mut numbers = text.split(' ').filter_map(|word| word.parse().ok());
        numbers.next().zip(numbers.next())
    }
    let whole = takes.strip_prefix("a whole number from ").and_then(limits);
    let number = takes.strip_prefix("a number from ").and_then(limits);
    match (whole, number) {
        (Some((least, most)), _) => Values::Whole(least, most),
        (_, Some((least, most))) => Values::Number(least, most),
        _ if takes == "true or false" => Values::Choice(vec!["true".into(), "false".into()]),
        _ if takes.starts_with('"') => {
            let words = takes.split('"').skip(1).step_by(2);
            Values::Choice(words.map(|word| format!("{word:?}")).collect())
        }
        _ => Values::Other,
    }
}
