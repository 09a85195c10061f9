//! Times completion: `cargo bench --bench complete -- [FILE]...`
//!
//! The files are plain text, which is cut into passages of about 1 KB. It needs no peers.

mod prefixes;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use tantivy::schema::Schema;
use tantivy::{Index, doc};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer};

use prefixes::prefixes;

const MAX_PASSAGES: usize = 100_000;
const PASSAGE_BYTES: usize = 1000;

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

fn main() -> Result<(), Box<dyn Error>> {
    let (passages, mut tokenizer) = (passages()?, LinkyTokenizer::new(Edition::V3));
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
