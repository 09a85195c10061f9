//! A short name for everything that decides the tokens.

use std::collections::BTreeSet;

use tantivy_linky_models::written;

use super::LinkyTokenizer;
use crate::Edition;

/// Its tokens enter the fingerprint, which catches most changes to an edition that is still open.
const PROBE: &str = "関西国際空港で山田太郎さんに手を貸した。ＣＡＦÉとｺ-ﾋ-を1,200円で買い、髙い山々をこゝから眺める。C++😀";
const PROBE_3: &str = "\n物理学者、点眼液とモルティガテープ。揚げたB+を×=>降ります";

impl LinkyTokenizer {
    /// Eight hexadecimal digits that change with the edition, the settings and the user
    /// words, but not with synonyms or with the names, order and encoding of files. Two
    /// tokenizers with one fingerprint can share an index.
    pub fn fingerprint(&self) -> &str {
        let config = &self.config;
        config.fingerprint.get_or_init(|| {
            let mut hash = crc32fast::Hasher::new();
            let kinds = config.kinds;
            hash.update(&[
                config.edition as u8,
                kinds.linky.into(),
                kinds.locutions.into(),
                kinds.names.into(),
            ]);
            hash.update(tantivy_linky_dict::CHECKSUM.as_bytes());
            hash.update(tantivy_linky_models::CHECKSUM.as_bytes());
            if config.edition >= Edition::V2 {
                hash.update(&[config.joins.into()]);
                written::EDITION_2.iter().for_each(|table| hash.update(table.text.as_bytes()));
            }
            config.style.iter().for_each(|style| style.hash_into(&mut hash));
            config.user.iter().for_each(|user| user.hash_into(&mut hash));
            let tables = config.learned.iter().map(|s| crc32fast::hash(s.table.key_bytes()));
            BTreeSet::from_iter(tables).iter().for_each(|sum| hash.update(&sum.to_le_bytes()));
            let probe = PROBE.to_owned() + if config.edition >= Edition::V3 { PROBE_3 } else { "" };
            for token in self.clone().tokens(&probe) {
                hash.update(format!("{} {}\n", token.position, token.text).as_bytes());
            }
            format!("{:08x}", hash.finalize())
        })
    }
}
