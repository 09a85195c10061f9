//! The front matter of a Markdown file, in YAML between `---` or in TOML between `+++`.

/// The title, and the text with only the other values of the front matter, each on its own line.
pub fn read(text: String) -> (Option<String>, String) {
    let Some((matter, separator)) = front_matter(&text) else { return (None, text) };
    let (mut title, mut in_title, mut kept) = (Vec::new(), false, String::from("\n"));
    for line in &matter {
        let value = match entry(line, separator) {
            Some((key, value)) => {
                in_title = title.is_empty() && key.eq_ignore_ascii_case("title");
                value
            }
            None => {
                // A value goes on in indented lines.
                in_title &= line.starts_with([' ', '\t']);
                line.trim()
            }
        };
        if in_title {
            title.push(value);
        } else {
            kept += value;
        }
        kept.push('\n');
    }
    let body = text.splitn(matter.len() + 3, '\n').nth(matter.len() + 2).unwrap_or_default();
    (Some(scalar(&title)).filter(|title| !title.is_empty()), kept + "\n" + body)
}

/// The lines between the fences, and what parts a key from its value. Two rules with prose between
/// them are no front matter.
fn front_matter(text: &str) -> Option<(Vec<&str>, char)> {
    let (first, rest) = text.split_once('\n')?;
    let (ends, separator) = match first.trim_end() {
        "---" => (["---", "..."], ':'),
        "+++" => (["+++"; 2], '='),
        _ => return None,
    };
    let count = rest.split('\n').position(|line| ends.contains(&line.trim_end()))?;
    let lines = Vec::from_iter(rest.split('\n').take(count));
    entry(lines.iter().find(|line| !line.trim().is_empty() && !line.starts_with('#'))?, separator)?;
    Some((lines, separator))
}

fn entry(line: &str, separator: char) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(separator)?;
    let key = key.trim_end().trim_matches(['"', '\'']);
    let is_key = key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    (is_key && !key.is_empty()).then_some((key, value.trim()))
}

/// A string as YAML or TOML writes it. What is neither, such as `A: B`, is taken as it stands.
fn scalar(lines: &[&str]) -> String {
    if let [">" | ">-" | ">+" | "|" | "|-" | "|+", block @ ..] = lines {
        return block.join(" ").trim().to_owned();
    }
    let joined = lines.join(" ");
    let value = joined.trim();
    let double = || serde_json::Deserializer::from_str(value).into_iter::<String>().next()?.ok();
    let single = || Some(value.strip_prefix('\'')?.rsplit_once('\'')?.0.replace("''", "'"));
    let plain = || value.split(" #").next().unwrap_or_default().trim_end().to_owned();
    double().or_else(single).unwrap_or_else(plain)
}
