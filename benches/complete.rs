//! Times completion: `cargo bench --bench complete -- [FILE]...`
//!
//! The files are plain text, which is cut into passages of about 1 KB. It needs no peers.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use tantivy::schema::Schema;
use tantivy::{Index, doc};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer};

const MAX_PASSAGES: usize = 100_000;
const PASSAGE_BYTES: usize = 1000;
/// How many nouns are typed, each one character after another.
const NOUNS: usize = 300;

fn passages() -> std::io::Result<Vec<String>> {
    let files = std::env::args().skip(1).filter(|arg| !arg.starts_with("--"));
    let mut texts = files.map(std::fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
    texts.extend(texts.is_empty().then(|| include_str!("../examples/documents.txt").to_owned()));
    let mut passages = vec![String::new()];
    for sentence in texts.iter().flat_map(|text| text.split_inclusive(['。', '\n'])) {
        match passages.last_mut().filter(|last| last.len() < PASSAGE_BYTES) {
            Some(last) => last.push_str(sentence),
            None => passages.push(sentence.to_owned()),
        }
    }
    passages.truncate(MAX_PASSAGES);
    Ok(passages)
}

/// The starts of nouns and compounds drawn from running text: as spelled, and as read.
fn prefixes(tokenizer: &mut LinkyTokenizer, passages: &[String]) -> [Vec<String>; 2] {
    let (mut rng, mut typed) = (fastrand::Rng::with_seed(1), [Vec::new(), Vec::new()]);
    let to_hiragana = |c: char| match c {
        'ァ'..='ヶ' => char::from_u32(c as u32 - 0x60).unwrap_or(c),
        _ => c,
    };
    for _ in 0..NOUNS {
        let words = Vec::from_iter(tokenizer.analyze(&passages[rng.usize(..passages.len())]));
        let runs =
            words.split(|word| !word.part_of_speech.starts_with("名詞") || word.reading.is_none());
        let Some(run) = rng.choice(Vec::from_iter(runs.filter(|run| !run.is_empty()))) else {
            continue;
        };
        let spelled = Vec::from_iter(run.iter().flat_map(|word| word.surface.chars()));
        let read = run.iter().flat_map(|word| word.reading.iter().flat_map(|it| it.chars()));
        for (typed, chars) in typed.iter_mut().zip([spelled, read.map(to_hiragana).collect()]) {
            typed.extend((1..=chars.len().min(8)).map(|end| String::from_iter(&chars[..end])));
        }
    }
    typed
}

fn main() -> Result<(), Box<dyn Error>> {
    let (passages, mut tokenizer) = (passages()?, LinkyTokenizer::new(Edition::V2));
    let mut schema = Schema::builder();
    let field = schema.add_text_field("text", tokenizer.text_options().set_stored());
    let index = Index::create_in_ram(schema.build());
    tokenizer.register(&index);
    let mut writer = index.writer_with_num_threads(2, 1 << 30)?;
    for passage in &passages {
        writer.add_document(doc!(field => passage.as_str()))?;
    }
    writer.commit()?;
    writer.wait_merging_threads()?;
    let searcher = index.reader()?.searcher();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[field])?;
    println!("{} passages in {} segments", passages.len(), searcher.segment_readers().len());
    for (name, prefixes) in ["spelling", "reading"].iter().zip(prefixes(&mut tokenizer, &passages))
    {
        let (mut times, mut completed) = (Vec::new(), 0);
        for prefix in &prefixes {
            let start = Instant::now();
            completed +=
                usize::from(!black_box(parser.complete(&searcher, prefix, 10)?).is_empty());
            times.push(start.elapsed());
        }
        times.sort();
        let [median, slow, slowest] = [50, 95, 100].map(|at| times[(times.len() - 1) * at / 100]);
        println!(
            "by {name}: median {median:.2?}, 95% {slow:.2?}, slowest {slowest:.2?}; {completed} of {} \
             prefixes completed",
            prefixes.len()
        );
    }
    Ok(())
}
