//! The ways to a [`LinkyIndex`]: opening one, making one, changing its settings and rebuilding it.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tantivy::tokenizer::TokenizerManager;

use super::LinkyIndex;
use super::changes::Changes;
use super::columns::Columns;
use super::record::Record;
use super::store::{self, Store};
use crate::fields::Zone;
use crate::index::damage::{self, Scope};
use crate::index::disk;
use crate::index::lock::WriteLock;
use crate::index::reindex::Rebuilding;
use crate::{Edition, Error, ErrorKind, FieldType, Freshness, LinkyTokenizer, Result, Settings};

/// How long to wait for another writer, which may be making the same index or the same change.
const PATIENCE: Duration = Duration::from_secs(5);

/// Makes the wanted settings of the last commit's, if the folder has an index.
type Choose<'a> = &'a dyn Fn(Option<&Store>) -> Result<Settings>;

impl LinkyIndex {
    /// Opens an index. That needs no right to write.
    pub fn open(dir: impl AsRef<Path>) -> Result<LinkyIndex> {
        Self::open_as(dir.as_ref(), |remembered| remembered)
    }

    /// Opens an index, or makes one of the newest edition in a new or empty folder.
    pub fn open_or_create(dir: impl AsRef<Path>) -> Result<LinkyIndex> {
        match Store::exists(dir.as_ref()) {
            true => Self::open(dir),
            false => Self::open_amending(dir, |remembered| Ok(remembered.unwrap_or_default())),
        }
    }

    /// The same with settings, which the index remembers with a copy of their files. If they name
    /// no edition, a new index gets the newest and an old one keeps its own.
    ///
    /// # Errors
    /// Among others: the index has documents that were analysed in another way. Its synonyms may
    /// change, but all else takes [`reindex`](Self::reindex). A change needs the right to write,
    /// and waits five seconds for it.
    pub fn open_or_create_with(dir: impl AsRef<Path>, settings: Settings) -> Result<LinkyIndex> {
        Self::open_choosing(dir.as_ref(), &|_| Ok(settings.clone()))
    }

    /// The same with what `amend` makes of the remembered settings, or of `None` for a new index.
    /// If another writer changes them first, it is called again, so neither change is lost.
    pub fn open_amending(
        dir: impl AsRef<Path>,
        amend: impl Fn(Option<Settings>) -> Result<Settings>,
    ) -> Result<LinkyIndex> {
        Self::open_choosing(dir.as_ref(), &|last| amend(last.map(Store::settings).transpose()?))
    }

    /// Rebuilds an index from its stored documents, and opens it. Without `settings` it keeps those
    /// that it remembers, and its edition unless they name one. `progress` gets the documents done
    /// and their total. After an error or a crash the index is the old or the new one, whole. An
    /// index of an earlier release takes fields from then on.
    pub fn reindex(
        dir: impl AsRef<Path>,
        settings: Option<Settings>,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<LinkyIndex> {
        let amend = |remembered| settings.map_or(remembered, Ok);
        Self::reindex_amending(dir, amend, |done, total| {
            progress(done, total);
            Ok(())
        })
    }

    /// The same with what `amend` makes of the remembered settings, or of the reason why they are
    /// lost. No other writer comes between. An error from `progress` stops it, and leaves the old index.
    pub fn reindex_amending(
        dir: impl AsRef<Path>,
        amend: impl FnOnce(Result<Settings>) -> Result<Settings>,
        progress: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<LinkyIndex> {
        let dir = dir.as_ref();
        // A folder without an index gets no lock file.
        Store::open(dir)?;
        let lock = WriteLock::take(dir)?;
        Store::settle(&lock)?;
        let last = Store::open(dir)?;
        let (fields, settings) = (last.fields, amend(last.settings())?);
        let Choice { tokenizer, record, zone, .. } = Choice::of(settings, Some(last))?;
        let rebuilding = Rebuilding::new(&tokenizer, &lock, &TokenizerManager::default())?;
        // Days may begin at other times now.
        let renew = |stored| match fields.read(&stored) {
            document if document.has_date() => fields.write(document, &zone),
            _ => stored,
        };
        let rebuilding = rebuilding.with_field(Columns::entry());
        let outcome = rebuilding.run(renew, progress, |meta| record.stage(&lock, meta));
        // The next writer does this too.
        let _ = Store::settle(&lock);
        outcome.and_then(|()| Self::at(&Store::open(dir)?, |_| Ok(tokenizer)))
    }

    /// Opens an index with what `amend` makes of its settings, and does not remember that.
    pub(crate) fn open_as(dir: &Path, amend: impl Fn(Settings) -> Settings) -> Result<LinkyIndex> {
        Self::open_with(dir, |store| store::tokenizer(&amend(store.settings()?)))
    }

    /// Opens the last commit, with `tokenizer` if its settings are still those of `known`.
    pub(super) fn reopen(known: &Store, tokenizer: &LinkyTokenizer) -> Result<LinkyIndex> {
        Self::open_with(&known.dir, |store| match store.has_settings_of(known) {
            true => Ok(tokenizer.clone()),
            false => store::tokenizer(&store.settings()?),
        })
    }

    fn open_with(
        dir: &Path,
        tokenizer: impl Fn(&Store) -> Result<LinkyTokenizer>,
    ) -> Result<LinkyIndex> {
        // Its errors tell a folder without an index from a damaged one.
        Store::open(dir)?;
        damage::check(dir, Scope::Quick)?;
        Store::read_last(dir, |store| Self::at(store, &tokenizer))
    }

    fn open_choosing(dir: &Path, choose: Choose) -> Result<LinkyIndex> {
        if let Some(file) = Store::stranger(dir) {
            return Err(store::shared_folder(dir, &file));
        }
        let (mut choice, start) = (Choice::new(dir, choose)?, Instant::now());
        loop {
            if let Some(last) = choice.fitting()?.filter(|last| choice.is_remembered_by(last)) {
                return Self::reopen(last, &choice.tokenizer);
            }
            match lock_new_or_old(dir) {
                Err(busy) if busy.kind() == ErrorKind::Locked && start.elapsed() < PATIENCE => {
                    std::thread::sleep(Duration::from_millis(10));
                    choice = choice.renewed(dir, choose)?;
                }
                lock => {
                    let mut index = choice.begin(lock?, choose)?;
                    return index.commit().map(|()| index);
                }
            }
        }
    }

    /// Takes the writer's lock. The new index or the new settings count from the first commit,
    /// together with its documents.
    #[cfg(feature = "cli")]
    pub(crate) fn begin_choosing(dir: &Path, choose: Choose) -> Result<LinkyIndex> {
        Choice::new(dir, choose)?.begin(lock_new_or_old(dir)?, choose)
    }
}

fn lock_new_or_old(dir: &Path) -> Result<Arc<WriteLock>> {
    if !dir.is_dir() {
        fs::create_dir_all(dir).map_err(Error::io(dir))?;
        // The folder above may be closed to us.
        let _ = disk::sync(&dir.join(".."));
    }
    WriteLock::take(dir)
}

/// Settings that are known to be valid, with their files read. It takes no lock to get this far.
struct Choice {
    /// The commit whose settings they were made of.
    last: Option<Store>,
    tokenizer: LinkyTokenizer,
    record: Record,
    zone: Zone,
}

impl Choice {
    fn new(dir: &Path, choose: Choose) -> Result<Choice> {
        match Store::find(dir)? {
            Some(_) => Store::read_last(dir, |it| Self::of(choose(Some(it))?, Some(it.clone()))),
            None => Self::of(choose(None)?, None),
        }
    }

    fn of(mut settings: Settings, last: Option<Store>) -> Result<Choice> {
        settings.edition.get_or_insert(last.as_ref().map_or(Edition::NEWEST, |it| it.edition));
        let tokenizer = store::tokenizer(&settings)?;
        let zone = Zone::new(settings.time_zone.as_deref())?;
        Ok(Choice {
            record: Record::new(settings, tokenizer.fingerprint())?,
            last,
            tokenizer,
            zone,
        })
    }

    /// Catches up with other writers, and chooses again if they have changed the settings.
    fn renewed(self, dir: &Path, choose: Choose) -> Result<Choice> {
        match (&self.last, Store::find(dir)?) {
            (None, None) => Ok(self),
            (Some(old), Some(new)) if new.has_settings_of(old) => {
                Ok(Choice { last: Some(new), ..self })
            }
            _ => Self::new(dir, choose),
        }
    }

    /// The last commit if it has this analysis, and an error if it has documents of another.
    fn fitting(&self) -> Result<Option<&Store>> {
        match &self.last {
            Some(last) if self.tokenizer.register(&last.index) == Freshness::Fresh => {
                Ok(Some(last))
            }
            Some(last) if !last.is_empty() => Err(last.refusal(&self.tokenizer)),
            _ => Ok(None),
        }
    }

    fn is_remembered_by(&self, store: &Store) -> bool {
        self.record.is_stored(&store.dir, &store.record)
    }

    fn begin(self, lock: Arc<WriteLock>, choose: Choose) -> Result<LinkyIndex> {
        let choice = self.renewed(&lock.dir, choose)?;
        let (mut store, is_remembered) = match choice.fitting()? {
            Some(last) => {
                damage::check(&lock.dir, Scope::Everything)?;
                (last.clone(), choice.is_remembered_by(last))
            }
            None => (Store::blank(&lock.dir, &choice.tokenizer)?, false),
        };
        let old_zone = std::mem::replace(&mut store.zone, choice.zone);
        let index = LinkyIndex::at(&store, |_| Ok(choice.tokenizer))?;
        for (name, &kind) in index.field_types().iter().filter(|_| old_zone != store.zone) {
            if kind == FieldType::Date && index.uses_field(name, kind)? {
                return Err(store.refusal_of_zone());
            }
        }
        let changes = Changes::new(lock, store, (!is_remembered).then_some(choice.record))?;
        Ok(LinkyIndex { changes: Some(changes), is_checked: true, ..index })
    }
}
